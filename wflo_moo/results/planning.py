"""The jobs behind one result: the main run, and those of the methods that it is compared with."""

from collections.abc import Iterable, Mapping
from decimal import ROUND_CEILING, Context
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem

from wflo_moo._support.plain import Record
from wflo_moo.errors import InputError, check_integer
from wflo_moo.farm.arrays import Floats
from wflo_moo.problems.forms import Forms, objectives_of, signs
from wflo_moo.problems.views.scalarise import EpsilonConstraint, within_ceilings
from wflo_moo.results.comparison import gap_column
from wflo_moo.runs.budget import DEFAULT_EVALS, Budget
from wflo_moo.runs.history import spread_rows
from wflo_moo.runs.identity.source import Source
from wflo_moo.runs.job import AlgorithmLike, Job, declared_kind, guessed_kind
from wflo_moo.runs.loop import Run

MAX_SWEEP = 100
LIMIT_DIGITS = 6

Compared: TypeAlias = AlgorithmLike | Iterable[AlgorithmLike] | Mapping[str, AlgorithmLike]


class Planned(NamedTuple):
    """A job that has been checked, with the ``settings`` that its result stores.

    ``method`` is the label of the compared method, if the job is one step of its sweep.
    """

    job: Job
    settings: Record
    method: str | None = None


def plan(
    form: Problem,
    algorithm: AlgorithmLike,
    parameters: Mapping[str, object] | None,
    budget: Budget | None,
    seed: int,
    **options: Any,
) -> Planned:
    """A job, checked; an algorithm of the other kind is refused with the call that takes it."""
    seed = check_integer("seed", seed, 0)
    job = Job.plan(form, algorithm, dict(parameters or {}), budget, seed, **options)
    name = job.name
    finds_front = declared_kind(job.algorithm)
    if finds_front and form.n_obj == 1:
        raise InputError(
            f"{name} finds a front, not one best layout; use wflo-moo pareto -a {name}, "
            "or in Python find_front."
        )
    if finds_front is False and form.n_obj > 1:
        raise InputError(
            f"{name} takes one objective; use --compare {name}, wflo-moo run -a {name}, "
            "or in Python optimise."
        )
    return Planned(job, job.settings())


class Contest:
    """The ``planned`` jobs of a front and of its rivals, by label; None is the ``main`` one."""

    def __init__(self, main: Planned, forms: Forms, gap_in: str | None, budget: Budget | None):
        self.planned: dict[str | None, Planned] = {None: main}
        self.forms = forms
        self.column = gap_column(objectives_of(forms.multi), gap_in)
        self.budget = budget
        self.swept: dict[str, AlgorithmLike] = {}
        self.n_limits = 0

    def enter(self, compare: Compared, sweep: int | None) -> None:
        """Plan each rival's run; in a ``sweep``, one that finds no front waits for the limits."""
        multi = self.forms.multi
        self.n_limits = 0 if sweep is None else check_integer("sweep", sweep, 1, MAX_SWEEP)
        for label, rival in _by_label(compare).items():
            if guessed_kind(Source.of(Algorithm, rival, {}).value):
                self.planned[label] = self._plan(multi, rival)
            elif sweep:  # tried now, so that a misfit shows before the front is searched
                self._plan(within_ceilings(multi, self.column, np.ones(multi.n_obj)), rival)
                self.swept[label] = rival
            elif self.forms.single is None:
                raise InputError(
                    f"{multi.name()} has no single-objective form for --compare to run; "
                    "add --sweep 10."
                )
            else:
                self.planned[label] = self._plan(self.forms.single, rival)
        if sweep and not self.swept:
            raise InputError("--sweep needs a single-objective method, as in --compare mfo.")

    def plan_sweeps(self, main: Run) -> dict[str, Job]:
        """The further jobs, whose limits lie along the front that the ``main`` run found."""
        if not (self.swept and main.feasible):
            return {}
        steps = _along_front(self.forms.multi, main.F, self.column, self.n_limits)
        later = {
            f"{label} at {limits}": self._plan(step, rival)._replace(method=label)
            for label, rival in self.swept.items()
            for limits, step in steps.items()
        }
        self.planned.update(later.items())
        return {label: each.job for label, each in later.items()}

    def _plan(self, form: Problem, rival: AlgorithmLike) -> Planned:
        seed = self.planned[None].job.seed
        return plan(form, rival, {}, self.budget, seed, default_evals=DEFAULT_EVALS)


def limits_of(step: EpsilonConstraint) -> Mapping[str, float]:
    """A step's limits in natural sign, by the objective's name."""
    limited = [objectives_of(step.problem)[k] for k in step.limited]
    natural = (step.ceilings * signs(limited)).tolist()
    return {each.name: limit for each, limit in zip(limited, natural, strict=True)}


def _along_front(problem: Problem, F: Floats, column: int, n: int) -> dict[str, EpsilonConstraint]:
    """Up to ``n`` problems that optimise ``column`` under limits along the front ``F``, by name.

    The front keeps each limit. Limits are rounded, so that a name says which they are.
    """
    if problem.n_obj == 2:
        ceilings = np.linspace(F.min(axis=0), F.max(axis=0), n + 1)[1:]
    else:
        ceilings = F[spread_rows(F, n)]
    rounding = Context(LIMIT_DIGITS, ROUND_CEILING)
    steps = {}
    for row in ceilings:
        rounded = np.array([float(rounding.create_decimal(value)) for value in row])
        step = within_ceilings(problem, column, rounded)
        maximised = {each.name: each.maximise for each in objectives_of(problem)}
        phrases = (
            f"{name} {'>=' if maximised[name] else '<='} {limit:.12g}"
            for name, limit in limits_of(step).items()
        )
        steps[", ".join(phrases)] = step
    return steps


def _by_label(compare: Compared | None) -> dict[str, AlgorithmLike]:
    if isinstance(compare, Mapping):
        return {str(label): each for label, each in compare.items()}
    if isinstance(compare, str):
        compare = [name.strip() for name in compare.split(",") if name.strip()]
    rivals: dict[str, AlgorithmLike] = {}
    for each in compare if isinstance(compare, Iterable) else filter(None, [compare]):
        label = type(each).__name__ if isinstance(each, Algorithm) else str(each)
        if rivals.setdefault(label, each) != each:
            raise InputError(f"Two compared methods are called {label}; give them in a mapping.")
    return rivals
