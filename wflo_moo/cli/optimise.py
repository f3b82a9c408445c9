"""``wflo-moo run``, ``wflo-moo pareto`` and ``wflo-moo pick``."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

import wflo_moo
from wflo_moo._support.signals import ending_tidily
from wflo_moo.cli import options
from wflo_moo.cli.console import compilation_notice, say, tell
from wflo_moo.cli.options import check_budget, figure_style, parse_pairs
from wflo_moo.cli.summary import print_front, print_scores, print_spent
from wflo_moo.errors import InputError


def run(
    problem_name: options.ProblemName,
    algorithm: options.AlgorithmName = "auto",
    evals: options.Evals = None,
    time: options.Seconds = None,
    seed: options.Seed = 1,
    settings: options.Settings = None,
    parameters: options.Parameters = None,
    out: options.OutFolder = None,
    overwrite: options.Overwrite = False,
    resume: options.Resume = False,
    figure_size: options.FigureSize = None,
    font_size: options.FontSize = None,
    figure_format: options.FigureFormat = None,
) -> None:
    """Optimise one objective, and write the layout, its history and figures."""
    check_budget(evals, time, seed)
    with _long_work():
        best = wflo_moo.optimise(
            problem_name,
            algorithm,
            evals=evals,
            time=time,
            seed=seed,
            options=parse_pairs("--set", settings),
            parameters=parse_pairs("--param", parameters),
            out=out or True,
            overwrite=overwrite,
            resume=resume,
            style=figure_style(figure_size, font_size, figure_format),
        )
    print_spent(best)
    say()
    print_scores(best)
    say(f"\nResults are in {best.folder}")


def pareto(
    problem_name: options.ProblemName,
    algorithm: options.FrontAlgorithmName = None,
    evals: options.Evals = None,
    time: options.Seconds = None,
    seed: options.Seed = 1,
    settings: options.Settings = None,
    parameters: options.Parameters = None,
    out: options.OutFolder = None,
    overwrite: options.Overwrite = False,
    compare: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME,...",
            help="Algorithms to hold against the front. Each run gets the --evals or --time that "
            "is given, or else 25000 evaluations.",
        ),
    ] = None,
    sweep: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="Run each compared single-objective algorithm under N limits along the front.",
        ),
    ] = None,
    resume: options.Resume = False,
    figure_size: options.FigureSize = None,
    font_size: options.FontSize = None,
    figure_format: options.FigureFormat = None,
) -> None:
    """Find a Pareto front, and hold single-objective results against it."""
    check_budget(evals, time, seed)
    if compare and not "".join(compare).strip(", "):
        raise InputError("--compare takes algorithms, such as mfo,acor.")
    with _long_work():
        front = wflo_moo.find_front(
            problem_name,
            algorithm,
            compare=",".join(compare or []),
            sweep=sweep,
            evals=evals,
            time=time,
            seed=seed,
            options=parse_pairs("--set", settings),
            parameters=parse_pairs("--param", parameters),
            out=out or True,
            overwrite=overwrite,
            resume=resume,
            style=figure_style(figure_size, font_size, figure_format),
        )
    print_spent(front)
    print_front(front)
    say(f"\nResults are in {front.folder}; open front.html there to explore the front.")


def pick(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a front.")],
    point: Annotated[
        int | None, typer.Option("--id", metavar="N", help="The point's id in front.csv.")
    ] = None,
    where: Annotated[
        str | None,
        typer.Option(
            metavar="CONDITION",
            help='The best point that meets this, such as "cable<20000 and n_turbines>=30".',
        ),
    ] = None,
    problem_name: Annotated[
        str | None,
        typer.Option("--problem", metavar="PROBLEM", help="The problem file, if it has moved."),
    ] = None,
    out: options.OutFolder = None,
    overwrite: options.Overwrite = False,
    figure_size: options.FigureSize = None,
    font_size: options.FontSize = None,
    figure_format: options.FigureFormat = None,
) -> None:
    """Take one point of a stored front, and write all that `run` writes for it."""
    from wflo_moo.results.folder import default_folder
    from wflo_moo.study import Front

    style = figure_style(figure_size, font_size, figure_format)
    if not isinstance(front := wflo_moo.load(folder, problem_name), Front):
        raise InputError(f"{folder} holds no front; wflo-moo pareto makes one.")
    picked = front.pick(point, where=where)
    number = picked.summary["id"]
    target = out or default_folder(folder.resolve().name, f"id{number}")
    with _long_work():
        picked.save(target, overwrite=overwrite, style=style)
    say(f"{picked.name}: point {number} of the front in {folder}\n")
    print_scores(picked)
    say(f"\nResults are in {picked.folder}")


@contextmanager
def _long_work() -> Iterator[None]:
    """Announce compilation, and if the work is stopped, say what is kept and how to go on."""
    with ending_tidily(), compilation_notice():
        try:
            yield
        except BaseException as error:
            for note in getattr(error, "__notes__", ()):
                tell(note)
            raise
