"""How much cable and land a layout takes."""

import math

import numpy as np

from wflo_moo._support.jit import helper, kernel, routine
from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Bools, Floats, Index
from wflo_moo.objectives.base import Objective
from wflo_moo.objectives.offers import Derivatives, Measure, MoveForm


class Cable(Objective):
    """Length [m] of the shortest network of straight links that joins all turbines.

    It knows no substation and no capacity, so it measures how compact a farm is. For the cable
    that a real plant needs, use the objective ``array_cable``.
    """

    name = "cable"
    label = "Cable length"
    unit = "m"

    def __call__(self, batch: Batch, power_kw: Floats) -> Floats:
        return _footprints(False, *batch.positions())[0]

    def derivatives(self, batch: Batch, power_kw: Floats) -> Derivatives:
        length, gradient = _footprints(False, *batch.positions())
        return Derivatives(length, by_position=gradient)

    def move_form(self, most: int) -> MoveForm:
        return MoveForm(Measure.COST, per_cable=1.0)


class Land(Objective):
    """Area [km²] of the turbines' convex hull."""

    name = "land"
    label = "Land area"
    unit = "km²"

    def __call__(self, batch: Batch, power_kw: Floats) -> Floats:
        return _footprints(True, *batch.positions())[0]

    def derivatives(self, batch: Batch, power_kw: Floats) -> Derivatives:
        area, gradient = _footprints(True, *batch.positions())
        return Derivatives(area, by_position=gradient)

    def move_form(self, most: int) -> MoveForm:
        return MoveForm(Measure.COST, per_land=1.0)


@routine
def tree_length(x: Floats, y: Floats, gradient: Floats) -> float:
    """Length of the minimum spanning tree, by Prim; adds its derivatives to ``gradient`` (2, n)."""
    n = len(x)
    # Those outside the tree, with the square of the gap to their nearest turbine in it.
    outside = np.empty((2, n), np.int64)
    places = np.empty((3, n))
    number = outside[0]
    nearest = outside[1]
    east, north, gap_sq = places[0], places[1], places[2]
    for i in range(n):
        number[i] = i
        east[i], north[i] = x[i], y[i]
        gap_sq[i] = math.inf
    length = 0.0
    best = 0
    for left in range(n - 1, 0, -1):
        newest = number[best]
        number[best], nearest[best] = number[left], nearest[left]
        east[best], north[best], gap_sq[best] = east[left], north[left], gap_sq[left]
        joined_x, joined_y = x[newest], y[newest]
        for k in range(left):  # free of branches, so that it vectorises
            distance_sq = (east[k] - joined_x) ** 2 + (north[k] - joined_y) ** 2
            nearest[k] = newest if distance_sq < gap_sq[k] else nearest[k]
            gap_sq[k] = min(distance_sq, gap_sq[k])
        best = 0
        least_sq = gap_sq[0]
        for k in range(1, left):
            if gap_sq[k] < least_sq:
                best = k
                least_sq = gap_sq[k]
        link = math.sqrt(least_sq)
        length += link
        a, b = number[best], nearest[best]
        for axis, step in enumerate((x[a] - x[b], y[a] - y[b])):
            gradient[axis, a] += step / max(link, 1e-9)
            gradient[axis, b] -= step / max(link, 1e-9)
    return length


@helper
def _turn(x: Floats, y: Floats, a: Index, b: Index, c: Index) -> float:
    """Twice the area of a triangle, positive if its corners go anticlockwise."""
    return float((x[b] - x[a]) * (y[c] - y[a]) - (y[b] - y[a]) * (x[c] - x[a]))


@routine
def hull_area(x: Floats, y: Floats, gradient: Floats) -> float:
    """Area [km²] of the convex hull, by Andrew's chain; adds its derivatives to ``gradient``."""
    work = np.empty((2, len(x)), np.int64)
    order = work[0]
    chain = work[1]
    for i in range(len(x)):
        place = i
        while place > 0 and (x[order[place - 1]], y[order[place - 1]]) > (x[i], y[i]):
            order[place] = order[place - 1]
            place -= 1
        order[place] = i
    area = 0.0
    for upper in range(2):
        n = 0
        for k in range(len(x)):
            i = order[len(x) - 1 - k if upper else k]
            while n >= 2 and _turn(x, y, chain[n - 2], chain[n - 1], i) <= 0.0:
                n -= 1
            chain[n] = i
            n += 1
        for k in range(1, n):
            a, b = chain[k - 1], chain[k]
            area += 0.5e-6 * _turn(x, y, order[0], a, b)
            for end in a, b:  # moving an end along the edge's normal sweeps half the edge
                gradient[0, end] += 0.5e-6 * (y[b] - y[a])
                gradient[1, end] -= 0.5e-6 * (x[b] - x[a])
    return max(area, 0.0)


@kernel
def _footprints(of_land: bool, on: Bools, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    n_layouts, n_slots = on.shape
    values = np.empty(n_layouts)
    gradients = np.zeros((n_layouts, 2, n_slots))
    for row in range(n_layouts):
        work = np.zeros((4, n_slots))
        n = 0
        for slot in range(n_slots):
            work[0, n], work[1, n] = x[row, slot], y[row, slot]
            n += on[row, slot]
        own = work[0, :n], work[1, :n], work[2:]
        values[row] = hull_area(*own) if of_land else tree_length(*own)
        for slot in range(n_slots - 1, -1, -1):
            if on[row, slot]:
                n -= 1
                gradients[row, 0, slot], gradients[row, 1, slot] = work[2, n], work[3, n]
    return values, gradients
