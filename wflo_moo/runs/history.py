"""Following a run: the best that it has seen, and how that improved."""

import copy
from collections.abc import Iterable
from typing import NamedTuple

import moocore
import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.individual import Individual
from pymoo.core.population import Population

from wflo_moo.algorithms.core.fronts import front_rows
from wflo_moo.farm.arrays import Floats, Ints

HISTORY_STEP = 1.03  # a history keeps one row for each 3 % of growth in evaluations
FRONT_STEP = 1.2  # and a whole front for each 20 %,
FRONT_SHARE = 0.04  # or for each such share of the run
MAX_FRONT_POINTS = 100
REFERENCE_MARGIN = 0.1
LATE_SHARE = 0.25

Snapshot = tuple[int, Floats]  # a number of evaluations, and the feasible front's F by then


class History(NamedTuple):
    """The best feasible F after each of ``n_eval`` evaluations, from the first feasible one on.

    With several objectives ``best`` is the hypervolume of the front so far, measured from the
    `reference_point` of the final front, so it does not compare between runs.
    """

    n_eval: Ints
    best: Floats

    @property
    def late_gain(self) -> float:
        """The share by which ``best`` improved in the last `LATE_SHARE` of the evaluations."""
        if len(self.best) == 0:
            return 0.0
        row = np.searchsorted(self.n_eval, (1 - LATE_SHARE) * self.n_eval[-1], side="right") - 1
        ends = self.best[[max(row, 0), -1]]
        return float(np.ptp(ends) / (np.abs(ends).max() or 1.0))


class Progress:
    """The ``snapshots`` of a run, and the individuals that its algorithm may lose or never hold.

    Those are the ``leader`` of a single objective, and the ``known``: a start layout, or the
    result of the run that this one extends.
    """

    def __init__(self, n_obj: int) -> None:
        self.n_obj = n_obj
        self.known: list[Individual] = []
        self.leader: list[Individual] = []
        self.snapshots: list[Snapshot] = []

    def update(self, algorithm: Algorithm) -> None:
        """Take note of what the algorithm holds after a step."""
        held = [*(() if algorithm.opt is None else algorithm.opt), *self.known]
        if self.n_obj == 1:
            for one in held[:1] + self.known:
                if one.F[0] < (self.leader[0].F[0] if self.leader else np.inf) and one.feas:
                    self.leader = [Individual(X=copy.copy(one.X), F=one.F.copy())]
        n_eval = algorithm.evaluator.n_eval
        if self.snapshots and n_eval < HISTORY_STEP * self.snapshots[-1][0]:
            return
        if front := self.leader if self.n_obj == 1 else [one for one in held if one.feas]:
            self.snapshots.append((n_eval, np.array([one.F for one in front])))

    def history(self, last: Snapshot) -> History:
        """The history of a run that ended with ``last``."""
        snapshots = self._until(last)
        if self.n_obj == 1:
            best = [F[0, 0] for _, F in snapshots]
        else:
            hypervolume = moocore.Hypervolume(ref=reference_point(last[1]))
            best = [hypervolume(F) for _, F in snapshots]
        return History(np.array([n_eval for n_eval, _ in snapshots]), np.array(best))

    def fronts(self, last: Snapshot) -> tuple[Snapshot, ...]:
        """Fewer snapshots, of fewer points: enough to draw convergence on any scale."""
        kept: list[Snapshot] = []
        for n_eval, F in self._until(last) if self.n_obj > 1 else ():
            before = kept[-1][0] if kept else 0
            due = min(FRONT_STEP * before, before + FRONT_SHARE * last[0], last[0])
            if len(F) and n_eval >= due:
                front = moocore.filter_dominated(F)
                kept.append((n_eval, front[spread_rows(front, MAX_FRONT_POINTS)]))
        return tuple(kept)

    def _until(self, last: Snapshot) -> list[Snapshot]:
        earlier = (each for each in self.snapshots if each[0] < last[0])
        return [(n_eval, F[np.isfinite(F).all(axis=1)]) for n_eval, F in (*earlier, last)]


def reference_point(F: Floats) -> Floats:
    """The worst of each minimised objective, made worse by a tenth of its range.

    An objective that does not vary takes a tenth of its size instead.
    """
    worst = F.max(axis=0)
    span = np.ptp(F, axis=0)
    size = np.where(worst == 0, 1.0, np.abs(worst))
    return worst + REFERENCE_MARGIN * np.where(span > 0, span, size)


def best_of(groups: Iterable[Iterable[Individual] | None]) -> tuple[Population, bool]:
    """The distinct non-dominated feasible individuals, else the least infeasible, else none."""
    found = [one for group in groups if group is not None for one in group]
    scored = Population([one for one in found if len(one.F) and np.isfinite(one.F).all()])
    if len(scored) == 0:
        return scored, False
    F = scored.get("F")
    violation = np.nan_to_num(scored.get("CV")[:, 0], nan=np.inf)
    rows = np.flatnonzero(violation <= 0)
    if len(rows) == 0:
        return scored[[violation.argmin()]], False
    rows = rows[np.lexsort(F[rows].T[::-1])]
    return scored[rows[:1] if F.shape[1] == 1 else rows[front_rows(F[rows], len(rows))]], True


def spread_rows(F: Floats, n: int) -> Ints:
    """At most ``n`` rows: the best in each objective, then always the farthest from those."""
    if len(F) <= n:
        return np.arange(len(F))
    span = np.ptp(F, axis=0)
    scaled = F / np.where(span > 0, span, 1)
    chosen = []
    distance = np.full(len(F), np.inf)
    for number in range(n):
        chosen.append(F[:, number].argmin() if number < F.shape[1] else distance.argmax())
        distance = np.minimum(distance, ((scaled - scaled[chosen[-1]]) ** 2).sum(axis=1))
    return np.unique(chosen)
