"""Particle swarm optimisation for several objectives."""

from typing import Any

import numpy as np

from wflo_moo.algorithms.core.front_metaheuristic import FrontMembers, FrontMetaheuristic
from wflo_moo.algorithms.core.members import Members
from wflo_moo.algorithms.core.parameters import Number
from wflo_moo.farm.arrays import Floats


class MOPSO(FrontMetaheuristic):
    """Particles accelerate towards their own best points, the ``members``, and towards leaders.

    The rule and the defaults are those of pymoo's ``MOPSO_CD``, but for the archive's size and
    thinning. That class ignores constraints, and scores a population that it never uses.

    Parameters
    ----------
    pop_size
        The number of particles.
    inertia
        w: the share of its velocity that a particle keeps.
    cognitive, social
        c1 and c2: the accelerations towards a particle's own best point, and towards its leader.
    max_speed
        In each variable, as a share of its range.
    **options
        Those of `FrontMetaheuristic`.
    """

    inertia = Number(0, 1, tune=(0.1, 1.0))
    cognitive = Number(0, 100, tune=(0.5, 3.5))
    social = Number(0, 100, tune=(0.5, 3.5))
    max_speed = Number(0, 1, above=True, tune=(0.05, 1.0))

    def __init__(
        self,
        pop_size: int = 100,
        inertia: float = 0.6,
        cognitive: float = 2.0,
        social: float = 2.0,
        max_speed: float = 0.5,
        **options: Any,
    ) -> None:
        super().__init__(pop_size, **options)
        self.inertia = inertia
        self.cognitive = cognitive
        self.social = social
        self.max_speed = max_speed

    def _start(self) -> None:
        self.positions = self.members.X
        self.velocities = self.max_speed * self.random_state.uniform(-1, 1, self.positions.shape)

    def _propose(self) -> Floats:
        X = self.positions
        u1, u2 = self.random_state.random((2, *X.shape))
        velocities = (
            self.inertia * self.velocities
            + self.cognitive * u1 * (self.members.X - X)
            + self.social * u2 * (self.leaders(len(X)).X - X)
        )
        self.velocities = np.clip(velocities, -self.max_speed, self.max_speed)
        return X + self.velocities

    def _select(self, trials: Members) -> None:
        assert isinstance(trials, FrontMembers)
        self.positions = trials.X
        self.members = self.members.improved(trials)
