import json
import math
import pickle
import runpy
import shutil

import pytest

from wflo_moo import InputError, InputWarning, get_problem
from wflo_moo.cli import main
from wflo_moo.farm import Circle, Layout
from wflo_moo.objectives import LayoutFunction
from wflo_moo.problems import Levels, Range
from wflo_moo.wakes import Bastankhah, Jensen

pytestmark = pytest.mark.filterwarnings("ignore::wflo_moo.InputWarning")

SIX_LINES = """\
turbine: {file: curve.csv, rotor_diameter: 80, hub_height: 70}
wind: rose.csv
site: {boundary: lease.csv, min_spacing: 4D}
wake: {model: jensen, expansion: 0.05}
layout: {count: 2}
objectives: [aep]
"""
FILES = {
    "farm.yaml": SIX_LINES,
    "curve.csv": "ws,power_kw,ct\n4,0,0.75\n14,2000,0.75\n25,2000,0.75\n",
    "rose.csv": "wd,ws,f\n270,10,1\n",
    "lease.csv": "x,y\n0,0\n2000,0\n2000,2000\n0,2000\n",
    "own.py": "def east(layout, power_kw):\n    return layout.x.max()\n",
}
IN_LINE = Layout([100, 900], [500, 500])


@pytest.fixture
def farm(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return tmp_path / "farm.yaml"


def edited(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))
    return path


def test_six_lines_give_the_power_worked_out_by_hand(farm):
    problem = get_problem(farm)
    waked_speed = 10 * (1 - 0.5 * (40 / (40 + 0.05 * 800)) ** 2)
    assert problem.assess(IN_LINE).power_kw == pytest.approx(1200 + 200 * (waked_speed - 4))
    assert (problem.name(), problem.site.min_spacing, problem.n_var) == ("farm", 320, 4)
    assert pickle.loads(pickle.dumps(problem)).settings == json.loads(json.dumps(problem.settings))


def test_options_override_keys_in_short_and_long_forms(farm):
    options = {
        "wake.expansion": 0.04,
        "wind.height": 35,
        "wind.shear": 0.2,
        "turbine.0.hub_height": 90,
        "layout.cell": "5D",
        "n_turbines": (3, 9),
        "objectives": "aep,cable",
    }
    problem = get_problem(farm, **options)
    assert problem.flow.wake == Jensen(expansion=0.04)
    assert (problem.flow.wind.shear, problem.flow.turbines[0].hub_height) == (0.2, 90)
    assert (problem.encoding.count, len(problem.encoding.cells)) == ((3, 9), 25)
    assert [objective.name for objective in problem.objectives] == ["aep", "cable"]
    assert problem.settings["wake"]["expansion"] == 0.04
    assert get_problem(farm, wake="bastankhah").flow.wake == Bastankhah()


@pytest.mark.parametrize(
    ("given", "choice"),
    [
        ([70, 110], Range(70, 110)),
        ([70, 90, 110], Levels([70, 90, 110])),
        ({"levels": [70, 110]}, Levels([70, 110])),
    ],
)
def test_hub_heights(farm, given, choice):
    with pytest.warns(InputWarning, match="a higher hub gets no more wind"):
        assert (
            get_problem(farm, **{"layout.hub_height": given}).encoding.choices.hub_height == choice
        )


def test_shapes_in_the_file_itself(farm):
    site = {
        "boundary": [{"centre": [0, 0], "radius": 900}, [[2000, 0], [3000, 0], [3000, 800]]],
        "exclusions": {"points": [[0, 100]], "buffer": "2D"},
    }
    with pytest.warns(InputWarning, match="assumed to need two rotor diameters, 160 m"):
        problem = get_problem(farm, site=site)
    assert problem.site.exclusions == (Circle(0, 100, 160),)
    assert problem.site.polygon.area == pytest.approx(math.pi * (900**2 - 160**2) + 4e5, rel=1e-4)


def test_sectors_are_split_unless_that_is_turned_off(farm):
    def directions(**options):
        return get_problem(farm, **options).flow.wind.directions.tolist()

    with pytest.warns(InputWarning, match="exactly 1 direction.*sector_width"):
        assert directions() == [270]
    assert directions(**{"wind.sector_width": 6}) == [268.5, 271.5]
    (farm.parent / "rose.csv").write_text(
        "wd,ws,f\n" + "".join(f"{d},9,.25\n" for d in (0, 90, 180, 270))
    )
    with pytest.warns(InputWarning, match="4 sectors of 90° are split into 120"):
        assert len(directions()) == 120
    assert len(directions(**{"wind.direction_step": 1})) == 360
    assert len(directions(**{"wind.direction_step": False})) == 4


def test_costs_noise_limits_and_a_baseline(farm):
    (farm.parent / "built.csv").write_text("x,y\n0,0\n0,1000\n")
    more = """
lcoe: {capital: 2e6, running: 5e4, rate: 0, life: 20}
noise: {receptors: [[300, 500]], sound_power: 105, absorption: 0, receptor_height: 70, limit: 40}
limits: {cable: 900}"""
    edited(edited(farm, "[aep]", "[lcoe]" + more), "count: 2", "baseline: built.csv")
    problem = get_problem(farm)
    scores = problem.assess(problem.baseline)
    assert scores.objectives["lcoe"] == pytest.approx((1e5 + 5e4) / (1200 * 8.76))
    assert scores.objectives["noise"] == pytest.approx(105 - 10 * math.log10(math.pi * 340_000))
    assert len(scores.violations) == 2
    assert problem.encoding.count == (2, 2)


def test_a_users_objective(farm):
    short = get_problem(farm, objectives=["aep", "own.py:east"])
    assert short.evaluate(short.encode(IN_LINE), return_values_of=["F"])[1] == 900
    functions = {"reach": {"function": "own.py:east", "maximise": True}}
    named = get_problem(farm, objectives="reach", functions=functions)
    assert named.evaluate(named.encode(IN_LINE), return_values_of=["F"])[0] == -900
    given = get_problem(farm, objectives=LayoutFunction("two", lambda layout, power_kw: 2))
    assert given.assess(IN_LINE).objectives["two"] == 2
    assert "own.py" in short.settings["files"]


def test_a_users_wake(farm):
    (farm.parent / "wake.py").write_text("def flat(x, r, ct, diameter):\n    return 0.1\n")
    problem = get_problem(farm, wake="wake.py:flat")
    assert problem.flow.wake.function(500, 0, 0.8, 80) == 0.1
    assert "wake.py" in problem.settings["files"]


def test_digests_follow_content_and_not_place(farm, tmp_path_factory):
    (farm.parent / "wake.yaml").write_text("model: none")
    edited(farm, "{model: jensen, expansion: 0.05}", "!include wake.yaml")
    before = get_problem(farm).settings
    assert list(before["files"]) == ["curve.csv", "farm.yaml", "lease.csv", "rose.csv", "wake.yaml"]
    moved = shutil.copytree(farm.parent, tmp_path_factory.mktemp("moved") / "copy")
    assert get_problem(moved / "farm.yaml").settings == before
    edited(moved / "rose.csv", "270", "260")
    after = get_problem(moved / "farm.yaml").settings["files"]
    assert [name for name in after if after[name] != before["files"][name]] == ["rose.csv"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("objectives", "objectivs", "line 6: Unknown key 'objectivs'; did you mean 'objectives'"),
        ("min_spacing", "minspacing", "line 3: in `site`: .*did you mean 'min_spacing'"),
        ("hub_height", "hubheight", "line 1: in `turbine`: .*did you mean 'hub_height'"),
        ("wind: rose.csv", "", "the key `wind` is missing"),
        ("{count: 2}", "{cell: 400}", "line 5: the key `layout.count` is missing"),
        ("4D", "wide", "line 3: `site.min_spacing`: expected metres or rotor diameters"),
        ("count: 2", "count: 2.5", "line 5: `layout.count` should be a valid integer"),
        ("count: 2", "count: true", "line 5: `layout.count`: expected a number"),
        ("count: 2", "count: 2001", "line 5: .*2000"),
        ("0.05", ".nan", "line 4: `wake.expansion` should be a finite number"),
        ("jensen", "jenssen", "line 4: .*did you mean 'jensen'"),
        ("expansion", "ceps", "line 4: Unknown parameter of the jensen wake 'ceps'"),
        ("[aep]", "[eap]", "line 6: Unknown objective 'eap'"),
        ("[aep]", "[lcoe]", "line 6: The objective 'lcoe' needs"),
        ("[aep]", "[aep]\nlimits: {cabel: 1}", "line 7: .*did you mean 'cable'"),
        ("[aep]", "[aep]\nlcoe: {capital: 1, running: 1, rate: 6, life: 20}", "line 7: rate"),
        ("[aep]", "[aep]\nfunctions: {aep: own.py:east}", "line 7: The name 'aep' is taken"),
        ("[aep]", "[aep]\nformat: 2\nnovelty: 1", "line 7: it has format 2"),
        (SIX_LINES, "- a list", "needs the keys"),
        (SIX_LINES, "boundaries: {}", "part of a windIO system"),
    ],
    ids=lambda value: value[:20],
)
def test_mistakes_are_pointed_at(farm, old, new, message):
    with pytest.raises(InputError, match=f"farm.yaml[,:] .*{message}"):
        get_problem(edited(farm, old, new))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"wake.expansoin": 1}, "option wake.expansoin.*did you mean 'expansion'"),
        ({"wak.expansion": 1}, "option wak.expansion: .*did you mean 'wake'"),
        ({"wake.expansion": 7}, "option wake.expansion, line 4: expansion must be"),
        ({"n_turbines": "many"}, "option layout.count"),
        ({"layout.count.low": 1}, "no 'low' to set"),
        ({"wind": "roses.csv"}, "no such file; did you mean 'rose.csv'"),
    ],
)
def test_bad_options(farm, options, message):
    with pytest.raises(InputError, match=message):
        get_problem(farm, **options)


def test_python_files(farm):
    path = farm.parent / "mine.py"
    path.write_text(f"""
from wflo_moo import get_problem
ready = get_problem({str(farm)!r})
def problem(count=3):
    return get_problem({str(farm)!r}, n_turbines=count)
def nothing():
    return 7
""")
    problem = get_problem(path, count=5, objectives=["aep", "land"])
    assert (problem.n_var, problem.n_obj, problem.settings["count"]) == (10, 2, 5)
    first, second = (get_problem(f"{path}:ready").settings["files"] for _ in range(2))
    assert first == second
    assert {"mine.py", "rose.csv"} <= set(first)
    with pytest.raises(InputError, match="did you mean 'count'"):
        get_problem(path, cont=5)
    with pytest.raises(InputError, match="must be a pymoo Problem"):
        get_problem(f"{path}:nothing")


@pytest.mark.parametrize("name", ["offshore.yaml", "onshore.yaml", "island.py"])
def test_the_examples_give_feasible_fronts(root, name):
    from wflo_moo import get_algorithm
    from wflo_moo.api import solve

    problem = get_problem(root / "problems" / name)
    run = solve(problem, get_algorithm("nsga2", pop_size=20), evals=100, seed=1)
    assert run.F.shape[0] > 1 and run.F.shape[1] == 2
    assert all(problem.assess(problem.decode(x)).feasible for x in run.X)


def test_show_prints_and_draws(farm, root, capsys):
    edited(farm, "curve.csv,", "curve.csv, name: '$\\bad{$',")
    assert main(["show", str(farm), "--out", str(farm.parent / "out")]) == 0
    printed = capsys.readouterr()
    for fact in ["4 km²", "10.00 m/s", "10512 MWh", "capacity factor 60.0 %", "$\\bad{$"]:
        assert fact in printed.out
    assert printed.err.count("exactly 1 direction") == 1
    assert (farm.parent / "out/overview.png").read_bytes().startswith(b"\x89PNG")
    assert main(["show", "kunakote-2", "--out", str(farm.parent / "out")]) == 0
    assert "100 cells" in capsys.readouterr().out
    assert main(["show", "signature"]) == 2


def test_splitting_sectors_stops_the_optimiser_flattering_itself(root, monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["direction_step.py", "--quick"])
    runpy.run_path(str(root / "experiments/direction_step.py"), run_name="__main__")
    rows = [line.split() for line in capsys.readouterr().out.splitlines()[1:]]
    overstated = {(row[0], row[1]): float(row[-1]) for row in rows}
    assert overstated["bastankhah", "30"] > 1 > 0.1 > abs(overstated["bastankhah", "3"])
