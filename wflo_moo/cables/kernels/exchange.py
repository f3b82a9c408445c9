"""Shorten a network by handing turbines from one group to another, never making a crossing."""

from typing import NamedTuple

import numpy as np

from wflo_moo._support.jit import helper, routine
from wflo_moo.cables.kernels.trees import Nodes, Tree, empty_tree, links_meet, span
from wflo_moo.farm.arrays import Floats, Ints

N_NEIGHBOURS = 8
LEAST_GAIN = 1e-6  # m
NOBODY = -1


class Groups(NamedTuple):
    """Turbines in groups, each of which one cable could carry, and the trees that join them.

    ``group`` and ``parents`` go by turbine; ``members``, ``size`` and ``length`` [m] by group.
    """

    group: Ints
    parents: Ints
    members: Ints
    size: Ints
    length: Floats


@routine
def improved(nodes: Nodes, group: Ints, capacity: int) -> Ints:
    """Each turbine's parent, once no move or swap between neighbouring groups saves cable."""
    n = len(group)
    ours = empty_tree(capacity)
    theirs = empty_tree(capacity)
    groups = _joined(nodes, group, ours)
    near = _neighbours(nodes)
    # The clock counts changes. Two groups are tried again only once one of them has changed.
    changed = np.zeros(n, np.int64)
    visited = np.zeros(n, np.int64)
    clock = 0
    settled = -1
    while settled < clock:
        settled = clock
        for i in range(n):
            since = visited[i]
            visited[i] = clock + 1
            for k in range(near.shape[1]):
                g = group[i]
                h = group[near[i, k]]
                is_new = g != h and max(changed[g], changed[h]) >= since
                for earlier in range(k):
                    is_new &= group[near[i, earlier]] != h
                if is_new and _hand_over(nodes, groups, near, i, h, ours, theirs):
                    clock += 1
                    changed[g] = changed[h] = clock
    return groups.parents


@routine
def _joined(nodes: Nodes, group: Ints, tree: Tree) -> Groups:
    """These groups, each with its shortest tree."""
    n = len(group)
    members = np.empty((n, len(tree.members)), np.int64)
    groups = Groups(group, np.empty(n, np.int64), members, np.zeros(n, np.int64), np.empty(n))
    for i in range(n):
        members[group[i], groups.size[group[i]]] = i
        groups.size[group[i]] += 1
    for g in range(n):
        size = groups.size[g]
        for k in range(size):
            tree.members[k] = members[g, k]
        _adopt(groups, g, tree, size, span(nodes, tree, size))
    return groups


@helper
def _hand_over(
    nodes: Nodes, groups: Groups, near: Ints, i: int, h: int, ours: Tree, theirs: Tree
) -> bool:
    """Put turbine ``i`` into group ``h``, alone or for one in return, if that saves cable."""
    g = groups.group[i]
    has_room = groups.size[h] < len(theirs.members)
    for k in range(-1 if has_room else 0, groups.size[h]):
        j = NOBODY if k < 0 else groups.members[h, k]
        if j != NOBODY and (j < i or not _borders(groups, near, j, g)):
            continue  # j tries this swap itself, or lies too far off
        our_size = _fill(groups, g, i, j, ours)
        their_size = _fill(groups, h, j, i, theirs)
        our_length = span(nodes, ours, our_size)
        their_length = span(nodes, theirs, their_size)
        if our_length + their_length > groups.length[g] + groups.length[h] - LEAST_GAIN:
            continue
        if _is_clear(nodes, groups, g, h, ours, our_size, theirs, their_size) and _is_clear(
            nodes, groups, g, h, theirs, their_size, ours, our_size
        ):
            _adopt(groups, g, ours, our_size, our_length)
            _adopt(groups, h, theirs, their_size, their_length)
            return True
    return False


@helper
def _borders(groups: Groups, near: Ints, i: int, g: int) -> bool:
    """Whether a neighbour of turbine ``i`` is in group ``g``."""
    found = False
    for k in range(near.shape[1]):
        found |= groups.group[near[i, k]] == g
    return found


@helper
def _fill(groups: Groups, g: int, leaving: int, joining: int, tree: Tree) -> int:
    """Put group ``g`` into ``tree`` with these changes, and return its size."""
    size = 0
    for k in range(groups.size[g]):
        if groups.members[g, k] != leaving:
            tree.members[size] = groups.members[g, k]
            size += 1
    if joining != NOBODY:
        tree.members[size] = joining
        size += 1
    return size


@helper
def _adopt(groups: Groups, g: int, tree: Tree, size: int, length: float) -> None:
    groups.size[g] = size
    groups.length[g] = length
    for k in range(size):
        i = tree.members[k]
        groups.members[g, k] = i
        groups.group[i] = g
        groups.parents[i] = tree.parents[k]


@helper
def _is_clear(
    nodes: Nodes, groups: Groups, g: int, h: int, tree: Tree, size: int, other: Tree, n_other: int
) -> bool:
    """Whether the new links of ``tree`` keep clear of ``other``, and of groups not g or h."""
    for k in range(size):
        a, b = tree.members[k], tree.parents[k]
        if groups.parents[a] == b or (b >= 0 and groups.parents[b] == a):
            continue
        for m in range(n_other):
            if links_meet(nodes, a, b, other.members[m], other.parents[m]):
                return False
        for c in range(len(groups.group)):
            is_third = groups.group[c] != g and groups.group[c] != h
            if is_third and links_meet(nodes, a, b, c, groups.parents[c]):
                return False
    return True


@routine
def _neighbours(nodes: Nodes) -> Ints:
    """Each turbine's nearest others, the nearest first."""
    n = len(nodes.substation)
    count = min(N_NEIGHBOURS, max(n - 1, 0))
    near = np.empty((n, count), np.int64)
    gap_sq = np.empty(count + 1)
    for i in range(n):
        found = 0
        for j in range(n):
            distance_sq = (nodes.x[i] - nodes.x[j]) ** 2 + (nodes.y[i] - nodes.y[j]) ** 2
            if j == i or (found == count and distance_sq >= gap_sq[count - 1]):
                continue
            found = min(found + 1, count)
            k = found - 1
            while k and gap_sq[k - 1] > distance_sq:
                gap_sq[k] = gap_sq[k - 1]
                near[i, k] = near[i, k - 1]
                k -= 1
            gap_sq[k] = distance_sq
            near[i, k] = j
    return near
