import gzip
import json
import shutil
from functools import cached_property

import numpy as np
import pandas as pd
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.problems import get_problem as pymoo_problem

from wflo_moo import InputError, InputWarning, get_algorithm, get_problem
from wflo_moo.io.folders import file_name
from wflo_moo.study import Results, Study
from wflo_moo.study.store import Key, Store

PLUGIN = """
from wflo_moo import get_algorithm

def mine(pop_size=10):
    return get_algorithm("de", pop_size=pop_size)
"""


class Bowl(Problem):
    def __init__(self, shift=0.0, noise=0.0):
        super().__init__(n_var=3, xl=-1.0, xu=1.0)
        self.shift, self.noise = shift, noise

    @cached_property
    def centre(self):
        return np.full(3, self.shift)

    def _evaluate(self, X, out, *args, **kwargs):
        out["F"] = ((X - self.centre) ** 2).sum(axis=1) + self.noise * np.random.rand(len(X))


class Broken(Bowl):
    def _evaluate(self, X, out, *args, **kwargs):
        raise RuntimeError("no licence")


def run(folder, problems=None, algorithms=("de", "mfo"), overwrite=False, **options):
    """The results, and how many runs had to be done."""
    counts = []
    study = Study(problems or Bowl(), algorithms, **{"runs": 2, "evals": 150, **options})
    results = study.run(
        folder, jobs=1, overwrite=overwrite, on_progress=lambda done, _: counts.append(done)
    )
    return results, counts[-1]


def values(results):
    return results.runs.set_index(["problem", "algorithm", "run"])["objective"].to_dict()


def test_growing_a_study_does_only_what_is_missing_in_any_order(tmp_path):
    noisy = Bowl(noise=0.1)  # draws from the global generator
    assert run(tmp_path / "a", noisy, ["mfo"])[1] == 2
    assert run(tmp_path / "a", noisy, ["de", "mfo"])[1] == 2
    assert run(tmp_path / "a", noisy, ["de", "mfo"], runs=3)[1] == 2
    grown, n_new = run(tmp_path / "a", noisy, ["de", "mfo"], runs=3)
    assert n_new == 0
    assert values(grown) == values(run(tmp_path / "b", noisy, ["mfo", "de"], runs=3)[0])
    assert grown.runs["seed"].is_unique
    assert values(grown) != values(run(tmp_path / "c", noisy, runs=3, seed=2)[0])


def test_a_seed_depends_on_nothing_but_the_labels_the_number_and_the_study_seed(tmp_path):
    assert run(tmp_path, algorithms="de", runs=1)[0].runs["seed"].item() == 3909176343063112


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"evals": 200}, "evals was 150, now 200"),
        ({"seed": 5}, "seed was 1, now 5"),
        ({"problems": Bowl(shift=0.5)}, "problem code and data changed"),
        ({"algorithms": [{"name": "de", "F": 0.7, "label": "de"}]}, "F was None, now 0.7"),
    ],
)
def test_changed_settings_are_refused_until_overwritten(tmp_path, change, message):
    before, _ = run(tmp_path, algorithms=["de"])
    with pytest.raises(InputError, match=message):
        run(tmp_path, **{"algorithms": ["de"], **change})
    assert values(Results(tmp_path)) == values(before)
    assert run(tmp_path, **{"algorithms": ["de"], **change}, overwrite=True)[1] == 2


@pytest.mark.filterwarnings("ignore::wflo_moo.InputWarning")
def test_files_count_by_content_not_by_place(tmp_path):
    here, there = tmp_path / "here", tmp_path / "there"
    here.mkdir()
    (here / "plug.py").write_text(PLUGIN)
    (here / "curve.csv").write_text("speed,power [kW],ct\n4,0,0.8\n12,2000,0.8\n25,2000,0.1\n")
    (here / "rose.csv").write_text("direction,speed,frequency\n0,9,0.5\n90,9,0.5\n")
    (here / "lease.csv").write_text("x,y\n0,0\n2000,0\n2000,2000\n0,2000\n")
    (here / "farm.yaml").write_text(
        "turbine: {file: curve.csv, rotor_diameter: 80, hub_height: 70}\nwind: rose.csv\n"
        "site: {boundary: lease.csv, min_spacing: 4D}\nlayout: {count: 4}\nobjectives: [aep]\n"
    )
    (here / "s.yaml").write_text(
        "problems: [farm.yaml]\nalgorithms: [plug.py:mine]\nruns: 1\nevals: 20\n"
    )
    first = Study.from_file(here / "s.yaml").run(here / "out", jobs=1)
    assert first.runs["objective"].item() == pytest.approx(first.runs["aep_mwh"].item())
    shutil.move(here, there)
    again = Study.from_file(there / "s.yaml").run(there / "out", jobs=1)
    pd.testing.assert_frame_equal(again.runs, first.runs)
    for name, old, new, message in [
        ("plug.py", "=10", "=12", "algorithm file changed"),
        ("rose.csv", "90,9", "80,9", "problem input files changed"),
    ]:
        (there / name).write_text((there / name).read_text().replace(old, new))
        with pytest.raises(InputError, match=message):
            Study.from_file(there / "s.yaml").run(there / "out", jobs=1)


def test_a_failing_run_is_recorded_and_retried_while_the_rest_go_on(tmp_path):
    results, _ = run(tmp_path, [Broken(), Bowl()], ["de"])
    assert results.runs["problem"].tolist() == ["Bowl"] * 2
    assert results.unfinished["reason"].tolist() == ["RuntimeError: no licence"] * 2
    assert "_evaluate" in results.record("Broken", "de", 1)["traceback"]
    mended, n_new = run(tmp_path, [{"name": Bowl(), "label": "Broken"}, Bowl()], ["de"])
    assert (n_new, len(mended.unfinished)) == (2, 0)


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[:-20],
        lambda data: data[:99] + bytes([data[99] ^ 1]) + data[100:],
        lambda data: gzip.compress(b"[]"),
        lambda data: gzip.compress(gzip.decompress(data).replace(b'"run":2', b'"run":1')),
    ],
)
def test_a_damaged_run_is_named_and_redone(tmp_path, damage):
    before, _ = run(tmp_path)
    path = tmp_path / "runs" / file_name("Bowl") / "de" / "0002.json.gz"
    path.write_bytes(damage(path.read_bytes()))
    assert str(path) in Results(tmp_path).unfinished["reason"].item()
    with pytest.warns(InputWarning, match="0002.json.gz"):
        after, n_new = run(tmp_path)
    assert (n_new, values(after)) == (1, values(before))


def test_newer_formats_are_refused_and_mixed_versions_noted(tmp_path):
    run(tmp_path)
    store, key = Store(tmp_path), Key("Bowl", "de", 1)
    store.write(key, store.read(key) | {"versions": {"numpy": "0.1"}})
    with pytest.warns(InputWarning, match="numpy 0.1 and"):
        Results(tmp_path)
    store.write(key, store.read(key) | {"format": 2})
    with pytest.raises(InputError, match="has format 2"):
        run(tmp_path)


def test_a_folder_has_one_writer_and_foreign_files_are_kept(tmp_path):
    with Store(tmp_path).writing(), pytest.raises(InputError, match="Another study"):
        run(tmp_path)
    (tmp_path / "runs.csv").write_text("mine")
    with pytest.raises(InputError, match="would be overwritten"):
        run(tmp_path)


def test_any_label_is_a_safe_and_distinct_file_name():
    labels = ["de", "DE", "../de", "de/", "..", "con", "风", "a" * 100, "a" * 99]
    names = [file_name(label) for label in labels]
    assert len({name.lower() for name in names}) == len(labels)
    assert all(name[0].isalnum() and "/" not in name and name != "con" for name in names)


def test_the_budget_of_an_algorithm_comes_before_that_of_a_problem(tmp_path):
    problems = [Bowl(), {"name": Bowl(), "label": "short", "evals": 70}]
    algorithms = [GA(pop_size=20), {"name": "de", "evals": 33}, {"name": "mfo", "time": 0.01}]
    results, _ = run(tmp_path, problems, algorithms, runs=1)
    assert results.runs.query("algorithm != 'mfo'")["n_eval"].tolist() == [150, 33, 70, 33]
    assert results.record("short", "mfo", 1)["settings"]["evals"] is None


def test_each_algorithm_gets_its_form_of_a_farm_and_signs_are_natural(tmp_path):
    problem = get_problem("mosetti-a", objectives=("power",))
    results, _ = run(tmp_path, problem, ["de", "nsga2", NSGA2(pop_size=10)])
    assert results.runs["front_size"].isna().tolist() == [True] * 2 + [False] * 4
    assert results.runs["objective"].tolist() == pytest.approx(results.runs["power_kw"].tolist())
    best = problem.assess(results.best_layout("mosetti-a")).power_kw
    assert best == pytest.approx(results.summary()["best"].max())
    assert best == pytest.approx(results.runs["objective"].max())
    history = results.histories("mosetti-a", "de")[0]
    assert history[-1].tolist() == [150, results.runs["objective"][0]]
    assert (np.diff(history[:, 1]) >= 0).all()
    stored = pd.read_csv(tmp_path / "runs.csv")
    assert stored["objective"].tolist() == pytest.approx(list(results.runs["objective"]), rel=1e-14)


def test_a_stored_seed_repeats_its_run(tmp_path):
    from wflo_moo.api import solve

    record = run(tmp_path)[0].record("Bowl", "mfo", 2)
    again = solve(Bowl(), get_algorithm("mfo"), evals=150, seed=record["seed"])
    assert again.X.tolist() == record["X"]


def test_plain_fronts_are_judged_by_hypervolume(tmp_path):
    algorithms = ["nsga2", {"name": "nsga2", "label": "brief", "evals": 100}]
    results, _ = run(tmp_path, pymoo_problem("zdt1", n_var=4), algorithms, evals=600, runs=4)
    assert results.metrics == ["hypervolume", "igd_plus"]
    for metric in results.metrics:
        assert results.compare("nsga2", metric)["sign"].item() == "+"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"algorithms": ["de", "mfoo"]}, "algorithms, entry 2: .*did you mean 'mfo'"),
        ({"problems": [{"name": "mosetti-a", "colour": 1}]}, "problems, entry 1: .*colour"),
        ({"algorithms": ["de", "de"]}, "Two algorithms are called 'de'"),
        ({"algorithms": ["hma"]}, "hma cannot run on mosetti-a"),
        ({"algorithms": [{"F": 0.7}]}, "name: ..."),
        ({"algorithms": [{"name": "de", "seed": 3}]}, "The study sets"),
        ({"algorithms": [{"name": "de", "label": "a\nb"}]}, "A label is one line"),
        ({"algorithms": [7]}, "Expected a name"),
        ({"algorithms": ["missing.py:Mine"]}, "missing.py"),
        ({"algorithms": []}, "from 1 to"),
        ({"run": 3}, "did you mean 'runs'"),
        ({"runs": 0}, "runs must be"),
        ({"runs": 10**6, "algorithms": ["de", "mfo"]}, "at most 1000000 runs"),
        ({"evals": "many"}, "evals must be"),
    ],
)
def test_a_bad_study_file_is_refused_by_name(tmp_path, changes, message):
    path = tmp_path / "s.yaml"
    path.write_text(json.dumps({"problems": ["mosetti-a"], "algorithms": ["de"], **changes}))
    with pytest.raises(InputError, match=f"s.yaml: .*{message}"):
        Study.from_file(path)


def test_an_algorithm_for_the_wrong_number_of_objectives_is_refused():
    with pytest.raises(InputError, match="takes one objective, and the problem has 2"):
        Study(pymoo_problem("zdt1"), "de")


def test_auto_takes_each_problem_as_it_is_listed(tmp_path):
    problems = ["mosetti-a", {"name": "mosetti-a", "objectives": ["cost", "power"]}, Bowl()]
    results = Study(problems, "auto", runs=1, evals=30).run(tmp_path, jobs=1)
    assert results.runs["front_size"].notna().tolist() == [False, True, False]
    keys = results.runs[["problem", "algorithm", "run"]].to_numpy()
    assert [results.record(*key)["picked"] for key in keys] == ["anneal", "memetic", "cmaes"]
