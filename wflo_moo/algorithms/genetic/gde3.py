"""pymoo's generalised differential evolution."""

from typing import Any

import numpy as np
from pymoo.algorithms.moo import gde3
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from wflo_moo.algorithms.core.front_metaheuristic import FrontMembers
from wflo_moo.algorithms.core.layout_sampling import LayoutSampling
from wflo_moo.algorithms.core.metaheuristic import MAX_POP_SIZE
from wflo_moo.algorithms.core.parameters import Count
from wflo_moo.algorithms.core.traits import is_on_cells, places_turbines
from wflo_moo.algorithms.genetic.base import Genetic, Operators
from wflo_moo.algorithms.genetic.survival import StableCrowding
from wflo_moo.errors import InputError, check_choice, check_number
from wflo_moo.farm.arrays import frozen

_NOT_TAKEN = "n_offsprings", "selection", "crossover", "mutation", "mating", "eliminate_duplicates"
_VARIANTS = [f"DE/{base}/1/{kind}" for base in ("rand", "ranked") for kind in ("bin", "exp")]


class _Stock(gde3.GDE3):
    def __init__(self, n_offsprings: None, **options: Any) -> None:
        super().__init__(**options)  # it sets n_offsprings itself


class GDE3(Genetic, _Stock):
    """GDE3: a trial replaces its parent if it beats it, and joins it if neither beats the other.

    On a farm it starts from `LayoutSampling`, and its trials are repaired.

    Parameters
    ----------
    pop_size
        The number of members.
    CR
        The probability that a trial takes a coordinate from the mutant.
    F
        The factor on the difference, or the range from which it is drawn; by default 0 to 1.
    variant
        As pymoo names them: "DE/rand/1/bin", or with "ranked" for "rand", or "exp" for "bin".
    **options
        ``sampling``, ``repair`` and ``survival`` as for `GA`, and pymoo's own options.
    """

    finds_front = True
    pop_size = Count(4, MAX_POP_SIZE, tune=(10, 200))

    def __init__(
        self,
        pop_size: int = 100,
        CR: float = 0.5,
        F: float | tuple[float, float] = (0.0, 1.0),
        variant: str = "DE/rand/1/bin",
        **options: Any,
    ) -> None:
        if options.get("n_offsprings") == pop_size:  # as a result's settings record it
            del options["n_offsprings"]
        for name in _NOT_TAKEN:
            if options.get(name) is not None:
                raise InputError(
                    f"GDE3 makes one trial for each member itself, so takes no {name}."
                )
        self.CR = check_number("CR", CR, 0, 1)
        self.F = tuple(np.resize(frozen("F", F, low=0), 2).tolist())
        self.variant = check_choice("variant", variant, _VARIANTS)
        self.pop_size = pop_size
        super().__init__(pop_size, CR=self.CR, F=self.F, variant=variant, **options)

    def _operators(self, problem: Problem) -> Operators:
        operators = super()._operators(problem)
        if places_turbines(problem):
            operators["sampling"] = LayoutSampling()
        return operators | {"survival": StableCrowding() if is_on_cells(problem) else None}

    def _offspring(self) -> Population:
        if len(self.pop) < self.pop_size:  # some were not finite
            self.pop = self.pop[np.arange(self.pop_size) % len(self.pop)]
        trials = self.mating._do(self.problem, self.pop, len(self.pop), **self._context)
        return self.repair(self.problem, trials, **self._context)

    def _advance(self, infills: Population = None, **kwargs: Any) -> None:
        # pymoo's own needs a finite trial for every member.
        n = len(infills)
        parents, trials = (
            FrontMembers.read(each, each.get("X")) for each in (self.pop[:n], infills)
        )
        stay = parents[~trials.beats(parents)] + trials[~parents.beats(trials)]
        pool = Population.merge(stay.population, self.pop[n:])
        self.pop = self.survival.do(self.problem, pool, n_survive=self.pop_size, **self._context)
