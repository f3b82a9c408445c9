"""Objectives and limits as the columns of one table, and the weights that make a merit of them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wflo_moo.farm.arrays import Bools, Floats, Ints
from wflo_moo.problems.parts import FarmParts


class Aim(NamedTuple):
    """What each of some layouts should become: the least weighted sum under the ceilings.

    Both arrays are (n_layouts, n_columns). A column without a ceiling has an infinite one.
    """

    weights: Floats
    ceilings: Floats

    @property
    def in_use(self) -> Bools:
        """The columns that matter to some layout."""
        return ((self.weights != 0) | np.isfinite(self.ceilings)).any(axis=0)

    def take(self, rows: Ints | Bools | Sequence[int]) -> "Aim":
        """The aims of these layouts."""
        return Aim(self.weights[rows], self.ceilings[rows])

    def only(self, columns: Bools) -> "Aim":
        """The aim that ignores all other columns."""
        return Aim(self.weights * columns, np.where(columns, self.ceilings, np.inf))

    def merit(self, table: Floats) -> Floats:
        """The weighted sum of each row of ``table``; lower is better."""
        return (self.weights * table).sum(axis=1)

    def excess(self, table: Floats) -> Floats:
        """By how much each entry of ``table`` is above its ceiling."""
        return np.maximum(table - self.ceilings, 0.0)


class Columns:
    """The columns of a problem's ``F``, and then one for each limit. All are to be kept low.

    Each is a weighted sum of the distinct ``objectives``, by a row of ``matrix``.
    """

    def __init__(self, parts: FarmParts) -> None:
        limited = [limit.objective for limit in parts.limits]
        by_name = {objective.name: objective for objective in (*parts.objectives, *limited)}
        self.objectives = tuple(by_name.values())
        self.n_obj = len(parts.weights)
        self.matrix = np.zeros((self.n_obj + len(limited), len(by_name)))
        self.matrix[: self.n_obj, : len(parts.objectives)] = parts.weights
        self.ceilings = np.full(len(self.matrix), np.inf)
        for column, (objective, bound) in enumerate(parts.limits, start=self.n_obj):
            self.matrix[column, list(by_name).index(objective.name)] = objective.sign
            self.ceilings[column] = objective.sign * bound

    def aim(self, weights: Floats, ceilings: Floats | None = None) -> Aim:
        """The aim with these weights and ceilings (n, n_obj) on ``F``, within the limits."""
        aim = Aim(
            np.zeros((len(weights), len(self.matrix))), np.tile(self.ceilings, (len(weights), 1))
        )
        aim.weights[:, : self.n_obj] = weights
        if ceilings is not None:
            aim.ceilings[:, : self.n_obj] = ceilings
        return aim

    def made_of(self, objectives: Sequence[bool] | Bools) -> Bools:
        """The columns that hold no other objectives than those marked."""
        return np.count_nonzero(self.matrix[:, ~np.array(objectives)], axis=1) == 0

    def needed_by(self, aim: Aim) -> Ints:
        """The objectives that ``aim`` depends on."""
        return np.flatnonzero(self.matrix[aim.in_use].any(axis=0))
