from itertools import combinations
from math import comb

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import rankdata

from wflo_moo import InputError
from wflo_moo.study.report import statistics
from wflo_moo.study.report.indicators import Scale, attainment
from wflo_moo.study.report.metrics import METRICS


def runs_of(maximise=False, **problems):
    """A table of runs from {algorithm: values}; a negative value marks an infeasible run."""
    rows = [
        (problem, algorithm, float(value), value >= 0, maximise)
        for problem, samples in problems.items()
        for algorithm, values in samples.items()
        for value in values
    ]
    return pd.DataFrame(rows, columns=["problem", "algorithm", "value", "feasible", "maximise"])


LOW, MIDDLE, HIGH = range(5), range(10, 15), range(20, 25)


@pytest.mark.parametrize(("maximise", "best", "worst"), [(False, 1, 6), (True, 6, 1)])
def test_summary_covers_the_feasible_runs(maximise, best, worst):
    row = statistics.summary(runs_of(maximise, p={"a": [1, 2, 6, -9]})).loc["p", "a"]
    assert row.tolist() == pytest.approx([4, 0.75, 3, 7**0.5, 2, best, worst])


def test_a_column_of_wins_belongs_to_the_winner():
    samples = {"a": MIDDLE, "b": LOW, "c": HIGH}
    assert statistics.wins(runs_of(p=samples), "p").sum().tolist() == [1, 2, 0]
    assert statistics.wins(runs_of(True, p=samples), "p").sum().tolist() == [1, 0, 2]


def test_scores_rank_as_in_table_6_of_kunakote():
    scores = pd.DataFrame({"case": [4, 11, 8, 2, 4, 8, 9, 0, 0, 5, 5, 0]})
    assert statistics.ranking(scores)["case"].tolist() == [7, 1, 3, 9, 7, 3, 2, 10, 10, 5, 5, 10]


def test_ranks_are_summed_and_an_absent_algorithm_comes_last():
    runs = runs_of(p={"a": LOW, "b": LOW, "c": HIGH}, q={"b": LOW, "c": HIGH})
    ranking = statistics.ranking(statistics.scores(runs))
    assert ranking.to_numpy().tolist() == [[1, 3, 4, 2], [1, 1, 2, 1], [3, 2, 5, 3]]


def test_comparison_gives_signs_exact_p_values_and_effects():
    runs = runs_of(p={"low": LOW, "control": MIDDLE, "high": HIGH, "same": MIDDLE})
    table = statistics.compare(runs, "control").loc["p"]
    assert table["sign"].tolist() == ["-", "+", "="]
    assert table["a12"].tolist() == [0, 1, 0.5]
    assert table["effect"].tolist() == ["large", "large", "negligible"]
    assert table["p_value"].tolist() == pytest.approx([2 / 252, 2 / 252, 1])
    corrected = statistics.compare(runs, "control", alpha=0.02, holm=True).loc["p"]
    assert corrected["p_value"].tolist() == pytest.approx([6 / 252, 6 / 252, 1])
    assert set(corrected["sign"]) == {"="}
    with pytest.raises(InputError, match="did you mean 'control'"):
        statistics.compare(runs, "contrl")


@given(*[st.lists(st.integers(0, 5), min_size=1, max_size=12)] * 2)
def test_effect_size_is_the_share_of_pairs_won(a, b):
    won = np.mean([(x < y) + (x == y) / 2 for x in a for y in b])
    assert statistics.compare(runs_of(p={"a": a, "b": b}), "a")["a12"].item() == pytest.approx(won)


@given(*[st.lists(st.integers(0, 3), min_size=2, max_size=5)] * 2)
def test_tied_samples_get_the_p_value_of_counting_every_split(a, b):
    ranks = rankdata(a + b)
    sums = np.array([sum(split) for split in combinations(ranks, len(a))])
    observed = ranks[: len(a)].sum()
    expected = min(1, 2 * (sums <= observed).mean(), 2 * (sums >= observed).mean())
    p_value = statistics.compare(runs_of(p={"a": a, "b": b}), "a")["p_value"].item()
    assert p_value == pytest.approx(expected)


@pytest.mark.parametrize(
    ("a", "b", "p_value", "enough_runs"),
    [
        ([1, 1, 1], [2, 2, 2], 0.1, False),  # the normal approximation gives 0.047
        ([1] * 30, [1] * 26 + [2] * 4, 2 * comb(30, 4) / comb(60, 4), True),  # and here 0.042
    ],
)
def test_ties_do_not_make_a_difference_significant(a, b, p_value, enough_runs):
    row = statistics.compare(runs_of(p={"a": a, "b": b}), "a").iloc[0]
    assert (row["sign"], row["enough_runs"]) == ("=", enough_runs)
    assert row["p_value"] == pytest.approx(p_value)


def test_friedman_is_exact_for_a_few_tied_problems():
    problems = {name: {"a": [1], "b": [2], "c": [2]} for name in "pqr"}
    assert statistics.friedman(runs_of(**problems)).p_value == pytest.approx(1 / 9)  # not 0.0498


def test_holm_by_hand():
    adjusted = statistics.holm_adjusted([0.01, 0.04, 0.03, 0.005, 0.9])
    assert adjusted == pytest.approx([0.04, 0.09, 0.09, 0.025, 0.9])


def test_infeasible_runs_lose_and_rounding_does_not_win():
    runs = runs_of(p={"a": [1.0] * 6, "b": [1 + 1e-15] * 6, "infeasible": [-1] * 6})
    assert statistics.compare(runs, "a")["sign"].tolist() == ["=", "+"]


def test_friedman_by_hand():
    problems = {f"p{k}": {"a": [1], "b": [2], "c": [3], "d": [-1]} for k in range(14)}
    test = statistics.friedman(runs_of(**problems))
    assert test.mean_ranks.tolist() == [1, 2, 3, 4]
    assert test.p_value == pytest.approx(4.01e-9, rel=0.01)  # chi-squared 42 on 3 degrees
    assert test.critical_difference == pytest.approx(1.25, abs=0.005)  # Demšar's example


def test_friedman_with_two_algorithms_ties_or_too_little():
    two = {f"p{k}": {"a": [1], "b": [2]} for k in range(6)}
    assert statistics.friedman(runs_of(**two)).p_value == pytest.approx(2 / 64)
    tied = {"a": [1], "b": [1], "c": [1]}
    assert statistics.friedman(runs_of(p=tied, q=tied)).p_value == 1
    assert statistics.friedman(runs_of(p=tied)) is None
    assert statistics.friedman(runs_of(p={"a": [1]}, q={"a": [1]})) is None


def test_fronts_share_one_scale():
    ends, middle = np.array([[0.0, 1], [1, 0]]), np.array([[0.5, 0.5]])
    fronts = [front * [10, 1000] + 7 for front in (ends, middle)]

    def quality(fronts, points, names=("hypervolume", "igd_plus")):
        return [[METRICS[n].measure(f, Scale.of(points), 1) for n in names] for f in fronts]

    expected = [[0.21 / 1.21, 0.5 / 3], [0.36 / 1.21, 1 / 3]]
    np.testing.assert_allclose(quality(fronts, np.vstack(fronts)), expected)
    np.testing.assert_allclose(quality([middle], middle), [[1, 0]])
    known = quality(fronts, fronts[0], ("hypervolume_ratio", "reference_igd_plus"))
    np.testing.assert_allclose(known, [[1, 0], [36 / 21, 0.5]])


@given(st.integers(1, 12), st.integers(0, 2))
def test_attainment_of_nested_fronts_picks_best_median_and_worst(n_found, n_empty):
    fronts = [np.array([[k, k + 1.0]]) for k in range(n_found)] + [np.empty((0, 2))] * n_empty
    expected = [fronts[0], fronts[(len(fronts) - 1) // 2], fronts[-1]]
    assert [s.tolist() for s in attainment(fronts)] == [front.tolist() for front in expected]
