"""Differential evolution that adapts its parameters and shrinks its population."""

from typing import Any

import numpy as np
from pymoo.core.problem import Problem

from wflo_moo.algorithms.core.draws import others
from wflo_moo.algorithms.core.members import Members
from wflo_moo.algorithms.core.metaheuristic import MAX_POP_SIZE, Metaheuristic
from wflo_moo.algorithms.core.parameters import Count, Number
from wflo_moo.farm.arrays import Floats

MEMBERS_PER_VARIABLE = 18
LEAST_GENERATIONS = 50  # that the budget must hold of the first population
SPREAD = 0.1  # of F and CR about a remembered pair


class LSHADE(Metaheuristic):
    """L-SHADE: current-to-pbest/1/bin, with F and CR drawn near values that have succeeded.

    Tanabe and Fukunaga (2014), Proceedings of IEEE CEC, 1658, read from programs derived from the
    authors' code. As there, a remembered CR of 0 can rise again.

    Parameters
    ----------
    pop_size
        The first number of members, which falls evenly to 4. By default it is the authors' 18 for
        each variable, but at most a fiftieth of the evaluations: theirs were 10 000 for each.
    memory
        H: the pairs of F and CR that are remembered.
    best_share
        p: the share of the members from which each one's guide is drawn.
    archive_rate
        How many beaten parents are kept for the differences, for each member.
    **options
        Those of `Metaheuristic`.
    """

    min_pop_size = 4

    pop_size = Count(4, MAX_POP_SIZE, tune=(10, 500), optional=True)
    memory = Count(1, 1000, tune=(2, 10))
    best_share = Number(0, 1, above=True, tune=(0.05, 0.25))
    archive_rate = Number(0, 10, tune=(1.0, 3.0))

    def __init__(
        self,
        pop_size: int | None = None,
        memory: int = 6,
        best_share: float = 0.11,
        archive_rate: float = 2.6,
        **options: Any,
    ) -> None:
        super().__init__(pop_size, **options)  # type: ignore[arg-type]
        self.memory = memory
        self.best_share = best_share
        self.archive_rate = archive_rate

    def _setup(self, problem: Problem, **options: Any) -> None:
        super()._setup(problem, **options)
        usual = min(MEMBERS_PER_VARIABLE * problem.n_var, self.evaluations_left / LEAST_GENERATIONS)
        self.pop_size = self.pop_size or int(np.clip(usual, self.min_pop_size, MAX_POP_SIZE))

    def _start(self) -> None:
        self.means = np.full((self.memory, 2), 0.5)  # of F and CR, the oldest first
        self.beaten = self.members.X[:0]

    def _propose(self) -> Floats:
        rng = self.random_state
        X = self.members.X
        n = len(X)
        rows = np.arange(n)
        F, CR = self.drawn = self._draw_parameters(n)
        guides = X[self.members.order()[rng.integers(max(round(self.best_share * n), 2), size=n)]]
        (first,) = others(rng, n, rows)
        pool = np.vstack([X, self.beaten])
        second = rng.integers(len(pool) - 2, size=n)
        for taken in np.sort([rows, first], axis=0):
            second += second >= taken
        mutants = X + F[:, None] * (guides - X + X[first] - pool[second])
        inside = np.clip(mutants, 0, 1)
        mutants = np.where(mutants == inside, mutants, (inside + X) / 2)
        is_crossed = rng.random(X.shape) < CR[:, None]
        is_crossed[rows, rng.integers(X.shape[1], size=n)] = True
        return np.where(is_crossed, mutants, X)

    def _draw_parameters(self, n: int) -> Floats:
        rng = self.random_state
        mean_F, mean_CR = self.means[rng.integers(len(self.means), size=n)].T
        # Cauchy's distribution, above 0 only.
        angles = rng.uniform(np.arctan(-mean_F / SPREAD), np.pi / 2, n)
        F = np.clip(mean_F + SPREAD * np.tan(angles), 1e-9, 1)
        CR = np.clip(rng.normal(mean_CR, SPREAD, n), 0, 1) * (mean_CR > 0)
        return np.array([F, CR])

    def _select(self, trials: Members) -> None:
        parents = self.members
        wins = trials.beats(parents)
        if wins.any():
            before, after = np.split((parents + trials).penalised, 2)
            self._remember(self.drawn[:, wins], np.abs(before - after)[wins])
        size = round(self.pop_size - self.spent * (self.pop_size - self.min_pop_size))
        self.members = parents.improved(trials, ties=True).best(size)
        beaten = self.random_state.permutation(np.vstack([self.beaten, parents.X[wins]]))
        self.beaten = beaten[: round(self.archive_rate * size)]

    def _remember(self, successes: Floats, gains: Floats) -> None:
        """Replace the oldest pair by the Lehmer means of these, weighted by their gains."""
        weighted = successes * (gains / gains.max() if gains.any() else 1)
        means = (weighted * successes).sum(axis=1) / np.maximum(weighted.sum(axis=1), 1e-300)
        self.means = np.vstack([self.means[1:], means])
