"""NSGA-II with local search, and an archive of all that it finds."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from wflo_moo.algorithms.core.budget import share_spent
from wflo_moo.algorithms.core.parameters import Count
from wflo_moo.algorithms.genetic.nsga2 import NSGA2
from wflo_moo.algorithms.solvers.search import tuning
from wflo_moo.algorithms.solvers.search.archive import Archive
from wflo_moo.algorithms.solvers.search.budget import SearchBudget
from wflo_moo.algorithms.solvers.search.front_steps import FrontSteps
from wflo_moo.algorithms.solvers.search.search import Search
from wflo_moo.algorithms.solvers.search.single_aim import SingleAim


class Memetic(NSGA2):
    """NSGA-II in which local search adds improved layouts to each generation's offspring.

    Each local step takes a layout of the front and weighs the objectives as the
    front does there. It then polishes free positions by gradients, or anneals single turbines,
    exactly or on tables of one and two. A part of the budget goes to the problem's single
    objective, as in `Lattice` or `Anneal`. Every candidate counts as an evaluation.
    The result is the archive of all that nothing dominates, not the last population.

    Parameters
    ----------
    pop_size
        The size of NSGA-II's population.
    n_local
        Local steps in each generation, at most; large farms and small budgets get fewer.
    front_size
        The most points that the archive holds. Beyond, those that add least are dropped.
    """

    _needs = "farm"
    n_local = Count(0, 10_000, tune=(5, 150))
    front_size = Count(10, 100_000)

    def __init__(
        self, pop_size: int = 100, n_local: int = 80, front_size: int = 1000, **options: Any
    ) -> None:
        super().__init__(pop_size=pop_size, **options)
        self.n_local = n_local
        self.front_size = front_size

    def _setup(self, problem: Problem, **options: Any) -> None:
        super()._setup(problem, **options)
        self.search = Search(problem, SearchBudget(self))
        self.front = Archive(self.front_size)
        is_short = (
            not self.search.is_free and self.search.budget.evaluations < tuning.LEAST_ON_CELLS
        )
        self.is_plain = self.n_local == 0 or is_short
        self.steps = FrontSteps(self.search, self.front, self.n_local)
        self.skipped = 0  # the first of the last batch, which the single searches found
        self.singles = [] if self.is_plain else SingleAim.all_beside(self.search)

    def _initialize_infill(self) -> Population:
        if self.sampling is not None or self.is_plain:
            return super()._initialize_infill()
        search = self.search
        affordable = tuning.START_SHARE * search.budget.total / search.shortcuts.true.seconds
        size = min(int(max(affordable, tuning.LEAST_POPULATION)), self.pop_size)
        with _temporarily(self, "pop_size", size):
            return super()._initialize_infill()

    def _initialize_advance(self, infills: Population = None, **kwargs: Any) -> None:
        super()._initialize_advance(infills, **kwargs)
        self.front.add(infills)

    def _infill(self) -> Population:
        if self.is_plain:
            return super()._infill()
        search = self.search
        budget = search.budget
        budget.reserved = 1
        search.prepare(*self.pop.get("X", "F"))
        budget.reserved = 0
        with _temporarily(self, "n_offsprings", self.steps.begin_generation(self.n_offsprings)):
            offspring = super()._infill().get("X")
        spent = share_spent(self)
        if spent is None:
            spent = budget.effort / budget.total % 1
        found = [single.advance(spent, self.front) for single in self.singles]
        self.skipped = sum(map(len, found))
        found += self.steps.improved(self.pop, spent)
        # In this order, since a run that is out of time scores only the first.
        return self._within_budget(Population.new(X=np.vstack([*found, offspring])))

    def _advance(self, infills: Population = None, **kwargs: Any) -> Any:
        if infills is not None:
            if not self.is_plain:
                self.steps.learn(infills[self.skipped :])
            self.front.add(infills)
        return super()._advance(infills, **kwargs)

    def _set_optimum(self) -> None:
        if len(self.front):
            self.opt = self.front.members
        else:
            super()._set_optimum()


@contextmanager
def _temporarily(algorithm: NSGA2, name: str, value: int) -> Iterator[None]:
    """Change a size that pymoo reads from an attribute."""
    usual = getattr(algorithm, name)
    setattr(algorithm, name, value)
    try:
        yield
    finally:
        setattr(algorithm, name, usual)
