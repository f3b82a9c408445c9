"""Where a run begins: whatever was given as ``sampling=``, as vectors without any scores."""

from collections.abc import Sequence
from typing import Protocol, TypeAlias, runtime_checkable

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from pymoo.core.algorithm import Algorithm
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.sampling import Sampling

from wflo_moo.algorithms.core.layout_sampling import AnyLayouts
from wflo_moo.errors import InputError, check_choice, warn
from wflo_moo.farm import Layout
from wflo_moo.farm.arrays import Floats, frozen
from wflo_moo.problems.encodings.feasibility import UniformSampling
from wflo_moo.problems.parts import View, parts_of

Start: TypeAlias = Sampling | Population | Layout | Sequence[Layout] | ArrayLike | str | None
CheckedStart: TypeAlias = Sampling | tuple[Layout, ...] | Floats | None

SAMPLINGS = {"layouts": AnyLayouts, "uniform": UniformSampling}
_ROUNDING = 1e-9  # the share of a variable's range by which a point may pass its bounds


@runtime_checkable
class _Encodes(Protocol):
    def encode(self, layout: Layout) -> Floats: ...


def check_sampling(sampling: Start) -> CheckedStart:
    """What a constructor keeps of ``sampling``: a sampler, layouts, or a copy of the vectors."""
    if sampling is None or isinstance(sampling, Sampling):
        return sampling
    if isinstance(sampling, str):
        return SAMPLINGS[check_choice("sampling", sampling, SAMPLINGS)]()
    if isinstance(sampling, Layout):
        return (sampling,)
    if isinstance(sampling, list | tuple) and sampling:
        layouts = tuple(each for each in sampling if isinstance(each, Layout))
        if len(layouts) == len(sampling):
            return layouts
    # A population's scores may be another problem's, so only its vectors are kept.
    vectors = sampling.get("X") if isinstance(sampling, Population) else sampling
    frozen("sampling, unless it is a pymoo Sampling or layouts,", vectors, ndim=2)
    return np.array(vectors, ndmin=2)  # in its own type: operators for bits need booleans


def start_points(
    problem: Problem, sampling: Start, n: int, rng: Generator, algorithm: Algorithm | None = None
) -> Floats:
    """The vectors, (k, n_var), that a run on ``problem`` must have among its first.

    A pymoo Sampling draws ``n`` of them, and is shown the ``algorithm`` as in pymoo. Vectors, a
    Population and layouts give as many as they hold. With no ``sampling`` they are the farm's
    ``start`` layout if it has one, or else none.
    """
    sampling = check_sampling(sampling)
    if isinstance(sampling, Sampling):
        context = {} if algorithm is None else {"algorithm": algorithm}
        return _checked_shape(problem, sampling(problem, n, random_state=rng, **context).get("X"))
    if sampling is None:
        parts = parts_of(problem)
        if parts is None or parts.start is None:
            return np.empty((0, problem.n_var))
        return np.clip(parts.start[None], problem.xl, problem.xu)
    if isinstance(sampling, tuple):
        return _encoded(problem, sampling)
    return _within_bounds(problem, _checked_shape(problem, sampling))


def clipped(problem: Problem, sampling: CheckedStart) -> CheckedStart:
    """``sampling``, with vectors beyond the bounds moved onto them: pymoo's methods take those."""
    if not isinstance(sampling, np.ndarray):
        return sampling
    inside = np.clip(_checked_shape(problem, sampling), *problem.bounds())
    if not np.allclose(inside, sampling, rtol=_ROUNDING, atol=0):
        warn("Points given as sampling lie beyond the bounds, and are moved onto them.")
    return inside if problem.vtype is float else inside.astype(sampling.dtype)


def _encoded(problem: Problem, layouts: Sequence[Layout]) -> Floats:
    farm = problem
    while not isinstance(farm, _Encodes):
        if not isinstance(farm, View):
            raise InputError(f"{problem.name()} is no wind farm; give vectors as sampling.")
        farm = farm.problem
    return np.clip([farm.encode(layout) for layout in layouts], problem.xl, problem.xu)


def _checked_shape(problem: Problem, X: Floats) -> Floats:
    if X.ndim != 2 or X.shape[1] != problem.n_var or len(X) == 0:
        raise InputError(
            f"sampling must give one or more rows of {problem.n_var} variables, not an array of "
            f"shape {X.shape}; to start from a problem with other variables, give its layouts."
        )
    return X.astype(float) if problem.vtype is float else X


def _within_bounds(problem: Problem, X: Floats) -> Floats:
    low, high = np.array(problem.bounds(), dtype=float)
    inside = np.clip(X.astype(float), low, high)
    if (np.abs(X - inside) > _ROUNDING * (high - low)).any():
        raise InputError(
            "The points given as sampling must lie within the bounds; clip them to problem.xl "
            "and problem.xu, or give layouts."
        )
    return inside.astype(X.dtype)
