import csv
import inspect
import json
import shutil
import subprocess
import sys

import pytest

from wflo_moo import InputError, __version__, get_algorithm, get_problem
from wflo_moo._support.progress import progress_bar
from wflo_moo.algorithms import ALGORITHMS
from wflo_moo.cli.console import compilation_notice, notes_on_stderr
from wflo_moo.cli.options import parse_value
from wflo_moo.errors import warn
from wflo_moo.results.folder import claim_folder, default_folder
from wflo_moo.runs.budget import Budget
from wflo_moo.runs.job import Job
from wflo_moo.study import load_result

QUICK = "--evals 150"
PLAIN = "run cec2005-f1 -a mfo --evals 150"


def rows(path):
    with open(path) as file:
        return list(csv.DictReader(file))


def test_the_main_job_writes_files_that_agree_with_each_other(cli, tmp_path):
    status, out, err = cli("pareto kunakote-2 --compare mfo,acor --evals 600")
    assert (status, err) == (0, "")
    assert "Best cost per power" in out and "acor" in out
    folder = tmp_path / "results" / "kunakote-2-nsga2-seed1"
    for figure in ("front", "layout", "wake_field", "convergence"):
        assert (folder / f"{figure}.png").read_bytes().startswith(b"\x89PNG")
        assert (folder / f"{figure}.pdf").read_bytes().startswith(b"%PDF")

    result, front = load_result(folder), rows(folder / "front.csv")
    assert {"id", "n_turbines", "power_kw", "cost", "power"} <= set(front[0])
    assert (result["format"], result["n_eval"], result["n_points"]) == (1, 600, len(front))
    assert result["best_ratio"] == pytest.approx(
        min(float(row["cost"]) / float(row["power"]) for row in front)
    )
    for rival in result["compared"]:
        best = max(float(r["power"]) for r in front if int(r["n_turbines"]) <= rival["n_turbines"])
        assert rival["gap_percent"] == pytest.approx(100 * (1 - rival["power_kw"] / best))
        assert rival["n_eval"] == 600

    turbines = [f"{r['x']},{r['y']}" for r in rows(folder / "layouts.csv") if r["id"] == "20"]
    (tmp_path / "one.csv").write_text("\n".join(["x,y", *turbines]))
    scored = json.loads(cli("evaluate kunakote-2 one.csv --json")[1])
    assert scored["power_kw"] == pytest.approx(float(front[20]["power_kw"]))


@pytest.mark.parametrize(
    ("problem", "algorithm"),
    [("kunakote-2", "auto"), ("bansal-26", "ga"), ("massan --set n_turbines=12", "mfo")],
)
def test_a_run_is_rescored_alike_from_its_layout(cli, no_figures, problem, algorithm):
    status, out, _ = cli(f"run {problem} -a {algorithm} {QUICK} --seed 3 --out here")
    assert status == 0
    assert ("auto picked" in out) == (algorithm == "auto")
    result = load_result("here")
    scored = json.loads(cli(f"evaluate {problem} here/layout.csv --json")[1])
    assert scored["feasible"] and scored["objectives"] == pytest.approx(result["objectives"])
    assert (result["n_eval"], result["seed"]) == (150, 3)
    assert bool(result["settings"]["auto"]) == (algorithm == "auto")
    assert result["settings"]["algorithm"] != "auto"
    assert result["settings"]["wake"]["shading"] == ("area" if algorithm == "auto" else "hub")
    assert result["versions"]["wflo-moo"] == __version__
    name, value = next(iter(scored["objectives"].items()))
    assert float(rows("here/history.csv")[-1][name]) == pytest.approx(value)


def test_a_plain_pymoo_problem_runs_and_every_setting_is_kept(cli, tmp_path):
    assert cli(f"{PLAIN} --param pop_size=10 --out here")[0] == 0
    result = load_result("here/result.json")
    assert result["settings"]["parameters"]["pop_size"] == 10
    assert result["objectives"]["f"] == float(rows("here/history.csv")[-1]["f"])
    assert (tmp_path / "here" / "convergence.pdf").exists()


@pytest.mark.parametrize("name", ALGORITHMS)
def test_recorded_parameters_are_complete_and_can_be_given_again(name):
    entry = ALGORITHMS[name]
    problem = get_problem("kunakote-2" if entry.needs == "binary" else "iea37-16")
    problem = problem.multi_objective() if entry.multi_objective else problem
    job = Job.plan(problem, name, {}, Budget(10, None), 1)
    parameters = json.loads(json.dumps(job.settings()["parameters"]))
    declared = set(inspect.signature(type(job.algorithm)).parameters)
    assert declared - {"options", "sampling", "repair"} <= set(parameters)
    assert type(get_algorithm(job.name, **parameters)) is type(job.algorithm)


def test_a_long_problem_name_leaves_room_for_the_algorithm_and_seed():
    folder = default_folder("../" + "long" * 50, "de-seed7")
    assert folder.parent.name == "results" and folder.name.endswith("-de-seed7")


def test_a_farm_without_power_shows_no_cost_per_power(cli, tmp_path):
    (tmp_path / "empty.csv").write_text("x,y\n")
    for name in ("kunakote-2", "iea37-16"):  # the second beside a baseline
        status, out, _ = cli(f"evaluate {name} empty.csv")
        assert status == 0 and "no power" in out and "1000000000" not in out


def test_your_own_site_also_gets_geojson_and_a_windio_system(cli, no_figures, root, tmp_path):
    shutil.copytree(root / "problems", tmp_path / "problems")
    status, _, err = cli("pareto problems/offshore.yaml --evals 20 --out here")
    assert status == 0 and err.startswith("Note: ")
    picked = load_result("here")["pick"]["aep_mwh"]
    for line in ("problems/offshore.yaml here/layout.geojson", "here/layout.windio.yaml"):
        assert json.loads(cli(f"evaluate {line} --json")[1])["aep_mwh"] == pytest.approx(picked)


def test_a_plain_pymoo_problem_gets_a_front(cli, tmp_path):
    (tmp_path / "mine.py").write_text(
        "from pymoo.problems import get_problem\nproblem = get_problem('zdt1', n_var=3)"
    )
    assert cli("pareto mine.py --evals 200 --out here")[0] == 0
    assert all(row["f1"] == row["x0"] for row in rows("here/front.csv"))
    assert (tmp_path / "here" / "front.png").exists()


def test_the_baseline_is_scored_and_reported(cli, no_figures):
    scored = json.loads(cli("evaluate iea37-16 --json")[1])
    assert scored["aep_mwh"] == pytest.approx(366_941.57, abs=0.01)
    assert "366941.6" in cli(f"run iea37-16 -a de {QUICK} --out here")[1]
    assert load_result("here")["baseline"] == scored


def test_an_infeasible_layout_is_still_scored(cli, tmp_path):
    (tmp_path / "[red]close.csv").write_text("x,y\n100,100\n100,150\n")
    status, out, _ = cli("evaluate massan [red]close.csv --set n_turbines=2")
    assert status == 0
    assert "[red]close.csv" in out and "[kW]" in out and "200" in out
    assert out.split("Feasible")[1].split()[0] == "no"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run kunakoet-2", "did you mean 'kunakote-2'"),
        ("run kunakote-2 -a mof", "Unknown algorithm 'mof'"),
        ("run kunakote-2 -a nsga2", "wflo-moo pareto"),
        ("run kunakote-2 --set shadng=hub", "did you mean 'shading'"),
        ("run kunakote-2 --set shading", "KEY=VALUE"),
        ("run kunakote-2 --set a=1 --set a=2", "twice"),
        ("run kunakote-2 --set n_turbines=[1,2", "brackets"),
        ("run kunakote-2 -a mfo --param popsize=3", "did you mean 'pop_size'"),
        ("run kunakote-2 -a mfo --param seed=3", "--seed"),
        ("run kunakote-2 --evals 0", "--evals must be"),
        ("run kunakote-2 --evals many", "--evals"),
        ("run kunakote-2 --evals 5 --time 5", "not both"),
        ("run kunakote-2 --time nan", "--time must be"),
        ("run kunakote-2 --seed -1", "--seed must be"),
        ("run kunakote-2 --eval 5", "--evals"),
        ("run kunakote-2 --out twice.csv", "is a file"),
        ("run", "PROBLEM"),
        ("paretto", "pareto"),
        ("pareto kunakote-2 -a mfo", "--compare mfo"),
        ("pareto kunakote-2 --compare mfo,acorr", "did you mean 'acor'"),
        ("pareto kunakote-2 --compare hma", "free turbine positions"),
        ("pareto cec2005-f1", "one objective"),
        ("evaluate kunakote-2", "no baseline"),
        ("evaluate kunakote-2 missing.csv", "missing.csv"),
        ("evaluate kunakote-2 twice.csv", "same spot"),
        ("evaluate kunakote-2 words.csv", "line 3"),
        ("evaluate massan front.csv", "holds 2 layouts"),
        ("run own.py --set n=many", "own.py, line 2: ValueError"),
        ("evaluate cec2005-f1 twice.csv", "not a wind farm"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_nothing(cli, tmp_path, line, message):
    (tmp_path / "twice.csv").write_text("x,y\n100,100\n100,100\n")
    (tmp_path / "words.csv").write_text("x,y\n100,100\n300,north\n")
    (tmp_path / "front.csv").write_text("id,x,y\n0,0,0\n0,500,0\n1,0,500\n1,500,500\n")
    (tmp_path / "own.py").write_text("def problem(n):\n    return int(n)\n")
    status, out, err = cli(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert not (tmp_path / "results").exists()


def test_earlier_results_survive_unless_overwritten_on_purpose(cli, no_figures, tmp_path):
    cli(PLAIN), cli(PLAIN)
    assert len(list((tmp_path / "results").iterdir())) == 2
    cli(f"pareto kunakote-2 {QUICK} --out here")
    (tmp_path / "here" / "notes.txt").write_text("mine")
    status, out, err = cli(f"{PLAIN} --out here")
    assert (status, out) == (2, "") and "--overwrite" in err
    assert cli(f"{PLAIN} --out here --overwrite")[0] == 0
    left = {path.name for path in (tmp_path / "here").iterdir()}
    assert left == {"notes.txt", "result.json", "history.csv", "checkpoints"}


def test_two_runs_cannot_share_a_folder(cli, tmp_path):
    with claim_folder(tmp_path / "here", tmp_path / "unused"):
        assert "Another run" in cli(f"{PLAIN} --out here")[2]


@pytest.mark.parametrize(
    ("text", "message"), [('{"format": 2}', "format 2"), ("{", "damaged"), ("[]", "is not the")]
)
def test_a_newer_or_damaged_result_is_refused(tmp_path, text, message):
    (tmp_path / "result.json").write_text(text)
    with pytest.raises(InputError, match=message):
        load_result(tmp_path)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("3", 3),
        ("1e-3", 0.001),
        ("False", False),
        ("none", None),
        ("D", "D"),
        ("nan", "nan"),
        ("cost, power", ["cost", "power"]),
        ("[10,40]", [10, 40]),
        ("[aep]", ["aep"]),
        ("[1,2],[3]", [[1, 2], [3]]),
        ("'1,2'", "1,2"),
    ],
)
def test_values_are_parsed(text, value):
    assert repr(parse_value(text)) == repr(value)


def test_notes_are_said_once(capsys):
    import numba

    with notes_on_stderr(), compilation_notice():
        for _ in range(2):
            warn("[b]Assumed[/b].")
            numba.njit(lambda: 1)()
    assumed, compiling = capsys.readouterr().err.splitlines()
    assert assumed == "Note: [b]Assumed[/b]." and "compiling" in compiling


def test_the_progress_bar_draws_on_a_terminal(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    with progress_bar("[/mine]") as show:
        show(0.5)
    out, err = capsys.readouterr()
    assert out == "" and "[/mine]" in err and "50%" in err


def test_help_list_and_version_load_nothing_heavy():
    script = (
        "import sys; from wflo_moo.cli import main\n"
        "for line in ('--help', 'pareto --help', 'pick --help', 'list', '--version'):\n"
        "    assert main(line.split()) == 0\n"
        "assert not {'numba', 'matplotlib', 'pymoo', 'pandas', 'numpy'} & set(sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "<bool>" not in done.stdout
    assert all(word in done.stdout for word in ("--compare", "kunakote-2", "acor", __version__))
