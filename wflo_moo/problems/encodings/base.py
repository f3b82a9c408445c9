"""How a flat vector of floats stands for a layout."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple, Protocol, runtime_checkable

import numpy as np

from wflo_moo._support.offers import offered
from wflo_moo.errors import InputError, check_integer
from wflo_moo.farm import Batch, Site
from wflo_moo.farm.arrays import Bools, Floats, Ints
from wflo_moo.farm.layout import MAX_TURBINES
from wflo_moo.problems.encodings.choices import Choice, Choices, Levels
from wflo_moo.wakes.model import as_turbines

SLACK = 1e-7  # m by which rounding may break the boundary or the spacing


class Conflicts(NamedTuple):
    """Cell ``c`` is too close to the cells ``others[first[c]:first[c + 1]]``."""

    first: Ints
    others: Ints


@runtime_checkable
class HasFreePositions(Protocol):
    """An encoding that packs a turbine at any position in the site."""

    def random_points(self, n: int, rng: np.random.Generator) -> Floats:
        """``n`` points (2, n) drawn evenly from the site."""


@runtime_checkable
class HasCells(Protocol):
    """An encoding whose slots are fixed ``cells`` (n_slots, 2), any of which it can pack."""

    cells: Floats
    conflicts: Conflicts


class HasPlainRules(Protocol):
    """An encoding with no rule beyond the site, its spacing and the count.

    A solver can then move turbines by itself. Redefining a rule withdraws the offer.
    """

    plain_rules: bool = True


class Encoding(ABC):
    """How a vector of variables stands for a layout. This is the base of every encoding.

    The variables that place the turbines come first. Blocks for hub height, rotor diameter and type
    follow in that order, each only if it varies.

    Parameters
    ----------
    site
        Where turbines may stand.
    turbines
        The turbine type, or several for each turbine to choose from.
    count
        The least and the most turbines.
    choices
        The sizes that each turbine chooses for itself; by default none.
    n_slots
        How many places for a turbine each unpacked layout has.
    """

    cells: Floats | None = None  # (n_slots, 2), on a grid
    n_constraints = 0
    needs_repair = False  # whether a vector within its bounds can be infeasible, other than empty

    def __init__(
        self,
        site: Site,
        turbines: Any,
        count: tuple[int, int],
        choices: Choices | None,
        n_slots: int,
    ) -> None:
        if not isinstance(site, Site):
            raise InputError("site must be a Site, such as Site(vertices, min_spacing=400).")
        self.site = site
        self.turbines = as_turbines(turbines)
        self.count = count
        self.choices = choices or Choices()
        self.n_slots = n_slots
        self.usable: Bools = np.ones(n_slots, dtype=bool)
        kinds = Levels(range(len(self.turbines))) if len(self.turbines) > 1 else None
        own = vars(self.choices) | {"kind": kinds}
        self.varying: dict[str, Choice] = {name: c for name, c in own.items() if c is not None}

    def _declare(self, low: Floats, high: Floats, binary: Bools, block: int) -> None:
        """Set the bounds, given the placing variables' and the length of each later block."""
        self._n_placing = len(low)
        self._block = block
        bounds = np.repeat([c.bounds for c in self.varying.values()], block, axis=0).reshape(-1, 2)
        self.xl, self.xu = np.r_[low, bounds[:, 0]], np.r_[high, bounds[:, 1]]
        self.binary: Bools = np.r_[binary, np.zeros(len(bounds), dtype=bool)]

    @property
    def has_plain_rules(self) -> bool:
        """Whether this encoding offers `HasPlainRules`."""
        return offered(self, HasPlainRules, ["unpack", "pack", "constraints", "repair"]) is not None

    @property
    def columns(self) -> tuple[str, ...]:
        """The layout columns that this encoding varies."""
        return ("x", "y", *("turbine" if name == "kind" else name for name in self.varying))

    @abstractmethod
    def unpack(self, X: Floats) -> Batch:
        """The layouts that the rows of ``X`` stand for."""

    @abstractmethod
    def pack(self, batch: Batch) -> Floats:
        """Vectors that stand for these layouts."""

    @abstractmethod
    def _scatter(self, counts: Ints, rng: np.random.Generator) -> Floats:
        """Random placing variables for layouts of these counts."""

    def constraints(self, batch: Batch) -> list[Floats]:
        """`n_constraints` values for each layout, positive where it is infeasible."""
        return []

    def further_violations(self, batch: Batch) -> list[str]:
        """A sentence for each rule of this encoding's own that a batch of one breaks."""
        return []

    def repair(self, X: Floats) -> Floats:
        """Feasible vectors near ``X``; the same ones every time."""
        return X

    def vector_of(self, given: Batch, tolerance: float) -> Floats | None:
        """The vector for a batch of one, if its layout is within ``tolerance`` [m] of that one."""
        slots = np.arange(given.on.shape[1])
        if not self.count[0] <= len(slots) <= self.count[1]:
            return None
        if self.cells is not None:
            gaps = np.abs(given.x.T - self.cells[:, 0]) + np.abs(given.y.T - self.cells[:, 1])
            slots = np.where(self.usable, gaps, np.inf).argmin(axis=1)
        batch = self.unpack(self.xl[None]).copy()
        batch.on[:] = False
        for column, values in zip(batch, given, strict=True):
            column[0, slots] = values[0]
        X = self.pack(batch)
        kept = self.unpack(X).take((0, slots))
        pairs = zip(kept, given, strict=True)
        return X[0] if all(np.allclose(a, b, rtol=0, atol=tolerance) for a, b in pairs) else None

    def sample(self, n: int, rng: np.random.Generator, counts: Ints | None = None) -> Floats:
        """``n`` random feasible vectors, (n, n_var), drawn with ``rng``.

        ``counts`` gives the number of turbines in each. By default it is any that is allowed.
        """
        low, high = self.count
        counts = rng.integers(low, high + 1, n) if counts is None else np.clip(counts, low, high)
        X = rng.uniform(self.xl, self.xu, (n, len(self.xl)))
        X[:, : self._n_placing] = self._scatter(counts, rng)
        return self.repair(X)

    def draw_turbines(self, batch: Batch, where: Bools, rng: np.random.Generator) -> None:
        """Give the slots at ``where`` of a writable batch a random height, rotor and type."""
        drawn = {
            name: choice.value(rng.uniform(*choice.bounds, np.count_nonzero(where)))
            for name, choice in self.varying.items()
        }
        if drawn:
            for column, values in zip(batch[3:], self._completed(drawn), strict=True):
                column[where] = values

    def _own(self, X: Floats) -> dict[str, Floats]:
        """The turbines' own choices in ``X``, each (n_layouts, block)."""
        starts = range(self._n_placing, X.shape[1], self._block)
        return {
            name: choice.value(X[:, start : start + self._block])
            for start, (name, choice) in zip(starts, self.varying.items(), strict=True)
        }

    def _completed(self, own: dict[str, Floats]) -> tuple[Any, Any, Any]:
        """Hub height, rotor diameter and kind, with what is not chosen taken from the type."""
        kind: Any = own["kind"].astype(int) if "kind" in own else 0
        height, diameter = (
            own[name] if name in own else np.take([getattr(t, name) for t in self.turbines], kind)
            for name in ("hub_height", "rotor_diameter")
        )
        return height, diameter, kind

    def _batch(self, on: Bools, x: Floats, y: Floats, own: dict[str, Floats]) -> Batch:
        columns = (x, y, *self._completed(own))
        return Batch(on, *(np.broadcast_to(column, on.shape) for column in columns))

    def _own_variables(self, batch: Batch) -> list[Floats]:
        """The blocks of variables for the choices in ``batch``, each (n_layouts, n_slots)."""
        return [choice.variable(getattr(batch, name)) for name, choice in self.varying.items()]


def as_count(given: Any) -> tuple[int, int]:
    """The least and most turbines, from one count or a pair."""
    ends = list(given) if isinstance(given, list | tuple | np.ndarray) else [given]
    if len(ends) not in (1, 2):
        raise InputError(f"The turbine count must be a number or [least, most], not {given!r}.")
    low = check_integer("The turbine count", ends[0], 1, MAX_TURBINES)
    return low, check_integer("The most turbines", ends[-1], low, MAX_TURBINES)


def random_slots(usable: Bools, counts: Ints, rng: np.random.Generator) -> Bools:
    """A row for each count, with that many of the usable slots on."""
    keys = rng.random((len(counts), len(usable))) + ~usable
    return keys.argsort(axis=1).argsort(axis=1) < counts[:, None]
