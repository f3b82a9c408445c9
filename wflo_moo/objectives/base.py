"""What an objective is, and how a user's function becomes one."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from copy import copy
from typing import Any, NamedTuple, Protocol, Self, TypeVar, cast

import numpy as np

from wflo_moo._support.offers import offered
from wflo_moo.errors import InputError
from wflo_moo.farm import Batch, Layout, Turbine
from wflo_moo.farm.arrays import Floats, frozen
from wflo_moo.wakes.model import FlowModel
from wflo_moo.wakes.solution import FlowSolution

Offer = TypeVar("Offer")


class Objective(ABC):
    """A number for each layout. Problems negate those to ``maximise``; objectives never do.

    A subclass sets ``name``, ``label`` and ``unit``, and defines ``__call__``. It may add the
    method of `HasDerivatives`, or set ``follows_power`` if the turbines' positions matter only
    through their power. A subclass that redefines ``__call__`` inherits neither.
    """

    name: str
    label: str
    unit: str = ""
    maximise: bool = False
    follows_power: bool = False

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        nearest = next(b for b in cls.__mro__ if {"__call__", "follows_power"} & vars(b).keys())
        if "follows_power" not in vars(nearest):
            cls.follows_power = False

    @abstractmethod
    def __call__(self, batch: Batch, power_kw: Floats) -> Floats:
        """The value of each layout, given its mean power [kW]. It is finite even when empty."""

    @property
    def sign(self) -> float:
        """The factor between the natural value and what pymoo minimises."""
        return -1.0 if self.maximise else 1.0

    def for_turbines(self, turbines: Sequence[Turbine]) -> Self:
        """This objective, ready for a problem with these turbine types."""
        return self

    def related(self) -> Sequence["Objective"]:
        """Further objectives that this one's settings define, such as the cost behind an LCOE."""
        return ()


class FlowObjective(Objective):
    """An objective that reads each turbine's power, or the flow's figures, and not just the total.

    A subclass sets ``name``, ``label`` and ``unit``, and defines `from_flow`. One that reads
    ``figures`` sets ``reads_figures``, so that they come from the same solution as the power.

    Examples
    --------
    >>> from wflo_moo import get_problem
    >>> class Weakest(FlowObjective):
    ...     name, label, unit, maximise = "weakest", "Weakest turbine", "kW", True
    ...
    ...     def from_flow(self, solved):
    ...         return solved.turbine_power_kw.min(axis=1, where=solved.batch.on, initial=1e9)
    >>> problem = get_problem("mosetti-a").with_objectives([Weakest(), "power"])
    >>> round(problem.assess(Layout([100, 100], [100, 1900])).objectives["weakest"], 1)
    498.5
    """

    reads_figures: bool = False
    flow: FlowModel  # set by the problem

    @abstractmethod
    def from_flow(self, solved: FlowSolution) -> Floats:
        """The value of each layout of ``solved.batch``. It is finite even when empty."""

    def __call__(self, batch: Batch, power_kw: Floats) -> Floats:
        return self.from_flow(FlowSolution(self.flow, batch, self.reads_figures))

    def for_flow(self, flow: FlowModel) -> Self:
        """This objective, ready for a problem with that flow."""
        bound = copy(self)
        bound.flow = flow
        return bound


def reader_of(objective: Objective, flow: FlowModel) -> FlowObjective | None:
    """``objective``, if its value is read from a solution of this very flow."""
    is_reader = isinstance(objective, FlowObjective) and objective.flow is flow
    keeps_value = type(objective).__call__ is FlowObjective.__call__
    return cast(FlowObjective, objective) if is_reader and keeps_value else None


class HasTradeOff(Protocol):
    """An objective that sums up a trade-off, so that the best value lies on that front."""

    def trade_off(self) -> tuple[str | None, str]:
        """The names of its cost, or None if it has none of its own, and of its energy."""


class Limit(NamedTuple):
    """The worst value that an objective may take, in its natural sign and unit."""

    objective: Objective
    bound: float

    def excess(self, values: Floats) -> Floats:
        """By how much each value breaks the limit; negative within it."""
        return self.objective.sign * (values - self.bound)


def offer_of(objective: Objective, protocol: Callable[..., Offer]) -> Offer | None:
    """``objective``, if it offers ``protocol``. Redefining its value withdraws inherited offers."""
    return offered(objective, protocol, ["__call__", "from_flow"])


class LayoutFunction(Objective):
    """An objective made from a plain function of one layout.

    Parameters
    ----------
    name
        What to call the objective in limits, tables and figures.
    function
        Called as ``function(layout, power_kw)`` with a `Layout` and its mean power [kW]. It
        returns a finite number.
    maximise
        Whether more is better.
    unit
        The unit of its values, for labels.

    Examples
    --------
    >>> from wflo_moo import get_problem
    >>> width = LayoutFunction("width", lambda layout, _: np.ptp(layout.x), unit="m")
    >>> problem = get_problem("mosetti-a").with_objectives([width, "power"])
    >>> problem.assess(Layout([100, 900], [100, 100])).objectives["width"]
    800.0
    """

    def __init__(
        self,
        name: str,
        function: Callable[[Layout, float], float],
        maximise: bool = False,
        unit: str = "",
    ) -> None:
        if not callable(function):
            raise InputError(f"The objective {name!r} needs a function of (layout, power_kw).")
        self.name = self.label = str(name)
        self.function = function
        self.maximise = maximise
        self.unit = unit
        self.type_names: Sequence[str] = ()

    def for_turbines(self, turbines: Sequence[Turbine]) -> Self:
        bound = copy(self)
        bound.type_names = [turbine.name for turbine in turbines]
        return bound

    def __call__(self, batch: Batch, power_kw: Floats) -> Floats:
        values = np.zeros(len(power_kw))
        for row in np.flatnonzero(batch.on.any(axis=1)).tolist():  # empty: infeasible anyway
            value = self.function(batch.layout(row, self.type_names), float(power_kw[row]))
            if not (isinstance(value, int | float | np.number) and np.isfinite(value)):
                raise InputError(
                    f"The objective {self.name!r} gave {value!r}, not a finite number."
                )
            values[row] = value
        return values


def per_type(what: str, values: Any, turbines: Sequence[Turbine]) -> Floats:
    """One number, or one for each turbine type, as an array indexed by type."""
    array = frozen(what, values, low=0)
    if len(array) not in (1, len(turbines)):
        raise InputError(
            f"{what} needs one number, or one for each of {len(turbines)} turbine type(s), "
            f"not {len(array)}."
        )
    return np.resize(array, len(turbines))
