"""What makes a layout good. Every objective scores a batch, in its natural sign and unit."""

from wflo_moo.objectives.base import FlowObjective, LayoutFunction, Objective
from wflo_moo.objectives.cabling import ArrayCable, CableCost
from wflo_moo.objectives.capacity import Capacity
from wflo_moo.objectives.economics import AEP, Cost, CostPerPower, NetAEP, Power
from wflo_moo.objectives.finance import LCOE, NPV, AnnualCost, Capital
from wflo_moo.objectives.footprint import Cable, Land
from wflo_moo.objectives.foundations import FoundationCost
from wflo_moo.objectives.noise import Noise
from wflo_moo.objectives.offers import Derivatives, HasDerivatives
from wflo_moo.objectives.turbulence import Turbulence

__all__ = [
    "AEP",
    "LCOE",
    "NPV",
    "AnnualCost",
    "ArrayCable",
    "Cable",
    "CableCost",
    "Capacity",
    "Capital",
    "Cost",
    "CostPerPower",
    "Derivatives",
    "FlowObjective",
    "FoundationCost",
    "HasDerivatives",
    "Land",
    "LayoutFunction",
    "NetAEP",
    "Noise",
    "Objective",
    "Power",
    "Turbulence",
]
