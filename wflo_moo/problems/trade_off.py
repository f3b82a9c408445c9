"""Which front belongs to a single objective, and which single objective sums up a front."""

from collections.abc import Mapping, Sequence

from wflo_moo._support.offers import offered
from wflo_moo.objectives import ArrayCable, Cable, Capacity, FoundationCost, Land, Noise, Turbulence
from wflo_moo.objectives.base import HasTradeOff, Objective
from wflo_moo.objectives.economics import PerPower, Power
from wflo_moo.problems.encodings.base import Encoding

_COSTS = {"cost", "capital", "annual_cost"}
_OUTLAYS = (ArrayCable, Cable, Capacity, FoundationCost, Land, Noise, Turbulence)


def default_trade_off(
    objectives: Sequence[Objective], known: Mapping[str, Objective], encoding: Encoding
) -> tuple[str, ...]:
    """The names of a front's objectives, such that the best single value lies on that front."""
    first, *others = objectives
    if others:
        return tuple(objective.name for objective in objectives)
    offer = offered(first, HasTradeOff, ["__call__", "tariff"])
    if offer is None:
        energy = "aep" if first.name in ("lcoe", "npv") else "power"
        return (first.name, energy) if not first.maximise else (_price(known, encoding), first.name)
    cost, energy = offer.trade_off()
    if cost == "annual_cost" and (encoding.varying or "array_cable" in known):
        return cost, energy
    return _price(known, encoding, cost), energy


def summing_up(
    objectives: Sequence[Objective], known: Mapping[str, Objective], natural: Objective | None
) -> Objective:
    """A cost over energy if the front has one or has a cost; else what the farm gains.

    That is energy, or else an objective to maximise, or else the first that is not just an outlay.
    The problem's ``natural`` single objective comes before all, if it bears on this front.
    """
    ratios = [each for each in objectives if isinstance(each, PerPower)]
    if _COSTS & {each.name for each in objectives}:
        ratios.append([each for each in known.values() if isinstance(each, PerPower)][-1])
    energies = [each for each in objectives if isinstance(each, Power)]
    if natural and (ratios or energies or natural.name in {each.name for each in objectives}):
        return natural
    gains = [each for each in objectives if each.maximise]
    others = [each for each in objectives if not isinstance(each, _OUTLAYS)]
    return [*ratios, *energies, *gains, *others, *objectives][0]


def _price(known: Mapping[str, Objective], encoding: Encoding, cost: str | None = None) -> str:
    """What more energy costs: turbines if their count varies, otherwise cable."""
    if encoding.count[0] == encoding.count[1]:
        return "array_cable" if "array_cable" in known else "cable"
    return cost or ("annual_cost" if "annual_cost" in known else "cost")
