"""Stepping any pymoo algorithm through a job, within an exact budget."""

import copy
import random
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

import numpy as np
from numba.core import event
from pymoo.core.algorithm import Algorithm
from pymoo.core.population import Population

from wflo_moo._support.compiling import COMPILE, accept_as_asarray
from wflo_moo._support.deadline import deadline
from wflo_moo._support.plain import Record, plain
from wflo_moo.algorithms.core.budget import share_spent
from wflo_moo.errors import InputError, warn
from wflo_moo.farm.arrays import Floats
from wflo_moo.problems.parts import parts_of
from wflo_moo.runs.budget import BudgetSpent, Clock, LimitedEvaluator
from wflo_moo.runs.history import History, Progress, Snapshot, best_of
from wflo_moo.runs.job import Job
from wflo_moo.runs.scored import ScoredFront

MAX_IDLE_STEPS = 1000  # in a row without an evaluation, which no budget of evaluations would end


@dataclass(frozen=True, eq=False)
class Run:
    """What a run found: ``X`` (k, n_var) and ``F`` (k, n_obj), minimised.

    k is 1 for one objective; otherwise the rows are the front, in order of the first objective.
    If nothing was ``feasible`` the one row is the least infeasible. ``picked`` names the
    algorithm that ``auto`` became, and is None for any other. With several objectives, ``fronts``
    holds thinned fronts along the way, each after its number of evaluations. ``algorithm`` is the
    pymoo algorithm as it ended.
    """

    X: Floats
    F: Floats
    feasible: bool
    n_eval: int
    seconds: float
    history: History
    picked: str | None
    fronts: tuple[Snapshot, ...] = ()
    algorithm: Algorithm | None = field(default=None, repr=False)

    @property
    def callback_data(self) -> Record:
        """``{"callback_data": ...}`` if the callback has any ``data``; other objects are named."""
        data = getattr(self.algorithm and self.algorithm.callback, "data", None)
        return {"callback_data": plain(data, _type_name)} if isinstance(data, dict) and data else {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"algorithm": None}  # many cannot be pickled


def _type_name(value: object) -> str:
    return f"<{type(value).__name__}>"


class Loop:
    """A job under way, which can tell its best at any moment."""

    def __init__(self, job: Job) -> None:
        accept_as_asarray(np.asarray)  # pymoo's AGE-MOEA compiles it
        self.job = job
        self.termination = copy.deepcopy(job.termination)
        self.algorithm = job.set_up(self.termination)
        self.clock = Clock(self.algorithm)
        self.evaluator = LimitedEvaluator(self.algorithm.evaluator, job.budget, self.clock)
        self.algorithm.evaluator = self.evaluator
        self.progress = Progress(job.problem.n_obj)
        self.is_finished = False
        self.earlier_seconds = 0.0  # spent before this run was resumed
        self._seconds: float | None = None

    @property
    def n_eval(self) -> int:
        return int(self.evaluator.n_eval)

    @property
    def seconds(self) -> float:
        return self.clock.seconds() if self._seconds is None else self._seconds

    @property
    def share(self) -> float:
        """How much of the run is done, from 0 to 1."""
        by_own = share_spent(self.algorithm) or self.termination.perc if self.termination else 0
        return min(max(self.job.budget.share(self.n_eval, self.seconds), by_own), 1.0)

    def finish(self, after_step: Callable[[], object]) -> None:
        """Step to the end."""
        self.clock.started = self.clock.started + self.clock.seconds() - self.earlier_seconds
        try:
            # Some of pymoo's algorithms switch all warnings off, which would silence later notes.
            with (
                event.install_listener(COMPILE, self.clock),
                deadline(self.evaluator.is_overdue),
                warnings.catch_warnings(),
            ):
                last_batch = self._steps(after_step)
        finally:
            self._seconds = self.earlier_seconds if self.is_finished else self.clock.seconds()
        self.progress.known = list(self.best(last_batch)[0])
        self.is_finished = True

    def best(self, last_batch: Population | None = None) -> tuple[Population, bool]:
        """The best individual or the front so far, and whether it is feasible."""
        progress = self.progress
        algorithm = self.algorithm
        return best_of([progress.known, progress.leader, algorithm.opt, algorithm.pop, last_batch])

    def result(self) -> Run:
        """What has been found so far."""
        best, feasible = self.best()
        if len(best) == 0:
            raise InputError("The run found no candidate whose objectives are all finite.")
        X, F = best.get("X", "F")
        last = self.n_eval, F
        nothing = History(np.empty(0, int), np.empty(0))
        history = self.progress.history(last) if feasible else nothing
        fronts = self.progress.fronts(last) if feasible else ()
        picked = self.job.choice.name if self.job.choice else None
        stepped = None if self.algorithm.start_time is None else self.algorithm
        return Run(X, F, feasible, self.n_eval, self.seconds, history, picked, fronts, stepped)

    def _steps(self, after_step: Callable[[], object]) -> Population | None:
        """Step to the end, and give the scored part of a batch that was cut short."""
        if self.is_finished:
            return None
        idle = 0
        try:
            if self.n_eval == 0:
                self._score_start()
            while self.algorithm.has_next() and self._has_budget() and idle < MAX_IDLE_STEPS:
                before = self.n_eval
                self.algorithm.next()
                idle = idle + 1 if self.n_eval == before else 0
                self.progress.update(self.algorithm)
                after_step()
        except BudgetSpent as spent:
            return spent.scored
        if idle == MAX_IDLE_STEPS:
            warn(
                f"{self.job.name} proposed nothing new in {idle} generations, so the run ends "
                f"after {self.n_eval} evaluations."
            )
        return None

    def _has_budget(self) -> bool:
        return self.n_eval == 0 or self.job.budget.share(self.n_eval, self.seconds) < 1

    def _score_start(self) -> None:
        parts = parts_of(self.job.problem)
        if parts is not None and parts.start is not None:
            start = Population.new(X=parts.start[None].copy())
            self.progress.known = list(self.evaluator.eval(self.job.problem, start))
            self.progress.update(self.algorithm)


@contextmanager
def started(job: Job) -> Iterator[Loop]:
    """The job's loop. Once the block is left, its algorithm is free of the budget."""
    with isolated(job.seed):
        loop = Loop(job)
        try:
            yield loop
        finally:
            loop.algorithm.evaluator = loop.evaluator.evaluator


def run_job(job: Job, on_progress: Callable[[float], None] | None = None) -> Run:
    """Do a job from start to end; ``on_progress`` gets the share done after each step."""
    with started(job) as loop:
        loop.finish(lambda: on_progress and on_progress(loop.share))
        return loop.result()


def run_with_archive(job: Job) -> tuple[Run, ScoredFront]:
    """Do a job that finds a front, and keep the front of all that it scores."""
    archive = ScoredFront(job.problem.n_obj)
    with started(job) as loop, archive.following(job.problem):
        loop.finish(lambda: archive.note(loop.n_eval, loop.share))
        run = loop.result()
    if run.feasible:
        archive.add_rows(run.F)
    archive.note(run.n_eval, 1.0)
    return run, archive


@contextmanager
def isolated(seed: object) -> Iterator[None]:
    """Seed the global generators for plug-ins that draw from them, and restore them after."""
    if not isinstance(seed, Integral):
        yield
        return
    python_state = random.getstate()
    numpy_state = np.random.get_state()
    random.seed(int(seed))
    np.random.seed(int(seed) % 2**32)
    try:
        yield
    finally:
        random.setstate(python_state)
        np.random.set_state(numpy_state)
