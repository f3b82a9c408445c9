"""A farm as a term for each turbine and one for each pair, looked up in measured tables."""

import math
from typing import NamedTuple

import numpy as np

from wflo_moo._support.jit import inline
from wflo_moo.farm.arrays import Bools, Floats, Index, Ints
from wflo_moo.wakes.kernels.rotors import Rotor, Rotors

TABLE_ROTOR = np.dtype(
    [
        ("x", "f8"),
        ("y", "f8"),
        ("height", "f8"),
        ("radius", "f8"),
        ("kind", "i8"),
        ("variant", "i8"),
        ("power_kw", "f8"),  # this and the next two are its values in `PairTables.alone`
        ("ambient", "f8"),
        ("exposure", "f8"),
    ]
)
POWER, AMBIENT, EXPOSURE = range(3)


class PairTables(NamedTuple):
    """What turbines give alone, by place, and what they do to each other, by offset.

    A turbine's power is that ``alone`` less a loss for each pair. Its fatigue is the ambient one,
    plus its exposure times a term for each other turbine.
    """

    variants: Floats  # (n_variants, 3): hub height [m], rotor diameter [m] and kind
    bounds: tuple[float, float, float, float]
    alone: Floats  # (3, n_variants, n_x, n_y), on an even grid over the bounds
    closest: float  # m
    shape: tuple[int, int, int]  # how many variants, angles and distances; see `offset_of`
    # (3, n_entries) by both variants, the angle and the distance, and divided by nearness⁴: the
    # power [kW] that both lose, and the fatigue terms of the first and of the second.
    pairs: Floats
    has_fatigue: bool

    def ledger(self, n_rotors: int) -> "PairLedger":
        """An empty ledger for that many rotors."""
        rotors = np.zeros(n_rotors, TABLE_ROTOR)
        return PairLedger(
            self,
            rotors,
            np.zeros(n_rotors, bool),
            np.zeros(n_rotors),
            np.zeros(n_rotors),
            np.zeros((4, n_rotors)),
        )


def offset_of(turn: Floats, nearness: Floats, closest: float) -> tuple[Floats, Floats]:
    """The offset [m] at a share of a ``turn`` and a ``nearness`` from 0 to 1, as tables index them.

    Both go by |dx| + |dy| and not by the true distance, which spares a look-up all trigonometry.
    """
    length = closest / nearness**2
    north = np.abs((4 * turn + 3) % 4 - 2) - 1
    east = np.abs(4 * turn % 4 - 2) - 1
    return length * east, length * north


@inline
def variant_of(variants: Floats, rotor: Rotor) -> int:
    """The row of ``variants`` that is of the rotor's type, and nearest its sizes."""
    best = 0
    least = math.inf
    for v in range(len(variants)):
        unlike = abs(variants[v, 0] - rotor.height) + abs(variants[v, 1] - 2.0 * rotor.radius)
        if variants[v, 2] == rotor.kind and unlike < least:
            best = v
            least = unlike
    return best


@inline
def map_value(
    maps: Floats, layer: Index, variant: Index, bounds: tuple[float, ...], rotor: Rotor
) -> float:
    """The value at a rotor's place, in one of ``maps`` (n_layers, n_variants, n_x, n_y)."""
    west, south, east, north = bounds
    across = min(max((rotor.x - west) / (east - west), 0.0), 0.999999) * (maps.shape[2] - 1)
    up = min(max((rotor.y - south) / (north - south), 0.0), 0.999999) * (maps.shape[3] - 1)
    i, j = int(across), int(up)
    across, up = across - i, up - j
    left = maps[layer, variant, i, j] * (1.0 - up) + maps[layer, variant, i, j + 1] * up
    right = maps[layer, variant, i + 1, j] * (1.0 - up) + maps[layer, variant, i + 1, j + 1] * up
    return float(left + across * (right - left))


@inline
def _between(terms: Floats, at: Index, next_angle: Index, weights: tuple[float, ...]) -> float:
    """The term at ``at`` and those at the next distance and angle, weighted."""
    step = np.uint64(1)
    near = weights[0] * terms[at] + weights[1] * terms[at + step]
    return near + weights[2] * terms[at + next_angle] + weights[3] * terms[at + next_angle + step]


class PairLedger(NamedTuple):
    """A ledger of `PairTables`, with the sum of the fatigue terms in each slot."""

    tables: PairTables
    rotors: Rotors
    on: Bools
    added: Floats
    added_before: Floats
    work: Floats

    def clear(self) -> None:
        for slot in range(len(self.on)):
            self.on[slot] = False

    def prepare(self, rotor: Rotor, is_resized: bool) -> None:
        tables = self.tables
        rotor.variant = variant_of(tables.variants, rotor)
        rotor.power_kw = map_value(tables.alone, POWER, rotor.variant, tables.bounds, rotor)
        if tables.has_fatigue:
            rotor.ambient = map_value(tables.alone, AMBIENT, rotor.variant, tables.bounds, rotor)
            rotor.exposure = map_value(tables.alone, EXPOSURE, rotor.variant, tables.bounds, rotor)

    def switch(self, others: Ints, slot: Index, noted: Index) -> tuple[float, Index]:
        tables = self.tables
        losses, suffered, caused = tables.pairs[0], tables.pairs[1], tables.pairs[2]
        rotor = self.rotors[slot]
        sign = -1.0 if self.on[slot] else 1.0
        self.on[slot] = sign > 0.0
        if tables.has_fatigue and noted == 0:
            for each in range(len(self.added)):
                self.added_before[each] = self.added[each]
        n_variants, n_angles, n_distances = tables.shape
        per_quarter = 0.2499999 * (n_angles - 1)
        nearest = 0.999999 * (n_distances - 1)
        next_angle = np.uint64(n_distances)
        # In two passes, so that the first vectorises and the second never waits for a division.
        east, north, angles, distances = self.work[0], self.work[1], self.work[2], self.work[3]
        for k in range(len(others)):
            other = self.rotors[np.uint64(others[k])]
            east[k], north[k] = other.x - rotor.x, other.y - rotor.y
        for k in range(len(others)):
            inverse = 1.0 / max(abs(east[k]) + abs(north[k]), 1e-9)
            angles[k] = per_quarter * (2.0 - math.copysign(1.0 + east[k] * inverse, north[k]))
            nearness_sq = min(tables.closest * inverse, 1.0)
            distances[k] = nearest * math.sqrt(nearness_sq)
            east[k] = nearness_sq * nearness_sq
        lost_kw = added = 0.0
        for k in range(len(others)):
            other = self.rotors[np.uint64(others[k])]
            i, j = int(angles[k]), int(distances[k])
            turned, closer = east[k] * (angles[k] - i), distances[k] - j
            rest = east[k] - turned
            weights = rest - rest * closer, rest * closer, turned - turned * closer, turned * closer
            pair = rotor.variant * n_variants + other.variant
            at = np.uint64((pair * n_angles + i) * n_distances + j)
            lost_kw += _between(losses, at, next_angle, weights)
            if tables.has_fatigue:
                added += _between(suffered, at, next_angle, weights)
                self.added[np.uint64(others[k])] += sign * _between(caused, at, next_angle, weights)
        self.added[slot] = added
        return sign * (rotor.power_kw - lost_kw), noted + 1

    def undo(self, noted: Index) -> None:
        if self.tables.has_fatigue:
            for slot in range(len(self.added)):
                self.added[slot] = self.added_before[slot]

    def fatigue(self, slot: Index) -> float:
        rotor = self.rotors[slot]
        return float(rotor.ambient + rotor.exposure * self.added[slot])
