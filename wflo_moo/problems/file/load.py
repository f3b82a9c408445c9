"""A user's own problem: a YAML problem file, a windIO system, or a Python file."""

import inspect
import os
import re
from copy import copy
from pathlib import Path
from typing import Any

from pymoo.core.problem import Problem

from wflo_moo._support.plain import jsonable
from wflo_moo.errors import InputError, check_keywords
from wflo_moo.io.plugin import load_object
from wflo_moo.io.text.fields import Field
from wflo_moo.io.text.source import blaming, file_error, read_bytes, recording
from wflo_moo.io.text.yaml_file import KeyLines, parsing_once, read_yaml
from wflo_moo.objectives import Objective
from wflo_moo.problems.farm_problem import FarmProblem
from wflo_moo.problems.file.build import build
from wflo_moo.problems.file.keys import Keys
from wflo_moo.problems.file.spec import ProblemSpec
from wflo_moo.problems.file.windio import windio_keys

_PYTHON = re.compile(r"(.*\.py)(?::(\w+))?", re.DOTALL)
_WINDIO_PARTS = ("boundaries", "wind_resource", "layouts", "performance")

# A Python file runs once per content, so what it read then is remembered for later loads.
_read_on_import: dict[tuple[Path, bytes], dict[Path, str]] = {}


def load_problem(path: str | Path, /, **options: Any) -> Any:
    """The problem in a file. ``options`` override its keys, or are a Python function's arguments.

    ``settings["files"]`` of the result has the SHA-256 of every file that went into it.
    """
    python = _PYTHON.fullmatch(str(path))
    path = Path(python[1] if python else path)
    with recording() as digests, parsing_once():
        problem = _from_python(path, python[2], options) if python else _from_yaml(path, options)
    files = {Path(os.path.relpath(file, path.parent)).as_posix(): d for file, d in digests.items()}
    problem.settings = getattr(problem, "settings", {}) | {"files": dict(sorted(files.items()))}
    return problem


def _from_yaml(path: Path, options: dict[str, Any]) -> FarmProblem:
    lines: KeyLines = {}
    document = Field(read_yaml(path, lines))
    if "wind_farm" in document:
        with blaming(path):
            document = Field(windio_keys(path, document, options))
            lines = {}
    elif any(part in document for part in _WINDIO_PARTS):
        raise file_error(
            path,
            "this is a part of a windIO system; give the system, or name it in a problem file.",
        )
    elif not isinstance(document.value, dict):
        raise file_error(path, "a problem file needs the keys turbine, wind, site and layout.")

    chosen = options.get("objectives")
    chosen = chosen if isinstance(chosen, list | tuple) else [chosen]
    if given := [objective for objective in chosen if isinstance(objective, Objective)]:
        options = options | {"objectives": jsonable(chosen)}
    keys = Keys(path, lines, options)
    spec = keys.check(document.value, ProblemSpec)
    problem = build(spec, keys, given)
    problem.settings = spec.model_dump(mode="json", exclude_none=True)
    return problem


def _from_python(path: Path, name: str | None, options: dict[str, Any]) -> Problem:
    version = path.resolve(), read_bytes(path)
    with recording(_read_on_import.setdefault(version, {})):
        found = load_object(f"{path}:{name or 'problem'}")
    is_function = callable(found) and not isinstance(found, Problem)
    function = found if is_function else lambda: found
    parameters = inspect.signature(function).parameters
    arguments = {k: v for k, v in options.items() if k != "objectives" or k in parameters}
    with blaming(path):
        if not any(p.kind is p.VAR_KEYWORD for p in parameters.values()):
            check_keywords("option", function, arguments)
        try:
            inspect.signature(function).bind(**arguments)
        except TypeError as error:
            raise InputError(f"{error}; give it with --set.") from error
        problem = copy(function(**arguments))
        if not isinstance(problem, Problem):
            raise InputError(
                f"{name or 'problem'} must be a pymoo Problem or a function that returns one, "
                f"not {type(problem).__name__}."
            )
        if "objectives" in options.keys() - arguments.keys():
            if not isinstance(problem, FarmProblem):
                raise InputError("only a FarmProblem has objectives to choose from.")
            problem = problem.with_objectives(options["objectives"])
    if isinstance(problem, FarmProblem) and problem.title == "farm":
        problem.title = name or path.stem
    problem.settings = getattr(problem, "settings", {}) | jsonable(options)
    return problem
