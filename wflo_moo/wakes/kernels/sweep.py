"""What the downwind solver works on: the undisturbed wind, and the turbines in downwind order."""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from wflo_moo._support.jit import helper, inline, routine
from wflo_moo.farm.arrays import Floats, Index, Ints
from wflo_moo.wakes.kernels.rotors import Rotor, Rotors
from wflo_moo.wakes.kernels.shapes import ABREAST
from wflo_moo.wakes.kernels.vectors import (
    WIDTH,
    absolute,
    as_bits,
    load,
)

LOSSES, ADDED, SPEED, BUCKET, CT, POWERS = (
    WIDTH * k for k in range(6)
)  # places in a row of the state


class Inflow(NamedTuple):
    """The undisturbed wind, with one row for all turbines or one for each slot.

    Speeds increase, and every axis of speeds ends in `WIDTH` zeros, so that a vector may start
    at any of them.
    """

    speeds: Floats  # [m/s]
    speed_up: Floats  # (n_rows, n_directions)
    probability: Floats  # (n_rows, n_directions, n_speeds)
    turbulence: Floats  # (n_rows, n_directions, n_speeds)
    slowest: float  # undisturbed hub speeds outside these two need no solving
    fastest: float


class SolvedDirection(NamedTuple):
    """One direction's solution. Its arrays are indexed by rank, upwind first."""

    order: Ints  # of the rotors
    along: Floats  # [m]; this and the next end in a vector of places that no wake reaches
    across: Floats
    state: Floats  # a vector each of the two running totals, speed, bucket, Ct and power
    largest_radius: float
    last_kept: int  # later ranks reuse its speed, bucket, Ct and power, which spares the cache


@routine
def new_sweep(rotors: Rotors, keep: bool | np.bool_) -> SolvedDirection:
    """Room to solve these rotors, and to ``keep`` the speed, Ct and power of each if need be."""
    n = len(rotors)
    largest_radius = 0.0
    for i in range(n):
        largest_radius = max(largest_radius, rotors[i].radius)
    memory = np.zeros(n * (POWERS + WIDTH) + 8)
    start = -np.int64(memory.ctypes.data) % 64 // 8  # no register straddles a cache line
    state = memory[start : start + len(memory) - 8].reshape(n, POWERS + WIDTH)
    along = np.full(n + WIDTH, -np.inf)
    return SolvedDirection(
        np.arange(n), along, np.zeros(n + WIDTH), state, largest_radius, n if keep else 1
    )


@helper
def line_up(rotors: Rotors, east: float, north: float, sweep: SolvedDirection) -> None:
    """Sort by insertion, which is quick because the last direction left them nearly in order."""
    order, along, across = sweep[:3]
    for rank in range(len(rotors)):
        i = order[rank]
        x = rotors[i].x - rotors[0].x  # map coordinates are huge
        y = rotors[i].y - rotors[0].y
        position = x * east + y * north
        place = rank
        while place > 0 and along[place - 1] > position:
            order[place] = order[place - 1]
            along[place] = along[place - 1]
            across[place] = across[place - 1]
            place -= 1
        order[place] = i
        along[place] = position
        across[place] = x * north - y * east


@inline
def row_of(inflow: Inflow, rotor: Rotor) -> Index:
    """The rotor's row of the inflow."""
    return np.uint64(rotor.slot if len(inflow.speed_up) > 1 else 0)


@helper
def speeds_to_solve(inflow: Inflow, rotors: Rotors, d: int) -> tuple[int, int]:
    """The span of speeds at which some turbine may run in direction ``d``."""
    least = np.inf
    most = 0.0
    for i in range(len(rotors)):
        ratio = rotors[i].inflow * inflow.speed_up[row_of(inflow, rotors[i]), d]
        least = min(least, ratio)
        most = max(most, ratio)
    first = 0
    last = len(inflow.speeds) - WIDTH
    while first < last and inflow.speeds[first] * most < inflow.slowest:
        first += 1
    while first < last and inflow.speeds[last - 1] * least > inflow.fastest:
        last -= 1
    return first, last


@inline
def shaded_bits(
    sweep: SolvedDirection, rank: int, first: int, start: float, spread: float
) -> Index:
    """A bit for each of `WIDTH` ranks from ``first`` on, set if it is in a cone behind ``rank``."""
    downwind = load(sweep.along, first) - sweep.along[np.uint64(rank)]
    across = load(sweep.across, first) - sweep.across[np.uint64(rank)]
    return as_bits((downwind > ABREAST) & (absolute(across) <= start + 1e-6 + spread * downwind))


@inline
def next_shaded(first: int, bits: Index) -> tuple[Index, Index]:
    """The first rank in `shaded_bits`, and the bits of the rest."""
    # numba's annotations count one argument more.
    place: Index = trailing_zeros(bits)  # type: ignore[call-arg]
    return np.uint64(first) + place, bits & (bits - np.uint64(1))
