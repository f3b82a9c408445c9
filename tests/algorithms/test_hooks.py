"""Operators, callbacks and terminations that are named as file.py:Name."""

import pytest

from wflo_moo import InputError, get_algorithm, load, optimise
from wflo_moo.algorithms import Auto, LayoutMutation
from wflo_moo.study import Study

pytestmark = [
    pytest.mark.usefixtures("no_figures"),
    pytest.mark.filterwarnings("ignore:The search was still improving"),
]

HOOKS = """
import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.callback import Callback
from pymoo.core.mutation import Mutation
from pymoo.core.termination import Termination
from wflo_moo.algorithms import Metaheuristic

class Fill(Mutation):
    def __init__(self, value=0.0):
        super().__init__()
        self.value = value

    def _do(self, problem, X, **context):
        return np.where(np.arange(X.shape[1]) < 50, self.value, X)

class Log(Callback):
    def notify(self, algorithm):
        self.data.setdefault("n_eval", []).append(algorithm.evaluator.n_eval)
        self.data["west"] = algorithm.off.get("X")[:, :50].mean()
        self.data["other"] = algorithm.problem

class After(Termination):
    def __init__(self, generations):
        super().__init__()
        self.generations = generations

    def _update(self, algorithm):
        return algorithm.n_gen / self.generations

class Cloud(Metaheuristic):
    def _propose(self):
        return self.members.X + 0.1 * self.random_state.standard_normal(self.members.X.shape)

def shout(algorithm, word="hello"):
    print(word)
"""
STUDY = """
problems: [kunakote-2]
runs: 1
algorithms:
  - name: nsga2
    label: hooked
    pop_size: 10
    mutation: {name: "hooks.py:Fill", value: 1}
    callback: hooks.py:Log
    termination: {name: "hooks.py:After", generations: 3}
  - {name: sweep, label: swept, method: "hooks.py:Cloud", pop_size: 10, steps: 3, evals: 90}
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "hooks.py").write_text(HOOKS)
    return tmp_path


@pytest.mark.parametrize("name", ["ga", "hooks.py:GA"])
def test_the_command_line_names_hooks_and_stores_a_callbacks_data(cli, name):
    hooks = "mutation=hooks.py:Fill mutation.value=1 callback=hooks.py:Log pop_size=10"
    hooks += " termination=hooks.py:After termination.generations=3"
    flags = " ".join(f"--param {each}" for each in hooks.split())
    assert cli(f"run kunakote-2 -a {name} {flags} --out out")[0] == 0
    data = load("out").summary["callback_data"]
    assert data == {"n_eval": [10, 20, 30], "west": 1, "other": "<FarmProblem>"}


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_study_finds_hooks_beside_its_file_and_notices_their_change(folder, jobs):
    (home := folder / "elsewhere").mkdir()
    (folder / "hooks.py").rename(home / "hooks.py")
    (home / "study.yaml").write_text(STUDY)
    results = Study.from_file(home / "study.yaml").run("out", jobs=jobs)
    data = results.record("kunakote-2", "hooked", 1)["callback_data"]
    assert (data["n_eval"], data["west"]) == ([10, 20, 30], 1)
    assert results.record("kunakote-2", "swept", 1)["n_eval"] == 90
    (home / "hooks.py").write_text(HOOKS.replace("< 50", "< 40"))
    with pytest.raises(InputError, match="hooked"):
        Study.from_file(home / "study.yaml").run("out", jobs=1)


def test_a_function_is_a_callback_itself(capsys):
    parameters = {"callback": {"name": "hooks.py:shout", "word": "there"}}
    optimise("kunakote-2", "mfo", evals=200, parameters=parameters)
    assert capsys.readouterr().out.split() == ["there", "there"]


def test_auto_picks_a_method_that_takes_the_operators():
    by_name = optimise("kunakote-2", evals=50, parameters={"mutation": "hooks.py:Fill"})
    assert by_name.summary["settings"]["auto"] == "it takes the mutation given"
    assert type(by_name.algorithm.mating.mutation).__name__ == "Fill"
    as_object = optimise("kunakote-2", Auto(mutation=LayoutMutation(again=0.4)), evals=50)
    assert as_object.algorithm.mating.mutation.again == 0.4


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"mutation": "hooks.py:Fil"}, "did you mean 'Fill'"),
        ({"mutation": "hooks.py:Log"}, "must be a pymoo Mutation"),
        ({"mutation": "gone.py:Fill"}, "Cannot read"),
        ({"mutation": "hooks.py:Fill", "mutation.size": 1}, "Cannot create the mutation .*size"),
        ({"mutation.value": 1}, "needs a mutation"),
        ({"callback": "hooks.py:shout", "callback.loud": 1}, "Cannot create the callback .*loud"),
        ({"termination": "hooks.py:After"}, "generations"),
    ],
)
def test_a_hook_that_cannot_be_made_is_named(parameters, message):
    with pytest.raises(InputError, match=message):
        get_algorithm("nsga2", **parameters)
