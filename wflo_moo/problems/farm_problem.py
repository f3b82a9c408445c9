"""The pymoo Problem that every farm case is."""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from functools import cached_property, partial
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from pymoo.core.problem import Problem
from pymoo.core.repair import NoRepair, Repair
from pymoo.core.sampling import Sampling

from wflo_moo._support.summary import Summarised
from wflo_moo.cables import CableSystem, Network
from wflo_moo.cables.delivery import route
from wflo_moo.errors import InputError, check_number, warn
from wflo_moo.farm import Batch, Layout, Site, Turbine, WindRose
from wflo_moo.farm.arrays import Bools, Floats, frozen
from wflo_moo.farm.depth import DepthGrid
from wflo_moo.objectives import AEP, Cable, Cost, CostPerPower, Land, Objective, Power
from wflo_moo.objectives.base import Limit, reader_of
from wflo_moo.objectives.cabling import cable_objectives
from wflo_moo.objectives.capacity import Capacity
from wflo_moo.objectives.turbulence import Turbulence
from wflo_moo.problems.assessment import Assessment, broken_limits, broken_rules
from wflo_moo.problems.catalogue import Catalogue, Objectives, checked_values
from wflo_moo.problems.encodings.base import Encoding
from wflo_moo.problems.encodings.cells import CellOccupancy
from wflo_moo.problems.encodings.choices import Choices
from wflo_moo.problems.encodings.feasibility import FeasibleSampling, LayoutRepair, UniformSampling
from wflo_moo.problems.encodings.patterns import placing
from wflo_moo.problems.exact import exact_front
from wflo_moo.problems.given_layouts import (
    as_unpacked,
    check_fixed,
    exact_vector,
    start_vector,
    without_fixed,
)
from wflo_moo.problems.parts import FarmParts, parts_of
from wflo_moo.problems.reference_fronts import BuiltInCase, ReferenceFront
from wflo_moo.problems.trade_off import default_trade_off, summing_up
from wflo_moo.wakes import Flow, FlowModel, FlowSolution, Jensen, WakeModel
from wflo_moo.wakes.cell_table import CellTable
from wflo_moo.wakes.model import HasCellTable, offer_of
from wflo_moo.wakes.neighbours import Neighbour, WithNeighbours

WIDEST_SAFE_SECTOR = 10.0  # degrees, as in the classic benchmarks


class FarmProblem(Summarised, Problem):
    """An encoding, a flow model and objectives. ``F`` negates the objectives to maximise.

    Parameters
    ----------
    encoding
        How a vector of variables stands for a layout.
    flow
        What turns layouts into power: a `Flow`, or any other `FlowModel`.
    objectives
        Names or `Objective` instances.
    available
        Further objectives that need settings, such as `LCOE` and `Noise`, for use by name.
    limits
        The worst allowed value of any objectives, by name; each adds a constraint.
    trade_off
        The objectives of `multi_objective`. By default cost against energy, or with a fixed
        count, which has only one cost, cable against energy.
    name, settings
        What to call the problem, and plain data to store with its results.
    baseline
        A layout to compare results with. No solver sees it.
    start
        A layout for searches to begin from.
    fixed
        Turbines that already stand. They are part of every layout, in addition to the encoding's
        count. The encoding's site must have their positions as ``occupied``.
    cables
        Substations and cable types, for ``array_cable``, ``cable_cost`` and `route_cables`.
    depth
        The depth of the water, for results. An `LCOE` takes its own ``cables`` and ``depth``.
    """

    case: BuiltInCase | None = None  # set by `get_problem` on a built-in problem

    def __init__(
        self,
        encoding: Encoding,
        flow: FlowModel,
        objectives: Objectives,
        *,
        available: Sequence[Objective] = (),
        limits: Mapping[str, float] | None = None,
        trade_off: Sequence[str] | None = None,
        baseline: Layout | None = None,
        name: str = "farm",
        settings: Mapping[str, Any] | None = None,
        start: Layout | None = None,
        fixed: Layout | None = None,
        cables: CableSystem | None = None,
        depth: DepthGrid | None = None,
    ) -> None:
        _check_fit(encoding, flow)
        if fixed:
            check_fixed(fixed, encoding.site)
        self.encoding = encoding
        self.flow = flow
        self.baseline = baseline
        self.start = start
        self.fixed = fixed
        self.cables = cables
        self.depth = depth
        self.title = name
        self.settings = dict(settings or {})
        self._fixed = flow.batch(fixed) if fixed else None
        capacity = Capacity(flow.wind.speeds.max(), "rotor_diameter" in encoding.varying)
        always = CostPerPower(), Cost(), Power(), AEP(), Cable(), Land(), capacity
        known = Catalogue(flow, [*always, *cable_objectives(cables), *available])
        if flow.wind.turbulence is not None or flow.wind.grid is not None:
            known.on_request[Turbulence.name] = partial(Turbulence, flow)
        self._known, self.objectives = known.resolve(objectives)
        self.limits = {
            self._known.find(key).name: check_number(f"The limit on {key}", limit)
            for key, limit in (limits or {}).items()
        }
        self._natural = self.objectives[0] if len(self.objectives) == 1 else None
        self._trade_off = tuple(trade_off or ())
        self.trade_off = self._trade_off or default_trade_off(
            self.objectives, self._known, encoding
        )
        super().__init__(
            n_var=len(encoding.xl),
            n_obj=len(self.objectives),
            n_ieq_constr=encoding.n_constraints + len(self.limits),
            xl=encoding.xl,
            xu=encoding.xu,
            vtype=float,
        )
        self._start = None if start is None else start_vector(encoding, self._placed(start))

    @classmethod
    def build(
        cls,
        turbines: Turbine | Sequence[Turbine],
        wind: WindRose,
        site: Site,
        *,
        count: Any,
        cell: float | None = None,
        hub_height: Any = None,
        wake: WakeModel | None = None,
        superposition: str | None = None,
        objectives: Objectives = ("aep",),
        pattern: str = "free",
        neighbours: Sequence[Neighbour] = (),
        **options: Any,
    ) -> Self:
        """A problem on your own site.

        Parameters
        ----------
        turbines, wind, site
            The turbine type or types, the wind climate, and where turbines may stand.
        count
            How many turbines to place: one number, or (least, most).
        cell
            The side [m] of square cells that hold the turbines. Without it they stand anywhere.
        hub_height
            Heights [m] that each turbine chooses from: (lowest, highest), or `Levels`.
        wake, superposition
            The wake model, by default Jensen's, and how wakes add up; see `Flow`.
        objectives
            Names or `Objective` instances.
        pattern
            ``"rows"`` for straight, evenly spaced rows and columns.
        neighbours
            Other farms, which cast wakes on this one.
        **options
            Those of `FarmProblem`, such as ``limits``, ``start`` and ``fixed``.

        Examples
        --------
        >>> from wflo_moo.farm import Curve
        >>> turbine = Turbine(130, 110, Curve.ramp(3400, 4, 10, 25), ct=0.8)
        >>> wind = WindRose([270], [9], [[1.0]])
        >>> site = Site.rectangle(2000, 2000, min_spacing=400)
        >>> FarmProblem.build(turbine, wind, site, count=8).n_var
        16
        """
        flow: FlowModel = Flow(turbines, wind, wake or Jensen(), superposition)
        if neighbours:
            flow = shaded = WithNeighbours(flow, neighbours)
            site = shaded.keep_clear(site)
        if wind.sector_width > WIDEST_SAFE_SECTOR:
            warn(
                f"The wind's directions are {wind.sector_width:.3g}° apart, so turbines can hide "
                "between them and energy is overstated by several per cent; use wind.split(3)."
            )
        if isinstance(site, Site) and options.get("fixed"):
            site = site.with_occupied(options["fixed"].points)
        choices = Choices(hub_height=hub_height)
        if cell is None:
            return cls(
                placing(pattern, site, turbines, count, choices), flow, objectives, **options
            )
        if pattern != "free":
            raise InputError("Give cell or pattern, not both.")
        encoding = CellOccupancy(site, turbines, site.cells(cell), count, choices)
        return cls(encoding, flow, objectives, **options)

    def name(self) -> str:
        return self.title

    @property
    def site(self) -> Site:
        """Where turbines may stand."""
        return self.encoding.site

    @property
    def binary(self) -> Bools:
        """Which variables are switches, on from 0.5 up."""
        return self.encoding.binary

    @property
    def sampling(self) -> Sampling:
        """A pymoo operator that draws feasible layouts, ``limits`` apart."""
        return FeasibleSampling() if self.encoding.needs_repair else UniformSampling()

    @property
    def repair(self) -> Repair:
        """A pymoo operator that makes layouts feasible, ``limits`` apart."""
        return LayoutRepair() if self.encoding.needs_repair else NoRepair()

    def with_objectives(self, objectives: Objectives) -> Self:
        """The same farm with other objectives."""
        other = copy(self)
        other.__dict__.pop("cache", None)  # pymoo keeps the Pareto front there
        other._known, other.objectives = self._known.resolve(objectives)
        other.n_obj = len(other.objectives)
        is_new = type(other.objectives[0]) is not type(self._known.get(other.objectives[0].name))
        if other.n_obj == 1 and is_new and not self._trade_off:
            other._natural = other.objectives[0]
            other.trade_off = default_trade_off(other.objectives, other._known, self.encoding)
        other.settings = self.settings | {"objectives": [o.name for o in other.objectives]}
        return other

    def multi_objective(self) -> Self:
        """This problem if it has several objectives, otherwise its `trade_off`."""
        return self if self.n_obj > 1 else self.with_objectives(self.trade_off)

    def single_objective(self) -> Self:
        """This problem if it has one objective, otherwise the one that sums up its trade-off."""
        if self.n_obj == 1:
            return self
        return self.with_objectives(summing_up(self.objectives, self._known, self._natural))

    def parts(self) -> FarmParts:
        """The parts that solvers ask for their shortcuts."""
        weights = np.diag([objective.sign for objective in self.objectives])
        return FarmParts(
            self.encoding,
            self.flow,
            self.objectives,
            weights,
            self._limits,
            self._fixed,
            self._start,
        )

    def reference_front(self) -> ReferenceFront | None:
        """The best front that we know, if this is a built-in case with its default trade-off."""
        parts = parts_of(self)
        return self.case.front(parts) if self.case and parts else None

    def decode(self, x: ArrayLike) -> Layout:
        """The layout that the vector ``x`` stands for."""
        if x is None:
            raise InputError("There is no vector to decode: the run found nothing feasible.")
        X = frozen("The vector to decode", x, ndim=2)
        if X.shape != (1, self.n_var):
            raise InputError(f"decode takes one vector of {self.n_var} values, not {np.shape(x)}.")
        return self.encoding.unpack(X).joined(self._fixed).layout(0, self._type_names)

    def encode(self, layout: Layout) -> Floats:
        """A vector that stands for ``layout``, to start an algorithm from, say."""
        return exact_vector(self.encoding, self._placed(layout))

    def assess(self, layout: Layout) -> Assessment:
        """Score any layout, feasible or not, by every objective that this problem knows.

        The fixed turbines are added to it, unless it holds them.
        """
        layout.check_distinct()
        placed = self._placed(layout)
        batch = placed.joined(self._fixed)
        solved = FlowSolution(self.flow, batch, with_figures=True)
        if self._redefines_power:
            solved.rescale(self.power(as_unpacked(self.encoding, placed).joined(self._fixed)))
        reported = {o.name: o for o in self.objectives} | dict(self._known)
        found = self._values(reported.values(), batch, solved)
        values = {name: float(each[0]) for name, each in found.items()}
        violations = [*broken_rules(self.encoding, placed), *broken_limits(self._limits, values)]
        scored = batch.layout(0, self._type_names)
        figures = {name: float(v[0]) if v.ndim == 1 else v[0] for name, v in solved.figures.items()}
        figures |= self.depth.figures(scored) if self.depth else {}
        powers = solved.turbine_power_kw[0], solved.free_power_kw[0]
        return Assessment(scored, *powers, values, violations, figures)

    def route_cables(self, layout: Layout) -> Network | None:
        """The cables to deliver with ``layout`` and the fixed turbines; None without ``cables``.

        With OptiWindNet this takes seconds. `wflo_moo.cables.route` has the details.
        """
        if self.cables is None:
            return None
        batch = self._placed(layout).joined(self._fixed)
        return route(self.cables, batch.layout(0, self._type_names), self.site)

    def power(self, batch: Batch) -> Floats:
        """The mean power [kW] of each layout that the encoding unpacked."""
        if self.table is not None and batch.on.shape[1] == self.encoding.n_slots:
            return self.table.farm_power(batch.on)
        return FlowSolution(self.flow, batch).power_kw

    @cached_property
    def table(self) -> CellTable | None:
        """The cells' interactions, if all turbines are alike and the table is worth its memory."""
        cells = self.encoding.cells
        tabulating = offer_of(self.flow, HasCellTable)
        alike = not self.encoding.varying and self._fixed is None
        return tabulating.tabulate(cells) if tabulating and alike and cells is not None else None

    def _evaluate(self, X: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        X = np.asarray(X, dtype=float)
        if not np.isfinite(X).all():
            raise InputError("A vector to evaluate holds NaN or infinity.")
        placed = self.encoding.unpack(X)
        batch = placed.joined(self._fixed)
        names = dict.fromkeys([*(o.name for o in self.objectives), *self.limits])
        wanted = [self._known[name] for name in names]
        values = self._values(wanted, batch, self._solution_for(wanted, batch))
        out["F"] = np.array([o.sign * values[o.name] for o in self.objectives]).T
        if self.n_ieq_constr:
            excess = [limit.excess(values[limit.objective.name]) for limit in self._limits]
            out["G"] = np.array([*self.encoding.constraints(placed), *excess]).T

    def _solution_for(self, objectives: Iterable[Objective], batch: Batch) -> FlowSolution | None:
        """The flow's solution, unless each layout's power is enough for these objectives."""
        readers = [reader for each in objectives if (reader := reader_of(each, self.flow))]
        if not readers:
            return None
        solved = FlowSolution(self.flow, batch, any(each.reads_figures for each in readers))
        if self._redefines_power:
            solved.rescale(self.power(batch))
        return solved

    def _values(
        self, objectives: Iterable[Objective], batch: Batch, solved: FlowSolution | None
    ) -> dict[str, Floats]:
        power = self.power(batch) if solved is None else solved.power_kw
        values = {}
        for each in objectives:
            reader = reader_of(each, self.flow)
            found = reader.from_flow(solved) if reader and solved else each(batch, power)
            values[each.name] = checked_values(each.name, found, len(power))
        return values

    @property
    def _redefines_power(self) -> bool:
        return type(self).power is not FarmProblem.power or "power" in vars(self)

    def _calc_pareto_front(self, *args: Any, **kwargs: Any) -> Floats | None:
        if front := self.reference_front():
            return front.values * [objective.sign for objective in self.objectives]
        parts = parts_of(self)
        return exact_front(parts, self.table) if parts else None

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "table"}

    @property
    def _type_names(self) -> list[str]:
        return [turbine.name for turbine in self.flow.turbines]

    @property
    def _limits(self) -> tuple[Limit, ...]:
        return tuple(Limit(self._known[name], bound) for name, bound in self.limits.items())

    def _placed(self, layout: Layout) -> Batch:
        return without_fixed(self.flow.batch(layout), self._fixed)

    def _summary(self) -> dict[str, str]:
        least, most = self.encoding.count
        facts = {
            "name": self.title,
            "turbines": f"{least}" if least == most else f"{least} to {most}",
            "encoding": type(self.encoding).__name__,
            "flow": str(self.flow.describe()["model"]),
            "objectives": " and ".join(objective.name for objective in self.objectives),
        }
        limits = " and ".join(f"{name} {bound:g}" for name, bound in self.limits.items())
        return facts | ({"limits": limits} if limits else {})


def _check_fit(encoding: Encoding, flow: FlowModel) -> None:
    if not isinstance(flow, FlowModel):
        raise InputError("flow must be a Flow, or of your own subclass of wakes.FlowModel.")
    if encoding.turbines != tuple(flow.turbines):
        raise InputError("The encoding and the flow must be given the same turbines.")
    if encoding.choices.hub_height is not None:
        flow.check_heights(encoding.choices.hub_height.low)
    if flow.wind.grid is not None:
        flow.wind.grid.check_site(encoding.site)
