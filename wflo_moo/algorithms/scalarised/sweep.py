"""A front from a series of single-objective runs."""

import copy
import math
import time
from typing import Any

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.termination import TerminateIfAny
from pymoo.termination.max_eval import MaximumFunctionCallTermination
from pymoo.termination.max_time import TimeBasedTermination
from pymoo.util.display.multi import MultiObjectiveOutput

from wflo_moo.algorithms.core.batches import BatchEvaluator, new_population
from wflo_moo.algorithms.core.budget import DEFAULT_HORIZON, evaluations_left, seconds_left
from wflo_moo.algorithms.core.checked import CheckedSetup
from wflo_moo.algorithms.core.checks import PYMOO_OPTIONS, check_run_options
from wflo_moo.algorithms.core.front_metaheuristic import FrontMembers
from wflo_moo.algorithms.core.members import violation
from wflo_moo.algorithms.core.parameters import Count, Option
from wflo_moo.algorithms.hooks import is_named
from wflo_moo.algorithms.registry import ALGORITHMS, from_factory, get_algorithm
from wflo_moo.algorithms.scalarised.known import KnownScores
from wflo_moo.algorithms.scalarised.steps import step_problem
from wflo_moo.errors import InputError, check_choice
from wflo_moo.farm.arrays import Floats

MOST_KNOWN = 500_000  # points, about 100 MB; then all are forgotten
MOST_IDLE_BATCHES = 50  # of known points only, after which a step has converged
_NOTHING = (math.inf, math.inf), None


class Sweep(CheckedSetup):
    """Runs a single-objective method several times on one budget, each time toward another point.

    The first steps optimise each objective alone, which gives the ends and the scale for the rest.
    Each step gets an equal share of what is left, and starts afresh. A point that was scored before
    costs nothing. The result is the front of all that was scored; ``optima`` has each step's best.

    Parameters
    ----------
    method
        A name, a plug-in as ``file.py:Name``, or a single-objective pymoo algorithm or its class.
    by
        "limits" optimises one objective, the first that is maximised or else the last, under even
        limits on the others. "weights" minimises weighted sums, and "tchebycheff" the largest
        weighted distance from the ends' best values.
    steps
        The number of runs, the ends included.
    front_size
        The most points in the result. Beyond, those that add least are dropped.
    **options
        The method's own parameters, and pymoo's options, such as ``seed`` and ``callback``.

    Examples
    --------
    >>> from wflo_moo import find_front
    >>> front = find_front("kunakote-2", Sweep("mfo", steps=5, pop_size=20), evals=500)
    >>> len(front.algorithm.optima)
    5
    """

    finds_front = True
    passes_parameters_on = True
    by = Option("limits", "weights", "tchebycheff")
    steps = Count(2, 10_000, tune=(3, 30))
    front_size = Count(5, 100_000)

    def __init__(
        self,
        method: str | Algorithm | type = "de",
        by: str = "limits",
        steps: int = 10,
        front_size: int = 100,
        **options: Any,
    ) -> None:
        own = {name: options.pop(name) for name in PYMOO_OPTIONS if name in options}
        check_run_options(own)
        super().__init__(**{"output": MultiObjectiveOutput(), "evaluator": BatchEvaluator()} | own)
        if isinstance(method, Algorithm) and options:
            raise InputError(f"An object takes no options; give {min(options)!r} to its class.")
        if isinstance(method, str):
            name = (
                method if is_named(method) else check_choice("method", method.lower(), ALGORITHMS)
            )
            self.method = get_algorithm(name, **options)
        elif isinstance(method, Algorithm):
            self.method = method
        else:
            self.method = from_factory(method, "A sweep's method", options)
        if getattr(self.method, "finds_front", False):
            name = type(self.method).__name__
            raise InputError(f"A sweep needs a method for one objective, such as de, not {name}.")
        self.by = by
        self.steps = steps
        self.front_size = front_size

    @property
    def optima(self) -> Population:
        """The best point of each step so far, with the problem's own objectives."""
        return Population([each for _, each in self._optima.values()])

    def _setup(self, problem: Problem, **options: Any) -> None:
        self.steps = max(self.steps, problem.n_obj)
        self.known = KnownScores()
        self.front: FrontMembers | None = None
        self._optima: dict[int, tuple[tuple[float, float], Individual]] = {}
        self.step = -1
        self._began = -1  # the evaluations before the present step
        self._begin_step()

    def _begin_step(self) -> None:
        self._is_exhausted = self._began == self.evaluator.n_eval and self.step >= self.steps
        self._began = self.evaluator.n_eval
        self.step += 1
        # What the steps leave goes to further ones, from the first again.
        to_go = self.steps - self.step % self.steps
        evals, seconds = evaluations_left(self) / to_go, seconds_left(self) / to_go
        if math.isinf(evals) and math.isinf(seconds):
            evals = DEFAULT_HORIZON / self.steps
        limits = [
            MaximumFunctionCallTermination(max(evals, 1)),
            TimeBasedTermination(1e-3 + seconds),
        ]
        found = np.empty(0) if self.front is None else self.front.f[self.front.cv == 0]
        problem = step_problem(self.problem, self.by, self.step % self.steps, self.steps, found)
        self.run_of_step = copy.deepcopy(self.method).setup(
            problem,
            termination=TerminateIfAny(*limits) if math.isfinite(seconds) else limits[0],
            seed=int(self.random_state.integers(1, 2**31)),
        )
        self._late_by = 0.0 if self.start_time is None else time.time() - self.start_time

    def infill(self) -> Population:
        """The points that the present step wants, as far as they are new and fit the budget."""
        if self.start_time is None:
            self._initialize()
        if len(self.known) > MOST_KNOWN:
            self.known = KnownScores()
        idle = 0
        while True:
            if not self.run_of_step.has_next() or idle == MOST_IDLE_BATCHES:
                self._begin_step()
                idle = 0
            X = self._ask()
            # Where all is known, scoring a point again is the only way to end the budget.
            rows = self.known.new_rows(X) or list(range(len(X))) * self._is_exhausted
            if rows:
                self._fits = len(rows) <= evaluations_left(self)
                self._new = X[rows[: int(np.clip(evaluations_left(self), 1, len(rows)))]]
                return new_population(self._new, self.n_gen)
            self._tell(0)
            idle += 1

    def _ask(self) -> Floats:
        run = self.run_of_step
        before = run.evaluator.n_eval
        if run.start_time is not None:  # ours stops while code compiles, and over a resume
            run.start_time = self.start_time + self._late_by
        self._asked = run.ask()
        self.evaluator.n_eval += run.evaluator.n_eval - before  # what it scored by itself
        return self._asked_batch.get("X").reshape(-1, self.problem.n_var)

    @property
    def _asked_batch(self) -> Population:
        """pymoo's algorithms may ask for one individual, or for none."""
        if self._asked is None:
            return Population.empty()
        return Population([self._asked]) if isinstance(self._asked, Individual) else self._asked

    def _tell(self, n_new: int) -> None:
        run = self.run_of_step
        if len(batch := self._asked_batch):
            self._score(batch)
        run.evaluator.n_eval += n_new
        before = run.evaluator.n_eval
        run.tell(infills=self._asked)
        self.evaluator.n_eval += run.evaluator.n_eval - before

    def _score(self, batch: Population) -> None:
        """Give the step's individuals their scalarised scores, and note the best of them."""
        problem = self.problem
        columns = np.cumsum([problem.n_obj, problem.n_ieq_constr])
        F, G, H = np.split(self.known.scores(batch.get("X")), columns, axis=1)
        f, limited = self.run_of_step.problem.scalarise(F, G)
        for one, *scores in zip(batch, f[:, None], limited, H, strict=True):
            one.F, one.G, one.H = scores
            one.evaluated.update("FGH")
        cv = np.where(np.isfinite(f), violation(limited, H), np.nan)
        k = np.lexsort((f, cv))[0]
        if self.step < self.steps and (cv[k], f[k]) < self._optima.get(self.step, _NOTHING)[0]:
            best = Individual(X=batch[k].X.copy(), F=F[k], G=G[k], H=H[k])
            self._optima[self.step] = (float(cv[k]), float(f[k])), best

    def _initialize_advance(self, infills: Population = None, **kwargs: Any) -> None:
        self._advance(infills)

    def _advance(self, infills: Population = None, **kwargs: Any) -> None:
        if infills is None or len(infills) != len(self._new):
            raise InputError("tell() needs the points of the last ask(), in the same order.")
        scored = FrontMembers.read(infills, self._new)
        self.front = (scored if self.front is None else self.front + scored).front(self.front_size)
        self.pop = infills
        self.known.add(self._new, infills)
        if self._fits:
            self._tell(len(infills))

    def _set_optimum(self) -> None:
        assert self.front is not None
        self.opt = self.front.population
