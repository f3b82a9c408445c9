import os
from pathlib import Path

import pytest
from hypothesis import settings

from wflo_moo import plots
from wflo_moo.cli import main

os.environ.setdefault("MPLBACKEND", "Agg")

settings.register_profile("quick", max_examples=25, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parent.parent


@pytest.fixture(scope="session")
def shared(root):
    """Outside reference data, kept beside the checkout; tests that need it skip without it."""
    folder = root.parent / "shared"
    if not folder.is_dir():
        pytest.skip("no outside reference data")
    return folder


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Run a command line in an empty folder; gives the status, stdout and stderr."""
    monkeypatch.chdir(tmp_path)

    def call(line):
        status = main(line.split())
        out, err = capsys.readouterr()
        return status, out, "".join(s for s in err.splitlines(True) if "compiling" not in s)

    return call


@pytest.fixture
def no_figures(monkeypatch):
    """Figures take most of a small run's time, and few tests are about them."""
    for name in "save_figure", "layout_figure", "front_figure", "plot_wake_field", "plot_cables":
        monkeypatch.setattr(plots, name, lambda *args, **kwargs: None)
    monkeypatch.setattr("wflo_moo.results.base.Result.plot_history", lambda self: None)
