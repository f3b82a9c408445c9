"""Other farms that cast wakes on ours, and stand in ours."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from types import MethodType
from typing import Self, cast

import numpy as np
from numpy.typing import ArrayLike

from wflo_moo.errors import InputError, unknown, warn
from wflo_moo.farm import Batch, Circle, Curve, Layout, Site, Turbine
from wflo_moo.farm.arrays import Floats
from wflo_moo.farm.layout import MAX_TURBINES
from wflo_moo.wakes.kernels.incremental import MoveModel
from wflo_moo.wakes.model import (
    FlowModel,
    HasBatchGradient,
    HasGradient,
    HasSingleMoves,
    HasSpeedField,
    HasStandIns,
    as_turbines,
    offer_of,
)
from wflo_moo.wakes.solution import FlowSolution

_MWH_PER_KW_YEAR = 8.76


@dataclass(frozen=True, eq=False)
class Neighbour:
    """Another farm, whose wakes reach ours.

    Parameters
    ----------
    layout
        Its turbines, in the site's coordinates [m].
    turbines
        Its turbine type or types; by default the same as ours.
    """

    layout: Layout
    turbines: Turbine | Sequence[Turbine] | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.layout, Layout) or not len(self.layout):
            raise InputError("A neighbour needs a Layout of one or more turbines.")


def _passed_on(protocol: type) -> Callable[[Callable[..., object]], property]:
    """Let a method of `WithNeighbours` exist only if the inner flow offers ``protocol``."""

    def decorate(method: Callable[..., object]) -> property:
        def bound(self: "WithNeighbours") -> MethodType:
            if offer_of(self.flow, protocol) is None:
                raise AttributeError(f"The inner flow has no {method.__name__}.")
            return MethodType(method, self)

        return property(bound)

    return decorate


class WithNeighbours(FlowModel):
    """A flow in which other farms cast wakes on ours. Their power is reported, but not counted.

    It offers whatever shortcuts the inner flow does.

    Parameters
    ----------
    flow
        Any flow model, with our turbine types.
    neighbours
        The other farms.

    Attributes
    ----------
    neighbour_layout
        All the neighbours' turbines, with their sizes.

    Examples
    --------
    >>> from wflo_moo import get_problem
    >>> flow = WithNeighbours(get_problem("massan").flow, [Neighbour(Layout([500], [0]))])
    >>> round(flow.figures(flow.batch(Layout([0], [0])))["loss_caused_by_neighbours_mwh"])
    1121
    """

    def __init__(self, flow: FlowModel, neighbours: Sequence[Neighbour]) -> None:
        if not neighbours or not all(isinstance(each, Neighbour) for each in neighbours):
            raise InputError("neighbours must be a list of one or more Neighbour(layout).")
        if sum(len(each.layout) for each in neighbours) > MAX_TURBINES:
            raise InputError(f"Neighbours can have at most {MAX_TURBINES} turbines in all.")
        self._wrap(flow, neighbours)

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_uncounted"}

    def __deepcopy__(self, memo: dict[int, object]) -> Self:
        return self  # never changed, and pymoo copies the problem into every generation's history

    @property
    def smooth(self) -> bool:
        return self.flow.smooth

    def power(self, batch: Batch) -> Floats:
        """Mean power [kW] in each of our slots, (n_layouts, n_slots)."""
        return self._whole.power(batch.joined(self._theirs))[:, : batch.on.shape[1]]

    def free_power(self, batch: Batch) -> Floats:
        """As `power`, with no wakes: neither our own nor the neighbours'."""
        return self.flow.free_power(batch)

    def figures(self, batch: Batch) -> dict[str, float | Floats]:
        """The neighbours' energy [MWh], and how much each side would gain without the other."""
        figures = self.power_and_figures(batch)[1].items()
        return {name: float(v[0]) if v.ndim == 1 else v[0] for name, v in figures}

    def power_and_figures(self, batch: Batch) -> tuple[Floats, dict[str, Floats]]:
        """`power` and `figures` from one solution of all the farms, and one of each side alone."""
        together = FlowSolution(self._whole, batch.joined(self._theirs), with_figures=True)
        n = batch.on.shape[1]
        ours, theirs = np.split(together.turbine_power_kw, [n], axis=1)
        energies = {
            "neighbours_aep_mwh": theirs.sum(axis=1),
            "loss_caused_by_neighbours_mwh": self.flow.power(batch).sum(axis=1) - ours.sum(axis=1),
            "loss_caused_to_neighbours_mwh": self._whole.power(self._theirs).sum()
            - theirs.sum(axis=1),
        }
        by_turbine = {name: v[:, :n] for name, v in together.figures.items() if v.ndim == 2}
        return ours, by_turbine | {name: _MWH_PER_KW_YEAR * kw for name, kw in energies.items()}

    def keep_clear(self, site: Site) -> Site:
        """``site``, less the ground within its least spacing of a neighbour's turbine."""
        spacing = site.min_spacing or max(turbine.rotor_diameter for turbine in self.turbines)
        points = self.neighbour_layout.points
        near = points[site.depth(*points.T) > -spacing]
        if not len(near):
            return site
        warn(f"Ours keep {spacing:g} m from the {len(near)} neighbouring turbine(s) near the site.")
        circles = [Circle(x, y, spacing) for x, y in near]
        return replace(site, exclusions=[*site.exclusions, *circles])

    def single_moves(self, cells: Floats | None) -> MoveModel | None:
        """The inner flow's model, with the neighbours as bystanders."""
        if not offer_of(self.flow, HasSingleMoves):
            return None
        try:
            flow, bystanders = self._uncounted
        except InputError:  # the flow takes no further types
            return None
        model = cast(HasSingleMoves, flow).single_moves(None)
        return model._replace(bystanders=bystanders) if model else None

    def own_wakes(self) -> FlowModel:
        """The inner flow."""
        return self.flow

    def stand_ins(self) -> list[FlowModel]:
        """The inner flow's stand-ins, each with these neighbours."""
        offering = offer_of(self._whole, HasStandIns)
        return [self._around(each) for each in offering.stand_ins()] if offering else []

    def with_turbines(self, turbines: Turbine | Sequence[Turbine]) -> Self:
        other = copy(self)
        other._wrap(self.flow.with_turbines(turbines), self._typed_as(self._whole))
        return other

    def describe(self) -> dict[str, object]:
        return self.flow.describe() | {"neighbouring_turbines": len(self.neighbour_layout)}

    def expected_seconds(self, n_turbines: int) -> float:
        return self.flow.expected_seconds(n_turbines + len(self.neighbour_layout))

    def check_heights(self, hub_heights: ArrayLike) -> None:
        self.flow.check_heights(hub_heights)

    def _wrap(self, flow: FlowModel, neighbours: Sequence[Neighbour]) -> None:
        FlowModel.__init__(self, flow.turbines, flow.wind)
        self.flow = flow
        self.neighbours = tuple(neighbours)
        types, self.neighbour_layout = _merged(flow.turbines, neighbours)
        self.neighbour_layout.check_distinct()
        self._whole = flow if types == flow.turbines else flow.with_turbines(types)
        self._theirs = self._whole.batch(self.neighbour_layout)

    @cached_property
    def _uncounted(self) -> tuple[FlowModel, Batch]:
        """A flow whose total power is ours alone, and the neighbours as its powerless types."""
        used, kinds = np.unique(self._theirs.kind[0], return_inverse=True)
        powerless = [_powerless(self._whole.turbines[kind]) for kind in used]
        flow = self.flow.with_turbines([*self.turbines, *powerless])
        return flow, self._theirs._replace(kind=len(self.turbines) + kinds[None])

    @_passed_on(HasGradient)
    def power_and_gradient(self, batch: Batch) -> tuple[float, Floats]:
        flow, theirs = self._uncounted
        power, gradient = cast(HasGradient, flow).power_and_gradient(batch.joined(theirs))
        return power, gradient[:, : batch.n_turbines[0]]

    @_passed_on(HasBatchGradient)
    def power_gradients(self, batch: Batch) -> tuple[Floats, Floats]:
        flow, theirs = self._uncounted
        power, gradients = cast(HasBatchGradient, flow).power_gradients(batch.joined(theirs))
        return power, gradients[..., : batch.on.shape[1]].copy()

    @_passed_on(HasSpeedField)
    def speed_field(
        self,
        layout: Layout,
        x: ArrayLike,
        y: ArrayLike,
        direction: float,
        speed: float,
        height: float | None = None,
    ) -> Floats:
        ours = self.batch(layout)
        if height is None and len(layout):
            height = float(ours.hub_height.mean())
        everyone = ours.joined(self._theirs).layout(0, [t.name for t in self._whole.turbines])
        whole = cast(HasSpeedField, self._whole)
        return whole.speed_field(everyone, x, y, direction, speed, height)

    def _around(self, whole: FlowModel) -> "WithNeighbours":
        """This wrapper for ``whole``, another flow with its own form of everyone's types."""
        ours = whole.with_turbines(whole.turbines[: len(self.turbines)])
        return WithNeighbours(ours, self._typed_as(whole))

    def _typed_as(self, whole: FlowModel) -> list[Neighbour]:
        used = [whole.turbines[kind] for kind in np.unique(self._theirs.kind)]
        return [Neighbour(self.neighbour_layout, used)]


def _merged(
    ours: tuple[Turbine, ...], neighbours: Sequence[Neighbour]
) -> tuple[tuple[Turbine, ...], Layout]:
    """Our types followed by the neighbours' own, and one layout of all their turbines."""
    types = list(ours)
    rows = []
    for number, neighbour in enumerate(neighbours, start=1):
        own = ours if neighbour.turbines is None else as_turbines(neighbour.turbines)
        by_name = {turbine.name: turbine for turbine in own}
        for turbine in own:
            if turbine not in ours:
                by_name[turbine.name] = replace(turbine, name=f"neighbour {number}: {turbine.name}")
                types.append(by_name[turbine.name])
        rows += _described(neighbour.layout, by_name)
    *numbers, names = zip(*rows, strict=True)
    x, y, hub_height, rotor_diameter = np.array(numbers)
    return tuple(types), Layout(x, y, hub_height, rotor_diameter, names)


def _described(layout: Layout, types: dict[str, Turbine]) -> list[tuple[float | str, ...]]:
    """Each turbine's x, y, hub height, rotor diameter and type name."""
    names = [*types] * len(layout) if len(types) == 1 else layout.turbine
    if names is None:
        raise InputError(f"A neighbour's layout needs a turbine column with {' or '.join(types)}.")
    if strangers := set(names) - set(types):
        raise unknown("turbine type", min(strangers), types)
    own = [types[name] for name in names]
    heights = [t.hub_height for t in own] if layout.hub_height is None else layout.hub_height
    rotors = layout.rotor_diameter
    diameters = [t.rotor_diameter for t in own] if rotors is None else rotors
    return list(zip(layout.x, layout.y, heights, diameters, [t.name for t in own], strict=True))


def _powerless(turbine: Turbine) -> Turbine:
    nothing = Curve(turbine.power.knots[[0, -1]], np.zeros((1, 4)))
    return replace(turbine, power=nothing, name=f"uncounted {turbine.name}")
