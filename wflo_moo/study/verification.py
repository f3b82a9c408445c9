"""Checking a study's folder against its own copy of the study."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from pymoo.core.problem import Problem

from wflo_moo._support.plain import Record, plain
from wflo_moo._support.progress import progress_bar
from wflo_moo._version import __version__
from wflo_moo.algorithms.core.members import violation
from wflo_moo.errors import InputError, explain
from wflo_moo.problems.forms import Forms, objectives_of, signs
from wflo_moo.results.scores import layout_table
from wflo_moo.runs.budget import Budget
from wflo_moo.study.earlier_runs import Pair
from wflo_moo.study.plan import Study
from wflo_moo.study.sources import STUDY_FILE
from wflo_moo.study.store import DamagedRun, Key, Store
from wflo_moo.study.task import Order, perform

TOLERANCE = 1e-9  # relative; processors round differently


class Verification(NamedTuple):
    """How many ``solutions`` were scored again and how many ``runs`` repeated.

    ``differences`` says what did not agree, and ``unchecked`` what could not be tried.
    """

    solutions: int
    runs: int
    differences: list[str]
    unchecked: list[str]


def verify(folder: str | Path) -> Verification:
    """Score every solution that a study stored again, and repeat one run of each pairing.

    This runs the Python files in the study's ``folder``, so use it only on one that you trust.
    """
    store = Store(Path(folder))
    manifest = store.read_manifest()
    if not (file := store.source_folder / STUDY_FILE).is_file():
        raise InputError(f"{folder} has no copy of its study; run the study again to add one.")
    try:
        pairs = Study.from_file(file).pairs_in(manifest)
    except InputError as error:
        raise InputError(" ".join([str(error), *manifest.get("not_copied", [])])) from error
    n_solutions = n_runs = 0
    differences: list[str] = []
    unchecked = []
    with progress_bar(store.folder.name) as show:
        for done, stored in enumerate(manifest["pairs"], start=1):
            labels = stored["problem"], stored["algorithm"]
            name = f"{labels[1]} on {labels[0]}"
            forms = next((p.forms.value for key, p in pairs.items() if key[0] == labels[0]), None)
            if forms is None:
                unchecked.append(f"{name}: the problem is not in the copy of the study.")
                continue
            records = dict(_records(store, stored, manifest["runs"], differences))
            for key, record in records.items():
                n_solutions += len(record["X"])
                differences += [f"{key}: {each}" for each in _rescored(forms, record)]
            if labels not in pairs:
                unchecked.append(
                    f"{name}: the algorithm is not in the copy, so no run is repeated."
                )
            elif stored["settings"]["time"] is not None:
                unchecked.append(f"{name}: a run that is limited in time cannot be repeated.")
            elif records:
                key, record = next(iter(records.items()))
                n_runs += 1
                differences += [f"{key}: {each}" for each in _repeated(pairs[labels], record)]
            show(done / len(manifest["pairs"]))
    if not (n_solutions or differences):
        raise InputError(f"{folder} has no finished run that can be checked.")
    return Verification(n_solutions, n_runs, differences, unchecked)


def _records(
    store: Store, pair: Record, n_runs: int, faults: list[str]
) -> Iterator[tuple[Key, Record]]:
    """The finished runs that count in the pairing's tables."""
    accepted = [pair["settings"], *(each["settings"] for each in pair.get("kept", []))]
    for key in (Key(pair["problem"], pair["algorithm"], k) for k in range(1, n_runs + 1)):
        try:
            record = store.read(key)
        except DamagedRun as error:
            faults.append(str(error))
            continue
        if record and not record["error"] and record["settings"] in accepted:
            yield key, record


def _rescored(forms: Forms, record: Record) -> list[str]:
    """How a run's stored scores and layouts differ from those of its stored variables."""
    try:
        X = np.array(record["X"])
        own = forms.taken_by(record["front"])
        G, H = own.evaluate(X, return_values_of=["G", "H"])
        again: Record = {"feasible": bool((violation(G, H) <= TOLERANCE).all())}
        if forms.multi is not None:
            again["points"] = _values(forms.multi, X)
        if forms.single is not None:
            values = _values(forms.single, X)
            again["objective"] = values.max() if record["maximise"] else values.min()
        if "layouts" in record:
            columns = list(record["layouts"][0])
            again["layouts"] = [plain(layout_table(own.decode(x), columns)) for x in X]
    except Exception as error:  # the user's code can raise anything
        return [f"it cannot be scored again ({explain(error)})"]
    return [
        f"scored again, it differs in `{key}`."
        for key in again
        if not _agree(record[key], again[key])
    ]


def _repeated(pair: Pair, record: Record) -> list[str]:
    budget = Budget(record["settings"]["evals"], None)
    order = Order(budget, record["seed"], record["front"])
    again = perform(pair.forms.value, pair.method.value, order)
    if again["error"]:
        return [f"repeated, it fails ({again['error']})"]
    keys = [key for key in ("n_eval", "X", "points", "history", "archive") if key in record]
    if differing := [key for key in keys if not _agree(record[key], again[key])]:
        made_by = record["versions"].get("wflo-moo", __version__)
        hint = "" if made_by == __version__ else f" It was made by wflo-moo {made_by}."
        return [f"repeated, it differs in `{differing[0]}`.{hint}"]
    return []


def _values(problem: Problem, X: np.ndarray) -> np.ndarray:
    return problem.evaluate(X, return_values_of=["F"]) * signs(objectives_of(problem))


def _agree(stored: object, found: object) -> bool:
    """Whether plain data are the same, but for rounding."""
    stored, found = plain(stored), plain(found)
    if isinstance(stored, dict) and isinstance(found, dict):
        return stored.keys() == found.keys() and all(_agree(stored[k], found[k]) for k in stored)
    try:
        a, b = (np.array(each, dtype=float) for each in (stored, found))
    except (TypeError, ValueError):  # text, or rows that are mappings
        if isinstance(stored, list) and isinstance(found, list):
            return len(stored) == len(found) and all(map(_agree, stored, found))
        return stored == found
    return a.shape == b.shape and np.allclose(a, b, TOLERANCE, 0, equal_nan=True)
