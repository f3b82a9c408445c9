"""The tables that a report shows of one metric."""

from functools import cached_property

import numpy as np
import pandas as pd

from wflo_moo.farm.arrays import Bools
from wflo_moo.io.folders import file_name
from wflo_moo.study.report import statistics
from wflo_moo.study.report.metrics import METRICS, Metric, MetricLike, metric_of
from wflo_moo.study.report.scored_runs import ScoredRuns
from wflo_moo.study.report.significance import least_friedman_p_value, least_p_value
from wflo_moo.study.report.tables import Marked, ReportTable, Sign, common_power, number_format

RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Analysis:
    """The statistics of ``metric``. A ``control`` that lacks it gives way to the best ranked."""

    def __init__(
        self,
        results: ScoredRuns,
        metric: MetricLike | Metric,
        control: str | None = None,
        alpha: float = 0.05,
        holm: bool = False,
    ) -> None:
        self.metric = metric_of(metric)
        self.name = self.metric.name if self.metric.name in METRICS else file_name(self.metric.name)
        self.title = self.metric.title
        self.alpha = alpha
        self.holm = holm
        self.samples = results.samples(metric)
        self.by_problem = dict(iter(self.samples.groupby("problem", sort=False)))
        self.heading = _heading(results, self.metric, list(self.by_problem))
        self.summary = statistics.summary(self.samples)
        self.wins = {
            name: statistics.wins(own, name, alpha) for name, own in self.by_problem.items()
        }
        self.scores = statistics.scores_from(self.wins, self.samples)
        self.ranking = statistics.ranking(self.scores)
        self.is_contest = len(self.scores) > 1
        best_ranked = self.ranking.iloc[:, -1].idxmin()
        self.control: str = control if control and control in self.scores.index else best_ranked

    @cached_property
    def comparisons(self) -> pd.DataFrame:
        tests = statistics.compare(self.samples, self.control, self.alpha, self.holm)
        signs = [
            Sign(sign.replace("-", "−")) if enough else Sign.too_few_runs
            for sign, enough in zip(tests["sign"], tests["enough_runs"], strict=True)
        ]
        return tests.assign(sign=signs).drop(columns="enough_runs")

    @cached_property
    def friedman(self) -> statistics.Friedman | None:
        return statistics.friedman(self.samples, self.alpha)

    @cached_property
    def too_few_runs(self) -> str:
        """A warning if no outcome of some pairwise tests could be significant, or else nothing."""
        fewest = (sorted(runs)[:2] for _, runs in self.summary["runs"].groupby("problem"))
        if all(len(pair) < 2 or least_p_value(*pair) < self.alpha for pair in fewest):
            return ""
        needed = next(n for n in range(1, 2000) if least_p_value(n, n) < self.alpha)
        return (
            f"There are too few runs for some tests to reach {self._level}, so equal ranks do not "
            f"mean equal algorithms; that level takes at least {needed} runs of each."
        )

    @cached_property
    def verdict(self) -> str:
        """One sentence that names the winner, or says that there is none."""
        names = self.scores.index
        beaten = pd.concat(self.wins.values()).groupby(level=0).sum()  # the row by the column
        leader = self.ranking.iloc[:, -1].idxmin()
        rivals = names.drop(leader)
        no_winner = f"there is no winner, since the best ranked, {leader},"
        if len(ahead := rivals[beaten.loc[leader, rivals] > 0]):
            finding = f"{no_winner} is beaten by {ahead[0]} on some problem"
        elif len(level := rivals[beaten.loc[rivals, leader] == 0]):
            finding = f"{no_winner} cannot be told apart from {level[0]}"
        else:
            finding = f"{leader} wins, since it beats every other and none beats it"
        return f"{self.title}: {finding} (at {self._level}, uncorrected)."

    def summary_table(self) -> ReportTable:
        caption = f"{self.heading}: statistics of the feasible runs."
        return ReportTable(f"{self.name}-summary", caption, self.summary.reset_index())

    def comparison_table(self) -> ReportTable:
        caption = f"{self.heading}: {self._signs}"
        return ReportTable(f"{self.name}-mann-whitney", caption, self.comparisons.reset_index())

    def ranking_table(self) -> ReportTable:
        ranks = self.ranking.iloc[self.ranking.iloc[:, -1].argsort(kind="stable")]
        caption = (
            f"{self.heading}: rank on each problem by the number of algorithms beaten in Wilcoxon "
            f"rank-sum tests at {self._level}, the sum of those ranks, and its rank."
        )
        firsts = frozenset((row, column + 1) for row, column in np.argwhere(ranks == 1).tolist())
        frame = ranks.reset_index(allow_duplicates=True)
        return ReportTable(f"{self.name}-ranking", caption, frame, firsts)

    def tally_table(self) -> ReportTable:
        found = self.comparisons["sign"]
        headings = [f"better than {self.control}", "no difference", f"worse than {self.control}"]
        rows, of_control = [], []
        for name in self.scores.index.drop(self.control):
            signs = [found.get((problem, name)) for problem in self.by_problem]
            counts = [signs.count(sign) for sign in (Sign.loss, Sign.tie, Sign.win)]
            rows.append([name, *signs, *counts])
            of_control.append(" / ".join(map(str, counts[::-1])))
        frame = pd.DataFrame(rows, columns=["algorithm", *self.by_problem, *headings])
        caption = f"{self.heading}: {self._signs} The counts are of problems, for the row."
        only_in_csv = {"wins / ties / losses": of_control}
        return ReportTable(f"{self.name}-signs", caption, frame, only_in_csv=only_in_csv)

    def mean_table(self) -> ReportTable:
        """The table for a paper: mean ± std, the best in bold, and the control's tests."""
        cells = np.full((len(self.by_problem), len(self.scores)), None)
        best = np.zeros(cells.shape, dtype=bool)
        labels = []
        for row, problem in enumerate(self.by_problem):
            summary = self.summary.loc[problem]
            power = common_power(summary["mean"].to_numpy())
            labels.append(f"{problem} (×10{str(power).translate(RAISED)})" if power else problem)
            columns = self.scores.index.get_indexer(summary.index)
            cells[row, columns] = self._means(problem, unit=10.0**power)
            best[row, columns] = self._is_best(problem, "mean")
        frame = pd.DataFrame(cells, pd.Index(labels, name="problem"), self.scores.index)
        if len(self.scores) > len(self.by_problem):  # a page has more room down than across
            frame = frame.T
            best = best.T
        caption = f"{self.heading}: mean ± standard deviation"
        caption += f", with the best in bold. {self._signs}" if self.is_contest else "."
        if (self.summary["feasible"] < 1).any():
            caption += " Brackets give the feasible runs, over which the mean is taken."
        bold = frozenset((row, column + 1) for row, column in np.argwhere(best).tolist())
        return ReportTable(
            f"{self.name}-means", caption, frame.reset_index(allow_duplicates=True), bold
        )

    def friedman_table(self, test: statistics.Friedman) -> ReportTable:
        caption = (
            f"{self.heading}: Friedman's test over {test.n_problems} problems gives p = "
            f"{test.p_value:.2g}; Nemenyi's critical difference at {self._level} is "
            f"{test.critical_difference:.2f}."
        )
        if least_friedman_p_value(test.n_problems, len(test.mean_ranks)) >= self.alpha:
            caption += " There are too few problems for the test to reach that level."
        frame = test.mean_ranks.sort_values(kind="stable").reset_index()
        return ReportTable(f"{self.name}-friedman", caption, frame)

    def problem_table(self, problem: str, quantity: str) -> ReportTable:
        """One problem's summary with its best values in bold, its scores and its tests."""
        frame = self.summary.loc[problem]
        better = "higher" if self._maximises(problem) else "lower"
        caption = f"{quantity} on {problem}; {better} is better."
        bold = frozenset(
            (int(row), frame.columns.get_loc(name) + 1)
            for name in ("mean", "median", "best", "worst")
            for row in np.flatnonzero(self._is_best(problem, name))
        )
        if len(frame) > 1:
            frame = frame.assign(score=self.scores[problem])
        if problem in self.comparisons.index.get_level_values("problem"):
            frame = frame.join(self.comparisons.loc[problem].drop(columns="effect"))
            caption += f" The last three columns test {self.control} against each row."
        name = f"{self.name}-summary-{file_name(problem)}"
        return ReportTable(name, caption, frame.reset_index(), bold)

    def wins_table(self, problem: str) -> ReportTable:
        wins = self.wins[problem]
        frame = pd.concat([wins, wins.sum().to_frame("score").T]).rename_axis("algorithm")
        caption = f"{self.heading}, on {problem}: 1 where the column significantly beats the row."
        name = f"{self.name}-wins-{file_name(problem)}"
        return ReportTable(name, caption, frame.reset_index(allow_duplicates=True))

    def _means(self, problem: str, unit: float) -> list[Marked]:
        summary = self.summary.loc[problem]
        scaled = summary[["mean", "std"]] / unit
        digits = number_format(scaled["mean"].to_numpy(), scaled["std"].to_numpy())
        cells = []
        for name, row in summary.iterrows():
            known = scaled.loc[name].dropna()
            text = " ± ".join(format(value, f"z{digits}") for value in known)
            if row["feasible"] < 1:
                text += f" ({row['feasible'] * row['runs']:.0f}/{row['runs']:.0f})"
            cells.append(Marked(text.strip(), self.comparisons["sign"].get((problem, name))))
        return cells

    def _is_best(self, problem: str, statistic: str) -> Bools:
        """Which algorithms do best; but for the best run, a higher feasible share comes first."""
        summary = self.summary.loc[problem]
        values = summary[statistic]
        if statistic != "best":
            values = values.where(summary["feasible"] == summary["feasible"].max())
        top = values.max() if self._maximises(problem) else values.min()
        return np.isclose(values, top, rtol=1e-11, atol=0) & (len(summary) > 1)

    def _maximises(self, problem: str) -> bool:
        return bool(self.by_problem[problem]["maximise"].iloc[0])

    @property
    def _level(self) -> str:
        return f"{100 * self.alpha:g} %"

    @property
    def _signs(self) -> str:
        correction = "with Holm's correction" if self.holm else "uncorrected"
        text = (
            f"+ marks where {self.control} is better, − where it is worse and = where no "
            f"difference shows (Mann-Whitney at {self._level}, {correction})."
        )
        if Sign.too_few_runs in set(self.comparisons["sign"]):
            text += " ? marks too few runs for any difference to reach that level."
        return text


def _heading(results: ScoredRuns, metric: Metric, problems: list[str]) -> str:
    """The quantity, and which way is better."""
    if metric.maximise is not None:
        fronts = {"final": "returned fronts", "archive": "archives"}
        judged = fronts.get(str(results.fronts), f"archives' best {results.fronts} points")
        return f"{metric.title}{f' of the {judged}' * bool(metric.measure)} ({metric.direction})"
    objectives = dict.fromkeys(results.scenes[problem].objective for problem in problems)
    return "; ".join(
        f"{each.heading} ({metric._replace(maximise=each.maximise).direction})"
        for each in objectives
        if each
    )
