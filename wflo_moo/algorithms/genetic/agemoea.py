"""pymoo's AGE-MOEA. It compiles on import and use, so it has a module to itself."""

from typing import Any

import numpy as np
from pymoo.algorithms.moo import age
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from wflo_moo._support.compiling import accept_as_asarray
from wflo_moo.algorithms.core.fronts import scaled
from wflo_moo.algorithms.genetic.base import Operators
from wflo_moo.algorithms.genetic.on_layouts import OnLayouts
from wflo_moo.errors import InputError


class AGEMOEA(OnLayouts, age.AGEMOEA):
    """AGE-MOEA, which spreads its points by the curvature that it estimates for the front.

    pymoo's looks for the front's corners in the objectives' own units; here they are scaled first.
    It chooses its operators as `NSGA2` does. Its parameters are those of `GA`, except ``survival``.
    """

    def __init__(self, pop_size: int = 100, **options: Any) -> None:
        if options.get("survival") is not None:
            raise InputError("The survival is all that sets AGEMOEA apart; give yours to nsga2.")
        super().__init__(pop_size, **options)
        del self.default_termination  # which nothing reads, and no checkpoint can hold

    def _operators(self, problem: Problem) -> Operators:
        accept_as_asarray(np.asarray)
        return super()._operators(problem) | {"survival": _ScaledGeometry()}


class _ScaledGeometry(age.AGEMOEASurvival):
    def _do(self, problem: Problem, pop: Population, *args: Any, **context: Any) -> Population:
        copies = Population.new(F=scaled(pop.get("F")), row=np.arange(len(pop)))
        with np.errstate(all="ignore"):  # a front may have no extent in some objective
            kept = super()._do(problem, copies, *args, **context)
        pop.set(
            rank=copies.get("rank"), crowding=np.nan_to_num(copies.get("crowding"), posinf=1e300)
        )
        return pop[kept.get("row")]
