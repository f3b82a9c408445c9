"""A row for each result of the methods that are held against a front."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from pymoo.core.problem import Problem

from wflo_moo._support.plain import Record
from wflo_moo.farm import Layout
from wflo_moo.farm.arrays import Floats
from wflo_moo.problems.forms import objectives_of, signs
from wflo_moo.problems.views.scalarise import EpsilonConstraint
from wflo_moo.results.comparison import verdict_on
from wflo_moo.results.planning import Planned, limits_of
from wflo_moo.results.scoring import objectives_in, score
from wflo_moo.runs.loop import Run


class ComparedRow(NamedTuple):
    """One result of a compared method: its ``record`` in the summary, and on a farm its layout."""

    record: Record
    layout: Layout | None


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
            names |= {f"{name}_limit": limit for name, limit in limits_of(own).items()}
            at_limits = np.insert(own.ceilings, column, f[column])
            verdict = verdict_on(F, at_limits, column, sign)._replace(dominated=verdict.dominated)
            if not run.feasible:
                scores["feasible"] = False
                verdict = verdict._replace(gap_percent=None)
        judged = {key: value for key, value in verdict._asdict().items() if key != "values"}
        yield ComparedRow(names | scores | spent | judged, layout)
