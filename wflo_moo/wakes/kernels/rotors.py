"""What every solver shares: the climate, the turbines as records, and how deficits become power."""

import math
from typing import Any, NamedTuple

import numpy as np

from wflo_moo._support.jit import helper, inline, routine
from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Floats
from wflo_moo.wakes.kernels.curves import Curves, piece_at, value_and_slope
from wflo_moo.wakes.kernels.shapes import ABREAST, Shape, Wake, deficit, reach, source

ROTOR = np.dtype(
    [
        ("x", "f8"),
        ("y", "f8"),
        ("height", "f8"),
        ("radius", "f8"),
        ("area", "f8"),  # swept area over that of its type
        ("inflow", "f8"),  # undisturbed speed over the rose's
        ("source_scale", "f8"),  # factor on the deficits it causes
        ("target_scale", "f8"),  # factor on the deficit it stands in
        ("strength", "f8"),  # these three are its wake; the first two hold only if Ct is constant
        ("size", "f8"),
        ("growth", "f8"),
        ("kind", "i8"),
        ("slot", "i8"),
    ]
)
Rotor = Any
Rotors = Any


class Conditions(NamedTuple):
    """The wind and the turbine types as kernels take them."""

    east: Floats  # (n_directions,) unit vector along which the wind blows
    north: Floats
    wind_height: float
    shear: float
    expansion: float  # of wakes, unless there is a roughness length to derive it from
    roughness: float
    squared: bool  # deficits add as squares, otherwise linearly
    scale_weibull: bool
    diameter: Floats  # (n_kinds,)
    ct: Floats  # (n_kinds,), zero where it varies with speed
    curves: Curves  # yields if Ct is constant, otherwise power and thrust
    cubic: Floats  # a shortcut for the yields, see `cubic_yields`
    wake_begins: float = ABREAST  # m downwind of the rotor, for `shading`


@helper
def equip(
    shape: Shape, conditions: Conditions, rotor: Rotor, height: float, diameter: float, kind: int
) -> None:
    """Give ``rotor`` its size and type, and all that follows from them."""
    rotor.height = height
    rotor.radius = 0.5 * diameter
    rotor.kind = kind
    rotor.area = (diameter / conditions.diameter[kind]) ** 2
    rotor.inflow = 1.0
    if conditions.shear != 0.0:
        rotor.inflow = (height / conditions.wind_height) ** conditions.shear
    rotor.source_scale = 1.0 if conditions.scale_weibull else rotor.inflow
    rotor.target_scale = rotor.inflow if conditions.scale_weibull else 1.0
    rotor.strength, rotor.size = source(shape, conditions.ct[kind], rotor.radius)
    rotor.growth = conditions.expansion
    if conditions.roughness:
        rotor.growth = 0.5 / math.log(height / conditions.roughness)


@routine
def rotors_of(shape: Shape, conditions: Conditions, batch: Batch, row: int) -> Rotors:
    """The turbines of one layout."""
    rotors = np.empty(batch.on.shape[1], ROTOR)
    n = 0
    for slot in range(len(rotors)):
        if batch.on[row, slot]:
            rotor = rotors[n]
            rotor.slot = slot
            rotor.x = batch.x[row, slot]
            rotor.y = batch.y[row, slot]
            height = batch.hub_height[row, slot]
            diameter = batch.rotor_diameter[row, slot]
            equip(shape, conditions, rotor, height, diameter, batch.kind[row, slot])
            n += 1
    return rotors[:n]


@inline
def wake_of(rotor: Rotor) -> Wake:
    """The wake of a rotor with constant Ct."""
    return rotor.strength, rotor.size, rotor.growth


@inline
def term(squared: bool, loss: float) -> float:
    """What one wake's loss of speed adds to a rotor's sum."""
    return loss * loss if squared else loss


@inline
def term_slope(squared: bool, source_scale: float, lost: float) -> float:
    """The derivative of ``term(squared, source_scale * lost)`` by ``lost``."""
    return 2.0 * source_scale * source_scale * lost if squared else source_scale


@inline
def shading(shape: Shape, conditions: Conditions, upwind: Rotor, target: Rotor, d: int) -> float:
    """The `term` that ``upwind`` adds at ``target`` in direction ``d``, if Ct is constant."""
    dx = target.x - upwind.x
    dy = target.y - upwind.y
    dz = target.height - upwind.height
    downwind = dx * conditions.east[d] + dy * conditions.north[d]
    offset_sq = (dx * conditions.north[d] - dy * conditions.east[d]) ** 2 + dz * dz
    furthest = reach(shape, wake_of(upwind), downwind, target.radius)
    if not ((downwind > conditions.wake_begins) & (offset_sq <= furthest * furthest)):
        return 0.0
    lost = deficit(shape, wake_of(upwind), downwind, offset_sq, target.radius)
    return term(conditions.squared, upwind.source_scale * lost)


@inline
def speed_ratio(squared: bool, inflow: float, target_scale: float, total: float) -> float:
    """The speed at a rotor over the rose's, given the sum of its terms."""
    return max(inflow - target_scale * (math.sqrt(total) if squared else total), 0.0)


@inline
def ratio_slope(squared: bool, rotor: Rotor, total: float, ratio: float) -> float:
    """The derivative of `speed_ratio` by ``total``."""
    if ratio <= 0.0 or total <= 0.0:
        return 0.0
    return -0.5 * rotor.target_scale / math.sqrt(total) if squared else -rotor.target_scale


@inline
def direction_yield(
    conditions: Conditions, rotor: Rotor, d: int, total: float
) -> tuple[float, float]:
    """A constant-Ct rotor's mean power [kW] from one direction, and its derivative by ``total``."""
    ratio = speed_ratio(conditions.squared, rotor.inflow, rotor.target_scale, total)
    if conditions.cubic.size:
        factor = conditions.cubic[rotor.kind, d] * ratio * ratio
        power = factor * ratio
        slope = 3.0 * factor
    else:
        piece = piece_at(conditions.curves, ratio)
        power, slope = value_and_slope(conditions.curves, rotor.kind, d, piece, ratio)
    by_total = rotor.area * slope * ratio_slope(conditions.squared, rotor, total, ratio)
    return rotor.area * power, by_total
