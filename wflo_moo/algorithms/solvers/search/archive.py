"""Everything found that nothing else dominates."""

import moocore
import numpy as np
from pymoo.core.population import Population

from wflo_moo.algorithms.core.members import violation
from wflo_moo.farm.arrays import Bools, Floats, Ints

_SAME = 1e-12  # relative differences this small are rounding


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
        # Mirror images differ in the last bit, and would each seem better in one objective.
        rounded = np.round(F / (_SAME * np.abs(F).max(axis=0) + 1e-300))
        rows = np.flatnonzero(moocore.is_nondominated(rounded))
        rows = rows[np.lexsort(F[rows].T[::-1])]
        rows = rows[_thinned(F[rows], self.capacity)]
        self.members = np.concatenate([self.members, evaluated[usable]])[rows].view(Population)
        self.X = np.vstack([self.X.reshape(-1, X.shape[1]), X[usable]])[rows]
        self.F = F[rows]


def _usable(evaluated: Population) -> Bools:
    F, G, H = evaluated.get("F", "G", "H")
    return np.isfinite(F).all(axis=1) & (violation(G, H) == 0)


def _thinned(F: Floats, capacity: int) -> Ints:
    """The rows that are left when those that add least are dropped, a few at a time."""
    rows = np.arange(len(F))
    scaled = (F - F.min(axis=0)) / np.maximum(np.ptp(F, axis=0), 1e-300)
    while (extra := len(rows) - capacity) > 0:
        worth = _contributions(scaled[rows])
        worth[scaled[rows].argmin(axis=0)] = np.inf
        least = np.sort(np.argsort(worth, kind="stable")[: min(extra, 1 + capacity // 20)])
        # Of two that are next to each other, each adds little only while the other is there.
        rows = np.delete(rows, least[np.diff(least, prepend=-2) > 1])
    return rows


def _contributions(scaled: Floats) -> Floats:
    """With two objectives the area that each point alone dominates; else its gap to the nearest."""
    if scaled.shape[1] == 2:
        return np.diff(scaled[:, 0], append=2) * -np.diff(scaled[:, 1], prepend=2)
    from scipy.spatial import KDTree

    return KDTree(scaled).query(scaled, k=3)[0].sum(axis=1)
