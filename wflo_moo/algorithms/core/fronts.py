"""Which of some points make a front, and which of those matter most."""

import moocore
import numpy as np

from wflo_moo.farm.arrays import Floats, Ints

_SAME = 1e-12  # relative differences this small are rounding


def front_rows(F: Floats, capacity: int) -> Ints:
    """At most ``capacity`` rows of ``F`` that none dominates, in order of the first objective."""
    # Mirror images differ in the last bit, and would each seem better in one objective.
    rounded = np.round(F / (_SAME * np.abs(F).max(axis=0) + 1e-300))
    rows = np.flatnonzero(moocore.is_nondominated(rounded))
    rows = rows[np.lexsort(F[rows].T[::-1])]
    return rows[_thinned(F[rows], capacity)]


def crowding(F: Floats) -> Floats:
    """The room round each point of a front, as NSGA-II measures it; infinite at the ends."""
    room = np.zeros(len(F))
    for values in scaled(F).T:
        order = np.argsort(values, kind="stable")
        ranked = np.concatenate([[-np.inf], values[order], [np.inf]])
        room[order] += ranked[2:] - ranked[:-2]
    return room


def scaled(F: Floats) -> Floats:
    """Each objective from 0 at its best to 1 at its worst."""
    return (F - F.min(axis=0)) / np.maximum(np.ptp(F, axis=0), 1e-300)


def _thinned(F: Floats, capacity: int) -> Ints:
    """Of a front in order of its first objective, the rows left when those that add least go."""
    rows = np.arange(len(F))
    points = scaled(F)
    while (extra := len(rows) - capacity) > 0:
        worth = _contributions(points[rows])
        worth[points[rows].argmin(axis=0)] = np.inf
        least = np.sort(np.argsort(worth, kind="stable")[: min(extra, 1 + capacity // 20)])
        # Of two that are next to each other, each adds little only while the other is there.
        rows = np.delete(rows, least[np.diff(least, prepend=-2) > 1])
    return rows


def _contributions(points: Floats) -> Floats:
    """With two objectives the area that each point alone dominates; else its gap to the nearest."""
    if points.shape[1] == 2:
        return np.diff(points[:, 0], append=2) * -np.diff(points[:, 1], prepend=2)
    from scipy.spatial import KDTree

    return KDTree(points).query(points, k=3)[0].sum(axis=1)
