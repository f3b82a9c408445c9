"""A study's folder reruns with nothing else, and can be checked against itself."""

import shutil

import pytest

from wflo_moo import InputError, get_algorithm
from wflo_moo.study import Results, Study, sources, verify
from wflo_moo.study.store import Key, Store

STUDY = """
problems: [{name: ../sites/offshore.yaml, layout.count: 4, label: sea}, kunakote-2]
algorithms:
  - {name: "methods/mine.py:Cloud", pop_size: 5, grid: {spread: [0.1, 0.2]}}
  - {name: nsga2, pop_size: 6, mutation: "methods/row_shift.py:Still", label: nsga2}
runs: 2
evals: 20
"""
MINE = """
from wflo_moo.algorithms import Metaheuristic
from sources_test_helper import noise

class Cloud(Metaheuristic):
    def __init__(self, spread=0.1, **options):
        super().__init__(**options)
        self.spread = spread

    def _propose(self):
        return self.members.X + self.spread * noise(self.random_state, self.members.X.shape)
"""
STILL = """
from pymoo.core.mutation import Mutation

class Still(Mutation):
    def _do(self, problem, X, **context):
        return X
"""

pytestmark = pytest.mark.filterwarnings("ignore::wflo_moo.InputWarning")


@pytest.fixture
def folder(root, tmp_path):
    """A study's folder, after all that it was made from has gone."""
    work = tmp_path / "work"
    shutil.copytree(root / "problems", work / "sites")
    (methods := work / "paper" / "methods").mkdir(parents=True)
    (methods / "mine.py").write_text(MINE)
    (methods / "row_shift.py").write_text(STILL)
    (methods / "sources_test_helper.py").write_text("noise = lambda rng, n: rng.normal(size=n)\n")
    (work / "paper" / "s.yaml").write_text(STUDY)
    assert Study.from_file(work / "paper/s.yaml").run(tmp_path / "out", jobs=1).not_copied == []
    shutil.rmtree(work)
    return tmp_path / "out"


def test_a_problem_and_an_algorithm_may_share_a_label(root, tmp_path):
    shutil.copytree(root / "problems", tmp_path / "sites")
    shutil.copytree(root / "algorithms", tmp_path / "methods")
    (tmp_path / "s.yaml").write_text(
        "problems: [{name: sites/offshore.yaml, layout.count: 4, label: mine}]\n"
        "algorithms: [{name: 'methods/jaya.py:Jaya', pop_size: 5, label: mine}]\n"
        "runs: 1\nevals: 20\n"
    )
    assert Study.from_file(tmp_path / "s.yaml").run(tmp_path / "out", jobs=1).not_copied == []
    assert (tmp_path / "out/source/sites/offshore.yaml").is_file()
    assert (tmp_path / "out/source/methods/jaya.py").is_file()


def test_a_folder_reruns_alone(folder, tmp_path, cli):
    assert (folder / "source/paper/methods/sources_test_helper.py").is_file()
    assert not (folder / "source/sites/onshore.yaml").exists()
    again = Study.from_file(folder / "source/study.yaml").run(tmp_path / "again", jobs=1)
    first = Results(folder)
    assert again.runs.drop(columns="seconds").equals(first.runs.drop(columns="seconds"))
    status, out, _ = cli(f"verify {folder}")
    assert status == 0 and "repeated 6 run(s)" in out and "No difference" in out


@pytest.mark.parametrize(
    ("key", "run", "change", "message"),
    [
        ("objective", 2, lambda value: value * 1.000001, "scored again, it differs in `objective`"),
        ("points", 2, lambda rows: [[a, 2 * b] for a, b in rows], "differs in `points`"),
        ("layouts", 2, lambda each: each[::-1], "differs in `layouts`"),
        ("feasible", 2, lambda value: not value, "differs in `feasible`"),
        ("seed", 1, lambda value: value + 1, "repeated, it differs"),
    ],
)
def test_an_altered_run_is_found(tmp_path, cli, key, run, change, message):
    results = Study("kunakote-2", "nsga2", runs=2, evals=20).run(tmp_path, jobs=1)
    record = results.record("kunakote-2", "nsga2", run)
    Store(tmp_path).write(Key("kunakote-2", "nsga2", run), record | {key: change(record[key])})
    status, out, _ = cli(f"verify {tmp_path}")
    assert status == 1
    assert f"run {run} of nsga2" in out and message in " ".join(out.split())


def test_altered_code_and_inputs_are_found(folder):
    mine = folder / "source/paper/methods/mine.py"
    mine.write_text(MINE.replace("X + self", "X - self"))
    curve = folder / "source/sites/data/offshore_8mw.csv"
    curve.write_text(curve.read_text().replace("8000", "7900"))
    found = verify(folder).differences
    assert any("on kunakote-2: repeated" in each for each in found)
    assert any("nsga2 on sea: scored again" in each for each in found)


def test_what_cannot_be_copied_or_repeated_is_said(root, tmp_path, monkeypatch):
    monkeypatch.setattr(sources, "MAX_FILE_BYTES", 10)
    methods = [get_algorithm("de"), {"name": "mfo", "time": 0.01}]
    results = Study("kunakote-2", methods, runs=1, evals=20).run(tmp_path / "a", jobs=1)
    assert results.not_copied == ["DE is or takes a Python object."]
    found = verify(tmp_path / "a")
    assert (found.solutions, found.runs, len(found.unchecked)) == (2, 0, 2)
    jaya = f"{root}/algorithms/jaya.py:Jaya"
    results = Study("kunakote-2", jaya, runs=1, evals=20).run(tmp_path / "b", jobs=1)
    assert "Jaya needs jaya.py, which is larger than" in results.not_copied[0]
    with pytest.raises(InputError, match="Jaya needs jaya"):
        verify(tmp_path / "b")


def test_a_users_own_folder_called_source_is_left_alone(tmp_path):
    (tmp_path / "source").mkdir()
    (tmp_path / "source/study.yaml").write_text("mine")
    results = Study("kunakote-2", "de", runs=1, evals=20).run(tmp_path, jobs=1)
    assert (tmp_path / "source/study.yaml").read_text() == "mine"
    assert "is not ours" in results.not_copied[0]


def test_a_full_path_in_a_problem_file_is_named(root, tmp_path):
    text = (root / "problems/offshore.yaml").read_text().replace("data/", f"{root}/problems/data/")
    (tmp_path / "sea.yaml").write_text(text)
    results = Study(tmp_path / "sea.yaml", "de", runs=1, evals=2).run(tmp_path / "out", jobs=1)
    assert results.not_copied == ["sea needs sea.yaml, which names a file by its full path."]
