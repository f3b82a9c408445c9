"""pymoo's methods that spread a front along reference directions."""

import math
import warnings
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pymoo.algorithms.base.genetic import GeneticAlgorithm
from pymoo.algorithms.moo import moead, nsga3, rvea
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.survival import Survival
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.operators.sampling.rnd import FloatRandomSampling
from pymoo.operators.selection.rnd import RandomSelection
from pymoo.util.display.multi import MultiObjectiveOutput
from pymoo.util.ref_dirs import get_reference_directions
from scipy.spatial.distance import cdist

from wflo_moo.algorithms.core.budget import DEFAULT_HORIZON, share_spent
from wflo_moo.algorithms.core.front_metaheuristic import FrontMembers
from wflo_moo.algorithms.core.parameters import Count, Number
from wflo_moo.algorithms.genetic.base import Operators, finite
from wflo_moo.algorithms.genetic.on_layouts import OnLayouts
from wflo_moo.algorithms.genetic.selection import Tournament
from wflo_moo.errors import InputError
from wflo_moo.farm.arrays import Floats, frozen

_UNLIKE_RANGES = 5  # the ratio of two objectives' first ranges from which MOEA/D scales them
_UNTIL_SETUP = np.eye(2)  # pymoo's constructors want directions before there is a problem


def even_directions(n_obj: int, most: int) -> Floats:
    """Das and Dennis's finest lattice of at most ``most`` directions, or else just the axes."""
    parts = next(k for k in count(1) if math.comb(k + n_obj, n_obj - 1) > most)
    return get_reference_directions("das-dennis", n_obj, n_partitions=parts)


class _Directed(OnLayouts):
    """Sizes its ``ref_dirs`` once the problem is known, unless they were given."""

    _crossover_probability = 1.0

    def __init__(self, pop_size: int = 100, ref_dirs: ArrayLike | None = None, **options: Any):
        self.pop_size = pop_size  # checked before pymoo uses it
        super().__init__(pop_size, ref_dirs=_UNTIL_SETUP, **options)
        self.ref_dirs = None if ref_dirs is None else frozen("ref_dirs", ref_dirs, ndim=2, low=0)

    def _default_operators(self) -> Operators:
        return super()._default_operators() | {"selection": Tournament()}

    def _setup(self, problem: Problem, **options: Any) -> None:
        self.ends = Population.empty()
        given = self.ref_dirs
        self.directions = even_directions(problem.n_obj, self.pop_size) if given is None else given
        n, n_obj = self.directions.shape
        if n_obj != problem.n_obj or n < 2 or not self.directions.any(axis=1).all():
            raise InputError(
                f"ref_dirs must be two or more rows of {problem.n_obj} numbers, not all zero."
            )
        super()._setup(problem, **options)

    def _set_optimum(self) -> None:
        """The front of the members and of each objective's best, which no direction need keep."""
        pool = Population.merge(self.pop, self.ends, self.off)
        scored = FrontMembers.read(pool, pool.get("X"))
        ends = scored[[np.lexsort((f, scored.cv))[0] for f in scored.f.T]]
        self.ends = ends.population
        kept = scored[: len(self.pop)] + ends
        self.opt = kept.front(len(kept)).population


class NSGA3(_Directed, nsga3.NSGA3):
    """NSGA-III, which keeps a point near each reference direction.

    It chooses its operators as `NSGA2` does.

    Parameters
    ----------
    pop_size
        The number of members, and the most directions.
    ref_dirs
        Directions (n, n_obj) in place of an even lattice.
    **options
        Those of `GA`.
    """

    def _operators(self, problem: Problem) -> Operators:
        return super()._operators(problem) | {"survival": _QuietNiches(self.directions)}


class _QuietNiches(nsga3.ReferenceDirectionSurvival):
    def _do(self, *arguments: Any, **context: Any) -> Population:
        with warnings.catch_warnings():  # pymoo's normalisation switches them all off for good
            return super()._do(*arguments, **context)


class RVEA(_Directed, rvea.RVEA):
    """RVEA, which keeps for each direction the point that is best by distance and angle.

    pymoo's stretches the directions to the objectives' ranges, but measures distances in their own
    units. Here the objectives are scaled instead, and the schedule follows any budget.

    Parameters
    ----------
    pop_size, ref_dirs
        As for `NSGA3`.
    alpha
        How late in the run the angle begins to count.
    adapt_freq
        The share of the budget after which the scale is renewed.
    **options
        Those of `GA`.
    """

    alpha = Number(0, 100, tune=(0.5, 4.0))
    adapt_freq = Number(0, 1, above=True, tune=(0.02, 0.5))

    def __init__(
        self, pop_size: int = 100, alpha: float = 2.0, adapt_freq: float = 0.1, **options: Any
    ) -> None:
        self.alpha = alpha
        self.adapt_freq = adapt_freq
        super().__init__(pop_size, adapt_freq=adapt_freq, **options)

    def _default_operators(self) -> Operators:
        return super()._default_operators() | {"selection": RandomSelection()}

    def _operators(self, problem: Problem) -> Operators:
        return super()._operators(problem) | {"survival": _ScaledAngles(self.directions)}

    def _advance(self, infills: Population = None, **kwargs: Any) -> None:
        GeneticAlgorithm._advance(self, finite(infills), **kwargs)


class _ScaledAngles(Survival):
    def __init__(self, directions: Floats) -> None:
        super().__init__(filter_infeasible=True)
        self.angles = rvea.APDSurvival(directions)
        self.ideal = np.full(directions.shape[1], np.inf)
        self.nadir: Floats | None = None
        self.span = np.ones(directions.shape[1])
        self.period = -1

    def _do(self, problem: Problem, pop: Population, *, algorithm: RVEA, **_: Any) -> Population:
        F = pop.get("F")
        spent = share_spent(algorithm) or algorithm.evaluator.n_eval / DEFAULT_HORIZON % 1
        self.ideal = np.minimum(self.ideal, F.min(axis=0))
        if self.period != (period := int(spent / algorithm.adapt_freq)):
            span = (F.max(axis=0) if self.nadir is None else self.nadir) - self.ideal
            self.span, self.period = np.where(span > 0, span, self.span), period
        scaled = Population.new(F=(F - self.ideal) / self.span, row=np.arange(len(F)))
        self.angles.alpha, self.angles.ideal = algorithm.alpha, np.zeros(problem.n_obj)
        with np.errstate(invalid="ignore"):  # a cosine may round to more than 1
            kept = self.angles._do(problem, scaled, None, n_gen=spent, n_max_gen=1).get("row")
        self.nadir = F[kept].max(axis=0)
        return pop[kept]


class _WithMoeadsOperators(GeneticAlgorithm):
    """pymoo's MOEA/D steps a generator, which cannot be stored, so only its parts are used."""

    def __init__(self, ref_dirs: Floats, **options: Any) -> None:
        defaults = {"crossover": SBX(prob=1.0, eta=20), "mutation": PM(prob_var=None, eta=20)}
        defaults |= {"sampling": FloatRandomSampling(), "output": MultiObjectiveOutput()}
        super().__init__(**defaults | options)


class MOEAD(_Directed, _WithMoeadsOperators):
    """MOEA/D: each member solves one weighting, and a child replaces the neighbours that it beats.

    Selection and decomposition are pymoo's, and children come in batches as in its
    ``ParallelMOEAD``. Here objectives of unlike ranges are scaled, and the lower violation wins.

    Parameters
    ----------
    pop_size, ref_dirs
        As for `NSGA3`; there is one member for each direction.
    n_neighbors
        How many of the nearest directions make a neighbourhood.
    prob_neighbor_mating
        The share of the parents that come from there, and not from all.
    **options
        Those of `GA`, except ``n_offsprings``, ``selection``, ``survival`` and ``mating``.
    """

    n_neighbors = Count(2, 10_000, tune=(5, 40))
    prob_neighbor_mating = Number(0, 1, tune=(0.5, 1.0))

    def __init__(
        self,
        pop_size: int = 100,
        n_neighbors: int = 20,
        prob_neighbor_mating: float = 0.9,
        **options: Any,
    ) -> None:
        if options.get("n_offsprings") == pop_size:  # as a result's settings record it
            del options["n_offsprings"]
        for name in "n_offsprings", "selection", "survival", "mating":
            if options.get(name) is not None:
                raise InputError(f"MOEAD mates and replaces by neighbourhoods, so takes no {name}.")
        super().__init__(pop_size, **options)
        self.n_neighbors = n_neighbors
        self.prob_neighbor_mating = prob_neighbor_mating

    def _setup(self, problem: Problem, **options: Any) -> None:
        super()._setup(problem, **options)
        nearest = np.argsort(cdist(self.directions, self.directions), axis=1, kind="stable")
        self.neighbours = nearest[:, : self.n_neighbors]
        self.decomposition = moead.default_decomp(problem)
        self.ideal = np.full(problem.n_obj, np.inf)

    def _initialize_advance(self, infills: Population = None, **kwargs: Any) -> None:
        super()._initialize_advance(infills, **kwargs)
        first = self.pop
        spans = np.ptp(first.get("F"), axis=0)
        self.needs_scale = bool(spans.max() >= _UNLIKE_RANGES * spans.min())
        # With fewer directions than points, the best points get one.
        best = first[FrontMembers.read(first, first.get("X")).order()]
        self.pop = best[np.arange(len(self.directions)) % len(best)]

    def _offspring(self) -> Population:
        rng = self.random_state
        crossover = self.mating.crossover
        n = len(self.pop)
        order = rng.permutation(n)
        selection = moead.NeighborhoodSelection(self.prob_neighbor_mating)
        wanted = self.problem, self.pop, n, crossover.n_parents
        parents = selection.do(*wanted, neighbors=self.neighbours[order], **self._context)
        X = crossover(self.problem, parents, **self._context).get("X")
        one_each = n * rng.integers(crossover.n_offsprings, size=n) + np.arange(n)
        children = self.mating.mutation(
            self.problem, Population.new(X=X[one_each]), **self._context
        )
        return self.repair(self.problem, children, **self._context).set("direction", order)

    def _advance(self, infills: Population = None, **kwargs: Any) -> None:
        pool = Population.merge(self.pop, finite(infills))
        scored = FrontMembers.read(pool, pool.get("X"))
        n = len(self.pop)
        F = self._scaled(scored)
        own = self.decomposition.do(F[:n], self.directions, "one_to_one", ideal_point=0 * F[0])
        holders = np.arange(n)
        for child in range(n, len(pool)):
            near = self.neighbours[pool[child].get("direction")]
            values = self.decomposition.do(F[[child]], self.directions[near], ideal_point=0 * F[0])
            values, worse_by = np.ravel(values), scored.cv[child] - scored.cv[holders[near]]
            wins = (worse_by < 0) | ((worse_by == 0) & (values < own[near]))
            holders[near[wins]], own[near[wins]] = child, values[wins]
        self.pop = pool[holders]

    def _scaled(self, scored: FrontMembers) -> Floats:
        """The objectives from the best feasible values so far, with the front's ranges as 1."""
        front = scored.front(len(scored))
        ideal = front.f.min(axis=0)
        if front.cv[0] == 0:
            ideal = self.ideal = np.minimum(self.ideal, ideal)
        if not self.needs_scale:  # a scale that moves costs some convergence
            return scored.f - ideal
        span = front.f.max(axis=0) - ideal
        span = np.where(span > 0, span, np.ptp(scored.f, axis=0))
        return (scored.f - ideal) / np.where(span > 0, span, 1)
