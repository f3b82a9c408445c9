"""The search for a front's single objective, so that the front holds what such a run would find."""

from dataclasses import replace

import numpy as np

from wflo_moo.algorithms.solvers.search.cooling import Cooling, Schedule
from wflo_moo.algorithms.solvers.search.large_farms import GridsThenMoves
from wflo_moo.algorithms.solvers.search.lines import MultiStart
from wflo_moo.algorithms.solvers.search.search import Search
from wflo_moo.algorithms.solvers.search.strategy import Strategy
from wflo_moo.farm.arrays import Floats
from wflo_moo.problems.farm_problem import FarmProblem

_SHARE_OF_LINES = 0.15  # of the evaluations
_SHARE_OF_MOVES = 0.3
_RUN = 600  # moves; the best of each run is offered to the front
_MOST_STEPS = 50  # in one generation


class SingleAim:
    """Follows the strategy of `Lattice` or `Anneal` on a share of a front's budget."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.strategy: Strategy | None = None
        self.evaluations = 0
        # An anneal needs tens of thousands of moves to beat what variation finds meanwhile.
        of_moves = _SHARE_OF_MOVES * min(search.budget.left / 200_000, 1)
        self.share = _SHARE_OF_LINES if search.shortcuts.favour_gradients else of_moves
        self.has_improved = False  # in the last advance
        self.score = (np.inf, np.inf)  # the violation and the objective

    @classmethod
    def of(cls, front_search: Search) -> "SingleAim | None":
        """The search beside that of a front, if its problem has a single-objective form."""
        problem = front_search.problem
        if not isinstance(problem, FarmProblem):
            return None
        return cls(Search(problem.single_objective(), front_search.budget))

    def advance(self, spent: float) -> Floats:
        """Catch up with the budget's share; return the best vector of each step, the best first."""
        search = self.search
        budget = self.search.budget
        evaluator = budget.algorithm.evaluator
        reserved = budget.reserved
        found = np.empty((0, search.problem.n_var))
        self.has_improved = False
        for _ in range(_MOST_STEPS):
            before = evaluator.n_eval
            budget.reserved = reserved + len(found) + 1
            if self.evaluations > self.share * before or budget.left < 100:
                break
            X = self._proposals(spent, found[:0])
            budget.reserved = reserved + len(found) + 1
            if len(X := X[: budget.left]):
                found = self._with_best_of(X, found)
            self.evaluations += evaluator.n_eval - before
        budget.reserved = reserved + len(found)
        return found

    def _proposals(self, spent: float, nothing: Floats) -> Floats:
        search = self.search
        if self.strategy is None:
            schedule = Schedule.of(search.encoding)
            # Several short cycles pass more good layouts of nearby counts than one long one.
            schedule = replace(schedule, cycle=schedule.cycle // 8)
            if search.is_free:
                self.strategy = GridsThenMoves.of(search) or MultiStart(search)
            else:
                self.strategy = Cooling(search, schedule, _RUN)
            return self.strategy.first(nothing)
        return self.strategy.propose(spent)

    def _with_best_of(self, X: Floats, found: Floats) -> Floats:
        """Evaluate proposals, and add their best to ``found``, in front if it leads."""
        assert self.strategy is not None
        F, violation = self.search.evaluate(X)
        self.strategy.accept(X, F[:, 0], violation)
        self.search.check(X, F)
        best = np.lexsort((F[:, 0], violation))[:1]
        score = violation[best[0]], F[best[0], 0]
        if score >= self.score:
            return np.vstack([found, X[best]])
        self.score = score
        self.has_improved = True
        return np.vstack([X[best], found])
