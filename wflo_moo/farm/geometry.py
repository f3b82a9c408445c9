"""Compiled distances to a site's edge."""

import math
from typing import NamedTuple

import numpy as np

from wflo_moo._support.jit import helper, kernel
from wflo_moo.farm.arrays import Floats, Ints

INSIDE_BY = 1e-7  # m; keeps a point moved onto the edge inside despite rounding


class Outline(NamedTuple):
    """A site's shapes, the regions first and then the exclusions.

    Shape ``s`` is the polygon with ``edges[first_edge[s]:first_edge[s + 1]]``, each
    (x, y, dx, dy, end y) with the interior on its left, or if it has none ``circles[s]``,
    (x, y, radius).
    """

    edges: Floats
    first_edge: Ints
    circles: Floats
    n_regions: int


@helper
def _depth_in_shape(outline: Outline, shape: int, x: float, y: float) -> tuple[float, float, float]:
    first, last = outline.first_edge[shape], outline.first_edge[shape + 1]
    if first == last:
        dx, dy = outline.circles[shape, 0] - x, outline.circles[shape, 1] - y
        to_centre = math.sqrt(dx * dx + dy * dy)
        if to_centre == 0.0:
            return outline.circles[shape, 2], 1.0, 0.0
        return outline.circles[shape, 2] - to_centre, dx / to_centre, dy / to_centre

    edges = outline.edges
    nearest = first
    nearest_sq = math.inf
    away_x = away_y = 0.0
    inside = False
    for e in range(first, last):
        px, py = x - edges[e, 0], y - edges[e, 1]
        dx, dy = edges[e, 2], edges[e, 3]
        if (py < 0.0) != (y < edges[e, 4]) and (px * dy < py * dx) == (dy > 0.0):
            inside = not inside
        along = min(max((px * dx + py * dy) / (dx * dx + dy * dy), 0.0), 1.0)
        px, py = px - along * dx, py - along * dy
        if px * px + py * py < nearest_sq:
            nearest = e
            nearest_sq = px * px + py * py
            away_x, away_y = px, py
    depth = math.sqrt(nearest_sq) if inside else -math.sqrt(nearest_sq)
    if abs(depth) > 0.1 * INSIDE_BY:
        return depth, away_x / depth, away_y / depth
    length = math.hypot(edges[nearest, 2], edges[nearest, 3])
    return depth, -edges[nearest, 3] / length, edges[nearest, 2] / length


@helper
def depth_at(outline: Outline, x: float, y: float) -> tuple[float, float, float]:
    """How far [m] a point lies inside the site, negative outside, and the unit vector inward."""
    depth = -math.inf
    inward_x = inward_y = 0.0
    for shape in range(len(outline.circles)):
        d, dx, dy = _depth_in_shape(outline, shape, x, y)
        if shape < outline.n_regions:
            if d > depth:
                depth = d
                inward_x, inward_y = dx, dy
        elif -d < depth:
            depth = -d
            inward_x, inward_y = -dx, -dy
    return depth, inward_x, inward_y


@helper
def pull_inside(outline: Outline, x: float, y: float) -> tuple[float, float, bool]:
    """The point moved to the site's nearest edge if it is outside, and whether that worked."""
    for _ in range(8):  # leaving an exclusion can cross the boundary, and the reverse
        depth, inward_x, inward_y = depth_at(outline, x, y)
        if depth >= 0.0:
            return x, y, True
        x, y = x + (INSIDE_BY - depth) * inward_x, y + (INSIDE_BY - depth) * inward_y
    return x, y, False


@kernel
def depths(outline: Outline, x: Floats, y: Floats) -> Floats:
    """`depth_at` for each point."""
    result = np.empty(len(x))
    for i in range(len(x)):
        result[i] = depth_at(outline, x[i], y[i])[0]
    return result
