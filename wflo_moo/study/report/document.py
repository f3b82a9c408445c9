"""A study's report: one HTML file, and its tables and figures as files for a paper."""

import base64
from collections.abc import Iterator, Sequence
from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

import jinja2
import pandas as pd

from wflo_moo import plots
from wflo_moo.errors import InputError, check_choice, check_number
from wflo_moo.farm import Layout
from wflo_moo.io import write_layout
from wflo_moo.io.atomic import write_bytes, write_text
from wflo_moo.io.folders import file_name
from wflo_moo.plots.saving import rendered
from wflo_moo.plots.style import current_style
from wflo_moo.study.report import pictures
from wflo_moo.study.report.analysis import Analysis
from wflo_moo.study.report.latex import latex_document, latex_table
from wflo_moo.study.report.metrics import MetricLike, metric_of
from wflo_moo.study.report.pictures import Note, Picture
from wflo_moo.study.report.references import against_front, reference_fronts_table
from wflo_moo.study.report.scored_runs import ScoredRuns
from wflo_moo.study.report.settings import caveat_tables, methods_table, settings_tables
from wflo_moo.study.report.spreads import Spread, ecdf_picture, sensitivity_pictures
from wflo_moo.study.report.tables import ReportTable, write_csv

SCREEN_SCALE = 0.58  # figures are saved at 200 dots an inch


class Folded(NamedTuple):
    """A table that the reader opens by clicking on its title."""

    title: str
    table: ReportTable


class Sentence(NamedTuple):
    """A finding, in words."""

    text: str


Block = str | Sentence | Note | ReportTable | Picture | Folded  # text is a subheading


class Wishes(NamedTuple):
    """How a report is to test, and the further ``indicators`` that it is to show."""

    control: str | None
    alpha: float
    holm: bool
    indicators: Sequence[MetricLike]


def write_report(results: ScoredRuns, returned: ScoredRuns, folder: Path, wishes: Wishes) -> Path:
    """Write ``report.html``, ``tables``, ``figures`` and ``layouts`` in ``folder``.

    ``returned`` has the same runs as ``results``, with the fronts that they returned.
    """
    analyses = analyses_of(results, wishes)
    for name in "unfinished", "kept", "not-copied":
        for outdated in folder.glob(f"tables/{name}.*"):
            outdated.unlink()
    parts = [
        ("Unfinished or kept runs", caveat_tables(results)),
        ("Summary", _summary(results, analyses)),
        *((f"Overall: {each.title}", _overall(results, each)) for each in analyses),
        ("Returned fronts", _returned(returned, wishes) if results.fronts != "final" else ()),
        *((problem, _problem(results, analyses, problem, folder)) for problem in results.problems),
        ("Settings", settings_tables(results)),
    ]
    output = _Output(folder)
    # Each figure is saved and let go before the next is drawn.
    sections = [(title, [output.add(block) for block in blocks]) for title, blocks in parts]
    for analysis in analyses:
        output.add(analysis.summary_table())
        if analysis.is_contest:
            output.add(analysis.comparison_table())
    write_text(folder / "tables" / "all.tex", latex_document(output.tables))

    template = files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    page = jinja2.Template(template, autoescape=True, trim_blocks=True, lstrip_blocks=True).render(
        title=results.folder.resolve().name,
        results=results,
        sections=[(title, blocks) for title, blocks in sections if blocks],
    )
    write_text(folder / "report.html", page)
    return folder / "report.html"


def analyses_of(results: ScoredRuns, wishes: Wishes) -> list[Analysis]:
    """The usual metrics that apply, and those asked for."""
    check_number("alpha", wishes.alpha, 0, 0.5, above=True)
    if wishes.control is not None:
        check_choice("control algorithm", wishes.control, results.algorithms)
    names = [
        *results.metrics,
        *["epsilon"] * (len(results.outside) > 0),
        *results.reference_metrics,
    ]
    metrics = {metric.name: metric for metric in map(metric_of, [*names, *wishes.indicators])}
    for metric in metrics.values():
        if results.samples(metric).empty:
            raise InputError(f"No finished run in {results.folder} has the metric {metric.name}.")
    return [Analysis(results, metric, *wishes[:3]) for metric in metrics.values()]


def save_table(table: ReportTable, folder: Path) -> None:
    """Write ``table`` as CSV, Markdown and LaTeX."""
    write_csv(folder / f"{table.name}.csv", table.frame.assign(**table.only_in_csv))
    write_text(folder / f"{table.name}.md", table.markdown())
    write_text(folder / f"{table.name}.tex", latex_table(table))


class _Output:
    """Writes each block's files, and tells the template what it needs of the block."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.tables: list[ReportTable] = []

    def add(self, block: Block) -> dict[str, object]:
        match block:
            case str():
                return {"heading": block}
            case Sentence():
                return {"sentence": block.text}
            case Note():
                return {"note": block.text}
            case Folded():
                return self.add(block.table) | {"folded": block.title}
            case ReportTable():
                save_table(block, self.folder / "tables")
                self.tables.append(block)
                return {"table": block}
            case Picture():
                return self._add_picture(block)

    def _add_picture(self, picture: Picture) -> dict[str, object]:
        formats = current_style().formats
        contents = rendered(picture.drawn, ["png", *formats])
        for suffix in formats:
            write_bytes(self.folder / "figures" / f"{picture.name}.{suffix}", contents[suffix])
        pixels = int.from_bytes(contents["png"][16:20])  # the width in a PNG's header
        return {
            "caption": picture.caption,
            "png": base64.b64encode(contents["png"]).decode(),
            "width": round(SCREEN_SCALE * pixels),
        }


def _summary(results: ScoredRuns, analyses: list[Analysis]) -> Iterator[Block]:
    yield from (Sentence(each.verdict) for each in analyses if each.is_contest)
    yield from map(Note, results.notes)
    if len(results.runs):
        yield methods_table(results)


def _overall(results: ScoredRuns, analysis: Analysis) -> Iterator[Block]:
    if analysis.too_few_runs:
        yield Note(analysis.too_few_runs)
    yield analysis.mean_table()
    if analysis.name == "hypervolume_ratio":
        yield reference_fronts_table(results)
    if analysis.is_contest:
        yield analysis.ranking_table()
        yield analysis.tally_table()
    if analysis.is_contest and (test := analysis.friedman):
        table = analysis.friedman_table(test)
        ax = plots.plot_critical_difference(test.mean_ranks.to_dict(), test.critical_difference)
        caption = f"{table.caption} A bar joins algorithms that it cannot tell apart."
        yield Picture(f"{analysis.name}-critical-difference", caption, ax)
        yield Folded("Mean ranks", table)
    spreads = [Spread(results, problem, analysis.metric) for problem in analysis.by_problem]
    if picture := ecdf_picture(analysis.name, spreads):
        yield picture
        yield Folded("Evaluations to reach a target", _target_table(analysis, spreads))
    yield from sensitivity_pictures(results, analysis.name, analysis.metric)


def _target_table(analysis: Analysis, spreads: list[Spread]) -> ReportTable:
    tables = {spread.problem: spread.time_to_target() for spread in spreads if spread.histories}
    caption = (
        f"{analysis.heading}: the runs that reach the median final value of all, and the "
        "evaluations that takes, for the median run and with restarts; fewer are better."
    )
    frame = pd.concat(tables, names=["problem"]).reset_index()
    return ReportTable(f"{analysis.name}-targets", caption, frame)


def _returned(returned: ScoredRuns, wishes: Wishes) -> Iterator[Block]:
    for metric in ("hypervolume", "front_size") if "hypervolume" in returned.metrics else ():
        table = Analysis(returned, metric, *wishes[:3]).mean_table()
        yield replace(table, name=f"returned-{table.name}")


def _problem(
    results: ScoredRuns, analyses: list[Analysis], problem: str, folder: Path
) -> Iterator[Block]:
    own = {each.name: each for each in analyses if problem in each.by_problem}
    for analysis in own.values():
        spread = Spread(results, problem, analysis.metric)
        yield analysis.title
        yield analysis.problem_table(problem, spread.quantity)
        if spread.runs["algorithm"].nunique() > 1:
            yield Folded("Pairwise wins", analysis.wins_table(problem))
        yield from spread.pictures(analysis.name)
        if analysis.name == "objective" and results.scenes[problem].site:
            record = results.best(problem)
            columns = record["layouts"][record["best"]]
            path = folder / "layouts" / f"{file_name(problem)}.csv"
            write_layout(path, Layout(**columns), list(columns))
            yield pictures.layout_picture(results, record)
    if "hypervolume" in own:
        yield from _fronts(results, own["hypervolume"], problem)
    if held := against_front(results, problem):
        table, comparison = held
        yield "Single-objective results on the front"
        yield table
        yield pictures.front_picture(results, problem, comparison)


def _fronts(results: ScoredRuns, volumes: Analysis, problem: str) -> Iterator[Block]:
    means = volumes.summary.loc[problem, "mean"].dropna()
    ranked = sorted(means.index, key=lambda name: (name != volumes.control, -means[name]))
    if picture := pictures.attainment_picture(results, problem):
        yield "Attainment surfaces"
        yield picture
        if len(ranked) > 1:
            yield pictures.difference_picture(results, problem, *ranked[:2])
    if len(ranked) > 1:
        caption = (
            f"Coverage on {problem}: the share of the column's points that the row's front "
            "dominates, run against run; higher is better for the row."
        )
        frame = results.coverage(problem).reset_index(allow_duplicates=True)
        name = f"coverage-{file_name(problem)}"
        yield Folded("Coverage", ReportTable(name, caption, frame, number_format=".0%"))
