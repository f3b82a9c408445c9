"""What a problem may offer to a method: bits, a sampler, a repair, turbines to move."""

from typing import Literal, Protocol, runtime_checkable

import numpy as np
from pymoo.core.problem import Problem
from pymoo.core.repair import NoRepair, Repair
from pymoo.core.sampling import Sampling

from wflo_moo.errors import InputError
from wflo_moo.farm.arrays import Bools
from wflo_moo.problems.encodings.base import Encoding, HasCells, HasFreePositions
from wflo_moo.problems.encodings.feasibility import UniformSampling
from wflo_moo.problems.parts import parts_of

Needs = Literal["bounds", "binary", "farm", "coordinates", "nothing"]


@runtime_checkable
class HasBits(Protocol):
    """A problem that reads the variables marked ``binary`` as switches, on from 0.5 up."""

    binary: Bools | None


@runtime_checkable
class HasSampling(Protocol):
    """A problem that knows how to draw feasible points."""

    sampling: Sampling | None


@runtime_checkable
class HasRepair(Protocol):
    """A problem that knows how to make a point feasible."""

    repair: Repair | None


def binary_mask(problem: Problem) -> Bools:
    """Which variables are bits: the problem's ``binary``, or all if its ``vtype`` is bool."""
    mask = problem.binary if isinstance(problem, HasBits) else None
    return np.full(problem.n_var, problem.vtype is bool if mask is None else mask, dtype=bool)


def sampling_of(problem: Problem) -> Sampling | None:
    """The problem's own sampler, unless it has none or uniform draws do as well."""
    sampling = problem.sampling if isinstance(problem, HasSampling) else None
    return None if isinstance(sampling, UniformSampling) else sampling


def repair_of(problem: Problem) -> Repair | None:
    """The problem's own repair, unless it has none or needs none."""
    repair = problem.repair if isinstance(problem, HasRepair) else None
    return None if type(repair) is NoRepair else repair


def is_on_cells(problem: Problem) -> bool:
    """Whether ``problem`` is a farm, or a view of one, whose turbines stand on cells."""
    parts = parts_of(problem)
    return parts is not None and isinstance(parts.encoding, HasCells)


def has_free_positions(problem: Problem) -> bool:
    """Whether ``problem`` is a farm, or a view of one, whose turbines may stand anywhere."""
    parts = parts_of(problem)
    return parts is not None and isinstance(parts.encoding, HasFreePositions)


def places_turbines(problem: Problem) -> bool:
    """Whether a single turbine can be moved, as it cannot in a pattern of a few variables."""
    return is_on_cells(problem) or has_free_positions(problem)


def layout_encoding(problem: Problem) -> Encoding:
    """The encoding of a problem that `places_turbines`."""
    parts = parts_of(problem)
    if parts is None or not isinstance(parts.encoding, HasCells | HasFreePositions):
        raise InputError(
            "Layout operators need a wind farm problem on cells or free positions; use pymoo's "
            "own for any other."
        )
    return parts.encoding


def is_bounded(problem: Problem) -> bool:
    """Whether every variable has finite bounds, the lower one first."""
    if problem.xl is None or problem.xu is None:
        return False
    pairs = zip(problem.xl, problem.xu, strict=True)
    return all(0 <= float(high) - float(low) < float("inf") for low, high in pairs)


def refusal(problem: Problem, needs: Needs, finds_front: bool | None) -> str | None:
    """Why a method does not take this problem and what does, worded to follow the method's name."""
    if needs == "nothing":
        return None
    if problem.n_obj > 1 and not finds_front:
        return (
            f"takes one objective, not {problem.n_obj}; use nsga2, or wrap the problem in "
            "WeightedSum or EpsilonConstraint."
        )
    if problem.n_obj == 1 and finds_front:
        return "needs two or more objectives; add one, or use a method such as ga or de."
    if isinstance(problem.xl, dict):
        return "needs a flat vector of variables; use pymoo's MixedVariableGA."
    if not is_bounded(problem):
        return (
            "needs finite bounds with xl <= xu on every variable; set them, or use an "
            "unbounded method such as pymoo's NelderMead."
        )
    if needs == "binary" and not binary_mask(problem).any():
        return "needs binary variables, and this problem has none; use pso or de."
    if needs in ("farm", "coordinates") and parts_of(problem) is None:
        instead = "nsga2" if finds_front else "de"
        return f"needs a wind farm problem; use {instead} for any other."
    if needs == "coordinates" and not has_free_positions(problem):
        return "needs free turbine positions; on cells or a pattern use anneal or ga."
    return None
