"""What commit e371ce0 stored opens, resumes and extends. It wrote the folder of that name."""

import json
import shutil
from pathlib import Path

import pytest

from tests.release.test_released import headings, key_paths
from wflo_moo import find_front, load, optimise
from wflo_moo.study import Results, Study

pytestmark = [
    pytest.mark.filterwarnings("ignore::wflo_moo.InputWarning"),
    pytest.mark.usefixtures("no_figures"),
]

SMALL = {"pop_size": 10}


@pytest.fixture(autouse=True)
def stored(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).parent / "e371ce0", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("wflo_moo.cables.optiwindnet.is_installed", lambda: False)  # for speed
    return tmp_path


def run(**keywords):
    return optimise("plant.yaml", **keywords)


def front(**keywords):
    return find_front("plant.yaml", compare="de", parameters=SMALL, **keywords)


@pytest.mark.parametrize("folder", ["run", "front", "stopped"])
def test_a_result_opens_whole_and_scores_the_same(stored, folder):
    result = load(folder)
    assert result.summary == json.loads((stored / folder / "result.json").read_text())
    assert result.finished == (folder != "stopped")
    scores = result.summary.get("pick", result.summary)
    again = result.problem.assess(result.layout)
    assert again.objectives == pytest.approx(scores["objectives"], rel=1e-9)
    assert again.feasible


@pytest.mark.parametrize("search", [run, front])
def test_the_same_call_writes_the_same_files_and_keys(stored, search):
    before = stored / search.__name__
    again = search(evals=300, out="again")
    assert set(key_paths(load(before).summary)) <= set(key_paths(load("again").summary))
    for file in before.rglob("*.*"):
        assert (twin := again.folder / file.relative_to(before)).is_file()
        if file.suffix == ".csv":
            assert set(headings(file)) <= set(headings(twin))


@pytest.mark.parametrize("search", [run, front])
def test_a_finished_result_is_not_redone_and_extends(search):
    before = load(search.__name__)
    same = search(out=search.__name__, resume=True)
    assert (same.n_eval, same.seconds) == (before.n_eval, before.seconds)
    assert same.layout.points.tolist() == before.layout.points.tolist()

    longer = search(evals=600, out=search.__name__, resume=True)
    assert longer.n_eval == 600
    assert longer.history["n_eval"][0] == before.history["n_eval"][0]
    lcoe = [
        each.summary.get("pick", each.summary)["objectives"]["lcoe"] for each in (longer, before)
    ]
    assert lcoe[0] <= lcoe[1] * (1 + 1e-12)


def test_a_run_of_auto_extends_though_auto_now_picks_another_solver():
    before = load("rent")
    longer = optimise("rent.yaml", evals=200, out="rent", resume=True)
    assert before.summary["settings"]["algorithm"] == "anneal"
    assert (longer.summary["settings"]["algorithm"], longer.n_eval) == ("lattice", 200)
    assert longer.objectives["rent"] <= before.objectives["rent"]


def test_a_stopped_run_goes_on():
    before = load("stopped")
    done = run(algorithm="methods.py:Drift", parameters=SMALL, out="stopped", resume=True)
    assert (before.n_eval, done.n_eval, done.finished) == (30, 100, True)
    assert done.objectives["lcoe"] <= before.history["lcoe"].iloc[0]
    assert done.history.iloc[0].equals(before.history.iloc[0])


@pytest.mark.parametrize(("name", "n_pairs"), [("study", 6), ("weighted", 1)])
def test_a_study_is_extended_without_redoing_a_run(stored, name, n_pairs):
    def run_files():
        return {path: path.read_bytes() for path in stored.glob(f"{name}/runs/*/*/*")}

    before = run_files()
    assert len(before) == len(Results(name).runs) == 2 * n_pairs
    plan = stored / f"{name}.yaml"
    plan.write_text(plan.read_text().replace("runs: 2", "runs: 3"))
    results = Study.from_file(plan).run(name, jobs=1)
    assert before.items() < run_files().items()
    assert len(results.runs) == 3 * n_pairs
    for problem, algorithm in results.settings:
        old, new = (results.record(problem, algorithm, number) for number in (1, 3))
        assert old.keys() <= new.keys()
        assert (old["front"], old["maximise"]) == (new["front"], new["maximise"])
