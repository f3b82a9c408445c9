"""Whether a run stored under the first kind of identity still belongs to its study.

That kind hashed files byte for byte, which is repeated here. It also hashed the private
attributes of this package's objects, which cannot be repeated. For those the run itself is the
evidence: its solutions must score as they did, and its first steps must come out as they did.
"""

import copy
import inspect
import json
from pathlib import Path
from types import CodeType

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem

from wflo_moo._support.plain import Record
from wflo_moo.algorithms.genetic.base import Genetic
from wflo_moo.algorithms.solvers.auto import Auto
from wflo_moo.algorithms.solvers.base import Solver
from wflo_moo.algorithms.solvers.memetic import Memetic
from wflo_moo.errors import warn
from wflo_moo.problems import FarmProblem
from wflo_moo.problems.forms import objectives_of, signs
from wflo_moo.runs.identity.fingerprint import Fingerprint, digest
from wflo_moo.runs.identity.introspection import PACKAGE, pickled_parts
from wflo_moo.runs.identity.source import CODE, OBJECT, Change, Source, changes, described
from wflo_moo.runs.identity.source_text import code_blocks
from wflo_moo.runs.loop import isolated

TOLERANCE = 1e-9
REPEATED_ROWS = 6  # of a run's history; later ones may hang on the last bit of a sum
MAX_RESCORED = 20


def changes_since(
    record: Record, problem: Source, algorithm: Source, form: Problem
) -> list[Change]:
    """How ``problem`` and ``algorithm`` differ from those of a stored run on its ``form``."""
    for role, source in ("problem", problem), ("algorithm", algorithm):
        stored = record["settings"][role]
        try:
            found = list(changes(stored, _first_identity(source, _FirstFingerprint), (role,)))
        except _Unrepeatable:
            found = list(changes(_without_objects(stored), _inputs(source), (role,)))
            agrees = _scores_alike if role == "problem" else _algorithm_agrees
            if not found and not agrees(record, form, source):
                found = [Change(f"{role} {CODE} changed", True)]
        if found:
            return found
    return []


def has_same_inputs(stored: Record, source: Source) -> bool:
    """Whether the name, options and files of ``source`` are those in its ``stored`` settings."""
    return _without_objects(stored) == _inputs(source)


class _Unrepeatable(Exception):
    """The digest depended on the inside of this package."""


class _FirstFingerprint(Fingerprint):
    def _scalar(self, value: object) -> str:
        return repr(value)

    def _bytes(self, array: np.ndarray) -> bytes:
        return array.tobytes()

    def _file(self, path: Path) -> bytes:
        return path.read_bytes()

    def _code(self, code: CodeType) -> object:
        try:
            return inspect.getsource(code)
        except OSError:  # typed at a prompt
            return [
                (b.co_code, b.co_names, [c for c in b.co_consts if not isinstance(c, CodeType)])
                for b in code_blocks(code)
            ]

    def _place(self, module: str) -> str:
        if module.partition(".")[0] == PACKAGE:
            raise _Unrepeatable
        return module

    def _object_parts(self, value: object) -> list[object]:
        return pickled_parts(value)


def _first_identity(source: Source, fingerprint: type[Fingerprint]) -> Record:
    settings: Record = {"name": source.name, "options": described(source.options, fingerprint)}
    if source.file is not None:
        settings["file"] = digest(source.file.read_bytes().replace(b"\r\n", b"\n"))
    if source.input_files:
        settings["input files"] = sorted(source.input_files.values())
    if source.is_code:
        settings[CODE] = fingerprint(source.value).digest
    return json.loads(json.dumps(settings))


def _inputs(source: Source) -> object:
    return _without_objects(_first_identity(source._replace(is_code=False), Fingerprint))


def _without_objects(settings: object) -> object:
    if isinstance(settings, dict):
        return {key: _without_objects(value) for key, value in settings.items() if key != CODE}
    if isinstance(settings, list):
        return [_without_objects(value) for value in settings]
    named = OBJECT.fullmatch(settings) if isinstance(settings, str) else None
    return named[1] if named else settings


def _scores_alike(record: Record, form: Problem, _: Source) -> bool:
    X = np.array(record["X"][:MAX_RESCORED])
    if X.dtype.hasobject:  # mixed variables, stored as mappings
        X = X.ravel()
    elif X.shape[1] != form.n_var:
        return False
    F, G = form.evaluate(X, return_values_of=["F", "G"])
    stored = record["points"][:MAX_RESCORED] if record["front"] else [[record["objective"]]]
    if record["feasible"] and (G > TOLERANCE).any():
        return False
    if isinstance(form, FarmProblem):
        F = F * signs(objectives_of(form))
        layout = form.decode(X[0])
        stored_layout = record["layouts"][0]
        if not all(_close(layout.columns[axis], stored_layout[axis]) for axis in "xy"):
            return False
    return _close(F, stored)


def _algorithm_agrees(record: Record, form: Problem, source: Source) -> bool:
    alike = _starts_alike(record, form, source.value)
    in_one_file = source.file is not None and len(source.identity()[1]) <= 1
    if alike is False and not in_one_file:
        return False
    if alike is False or (alike is None and not in_one_file):
        warn(
            f"The stored runs of {record['algorithm']} are kept, though this version cannot "
            "confirm that it is unchanged; if you have changed it, give it another label."
        )
    return True


def _starts_alike(record: Record, form: Problem, algorithm: Algorithm) -> bool | None:
    """Whether the run's first steps come out again; None if too little of them can be repeated."""
    budget = record["settings"]
    history = record["history"]
    rows = 1 if budget["time"] else REPEATED_ROWS  # schedules then follow the clock
    stored = dict(zip(history["n_eval"][:-1][:rows], history["best"], strict=False))
    if not stored or isinstance(algorithm, Auto | Memetic | Solver):  # versions differ in these
        return None
    algorithm = copy.deepcopy(algorithm)
    with isolated(record["seed"]):
        algorithm.setup(form, termination=("n_eval", budget["evals"] or 10**9), seed=record["seed"])
        repeated = _best_by_count(algorithm, max(stored))
    if (
        isinstance(algorithm, Genetic) or record["front"]
    ):  # only the size of the first batch is sure
        return None if min(stored) in repeated else False
    sign = -1 if record["maximise"] else 1
    return all(_close(sign * repeated.get(count, np.nan), best) for count, best in stored.items())


def _best_by_count(algorithm: Algorithm, until: int) -> dict[int, float]:
    best = np.inf
    found: dict[int, float] = {}
    while algorithm.evaluator.n_eval < until and algorithm.has_next():
        algorithm.next()
        if algorithm.opt is not None and len(algorithm.opt):
            best = min(best, algorithm.opt[0].F[0] if algorithm.opt[0].feas else np.inf)
            found.setdefault(algorithm.evaluator.n_eval, best)
    return found


def _close(found: object, stored: object) -> bool:
    a, b = np.asarray(found, dtype=float), np.asarray(stored, dtype=float)
    return a.shape == b.shape and bool(np.allclose(a, b, rtol=TOLERANCE, atol=0))
