"""The solver that suits what a problem's parts offer."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from pymoo.core.algorithm import Algorithm
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from wflo_moo.algorithms.core.base import Optimiser
from wflo_moo.algorithms.core.budget import DEFAULT_HORIZON
from wflo_moo.algorithms.core.checks import PYMOO_OPTIONS
from wflo_moo.algorithms.core.start import Start, check_sampling
from wflo_moo.algorithms.hooks import OPERATORS
from wflo_moo.algorithms.registry import ALGORITHMS, get_algorithm
from wflo_moo.algorithms.solvers.search import tuning
from wflo_moo.algorithms.solvers.search.shortcuts import Shortcuts
from wflo_moo.algorithms.solvers.search.timing import measured_seconds
from wflo_moo.problems.encodings.base import HasCells, HasFreePositions
from wflo_moo.problems.parts import parts_of


class Choice(NamedTuple):
    """An algorithm's name, why it suits, and a budget meant to take well under a minute.

    The budget is in evaluations, so that the result does not depend on the machine's speed.
    """

    name: str
    reason: str
    evals: int


def choose(problem: Problem, given: Iterable[str] = ()) -> Choice:
    """What `Auto` runs on ``problem``, if it was ``given`` the options of these names."""
    if problem.n_obj == 1 and (operators := sorted({*given} & {*OPERATORS})):
        return Choice("ga", f"it takes the {' and the '.join(operators)} given", DEFAULT_HORIZON)
    parts = parts_of(problem)
    if parts is None:
        if problem.n_obj > 1:
            return Choice("nsga2", "several objectives, and not a farm", DEFAULT_HORIZON)
        return Choice("cmaes", "one objective, and not a farm", DEFAULT_HORIZON)
    found = Shortcuts.of(parts)
    is_front = problem.n_obj > 1
    seconds = tuning.FRONT_SECONDS if is_front else tuning.SINGLE_SECONDS
    seconds *= tuning.TABLES_STRETCH if is_front and found.has_tables else 1
    slow = {o.name: measured_seconds(o, parts) for o in found.true.columns.objectives}
    seconds = max(seconds, min(tuning.SLOW_CALLS * sum(slow.values()), tuning.LONGEST_SECONDS))
    is_free = isinstance(parts.encoding, HasFreePositions)
    has_shortcut = found.has_tables or found.stepwise or found.rough
    if has_shortcut:
        evals = min(tuning.QUICK_SHARE * seconds / found.quickest, tuning.MOST_EVALUATIONS)
        name = "lattice" if is_free else "anneal"
        reason = "moves can be scored by what they change"
        if not (found.has_tables or found.favour_exact_moves):
            evals /= tuning.QUICK_SHARE  # nothing slower is there to take its share
            reason = "there are gradients to follow"
    else:
        least, most = tuning.FULL_EVALUATIONS
        evals = min(max(seconds / (found.true.seconds + tuning.PYTHON_SECONDS), least), most)
        name = "anneal"
        reason = "no shortcut serves, so layouts are evaluated in full"
    if not isinstance(parts.encoding, HasCells | HasFreePositions):
        name = "pso"
        reason = "a few variables stand for the whole layout"
    if is_front:
        name = "memetic"
        reason = f"several objectives, and {reason}"
    if any(slow.values()):
        slowest = max(slow, key=slow.__getitem__)
        total = seconds if has_shortcut else evals * found.true.seconds
        reason += (
            f"; {slowest} takes about {slow[slowest]:.2g} s here, so allow {2 * total:.0f} s, "
            "and a machine that is much faster or slower searches otherwise"
        )
    return Choice(name, reason, int(float(f"{max(evals, tuning.FULL_EVALUATIONS[0]):.2g}")))


class Auto(Optimiser):
    """Runs the algorithm that `choose` picks for the problem.

    `optimise`, `find_front`, `solve` and studies run that algorithm itself. In pymoo's own loop,
    ``choice`` says after ``setup`` which it is and why, and ``chosen`` is that algorithm. It
    proposes and selects, while this one keeps the evaluator, the termination and the callback.

    Parameters
    ----------
    sampling
        Layouts or vectors to start from. The result is never worse.
    **options
        pymoo's own, and operators as for `GA`. With operators, a single objective gets ``ga``.
    """

    finds_front = None
    passes_parameters_on = True
    _needs = "nothing"

    def __init__(self, *, sampling: Start = None, **options: Any) -> None:
        operators = {name: options.pop(name) for name in OPERATORS if name in options}
        super().__init__(**options)
        self.operators = operators
        self.sampling = check_sampling(sampling)
        self.has_own_output = "output" in options

    def as_chosen(self, choice: Choice) -> Algorithm:
        """The algorithm of that ``choice``, with the options that this one was given."""
        given = {name: getattr(self, name) for name in (*PYMOO_OPTIONS, "sampling")}
        if not self.has_own_output:
            del given["output"]
        if self.horizon is not None and not ALGORITHMS[choice.name].multi_objective:
            given["horizon"] = self.horizon
        return get_algorithm(choice.name, **given, **self.operators)

    def _setup(self, problem: Problem, **options: Any) -> None:
        self.choice = choose(problem, self.operators)
        self.chosen = self.as_chosen(self.choice)
        self.chosen.setup(problem)
        if not self.has_own_output and "output" not in options:
            self.output = self.display.output = self.chosen.output

    def _in_step(self) -> Algorithm:
        """The chosen algorithm, with all that pymoo's loop or a caller may have changed."""
        chosen = self.chosen
        chosen.random_state = self.random_state
        chosen.evaluator = self.evaluator
        chosen.termination = self.termination
        chosen.start_time = self.start_time
        chosen.n_iter = self.n_iter
        chosen.is_initialized = self.is_initialized
        chosen.pop = self.pop
        return chosen

    def _initialize_infill(self) -> Population:
        return self._in_step()._initialize_infill()

    def _initialize_advance(self, infills: Population = None, **kwargs: Any) -> None:
        self._in_step()._initialize_advance(infills, **kwargs)
        self.pop = self.chosen.pop

    def _infill(self) -> Population:
        return self._in_step()._infill()

    def _advance(self, infills: Population = None, **kwargs: Any) -> bool | None:
        has_ended = self._in_step()._advance(infills, **kwargs)
        self.pop = self.chosen.pop
        return has_ended

    def _set_optimum(self) -> None:
        self.chosen._set_optimum()
        self.opt = self.chosen.opt
