"""`optimise`, `find_front` and `load`, and the results that they give."""

import shutil

import numpy as np
import pandas as pd
import pytest
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.problems import get_problem as pymoo_problem

from wflo_moo import InputError, InputWarning, find_front, get_problem, load, optimise
from wflo_moo.algorithms import MFO
from wflo_moo.algorithms.solvers.auto import Choice
from wflo_moo.farm import Curve, Layout, Site, Turbine, WindRose
from wflo_moo.objectives import LCOE
from wflo_moo.problems import Coordinates, EpsilonConstraint, FarmProblem
from wflo_moo.study import Front, Results, evaluate
from wflo_moo.wakes import FlowModel

TURBINE = Turbine(80, 70, Curve.ramp(2000, 3, 12, 25), 0.8)
WIND = WindRose([270], [9], [[1.0]])
SITE = Site.rectangle(1200, 1200, min_spacing=200)


@pytest.fixture(scope="module")
def front():
    return find_front("kunakote-2", "nsga2", compare=["mfo", MFO(pop_size=10)], evals=1000)


@pytest.fixture
def released(root, tmp_path, monkeypatch):
    shutil.copytree(root / "tests/release/format1", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_a_saved_front_loads_as_it_was(front, tmp_path, no_figures):
    loaded = load(front.save(tmp_path / "out"))
    pd.testing.assert_frame_equal(loaded.to_frame(), front.to_frame(), check_exact=True)
    pd.testing.assert_frame_equal(loaded.compared, front.compared)
    assert loaded.summary == front.summary and repr(loaded) == repr(front)
    assert list(loaded.compared_layouts) == ["mfo", "MFO"]
    for ours, stored in zip(front.layouts, loaded.layouts, strict=True):
        assert (ours.points == stored.points).all()
    assert (tmp_path / "out/front.html").is_file()
    with pytest.raises(InputError, match="overwrite"):
        front.save(tmp_path / "out")
    with pytest.raises(InputError, match="holds a front"):
        front.pick().save(tmp_path / "out", overwrite=True)


def test_picking(front):
    table = front.to_frame()
    assert front.pick().summary["id"] == (table["cost"] / table["power"]).idxmin()
    count = int(table["n_turbines"][7])
    picked = front.pick(n_turbines=count)
    assert len(picked.layout) == count and picked.scores == front.pick(7).scores
    assert picked.to_frame()["power_kw"].sum() == pytest.approx(table["power"][7])
    for where, expected in {
        "cost<25": table[table["cost"] < 25]["power"].idxmax(),
        "power_kw >= 2e4": table[table["power"] >= 2e4]["cost"].idxmin(),
        "10 < n_turbines <= 60 and 30 > cost": table[table["cost"] < 30]["power"].idxmax(),
    }.items():
        assert front.pick(where=where).summary["id"] == expected


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"id": 999}, "at most"),
        ({"id": 1, "n_turbines": 3}, "not by both"),
        ({"n_turbine": 3}, "did you mean 'n_turbines'"),
        ({"where": "cost<0"}, "its cost runs from"),
        ({"where": "cost"}, "Cannot read"),
        ({"where": "1<2"}, "Cannot read"),
        ({"where": "cost<20,000"}, "Cannot read"),
        ({"where": "len('ab')<3"}, "Cannot read"),
    ],
)
def test_a_bad_pick_is_refused(front, arguments, message):
    with pytest.raises(InputError, match=message):
        front.pick(**arguments)


def test_the_pick_command_writes_what_run_writes(cli, released, no_figures):
    assert cli("run lease.yaml -a mfo --evals 100 --out again")[0] == 0
    status, out, _ = cli("pick front --where n_turbines<=5 --out five")
    assert status == 0 and "point 2" in out
    written = [{path.name for path in (released / name).iterdir()} for name in ("again", "five")]
    assert written[0] - written[1] == {"checkpoints"}
    picked = load("five")
    assert len(picked.layout) == 5 and picked.summary["violations"] == []
    again = evaluate("lease.yaml", picked.layout).objectives
    assert {name: again[name] for name in picked.objectives} == pytest.approx(picked.objectives)


def test_released_folders_open_when_the_problem_is_gone(released, no_figures):
    (released / "lease.yaml").rename(released / "moved.yaml")
    run, front, study = map(load, ("run", "front", "study"))
    assert isinstance(study, Results) and isinstance(front, Front)
    assert [(axis.name, axis.maximise) for axis in front.axes] == [("cost", False), ("aep", True)]
    assert len(run.layout) == 6 and run.objectives["aep"] == pytest.approx(64612.1187)
    with pytest.warns(InputWarning, match="lease.yaml was not found"):
        assert len(load(front.pick(n_turbines=4).save("four")).layout) == 4
    with pytest.warns(InputWarning, match="was not found"):
        assert load(front.save("copy")).to_frame().equals(front.to_frame())
    assert "wake_loss" in load("run", "moved.yaml").to_frame()
    (released / "rose.csv").write_text("direction,speed,frequency\n0,9,0.5\n90,9,0.5\n")
    with pytest.raises(InputError, match="has changed"):
        _ = load("run", "moved.yaml").problem


def test_a_result_finds_its_problem_from_any_folder(released, no_figures, monkeypatch):
    optimise("lease.yaml", "mfo", evals=50, options={"n_turbines": 4}, out="a/b/c/d")
    monkeypatch.chdir("study")
    assert load("../a/b/c/d").problem.encoding.count == (4, 4)


@pytest.mark.parametrize("file", ["front.csv", "layouts.csv", "history.csv", "result.json"])
def test_a_damaged_folder_is_named(released, file):
    (released / "front" / file).write_text('{"format": 1}' if file == "result.json" else "")
    with pytest.raises(InputError, match="is damaged"):
        load("front")


def test_results_show_themselves_and_names_stay_text():
    problem = FarmProblem.build(TURBINE, WIND, SITE, count=(2, 6), cell=300, name="<b>&")
    for result in optimise(problem, "mfo", evals=50), find_front(problem, "nsga2", evals=50):
        assert "<b>&" in repr(result) and len(repr(result)) < 100
        assert "&lt;b&gt;&amp;" in result._repr_html_()
        assert result.plot().axes


def test_the_default_front_picks_its_budget_and_the_compared_keep_theirs(
    cli, no_figures, monkeypatch
):
    monkeypatch.setattr("wflo_moo.runs.job.choose", lambda *_: Choice("memetic", "so", 120))
    monkeypatch.setattr("wflo_moo.results.planning.DEFAULT_EVALS", 3000)
    status, out, _ = cli("pareto kunakote-2 --compare anneal --param pop_size=10")
    assert status == 0 and "memetic made 120 " in out and "anneal made 3000 " in out
    front = load("results/kunakote-2-nsga2-seed1")
    assert front.summary["settings"]["parameters"]["pop_size"] == 10
    assert "this front is not the best" in out


def test_the_pick_of_an_lcoe_front_has_the_best_lcoe():
    lcoe = LCOE(2e6, 5e4, rate=0.05, life=25, fixed=8e6)
    problem = FarmProblem.build(TURBINE, WIND, SITE, count=(1, 16), cell=300, objectives=[lcoe])
    front = find_front(problem, "nsga2", evals=400)
    assert front.pick().objectives["lcoe"] == front.to_frame()["lcoe"].min()
    assert 1 < len(front.layout) < 16


def test_no_result_is_worse_than_a_feasible_start():
    start = Layout(np.full(6, 600.0), np.linspace(0, 1200, 6))
    problem = FarmProblem.build(TURBINE, WIND, SITE, count=6, start=start)
    best = optimise(problem, DE(pop_size=10), evals=20)
    assert best.n_eval == 20 and (best.layout.points == start.points).all()
    assert best.history["n_eval"][0] == 1
    assert find_front(problem, "nsga2", evals=5).values[:, 1].max() == best.objectives["aep"]


class Uphill(FlowModel):
    def power(self, batch):
        return batch.on * (1000 + batch.x)

    def figures(self, batch):
        return {"mean_x_m": float(batch.x.mean()), "x_km": batch.x[0] / 1000}


def test_a_flow_in_plain_python_gets_its_files_and_figures(tmp_path):
    problem = FarmProblem(Coordinates(SITE, TURBINE, 3), Uphill(TURBINE, WIND), "aep")
    optimise(problem, "de", evals=100, out=tmp_path)
    best = load(tmp_path)
    assert best.summary["mean_x_m"] == pytest.approx(best.layout.x.mean())
    assert list(best.to_frame()["x_km"]) == list(best.layout.x / 1000)
    assert (tmp_path / "layout.png").exists() and not (tmp_path / "wake_field.png").exists()


def test_a_view_of_a_farm_gives_a_layout_and_any_other_problem_a_vector(tmp_path, no_figures):
    view = EpsilonConstraint(get_problem("kunakote-2").multi_objective(), "power", {"cost": 45})
    best = optimise(view, "ga", evals=200)
    assert best.objectives["power"] == pytest.approx(-best.objectives["f"])
    assert len(best.layout) == best.summary["n_turbines"]
    front = load(find_front(pymoo_problem("zdt1", n_var=3), evals=200).save(tmp_path))
    point = front.pick(1)
    assert point.layout is None and point.x[0] == point.objectives["f1"] == front.values[1, 0]


@pytest.mark.filterwarnings("ignore::wflo_moo.InputWarning")
def test_a_plant_gets_its_cables_maps_and_neighbours(cli, root, tmp_path, no_figures):
    shutil.copytree(root / "problems", tmp_path / "problems")
    status, out, _ = cli("run problems/plant.yaml -a de --evals 3 --out here")
    assert status == 0
    assert all(text in out for text in ("search estimate", "delivered by", "Loss caused by neigh"))
    best, cables = load("here"), pd.read_csv("here/cables.csv")
    length = np.hypot(cables["x2"] - cables["x1"], cables["y2"] - cables["y1"]).sum()
    assert best.summary["cables"]["length_m"] == pytest.approx(length)
    assert "depth_m" in best.to_frame()
    for name in "map.kml", "map.geojson", "layout.windio.yaml":
        again = evaluate("problems/plant.yaml", tmp_path / "here" / name)
        assert again.objectives["aep"] == pytest.approx(best.objectives["aep"], rel=1e-5)


def test_evaluate_writes_a_folder_in_the_style_asked_for(cli, tmp_path):
    assert cli("evaluate iea37-16 --out here --figure-format svg --figure-size 4")[0] == 0
    assert {path.name for path in (tmp_path / "here").glob("*.svg")} == {
        "layout.svg",
        "wake_field.svg",
    }
    assert load("here").to_frame()["aep_mwh"].sum() == pytest.approx(366_941.57, abs=0.01)


PRICED = "lcoe: {capital: 3e6, running: 9e4, rate: 0.06, life: 25, price: 70}\n"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("price: 70", "price: 20", "a npv of"),
        (
            "min_spacing: 3D",
            "min_spacing: 3D, exclusions: [[[0, 0], [1200, 0], [1200, 300], [0, 300]]]",
            "no longer",
        ),
        ("lcoe:", "limits: {capacity: 11}\nlcoe:", "no longer feasible. The capacity of 12"),
    ],
)
def test_pick_says_when_the_problem_has_changed(released, cli, no_figures, old, new, cause):
    file = released / "lease.yaml"
    file.write_text(file.read_text().replace("[aep]", "[lcoe]") + PRICED)
    find_front("lease.yaml", "nsga2", evals=200, out="priced")
    assert "changed" not in cli("pick priced --where n_turbines=6 --out same")[2]
    file.write_text(file.read_text().replace(old, new))
    status, _, err = cli("pick priced --where n_turbines=6 --out other")
    assert status == 0 and "has changed" in err and cause in err
