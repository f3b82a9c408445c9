"""What every algorithm of this package adds to pymoo's ``Algorithm``."""

from typing import Any

from pymoo.core.population import Population
from pymoo.util.display.single import SingleObjectiveOutput

from wflo_moo.algorithms.core import budget
from wflo_moo.algorithms.core.batches import BatchEvaluator
from wflo_moo.algorithms.core.budget import DEFAULT_HORIZON
from wflo_moo.algorithms.core.checked import CheckedSetup
from wflo_moo.algorithms.core.checks import check_parameters
from wflo_moo.algorithms.core.members import Members
from wflo_moo.errors import check_integer, warn
from wflo_moo.farm.arrays import Floats


class Optimiser(CheckedSetup):
    """A single-objective pymoo algorithm that checks its input and knows its budget and its best.

    Subclasses pass each evaluated batch to `_record`. ``horizon`` is the number of evaluations
    that schedules span when the termination sets no evaluation, generation or time limit, and
    the budget when there is no termination at all.
    ``options`` are pymoo's own: ``seed``, ``termination``, ``callback`` and so on.
    """

    best: Members  # the best point so far, as one row

    def __init__(self, *, horizon: int | None = None, **options: Any) -> None:
        check_parameters(type(self), options)
        defaults = {"output": SingleObjectiveOutput(), "evaluator": BatchEvaluator()}
        super().__init__(**defaults | options)
        self.horizon = None if horizon is None else check_integer("horizon", horizon, 1)

    @property
    def evaluations_left(self) -> float:
        """How many more evaluations the termination allows; infinite if it does not count them."""
        return budget.evaluations_left(self)

    @property
    def spent(self) -> float:
        """The share of the budget spent, 0 to 1, which stands in for the papers' t / T."""
        if (share := budget.share_spent(self)) is not None:
            return share
        if self.horizon is None:
            self.horizon = DEFAULT_HORIZON
            warn(
                f"The termination sets no budget, so the schedule of {type(self).__name__} "
                f"repeats every {self.horizon} evaluations; set horizon to change that."
            )
        # A schedule held at its end would freeze some methods, and the run might never stop.
        return self.evaluator.n_eval % self.horizon / self.horizon

    def _default_evaluations(self) -> int:
        return self.horizon or super()._default_evaluations()

    def _record(self, evaluated: Population, X: Floats | None = None) -> Members:
        """Read a batch's scores and update ``best``; ``X`` overrides the positions kept."""
        members = Members.read(evaluated, evaluated.get("X") if X is None else X)
        leader = members.best()
        if not hasattr(self, "best") or leader.beats(self.best)[0]:
            self.best = leader
        return members

    def _initialize_advance(self, infills: Population = None, **kwargs: Any) -> None:
        self._record(infills)

    def _set_optimum(self) -> None:
        self.opt = self.best.population
