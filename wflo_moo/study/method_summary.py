"""What a report says of a method beside its results: how it starts, and what helps it."""

import copy

from pymoo.core.algorithm import Algorithm
from pymoo.core.sampling import Sampling
from pymoo.operators.sampling.rnd import FloatRandomSampling

from wflo_moo._support.plain import Record
from wflo_moo.algorithms import LayoutCrossover, LayoutMutation, LayoutSampling, Memetic, Sweep
from wflo_moo.algorithms.core.checked import CheckedSetup
from wflo_moo.algorithms.core.metaheuristic import Metaheuristic
from wflo_moo.algorithms.solvers.base import Solver
from wflo_moo.problems.encodings.feasibility import FeasibleSampling
from wflo_moo.problems.views.scalarise import Scalarised
from wflo_moo.runs.job import Job

TURBINES = "knowledge of turbines"
_STARTS = {LayoutSampling: "layouts", FeasibleSampling: "feasible", FloatRandomSampling: "uniform"}


def summary_of(job: Job) -> Record:
    """The ``parameters`` with their defaults, the ``start``, and the ``aids`` on this problem."""
    parameters = job.settings()["parameters"]
    method = job.set_up(copy.deepcopy(job.termination))
    if isinstance(method, Sweep):
        method = method.run_of_step
    return {"parameters": parameters, "start": _start(method), "aids": _aids(method)}


def _start(method: Algorithm) -> str:
    sampling = getattr(method, "sampling", None)
    if sampling is None and isinstance(method, Metaheuristic):
        sampling = method.default_sampling or FloatRandomSampling()
    if sampling is None and hasattr(method, "initialization"):
        sampling = method.initialization.sampling
    if isinstance(method.problem, Scalarised) and sampling is method.problem.sampling:
        sampling = sampling and method.problem.problem.sampling  # it only passes this on
    if not isinstance(sampling, Sampling):
        return "its own" if sampling is None else "given points"
    names = (name for kind, name in _STARTS.items() if isinstance(sampling, kind))
    return next(names, type(sampling).__name__)


def _aids(method: Algorithm) -> list[str]:
    """What it uses beyond the scores of vectors; a user's method can list that as ``aids``."""
    if isinstance(declared := getattr(method, "aids", None), list | tuple):
        return [str(each) for each in declared]
    if isinstance(method, Solver) or (isinstance(method, Memetic) and not method.is_plain):
        found = method.search.shortcuts
        has_stand_ins = found.has_tables or len(found.models) > 1
        return [TURBINES, *["gradients"] * bool(found.rough), *["stand-ins"] * has_stand_ins]
    mating = getattr(method, "mating", None)
    operators = (getattr(mating, name, None) for name in ("crossover", "mutation"))
    varies_layouts = any(isinstance(each, LayoutCrossover | LayoutMutation) for each in operators)
    moves_turbines = isinstance(method, CheckedSetup) and method._needs == "coordinates"
    return [TURBINES] * (varies_layouts or moves_turbines)
