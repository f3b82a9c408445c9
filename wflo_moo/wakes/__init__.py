"""From layouts to power: wake models, and the `Flow` that picks a kernel for them."""

from wflo_moo.wakes.composed import ComposedWake
from wflo_moo.wakes.flow import Flow
from wflo_moo.wakes.model import FlowModel, HasGradient, HasSpeedField, HasStandIns
from wflo_moo.wakes.models import (
    Bastankhah,
    CustomWake,
    IEA37Gaussian,
    Jensen,
    NoWake,
    WakeModel,
)
from wflo_moo.wakes.neighbours import Neighbour, WithNeighbours
from wflo_moo.wakes.presets import (
    WAKE_MODELS,
    CarbajoFuertes,
    JensenLocal,
    Niayifar,
    SuperGaussian,
    TurboJensen,
    TurbOPark,
)
from wflo_moo.wakes.pywake import PyWakeFlow
from wflo_moo.wakes.solution import FlowSolution

__all__ = [
    "WAKE_MODELS",
    "Bastankhah",
    "CarbajoFuertes",
    "ComposedWake",
    "CustomWake",
    "Flow",
    "FlowModel",
    "FlowSolution",
    "HasGradient",
    "HasSpeedField",
    "HasStandIns",
    "IEA37Gaussian",
    "Jensen",
    "JensenLocal",
    "Neighbour",
    "Niayifar",
    "NoWake",
    "PyWakeFlow",
    "SuperGaussian",
    "TurbOPark",
    "TurboJensen",
    "WakeModel",
    "WithNeighbours",
]
