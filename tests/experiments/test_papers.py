"""The scripts that reproduce the papers, at their quick size."""

from importlib import import_module

import pandas as pd
import pytest


@pytest.fixture
def script(root, tmp_path, monkeypatch):
    """Runs a script in an empty folder, and gives a reader of the tables that it wrote."""
    monkeypatch.syspath_prepend(root / "experiments")
    monkeypatch.chdir(tmp_path)

    def committed():
        return {path: path.stat().st_mtime_ns for path in root.glob("experiments/results/*")}

    def run(name, *flags):
        before, out = committed(), tmp_path / "results" / f"{name}-quick"
        import_module(name).main(["--quick", "--jobs", "1", *flags])
        assert committed() == before
        assert all(path.read_bytes().startswith(b"\x89PNG") for path in out.glob("*.png"))
        return lambda part, *index: pd.read_csv(out / f"{name}_{part}.csv", index_col=list(index))

    return run


def test_kunakote(script, tmp_path, capsys):
    table = script("kunakote")
    means = table("means", "problem", "algorithm")
    assert len(means) == 24
    assert means.loc[("kunakote-1", "acor"), "paper_mean"] == 0.001452
    assert means["mean_above_percent"].between(0, 5).all()
    close = (means["mean"] / means["paper_mean"] < 1.005).sum()
    assert f"\n{close} of 24 means are within 0.5 %" in capsys.readouterr().out
    assert table("wins", "algorithm").loc["paper_score", "acor"] == 11
    assert table("ranking", "algorithm").loc["mfo", "paper_rank"] == 1
    assert len(list(tmp_path.rglob("*.png"))) == 2


def test_bansals_farms_and_signature(script):
    table = script("bansal", "--parts", "farms", "signature")
    farms = table("farms", "wakes", "farm", "stage", "algorithm")
    off, on = farms.xs(False), farms.xs(True)
    assert len(off) == len(on) == 12
    assert (off["best_with_wakes_kw"] < 0.9 * off["best_kw"]).all()
    assert (on["best_with_wakes_kw"] == on["best_kw"]).all()
    assert table("signature", "algorithm").loc["bbbo", "paper_central_percent"] == 43.78


def test_bansals_cec_functions(script):
    pytest.importorskip("opfunu")
    errors = script("bansal", "--parts", "cec")("cec", "n_var", "function", "algorithm")
    assert len(errors) == 12
    assert (errors["mean_error"] > errors["paper_mean_error"]).all()


def test_hidayat(script):
    table = script("hidayat")
    methods = table("methods", "case", "algorithm")
    assert len(methods) == 24 and methods.notna().all(axis=None)
    assert (methods.loc[[2, 4], "n_turbines"] == 30).all()
    heights = table("heights", "count")
    assert heights.loc["free", "score_3d"] == methods.loc[3, "score"].min()
    assert (heights["hub_std_m"] > 1).all()
    assert table("counts", "n_turbines")["efficiency_2d"].is_monotonic_decreasing


def test_massan_and_resuming(script, tmp_path):
    power = script("massan")("40m", "n_turbines")
    assert list(power.index) == [1, 40, 80]
    assert (power.loc[1].filter(like="_kw") == 518.4).all()
    stored = {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.json.gz")}
    finer = script("massan", "--step", "20")("40m", "n_turbines")
    assert finer.loc[power.index].equals(power)
    assert len(stored) == 24 and all(path.stat().st_mtime_ns == t for path, t in stored.items())


def test_pranupa(script):
    means = script("pranupa")("means", "problem", "algorithm")
    assert len(means) == 45
    assert (means.loc["mosetti-a", "best_above_grady_percent"] > 0).all()
    assert means["quoted_power_kw"].count() == 10


def test_fronts(script):
    table = script("fronts")
    quality, singles = (table(part, "problem", "algorithm") for part in ("quality", "singles"))
    assert len(quality) == 18 and (quality["hypervolume"] > 0).all()
    assert len(singles) == 12
    assert (singles["mean_gap_percent"].dropna() >= 0).eq(singles["dominated"] == 1).all()


@pytest.mark.parametrize(
    ("name", "flags", "message"),
    [
        ("kunakote", ["--numbering", "fre"], "free"),
        ("bansal", ["--parts", "farm"], "The parts are farms"),
        ("hidayat", ["--sites", "E"], "site"),
        ("massan", ["--step", "0"], "at least 1"),
        ("pranupa", ["--runs", "0"], "runs"),
    ],
)
def test_a_bad_flag_gets_a_message(script, capsys, name, flags, message):
    with pytest.raises(SystemExit, match="2"):
        script(name, *flags)
    assert message in capsys.readouterr().err.splitlines()[-1]


def test_front_methods(script):
    table = script("front_methods")
    for part, method in ("rivals", "moead"), ("sweeps", "mfo"):
        shares = table(part, "algorithm")
        assert (shares.loc["nsga2"] == 1).all()
        assert shares.loc[method].between(0.05, 1.5).all()
