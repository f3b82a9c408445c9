"""What a search may still spend. Every candidate that pymoo does not see is counted here."""

import math

from pymoo.core.algorithm import Algorithm

from wflo_moo.algorithms.core.budget import evaluations_left, seconds_left, time_limit
from wflo_moo.algorithms.solvers.search import tuning

PLENTY = 10**12


class SearchBudget:
    """The budget of ``algorithm``, less the evaluations reserved to confirm results.

    One evaluation can take ten thousand times as long as another, so work is shared out by its
    *effort*: the seconds that the parts expect it to take, plus a charge for each evaluation that
    rises as their limit falls. Without a time limit no clock is read, so a seed gives the same
    result on any machine.
    """

    def __init__(self, algorithm: Algorithm) -> None:
        self.algorithm = algorithm
        self.reserved = 0
        self.effort = 0.0  # so far
        self.quickest = 0.0  # the seconds of the cheapest kind of evaluation in use

    @property
    def left(self) -> int:
        """The evaluations that may still be made; none once the time is up."""
        if seconds_left(self.algorithm) == 0:
            return 0
        return int(max(min(evaluations_left(self.algorithm), PLENTY) - self.reserved, 0))

    @property
    def is_timed(self) -> bool:
        """Whether there is a time limit."""
        return math.isfinite(time_limit(self.algorithm.termination))

    @property
    def evaluations(self) -> float:
        """How many there are in all; infinite without a limit."""
        return evaluations_left(self.algorithm) + self.algorithm.evaluator.n_eval

    @property
    def total(self) -> float:
        """About how much effort the whole run has."""
        total = min(time_limit(self.algorithm.termination), self._effort_in(self.evaluations))
        return total if math.isfinite(total) else tuning.FRONT_SECONDS

    @property
    def is_behind(self) -> bool:
        """Whether slow work has had its share, so that the evaluations would take too long."""
        made = self.algorithm.evaluator.n_eval
        return (
            not self.is_timed
            and self.effort > self._effort_in(made) + tuning.LEEWAY_SHARE * self.total
        )

    def price(self, seconds: float) -> float:
        """The effort of one evaluation that takes that long."""
        return seconds + tuning.COUNT_SECONDS / self.evaluations

    def affordable(self, seconds: float, effort: float = math.inf) -> int:
        """How many evaluations that take so long fit in what is left, and in ``effort``."""
        left = self.left
        effort = min(effort, seconds_left(self.algorithm), self._effort_in(left))
        return int(min(left, effort / self.price(seconds)))

    def reserve(self, evaluations: int, seconds: float) -> None:
        """Keep that many more for the problem's own evaluation of what is being proposed."""
        self.reserved += evaluations
        self.effort += evaluations * self.price(seconds)

    def spend(self, evaluations: int, seconds: float) -> None:
        """Count candidates that were scored, and took about that long each."""
        self.algorithm.evaluator.n_eval += int(evaluations)
        self.effort += evaluations * self.price(seconds)

    def _effort_in(self, evaluations: float) -> float:
        # The quickest kind makes nearly all the evaluations.
        return evaluations * self.price(self.quickest) / tuning.QUICK_SHARE
