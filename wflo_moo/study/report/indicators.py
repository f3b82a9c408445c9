"""How good fronts are. Each front is (n_points, n_objectives), minimised, and may be empty."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import moocore
import numpy as np
from pymoo.indicators.spacing import SpacingIndicator
from scipy.spatial import KDTree

from wflo_moo.farm.arrays import Floats

CORNER = 1.1  # beyond the nadir, so that the ends of a front count too
MAX_REFERENCE_POINTS = 2000  # keeps the cost of IGD+ linear in the number of runs


class Scale(NamedTuple):
    """The scale on which the ``best`` front spans 0 to 1 in each objective.

    Hypervolume reaches to the ``corner``, which is on that scale. ``marks`` are the points of the
    best front, or an even sample of them, on that scale too.
    """

    best: Floats
    ideal: Floats
    span: Floats
    corner: Floats
    marks: Floats

    @classmethod
    def of(cls, points: Floats, reference: Floats | None = None) -> Self:
        """The scale of the non-dominated rows of ``points``, with any ``reference`` point."""
        best = np.unique(moocore.filter_dominated(points), axis=0)
        # Where the best front has no extent, the spread of all points is the only scale there is.
        spans = [np.ptp(best, axis=0), np.ptp(points, axis=0)]
        span = np.select([spans[0] > 0, spans[1] > 0], spans, default=1.0)
        ideal = best.min(axis=0)
        corner = np.full(len(ideal), CORNER) if reference is None else (reference - ideal) / span
        n_kept = min(len(best), MAX_REFERENCE_POINTS)
        kept = np.linspace(0, len(best) - 1, n_kept).round().astype(int)
        return cls(best, ideal, span, corner, (best[kept] - ideal) / span)

    def scaled(self, front: Floats) -> Floats:
        return (front - self.ideal) / self.span

    def hypervolume(self, front: Floats) -> float:
        """The share of the box from 0 to the corner that ``front`` dominates."""
        volume = moocore.hypervolume(self.scaled(front), ref=self.corner) if len(front) else 0.0
        return float(volume / self.corner.prod())

    def igd_plus(self, front: Floats) -> float:
        """The mean shortfall of ``front`` from the points of the best front."""
        return float(moocore.igd_plus(self.scaled(front), ref=self.marks))

    def igd(self, front: Floats) -> float:
        """The mean distance from a point of the best front to the nearest of ``front``."""
        return float(moocore.igd(self.scaled(front), ref=self.marks))

    def epsilon(self, front: Floats) -> float:
        """How far ``front`` must move in all objectives to match every point of the best."""
        return float(moocore.epsilon_additive(self.scaled(front), ref=self.marks))

    def spacing(self, front: Floats) -> float:
        """The standard deviation of the city-block distances to each point's nearest neighbour."""
        return float(SpacingIndicator().do(self.scaled(front))) if len(front) > 1 else 0.0

    def spread(self, front: Floats) -> float:
        """How unevenly the points lie, and how far from the best front's ends; 1 for one point."""
        if len(front) < 2:
            return 1.0
        tree = KDTree(points := self.scaled(front))
        gaps = tree.query(points, k=2)[0][:, 1]
        ends = self.scaled(self.best[self.best.argmin(axis=0)])
        missed = tree.query(ends)[0].sum()
        return float((missed + np.abs(gaps - gaps.mean()).sum()) / (missed + gaps.sum() or 1))


def dominated_share(front: Floats, by: Floats) -> float:
    """The share of the points of ``front`` that some point of the front ``by`` dominates."""
    if len(front) == 0 or len(by) == 0:
        return float(len(by) > 0)
    survives = moocore.is_nondominated(np.vstack([front, by]), keep_weakly=True)
    return float(1 - survives[: len(front)].mean())


def attainment(fronts: Sequence[Floats]) -> tuple[Floats, ...]:
    """Corners of the surfaces that one, half and all of the two-objective ``fronts`` attain."""
    found = [front for front in fronts if len(front)]
    surfaces = []
    for needed in (1, (len(fronts) + 1) // 2, len(fronts)):
        if not 0 < needed <= len(found):
            surfaces.append(np.empty((0, 2)))
            continue
        sets = np.repeat(np.arange(len(found)), [len(front) for front in found])
        share = 100 * (needed - 0.5) / len(found)  # rounds up to exactly `needed` fronts
        corners = moocore.eaf(np.vstack(found), sets, percentiles=[share])[:, :2]
        surfaces.append(corners[corners[:, 0].argsort()])
    return tuple(surfaces)
