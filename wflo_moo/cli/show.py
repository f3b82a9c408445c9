"""``wflo-moo show``."""

from pathlib import Path
from typing import Annotated

import typer

from wflo_moo.cli.console import compilation_notice, print_table, say
from wflo_moo.cli.options import (
    FigureFormat,
    FigureSize,
    FontSize,
    ProblemName,
    Settings,
    figure_style,
    load_farm,
)


def show(
    problem_name: ProblemName,
    settings: Settings = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Where to draw overview.png; by default under ./results."),
    ] = None,
    figure_size: FigureSize = None,
    font_size: FontSize = None,
    figure_format: FigureFormat = None,
) -> None:
    """Print and draw what was understood: site, wind, turbines and their wake-free yield."""
    from wflo_moo.cli.description import sections_of
    from wflo_moo.plots import overview_figure, save_figure
    from wflo_moo.results.folder import default_folder

    style = figure_style(figure_size, font_size, figure_format)
    with compilation_notice():
        problem = load_farm(problem_name, settings)
        sections = sections_of(problem)
    say(problem.name())
    for title, rows in sections.items():
        say(f"\n{title}")
        print_table([(label.ljust(16), value) for label, value in rows])

    stem = (out or default_folder(problem.name(), "show")) / "overview"
    verb = "Redrawn" if stem.with_suffix(f".{style.formats[0]}").exists() else "Drawn"
    with style.applied():
        save_figure(overview_figure(problem), stem)
    say(f"\n{verb} in {stem}.{' and .'.join(style.formats)}")
