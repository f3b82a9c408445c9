"""Energy, cost, and cost over energy."""

import math
from abc import abstractmethod

import numpy as np

from wflo_moo.errors import check_number
from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Floats, Ints
from wflo_moo.objectives.base import Objective
from wflo_moo.objectives.offers import Derivatives, Measure, MoveForm
from wflo_moo.objectives.tariff import Tariff

MWH_PER_KW_YEAR = 8.76
UNPRODUCTIVE = 1e9  # cost over power of a farm that makes none: finite, and worse than any other


def mosetti_cost(n_turbines: Ints) -> Floats:
    """Mosetti et al. (1994): a turbine costs 1, falling to 2/3 in a large farm."""
    # np.exp rounds differently on processors with AVX-512, and float_power does not.
    return n_turbines * (2 / 3 + np.float_power(math.e, -0.00174 * n_turbines**2) / 3)


def annuity(rate: float, years: float) -> float:
    """The present value of 1 a year."""
    return (1 - (1 + rate) ** -years) / rate if rate else years


class Power(Objective):
    """The farm's mean power [kW]."""

    name = "power"
    label = "Power"
    unit = "kW"
    maximise = True
    follows_power = True
    _per_kw = 1.0

    def __call__(self, batch: Batch, power_kw: Floats) -> Floats:
        return self._per_kw * power_kw

    def derivatives(self, batch: Batch, power_kw: Floats) -> Derivatives:
        return Derivatives(self(batch, power_kw), by_power=self._per_kw)

    def move_form(self, most: int) -> MoveForm:
        return MoveForm(Measure.NOTHING, per_kw=self._per_kw)

    def trade_off(self) -> tuple[str | None, str]:
        return None, self.name


class AEP(Power):
    """Annual energy production [MWh]: 8760 hours at the mean power."""

    name = "aep"
    label = "AEP"
    unit = "MWh"
    _per_kw = MWH_PER_KW_YEAR


class NetAEP(Power):
    """Annual energy [MWh] less ``losses``, the share that is lost otherwise than in wakes."""

    name = "net_aep"
    label = "Net AEP"
    unit = "MWh"

    def __init__(self, losses: float) -> None:
        self.losses = check_number("losses, a fraction,", losses, 0, 0.99)
        self._per_kw = MWH_PER_KW_YEAR * (1 - self.losses)


class TariffCost(Objective):
    """Some cost, as its `Tariff` defines."""

    follows_power = True

    @abstractmethod
    def tariff(self, n_turbines: Ints) -> Tariff:
        """The terms for each of these counts."""

    def __call__(self, batch: Batch, power_kw: Floats) -> Floats:
        return self.tariff(batch.n_turbines).value(batch, np.ones(len(power_kw)))

    def derivatives(self, batch: Batch, power_kw: Floats) -> Derivatives:
        return Derivatives(self(batch, power_kw))

    def move_form(self, most: int) -> MoveForm | None:
        return MoveForm(Measure.COST, tariff=self.tariff(np.arange(most + 1)))


class PerPower(Objective):
    """Some cost over the mean power, as its `Tariff` defines."""

    follows_power = True

    @abstractmethod
    def tariff(self, n_turbines: Ints) -> Tariff:
        """The terms for each of these counts."""

    def __call__(self, batch: Batch, power_kw: Floats) -> Floats:
        ratio = self.tariff(batch.n_turbines).value(batch, np.maximum(power_kw, 1e-9))
        return np.where(power_kw > 1e-9, ratio, UNPRODUCTIVE)

    def derivatives(self, batch: Batch, power_kw: Floats) -> Derivatives:
        terms = self.tariff(batch.n_turbines)
        power = np.maximum(power_kw, 1e-9)
        value = terms.value(batch, power)
        return Derivatives(value, by_power=(terms.offset - value) / power)

    def move_form(self, most: int) -> MoveForm | None:
        return MoveForm(Measure.COST_PER_POWER, tariff=self.tariff(np.arange(most + 1)))


def _mosetti_tariff(n_turbines: Ints) -> Tariff:
    none = np.zeros(len(n_turbines))
    return Tariff(mosetti_cost(n_turbines), none, none, np.zeros(1), 0.0)


class Cost(TariffCost):
    """Mosetti's cost, in units of one turbine: 1 each, falling to 2/3 in a large farm."""

    name = "cost"
    label = "Cost"

    def tariff(self, n_turbines: Ints) -> Tariff:
        return _mosetti_tariff(n_turbines)


class CostPerPower(PerPower):
    """Mosetti's cost over the mean power: the classic single objective."""

    name = "cost_per_power"
    label = "Cost per power"
    unit = "1/kW"

    def tariff(self, n_turbines: Ints) -> Tariff:
        return _mosetti_tariff(n_turbines)

    def trade_off(self) -> tuple[str | None, str]:
        return Cost.name, Power.name
