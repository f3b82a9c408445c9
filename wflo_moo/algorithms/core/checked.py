"""The setup that all of this package's algorithms share."""

import time
from typing import Any, Self

from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem
from pymoo.core.result import Result
from pymoo.core.termination import Termination
from pymoo.util.misc import termination_from_tuple

from wflo_moo.algorithms.core.budget import DEFAULT_HORIZON, evaluations_left, share_spent
from wflo_moo.algorithms.core.checks import check_run_options
from wflo_moo.algorithms.core.parameters import check_tuned
from wflo_moo.algorithms.core.traits import Needs, refusal
from wflo_moo.algorithms.core.wrappers import complete_setup
from wflo_moo.errors import InputError, warn


class CheckedSetup(Algorithm):
    """A pymoo algorithm that checks its problem, its options and its budget.

    ``finds_front`` says whether it takes several objectives or one, and None that it takes both.
    """

    finds_front: bool | None = False
    _needs: Needs = "bounds"
    termination: Termination

    def setup(
        self, problem: Problem, verbose: bool | None = None, progress: bool = False, **options: Any
    ) -> Self:
        """Bind the algorithm to a problem, as in pymoo, refusing what it cannot use."""
        check_run_options(options)
        check_tuned(self)
        name = type(self).__name__
        if reason := refusal(problem, self._needs, self.finds_front):
            raise InputError(f"{name} {reason}")
        if self.is_initialized and problem is not self.problem:
            warn(
                f"This {name} has run before and keeps the scores that it found then; for another "
                "problem make a new one, with sampling=result.pop to start where this one ended."
            )
        options = {key: value for key, value in options.items() if value is not None}
        if self.termination is None and "termination" not in options:
            options["termination"] = ("n_eval", self._default_evaluations())
        super().setup(problem, self.verbose if verbose is None else verbose, progress, **options)
        complete_setup(self)
        if self._has_no_budget():
            raise InputError("The termination leaves no budget; allow at least one evaluation.")
        return self

    def run(self) -> Result:
        """Run until the termination is met, as in pymoo."""
        if not self.has_next():
            warn(
                f"This {type(self).__name__} has finished, and minimize ignores a new problem or "
                "budget for it; go on with algorithm.extend(('n_eval', total)), or make a new one."
            )
        return super().run()

    def extend(self, termination: Termination | tuple[str, float]) -> Result:
        """Continue a run, in place, until a new termination is met.

        Parameters
        ----------
        termination
            As for ``minimize``. Evaluations and generations count from the start of the run, and
            time from now. A larger budget sets a method's schedule back, so the result differs
            from that of one long run.
        """
        if not self.is_initialized:
            raise InputError("There is no run to extend; call extend on result.algorithm.")
        check_run_options({"termination": termination})
        earlier = self.termination
        self.termination = termination_from_tuple(termination)
        self.start_time = time.time()
        if self._has_no_budget():
            self.termination = earlier
            raise InputError(
                f"The run has made {self.evaluator.n_eval} evaluations in {self.n_gen - 1} "
                "generations; give extend a larger total."
            )
        result = self.run()
        result.algorithm = self
        return result

    def _default_evaluations(self) -> int:
        """The budget without a termination. pymoo's tolerances would end a run far too soon."""
        warn(
            f"No termination was given, so {type(self).__name__} makes {DEFAULT_HORIZON} "
            "evaluations; give one, such as ('n_eval', 5000)."
        )
        return DEFAULT_HORIZON

    def _has_no_budget(self) -> bool:
        return evaluations_left(self) == 0 or share_spent(self) == 1
