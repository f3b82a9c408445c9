"""Turbines on fixed cells: a variable for each cell, or one for each turbine."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wflo_moo._support.jit import kernel
from wflo_moo.errors import InputError, check_choice
from wflo_moo.farm import Batch, Site
from wflo_moo.farm.arrays import Bools, Floats, Ints, frozen
from wflo_moo.farm.layout import MAX_TURBINES
from wflo_moo.farm.site import MAX_CELLS
from wflo_moo.problems.encodings.base import SLACK, Conflicts, Encoding, as_count, random_slots
from wflo_moo.problems.encodings.choices import Choices

_MAX_CONFLICTS = 2e7


class Grid(Encoding):
    """An encoding whose slots are ``cells``. Those outside the site never hold a turbine."""

    cells: Floats

    def __init__(
        self, site: Site, turbines: Any, cells: ArrayLike, count: Any, choices: Choices | None
    ) -> None:
        self.cells = frozen("Cell centres", cells, ndim=2)
        if self.cells.shape[1] != 2 or not 0 < len(self.cells) <= MAX_CELLS:
            raise InputError(f"A grid needs 1 to {MAX_CELLS} cell centres, as (x, y) pairs.")
        low, high = (1, MAX_TURBINES) if count is None else as_count(count)
        super().__init__(site, turbines, (low, high), choices, len(self.cells))
        self.usable = site.depth(self.cells[:, 0], self.cells[:, 1]) >= -SLACK
        self.count = low, min(high, int(self.usable.sum()))
        self.conflicts = _conflicts(self.cells, site.min_spacing)
        by_rows = np.flatnonzero(self.usable)
        orders = np.array([by_rows, by_rows[np.argsort(self.cells[by_rows, 0], kind="stable")]])
        self._densest = self.usable
        if len(self.conflicts.others):
            packings = self._fill(orders, len(by_rows), 0, len(by_rows))
            self._densest = packings[packings.sum(axis=1).argmax()]
        if low > self._densest.sum():
            raise InputError(
                f"{low} turbines do not fit: the cells hold {self._densest.sum()} at a spacing of "
                f"{site.min_spacing:g} m; use fewer turbines or smaller cells."
            )

    def _fill(self, orders: Ints, wanted: ArrayLike, least: ArrayLike, most: ArrayLike) -> Bools:
        limits = (np.full(len(orders), limit, dtype=int) for limit in (wanted, least, most))
        return _take_cells(self.conflicts, np.ascontiguousarray(orders), *limits)

    def _on_cells(self, on: Bools, own: dict[str, Floats]) -> Batch:
        if own:
            return self._batch(on, self.cells[:, 0], self.cells[:, 1], own)
        # `np.broadcast_to` would cost a sixth as much as scoring a population.
        columns = (
            np.ndarray(on.shape, c.dtype, c.data.toreadonly(), 0, (0, c.itemsize))
            for c in self._uniform
        )
        return Batch(on, *columns)

    @cached_property
    def _uniform(self) -> list[Floats]:
        """Each cell's x, y, hub height, rotor diameter and kind, when turbines have no choices."""
        return [np.full(self.n_slots, c) for c in (*self.cells.T, *self._completed({}))]


class CellOccupancy(Grid):
    """A variable in [0, 1] for each cell, which holds a turbine from 0.5 up.

    With a ``count``, or cells closer than the spacing, the cells are taken by falling value. Those
    too close to a taken one are passed over, and taking stops early or goes on below 0.5 to keep
    the count in range.

    Parameters
    ----------
    site
        Where turbines may stand.
    turbines
        The turbine type, or several for each turbine to choose from.
    cells
        The cells' centres [m], (n_cells, 2). Those outside the site never hold a turbine.
    count
        How many turbines: one number, or (least, most). By default any number from 1.
    choices
        The sizes that each turbine chooses for itself; by default none.
    """

    n_constraints = 1
    plain_rules = True

    def __init__(
        self,
        site: Site,
        turbines: Any,
        cells: ArrayLike,
        count: Any = None,
        choices: Choices | None = None,
    ) -> None:
        super().__init__(site, turbines, cells, count, choices)
        n = self.n_slots
        self._declare(np.zeros(n), np.ones(n), np.ones(n, dtype=bool), block=n)
        self.needs_repair = self.count != (1, self.usable.sum()) or len(self.conflicts.others) > 0
        # Bit strings are full of ties. Breaking them in cell order would crowd one corner.
        golden = np.argsort(np.arange(n) * (5**0.5 - 1) / 2 % 1)
        self._tie_order = golden[self.usable[golden]]

    def unpack(self, X: Floats) -> Batch:
        values = X[:, : self.n_slots]
        on = self._ranked(values) if self.needs_repair else (values >= 0.5) & self.usable
        return self._on_cells(on, self._own(X))

    def pack(self, batch: Batch) -> Floats:
        return np.hstack([batch.on, *self._own_variables(batch)], dtype=float)

    def constraints(self, batch: Batch) -> list[Floats]:
        return [float(self.count[0]) - batch.n_turbines]

    def repair(self, X: Floats) -> Floats:
        X = np.array(X, dtype=float)
        values = X[:, : self.n_slots]
        on = self._ranked(values)
        if (jammed := on.sum(axis=1) < self.count[0]).any():
            on[jammed] = self._ranked(np.where(self._densest, values[jammed], -1.0))
        # Mirroring about 0.5 changes a real-valued search as little as it changes bits.
        mirrored = np.where(values == 0.5, 0.49, 1 - values)
        np.copyto(values, mirrored, where=on != (values >= 0.5))
        return X

    def _ranked(self, values: Floats) -> Bools:
        usable = values[:, self._tie_order]
        orders = self._tie_order[np.argsort(-usable, axis=1, kind="stable")]
        return self._fill(orders, (usable >= 0.5).sum(axis=1), *self.count)

    def _scatter(self, counts: Ints, rng: np.random.Generator) -> Floats:
        orders = rng.permuted(np.tile(self._tie_order, (len(counts), 1)), axis=1)
        return self._fill(orders, counts, counts, counts).astype(float)


class CellSelection(Grid):
    """A variable in [1, n_cells] for each turbine, which is rounded to the number of its cell.

    Parameters
    ----------
    site
        Where turbines may stand.
    turbines
        The turbine type, or several for each turbine to choose from.
    cells
        The cells' centres [m], (n_cells, 2). Those outside the site never hold a turbine.
    count
        How many turbines.
    choices
        The sizes that each turbine chooses for itself; by default none.
    numbering
        With ``"free"``, a turbine counts only the cells that earlier ones left free, and takes the
        last if its number is larger. With ``"all"`` it does so only if its own cell is taken.
    """

    plain_rules = True

    def __init__(
        self,
        site: Site,
        turbines: Any,
        cells: ArrayLike,
        count: int,
        choices: Choices | None = None,
        numbering: str = "all",
    ) -> None:
        super().__init__(site, turbines, cells, count, choices)
        n = self.count[0]
        if n != self.count[1] or len(self.conflicts.others):
            raise InputError("A range of counts, or cells within the spacing, need CellOccupancy.")
        self.numbering = check_choice("numbering", numbering, ("free", "all"))
        self._candidates = np.flatnonzero(self.usable)
        top = np.full(n, float(len(self._candidates)))
        self._declare(np.ones(n), top, np.zeros(n, dtype=bool), block=n)

    def unpack(self, X: Floats) -> Batch:
        numbers = np.ascontiguousarray(X[:, : self._n_placing], dtype=float)
        chosen = self._candidates[_select(numbers, len(self._candidates), self.numbering == "all")]
        rows = np.arange(len(X))[:, None]
        on = np.zeros((len(X), self.n_slots), dtype=bool)
        on[rows, chosen] = True
        own = {}
        for name, values in self._own(X).items():
            own[name] = np.full(on.shape, self.varying[name].low)
            own[name][rows, chosen] = values
        return self._on_cells(on, own)

    def pack(self, batch: Batch) -> Floats:
        # In falling order no pick shifts the number of a later one, under either numbering.
        off = ~batch.on[:, self._candidates[::-1]]
        picks = np.sort(np.argsort(off, axis=1, kind="stable")[:, : self._n_placing], axis=1)
        numbers = len(self._candidates) - picks
        cells = self._candidates[numbers - 1]
        own = [np.take_along_axis(block, cells, axis=1) for block in self._own_variables(batch)]
        return np.hstack([numbers, *own], dtype=float)

    def _scatter(self, counts: Ints, rng: np.random.Generator) -> Floats:
        on = random_slots(self.usable[self._candidates], counts, rng)
        return np.nonzero(on)[1].reshape(len(counts), self._n_placing)[:, ::-1] + 1.0


def selection_or_occupancy(
    site: Site,
    turbines: Any,
    cells: Floats,
    count: Any,
    choices: Choices | None = None,
    **rule: str,
) -> Grid:
    """`CellSelection` for one count; `CellOccupancy` for a range or a free one."""
    if count is None or len(set(as_count(count))) > 1:
        return CellOccupancy(site, turbines, cells, count, choices)
    return CellSelection(site, turbines, cells, count, choices, **rule)


def _conflicts(cells: Floats, spacing: float) -> Conflicts:
    from scipy.spatial import KDTree

    tree = KDTree(cells)
    within = max(spacing - SLACK, SLACK)
    if tree.count_neighbors(tree, within) > _MAX_CONFLICTS:
        raise InputError(f"The cells are too fine for a spacing of {spacing:g} m; enlarge them.")
    pairs = tree.query_pairs(within, output_type="ndarray")
    cell, other = np.vstack([pairs, pairs[:, ::-1]]).T
    first = np.r_[0, np.bincount(cell, minlength=len(cells)).cumsum()]
    return Conflicts(first, other[np.lexsort((other, cell))].astype(np.int64))


@kernel
def _take_cells(conflicts: Conflicts, orders: Ints, wanted: Ints, least: Ints, most: Ints) -> Bools:
    """Take the first ``wanted`` cells of each order that keep the spacing, within the counts."""
    on = np.zeros((len(orders), len(conflicts.first) - 1), np.bool_)
    for row in range(len(orders)):
        blocked = np.zeros(on.shape[1], np.bool_)
        taken = 0
        for rank, cell in enumerate(orders[row]):
            if taken == most[row] or (rank >= wanted[row] and taken >= least[row]):
                break
            if not blocked[cell]:
                on[row, cell] = True
                taken += 1
                for entry in range(conflicts.first[cell], conflicts.first[cell + 1]):
                    blocked[conflicts.others[entry]] = True
    return on


@kernel
def _select(numbers: Floats, n_cells: int, own_first: bool) -> Ints:
    chosen = np.empty(numbers.shape, np.int64)
    free = np.empty(n_cells, np.bool_)
    for row in range(len(numbers)):
        free.fill(True)
        for i in range(numbers.shape[1]):
            cell = min(max(int(numbers[row, i] + 0.5), 1), n_cells) - 1
            if not (own_first and free[cell]):
                to_pass = min(cell, n_cells - i - 1)
                cell = -1
                while to_pass >= 0:
                    cell += 1
                    to_pass -= free[cell]
            free[cell] = False
            chosen[row, i] = cell
    return chosen
