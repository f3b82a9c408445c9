"""What the genetic algorithms for several objectives share: operators that suit the problem."""

from copy import deepcopy

from pymoo.core.parameters import get_params
from pymoo.core.problem import Problem

from wflo_moo.algorithms.core.layout_sampling import LayoutSampling
from wflo_moo.algorithms.core.traits import places_turbines
from wflo_moo.algorithms.genetic.base import Genetic, Operators
from wflo_moo.algorithms.genetic.operators import (
    LayoutCrossover,
    LayoutDuplicates,
    LayoutMutation,
)
from wflo_moo.algorithms.genetic.selection import NeighbourSelection
from wflo_moo.errors import check_number

_MUTATED = 0.9  # the share of children that pymoo's mutation changes


class OnLayouts(Genetic):
    """Uses the layout operators where the encoding places each turbine, and otherwise pymoo's.

    Until the problem is known it holds pymoo's. Of their parameters it offers a tuner only
    ``prob``, which both kinds have; None stands for the chosen operator's own default.
    """

    finds_front = True
    _crossover_probability = 0.9  # pymoo's own, for problems that keep its operators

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
                chosen.prob.set(self._crossover_probability if name == "crossover" else _MUTATED)
        return operators

    def _ours_to_choose(self) -> set[str]:
        return set() if "mating" in self._given else {"crossover", "mutation"} - self._given
