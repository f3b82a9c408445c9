"""A study's report: one HTML file, and its tables and figures as files for a paper."""

import base64
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

import jinja2

from wflo_moo import plots
from wflo_moo.errors import check_choice, check_number
from wflo_moo.farm import Layout
from wflo_moo.io import write_layout
from wflo_moo.io.atomic import write_bytes, write_text
from wflo_moo.io.folders import file_name
from wflo_moo.plots.saving import rendered
from wflo_moo.plots.style import current_style
from wflo_moo.study.report import pictures
from wflo_moo.study.report.analysis import Analysis
from wflo_moo.study.report.latex import latex_document, latex_table
from wflo_moo.study.report.pictures import Note, Picture
from wflo_moo.study.report.references import against_front, reference_fronts_table
from wflo_moo.study.report.settings import caveat_tables, settings_tables
from wflo_moo.study.report.stored_runs import StoredRuns
from wflo_moo.study.report.tables import ReportTable, write_csv

SCREEN_SCALE = 0.58  # figures are saved at 200 dots an inch


class Folded(NamedTuple):
    """A table that the reader opens by clicking on its title."""

    title: str
    table: ReportTable


Block = str | Note | ReportTable | Picture | Folded  # text is a subheading


def write_report(
    results: StoredRuns, folder: Path, control: str | None, alpha: float, holm: bool
) -> Path:
    """Write ``report.html``, ``tables``, ``figures`` and ``layouts`` in ``folder``."""
    check_number("alpha", alpha, 0, 0.5, above=True)
    if control is not None:
        check_choice("control algorithm", control, results.algorithms)
    analyses = [Analysis(results, metric, control, alpha, holm) for metric in results.metrics]
    against_best = [Analysis(results, m, control, alpha, holm) for m in results.reference_metrics]
    for outdated in [*folder.glob("tables/unfinished.*"), *folder.glob("tables/kept.*")]:
        outdated.unlink()
    parts = [
        ("Unfinished or kept runs", caveat_tables(results)),
        *((f"Overall: {analysis.title}", _overall(analysis)) for analysis in analyses),
        ("Against best-known fronts", _against_best_known(results, against_best)),
        *((problem, _problem(results, analyses, problem, folder)) for problem in results.problems),
        ("Settings", settings_tables(results)),
    ]
    output = _Output(folder)
    # Each figure is saved and let go before the next is drawn.
    sections = [(title, [output.add(block) for block in blocks]) for title, blocks in parts]
    for analysis in [*analyses, *against_best]:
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


def save_table(table: ReportTable, folder: Path) -> None:
    """Write ``table`` as CSV, Markdown and LaTeX."""
    write_csv(folder / f"{table.name}.csv", table.frame)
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


def _overall(analysis: Analysis) -> Iterator[Block]:
    if analysis.too_few_runs:
        yield Note(analysis.too_few_runs)
    yield analysis.mean_table()
    if not analysis.is_contest:
        return
    yield analysis.ranking_table()
    yield analysis.tally_table()
    if test := analysis.friedman:
        table = analysis.friedman_table(test)
        ax = plots.plot_critical_difference(test.mean_ranks.to_dict(), test.critical_difference)
        caption = f"{table.caption} A bar joins algorithms that it cannot tell apart."
        yield Picture(f"{analysis.metric}-critical-difference", caption, ax)
        yield Folded("Mean ranks", table)


def _against_best_known(results: StoredRuns, analyses: list[Analysis]) -> Iterator[Block]:
    for analysis in analyses:
        yield analysis.mean_table()
    if analyses:
        yield reference_fronts_table(results)


def _problem(
    results: StoredRuns, analyses: list[Analysis], problem: str, folder: Path
) -> Iterator[Block]:
    for analysis in (analysis for analysis in analyses if problem in analysis.by_problem):
        spread = pictures.Spread(results, problem, analysis.metric)
        yield analysis.title
        yield analysis.problem_table(problem, spread.quantity)
        if spread.runs["algorithm"].nunique() > 1:
            yield Folded("Pairwise wins", analysis.wins_table(problem))
        yield from spread.pictures()
        if analysis.metric == "objective" and results.scenes[problem].site:
            record = results.best(problem)
            columns = record["layouts"][record["best"]]
            path = folder / "layouts" / f"{file_name(problem)}.csv"
            write_layout(path, Layout(**columns), list(columns))
            yield pictures.layout_picture(results, record)
    if picture := pictures.attainment_picture(results, problem):
        yield "Attainment surfaces"
        yield picture
    if held := against_front(results, problem):
        table, comparison = held
        yield "Single-objective results on the front"
        yield table
        yield pictures.front_picture(results, problem, comparison)
