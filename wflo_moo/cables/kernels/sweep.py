"""A first network: the best cut of the farm into wedges around each substation.

A wedge narrower than a half turn is convex, and so is the area nearest to one substation. Trees
in different wedges therefore cannot cross.
"""

import math

import numpy as np

from wflo_moo._support.jit import helper, routine
from wflo_moo.cables.kernels.trees import TOUCHING, Nodes, empty_tree, span
from wflo_moo.farm.arrays import Floats, Ints

MOST_SIZES = 12  # of wedge that are tried, which bounds the work for very large capacities


@routine
def wedges(nodes: Nodes, capacity: int) -> Ints:
    """For each turbine, a member of its wedge that stands for the wedge."""
    n_turbines = len(nodes.substation)
    group = np.empty(n_turbines, np.int64)
    turbines = np.empty(n_turbines, np.int64)
    angle = np.empty(n_turbines)
    for substation in range(n_turbines - len(nodes.x), 0):
        count = 0
        for i in range(n_turbines):
            if nodes.substation[i] == substation:
                east = nodes.x[i] - nodes.x[substation]
                angle[i] = math.atan2(nodes.y[i] - nodes.y[substation], east)
                turbines[count] = i
                count += 1
        if count:
            _sort_by_angle(nodes, turbines[:count], angle)
            lengths = _wedge_lengths(nodes, turbines[:count], angle, min(capacity, count))
            _cut(turbines[:count], lengths, group)
    return group


@helper
def _sort_by_angle(nodes: Nodes, turbines: Ints, angle: Floats) -> None:
    """Turbines in line with the substation get the same angle, and follow each other outward."""
    for i in turbines:
        if angle[i] < 0 and (math.pi + angle[i]) ** 2 * nodes.feeder_sq[i] < TOUCHING**2:
            angle[i] = math.pi  # due west has two angles
    _sort(turbines, angle, nodes.feeder_sq)
    for k in range(1, len(turbines)):
        before = turbines[k - 1]
        i = turbines[k]
        nearer_sq = min(nodes.feeder_sq[before], nodes.feeder_sq[i])
        if nearer_sq > 1 and (angle[i] - angle[before]) ** 2 * nearer_sq < TOUCHING**2:
            angle[i] = angle[before]
    _sort(turbines, angle, nodes.feeder_sq)


@helper
def _sort(items: Ints, key: Floats, tie_break: Floats) -> None:
    """Insertion sort, which compiles far quicker than NumPy's sorts."""
    for end in range(1, len(items)):
        item = items[end]
        k = end
        while k and (key[items[k - 1]], tie_break[items[k - 1]]) > (key[item], tie_break[item]):
            items[k] = items[k - 1]
            k -= 1
        items[k] = item


@routine
def _wedge_lengths(nodes: Nodes, turbines: Ints, angle: Floats, capacity: int) -> Floats:
    """The cable in each wedge, by its first turbine and its size; infinite if it is not tried."""
    count = len(turbines)
    lengths = np.empty((count, capacity + 1))
    tree = empty_tree(capacity)
    step = 1 + (capacity - 1) // MOST_SIZES
    for first in range(count):
        for size in range(1, capacity + 1):
            last = first + size - 1
            width = angle[turbines[last % count]] - angle[turbines[first]]
            width += 2 * math.pi * (last >= count)
            lengths[first, size] = np.inf
            if size == 1 or ((capacity - size) % step == 0 and width < 0.999 * math.pi):
                for k in range(size):
                    tree.members[k] = turbines[(first + k) % count]
                lengths[first, size] = span(nodes, tree, size)
    return lengths


@routine
def _cut(turbines: Ints, lengths: Floats, group: Ints) -> None:
    """Find the shortest wedges by dynamic programming, from each place where one may begin."""
    count = len(turbines)
    capacity = lengths.shape[1] - 1
    total = np.empty(count + 1)
    last_size = np.empty(count + 1, np.int64)
    shortest = np.inf
    for start in range(capacity):
        total[0] = 0.0
        for end in range(1, count + 1):
            total[end] = np.inf
            last_size[end] = 1
            for size in range(1, min(capacity, end) + 1):
                length = total[end - size] + lengths[(start + end - size) % count, size]
                if length < total[end]:
                    total[end] = length
                    last_size[end] = size
        if start == 0 or total[count] < shortest:
            shortest = total[count]
            end = count
            while end:
                first = end - last_size[end]
                for k in range(first, end):
                    group[turbines[(start + k) % count]] = turbines[(start + first) % count]
                end = first
