"""The front of all that a run had scored, whatever its algorithm kept of it."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from pymoo.core.problem import Problem

from wflo_moo.algorithms.core.fronts import front_rows, scaled
from wflo_moo.algorithms.core.members import violation
from wflo_moo.farm.arrays import Floats, Ints
from wflo_moo.runs.history import FRONT_SHARE, FRONT_STEP, MAX_FRONT_POINTS, Snapshot, spread_rows

MAX_POINTS = 1000
_MOST_WAITING = 20_000  # rows, before they are sorted in


class ScoredFront:
    """Up to `MAX_POINTS` feasible, non-dominated rows of ``F``, and fewer of them along the way."""

    def __init__(self, n_obj: int) -> None:
        self.snapshots: list[Snapshot] = []
        self._F = np.empty((0, n_obj))
        self._waiting: list[Floats] = []
        self._n_waiting = 0
        self._share = 0.0  # of the run, at the last snapshot

    @property
    def F(self) -> Floats:
        """The front so far, in order of the first objective."""
        if self._n_waiting:
            self._sort_in()
        return self._F

    @contextmanager
    def following(self, problem: Problem) -> Iterator[None]:
        """Take in the feasible points that ``problem`` scores within this block."""
        theirs = getattr(problem, "callback", None)

        def take(X: Floats, out: dict[str, Floats]) -> None:
            F = out.get("F")
            if F is not None and F.shape[1:] == self._F.shape[1:]:
                G, H = (out.get(name, F[:, :0]) for name in "GH")
                # A caller that did not ask for the constraints leaves feasibility unknown.
                if G.shape[1] + H.shape[1] == problem.n_constr:
                    self.add_rows(F[violation(G, H) == 0])
            if theirs is not None:
                theirs(X, out)

        problem.callback = take
        try:
            yield
        finally:
            problem.callback = theirs

    def add_rows(self, F: Floats) -> None:
        """Take in these feasible points."""
        self._waiting.append(F)
        self._n_waiting += len(F)
        if self._n_waiting > _MOST_WAITING:
            self._sort_in()

    def note(self, n_eval: int, share: float) -> None:
        """Keep a snapshot if the run, of which that ``share`` is done, has come far enough."""
        before = self.snapshots[-1][0] if self.snapshots else 0
        is_due = n_eval >= FRONT_STEP * before or share >= min(self._share + FRONT_SHARE, 1)
        if is_due and len(F := self.F):
            self._share = share
            earlier = [each for each in self.snapshots if each[0] < n_eval]
            self.snapshots = [*earlier, (n_eval, F[_evenly(F, MAX_FRONT_POINTS)])]

    def _sort_in(self) -> None:
        F = np.vstack([self._F, *self._waiting])
        F = F[np.isfinite(F).all(axis=1)]
        self._F = F[front_rows(F, MAX_POINTS)] if len(F) else F
        self._waiting, self._n_waiting = [], 0


def _evenly(F: Floats, n: int) -> Ints:
    """At most ``n`` rows at even steps along a front, which is quicker than weighing each."""
    if len(F) <= n or F.shape[1] > 2:
        return spread_rows(F, n)
    along = np.subtract(*scaled(F).T)
    return np.unique(np.searchsorted(along, np.linspace(-1, 1, n)).clip(max=len(F) - 1))
