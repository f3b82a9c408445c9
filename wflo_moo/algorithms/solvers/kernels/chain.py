"""Metropolis chains of single-turbine moves, each scored by updating only what it touches."""

import math
from typing import NamedTuple

import numpy as np

from wflo_moo._support.jit import helper, inline, kernel
from wflo_moo.algorithms.core.move_rules import Rules
from wflo_moo.algorithms.core.stream import uniform
from wflo_moo.algorithms.core.turbine_moves import NOBODY, propose
from wflo_moo.algorithms.solvers.kernels.totals import MoveForms, add_turbine, footprint, value_of
from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Bools, Floats, Index, Ints
from wflo_moo.wakes.kernels.ledgers import Ledger, clear, fatigue, prepare, switch, undo
from wflo_moo.wakes.kernels.rotors import Rotors

WALK = np.dtype(
    [
        ("least", "i8"),  # turbines to place
        ("most", "i8"),
        ("moves", "i8"),
        ("hot", "f8"),  # the share of worsening moves to accept at first,
        ("cold", "f8"),  # and at last
        ("temperature", "f8"),  # 0 to find one, and the penalties with it
        ("power_scale", "f8"),
        ("evaluations", "i8"),  # this and the rest are results
        ("best_power_kw", "f8"),
        ("last_power_kw", "f8"),
    ]
)
BEST, LAST = range(2)

_MAX_FAILED_DRAWS = 2000
_ROUNDING = 1e-9  # a smaller relative rise says nothing of the landscape
_SOUNDINGS = 24  # moves that are only tried, for a first temperature
_STEERING = 0.03
_PENALTY_STEP = 1.002  # for each move beyond a ceiling, and back for each within it
_PENALTY_RANGE = (0.03, 1000.0)  # about the ratio of typical changes in merit and in the column


class Goal(NamedTuple):
    """What each chain seeks: the least weighted sum of the forms' values, under the ceilings."""

    forms: MoveForms
    matrix: Floats  # (n_columns, n_forms)
    weights: Floats  # (n_chains, n_forms)
    ceilings: Floats  # (n_chains, n_columns)
    is_hard: Bools  # (n_columns,): the ceilings that no move may cross
    bounds: Floats  # (n_chains, n_forms): the ceiling of a column that is that form alone
    biases: Floats  # (n_chains, n_forms), added to the values
    fatigue_scales: Floats  # (n_chains, n_slots)


class ChainStates(NamedTuple):
    """All that chains change, with a row for each."""

    walks: np.ndarray
    streams: Ints
    penalties: Floats  # (n_chains, n_columns, 2): merit per unit of excess, and its natural size
    movable: Bools  # the slots that a chain may change
    last: Batch
    best: Batch
    values: Floats  # (2, n_chains, n_forms), of the `BEST` and the `LAST`
    fatigue: Floats  # (n_chains, n_slots), of the last


@helper
def steer(temperature: float, acceptance: float, rise: float) -> tuple[float, float]:
    """The chance of accepting a ``rise`` > 0, and the next temperature.

    The temperature creeps toward the one that accepts the wanted share of rises, so it needs
    no scale from the user, and it warms a chain that has frozen.
    """
    if temperature == 0.0:
        temperature = rise / -math.log(acceptance)
    chance = math.exp(-rise / temperature) if rise < 30.0 * temperature else 0.0
    return chance, temperature * (1.0 + _STEERING * (acceptance - chance))


@inline
def _swap(slots: Ints, a: Index, b: Index) -> None:
    slots[a], slots[b] = slots[b], slots[a]


@inline
def _copy(source: Floats, target: Floats) -> None:
    for k in range(len(source)):
        target[k] = source[k]


@helper
def _store(rotors: Rotors, on: Bools, batch: Batch, row: Index) -> None:
    for slot in range(batch.on.shape[1]):
        rotor = rotors[slot]
        batch.on[row, slot] = on[slot]
        batch.x[row, slot], batch.y[row, slot] = rotor.x, rotor.y
        batch.hub_height[row, slot] = rotor.height
        batch.rotor_diameter[row, slot] = 2.0 * rotor.radius
        batch.kind[row, slot] = rotor.kind


@helper
def _line_up(usable: Ints, on: Bools, movable: Bools, slots: Ints) -> tuple[int, int, int]:
    """Fill ``slots`` with those held, those on and those free; return where each group ends."""
    n_held = n_on = n = 0
    for group in range(3):
        n_held, n_on = n_on, n
        for slot in usable:
            if on[slot] == (group < 2) and movable[slot] == (group > 0):
                slots[n] = slot
                n += 1
    return n_held, n_on, n


@helper
def _first_temperature(tried: Floats, ceilings: Floats, share: float, penalties: Floats) -> float:
    """The rise that a ``share`` of the ``tried`` moves stay under; also sets the ``penalties``.

    Each row of ``tried`` holds the columns and then the merit. The first is the present state.
    """
    for c in range(len(ceilings)):
        by_merit = by_column = 0.0
        for k in range(1, len(tried)):
            by_merit += abs(tried[k, -1] - tried[0, -1])
            by_column += abs(tried[k, c] - tried[0, c])
        natural = (by_merit or 1.0) / (by_column or 1e-6 * abs(tried[0, c]) or 1.0)
        penalties[c, 0] = penalties[c, 1] = natural
        for k in range(len(tried)):
            tried[k, c] = natural * max(tried[k, c] - ceilings[c], 0.0)
    for k in range(len(tried)):
        for c in range(len(ceilings)):
            tried[k, -1] += tried[k, c]
    floor = tried[0, -1] + _ROUNDING * abs(tried[0, -1])
    level = floor
    for _ in range(1 + int(share * len(tried))):
        higher = math.inf
        for k in range(1, len(tried)):
            higher = min(higher, tried[k, -1]) if tried[k, -1] > level else higher
        level = higher if higher < math.inf else level
    return float(level - tried[0, -1]) if level > floor else 0.0


@kernel
def run_chains(ledger: Ledger, rules: Rules, goal: Goal, states: ChainStates, rows: Ints) -> None:
    """Move the ``last`` layout of each of these rows along, and keep the ``best`` on the way."""
    rotors = ledger.rotors
    newcomer = rotors[-1]
    forms = goal.forms
    n_columns, n_forms = goal.matrix.shape
    all_slots = np.empty(len(rules.usable), np.int64)
    sums = np.empty(forms.first_sum[-1])
    trial_sums = np.empty(len(sums))
    values = np.empty(n_forms)
    columns = np.empty(n_columns)
    trial_columns = np.empty(n_columns)
    tried = np.empty((_SOUNDINGS + 1, n_columns + 1))
    of_cable = of_land = False
    for k in range(n_forms):
        of_cable |= forms.factors[k, 1] != 0.0
        of_land |= forms.factors[k, 2] != 0.0
    ours = rules.n_bystanders
    for row in rows:
        walk = states.walks[row]
        stream = states.streams[row : row + 1]
        penalties = states.penalties[row]
        ceilings = goal.ceilings[row]
        fatigue_scales = goal.fatigue_scales[row]
        start = states.last
        clear(ledger)
        for slot in range(start.on.shape[1]):
            rotor = rotors[slot]
            rotor.x, rotor.y = start.x[row, slot], start.y[row, slot]
            rotor.height = start.hub_height[row, slot]
            rotor.radius = 0.5 * start.rotor_diameter[row, slot]
            rotor.kind = start.kind[row, slot]
            prepare(ledger, rotor, True)
        rotors[-1] = rotors[0]
        n_held, n, n_usable = _line_up(rules.usable, start.on[row], states.movable[row], all_slots)
        slots = all_slots[:n_usable]  # the first `n` are on: bystanders, then our own turbines
        power = 0.0
        for k in range(len(sums)):
            sums[k] = 0.0
        for k in range(n):
            power += switch(ledger, slots[:k], slots[k], np.int64(0))[0]
            if k >= ours:
                add_turbine(forms, rotors[slots[k]], 1.0, sums)

        temperature = walk.temperature
        soundings = min(_SOUNDINGS, walk.moves // 4) if temperature == 0.0 else 0
        acceptance = walk.hot
        cooling = (walk.cold / walk.hot) ** (1.0 / max(walk.moves, 1))
        merit = 0.0
        best = math.inf, math.inf
        made = failed = 0
        while made < max(walk.moves, 1) and failed < _MAX_FAILED_DRAWS:
            old = new = NOBODY  # the first evaluation is of the start itself
            if made:
                counts = n_held, walk.least, n, walk.most
                old, new = propose(rules, rotors, slots, counts, 1, newcomer, stream)
                failed = failed + 1 if old == new == NOBODY else 0
                if failed:
                    continue

            # The leaver goes last among the turbines in `slots`, and the newcomer takes its place.
            left, entered = slots[old], slots[new]
            m = n - (old != NOBODY)
            source = m if new == old else new
            noted = np.int64(0)
            trial_power = power
            _copy(sums, trial_sums)
            for arrives in range(1 * (old == NOBODY), 1 + (new != NOBODY)):
                if arrives:
                    prepare(ledger, newcomer, rules.restyle_share > 0.0)
                    rotors[-2] = rotors[entered]
                    rotors[entered] = newcomer
                _swap(slots, source if arrives else old, m)
                change, noted = switch(ledger, slots[:m], slots[m], noted)
                trial_power += change
                add_turbine(forms, rotors[slots[m]], 2.0 * arrives - 1.0, trial_sums)
            standing = slots[ours : m + (new != NOBODY)]

            cable = land = 0.0
            if of_cable or of_land:
                cable, land = footprint(rotors, standing, of_cable, of_land)
            extent = walk.power_scale * trial_power, cable, land
            trial_merit = 0.0
            for k in range(n_forms):
                bound = goal.bounds[row, k]
                value = value_of(
                    forms, k, ledger, standing, trial_sums, extent, bound, fatigue_scales
                )
                values[k] = value + goal.biases[row, k]
                trial_merit += goal.weights[row, k] * values[k]
            rise = trial_merit - merit
            violation = 0.0
            is_barred = False
            for c in range(n_columns):
                trial_columns[c] = 0.0
                for k in range(n_forms):
                    trial_columns[c] += goal.matrix[c, k] * values[k]
                if made == 0:
                    columns[c] = trial_columns[c]
                excess = max(trial_columns[c] - ceilings[c], 0.0)
                excess_before = max(columns[c] - ceilings[c], 0.0)
                rise += penalties[c, 0] * (excess - excess_before)
                is_barred |= goal.is_hard[c] and excess > excess_before
                violation += excess / (abs(ceilings[c]) or 1.0)
                penalty = penalties[c, 0] * (_PENALTY_STEP if excess_before else 1 / _PENALTY_STEP)
                least, most = _PENALTY_RANGE
                penalties[c, 0] = min(max(penalty, least * penalties[c, 1]), most * penalties[c, 1])

            chance = 1.0
            if made <= soundings:
                chance = 1.0 if made == 0 else 0.0
                _copy(trial_columns, tried[made])
                tried[made, -1] = trial_merit
                if made == soundings > 0:
                    temperature = _first_temperature(
                        tried[: made + 1], ceilings, walk.hot, penalties
                    )
            elif is_barred:
                chance = 0.0
            elif rise > _ROUNDING * abs(merit):
                chance, temperature = steer(temperature, acceptance, rise)
            made += 1
            acceptance *= cooling

            if uniform(stream) < chance:
                n = ours + len(standing)
                power = trial_power
                merit = trial_merit
                _copy(trial_sums, sums)
                _copy(trial_columns, columns)
                for k in range(n_forms):
                    states.values[LAST, row, k] = values[k]
                if (violation, merit + _ROUNDING * abs(merit)) < best:
                    best = violation, merit
                    walk.best_power_kw = extent[0]
                    _copy(values, states.values[BEST, row])
                    _store(rotors, ledger.on, states.best, row)
                continue
            undo(ledger, noted)
            if new != NOBODY:
                ledger.on[entered] = False
                rotors[entered] = rotors[-2]
                _swap(slots, source, m)
            if old != NOBODY:
                ledger.on[left] = True

        _store(rotors, ledger.on, states.last, row)
        for slot in slots[:n]:
            states.fatigue[row, slot] = fatigue(ledger, slot)
        walk.temperature = temperature
        walk.evaluations = made
        walk.last_power_kw = walk.power_scale * power
