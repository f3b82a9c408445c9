"""A Metropolis chain of single-turbine moves, each scored by updating only what it touches."""

import math
from typing import NamedTuple

import numpy as np

from wflo_moo._support.jit import helper, kernel
from wflo_moo.algorithms.core.move_rules import Rules
from wflo_moo.algorithms.core.stream import uniform
from wflo_moo.algorithms.core.turbine_moves import NOBODY, propose
from wflo_moo.algorithms.solvers.kernels.totals import MoveForms, add_turbine, value_of
from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Floats, Index, Ints
from wflo_moo.wakes.kernels.incremental import Bearings, Ledger, empty_ledger, switch, undo
from wflo_moo.wakes.kernels.rotors import ROTOR, Conditions, Rotors, equip
from wflo_moo.wakes.kernels.shapes import Shape
from wflo_moo.wakes.kernels.table import Interactions

_MAX_FAILED_DRAWS = 2000
_ROUNDING = 1e-9  # a smaller relative rise says nothing of the landscape


class Walk(NamedTuple):
    """What one chain does. The counts are those of the turbines that it places."""

    least: int
    most: int
    evaluations: int
    acceptance: float  # the share of worsening moves that the temperature is steered to accept
    temperature: float = 0.0  # 0 to find one


class Goal(NamedTuple):
    """The merit is ``weights`` times the values of the ``forms``, under ``limits`` on those."""

    forms: MoveForms
    weights: Floats
    limits: Floats  # (n_limits, n_forms)
    ceilings: Floats
    power_scale: float


@helper
def steer(temperature: float, acceptance: float, rise: float) -> tuple[float, float]:
    """The chance of accepting a ``rise`` > 0, and the next temperature.

    The temperature creeps toward the one that accepts the wanted share of rises, so it needs
    no scale from the user, and it warms a chain that has frozen.
    """
    if temperature == 0.0:
        temperature = rise / -math.log(acceptance)
    chance = math.exp(-rise / temperature) if rise < 30.0 * temperature else 0.0
    return chance, temperature * (1.0 + 0.03 * (acceptance - chance))


@helper
def _score(
    goal: Goal, rotors: Rotors, slots: Ints, sums: Floats, power: float, values: Floats
) -> tuple[float, float]:
    """How far the turbines in ``slots`` break the limits, and their merit."""
    merit = violation = 0.0
    for k in range(len(values)):
        values[k] = value_of(goal.forms, k, rotors, slots, sums, goal.power_scale * power)
        merit += goal.weights[k] * values[k]
    for limit in range(len(goal.ceilings)):
        level = 0.0
        for k in range(len(values)):
            level += goal.limits[limit, k] * values[k]
        violation += max(level - goal.ceilings[limit], 0.0)
    return violation, merit


@helper
def _store(ledger: Ledger, batch: Batch) -> None:
    for slot in range(len(ledger.on)):
        rotor = ledger.rotors[slot]
        batch.on[0, slot] = ledger.on[slot]
        batch.x[0, slot], batch.y[0, slot] = rotor.x, rotor.y
        batch.hub_height[0, slot] = rotor.height
        batch.rotor_diameter[0, slot] = 2.0 * rotor.radius
        batch.kind[0, slot] = rotor.kind


@helper
def _swap(slots: Ints, a: Index, b: Index) -> None:
    slots[a], slots[b] = slots[b], slots[a]


@helper
def _copy(source: Floats, target: Floats) -> None:
    for k in range(len(source)):
        target[k] = source[k]


@kernel
def run_chain(
    shape: Shape,
    conditions: Conditions,
    table: Interactions,
    bearings: Bearings,
    rules: Rules,
    goal: Goal,
    walk: Walk,
    current: Batch,
    best: Batch,
    stream: Ints,
) -> tuple[float, int, float]:
    """Move ``current`` along and keep the best state in ``best``, both batches of one.

    Returns the last temperature, the evaluations made and the best merit.
    """
    rotors = np.empty(current.on.shape[1], ROTOR)
    spare = np.empty(2, ROTOR)
    newcomer = spare[0]
    ledger = empty_ledger(bearings, rotors)
    for slot in range(len(rotors)):
        rotors[slot].x, rotors[slot].y = current.x[0, slot], current.y[0, slot]
        height = current.hub_height[0, slot]
        diameter = current.rotor_diameter[0, slot]
        equip(shape, conditions, rotors[slot], height, diameter, current.kind[0, slot])

    # The first `n` of `slots` are on: bystanders, then our own turbines.
    slots = rules.usable.copy()
    ours = rules.n_bystanders
    sums = np.zeros(goal.forms.first_sum[-1])
    trial_sums = np.zeros(len(sums))
    values = np.zeros(len(goal.weights))
    n = empty_journal = np.int64(0)
    power = 0.0
    for k in range(len(slots)):
        if current.on[0, slots[k]]:
            _swap(slots, np.int64(k), n)
            power += switch(shape, conditions, table, ledger, slots[:n], slots[n], empty_journal)[0]
            if n >= ours:
                add_turbine(goal.forms, rotors[slots[n]], 1.0, sums)
            n += 1
    score = _score(goal, rotors, slots[ours:n], sums, power, values)

    spare[0] = rotors[0]
    best_score = score
    temperature = walk.temperature
    evaluations = 1
    failed = 0
    while evaluations < walk.evaluations and failed < _MAX_FAILED_DRAWS:
        counts = walk.least, n, walk.most
        old, new = propose(rules, rotors, slots, counts, 1, newcomer, stream)
        failed = failed + 1 if old == new == NOBODY else 0
        if failed:
            continue
        # The leaver goes to the end of the turbines in `slots`, and the newcomer takes that place.
        left, entered = slots[old], slots[new]
        m = n
        noted = empty_journal
        trial_power = power
        _copy(sums, trial_sums)
        if old != NOBODY:
            m -= 1
            _swap(slots, old, m)
            change, noted = switch(shape, conditions, table, ledger, slots[:m], left, noted)
            trial_power += change
            add_turbine(goal.forms, rotors[left], -1.0, trial_sums)
        source = m if new == old else new
        place = m
        if new != NOBODY:
            if rules.restyle_share:
                diameter = 2.0 * newcomer.radius
                equip(shape, conditions, newcomer, newcomer.height, diameter, newcomer.kind)
            _swap(slots, source, place)
            spare[1] = rotors[entered]
            rotors[entered] = newcomer
            change, noted = switch(shape, conditions, table, ledger, slots[:m], entered, noted)
            trial_power += change
            add_turbine(goal.forms, newcomer, 1.0, trial_sums)
            m += 1
        trial = _score(goal, rotors, slots[ours:m], trial_sums, trial_power, values)
        evaluations += 1

        chance = 1.0 if trial[0] <= score[0] else 0.0
        rise = trial[1] - score[1]
        if trial[0] == score[0] and rise > _ROUNDING * abs(score[1]):
            chance, temperature = steer(temperature, walk.acceptance, rise)
        if uniform(stream) < chance:
            n = m
            power = trial_power
            score = trial
            _copy(trial_sums, sums)
            if score < (best_score[0], best_score[1] - _ROUNDING * abs(best_score[1])):
                best_score = score
                _store(ledger, best)
            continue
        undo(ledger, noted)
        if new != NOBODY:
            ledger.on[entered] = False
            rotors[entered] = spare[1]
            _swap(slots, source, place)
        if old != NOBODY:
            ledger.on[left] = True
    _store(ledger, current)
    return temperature, evaluations, best_score[1]
