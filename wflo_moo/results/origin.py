"""The problem behind a result, which a stored result rebuilds only when it is needed."""

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path, PurePath

import numpy as np
from pymoo.core.problem import Problem

from wflo_moo._support.plain import Record
from wflo_moo.errors import InputError
from wflo_moo.farm import Layout
from wflo_moo.problems import (
    PROBLEMS,
    Assessment,
    FarmProblem,
)
from wflo_moo.problems.forms import farm_of
from wflo_moo.runs.identity.source import FILE_REFERENCE, Source

TOLERANCE = 1e-6


class Origin:
    """A problem, or a function that makes it, and the places where its file may lie."""

    def __init__(self, problem: Problem | Callable[[], Problem], files: Sequence[Path]) -> None:
        self._problem = problem
        self._files = files

    @cached_property
    def found(self) -> Problem | InputError:
        """The problem, or why it is not to be had."""
        try:
            return self._problem if isinstance(self._problem, Problem) else self._problem()
        except InputError as error:
            return error

    @property
    def farm(self) -> FarmProblem | None:
        return None if isinstance(self.found, InputError) else farm_of(self.found)

    def checked_by(self, layout: Layout | None, scores: Record) -> "Origin":
        """This origin, whose problem, if it is rebuilt, must give ``layout`` these ``scores``."""
        if isinstance(self._problem, Problem) or layout is None:
            return self

        def checked() -> Problem:
            if isinstance(problem := self.found, InputError):
                raise problem
            if (farm := self.farm) and (change := _change(farm.assess(layout), scores)):
                raise InputError(f"The problem {farm.name()} has changed: {change}")
            return problem

        return Origin(checked, self._files)

    def file_from(self, folder: Path) -> str | None:
        """The way from ``folder`` to the problem's file."""
        for file in filter(os.path.isfile, self._files):
            with suppress(ValueError):  # on another drive
                return Path(os.path.relpath(file.resolve(), folder.resolve())).as_posix()
        return None


def stored_origin(
    summary: Record, layout: Layout | None, folder: Path, given: str | PurePath | Problem | None
) -> Origin:
    """The origin of the result in ``folder``; ``given`` overrides the problem that it names."""
    settings = summary["settings"]
    scores = summary.get("pick", summary)
    names = list(summary["objectives"])
    optimised = settings.get("optimised") or (names if "pick" in summary else names[:1])
    text = str(given if isinstance(given, str | PurePath) else settings["problem"])
    reference = None if isinstance(given, Problem) else FILE_REFERENCE.fullmatch(text)
    files = []
    if reference and given is None:
        files = [folder / str(settings.get("problem_file")), Path(reference[1])]
        files += [parent / reference[1] for parent in folder.resolve().parents[:2]]
    elif reference:
        files = [Path(reference[1])]

    def rebuild() -> Problem:
        if isinstance(given, Problem):
            problem = given
        elif reference and (file := next(filter(os.path.isfile, files), None)):
            named = f"{file}{reference[2] or ''}"
            problem = Source.of(Problem, named, _file_options(settings, file)).value
        elif text.lower() in PROBLEMS:
            options = {k: v for k, v in settings["options"].items() if k != "objectives"}
            problem = Source.of(Problem, text, options).value
        else:
            raise InputError(f"The problem {text} was not found")
        return problem.with_objectives(optimised) if isinstance(problem, FarmProblem) else problem

    return Origin(rebuild, files).checked_by(layout, scores)


def _file_options(settings: Record, file: Path) -> Record:
    if "set" in settings:
        return settings["set"]
    # Older results hold the user's options only mixed with the file's own keys.
    options = {k: v for k, v in settings["options"].items() if k not in ("files", "objectives")}
    is_python = file.suffix == ".py"
    return {k: v for k, v in options.items() if is_python or "." in k or k == "n_turbines"}


def _change(now: Assessment, stored: Record) -> str | None:
    """How a layout's assessment differs from its ``stored`` scores, if it does."""
    if stored["feasible"] and not now.feasible:
        return f"the stored layout is no longer feasible. {now.violations[0]}"
    if stored.get("violations") and now.feasible:
        return "the stored layout is now feasible"
    for name, value in stored["objectives"].items():
        found = now.objectives.get(name, value)
        if not np.isclose(found, value, rtol=TOLERANCE, atol=0):
            return f"it gives the stored layout a {name} of {found:.7g}, not {value:.7g}"
    return None
