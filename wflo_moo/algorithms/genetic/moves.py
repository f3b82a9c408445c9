"""Random changes to layouts, for `LayoutMutation`.

Each move changes every layout of a writable batch in place, and suits any encoding that
`moves_for` offers it to. Boundary and spacing are left to the encoding's repair.
"""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from wflo_moo.algorithms.core.draws import any_of
from wflo_moo.algorithms.core.turbine_moves import change_turbine
from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Bools, Floats, Ints
from wflo_moo.problems.encodings.base import Encoding, HasFreePositions
from wflo_moo.problems.encodings.choices import Range

Move = Callable[[Encoding, Batch, Generator], None]


def moves_for(encoding: Encoding) -> dict[Move, float]:
    """The moves that can change a layout of this encoding, with their relative frequencies."""
    moves: dict[Move, float] = {change_turbine: 4}
    if isinstance(encoding, HasFreePositions):
        moves = {change_turbine: 1.5, shake: 2.5, stretch: 1}
    if encoding.count[0] < encoding.count[1]:
        moves[change_turbine] += 3
    if encoding.varying:
        moves[change_turbine] += 1
        moves[imitate] = 1
    if _ranges(encoding):
        moves[resize] = 1
    return moves


def shake(encoding: Encoding, batch: Batch, rng: Generator) -> None:
    """Move a few turbines by steps from a small share of the usual distance between two to all."""
    chosen = _some(batch, rng, 0.001, 0.5)
    usual = np.sqrt(encoding.site.polygon.area / np.maximum(batch.n_turbines, 1))[:, None]
    length = usual * _log_uniform(0.02, 1, batch, rng) / np.sqrt(chosen.sum(axis=1, keepdims=True))
    for column in (batch.x, batch.y):
        column += chosen * length * rng.standard_normal(column.shape)


def stretch(encoding: Encoding, batch: Batch, rng: Generator) -> None:
    """Scale, turn and shear the whole farm a little, about one of its turbines."""
    pivot = any_of(batch.on, rng)
    dx, dy = batch.x - _at(batch.x, pivot), batch.y - _at(batch.y, pivot)
    scale, turn, *shear = _log_uniform(0.005, 0.2, batch, rng) * rng.normal(size=(4, len(dx), 1))
    batch.x[:] += (scale + shear[0] / 2) * dx + (shear[1] - turn) / 2 * dy
    batch.y[:] += (scale - shear[0] / 2) * dy + (shear[1] + turn) / 2 * dx


def imitate(encoding: Encoding, batch: Batch, rng: Generator) -> None:
    """Give some turbines the height, size and type of another."""
    model = any_of(batch.on, rng)
    chosen = _some(batch, rng, 0.01, 2)
    for column in (batch.hub_height, batch.rotor_diameter, batch.kind):
        np.copyto(column, _at(column, model), where=chosen)


def resize(encoding: Encoding, batch: Batch, rng: Generator) -> None:
    """Shift the height or the rotor size of some turbines the same way, within its range."""
    ranges = _ranges(encoding)
    chosen = _some(batch, rng, 0.01, 2)
    which = rng.integers(len(ranges), size=(len(chosen), 1))
    for index, (name, (low, high)) in enumerate(ranges.items()):
        column = batch._asdict()[name]
        shift = (high - low) * _log_uniform(0.05, 1, batch, rng) * rng.normal(size=which.shape)
        np.copyto(column, np.clip(column + shift, low, high), where=chosen & (which == index))


def _some(batch: Batch, rng: Generator, least: float, most: float) -> Bools:
    """One turbine of each layout, and a log-uniform share of the others; from 1 up it is all."""
    chosen = batch.on & (rng.random(batch.on.shape) < _log_uniform(least, most, batch, rng))
    np.put_along_axis(chosen, any_of(batch.on, rng), True, axis=1)
    return chosen


def _ranges(encoding: Encoding) -> dict[str, tuple[float, float]]:
    return {name: c.bounds for name, c in encoding.varying.items() if isinstance(c, Range)}


def _log_uniform(low: float, high: float, batch: Batch, rng: Generator) -> Floats:
    return low * np.float_power(high / low, rng.random((len(batch.on), 1)))


def _at(values: np.ndarray, columns: Ints) -> np.ndarray:
    return np.take_along_axis(values, columns, axis=1)
