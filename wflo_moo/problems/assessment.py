"""The verdict on one layout: its figures, and the rules that it breaks."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from wflo_moo._support.summary import Summarised
from wflo_moo.farm import Batch, Layout
from wflo_moo.farm.arrays import Bools, Floats
from wflo_moo.objectives.base import Limit
from wflo_moo.objectives.economics import MWH_PER_KW_YEAR
from wflo_moo.problems.encodings.base import Encoding
from wflo_moo.problems.encodings.spacing import nearest_gaps

TOLERANCE = 1e-3  # m; published layouts are rounded. Our own keep the rules to 1e-7 m.


@dataclass(frozen=True, eq=False, repr=False)
class Assessment(Summarised):
    """A scored layout, as `FarmProblem.assess` gives it.

    Attributes
    ----------
    layout
        The layout, with every turbine's sizes and type, and with any fixed turbines.
    turbine_power_kw, free_power_kw
        Each turbine's mean power [kW] in the farm, and what it would make in undisturbed wind.
    objectives
        The value of each objective that the problem knows, by name and in its natural sign.
    violations
        A sentence for each rule that the layout breaks.
    figures
        The flow's further results, each a number or an array by turbine.

    Examples
    --------
    >>> from wflo_moo import get_problem
    >>> get_problem("mosetti-a").assess(Layout([100, 900], [100, 100]))
    <Assessment turbines: 2, AEP: 9082.368 MWh, efficiency: 100.00 %, feasible: yes>
    """

    layout: Layout
    turbine_power_kw: Floats
    free_power_kw: Floats
    objectives: dict[str, float]
    violations: list[str]
    figures: dict[str, float | Floats] = field(default_factory=dict)

    @property
    def n_turbines(self) -> int:
        """How many turbines there are."""
        return len(self.layout)

    @property
    def power_kw(self) -> float:
        """The farm's mean power."""
        return float(self.turbine_power_kw.sum())

    @property
    def aep_mwh(self) -> float:
        """The farm's annual energy."""
        return MWH_PER_KW_YEAR * self.power_kw

    @property
    def efficiency(self) -> float:
        """Power over that of the same turbines without wakes; 0 if they would make none."""
        free = float(self.free_power_kw.sum())
        return self.power_kw / free if free > 0 else 0.0

    @property
    def wake_loss(self) -> Floats:
        """The share of each turbine's power that wakes take."""
        free = self.free_power_kw
        return np.round((free - self.turbine_power_kw) / np.where(free > 0, free, 1), 9) + 0.0

    @property
    def feasible(self) -> bool:
        """Whether the layout keeps every rule."""
        return not self.violations

    def as_dict(self) -> dict[str, Any]:
        """The farm's figures, as JSON takes them."""
        keys = "n_turbines power_kw aep_mwh efficiency feasible violations objectives"
        of_farm = {name: value for name, value in self.figures.items() if np.ndim(value) == 0}
        return {key: getattr(self, key) for key in keys.split()} | of_farm

    def _summary(self) -> dict[str, str]:
        return {
            "turbines": str(self.n_turbines),
            "AEP": f"{self.aep_mwh:.7g} MWh",
            "efficiency": f"{100 * self.efficiency:.2f} %",
            "feasible": "yes" if self.feasible else "no",
        }


def broken_limits(limits: Iterable[Limit], values: Mapping[str, float]) -> Iterator[str]:
    """A sentence for each limit that these values of the objectives break."""
    for objective, bound in limits:
        value = values[objective.name]
        if objective.sign * (value - bound) > 1e-9 * abs(bound):
            yield f"The {objective.name} of {value:.6g} breaks its limit of {bound:g}."


def broken_rules(encoding: Encoding, batch: Batch) -> Iterator[str]:
    """A sentence for each of the encoding's rules that a batch of one breaks."""
    site = encoding.site
    low, high = encoding.count
    points = np.column_stack([batch.x[0], batch.y[0]])
    if not low <= len(points) <= high:
        allowed = f"{low}" if low == high else f"{low} to {high}"
        yield f"The layout has {len(points)} turbines; the problem needs {allowed}."
    if not len(points):
        return
    outside = -site.unoccupied.depth(batch.x[0], batch.y[0])
    yield from _blame(outside > TOLERANCE, f"outside the site, by up to {outside.max():.4g} m")
    gap = nearest_gaps(points, np.vstack([points, site.occupied]), True)
    crowded = f"closer than {site.min_spacing:g} m to another, down to {gap.min():.6g} m"
    yield from _blame(gap < site.min_spacing - TOLERANCE, crowded)
    if encoding.cells is not None:
        off = nearest_gaps(points, encoding.cells.copy(), False)
        yield from _blame(off > TOLERANCE, f"off the cell centres, by up to {off.max():.4g} m")
    for name in ("hub_height", "rotor_diameter"):
        sizes = getattr(batch, name)[0]
        choice = encoding.varying.get(name)
        if choice is None:
            nearest = np.take(
                [getattr(turbine, name) for turbine in encoding.turbines], batch.kind[0]
            )
        else:
            nearest = choice.value(choice.variable(sizes))
        wanted = "its type's" if choice is None else f"{choice} m"
        yield from _blame(abs(sizes - nearest) > TOLERANCE, f"given a {name} other than {wanted}")
    yield from encoding.further_violations(batch)


def _blame(guilty: Bools, fault: str) -> Iterator[str]:
    numbers = (guilty.nonzero()[0] + 1).tolist()
    if len(numbers) == 1:
        yield f"Turbine {numbers[0]} is {fault}."
    elif numbers:
        more = f" and {len(numbers) - 5} more" if len(numbers) > 5 else ""
        yield f"Turbines {', '.join(map(str, numbers[:5]))}{more} are {fault}."
