"""The results of a study: its runs, their statistics, and the report."""

import warnings
from collections.abc import Iterable
from html import escape
from pathlib import Path, PurePath
from typing import TYPE_CHECKING

import pandas as pd

from wflo_moo.errors import InputError, check_choice, check_number, warn
from wflo_moo.study.report import statistics
from wflo_moo.study.report.metrics import METRICS, MetricLike
from wflo_moo.study.report.scored_runs import ScoredRuns
from wflo_moo.study.report.stored_runs import Fronts
from wflo_moo.study.report.tables import write_csv

if TYPE_CHECKING:  # matplotlib is slow to load, and only figures need it
    from matplotlib.figure import Figure

    from wflo_moo.plots import FigureStyle

MAX_PLOTTED_PROBLEMS = 8
MAX_SHOWN_ROWS = 40


class Results(ScoredRuns):
    """The runs of a study, read from its folder, with their statistics.

    Values are in their natural sign. The statistics take a ``metric``: a name such as
    "hypervolume", "epsilon" or "seconds", or a function of a front, also as ``file.py:name``. By
    default it is the first of `metrics`. The tests take the significance level ``alpha``.

    Parameters
    ----------
    folder
        The study's folder. No other file is needed.
    fronts
        What a run that finds a front is judged by: the "final" one that it returned, the "archive"
        of all that it scored, or a number of that archive's best points.
    reference_point
        The hypervolume's, in natural sign: one for all problems, or one for each by its label.
    only
        The labels of the algorithms, or the problems, to keep.

    Attributes
    ----------
    runs : pandas.DataFrame
        A row for each finished run.
    unfinished : pandas.DataFrame
        A row for each other run, with the ``reason``.
    problems, algorithms : list of str
        The labels, in the study's order.
    """

    def __repr__(self) -> str:
        unfinished = f", {len(self.unfinished)} unfinished" if len(self.unfinished) else ""
        return (
            f"<Results in {self.folder}: {len(self.runs)} run(s) of {len(self.algorithms)} "
            f"algorithm(s) on {len(self.problems)} problem(s){unfinished}>"
        )

    def _repr_html_(self) -> str:
        parts = [f"<p><b>{escape(repr(self)[1:-1])}</b></p>"]
        for metric in self.metrics[:2]:
            table = statistics.summary(self.samples(metric)).to_html(
                max_rows=MAX_SHOWN_ROWS, float_format="{:.7g}".format, na_rep=""
            )
            parts.append(f"<p>{METRICS[metric].title}</p>{table}")
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'

    def to_frame(self) -> pd.DataFrame:
        """A copy of ``runs``: a row for each finished run, as in ``runs.csv``."""
        return self.runs.copy()

    def summary(self, metric: MetricLike | None = None) -> pd.DataFrame:
        """Feasible share, mean, std, median, best and worst, by problem and algorithm."""
        return statistics.summary(self._tested(metric))

    def wins(
        self, problem: str, metric: MetricLike | None = None, *, alpha: float = 0.05
    ) -> pd.DataFrame:
        """1 where the column beats the row by the rank-sum test; a column's sum is its score."""
        return statistics.wins(self._tested(metric), problem, alpha)

    def ranking(self, metric: MetricLike | None = None, *, alpha: float = 0.05) -> pd.DataFrame:
        """Each algorithm's rank by score on each problem, their ``sum`` and its ``rank``."""
        return statistics.ranking(statistics.scores(self._tested(metric), alpha))

    def compare(
        self,
        control: str,
        metric: MetricLike | None = None,
        *,
        alpha: float = 0.05,
        holm: bool = False,
    ) -> pd.DataFrame:
        """Test the algorithm ``control`` against each other one, by the Mann-Whitney test.

        ``holm`` corrects the p-values of each problem for their number.

        Returns
        -------
        pandas.DataFrame
            By problem and algorithm: ``sign`` (+ where the control wins, - where it loses, else
            =), ``p_value``, the effect size as ``a12`` and in words as ``effect``, and whether
            there were ``enough_runs`` for any difference to reach ``alpha``.
        """
        return statistics.compare(self._tested(metric), control, alpha, holm)

    def friedman(
        self, metric: MetricLike | None = None, *, alpha: float = 0.05
    ) -> statistics.Friedman | None:
        """Friedman's test across problems; None without two problems and two algorithms."""
        return statistics.friedman(self._tested(metric), alpha)

    def time_to_target(
        self, problem: str, metric: MetricLike | None = None, target: float | None = None
    ) -> pd.DataFrame:
        """By algorithm, the share of runs that reach ``target``, and the evaluations that takes.

        By default the target is the median final value of all runs on the ``problem``.
        """
        from wflo_moo.study.report.spreads import Spread

        spread = Spread(self, check_choice("problem", problem, self.problems), self._metric(metric))
        if not spread.histories:
            raise InputError(f"No run on {problem} has records of {spread.metric.name} on its way.")
        return spread.time_to_target(None if target is None else check_number("target", target))

    def plot_attainment_difference(self, problem: str, first: str, second: str) -> "Figure":
        """Draw where on ``problem`` the ``first`` algorithm attains more than the ``second``."""
        from wflo_moo.plots.style import figure_of
        from wflo_moo.study.report.pictures import difference_picture

        return figure_of(difference_picture(self, problem, first, second).drawn)

    def plot(self, problem: str | None = None, metric: MetricLike | None = None) -> "Figure":
        """Draw the runs' final values and their convergence, a row for each problem.

        Parameters
        ----------
        problem
            The one problem to draw; by default the first eight.
        metric
            What to draw. By default the hypervolume where a problem has only fronts, and else
            the objective.
        """
        from wflo_moo.study.report.spreads import Spread, spread_figure

        runs = self.runs if metric is None else self.runs.loc[self.samples(metric).index]
        if problem is not None:
            runs = runs[runs["problem"] == check_choice("problem", problem, self.problems)]
        if runs.empty:
            raise InputError(f"No such run has finished in {self.folder}, so none can be drawn.")
        only_fronts = runs["front_size"].notna().groupby(runs["problem"], sort=False).all()
        if len(only_fronts) > MAX_PLOTTED_PROBLEMS:
            warn(
                f"Only the first {MAX_PLOTTED_PROBLEMS} problems are drawn; name another to see it."
            )
        spreads = [
            Spread(self, name, metric or ("hypervolume" if fronts else "objective"))
            for name, fronts in only_fronts[:MAX_PLOTTED_PROBLEMS].items()
        ]
        return spread_figure(spreads)

    def report(
        self,
        folder: str | Path | None = None,
        *,
        control: str | None = None,
        alpha: float = 0.05,
        holm: bool = False,
        style: "FigureStyle | None" = None,
        fronts: Fronts | None = None,
        indicators: MetricLike | Iterable[MetricLike] = (),
    ) -> Path:
        """Write ``report.html``, with its ``tables``, ``figures`` and ``layouts`` beside it.

        Parameters
        ----------
        folder
            Where to write; by default in the study's folder. No run is changed.
        control
            The algorithm that is tested against the others; by default the best ranked.
        alpha
            The significance level.
        holm
            Whether to correct the control's tests by Holm's method.
        style
            The figures' size, font size and formats.
        fronts
            As for `Results`. By default a report judges the archives, or a number of their points
            if these results do.
        indicators
            Metrics to show beside the usual ones.

        Returns
        -------
        Path
            The HTML file.
        """
        from wflo_moo.plots.style import current_style
        from wflo_moo.study.report.document import Wishes, write_report

        if fronts is None:
            fronts = "archive" if self.fronts == "final" else self.fronts
        if isinstance(indicators, str | PurePath) or callable(indicators):
            indicators = [indicators]
        wishes = Wishes(control, alpha, holm, list(indicators))
        with (style or current_style()).applied():
            target = Path(folder or self.folder)
            return write_report(self._with(fronts), self._with("final"), target, wishes)

    def write_runs(self) -> None:
        """Bring ``runs.csv`` up to date: it has every run, with the front that it returned."""
        is_plain = (self.fronts, self.only) == ("final", None) and self.reference_point is None
        write_csv(self._store.table_path, (self if is_plain else Results(self.folder)).runs)

    def save(self, folder: str | Path) -> Path:
        """Copy the study's runs to ``folder``, write the `report` there, and return the folder."""
        target = Path(folder)
        if target.resolve() != self.folder.resolve():
            (self if self.only is None else Results(self.folder))._copy_to(target)
            Results(target).write_runs()
        self.report(target)
        return target

    def _with(self, fronts: Fronts) -> "Results":
        """The same runs, judged by those ``fronts``."""
        if fronts == self.fronts or "hypervolume" not in self.metrics:
            return self
        with warnings.catch_warnings(action="ignore"):  # they were given when these were read
            return Results(
                self.folder, fronts=fronts, reference_point=self.reference_point, only=self.only
            )

    def _tested(self, metric: MetricLike | None) -> pd.DataFrame:
        """The `samples`, with a warning of whatever makes their hypervolumes misleading."""
        for note in self.notes if metric == "hypervolume" else ():
            warn(note)
        return self.samples(metric)
