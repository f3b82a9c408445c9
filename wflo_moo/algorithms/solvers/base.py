"""What `Anneal` and `Lattice` share: a strategy that proposes, and pymoo that confirms."""

from typing import Any

import numpy as np
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from wflo_moo.algorithms.core.base import Optimiser
from wflo_moo.algorithms.core.start import Start, check_sampling, start_points
from wflo_moo.algorithms.solvers.search.budget import SearchBudget
from wflo_moo.algorithms.solvers.search.search import Search
from wflo_moo.algorithms.solvers.search.strategy import Strategy
from wflo_moo.farm.arrays import Floats

_DRAWN_STARTS = 10


class Solver(Optimiser):
    """A single-objective algorithm that follows a `Strategy`."""

    def __init__(self, *, sampling: Start = None, **options: Any) -> None:
        super().__init__(**options)
        self.sampling = check_sampling(sampling)

    def _strategy(self, search: Search) -> Strategy:
        raise NotImplementedError

    def _setup(self, problem: Problem, **options: Any) -> None:
        self.search = Search(problem, SearchBudget(self))
        self.strategy = self._strategy(self.search)

    def _initialize_infill(self) -> Population:
        given = start_points(self.problem, self.sampling, _DRAWN_STARTS, self.random_state, self)
        given = self.search.encoding.repair(given.astype(float)) if len(given) else given
        return self._within_budget(self.strategy.first(given))

    def _initialize_advance(self, infills: Population = None, **kwargs: Any) -> None:
        self._advance(infills)

    def _infill(self) -> Population:
        self.search.budget.reserved = 1
        self.search.prepare(*self.pop.get("X", "F"))
        self.search.budget.reserved = 0
        return self._within_budget(self.strategy.propose(self.spent))

    def _advance(self, infills: Population = None, **kwargs: Any) -> None:
        scored = self._record(infills)
        self.pop = infills
        self.strategy.accept(scored.X, scored.f, scored.cv)

    def _within_budget(self, X: Floats) -> Population:
        return Population.new(X=X[: int(np.clip(self.evaluations_left, 1, len(X)))])
