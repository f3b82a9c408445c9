"""The ``study``, ``report`` and ``verify`` commands."""

import re
import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wflo_moo._support.progress import progress_bar
from wflo_moo.cli import options
from wflo_moo.cli.console import compilation_notice, print_table, say, tell

if TYPE_CHECKING:
    from wflo_moo.study.report.results import Results
    from wflo_moo.study.report.tables import ReportTable

RUNS_FAILED = 1
MAX_REASONS = 10


def study(
    file: Annotated[
        Path, typer.Argument(metavar="STUDY.yaml", help="Problems, algorithms, runs and budget.")
    ],
    jobs: Annotated[
        int | None,
        typer.Option("--jobs", metavar="N", help="Worker processes; by default one per core."),
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler instead."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option("--out", metavar="DIR", help="The study's folder; by default results/STUDY."),
    ] = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Redo stored runs whose settings have changed.")
    ] = False,
    keep_runs: Annotated[
        bool,
        typer.Option(
            "--keep-runs", help="Keep stored runs though code or files have changed, and record it."
        ),
    ] = False,
) -> None:
    """Run problems × algorithms × seeds; running it again does only what is missing."""
    folder = out or Path("results") / file.stem
    try:
        results, n_new = _run(file, folder, jobs, scheduler, overwrite, keep_runs)
    except KeyboardInterrupt:
        tell(f"The finished runs are kept in {folder}; give the same command again to resume.")
        raise
    for metric in results.metrics[:2]:
        _print_summary(results, metric)
    _tell_notes([*results.notes, *(f"Not copied to source/: {x}" for x in results.not_copied)])
    total = len(results.runs) + len(results.unfinished)
    say(f"{total} runs in {folder}: {total - n_new} stored before, {n_new} run now.")
    say(f"For tests, tables and figures: wflo-moo report {shlex.quote(str(folder))}")
    if _tell_unfinished(results):
        raise typer.Exit(RUNS_FAILED)


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A study's folder.")],
    control: Annotated[
        str | None,
        typer.Option(
            "--control", metavar="LABEL", help="Test this against the rest; by default the best."
        ),
    ] = None,
    alpha: Annotated[
        float, typer.Option("--alpha", metavar="LEVEL", help="The significance level.")
    ] = 0.05,
    holm: Annotated[
        bool, typer.Option("--holm", help="Correct the control's tests by Holm's method.")
    ] = False,
    fronts: Annotated[
        str,
        typer.Option(
            metavar="archive|final|N",
            help="Judge a run by all that it scored, by what it returned, or by N points.",
        ),
    ] = "archive",
    indicators: Annotated[
        list[str] | None,
        typer.Option(
            "--indicator", metavar="NAME", help="A further metric, or file.py:name; repeatable."
        ),
    ] = None,
    reference_point: Annotated[
        str | None, typer.Option(metavar="A,B", help="The hypervolume's, in natural sign.")
    ] = None,
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="LABEL,...", help="Report just these algorithms, or problems."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option("--out", metavar="DIR", help="Write here instead of in DIR.")
    ] = None,
    figure_size: options.FigureSize = None,
    font_size: options.FontSize = None,
    figure_format: options.FigureFormat = None,
) -> None:
    """Write a study's HTML report, with its tables as CSV, Markdown and LaTeX."""
    from wflo_moo.study.report.analysis import Analysis
    from wflo_moo.study.report.results import Results

    style = options.figure_style(figure_size, font_size, figure_format)
    results = Results(
        folder,
        fronts=int(fronts) if fronts.isdecimal() else fronts,
        reference_point=reference_point and options.parse_value(reference_point),
        only=only and _labels(only),
    )
    page = results.report(
        out,
        control=control,
        alpha=alpha,
        holm=holm,
        style=style,
        fronts=results.fronts,
        indicators=indicators or (),
    )
    if out is None:
        results.write_runs()  # an interrupted study has not
    for metric in results.metrics[:2]:
        if (analysis := Analysis(results, metric, alpha=alpha)).is_contest:
            _print(analysis.ranking_table())
            say(f"{analysis.too_few_runs or analysis.verdict}\n")
    _tell_notes(results.notes)
    say(f"Wrote {page}, with its tables and figures beside it.")
    _tell_unfinished(results)


def verify(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A study's folder.")],
) -> None:
    """Score a study's solutions again and repeat some runs. This runs the study's Python files."""
    from wflo_moo.study import verification

    with compilation_notice():
        found = verification.verify(folder)
    say(f"Scored {found.solutions} solution(s) again, and repeated {found.runs} run(s).")
    _tell_notes([f"Not checked: {each}" for each in found.unchecked])
    say(f"{len(found.differences) or 'No'} difference(s).")
    for difference in found.differences[:MAX_REASONS]:
        say(f"  {difference}")
    if found.differences:
        raise typer.Exit(RUNS_FAILED)


def _labels(given: list[str]) -> list[str]:
    """The labels in these lists; a comma within brackets belongs to its label."""
    return [label.strip() for text in given for label in re.split(r",(?![^(]*\))", text)]


def _tell_notes(notes: list[str]) -> None:
    for note in notes[:MAX_REASONS]:
        tell(f"Note: {note}")


def _run(
    file: Path,
    folder: Path,
    jobs: int | None,
    scheduler: str | None,
    overwrite: bool,
    keep_runs: bool,
) -> tuple["Results", int]:
    from wflo_moo.study.plan import Study

    n_new = 0
    with compilation_notice(), progress_bar(file.stem) as show:

        def on_progress(done: int, total: int) -> None:
            nonlocal n_new
            n_new = done
            show(done / max(total, 1))

        results = Study.from_file(file).run(
            folder,
            jobs=jobs,
            scheduler=scheduler,
            overwrite=overwrite,
            on_progress=on_progress,
            keep_runs=keep_runs,
        )
    return results, n_new


def _print_summary(results: "Results", metric: str) -> None:
    from wflo_moo.study.report import statistics
    from wflo_moo.study.report.metrics import METRICS
    from wflo_moo.study.report.tables import ReportTable

    summary = statistics.summary(results.samples(metric))
    _print(ReportTable(metric, METRICS[metric].title, summary.reset_index()))


def _print(table: "ReportTable") -> None:
    say(table.caption)
    rows = ([cell.text for cell in row] for row in table.rows())
    print_table(rows, table.headings, right=[i for i, right in enumerate(table.numeric) if right])
    say()


def _tell_unfinished(results: "Results") -> bool:
    counts = results.unfinished.groupby(["problem", "algorithm", "reason"], sort=False).size()
    if len(counts):
        tell(f"Unfinished runs: {counts.sum()}. Running the study again retries them.")
    for (problem, algorithm, reason), count in counts[:MAX_REASONS].items():
        tell(f"  {count} of {algorithm} on {problem}: {reason}")
    if len(counts) > MAX_REASONS:
        tell("  The report lists the rest.")
    return len(counts) > 0
