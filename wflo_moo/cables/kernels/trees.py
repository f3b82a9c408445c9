"""The shortest tree for one group of turbines, and the test for links that cross."""

import math
from typing import NamedTuple

import numpy as np

from wflo_moo._support.jit import helper, inline, routine
from wflo_moo.farm.arrays import Floats, Ints

TOUCHING = 0.05  # m; what is nearer to a line than this lies on it


class Nodes(NamedTuple):
    """Positions [m] of the turbines and then of the substations, which are indexed from the end.

    Each turbine has its nearest ``substation`` (negative) at the squared distance ``feeder_sq``.
    """

    x: Floats
    y: Floats
    substation: Ints
    feeder_sq: Floats


class Tree(NamedTuple):
    """Room for one group: its ``members``, each with its parent and that link's squared length."""

    members: Ints
    parents: Ints
    link_sq: Floats


@routine
def nodes_of(x: Floats, y: Floats, n_turbines: int) -> Nodes:
    """The nodes at these positions, of which the first ``n_turbines`` are turbines."""
    substation = np.empty(n_turbines, np.int64)
    feeder_sq = np.empty(n_turbines)
    for i in range(n_turbines):
        feeder_sq[i] = np.inf
        for k in range(-1, n_turbines - len(x) - 1, -1):
            distance_sq = (x[i] - x[k]) ** 2 + (y[i] - y[k]) ** 2
            if distance_sq < feeder_sq[i] or k == -1:
                feeder_sq[i] = distance_sq
                substation[i] = k
    return Nodes(x, y, substation, feeder_sq)


@routine
def empty_tree(room: int) -> Tree:
    """A tree with room for so many turbines."""
    return Tree(np.empty(room, np.int64), np.empty(room, np.int64), np.empty(room))


@helper
def span(nodes: Nodes, tree: Tree, size: int) -> float:
    """Join the first ``size`` members to the substations by Prim's method; return the length.

    The members are reordered so that each comes after its parent.
    """
    members, parents, link_sq = tree
    for k in range(size):
        parents[k] = nodes.substation[members[k]]
        link_sq[k] = nodes.feeder_sq[members[k]]
    length = 0.0
    for joined in range(size):
        best = joined
        for k in range(joined + 1, size):
            best = k if link_sq[k] < link_sq[best] else best
        members[joined], members[best] = members[best], members[joined]
        parents[joined], parents[best] = parents[best], parents[joined]
        link_sq[joined], link_sq[best] = link_sq[best], link_sq[joined]
        length += math.sqrt(link_sq[joined])
        newest = members[joined]
        for k in range(joined + 1, size):
            east = nodes.x[members[k]] - nodes.x[newest]
            north = nodes.y[members[k]] - nodes.y[newest]
            distance_sq = east * east + north * north
            parents[k] = newest if distance_sq < link_sq[k] else parents[k]
            link_sq[k] = min(distance_sq, link_sq[k])
    return length


@helper
def links_meet(nodes: Nodes, a: int, b: int, c: int, d: int) -> bool:
    """Whether the links a-b and c-d cross, or one runs through an end of the other."""
    x, y = nodes.x, nodes.y
    if _apart(x[a], x[b], x[c], x[d]) or _apart(y[a], y[b], y[c], y[d]):
        return False
    share_an_end = b in (c, d) or a == d
    return (
        (not share_an_end and _separates(nodes, a, b, c, d) and _separates(nodes, c, d, a, b))
        or _touches(nodes, a, b, c)
        or _touches(nodes, a, b, d)
        or _touches(nodes, c, d, a)
        or _touches(nodes, c, d, b)
    )


@inline
def _apart(a: float, b: float, c: float, d: float) -> bool:
    return max(min(a, b) - max(c, d), min(c, d) - max(a, b)) > TOUCHING


@inline
def _left(nodes: Nodes, a: int, b: int, point: int) -> float:
    """How far ``point`` lies to the left of the link a-b, times that link's length."""
    x, y = nodes.x, nodes.y
    return (x[b] - x[a]) * (y[point] - y[a]) - (y[b] - y[a]) * (x[point] - x[a])


@inline
def _separates(nodes: Nodes, a: int, b: int, c: int, d: int) -> bool:
    return _left(nodes, a, b, c) * _left(nodes, a, b, d) < 0


@inline
def _touches(nodes: Nodes, a: int, b: int, point: int) -> bool:
    x, y = nodes.x, nodes.y
    length_sq = (x[b] - x[a]) ** 2 + (y[b] - y[a]) ** 2
    along = (x[b] - x[a]) * (x[point] - x[a]) + (y[b] - y[a]) * (y[point] - y[a])
    is_near = _left(nodes, a, b, point) ** 2 <= TOUCHING**2 * length_sq
    return is_near and 0 < along < length_sq and point != a and point != b
