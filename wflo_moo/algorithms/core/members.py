"""Evaluated points held as arrays, and the one rule by which they are ranked."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import NDArray
from pymoo.core.individual import default_config
from pymoo.core.population import Population

from wflo_moo.errors import InputError
from wflo_moo.farm.arrays import Bools, Floats, Ints

EQUALITY_TOLERANCE = default_config()["cv_eq"]["eps"]


Rows: TypeAlias = int | np.integer | slice | Ints | Bools | Sequence[int]


def violation(G: Floats, H: Floats) -> Floats:
    """By how much each row breaks its inequalities and its equalities, as pymoo counts it."""
    off_target = np.maximum(np.abs(H) - EQUALITY_TOLERANCE, 0)
    return np.maximum(G, 0).sum(axis=1) + off_target.sum(axis=1)


class UnpairedTrials(InputError):
    """Members were compared one by one with another number of trials."""


@dataclass(frozen=True, slots=True, eq=False)
class Members:
    """Positions ``X`` (n, n_var) with objectives ``f`` and constraint violations ``cv`` (n,).

    Better means a lower violation, then a lower objective. Index with a slice, a mask or an index
    array, and pool with ``+``. No method changes its operands.

    Attributes
    ----------
    X
        In a `Metaheuristic`, positions in the unit cube.
    f
        The objective, to be minimised.
    cv
        The summed constraint violation, which is zero for a feasible point.
    individuals
        The same points as pymoo's individuals.

    Examples
    --------
    >>> scored = Population.new(F=[[3.0], [1.0], [2.0]], G=[[0.0], [0.5], [0.0]])
    >>> members = Members.read(scored, X=np.eye(3))
    >>> members.order().tolist()  # the lowest objective breaks a constraint
    [2, 0, 1]
    """

    X: Floats
    f: Floats
    cv: Floats
    individuals: NDArray[np.object_]

    @classmethod
    def read(cls, evaluated: Population, X: Floats) -> Self:
        """The scores of a pymoo population whose positions are ``X``.

        A point whose objective or violation is not finite ranks last, and is marked infeasible
        so that pymoo does not report it either.
        """
        rows = evaluated.tolist()
        f = np.concatenate([row.F for row in rows], dtype=float)
        if len(f) != len(rows):
            raise InputError("Evaluate the asked points with algorithm.evaluator before tell().")
        cv = violation(np.array([row.G for row in rows]), np.array([row.H for row in rows]))
        for unusable in np.flatnonzero(~(np.isfinite(f) & np.isfinite(cv))):
            f[unusable] = cv[unusable] = np.inf
            rows[unusable].F = np.array([np.inf])
            rows[unusable].CV = np.array([np.inf])
        return cls(X, f, cv, np.array(evaluated))

    def __len__(self) -> int:
        return len(self.f)

    def __getitem__(self, rows: Rows) -> Self:
        if isinstance(rows, int | np.integer):
            rows = np.array([rows])
        return type(self)(self.X[rows], self.f[rows], self.cv[rows], self.individuals[rows])

    def __add__(self, other: Self) -> Self:
        return type(self)(*map(np.concatenate, zip(self._columns, other._columns, strict=True)))

    @property
    def population(self) -> Population:
        """The same points as pymoo individuals, in the problem's own coordinates."""
        return self.individuals.copy().view(Population)

    @property
    def penalised(self) -> Floats:
        """One finite score each, for formulas: the worst feasible f plus the violation if any."""
        feasible = self.cv == 0
        usable = np.isfinite(self.cv)
        worst = self.f[feasible].max() if feasible.any() else 0.0
        violation = np.where(usable, self.cv, self.cv[usable].max(initial=0) + 1)
        return np.where(feasible, self.f, worst + violation)

    def order(self) -> Ints:
        """Indices from best to worst; ties keep their order."""
        return np.lexsort((self.f, self.cv))

    def best(self, n: int = 1) -> Self:
        """The best ``n``, best first."""
        return self[self.order()[:n]]

    def beats(self, other: Self) -> Bools:
        """Row by row, whether this one is strictly better."""
        return (self.cv < other.cv) | ((self.cv == other.cv) & (self.f < other.f))

    def replaced(self, rows: Rows, new: Self) -> Self:
        """A copy with ``new`` in place of ``rows``."""
        columns = [column.copy() for column in self._columns]
        for column, values in zip(columns, new._columns, strict=True):
            column[np.array([rows]) if isinstance(rows, int | np.integer) else rows] = values
        return type(self)(*columns)

    def improved(self, trials: Self, *, ties: bool = False) -> Self:
        """The better of each member and its row of ``trials``. With ``ties`` a tied trial wins."""
        if len(trials) != len(self):
            raise UnpairedTrials(f"{len(trials)} trials cannot be paired with {len(self)} members.")
        wins = ~self.beats(trials) if ties else trials.beats(self)
        return self.replaced(wins, trials[wins])

    def _relaxed(self, tolerance: float) -> Self:
        """The same points, with true violations up to ``tolerance`` counted as none."""
        cv = self.read(self.population, self.X).cv
        return type(self)(self.X, self.f, np.where(cv <= tolerance, 0.0, cv), self.individuals)

    @property
    def _columns(self) -> tuple[np.ndarray, ...]:
        return self.X, self.f, self.cv, self.individuals
