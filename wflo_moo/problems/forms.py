"""Any pymoo problem as a run sees it: its forms, its objectives and their signs, and its farm."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from pymoo.core.problem import Problem

from wflo_moo.farm import Layout
from wflo_moo.farm.arrays import Floats
from wflo_moo.objectives import Objective
from wflo_moo.problems.farm_problem import FarmProblem
from wflo_moo.problems.parts import View, parts_of
from wflo_moo.problems.views.mixed import MixedVariableView
from wflo_moo.problems.views.unconstrained import UnconstrainedView
from wflo_moo.wakes.neighbours import WithNeighbours


class Forms(NamedTuple):
    """A problem with one objective and with several. Only a farm has both; the other is None."""

    single: Any
    multi: Any

    @classmethod
    def of(cls, problem: Problem) -> Self:
        """The forms of any pymoo problem."""
        if isinstance(problem, FarmProblem):
            return cls(problem.single_objective(), problem.multi_objective())
        return cls(problem, None) if problem.n_obj == 1 else cls(None, problem)

    def taken_by(self, finds_front: bool) -> Any:
        """The form for a method of that kind."""
        return self.multi if finds_front else self.single


class Quantity(NamedTuple):
    """What a table or a figure must know of an objective."""

    name: str
    label: str
    unit: str = ""
    maximise: bool = False

    @classmethod
    def of(cls, objective: "Objective | Quantity") -> Self:
        """The description of an objective, without its code."""
        return cls(objective.name, objective.label, objective.unit, objective.maximise)

    @property
    def heading(self) -> str:
        """The label with its unit."""
        return f"{self.label} [{self.unit}]" if self.unit else self.label


def objectives_of(problem: Any) -> tuple[Any, ...]:
    """A problem's own objectives, or for a plain pymoo problem ``f`` or ``f1``, ``f2``, ..."""
    if hasattr(problem, "objectives"):
        return tuple(problem.objectives)
    names = ["f"] if problem.n_obj == 1 else [f"f{k + 1}" for k in range(problem.n_obj)]
    return tuple(Quantity(name, name) for name in names)


def signs(objectives: Sequence[Any]) -> Floats:
    """The factors that turn F into natural sign, and back."""
    return np.array([-1.0 if objective.maximise else 1.0 for objective in objectives])


def farm_of(problem: Problem) -> FarmProblem | None:
    """The farm that ``problem`` is, or of which it is a view."""
    if isinstance(problem, FarmProblem):
        return problem
    keeps_layouts = isinstance(problem, MixedVariableView | UnconstrainedView) or parts_of(problem)
    return farm_of(problem.problem) if keeps_layouts and isinstance(problem, View) else None


def neighbours_of(farm: FarmProblem) -> tuple[Layout, ...]:
    """The layouts of the farms next to this one."""
    flow = farm.flow
    return (
        tuple(each.layout for each in flow.neighbours) if isinstance(flow, WithNeighbours) else ()
    )
