"""The turbulence that wakes cause, which wears turbines out."""

from typing import Self

import numpy as np

from wflo_moo.errors import InputError
from wflo_moo.farm.arrays import Floats
from wflo_moo.objectives.base import FlowObjective
from wflo_moo.objectives.offers import Measure, MoveForm
from wflo_moo.wakes.model import TURBULENCE, FlowModel
from wflo_moo.wakes.solution import FlowSolution


class Turbulence(FlowObjective):
    """The highest effective turbulence intensity at any turbine, as a fraction.

    Parameters
    ----------
    flow
        The problem's flow. Its wind must give the ambient turbulence, and its `figures` must
        hold each turbine's ``effective_turbulence``, as those of a `Flow` do.
    """

    name = "turbulence"
    label = "Highest effective turbulence"
    reads_figures = True

    def __init__(self, flow: FlowModel) -> None:
        self.flow = flow

    def for_flow(self, flow: FlowModel) -> Self:
        return self  # it was given its own

    def from_flow(self, solved: FlowSolution) -> Floats:
        if not self.flow.wind.has_turbulence:
            raise InputError(
                "`turbulence` needs the ambient turbulence, which this wind lacks; give "
                "`wind.turbulence`, such as 0.06 at sea or 0.12 on land."
            )
        if not solved.batch.on.any():
            return np.zeros(len(solved.power_kw))
        if TURBULENCE not in solved.figures:
            model = self.flow.describe()["model"]
            raise InputError(f"The flow model {model} does not give the `turbulence`.")
        return solved.figures[TURBULENCE].max(axis=1)

    def move_form(self, most: int) -> MoveForm:
        return MoveForm(Measure.TURBULENCE)
