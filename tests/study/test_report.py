import pickle
import re
import shutil

import numpy as np
import pandas as pd
import pytest
from pymoo.core.problem import Problem
from pymoo.indicators.igd_plus import IGDPlus

from wflo_moo import get_problem
from wflo_moo.cli import main
from wflo_moo.io import read_layout
from wflo_moo.plots import FigureStyle
from wflo_moo.study import Results, Study
from wflo_moo.study.report.spreads import Spread
from wflo_moo.study.store import Key, Store

LABEL = "<b>$\\x_$ & =1"
SHORT = [{"name": "nsga2", "label": LABEL, "pop_size": 10, "evals": 20}]


class Flat(Problem):
    def __init__(self, violation):
        super().__init__(n_var=2, n_ieq_constr=1, xl=0.0, xu=1.0)
        self.violation = violation

    def _evaluate(self, X, out, *args, **kwargs):
        out["F"], out["G"] = np.ones(len(X)), np.full(len(X), float(self.violation))


@pytest.fixture(scope="module")
def fronts(tmp_path_factory):
    long = {"name": "nsga2", "label": "long", "pop_size": 40, "evals": 400}
    return Study("mosetti-a", [long, *SHORT], runs=2).run(tmp_path_factory.mktemp("fronts"), jobs=1)


def stored_runs(folder):
    return {path: path.read_bytes() for path in folder.glob("runs/*/*/*")}


def test_study_then_report_from_the_folder_alone(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "s.yaml").write_text(
        f"problems: [mosetti-a]\nalgorithms: [{{name: de, label: '{LABEL}'}}, nsga2]\n"
        "runs: 2\nevals: 300\n"
    )
    assert main(["study", "s.yaml", "--jobs", "1"]) == 0
    assert "0 stored before, 4 run now" in capsys.readouterr().out
    (tmp_path / "s.yaml").unlink()
    folder = tmp_path / "moved"
    shutil.move(tmp_path / "results" / "s", folder)
    before = stored_runs(folder)

    assert main(["report", "moved", "--holm", "--control", "nsga2"]) == 0
    assert stored_runs(folder) == before
    page = (folder / "report.html").read_text()
    assert LABEL not in page
    assert "&lt;b&gt;$\\x_$ &amp; =1" in page
    assert "where nsga2 is better" in page
    assert all(link.startswith(("#", "data:")) for link in re.findall('(?:src|href)="(.*?)"', page))
    figures = {path.stem.removesuffix("-mosetti-a") for path in folder.glob("figures/*.pdf")}
    assert figures >= {"objective-boxes", "objective-convergence", "layout", "attainment", "front"}
    assert page.count("<img") == len(figures)

    assert ",too_few_runs," in (folder / "tables" / "objective-mann-whitney.csv").read_text()
    results = Results(folder)
    table = pd.read_csv(folder / "tables" / "objective-summary.csv")
    assert table["mean"].tolist() == pytest.approx(results.summary()["mean"].tolist())
    best = get_problem("mosetti-a").assess(read_layout(folder / "layouts" / "mosetti-a.csv"))
    assert best.objectives["cost_per_power"] == pytest.approx(results.runs["objective"].min())
    front = np.vstack(results.points("mosetti-a", "nsga2"))
    gaps = [
        100 * (1 - power / front[front[:, 0] <= cost + 1e-9, 1].max())
        for cost, power in np.vstack(results.points("mosetti-a", LABEL))
    ]
    held = pd.read_csv(folder / "tables" / "against-front-mosetti-a.csv")
    assert held["median_gap_percent"].item() == pytest.approx(np.median(gaps))

    assert main(["report", "moved", "--control", "nsga"]) == 2
    assert "did you mean 'nsga2'" in capsys.readouterr().err


def test_tied_infeasible_failed_and_missing_runs_are_reported(tmp_path, capsys):
    cases = {"tied": 0, "sum": 1, "failing": "text"}
    problems = [{"name": Flat(violation), "label": label} for label, violation in cases.items()]
    Study(problems, ["de", "mfo", "pso"], runs=2, evals=20).run(tmp_path, jobs=1)
    (tmp_path / "runs" / "tied" / "de" / "0002.json.gz").unlink()
    assert main(["report", str(tmp_path)]) == 0
    assert "Unfinished runs: 7" in capsys.readouterr().err
    text = re.sub("<img.*?>", "", (tmp_path / "report.html").read_text())
    assert all(part in text for part in ("Not run yet", "ValueError", "gives p = 1;"))
    assert not re.search(r"\b(nan|inf|None)\b", text)
    assert set(Results(tmp_path).ranking()["rank"]) == {1}


def test_a_study_of_which_no_run_finished_still_reports(tmp_path):
    results = Study(Flat("text"), "de", runs=1, evals=20).run(tmp_path, jobs=1)
    assert results.summary().empty
    assert "1 run failed or missing" in results.report().read_text()


def test_a_failed_run_is_told_and_sets_the_exit_status(tmp_path, capsys):
    (tmp_path / "plug.py").write_text(
        "from wflo_moo import get_algorithm\n"
        "def bad(): return get_algorithm('de', callback=lambda algorithm: 1 / 0)\n"
    )
    file = tmp_path / "s.yaml"
    file.write_text("problems: mosetti-a\nalgorithms: [plug.py:bad, de]\nruns: 1\nevals: 200")
    assert main(["study", str(file), "--jobs", "1", "--out", str(tmp_path / "out")]) == 1
    assert "1 of bad on mosetti-a: ZeroDivisionError" in capsys.readouterr().err
    assert pd.read_csv(tmp_path / "out" / "runs.csv")["algorithm"].tolist() == ["de"]


def test_a_folder_without_a_study_is_refused(tmp_path, capsys):
    assert main(["report", str(tmp_path)]) == 2
    assert "no study.json" in capsys.readouterr().err


def test_results_in_a_notebook(fronts):
    assert repr(fronts).endswith("4 run(s) of 2 algorithm(s) on 1 problem(s)>")
    assert LABEL not in fronts._repr_html_()
    assert "&lt;b&gt;" in fronts._repr_html_()
    assert pickle.loads(pickle.dumps(fronts)).summary().equals(fronts.summary())
    fronts.to_frame().pop("run")
    assert fronts.to_frame()["run"].tolist() == [1, 2, 1, 2]
    figure = fronts.plot()
    assert figure.axes[1].get_ylabel() == "Hypervolume"
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_fronts_converge_on_one_scale(fronts):
    ends = []
    for name in fronts.algorithms:
        ends += [history[-1, 1] for history in fronts.hypervolume_histories("mosetti-a", name)]
    assert ends == pytest.approx(fronts.runs["hypervolume"].tolist())
    assert min(ends[:2]) > max(ends[2:])


def test_indicators_against_the_best_known_front_ignore_the_other_runs(fronts, tmp_path):
    alone = Study("mosetti-a", SHORT, runs=2).run(tmp_path, jobs=1)
    for metric in alone.reference_metrics:
        assert alone.runs[metric].tolist() == fronts.runs[metric][2:].tolist()
    assert alone.runs["igd_plus"].tolist() != fronts.runs["igd_plus"][2:].tolist()

    exact = get_problem("mosetti-a").multi_objective().pareto_front()
    found = alone.points("mosetti-a", LABEL)[0] * [1, -1]
    expected = IGDPlus(exact, zero_to_one=True)(found)
    assert alone.runs["reference_igd_plus"][0] == pytest.approx(expected)


def test_a_saved_copy_is_whole_and_runs_without_fronts_are_left_out_with_a_note(fronts, tmp_path):
    with FigureStyle(formats="svg").applied():
        older = Results(fronts.save(tmp_path))
    pd.testing.assert_frame_equal(older.runs, fronts.runs)
    assert {path.suffix for path in tmp_path.glob("figures/*")} == {".svg"}
    assert "best-known front" in (tmp_path / "report.html").read_text()

    record = older.record("mosetti-a", "long", 1)
    del record["front_history"]
    Store(tmp_path).write(Key("mosetti-a", "long", 1), record)
    *_, convergence, note = Spread(Results(tmp_path), "mosetti-a", "hypervolume").pictures()
    assert convergence.name == "hypervolume-convergence-mosetti-a"
    assert note.text.startswith("1 of 4 runs are left out")
