"""Random layouts to start from."""

from typing import Any

import numpy as np
from numpy.random import Generator
from pymoo.core.problem import Problem
from pymoo.core.sampling import Sampling

from wflo_moo.algorithms.core.draws import any_of, lowest
from wflo_moo.algorithms.core.parameters import Number
from wflo_moo.algorithms.core.traits import layout_encoding, places_turbines
from wflo_moo.errors import InputError
from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Floats
from wflo_moo.problems.encodings.base import Encoding, HasCells
from wflo_moo.problems.parts import parts_of


class LayoutSampling(Sampling):
    """Random layouts over the whole range of turbine counts.

    Parameters
    ----------
    compact
        The share of layouts that are clustered. Evenly scattered farms all have long cables and
        use all the land, so a front that trades those against energy would start from one end.
    """

    compact = Number(0, 1, tune=(0.0, 0.75))

    def __init__(self, compact: float = 0.25) -> None:
        super().__init__()
        self.compact = compact

    def _do(self, problem: Problem, n_samples: int, *, random_state: Generator, **_: Any) -> Floats:
        encoding = layout_encoding(problem)
        rng = random_state
        low, high = encoding.count
        counts = np.linspace(high, max(low, 1), n_samples).round().astype(int)
        X = encoding.sample(n_samples, rng, counts=counts)
        if (rows := rng.random(n_samples) < self.compact).any():
            batch = encoding.unpack(X[rows]).copy()
            _cluster(encoding, batch, rng)
            X[rows] = encoding.repair(encoding.pack(batch))
        return X


class AnyLayouts(LayoutSampling):
    """What ``sampling="layouts"`` means: `LayoutSampling`, or on a pattern its feasible vectors."""

    def _do(self, problem: Problem, n_samples: int, *, random_state: Generator, **_: Any) -> Floats:
        if places_turbines(problem):
            return super()._do(problem, n_samples, random_state=random_state)
        if (parts := parts_of(problem)) is None:
            raise InputError(f"{problem.name()} is no wind farm, so use sampling=uniform.")
        return parts.encoding.sample(n_samples, random_state)


def _cluster(encoding: Encoding, batch: Batch, rng: Generator) -> None:
    """Gather each layout, more or less tightly, about one of its turbines."""
    centre = any_of(batch.on, rng)
    dx, dy = (c - np.take_along_axis(c, centre, axis=1) for c in (batch.x, batch.y))
    looseness = rng.uniform(0.05, 1, centre.shape)
    if not isinstance(encoding, HasCells):
        batch.x[:] -= (1 - looseness) * dx
        batch.y[:] -= (1 - looseness) * dy
    else:
        distance = np.hypot(dx, dy) * np.exp(looseness * rng.standard_normal(dx.shape))
        batch.on[:] = lowest(np.where(encoding.usable, distance, np.inf), batch.n_turbines)
        encoding.draw_turbines(batch, batch.on, rng)
