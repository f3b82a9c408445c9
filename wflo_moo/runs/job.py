"""What is to be run: an algorithm on a problem, with a seed and all that ends the run."""

import copy
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from numbers import Integral
from pathlib import PurePath
from typing import Any, Self, TypeAlias

from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination, Termination
from pymoo.termination import get_termination
from pymoo.util.display.multi import MultiObjectiveOutput
from pymoo.util.display.single import SingleObjectiveOutput
from pymoo.util.misc import termination_from_tuple

from wflo_moo._support.plain import Record, jsonable
from wflo_moo.algorithms.core.checked import CheckedSetup
from wflo_moo.algorithms.core.checks import PYMOO_OPTIONS, check_run_options, declared_parameters
from wflo_moo.algorithms.hooks import is_named
from wflo_moo.algorithms.solvers.auto import Auto, Choice, choose
from wflo_moo.errors import InputError, check_flag, explain
from wflo_moo.runs.budget import DEFAULT_EVALS, Budget
from wflo_moo.runs.identity.fingerprint import termination_digest
from wflo_moo.runs.identity.source import Source

AlgorithmLike: TypeAlias = str | PurePath | Algorithm
TerminationLike: TypeAlias = Termination | tuple[Any, ...]
CallbackLike: TypeAlias = Callable[[Algorithm], object]

_OWN_OPTIONS = {"seed": "--seed", "termination": "--evals or --time, or in Python termination="}
# These give their seed to NumPy's old generator, by way of a package that takes 0 for the clock.
_WITH_SHORT_SEEDS = {f"pymoo.algorithms.soo.nonconvex.{name}" for name in ("cmaes", "optuna")}
_SHORT_SEEDS = 2**31


@dataclass(frozen=True, eq=False)
class Job:
    """One run, as `optimise`, `find_front`, `solve` and a study all describe it.

    ``algorithm`` was made from ``source``, or is the ``choice`` of ``auto``. The run ends when its
    ``budget`` is spent or the user's own ``termination`` is met.
    """

    problem: Problem
    algorithm: Algorithm
    source: Source
    name: str
    choice: Choice | None
    budget: Budget
    termination: Termination | None
    callback: CallbackLike | None
    seed: Any

    @classmethod
    def plan(
        cls,
        problem: Problem,
        algorithm: AlgorithmLike,
        parameters: Mapping[str, object],
        budget: Budget | None,
        seed: Any,
        *,
        termination: TerminationLike | None = None,
        callback: CallbackLike | None = None,
        default_evals: int | None = None,
    ) -> Self:
        """The job that these arguments ask for.

        With neither a budget nor a termination it gets ``default_evals``, or else what ``auto``
        picks, or else `DEFAULT_EVALS`.
        """
        for name, option in _OWN_OPTIONS.items():
            if name in parameters and not is_named(parameters[name]):
                raise InputError(f"Set the {name} with {option}, not as a parameter.")
        check_run_options({"termination": termination, "callback": callback})
        by_name = isinstance(algorithm, str) and algorithm.lower() == "auto"
        operators = algorithm.operators if type(algorithm) is Auto else parameters
        choice = choose(problem, operators) if by_name or type(algorithm) is Auto else None
        source = Source.of(Algorithm, choice.name if choice and by_name else algorithm, parameters)
        method = source.value.as_chosen(choice) if choice and not by_name else source.value
        name = source.name if isinstance(algorithm, Algorithm) else str(algorithm)
        own = _checked(_own_termination(method) if termination is None else termination)
        if budget is None:
            usual = default_evals or (choice.evals if choice else DEFAULT_EVALS)
            budget = Budget(usual if own is None else None, None)
        name = choice.name if choice else name
        return cls(problem, method, source, name, choice, budget, own, callback, seed)

    def set_up(self, termination: Termination | None) -> Algorithm:
        """A copy of the algorithm that is ready to step, given a copy of ``termination``."""
        algorithm = copy.deepcopy(self.algorithm)
        options = {"termination": self.budget.termination(termination), "seed": self.seed}
        if self.callback is not None:
            options["callback"] = self.callback
        modules = {base.__module__ for base in type(algorithm).__mro__}
        if modules & _WITH_SHORT_SEEDS and isinstance(self.seed, Integral):
            options["seed"] = short_seed(int(self.seed))
        algorithm.setup(self.problem, **options)
        return algorithm

    def settings(self) -> Record:
        """The algorithm, all its parameters and its budget, and the reason if ``auto`` picked it.

        It is set up for this, so one that does not suit the problem is refused here.
        """
        trial = self.set_up(copy.deepcopy(self.termination))
        settings = {
            "algorithm": self.name,
            "parameters": _parameters_of(trial) | jsonable(self.source.options),
            "auto": self.choice and self.choice.reason,
            "termination": self.termination and type(self.termination).__name__,
        }
        return settings | self.budget._asdict()


def declared_kind(algorithm: Algorithm) -> bool | None:
    """Whether an algorithm says that it ``finds_front``; None if it does not say."""
    declared = getattr(algorithm, "finds_front", None)
    return None if declared is None else check_flag("finds_front", declared)


def guessed_kind(algorithm: Algorithm) -> bool | None:
    """As `declared_kind`; pymoo's own algorithms tell theirs by their table of progress."""
    declared = declared_kind(algorithm)
    if declared is not None or isinstance(algorithm, Auto):
        return declared
    if isinstance(algorithm.output, MultiObjectiveOutput | SingleObjectiveOutput):
        return isinstance(algorithm.output, MultiObjectiveOutput)
    return None


def short_seed(seed: int) -> int:
    """``seed`` if it is positive and has at most 31 bits, and otherwise one that is and has."""
    return (seed - 1) % (_SHORT_SEEDS - 1) + 1


def _own_termination(algorithm: Algorithm) -> TerminationLike | None:
    """The termination that the user gave an algorithm, and not one that pymoo put there."""
    held = algorithm.termination
    if held is None or algorithm.problem is not None:  # that of an earlier run
        return None
    is_pymoos = not isinstance(algorithm, CheckedSetup) and termination_digest(held) in _defaults()
    return None if is_pymoos else held


@cache
def _defaults() -> set[str]:
    """The digests of the terminations that pymoo's constructors set."""
    from pymoo.algorithms.base.local import LocalSearch
    from pymoo.algorithms.soo.nonconvex.nelder import NelderMead

    of_methods = LocalSearch().termination, NelderMead().termination
    general = get_termination("soo"), get_termination("moo"), NoTermination()
    return {termination_digest(each) for each in (*of_methods, *general)}


def _checked(termination: TerminationLike | None) -> Termination | None:
    try:
        return None if termination is None else termination_from_tuple(termination)
    except Exception as error:  # pymoo raises no narrower kind
        raise InputError(
            f"Cannot use the termination {termination!r} ({explain(error)}); give a pymoo "
            "Termination, or a tuple such as ('n_gen', 50)."
        ) from error


def _parameters_of(algorithm: Algorithm) -> Record:
    """The plain values that an algorithm, once set up, keeps under its parameters' names."""
    not_its_own = {*PYMOO_OPTIONS, "sampling", "repair", "advance_after_initial_infill"}
    names = [name for name in declared_parameters(type(algorithm)) if name not in not_its_own]
    kept = {name: getattr(algorithm, name, ...) for name in names}
    own = {name: v for name, v in kept.items() if isinstance(v, int | float | str | tuple | None)}
    if isinstance(method := kept.get("method"), Algorithm):  # a sweep's, which takes the others
        return _parameters_of(method) | own | {"method": type(method).__name__}
    return own
