"""What makes a stored run the same run, also for those that commit 3b4ab20 stored."""

import runpy
import shutil
from pathlib import Path

import numpy as np
import pytest
from pymoo.operators.mutation.pm import PM

from wflo_moo import InputError, InputWarning, get_algorithm, get_problem
from wflo_moo.algorithms import MFO, Metaheuristic
from wflo_moo.io.plugin import load_object
from wflo_moo.problems import EpsilonConstraint, FarmProblem
from wflo_moo.runs.identity.fingerprint import Fingerprint
from wflo_moo.study import Results, Study
from wflo_moo.wakes import Jensen

pytestmark = pytest.mark.filterwarnings("ignore::wflo_moo.InputWarning")

FIRST = Path(__file__).parent / "first_identity"
OBJECTS = runpy.run_path(str(FIRST / "objects.py"), run_name="objects")
PLUGIN = '''
"""A plug-in."""
from wflo_moo.algorithms import Metaheuristic

scale, shift = (lambda x: 0.3 * x), (lambda x: x + 0.0)

class Drift(Metaheuristic):
    def _propose(self):
        """Step at random."""
        X = self.members.X  # in the cube
        return shift(X + scale(self.random_state.standard_normal(X.shape)))
'''
RESTYLED = """
from wflo_moo.algorithms import (Metaheuristic,)
scale, shift = (
    lambda x: .3*x,  # the step
    lambda x: x + 0.,
)
class Drift(Metaheuristic):
  "Random steps."
  def _propose(self):
    X = self.members.X
    return shift(
        X + scale(self.random_state.standard_normal(X.shape))
    )
"""


def digest(value):
    return Fingerprint(value).digest


def n_run(study, folder, **options):
    counts = []
    study.run(folder, jobs=1, on_progress=lambda done, _: counts.append(done), **options)
    return counts[-1]


def test_using_a_problem_leaves_its_fingerprint():
    for name in "kunakote-2", "massan":
        used = get_problem(name)
        used.evaluate(np.random.default_rng(0).uniform(used.xl, used.xu, (3, used.n_var)))
        assert digest(used) == digest(get_problem(name))


def test_a_fingerprint_follows_code_globals_and_closures():
    def digest_of(source):
        scope = {"__name__": "typed"}
        exec(source, scope)
        return digest(scope["f"])

    sources = [
        "k = 1\ndef f(x): return x + k",
        "k = 2\ndef f(x): return x + k",
        "k = 1\ndef f(x): return x - k",
        "f = (lambda k: lambda x: x + k)(1)",
        "f = (lambda k: lambda x: x + k)(2)",
        "import functools\n@functools.cache\ndef f(x): return 1",
        "import functools\n@functools.cache\ndef f(x): return 2",
    ]
    assert len({digest_of(source) for source in sources * 2}) == len(sources)


def test_the_inside_of_this_package_does_not_count(monkeypatch):
    farm, algorithm = OBJECTS["farm"](9, 1200), MFO(pop_size=6)
    before = digest([farm, algorithm])
    for part in farm, farm.flow, farm.encoding, algorithm:
        vars(part)["added_later"] = 1
        monkeypatch.setattr(type(part), "__module__", "wflo_moo.elsewhere")
    assert digest([farm, algorithm]) == before


def test_stored_digests_still_hold():
    """If this fails, stored studies would refuse to resume: keep arguments under their names."""
    assert digest(OBJECTS["farm"](9, 1200)) == "e5e43614853b0575"
    assert digest(MFO(pop_size=6)) == "54e5442f59f8b107"
    assert digest(get_algorithm("nsga2", pop_size=8)) == "bdd009da49b243f5"
    assert digest(get_algorithm("anneal")) == "df655a02b3c858b0"


class Stepping(Metaheuristic):
    def __init__(self, step):
        super().__init__()
        self.size = step


def test_every_argument_counts():
    base = OBJECTS["farm"](9, 1200)

    def farm(**changes):
        arguments = {"count": 4, "cell": 300} | changes
        return FarmProblem.build(base.flow.turbines, base.flow.wind, base.site, **arguments)

    objects = [
        *(base, OBJECTS["farm"](8, 1200), OBJECTS["farm"](9, 1000)),
        *(farm(), farm(count=5), farm(cell=400), farm(cell=None), farm(hub_height=(60, 80))),
        *(farm(wake=Jensen(0.05)), farm(superposition="linear"), farm(objectives="cable")),
        *(farm(limits={"cable": 900}), farm(limits={"cable": 950}), farm(limits={"land": 950})),
        *(EpsilonConstraint(farm().multi_objective(), "aep", {"cable": top}) for top in (1, 2)),
        *(MFO(), MFO(pop_size=6), MFO(spiral=2), Stepping(1), Stepping(2)),
        *(get_algorithm("nsga2", mutation=each) for each in (None, PM(eta=3), PM(eta=4))),
        *(get_algorithm("ga", sampling=np.full((2, 3), each)) for each in (0.1, 0.2)),
        *(get_algorithm("hma", fireflies=each) for each in (5, 6)),
    ]
    assert len(set(map(digest, objects))) == len(objects)


def test_comments_and_formatting_do_not_count_and_a_change_can_be_kept(tmp_path):
    def study(text, runs, **budget):
        (tmp_path / "plug.py").write_text(text)
        options = {"evals": 20, "base": tmp_path} | budget
        return Study("signature", "plug.py:Drift", runs=runs, **options)

    assert n_run(study(PLUGIN, 1), tmp_path) == 1
    assert n_run(study(RESTYLED, 2), tmp_path) == 1
    changed = PLUGIN.replace("0.3", "0.4")
    with pytest.raises(InputError, match=r"algorithm file changed.*--keep-runs"):
        n_run(study(changed, 3), tmp_path)
    with pytest.raises(InputError, match="evals was 20"):
        n_run(study(changed, 3, evals=30), tmp_path, keep_runs=True)
    assert n_run(study(changed, 3), tmp_path, keep_runs=True) == 1
    assert n_run(Study("signature", "de", runs=1, evals=20), tmp_path) == 1
    assert n_run(study(changed, 3), tmp_path) == 0
    results = Results(tmp_path)
    assert len(results.runs) == 3
    assert results.kept["signature", "Drift"][0]["change"] == "algorithm file changed"


def test_lambdas_on_one_line_are_told_apart(tmp_path):
    (tmp_path / "plug.py").write_text(PLUGIN)
    scale, shift = (load_object(f"{tmp_path}/plug.py:{name}") for name in ("scale", "shift"))
    assert digest(scale) != digest(shift)


@pytest.mark.parametrize("name", ["plain", "on_farm"])
def test_objects_of_a_released_study_are_recognised(tmp_path, name):
    shutil.copytree(FIRST / name, tmp_path, dirs_exist_ok=True)
    before = {path: path.read_bytes() for path in tmp_path.glob("runs/*/*/*")}
    assert [n_run(OBJECTS[name](runs=runs), tmp_path) for runs in (2, 3)] == [2, 2]
    assert all(path.read_bytes() == data for path, data in before.items())
    results = Results(tmp_path)
    assert len(results.runs) == 6
    if name == "on_farm":  # the default front of LCOE has other axes now
        assert [axis.name for axis in results.scenes["farm"].trade_off] == ["cost", "aep"]
        assert results.points("farm", "NSGA2")[2][:, 0].max() < 9


@pytest.mark.parametrize(
    ("name", "change", "role"),
    [
        ("plain", {"shift": 0.2}, "problem"),
        ("plain", {"spiral": 2.0}, "algorithm"),
        ("plain", {"ga_size": 8}, "algorithm"),
        ("on_farm", {"speed": 9.1}, "problem"),
        ("on_farm", {"side": 1300}, "problem"),
        ("on_farm", {"pop_size": 8}, "algorithm"),
    ],
)
def test_changes_to_the_objects_of_a_released_study_are_caught(tmp_path, name, change, role):
    shutil.copytree(FIRST / name, tmp_path, dirs_exist_ok=True)
    with pytest.raises(InputError, match=f"{role} code and data changed"):
        n_run(OBJECTS[name](**change), tmp_path)


def test_what_cannot_be_confirmed_is_said_once(tmp_path, recwarn):
    shutil.copytree(FIRST / "on_farm", tmp_path, dirs_exist_ok=True)
    with pytest.warns(InputWarning, match="NSGA2 are kept, though"):
        n_run(OBJECTS["on_farm"](), tmp_path)
    recwarn.clear()
    n_run(OBJECTS["on_farm"](), tmp_path)
    assert not [each for each in recwarn if "are kept" in str(each.message)]


def test_a_released_study_takes_new_comments_once_it_has_been_opened(tmp_path, root):
    shutil.copytree(root / "tests/release/format1", tmp_path, dirs_exist_ok=True)

    def edit_and_run(file, old, new):
        (tmp_path / file).write_text((tmp_path / file).read_text().replace(old, new))
        return n_run(Study.from_file(tmp_path / "study.yaml"), tmp_path / "study")

    with pytest.raises(InputError, match="algorithm file changed"):
        edit_and_run("drift.py", "step=0.3", "step=0.4")
    assert edit_and_run("drift.py", "step=0.4", "step=0.3") == 0
    for file in "drift.py", "field.py", "lease.yaml":
        assert edit_and_run(file, "\n", "  # a comment\n") == 0
    with pytest.raises(InputError, match="problem file changed"):
        edit_and_run("field.py", "[9]", "[8]")
