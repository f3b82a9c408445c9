"""A real plant's money: its cost of energy, capital, annual cost and net present value."""

from collections.abc import Sequence
from copy import copy
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from wflo_moo.cables.system import CableSystem
from wflo_moo.errors import InputError, check_number
from wflo_moo.farm import Batch, Turbine
from wflo_moo.farm.arrays import Floats, Ints, frozen
from wflo_moo.farm.depth import DepthGrid
from wflo_moo.objectives.base import Objective, offer_of, per_type
from wflo_moo.objectives.cabling import CableCost
from wflo_moo.objectives.economics import (
    AEP,
    MWH_PER_KW_YEAR,
    NetAEP,
    PerPower,
    TariffCost,
    annuity,
)
from wflo_moo.objectives.foundations import FoundationCost
from wflo_moo.objectives.offers import Derivatives, HasMoveForm, Measure, MoveForm
from wflo_moo.objectives.tariff import Tariff


class LCOE(PerPower):
    """Levelised cost of energy, per MWh: (capital / annuity + running cost) / net energy.

    A problem that has it also knows ``capital`` and ``annual_cost``, and with the settings that
    they need ``npv``, ``net_aep``, ``cable_cost`` and ``foundation_cost``.

    Parameters
    ----------
    capital, running
        Cost of a turbine, and of running it for a year: one number, or one for each type.
    rate, life
        Discount rate as a fraction per year, and life [years].
    fixed, per_metre
        Further capital: for the whole farm, and for each metre of each hub's height.
    cables
        A cable system with prices, whose cost joins the capital.
    depth, foundation
        The site's depth and the prices of `FoundationCost`, which joins the capital.
    losses
        The share of the energy that is lost otherwise than in wakes.
    price
        What a MWh sells for, which the net present value needs.
    currency
        The label of all amounts. Nothing is converted.

    Examples
    --------
    >>> lcoe = LCOE(9e6, 2e5, rate=0.06, life=25, losses=0.08, price=90, currency="EUR")
    >>> lcoe.unit, [objective.name for objective in lcoe.related()]
    ('EUR/MWh', ['capital', 'annual_cost', 'npv', 'net_aep'])
    """

    name = "lcoe"
    label = "LCOE"
    unit = "$/MWh"

    def __init__(
        self,
        capital: ArrayLike,
        running: ArrayLike,
        rate: float,
        life: float,
        fixed: float = 0.0,
        per_metre: float = 0.0,
        *,
        cables: CableSystem | None = None,
        depth: DepthGrid | None = None,
        foundation: ArrayLike | None = None,
        losses: float = 0.0,
        price: float | None = None,
        currency: str = "$",
    ) -> None:
        self.capital = frozen("capital", capital, low=0)
        self.running = frozen("running", running, low=0)
        self.rate = check_number("rate, a fraction per year,", rate, 0, 0.99)
        self.life = check_number("life", life, 0, 200, above=True)
        self.fixed = check_number("fixed", fixed, 0)
        self.per_metre = check_number("per_metre", per_metre, 0)
        self.losses = check_number("losses, a fraction,", losses, 0, 0.99)
        self.price = None if price is None else check_number("price", price, 0, 1e15)
        self.currency = _label(currency)
        if self.currency != "$":  # a subclass may have a unit of its own
            self.unit = f"{self.currency}/MWh"
        self.cables = cables
        self.depth = depth
        self.foundation = foundation
        self.siting: list[CableCost | FoundationCost] = []  # the capital that goes by position
        if cables is not None:
            self.siting.append(CableCost(cables, self.currency))
        if foundation is not None:
            if depth is None:
                raise InputError("A foundation cost needs the site's depth (key `site.depth`).")
            self.siting.append(FoundationCost(depth, foundation, self.currency))

    @property
    def follows_power(self) -> bool:  # type: ignore[override]
        """Positions matter beyond power once cables or foundations are priced."""
        return not self.siting

    @property
    def years(self) -> float:
        """The annuity: the present value of 1 a year, over the plant's life."""
        return annuity(self.rate, self.life)

    @property
    def mwh_per_kw(self) -> float:
        """The net energy of a year, for each kW of mean power."""
        return MWH_PER_KW_YEAR * (1 - self.losses)

    def for_turbines(self, turbines: Sequence[Turbine]) -> Self:
        bound = copy(self)
        bound.capital = per_type("capital", self.capital, turbines)
        bound.running = per_type("running", self.running, turbines)
        return bound

    def tariff(self, n_turbines: Ints) -> Tariff:
        ones = np.ones(len(n_turbines))
        return Tariff(
            fixed=ones * self.fixed / self.years / self.mwh_per_kw,
            weight=ones / self.mwh_per_kw,
            offset=0 * ones,
            per_type=self.capital / self.years + self.running,
            per_metre=self.per_metre / self.years,
        )

    def __call__(self, batch: Batch, power_kw: Floats) -> Floats:
        siting = sum(cost(batch, power_kw) for cost in self.siting)
        return super().__call__(batch, power_kw) + self._per_capital(power_kw) * siting

    def derivatives(self, batch: Batch, power_kw: Floats) -> Derivatives:
        own = super().derivatives(batch, power_kw)
        siting, by_position = _siting(self, batch, power_kw, self._per_capital(power_kw))
        by_power = own.by_power - siting / np.maximum(power_kw, 1e-9)
        return Derivatives(own.value + siting, by_power, by_position)

    def move_form(self, most: int) -> MoveForm | None:
        terms = tuple((cost, 1 / (self.years * self.mwh_per_kw)) for cost in self.siting)
        return MoveForm(
            Measure.COST_PER_POWER, tariff=self.tariff(np.arange(most + 1)), terms=terms
        )

    def related(self) -> Sequence[Objective]:
        if not offer_of(self, HasMoveForm):  # a subclass has redefined the value
            return []
        npv = [] if self.price is None else [NPV(self)]
        net_aep = [NetAEP(self.losses)] if self.losses else []
        return [*self.siting, Capital(self), AnnualCost(self), *npv, *net_aep]

    def trade_off(self) -> tuple[str | None, str]:
        return AnnualCost.name, AEP.name

    def _per_capital(self, power_kw: Floats) -> Floats:
        """What a unit of capital adds to the cost of a MWh."""
        return (power_kw > 1e-9) / (self.years * self.mwh_per_kw * np.maximum(power_kw, 1e-9))


class PlantMoney(TariffCost):
    """An amount under an `LCOE`: a tariff, a ``share`` of the siting costs, and some per kW."""

    def __init__(self, lcoe: LCOE, share: float, per_kw: float = 0.0) -> None:
        self.lcoe = lcoe
        self.unit = lcoe.currency
        self._share = share
        self._per_kw = per_kw

    @property
    def follows_power(self) -> bool:  # type: ignore[override]
        """As for the `LCOE`."""
        return not self.lcoe.siting

    def __call__(self, batch: Batch, power_kw: Floats) -> Floats:
        siting = sum(cost(batch, power_kw) for cost in self.lcoe.siting)
        return super().__call__(batch, power_kw) + self._per_kw * power_kw + self._share * siting

    def derivatives(self, batch: Batch, power_kw: Floats) -> Derivatives:
        siting, by_position = _siting(self.lcoe, batch, power_kw, np.array([self._share]))
        value = super().__call__(batch, power_kw) + self._per_kw * power_kw + siting
        return Derivatives(value, self._per_kw, by_position)

    def move_form(self, most: int) -> MoveForm | None:
        tariff = self.tariff(np.arange(most + 1))
        terms = tuple((cost, self._share) for cost in self.lcoe.siting)
        return MoveForm(Measure.COST, self._per_kw, tariff, terms=terms)


class Capital(PlantMoney):
    """What building the plant of an `LCOE` costs: turbines, fixed costs, cables and foundations.

    Parameters
    ----------
    lcoe
        The prices and settings to use.
    """

    name = "capital"
    label = "Capital"

    def __init__(self, lcoe: LCOE) -> None:
        super().__init__(lcoe, share=1.0)

    def tariff(self, n_turbines: Ints) -> Tariff:
        ones = np.ones(len(n_turbines))
        lcoe = self.lcoe
        return Tariff(lcoe.fixed * ones, ones, 0 * ones, lcoe.capital, lcoe.per_metre)


class AnnualCost(PlantMoney):
    """What the plant of an `LCOE` costs a year: its capital over the annuity, and its running.

    Parameters
    ----------
    lcoe
        The prices and settings to use.
    """

    name = "annual_cost"
    label = "Annual cost"

    def __init__(self, lcoe: LCOE) -> None:
        super().__init__(lcoe, share=1 / lcoe.years)
        self.unit = f"{lcoe.currency}/year"

    def tariff(self, n_turbines: Ints) -> Tariff:
        return self.lcoe.tariff(n_turbines).times(self.lcoe.mwh_per_kw)


class NPV(PlantMoney):
    """Net present value under an `LCOE` with a price: annuity × (sales − running) − capital.

    Parameters
    ----------
    lcoe
        The prices and settings to use.
    """

    name = "npv"
    label = "Net present value"
    maximise = True

    def __init__(self, lcoe: LCOE) -> None:
        if lcoe.price is None:
            raise InputError("The net present value needs the `price` that a MWh sells for.")
        super().__init__(lcoe, share=-1.0, per_kw=lcoe.years * lcoe.price * lcoe.mwh_per_kw)

    def tariff(self, n_turbines: Ints) -> Tariff:
        return self.lcoe.tariff(n_turbines).times(-self.lcoe.years * self.lcoe.mwh_per_kw)


def _siting(
    lcoe: LCOE, batch: Batch, power_kw: Floats, factor: Floats
) -> tuple[Floats, Floats | None]:
    """``factor`` times the costs that go by position, and the derivatives of that, if any."""
    costs = [cost.derivatives(batch, power_kw) for cost in lcoe.siting]
    slopes = [cost.by_position for cost in costs if cost.by_position is not None]
    by_position = factor[:, None, None] * sum(slopes) if slopes else None
    return factor * sum(cost.value for cost in costs), by_position


def _label(currency: str) -> str:
    if not (isinstance(currency, str) and 0 < len(currency) <= 12 and currency.isprintable()):
        raise InputError(f"currency must be a short label, such as EUR, not {currency!r}.")
    return currency
