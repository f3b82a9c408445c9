"""The figures of a study."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wflo_moo import plots
from wflo_moo._support.plain import Record
from wflo_moo.farm import Layout
from wflo_moo.farm.arrays import Floats
from wflo_moo.io.folders import file_name
from wflo_moo.plots.farm.landmarks import Landmarks
from wflo_moo.plots.farm.wake_loss import wake_loss_figure
from wflo_moo.plots.search.samples import name_inches
from wflo_moo.plots.series import figure_legend
from wflo_moo.plots.style import new_figure, quantity_name, set_title
from wflo_moo.plots.text import fit_fonts, literal
from wflo_moo.problems.forms import signs
from wflo_moo.results.comparison import Comparison
from wflo_moo.study.report.analysis import TITLES
from wflo_moo.study.report.indicators import attainment
from wflo_moo.study.report.stored_runs import StoredRuns


class Picture(NamedTuple):
    """A figure, or the axes of one, with the stem of its files."""

    name: str
    caption: str
    drawn: Figure | Axes


class Note(NamedTuple):
    """A sentence that warns the reader."""

    text: str


class Spread:
    """The runs of one problem by one metric: where they ended, and how they got there."""

    def __init__(self, results: StoredRuns, problem: str, metric: str) -> None:
        self.results = results
        self.problem = problem
        self.metric = metric
        samples = results.samples(metric)
        self.runs: pd.DataFrame = samples[samples["problem"] == problem]
        objective = results.scenes[problem].objective
        self.quantity = TITLES[metric]
        if objective and metric == "objective":
            self.quantity = quantity_name(objective.label, objective.unit)
        self.histories = self._histories()

    def pictures(self) -> Iterator[Picture | Note]:
        if not self.runs["feasible"].any():
            return
        stem = file_name(self.problem)
        caption = "Feasible runs: quartiles, median and range."
        yield Picture(f"{self.metric}-boxes-{stem}", caption, self.plot_boxes())
        if self.histories:
            caption = (
                "What the runs held at each moment: the median, and with few algorithms a band "
                "between the quartiles. A dotted stretch has no records."
            )
            if self.metric == "hypervolume":
                caption += (
                    " The fronts along a run are thinned, which lowers their volume a little."
                )
            yield Picture(f"{self.metric}-convergence-{stem}", caption, self.plot_convergence())
        n_left_out = len(self.runs) - sum(map(len, self.histories.values()))
        if self.metric == "hypervolume" and n_left_out:
            yield Note(
                f"{n_left_out} of {len(self.runs)} runs are left out of the convergence plot: they "
                "were stored without the fronts along their way, which a common scale needs."
            )

    def plot_boxes(self, ax: Axes | None = None) -> Axes:
        groups = self.runs.groupby("algorithm", sort=False)
        samples = {name: own["value"][own["feasible"]].to_numpy() for name, own in groups}
        label = literal(self.quantity, 45)
        return plots.plot_boxes(samples, ax, label=label, order=self.results.algorithms)

    def plot_convergence(self, ax: Axes | None = None) -> Axes:
        return plots.plot_convergence(
            self.histories,
            ax,
            label=literal(self.quantity, 35),
            maximise=self.runs["maximise"].iloc[0],
            order=self.results.algorithms,
        )

    def _histories(self) -> dict[str, list[Floats]]:
        names = self.runs["algorithm"]
        if self.metric == "objective":
            names = names[self.results.runs.loc[names.index, "front_size"].isna()]
            found = {name: self.results.histories(self.problem, name) for name in names.unique()}
        elif self.metric == "hypervolume":
            read = self.results.hypervolume_histories
            found = {name: read(self.problem, name) for name in names.unique()}
        else:
            return {}
        has_rows = any(len(run) for runs in found.values() for run in runs)
        return {name: runs for name, runs in found.items() if runs and has_rows}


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


def layout_picture(results: StoredRuns, record: Record) -> Picture:
    """The best layout of the run ``record`` on a farm."""
    scene = results.scenes[record["problem"]]
    assert scene.site and scene.wind
    columns = record["layouts"][record["best"]]
    figure = wake_loss_figure(
        Layout(**columns),
        record["wake_loss"],
        scene.site,
        scene.wind,
        Landmarks(baseline=scene.baseline, fixed=scene.fixed, neighbours=scene.neighbours),
        name_types="turbine" in columns,
        cable_tree=scene.objective is not None and scene.objective.name == "cable",
    )
    facts = record["assessment"]
    caption = (
        f"The best layout, from run {record['run']} of {record['algorithm']}: "
        f"{facts['n_turbines']} turbines, {facts['power_kw']:.0f} kW, "
        f"{100 * facts['efficiency']:.1f} % efficient."
    )
    caption += "" if record["feasible"] else " It is infeasible, as is every other run."
    return Picture(f"layout-{file_name(record['problem'])}", caption, figure)


def attainment_picture(results: StoredRuns, problem: str) -> Picture | None:
    """The attainment surfaces, if ``problem`` has fronts of two objectives."""
    objectives = results.scenes[problem].trade_off
    runs = results.runs
    finders = runs["algorithm"][(runs["problem"] == problem) & (runs["front_size"].fillna(0) > 0)]
    if len(objectives) != 2 or finders.empty:
        return None
    sign = signs(objectives)
    surfaces = {}
    for name in finders.unique():
        minimised = attainment([sign * front for front in results.points(problem, name)])
        surfaces[name] = [sign * surface for surface in minimised]
    caption = (
        "What half of the runs attain. Underneath, each algorithm's shortfall from the best of all "
        "runs, in a band from what any of its runs attains to what all do; the others are grey."
    )
    figure = plots.attainment_figure(surfaces, objectives, order=results.algorithms)
    return Picture(f"attainment-{file_name(problem)}", caption, figure)


def front_picture(results: StoredRuns, problem: str, comparison: Comparison) -> Picture:
    """Single-objective results on the front that they were held against."""
    figure = plots.front_figure(
        comparison.values,
        comparison.objectives,
        compared={name: verdict.values for name, verdict in comparison.verdicts.items()},
        gaps={name: verdict.gap_percent for name, verdict in comparison.verdicts.items()},
        ratio=comparison.ratio,
        order=results.algorithms,
    )
    caption = "The best run of each single-objective algorithm on that front."
    return Picture(f"front-{file_name(problem)}", caption, figure)
