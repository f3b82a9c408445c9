"""pymoo's multi-objective genetic algorithms, with layout operators on wind farm problems."""

from pymoo.algorithms.moo import nsga2, sms, spea2
from pymoo.core.problem import Problem

from wflo_moo.algorithms.core.traits import is_on_cells, places_turbines
from wflo_moo.algorithms.genetic import survival
from wflo_moo.algorithms.genetic.base import Operators
from wflo_moo.algorithms.genetic.on_layouts import OnLayouts
from wflo_moo.algorithms.genetic.selection import Tournament


class NSGA2(OnLayouts, nsga2.NSGA2):
    """NSGA-II (Deb et al., 2002, doi:10.1109/4235.996017), for two or more objectives.

    On cells or free positions it varies layouts with `LayoutSampling`, `LayoutCrossover` and
    `LayoutMutation`. On a pattern of a few variables, and on problems that are no farm, it keeps
    pymoo's real-valued operators. Its parameters are those of `GA`.

    Examples
    --------
    >>> from pymoo.optimize import minimize
    >>> from wflo_moo import get_problem
    >>> problem = get_problem("kunakote-2", objectives=("cost", "power"))
    >>> minimize(problem, NSGA2(pop_size=20), ("n_eval", 200), seed=1).F.shape
    (20, 2)
    """

    def _operators(self, problem: Problem) -> Operators:
        operators = super()._operators(problem)
        if is_on_cells(problem):
            operators["survival"] = survival.StableCrowding()
        elif places_turbines(problem):
            operators["survival"] = survival.TiedCrowding()
        return operators


class SMSEMOA(OnLayouts, sms.SMSEMOA):
    """SMS-EMOA (Beume et al., 2007, doi:10.1016/j.ejor.2006.08.008), in pymoo's batched form.

    It chooses its operators as `NSGA2` does, and its parameters are those of `GA`.
    """

    def _default_operators(self) -> Operators:
        return super()._default_operators() | {"selection": Tournament()}

    def _operators(self, problem: Problem) -> Operators:
        stable = survival.StableHypervolume() if is_on_cells(problem) else None
        return super()._operators(problem) | {"survival": stable}


class SPEA2(OnLayouts, spea2.SPEA2):
    """SPEA2 (Zitzler et al., 2001, doi:10.3929/ethz-a-004284029).

    It chooses its operators as `NSGA2` does, and its parameters are those of `GA`.
    """

    def _operators(self, problem: Problem) -> Operators:
        rule = survival.StableStrength if is_on_cells(problem) else survival.GuardedStrength
        return super()._operators(problem) | {"survival": rule()}
