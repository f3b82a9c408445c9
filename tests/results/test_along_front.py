"""Sweeps and whole fronts, held against a front."""

import numpy as np
import pandas as pd
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.problems import get_problem as pymoo_problem

from wflo_moo import InputError, find_front, get_problem, load

pytestmark = pytest.mark.filterwarnings("ignore:The search was still improving")


def test_each_step_is_held_against_the_fronts_best_within_its_limit():
    front = find_front("kunakote-2", "nsga2", compare="mfo,acor", sweep=4, evals=600)
    cost, power = front.values.T
    rows = front.compared
    assert rows["method"].tolist() == ["mfo"] * 4 + ["acor"] * 4
    limits = np.linspace(cost.min(), cost.max(), 5)[1:]
    assert rows["cost_limit"].to_numpy() == pytest.approx(np.tile(limits, 2), rel=1e-5)
    assert (rows["feasible"] == (rows["cost"] <= rows["cost_limit"])).all()
    assert rows["feasible"].any() and not rows["feasible"].all()
    for row in rows.itertuples():
        best = power[cost <= row.cost_limit].max()
        gap = 100 * (1 - row.power / best) if row.feasible else np.nan
        assert row.gap_percent == pytest.approx(gap, nan_ok=True)
        assert front.problem.assess(
            front.compared_layouts[row.algorithm]
        ).power_kw == pytest.approx(row.power)
    means = rows.groupby("method", sort=False)["gap_percent"].mean()
    assert front.compared_along["mean_gap_percent"].tolist() == pytest.approx(means.tolist())


def test_another_front_is_compared_at_each_of_its_points():
    front = find_front("kunakote-2", "nsga2", compare=["moead", "mfo"], evals=300)
    alone = find_front("kunakote-2", "moead", evals=300)
    rows = front.compared.query("method == 'moead'")
    assert rows[["cost", "power"]].to_numpy() == pytest.approx(alone.values)
    dominated = [((f >= front.F).all(axis=1) & (f > front.F).any(axis=1)).any() for f in alone.F]
    assert rows["dominated"].tolist() == dominated
    above, below = front.plot().axes
    assert [line.get_label() for line in above.lines] == ["Front", "moead", "mfo"]
    assert below.lines[1].get_ydata() == pytest.approx(rows["gap_percent"].to_numpy(), nan_ok=True)


def test_the_folder_holds_every_row_and_a_longer_run_sweeps_its_own_front(cli, tmp_path):
    command = f"pareto kunakote-2 -a nsga2 --compare de,gde3 --sweep 2 --out {tmp_path / 'out'}"
    status, out, _ = cli(f"{command} --evals 200 --figure-format png")
    assert status == 0 and "de made 400 evaluations in 2 runs" in out
    assert "gde3 made 200 evaluations in" in out
    stored = load(tmp_path / "out")
    table = pd.read_csv(tmp_path / "out/comparison.csv")
    assert list(stored.compared_layouts) == table["algorithm"].tolist()
    assert cli(f"{command} --evals 300 --resume --figure-format png")[0] == 0
    assert set(load(tmp_path / "out").compared["n_eval"]) == {300}


@pytest.mark.usefixtures("no_figures")
@pytest.mark.parametrize("name", ["zdt1", "dtlz2"])
def test_a_problem_that_is_no_farm_can_be_swept(name, tmp_path):
    rivals = {"de": "de", "stock": NSGA2(10)}
    front = find_front(pymoo_problem(name), compare=rivals, sweep=3, evals=200, out=tmp_path / "o")
    assert load(tmp_path / "o").compared_along.equals(front.compared_along)
    assert front.compared_along.loc["de", "results"] == 3
    assert len(front.plot().axes) == 2


def test_a_limit_on_a_maximised_objective_is_a_least_value():
    problem = get_problem("kunakote-2", objectives=["power", "capacity"])
    rows = find_front(problem, "nsga2", compare="de", sweep=1, evals=200).compared
    assert rows["algorithm"][0].startswith("de at capacity ")
    assert rows["capacity_limit"][0] > 0


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"sweep": 3}, "needs a single-objective method"),
        ({"sweep": 3, "compare": "nsga3"}, "needs a single-objective method"),
        ({"sweep": 0, "compare": "de"}, "sweep must be"),
        ({"sweep": 2, "compare": "hma"}, "free turbine positions"),
    ],
)
def test_a_sweep_that_cannot_be_done_is_refused_at_once(keywords, message):
    with pytest.raises(InputError, match=message):
        find_front("kunakote-2", evals=10**12, **keywords)
