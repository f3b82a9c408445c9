"""A problem as solvers see it: an encoding, a flow, weighted objectives and limits."""

from dataclasses import dataclass, replace
from typing import Protocol, runtime_checkable

from pymoo.core.problem import Problem

from wflo_moo._support.offers import offered
from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Floats
from wflo_moo.objectives.base import Limit, Objective
from wflo_moo.problems.encodings.base import Encoding
from wflo_moo.wakes.model import FlowModel


@dataclass(frozen=True, eq=False)
class FarmParts:
    """The parts of a farm problem.

    ``F`` is ``weights`` (n_obj, n_objectives) times the values of the ``objectives``. ``G`` holds
    the encoding's constraints and then one for each limit. That is sure only if ``complete``: a
    subclass may have redefined them, and then nothing but ``problem.evaluate`` can be trusted.
    ``fixed`` turbines join every layout, and ``start`` is the vector that a search begins from.
    """

    encoding: Encoding
    flow: FlowModel
    objectives: tuple[Objective, ...]
    weights: Floats
    limits: tuple[Limit, ...]
    fixed: Batch | None = None
    start: Floats | None = None
    complete: bool = True


@runtime_checkable
class HasParts(Protocol):
    """A farm problem, or a view that may wrap one."""

    def parts(self) -> FarmParts | None:
        """The parts, or None for a view of a problem that is no farm."""


@runtime_checkable
class View(Protocol):
    """A problem that wraps another ``problem``."""

    problem: Problem


def parts_of(problem: Problem) -> FarmParts | None:
    """The parts of a farm problem or of a view of one; None for any other problem."""
    parts = problem.parts() if isinstance(problem, HasParts) else None
    offer = offered(problem, HasParts, ["evaluate", "do", "_evaluate", "power"])
    if parts is None or offer is not None:
        return parts
    return replace(parts, complete=False)
