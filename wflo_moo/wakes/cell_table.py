"""The Python front of a table of all interactions between cells."""

from typing import NamedTuple

import numpy as np

from wflo_moo.farm.arrays import Bools, Floats, Ints
from wflo_moo.wakes.kernels.rotors import Conditions
from wflo_moo.wakes.kernels.table import Interactions, farm_power


class CellTable(NamedTuple):
    """Scores identical turbines on fixed cells by adding up terms that were worked out once."""

    terms: Interactions
    conditions: Conditions

    def farm_power(self, on: Bools) -> Floats:
        """The mean power [kW] of each layout, given its occupied cells (n_layouts, n_cells)."""
        terms = self.terms
        return farm_power(terms.rotors, terms.by_place, self.conditions, np.ascontiguousarray(on))

    def interactions(self) -> tuple[Ints, Ints]:
        """The cells that cast a wake on another, and those others, pair by pair."""
        counts = np.diff(self.terms.by_source.first)
        return np.repeat(np.arange(len(counts)), counts), self.terms.targets
