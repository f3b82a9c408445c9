"""Turbines, wind and a wake model: all that turns a layout into power."""

import math
from collections.abc import Callable
from dataclasses import asdict, dataclass, is_dataclass
from functools import cached_property, lru_cache, partial
from itertools import starmap
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from wflo_moo._support.plain import jsonable
from wflo_moo.errors import InputError, check_choice
from wflo_moo.farm import Batch, Curve, Layout, WindRose
from wflo_moo.farm.arrays import Floats, set_fields
from wflo_moo.wakes.cell_table import CellTable
from wflo_moo.wakes.conditions import lone_power, with_yields
from wflo_moo.wakes.fields import power_and_turbulence, speeds_at
from wflo_moo.wakes.kernels import pairs, table
from wflo_moo.wakes.kernels.gradient import power_gradients
from wflo_moo.wakes.kernels.incremental import MoveModel
from wflo_moo.wakes.kernels.parts.physics import LOCAL, SUPERPOSITIONS, TARGET
from wflo_moo.wakes.kernels.rotors import Conditions
from wflo_moo.wakes.kernels.shapes import NoDeficit, Shape, TopHat, TopHatByArea
from wflo_moo.wakes.kernels.threads import in_threads, spans, threads_for
from wflo_moo.wakes.model import TURBULENCE, FlowModel, as_turbines
from wflo_moo.wakes.models import WakeModel
from wflo_moo.wakes.presets import model_name
from wflo_moo.wakes.resembling import MappedFlow, resembling_ingredients
from wflo_moo.wakes.solver import DownwindSolver
from wflo_moo.wakes.stand_ins import simpler_ingredients

_MAX_YIELD_PIECES = 2e6  # 64 MB
_MAX_TABLE_ENTRIES = 2e7  # cells² x directions: 160 MB while the table is built
_MAX_TABLE_CELLS = 1000  # beyond, most entries point at empty cells
_NO_WEIGHTS = np.empty((0, 0))


@dataclass(frozen=True, eq=False)
class Flow(FlowModel):
    """The flow model of a farm. It picks the fastest kernel that its ingredients allow.

    Parameters
    ----------
    turbines
        The turbine type, or several with distinct names.
    wind
        The wind climate, with its turbulence if the wake model needs it.
    wake
        The wake model.
    superposition
        Losses of speed add as a root sum of squares (``squared``) or as a sum (``linear``), or
        only the largest counts (``max``). By default they add as the wake model has it.
    scale_weibull
        Let shear and wakes multiply each sector's Weibull scale instead, as Kusiak & Song (2010)
        do. This needs Weibull sectors and a constant Ct.

    Examples
    --------
    >>> from wflo_moo.farm import Curve, Layout, Turbine, WindRose
    >>> from wflo_moo.wakes import Jensen
    >>> turbine = Turbine(80, 70, Curve.table([4, 12, 25], [0, 2000, 2000]), ct=0.75)
    >>> flow = Flow(turbine, WindRose([270], [10], [[1]]), Jensen(0.1))
    >>> flow.power(flow.batch(Layout([0, 400], [0, 0]))).round(1).tolist()
    [[1500.0, 1187.5]]
    """

    turbines: Any
    wind: WindRose
    wake: WakeModel
    superposition: str | None = None
    scale_weibull: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.wind, WindRose):
            raise InputError("wind must be a WindRose.")
        if not isinstance(self.wake, WakeModel):
            raise InputError("wake must be a WakeModel.")
        superposition = self.superposition or self.wake.superposition
        check_choice("superposition", superposition, SUPERPOSITIONS)
        set_fields(self, turbines=as_turbines(self.turbines), superposition=superposition)
        if self.wake.needs_turbulence and not self.wind.has_turbulence:
            raise InputError(
                f"The wake model {model_name(self.wake)!r} needs the ambient turbulence, which "
                "this wind lacks; give `wind.turbulence`, such as 0.06 at sea or 0.12 on land."
            )
        if self.scale_weibull and not (self.wind.sectors and self.constant_thrust):
            raise InputError(
                "scale_weibull needs Weibull sectors and a constant Ct, with wakes that depend on "
                "Ct alone, add linearly or as squares, and lie in uniform wind."
            )
        self.check_heights([turbine.hub_height for turbine in self.turbines])

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in _CACHES}

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self  # frozen, and pymoo copies the problem into every generation's history

    def check_heights(self, hub_heights: ArrayLike) -> None:
        """Refuse hubs [m] at or below the roughness length, or beyond a resource grid."""
        lowest = np.asarray(hub_heights, dtype=float).min(initial=np.inf)
        if lowest <= self.wake.growth[1]:
            raise InputError(f"A hub height of {lowest:g} m is not above the roughness length.")
        if self.wind.grid is not None:
            self.wind.grid.check_heights(hub_heights)

    def describe(self) -> dict[str, object]:
        """The wake model's name and settings."""
        settings: dict[str, object] = jsonable(asdict(self.wake)) if is_dataclass(self.wake) else {}
        return {"model": type(self.wake).__name__, **settings, "superposition": self.superposition}

    def power(self, batch: Batch) -> Floats:
        """Mean power [kW] in each slot of each layout, (n_layouts, n_slots)."""
        threads = self.threads(batch)
        if not self.constant_thrust:
            return self._checked(self._solver.power(batch, threads))
        model = self.shape, self.conditions, self._axes
        if threads == 1:
            return self._checked(pairs.power(*model, batch.copy()))
        parts = [batch.take(rows).copy() for rows in spans(len(batch.on), threads)]
        done = in_threads(lambda part: pairs.power(*model, part), parts, threads)
        return self._checked(np.concatenate(done))

    def free_power(self, batch: Batch) -> Floats:
        """As `power`, had every turbine undisturbed wind."""
        if type(self).power is not Flow.power:
            return super().free_power(batch)
        if self.wind.grid is not None:
            return self._solver.power_on_grid(batch, self.threads(batch), wakes=False)
        columns = batch.kind, batch.hub_height, batch.rotor_diameter
        sizes = zip(*(column[batch.on].tolist() for column in columns), strict=True)
        result = np.zeros(batch.on.shape)
        result[batch.on] = list(starmap(self._lone_power, sizes))
        return result

    def figures(self, batch: Batch) -> dict[str, float | Floats]:
        """Each turbine's ``effective_turbulence``, if the wind gives the ambient."""
        if not self.wind.has_turbulence:
            return {}
        return {TURBULENCE: power_and_turbulence(self._solver, batch.turbines_of(0))[1]}

    def power_and_figures(self, batch: Batch) -> tuple[Floats, dict[str, Floats]]:
        """`power` and `figures` from one solution."""
        if not self.wind.has_turbulence:
            return self.power(batch), {}
        found = np.zeros((2, *batch.on.shape))
        for row in np.flatnonzero(batch.on.any(axis=1)):
            turbines = batch.turbines_of(row)
            found[:, row, batch.on[row]] = power_and_turbulence(self._solver, turbines)
        power = self.power(batch) if self.scale_weibull else self._checked(found[0])
        return power, {TURBULENCE: found[1]}

    def speed_field(
        self,
        layout: Layout,
        x: ArrayLike,
        y: ArrayLike,
        direction: float,
        speed: float,
        height: float | None = None,
    ) -> Floats:
        """The wind speed [m/s] at the points ``x``, ``y`` and ``height`` [m] among ``layout``.

        The undisturbed wind comes from ``direction`` [°] at ``speed`` [m/s]. By default the height
        is the mean hub height.
        """
        batch = self.batch(layout)
        if height is None:
            height = batch.hub_height.mean() if len(layout) else self.turbines[0].hub_height
        points = np.array(np.broadcast_arrays(x, y, height), dtype=float)
        speeds = speeds_at(self._solver, batch, points.reshape(3, -1), direction, speed)
        return speeds.reshape(points.shape[1:])

    @property
    def smooth(self) -> bool:
        """Whether this flow has a gradient that can guide a search. If not, a stand-in has."""
        return self.shape is not None and self.wake.smooth

    def power_and_gradient(self, batch: Batch) -> tuple[float, Floats]:
        """One layout's mean power [kW], and its derivatives [kW/m] by x and y, (2, n_turbines)."""
        power, gradients = self.power_gradients(batch)
        return float(power[0]), gradients[0][:, batch.on[0]]

    def power_gradients(self, batch: Batch, weights: Floats = _NO_WEIGHTS) -> tuple[Floats, Floats]:
        """Each layout's mean power [kW], and its derivatives [kW/m], (n_layouts, 2, n_slots).

        Any ``weights`` (n_layouts, n_slots) multiply each turbine's power.
        """
        if self.shape is None:
            raise InputError("This flow has no gradient of its own; the first of stand_ins() has.")

        shape = self.shape if self.constant_thrust else self._solver.physics.deficit.shape
        plan = self._axes if self.constant_thrust else self._solver.uniform_inflow

        def solve(rows: slice) -> tuple[Floats, Floats]:
            part = batch.take(rows).copy()
            return power_gradients(shape, self.conditions, plan, part, weights[rows])

        threads = self.threads(batch, repeats=3)
        done = in_threads(solve, spans(len(batch.on), threads), threads)
        power, gradients = map(np.concatenate, zip(*done, strict=True)) if done[1:] else done[0]
        return power, self._checked(gradients)

    def tabulate(self, cells: Floats) -> CellTable | None:
        """The table of all interactions for identical turbines on ``cells``, if one fits."""
        entries = len(cells) ** 2 * len(self.wind.directions)
        fits = len(cells) <= _MAX_TABLE_CELLS and entries <= _MAX_TABLE_ENTRIES
        is_sparse = isinstance(self.shape, TopHat | TopHatByArea | NoDeficit)
        if not (fits and is_sparse and self.constant_thrust):
            return None
        full = self.batch(Layout(cells[:, 0], cells[:, 1]))
        return CellTable(table.tabulate(self.shape, self.conditions, full), self.conditions)

    def single_moves(self, cells: Floats | None) -> MoveModel | None:
        """The model that follows one turbine's change, which needs a constant Ct."""
        if not self.constant_thrust:
            return None
        found = None if cells is None else self.tabulate(cells)
        return MoveModel(self.shape, self.conditions, found.terms if found else table.NO_TABLE)

    def stand_ins(self) -> list[FlowModel]:
        """Cheaper flows for a search to run on, the cheapest first."""
        if self.scale_weibull:
            return []
        if self.shape is not None:
            return list(self._simpler_flows())
        ingredients = resembling_ingredients(self.turbines, self.wind, self.wake)
        # A sum of fractions of the waked speed ranks layouts more as a sum of squares does.
        is_linear = self.superposition == "linear" and self.wake.physics.reference_speed != LOCAL
        plain = Flow(*ingredients, "linear" if is_linear else "squared")
        flows = [*plain._simpler_flows(), plain]
        grid = self.wind.grid
        return [flow if grid is None else MappedFlow(flow, grid) for flow in flows]

    def _simpler_flows(self) -> list["Flow"]:
        simpler = simpler_ingredients(self.turbines, self.wind, self.wake)
        return [Flow(*each, self.superposition) for each in simpler]

    def expected_seconds(self, n_turbines: int) -> float:
        """About how long one layout takes."""
        # With a thrust curve, looking up a rotor's speeds costs as much as 300 pairs.
        pairs_each = n_turbines + (10 if self.constant_thrust else 300)
        if self.wake.shape is None:
            pairs_each += 12 * n_turbines
        if self.wind.grid is not None:
            pairs_each += 600
        in_python = 0.0 if self.wind.grid is None else 3e-4
        return in_python + 6e-10 * len(self.wind.directions) * n_turbines * pairs_each

    def threads(self, batch: Batch, repeats: int = 1) -> int:
        """How many threads it takes to score ``batch`` that many times."""
        work = np.count_nonzero(batch.on) ** 2 / max(len(batch.on), 1) * len(self.wind.directions)
        return threads_for(repeats * work * (1 if self.constant_thrust else 4))

    @cached_property
    def shape(self) -> Shape | None:
        """The wake model's shape, unless the superposition or the wind rules its kernels out."""
        return self.wake.shape if self.superposition != "max" and not self.wind.grid else None

    @cached_property
    def constant_thrust(self) -> bool:
        """Whether wakes are independent of speed, and the yield curves that this allows fit."""
        if self.shape is None or any(isinstance(turbine.ct, Curve) for turbine in self.turbines):
            return False
        knots = sum(len(turbine.power.knots) for turbine in self.turbines)
        pieces = knots * self.wind.probability.size * len(self.turbines)
        return self.scale_weibull or pieces <= _MAX_YIELD_PIECES

    @cached_property
    def conditions(self) -> Conditions:
        """The wind and turbines as kernels take them."""
        conditions = self._solver.conditions
        if self.constant_thrust:
            return with_yields(conditions, self.turbines, self.wind, self.scale_weibull)
        return conditions

    @cached_property
    def _axes(self) -> pairs.WindAxes:
        return pairs.axes_of(self.wind.directions)

    @cached_property
    def _solver(self) -> DownwindSolver:
        physics = self.wake.physics._replace(superposition=SUPERPOSITIONS[str(self.superposition)])
        if self.scale_weibull:
            physics = physics._replace(reference_speed=TARGET)
        return DownwindSolver(self.turbines, self.wind, self.wake, physics)

    @cached_property
    def _lone_power(self) -> Callable[[int, float, float], float]:
        return lru_cache(1024)(partial(lone_power, self.turbines, self.wind, self.scale_weibull))

    def _checked(self, values: Floats) -> Floats:
        if not math.isfinite(values.sum()):
            raise InputError("The wake function returned NaN or infinity for this layout.")
        return values


_CACHES = {name for name, member in vars(Flow).items() if isinstance(member, cached_property)}
