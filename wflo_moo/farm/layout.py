"""Where turbines stand: one layout for people, a batch of them for kernels."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np

from wflo_moo._support.summary import Summarised
from wflo_moo.errors import InputError
from wflo_moo.farm.arrays import Bools, Floats, Index, Ints, frozen, set_fields

MAX_TURBINES = 2000
MAX_COORDINATE = 1e8  # m, beyond any map projection


@dataclass(frozen=True, eq=False, repr=False)
class Layout(Summarised):
    """Where the turbines of one farm stand.

    Parameters
    ----------
    x, y
        Positions [m] to the east and to the north.
    hub_height, rotor_diameter
        Each turbine's sizes [m]; by default those of its type.
    turbine
        Each turbine's type, by name; needed only where a problem has several.

    Examples
    --------
    >>> Layout([0, 500, 1000], [0, 0, 400])
    <Layout turbines: 3, extent: 1000 by 400 m>
    """

    x: Floats
    y: Floats
    hub_height: Floats | None = None
    rotor_diameter: Floats | None = None
    turbine: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        set_fields(self, x=frozen("x", self.x), y=frozen("y", self.y))
        for name in ("hub_height", "rotor_diameter"):
            if (sizes := getattr(self, name)) is not None:
                set_fields(self, **{name: frozen(name, sizes, low=1)})
        if self.turbine is not None:
            set_fields(self, turbine=tuple(map(str, self.turbine)))
        if len(self) > MAX_TURBINES:
            raise InputError(f"A layout can have at most {MAX_TURBINES} turbines, not {len(self)}.")
        for name, column in self.columns.items():
            if len(column) != len(self):
                raise InputError(f"The layout has {len(self)} of x but {len(column)} of {name}.")
        if np.abs(self.points).max(initial=0) > MAX_COORDINATE:
            raise InputError(f"Coordinates must be in metres, within ±{MAX_COORDINATE:g}.")

    def __len__(self) -> int:
        return len(self.x)

    @property
    def points(self) -> Floats:
        """Positions as (n_turbines, 2)."""
        return np.column_stack([self.x, self.y])

    @property
    def columns(self) -> dict[str, Any]:
        """The columns that the layout states, by name: ``x``, ``y`` and any of the others."""
        given = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: values for name, values in given.items() if values is not None}

    def check_distinct(self) -> None:
        """Refuse two turbines on one spot, which no wake model can score."""
        spots = (self.x.round(6) + 1j * self.y.round(6)).tolist()
        if len(set(spots)) < len(spots):
            second = next(k for k, spot in enumerate(spots) if spot in spots[:k])
            spot = spots[second]
            raise InputError(
                f"Turbines {spots.index(spot) + 1} and {second + 1} stand on the same spot "
                f"({spot.real:.10g}, {spot.imag:.10g})."
            )

    def _summary(self) -> dict[str, str]:
        facts = {"turbines": str(len(self))}
        if len(self):
            facts["extent"] = f"{np.ptp(self.x):.0f} by {np.ptp(self.y):.0f} m"
            if self.hub_height is not None and np.ptp(self.hub_height):
                facts["hubs"] = f"{self.hub_height.min():.4g} to {self.hub_height.max():.4g} m"
            if len(set(self.turbine or ())) > 1:
                facts["types"] = " and ".join(dict.fromkeys(self.turbine or ()))
        return facts


class Batch(NamedTuple):
    """Many layouts at once, as arrays of shape (n_layouts, n_slots).

    A slot is a place for one turbine; on a grid, the slots are its cells. Arrays that do not vary
    may be read-only broadcasts, and `copy` makes them writable.

    Parameters
    ----------
    on
        Whether each slot holds a turbine. The other arrays count only where it does.
    x, y
        Positions [m] to the east and to the north.
    hub_height, rotor_diameter
        Each turbine's sizes [m].
    kind
        Each turbine's type, as an index into the problem's turbine types.
    """

    on: Bools
    x: Floats
    y: Floats
    hub_height: Floats
    rotor_diameter: Floats
    kind: Ints

    @property
    def n_turbines(self) -> Ints:
        """The count in each layout."""
        return self.on.sum(axis=-1)

    def copy(self) -> "Batch":
        """A writable, contiguous copy."""
        return Batch._make(np.array(column, order="C") for column in self)

    def positions(self) -> tuple[Bools, Floats, Floats]:
        """Contiguous copies of ``on``, ``x`` and ``y``."""
        return self.on.copy(), self.x.copy(), self.y.copy()

    def take(self, rows: Any) -> "Batch":
        """The layouts that the NumPy index ``rows`` selects."""
        return Batch._make(column[rows] for column in self)

    def turbines_of(self, row: Index) -> "Batch":
        """One layout as a batch of one, without its empty slots."""
        return Batch._make(column[row, self.on[row]][None] for column in self)

    def joined(self, others: "Batch | None") -> "Batch":
        """These layouts, each with the slots of ``others``, a batch of one, after its own."""
        if others is None:
            return self
        return Batch._make(
            np.hstack([ours, theirs.repeat(len(ours), axis=0)])
            for ours, theirs in zip(self, others, strict=True)
        )

    def layout(self, row: int, type_names: Sequence[str]) -> Layout:
        """The layout in ``row``, with every column filled in. ``type_names`` names each kind."""
        x, y, hub_height, rotor_diameter, kind = (column[row][self.on[row]] for column in self[1:])
        return Layout(x, y, hub_height, rotor_diameter, tuple(type_names[k] for k in kind))
