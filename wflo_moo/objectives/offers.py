"""What an objective may offer to make a search quicker."""

from enum import IntEnum
from typing import NamedTuple, Protocol

import numpy as np

from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Floats
from wflo_moo.objectives.base import Objective
from wflo_moo.objectives.tariff import Tariff


class Derivatives(NamedTuple):
    """An objective's values for a batch, and how they change.

    Parameters
    ----------
    value
        The objective of each layout, (n_layouts,).
    by_power
        Its derivative per kW of mean power.
    by_position
        Its derivatives per metre of x and y at constant power, (n_layouts, 2, n_slots), or None if
        positions matter only through power.
    """

    value: Floats
    by_power: Floats | float = 0.0
    by_position: Floats | None = None


class HasDerivatives(Protocol):
    """An objective that gradient search can follow."""

    def derivatives(self, batch: Batch, power_kw: Floats) -> Derivatives:
        """The value of each layout, with its derivatives."""


class Measure(IntEnum):
    """What compiled code can keep up to date as single turbines change."""

    NOTHING = 0
    COST = 1
    COST_PER_POWER = 2
    NOISE = 3
    TURBULENCE = 4


class Receptors(NamedTuple):
    """Where noise is heard, (n, 3) [m]; each type's sound energy at 1 m; its decay [1/m]."""

    points: Floats = np.empty((0, 3))
    energy: Floats = np.zeros(1)
    decay: float = 0.0


class MoveForm(NamedTuple):
    """An objective as a ``measure`` plus ``per_kw`` of power.

    A cost follows the ``tariff``. To that it adds so much for each metre of the shortest tree
    between the turbines and each km² of their hull, and ``terms``: objectives with no form of their
    own, each with a factor.
    """

    measure: Measure
    per_kw: float = 0.0
    tariff: Tariff | None = None
    receptors: Receptors | None = None
    per_cable: float = 0.0
    per_land: float = 0.0
    terms: tuple[tuple[Objective, float], ...] = ()


class HasMoveForm(Protocol):
    """An objective that can be updated when one turbine changes, without Python."""

    def move_form(self, most: int) -> MoveForm | None:
        """The form for farms of up to ``most`` turbines, with a tariff by count from 0."""
