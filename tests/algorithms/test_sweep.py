"""Fronts by a series of single-objective runs."""

import numpy as np
import pytest
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.pattern import PatternSearch
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

from tests.algorithms.test_solvers import run
from wflo_moo import InputError, find_front, get_problem
from wflo_moo.algorithms import Sweep
from wflo_moo.algorithms.scalarised import sweep


class Arc(Problem):
    """A front from (0, 1) to (1, 0) that bends outward, or with a ``power`` above 1 inward."""

    def __init__(self, power, vtype=float):
        super().__init__(n_var=2, n_obj=2, xl=0, xu=1, vtype=vtype)
        self.power, self.seen = power, []

    def _evaluate(self, X, out):
        self.seen.extend(map(tuple, X))
        out["F"] = np.column_stack([X[:, 0], 1 - X[:, 0] ** self.power]) + X[:, 1:]


def optima(problem, **parameters):
    return run(problem, "sweep", 3000, steps=5, pop_size=10, **parameters).algorithm.optima.get("F")


@pytest.mark.parametrize(
    ("by", "power", "expected"),
    [
        ("limits", 2, [0.25, 0.5, 0.75]),
        ("weights", 0.5, [1, 0.25, 1 / 36]),  # where the slope 1 / (2 √x) is the weights' ratio
        ("tchebycheff", 2, [(37**0.5 - 1) / 6, (5**0.5 - 1) / 2, (13**0.5 - 3) / 2]),
    ],
)
def test_each_step_reaches_its_own_point(by, power, expected):
    assert optima(Arc(power), by=by)[2:, 0] == pytest.approx(expected, abs=0.01)


def test_weights_find_only_the_ends_of_a_front_that_bends_inward():
    x = optima(Arc(2), by="weights")[2:, 0]
    assert np.minimum(x, 1 - x).max() < 0.01


@pytest.mark.parametrize("method", ["mfo", "abc", DE(pop_size=10), PatternSearch()])
def test_no_point_is_scored_twice_and_the_budget_is_exact(method):
    problem = Arc(2)
    result = minimize(problem, Sweep(method, steps=4), ("n_eval", 1234), seed=1)
    assert len(problem.seen) == len(set(problem.seen)) == result.algorithm.evaluator.n_eval == 1234


def test_a_sweep_ends_though_it_has_seen_every_point():
    assert run(Arc(2, int), "sweep", 100, steps=3, pop_size=10).F.tolist() == [[0, 1], [1, 0]]


def test_the_memory_of_scores_is_bounded(monkeypatch):
    monkeypatch.setattr(sweep, "MOST_KNOWN", 50)
    result = run(Arc(2), "sweep", 1000, pop_size=10)
    assert len(result.algorithm.known) <= 60
    assert pytest.approx(Arc(2).evaluate(result.X)) == result.F


@pytest.mark.filterwarnings("ignore:The search was still improving")
@pytest.mark.parametrize("by", ["limits", "weights", "tchebycheff"])
def test_a_solver_sweeps_a_farm_with_its_moves_counted(by):
    front = find_front("kunakote-2", Sweep("anneal", by, 4), evals=2000)
    assert front.n_eval == 2000
    assert len(front.algorithm.optima) == 4
    assert np.ptp(front.to_frame()["n_turbines"]) > 90


def test_a_sweep_refuses_what_it_cannot_run():
    with pytest.raises(InputError, match="one objective, such as de, not NSGA2"):
        Sweep("nsga2")
    with pytest.raises(InputError, match="did you mean 'spiral'"):
        Sweep("mfo", spirals=2)
    with pytest.raises(InputError, match="needs free turbine positions"):
        run(get_problem("kunakote-2").multi_objective(), "sweep", 10, method="hma")
