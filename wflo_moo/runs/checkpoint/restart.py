"""Going on from stored solutions alone, where an algorithm's own state is not to be had."""

from collections.abc import Sequence
from typing import Protocol, runtime_checkable

import numpy as np
from pymoo.core.evaluator import Evaluator
from pymoo.core.initialization import Initialization
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from wflo_moo.algorithms.core.checks import declared_parameters
from wflo_moo.errors import warn
from wflo_moo.farm.arrays import Floats
from wflo_moo.runs.history import spread_rows
from wflo_moo.runs.loop import Loop

TOLERANCE = 1e-9


@runtime_checkable
class _Initialised(Protocol):
    initialization: Initialization


def restart(loop: Loop, population: Sequence[Floats], reason: str) -> None:
    """Let a loop that has not yet stepped begin from its known best and ``population``."""
    algorithm = loop.algorithm
    size = getattr(algorithm, "pop_size", None)
    known = Population(loop.progress.known)
    if size and len(known) > size:
        known = known[spread_rows(known.get("F"), size)]
    rows = [*(one.X for one in known), *population]
    distinct = list({repr(np.asarray(x).tolist()): x for x in rows}.values())
    X = np.array(distinct[: size or len(distinct)])
    parameters = declared_parameters(type(algorithm))
    origin = "its population"
    if isinstance(algorithm, _Initialised):  # pymoo's genetic algorithms and swarms
        algorithm.initialization.sampling = _filled(loop, X, size)
    elif "x0" in parameters:
        algorithm.x0 = X[0]
    elif "sampling" in parameters:
        algorithm.sampling = X
    else:
        origin = "the beginning, keeping its best result"
    if loop.job.budget.time is not None:  # the algorithm's own clock starts anew
        left = loop.job.budget._replace(time=loop.job.budget.time - loop.earlier_seconds)
        algorithm.termination = left.termination(loop.termination)
    # With the first seed again it would repeat the draws that it has already made.
    algorithm.random_state = np.random.default_rng([algorithm.seed, loop.n_eval])
    warn(f"{type(algorithm).__name__} restarts from {origin}, because {reason}.")


def scores_alike(problem: Problem, stored: Population) -> bool:
    """Whether ``problem`` still gives these individuals their stored scores."""
    if len(stored) == 0:
        return True
    X = stored.get("X")
    if X.ndim == 2 and X.shape[1] != problem.n_var:
        return False
    again = Evaluator().eval(problem, Population.new(X=X))
    return all(
        old.shape == new.shape and np.allclose(old, new, rtol=TOLERANCE, atol=TOLERANCE * slack)
        for old, new, slack in zip(stored.get("F", "CV"), again.get("F", "CV"), (0, 1), strict=True)
    )


def _filled(loop: Loop, X: Floats, size: int | None) -> Floats:
    """``X`` with new samples up to ``size``, since pymoo takes it as the whole population."""
    algorithm = loop.algorithm
    if size is None or len(X) >= size:
        return X
    drawn = algorithm.initialization.do(
        loop.job.problem, size - len(X), algorithm=algorithm, random_state=algorithm.random_state
    )
    return np.concatenate([X, drawn.get("X")])[:size] if len(drawn) else X
