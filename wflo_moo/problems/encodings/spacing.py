"""Keeping free turbines inside the site and apart."""

import math

import numpy as np

from wflo_moo._support.jit import helper, kernel
from wflo_moo.farm.arrays import Bools, Floats
from wflo_moo.farm.geometry import Outline, depth_at, pull_inside
from wflo_moo.problems.encodings.base import SLACK


@helper
def _is_clear(spacing: float, x: Floats, y: Floats, on: Bools, px: float, py: float) -> bool:
    """Whether a point keeps the spacing from all those that are ``on``."""
    limit_sq = (spacing - SLACK / 2) ** 2
    crowded = False
    for j in range(len(x)):
        crowded |= on[j] & ((x[j] - px) ** 2 + (y[j] - py) ** 2 < limit_sq)
    return not crowded


@kernel
def thin(outline: Outline, spacing: float, x: Floats, y: Floats) -> Bools:
    """Pull the points inside, in place, and keep each that is clear of those kept before it."""
    kept = np.zeros(len(x), np.bool_)
    for i in range(len(x)):
        inside = depth_at(outline, x[i], y[i])[0] >= -SLACK / 2
        if not inside:
            x[i], y[i], inside = pull_inside(outline, x[i], y[i])
        kept[i] = inside and _is_clear(spacing, x[:i], y[:i], kept[:i], x[i], y[i])
    return kept


@helper
def push_apart(outline: Outline, spacing: float, x: Floats, y: Floats, rounds: int) -> bool:
    """Nudge the points, in place, until they are feasible; false if ``rounds`` do not suffice."""
    limit_sq = (spacing - SLACK / 2) ** 2
    for _ in range(rounds):
        feasible = True
        for i in range(len(x)):
            if depth_at(outline, x[i], y[i])[0] < -SLACK / 2:
                x[i], y[i], inside = pull_inside(outline, x[i], y[i])
                feasible &= inside
        for i in range(1, len(x)):
            px, py = x[i], y[i]
            crowded = False
            for j in range(i):  # a vectorised look first, since most points are clear
                crowded |= (x[j] - px) ** 2 + (y[j] - py) ** 2 < limit_sq
            feasible &= not crowded
            for j in range(i if crowded else 0):
                dx, dy = x[i] - x[j], y[i] - y[j]
                if dx * dx + dy * dy < limit_sq:
                    # Overshooting converges far sooner. The twist frees points that share a spot
                    # or a straight edge.
                    gap = math.sqrt(dx * dx + dy * dy)
                    push = 0.8 * (spacing - gap) + 1e-4 * spacing
                    twist = 0.02 * push * ((i + j) % 3 - 0.9)
                    ux, uy = (dx / gap, dy / gap) if gap > 0 else (math.cos(i + j), math.sin(i + j))
                    dx, dy = push * ux - twist * uy, push * uy + twist * ux
                    x[i], y[i] = x[i] + dx, y[i] + dy
                    x[j], y[j] = x[j] - dx, y[j] - dy
        if feasible:
            return True
    return False


@kernel
def settle(outline: Outline, spacing: float, on: Bools, x: Floats, y: Floats, rounds: int) -> Bools:
    """`push_apart` for the turbines that are ``on`` in each layout; return where that worked."""
    settled = np.zeros(len(on), np.bool_)
    own = np.empty((2, on.shape[1]))
    for row in range(len(on)):
        n = 0
        for slot in range(on.shape[1]):
            own[0, n], own[1, n] = x[row, slot], y[row, slot]
            n += on[row, slot]
        settled[row] = push_apart(outline, spacing, own[0, :n], own[1, :n], rounds)
        for slot in range(on.shape[1] - 1, -1, -1):
            if on[row, slot]:
                n -= 1
                x[row, slot], y[row, slot] = own[0, n], own[1, n]
    return settled


@kernel
def rehouse(
    outline: Outline, spacing: float, x: Floats, y: Floats, spots: Floats, all_of_them: bool
) -> bool:
    """Move each misplaced point, or ``all_of_them``, to the nearest clear spot of (2, n)."""
    placed = np.zeros(len(x), np.bool_)
    for i in range(0 if all_of_them else len(x)):
        inside = depth_at(outline, x[i], y[i])[0] >= -SLACK / 2
        placed[i] = inside and _is_clear(spacing, x, y, placed, x[i], y[i])
    for i in range(len(x)):
        nearest_sq = math.inf
        nearest = -1
        for s in range(0 if placed[i] else spots.shape[1]):
            distance_sq = (spots[0, s] - x[i]) ** 2 + (spots[1, s] - y[i]) ** 2
            if distance_sq < nearest_sq and _is_clear(
                spacing, x, y, placed, spots[0, s], spots[1, s]
            ):
                nearest_sq = distance_sq
                nearest = s
        if nearest >= 0:
            x[i], y[i] = spots[0, nearest], spots[1, nearest]
            placed[i] = True
    return bool(placed.all())


@kernel
def shortfalls(outline: Outline, spacing: float, on: Bools, x: Floats, y: Floats) -> Floats:
    """Each layout's summed metres outside the site, and short of the spacing: (2, n_layouts)."""
    result = np.zeros((2, len(on)))
    limit = spacing - SLACK
    for row in range(len(on)):
        for i in range(on.shape[1]):
            if on[row, i]:
                px, py = x[row, i], y[row, i]
                result[0, row] += max(-depth_at(outline, px, py)[0] - SLACK, 0.0)
                if not _is_clear(spacing, x[row, :i], y[row, :i], on[row, :i], px, py):
                    for j in range(i):
                        gap = math.sqrt((x[row, j] - px) ** 2 + (y[row, j] - py) ** 2)
                        result[1, row] += on[row, j] * max(limit - gap, 0.0)
    return result


@kernel
def nearest_gaps(points: Floats, others: Floats, among_them: bool) -> Floats:
    """Each point's distance to the nearest of the ``others``, which may begin with themselves."""
    gaps = np.empty(len(points))
    for i in range(len(points)):
        least_sq = math.inf
        for j in range(len(others)):
            distance_sq = (points[i, 0] - others[j, 0]) ** 2 + (points[i, 1] - others[j, 1]) ** 2
            if distance_sq < least_sq and not (among_them and i == j):
                least_sq = distance_sq
        gaps[i] = math.sqrt(least_sq)
    return gaps
