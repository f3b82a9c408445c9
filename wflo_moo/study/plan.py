"""A study: problems × algorithms × runs, checked as a whole and done once."""

import json
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from pymoo.core.problem import Problem

from wflo_moo._support.plain import Record
from wflo_moo._support.progress import progress_bar
from wflo_moo.algorithms.solvers.auto import Auto
from wflo_moo.errors import InputError, check_choice, check_integer, explain, warn
from wflo_moo.io.text.yaml_file import read_yaml
from wflo_moo.problems import FarmProblem
from wflo_moo.problems.forms import Forms
from wflo_moo.runs.budget import DEFAULT_EVALS, Budget
from wflo_moo.runs.identity.fingerprint import digest
from wflo_moo.runs.identity.source import IDENTITY_VERSION
from wflo_moo.runs.job import Job, guessed_kind
from wflo_moo.study.earlier_runs import EarlierRuns, Pair
from wflo_moo.study.entries import StudyEntry, read_algorithms, read_problems
from wflo_moo.study.first_identity import has_same_inputs
from wflo_moo.study.method_summary import summary_of
from wflo_moo.study.problem_summary import ProblemSummary
from wflo_moo.study.sources import Sources
from wflo_moo.study.store import Key, Store
from wflo_moo.study.task import Order, Payload, Task, perform
from wflo_moo.study.workers import on_processes, usable_cores

if TYPE_CHECKING:
    from wflo_moo.study.report.results import Results

MAX_RUNS = 1_000_000
MAX_JOBS = 1024
FILE_KEYS = ("problems", "algorithms", "runs", "evals", "time", "seed")


class Study:
    """Seeded runs of every algorithm on every problem.

    Parameters
    ----------
    problems, algorithms
        Each entry is a name, a file, a pymoo object, or a mapping with one of those as ``name``,
        beside its options and any of ``label``, ``evals`` and ``time``. An algorithm's may also
        say whether it ``finds_front``. A ``grid`` of lists by option gives an entry for each
        combination.
    runs
        How many runs each pair gets.
    evals, time
        A run ends after this many evaluations or seconds. An algorithm's own budget comes first,
        then the problem's, then this one. With none, it is 25 000 evaluations, unless the algorithm
        was given a termination.
    seed
        Changes the seed of every run.
    base
        The folder to which file names are relative.

    Examples
    --------
    >>> len(Study("signature", ["de", "mfo"], runs=5))
    10
    """

    def __init__(
        self,
        problems: Any,
        algorithms: Any,
        *,
        runs: int = 10,
        evals: int | None = None,
        time: float | None = None,
        seed: int = 1,
        base: str | Path = ".",
    ) -> None:
        self.runs = check_integer("runs", runs, 1, MAX_RUNS)
        self.seed = check_integer("seed", seed, 0)
        budget = Budget.given(evals, time)
        methods = [
            (entry, Payload(entry.label, entry.source.value, entry.modules))
            for entry in read_algorithms(algorithms, Path(base))
        ]
        cases = read_problems(problems, Path(base))
        if (total := self.runs * len(cases) * len(methods)) > MAX_RUNS:
            raise InputError(f"A study can have at most {MAX_RUNS} runs, not {total}.")
        self._sources = Sources(
            {"problems": cases, "algorithms": [entry for entry, _ in methods]},
            {"runs": self.runs, **(budget._asdict() if budget else {}), "seed": self.seed},
            Path(base).resolve(),
        )
        self._pairs: dict[tuple[str, str], Pair] = {}
        for problem in cases:
            forms = Payload(problem.label, Forms.of(problem.source.value), problem.modules)
            for algorithm, method in methods:
                front = _finds_front(problem, algorithm)
                asked = algorithm.budget or problem.budget or budget
                limits, summary = _checked(problem, forms.value.taken_by(front), algorithm, asked)
                settings: Record = {"problem": problem.settings, "algorithm": algorithm.settings}
                settings |= {**limits._asdict(), "seed": self.seed, "identity": IDENTITY_VERSION}
                settings = json.loads(json.dumps(settings))
                pair = Pair(problem, algorithm, forms, method, limits, front, settings, summary)
                self._pairs[problem.label, algorithm.label] = pair

    @classmethod
    def from_file(cls, path: str | Path) -> Self:
        """The study in the YAML file at ``path``, whose keys are the arguments of `Study`."""
        content = read_yaml(Path(path))
        try:
            if not isinstance(content, dict):
                raise InputError("A study file needs the keys problems and algorithms.")
            for key in content:
                check_choice("key", key, FILE_KEYS)
            return cls(**{"problems": [], "algorithms": [], **content}, base=Path(path).parent)
        except InputError as error:
            raise InputError(f"{path}: {error}") from error

    def __len__(self) -> int:
        return len(self._pairs) * self.runs

    def run(
        self,
        folder: str | Path,
        *,
        jobs: int | None = None,
        scheduler: str | None = None,
        overwrite: bool = False,
        on_progress: Callable[[int, int], None] | None = None,
        keep_runs: bool = False,
    ) -> "Results":
        """Do the runs that ``folder`` lacks, storing each as it ends.

        Parameters
        ----------
        folder
            The study's folder.
        jobs
            The number of processes: by default one for each core; 1 is this process.
        scheduler
            The address of a Dask scheduler to use instead.
        overwrite
            Redo the stored runs whose settings have changed. They are otherwise refused.
        on_progress
            Gets the runs done and the runs to do. Without it, a terminal or a notebook shows a bar.
        keep_runs
            Keep the stored runs though code or input files have changed, and record the change.
        """
        if jobs is not None and scheduler is not None:
            raise InputError("Give either jobs or scheduler, not both.")
        jobs = None if jobs is None else check_integer("jobs", jobs, 1, MAX_JOBS)
        store = Store(Path(folder))
        with store.writing(), progress_bar(store.folder.name, on_progress is None) as show:
            tell = on_progress or (lambda done, total: show(done / max(total, 1)))
            earlier = store.earlier_manifest()
            stored = self._stored_runs(store, earlier, overwrite, keep_runs)
            tasks = [task for runs in stored for task in self._missing(runs)]
            with closing(_outcomes(tasks, jobs, scheduler)) as outcomes:
                not_copied = self._sources.copy_to(store.source_folder)
                store.write_manifest(self._manifest(stored, earlier) | {"not_copied": not_copied})
                tell(0, len(tasks))
                for done, (task, outcome) in enumerate(outcomes, start=1):
                    settings = self._pairs[task.key[:2]].settings
                    store.write(task.key, {"seed": task.order.seed, "settings": settings} | outcome)
                    tell(done, len(tasks))

            from wflo_moo.study.report.results import Results  # pandas is slow to load

            results = Results(folder)
            results.write_runs()
        return results

    def pairs_in(self, manifest: Record) -> dict[tuple[str, str], Pair]:
        """Each pairing by its labels, with the objectives that a folder's ``manifest`` has."""
        forms: dict[str, Payload] = {}
        for (problem, _), pair in self._pairs.items():
            forms[problem] = forms.get(problem) or _with_stored_objectives(pair, manifest)
        return {key: pair._replace(forms=forms[key[0]]) for key, pair in self._pairs.items()}

    def _stored_runs(
        self, store: Store, earlier: Record, overwrite: bool, keep: bool
    ) -> list[EarlierRuns]:
        entries = _by_labels(earlier)
        return [
            EarlierRuns(store, pair, entries.get(labels), overwrite=overwrite, keep=keep)
            for labels, pair in self.pairs_in(earlier).items()
        ]

    def _missing(self, stored: EarlierRuns) -> Iterator[Task]:
        pair = stored.pair
        for number in range(1, self.runs + 1):
            key = Key(pair.problem.label, pair.algorithm.label, number)
            if not stored.has(key):
                # 52 bits, which survive a reader that takes every number for a float.
                seed = int(digest(json.dumps([self.seed, *key]).encode())[:13], 16)
                yield Task(key, pair.forms, pair.method, Order(pair.budget, seed, pair.front))

    def _manifest(self, stored: list[EarlierRuns], earlier: Record) -> Record:
        pairs = [
            {
                "problem": runs.pair.problem.label,
                "algorithm": runs.pair.algorithm.label,
                "settings": runs.pair.settings,
                "front": runs.pair.front,
                "kept": runs.kept,
                "method": runs.pair.summary,
                "grids": {"problem": runs.pair.problem.grid, "algorithm": runs.pair.algorithm.grid},
            }
            for runs in stored
        ]
        forms = {runs.pair.problem.label: runs.pair.forms.value for runs in stored}
        left_out = [
            pair for labels, pair in _by_labels(earlier).items() if labels not in self._pairs
        ]
        return {
            "runs": self.runs,
            "pairs": pairs,
            "former_pairs": [pair for pair in left_out if pair.get("kept")],
            "scenes": {label: ProblemSummary.of(both).as_dict() for label, both in forms.items()},
        }


def _by_labels(manifest: Record) -> dict[tuple[str, str], Record]:
    pairs = [*manifest.get("former_pairs", []), *manifest["pairs"]]
    return {(pair["problem"], pair["algorithm"]): pair for pair in pairs}


def _with_stored_objectives(pair: Pair, earlier: Record) -> Payload:
    """The problem's forms. An unchanged farm keeps its objectives, should their default move."""
    problem = pair.problem
    forms = pair.forms.value
    farm = problem.source.value
    if not isinstance(farm, FarmProblem) or problem.label not in earlier["scenes"]:
        return pair.forms
    before = next(p["settings"] for p in earlier["pairs"] if p["problem"] == problem.label)
    if "identity" in before:
        unchanged = before["problem"] == pair.settings["problem"]
    else:
        unchanged = farm.n_obj == 1 and has_same_inputs(before["problem"], problem.source)
    summary = earlier["scenes"][problem.label]
    for form, stored in ("single", [summary["objective"]]), ("multi", summary["trade_off"]):
        names = [each["name"] for each in stored]
        if unchanged and names != [each.name for each in getattr(forms, form).objectives]:
            with suppress(InputError):  # an objective that it no longer has shows up as a change
                forms = forms._replace(**{form: farm.with_objectives(names)})
                warn(
                    f"{problem.label} keeps the objectives of its stored runs, "
                    f"{' and '.join(names)}, which a new folder would not give it."
                )
    return Payload(problem.label, forms, problem.modules)


def _finds_front(problem: StudyEntry, algorithm: StudyEntry) -> bool:
    """Which form of the problem the algorithm gets: as its entry or it says, or else by a guess."""
    method = algorithm.source.value
    for said in algorithm.finds_front, guessed_kind(method):
        if said is not None:
            return said
    as_listed = problem.source.value.n_obj > 1
    if isinstance(problem.source.value, FarmProblem) and not isinstance(method, Auto):
        warn(
            f"{algorithm.label} does not say whether it finds a front, so on {problem.label} it "
            f"gets {'several objectives' if as_listed else 'one objective'}; set `finds_front` to "
            "true or false in its entry or its class."
        )
    return as_listed


def _checked(
    problem: StudyEntry, form: Problem | None, algorithm: StudyEntry, budget: Budget | None
) -> tuple[Budget, Record]:
    """The pairing's budget and its method's summary. It is set up, so that a misfit shows now."""
    try:
        if form is None:
            n_obj = problem.source.value.n_obj
            takes = "several objectives" if n_obj == 1 else "one objective"
            raise InputError(f"it takes {takes}, and the problem has {n_obj}.")
        job = Job.plan(form, algorithm.source.value, {}, budget, 0, default_evals=DEFAULT_EVALS)
        return job.budget, summary_of(job)
    except Exception as error:
        raise InputError(
            f"{algorithm.label} cannot run on {problem.label}: {explain(error)}"
        ) from error


def _outcomes(
    tasks: Sequence[Task], jobs: int | None, scheduler: str | None
) -> Generator[tuple[Task, Record], None, None]:
    if scheduler is not None and tasks:
        from wflo_moo.study.cluster import on_cluster

        return on_cluster(tasks, scheduler)
    jobs = jobs or usable_cores()
    if jobs > 1:
        return on_processes(tasks, jobs)
    return ((task, perform(task.problem.value, task.algorithm.value, task.order)) for task in tasks)
