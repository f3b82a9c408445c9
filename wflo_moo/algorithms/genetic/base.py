"""What pymoo's genetic algorithms need to keep the promises of this package's other methods."""

from copy import copy
from typing import Any, TypeAlias

import numpy as np
from pymoo.algorithms.base.genetic import GeneticAlgorithm
from pymoo.core.crossover import Crossover
from pymoo.core.duplicate import DuplicateElimination
from pymoo.core.infill import InfillCriterion
from pymoo.core.mating import Mating
from pymoo.core.mutation import Mutation
from pymoo.core.operator import Operator
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair
from pymoo.core.sampling import Sampling
from pymoo.core.selection import Selection
from pymoo.core.survival import Survival
from pymoo.operators.repair.rounding import RoundingRepair

from wflo_moo.algorithms.core.budget import evaluations_left
from wflo_moo.algorithms.core.checked import CheckedSetup
from wflo_moo.algorithms.core.checks import check_parameters
from wflo_moo.algorithms.core.metaheuristic import MAX_POP_SIZE
from wflo_moo.algorithms.core.parameters import Count
from wflo_moo.algorithms.core.start import check_sampling, clipped, start_points
from wflo_moo.algorithms.core.traits import repair_of, sampling_of
from wflo_moo.algorithms.genetic.shapes import check_operators
from wflo_moo.errors import InputError
from wflo_moo.farm.arrays import Bools, Floats

Operators: TypeAlias = dict[str, Operator | Survival | DuplicateElimination | None]

MATING_ATTEMPTS = 5  # to replace duplicates; pymoo's 100 crawl once a small space is used up

PARTS: dict[str, tuple[type, ...]] = {
    "selection": (Selection,),
    "crossover": (Crossover,),
    "mutation": (Mutation,),
    "survival": (Survival,),
    "repair": (Repair,),
    "eliminate_duplicates": (DuplicateElimination, bool),
    "mating": (InfillCriterion,),
}


class Genetic(CheckedSetup, GeneticAlgorithm):
    """Goes before one of pymoo's genetic algorithms in a class's bases.

    It adds checked keywords, an exact budget, and operators that `_operators` chooses once the
    problem is known, unless they were given as keywords. Candidates whose objectives or
    constraints are not finite are counted, then dropped.
    """

    pop_size = Count(2, MAX_POP_SIZE, tune=(10, 200))
    n_offsprings = Count(1, MAX_POP_SIZE, optional=True)

    def __init__(self, pop_size: int = 100, n_offsprings: int | None = None, **options: Any):
        check_parameters(type(self), options)
        if "advance_after_initial_infill" in options:
            raise InputError(f"{type(self).__name__} sets advance_after_initial_infill itself.")
        options = {name: value for name, value in options.items() if value is not None}
        for name, kinds in PARTS.items():
            if name in options and not isinstance(options[name], kinds):
                raise InputError(
                    f"{name} must be a pymoo {kinds[0].__name__}, not {options[name]!r}."
                )
        start = check_sampling(options.pop("sampling", None))
        if isinstance(start, Sampling):
            options["sampling"] = start
        super().__init__(pop_size=pop_size, n_offsprings=n_offsprings, **options)
        self.termination = options.get("termination")  # pymoo's constructors overwrite it
        if n_offsprings is None:
            self.n_offsprings = None  # until the setup, so that it follows a tuned pop_size
        self.sampling = start
        self._given = set(options)
        if "mating" not in options:
            self.mating.n_max_iterations = MATING_ATTEMPTS
            self._install(self._default_operators())

    def _default_operators(self) -> Operators:
        """The operators to hold before the problem is known, in place of pymoo's."""
        return {}

    def _operators(self, problem: Problem) -> Operators:
        """The operators that suit ``problem``, by keyword; None keeps the one that is held."""
        rounding = RoundingRepair() if problem.vtype in (int, bool) else None
        return {"sampling": sampling_of(problem), "repair": repair_of(problem) or rounding}

    def _setup(self, problem: Problem, **options: Any) -> None:
        self.n_offsprings = self.n_offsprings or self.pop_size
        self.sampling = clipped(problem, self.sampling)
        self._install(self._operators(problem))
        if not isinstance(self.sampling, Sampling):  # refuse a misfit now, not in the first step
            start_points(problem, self.sampling, self.pop_size, self.random_state)

    def _install(self, operators: Operators) -> None:
        holders = [self, self.initialization] + [self.mating] * ("mating" not in self._given)
        for name, operator in operators.items():
            if operator is not None and name not in self._given:
                for holder in [self.initialization] if name == "sampling" else holders:
                    if hasattr(holder, name):
                        setattr(holder, name, operator)

    def _initialize_infill(self) -> Population:
        first = self.initialization
        candidates = Population.new(X=self._first_points())
        candidates = first.repair(self.problem, candidates, **self._context)
        return self._within_budget(first.eliminate_duplicates.do(candidates))

    def _first_points(self) -> Floats:
        """The given points, and drawn ones to fill the population."""
        problem = self.problem
        rng = self.random_state
        sampler = self.initialization.sampling
        if isinstance(self.sampling, Sampling):
            return start_points(problem, sampler, self.pop_size, rng, algorithm=self)
        given = start_points(problem, self.sampling, self.pop_size, rng)
        if len(given) >= self.pop_size:
            return given
        drawn = start_points(problem, sampler, self.pop_size - len(given), rng, algorithm=self)
        return np.vstack([given, drawn]) if len(given) else drawn

    def _infill(self) -> Population:
        try:
            offspring = self._offspring()
        except Exception:
            check_operators(self)  # pymoo's own errors would not name the operator
            raise
        X = np.array([child.X for child in offspring])
        if X.shape[1:] != (self.problem.n_var,) or (X != X).any():
            check_operators(self)
        return self._within_budget(offspring)

    def _offspring(self) -> Population:
        wanted = self.problem, self.pop, self.n_offsprings
        mating = copy(self.mating)
        if isinstance(mating, Mating):
            mating.crossover = _WithNewChildren(mating.crossover)
        offspring = mating.do(*wanted, **self._context)
        if len(offspring):
            return _unscored(offspring)
        # All were duplicates. pymoo would end the run here, with budget left.
        duplicates = _unscored(mating._do(*wanted, **self._context))
        return self.repair(self.problem, duplicates, **self._context)[: self.n_offsprings]

    @property
    def _context(self) -> dict[str, object]:
        """The keywords that pymoo shows to every operator."""
        return {"algorithm": self, "random_state": self.random_state}

    def _initialize_advance(self, infills: Population = None, **kwargs: Any) -> None:
        self.pop = finite(infills)
        if len(self.pop) == 0:
            raise InputError(
                f"None of the first {len(infills)} candidates has finite objectives and "
                "constraints; check the problem, or give a sampling that starts where they are."
            )
        super()._initialize_advance(self.pop, **kwargs)

    def _advance(self, infills: Population = None, **kwargs: Any) -> bool | None:
        return super()._advance(None if infills is None else finite(infills), **kwargs)

    def _within_budget(self, candidates: Population) -> Population:
        return candidates[: int(min(len(candidates), max(evaluations_left(self), 1)))]


class _WithNewChildren:
    """A crossover that may hand on the parents themselves, which mutation would then alter."""

    def __init__(self, crossover: Crossover) -> None:
        self.crossover = crossover
        self.n_parents = crossover.n_parents
        self.n_offsprings = crossover.n_offsprings

    def __call__(self, *arguments: Any, **context: Any) -> Population:
        return _unscored(self.crossover(*arguments, **context))


class DistinctKeys(DuplicateElimination):
    """Duplicate elimination by a key for each individual, in linear time."""

    def _keys(self, pop: Population) -> list[bytes]:
        raise NotImplementedError

    def _do(self, pop: Population, other: Population | None, is_duplicate: Bools) -> Bools:
        seen = set() if other is None else set(self._keys(other))
        for index, key in enumerate(self._keys(pop)):
            is_duplicate[index] = key in seen
            if other is None:
                seen.add(key)
        return is_duplicate


def _unscored(children: Population) -> Population:
    """New individuals in place of evaluated ones, which pymoo would not evaluate again."""
    is_stale = any(child.evaluated for child in children)
    return Population.new(X=children.get("X")) if is_stale else children


def finite(evaluated: Population) -> Population:
    """Those whose objectives and constraints are all finite."""
    rows = evaluated.tolist()
    if not all(len(row.F) for row in rows):
        raise InputError("Evaluate the asked points with algorithm.evaluator before tell().")
    scores = np.hstack([[row.F for row in rows], [row.G for row in rows], [row.H for row in rows]])
    return evaluated[np.isfinite(scores).all(axis=1)]
