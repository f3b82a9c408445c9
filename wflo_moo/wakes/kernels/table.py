"""Identical constant-Ct turbines on fixed cells: every interaction is worked out once.

A *place* is target cell * n_directions + direction. Each cell is scored for `LANES` of the layouts
that occupy it at a time, so that no lane works on an empty one.
"""

from typing import Any, NamedTuple

import numpy as np

from wflo_moo._support.jit import inline, kernel, routine
from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Bools, Floats, Index, Ints
from wflo_moo.wakes.kernels import simd
from wflo_moo.wakes.kernels.rotors import (
    ROTOR,
    Conditions,
    Rotor,
    Rotors,
    direction_yield,
    rotors_of,
    shading,
)
from wflo_moo.wakes.kernels.shapes import Shape
from wflo_moo.wakes.kernels.simd import LANES, WORD_BITS


class Entries(NamedTuple):
    """Sparse rows: entries ``first[r]`` up to ``first[r + 1]`` are row ``r``'s."""

    first: Ints
    columns: Ints
    terms: Floats


class Interactions(NamedTuple):
    """The non-zero terms that source cells add to places, both ways round."""

    rotors: Rotors
    by_place: Entries  # for scoring whole layouts
    by_source: Entries  # for moving one turbine
    targets: Ints  # the cell of each place in `by_source`


def tabulate(shape: Shape, conditions: Conditions, full: Batch) -> Interactions:
    """The table for the cells of ``full``, a layout with a turbine in every slot."""
    rotors, dense = _all_terms(shape, conditions, full)
    by_source = _sparse(dense)
    return Interactions(
        rotors, _sparse(dense.T), by_source, by_source.columns // np.uint32(len(conditions.east))
    )


def _sparse(dense: Floats) -> Entries:
    rows, columns = np.nonzero(dense)
    first = np.searchsorted(rows, np.arange(len(dense) + 1))
    return Entries(first.astype(np.uint32), columns.astype(np.uint32), dense[rows, columns])


_NONE = _sparse(np.empty((0, 0)))
NO_TABLE = Interactions(np.empty(0, ROTOR), _NONE, _NONE, _NONE.columns)


@kernel
def _all_terms(shape: Shape, conditions: Conditions, full: Batch) -> tuple[Rotors, Floats]:
    rotors = rotors_of(shape, conditions, full, 0)
    n_directions = len(conditions.east)
    terms = np.empty((len(rotors), len(rotors) * n_directions))
    for source in range(len(rotors)):
        for place in range(terms.shape[1]):
            target, d = divmod(place, n_directions)
            terms[source, place] = shading(shape, conditions, rotors[source], rotors[target], d)
    return rotors, terms


@routine
def _as_bits(on: Bools) -> Ints:
    """Each layout's cells, `WORD_BITS` to a word."""
    words = np.empty((len(on), -(-on.shape[1] // WORD_BITS)), np.uint32)
    for row in range(len(on)):
        for w in range(words.shape[1]):
            word = np.uint32(0)
            start = w * WORD_BITS
            for bit in range(min(WORD_BITS, on.shape[1] - start)):
                word |= np.uint32(on[row, np.uint64(start + bit)]) << np.uint32(bit)
            words[row, w] = word
    return words


@inline
def _total(by_place: Entries, place: Index, occupied: Ints) -> Any:
    """Each lane's sum of the terms that its ``occupied`` cells add to ``place``."""
    first, sources, terms = by_place
    total = simd.spread(0.0)
    for entry in range(first[place], first[place + np.uint64(1)]):
        total = simd.add_where_set(total, terms[entry], occupied, sources[entry])
    return total


@inline
def _score_cubic(
    by_place: Entries, conditions: Conditions, rotor: Rotor, occupied: Ints, out: Floats
) -> None:
    """Put the rotor's mean power [kW] in ``out[0]``. A bare cube stays in registers throughout."""
    first = by_place.first
    start = rotor.slot * len(conditions.east)
    yields = conditions.cubic[0]
    inflow = simd.spread(rotor.inflow)
    slowing = simd.spread(-rotor.target_scale)
    mean = simd.spread(0.0)
    unshaded = 0.0  # the yield of the directions in which no cell wakes this one
    for d in range(len(yields)):
        place = np.uint64(start + d)
        if first[place] == first[place + np.uint64(1)]:
            unshaded += yields[d]
            continue
        total = _total(by_place, place, occupied)
        deficit = simd.square_root(total) if conditions.squared else total
        cube = simd.positive_cube(simd.multiply_add(deficit, slowing, inflow))
        mean = simd.multiply_add(cube, simd.spread(yields[d]), mean)
    simd.store(out, 0, simd.multiply_add(simd.positive_cube(inflow), simd.spread(unshaded), mean))


@inline
def _score_by_curve(
    by_place: Entries,
    conditions: Conditions,
    rotor: Rotor,
    occupied: Ints,
    n_lanes: int,
    out: Floats,
) -> None:
    """Put the rotor's mean power [kW] in ``out[0]``, by looking up each lane's yields."""
    simd.store(out, 0, simd.spread(0.0))
    for d in range(len(conditions.east)):
        simd.store(
            out, 1, _total(by_place, np.uint64(rotor.slot * len(conditions.east) + d), occupied)
        )
        for lane in range(n_lanes):
            out[0, lane] += direction_yield(conditions, rotor, d, out[1, lane])[0]


@kernel
def farm_power(rotors: Rotors, by_place: Entries, conditions: Conditions, on: Bools) -> Floats:
    """The mean power [kW] of each layout."""
    result = np.zeros(len(on))
    words = _as_bits(on)
    rows = np.empty(len(on), np.uint64)  # the layouts that occupy the cell at hand
    memory = np.zeros((words.shape[1] + 1) * LANES, np.uint32)
    aligned = memory[-np.int64(memory.ctypes.data) % 64 // 4 :]  # no vector straddles a cache line
    occupied = aligned[: len(memory) - LANES].reshape(-1, LANES)
    out = np.empty((2, LANES))
    for cell in range(len(rotors)):
        n_rows = np.uint64(0)
        for row in range(len(on)):
            rows[n_rows] = row
            n_rows += np.uint64(on[row, cell])
        for top in range(0, np.int64(n_rows), LANES):
            n_lanes: Index = min(LANES, np.int64(n_rows) - top)
            for w in range(len(occupied)):
                for lane in range(n_lanes):
                    occupied[w, lane] = words[rows[np.uint64(top + lane)], w]
            if conditions.cubic.size:
                _score_cubic(by_place, conditions, rotors[cell], occupied, out)
            else:
                _score_by_curve(by_place, conditions, rotors[cell], occupied, n_lanes, out)
            for lane in range(n_lanes):
                result[rows[np.uint64(top + lane)]] += out[0, lane]
    return result
