"""A study's folder, read back: its runs as a table, their histories, fronts and layouts."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from wflo_moo._support.plain import Record
from wflo_moo.algorithms.core.fronts import front_rows
from wflo_moo.errors import InputError, check_choice, check_integer, warn
from wflo_moo.farm import Layout
from wflo_moo.farm.arrays import Floats
from wflo_moo.io.atomic import write_bytes
from wflo_moo.problems.forms import signs
from wflo_moo.runs.history import Snapshot
from wflo_moo.runs.scored import MAX_POINTS
from wflo_moo.study.problem_summary import ProblemSummary
from wflo_moo.study.store import DamagedRun, Key, Store

Fronts: TypeAlias = str | int  # "final", "archive", or the number of the archive's best points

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
SPENDING = {"cpu_seconds": float, "returned": float}


class StoredRuns:
    """The runs in a study's ``folder``; `Results` adds their statistics and the report.

    ``spending`` has more of each run than ``runs``: its processor time, and the points it returned.
    """

    def __init__(self, folder: str | Path, fronts: Fronts, only: Iterable[str] | None) -> None:
        self.folder = Path(folder)
        if isinstance(fronts, str):
            self.fronts: Fronts = check_choice("kind of fronts", fronts, ["final", "archive"])
        else:
            self.fronts = check_integer("The number of a front's points", fronts, 2, MAX_POINTS)
        self._store = Store(self.folder)
        manifest = self._store.read_manifest()
        pairs = {(pair["problem"], pair["algorithm"]): pair for pair in manifest["pairs"]}
        self.only = None if only is None else [only] if isinstance(only, str) else list(only)
        pairs = _chosen(pairs, self.only)
        self.methods = {labels: pair.get("method") for labels, pair in pairs.items()}
        self.grids = {labels: pair.get("grids", {}) for labels, pair in pairs.items()}
        self.not_copied: list[str] = manifest.get("not_copied", [])
        self.settings = {labels: pair["settings"] for labels, pair in pairs.items()}
        self.kept = {labels: pair.get("kept", []) for labels, pair in pairs.items()}
        self._finds_front = {labels: pair.get("front") for labels, pair in pairs.items()}
        self.scenes = {
            label: ProblemSummary.from_dict(data)
            for label, data in manifest["scenes"].items()
            if any(problem == label for problem, _ in pairs)
        }
        self.problems = list(self.scenes)
        self.algorithms = list(dict.fromkeys(algorithm for _, algorithm in self.settings))
        self.versions: dict[str, set[str]] = defaultdict(set)
        self._histories: dict[tuple[str, str], list[Floats]] = defaultdict(list)
        self._points: dict[tuple[str, str], list[Floats]] = defaultdict(list)
        self._all_fronts: dict[str, list[Floats]] = defaultdict(list)
        self._fronts_along: dict[tuple[str, str], list[list[Snapshot]]] = defaultdict(list)
        self.n_without_archive = 0

        rows = []
        unfinished = []
        for pair in self.settings:
            for key in (Key(*pair, number) for number in range(1, manifest["runs"] + 1)):
                found = self._finished(key)
                if isinstance(found, str):
                    unfinished.append((*key, found))
                else:
                    rows.append(self._absorb(key, found))
        table = pd.DataFrame(rows, columns=[*COLUMNS, *SPENDING]).astype(COLUMNS | SPENDING)
        self.runs = table[list(COLUMNS)].copy()
        self.spending = table[list(SPENDING)]
        self.unfinished = pd.DataFrame(unfinished, columns=[*Key._fields, "reason"])
        for package, versions in self.versions.items():
            if len(versions) > 1:
                warn(f"The runs were made with {package} {' and '.join(sorted(versions))}.")

    def histories(self, problem: str, algorithm: str) -> list[Floats]:
        """For each finished run, rows of evaluations and the best feasible objective by then.

        For a front the second column is its hypervolume, on a scale of that run's own; to compare
        runs, use `curves`.
        """
        return self._histories[self._pair(problem, algorithm)]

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
        runs = self.runs[self.runs["objective"].notna()]
        runs = runs[runs["problem"] == check_choice("problem", problem, self.problems)]
        if algorithm is not None:
            runs = runs[runs["algorithm"] == self._pair(problem, algorithm)[1]]
        if runs.empty:
            raise InputError(f"No finished run of {problem} has a single objective.")
        objective = self.scenes[problem].objective
        order = [False, not (objective and objective.maximise)]
        winner = runs.sort_values(["feasible", "objective"], ascending=order).iloc[0]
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

    def _copy_to(self, folder: Path) -> None:
        copy = Store(folder)
        if copy.manifest_path.exists() and copy.read_manifest() != self._store.read_manifest():
            raise InputError(f"{folder} holds another study; use another folder.")
        with copy.writing():
            for labels in self.runs[list(Key._fields)].itertuples(index=False):
                key = Key(*labels)
                write_bytes(copy.path(key), self._store.path(key).read_bytes())
            write_bytes(copy.manifest_path, self._store.manifest_path.read_bytes())
            source = self._store.source_folder
            for file in (file for file in source.rglob("*") if file.is_file()):
                write_bytes(copy.source_folder / file.relative_to(source), file.read_bytes())

    def _pair(self, problem: str, algorithm: str) -> tuple[str, str]:
        check_choice("problem", problem, self.problems)
        return problem, check_choice("algorithm", algorithm, self.algorithms)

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
        returned = record["points"] if record["feasible"] else []
        row = {**record.get("assessment", {}), **record}
        if record["front"]:
            points = self._absorb_fronts(key, record, returned)
            row |= {"front_size": len(points), "returned": len(returned)}
        else:
            points = np.reshape(returned, (len(returned), len(self.scenes[key.problem].trade_off)))
        self._points[key[:2]].append(points)
        return [row.get(column) for column in (*COLUMNS, *SPENDING)]

    def _absorb_fronts(self, key: Key, record: Record, returned: list[list[float]]) -> Floats:
        """Keep the fronts along a run, and return the one that it is judged by."""
        sign = signs(self.scenes[key.problem].trade_off)

        def as_judged(rows: list[list[float]]) -> Floats:
            points = np.reshape(rows, (-1, len(sign)))
            if isinstance(self.fronts, str) or len(points) == 0:
                return points
            return points[front_rows(points * sign, max(self.fronts, len(sign)))]

        is_archive = self.fronts != "final" and "archive" in record
        self.n_without_archive += self.fronts != "final" and not is_archive
        if along := record.get("archive_history" if is_archive else "front_history"):
            fronts = zip(along["n_eval"], map(as_judged, along["points"]), strict=True)
            self._fronts_along[key[:2]].append(list(fronts))
        points = as_judged(record["archive"] if is_archive else returned)
        self._all_fronts[key.problem].append(points)
        return points


def _chosen(
    pairs: dict[tuple[str, str], Record], only: list[str] | None
) -> dict[tuple[str, str], Record]:
    """The pairs of these labels; if they name no problem, or no algorithm, all of those stay."""
    known = [dict.fromkeys(labels[place] for labels in pairs) for place in (0, 1)]
    wanted = {check_choice("label", label, [*known[1], *known[0]]) for label in only or ()}
    problems, algorithms = (wanted & each.keys() or each.keys() for each in known)
    return {key: pair for key, pair in pairs.items() if key[0] in problems and key[1] in algorithms}
