"""The GECCO 2015 scenarios against the official evaluator's results and a plain model of it."""

import json
import pickle

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from wflo_moo import get_algorithm, get_problem
from wflo_moo.algorithms.solvers.kernels.chain import BEST
from wflo_moo.algorithms.solvers.search.annealing import Annealing
from wflo_moo.algorithms.solvers.search.budget import SearchBudget
from wflo_moo.algorithms.solvers.search.large_farms import GridsThenMoves
from wflo_moo.algorithms.solvers.search.search import Search
from wflo_moo.farm import Layout
from wflo_moo.objectives.base import offer_of
from wflo_moo.objectives.offers import HasDerivatives, HasMoveForm
from wflo_moo.problems.cases.tables import published_numbers


def plain_deficits(points, at, theta):
    """The root sum of squared deficits at each of ``at``, in wind that blows toward ``theta``."""
    dx, dy = (at[:, None] - points).T
    down = dx * np.cos(theta) + dy * np.sin(theta)
    waked = (abs(dy * np.cos(theta) - dx * np.sin(theta)) < 38.5 + 0.075 * down) & (
        dx**2 + dy**2 > 0
    )
    return np.sqrt(
        ((waked * (1 - 0.2**0.5) / (1 + 0.075 * abs(down) / 38.5) ** 2) ** 2).sum(axis=0)
    )


def plain_power(scenario, points):
    numbers = published_numbers("gecco2015")[str(scenario)]
    centres = np.arange(3.75, 14, 0.5)
    power = np.zeros(len(points))
    for sector in range(24):
        deficits = plain_deficits(points, points, np.radians(15 * sector + 7.5))
        scale = numbers["scale"][sector] * (1 - deficits[:, None])
        above = np.exp(-((np.arange(3.5, 14.1, 0.5) / scale) ** numbers["shape"][sector]))
        mean = -np.diff(above) @ (140.86 * centres - 500) + 1500 * above[:, -1]
        power += numbers["frequency"][sector] * mean
    return power


def keeps_the_official_rules(scenario, points):
    numbers = published_numbers("gecco2015")[str(scenario)]
    blocked = any(
        ((points > box[:2]) & (points < box[2:])).all(axis=1).any() for box in numbers["obstacles"]
    )
    inside = (points >= 0).all() and (points <= numbers["size"]).all()
    return inside and not blocked and pdist(points).min() >= 308


def test_the_official_evaluators_results(shared):
    problems = {n: get_problem(f"gecco2015-{n}") for n in range(1, 6)}
    lines = (shared / "reference" / "gecco2015.jsonl").read_text().splitlines()
    assert len(lines) == 18
    for row in map(json.loads, lines):
        scored = problems[row["scenario"]].assess(Layout(**row["layout"]))
        assert scored.feasible == row["feasible"], row["note"]
        if row["feasible"]:
            ours = scored.objectives["competition_score"], 15 * scored.power_kw, scored.efficiency
            theirs = row["score"], row["energy"], row["wake_free_ratio"]
            assert ours == pytest.approx(theirs, rel=1e-11), row["note"]


@pytest.mark.parametrize(
    ("scenario", "energy"), [(1, 6148.648093), (3, 12_344.639431), (5, 7441.038594)]
)
def test_a_batch_has_the_plain_models_power(scenario, energy):
    problem = get_problem(f"gecco2015-{scenario}", n_turbines=[1, 150])
    X = problem.encoding.sample(3, np.random.default_rng(scenario), np.array([1, 40, 150]))
    batch = problem.encoding.unpack(X)
    power = pickle.loads(pickle.dumps(problem.flow)).power(batch)
    assert 15 * power[0].sum() == pytest.approx(energy, abs=1e-6)
    assert not power[~batch.on].any()
    for x, row, on in zip(X, power, batch.on, strict=True):
        assert row[on] == pytest.approx(plain_power(scenario, problem.decode(x).points), rel=1e-11)


def test_the_speed_field_has_the_upwind_tip_of_the_cone():
    at = np.random.default_rng(0).uniform([-600, -100], [900, 200], (500, 2))
    layout = Layout([0, 400], [0, 60])
    speeds = get_problem("gecco2015-2").flow.speed_field(layout, *at.T, 262.5, 10.0)
    assert speeds == pytest.approx(10 * (1 - plain_deficits(layout.points, at, np.radians(7.5))))
    assert (speeds[at[:, 0] < -50] < 10).any()


@pytest.mark.parametrize("pattern", ["free", "rows"])
def test_repaired_layouts_pass_the_official_check_which_has_no_tolerance(pattern):
    problem = get_problem("gecco2015-2", n_turbines=[250, 385], pattern=pattern)
    X = np.random.default_rng(0).uniform(problem.xl, problem.xu, (3, problem.n_var))
    for x in problem.encoding.repair(np.vstack([X, problem.xl])):
        assert keeps_the_official_rules(2, problem.decode(x).points)


def test_single_moves_follow_the_flow_exactly_and_grids_come_near_the_published_score():
    problem = get_problem("gecco2015-5")
    search = Search(
        problem,
        SearchBudget(get_algorithm("anneal").setup(problem, termination=("n_eval", 999), seed=1)),
    )
    strategy = GridsThenMoves.of(search)
    X = strategy.first(np.empty((0, problem.n_var)))
    counts = problem.encoding.unpack(X).n_turbines
    assert (counts[counts > 300] % 30 == 29).all()  # one more would bring a substation
    for spent in np.linspace(0, strategy.share, 10):
        F, violation = search.evaluate(X)
        strategy.accept(X, F[:, 0], violation)
        X = strategy.propose(spent * 0.99)
    best = min(strategy.niches.values(), key=lambda found: found.f)
    assert keeps_the_official_rules(5, problem.decode(best.x).points)
    assert best.f < 1.02 * 1.142309e-3

    search.prepare(best.x[None], np.array([[best.f]]))
    chains = search.exact_moves
    start = problem.encoding.unpack(best.x[None])
    annealing = Annealing(chains, chains.model, start, search.single_aim(1))
    annealing.allow_counts(*problem.encoding.count)
    annealing.run(200, 0.3, 0.3)
    F, _ = search.evaluate(problem.encoding.pack(annealing.best))
    assert chains.model.is_true
    assert annealing.states.values[BEST].item() == pytest.approx(F.item(), rel=1e-9)


def test_a_given_layout_may_stand_on_the_seam_of_two_obstacles():
    problem = get_problem("gecco2015-1")
    assert problem.assess(Layout([3000, 0], [1090, 0])).feasible
    assert not problem.assess(Layout([3000], [1090.01])).feasible


@pytest.mark.parametrize("case", ["gecco2015-2", "hidayat-3"])
def test_the_score_and_the_capital_offer_their_shortcuts(case):
    for objective in get_problem(case, objectives="competition_score,capital").objectives:
        assert offer_of(objective, HasMoveForm) and offer_of(objective, HasDerivatives)
