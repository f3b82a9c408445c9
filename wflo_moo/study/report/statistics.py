"""Tables of runs in, tables of statistics out.

Each function takes a row per run with the columns ``problem``, ``algorithm``, ``value``,
``feasible`` and ``maximise``. Problems and algorithms keep the order in which they first appear.
In the tests, an infeasible run is worse than any feasible one.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy  # loads its statistics on first use, which a mere summary never makes

from wflo_moo.errors import check_choice, check_number
from wflo_moo.farm.arrays import Floats
from wflo_moo.study.report.significance import (
    friedman_p_value,
    holm_adjusted,
    least_p_value,
    rank_sum_test,
)

TIE_DIGITS = 12  # mirror images of a layout differ in the last bits, which must not count as a win


class Friedman(NamedTuple):
    """Friedman's test over the problems, with Nemenyi's critical difference in mean rank."""

    mean_ranks: pd.Series
    p_value: float
    critical_difference: float
    n_problems: int


def summary(runs: pd.DataFrame) -> pd.DataFrame:
    """Per problem and algorithm: the feasible share, and statistics of the feasible runs."""
    runs = runs.assign(value=runs["value"].where(runs["feasible"]))
    groups = runs.groupby(["problem", "algorithm"], sort=False)
    values = groups["value"].agg(["size", "mean", "std", "median", "min", "max"])
    maximise = groups["maximise"].first()
    return pd.DataFrame(
        {
            "runs": values["size"],
            "feasible": groups["feasible"].mean(),
            "mean": values["mean"],
            "std": values["std"],
            "median": values["median"],
            "best": values["max"].where(maximise, values["min"]),
            "worst": values["min"].where(maximise, values["max"]),
        }
    )


def wins(runs: pd.DataFrame, problem: str, alpha: float = 0.05) -> pd.DataFrame:
    """1 where the column's algorithm beats the row's by Wilcoxon's rank-sum test, else 0."""
    check_choice("problem", problem, runs["problem"].unique())
    check_number("alpha", alpha, 0, 0.5, above=True)
    losses = _losses(runs[runs["problem"] == problem])[problem]
    names = list(losses)
    matrix = np.zeros((len(names), len(names)), dtype=int)
    for first, second in combinations(range(len(names)), 2):
        p_value, effect = rank_sum_test(losses[names[first]], losses[names[second]])
        if p_value < alpha:
            matrix[(second, first) if effect > 0.5 else (first, second)] = 1
    return pd.DataFrame(matrix, index=pd.Index(names, name="algorithm"), columns=names)


def scores(runs: pd.DataFrame, alpha: float = 0.05) -> pd.DataFrame:
    """Each algorithm's number of significant wins, with a column per problem."""
    return scores_from({name: wins(runs, name, alpha) for name in runs["problem"].unique()}, runs)


def scores_from(wins_by_problem: dict[str, pd.DataFrame], runs: pd.DataFrame) -> pd.DataFrame:
    """As `scores`, from the `wins` of each problem."""
    columns = {problem: matrix.sum() for problem, matrix in wins_by_problem.items()}
    algorithms = pd.Index(runs["algorithm"].unique(), name="algorithm")
    return pd.DataFrame(columns, index=algorithms).astype("Int64")


def ranking(scores: pd.DataFrame) -> pd.DataFrame:
    """The ranking of Kunakote et al. (2022): ranks by `scores`, their ``sum``, and its ``rank``.

    Ties share the best rank. An algorithm with no run of a problem comes last in it.
    """
    ranks = scores.fillna(-1).rank(method="min", ascending=False).astype(int)
    total = ranks.sum(axis=1)
    overall = pd.DataFrame({"sum": total, "rank": total.rank(method="min").astype(int)})
    return pd.concat([ranks, overall], axis=1)


def compare(
    runs: pd.DataFrame, control: str, alpha: float = 0.05, holm: bool = False
) -> pd.DataFrame:
    """``control`` against each other algorithm, by the two-sided Mann-Whitney test.

    ``sign`` is + where the control is significantly better, - where it is worse, else =. ``a12``
    is Vargha and Delaney's chance that a run of the control beats a run of the other, ties
    counting half. ``holm`` adjusts the p-values of each problem for their number. ``enough_runs``
    is false where no outcome of so few runs could have reached ``alpha``.
    """
    check_choice("control algorithm", control, runs["algorithm"].unique())
    check_number("alpha", alpha, 0, 0.5, above=True)
    rows = []
    for problem, losses in _losses(runs).items():
        others = [name for name in losses if name != control]
        if control not in losses or not others:
            continue
        p_values, effects = np.transpose(
            [rank_sum_test(losses[control], losses[name]) for name in others]
        )
        least = np.array([least_p_value(len(losses[control]), len(losses[n])) for n in others])
        if holm:
            p_values = holm_adjusted(p_values)
            least = holm_adjusted(least)
        for name, p_value, effect, floor in zip(others, p_values, effects, least, strict=True):
            sign = "=" if p_value >= alpha else "+" if effect > 0.5 else "-"
            rows.append((problem, name, sign, p_value, effect, _magnitude(effect), floor < alpha))
    columns = ["problem", "algorithm", "sign", "p_value", "a12", "effect", "enough_runs"]
    return pd.DataFrame(rows, columns=columns).set_index(["problem", "algorithm"])


def friedman(runs: pd.DataFrame, alpha: float = 0.05) -> Friedman | None:
    """Friedman's test as in Demšar (2006), or None without two problems and two algorithms.

    Within a problem, algorithms rank by feasible share and then by mean. Problems that lack an
    algorithm are left out.
    """
    check_number("alpha", alpha, 0, 0.5, above=True)
    names = list(runs["algorithm"].unique())
    ranks = np.array(
        [
            pd.Series([_merit(losses[name]) for name in names]).rank()
            for losses in _losses(runs).values()
            if len(losses) == len(names)
        ]
    )
    if len(ranks) < 2 or len(names) < 2:
        return None
    n, k = ranks.shape
    spread = scipy.stats.studentized_range.ppf(1 - alpha, k, np.inf)
    difference = spread * np.sqrt(k * (k + 1) / (12 * n))
    mean_ranks = pd.Series(ranks.mean(axis=0), pd.Index(names, name="algorithm"), name="mean_rank")
    return Friedman(mean_ranks, friedman_p_value(ranks), float(difference), n)


def _losses(runs: pd.DataFrame) -> dict[str, dict[str, Floats]]:
    """Values by problem and algorithm, turned so that lower is better."""
    loss = runs["value"].where(~runs["maximise"], -runs["value"]).where(runs["feasible"], np.inf)
    losses: dict[str, dict[str, Floats]] = {}
    groups = loss.map(_rounded).groupby([runs["problem"], runs["algorithm"]], sort=False)
    for (problem, algorithm), values in groups:
        losses.setdefault(problem, {})[algorithm] = values.to_numpy()
    return losses


def _rounded(value: float) -> float:
    return float(f"{value:.{TIE_DIGITS}g}")


def _merit(losses: Floats) -> tuple[float, float]:
    feasible = np.isfinite(losses)
    return -feasible.mean(), _rounded(losses[feasible].mean()) if feasible.any() else 0.0


def _magnitude(effect: float) -> str:
    """Vargha and Delaney's (2000) words for an effect size."""
    size = round(max(effect, 1 - effect), 9)
    return ("negligible", "small", "medium", "large")[np.digitize(size, [0.56, 0.64, 0.71])]
