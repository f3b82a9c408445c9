"""pymoo operators that keep any algorithm's layouts feasible."""

from typing import Any

import numpy as np
from pymoo.core.repair import Repair
from pymoo.core.sampling import Sampling
from pymoo.operators.sampling.rnd import FloatRandomSampling

from wflo_moo.farm.arrays import Floats


class FeasibleSampling(Sampling):
    """Random layouts that keep the problem's boundary, spacing and count."""

    def _do(
        self, problem: Any, n_samples: int, *args: Any, random_state: Any = None, **kwargs: Any
    ) -> Floats:
        X = problem.encoding.sample(n_samples, random_state)
        switches = problem.encoding.binary
        # Switches at exactly 0 and 1 would leave real-valued methods no small step that matters.
        X[:, switches] = (X[:, switches] + random_state.random((len(X), switches.sum()))) / 2
        return X


class UniformSampling(FloatRandomSampling):
    """Uniform draws, for an encoding in which they keep the rules."""


class LayoutRepair(Repair):
    """Moves or drops turbines until a layout keeps the problem's boundary, spacing and count."""

    def _do(self, problem: Any, X: Floats, **kwargs: Any) -> Floats:
        return problem.encoding.repair(np.asarray(X, dtype=float))
