"""Real processes: parallel runs, crashes, kills, Ctrl-C and Dask."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

from wflo_moo import InputError, InputWarning
from wflo_moo.cli import main
from wflo_moo.study import Results, Study

distributed = pytest.importorskip("distributed")
dask = pytest.importorskip("dask")
psutil = pytest.importorskip("psutil")  # comes with Dask

PLUGIN = """
import os, time
from helper import POP_SIZE
from wflo_moo import get_algorithm

def wait(algorithm):
    print("a plug-in may print")
    time.sleep(float(os.environ.get("PAUSE", 0)))

def slow():
    return get_algorithm("de", pop_size=POP_SIZE(), callback=wait)

def crash():
    return get_algorithm("de", callback=lambda algorithm: os._exit(3))
"""
BARE_CLUSTER = """
import sys
import distributed

sys.modules["wflo_moo"] = None
anywhere = "127.0.0.1:0"
with distributed.LocalCluster(
    n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", scheduler_port=0,
    dashboard_address=None, worker_dashboard_address=anywhere,
    scheduler_kwargs={"dashboard": False, "dashboard_address": anywhere},
) as cluster:
    print(cluster.scheduler_address, flush=True)
    sys.stdin.read()
"""
SCRIPT = """
import sys
from pymoo.core.problem import Problem
from threadpoolctl import threadpool_info
from wflo_moo.study import Study

class Mine(Problem):
    def _evaluate(self, X, out, *args, **kwargs):
        assert {pool["num_threads"] for pool in threadpool_info()} == {1}
        out["F"] = (X**2).sum(axis=1)

for jobs in map(int, sys.argv[1:]):
    study = Study(Mine(n_var=3, xl=-1, xu=1), "cmaes", runs=2, evals=100)
    counts = []
    results = study.run(f"out{jobs}", jobs=jobs, on_progress=lambda n, _: counts.append(n))
    print(counts[-1], *results.runs["objective"])
"""


@pytest.fixture(scope="module")
def study_file(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    (folder / "plug.py").write_text(PLUGIN)
    (folder / "helper.py").write_text("def POP_SIZE():\n    return 25\n")
    (folder / "s.yaml").write_text(
        "problems: [mosetti-a]\nalgorithms: [plug.py:slow, nsga2]\nruns: 10\nevals: 100\n"
    )
    return folder / "s.yaml"


@pytest.fixture(scope="module")
def expected(study_file):
    return content(Study.from_file(study_file).run(study_file.parent / "out", jobs=1))


def content(results):
    """Every stored run, but for its times."""
    assert results.unfinished.empty
    keys = results.runs[["problem", "algorithm", "run"]].to_numpy()
    return [results.record(*key) | {"seconds": None, "cpu_seconds": None} for key in keys]


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_study_stopped_at_several_moments_resumes_to_the_same_results(
    study_file, expected, tmp_path
):
    arguments = ["study", str(study_file), "--out", str(tmp_path), "--jobs", "2"]
    # With a long pause the workers are in the middle of a run that would outlast the test.
    for stop, n_stored, pause in [
        (signal.SIGKILL, 0, 0.05),
        (signal.SIGKILL, 1, 0.05),
        (signal.SIGKILL, 4, 0.05),
        (signal.SIGINT, 4, 600),
    ]:
        with subprocess.Popen(
            [sys.executable, "-m", "wflo_moo", *arguments],
            env={**os.environ, "PAUSE": str(pause)},
            stderr=subprocess.PIPE,
            text=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as process:
            try:
                parent = psutil.Process(process.pid)
                wait_until(lambda: len(parent.children()) == 2)  # noqa: B023
                wait_until(lambda: len(list(tmp_path.glob("runs/*/*/0*"))) >= n_stored)  # noqa: B023
                workers = parent.children()
                process.send_signal(stop)
                message = process.communicate(timeout=120)[1]
            finally:
                process.kill()
        wait_until(lambda: all(map(is_gone, workers)))  # noqa: B023
        assert "Traceback" not in message
    assert process.returncode == 130
    assert "again to resume" in message
    assert 4 <= len(Results(tmp_path).runs) < 20
    assert main(arguments) == 0
    assert content(Results(tmp_path)) == expected


def test_a_crashed_worker_is_a_failed_run(study_file, tmp_path):
    algorithms = ["plug.py:crash", "de"]
    study = Study("mosetti-a", algorithms, runs=1, evals=100, base=study_file.parent)
    results = study.run(tmp_path, jobs=2)
    assert results.runs["algorithm"].tolist() == ["de"]
    assert results.unfinished["reason"].tolist() == ["The worker process died (exit status 3)."]


def test_a_script_without_a_main_guard_can_define_its_own_problem(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    first, again = (
        subprocess.check_output([sys.executable, "script.py", *jobs], cwd=tmp_path, text=True)
        for jobs in (["1", "2"], ["2"])
    )
    alone, parallel = first.splitlines()
    assert len(alone.split()) == 3
    assert alone == parallel
    assert again.split() == ["0", *alone.split()[1:]]


def test_dask_gives_the_same_results_though_a_worker_is_killed(study_file, expected, tmp_path):
    local = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None}
    web = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=0, scheduler_kwargs=web, **local) as cluster:
        address = cluster.scheduler_address
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--no-nanny"]
        command += ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
        command += ["--nthreads=1", f"--local-directory={tmp_path}"]
        environment = {**os.environ, "PAUSE": "0.02"}
        workers = [subprocess.Popen(command, cwd=tmp_path, env=environment) for _ in range(2)]
        study, hidden = Study.from_file(study_file), tmp_path / "hidden"
        study_file.parent.rename(hidden)  # the workers cannot read the input files
        try:
            wait_until(lambda: len(cluster.scheduler.workers) == 2)
            results = study.run(
                tmp_path / "out",
                scheduler=address,
                on_progress=lambda done, _: done == 3 and workers[0].kill(),
            )
            assert workers[0].wait(120) == -signal.SIGKILL
        finally:
            hidden.rename(study_file.parent)
            for worker in workers:
                worker.kill()
                worker.wait()
    assert content(results) == expected


def test_an_absent_scheduler_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr("wflo_moo.study.cluster.CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:  # our own port, on which nothing listens
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(InputError, match=f"No Dask scheduler answers at '{address}'"):
            Study("mosetti-a", "de").run(tmp_path, scheduler=address)


def test_the_scaling_experiment_runs(root):
    script = root / "experiments" / "study_scaling.py"
    output = subprocess.check_output([sys.executable, script, "--quick"], text=True)
    assert "identical results: True" in output
    assert output.splitlines()[-1].split()[0] == "4"


def test_compiling_in_workers_is_announced_once(tmp_path, capsys):
    (tmp_path / "plug.py").write_text(
        "import numba\nfrom wflo_moo import get_algorithm\n"
        "def jit(): return get_algorithm('de', callback=lambda _: numba.njit(lambda: 1)())"
    )
    (tmp_path / "s.yaml").write_text(
        "problems: [signature]\nalgorithms: [plug.py:jit]\nruns: 2\nevals: 100"
    )
    assert main(["study", str(tmp_path / "s.yaml"), "--jobs", "2", "--out", str(tmp_path)]) == 0
    assert capsys.readouterr().err.count("compiling") == 1


@contextmanager
def own_cluster(**options):
    local = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None}
    web = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    settings = {"distributed.scheduler.allowed-failures": 0}
    with (
        dask.config.set(settings | {"distributed.deploy.lost-worker-timeout": "10 minutes"}),
        distributed.LocalCluster(
            scheduler_kwargs=web, worker_dashboard_address="127.0.0.1:0", **local, **options
        ) as cluster,
    ):
        yield cluster


def test_on_dask_a_run_that_kills_its_worker_fails_alone(study_file, tmp_path):
    study = Study("signature", ["plug.py:crash", "de"], runs=1, evals=100, base=study_file.parent)
    with own_cluster(n_workers=1, threads_per_worker=1, local_directory=tmp_path) as cluster:
        results = study.run(tmp_path / "out", scheduler=cluster.scheduler_address)
    assert results.runs["algorithm"].tolist() == ["de"]
    assert results.unfinished["reason"].tolist() == ["Every worker that was given this run died."]


@pytest.mark.filterwarnings("error:.*has no workers")
def test_a_study_without_workers_says_that_it_waits(tmp_path, monkeypatch):
    monkeypatch.setattr("wflo_moo.study.cluster.POLL_SECONDS", 0.01)
    monkeypatch.setattr("wflo_moo.study.cluster.RESTART_SECONDS", 0.02)
    with own_cluster(n_workers=0) as cluster, pytest.raises(InputWarning, match="waiting for one"):
        Study("signature", "de", runs=1).run(tmp_path, scheduler=cluster.scheduler_address)


def test_a_scheduler_needs_no_wflo_moo_and_a_worker_without_it_is_named(tmp_path):
    (tmp_path / "bare.py").write_text(BARE_CLUSTER)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "bare.py"], cwd=tmp_path, **pipes) as bare:
        address = bare.stdout.readline().strip()
        with pytest.raises(InputError, match=r"A worker at .* cannot load wflo-moo"):
            Study("signature", "de", runs=1).run(tmp_path / "out", scheduler=address)
