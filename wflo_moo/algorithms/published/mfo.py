"""Moth-flame optimisation, for one objective and for several."""

from typing import Any

import numpy as np

from wflo_moo.algorithms.core.front_metaheuristic import FrontMetaheuristic
from wflo_moo.algorithms.core.members import Members
from wflo_moo.algorithms.core.metaheuristic import Metaheuristic
from wflo_moo.algorithms.core.parameters import Number
from wflo_moo.farm.arrays import Floats


class MFO(Metaheuristic):
    """Moths spiral round the best points seen, the flames, which go out one by one.

    Mirjalili (2015), Knowledge-Based Systems 89:228. Equation numbers are the paper's, as the
    author's code cites them. As in that code, a moth whose flame is out still measures its distance
    to that flame. ``members`` are the flames, and moths join them at once, not an iteration later.

    Parameters
    ----------
    pop_size
        The number of moths, and of flames at first.
    spiral
        b: how quickly the spiral widens.
    **options
        Those of `Metaheuristic`.
    """

    spiral = Number(0, 100, tune=(0.1, 3.0))

    def __init__(self, pop_size: int = 100, spiral: float = 1.0, **options: Any) -> None:
        super().__init__(pop_size, **options)
        self.spiral = spiral

    def _start(self) -> None:
        self.moths = self.members.X
        self.members = self.members.best(self.pop_size)

    def _propose(self) -> Floats:
        flames = self.members.X
        n = self.pop_size
        burning = int(n - self.spent * (n - 1) + 0.5)  # eq. 3.14
        return flames[np.minimum(np.arange(n), burning - 1)] + _flights(self, flames)

    def _select(self, trials: Members) -> None:
        self.moths = trials.X
        self.members = (self.members + trials).best(self.pop_size)


class MOMFO(FrontMetaheuristic):
    """`MFO` for several objectives: each moth spirals round a flame from the archive.

    Several methods have been published under this name, and we could open none. This form is ours.
    No flame goes out, since a front needs them all. A moth stays where it is if that
    dominates where it lands.

    Parameters
    ----------
    pop_size
        The number of moths.
    spiral
        b: how quickly the spiral widens.
    **options
        Those of `FrontMetaheuristic`.
    """

    spiral = Number(0, 100, tune=(0.1, 3.0))

    def __init__(self, pop_size: int = 100, spiral: float = 1.0, **options: Any) -> None:
        super().__init__(pop_size, **options)
        self.spiral = spiral

    @property
    def moths(self) -> Floats:
        """Their positions."""
        return self.members.X

    def _propose(self) -> Floats:
        flames = self.leaders(len(self.members)).X
        return flames + _flights(self, flames)


def _flights(swarm: MFO | MOMFO, flames: Floats) -> Floats:
    """How far from the centre of its spiral each moth lands."""
    t = 1 - (2 + swarm.spent) * swarm.random_state.random(flames.shape)
    distances = np.abs(flames - swarm.moths)  # eq. 3.13
    return distances * np.exp(swarm.spiral * t) * np.cos(2 * np.pi * t)  # eq. 3.12
