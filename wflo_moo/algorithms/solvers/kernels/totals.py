"""The objectives of a layout, kept up to date as single turbines come and go."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wflo_moo._support.jit import helper, routine
from wflo_moo.farm.arrays import Floats, Index, Ints
from wflo_moo.objectives.footprint import hull_area, tree_length
from wflo_moo.objectives.noise import sound_energy
from wflo_moo.objectives.offers import Measure, MoveForm, Receptors
from wflo_moo.objectives.tariff import Tariff, tariff_formula
from wflo_moo.wakes.kernels.rotors import Rotor, Rotors

_NOTHING, _COST, _COST_PER_POWER, _CABLE, _LAND, _NOISE = map(int, Measure)


class MoveForms(NamedTuple):
    """Several `MoveForm`s as arrays, a row for each.

    Each keeps running *sums* over the turbines, ``first_sum[k]`` up to ``first_sum[k + 1]``: a
    cost its outlay, and noise the sound energy at each of its ``receptors``.
    """

    measure: Ints
    per_kw: Floats
    by_count: Floats  # (n_forms, most + 1, 3): a tariff's fixed part, weight and offset
    per_type: Floats  # outlay, or sound energy at 1 m
    per_metre: Floats  # outlay by hub height, or the decay of sound
    first_sum: Ints
    receptors: Floats

    @classmethod
    def of(cls, forms: Sequence[MoveForm], most: int, n_types: int) -> "MoveForms":
        """The arrays for farms of up to ``most`` turbines of that many types."""
        none = np.zeros(most + 1)
        tariffs = [form.tariff or Tariff(none, none, none, np.zeros(1), 0.0) for form in forms]
        heard = [
            form.receptors or Receptors(np.zeros((1, 3)), tariff.per_type, tariff.per_metre)
            for form, tariff in zip(forms, tariffs, strict=True)
        ]
        return cls(
            measure=np.array([form.measure for form in forms], dtype=int),
            per_kw=np.array([form.per_kw for form in forms], dtype=float),
            by_count=np.array([np.column_stack(tariff[:3]) for tariff in tariffs], dtype=float),
            per_type=np.array([np.resize(each.energy, n_types) for each in heard], dtype=float),
            per_metre=np.array([each.decay for each in heard], dtype=float),
            first_sum=np.cumsum([0, *(len(each.points) for each in heard)]),
            receptors=np.vstack([each.points for each in heard]),
        )


@helper
def add_turbine(forms: MoveForms, rotor: Rotor, sign: float, sums: Floats) -> None:
    """Add a turbine's part to the ``sums``, or with a ``sign`` of -1 take it out."""
    for k in range(len(forms.measure)):
        of_type = forms.per_type[k, rotor.kind]
        if forms.measure[k] != _NOISE:
            sums[forms.first_sum[k]] += sign * (of_type + forms.per_metre[k] * rotor.height)
            continue
        for r in range(forms.first_sum[k], forms.first_sum[k + 1]):
            dx = rotor.x - forms.receptors[r, 0]
            dy = rotor.y - forms.receptors[r, 1]
            dz = rotor.height - forms.receptors[r, 2]
            sums[r] += (
                sign * of_type * sound_energy(dx * dx + dy * dy + dz * dz, forms.per_metre[k])
            )


@routine
def _footprint(measure: Index, rotors: Rotors, slots: Ints) -> float:
    work = np.zeros((4, len(slots)))
    for k in range(len(slots)):
        work[0, k], work[1, k] = rotors[slots[k]].x, rotors[slots[k]].y
    if measure == _CABLE:
        return tree_length(work[0], work[1], work[2:])
    return hull_area(work[0], work[1], work[2:])


@helper
def value_of(
    forms: MoveForms, k: Index, rotors: Rotors, slots: Ints, sums: Floats, power_kw: float
) -> float:
    """The value of form ``k`` for the turbines in ``slots``."""
    measure = forms.measure[k]
    value = float(forms.per_kw[k]) * power_kw
    if measure == _NOISE:
        loudest = 1.0
        for r in range(forms.first_sum[k], forms.first_sum[k + 1]):
            loudest = max(loudest, sums[r])
        value += 10.0 * math.log10(loudest)
    elif measure >= _CABLE:
        value += _footprint(measure, rotors, slots)
    elif measure != _NOTHING:
        terms = forms.by_count[k, len(slots)]
        divisor = max(power_kw, 1e-9) if measure == _COST_PER_POWER else 1.0
        fixed = float(terms[0])
        weight = float(terms[1])
        offset = float(terms[2])
        value += tariff_formula(fixed, weight, offset, float(sums[forms.first_sum[k]]), divisor)
    return value
