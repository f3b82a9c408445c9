"""The hybrid of differential evolution and fireflies."""

from dataclasses import replace
from typing import Any

import numpy as np
from pymoo.core.problem import Problem

from wflo_moo.algorithms.core.draws import others
from wflo_moo.algorithms.core.members import Members
from wflo_moo.algorithms.core.metaheuristic import MAX_POP_SIZE, Metaheuristic
from wflo_moo.algorithms.core.parameters import Number, check_tuned
from wflo_moo.algorithms.core.traits import layout_encoding
from wflo_moo.algorithms.published.firefly import Firefly
from wflo_moo.errors import check_integer
from wflo_moo.farm.arrays import Floats


class HMA(Metaheuristic):
    """DE/rand/1/bin over all variables, then a firefly search round each turbine in turn.

    Massan et al. (2017), who give the outline only. It needs a farm with free positions. The second
    stage is `Firefly` with its defaults.

    Parameters
    ----------
    pop_size
        The number of members in the first stage.
    F
        DE's factor on the difference.
    CR
        The probability that a trial takes a coordinate from the mutant.
    switch
        The greatest share of the budget that DE gets. The turbines of its best layout share the
        rest equally.
    fireflies
        How many fireflies seek each turbine's place.
    window
        The side of the square that they search round the turbine, as a share of the site's.
    **options
        Those of `Metaheuristic`.
    """

    _needs = "coordinates"
    min_pop_size = 4

    F = Number(0, 2, above=True, tune=(0.1, 1.0))
    CR = Number(0, 1, tune=(0.0, 1.0))
    switch = Number(0, 1, tune=(0.1, 1.0))
    window = Number(1e-9, 2, tune=(0.001, 0.2))

    def __init__(
        self,
        pop_size: int = 500,
        F: float = 0.5,
        CR: float = 0.9,
        switch: float = 0.8,
        fireflies: int = 20,
        window: float = 0.005,
        **options: Any,
    ) -> None:
        super().__init__(pop_size, **options)
        self.F = F
        self.CR = CR
        self.switch = switch
        self.firefly = Firefly(check_integer("fireflies", fireflies, 2, MAX_POP_SIZE))
        self.window = window

    @property
    def fireflies(self) -> int:
        """How many fireflies seek each turbine's place."""
        return self.firefly.pop_size

    def _setup(self, problem: Problem, **options: Any) -> None:
        super()._setup(problem, **options)
        check_tuned(self.firefly)

    def _start(self) -> None:
        self.switched_at: float | None = None
        self.turn = -1

    def _propose(self) -> Floats:
        if self.switched_at is None:
            after_another_generation = self.spent * (1 + self.pop_size / self.evaluator.n_eval)
            if self.switch == 1 or after_another_generation <= self.switch + 1e-9:
                return self._evolve()
            self.switched_at = self.spent
        return self._polish((self.spent - self.switched_at) % 1 / max(1 - self.switched_at, 1e-9))

    def _evolve(self) -> Floats:
        X = self.members.X
        rng = self.random_state
        rows = np.arange(self.pop_size)
        a, b, c = X[others(rng, len(X), rows, 3)]
        crossed = rng.random(X.shape) < self.CR
        crossed[rows, rng.integers(X.shape[1], size=len(X))] = True
        return np.where(crossed, a + self.F * (b - c), X)

    def _polish(self, share: float) -> Floats:
        encoding = layout_encoding(self.problem)
        rng = self.random_state
        slots = np.flatnonzero(encoding.unpack(self._from_cube(self.best.X)).on)
        turn, share_of_turn = divmod(share * len(slots) + 1e-9, 1)
        if turn == self.turn:
            spots = self.firefly.fly(self.swarm, share_of_turn, rng).clip(0, 1)
        else:
            self.turn = int(turn)
            self.layout = self.best.X
            self.columns = slots[self.turn % len(slots)] + np.array([0, encoding.n_slots])
            self.corner = self.layout[0, self.columns] - self.window / 2
            spots = rng.random((self.firefly.pop_size, 2))
            spots[0] = 0.5  # where the turbine stands
        trials = self.layout.repeat(len(spots), axis=0)
        trials[:, self.columns] = self.corner + self.window * spots
        return trials

    def _select(self, trials: Members) -> None:
        if self.switched_at is None:
            self.members = self.members.improved(trials, ties=True)
        else:
            self.members = trials
            spots = (trials.X[:, self.columns] - self.corner) / self.window
            self.swarm: Members = replace(trials, X=spots)
