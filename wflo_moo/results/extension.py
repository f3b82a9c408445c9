"""Extending a result that has no checkpoint, such as one that was saved from Python."""

from pathlib import Path

import numpy as np
from pymoo.core.population import Population

from wflo_moo.errors import InputError
from wflo_moo.problems.forms import farm_of, objectives_of, signs
from wflo_moo.results.front import Front
from wflo_moo.results.reading import read_result
from wflo_moo.runs.checkpoint.restart import restart
from wflo_moo.runs.loop import Loop

TOLERANCE = 1e-6


def extend_from_layouts(loop: Loop, folder: Path) -> str | None:
    """Restart a new ``loop`` from the finished result in ``folder``, if there is one; say why."""
    if not (folder / "result.json").exists() or not (result := read_result(folder)).finished:
        return None
    job = loop.job
    farm = farm_of(job.problem)
    objectives = objectives_of(job.problem)
    members = result.solutions() if isinstance(result, Front) else [result]
    try:
        vectors = [farm.encode(each.layout) if farm and each.layout else each.x for each in members]
        stored = [[each.objectives[o.name] for o in objectives] for each in members]
        known = loop.evaluator.evaluator.eval(job.problem, Population.new(X=np.array(vectors)))
        is_alike = np.allclose(known.get("F") * signs(objectives), stored, rtol=TOLERANCE, atol=0)
    except Exception:  # vectors of another problem can fail in any way
        is_alike = False
    if not is_alike or isinstance(result, Front) != (job.problem.n_obj > 1):
        raise InputError(f"{folder} holds a result of another problem; choose another --out.")
    loop.progress.known = list(known)
    loop.evaluator.n_eval += result.n_eval
    loop.earlier_seconds = result.seconds
    if job.budget.share(loop.n_eval, result.seconds) >= 1:
        raise InputError(
            f"The run in {folder} took {result.n_eval} evaluations and {result.seconds:.1f} s; "
            "give a larger budget to extend it."
        )
    if list(result.history.columns[1:]) == [each.name for each in objectives]:
        rows = result.history.to_numpy()
        loop.progress.snapshots = [(int(n), signs(objectives)[None] * best) for n, best in rows]
    earlier = result.summary["settings"].get("algorithm", "evaluate")
    reason = f"the result of {earlier} has no checkpoint"
    restart(loop, [], reason)
    return f"after {result.n_eval} evaluations: {reason}"
