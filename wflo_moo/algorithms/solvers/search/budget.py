"""What a search may still spend, and its count of the candidates that pymoo does not see."""

import math

from pymoo.core.algorithm import Algorithm

from wflo_moo.algorithms.core.budget import evaluations_left, seconds_left

PLENTY = 10**12


class SearchBudget:
    """The budget of ``algorithm``, less the evaluations reserved to confirm results."""

    def __init__(self, algorithm: Algorithm) -> None:
        self.algorithm = algorithm
        self.reserved = 0

    @property
    def left(self) -> int:
        """The evaluations that may still be made; none once the time is up."""
        if seconds_left(self.algorithm) == 0:
            return 0
        return int(max(min(evaluations_left(self.algorithm), PLENTY) - self.reserved, 0))

    @property
    def is_timed(self) -> bool:
        """Whether there is a time limit."""
        return math.isfinite(seconds_left(self.algorithm))

    def affordable(self, seconds_each: float) -> int:
        """How many evaluations are left, if each takes about that long."""
        return int(min(self.left, seconds_left(self.algorithm) / seconds_each))

    def one_step(self, seconds_each: float) -> int:
        """How many to make before the next look at the clock; estimates can be far out."""
        return self.affordable(6 * seconds_each)

    def reserve(self, evaluations: int) -> None:
        """Keep that many more for the problem's own evaluation of what is being proposed."""
        self.reserved += evaluations

    def spend(self, evaluations: int) -> None:
        """Count candidates that were scored."""
        self.algorithm.evaluator.n_eval += int(evaluations)
