"""Binary invasive weed optimisation."""

from typing import Any

import numpy as np

from wflo_moo.algorithms.core.draws import bits
from wflo_moo.algorithms.core.members import Members
from wflo_moo.algorithms.core.metaheuristic import MAX_POP_SIZE, Metaheuristic
from wflo_moo.algorithms.core.parameters import Count, Number
from wflo_moo.farm.arrays import Floats

GENE_LIMIT = 6.0


class BinaryWeed(Metaheuristic):
    """Better plants scatter more seeds, ever closer; a seed's genes are the log-odds of its bits.

    Mehrabian and Lucas (2006), Ecological Informatics 1:355. The logistic binarisation and the
    values of ``sigma`` are ours, untuned. A continuous variable in the same vector is its gene,
    scaled to the bounds. The equation number is the paper's, as the Opytimizer package cites it.

    Parameters
    ----------
    pop_size
        The number of plants at the start.
    max_plants
        The most plants that survive a generation.
    max_seeds
        The number of seeds of the best plant; the worst has none.
    sigma
        The first spread of a seed's genes, which lie between -6 and 6.
    final_sigma
        The spread at the end of the budget.
    exponent
        The spread falls with this power of the budget that is left.
    **options
        Those of `Metaheuristic`.
    """

    _needs = "binary"
    min_pop_size = 1

    max_plants = Count(1, MAX_POP_SIZE, tune=(10, 100))
    max_seeds = Count(1, 100, tune=(2, 10))
    sigma = Number(0, 100, tune=(0.5, 6.0))
    final_sigma = Number(0, 100, tune=(0.0, 0.5))
    exponent = Number(0, tune=(0.5, 4.0))

    def __init__(
        self,
        pop_size: int = 10,
        max_plants: int = 25,
        max_seeds: int = 5,
        sigma: float = 3.0,
        final_sigma: float = 0.001,
        exponent: float = 2.0,
        **options: Any,
    ) -> None:
        super().__init__(pop_size, **options)
        self.max_plants = max_plants
        self.max_seeds = max_seeds
        self.sigma = sigma
        self.final_sigma = final_sigma
        self.exponent = exponent

    def _first_positions(self) -> Floats:
        X = self._sample(self.pop_size)
        self.genes = GENE_LIMIT * (2 * X - 1)
        return np.where(self.binary, X >= 0.5, X)

    def _propose(self) -> Floats:
        f = self.members.penalised
        rng = self.random_state
        fitness = (f.max() - f) / np.ptp(f) if np.ptp(f) > 0 else np.ones(len(f))
        genes = np.where(self.binary, self.genes, GENE_LIMIT * (2 * self.members.X - 1))
        parents = genes.repeat((self.max_seeds * fitness).astype(int), axis=0)
        remaining = (1 - self.spent) ** self.exponent
        sigma = self.final_sigma + (self.sigma - self.final_sigma) * remaining  # eq. 1
        seeds = parents + sigma * rng.standard_normal(parents.shape)
        self.seeds = seeds.clip(-GENE_LIMIT, GENE_LIMIT)
        return np.where(self.binary, bits(rng, self.seeds), (self.seeds / GENE_LIMIT + 1) / 2)

    def _select(self, trials: Members) -> None:
        colony = self.members + trials
        survivors = colony.order()[: self.max_plants]
        self.members = colony[survivors]
        self.genes = np.vstack([self.genes, self.seeds])[survivors]
