"""Turbine curves packed for quick look-up, and the yield curves that constant thrust allows.

With a constant Ct a wake takes the same fraction of every speed. All of a direction's speeds
then collapse into one *yield curve*: mean power against the speed ratio left at the rotor.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from wflo_moo._support.jit import fused, inline
from wflo_moo.farm import Curve, Turbine, WindRose
from wflo_moo.farm.arrays import Floats, Index, Ints
from wflo_moo.farm.curve import NO_CUT_OUT
from wflo_moo.wakes.kernels.vectors import Vector, minimum

POWER, THRUST = range(2)  # the rows of `power_and_thrust`

_BUCKETS = 2048
_MAX_RATIO = 4.0
_CUBIC = np.dtype([(f"c{power}", "f8") for power in range(4)])  # a stride that the compiler knows


class Curves(NamedTuple):
    """Piecewise cubics on shared knots: ``cubics`` is (n_kinds, n_rows, n_pieces).

    Piece ``p`` ends at ``ends[p]``; the last end is infinite. ``first_piece`` gives the piece at
    the start of each of many equal buckets, which leaves next to nothing to search.
    """

    ends: Floats
    cubics: np.ndarray
    first_piece: Ints
    buckets_per_unit: float
    linear: bool  # tables are, which halves the work


@inline
def bucket_at(curves: Curves, argument: Vector) -> Vector:
    """The bucket that holds ``argument`` >= 0, not yet rounded down; the last one for NaN."""
    return minimum(_BUCKETS - 1.0, argument * curves.buckets_per_unit)


@inline
def piece_from(curves: Curves, bucket: float, argument: float) -> Index:
    """The piece that holds ``argument``, which lies in ``bucket``."""
    piece = np.uint64(curves.first_piece[np.uint32(bucket)])
    while argument >= curves.ends[piece]:
        piece += np.uint64(1)
    return piece


@inline
def piece_at(curves: Curves, argument: float) -> Index:
    """The piece that holds ``argument`` >= 0."""
    return piece_from(curves, bucket_at(curves, argument), argument)


@inline
def on_piece(cubic: Any, linear: bool, u: float) -> tuple[float, float]:
    """One of the ``cubics`` and its derivative at ``u``."""
    if linear:
        return cubic.c0 + u * cubic.c1, cubic.c1
    c0, c1, c2, c3 = cubic.c0, cubic.c1, cubic.c2, cubic.c3
    return c0 + u * (c1 + u * (c2 + u * c3)), c1 + u * (2.0 * c2 + 3.0 * u * c3)


@fused
def value_on_piece(cubic: Any, linear: bool, u: float) -> float:
    """The value alone of `on_piece`, for the hottest loop of the downwind solver."""
    if linear:
        return cubic.c0 + u * cubic.c1
    return cubic.c0 + u * (cubic.c1 + u * (cubic.c2 + u * cubic.c3))


@inline
def value_and_slope(
    curves: Curves, kind: int, row: int, piece: Index, argument: float
) -> tuple[float, float]:
    """One curve and its derivative at ``argument``, which lies in ``piece``."""
    return on_piece(curves.cubics[np.uint32(kind), np.uint32(row), piece], curves.linear, argument)


def power_and_thrust(turbines: Sequence[Turbine]) -> Curves:
    """Power [kW] and Ct against speed [m/s]."""
    rows = [(turbine.power, _thrust(turbine)) for turbine in turbines]
    knots = np.unique(np.concatenate([curve.knots for pair in rows for curve in pair]))
    inside = _inside_each_piece(knots)
    return _pack(knots, [[curve.coefficients_at(inside) for curve in pair] for pair in rows], 32.0)


def yield_knots(turbines: Sequence[Turbine], wind: WindRose) -> Floats:
    """The speed ratios at which some wind speed meets a knot of some power curve."""
    knots = np.concatenate([turbine.power.knots for turbine in turbines])
    return np.unique(np.divide.outer(knots, wind.speeds[wind.speeds > 0]))


def binned_yields(turbines: Sequence[Turbine], wind: WindRose) -> Curves:
    """Each direction's exact yield [kW] against speed ratio."""
    knots = yield_knots(turbines, wind)
    speeds = np.outer(wind.speeds, _inside_each_piece(knots))
    powers = np.float_power(wind.speeds[:, None, None], np.arange(4))
    per_speed = [turbine.power.coefficients_at(speeds) * powers for turbine in turbines]
    return _pack(knots, [np.einsum("ds,spc->dpc", wind.probability, c) for c in per_speed], 2.0)


def weibull_yields(turbines: Sequence[Turbine], wind: WindRose) -> Curves:
    """Each direction's yield [kW] when the speed ratio scales its Weibull distribution."""
    from scipy.interpolate import CubicSpline

    assert wind.sectors is not None
    knots = np.linspace(0, _MAX_RATIO, 513)
    probability = np.array([wind.sectors.binned(ratio) for ratio in knots])
    coefficients = []
    for turbine in turbines:
        yields = (probability * turbine.power(wind.speeds)).sum(axis=2)
        a, b, c, d = CubicSpline(knots, yields).c.transpose(0, 2, 1)
        k = knots[:-1]  # the spline's cubics are in (ratio - k)
        cubics = [d - k * (c - k * (b - k * a)), c - k * (2 * b - 3 * k * a), b - 3 * k * a, a]
        padded = np.pad(np.stack(cubics, axis=-1), ((0, 0), (1, 1), (0, 0)))
        padded[:, -1, 0] = yields[-1]
        coefficients.append(padded)
    return _pack(knots, coefficients, 2.0)


def cubic_yields(turbines: Sequence[Turbine], wind: WindRose) -> Floats:
    """Yield [kW] over ratio³, (n_kinds, n_directions); empty unless all curves are bare cubes."""
    curves = [turbine.power for turbine in turbines]
    if any(c.knots.tolist() != [0, NO_CUT_OUT] or c.coefficients[0, :3].any() for c in curves):
        return np.empty((0, 0))
    factors = [curve.coefficients[0, 3] for curve in curves]
    return np.outer(factors, (wind.probability * np.float_power(wind.speeds, 3)).sum(axis=1))


def _thrust(turbine: Turbine) -> Curve:
    if isinstance(turbine.ct, Curve):
        return turbine.ct
    return Curve.table([0, NO_CUT_OUT], [turbine.ct, turbine.ct])


def _inside_each_piece(knots: Floats) -> Floats:
    return np.r_[knots[0] - 1, (knots[:-1] + knots[1:]) / 2, knots[-1] + 1]


def _pack(knots: Floats, coefficients: Sequence, usual_range: float) -> Curves:
    # `usual_range` is a power of two: bucket edges are then exact, and fall on round speeds.
    starts = np.arange(_BUCKETS) * usual_range / _BUCKETS
    first_piece = np.searchsorted(knots, starts, side="right").astype(np.uint32)
    packed = np.ascontiguousarray(coefficients)
    cubics = packed.view(_CUBIC)[..., 0]
    linear = not packed[..., 2:].any()
    return Curves(np.r_[knots, np.inf], cubics, first_piece, _BUCKETS / usual_range, linear)
