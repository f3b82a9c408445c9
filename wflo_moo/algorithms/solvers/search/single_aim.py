"""Searches for single objectives beside a front, so that it holds what such runs would find."""

from dataclasses import replace

import numpy as np

from wflo_moo.algorithms.solvers.search import tuning
from wflo_moo.algorithms.solvers.search.archive import Archive
from wflo_moo.algorithms.solvers.search.cooling import Cooling, Schedule
from wflo_moo.algorithms.solvers.search.large_farms import GridsThenMoves
from wflo_moo.algorithms.solvers.search.multi_start import MultiStart
from wflo_moo.algorithms.solvers.search.search import Search
from wflo_moo.algorithms.solvers.search.strategy import Strategy
from wflo_moo.farm.arrays import Floats
from wflo_moo.problems.farm_problem import FarmProblem

_MOST_STEPS = 50  # in one generation


class SingleAim:
    """Follows the strategy of `Lattice` or `Anneal` on a ``share`` of a front's effort.

    ``column`` is the place of its objective in the front's ``F``, if it is there.
    """

    def __init__(self, search: Search, share: float, column: int | None) -> None:
        self.search = search
        self.share = share
        self.column = column
        self.strategy: Strategy | None = None
        self.effort = 0.0
        self.score = (np.inf, np.inf)  # the violation and the objective

    @classmethod
    def all_beside(cls, front_search: Search) -> list["SingleAim"]:
        """One for the problem's single objective, and on free positions one for each gain's end."""
        problem = front_search.problem
        if not isinstance(problem, FarmProblem):
            return []
        names = [objective.name for objective in problem.objectives]
        aims = {(single := problem.single_objective()).objectives[0].name: single}
        for objective in problem.objectives if front_search.is_free else ():
            if objective.maximise:
                aims[objective.name] = problem.with_objectives(objective.name)
        is_crowded = front_search.shortcuts.has_crowded_end
        return [
            cls(
                front_search.beside(each),
                tuning.CROWDED_SHARE if name in names and is_crowded else tuning.SINGLE_SHARE,
                names.index(name) if name in names else None,
            )
            for name, each in aims.items()
        ]

    def advance(self, spent: float, front: Archive) -> Floats:
        """Catch up with the share of the effort; return the best vector of each step."""
        search = self.search
        budget = self.search.budget
        reserved = budget.reserved
        found = np.empty((0, search.problem.n_var))
        for _ in range(_MOST_STEPS):
            before = budget.effort
            budget.reserved = reserved + len(found) + 1
            if self.effort > self.share * before or budget.left < 2 * tuning.LEAST_FOR_A_STEP:
                break
            X = self._proposals(spent, front, found[:0])
            budget.reserved = reserved + len(found) + 1
            if len(X := X[: budget.left]):
                found = self._with_best_of(X, found)
            self.effort += budget.effort - before
        budget.reserved = reserved + len(found)
        return found

    def _proposals(self, spent: float, front: Archive, nothing: Floats) -> Floats:
        search = self.search
        if self.strategy is None:
            schedule = Schedule.of(search.encoding)
            schedule = replace(schedule, cycle=schedule.cycle // tuning.SINGLE_CYCLES)
            if search.is_free:
                self.strategy = GridsThenMoves.of(search) or MultiStart(search, share=self.share)
            else:
                self.strategy = Cooling(search, schedule, tuning.SINGLE_RUN)
            return self.strategy.first(nothing)
        if isinstance(self.strategy, MultiStart) and self.column is not None and len(front):
            end = front.F[:, self.column].argmin()
            if (score := (0.0, front.F[end, self.column])) < self.score:
                self.score = score
                self.strategy.adopt(front.X[end], score[1])
        return self.strategy.propose(spent)

    def _with_best_of(self, X: Floats, found: Floats) -> Floats:
        """Evaluate proposals, and add their best to ``found``, in front if it leads."""
        assert self.strategy is not None
        F, violation = self.search.evaluate(X)
        self.strategy.accept(X, F[:, 0], violation)
        self.search.prepare(X, F)
        best = np.lexsort((F[:, 0], violation))[:1]
        score = violation[best[0]], F[best[0], 0]
        if score >= self.score:
            return np.vstack([found, X[best]])
        self.score = score
        return np.vstack([X[best], found])
