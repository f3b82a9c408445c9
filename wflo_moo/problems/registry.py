"""The built-in problems by name. Nothing heavy is imported until one is asked for."""

import inspect
import os
import re
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple

from wflo_moo._support.plain import jsonable
from wflo_moo.errors import check_keywords, unknown


class Preset(NamedTuple):
    """A summary for ``wflo-moo list``, and the preset: ``"module:function"`` and its arguments."""

    summary: str
    preset: str
    arguments: tuple[Any, ...] = ()


def _family(preset: str, prefix: str, summaries: dict[Any, str]) -> dict[str, Preset]:
    return {f"{prefix}{case}": Preset(text, preset, (case,)) for case, text in summaries.items()}


PROBLEMS: dict[str, Preset] = {
    **_family(
        "mosetti:mosetti",
        "mosetti-",
        {
            "a": "10 x 10 cells, free count; one direction, one speed",
            "b": "10 x 10 cells, free count; 36 directions, one speed",
            "c": "10 x 10 cells, free count; 36 directions, three speeds",
        },
    ),
    **_family(
        "kunakote:kunakote",
        "kunakote-",
        {
            1: "10 x 10 cells, free count; any touch of a wake counts in full",
            2: "10 x 10 cells, free count; wakes count by covered area",
            3: "39 of 10 x 10 cells; any touch of a wake counts in full",
            4: "39 of 10 x 10 cells; wakes count by covered area",
        },
    ),
    **_family(
        "bansal:bansal",
        "bansal-",
        {n: f"{n} of 81 points, each turbine with its own height and rotor" for n in (26, 30)},
    ),
    **_family(
        "hidayat:hidayat",
        "hidayat-",
        {
            1: "Weibull wind, sites A to D; free count, one hub height",
            2: "Weibull wind, sites A to D; 30 turbines, one hub height",
            3: "Weibull wind, sites A to D; free count, hubs from 50 to 80 m",
            4: "Weibull wind, sites A to D; 30 turbines, hubs from 50 to 80 m",
        },
    ),
    "massan": Preset("60 free positions in a square, 200 m apart", "massan:massan", (False,)),
    "massan-dense": Preset("60 free positions in a square, 40 m apart", "massan:massan", (True,)),
    **_family(
        "iea37:case_study_1",
        "iea37-",
        {n: f"IEA Task 37: AEP of {n} free positions in a circle" for n in (16, 36, 64)},
    ),
    **_family(
        "iea37:borssele",
        "iea37-cs",
        {
            3: "IEA Task 37: AEP of 25 free positions in a concave polygon",
            4: "IEA Task 37: AEP of 81 free positions in five regions",
        },
    ),
    "iea740": Preset(
        "IEA Wind 740-10 plant: AEP of 74 free positions, with cables", "iea740:iea740"
    ),
    **_family(
        "gecco2015:gecco2015",
        "gecco2015-",
        {
            scenario: f"GECCO 2015 competition: free count and positions on {area} km²"
            for scenario, area in enumerate((55, 32, 78, 93, 35), start=1)
        },
    ),
    **_family(
        "cec2005:cec2005",
        "cec2005-f",
        {n: f"CEC 2005 test function {n} (not a farm)" for n in range(1, 16)},
    ),
    "signature": Preset(
        "A flat function that shows a method's bias (not a farm)", "cec2005:signature"
    ),
}

_FILE = re.compile(r".*\.(ya?ml|py(:\w+)?)", re.IGNORECASE | re.DOTALL)


def get_problem(name: str | os.PathLike[str], /, **options: Any) -> Any:
    """A built-in problem by name, or the one in a YAML, windIO or Python file.

    Parameters
    ----------
    name
        A name that ``wflo-moo list`` shows, or the path of a file.
    **options
        A built-in problem's options, keys that override a problem file's, or the arguments of a
        Python file's function. Every built-in farm takes ``objectives``, one name or several, and
        ``n_turbines``, a count or a range.

    Returns
    -------
    Problem
        A pymoo problem, which for a farm is a `FarmProblem`.

    Examples
    --------
    >>> problem = get_problem("iea37-16", objectives="aep,cable")
    >>> problem.n_var, problem.n_obj
    (32, 2)
    """
    text = os.fspath(name) if isinstance(name, os.PathLike) else str(name)
    if text.lower() in PROBLEMS:
        return _built_in(text.lower(), options)
    if _FILE.fullmatch(text) or os.path.isfile(text):
        from wflo_moo.problems.file.load import load_problem

        return load_problem(text, **options)
    raise unknown("problem", text, PROBLEMS)


def _built_in(name: str, options: dict[str, Any]) -> Any:
    entry = PROBLEMS[name]
    module, function = entry.preset.split(":")
    preset = partial(
        getattr(import_module(f"{__package__}.cases.{module}"), function), *entry.arguments
    )
    check_keywords(f"{name} option", preset, options)
    problem = preset(**options)
    defaults = {key: p.default for key, p in inspect.signature(preset).parameters.items()}
    problem.title = name
    problem.settings = jsonable(defaults | options)
    if _only_names_objectives(options, defaults):
        from wflo_moo.problems.reference_fronts import BuiltInCase, stored_front

        if front := stored_front(name):
            problem.case = BuiltInCase(name, problem.with_objectives(front.objectives).parts())
    return problem


def _only_names_objectives(options: dict[str, Any], defaults: dict[str, Any]) -> bool:
    """Whether the options leave the case as it is, and bring no objective of the user's own."""
    chosen = options.get("objectives", ())
    objectives = chosen if isinstance(chosen, list | tuple) else [chosen]
    changed = {key for key, value in options.items() if jsonable(value) != jsonable(defaults[key])}
    return changed <= {"objectives"} and all(isinstance(each, str) for each in objectives)
