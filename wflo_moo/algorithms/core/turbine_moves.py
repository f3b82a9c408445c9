"""Random changes to one turbine, within an encoding's rules: for mutation and for annealing.

None evaluates a wake. A *turbine* here is a record with at least the fields of `TURBINE`.
"""

import math
from typing import Any

import numpy as np

from wflo_moo._support.jit import helper, inline, kernel
from wflo_moo.algorithms.core.move_rules import Rules, Sizes, rules_of
from wflo_moo.algorithms.core.stream import below, log_uniform, uniform
from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Index, Ints
from wflo_moo.farm.geometry import pull_inside
from wflo_moo.problems.encodings.base import SLACK, Encoding

NOBODY = -1
TURBINE = np.dtype([("x", "f8"), ("y", "f8"), ("height", "f8"), ("radius", "f8"), ("kind", "i8")])
Turbine = Any
Turbines = Any

_MUTATION_DRAWS = 30
_GUIDED_SHARE = 0.5  # of mutations that prefer a crowded turbine and an open spot
_GUIDED_CHOICES = 4


def change_turbine(encoding: Encoding, batch: Batch, rng: np.random.Generator) -> None:
    """Add, remove, move or refit one turbine in each layout of a writable batch."""
    stream = rng.integers(2**63, size=1, dtype=np.uint64)
    _change(rules_of(encoding, count_share=0.4), *encoding.count, batch, stream)


@inline
def _resized(sizes: Sizes, present: float, own: float, change: bool, stream: Ints) -> float:
    values = sizes.values
    if not len(values):
        return own
    if not change:
        return present
    if not sizes.range:
        return values[below(len(values), stream)]
    if uniform(stream) < 0.6:  # good sizes tend to lie at the ends
        return values[below(2, stream)]
    shift = (values[1] - values[0]) * log_uniform(0.03, stream) * (2.0 * uniform(stream) - 1.0)
    return min(max(present + shift, values[0]), values[1])


@inline
def _restyle(rules: Rules, new: Turbine, stream: Ints) -> None:
    """Change one of the height, the diameter and the type."""
    n_types = len(rules.type_sizes)
    varies = len(rules.heights.values) > 0, len(rules.diameters.values) > 0, n_types > 1
    which = below(3, stream)
    while not varies[which]:
        which = below(3, stream)
    if which == 2:
        new.kind = below(n_types, stream)
    height = rules.type_sizes[new.kind, 0]
    diameter = rules.type_sizes[new.kind, 1]
    new.height = _resized(rules.heights, new.height, height, which == 0, stream)
    new.radius = 0.5 * _resized(rules.diameters, 2.0 * new.radius, diameter, which == 1, stream)


@helper
def _crowding(turbines: Turbines, standing: Ints, x: float, y: float) -> float:
    """The sum of 1 / distance² to the other turbines."""
    total = 0.0
    for slot in standing:
        distance_sq = (turbines[slot].x - x) ** 2 + (turbines[slot].y - y) ** 2
        total += 1.0 / distance_sq if distance_sq > 0.0 else 0.0
    return total


@inline
def _crowded_turbine(
    turbines: Turbines, standing: Ints, n_held: int, choices: Index, stream: Ints
) -> int:
    """The place in ``standing`` of the most crowded of a few random turbines."""
    best = NOBODY
    most = -1.0
    for _ in range(choices):
        k = n_held + below(len(standing) - n_held, stream)
        turbine = turbines[standing[k]]
        crowding = _crowding(turbines, standing, turbine.x, turbine.y) if choices > 1 else 0.0
        if crowding > most:
            best = k
            most = crowding
    return best


@inline
def _open_spot(
    rules: Rules, turbines: Turbines, slots: Ints, n: Index, choices: Index, stream: Ints
) -> tuple[int, float, float]:
    """The least crowded of a few random spots: a free place in ``slots``, and its x and y."""
    west, south, east, north = rules.bounds
    best = NOBODY, 0.0, 0.0
    least = math.inf
    for _ in range(choices):
        k = n + below(len(slots) - n, stream)
        if rules.on_cells:
            x, y = turbines[slots[k]].x, turbines[slots[k]].y
        else:
            x = west + uniform(stream) * (east - west)
            y = south + uniform(stream) * (north - south)
        crowding = _crowding(turbines, slots[:n], x, y) if choices > 1 else 0.0
        if crowding < least:
            best = k, x, y
            least = crowding
    return best


@inline
def _spot_near(
    rules: Rules, turbines: Turbines, slots: Ints, n: Index, near: Turbine, stream: Ints
) -> tuple[int, float, float]:
    """As `_open_spot`, a short step away: on cells, the nearest of a few random free ones."""
    if not rules.on_cells:
        reach = (
            rules.reach
            * max(rules.spacing, 4.0 * near.radius)
            * log_uniform(rules.least_step, stream)
        )
        return n, near.x + reach * (uniform(stream) - 0.5), near.y + reach * (uniform(stream) - 0.5)
    best = NOBODY
    least_sq = math.inf
    for _ in range(1 + int(math.sqrt(2 * (len(slots) - n)))):
        k = n + below(len(slots) - n, stream)
        distance_sq = (turbines[slots[k]].x - near.x) ** 2 + (turbines[slots[k]].y - near.y) ** 2
        if distance_sq < least_sq:
            best = k
            least_sq = distance_sq
    return best, turbines[slots[best]].x, turbines[slots[best]].y


@inline
def propose(
    rules: Rules,
    turbines: Turbines,
    slots: Ints,
    counts: tuple[Index, Index, Index, Index],
    choices: Index,
    new: Turbine,
    stream: Ints,
) -> tuple[int, int]:
    """Draw a change, with ``counts`` the held, least, present and most turbines.

    The first of ``slots`` are on, beginning with those held in place, and the rest are free.
    Returns the places in it of the slot to empty
    and of the one to fill with ``new``; they may be the same, and either may be `NOBODY`. Both
    are if the draw breaks a rule. More ``choices`` than 1 favour moves out of a crowd.
    """
    n_held, least, n, most = counts
    if len(slots) == n_held:
        return NOBODY, NOBODY
    is_empty = n == n_held
    old = _crowded_turbine(turbines, slots[: n + is_empty], n_held, choices, stream)
    model = turbines[slots[old]]
    new.x, new.y = model.x, model.y
    new.height = model.height
    new.radius = model.radius
    new.kind = model.kind
    draw = uniform(stream) / rules.count_share if least < most else math.inf
    anywhere = uniform(stream) < (rules.jump_share if choices == 1 else 0.7)
    if draw < 0.5 and not is_empty:
        return old if n > least else NOBODY, NOBODY
    if draw < 1.0 or is_empty:
        if n == most:
            return NOBODY, NOBODY
        old = NOBODY
        anywhere = True
    elif uniform(stream) < rules.restyle_share:
        _restyle(rules, new, stream)
        if uniform(stream) < 0.7 or (rules.on_cells and n == len(slots)):
            same = (new.height, new.radius, new.kind) == (model.height, model.radius, model.kind)
            return (NOBODY, NOBODY) if same else (old, old)

    if rules.on_cells and n == len(slots):
        return NOBODY, NOBODY
    if anywhere:
        place, new.x, new.y = _open_spot(rules, turbines, slots, n, choices, stream)
    else:
        place, new.x, new.y = _spot_near(rules, turbines, slots, n, model, stream)
    if not rules.on_cells:
        place = n if old == NOBODY else old
        new.x, new.y, inside = pull_inside(rules.outline, new.x, new.y)
        if not inside:
            return NOBODY, NOBODY
    limit_sq = (rules.spacing - SLACK / 2) ** 2
    for k in range(rules.n_bystanders, n if rules.spacing > 0.0 else 0):
        other = turbines[np.uint64(slots[k])]
        if (other.x - new.x) ** 2 + (other.y - new.y) ** 2 < limit_sq and k != old:
            return NOBODY, NOBODY
    return old, place


@kernel
def _change(rules: Rules, least: int, most: int, batch: Batch, stream: Ints) -> None:
    turbines = np.empty(batch.on.shape[1] + 1, TURBINE)
    new = turbines[-1]
    slots = np.empty(len(rules.usable), np.int64)
    for row in range(len(batch.on)):
        n = np.int64(0)
        for k, slot in enumerate(rules.usable):
            turbine = turbines[slot]
            turbine.x, turbine.y = batch.x[row, slot], batch.y[row, slot]
            turbine.height = batch.hub_height[row, slot]
            turbine.radius = 0.5 * batch.rotor_diameter[row, slot]
            turbine.kind = batch.kind[row, slot]
            slots[k] = slot
            if batch.on[row, slot]:
                slots[k], slots[n] = slots[n], slots[k]
                n += 1
        choices = _GUIDED_CHOICES if uniform(stream) < _GUIDED_SHARE else 1
        for _ in range(_MUTATION_DRAWS):
            old, place = propose(rules, turbines, slots, (0, least, n, most), choices, new, stream)
            if old != NOBODY:
                batch.on[row, slots[old]] = False
            if place != NOBODY:
                slot = slots[place]
                batch.on[row, slot] = True
                batch.x[row, slot], batch.y[row, slot] = new.x, new.y
                batch.hub_height[row, slot] = new.height
                batch.rotor_diameter[row, slot] = 2.0 * new.radius
                batch.kind[row, slot] = new.kind
            if old != NOBODY or place != NOBODY:
                break
