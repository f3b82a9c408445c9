"""The problems and algorithms that a study lists: built, labelled and identified."""

import copy
import json
import math
from collections.abc import Iterator, Mapping
from itertools import product
from pathlib import Path, PurePath
from typing import Any, NamedTuple

from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem

from wflo_moo._support.plain import Record, plain
from wflo_moo.algorithms.hooks import is_named
from wflo_moo.errors import InputError, check_flag, explain
from wflo_moo.problems import FarmProblem
from wflo_moo.runs.budget import Budget
from wflo_moo.runs.identity.fingerprint import digest
from wflo_moo.runs.identity.source import Source, type_name

MAX_LABEL = 100
MAX_ENTRIES = 1000


class StudyEntry(NamedTuple):
    """A problem or an algorithm. ``settings`` change whenever its results could.

    ``modules`` hold the user's own code that it needs. ``finds_front`` is an algorithm's kind, if
    the entry gives it. ``written`` is the entry as a mapping, and ``grid`` says of which grid it
    is which point.
    """

    label: str
    source: Source
    settings: Record
    budget: Budget | None
    modules: set[str]
    finds_front: bool | None
    written: Record
    grid: Record | None


def read_problems(given: Any, base: Path) -> list[StudyEntry]:
    """A study's problems, with file names taken relative to ``base``."""
    return _entries("problem", Problem, given, base)


def read_algorithms(given: Any, base: Path) -> list[StudyEntry]:
    """A study's algorithms, with file names taken relative to ``base``."""
    return _entries("algorithm", Algorithm, given, base)


def _entries(what: str, kind: type, given: Any, base: Path) -> list[StudyEntry]:
    given = list(given) if isinstance(given, list | tuple) else [] if given is None else [given]
    if not 0 < len(given) <= MAX_ENTRIES:
        raise InputError(f"A study needs from 1 to {MAX_ENTRIES} {what}s, not {len(given)}.")
    entries: dict[str, StudyEntry] = {}
    for number, item in enumerate(given, start=1):
        try:
            found = [_entry(kind, each, base, grid) for each, grid in _expanded(item)]
        except Exception as error:  # a plug-in's constructor can raise anything
            raise InputError(f"{what}s, entry {number}: {explain(error)}") from error
        for entry in found:
            if entries.setdefault(entry.label, entry) is not entry:
                raise InputError(f"Two {what}s are called {entry.label!r}; give one another label.")
        if len(entries) > MAX_ENTRIES:
            raise InputError(f"With its grids, the study has more than {MAX_ENTRIES} {what}s.")
    return list(entries.values())


def _expanded(item: Any) -> Iterator[tuple[Record, Record | None]]:
    """An entry as a mapping, or one for each combination in its ``grid``."""
    options = dict(item) if isinstance(item, Mapping) else {"name": item}
    if not isinstance(options.get("grid"), Mapping):  # a plug-in may have an option of that name
        yield options, None
        return
    grid = options.pop("grid")
    lists = list(grid.values())
    if not lists or not all(isinstance(each, list | tuple | range) and each for each in lists):
        raise InputError("A grid gives each option a list of values, as in {F: [0.5, 0.7]}.")
    if taken := sorted(map(str, grid.keys() & {*options, "name", "label"})):
        raise InputError(f"{taken[0]} cannot vary in the grid, since the entry itself sets it.")
    if (size := math.prod(map(len, lists))) > MAX_ENTRIES:
        raise InputError(f"A grid can have at most {MAX_ENTRIES} combinations, not {size}.")
    name = options.get("name")
    name = str(name) if isinstance(name, str | PurePath) else type_name(name)
    shared = {key: value for key, value in options.items() if key not in ("name", "label")}
    family = str(options.get("label") or _default_label(name, shared))
    for values in product(*lists):
        point = dict(zip(grid, values, strict=True))
        entry = options | point
        if "label" in options:
            entry["label"] = _default_label(family, point)
        elif point.keys() & {"evals", "time"}:  # a budget is no part of a usual label
            entry["label"] = _default_label(name, shared | point)
        yield entry, {"of": family, "at": plain(point, type_name)}


def _entry(kind: type, written: Record, base: Path, grid: Record | None) -> StudyEntry:
    options = dict(written)
    if "name" not in options or not all(isinstance(key, str) for key in options):
        raise InputError("Write it as a name, or as {name: ..., option: value}.")
    source = options.pop("name")
    label = options.pop("label", None)
    budget = Budget.given(options.pop("evals", None), options.pop("time", None))
    finds_front = options.pop("finds_front", None) if kind is Algorithm else None
    if finds_front is not None:
        check_flag("finds_front", finds_front)
    is_ended = "termination" in options and not is_named(options["termination"])
    if "runs" in options or (kind is Algorithm and ("seed" in options or is_ended)):
        raise InputError(
            "The study sets runs, seed and termination; an entry takes evals or time, or a "
            "termination as file.py:Name."
        )

    made = Source.of(kind, source, options, base)
    if made.value is source and not isinstance(source, FarmProblem):
        # A copy, so that using or changing the original later does not alter the study.
        made = made._replace(value=copy.deepcopy(source))
    settings, modules = made.identity()
    label = _default_label(made.name, options) if label is None else _checked_label(label)
    return StudyEntry(label, made, settings, budget, modules, finds_front, written, grid)


def _default_label(name: str, options: dict[str, Any]) -> str:
    """The name and its options, so that a label never depends on the other entries."""
    if not options:
        return _checked_label(name[:MAX_LABEL])
    listed = ", ".join(
        f"{key}={json.dumps(value, default=type_name, ensure_ascii=False)}".replace('"', "")
        for key, value in sorted(options.items())
    )
    label = f"{name} ({listed})"
    short = f"{name[:80]} ({digest(label.encode())[:6]})"
    return _checked_label(label if len(label) <= MAX_LABEL else short)


def _checked_label(label: Any) -> str:
    text = str(label) if isinstance(label, str | int | float) else ""
    if not text.strip() or len(text) > MAX_LABEL or not text.isprintable():
        raise InputError(f"A label is one line of at most {MAX_LABEL} characters, not {label!r}.")
    return text
