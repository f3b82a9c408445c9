"""The single-objective problems of a sweep: first each objective alone, then those between."""

import numpy as np
from pymoo.core.problem import Problem

from wflo_moo.farm.arrays import Floats
from wflo_moo.problems.forms import objectives_of
from wflo_moo.problems.views.scalarise import Scalarised, Tchebycheff, WeightedSum, within_ceilings


def step_problem(problem: Problem, by: str, step: int, n_steps: int, front: Floats) -> Scalarised:
    """The problem of that ``step``, on the scale of the ``front`` (k, n_obj) found so far."""
    n_obj = problem.n_obj
    if step < n_obj or len(front) == 0:
        return WeightedSum(problem, np.eye(n_obj)[step % n_obj], scale=1)
    place = _places(n_steps - n_obj, n_obj - 1)[step - n_obj]
    ideal, span = front.min(axis=0), np.ptp(front, axis=0)
    if by == "limits":
        gains = [k for k, objective in enumerate(objectives_of(problem)) if objective.maximise]
        column = gains[0] if gains else n_obj - 1
        return within_ceilings(problem, column, ideal + np.insert(place, column, 0) * span)
    weights = np.diff(np.sort(place), prepend=0, append=1)
    span = np.where(span > 0, span, np.maximum(np.abs(ideal), 1e-300))
    if by == "weights":
        return WeightedSum(problem, weights.tolist(), span)
    return Tchebycheff(problem, weights / span, ideal)


def _places(n: int, n_dimensions: int) -> Floats:
    """``n`` points that are spread through the inside of a unit cube."""
    if n_dimensions == 1:
        return np.linspace(0, 1, n + 2)[1:-1, None]
    from scipy.stats import qmc

    return qmc.Halton(n_dimensions, scramble=False).random(n + 1)[1:]
