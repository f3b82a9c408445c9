"""The one scorer: what a run's vectors are worth, for a result and for a study alike."""

from typing import NamedTuple

from pymoo.core.problem import Problem

from wflo_moo._support.plain import Record
from wflo_moo.farm import Layout
from wflo_moo.farm.arrays import Floats
from wflo_moo.problems import Assessment, FarmProblem
from wflo_moo.problems.forms import farm_of, objectives_of, signs
from wflo_moo.problems.parts import parts_of
from wflo_moo.runs.loop import Run


class Scored(NamedTuple):
    """A vector's ``scores`` in natural sign, and on a farm its layout and that one's assessment."""

    scores: Record
    layout: Layout | None = None
    assessment: Assessment | None = None


def score(problem: Problem, x: Floats, f: Floats, feasible: bool, finished: bool = True) -> Scored:
    """All that is known of the vector ``x``, for which a run on ``problem`` found ``f``."""
    objectives = objectives_of(problem)
    values = (f * signs(objectives)).tolist()
    found = {each.name: value for each, value in zip(objectives, values, strict=True)}
    farm = farm_of(problem)
    if farm is None:
        return Scored({"feasible": feasible, "objectives": found, "x": x})
    layout = problem.decode(x)
    assessment = assessed(farm, layout, finished)
    scores: Record = {"n_turbines": len(layout), "feasible": feasible, "objectives": found}
    if assessment is not None:
        scores = assessment.as_dict()
    parts = parts_of(problem)
    if problem is not farm or not (parts and parts.complete):  # it has values or rules of its own
        scores["objectives"] = found | scores["objectives"] | found
        scores["feasible"] = scores["feasible"] and feasible
    return Scored(scores if problem is farm else scores | {"x": x}, layout, assessment)


def assessed(farm: FarmProblem, layout: Layout, finished: bool) -> Assessment | None:
    """None if the user's code, which stopped a run before it ``finished``, fails again."""
    try:
        return farm.assess(layout)
    except Exception:
        if finished:
            raise
        return None


def objectives_in(form: Problem, run: Run) -> Floats:
    """The ``F`` of a run's vectors in this ``form`` of its problem, or in the one that it had."""
    is_its_own = form.n_obj == run.F.shape[1]
    return run.F if is_its_own else form.evaluate(run.X, return_values_of=["F"])
