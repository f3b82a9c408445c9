"""The gradient of power when Ct varies with speed, by retracing each solution upwind.

Names such as ``by_x`` are derivatives of the farm's mean power. This covers the `shapes`, with
losses that are fractions of the free speed and add linearly or as squares.
"""

import numpy as np

from wflo_moo._support.jit import helper, inline
from wflo_moo.farm.arrays import Floats
from wflo_moo.wakes.kernels.curves import POWER, THRUST, Curves, piece_at, value_and_slope
from wflo_moo.wakes.kernels.downwind import solve
from wflo_moo.wakes.kernels.parts.deficits import ShapeDeficit, cone, wake_behind
from wflo_moo.wakes.kernels.parts.physics import FREE, LINEAR, SQUARED, Physics, Terms
from wflo_moo.wakes.kernels.parts.turbulence import NoTurbulence
from wflo_moo.wakes.kernels.rotors import Conditions, Rotors
from wflo_moo.wakes.kernels.shapes import Shape, Slopes, slopes, source
from wflo_moo.wakes.kernels.sweep import (
    ADDED,
    CT,
    LOSSES,
    POWERS,
    SPEED,
    Inflow,
    SolvedDirection,
    line_up,
    new_sweep,
    next_shaded,
    shaded_bits,
    speeds_to_solve,
)
from wflo_moo.wakes.kernels.vectors import (
    WIDTH,
    Vector,
    anywhere,
    load,
    maximum,
    sqrt,
    store,
    summed,
    where,
)

# Places in the state that the way back may reuse.
_BY_LOSSES = LOSSES
_POWER_SLOPE = POWERS
_CT_SLOPE = ADDED

_CT_STEP = 1e-7  # `source` is cheap, and so shapes need not differentiate it
_NO_TURBULENCE = NoTurbulence()


@helper
def _look_up_slopes(curves: Curves, kind: int, state: Floats, count: int) -> None:
    for v in range(count):
        speed = state[SPEED + v]
        piece = piece_at(curves, speed)
        state[_POWER_SLOPE + v] = value_and_slope(curves, kind, POWER, piece, speed)[1]
        state[_CT_SLOPE + v] = value_and_slope(curves, kind, THRUST, piece, speed)[1]


@inline
def _slopes_of(
    shape: Shape, wake: Terms, downwind: float, offset_sq: float, radius: float
) -> Slopes:
    strength, size, growth, largest_size = wake
    if shape.separable:  # the geometry is then the same at every speed
        unit = slopes(shape, (1.0, largest_size, growth), downwind, offset_sq, radius)
        return strength * unit[0], strength * unit[1], strength * unit[2], unit[0], 0.0
    return slopes(shape, (strength, size, growth), downwind, offset_sq, radius)


@inline
def _by_ct(shape: Shape, ct: Vector, radius: float, by_strength: Vector, by_size: Vector) -> Vector:
    more = source(shape, ct + _CT_STEP, radius)
    less = source(shape, ct - _CT_STEP, radius)
    return (by_strength * (more[0] - less[0]) + by_size * (more[1] - less[1])) / (2.0 * _CT_STEP)


@inline
def _retrace(
    shape: Shape,
    conditions: Conditions,
    inflow: Inflow,
    rotors: Rotors,
    d: int,
    speeds: tuple[int, int],
    sweep: SolvedDirection,
    gradient: Floats,
) -> None:
    """Add the derivatives by x and y of what `solve` has just left in ``sweep``."""
    first, last = speeds
    model = ShapeDeficit(shape)
    for rank in range(len(rotors) - 1, -1, -1):
        i = sweep.order[rank]
        rotor = rotors[i]
        state = sweep.state[rank]
        ct = maximum(load(state, CT), 0.0)
        free = load(inflow.speeds, first) * rotor.inflow
        wake = wake_behind(model, rotor, ct, 0.0, 0.0)
        start, spread = cone(model, wake, sweep.largest_radius)
        by_strength = by_size = 0.0 * ct
        for ahead in range(rank + 1, len(rotors) if anywhere(ct > 0.0) else 0, WIDTH):
            bits = shaded_bits(sweep, rank, ahead, start, spread)
            while bits:
                other, bits = next_shaded(ahead, bits)
                j = sweep.order[other]
                downwind = sweep.along[other] - sweep.along[rank]
                across = sweep.across[other] - sweep.across[rank]
                offset_sq = across * across + (rotors[j].height - rotor.height) ** 2
                lost = _slopes_of(shape, wake, downwind, offset_sq, rotors[j].radius)
                by_deficit = load(sweep.state[other], _BY_LOSSES) * free
                if conditions.squared:
                    by_deficit = by_deficit * (2.0 * free * lost[0])
                by_along = summed(by_deficit * lost[1])
                by_across = 2.0 * across * summed(by_deficit * lost[2])
                by_strength += by_deficit * lost[3]
                by_size += by_deficit * lost[4]
                by_x = by_along * conditions.east[d] + by_across * conditions.north[d]
                by_y = by_along * conditions.north[d] - by_across * conditions.east[d]
                gradient[0, j] += by_x
                gradient[1, j] += by_y
                gradient[0, i] -= by_x
                gradient[1, i] -= by_y

        _look_up_slopes(conditions.curves, rotor.kind, state, min(last - first, WIDTH))
        by_ct = _by_ct(shape, ct, rotor.radius, by_strength, by_size)
        by_power = rotor.area * load(inflow.probability[0, d], first)
        by_speed = by_power * load(state, _POWER_SLOPE) + by_ct * load(state, _CT_SLOPE)
        losses = load(state, LOSSES)
        by_losses = -0.5 * by_speed / sqrt(losses) if conditions.squared else -by_speed
        store(state, _BY_LOSSES, where((losses > 0.0) & (load(state, SPEED) > 0.0), by_losses, 0.0))


def power_and_slopes(
    shape: Shape, conditions: Conditions, inflow: Inflow, rotors: Rotors, gradient: Floats
) -> float:
    """A farm's mean power [kW]; adds its derivatives [kW/m] by x and y to ``gradient`` (2, n)."""
    superposition = SQUARED if conditions.squared else LINEAR
    physics = Physics(ShapeDeficit(shape), _NO_TURBULENCE, superposition, LINEAR, FREE)
    sweep = new_sweep(rotors, np.bool_(True))
    power = np.zeros(rotors[-1].slot + 1)
    for d in range(len(conditions.east)):
        line_up(rotors, conditions.east[d], conditions.north[d], sweep)
        lowest, last = speeds_to_solve(inflow, rotors, d)
        for first in range(lowest, last, WIDTH):
            solve(physics, conditions.curves, inflow, rotors, d, (first, last), sweep, power)
            _retrace(shape, conditions, inflow, rotors, d, (first, last), sweep, gradient)
    return power.sum()
