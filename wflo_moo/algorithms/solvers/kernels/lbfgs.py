"""L-BFGS (Nocedal, 1980) for many layouts side by side, with the site's rules as penalties.

The caller scores each trial, so any flow and objective can be followed. SciPy's L-BFGS-B would
spend longer in Python on each step of each layout than a small farm's gradient takes.
"""

import math
from typing import NamedTuple

import numpy as np

from wflo_moo._support.jit import helper, kernel, summing
from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Bools, Floats, Index, Ints
from wflo_moo.farm.geometry import Outline, depth_at

_MEMORY = 12
_PROGRESS = np.dtype(
    [
        ("stiffness", "f8"),  # merit per squared metre by which a rule is broken
        ("tolerance", "f8"),  # the least gain in merit that five steps must make
        ("merit", "f8"),  # infinite until the first trial is scored
        ("milestone", "f8"),  # the merit up to five steps ago
        ("scale", "f8"),  # the estimate of the inverse curvature
        ("length", "f8"),  # of the present trial, as a share of the direction
        ("expected", "f8"),  # the change in merit that the gradient promises for it
        ("stored", "i8"),
        ("taken", "i8"),
    ]
)


class Descent(NamedTuple):
    """The state of each layout's descent. Positions and gradients are (n_layouts, 2, n_slots)."""

    on: Bools
    diameter: float  # m; no turbine should move much further in a step
    at: Floats
    gradient: Floats
    direction: Floats
    trial: Floats
    steps: Floats  # a ring of the last steps,
    changes: Floats  # and of the changes in gradient that they made
    progress: np.ndarray

    @classmethod
    def begin(
        cls, batch: Batch, diameter: float, stiffness: Floats, tolerance: Floats
    ) -> "Descent":
        """The state whose first trials are the layouts of ``batch``."""
        at = np.stack([batch.x, batch.y], axis=1)
        progress = np.zeros(len(at), _PROGRESS)
        progress["stiffness"] = stiffness
        progress["tolerance"] = tolerance
        progress["merit"] = np.inf
        gradient, direction = np.zeros((2, *at.shape))
        steps, changes = np.zeros((2, len(at), _MEMORY + 1, *at.shape[1:]))
        trial = at.copy()
        return cls(
            batch.on.copy(), diameter, at, gradient, direction, trial, steps, changes, progress
        )


@helper
def _penalty(
    outline: Outline, spacing: float, on: Bools, at: Floats, stiffness: float, gradient: Floats
) -> float:
    """``stiffness`` times the squared metres by which rules are broken; adds to ``gradient``."""
    x, y = at[0], at[1]
    total = 0.0
    for i in range(len(x)):
        if not on[i]:
            continue
        depth, inward_x, inward_y = depth_at(outline, x[i], y[i])
        if depth < 0.0:
            total += stiffness * depth * depth
            gradient[0, i] += 2.0 * stiffness * depth * inward_x
            gradient[1, i] += 2.0 * stiffness * depth * inward_y
        for j in range(i):
            dx, dy = x[i] - x[j], y[i] - y[j]
            if dx * dx + dy * dy < spacing * spacing and on[j]:
                gap = max(math.sqrt(dx * dx + dy * dy), 1e-9)
                total += stiffness * (spacing - gap) ** 2
                factor = 2.0 * stiffness * (spacing - gap) / gap
                gradient[0, i] -= factor * dx
                gradient[1, i] -= factor * dy
                gradient[0, j] += factor * dx
                gradient[1, j] += factor * dy
    return total


@summing
def _dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for i in range(a.shape[1]):
        total += a[0, i] * b[0, i] + a[1, i] * b[1, i]
    return total


@helper
def _combine(out: Floats, p: float, a: Floats, q: float, b: Floats) -> None:
    for axis in range(2):
        for i in range(out.shape[1]):
            out[axis, i] = p * a[axis, i] + q * b[axis, i]


@helper
def _find_direction(descent: Descent, row: Index, weights: Floats) -> None:
    """The two-loop recursion."""
    steps = descent.steps[row]
    changes = descent.changes[row]
    out = descent.direction[row]
    stored = descent.progress[row].stored
    oldest = max(stored - _MEMORY, 0)
    _combine(out, -1.0, descent.gradient[row], 0.0, descent.gradient[row])
    for age in range(stored - 1, oldest - 1, -1):
        k = age % len(steps)
        weights[0, k] = 1.0 / _dot(steps[k], changes[k])
        weights[1, k] = weights[0, k] * _dot(steps[k], out)
        _combine(out, 1.0, out, -weights[1, k], changes[k])
    _combine(out, descent.progress[row].scale, out, 0.0, out)
    for age in range(oldest, stored):
        k = age % len(steps)
        _combine(out, 1.0, out, weights[1, k] - weights[0, k] * _dot(changes[k], out), steps[k])


@helper
def _take_step(descent: Descent, row: Index, merit: float, gradient: Floats) -> None:
    """Move to the trial, and learn the curvature on the way there."""
    state = descent.progress[row]
    newest = state.stored % (_MEMORY + 1)
    step = descent.steps[row, newest]
    change = descent.changes[row, newest]
    _combine(step, 1.0, descent.trial[row], -1.0, descent.at[row])
    _combine(change, 1.0, gradient, -1.0, descent.gradient[row])
    if state.merit == math.inf:
        reach = 0.1 * descent.diameter
        state.scale = reach * math.sqrt(gradient.shape[1] / max(_dot(gradient, gradient), 1e-200))
        state.milestone = math.inf
    elif _dot(step, change) > 0.0:
        state.scale = _dot(step, change) / _dot(change, change)
        state.stored += 1
    else:
        state.scale *= 2.0  # the slope steepens, so longer steps pay
    _combine(descent.at[row], 1.0, descent.trial[row], 0.0, step)
    _combine(descent.gradient[row], 1.0, gradient, 0.0, step)
    state.merit = merit


@kernel
def advance(
    descent: Descent,
    outline: Outline,
    spacing: float,
    rows: Ints,
    merits: Floats,
    gradients: Floats,
) -> Bools:
    """Take in the scores of these rows' trials and set their next; return which should go on."""
    going = np.zeros(len(rows), np.bool_)
    weights = np.empty((2, _MEMORY + 1))
    for k in range(len(rows)):
        row = rows[k]
        state = descent.progress[row]
        direction = descent.direction[row]
        trial = descent.trial[row]
        gradient = gradients[k]
        penalty = _penalty(outline, spacing, descent.on[row], trial, state.stiffness, gradient)
        merit = merits[k] + penalty
        if merit <= state.merit + 1e-4 * state.expected:
            _take_step(descent, row, merit, gradient)
            if state.taken % 5 == 0:
                if state.milestone - merit < state.tolerance:
                    continue
                state.milestone = merit
            state.taken += 1
            _find_direction(descent, row, weights)
            size = math.sqrt(max(_dot(direction, direction), 1e-60) / gradient.shape[1])
            state.length = min(1.0, descent.diameter / size)
        else:  # back off to the low point of a parabola
            state.length *= max(0.1, 0.5 * state.expected / (state.expected - merit + state.merit))
        state.expected = state.length * _dot(direction, descent.gradient[row])
        going[k] = state.expected < -0.01 * state.tolerance
        _combine(trial, 1.0, descent.at[row], state.length, direction)
    return going
