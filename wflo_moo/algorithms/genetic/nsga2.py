"""pymoo's multi-objective genetic algorithms, with layout operators on wind farm problems."""

from copy import deepcopy

from pymoo.algorithms.moo import nsga2, sms, spea2
from pymoo.core.parameters import get_params
from pymoo.core.problem import Problem

from wflo_moo.algorithms.core.traits import is_on_cells, places_turbines
from wflo_moo.algorithms.genetic import survival
from wflo_moo.algorithms.genetic.base import Genetic, Operators
from wflo_moo.algorithms.genetic.operators import (
    LayoutCrossover,
    LayoutDuplicates,
    LayoutMutation,
    LayoutSampling,
)
from wflo_moo.algorithms.genetic.selection import NeighbourSelection, Tournament
from wflo_moo.errors import check_number

_PYMOO_PROBABILITY = 0.9  # of its crossover and of its mutation


class _OnLayouts(Genetic):
    """Uses the layout operators where the encoding places each turbine, and otherwise pymoo's.

    Until the problem is known it holds pymoo's. Of their parameters it offers a tuner only
    ``prob``, which both kinds have; None stands for the chosen operator's own default.
    """

    finds_front = True

    def _default_operators(self) -> Operators:
        operators = {}
        for name in self._ours_to_choose():
            # pymoo's are default arguments, which all its algorithms share.
            operators[name] = operator = deepcopy(getattr(self.mating, name))
            for variable in get_params(operator).values():
                variable.active = variable is operator.prob
            operator.prob.set(None)
        return operators

    def _operators(self, problem: Problem) -> Operators:
        operators = super()._operators(problem)
        if places_turbines(problem):
            operators |= {
                "sampling": LayoutSampling(),
                "selection": NeighbourSelection(),
                "crossover": LayoutCrossover(),
                "mutation": LayoutMutation(),
                "eliminate_duplicates": LayoutDuplicates(problem),
            }
        for name in self._ours_to_choose():
            held = getattr(self.mating, name)
            chosen = operators.get(name) or held
            if held.prob.value is not None:
                chosen.prob.set(check_number(f"The {name}'s prob", held.prob.value, 0, 1))
            elif chosen is held:
                chosen.prob.set(_PYMOO_PROBABILITY)
        return operators

    def _ours_to_choose(self) -> set[str]:
        return set() if "mating" in self._given else {"crossover", "mutation"} - self._given


class NSGA2(_OnLayouts, nsga2.NSGA2):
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


class SMSEMOA(_OnLayouts, sms.SMSEMOA):
    """SMS-EMOA (Beume et al., 2007, doi:10.1016/j.ejor.2006.08.008), in pymoo's batched form.

    It chooses its operators as `NSGA2` does, and its parameters are those of `GA`.
    """

    def _default_operators(self) -> Operators:
        return super()._default_operators() | {"selection": Tournament()}

    def _operators(self, problem: Problem) -> Operators:
        stable = survival.StableHypervolume() if is_on_cells(problem) else None
        return super()._operators(problem) | {"survival": stable}


class SPEA2(_OnLayouts, spea2.SPEA2):
    """SPEA2 (Zitzler et al., 2001, doi:10.3929/ethz-a-004284029).

    It chooses its operators as `NSGA2` does, and its parameters are those of `GA`.
    """

    def _operators(self, problem: Problem) -> Operators:
        rule = survival.StableStrength if is_on_cells(problem) else survival.GuardedStrength
        return super()._operators(problem) | {"survival": rule()}
