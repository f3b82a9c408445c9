"""One run of a study, from a problem and an algorithm to the plain data that is stored."""

import copy
import pickle
import re
import sys
import threading
import time
import traceback
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, cached_property, lru_cache
from typing import Any, NamedTuple

import cloudpickle
import numba
from pymoo.core.algorithm import Algorithm
from threadpoolctl import ThreadpoolController

from wflo_moo._support.plain import Record, plain
from wflo_moo.errors import InputError, explain, is_interrupt
from wflo_moo.farm.arrays import Floats
from wflo_moo.problems import FarmProblem
from wflo_moo.problems.forms import Forms, farm_of, objectives_of, signs
from wflo_moo.results.scores import layout_table
from wflo_moo.results.scoring import objectives_in, score
from wflo_moo.runs.budget import Budget
from wflo_moo.runs.history import Snapshot
from wflo_moo.runs.job import Job, short_seed
from wflo_moo.runs.loop import Run, run_job, run_with_archive
from wflo_moo.runs.versions import package_versions
from wflo_moo.study.store import Key

# How NumPy's old generator and scikit-learn refuse a seed of over 32 bits.
_LONG_SEED = re.compile(r"2\*\*32|4294967295")
_ONE_AT_A_TIME = threading.RLock()  # a Dask worker may have several threads
_thread_pools = cache(ThreadpoolController)
_versions = cache(package_versions)
# Runs come in the order of their problems, so a worker builds each problem's tables once.
_unpack_problem = lru_cache(maxsize=2)(pickle.loads)


class Payload:
    """A ``value`` for workers that lack the user's files: pickled once, with ``modules``."""

    def __init__(self, label: str, value: Any, modules: Iterable[str] = ()) -> None:
        self.label = label
        self.value = value
        self.modules = set(modules)

    @cached_property
    def packed(self) -> bytes:
        """The value as a pickle."""
        names = self.modules & set(sys.modules) - cloudpickle.list_registry_pickle_by_value()
        modules = [sys.modules[name] for name in names]
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
        try:
            return cloudpickle.dumps(self.value)
        except (TypeError, pickle.PicklingError) as error:
            raise InputError(
                f"{self.label} cannot be sent to a worker ({error}); run the study with one job."
            ) from error
        finally:
            for module in modules:
                cloudpickle.unregister_pickle_by_value(module)


class Order(NamedTuple):
    """A run's budget and seed, and whether it is to find a front."""

    budget: Budget
    seed: int
    front: bool


class Task(NamedTuple):
    """A run that is yet to be done."""

    key: Key
    problem: Payload
    algorithm: Payload
    order: Order

    def packed(self) -> tuple[bytes, bytes, bytes]:
        """The arguments of `perform_packed`."""
        return self.problem.packed, self.algorithm.packed, pickle.dumps(self.order)


def perform(forms: Forms, algorithm: Algorithm, order: Order) -> Record:
    """The outcome of a run; whatever goes wrong in it is part of the outcome."""
    try:
        with _one_thread():
            return {"error": None, "versions": _versions()} | _done(forms, algorithm, order)
    except (Exception, SystemExit) as error:
        if is_interrupt(error):
            raise KeyboardInterrupt from None
        if isinstance(error, ValueError) and _LONG_SEED.search(str(error)):
            seed = short_seed(order.seed)
            if seed != order.seed:
                return perform(forms, algorithm, order._replace(seed=seed)) | {"seed": seed}
        return _failure_from(error)


def perform_packed(forms: bytes, algorithm: bytes, order: bytes) -> Record:
    """`perform` on a worker."""
    try:
        with _ONE_AT_A_TIME:
            return perform(_unpack_problem(forms), pickle.loads(algorithm), pickle.loads(order))
    except Exception as error:  # such as a package that only the client has
        return _failure_from(error)


def failure(message: str, trace: str = "") -> Record:
    """The outcome of a run that failed."""
    return {"error": message, "traceback": trace, "versions": _versions()}


def _failure_from(error: BaseException) -> Record:
    return failure(explain(error), "".join(traceback.format_exception(error)))


@contextmanager
def _one_thread() -> Iterator[None]:
    threads = numba.get_num_threads()
    numba.set_num_threads(1)
    try:
        with _thread_pools().limit(limits=1):
            yield
    finally:
        numba.set_num_threads(threads)


def _done(forms: Forms, algorithm: Algorithm, order: Order) -> Record:
    problem = forms.taken_by(order.front)
    if not isinstance(problem, FarmProblem):  # it may keep state
        problem = copy.deepcopy(problem)
    job = Job.plan(problem, algorithm, {}, order.budget, order.seed)
    wall, processor = time.perf_counter(), time.process_time()
    run, archive = run_with_archive(job) if order.front else (run_job(job), None)
    outside = time.perf_counter() - wall - run.seconds  # compiling, which no clock of a run counts
    record: Record = {"cpu_seconds": max(time.process_time() - processor - outside, 0.0)}
    if archive is not None:
        sign = signs(objectives_of(problem))
        history = _front_history(archive.snapshots, sign)
        record |= {"archive": (archive.F * sign).tolist(), "archive_history": history}
    return _stored(forms, order.front, run) | record


def _front_history(snapshots: Sequence[Snapshot], sign: Floats) -> Record:
    return {
        "n_eval": [n_eval for n_eval, _ in snapshots],
        "points": [(F * sign).tolist() for _, F in snapshots],
    }


def _stored(forms: Forms, front: bool, run: Run) -> Record:
    """A run in the terms of each form that its problem has, so that all kinds of run compare."""
    sign = signs(objectives_of(forms.taken_by(front)))
    best = run.history.best if front else sign * run.history.best
    record = {
        "feasible": run.feasible,
        "n_eval": run.n_eval,
        "seconds": run.seconds,
        "picked": run.picked,
        "front": front,
        "objective": None,
        "maximise": False,
        "points": [],
        "X": plain(run.X, repr),
        "history": {"n_eval": run.history.n_eval.tolist(), "best": best.tolist()},
    }
    if forms.multi is not None:
        points = objectives_in(forms.multi, run) * signs(objectives_of(forms.multi))
        record["points"] = points.tolist()
    if front:
        record["front_history"] = _front_history(run.fronts, sign)
    return record | _of_best(forms, run) | run.callback_data


def _of_best(forms: Forms, run: Run) -> Record:
    """The run's best by the single objective, and on a farm its layouts."""
    problem = forms.single or forms.multi
    F = objectives_in(problem, run)
    best = int(F[:, 0].argmin())
    record: Record = {}
    if forms.single is not None:
        objectives = objectives_of(problem)
        record["objective"] = (F[best] * signs(objectives)).item()
        record["maximise"] = objectives[0].maximise
    scores, _, assessment = score(problem, run.X[best], F[best], run.feasible)
    if assessment is not None and (farm := farm_of(problem)):
        columns = list(farm.encoding.columns)
        record["layouts"] = [plain(layout_table(problem.decode(x), columns)) for x in run.X]
        record["best"] = best
        record["assessment"] = {key: value for key, value in scores.items() if key != "x"}
        record["wake_loss"] = assessment.wake_loss.tolist()
    return record
