"""The Python front of the downwind solver: it prepares the wind, and shares out the work."""

from collections.abc import Iterator, Sequence
from functools import cached_property, partial, reduce
from typing import NamedTuple

import numpy as np

from wflo_moo.farm import Batch, Curve, Turbine, WindRose
from wflo_moo.farm.arrays import Floats, Ints
from wflo_moo.farm.resource import LocalSectors
from wflo_moo.wakes.conditions import conditions_of
from wflo_moo.wakes.kernels import downwind
from wflo_moo.wakes.kernels.parts.physics import SQUARED, Physics
from wflo_moo.wakes.kernels.parts.turbulence import Frandsen, NoTurbulence
from wflo_moo.wakes.kernels.rotors import Conditions
from wflo_moo.wakes.kernels.sweep import Inflow
from wflo_moo.wakes.kernels.threads import in_threads, spans
from wflo_moo.wakes.kernels.vectors import WIDTH
from wflo_moo.wakes.models import WakeModel

_DIRECTIONS_PER_ARC = 45
_NO_STATES = np.empty((0, 0, 0, 0))


class States(NamedTuple):
    """The wind at each turbine. All broadcast to (n_slots, n_directions, n_speeds)."""

    probability: Floats
    free_speed: Floats  # [m/s]
    speed: Floats  # [m/s]; this and the turbulence are 0 at speeds at which no turbine runs
    turbulence: Floats
    power_kw: Floats  # each turbine's mean power from these directions, (n_slots,)


class DownwindSolver:
    """Solves layouts in arcs of directions. Arcs ignore the thread count, so results do too."""

    def __init__(
        self, turbines: Sequence[Turbine], wind: WindRose, wake: WakeModel, physics: Physics
    ) -> None:
        self.turbines = turbines
        self.wind = wind
        self.wake = wake
        self.physics = physics
        self.running = _running_speeds(turbines)
        by_speed = np.argsort(wind.speeds)
        occurs = wind.probability[:, by_speed].sum(axis=0) > 0
        self.columns = by_speed if wind.grid else by_speed[occurs]
        self.conditions = conditions_of(turbines, wind, wake, physics.superposition == SQUARED)
        arcs = spans(len(wind.directions), len(wind.directions) // _DIRECTIONS_PER_ARC)
        self.arcs = np.array([(arc.start, arc.stop) for arc in arcs])

    def power(self, batch: Batch, threads: int) -> Floats:
        """Mean power [kW] in each slot of each layout."""
        if self.wind.grid is not None:
            return self.power_on_grid(batch, threads)

        def solve(part: Batch, arcs: Ints) -> Floats:
            model = self.physics, self.conditions, self.uniform_inflow
            return downwind.power(*model, arcs, part.copy(), _NO_STATES)

        if threads == 1:
            return solve(batch, self.arcs)
        if len(batch.on) >= 2 * threads:
            parts = [batch.take(rows) for rows in spans(len(batch.on), threads)]
            return np.concatenate(in_threads(lambda part: solve(part, self.arcs), parts, threads))
        return reduce(
            np.add, in_threads(lambda arc: solve(batch, arc[None]), [*self.arcs], threads)
        )

    def power_on_grid(self, batch: Batch, threads: int, wakes: bool = True) -> Floats:
        """As `power`, where each layout has an inflow of its own."""
        result = np.zeros(batch.on.shape)
        for row in np.flatnonzero(batch.on.any(axis=1)):
            turbines = batch.turbines_of(row)
            sectors = self._sectors_at(turbines)
            if not wakes:  # turbines on one spot are abreast in every direction
                turbines = turbines._replace(x=0 * turbines.x, y=0 * turbines.y)
            by_arc = in_threads(partial(self._solve_arc, turbines, sectors), [*self.arcs], threads)
            result[row, batch.on[row]] = reduce(np.add, by_arc)[0]
        return result

    def states(self, turbines: Batch) -> Iterator[States]:
        """The wind at each turbine of a batch of one, an arc of directions at a time."""
        sectors = self._sectors_at(turbines)
        ratio = self.wind.speed_ratio(turbines.hub_height[0])[:, None]
        for arc in self.arcs:
            conditions, inflow, whole = self._within(arc, sectors)
            states = np.zeros((2, turbines.on.shape[1], *inflow.probability.shape[1:]))
            (power,) = downwind.power(
                self.physics, conditions, inflow, whole, turbines.copy(), states
            )
            free = (ratio * inflow.speed_up)[..., None] * inflow.speeds[:-WIDTH]
            speed, turbulence = states[..., :-WIDTH]
            yield States(inflow.probability[..., :-WIDTH], free, speed, turbulence, power)

    @cached_property
    def uniform_inflow(self) -> Inflow:
        """The rose itself, which every turbine has unless there is a grid."""
        return self._inflow(slice(None), None)

    @cached_property
    def with_turbulence(self) -> "DownwindSolver":
        """This solver; if its wakes add no turbulence, one with Frandsen's and the same wakes."""
        if not isinstance(self.physics.turbulence, NoTurbulence):
            return self
        physics = self.physics._replace(turbulence=Frandsen())
        return DownwindSolver(self.turbines, self.wind, self.wake, physics)

    def _solve_arc(self, turbines: Batch, sectors: LocalSectors | None, arc: Ints) -> Floats:
        return downwind.power(self.physics, *self._within(arc, sectors), turbines, _NO_STATES)

    def _within(self, arc: Ints, sectors: LocalSectors | None) -> tuple[Conditions, Inflow, Ints]:
        """The kernel's arguments for one arc alone, which keeps arrays by turbine small."""
        rows = slice(*arc)
        conditions = self.conditions
        conditions = conditions._replace(east=conditions.east[rows], north=conditions.north[rows])
        return conditions, self._inflow(rows, sectors), arc[None] - arc[0]

    @cached_property
    def _turbulence(self) -> Floats:
        given = self.wind.turbulence
        return np.full(self.wind.probability.shape, 0.0 if given is None else given)

    def _sectors_at(self, batch: Batch) -> LocalSectors | None:
        grid = self.wind.grid
        return None if grid is None else grid.at(batch.x, batch.y, batch.hub_height)

    def _inflow(self, rows: slice, sectors: LocalSectors | None) -> Inflow:
        wind = self.wind
        turbulence = self._turbulence[rows]
        if sectors is None or wind.grid is None or wind.sectors is None:
            probability = wind.probability[None, rows]
            return self._padded(np.ones(probability.shape[:2]), probability, turbulence)
        local = sectors.towards(wind.grid.weights(wind.directions[rows]))
        share = len(wind.grid.directions) / len(wind.directions)
        probability = share * local.binned(wind.sectors.edges)
        if wind.turbulence is None:
            by_speed = 1.0 if wind.grid.turbulence_15 is None else 0.75 + 3.8 / wind.speeds
            turbulence = local.turbulence[..., None] * by_speed
        return self._padded(local.speed_up, probability, turbulence)

    def _padded(self, speed_up: Floats, probability: Floats, turbulence: Floats) -> Inflow:
        def padded(values: Floats) -> Floats:
            result = np.zeros((*values.shape[:-1], len(self.columns) + WIDTH))
            result[..., :-WIDTH] = values[..., self.columns]
            return result

        turbulence = np.broadcast_to(turbulence, probability.shape)
        speeds = padded(self.wind.speeds)
        return Inflow(speeds, speed_up, padded(probability), padded(turbulence), *self.running)


def _running_speeds(turbines: Sequence[Turbine]) -> tuple[float, float]:
    """The undisturbed speeds [m/s] between which a farm of these types may give power."""
    slowest = min(nonzero_span(turbine.power)[0] for turbine in turbines)
    # Above its cut-out, a turbine that still had thrust could slow another until that one ran.
    thrusts = [nonzero_span(t.ct)[1] if isinstance(t.ct, Curve) else np.inf for t in turbines]
    return slowest, max(*thrusts, *(nonzero_span(turbine.power)[1] for turbine in turbines))


def nonzero_span(curve: Curve) -> tuple[float, float]:
    """The speeds [m/s] outside which a curve is zero."""
    pieces = np.flatnonzero(curve.coefficients.any(axis=1))
    if not len(pieces):
        return np.inf, 0.0
    return float(curve.knots[pieces[0]]), float(curve.knots[pieces[-1] + 1])
