"""The figures of one metric: where runs ended, how they got there, and what that depends on."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from wflo_moo import plots
from wflo_moo.farm.arrays import Floats
from wflo_moo.io.folders import file_name
from wflo_moo.plots.search.common import LOPSIDED
from wflo_moo.plots.search.samples import name_inches
from wflo_moo.plots.search.sensitivity import sensitivity_figure
from wflo_moo.plots.search.targets import plot_ecdf
from wflo_moo.plots.series import figure_legend
from wflo_moo.plots.style import new_figure, quantity_name, set_title
from wflo_moo.plots.text import fit_fonts, literal
from wflo_moo.study.report.metrics import Metric, MetricLike, metric_of
from wflo_moo.study.report.pictures import Note, Picture
from wflo_moo.study.report.scored_runs import ScoredRuns
from wflo_moo.study.report.targets import (
    N_TARGETS,
    first_hits,
    median_end,
    time_to_target,
    usual_targets,
)

LEAST_GAP = 1e-6  # of the largest
MAX_PANELS = 8


class Spread:
    """The runs of one problem by one metric: where they ended, and how they got there.

    If one algorithm is so poor that it would hide the others, figures show each run's gap to the
    best, on a logarithmic axis.
    """

    def __init__(self, results: ScoredRuns, problem: str, metric: MetricLike | Metric) -> None:
        self.results = results
        self.problem = problem
        self.metric = metric_of(metric)
        samples = results.samples(self.metric)
        self.runs: pd.DataFrame = samples[samples["problem"] == problem]
        self.maximise = bool(self.runs["maximise"].any())
        objective = results.scenes[problem].objective
        self.quantity = self.metric.title
        if objective and self.metric.name == "objective":
            self.quantity = quantity_name(objective.label, objective.unit)
        names = self.runs["algorithm"].unique()
        found = {name: results.curves(problem, name, self.metric) for name in names}
        has_rows = any(len(run) for runs in found.values() for run in runs)
        self.histories = {name: runs for name, runs in found.items() if runs and has_rows}

    def pictures(self, name: str | None = None) -> Iterator[Picture | Note]:
        if not self.runs["feasible"].any():
            return
        name = name or self.metric.name
        stem = file_name(self.problem)
        gaps = " The axis is of the gap to the best run, which sits at its end." * self.shows_gaps
        caption = f"Feasible runs: quartiles, median and range.{gaps}"
        yield Picture(f"{name}-boxes-{stem}", caption, self.plot_boxes())
        if self.histories:
            caption = (
                "What the runs held at each moment: the median, and with few algorithms a band "
                "between the quartiles. A dotted stretch has no records."
            )
            if self.metric.measure:
                caption += " The fronts along a run are thinned to 100 points."
            yield Picture(f"{name}-convergence-{stem}", caption + gaps, self.plot_convergence())
        n_left_out = len(self.runs) - sum(map(len, self.histories.values()))
        if self.metric.measure and n_left_out:
            yield Note(
                f"{n_left_out} of {len(self.runs)} runs are left out of the convergence plot: they "
                "were stored without the fronts along their way, which a common scale needs."
            )

    def time_to_target(self, target: float | None = None) -> pd.DataFrame:
        """How soon each algorithm reaches ``target``, by default the median final value."""
        target = median_end(self.histories, self.maximise) if target is None else target
        spent = self.results.runs.loc[self.runs.index].groupby("algorithm")["n_eval"].mean()
        return time_to_target(self.histories, spent, target, self.maximise)

    @cached_property
    def shows_gaps(self) -> bool:
        feasible = self.runs[self.runs["feasible"]]
        if feasible["value"].nunique() < 3:
            return False
        medians = feasible.assign(gap=self._gaps(feasible["value"])).groupby("algorithm")["gap"]
        typical, worst = np.quantile(medians.median(), [0.5, 1], method="lower")
        return medians.ngroups > 2 and bool(worst > LOPSIDED * typical)

    def plot_boxes(self, ax: Axes | None = None) -> Axes:
        groups = self.runs.groupby("algorithm", sort=False)
        samples = {name: own["value"][own["feasible"]].to_numpy() for name, own in groups}
        if self.shows_gaps:
            samples = {name: self._gaps(values) for name, values in samples.items()}
        ax = plots.plot_boxes(samples, ax, label=self._label(45), order=self.results.algorithms)
        if self.shows_gaps:
            ax.set_xscale("log")
        return ax

    def plot_convergence(self, ax: Axes | None = None) -> Axes:
        histories = self.histories
        if self.shows_gaps:
            histories = {
                name: [np.column_stack([run[:, 0], self._gaps(run[:, 1])]) for run in runs]
                for name, runs in histories.items()
            }
        maximise = self.maximise and not self.shows_gaps
        ax = plots.plot_convergence(
            histories, ax, label=self._label(35), maximise=maximise, order=self.results.algorithms
        )
        if self.shows_gaps and ax.get_yscale() != "log":
            ax.set_yscale("log")
            ax.autoscale(axis="y")
        return ax

    def _label(self, width: int) -> str:
        return literal(self.quantity + ": gap to the best run" * self.shows_gaps, width)

    def _gaps(self, values: ArrayLike) -> Floats:
        """From the best final value; half the least stands for 0, which a log axis lacks."""
        sign = -1 if self.maximise else 1
        ends = np.unique(sign * self.runs["value"][self.runs["feasible"]])
        least = max((ends[1] - ends[0]) / 2, LEAST_GAP * (ends[-1] - ends[0]))
        return np.maximum(sign * np.asarray(values) - ends[0], least)


def ecdf_picture(name: str, spreads: Sequence[Spread]) -> Picture | None:
    """The share of targets reached on all these problems together, if runs have records."""
    spreads = [spread for spread in spreads if spread.histories]
    hits = defaultdict(list)
    for spread in spreads:
        targets = usual_targets(spread.histories, spread.maximise)
        for algorithm, runs in spread.histories.items():
            hits[algorithm].append(first_hits(runs, targets, spread.maximise).ravel())
    if not hits:
        return None
    results = spreads[0].results
    most = max(results.runs["n_eval"][spread.runs.index].max() for spread in spreads)
    ax = plot_ecdf({k: np.concatenate(own) for k, own in hits.items()}, most, results.algorithms)
    caption = (
        f"The share of targets that a run has reached, over {len(spreads)} problem(s); higher is "
        f"better. Each has {N_TARGETS} targets, whose distance from its best value falls by equal "
        "factors from that of a typical start to a thousandth of it."
    )
    return Picture(f"{name}-ecdf", caption, ax)


def sensitivity_pictures(results: ScoredRuns, name: str, metric: Metric) -> Iterator[Picture]:
    """For each grid, how the metric depends on its options."""
    samples = results.samples(metric).query("feasible")
    for kind, other in ("algorithm", "problem"), ("problem", "algorithm"):
        families: dict[str, dict[str, list[pd.DataFrame]]] = defaultdict(lambda: defaultdict(list))
        for labels, runs in samples.groupby(["problem", "algorithm"], sort=False):
            if grid := results.grids[labels].get(kind):
                at = {f"{option} ": str(value) for option, value in grid["at"].items()}
                families[grid["of"]][runs[other].iloc[0]].append(runs[["value"]].assign(**at))
        for family, panels in families.items():
            shown = {title: pd.concat(runs) for title, runs in list(panels.items())[:MAX_PANELS]}
            options = list(next(iter(shown.values())).columns[1:])
            spread = "" if len(options) == 2 else " and quartiles"
            caption = f"Medians{spread} of {family}, by the options of its grid."
            caption += "" if metric.maximise is None else f" {metric.direction.capitalize()}."
            caption += f" Only the first {MAX_PANELS} {other}s are drawn." * (
                len(panels) > MAX_PANELS
            )
            figure = sensitivity_figure(shown, options, metric.title)
            yield Picture(f"{name}-sensitivity-{file_name(family)}", caption, figure)


def spread_figure(spreads: Sequence[Spread]) -> Figure:
    """A row for each problem, with its final values and its convergence."""
    names = {name for spread in spreads for name in spread.runs["algorithm"]}
    name_width, name_height = name_inches(map(literal, names))
    row_height = max(2.5, 0.9 + name_height * len(names))
    figure = new_figure(7.5 + name_width, row_height * len(spreads))
    keys = []
    for spread, (left, right) in zip(
        spreads, figure.subplots(len(spreads), 2, squeeze=False), strict=True
    ):
        set_title(spread.plot_boxes(left), spread.problem)
        if spread.histories:
            keys += spread.plot_convergence(right).get_legend_handles_labels()[0]
            right.legend().remove()
        else:
            right.remove()
    figure_legend(figure, keys)
    return fit_fonts(figure)
