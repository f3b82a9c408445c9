"""Constant Ct at any positions: power, and its gradient, from one visit to each pair.

A direction and its opposite form an *axis* and share their geometry. A block of axes is laid
out in *lanes*, index = turbine * width + axis, so pairing every turbine with the one ``k`` later
is one loop over two shifted, contiguous runs of lanes: branch-free, and vectorised.
"""

from typing import NamedTuple

import numpy as np

from wflo_moo._support.jit import helper, inline, kernel, routine
from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Floats, Index, Ints
from wflo_moo.farm.wind import downwind_vector
from wflo_moo.wakes.kernels.rotors import (
    Conditions,
    Rotors,
    direction_yield,
    rotors_of,
    term,
    term_slope,
)
from wflo_moo.wakes.kernels.shapes import ABREAST, Shape, Slopes, Wake, deficit, slopes

_WIDTH = 8
HEIGHT, RADIUS, SCALE, STRENGTH, SIZE, GROWTH, ALONG, ACROSS = range(8)  # rows of the lanes


class WindAxes(NamedTuple):
    """Unit vectors (n_blocks, width), and each direction's block, lane and side (1: reversed)."""

    east: Floats
    north: Floats
    block: Ints
    lane: Ints
    side: Ints


def axes_of(directions: Floats) -> WindAxes:
    """Group wind directions [°] by the line along which they blow."""
    side, angle = np.divmod(directions.round(10) % 360, 180)
    _, first, axis = np.unique(angle.round(9), return_index=True, return_inverse=True)
    n_blocks = -(-len(first) // _WIDTH)
    width = _WIDTH if n_blocks > 2 else -(-len(first) // n_blocks)
    east, north = downwind_vector(np.resize(angle[first], (n_blocks, width)))
    return WindAxes(east, north, axis // width, axis % width, side.astype(int))


@routine
def _lanes_of(rotors: Rotors, width: int) -> tuple[Floats, bool]:
    """The lanes with each turbine's properties filled in, and whether all turbines are alike."""
    lanes = np.empty((8, len(rotors) * width))
    alike = True
    for i in range(len(rotors)):
        r = rotors[i]
        properties = r.height, r.radius, r.source_scale, r.strength, r.size, r.growth
        for row, value in enumerate(properties):
            for m in range(i * width, (i + 1) * width):
                lanes[row, m] = value
            alike &= value == lanes[row, 0]
    return lanes, alike


@helper
def _project(rotors: Rotors, axes: WindAxes, block: int, lanes: Floats) -> None:
    width = axes.east.shape[1]
    for i in range(len(rotors)):
        x = rotors[i].x - rotors[0].x  # map coordinates are huge
        y = rotors[i].y - rotors[0].y
        for lane in range(width):
            east = axes.east[block, lane]
            north = axes.north[block, lane]
            lanes[ALONG, i * width + lane] = x * east + y * north
            lanes[ACROSS, i * width + lane] = x * north - y * east


@inline
def _wake_in(lanes: Floats, lane: Index) -> Wake:
    return lanes[STRENGTH, lane], lanes[SIZE, lane], lanes[GROWTH, lane]


@inline
def _one_way(
    shape: Shape, lanes: Floats, source: Index, target: Index, downwind: float, across: float
) -> Slopes:
    offset_sq = across * across + (lanes[HEIGHT, target] - lanes[HEIGHT, source]) ** 2
    return slopes(shape, _wake_in(lanes, source), downwind, offset_sq, lanes[RADIUS, target])


@inline
def _add_terms(
    shape: Shape, squared: bool, lanes: Floats, width: int, alike: bool, out: Floats
) -> None:
    """Sum terms in ``out``: from earlier turbines in rows 0 and 1, by side; from later, 2 and 3."""
    n = lanes.shape[1]
    wake = _wake_in(lanes, 0)
    radius = lanes[RADIUS, 0]
    scale = lanes[SCALE, 0]
    for shift in range(width, n, width):
        for i in range(n - shift):
            j = np.uint64(i + shift)
            along = lanes[ALONG, j] - lanes[ALONG, i]
            across = lanes[ACROSS, j] - lanes[ACROSS, i]
            downwind = max(abs(along), ABREAST)
            if alike:
                lost = deficit(shape, wake, downwind, across * across, radius)
                at_i = at_j = term(squared, scale * lost)
            else:
                lost_at_j = _one_way(shape, lanes, i, j, downwind, across)[0]
                lost_at_i = _one_way(shape, lanes, j, i, downwind, across)[0]
                at_j = term(squared, lanes[SCALE, i] * lost_at_j)
                at_i = term(squared, lanes[SCALE, j] * lost_at_i)
            out[0, j] += at_j if along > ABREAST else 0.0
            out[1, j] += at_j if along < -ABREAST else 0.0
            out[2, i] += at_i if along < -ABREAST else 0.0
            out[3, i] += at_i if along > ABREAST else 0.0


@inline
def _add_slopes(
    shape: Shape, squared: bool, lanes: Floats, width: int, alike: bool, by_sum: Floats, out: Floats
) -> None:
    """Sum power's derivatives along and across in ``out``, given those by each lane's sum."""
    n = lanes.shape[1]
    wake = _wake_in(lanes, 0)
    radius = lanes[RADIUS, 0]
    scale = lanes[SCALE, 0]
    for shift in range(width, n, width):
        for i in range(n - shift):
            j = np.uint64(i + shift)
            along = lanes[ALONG, j] - lanes[ALONG, i]
            across = lanes[ACROSS, j] - lanes[ACROSS, i]
            downwind = max(abs(along), ABREAST)
            if alike:
                scale_i = scale_j = scale
                at_j = at_i = slopes(shape, wake, downwind, across * across, radius)
            else:
                scale_i = lanes[SCALE, i]
                scale_j = lanes[SCALE, j]
                at_j = _one_way(shape, lanes, i, j, downwind, across)
                at_i = _one_way(shape, lanes, j, i, downwind, across)
            ahead = 1.0 if along > ABREAST else 0.0
            behind = 1.0 if along < -ABREAST else 0.0
            by_sum_j = ahead * by_sum[0, j] + behind * by_sum[1, j]
            by_sum_i = behind * by_sum[0, i] + ahead * by_sum[1, i]
            by_lost_j = by_sum_j * term_slope(squared, scale_i, at_j[0])
            by_lost_i = by_sum_i * term_slope(squared, scale_j, at_i[0])
            by_along = (ahead - behind) * (by_lost_j * at_j[1] + by_lost_i * at_i[1])
            by_across = 2.0 * across * (by_lost_j * at_j[2] + by_lost_i * at_i[2])
            out[0, j] += by_along
            out[1, j] += by_across
            out[2, i] -= by_along
            out[3, i] -= by_across


@routine
def _totals(
    shape: Shape, conditions: Conditions, axes: WindAxes, rotors: Rotors, lanes: Floats, alike: bool
) -> Floats:
    """Each turbine's sum of terms, (n_turbines, n_directions)."""
    n_blocks, width = axes.east.shape
    sums = np.zeros((n_blocks, 4, lanes.shape[1]))
    for block in range(n_blocks):
        _project(rotors, axes, block, lanes)
        if alike:  # a constant argument, so that each loop is compiled without the test
            _add_terms(shape, conditions.squared, lanes, width, True, sums[block])
        else:
            _add_terms(shape, conditions.squared, lanes, width, False, sums[block])
    totals = np.empty((len(rotors), len(conditions.east)))
    for d in range(len(conditions.east)):
        block = axes.block[d]
        side = axes.side[d]
        for i in range(len(rotors)):
            m = np.uint64(i * width + axes.lane[d])
            totals[i, d] = sums[block, side, m] + sums[block, side + 2, m]
    return totals


@kernel
def power(shape: Shape, conditions: Conditions, axes: WindAxes, batch: Batch) -> Floats:
    """Mean power [kW] in each slot of each layout."""
    result = np.zeros(batch.on.shape)
    for row in range(len(result)):
        rotors = rotors_of(shape, conditions, batch, row)
        if len(rotors):
            lanes, alike = _lanes_of(rotors, axes.east.shape[1])
            totals = _totals(shape, conditions, axes, rotors, lanes, alike)
            for i in range(len(rotors)):
                rotor = rotors[i]
                own = 0.0
                for d in range(len(conditions.east)):
                    own += direction_yield(conditions, rotor, d, totals[i, d])[0]
                result[row, rotor.slot] = own
    return result


def power_and_slopes(
    shape: Shape, conditions: Conditions, axes: WindAxes, rotors: Rotors, gradient: Floats
) -> float:
    """A farm's mean power [kW]; adds its derivatives [kW/m] by x and y to ``gradient`` (2, n)."""
    n_blocks, width = axes.east.shape
    lanes, alike = _lanes_of(rotors, width)
    totals = _totals(shape, conditions, axes, rotors, lanes, alike)
    farm_power = 0.0
    by_sum = np.zeros((n_blocks, 2, lanes.shape[1]))
    for d in range(len(conditions.east)):
        for i in range(len(rotors)):
            own, slope = direction_yield(conditions, rotors[i], d, totals[i, d])
            farm_power += own
            by_sum[axes.block[d], axes.side[d], i * width + axes.lane[d]] += slope
    for block in range(n_blocks):
        by_lane = np.zeros((4, lanes.shape[1]))
        _project(rotors, axes, block, lanes)
        if alike:
            _add_slopes(shape, conditions.squared, lanes, width, True, by_sum[block], by_lane)
        else:
            _add_slopes(shape, conditions.squared, lanes, width, False, by_sum[block], by_lane)
        for i in range(len(rotors)):
            for lane in range(width):
                m = i * width + lane
                east = axes.east[block, lane]
                north = axes.north[block, lane]
                along = by_lane[0, m] + by_lane[2, m]
                across = by_lane[1, m] + by_lane[3, m]
                gradient[0, i] += along * east + across * north
                gradient[1, i] += along * north - across * east
    return farm_power
