"""A study's folder, read back: its runs as a table, their histories, fronts and layouts."""

from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd

from wflo_moo._support.plain import Record
from wflo_moo.errors import InputError, check_choice, check_integer, warn
from wflo_moo.farm import Layout
from wflo_moo.farm.arrays import Floats
from wflo_moo.io.atomic import write_bytes
from wflo_moo.problems.forms import signs
from wflo_moo.study.problem_summary import ProblemSummary
from wflo_moo.study.report.indicators import Scale, front_quality, reference_quality
from wflo_moo.study.report.tables import write_csv
from wflo_moo.study.store import DamagedRun, Key, Store

METRICS = ("objective", "hypervolume", "igd_plus")
REFERENCE_METRICS = ("hypervolume_ratio", "reference_igd_plus")
COLUMNS = {
    "problem": str,
    "algorithm": str,
    "run": int,
    "objective": float,
    "n_eval": int,
    "feasible": bool,
    "front_size": "Int64",
    "hypervolume": float,
    "igd_plus": float,
    "n_turbines": "Int64",
    "power_kw": float,
    "aep_mwh": float,
    "efficiency": float,
    "seconds": float,
    "seed": int,
    "hypervolume_ratio": float,
    "reference_igd_plus": float,
}


class StoredRuns:
    """The runs in a study's ``folder``; `Results` adds their statistics and the report."""

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder)
        self._store = Store(self.folder)
        manifest = self._store.read_manifest()
        pairs = {(pair["problem"], pair["algorithm"]): pair for pair in manifest["pairs"]}
        self.settings = {labels: pair["settings"] for labels, pair in pairs.items()}
        self.kept = {labels: pair.get("kept", []) for labels, pair in pairs.items()}
        self._finds_front = {labels: pair.get("front") for labels, pair in pairs.items()}
        self.scenes = {
            label: ProblemSummary.from_dict(data) for label, data in manifest["scenes"].items()
        }
        self.problems = list(self.scenes)
        self.algorithms = list(dict.fromkeys(algorithm for _, algorithm in self.settings))
        self.versions: dict[str, set[str]] = defaultdict(set)
        self._histories: dict[tuple[str, str], list[Floats]] = defaultdict(list)
        self._points: dict[tuple[str, str], list[Floats]] = defaultdict(list)
        self._scales: dict[str, Scale] = {}

        rows = []
        unfinished = []
        for pair in self.settings:
            for key in (Key(*pair, number) for number in range(1, manifest["runs"] + 1)):
                found = self._finished(key)
                if isinstance(found, str):
                    unfinished.append((*key, found))
                else:
                    rows.append(self._absorb(key, found))
        self.runs = pd.DataFrame(rows, columns=list(COLUMNS)).astype(COLUMNS)
        self.unfinished = pd.DataFrame(unfinished, columns=[*Key._fields, "reason"])
        self._score_fronts()
        for package, versions in self.versions.items():
            if len(versions) > 1:
                warn(f"The runs were made with {package} {' and '.join(sorted(versions))}.")

    @property
    def metrics(self) -> list[str]:
        """Which of "objective", "hypervolume" and "igd_plus" apply to at least one run."""
        return [metric for metric in METRICS if self._applies(metric).any()]

    @property
    def reference_metrics(self) -> list[str]:
        """The indicators against best-known fronts, if a problem with such a front has runs."""
        return [metric for metric in REFERENCE_METRICS if self._applies(metric).any()]

    def samples(self, metric: str | None = None) -> pd.DataFrame:
        """The runs that ``metric`` applies to, with its ``value`` and whether to ``maximise``."""
        metric = (*self.metrics, METRICS[0])[0] if metric is None else metric
        runs = self.runs[self._applies(check_choice("metric", metric, METRICS + REFERENCE_METRICS))]
        upward = [
            p for p, scene in self.scenes.items() if scene.objective and scene.objective.maximise
        ]
        is_volume = metric.startswith("hypervolume")
        maximise = runs["problem"].isin(upward) if metric == "objective" else is_volume
        return runs[[*Key._fields, "feasible"]].assign(value=runs[metric], maximise=maximise)

    def histories(self, problem: str, algorithm: str) -> list[Floats]:
        """For each finished run, rows of evaluations and the best feasible objective by then.

        For a front the second column is its hypervolume, on a scale of that run's own; to compare
        runs, use `hypervolume_histories`.
        """
        return self._histories[self._pair(problem, algorithm)]

    def hypervolume_histories(self, problem: str, algorithm: str) -> list[Floats]:
        """For each run of a front, rows of evaluations and the hypervolume by then.

        All runs of a problem share the scale of the metric "hypervolume". Runs that were stored
        without the fronts along their way are left out.
        """
        self._pair(problem, algorithm)
        runs = self.runs[self._applies("hypervolume")]
        numbers = runs["run"][(runs["problem"] == problem) & (runs["algorithm"] == algorithm)]
        sign = signs(self.scenes[problem].trade_off)
        histories = []
        for number in numbers if problem in self._scales else ():
            if stored := self.record(problem, algorithm, number).get("front_history"):
                fronts = (sign * np.reshape(rows, (-1, len(sign))) for rows in stored["points"])
                volumes = [self._scales[problem].hypervolume(front) for front in fronts]
                histories.append(np.column_stack([stored["n_eval"], volumes]))
        return histories

    def points(self, problem: str, algorithm: str) -> list[Floats]:
        """For each finished run, its front or its one result in the trade-off's objectives.

        Signs are natural. An infeasible run has no rows.
        """
        return self._points[self._pair(problem, algorithm)]

    def record(self, problem: str, algorithm: str, run: int) -> Record:
        """Everything that is stored of one run."""
        key = Key(*self._pair(problem, algorithm), check_integer("run", run, 1))
        if (record := self._store.read(key)) is None:
            raise InputError(f"{self.folder} has no {key}.")
        return record

    def best(self, problem: str, algorithm: str | None = None) -> Record:
        """The `record` of the run with the best objective, a feasible one if there is any."""
        runs = self.samples("objective")
        runs = runs[runs["problem"] == check_choice("problem", problem, self.problems)]
        if algorithm is not None:
            runs = runs[runs["algorithm"] == self._pair(problem, algorithm)[1]]
        if runs.empty:
            raise InputError(f"No finished run of {problem} has a single objective.")
        order = [False, not runs["maximise"].iloc[0]]
        winner = runs.sort_values(["feasible", "value"], ascending=order).iloc[0]
        return self.record(problem, winner["algorithm"], winner["run"])

    def best_layout(self, problem: str, algorithm: str | None = None) -> Layout:
        """The layout of the `best` run."""
        record = self.best(problem, algorithm)
        if "layouts" not in record:
            if self.scenes[problem].site is None:
                raise InputError(f"{problem} is not a wind farm, so it has no layout.")
            raise InputError(
                f"The best run of {problem} was stored without its layout; give its variables, "
                'best(...)["X"][0], to the problem\'s decode.'
            )
        return Layout(**record["layouts"][record["best"]])

    def write_runs(self) -> None:
        """Bring ``runs.csv`` up to date."""
        write_csv(self._store.table_path, self.runs)

    def _copy_to(self, folder: Path) -> None:
        copy = Store(folder)
        if copy.manifest_path.exists() and copy.read_manifest() != self._store.read_manifest():
            raise InputError(f"{folder} holds another study; use another folder.")
        with copy.writing():
            for labels in self.runs[list(Key._fields)].itertuples(index=False):
                key = Key(*labels)
                write_bytes(copy.path(key), self._store.path(key).read_bytes())
            write_bytes(copy.manifest_path, self._store.manifest_path.read_bytes())
            write_csv(copy.table_path, self.runs)

    def _pair(self, problem: str, algorithm: str) -> tuple[str, str]:
        check_choice("problem", problem, self.problems)
        return problem, check_choice("algorithm", algorithm, self.algorithms)

    def _applies(self, metric: str) -> pd.Series:
        if metric == "objective":
            return self.runs["objective"].notna()
        is_front = self.runs["front_size"].notna()
        if metric in METRICS:
            return is_front
        known = [name for name, scene in self.scenes.items() if scene.reference_front is not None]
        return is_front & self.runs["problem"].isin(known)

    def _finished(self, key: Key) -> Record | str:
        """A run's record, or why there is none to use."""
        try:
            record = self._store.read(key)
        except DamagedRun as error:
            return str(error)
        accepted = [self.settings[key[:2]], *(each["settings"] for each in self.kept[key[:2]])]
        if record is None or record["settings"] not in accepted:
            return "Not run yet."
        if record["error"]:
            return record["error"]
        return record if self._finds_front[key[:2]] in (None, record["front"]) else "Not run yet."

    def _absorb(self, key: Key, record: Record) -> list[object]:
        """Keep the small parts of a record, and return its row; layouts stay on disk."""
        for package, version in record["versions"].items():
            self.versions[package].add(version)
        history = record["history"]
        self._histories[key[:2]].append(np.column_stack([history["n_eval"], history["best"]]))
        points = record["points"] if record["feasible"] else []
        shape = len(points), len(self.scenes[key.problem].trade_off)
        self._points[key[:2]].append(np.reshape(points, shape))
        row = {**record.get("assessment", {}), **record}
        row["front_size"] = len(points) if record["front"] else None
        return [row.get(column) for column in COLUMNS]

    def _score_fronts(self) -> None:
        for problem, runs in self.runs[self._applies("hypervolume")].groupby("problem"):
            sign = signs(self.scenes[problem].trade_off)
            fronts = [
                sign * front
                for algorithm in runs["algorithm"].unique()
                for front in self._points[problem, algorithm]
            ]
            self.runs.loc[runs.index, ["hypervolume", "igd_plus"]] = front_quality(fronts)
            if any(map(len, fronts)):
                self._scales[problem] = Scale.of(np.vstack(fronts))
            if (reference := self.scenes[problem].reference_front) is not None:
                quality = reference_quality(fronts, sign * reference)
                self.runs.loc[runs.index, list(REFERENCE_METRICS)] = quality
