"""Everything found that nothing else dominates."""

import moocore
import numpy as np
from pymoo.core.population import Population

from wflo_moo.algorithms.core.fronts import front_rows
from wflo_moo.algorithms.core.members import violation
from wflo_moo.farm.arrays import Bools, Floats


class Archive:
    """At most ``capacity`` feasible, non-dominated individuals, in order of the first objective."""

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.members = Population.empty()
        self.X: Floats = np.empty((0, 0))
        self.F: Floats = np.empty((0, 0))

    def __len__(self) -> int:
        return len(self.members)

    @property
    def span(self) -> Floats:
        """The range of each objective; a hundredth of its size where it does not vary."""
        span = np.ptp(self.F, axis=0)
        return np.where(span > 0, span, 0.01 * np.abs(self.F[0]) + 1e-30)

    def gain_from(self, evaluated: Population) -> float:
        """How far the feasible ones among these lie beyond the members, summed, with spans as 1."""
        F = evaluated.get("F")[_usable(evaluated)]
        if len(self) == 0 or len(F) == 0:
            return float(len(F))
        scaled, members = (
            (F - self.F.min(axis=0)) / self.span,
            (self.F - self.F.min(axis=0)) / self.span,
        )
        if F.shape[1] > 3:
            return float(np.maximum((members - scaled[:, None]).max(axis=2).min(axis=1), 0).sum())
        volume = moocore.Hypervolume(ref=np.maximum(scaled.max(axis=0), 1) + 0.1)
        return max(volume(np.vstack([members, scaled])) - volume(members) - 1e-12, 0.0)

    def add(self, evaluated: Population) -> None:
        """Take in what is feasible, and let go of what it dominates."""
        X, F = evaluated.get("X", "F")
        usable = _usable(evaluated)
        F = np.vstack([self.F.reshape(-1, F.shape[1]), F[usable]])
        if len(F) == 0:
            return
        rows = front_rows(F, self.capacity)
        self.members = np.concatenate([self.members, evaluated[usable]])[rows].view(Population)
        self.X = np.vstack([self.X.reshape(-1, X.shape[1]), X[usable]])[rows]
        self.F = F[rows]


def _usable(evaluated: Population) -> Bools:
    F, G, H = evaluated.get("F", "G", "H")
    return np.isfinite(F).all(axis=1) & (violation(G, H) == 0)
