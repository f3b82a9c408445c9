"""Archives, further metrics, targets and grids: each against a plain calculation."""

import moocore
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from pymoo.core.algorithm import Algorithm
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.util.optimum import filter_optimum

from wflo_moo import InputError, InputWarning, plots
from wflo_moo.algorithms import LayoutSampling
from wflo_moo.cli import main
from wflo_moo.problems.forms import Quantity
from wflo_moo.runs import scored
from wflo_moo.study import Results, Study
from wflo_moo.study.report import targets
from wflo_moo.study.report.analysis import Analysis
from wflo_moo.study.report.indicators import Scale, dominated_share
from wflo_moo.study.report.settings import methods_table, settings_tables
from wflo_moo.study.report.spreads import Spread
from wflo_moo.study.store import Key, Store

pytestmark = pytest.mark.filterwarnings("ignore:.*more points score better")

CASE = "kunakote-2"


class Blind(Algorithm):
    """No search at all: random layouts, and an archive of them."""

    finds_front = True

    def _infill(self):
        return LayoutSampling().do(self.problem, 40, random_state=self.random_state)

    _initialize_infill = _infill

    def _advance(self, infills=None, **options):
        self.pop = filter_optimum(Population.merge(self.pop, infills), least_infeasible=True)


class Narrow(Problem):
    """A front whose extent is far below the distance at which searches end from it."""

    seen = None

    def __init__(self):
        super().__init__(n_var=6, n_obj=2, n_ieq_constr=1, xl=0, xu=1)

    def _evaluate(self, X, out):
        away = np.floor(4 * X[:, 1:].sum(axis=1, keepdims=True))
        out["F"] = away + 0.001 * np.column_stack([X[:, 0], 1 - X[:, 0]])
        out["G"] = X[:, 0] - 0.9
        if Narrow.seen is not None:
            Narrow.seen.extend(out["F"][X[:, 0] <= 0.9].tolist())


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    methods = [Blind(), {"name": "nsga2", "pop_size": 25, "label": "nsga2"}]
    return Study(CASE, methods, runs=5, evals=800).run(tmp_path_factory.mktemp("fair"), jobs=1)


def test_returning_more_points_wins_only_until_archives_are_judged(study):
    with pytest.warns(InputWarning, match="return from 25 to"):
        assert study.compare("Blind", "hypervolume")["sign"].item() == "+"
    for fronts in "archive", 20:
        fair = Results(study.folder, fronts=fronts)
        assert fair.compare("Blind", "hypervolume")["sign"].item() == "-"
        assert fair.notes == []
    assert set(fair.runs["front_size"]) == {20}
    assert Analysis(fair, "hypervolume").verdict.startswith("Hypervolume: nsga2 wins")
    assert "no winner" in Analysis(fair, "front_size").verdict


@pytest.mark.parametrize("budget", [{"evals": 333}, {"evals": 333, "time": 600}])
def test_an_archive_is_the_front_of_all_that_was_scored(tmp_path, monkeypatch, budget):
    monkeypatch.setattr(Narrow, "seen", [])
    results = Study(Narrow(), {"name": "mopso", "pop_size": 10}, runs=1, **budget).run(
        tmp_path, jobs=1
    )
    record = results.record("Narrow", results.algorithms[0], 1)
    assert record["archive"] == sorted(moocore.filter_dominated(np.array(Narrow.seen)).tolist())
    assert record["archive_history"]["n_eval"][-1] == 333
    assert 0 < record["cpu_seconds"] < 60


def test_an_archive_stays_bounded_and_keeps_its_ends():
    archive = scored.ScoredFront(2)
    x = np.random.default_rng(1).random((300, 100))
    for n, row in enumerate(x, start=1):
        archive.add_rows(np.column_stack([row, 1 - row]))
        archive.note(100 * n, n / 300)
    assert len(archive.F) == 1000 and archive.F[[0, -1], 0].tolist() == [x.min(), x.max()]
    assert len(archive.snapshots) < 50
    assert max(len(F) for _, F in archive.snapshots) == len(archive.snapshots[-1][1]) == 100


def test_older_runs_are_judged_by_their_fronts_with_a_note(study, tmp_path):
    study._copy_to(tmp_path)
    record = study.record(CASE, "nsga2", 1)
    older = {k: v for k, v in record.items() if not k.startswith(("archive", "cpu"))}
    Store(tmp_path).write(Key(CASE, "nsga2", 1), older)
    results = Results(tmp_path, fronts="archive")
    assert results.points(CASE, "nsga2")[0].tolist() == record["points"]
    assert results.notes[0].startswith("1 run(s) were stored without an archive")
    assert len(results.samples("cpu_seconds")) == 9


def test_runs_beyond_the_reference_point_are_told_and_can_still_be_ranked(tmp_path):
    methods = [{"name": "mopso", "pop_size": 20, "label": "long"}, {"name": "nsga2", "evals": 3}]
    results = Study(Narrow(), methods, runs=3, evals=600).run(tmp_path, jobs=1)
    with pytest.warns(InputWarning, match="On Narrow, 3 feasible run.* beyond the reference"):
        results.summary("hypervolume")
    assert results.samples("epsilon")["value"][3:].nunique() == 3
    wide = Results(tmp_path, reference_point=[26, 27])
    fronts = [front for name in wide.algorithms for front in wide.points("Narrow", name)]
    box = np.prod([26, 27] - moocore.filter_dominated(np.vstack(fronts)).min(axis=0))
    volumes = [moocore.hypervolume(front, ref=[26, 27]) / box for front in fronts]
    assert wide.runs["hypervolume"].tolist() == pytest.approx(volumes)
    for point, message in ([0, 0], "give a worse one"), ([1], "a value for each of f1, f2"):
        with pytest.raises(InputError, match=message):
            Results(tmp_path, reference_point=point)


points = arrays(int, (6, 3), elements=st.integers(0, 1000), unique=True)


@given(points, points)
def test_each_indicator_is_its_plain_formula(ours, theirs):
    scale = Scale.of(np.vstack([ours, theirs]).astype(float))
    front = moocore.filter_dominated(ours.astype(float))
    a, best = scale.scaled(front), scale.scaled(scale.best)
    steps = a[:, None] - best
    assert scale.epsilon(front) == pytest.approx(steps.max(axis=2).min(axis=0).max())
    assert scale.igd(front) == pytest.approx(np.linalg.norm(steps, axis=2).min(axis=0).mean())
    shortfalls = np.linalg.norm(steps.clip(0), axis=2)
    assert scale.igd_plus(front) == pytest.approx(shortfalls.min(axis=0).mean())
    beaten = [any((b <= f).all() and (b < f).any() for b in theirs) for f in front]
    assert dominated_share(front, moocore.filter_dominated(theirs)) == pytest.approx(
        np.mean(beaten)
    )
    if len(a) > 1:
        apart = a[:, None] - a + np.diag(np.full(len(a), np.inf))[..., None]
        assert scale.spacing(front) == pytest.approx(np.abs(apart).sum(axis=2).min(axis=1).std())
        d = np.linalg.norm(apart, axis=2).min(axis=1)
        e = np.linalg.norm(steps, axis=2).min(axis=0)[best.argmin(axis=0)].sum()
        assert scale.spread(front) == pytest.approx((e + abs(d - d.mean()).sum()) / (e + d.sum()))


def test_a_users_indicator_gets_natural_values(study):
    def reach(front, best):
        return front[:, 1].max() / best[:, 1].max()

    reach.maximise = True
    samples = study.samples(reach)
    tops = np.array([f[:, 1].max() for name in study.algorithms for f in study.points(CASE, name)])
    assert samples["value"].tolist() == pytest.approx(tops / tops.max())
    assert samples["maximise"].all()
    for faulty, message in (lambda f: f, "one finite number"), (lambda f: f[999], "failed"):
        with pytest.raises(InputError, match=message):
            study.summary(faulty)


def test_evaluations_to_reach_a_target():
    runs = [np.array([[10, 5.0], [20, 2.0], [30, 1.0]]), np.array([[10, 4.0]]), np.empty((0, 2))]
    hits = targets.first_hits(runs, np.array([4.5, 1.0]), maximise=False)
    assert hits.tolist() == [[20, 30], [10, np.inf], [np.inf, np.inf]]
    table = targets.time_to_target({"a": runs}, {"a": 50}, 4.5, maximise=False)
    assert table.loc["a"].tolist() == pytest.approx([4.5, 2 / 3, 20, (20 + 10 + 50) / 2])
    assert targets.usual_targets({"a": runs}, False)[[0, -1]] == pytest.approx([4.5, 1.0035])


def test_what_an_algorithm_never_reaches_is_hatched():
    whole, short = np.array([[0.0, 5], [4, 0]]), np.array([[3.0, 1], [4, 0]])
    axes = [Quantity("a", "a"), Quantity("b", "b")]
    figure = plots.attainment_figure({"whole": [whole] * 3, "short": [short] * 3}, axes)
    _, first, second = figure.axes
    assert not first.patches
    assert (second.patches[0].get_x(), second.patches[0].get_width()) == (0, 3)


def test_the_difference_of_attainment_favours_the_better(study):
    fair = Results(study.folder, fronts="archive")
    shares = fair.plot_attainment_difference(CASE, "nsga2", "Blind").axes[0].collections[0]
    assert shares.get_array().max() == 1 and shares.get_array().mean() > 0.1
    coverage = fair.coverage(CASE)
    assert coverage.loc["nsga2", "Blind"] > 0.6 > coverage.loc["Blind", "nsga2"]
    assert coverage.loc["Blind", "Blind"] == 0


def test_the_counts_of_wins_are_the_rows_own(study):
    table = Analysis(Results(study.folder, fronts="archive"), "hypervolume", "nsga2").tally_table()
    assert table.frame.iloc[0, -3:].to_dict() == {
        "better than nsga2": 0,
        "no difference": 0,
        "worse than nsga2": 1,
    }
    assert table.caption.startswith("Hypervolume of the archives (higher is better)")


def test_starts_aids_and_defaults_are_told(tmp_path):
    methods = ["lattice", "nsga2", "mogwo", "hma", {"name": "de", "sampling": "uniform"}, "sweep"]
    results = Study("iea37-16", methods, runs=1, evals=20).run(tmp_path, jobs=1)
    table = methods_table(results).frame
    assert table["start"].tolist() == [
        "its own",
        "layouts",
        "layouts",
        "feasible",
        "uniform",
        "feasible",
    ]
    turbines = "knowledge of turbines"
    expected = [f"{turbines}, gradients", turbines, "none", turbines, "none", "none"]
    assert table["aids"].tolist() == expected
    assert "CR=0.8" in next(settings_tables(results)).frame["options"].iloc[-2]


def test_one_very_poor_algorithm_puts_gaps_on_a_log_axis(tmp_path):
    methods = ["de", "pso", {"name": "de", "evals": 10, "label": "poor"}]
    results = Study("cec2005-f1", methods, runs=3, evals=4000).run(tmp_path, jobs=1)
    spread = Spread(results, "cec2005-f1", "objective")
    assert spread.plot_boxes().get_xscale() == spread.plot_convergence().get_yscale() == "log"
    assert "gap to the best run" in spread.plot_boxes().get_xlabel().replace("\n", " ")
    rest = Results(tmp_path, only=["de", "pso"])
    assert not Spread(rest, "cec2005-f1", "objective").shows_gaps


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"grid": {"F": 0.5}}, "a list of values"),
        ({"grid": {"F": []}}, "a list of values"),
        ({"grid": {"F": [0.5]}, "F": 1}, "F cannot vary"),
        ({"grid": {"F": [0.5, 0.5]}}, "Two algorithms"),
        ({"grid": {"F": range(1000), "CR": range(1000)}}, "at most 1000 combinations"),
    ],
)
def test_a_bad_grid_is_refused(entry, message):
    with pytest.raises(InputError, match=message):
        Study(CASE, {"name": "de", **entry})


def test_a_report_with_grids_and_every_flag(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text("def knee(front):\n    return front[:, 0].min()\n")
    grid = {"name": "mopso", "label": "m", "grid": {"pop_size": [5, 10], "inertia": [0.2, 0.6]}}
    results = Study("kunakote-1", [grid, "nsga2"], runs=2, evals=30).run("out", jobs=1)
    first, second = results.algorithms[:2]
    assert (first, second) == ("m (inertia=0.2, pop_size=5)", "m (inertia=0.6, pop_size=5)")
    flags = ["--fronts", "4", "--indicator", "mine.py:knee", "--reference-point", "70,0"]
    flags += ["--only", f"{first},{second}", "--figure-format", "png"]
    assert main(["report", "out", *flags]) == 0
    figures = {path.stem for path in tmp_path.glob("out/figures/*")}
    assert figures >= {
        "knee-ecdf",
        "knee-sensitivity-m",
        "hypervolume_ratio-convergence-kunakote-1",
    }
    assert pd.read_csv("out/tables/knee-summary.csv")["algorithm"].tolist() == [first, second]
    assert pd.read_csv("out/runs.csv")["front_size"].tolist() == results.runs["front_size"].tolist()
    for flag, value in ("--fronts", "all"), ("--indicator", "hv"), ("--only", "nsga"):
        assert main(["report", "out", flag, value]) == 2
        assert value in capsys.readouterr().err
