"""Sound at the neighbours."""

import math
from collections.abc import Sequence
from copy import copy
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from wflo_moo._support.jit import helper, kernel
from wflo_moo.errors import InputError, check_number
from wflo_moo.farm import Batch, Turbine
from wflo_moo.farm.arrays import Floats, frozen
from wflo_moo.objectives.base import Objective, per_type
from wflo_moo.objectives.offers import Derivatives, Measure, MoveForm, Receptors

MAX_RECEPTORS = 10_000


class Noise(Objective):
    """The sound pressure level at the loudest receptor.

    Each hub is a point source over reflecting ground: L = L_w - 10 log10(2 π d²) - absorption d.
    The turbines' levels add as energies. Levels below 0 dB count as 0.

    Parameters
    ----------
    receptors
        Positions [m], (n, 2).
    sound_power
        L_w [dB(A)]: one number, or one for each turbine type.
    absorption, receptor_height
        Absorption by the air [dB/m], and the receptors' height [m].
    """

    name = "noise"
    label = "Noise"
    unit = "dB(A)"

    def __init__(
        self,
        receptors: ArrayLike,
        sound_power: ArrayLike,
        absorption: float = 0.005,
        receptor_height: float = 1.5,
    ) -> None:
        self.receptors = frozen("Noise receptors", receptors, ndim=2)
        if self.receptors.shape[1] != 2 or not 0 < len(self.receptors) <= MAX_RECEPTORS:
            raise InputError(f"Noise needs 1 to {MAX_RECEPTORS} receptors, each an (x, y) pair.")
        self.sound_power = frozen("sound_power", sound_power, low=0)
        check_number("sound_power [dB(A)]", float(self.sound_power.max(initial=0)), 0, 200)
        self.absorption = check_number("absorption [dB/m]", absorption, 0, 0.2)
        self.receptor_height = check_number("receptor_height", receptor_height, 0)

    def for_turbines(self, turbines: Sequence[Turbine]) -> Self:
        bound = copy(self)
        bound.sound_power = per_type("sound_power", self.sound_power, turbines)
        return bound

    def __call__(self, batch: Batch, power_kw: Floats) -> Floats:
        return _levels(self._receptors(), batch.copy())[0]

    def derivatives(self, batch: Batch, power_kw: Floats) -> Derivatives:
        level, gradient = _levels(self._receptors(), batch.copy())
        return Derivatives(level, by_position=gradient)

    def move_form(self, most: int) -> MoveForm:
        return MoveForm(Measure.NOISE, receptors=self._receptors())

    def _receptors(self) -> Receptors:
        heights = np.full(len(self.receptors), self.receptor_height)
        energy = np.float_power(10, self.sound_power / 10) / (2 * np.pi)
        decay = self.absorption * math.log(10) / 10
        return Receptors(np.column_stack([self.receptors, heights]), energy, decay)


@helper
def sound_energy(distance_sq: float, decay: float) -> float:
    """The share of a source's energy at 1 m that is left at a distance [m]."""
    distance_sq = max(distance_sq, 1.0)
    return math.exp(-decay * math.sqrt(distance_sq)) / distance_sq


@helper
def _heard(receptors: Receptors, r: int, batch: Batch, row: int, gradient: Floats) -> float:
    """The energy at receptor ``r``; writes its derivatives to ``gradient`` (2, n_slots)."""
    total = 0.0
    for slot in range(batch.on.shape[1]):
        if batch.on[row, slot]:
            dx = batch.x[row, slot] - receptors.points[r, 0]
            dy = batch.y[row, slot] - receptors.points[r, 1]
            dz = batch.hub_height[row, slot] - receptors.points[r, 2]
            distance_sq = max(dx * dx + dy * dy + dz * dz, 1.0)
            source = receptors.energy[min(batch.kind[row, slot], len(receptors.energy) - 1)]
            energy = source * sound_energy(distance_sq, receptors.decay)
            slope = -energy * (receptors.decay / math.sqrt(distance_sq) + 2.0 / distance_sq)
            gradient[0, slot], gradient[1, slot] = slope * dx, slope * dy
            total += energy
    return total


@kernel
def _levels(receptors: Receptors, batch: Batch) -> tuple[Floats, Floats]:
    n_layouts, n_slots = batch.on.shape
    levels = np.zeros(n_layouts)
    gradients = np.zeros((n_layouts, 2, n_slots))
    by_energy = np.zeros((2, n_slots))
    for row in range(n_layouts):
        loudest = 1.0
        for r in range(len(receptors.points)):
            energy = _heard(receptors, r, batch, row, by_energy)
            if energy > loudest:
                loudest = energy
                factor = 10.0 / math.log(10.0) / energy
                for slot in range(n_slots):
                    for axis in range(2):
                        gradients[row, axis, slot] = (
                            factor * by_energy[axis, slot] * batch.on[row, slot]
                        )
        levels[row] = 10.0 * math.log10(loudest)
    return levels, gradients
