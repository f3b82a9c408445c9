"""The main jobs: one best layout, a front, the scores of a given layout, and stored results."""

from collections.abc import Callable, Mapping
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Any, TypeAlias

from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem

from wflo_moo._support.plain import Record
from wflo_moo.errors import InputError, warn
from wflo_moo.farm import Layout
from wflo_moo.io import read_layout
from wflo_moo.io.text.source import blaming
from wflo_moo.plots import FigureStyle
from wflo_moo.problems import FarmProblem
from wflo_moo.problems.forms import Forms
from wflo_moo.results import assembly
from wflo_moo.results.execution import Execution, budget_of, stored_evals
from wflo_moo.results.folder import checkpoint_path, default_folder
from wflo_moo.results.front import Front
from wflo_moo.results.planning import Compared, Contest, plan
from wflo_moo.results.reading import read_result
from wflo_moo.results.solution import Solution
from wflo_moo.runs.budget import Budget
from wflo_moo.runs.identity.source import Source
from wflo_moo.runs.job import (
    AlgorithmLike,
    CallbackLike,
    Job,
    TerminationLike,
)
from wflo_moo.runs.loop import Run, run_job

if TYPE_CHECKING:
    from wflo_moo.study.report.results import Results

ProblemLike: TypeAlias = str | PurePath | Problem


def optimise(
    problem: ProblemLike,
    algorithm: AlgorithmLike = "auto",
    *,
    evals: int | None = None,
    time: float | None = None,
    seed: int = 1,
    options: Mapping[str, object] | None = None,
    parameters: Mapping[str, object] | None = None,
    out: str | PurePath | bool | None = None,
    overwrite: bool = False,
    resume: bool = False,
    style: FigureStyle | None = None,
    progress: bool = True,
    termination: TerminationLike | None = None,
    callback: CallbackLike | None = None,
) -> Solution:
    """Optimise one objective, as ``wflo-moo run`` does.

    If the run is interrupted or fails, the exception carries the best so far as its ``result``.

    Parameters
    ----------
    problem
        A built-in problem's name, a problem file, or any pymoo problem.
    algorithm
        A name, a plug-in as ``file.py:Class``, or any pymoo algorithm.
    evals, time
        The budget in evaluations and in [s]; the run ends at the first that it reaches. With no
        budget and no termination, ``auto`` picks its own, and any other gets 25 000 evaluations.
    seed
        The random seed.
    options, parameters
        Keywords for a problem and for an algorithm that are given by name or file.
    out
        A folder for the result and for checkpoints along the way; True makes one in ./results.
    overwrite, resume
        Replace the result in ``out``; or continue its run, or extend it to a larger budget.
    style
        The size, font size and formats of the figures in ``out``.
    progress
        Show a bar on a terminal or in a notebook.
    termination
        A pymoo termination, or a tuple such as ``("n_gen", 50)``, in place of one that was given to
        the algorithm. The run ends when it is met, or when any budget is spent.
    callback
        Called with the algorithm after each generation. As in ``minimize``, it is not copied.

    Examples
    --------
    >>> best = optimise("kunakote-4", "mfo", evals=200)
    >>> len(best.layout), best.n_eval
    (39, 200)
    """
    folder = _folder(out, overwrite, resume)
    source = Source.of(Problem, problem, dict(options or {}))
    resumed = folder if resume else None
    asked = budget_of(evals, time, resumed)
    own: Record = {"termination": termination, "callback": callback}
    own["default_evals"] = stored_evals(resumed)
    planned = plan(_single_objective(source.value), algorithm, parameters, asked, seed, **own)
    job = planned.job
    execution = Execution(source, {None: job}, asked, overwrite, resume, style, progress)
    given = assembly.Given(problem, source)
    return execution.carry_out(
        folder,
        _default_folder(job, job.name) if out is True else None,
        lambda runs, status: assembly.solution(given, planned, runs[None], status),
    )


def find_front(
    problem: ProblemLike,
    algorithm: AlgorithmLike | None = None,
    *,
    compare: Compared = (),
    sweep: int | None = None,
    evals: int | None = None,
    time: float | None = None,
    seed: int = 1,
    options: Mapping[str, object] | None = None,
    parameters: Mapping[str, object] | None = None,
    out: str | PurePath | bool | None = None,
    overwrite: bool = False,
    resume: bool = False,
    style: FigureStyle | None = None,
    progress: bool = True,
    termination: TerminationLike | None = None,
    callback: CallbackLike | None = None,
) -> Front:
    """Find a Pareto front and hold single results against it, as ``wflo-moo pareto`` does.

    Parameters
    ----------
    problem
        As for `optimise`. A farm with one objective gives its usual trade-off.
    algorithm
        By default ``memetic`` on a farm, with a budget that it picks, and otherwise ``nsga2``.
    compare
        Other algorithms: names, plug-ins or objects, or a mapping from labels to them. One that
        finds a front is compared at each of its points.
    sweep
        Run each compared single-objective method this many times, under limits along the front.
    evals, time
        The budget of each run. Without one, each compared method gets 25 000 evaluations.
    parameters, termination, callback
        As for `optimise`; they are those of the front's algorithm alone.
    seed, options, out, overwrite, resume, style, progress
        As for `optimise`.

    Examples
    --------
    >>> front = find_front("kunakote-2", "nsga2", compare=["mfo"], evals=300)
    >>> list(front.compared["algorithm"])
    ['mfo']
    """
    folder = _folder(out, overwrite, resume)
    source = Source.of(Problem, problem, dict(options or {}))
    resumed = folder if resume else None
    asked = budget_of(evals, time, resumed)
    forms = _both_forms(source.value)
    own: Record = {"termination": termination, "callback": callback}
    own["default_evals"] = stored_evals(resumed)
    method = "auto" if algorithm is None else algorithm
    main = plan(forms.multi, method, parameters, asked, seed, **own)
    contest = Contest(main, forms, assembly.pursued(forms.multi, source.value), asked)
    contest.enter(compare, sweep)
    jobs = {label: each.job for label, each in contest.planned.items()}
    name = "nsga2" if algorithm is None else jobs[None].name
    given = assembly.Given(problem, source)
    execution = Execution(source, jobs, asked, overwrite, resume, style, progress)
    execution.follow_up = contest.plan_sweeps
    return execution.carry_out(
        folder,
        _default_folder(jobs[None], name) if out is True else None,
        lambda runs, status: assembly.front(given, contest.planned, runs, status),
    )


def solve(
    problem: Problem,
    algorithm: Algorithm,
    *,
    evals: int | None = None,
    time: float | None = None,
    seed: Any,
    on_progress: Callable[[float], None] | None = None,
    termination: TerminationLike | None = None,
    callback: CallbackLike | None = None,
) -> Run:
    """Run a copy of any pymoo algorithm within an exact budget, and return plain arrays.

    Parameters
    ----------
    problem, algorithm
        Any of pymoo's. If the problem has a feasible ``start``, the result is no worse.
    evals, time
        The budget in evaluations and in [s]; the run ends at the first that it reaches. A batch
        that would pass it is cut short. Time spent compiling does not count.
    seed
        Whatever pymoo takes as a seed.
    on_progress
        Gets the share of the run that is done, after each batch.
    termination, callback
        As for `optimise`. A run needs a budget or a termination.

    Examples
    --------
    >>> from wflo_moo import get_algorithm, get_problem
    >>> solve(get_problem("signature"), get_algorithm("de"), evals=150, seed=1).n_eval
    150
    """
    budget = Budget.given(evals, time)
    job = Job.plan(problem, algorithm, {}, budget, seed, termination=termination, callback=callback)
    if budget is None and job.termination is None:
        raise InputError("A run needs a budget, as evals or time, or a termination.")
    return run_job(job, on_progress)


def evaluate(
    problem: ProblemLike,
    layout: Layout | str | PurePath | None = None,
    *,
    options: Mapping[str, object] | None = None,
) -> Solution:
    """Score a layout, as ``wflo-moo evaluate`` does, also one that breaks the rules.

    Parameters
    ----------
    problem, options
        As for `optimise`; the problem must be a wind farm.
    layout
        A `Layout` or its file; by default the problem's baseline.

    Examples
    --------
    >>> round(evaluate("iea37-16").objectives["aep"])
    366942
    """
    source = Source.of(Problem, problem, dict(options or {}))
    given = assembly.Given(problem, source)
    farm = source.value
    if not isinstance(farm, FarmProblem):
        raise InputError(f"{given.text} is not a wind farm, so it has no site and no layouts.")
    if isinstance(layout, str | PurePath):
        placed = read_layout(Path(layout), farm.site.crs)
        with blaming(Path(layout)):
            return assembly.evaluation(given, farm, placed)
    if layout is None and farm.baseline is None:
        raise InputError(f"{given.text} has no baseline layout; give a layout file.")
    if not isinstance(layout, Layout | None):
        raise InputError(f"layout must be a Layout or a file, not a {type(layout).__name__}.")
    return assembly.evaluation(given, farm, layout)


def load(
    folder: str | PurePath, problem: str | PurePath | Problem | None = None
) -> "Solution | Front | Results":
    """Open the folder of a run, a front or a study, whichever version wrote it.

    Loading reads only data. What needs the wake model, such as the figure of a picked layout,
    later rebuilds the problem from its name or file, and so runs a problem's Python files.

    Parameters
    ----------
    folder
        The folder, or the ``result.json`` in it.
    problem
        The problem of a run or front, if its file has moved or it was given as an object.

    Returns
    -------
    Solution, Front or Results
        By what the folder holds.
    """
    path = Path(folder).expanduser()
    path = path.parent if path.name in ("result.json", "study.json") else path
    if (path / "result.json").exists():
        return read_result(path, problem)
    if (path / "study.json").exists():
        from wflo_moo.study.report.results import Results

        return Results(path)
    if checkpoint_path(path, None).exists():
        raise InputError(f"The run in {path} has not ended; if it was killed, go on with --resume.")
    raise InputError(f"{path} is not the folder of a run, a front or a study.")


def _folder(out: str | PurePath | bool | None, overwrite: bool, resume: bool) -> Path | None:
    folder = None if isinstance(out, bool | None) else Path(out).expanduser()
    if resume and overwrite:
        raise InputError("Give --resume or --overwrite, not both.")
    if resume and folder is None:
        raise InputError("To resume a run, name its folder with --out.")
    return folder


def _default_folder(job: Job, name: str) -> Path:
    return default_folder(job.problem.name(), f"{Path(name).name[-30:]}-seed{job.seed}")


def _single_objective(problem: Problem) -> Problem:
    if problem.n_obj == 1:
        return problem
    if not isinstance(problem, FarmProblem):
        raise InputError(
            f"{problem.name()} has {problem.n_obj} objectives; use wflo-moo pareto, "
            "or in Python find_front."
        )
    single = problem.single_objective()
    warn(
        f"{problem.name()} has {problem.n_obj} objectives, so this optimises "
        f"{single.objectives[0].name} alone; pareto, or find_front, finds their front."
    )
    return single


def _both_forms(problem: Problem) -> Forms:
    forms = Forms.of(problem)
    if forms.multi is None:
        raise InputError(
            f"{problem.name()} has one objective, so no front; use wflo-moo run, "
            "or in Python optimise."
        )
    return forms
