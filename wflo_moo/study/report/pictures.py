"""The figures of a study's layouts and fronts."""

from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wflo_moo import plots
from wflo_moo._support.plain import Record
from wflo_moo.errors import InputError
from wflo_moo.farm import Layout
from wflo_moo.io.folders import file_name
from wflo_moo.plots.farm.landmarks import Landmarks
from wflo_moo.plots.farm.wake_loss import wake_loss_figure
from wflo_moo.plots.search.attainment import attainment_difference_figure
from wflo_moo.problems.forms import signs
from wflo_moo.results.comparison import Comparison
from wflo_moo.study.report.indicators import attainment
from wflo_moo.study.report.scored_runs import ScoredRuns


class Picture(NamedTuple):
    """A figure, or the axes of one, with the stem of its files."""

    name: str
    caption: str
    drawn: Figure | Axes


class Note(NamedTuple):
    """A sentence that warns the reader."""

    text: str


def layout_picture(results: ScoredRuns, record: Record) -> Picture:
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


def attainment_picture(results: ScoredRuns, problem: str) -> Picture | None:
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
        "runs, in a band from what any of its runs attains to what all do; the others are grey. "
        "Where a panel is hatched, half of that algorithm's runs reach nothing."
    )
    figure = plots.attainment_figure(surfaces, objectives, order=results.algorithms)
    return Picture(f"attainment-{file_name(problem)}", caption, figure)


def difference_picture(results: ScoredRuns, problem: str, first: str, second: str) -> Picture:
    """Where each of two algorithms attains more than the other."""
    fronts = {name: results.points(problem, name) for name in (first, second)}
    objectives = results.scenes[problem].trade_off
    if (
        first == second
        or len(objectives) != 2
        or not all(any(map(len, f)) for f in fronts.values())
    ):
        raise InputError(f"That takes two algorithms with fronts of two objectives on {problem}.")
    caption = f"How much more often {first} (blue) or {second} (red) attains each point."
    figure = attainment_difference_figure(fronts, objectives)
    return Picture(f"attainment-difference-{file_name(problem)}", caption, figure)


def front_picture(results: ScoredRuns, problem: str, comparison: Comparison) -> Picture:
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
