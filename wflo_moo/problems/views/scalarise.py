"""Single-objective forms of any multi-objective pymoo problem."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.repair import NoRepair, Repair
from pymoo.core.sampling import Sampling

from wflo_moo.errors import InputError, check_choice, check_integer, check_number
from wflo_moo.farm.arrays import Floats, frozen
from wflo_moo.objectives.base import Limit
from wflo_moo.problems.encodings.feasibility import UniformSampling
from wflo_moo.problems.parts import FarmParts, parts_of

N_SCALE_SAMPLES = 200
AUGMENTATION = 1e-3


class _InnerSampling(Sampling):
    def do(self, problem: Any, *args: Any, **kwargs: Any) -> Population:
        return problem.problem.sampling.do(problem.problem, *args, **kwargs)


class _InnerRepair(Repair):
    def do(self, problem: Any, *args: Any, **kwargs: Any) -> Population:
        return problem.problem.repair.do(problem.problem, *args, **kwargs)


class Scalarised(Problem):
    """The variables, constraints, sampling, repair and decoding of ``problem``."""

    def __init__(self, problem: Problem, n_limits: int = 0) -> None:
        if not isinstance(problem, Problem) or problem.n_obj < 2:
            raise InputError(
                f"{type(self).__name__} needs a pymoo problem with two or more objectives, such "
                "as get_problem('kunakote-2', objectives=('cost', 'power'))."
            )
        super().__init__(
            n_var=problem.n_var,
            n_ieq_constr=problem.n_ieq_constr + n_limits,
            n_eq_constr=problem.n_eq_constr,
            vtype=problem.vtype,
        )
        self.problem = problem
        self.xl = problem.xl
        self.xu = problem.xu
        if hasattr(problem, "vars"):
            self.vars = problem.vars
        self.binary = getattr(problem, "binary", None)
        sampling = getattr(problem, "sampling", None)
        repair = getattr(problem, "repair", None)
        is_uniform = isinstance(sampling, UniformSampling)
        self.sampling = sampling if is_uniform else sampling and _InnerSampling()
        self.repair = repair if type(repair) is NoRepair else repair and _InnerRepair()

    def name(self) -> str:
        return f"{type(self).__name__}({self.problem.name()})"

    def decode(self, x: ArrayLike) -> Any:
        """The layout that ``x`` stands for."""
        if not hasattr(self.problem, "decode"):
            raise InputError(f"{self.problem.name()} is not a wind farm problem: it has no layout.")
        return self.problem.decode(x)

    def scalarise(self, F: Floats, G: Floats) -> tuple[Floats, Floats]:
        """The one objective and the inequalities, from those of ``problem``."""
        raise NotImplementedError

    def _evaluate(self, X: Any, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        F, G, out["H"] = self.problem.evaluate(X, return_values_of=["F", "G", "H"])
        out["F"], out["G"] = self.scalarise(F, G)


class WeightedSum(Scalarised):
    """A problem of several objectives as one: minimise ``sum(weights * F / scale)``.

    Parameters
    ----------
    problem
        A pymoo problem with two or more objectives. F is its own, and so already minimised.
    weights
        One for each objective, in order or by name.
    scale
        Each objective's unit of size. By default it is the objective's range over 200 seeded
        random candidates (for a farm, spread over all its counts), so that equal weights mean
        equal say. Those evaluations happen here, outside any run's budget. ``scale=1`` gives the
        raw sum and needs none of them.
    """

    def __init__(
        self,
        problem: Problem,
        weights: Sequence[float] | Mapping[str, float],
        scale: ArrayLike | None = None,
    ) -> None:
        super().__init__(problem)
        if isinstance(weights, Mapping):
            by_column = {_column(problem, name): weight for name, weight in weights.items()}
            weights = [by_column.get(column, 0.0) for column in range(problem.n_obj)]
        self.weights = frozen("weights", weights, low=0)
        if len(self.weights) != problem.n_obj or not self.weights.any():
            raise InputError(f"weights must be {problem.n_obj} numbers, not all zero.")
        self.scale = frozen("scale", _sampled_ranges(problem) if scale is None else scale, low=0)
        if len(self.scale) not in (1, problem.n_obj) or not self.scale.all():
            raise InputError(f"scale must be 1 or {problem.n_obj} positive numbers.")

    def scalarise(self, F: Floats, G: Floats) -> tuple[Floats, Floats]:
        """The weighted sum, and the inequalities as they are."""
        return (F * (self.weights / self.scale)).sum(axis=1), G  # BLAS rounds by processor

    def parts(self) -> FarmParts | None:
        """The farm's parts with these weights, for solvers; None if it is no farm."""
        inner = parts_of(self.problem)
        if inner is None:
            return None
        weights = (self.weights / self.scale)[:, None] * inner.weights
        return replace(inner, weights=weights.sum(axis=0, keepdims=True))


class Tchebycheff(Scalarised):
    """Minimise the largest of ``weights * (F - ideal)``, and a little of their sum against ties."""

    def __init__(self, problem: Problem, weights: Floats, ideal: Floats) -> None:
        super().__init__(problem)
        self.weights = weights
        self.ideal = ideal

    def scalarise(self, F: Floats, G: Floats) -> tuple[Floats, Floats]:
        """The weighted distance, and the inequalities as they are."""
        distances = self.weights * (F - self.ideal)
        return distances.max(axis=1) + AUGMENTATION * distances.sum(axis=1), G

    def parts(self) -> FarmParts | None:
        """The farm's parts for placing turbines; no shortcut follows the largest of several."""
        inner = parts_of(self.problem)
        return inner and replace(inner, weights=self.weights[None] @ inner.weights, complete=False)


class EpsilonConstraint(Scalarised):
    """A problem of several objectives as one: optimise one, and hold others within limits.

    F is the chosen objective's, unscaled. Each limit adds a constraint after the problem's own,
    which is the excess divided by the size of the limit.

    Parameters
    ----------
    problem
        A pymoo problem with two or more objectives.
    objective
        The one to optimise, by name or by index.
    limits
        The worst allowed value of other objectives, by name or by index, in their natural sign and
        unit. That is an upper limit on a minimised objective and a lower one on a maximised one.
    """

    def __init__(self, problem: Problem, objective: str | int, limits: Mapping[Any, float]) -> None:
        if not isinstance(limits, Mapping) or not limits:
            raise InputError("limits must map objectives to limits, such as {'cost': 25}.")
        super().__init__(problem, len(limits))
        self.column = _column(problem, objective)
        self.limited = [_column(problem, name) for name in limits]
        if len({self.column, *self.limited}) <= len(limits):
            raise InputError("An objective is either optimised or limited, and only once.")
        self.ceilings = np.array([check_number(f"The limit on {k}", v) for k, v in limits.items()])
        if farm := parts_of(problem):
            self.ceilings *= [farm.objectives[column].sign for column in self.limited]

    def scalarise(self, F: Floats, G: Floats) -> tuple[Floats, Floats]:
        """The chosen objective, and the inequalities with one more for each limit."""
        size = np.where(self.ceilings == 0, 1.0, np.abs(self.ceilings))
        return F[:, self.column], np.hstack([G, (F[:, self.limited] - self.ceilings) / size])

    def parts(self) -> FarmParts | None:
        """The farm's parts with these limits, for solvers; None if it is no farm."""
        inner = parts_of(self.problem)
        if inner is None:
            return None
        limited = [inner.objectives[column] for column in self.limited]
        limits = (Limit(o, o.sign * top) for o, top in zip(limited, self.ceilings, strict=True))
        return replace(inner, weights=inner.weights[[self.column]], limits=(*inner.limits, *limits))


def within_ceilings(problem: Problem, column: int, ceilings: Floats) -> EpsilonConstraint:
    """Optimise one ``column`` of ``F``, and keep each of the others under its ceiling."""
    farm = parts_of(problem)
    natural = ceilings * ([each.sign for each in farm.objectives] if farm else 1)
    limits = {k: float(limit) for k, limit in enumerate(natural) if k != column}
    return EpsilonConstraint(problem, column, limits)


def _column(problem: Problem, objective: str | int) -> int:
    farm = parts_of(problem)
    names = [each.name for each in farm.objectives] if farm else []
    if isinstance(objective, str) and names:
        return names.index(check_choice("objective", objective, names))
    return check_integer("An objective's index", objective, 0, problem.n_obj - 1)


def _sampled_ranges(problem: Problem) -> Floats:
    rng = np.random.default_rng(0)
    if farm := parts_of(problem):
        low, high = farm.encoding.count
        counts = np.linspace(max(low, 1), high, N_SCALE_SAMPLES).round().astype(int)
        X = farm.encoding.sample(N_SCALE_SAMPLES, rng, counts=counts)
    elif isinstance(problem.xl, np.ndarray) and np.isfinite(problem.bounds()).all():
        X = rng.uniform(problem.xl, problem.xu, (N_SCALE_SAMPLES, problem.n_var))
    else:
        raise InputError("Without finite bounds to sample from, WeightedSum needs a scale.")
    F = np.ma.masked_invalid(problem.evaluate(X, return_values_of=["F"]))
    ranges = F.ptp(axis=0).filled(0)
    return np.where(ranges > 0, ranges, 1.0)
