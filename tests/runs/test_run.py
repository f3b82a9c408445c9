import numpy as np
import pytest
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.nelder import NelderMead
from pymoo.algorithms.soo.nonconvex.pso import PSO
from pymoo.core.problem import Problem
from pymoo.util.ref_dirs import get_reference_directions

from wflo_moo import InputError, get_algorithm
from wflo_moo.study import solve


class Bowls(Problem):
    """Distances to n_obj points; remembers every value it gave."""

    def __init__(self, n_obj=1, impossible=False):
        super().__init__(n_var=3, n_obj=n_obj, n_ieq_constr=int(impossible), xl=-2, xu=2)
        self.seen = []

    def _evaluate(self, X, out):
        out["F"] = np.column_stack([((X - k) ** 2).sum(axis=1) for k in range(self.n_obj)])
        if self.n_ieq_constr:
            out["G"] = 3 - X[:, 0]
        self.seen.extend(out["F"])


@pytest.mark.parametrize("evals", [1, 7, 250])
@pytest.mark.parametrize("algorithm", [DE(), PSO(), NelderMead(), get_algorithm("mfo")])
def test_any_algorithm_spends_the_exact_budget_and_reports_the_best_it_saw(algorithm, evals):
    problem = Bowls()
    run = solve(problem, algorithm, evals=evals, seed=1)
    assert run.n_eval == len(problem.seen) == evals
    assert run.X.shape == (1, 3)
    assert run.F[0, 0] == np.min(problem.seen)
    assert algorithm.problem is None


@pytest.mark.parametrize(
    "algorithm", [NSGA2(), MOEAD(get_reference_directions("uniform", 2, n_partitions=20))]
)
def test_a_front_is_sorted_and_non_dominated(algorithm):
    problem = Bowls(2)
    run = solve(problem, algorithm, evals=250, seed=1)
    assert run.n_eval == len(problem.seen) == 250
    assert len(run.F) > 3
    assert (np.diff(run.F[:, 0]) > 0).all() and (np.diff(run.F[:, 1]) < 0).all()
    assert run.history.best[-1] > run.history.best[0]


def test_history_is_small_monotone_and_ends_at_the_result():
    shares = []
    algorithm = get_algorithm("mfo", pop_size=4)
    run = solve(Bowls(), algorithm, evals=3000, seed=1, on_progress=shares.append)
    n_eval, best = run.history
    assert len(n_eval) < 160 < len(shares)
    assert (np.diff(n_eval) > 0).all() and (np.diff(best) <= 0).all()
    assert (n_eval[-1], best[-1], shares[-1]) == (3000, run.F[0, 0], 1)


def test_the_seed_settles_the_result():
    first, again, other = (solve(Bowls(), DE(), evals=300, seed=seed).X for seed in (1, 1, 2))
    assert (first == again).all() and (first != other).any()


def test_without_a_feasible_point_the_least_infeasible_is_returned():
    run = solve(Bowls(impossible=True), get_algorithm("mfo"), evals=1000, seed=1)
    assert not run.feasible
    assert run.X[0, 0] == pytest.approx(2, abs=0.05)
    assert len(run.history.best) == 0


def test_the_earlier_of_two_limits_ends_the_run():
    assert solve(Bowls(), DE(), evals=10**9, time=1e-9, seed=1).n_eval == 1
    assert solve(Bowls(), DE(), evals=150, time=1e6, seed=1).n_eval == 150


@pytest.mark.parametrize("budget", [{}, {"evals": 0}, {"evals": 1.5}, {"time": float("nan")}])
def test_a_missing_or_bad_budget_is_refused(budget):
    with pytest.raises(InputError, match=r"evals|time"):
        solve(Bowls(), DE(), seed=1, **budget)


def test_a_time_limit_cuts_a_slow_batch_short(monkeypatch):
    problem = Bowls()
    monkeypatch.setattr("wflo_moo.runs.budget.perf_counter", lambda: len(problem.seen))
    run = solve(problem, DE(pop_size=1000), time=200, seed=1)  # an evaluation takes a second
    assert 200 <= run.n_eval == len(problem.seen) <= 220
    assert run.F[0, 0] == np.min(problem.seen)


def test_a_front_keeps_thinned_fronts_along_the_way():
    run = solve(Bowls(2), NSGA2(pop_size=150), evals=3000, seed=1)
    counts, fronts = zip(*run.fronts, strict=True)
    assert counts == tuple(range(150, 3001, 150))
    assert len(fronts[-1]) == 100 < len(run.F)
    assert (fronts[-1].min(axis=0) == run.F.min(axis=0)).all()
