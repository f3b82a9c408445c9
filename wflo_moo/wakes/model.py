"""What a flow must give, and what it may offer to make a search quicker."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from copy import copy
from typing import Protocol, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from wflo_moo._support.offers import offered
from wflo_moo.errors import InputError, unknown
from wflo_moo.farm import Batch, Layout, Turbine, WindRose
from wflo_moo.farm.arrays import Floats, set_fields
from wflo_moo.wakes.cell_table import CellTable
from wflo_moo.wakes.kernels.incremental import MoveModel

Offer = TypeVar("Offer")

TURBULENCE = "effective_turbulence"  # the name of that figure


class FlowModel(ABC):
    """The base of every flow: whatever turns layouts into the power of their turbines.

    A subclass defines `power`, and then works with every algorithm. It may also define the
    methods of `HasGradient`, `HasStandIns` or `HasSpeedField`.

    Parameters
    ----------
    turbines
        The turbine type, or several with distinct names.
    wind
        The wind climate. Figures draw it, and solvers take their search directions from it.
    """

    turbines: tuple[Turbine, ...]
    wind: WindRose

    def __init__(self, turbines: Turbine | Sequence[Turbine], wind: WindRose) -> None:
        if not isinstance(wind, WindRose):
            raise InputError("wind must be a WindRose.")
        self.turbines = as_turbines(turbines)
        self.wind = wind

    @abstractmethod
    def power(self, batch: Batch) -> Floats:
        """Mean power [kW] in each slot of each layout, (n_layouts, n_slots); 0 in empty slots."""

    @property
    def smooth(self) -> bool:
        """Whether power varies continuously with position, so that a gradient can guide."""
        return True

    def free_power(self, batch: Batch) -> Floats:
        """As `power`, had every turbine undisturbed wind."""
        alone = Batch._make(column[batch.on][:, None] for column in batch)
        result = np.zeros(batch.on.shape)
        result[batch.on] = self.power(alone)[:, 0]
        return result

    def figures(self, batch: Batch) -> dict[str, float | Floats]:
        """Further results for a batch of one: a number for the farm, or an array by turbine."""
        return {}

    def describe(self) -> dict[str, object]:
        """The model's name and settings, as plain data to store with a result."""
        return {"model": type(self).__name__}

    def expected_seconds(self, n_turbines: int) -> float:
        """About how long one layout takes. It sizes default budgets, and is never measured."""
        return 2e-4 + 3e-8 * n_turbines**2 * self.wind.probability.size

    def check_heights(self, hub_heights: ArrayLike) -> None:
        """Refuse hub heights [m] that the model cannot take."""
        return

    def with_turbines(self, turbines: Turbine | Sequence[Turbine]) -> Self:
        """This flow with other turbine types. Redefine it to renew what derives from them."""
        rebuilt = copy(self)
        set_fields(rebuilt, turbines=as_turbines(turbines))
        return rebuilt

    def batch(self, layout: Layout) -> Batch:
        """``layout`` as a batch of one, with unstated sizes taken from each turbine's type."""
        names = [turbine.name for turbine in self.turbines]
        kind = np.zeros(len(layout), dtype=int)
        if len(names) > 1 and len(layout):
            if layout.turbine is None:
                raise InputError(f"The layout needs a turbine column with {' or '.join(names)}.")
            if strangers := set(layout.turbine) - set(names):
                raise unknown("turbine type", min(strangers), names)
            kind = np.array([names.index(name) for name in layout.turbine])
        own = np.array([(t.hub_height, t.rotor_diameter) for t in self.turbines])[kind]
        height = own[:, 0] if layout.hub_height is None else layout.hub_height
        diameter = own[:, 1] if layout.rotor_diameter is None else layout.rotor_diameter
        self.check_heights(height)
        columns = np.ones(len(layout), dtype=bool), layout.x, layout.y, height, diameter, kind
        return Batch._make(np.array([column]) for column in columns)


class HasSolvedFigures(Protocol):
    """A flow that gives its `figures` from the same solution as its power."""

    def power_and_figures(self, batch: Batch) -> tuple[Floats, dict[str, Floats]]:
        """As `power`, and each figure for all layouts: (n_layouts,) or (n_layouts, n_slots)."""


class HasGradient(Protocol):
    """A flow that knows how power changes as turbines move."""

    def power_and_gradient(self, batch: Batch) -> tuple[float, Floats]:
        """One layout's mean power [kW], and its derivatives [kW/m] by x and y, (2, n_turbines)."""


class HasBatchGradient(Protocol):
    """As `HasGradient`, for many layouts in one call."""

    def power_gradients(self, batch: Batch) -> tuple[Floats, Floats]:
        """Each layout's mean power [kW], and its derivatives [kW/m], (n_layouts, 2, n_slots)."""


class HasSingleMoves(Protocol):
    """A flow whose power compiled code can update when one turbine changes."""

    def single_moves(self, cells: Floats | None) -> MoveModel | None:
        """The model for that, if there is one. ``cells`` are the slots of identical turbines."""


class HasOwnWakes(Protocol):
    """A flow that adds something to a simpler one, which has all its wakes between our turbines."""

    def own_wakes(self) -> FlowModel:
        """That simpler flow."""


class HasCellTable(Protocol):
    """A flow that can work out every interaction between fixed positions beforehand."""

    def tabulate(self, cells: Floats) -> CellTable | None:
        """The table for identical turbines on ``cells`` (n, 2), if one fits in memory."""


class HasStandIns(Protocol):
    """A flow with cheaper approximations of itself, on which a search can run."""

    def stand_ins(self) -> Sequence[FlowModel]:
        """Flows with the same turbine types, the cheapest first. No result is reported by them."""


class HasSpeedField(Protocol):
    """A flow that can give the wind anywhere, for the figure of its wakes."""

    def speed_field(
        self,
        layout: Layout,
        x: ArrayLike,
        y: ArrayLike,
        direction: float,
        speed: float,
        height: float | None = None,
    ) -> Floats:
        """Wind speed [m/s] at x, y and ``height`` [m], given ``direction`` [°] and ``speed``."""


def offer_of(flow: FlowModel, protocol: Callable[..., Offer]) -> Offer | None:
    """``flow``, if it offers ``protocol``. Redefining `power` withdraws inherited offers."""
    return offered(flow, protocol, ["power"])


def as_turbines(given: object) -> tuple[Turbine, ...]:
    """One turbine type or several, as a tuple with distinct names."""
    turbines = tuple(given) if isinstance(given, list | tuple) else (given,)
    if not turbines or not all(isinstance(turbine, Turbine) for turbine in turbines):
        raise InputError("turbines must be a Turbine or a list of them.")
    names = [turbine.name for turbine in turbines]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"Two turbine types are named {repeated[0]!r}; give each its own name.")
    return turbines
