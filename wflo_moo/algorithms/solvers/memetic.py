"""NSGA-II with local search, and an archive of all that it finds."""

from typing import Any

import numpy as np
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from wflo_moo.algorithms.core.budget import DEFAULT_HORIZON, share_spent
from wflo_moo.algorithms.core.parameters import Count
from wflo_moo.algorithms.genetic.nsga2 import NSGA2
from wflo_moo.algorithms.solvers.search import front_steps
from wflo_moo.algorithms.solvers.search.archive import Archive
from wflo_moo.algorithms.solvers.search.budget import SearchBudget
from wflo_moo.algorithms.solvers.search.front_aims import draw_aims
from wflo_moo.algorithms.solvers.search.merit import Aim
from wflo_moo.algorithms.solvers.search.search import Search
from wflo_moo.algorithms.solvers.search.single_aim import SingleAim
from wflo_moo.farm.arrays import Floats

_SECONDS_PER_GENERATION = 1.0  # at most, by the parts' own estimates
_SECONDS_ON_A_STAND_IN = 0.008
_EVALUATIONS_PER_POLISH = 230
_LEAST_MOVES_PER_SLOT = 6


class Memetic(NSGA2):
    """NSGA-II in which local search adds improved layouts to each generation's offspring.

    Each local step takes a layout of the front, or an offspring, and weighs the objectives as the
    front does there. It then polishes free positions by gradients, or anneals single turbines.
    An objective that offers neither acts through selection alone. A part of the budget goes to the
    problem's single objective, as in `Lattice` or `Anneal`. Every candidate counts as an
    evaluation. The result is the archive of all that nothing dominates, not the last population.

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
        self.single = SingleAim.of(self.search) if self.n_local else None
        self.front = Archive(self.front_size)
        self.focus: Floats | None = None  # the F of the best layout by the single objective
        self.leads = False  # whether that layout is the first of the last batch
        self.whole_budget = self.search.budget.left

    def _initialize_infill(self) -> Population:
        first = super()._initialize_infill()
        if self.sampling is not None:
            return first
        return first[:: int(np.clip(len(first) * self.search.shortcuts.true.seconds / 2, 1, 10))]

    def _initialize_advance(self, infills: Population = None, **kwargs: Any) -> None:
        super()._initialize_advance(infills, **kwargs)
        self.front.add(infills)

    def _infill(self) -> Population:
        search = self.search
        budget = self.search.budget
        budget.reserved = 1
        search.check(*self.pop.get("X", "F"))
        offspring = super()._infill()
        shortcuts = search.shortcuts
        if self.n_local == 0:
            return offspring
        X = offspring.get("X")
        X = X[: max(int(0.2 * _SECONDS_PER_GENERATION / shortcuts.true.seconds), 2)]
        budget.reserved = len(X)
        spent = share_spent(self)
        if spent is None:
            spent = self.evaluator.n_eval % (40 * DEFAULT_HORIZON) / (40 * DEFAULT_HORIZON)
        found = [self.single.advance(spent)] if self.single else []
        self.leads = bool(self.single and self.single.has_improved)
        found += self._local_steps(X, spent)
        # In this order, since a run that is out of time scores only the first.
        return self._within_budget(Population.new(X=np.vstack([*found, X])))

    def _advance(self, infills: Population = None, **kwargs: Any) -> Any:
        if infills is not None:
            self.front.add(infills)
            self.focus = infills[0].F if self.leads else self.focus
        return super()._advance(infills, **kwargs)

    def _set_optimum(self) -> None:
        if len(self.front):
            self.opt = self.front.members
        else:
            super()._set_optimum()

    def _local_steps(self, offspring: Floats, spent: float) -> list[Floats]:
        """Improved layouts, by polishing, by annealing or by both."""
        search = self.search
        shortcuts = self.search.shortcuts
        left = search.budget.left
        found = []
        if shortcuts.rough:
            seconds = 3 * shortcuts.rough.seconds
            evaluations = min(self.whole_budget / 20, left, _SECONDS_PER_GENERATION / seconds)
            n = int(np.clip(evaluations // _EVALUATIONS_PER_POLISH, 1, self.n_local))
            X, aim = self._starts(n, offspring, spent, offspring_share=0.15)
            found.append(front_steps.polished(search, X, aim, _EVALUATIONS_PER_POLISH))
        if shortcuts.chains and (not shortcuts.favour_gradients or search.encoding.varying):
            # Short anneals gain less than variation does, so a small budget goes mostly to that.
            allowance = self.whole_budget / np.clip(2e7 / self.whole_budget, 120, 400)
            if not shortcuts.chains.model.is_true and not search.is_free:
                # The last differences between cells are finer than a stand-in can tell.
                allowance = min(allowance, _SECONDS_ON_A_STAND_IN / shortcuts.chains.seconds)
            evaluations = min(allowance, left, _SECONDS_PER_GENERATION / shortcuts.chains.seconds)
            n = int(
                np.clip(
                    evaluations // (_LEAST_MOVES_PER_SLOT * search.encoding.n_slots),
                    1,
                    self.n_local,
                )
            )
            X, aim = self._starts(n, offspring, spent, offspring_share=0.5)
            found.append(front_steps.annealed(search, X, aim, int(evaluations // n)))
        return found

    def _starts(
        self, n: int, offspring: Floats, spent: float, offspring_share: float
    ) -> tuple[Floats, Aim]:
        """``n`` layouts to improve, and the aim of each."""
        search = self.search
        rng = self.random_state
        search.budget.reserve(n)
        if len(self.front) == 0:
            members = self.pop[np.arange(n) % len(self.pop)]
            span = np.ptp(self.pop.get("F"), axis=0) + 1e-30
            return members.get("X"), search.columns.aim(rng.random((n, len(span))) / span)
        # Cells make fronts full of dents. On others, gaps are worth filling once the front is good.
        held_share = 0.1 if search.is_free and spent < 0.8 else 0.6
        rows, weights, ceilings = draw_aims(
            self.front, n, held_share, search.movable, self.focus, rng
        )
        aim = search.columns.aim(weights, ceilings)
        X = self.front.members[rows].get("X")
        if search.is_free:
            X = front_steps.varied(search, X, aim, new_share=max(0.9 - 6 * spent, 0.07))
        # Offspring bring other counts, and parts of two layouts.
        is_child = rng.random(n) < offspring_share
        X[is_child] = front_steps.most_alike(search, offspring, X[is_child])
        return X, aim
