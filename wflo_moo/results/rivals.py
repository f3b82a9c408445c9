"""The methods that are held against a front: their runs, and a row for each of their results."""

from collections.abc import Iterator, Mapping
from decimal import ROUND_CEILING, Context
from typing import NamedTuple

import numpy as np
from pymoo.core.problem import Problem

from wflo_moo._support.plain import Record
from wflo_moo.farm import Layout
from wflo_moo.farm.arrays import Floats
from wflo_moo.problems.forms import objectives_of, signs
from wflo_moo.problems.views.scalarise import EpsilonConstraint, within_ceilings
from wflo_moo.results.comparison import verdict_on
from wflo_moo.results.scoring import objectives_in, score
from wflo_moo.runs.history import spread_rows
from wflo_moo.runs.job import Job
from wflo_moo.runs.loop import Run

MAX_SWEEP = 100
LIMIT_DIGITS = 6


class Planned(NamedTuple):
    """A job that has been checked, with the ``settings`` that its result stores.

    ``method`` is the label of the compared method, if the job is one step of its sweep.
    """

    job: Job
    settings: Record
    method: str | None = None


class ComparedRow(NamedTuple):
    """One result of a compared method: its ``record`` in the summary, and on a farm its layout."""

    record: Record
    layout: Layout | None


def along_front(problem: Problem, F: Floats, column: int, n: int) -> dict[str, EpsilonConstraint]:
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
            for name, limit in _limits(step).items()
        )
        steps[", ".join(phrases)] = step
    return steps


def rows_of(
    label: str, planned: Planned, run: Run, problem: Problem, F: Floats, column: int, finished: bool
) -> Iterator[ComparedRow]:
    """A run's result, or each point of its front, held against the front ``F`` of ``problem``.

    A step of a sweep is held against the best that the front has within the step's limits.
    """
    own = planned.job.problem
    is_front = own.n_obj > 1
    sign = signs(objectives_of(problem))
    spent = {"n_eval": run.n_eval, "seconds": run.seconds}
    for number, (x, f) in enumerate(zip(run.X, objectives_in(problem, run), strict=True)):
        scores, layout, _ = score(problem, x, f, run.feasible, finished)
        verdict = verdict_on(F, f, column, sign)
        names: Record = {"algorithm": f"{label} #{number}" if is_front else label}
        if is_front or planned.method:
            names["method"] = planned.method or label
        if planned.method:
            assert isinstance(own, EpsilonConstraint)
            names |= {f"{name}_limit": limit for name, limit in _limits(own).items()}
            at_limits = np.insert(own.ceilings, column, f[column])
            verdict = verdict_on(F, at_limits, column, sign)._replace(dominated=verdict.dominated)
            if not run.feasible:
                scores["feasible"] = False
                verdict = verdict._replace(gap_percent=None)
        judged = {key: value for key, value in verdict._asdict().items() if key != "values"}
        yield ComparedRow(names | scores | spent | judged, layout)


def _limits(step: EpsilonConstraint) -> Mapping[str, float]:
    """In natural sign, by the objective's name."""
    limited = [objectives_of(step.problem)[k] for k in step.limited]
    natural = (step.ceilings * signs(limited)).tolist()
    return {each.name: limit for each, limit in zip(limited, natural, strict=True)}
