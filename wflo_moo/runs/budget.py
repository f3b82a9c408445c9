"""Holding any pymoo algorithm to a budget of evaluations and of time."""

import math
from time import perf_counter
from typing import Any, NamedTuple, Self

from numba.core import event
from pymoo.core.algorithm import Algorithm
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.termination import TerminateIfAny, Termination
from pymoo.termination.max_eval import MaximumFunctionCallTermination
from pymoo.termination.max_time import TimeBasedTermination

from wflo_moo.errors import check_integer, check_number

DEFAULT_EVALS = 25_000
GRACE = 0.03  # of a time limit, in which a solver can still score what it has found
CHUNK = 0.02  # of a time limit: about the longest that is spent between looks at the clock


class Budget(NamedTuple):
    """Evaluations and seconds; a run ends at whichever it reaches first."""

    evals: int | None
    time: float | None

    @classmethod
    def given(cls, evals: object, time: object) -> Self | None:
        """The checked budget, or None if neither limit is given."""
        if evals is None and time is None:
            return None
        return cls(
            None if evals is None else check_integer("evals", evals, 1, 1e15),
            None if time is None else check_number("time", time, 0, above=True),
        )

    def termination(self, own: Termination | None = None) -> Termination:
        """The budget as pymoo takes it, joined with the user's ``own`` termination."""
        limits: list[Termination] = []
        if self.evals is not None:
            limits.append(MaximumFunctionCallTermination(self.evals))
        if self.time is not None:
            limits.append(TimeBasedTermination(self.time))
        if own is not None:
            limits.append(own)
        return limits[0] if len(limits) == 1 else TerminateIfAny(*limits)

    def share(self, n_eval: int, seconds: float) -> float:
        """How much of the budget these make up."""
        return max(n_eval / (self.evals or math.inf), seconds / (self.time or math.inf))


class Clock(event.Listener):
    """A run's wall time, stopped for the algorithm too while numba compiles."""

    def __init__(self, algorithm: Algorithm) -> None:
        self.algorithm = algorithm
        self.started = perf_counter()
        self.compiling_since: list[float] = []  # compilations nest

    def on_start(self, _: event.Event) -> None:
        self.compiling_since.append(perf_counter())

    def on_end(self, _: event.Event) -> None:
        pause = perf_counter() - self.compiling_since.pop()
        if not self.compiling_since:
            self.started += pause
            if self.algorithm.start_time is not None:
                self.algorithm.start_time += pause

    def seconds(self) -> float:
        return perf_counter() - self.started


class BudgetSpent(Exception):
    """Ends a run in the middle of a batch, of which only ``scored`` fitted in the budget."""

    def __init__(self, scored: Population) -> None:
        self.scored = scored


class LimitedEvaluator:
    """Stands in for an algorithm's evaluator, and cuts short the batch that passes ``budget``."""

    def __init__(self, evaluator: Any, budget: Budget, clock: Clock) -> None:
        self.evaluator = evaluator
        self.budget = budget
        self.clock = clock
        self._chunk_size = 1

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):  # `copy` asks for these before there is an evaluator
            raise AttributeError(name)
        return getattr(self.evaluator, name)

    @property
    def n_eval(self) -> int:
        return self.evaluator.n_eval

    @n_eval.setter
    def n_eval(self, count: int) -> None:
        self.evaluator.n_eval = count

    def is_overdue(self) -> bool:
        return self.clock.seconds() > (1 + GRACE) * (self.budget.time or math.inf)

    def eval(self, problem: Problem, pop: Any, **options: Any) -> Any:
        batch = Population(pop) if isinstance(pop, Individual) else pop
        left = math.inf if self.budget.evals is None else max(self.budget.evals - self.n_eval, 0)
        if len(batch) > left and options.get("count_evals", True):
            fresh = batch[["F" not in one.evaluated for one in batch]]
            if len(fresh) > left:
                self._in_chunks(problem, fresh[:left], options)
                raise BudgetSpent(fresh[:left])
        if self.budget.time is None:
            return self.evaluator.eval(problem, pop, **options)
        self._in_chunks(problem, batch, options)
        return pop

    def _in_chunks(self, problem: Problem, batch: Population, options: dict[str, Any]) -> None:
        """Evaluate a batch; against the clock, in parts that are sized by their speed."""
        done = 0
        while done < len(batch):
            if done and self.is_overdue():
                raise BudgetSpent(batch[:done])
            size = 1 if self.is_overdue() else self._chunk_size if self.budget.time else len(batch)
            chunk = batch[done : done + size]
            began = self.clock.seconds()
            self.evaluator.eval(problem, chunk, **options)
            done += len(chunk)
            each = max(self.clock.seconds() - began, 1e-9) / len(chunk)
            self._chunk_size = max(1, int(CHUNK * (self.budget.time or 0) / each))
