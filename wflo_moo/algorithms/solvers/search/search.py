"""What every strategy works with: the problem, its checked shortcuts and the budget."""

from functools import cached_property

import numpy as np
from pymoo.core.problem import Problem

from wflo_moo.algorithms.core import members
from wflo_moo.algorithms.solvers.search import safety
from wflo_moo.algorithms.solvers.search.budget import SearchBudget
from wflo_moo.algorithms.solvers.search.merit import Aim
from wflo_moo.algorithms.solvers.search.shortcuts import Shortcuts
from wflo_moo.errors import InputError, warn
from wflo_moo.farm.arrays import Bools, Floats, Ints
from wflo_moo.objectives.base import offer_of
from wflo_moo.objectives.offers import HasMoveForm, Measure
from wflo_moo.problems.encodings.base import HasFreePositions
from wflo_moo.problems.parts import parts_of


class Search:
    """The search of ``problem`` on an algorithm's ``budget``, and with its random numbers."""

    def __init__(self, problem: Problem, budget: SearchBudget) -> None:
        parts = parts_of(problem)
        if parts is None:
            raise InputError(f"{type(budget.algorithm).__name__} needs a wind farm problem.")
        self.problem = problem
        self.encoding = parts.encoding
        self.budget = budget
        self.shortcuts = Shortcuts.of(parts)
        self.columns = self.shortcuts.true.columns
        self.is_checked = False

    @property
    def rng(self) -> np.random.Generator:
        """The algorithm's random numbers."""
        return self.budget.algorithm.random_state

    @property
    def is_free(self) -> bool:
        """Whether turbines can stand anywhere in the site."""
        return isinstance(self.encoding, HasFreePositions)

    @property
    def screen_seconds(self) -> float:
        """About how long `score` takes for one layout."""
        return (self.shortcuts.screen or self.shortcuts.true).seconds

    @cached_property
    def movable(self) -> Bools:
        """The columns of ``F`` that can change while the count of turbines stays."""
        most = self.encoding.count[1]
        offers = [offer_of(objective, HasMoveForm) for objective in self.columns.objectives]
        forms = [offer and offer.move_form(most) for offer in offers]
        is_cost = [bool(f and f.measure == Measure.COST and not f.per_kw) for f in forms]
        by_count = self.columns.made_of(is_cost) & (not self.encoding.varying)
        return ~by_count[: self.columns.n_obj]

    def single_aim(self, n: int) -> Aim:
        """The aim of a problem with one objective, for ``n`` layouts."""
        return self.columns.aim(np.ones((n, 1)))

    def check(self, X: Floats, F: Floats) -> None:
        """Drop each shortcut that disagrees with the problem on these few evaluated layouts."""
        if self.is_checked:
            return
        self.is_checked = True
        found = self.shortcuts
        batch = self.encoding.unpack(X[:3])
        if not (found.screen or found.rough or found.chains):
            return
        affordable = self.budget.affordable(found.true.seconds)
        if self.budget.left < safety.EVALUATIONS or affordable < 4:
            self.shortcuts = Shortcuts(found.true)
            return
        few = slice(3 if affordable >= safety.EVALUATIONS else 1)
        if not safety.parts_agree(found.true, batch.take(few), F[few], self.budget):
            self._say("flow and objectives")
            self.shortcuts = Shortcuts(found.true)
            return
        if affordable < 2 * safety.EVALUATIONS:  # too little to polish on the true flow
            found.fine = found.rough
        self.calibrate(X[0])
        smooth = [model for model in dict.fromkeys([found.rough, found.fine]) if model]
        if not all(safety.gradients_agree(model, batch, self.rng, self.budget) for model in smooth):
            self._say("gradients")
            found.rough = found.fine = None
        first = batch.take([0])
        if found.chains and not safety.moves_agree(found.chains, first, self.rng, self.budget):
            self._say("updates for single moves")
            found.chains = None

    def calibrate(self, x: Floats) -> None:
        """Scale each stand-in to give the true power for the layout ``x``."""
        stand_ins = self.shortcuts.stand_ins
        if not stand_ins or self.budget.left <= len(stand_ins):
            return
        self.budget.spend(len(stand_ins) + 1)
        batch = self.encoding.unpack(x[None])
        true = self.shortcuts.true.power(batch)[0]
        for model in stand_ins:
            if true > 0 and (own := model.power(batch)[0]) > 0:
                model.power_scale *= float(true / own)

    def evaluate(self, X: Floats) -> tuple[Floats, Floats]:
        """The problem's own ``F``, and by how much each layout breaks its constraints."""
        self.budget.spend(len(X))
        F, G, H = self.problem.evaluate(X, return_values_of=["F", "G", "H"])
        return F, members.violation(G, H)

    def score(self, X: Floats, aim: Aim) -> tuple[Floats, Floats]:
        """Each layout's merit and violation, by the cheapest model there is."""
        if (screen := self.shortcuts.screen) is None:
            F, violation = self.evaluate(X)
            on_F = Aim(aim.weights[:, : F.shape[1]], aim.ceilings[:, : F.shape[1]])
            return on_F.merit(F), violation + on_F.excess(F).sum(axis=1)
        self.budget.spend(len(X))
        table = screen.table(self.encoding.unpack(X), aim)
        return aim.merit(table), aim.excess(table).sum(axis=1)

    def best_of_groups(self, X: Floats, aim: Aim) -> Ints:
        """The best row of each equal run of rows in ``X``; there is one run for each aim."""
        n_groups = len(aim.weights)
        size = len(X) // n_groups
        firsts = size * np.arange(n_groups)
        if size == 1 or self.budget.left < len(X):
            return firsts
        merit, violation = self.score(X, aim.take(np.arange(len(X)) // size))
        return firsts + np.lexsort((merit.reshape(-1, size), violation.reshape(-1, size)))[:, 0]

    def _say(self, shortcut: str) -> None:
        warn(
            f"The {shortcut} of {self.problem.name()} disagree with its own evaluation, so the "
            "search does without them and is slower."
        )
