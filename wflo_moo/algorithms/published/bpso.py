"""Binary particle swarm optimisation."""

from typing import Any

import numpy as np

from wflo_moo.algorithms.core.draws import bits
from wflo_moo.algorithms.core.members import Members
from wflo_moo.algorithms.core.metaheuristic import Metaheuristic
from wflo_moo.algorithms.core.parameters import Number
from wflo_moo.farm.arrays import Floats

# The defaults of `PSO`, for the continuous variables.
REAL_INERTIA = 0.5
REAL_FINAL_INERTIA = 0.01
REAL_COGNITIVE = 2.8
REAL_SOCIAL = 1.3


class BinaryPSO(Metaheuristic):
    """A swarm whose velocities are the log-odds of each bit being one.

    Kennedy and Eberhart (1997), Proceedings of IEEE SMC 5:4104. The parameters concern the bits:
    continuous variables in the same vector move as in `PSO` with its defaults. ``members`` are the
    particles' best points.

    Parameters
    ----------
    pop_size
        The number of particles.
    inertia
        w: the share of its velocity that a bit keeps. Below one, settled bits drift back to coin
        flips.
    cognitive
        c1: the acceleration towards a particle's own best point.
    social
        c2: the acceleration towards the swarm's best point.
    max_speed
        v_max: the greatest log-odds, which keeps every bit a little uncertain.
    **options
        Those of `Metaheuristic`.
    """

    _needs = "binary"
    inertia = Number(0, 1, tune=(0.9, 1.0))
    cognitive = Number(0, 100, tune=(0.5, 4.0))
    social = Number(0, 100, tune=(0.5, 4.0))
    max_speed = Number(0, 100, above=True, tune=(2.0, 8.0))

    def __init__(
        self,
        pop_size: int = 100,
        inertia: float = 1.0,
        cognitive: float = 2.0,
        social: float = 2.0,
        max_speed: float = 4.0,
        **options: Any,
    ) -> None:
        super().__init__(pop_size, **options)
        self.inertia = inertia
        self.cognitive = cognitive
        self.social = social
        self.max_speed = max_speed

    def _first_positions(self) -> Floats:
        X = self._sample(self.pop_size)
        return np.where(self.binary, X >= 0.5, X)

    def _start(self) -> None:
        self.positions = self.members.X
        self.velocities = np.zeros_like(self.positions)

    def _propose(self) -> Floats:
        X = self.positions
        rng = self.random_state
        binary = self.binary
        spent = 0.0 if binary.all() else self.spent
        real_inertia = REAL_INERTIA + spent * (REAL_FINAL_INERTIA - REAL_INERTIA)
        u1, u2 = rng.random((2, *X.shape))
        velocities = (
            np.where(binary, self.inertia, real_inertia) * self.velocities
            + np.where(binary, self.cognitive, REAL_COGNITIVE) * u1 * (self.members.X - X)
            + np.where(binary, self.social, REAL_SOCIAL) * u2 * (self.best.X - X)
        )
        limit = np.where(binary, self.max_speed, np.inf)
        self.velocities = velocities.clip(-limit, limit)
        return np.where(binary, bits(rng, self.velocities), X + self.velocities)

    def _select(self, trials: Members) -> None:
        self.positions = trials.X
        self.members = self.members.improved(trials)
