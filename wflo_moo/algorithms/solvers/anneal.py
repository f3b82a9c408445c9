"""Simulated annealing (Kirkpatrick et al., 1983, doi:10.1126/science.220.4598.671) on turbines."""

from typing import Any

from wflo_moo.algorithms.core.parameters import Count, Number
from wflo_moo.algorithms.solvers.base import Solver
from wflo_moo.algorithms.solvers.search.cooling import Cooling, Schedule
from wflo_moo.algorithms.solvers.search.search import Search


class Anneal(Solver):
    """Add, remove, move or refit one turbine at a time, accepting some changes for the worse.

    Where the problem's parts allow it, a move is scored by updating only what it touches, on a
    stand-in if the flow has a thrust curve. A generation is then a run of such moves, all counted,
    and pymoo sees the best. Any other problem has its moves evaluated in full, a few at a time.

    Parameters
    ----------
    hot, cold
        The share of worsening moves to accept at the start and at the end of a cycle. The
        temperature is steered to match, so it needs no tuning to the objective's scale. By
        default ``hot`` is 0.03 on cells, more where tiny steps get accepted, and ``cold`` a 15th.
    cycle
        Evaluations from hot to cold, after which a longer budget reheats. By default it grows
        with the square of the problem's size. The last cycle shrinks to fit the budget.
    sampling
        Layouts or vectors to start from, in place of random ones. The result is never worse.
    """

    _needs = "farm"
    hot = Number(0, 0.9, above=True, tune=(0.02, 0.5), optional=True)
    cold = Number(0, lambda self: self.hot or 0.9, above=True, tune=(0.001, 0.02), optional=True)
    cycle = Count(1, tune=(1000, 1_000_000), optional=True)

    def __init__(
        self,
        hot: float | None = None,
        cold: float | None = None,
        cycle: int | None = None,
        **options: Any,
    ) -> None:
        super().__init__(**options)
        self.hot = hot
        self.cold = cold
        self.cycle = cycle

    def _strategy(self, search: Search) -> Cooling:
        schedule = Schedule.of(search.encoding, self.hot, self.cold, self.cycle)
        self.hot = schedule.hot
        self.cold = schedule.cold
        self.cycle = schedule.cycle
        return Cooling(search, schedule)
