"""Random draws that several methods share."""

import numpy as np
from numpy.random import Generator

from wflo_moo.farm.arrays import Bools, Floats, Ints

MANTEGNA_SIGMA = 0.6966  # for a Lévy exponent of 1.5


def roulette(rng: Generator, weights: Floats, shape: int | tuple[int, ...]) -> Ints:
    """Indices drawn with replacement, in proportion to ``weights``."""
    edges = np.cumsum(weights)
    return np.searchsorted(edges[:-1], edges[-1] * rng.random(shape), side="right")


def distinct(rng: Generator, n: int, rows: int, count: int) -> Ints:
    """(rows, count) indices below ``n``, all different within a row and in random order."""
    picks = np.empty((rows, count), dtype=np.int64)
    for column in range(count):
        pick = rng.integers(n - column, size=rows)
        for taken in np.sort(picks[:, :column], axis=1).T:
            pick += pick >= taken
        picks[:, column] = pick
    return picks


def others(rng: Generator, n: int, members: Ints, count: int = 1) -> Ints:
    """(count, len(members)) indices below ``n``: for each member, different ones but itself."""
    picks = distinct(rng, n - 1, len(members), count).T
    return picks + (picks >= members)


def levy(rng: Generator, shape: tuple[int, ...]) -> Floats:
    """Heavy-tailed steps by Mantegna's method."""
    numerator, denominator = rng.standard_normal((2, *shape))
    return MANTEGNA_SIGMA * numerator / np.cbrt(denominator * denominator)


def bits(rng: Generator, log_odds: Floats) -> Floats:
    """Ones with the logistic probability of ``log_odds``, else zeros."""
    return (rng.random(log_odds.shape) < 1 / (1 + np.exp(-log_odds))).astype(float)


def any_of(mask: Bools, rng: Generator, n: int = 1) -> Ints:
    """``n`` random columns where each row of ``mask`` is true; column 0 if it never is."""
    nth = rng.random((len(mask), n)) * mask.sum(axis=1, keepdims=True)
    return np.take_along_axis(np.argsort(~mask, axis=1, kind="stable"), nth.astype(int), axis=1)


def lowest(scores: Floats, counts: Ints) -> Bools:
    """A mask of the ``counts[row]`` lowest scores in each row."""
    return scores.argsort(axis=1, kind="stable").argsort(axis=1) < counts[:, None]
