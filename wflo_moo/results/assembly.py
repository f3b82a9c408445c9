"""Making results of runs: their solutions scored, with all that it takes to repeat them."""

import json
from collections.abc import Mapping
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from pymoo.core.problem import Problem

from wflo_moo._support.plain import Record, jsonable
from wflo_moo.farm import Layout
from wflo_moo.farm.arrays import Floats
from wflo_moo.io.windio import stated_results
from wflo_moo.problems import FarmProblem
from wflo_moo.problems.forms import Quantity, farm_of, objectives_of, signs
from wflo_moo.results.comparison import compare_with_front
from wflo_moo.results.front import Front
from wflo_moo.results.origin import Origin
from wflo_moo.results.planning import Planned
from wflo_moo.results.rivals import ComparedRow, rows_of
from wflo_moo.results.scores import FORMAT, as_row
from wflo_moo.results.scoring import assessed, score
from wflo_moo.results.solution import Solution
from wflo_moo.results.stored_site import site_data
from wflo_moo.runs.identity.source import Source
from wflo_moo.runs.loop import Run
from wflo_moo.runs.versions import package_versions


class Given(NamedTuple):
    """The problem as the user ``wrote`` it, and what was made of that."""

    wrote: object
    source: Source

    @property
    def text(self) -> str:
        return self.source.name if self.wrote is self.source.value else str(self.wrote)

    def origin(self, form: Problem) -> Origin:
        file = self.source.file
        return Origin(form, [] if file is None else [Path(file).resolve()])


def solution(given: Given, planned: Planned, run: Run, status: Record) -> Solution:
    """The result of a single-objective run."""
    job = planned.job
    (objective,) = objectives_of(job.problem)
    scores, layout, _ = score(job.problem, run.X[0], run.F[0], run.feasible, status["finished"])
    summary = scores | _of_run(given, planned, run, scores, status)
    history = _history(run, objective.name, run.history.best * signs([objective]))
    result = Solution(_as_stored(summary), history, given.origin(job.problem), layout)
    result.algorithm = run.algorithm
    return result


def front(
    given: Given, jobs: Mapping[str | None, Planned], runs: Mapping[str | None, Run], status: Record
) -> Front:
    """The result of a multi-objective run, with the compared runs that have found anything."""
    planned = jobs[None]
    run = runs[None]
    problem = planned.job.problem
    points = [
        score(problem, x, f, run.feasible, status["finished"])
        for x, f in zip(run.X, run.F, strict=True)
    ]
    comparison = compare_with_front(problem, run.F, gap_in=pursued(problem, given.source.value))
    column = comparison.objectives.index(comparison.gap_objective)
    rivals: list[ComparedRow] = []
    with nullcontext() if status["finished"] else suppress(Exception):  # the user's code may fail
        for label in (label for label in runs if label is not None):
            against = problem, run.F, column, status["finished"]
            rivals += rows_of(label, jobs[label], runs[label], *against)
    names = [objective.name for objective in comparison.objectives]
    summary = {
        "n_points": len(points),
        "feasible": run.feasible,
        "objectives": names,
        "hypervolume": comparison.hypervolume,
        "reference_point": dict(zip(names, comparison.reference.tolist(), strict=True)),
        "best_ratio": comparison.best_ratio,
        "pick": {"id": comparison.pick} | points[comparison.pick].scores,
        "gap_in": comparison.gap_objective.name,
        "compared": [each.record for each in rivals],
    } | _of_run(given, planned, run, points[0].scores, status)
    summary["settings"]["compare"] = {k: each.settings for k, each in jobs.items() if k is not None}
    rows = [as_row({"id": number} | jsonable(each.scores)) for number, each in enumerate(points)]
    result = Front(
        _as_stored(summary),
        _history(run, "hypervolume", run.history.best),
        given.origin(problem),
        pd.DataFrame(rows),
        [each.layout for each in points if each.layout is not None],
        {each.record["algorithm"]: each.layout for each in rivals if each.layout is not None},
    )
    result.algorithm = run.algorithm
    return result


def evaluation(given: Given, farm: FarmProblem, layout: Layout | None) -> Solution:
    """The result of scoring ``layout``, or else the baseline."""
    placed = farm.baseline if layout is None else layout
    assert placed is not None
    assessment = farm.assess(placed)
    scores = assessment.as_dict()
    summary = scores | _of_problem(given, farm, scores, {"finished": True})
    if layout is None:
        summary["baseline"] = None
    file = given.source.file
    if file and _is_baseline(farm, placed) and (stated := stated_results(file)):
        summary["stated"] = stated
    summary["settings"]["columns"] = _columns(farm, placed)
    result = Solution(_as_stored(summary), pd.DataFrame(), given.origin(farm), assessment.layout)
    result.complete()
    return result


def _is_baseline(farm: FarmProblem, layout: Layout) -> bool:
    return farm.baseline is not None and np.array_equal(farm.baseline.points, layout.points)


def pursued(form: Problem, problem: Problem) -> str | None:
    """A gap means most in the objective that the compared runs pursued, if the front has it."""
    if not isinstance(problem, FarmProblem):
        return None
    name = problem.single_objective().objectives[0].name
    return name if name in [each.name for each in objectives_of(form)] else None


def _of_run(given: Given, planned: Planned, run: Run, scores: Record, status: Record) -> Record:
    job = planned.job
    spent: Record = {"n_eval": run.n_eval, "seconds": run.seconds, "seed": job.seed}
    spent["late_gain"] = run.history.late_gain
    summary = spent | _of_problem(given, job.problem, scores, status) | run.callback_data
    summary["settings"] |= planned.settings | {"seed": job.seed}
    return summary


def _of_problem(given: Given, problem: Problem, scores: Record, status: Record) -> Record:
    farm = farm_of(problem)
    options = dict(given.source.options)
    settings: Record = {
        "problem": given.text,
        "name": problem.name(),
        "options": getattr(problem, "settings", {}) | options,
        "set": options,
        "optimised": [each.name for each in objectives_of(problem)],
        "wake": farm and farm.flow.describe(),
        "columns": farm and _columns(farm, farm.fixed),
    }
    stated = settings["options"].get("wake")
    if farm and isinstance(stated, dict):  # a file may leave the superposition to its model
        in_force = {"superposition": settings["wake"].get("superposition")}
        settings["options"]["wake"] = in_force | stated
    objectives = [*objectives_of(problem)]
    if farm is not None:
        further = [name for name in scores["objectives"] if name not in settings["optimised"]]
        objectives += farm.with_objectives(further).objectives if further else ()
    baseline = farm and farm.baseline and assessed(farm, farm.baseline, status["finished"])
    return status | {
        "baseline": baseline.as_dict() if baseline else None,
        "settings": settings,
        "versions": package_versions(),
        "quantities": [Quantity.of(each)._asdict() for each in objectives],
        "site": farm and site_data(farm.site),
    }


def _columns(farm: FarmProblem, stated: Layout | None) -> list[str]:
    """The columns of a layout that the search varies, or in which ``stated`` has its own values."""
    own = [] if stated is None else list(stated.columns)
    return list(dict.fromkeys([*farm.encoding.columns, *own]))


def _history(run: Run, name: str, best: Floats) -> pd.DataFrame:
    return pd.DataFrame({"n_eval": run.history.n_eval.astype(int), name: np.asarray(best, float)})


def _as_stored(summary: Record) -> Record:
    return json.loads(json.dumps(jsonable({"format": FORMAT} | summary)))
