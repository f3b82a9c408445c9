"""Whatever stops a run, its best is kept and it can go on."""

import errno
import json
import signal
import subprocess
import sys
import time
import zipfile

import numpy as np
import pytest
import sites
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.algorithms.soo.nonconvex.nelder import NelderMead

from wflo_moo import InputError, InputWarning, find_front, get_problem, load, optimise
from wflo_moo.algorithms import ALGORITHMS
from wflo_moo.algorithms.solvers.search import tuning
from wflo_moo.runs.checkpoint import checkpointer
from wflo_moo.runs.history import Progress
from wflo_moo.study import load_result

pytestmark = pytest.mark.usefixtures("no_figures")

PLUGIN = """
import os, time
import numpy as np
from wflo_moo.algorithms import Metaheuristic

class Memory:
    def __init__(self):
        self.steps = []

class Drift(Metaheuristic):
    def _start(self):
        self.memory = Memory()

    def _propose(self):
        if len(self.memory.steps) >= 2 and os.path.exists("fail"):
            raise RuntimeError("no licence")
        if len(self.memory.steps) >= 2 and os.path.exists("wait"):
            open("waiting", "w").close()
            time.sleep(600)
        self.memory.steps.append(np.random.standard_normal(self.members.X.shape))
        return self.members.X + 0.1 * sum(self.memory.steps)

class Opaque(Drift):
    def _start(self):
        self.memory, self.ticks = Memory(), (k for k in range(9))
"""
DRIFT = "run cec2005-f1 -a plug.py:Drift --param pop_size=10 --evals 100"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plug.py").write_text(PLUGIN)
    return tmp_path


@pytest.fixture
def interrupt_after(monkeypatch):
    """Makes Ctrl-C come after so many steps, with a checkpoint after each but the last."""
    monkeypatch.setattr(checkpointer, "INTERVAL", 0)
    monkeypatch.setattr(checkpointer, "MAX_COST", 1e12)
    update = Progress.update

    def arm(n_steps, error=KeyboardInterrupt):
        steps = iter(range(n_steps - 1))

        def counted(*arguments):
            update(*arguments)
            if next(steps, None) is None:
                monkeypatch.setattr(Progress, "update", update)
                monkeypatch.setattr(checkpointer, "INTERVAL", 600)
                raise error

        monkeypatch.setattr(Progress, "update", counted)

    return arm


def name_of(algorithm):
    return algorithm if isinstance(algorithm, str) else type(algorithm).__name__


def outcome(result):
    return result.n_eval, result.to_frame().to_dict(), result.history.to_dict()


def files(folder):
    return {path.name: path.read_bytes() for path in folder.glob("*.csv")}


@pytest.mark.filterwarnings("error:.*restarts from")
@pytest.mark.parametrize("name", [*ALGORITHMS, GA(pop_size=20)], ids=name_of)
def test_every_algorithm_resumes_bit_for_bit(name, interrupt_after):
    entry = ALGORITHMS.get(name, ALGORITHMS["ga"])
    free = entry.needs in ("coordinates", "gradients")
    problem = get_problem("iea37-16" if free or name == "memetic" else "kunakote-2")
    search = find_front if entry.multi_objective else optimise
    is_solver = entry.target.startswith("solvers")
    budget = {"evals": 3000 if is_solver else 90}
    if not is_solver and name in ALGORITHMS and name not in ("random-search", "hma"):
        budget["parameters"] = {"pop_size": 10}
    if name == "hma":
        budget["evals"] = 1000
    unbroken = search(problem, name, **budget)
    interrupt_after(3)
    with pytest.raises(KeyboardInterrupt) as stop:
        search(problem, name, **budget, out="out")
    assert 0 < stop.value.result.n_eval <= unbroken.n_eval
    assert outcome(search(problem, name, **budget, out="out", resume=True)) == outcome(unbroken)


@pytest.mark.filterwarnings("error:.*restarts from")
@pytest.mark.parametrize(("search", "kind"), [(optimise, "ridge"), (find_front, "nest")])
def test_a_search_on_tables_resumes_bit_for_bit(search, kind, interrupt_after):
    problem = sites.site(kind)
    problem = problem.with_objectives("aep") if search is optimise else problem
    unbroken = search(problem, evals=100_000)
    interrupt_after(4)
    with pytest.raises(KeyboardInterrupt):
        search(problem, evals=100_000, out="out")
    assert outcome(search(problem, evals=100_000, out="out", resume=True)) == outcome(unbroken)


def test_a_search_that_ends_while_improving_says_how_to_go_on(recwarn):
    advice = r"still improving .* by \d+ % .* --evals 900 --out short --resume"
    with pytest.warns(InputWarning, match=advice):
        short = optimise("cec2005-f1", "pso", evals=300, out="short", parameters={"pop_size": 10})
    best = short.history.set_index("n_eval")["f"]
    assert short.summary["late_gain"] == pytest.approx(1 - best[300] / best[220])
    recwarn.clear()
    assert optimise("mosetti-a", evals=100_000).summary["late_gain"] == 0
    assert not [each for each in recwarn if "improving" in str(each.message)]


def test_a_resumed_run_keeps_its_default_budget_when_the_default_changes(monkeypatch):
    monkeypatch.setattr(tuning, "SINGLE_SECONDS", 0.01)
    first = optimise("kunakote-2", out="out")
    monkeypatch.setattr(tuning, "SINGLE_SECONDS", 0.02)
    assert optimise("kunakote-2").n_eval > first.n_eval
    assert outcome(optimise("kunakote-2", out="out", resume=True)) == outcome(first)


def test_a_failing_plug_in_leaves_its_best_and_goes_on_once_mended(cli, folder):
    assert cli(f"{DRIFT} --out unbroken")[0] == 0
    (folder / "fail").touch()
    status, _, err = cli(f"{DRIFT} --out here")
    assert status == 2 and "no licence" in err and "--out here --resume" in err
    stopped = load("here")
    assert (stopped.finished, stopped.n_eval) == (False, 30)
    assert stopped.summary["stopped_by"] == "RuntimeError" and "unfinished" in repr(stopped)
    assert "--resume" in cli(f"{DRIFT} --out here")[2]
    assert "seed was 1, now 2" in cli(f"{DRIFT} --out here --resume --seed 2")[2]

    (folder / "fail").unlink()
    (folder / "plug.py").write_text(f"# mended\n{PLUGIN}")
    assert cli(f"{DRIFT.removesuffix(' --evals 100')} --out here --resume")[::2] == (0, "")
    assert files(folder / "here") == files(folder / "unbroken") and load("here").finished


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGKILL])
def test_a_signal_keeps_its_exit_status_and_the_run(cli, folder, stop):
    (folder / "wait").touch()
    command = [sys.executable, "-m", "wflo_moo", *DRIFT.split(), "--out", "here"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            while not (folder / "waiting").exists() and process.poll() is None:
                time.sleep(0.02)
            process.send_signal(stop)
            message = process.communicate(timeout=120)[1]
        finally:
            process.kill()
    assert process.returncode == -stop
    if stop == signal.SIGTERM:
        assert "--resume" in message and not (folder / "here/.running").exists()
        assert (load("here").finished, load("here").n_eval) == (False, 30)
    (folder / "wait").unlink()
    assert cli(f"{DRIFT} --out here --resume")[0] == cli(f"{DRIFT} --out unbroken")[0] == 0
    assert files(folder / "here") == files(folder / "unbroken")


@pytest.mark.parametrize("in_a_kernel", [False, True])
def test_ctrl_c_keeps_the_result_that_was_to_be_replaced(cli, folder, interrupt_after, in_a_kernel):
    error = SystemError() if in_a_kernel else KeyboardInterrupt()
    error.__cause__ = KeyboardInterrupt() if in_a_kernel else None
    cli(f"{DRIFT} --out here")
    interrupt_after(3, error)
    status, _, err = cli(f"{DRIFT} --out here --overwrite --seed 2")
    assert status == 130 and err.endswith("Interrupted.\n")
    assert (load("here").n_eval, load("here/unfinished").n_eval) == (100, 30)
    assert cli(f"{DRIFT} --out here --resume --seed 2")[0] == 0
    assert load_result("here")["seed"] == 2 and not (folder / "here/unfinished").exists()


def test_an_objective_that_keeps_failing_still_leaves_the_front(folder):
    from wflo_moo.objectives import LayoutFunction

    calls = iter(range(45))
    spread = LayoutFunction("spread", lambda layout, _: np.ptp(layout.x) + 0 * next(calls))
    problem = get_problem("kunakote-2").with_objectives([spread, "power"])
    with pytest.raises(StopIteration):
        find_front(problem, "nsga2", parameters={"pop_size": 10}, out="here")
    front = load("here")
    assert not front.finished and len(front.layouts) == len(front) > 0
    assert list(front.to_frame()["spread"]) == [np.ptp(each.x) for each in front.layouts]


def test_a_front_stopped_among_its_compared_methods_goes_on(cli, folder, interrupt_after):
    line = "pareto kunakote-2 -a nsga2 --compare mfo,de --evals 300"
    cli(f"{line} --out unbroken")
    interrupt_after(5)
    assert cli(f"{line} --out here")[0] == 130
    assert list(load("here").compared["n_eval"]) == [200]
    assert cli(f"{line} --out here --resume")[0] == 0
    assert files(folder / "here") == files(folder / "unbroken")


@pytest.mark.parametrize("algorithm", ["de", GA(pop_size=20)], ids=name_of)
def test_a_finished_run_is_extended(algorithm):
    first = optimise("cec2005-f1", algorithm, evals=250, out="here")
    assert outcome(optimise("cec2005-f1", algorithm, out="here", resume=True)) == outcome(first)
    longer = optimise("cec2005-f1", algorithm, evals=1000, out="here", resume=True)
    assert longer.n_eval == 1000 and longer.objectives["f"] < first.objectives["f"]
    assert longer.history[:2].equals(first.history[:2]) and not longer.summary["restarts"]


@pytest.mark.parametrize("algorithm", ["plug.py:Opaque", NelderMead()], ids=name_of)
def test_a_state_that_cannot_be_stored_restarts_from_its_population(algorithm):
    first = optimise("cec2005-f1", algorithm, evals=300, out="here")
    with pytest.warns(InputWarning, match="restarts from its population.* a generator"):
        longer = optimise("cec2005-f1", algorithm, evals=600, out="here", resume=True)
    assert longer.n_eval == 600 and longer.objectives["f"] <= first.objectives["f"]
    assert "after 300 evaluations" in longer.summary["restarts"][0]


def test_a_result_without_a_checkpoint_is_extended_from_its_layout():
    first = optimise("kunakote-2", "mfo", evals=300)
    first.save("here")
    with pytest.raises(InputError, match="another problem"):
        optimise("kunakote-1", "mfo", evals=600, out="here", resume=True)
    with pytest.warns(InputWarning, match="has no checkpoint"):
        longer = optimise("kunakote-2", "mfo", evals=600, out="here", resume=True)
    assert longer.n_eval == 600
    assert longer.objectives["cost_per_power"] <= first.objectives["cost_per_power"] * (1 + 1e-12)


def test_a_full_disk_keeps_the_checkpoint_and_says_how_to_go_on(cli, folder, monkeypatch):
    def full(path, data):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr("pathlib.Path.write_bytes", full)
        status, _, err = cli(f"{DRIFT} --out here")
    assert status == 2 and "No space left" in err and "free some space" in err
    (folder / "fail").touch()  # so nothing is run again
    assert cli(f"{DRIFT} --out here --resume")[0] == 0 and load("here").n_eval == 100


@pytest.mark.parametrize(
    "code",
    [["os", "system"], ["wflo_moo.io.plugin", "load_object"], ["pymoo.core.algorithm", "copy"]],
)
def test_a_checkpoint_can_name_only_optimisation_code(folder, code):
    optimise("cec2005-f1", "de", evals=200, out="here")
    path = folder / "here/checkpoints/run.zip"
    with zipfile.ZipFile(path) as file:
        members = {name: file.read(name) for name in file.namelist()}
    nodes = [["code", *code] if n[0] == "code" else n for n in json.loads(members["state.json"])]
    with zipfile.ZipFile(path, "w") as file:
        for name, data in (members | {"state.json": json.dumps(nodes)}).items():
            file.writestr(name, data)
    with pytest.warns(InputWarning, match="does not fit"):
        optimise("cec2005-f1", "de", evals=300, out="here", resume=True)


def test_resuming_starts_a_run_in_a_new_folder_but_spares_files_of_others(folder):
    assert optimise("cec2005-f1", "de", evals=50, out="new", resume=True).n_eval == 50
    (folder / "layout.csv").write_text("mine")
    with pytest.raises(InputError, match=r"already holds layout\.csv"):
        optimise("cec2005-f1", "de", evals=50, out=".", resume=True)


def test_a_damaged_checkpoint_is_named(folder):
    optimise("cec2005-f1", "de", evals=200, out="here")
    path = folder / "here/checkpoints/run.zip"
    path.write_bytes(path.read_bytes().replace(b"snapshots", b"snapshotz"))
    with pytest.raises(InputError, match=r"run\.zip is damaged"):
        optimise("cec2005-f1", "de", evals=300, out="here", resume=True)
