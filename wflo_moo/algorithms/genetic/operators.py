"""pymoo operators that treat a vector as a layout, on cells or on free positions.

They work in any of pymoo's genetic algorithms, and their layouts keep the count, the boundary and
the spacing.
"""

from copy import copy
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.random import Generator
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.variable import get

from wflo_moo.algorithms.core.draws import any_of, lowest
from wflo_moo.algorithms.core.parameters import Number
from wflo_moo.algorithms.core.traits import layout_encoding
from wflo_moo.algorithms.genetic.base import DistinctKeys
from wflo_moo.algorithms.genetic.moves import moves_for
from wflo_moo.errors import check_number
from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Bools, Floats
from wflo_moo.problems.encodings.base import Encoding, HasCells


class LayoutCrossover(Crossover):
    """Cut two parents along one random line, and exchange the turbines on one side of it.

    Parameters
    ----------
    prob
        The probability that a pair of parents is crossed, and not just copied.
    """

    def __init__(self, prob: float = 0.7) -> None:
        super().__init__(n_parents=2, n_offsprings=2, prob=check_number("prob", prob, 0, 1))

    def do(self, *args: Any, **kwargs: Any) -> Population:
        """The children of each pair of parents, as in pymoo."""
        # pymoo would cross and repair every pair and then drop some, so `_do` picks the pairs.
        keeping_all = copy(self)
        keeping_all.prob = 1.0
        return Crossover.do(keeping_all, *args, prob=get(self.prob), **kwargs)

    def _do(
        self, problem: Problem, X: Floats, *, random_state: Generator, **options: Any
    ) -> Floats:
        encoding = layout_encoding(problem)
        rng = random_state
        children = X.astype(float)
        crossed = np.flatnonzero(rng.random(len(X[0])) < options.get("prob", get(self.prob)))
        if len(crossed) == 0:
            return children
        parents = children[:, crossed]
        a, b = (
            encoding.unpack(pair.reshape(-1, problem.n_var)) for pair in (parents, parents[::-1])
        )
        angle = np.tile(rng.uniform(0, 2 * np.pi, (len(crossed), 1)), (2, 1))
        along_a, along_b = (p.x * np.cos(angle) + p.y * np.sin(angle) for p in (a, b))
        cut = np.take_along_axis(along_a, any_of(a.on, rng), axis=1)[: len(crossed)]
        cut = np.tile(cut, (2, 1))
        if not isinstance(encoding, HasCells):
            child = _splice_points(a, b, along_a <= cut, along_b)
        else:
            child = Batch._make(np.where(along_a <= cut, *pair) for pair in zip(a, b, strict=True))
            _fit_count(encoding, child, rng)
        children[:, crossed] = encoding.repair(encoding.pack(child)).reshape(parents.shape)
        return children


class LayoutMutation(Mutation):
    """Add, remove, move or resize turbines, as far as the encoding allows.

    Free positions also stretch as a whole.

    Parameters
    ----------
    prob
        The probability that a layout is changed.
    again
        The probability that another move follows each one.
    """

    again = Number(0, 0.9, tune=(0.0, 0.6))

    def __init__(self, prob: float = 1.0, again: float = 0.15) -> None:
        super().__init__(prob=check_number("prob", prob, 0, 1))
        self.again = again

    def _do(self, problem: Problem, X: Floats, *, random_state: Generator, **_: Any) -> Floats:
        encoding = layout_encoding(problem)
        rng = random_state
        batch = encoding.unpack(np.asarray(X, dtype=float)).copy()
        moves = moves_for(encoding)
        weights = np.array(list(moves.values()))
        # Each layout draws how often it makes each move, so that a move runs on one big batch.
        repeats = rng.multinomial(rng.geometric(1 - self.again, len(X)), weights / weights.sum())
        for move, times in zip(moves, repeats.T, strict=True):
            for done in range(times.max()):
                part = batch.take(rows := times > done).copy()
                move(encoding, part, rng)
                for column, changed in zip(batch, part, strict=True):
                    column[rows] = changed
        return encoding.repair(encoding.pack(batch))


class LayoutDuplicates(DistinctKeys):
    """Drop vectors that stand for the same turbines, in whatever order.

    Parameters
    ----------
    problem
        The farm problem, which pymoo does not show to a duplicate filter.
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__()
        self.encoding = layout_encoding(problem)

    def _keys(self, pop: Population) -> list[bytes]:
        batch = self.encoding.unpack(np.array([one.X for one in pop], dtype=float))
        on = batch.on
        turbines = np.column_stack([column[on] for column in batch[1:]])
        if not isinstance(self.encoding, HasCells):
            turbines = turbines[np.lexsort((turbines[:, 1], turbines[:, 0], on.nonzero()[0]))]
        ends = np.cumsum([0, *batch.n_turbines.tolist()]).tolist()
        return [turbines[start:end].tobytes() for start, end in pairwise(ends)]


def _splice_points(a: Batch, b: Batch, before_cut: Bools, along_b: Floats) -> Batch:
    """Each layout of ``a``, with its turbines past the cut replaced by the farthest of ``b``."""
    replaced = a.on & ~before_cut
    nth = np.maximum(replaced.cumsum(axis=1) - 1, 0)
    farthest_first = np.argsort(np.where(b.on, -along_b, np.inf), axis=1, kind="stable")
    donor = np.take_along_axis(farthest_first, nth, axis=1)
    replaced &= nth < b.n_turbines[:, None]
    return Batch._make(
        np.where(replaced, np.take_along_axis(theirs, donor, axis=1), ours)
        for ours, theirs in zip(a, b, strict=True)
    )


def _fit_count(encoding: Encoding, batch: Batch, rng: Generator) -> None:
    """Empty or fill random cells until each count is one that the encoding allows."""
    counts = np.clip(batch.n_turbines, max(encoding.count[0], 1), encoding.count[1])
    on = lowest(np.where(encoding.usable, rng.random(batch.on.shape) - batch.on, np.inf), counts)
    encoding.draw_turbines(batch, on & ~batch.on, rng)
    batch.on[:] = on
