"""The base of the population methods for several objectives: an archive, and leaders from it."""

from typing import Any, Self

import moocore
import numpy as np
from pymoo.core.population import Population
from pymoo.util.display.multi import MultiObjectiveOutput

from wflo_moo.algorithms.core.fronts import crowding, front_rows
from wflo_moo.algorithms.core.members import Members, violation
from wflo_moo.algorithms.core.metaheuristic import MAX_POP_SIZE, Metaheuristic
from wflo_moo.algorithms.core.parameters import Count
from wflo_moo.errors import InputError
from wflo_moo.farm.arrays import Bools, Floats, Ints


class FrontMembers(Members):
    """`Members` whose ``f`` is (n, n_obj).

    One beats another by a lower violation, or else by dominating it. `order` and `best` go by
    violation, then by front, then by crowding distance, as in NSGA-II.
    """

    __slots__ = ()

    @classmethod
    def read(cls, evaluated: Population, X: Floats) -> Self:
        """The scores of a pymoo population whose positions are ``X``."""
        rows = evaluated.tolist()
        if not all(len(row.F) for row in rows):
            raise InputError("Evaluate the asked points with algorithm.evaluator before tell().")
        f = np.array([row.F for row in rows], dtype=float)
        cv = violation(np.array([row.G for row in rows]), np.array([row.H for row in rows]))
        for unusable in np.flatnonzero(~(np.isfinite(f).all(axis=1) & np.isfinite(cv))):
            f[unusable] = cv[unusable] = np.inf
            rows[unusable].CV = np.array([np.inf])
        return cls(X, f, cv, np.array(evaluated))

    @property
    def penalised(self) -> Floats:
        """One finite score each, for formulas: its place in `order`."""
        return self.order().argsort().astype(float)

    def order(self) -> Ints:
        """Indices from best to worst; ties keep their order."""
        ranks, room = np.zeros((2, len(self)))
        if len(feasible := np.flatnonzero(self.cv == 0)):
            ranks[feasible] = moocore.pareto_rank(self.f[feasible])
        for rank in np.unique(ranks[feasible]):
            rows = feasible[ranks[feasible] == rank]
            room[rows] = crowding(self.f[rows])
        return np.lexsort((-room, ranks, self.cv))

    def beats(self, other: Self) -> Bools:
        """Row by row, whether this one is strictly better."""
        dominates = (self.f <= other.f).all(axis=1) & (self.f < other.f).any(axis=1)
        return (self.cv < other.cv) | ((self.cv == other.cv) & dominates)

    def front(self, size: int) -> Self:
        """Up to ``size`` that are feasible and not dominated, or else the least infeasible one."""
        feasible = self[self.cv == 0]
        return feasible[front_rows(feasible.f, size)] if len(feasible) else self[self.cv.argmin()]

    def add(self, evaluated: Population) -> Self:
        """Nothing: pymoo offers each batch to an algorithm's ``archive``, which has it already."""
        return self


class FrontMetaheuristic(Metaheuristic):
    """A `Metaheuristic` for two or more objectives, whose result is its ``archive``.

    The archive holds the feasible points that nothing found dominates, and until there are any, the
    least infeasible one. It and ``members`` are `Members` with a row of ``f`` for each point. A
    method writes `_propose`, and draws `leaders` there in place of reading ``best``. By default a
    trial replaces its own parent unless that beats it. A farm starts from `LayoutSampling`.

    Parameters
    ----------
    pop_size
        The number of members.
    archive_size
        The most points in the archive. Beyond, those that add least are dropped.
    **options
        Those of `Metaheuristic`.

    Examples
    --------
    >>> from pymoo.optimize import minimize
    >>> from pymoo.problems import get_problem
    >>> class Cloud(FrontMetaheuristic):
    ...     def _propose(self):
    ...         leaders = self.leaders(self.pop_size)
    ...         return leaders.X + 0.1 * self.random_state.standard_normal(leaders.X.shape)
    >>> minimize(get_problem("bnh"), Cloud(20, archive_size=30), ("n_eval", 500), seed=1).F.shape
    (30, 2)
    """

    finds_front = True
    members: FrontMembers
    archive: FrontMembers
    archive_size = Count(5, MAX_POP_SIZE, tune=(20, 200))
    _starts_from_layouts = True

    def __init__(self, pop_size: int = 100, archive_size: int = 100, **options: Any) -> None:
        if options.get("archive") is not None:
            raise InputError(f"{type(self).__name__} keeps its own archive; set archive_size.")
        super().__init__(pop_size, **{"output": MultiObjectiveOutput()} | options)
        self.archive_size = archive_size

    def leaders(self, n: int) -> FrontMembers:
        """``n`` points of the archive, each the less crowded of two that are drawn."""
        if len(self.archive) == 1:
            return self.archive[np.zeros(n, int)]
        room = crowding(self.archive.f)
        a, b = self.random_state.integers(len(room), size=(2, n))
        return self.archive[np.where(room[a] > room[b], a, b)]

    def _select(self, trials: Members) -> None:
        assert isinstance(trials, FrontMembers)
        self.members = self.members.improved(trials, ties=True)

    def _record(self, evaluated: Population, X: Floats | None = None) -> FrontMembers:
        trials = FrontMembers.read(evaluated, evaluated.get("X") if X is None else X)
        known = trials if self.archive is None else self.archive + trials
        self.archive = known.front(self.archive_size)
        return trials

    def _set_optimum(self) -> None:
        self.opt = self.archive.population
