"""Loading users' files, and the examples in the top-level algorithms folder."""

import json
import pickle
import sys
from types import SimpleNamespace

import cloudpickle
import numpy as np
import pytest
from pymoo.core.population import Population
from pymoo.optimize import minimize
from typer.testing import CliRunner

from wflo_moo import InputError, get_algorithm, get_problem
from wflo_moo.cli.app import app
from wflo_moo.io.plugin import load_object


@pytest.fixture
def example(root):
    return lambda reference: f"{root / 'algorithms'}/{reference}"


@pytest.fixture(scope="module")
def both():
    return get_problem("kunakote-2", objectives=("cost", "power"))


def test_jaya_improves_and_travels_to_a_process_that_never_loaded_it(example, monkeypatch):
    jaya, problem = get_algorithm(example("jaya.py:Jaya"), pop_size=20), get_problem("kunakote-1")
    sent = cloudpickle.dumps(jaya)
    monkeypatch.delitem(sys.modules, type(jaya).__module__)
    start, end = (minimize(problem, pickle.loads(sent), ("n_eval", n), seed=1) for n in (20, 990))
    assert end.F < start.F
    assert end.algorithm.evaluator.n_eval == 990


def test_row_shift_slides_one_row(example, both):
    rng = np.random.default_rng(1)
    X = both.encoding.sample(5, rng, counts=np.full(5, 50))
    mutation = load_object(example("row_shift.py:RowShift"))(rate=1)
    shifted = mutation.do(both, Population.new(X=X), random_state=rng).get("X")
    for before, after in zip(X.reshape(5, 10, 10), shifted.reshape(5, 10, 10), strict=True):
        [row] = np.flatnonzero((before != after).any(axis=1))
        assert any(np.array_equal(after[row], np.roll(before[row], by)) for by in (-1, 1))


def test_the_log_ends_on_the_count_of_the_result(example):
    log, problem = load_object(example("count_log.py:CountLog"))(), get_problem("kunakote-1")
    result = minimize(problem, get_algorithm("mfo"), ("n_eval", 2000), seed=1, callback=log)
    assert log.changes[0][0] == 100
    assert log.changes[-1][1] == len(problem.decode(result.X))


def test_the_stall_counts_from_the_last_real_gain(example):
    stall = load_object(example("hypervolume_stall.py:HypervolumeStall"))(2, tolerance=0.01)
    knees = [0.5, 0.5, 0.4, 0.3999, 0.3998]
    fronts = (Population.new(F=np.array([[0, 1], [knee, knee], [1, 0]])) for knee in knees)
    assert [stall.update(SimpleNamespace(opt=front)) for front in fronts] == [0, 0, 0, 0, 1]


@pytest.mark.parametrize(
    ("command", "reference", "parameter", "n_eval"),
    [
        ("run", "jaya.py:Jaya", "repulsion=0.5", 450),
        ("run", "count_log.py:logged", "method=acor", 450),
        ("pareto", "front_jaya.py:Jaya", "archive_size=50", 450),
        ("pareto", "row_shift.py:nsga2", "rate=0.5", 450),
        ("pareto", "hypervolume_stall.py:PatientNSGA2", "patience=2", 300),
    ],
)
@pytest.mark.usefixtures("no_figures")
def test_examples_run_from_the_command_line(
    example, tmp_path, command, reference, parameter, n_eval
):
    options = ["-a", example(reference), "--param", parameter, "--evals", "450"]
    if "stall" in reference:
        options += ["--param", "tolerance=10"]
    result = CliRunner().invoke(app, [command, "kunakote-2", *options, "--out", str(tmp_path)])
    assert result.exit_code == 0, result.output
    assert json.loads((tmp_path / "result.json").read_text())["n_eval"] == n_eval


def test_a_file_runs_once_per_content_and_finds_its_neighbours(tmp_path):
    (tmp_path / "plugin_neighbour.py").write_text("size = 7")
    file = tmp_path / "my file.py"
    file.write_text("from plugin_neighbour import size\nthing = [size]")
    assert load_object(f"{file}:thing") is load_object(file, default="thing")
    assert load_object(f"{file}:thing") == [7]
    file.write_text("thing = [8]")
    assert load_object(f"{file}:thing") == [8]
    assert str(tmp_path) not in sys.path


@pytest.mark.parametrize(
    ("source", "name", "message"),
    [
        (None, ":A", "Cannot read .*mine.py"),
        ("x = 1\ndef (", ":A", r"mine.py, line 2: invalid syntax"),
        ("\n\n1 / 0", ":A", "mine.py, line 3: ZeroDivisionError"),
        ("raise SystemExit(3)", ":A", "line 1: SystemExit"),
        ("class Mine: pass", ":Mien", "did you mean 'Mine'"),
        ("class Mine: pass", "", "as in .*mine.py:Mine"),
        ("class Mine: pass", ":Mine", "must be a pymoo Algorithm"),
        ("def make(): return 3", ":make", "must be a pymoo Algorithm"),
        ("def make(size): pass", ":make", "missing a required argument: 'size'"),
    ],
)
def test_a_bad_plug_in_is_explained(tmp_path, source, name, message):
    if source is not None:
        (tmp_path / "mine.py").write_text(source)
    with pytest.raises(InputError, match=message):
        get_algorithm(f"{tmp_path / 'mine.py'}{name}")


def test_a_stock_pymoo_class_from_a_file_has_its_keywords_checked(tmp_path):
    (tmp_path / "stock.py").write_text("from pymoo.algorithms.soo.nonconvex.de import DE")
    assert get_algorithm(f"{tmp_path / 'stock.py'}:DE", pop_size=7).pop_size == 7
    with pytest.raises(InputError, match="did you mean 'pop_size'"):
        get_algorithm(f"{tmp_path / 'stock.py'}:DE", popsize=7)
