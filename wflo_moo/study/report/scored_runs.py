"""A study's runs by any metric: their final values, and their values along the way."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wflo_moo.errors import InputError, check_choice
from wflo_moo.farm.arrays import Floats, frozen
from wflo_moo.problems.forms import signs
from wflo_moo.study.report.indicators import Scale, dominated_share
from wflo_moo.study.report.metrics import METRICS, Metric, MetricLike, metric_of
from wflo_moo.study.report.stored_runs import Fronts, StoredRuns
from wflo_moo.study.store import Key

USUAL_METRICS = ("objective", "hypervolume", "igd_plus")
REFERENCE_METRICS = ("hypervolume_ratio", "reference_igd_plus")
UNEQUAL_SIZES = 1.25  # the ratio of two algorithms' mean sizes from which a note is due

ReferencePoint: TypeAlias = ArrayLike | Mapping[str, ArrayLike] | None


class ScoredRuns(StoredRuns):
    """The runs in a study's ``folder``, with the indicators of their ``fronts``."""

    def __init__(
        self,
        folder: str | Path,
        *,
        fronts: Fronts = "final",
        reference_point: ReferencePoint = None,
        only: Iterable[str] | None = None,
    ) -> None:
        super().__init__(folder, fronts, only)
        self.reference_point = reference_point
        self._corners = self._reference_points(reference_point)
        self._scales: dict[tuple[str, bool], Scale | None] = {}
        self._values: dict[Metric, pd.Series] = {}
        self._curves: dict[tuple[str, str, Metric], list[Floats]] = {}
        for name in (*USUAL_METRICS[1:], *REFERENCE_METRICS):
            self.runs[name] = self._values_of(METRICS[name])

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_values": {}, "_curves": {}}  # their keys hold functions

    @property
    def metrics(self) -> list[str]:
        """Which of "objective", "hypervolume" and "igd_plus" apply to at least one run."""
        return [name for name in USUAL_METRICS if self._applies(METRICS[name]).any()]

    @property
    def reference_metrics(self) -> list[str]:
        """The indicators against best-known fronts, if a problem with such a front has runs."""
        return [name for name in REFERENCE_METRICS if self._applies(METRICS[name]).any()]

    @property
    def outside(self) -> pd.Series:
        """By problem, how many feasible runs have no point within the reference point."""
        runs = self.runs[self.runs["hypervolume"] == 0]
        return runs.groupby("problem", sort=False).size()

    @property
    def notes(self) -> list[str]:
        """What could mislead in a comparison of these fronts."""
        notes = [
            f"On {problem}, {n} feasible run(s) lie wholly beyond the reference point, so their "
            "hypervolume is 0 and cannot rank them. Use igd_plus or epsilon, which can, or set "
            "--reference-point."
            for problem, n in self.outside.items()
        ]
        if self.n_without_archive:
            notes.append(
                f"{self.n_without_archive} run(s) were stored without an archive, so the fronts "
                "that they returned stand in for it."
            )
        sizes = self.runs[self.runs["feasible"]].groupby(["problem", "algorithm"])["front_size"]
        ranges = sizes.mean().dropna().astype(float).groupby("problem").agg(["min", "max"])
        unequal = ranges[ranges["max"] > UNEQUAL_SIZES * ranges["min"]]
        if self.fronts == "final" and len(unequal):
            least, most = unequal.iloc[0]
            notes.append(
                f"On {unequal.index[0]}, algorithms return from {least:.0f} to {most:.0f} points, "
                "and more points score better. Compare archives, as a report does."
            )
        return notes

    def samples(self, metric: MetricLike | Metric | None = None) -> pd.DataFrame:
        """The runs that ``metric`` applies to, with its ``value`` and whether to ``maximise``."""
        chosen = self._metric(metric)
        runs = self.runs[self._applies(chosen)]
        upward = [
            p for p, scene in self.scenes.items() if scene.objective and scene.objective.maximise
        ]
        maximise = runs["problem"].isin(upward) if chosen.maximise is None else chosen.maximise
        values = self._values_of(chosen)[runs.index]
        return runs[[*Key._fields, "feasible"]].assign(value=values, maximise=maximise)

    def curves(
        self, problem: str, algorithm: str, metric: MetricLike | Metric | None = None
    ) -> list[Floats]:
        """For each run, rows of evaluations and the ``metric`` by then, on the problem's scale.

        Runs that have no such record are left out: fronts have none of the objective, and no run
        has one of its time.
        """
        chosen = self._metric(metric)
        key = *self._pair(problem, algorithm), chosen
        if key not in self._curves:
            self._curves[key] = self._curves_of(*key)
        return self._curves[key]

    def hypervolume_histories(self, problem: str, algorithm: str) -> list[Floats]:
        """The `curves` of the hypervolume."""
        return self.curves(problem, algorithm, "hypervolume")

    def coverage(self, problem: str) -> pd.DataFrame:
        """The mean share of the column's points that the row's front dominates, run against run."""
        runs = self.runs[self.runs["front_size"].notna()]
        runs = runs[runs["problem"] == check_choice("problem", problem, self.problems)]
        fronts = {name: self._minimised(problem, name) for name in runs["algorithm"].unique()}
        shares = {
            name: [np.mean(list(map(dominated_share, own, other))) for other in fronts.values()]
            for name, own in fronts.items()
        }
        return pd.DataFrame(shares, pd.Index(fronts, name="algorithm"))

    def _metric(self, metric: MetricLike | Metric | None) -> Metric:
        return metric_of((*self.metrics, "objective")[0] if metric is None else metric)

    def _applies(self, metric: Metric) -> pd.Series:
        if metric.measure is None:
            return self._values_of(metric).notna()
        known = [name for name, scene in self.scenes.items() if scene.reference_front is not None]
        has_scale = self.runs["problem"].isin(known) | (not metric.is_absolute)
        return self.runs["front_size"].notna() & has_scale

    def _values_of(self, metric: Metric) -> pd.Series:
        if metric.measure is None:
            return {**self.runs, **self.spending}[metric.name]
        if metric not in self._values:
            values = pd.Series(np.nan, self.runs.index)
            groups = self.runs[self._applies(metric)].groupby(["problem", "algorithm"], sort=False)
            for (problem, algorithm), runs in groups:
                fronts = self._minimised(problem, algorithm)
                values[runs.index] = [self._measured(metric, problem, front) for front in fronts]
            self._values[metric] = values
        return self._values[metric]

    def _curves_of(self, problem: str, algorithm: str, metric: Metric) -> list[Floats]:
        own = (self.runs["problem"] == problem) & (self.runs["algorithm"] == algorithm)
        if metric.measure is None:
            is_single = self.runs["front_size"][own].isna().all()
            return self.histories(problem, algorithm) * bool(
                metric.name == "objective" and is_single
            )
        if not (own & self._applies(metric)).any():
            return []
        sign = signs(self.scenes[problem].trade_off)
        return [
            np.reshape([(n, self._measured(metric, problem, sign * F)) for n, F in fronts], (-1, 2))
            for fronts in self._fronts_along[problem, algorithm]
        ]

    def _measured(self, metric: Metric, problem: str, front: Floats) -> float:
        assert metric.measure is not None
        scale = self._scale(problem, metric.is_absolute)
        if scale is None or len(front) == 0:
            return np.nan
        return metric.measure(front, scale, signs(self.scenes[problem].trade_off))

    def _minimised(self, problem: str, algorithm: str) -> list[Floats]:
        sign = signs(self.scenes[problem].trade_off)
        return [sign * front for front in self.points(problem, algorithm)]

    def _scale(self, problem: str, is_absolute: bool) -> Scale | None:
        if (problem, is_absolute) not in self._scales:
            scene = self.scenes[problem]
            fronts = [scene.reference_front] if is_absolute else self._all_fronts[problem]
            points = np.vstack(fronts) * signs(scene.trade_off)  # type: ignore[arg-type]
            scale = Scale.of(points, self._corners.get(problem)) if len(points) else None
            if scale is not None and not (
                (scale.corner > 0).all() and scale.hypervolume(scale.best)
            ):
                raise InputError(
                    f"No point on {problem} is better than the reference point in all of "
                    f"{', '.join(each.name for each in scene.trade_off)}; give a worse one."
                )
            self._scales[problem, is_absolute] = scale
        return self._scales[problem, is_absolute]

    def _reference_points(self, given: ReferencePoint) -> dict[str, Floats]:
        """By problem, minimised."""
        if not isinstance(given, Mapping):
            given = {} if given is None else dict.fromkeys(self._all_fronts, given)
        corners: dict[str, Floats] = {}
        for problem, values in given.items():
            axes = self.scenes[check_choice("problem", problem, self.problems)].trade_off
            point = frozen("The reference point", values)
            if len(point) != len(axes):
                names = ", ".join(each.name for each in axes)
                raise InputError(
                    f"On {problem}, the reference point needs a value for each of {names}."
                )
            corners[problem] = point * signs(axes)
        return corners
