"""A constant-Ct farm whose power follows one turbine's arrival or departure, and can be undone."""

import math
from typing import NamedTuple

import numpy as np

from wflo_moo._support.jit import inline
from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Bools, Floats, Index, Ints
from wflo_moo.wakes.kernels.rotors import (
    ROTOR,
    Conditions,
    Rotor,
    Rotors,
    direction_yield,
    equip,
    shading,
    wake_of,
)
from wflo_moo.wakes.kernels.shapes import Shape, reach
from wflo_moo.wakes.kernels.table import Interactions

_BUCKETS = 1024  # in half a turn
_FEW_DIRECTIONS = 6  # looking at them all takes less time than finding the few that matter


class MoveModel(NamedTuple):
    """A flow as its ledger takes it. ``bystanders`` are further turbines, without power."""

    shape: Shape
    conditions: Conditions
    table: Interactions
    bystanders: Batch | None = None

    def ledger(self, n_rotors: int) -> "ExactLedger":
        """An empty ledger for that many rotors."""
        n_directions = len(self.conditions.east)
        places = n_rotors * n_directions
        entries = 2 * (places + n_directions)
        return ExactLedger(
            self.shape,
            self.conditions,
            self.table,
            Bearings.of(self.conditions),
            np.zeros(n_rotors, ROTOR),
            np.zeros(n_rotors, bool),
            np.zeros(places),
            np.zeros(places),
            np.empty(entries, np.uint64),
            np.empty((entries, 2)),
        )


class Bearings(NamedTuple):
    """The directions in order of the line along which they blow, listed over three half turns.

    ``first[b]`` is the first in that list whose angle reaches bucket ``b``.
    """

    directions: Ints
    first: Ints

    @classmethod
    def of(cls, conditions: Conditions) -> "Bearings":
        """The bearings of this wind."""
        half_turns = (
            np.array(list(map(math.atan2, conditions.north, conditions.east))) / math.pi % 1
        )
        order = np.argsort(half_turns, kind="stable")
        listed = np.add.outer(np.arange(3), half_turns[order]).ravel()
        first = np.searchsorted(listed, np.arange(3 * _BUCKETS + 1) / _BUCKETS)
        return cls(np.tile(order, 3), first)


class ExactLedger(NamedTuple):
    """A ledger of the sums and yields [kW] at each place, slot * n_directions + direction.

    With a table the sums are kept for empty slots too. The journal holds the values that each
    switch overwrote, and ``noted`` is its length.
    """

    shape: Shape
    conditions: Conditions
    table: Interactions
    bearings: Bearings
    rotors: Rotors
    on: Bools
    totals: Floats
    yields: Floats
    journal_places: Ints
    journal: Floats

    def clear(self) -> None:
        for slot in range(len(self.on)):
            self.on[slot] = False
        for place in range(len(self.totals)):
            self.totals[place] = self.yields[place] = 0.0

    def prepare(self, rotor: Rotor, is_resized: bool) -> None:
        if is_resized:
            equip(self.shape, self.conditions, rotor, rotor.height, 2.0 * rotor.radius, rotor.kind)

    def switch(self, others: Ints, slot: Index, noted: Index) -> tuple[float, Index]:
        return _switch(self, others, slot, noted)

    def undo(self, noted: Index) -> None:
        for at in range(noted - 1, -1, -1):
            entry = np.uint64(at)
            place = self.journal_places[entry]
            self.totals[place] = self.journal[entry, 0]
            self.yields[place] = self.journal[entry, 1]

    def fatigue(self, slot: Index) -> float:
        return 0.0


@inline
def _in_line(shape: Shape, bearings: Bearings, a: Rotor, b: Rotor) -> tuple[int, int]:
    """The run of ``bearings.directions`` in which one of two rotors may shade the other."""
    n_directions = len(bearings.directions) // 3
    if n_directions <= _FEW_DIRECTIONS:
        return 0, n_directions
    dx, dy = b.x - a.x, b.y - a.y
    distance = math.sqrt(dx * dx + dy * dy)
    widest = max(
        reach(shape, wake_of(a), distance, b.radius), reach(shape, wake_of(b), distance, a.radius)
    )
    if not widest < 0.9 * distance:
        return 0, n_directions
    sine = widest / distance
    half_width = (sine + 0.32 * sine**3) / math.pi  # at least the arcsine, in half turns
    middle = math.atan2(dy, dx) / math.pi
    middle += 2.0 if middle < 0.0 else 1.0
    low, high = int((middle - half_width) * _BUCKETS), int((middle + half_width) * _BUCKETS)
    return bearings.first[low - 1], bearings.first[high + 2]


@inline
def _note(ledger: ExactLedger, place: Index, noted: Index) -> int:
    at = np.uint64(noted)
    ledger.journal_places[at] = place
    ledger.journal[at, 0], ledger.journal[at, 1] = ledger.totals[place], ledger.yields[place]
    return noted + 1


@inline
def _reprice(
    conditions: Conditions, ledger: ExactLedger, slot: Index, d: int, place: Index
) -> float:
    """Bring a place's yield up to date; return the change."""
    # Taking terms back out of a sum can leave it a rounding error below zero.
    total = max(float(ledger.totals[place]), 0.0)
    new = direction_yield(conditions, ledger.rotors[slot], d, total)[0]
    change = new - ledger.yields[place]
    ledger.yields[place] = new
    return float(change)


@inline
def _switch(ledger: ExactLedger, others: Ints, slot: Index, noted: Index) -> tuple[float, Index]:
    shape, conditions, table = ledger.shape, ledger.conditions, ledger.table
    totals = ledger.totals
    n_directions = len(conditions.east)
    rotor = ledger.rotors[slot]
    own = np.uint64(slot * n_directions)
    arriving = not ledger.on[slot]
    sign = 1.0 if arriving else -1.0
    change = 0.0
    ledger.on[slot] = arriving
    for d in range(n_directions):
        noted = _note(ledger, own + np.uint64(d), noted)
        if not len(table.rotors):
            totals[own + np.uint64(d)] = 0.0

    if len(table.rotors):
        first, places, terms = table.by_source
        for entry in range(first[slot], first[slot + 1]):
            target = table.targets[entry]
            place = np.uint64(places[entry])
            noted = _note(ledger, place, noted)
            totals[place] += sign * terms[entry]
            if ledger.on[target]:
                change += _reprice(
                    conditions, ledger, target, np.int64(place) - target * n_directions, place
                )
    else:
        for k in range(len(others)):
            target = np.uint64(others[k])
            other = ledger.rotors[target]
            low, high = _in_line(shape, ledger.bearings, rotor, other)
            for listed in range(low, high):
                d = ledger.bearings.directions[np.uint64(listed)]
                cast = shading(shape, conditions, rotor, other, d)
                if cast > 0.0:
                    place = np.uint64(others[k] * n_directions + d)
                    noted = _note(ledger, place, noted)
                    totals[place] += sign * cast
                    change += _reprice(conditions, ledger, target, d, place)
                if arriving:
                    totals[own + np.uint64(d)] += shading(shape, conditions, other, rotor, d)

    for d in range(n_directions):
        place = own + np.uint64(d)
        if arriving:
            change += _reprice(conditions, ledger, slot, d, place)
        else:
            change -= ledger.yields[place]
            ledger.yields[place] = 0.0
    return change, noted
