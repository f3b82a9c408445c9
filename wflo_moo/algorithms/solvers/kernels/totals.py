"""The objectives of a layout, kept up to date as single turbines come and go."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wflo_moo._support.jit import inline, routine
from wflo_moo.farm.arrays import Floats, Index, Ints
from wflo_moo.objectives.footprint import hull_area, tree_length
from wflo_moo.objectives.noise import sound_energy
from wflo_moo.objectives.offers import Measure, MoveForm, Receptors
from wflo_moo.objectives.tariff import Tariff, tariff_formula
from wflo_moo.wakes.fields import WOHLER_EXPONENT
from wflo_moo.wakes.kernels.ledgers import Ledger, fatigue
from wflo_moo.wakes.kernels.pair_ledger import map_value, variant_of
from wflo_moo.wakes.kernels.rotors import Rotor, Rotors

_NOTHING, _COST, _COST_PER_POWER, _NOISE, _TURBULENCE = map(int, Measure)


class MoveForms(NamedTuple):
    """Several `MoveForm`s as arrays, a row for each.

    Each keeps running *sums* over the turbines, ``first_sum[k]`` up to ``first_sum[k + 1]``: a
    cost its outlay and the sum of its map, and noise the sound energy at each of its ``receptors``.
    """

    measure: Ints
    factors: Floats  # (n_forms, 3): per kW, per metre of cable and per km² of land
    by_count: Floats  # (n_forms, most + 1, 3): a tariff's fixed part, weight and offset
    per_type: Floats  # outlay, or sound energy at 1 m
    per_metre: Floats  # outlay by hub height, or the decay of sound
    first_sum: Ints
    receptors: Floats
    layer: Ints  # of `maps`, or -1 if the form has no cost by place
    maps: Floats  # (n_layers, n_variants, n_x, n_y)
    variants: Floats
    bounds: tuple[float, float, float, float]

    @classmethod
    def of(
        cls,
        forms: Sequence[MoveForm],
        maps: Sequence[Floats | None],
        most: int,
        variants: Floats,
        bounds: tuple[float, float, float, float],
    ) -> "MoveForms":
        """The arrays for farms of up to ``most`` turbines; each form may have a map of costs."""
        none = np.zeros(most + 1)
        tariffs = [form.tariff or Tariff(none, none, none, np.zeros(1), 0.0) for form in forms]
        heard = [
            form.receptors or Receptors(np.zeros((2, 3)), tariff.per_type, tariff.per_metre)
            for form, tariff in zip(forms, tariffs, strict=True)
        ]
        n_types = int(variants[:, 2].max()) + 1
        has_map = np.array([each is not None for each in maps])
        return cls(
            measure=np.array([form.measure for form in forms], dtype=int),
            factors=np.array([(f.per_kw, f.per_cable, f.per_land) for f in forms], dtype=float),
            by_count=np.array([np.column_stack(tariff[:3]) for tariff in tariffs], dtype=float),
            per_type=np.array([np.resize(each.energy, n_types) for each in heard], dtype=float),
            per_metre=np.array([each.decay for each in heard], dtype=float),
            first_sum=np.cumsum([0, *(len(each.points) for each in heard)]),
            receptors=np.vstack([each.points for each in heard]),
            layer=np.where(has_map, has_map.cumsum() - 1, -1),
            maps=np.array([each for each in maps if each is not None], dtype=float, ndmin=4),
            variants=variants,
            bounds=bounds,
        )


@inline
def add_turbine(forms: MoveForms, rotor: Rotor, sign: float, sums: Floats) -> None:
    """Add a turbine's part to the ``sums``, or with a ``sign`` of -1 take it out."""
    for k in range(len(forms.measure)):
        first = forms.first_sum[k]
        of_type = forms.per_type[k, rotor.kind]
        if forms.measure[k] != _NOISE:
            sums[first] += sign * (of_type + forms.per_metre[k] * rotor.height)
            if forms.layer[k] >= 0:
                variant = variant_of(forms.variants, rotor)
                by_place = map_value(forms.maps, forms.layer[k], variant, forms.bounds, rotor)
                sums[first + 1] += sign * by_place
            continue
        for r in range(first, forms.first_sum[k + 1]):
            dx = rotor.x - forms.receptors[r, 0]
            dy = rotor.y - forms.receptors[r, 1]
            dz = rotor.height - forms.receptors[r, 2]
            heard = sound_energy(dx * dx + dy * dy + dz * dz, forms.per_metre[k])
            sums[r] += sign * of_type * heard


@routine
def footprint(rotors: Rotors, slots: Ints, of_cable: bool, of_land: bool) -> tuple[float, float]:
    """The cable [m] and the land [km²] of the turbines in ``slots``, or 0 for one not asked for."""
    work = np.zeros((4, len(slots)))
    for k in range(len(slots)):
        work[0, k], work[1, k] = rotors[slots[k]].x, rotors[slots[k]].y
    cable = tree_length(work[0], work[1], work[2:]) if of_cable else 0.0
    return cable, hull_area(work[0], work[1], work[2:]) if of_land else 0.0


@inline
def _noise(sums: Floats, first: Index, last: Index, bound: float) -> float:
    allowed = 10.0 ** (0.1 * bound)
    loudest = 1.0
    beyond = 1.0
    for r in range(first, last):
        loudest = max(loudest, sums[r])
        beyond *= max(sums[r] / allowed, 1.0)
    return 10.0 * math.log10(allowed * beyond if beyond > 1.0 else loudest)


@inline
def _turbulence(ledger: Ledger, slots: Ints, scales: Floats, bound: float) -> float:
    allowed = bound**WOHLER_EXPONENT
    worst = 0.0
    beyond = 0.0
    for slot in slots:
        own = scales[slot] * fatigue(ledger, slot)
        worst = max(worst, own)
        if own > allowed:
            beyond += own ** (1 / WOHLER_EXPONENT) - bound
    return bound + beyond if beyond > 0.0 else worst ** (1 / WOHLER_EXPONENT)


@inline
def value_of(
    forms: MoveForms,
    k: Index,
    ledger: Ledger,
    slots: Ints,
    sums: Floats,
    extent: tuple[float, float, float],
    bound: float,
    fatigue_scales: Floats,
) -> float:
    """The value of form ``k`` for the turbines in ``slots``, given their power, cable and land.

    Noise and turbulence are the worst of many. Beyond their ``bound`` each one's excess is added,
    so that a move is rewarded for mending any of them.
    """
    power_kw, cable, land = extent
    measure = forms.measure[k]
    first = forms.first_sum[k]
    value = float(forms.factors[k, 0]) * power_kw
    if measure == _NOISE:
        value += _noise(sums, first, forms.first_sum[k + 1], bound)
    elif measure == _TURBULENCE:
        value += _turbulence(ledger, slots, fatigue_scales, bound)
    elif measure != _NOTHING:
        n = len(slots)
        fixed = float(forms.by_count[k, n, 0] + sums[first + 1])
        fixed += forms.factors[k, 1] * cable + forms.factors[k, 2] * land
        weight = float(forms.by_count[k, n, 1])
        offset = float(forms.by_count[k, n, 2])
        divisor = max(power_kw, 1e-9) if measure == _COST_PER_POWER else 1.0
        value += tariff_formula(fixed, weight, offset, float(sums[first]), divisor)
    return value
