"""Lattices fitted to the site, polished by gradients, then improved by moving turbines."""

from typing import Any

from wflo_moo.algorithms.core.parameters import Count, Number
from wflo_moo.algorithms.solvers.base import Solver
from wflo_moo.algorithms.solvers.search.large_farms import GridsThenMoves
from wflo_moo.algorithms.solvers.search.multi_start import MultiStart
from wflo_moo.algorithms.solvers.search.search import Search
from wflo_moo.algorithms.solvers.search.strategy import Strategy


class Lattice(Solver):
    """Search over free positions that starts from regular arrays.

    Good farms are near-lattices whose rows miss the main wind directions, and whose rim is on the
    boundary. Each trial scores a group of candidates and polishes the best: it moves all turbines
    down the gradient. At first the candidates are lattices, new ones and variants of the best.
    Later they are the best layouts with a turbine relocated or a part of the farm shaken. The
    lines of descent that fall behind are dropped as the budget runs out. Unless the flow is quick
    and simple, lines are also annealed on tables of one and two turbines. Where wakes have sharp
    edges, a smooth stand-in serves for polishing, and single-turbine moves finish the layout.
    With 200 or more turbines and sharp wakes from few directions, exact grids are searched instead.

    Parameters
    ----------
    pop_size, explore
        Lines of descent kept while exploring, and the share of the budget spent on lattices. By
        default 40 and 0.4, or with more than 36 wind directions 6 and 0.15.
    group
        Random lattices scored for each one that is polished.
    sampling
        Layouts or vectors that begin lines of their own. The result is never worse.
    """

    _needs = "coordinates"
    pop_size = Count(1, 10_000, tune=(2, 80), optional=True)
    explore = Number(0, 1, tune=(0.05, 0.8), optional=True)
    group = Count(1, 100_000, tune=(10, 300))

    def __init__(
        self,
        pop_size: int | None = None,
        explore: float | None = None,
        group: int = 100,
        **options: Any,
    ) -> None:
        super().__init__(**options)
        self.pop_size = pop_size
        self.explore = explore
        self.group = group

    def _strategy(self, search: Search) -> Strategy:
        if self.pop_size is None and self.explore is None and (grids := GridsThenMoves.of(search)):
            return grids
        lines = MultiStart(search, self.pop_size, self.explore, self.group)
        self.pop_size = lines.pop_size
        self.explore = lines.explore
        return lines
