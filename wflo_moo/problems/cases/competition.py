"""The turbine and costs of the GECCO 2015 layout competition, which Hidayat's cases share."""

from collections.abc import Callable

import numpy as np

from wflo_moo.farm import Curve, Turbine
from wflo_moo.farm.arrays import Floats, Ints
from wflo_moo.farm.curve import NO_CUT_OUT
from wflo_moo.objectives import LCOE, Objective
from wflo_moo.objectives.economics import (
    MWH_PER_KW_YEAR,
    PerPower,
    TariffCost,
    annuity,
    mosetti_cost,
)
from wflo_moo.objectives.tariff import Tariff

HUB_HEIGHT = 65.0  # m; Hidayat's, as the competition has no heights
WAKE_EXPANSION = 0.075
TURBINE_PRICE = 750_000.0  # $
SUBSTATION_PRICE = 8e6  # $
TURBINES_PER_SUBSTATION = 30
RUNNING_COST = 20_000.0  # $ per turbine and year
ANNUITY = annuity(0.03, 20)
SCORE_ENERGY = 15 * 8760  # per kW: the competition weights each sector by its width in degrees


def competition_turbine() -> Turbine:
    """1.5 MW, with power linear from 3.5 to 14 m/s and no cut-out."""
    pieces = np.array([[-500, 140.86, 0, 0], [1500, 0, 0, 0]])
    return Turbine(77.0, HUB_HEIGHT, Curve(np.array([3.5, 14, NO_CUT_OUT]), pieces), ct=0.8)


class CompetitionCost(Objective):
    """The base of the objectives that follow from the competition's prices.

    Parameters
    ----------
    per_metre
        The share by which capital rises for each metre of mean hub height above 65 m
        (Hidayat's eq. 5).
    discounted
        For each count, the number of turbines that is paid for after the discount for numbers.
    """

    def __init__(
        self, per_metre: float = 0.0, discounted: Callable[[Ints], Floats] = mosetti_cost
    ) -> None:
        self.per_metre = per_metre
        self.discounted = discounted

    def _capital(self, n: Ints) -> Floats:
        list_price = TURBINE_PRICE * n + SUBSTATION_PRICE * (n // TURBINES_PER_SUBSTATION)
        return list_price * self.discounted(n) / np.maximum(n, 1)

    def _terms(self, n: Ints, rising: Floats, level: Floats, offset: Floats) -> Tariff:
        """A tariff with a part that is ``rising`` with hub height and one that stays ``level``."""
        at_ground = np.array([1 - self.per_metre * HUB_HEIGHT])
        return Tariff(level, rising / np.maximum(n, 1), offset, at_ground, self.per_metre)


class CompetitionScore(CompetitionCost, PerPower):
    """What the competition minimised. It is not a price: see `TrueLCOE`."""

    name = "competition_score"
    label = "Competition score"

    def tariff(self, n_turbines: Ints) -> Tariff:
        n = n_turbines
        scale = ANNUITY * SCORE_ENERGY
        reward_for_size = 0.1 / np.maximum(n, 1)
        return self._terms(n, self._capital(n) / scale, RUNNING_COST * n / scale, reward_for_size)


class TrueLCOE(CompetitionCost, PerPower):
    """The competition's costs as a real levelised cost of energy."""

    name = LCOE.name
    label = LCOE.label
    unit = "$/MWh"

    def tariff(self, n_turbines: Ints) -> Tariff:
        n = n_turbines
        capital = self._capital(n) / ANNUITY / MWH_PER_KW_YEAR
        return self._terms(n, capital, RUNNING_COST * n / MWH_PER_KW_YEAR, 0.0 * n)


class CompetitionCapital(CompetitionCost, TariffCost):
    """The competition's investment in turbines and substations."""

    name = "capital"
    label = "Capital cost"
    unit = "million $"

    def tariff(self, n_turbines: Ints) -> Tariff:
        n = n_turbines
        return self._terms(n, self._capital(n) / 1e6, 0.0 * n, 0.0 * n)
