"""Hidayat et al. (2022): hub heights as variables, under Weibull wind.

The paper omits its turbine, wind and obstacles. Its tables match the GECCO 2015 layout
competition (Wilson et al., 2018), whose turbine and score are used here.
"""

from collections.abc import Sequence

import numpy as np
import shapely

from wflo_moo.errors import check_choice, check_flag
from wflo_moo.farm import Site, WindRose
from wflo_moo.farm.arrays import Ints
from wflo_moo.objectives.economics import PerPower
from wflo_moo.objectives.tariff import Tariff
from wflo_moo.problems.cases.competition import (
    ANNUITY,
    HUB_HEIGHT,
    RUNNING_COST,
    SCORE_ENERGY,
    SUBSTATION_PRICE,
    TURBINE_PRICE,
    WAKE_EXPANSION,
    CompetitionCapital,
    CompetitionCost,
    CompetitionScore,
    TrueLCOE,
    competition_turbine,
)
from wflo_moo.problems.encodings.cells import CellOccupancy
from wflo_moo.problems.encodings.choices import Choices, Range
from wflo_moo.problems.farm_problem import FarmProblem, Objectives
from wflo_moo.wakes import Flow, Jensen

SITES = {"A": (2000, 2000), "B": (1000, 4000), "C": (800, 5000), "D": (400, 10_000)}  # m
_CELL = 200.0  # m
_OBSTACLE_CELLS = 11

# Kusiak & Song's (2010) second scenario, from 262.5° in steps of -15°: m/s, and parts in 10 000.
_SCALES = "7 5 5 5 5 4 5 6 7 7 8 9.5 10 8.5 8.5 6.5 4.6 2.6 8 5 6.4 5.2 4.5 3.9"
_WEIGHTS = """2 80 227 242 225 339 423 290 617 813 994 1394
1839 1115 765 80 51 19 12 10 17 31 97 317"""


class PrintedScore(CompetitionCost, PerPower):
    """Equation 4 as printed, with a substation for every 4 turbines. It does not give the tables.

    Its annuity has 1 - r for 1 + r, which would make every cost negative; that much is mended.
    """

    name = "printed_score"
    label = "Equation 4 score"

    def tariff(self, n_turbines: Ints) -> Tariff:
        n = n_turbines
        cost = (TURBINE_PRICE + RUNNING_COST) * n + SUBSTATION_PRICE * (n // 4)
        return self._terms(n, cost / (ANNUITY * SCORE_ENERGY), 0.0 * n, 0.0 * n)


def hidayat(
    case: int,
    *,
    objectives: Objectives = "competition_score",
    n_turbines: int | Sequence[int] | None = None,
    site: str = "A",
    height_cost: bool = True,
) -> FarmProblem:
    """Cases 1 and 3 have a free count, 2 and 4 have 30; in 3 and 4 hubs range from 50 to 80 m.

    ``objectives="printed_score"`` is the paper's equation 4, and ``"lcoe"`` a true LCOE.
    """
    width, length = SITES[check_choice("site", str(site).upper(), SITES)]
    cells = Site.rectangle(width, length).cells(_CELL)
    from_centre = ((cells - (width / 2, length / 2)) ** 2).sum(axis=1)
    blocked = cells[np.argsort(from_centre, kind="stable")[:_OBSTACLE_CELLS]]
    obstacle = [shapely.box(*(centre - _CELL / 2), *(centre + _CELL / 2)) for centre in blocked]

    turbine = competition_turbine()
    wind = WindRose.weibull(
        262.5 - 15.0 * np.arange(24),
        np.array(_WEIGHTS.split(), dtype=float) / 1e4,
        np.array(_SCALES.split(), dtype=float),
        2.0,
        edges=np.arange(0, 45.1, 0.5),  # the competition's quadrature
        height=HUB_HEIGHT,
        shear=1 / 7,
    )
    count = 30 if n_turbines is None and case in (2, 4) else n_turbines
    choices = Choices(hub_height=Range(50, 80) if case >= 3 else None)
    ground = Site.rectangle(width, length, exclusions=obstacle)
    encoding = CellOccupancy(ground, turbine, cells, count, choices)
    per_metre = 1 / 200 if check_flag("height_cost", height_cost) else 0.0
    cost_varies = encoding.count[0] < encoding.count[1] or (case >= 3 and height_cost)
    return FarmProblem(
        encoding,
        Flow(turbine, wind, Jensen(expansion=WAKE_EXPANSION), scale_weibull=True),
        objectives,
        available=[
            kind(per_metre)
            for kind in (CompetitionCapital, TrueLCOE, PrintedScore, CompetitionScore)
        ],
        trade_off=("capital" if cost_varies else "cable", "power"),
    )
