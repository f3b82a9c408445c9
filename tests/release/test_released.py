"""What was released keeps working: its names, flags and keys, and what commit 3b4ab20 stored.

The lists beside this file hold the names of all releases, and only ever grow. That commit wrote
the folder ``format1``, which never changes.
"""

import csv
import inspect
import json
import pkgutil
import shutil
import typing
from pathlib import Path

import pytest
import typer
from pydantic import BaseModel

from wflo_moo import get_problem
from wflo_moo.algorithms import ALGORITHMS
from wflo_moo.cli import main
from wflo_moo.cli.app import app
from wflo_moo.io import read_layout
from wflo_moo.problems import PROBLEMS
from wflo_moo.problems.file.spec import ProblemSpec
from wflo_moo.study import Results, load_result
from wflo_moo.wakes import WAKE_MODELS

pytestmark = pytest.mark.filterwarnings("ignore::wflo_moo.InputWarning")

HERE = Path(__file__).parent
COMMANDS = {
    "run": "run lease.yaml -a mfo --evals 200",
    "front": "pareto lease.yaml -a nsga2 --compare mfo --evals 200 --param pop_size=10",
}


def listed(file):
    lines = (line.split() for line in (HERE / file).read_text().splitlines())
    return {first: rest for first, *rest in lines}


@pytest.fixture
def stored(tmp_path, monkeypatch):
    shutil.copytree(HERE / "format1", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_names_and_parameters_keep_their_order():
    for name, parameters in listed("api.txt").items():
        found = pkgutil.resolve_name(f"wflo_moo.{name}")
        if parameters:
            present = inspect.signature(found).parameters
            assert [each for each in present if each in parameters] == parameters, name
            for added in present.keys() - {"self", *parameters}:
                each = present[added]
                is_variadic = each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
                assert is_variadic or each.default is not each.empty, (name, added)


def test_registered_names():
    present = {"problems": PROBLEMS, "algorithms": ALGORITHMS, "wakes": WAKE_MODELS}
    for table, names in listed("names.txt").items():
        assert set(names) <= set(present[table])


def test_flags():
    commands = typer.main.get_command(app).commands
    for command, flags in listed("flags.txt").items():
        assert set(flags) <= {flag for option in commands[command].params for flag in option.opts}


def keys_of(annotation, prefix=""):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for key, field in annotation.model_fields.items():
            yield prefix + key
            yield from keys_of(field.annotation, f"{prefix}{key}.")
    for argument in typing.get_args(annotation):
        yield from keys_of(argument, prefix)


def test_problem_file_keys():
    assert set(listed("problem_keys.txt")) <= set(keys_of(ProblemSpec))


def key_paths(value, prefix=""):
    if isinstance(value, dict):
        for key, item in value.items():
            yield prefix + key
            yield from key_paths(item, f"{prefix}{key}.")
    elif isinstance(value, list):
        for item in value:
            yield from key_paths(item, prefix)


def headings(path):
    return next(csv.reader(path.read_text().splitlines()))


@pytest.mark.parametrize("folder", COMMANDS)
def test_the_same_command_writes_the_same_files_and_keys(stored, folder):
    assert main([*COMMANDS[folder].split(), "--out", "again"]) == 0
    assert set(key_paths(load_result(folder))) <= set(key_paths(load_result("again")))
    for file in (stored / folder).iterdir():
        assert (stored / "again" / file.name).is_file()
        if file.suffix == ".csv":
            assert set(headings(file)) <= set(headings(stored / "again" / file.name))


@pytest.mark.parametrize("folder", COMMANDS)
def test_a_stored_result_opens_whole_and_scores_the_same(stored, folder):
    result = load_result(folder)
    assert result == json.loads((stored / folder / "result.json").read_text())
    energy = result.get("pick", result)["aep_mwh"]
    layout = read_layout(stored / folder / "layout.csv")
    for problem in "lease.yaml", f"{folder}/layout.windio.yaml":
        assert get_problem(problem).assess(layout).aep_mwh == pytest.approx(energy, rel=1e-9)


def test_a_stored_study_is_reported_and_extended_without_changing_a_run(stored):
    def run_files():
        return {path: path.read_bytes() for path in stored.glob("study/runs/*/*/*")}

    before = run_files()
    columns = headings(stored / "study" / "runs.csv")
    results = Results("study")
    assert (len(before), len(results.runs), len(results.unfinished)) == (18, 18, 0)
    assert "Drift" in results.report().read_text()

    plan = stored / "study.yaml"
    plan.write_text(plan.read_text().replace("runs: 2", "runs: 3"))
    assert main(["study", "study.yaml", "--jobs", "1", "--out", "study"]) == 0
    assert before.items() < run_files().items()
    assert len(Results("study").runs) == 27
    assert set(columns) <= set(headings(stored / "study" / "runs.csv"))
