"""The five scenarios of the GECCO 2015 wind farm layout competition (Wilson et al., 2018)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike

from wflo_moo.farm import Site, WindRose
from wflo_moo.farm.arrays import Floats, Ints
from wflo_moo.farm.wind import WeibullSectors
from wflo_moo.problems.cases.competition import (
    WAKE_EXPANSION,
    CompetitionCapital,
    CompetitionScore,
    TrueLCOE,
    competition_turbine,
)
from wflo_moo.problems.cases.tables import published_numbers
from wflo_moo.problems.encodings.patterns import placing
from wflo_moo.problems.farm_problem import FarmProblem, Objectives
from wflo_moo.wakes.competition import CompetitionFlow

SPACING = 308.0  # m
MARGIN = 1e-5  # m kept from every limit, since the official check has no tolerance
_MOST_TURBINES = {1: 691, 2: 399, 3: 961, 4: 1149, 5: 447}  # in the closest packings that we know

Box = Sequence[float]  # west, south, east and north [m]


def gecco2015(
    scenario: int,
    *,
    objectives: Objectives = "competition_score",
    n_turbines: int | Sequence[int] | None = None,
    pattern: str = "free",
) -> FarmProblem:
    """Choose how many turbines to place, and where, in a rectangle with obstacles.

    Parameters
    ----------
    n_turbines
        By default any count up to what the site holds at the closest spacing.
    pattern
        ``"free"`` positions, or ``"rows"``.
    """
    numbers = published_numbers("gecco2015")[str(scenario)]
    site = CompetitionSite.of((0, 0, *numbers["size"]), numbers["obstacles"])
    if n_turbines is None:
        n_turbines = 1, _MOST_TURBINES[scenario]
    turbine = competition_turbine()
    encoding = placing(pattern, site, turbine, n_turbines)
    wind = _wind(numbers["frequency"], numbers["scale"], numbers["shape"])
    return FarmProblem(
        encoding,
        CompetitionFlow(turbine, wind, WAKE_EXPANSION),
        objectives,
        available=[
            kind(discounted=_discounted)
            for kind in (CompetitionCapital, TrueLCOE, CompetitionScore)
        ],
        trade_off=("capital" if encoding.count[0] < encoding.count[1] else "cable", "power"),
    )


@dataclass(frozen=True, eq=False, repr=False)
class CompetitionSite(Site):
    """A ``field`` less its ``obstacles``, with a `MARGIN` that searches keep from every edge.

    The rules allow every edge, even where an obstacle touches another or the field's border. Such
    a line has no room for a margin, so no search uses it, but a given layout may.
    """

    field: Box = ()
    obstacles: Sequence[Box] = ()

    @classmethod
    def of(cls, field: Box, obstacles: Sequence[Box]) -> "CompetitionSite":
        """The site with these official limits."""
        outward = MARGIN * np.array([-1, -1, 1, 1])
        exclusions = [shapely.box(*(box + outward)) for box in obstacles]
        region = shapely.box(*(field - outward))
        return cls(region, exclusions, SPACING + MARGIN, field=field, obstacles=obstacles)

    def depth(self, x: ArrayLike, y: ArrayLike) -> Floats:
        official = _depth_in(self.field, x, y)
        for box in self.obstacles:
            official = np.minimum(official, -_depth_in(box, x, y))
        return np.where(official == 0, -MARGIN, super().depth(x, y))


def _depth_in(box: Box, x: ArrayLike, y: ArrayLike) -> Floats:
    west, south, east, north = box
    x, y = np.asarray(x), np.asarray(y)
    return np.minimum(np.minimum(x - west, east - x), np.minimum(y - south, north - y))


def _discounted(n: Ints) -> Floats:
    """Mosetti's cost with the evaluator's six-digit constants, which show in the score."""
    return n * (0.666667 + 0.333333 * np.exp(-0.00174 * n**2))


def _wind(frequency: ArrayLike, scale: ArrayLike, shape: ArrayLike) -> WindRose:
    """24 sectors, with the evaluator's bins: 0.5 m/s wide, and a last one for all rated power."""
    edges = np.r_[0, np.arange(3.5, 14.1, 0.5), np.inf]
    speeds = np.r_[1.75, np.arange(3.75, 14.3, 0.5)]
    sectors = WeibullSectors(np.array(frequency), np.array(scale), np.array(shape), edges)
    return WindRose(262.5 - 15.0 * np.arange(24), speeds, sectors.binned(), sectors=sectors)
