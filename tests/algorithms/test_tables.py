"""Searches on tables of one and two turbines, and on forms fitted to objectives that offer none."""

import time

import numba
import numpy as np
import pytest
import sites

from tests.algorithms.test_seams import Crowding
from tests.algorithms.test_solvers import run, search_of
from wflo_moo import find_front, optimise
from wflo_moo.algorithms.solvers.auto import choose
from wflo_moo.algorithms.solvers.kernels.chain import LAST
from wflo_moo.algorithms.solvers.search import timing
from wflo_moo.algorithms.solvers.search.annealing import Annealing
from wflo_moo.farm import Layout, Site
from wflo_moo.objectives import LayoutFunction
from wflo_moo.problems import FarmProblem, Levels
from wflo_moo.wakes import Bastankhah, Flow, Neighbour, Niayifar, WithNeighbours
from wflo_moo.wakes.pair_tables import measure_tables

pytestmark = pytest.mark.filterwarnings("error:.*disagree")

SQUARE = Site.rectangle(1500, 1500, min_spacing=400)
SMALL, LARGE = sites.turbine(2.5, 110, 95), sites.turbine(5, 150, 130)
EVEN = sites.even_wind(np.random.default_rng(1), 8.0, turbulence=0.08, height=100, shear=0.2)
HILLS = sites.wind_on_hills(np.random.default_rng(1), 1500)


def farm(turbines=SMALL, wind=EVEN, **options):
    return FarmProblem.build(turbines, wind, SQUARE, **{"count": 2, "wake": Niayifar(), **options})


def with_flow(flow):
    return FarmProblem(farm().encoding, flow, "aep")


def on_tables(problem, n=40):
    """Random layouts, and the objectives as the tables give them."""
    search = search_of(problem, 3_000_000)
    X = problem.encoding.sample(n, np.random.default_rng(2))
    batch = problem.encoding.unpack(X)
    annealing = Annealing(search.table_moves, search.shortcuts.true, batch, search.single_aim(n))
    search.table_moves.run(annealing.goal, annealing.states, 1, 1.0, 1.0)
    return X, annealing.states.values[LAST][:, 0]


PAIRS = {
    "a thrust curve": farm,
    "types": lambda: farm([SMALL, LARGE]),
    "heights": lambda: farm(hub_height=Levels([80, 110, 140])),
    "a resource grid": lambda: farm(wind=HILLS),
    "a fixed turbine": lambda: farm(count=1, fixed=Layout([700], [800])),
    "neighbours": lambda: with_flow(
        WithNeighbours(Flow(SMALL, EVEN, Niayifar()), [Neighbour(Layout([-500], [700]), [LARGE])])
    ),
    "a user's flow": lambda: with_flow(Crowding([SMALL], EVEN)),
}


@pytest.mark.parametrize("name", PAIRS)
def test_tables_give_the_energy_of_two_turbines(name):
    problem = PAIRS[name]()
    X, tabled = on_tables(problem)
    true = -problem.evaluate(X, return_values_of=["F"])[:, 0]
    assert np.std(tabled - true) < 0.15 * np.std(true)
    assert tabled == pytest.approx(true, rel=0.01)


def test_tables_give_the_turbulence_of_two_turbines():
    problem = farm(objectives="turbulence")
    X, tabled = on_tables(problem)
    true = problem.evaluate(X, return_values_of=["F"])[:, 0]
    assert np.ptp(true) > 0.03
    assert tabled == pytest.approx(true, abs=0.004)


def test_every_layout_of_the_tables_is_counted_as_an_evaluation():
    scored = []

    class Counting(Crowding):
        def power(self, batch):
            scored.append(len(batch.on))
            return super().power(batch)

    search = search_of(with_flow(Counting([SMALL], EVEN)), 100_000)
    assert search.budget.algorithm.evaluator.n_eval >= sum(scored) - 3 > 100


def test_tables_do_not_grow_with_the_farm():
    site = Site.rectangle(50_000, 50_000, min_spacing=400)
    problem = FarmProblem.build(SMALL, EVEN, site, count=2000, wake=Bastankhah())
    variants = np.array([[95.0, 110, 0]])
    tables, _ = measure_tables(problem.flow, site, variants, 400, False, (10**9, 10**9))
    ledger = tables.ledger(2000)
    arrays = [each for each in (*tables, *ledger) if isinstance(each, np.ndarray)]
    assert sum(each.nbytes for each in arrays) < 1e6


def test_a_front_under_a_limit_on_turbulence_has_every_count_up_to_the_crowded_end():
    problem = sites.site("ridge", 1)
    front = find_front(problem, evals=1_500_000, progress=False)
    verdicts = [problem.assess(layout) for layout in front.layouts]
    counts = sorted(map(len, front.layouts))
    assert all(verdict.feasible for verdict in verdicts)
    assert counts == list(range(3, counts[-1] + 1))
    assert counts[-1] >= 10


def within(radius):
    """A rule that adds up nothing: the distance of the farthest turbine from the middle."""

    def reach(layout, power_kw):
        return np.hypot(layout.x - 750, layout.y - 750).max()

    return {"available": [LayoutFunction("reach", reach)], "limits": {"reach": radius}}


def test_a_rule_in_python_leaves_the_other_parts_their_shortcuts():
    problem = farm(count=(2, 9), **within(480))
    assert choose(problem).name == "lattice"
    best = optimise(problem, evals=300_000, progress=False)
    # A ring of six about a seventh fits within 400 m, and eight need 461 m.
    assert best.feasible and len(best.layout) >= 7


def test_a_sum_over_turbines_in_python_is_followed_by_its_map():
    def rent(layout, power_kw):
        return 1 + np.sin(layout.x / 400).sum() + (layout.y / 900).sum()

    problem = farm(count=5, objectives=LayoutFunction("rent", rent))
    X, tabled = on_tables(problem)
    assert tabled == pytest.approx(problem.evaluate(X, return_values_of=["F"])[:, 0], abs=0.02)


def test_a_slow_rule_gets_few_calls_and_a_word_on_the_time(monkeypatch):
    calls = []

    def rent(layout, power_kw):
        calls.append(1)
        return layout.x.sum()

    monkeypatch.setattr(timing, "_clocked", lambda *_: 0.05)
    problem = farm(count=4, available=[LayoutFunction("rent", rent)], limits={"rent": 2000})
    choice = choose(problem)
    assert "rent takes about 0.064 s here, so allow 256 s" in choice.reason
    assert optimise(problem, evals=choice.evals // 20, progress=False).feasible
    assert len(calls) < 256 / 0.05 / 20


def test_only_a_slow_objective_is_taken_at_its_time():
    def dawdle(layout, power_kw):
        time.sleep(0.003)
        return 0.0

    slow, built_in = farm(objectives=[LayoutFunction("dawdle", dawdle), "cable"]).objectives
    parts = search_of(farm()).shortcuts.true.parts
    assert timing.measured_seconds(slow, parts) >= 0.004
    assert timing.measured_seconds(built_in, parts) == 0


@pytest.mark.skipif(numba.config.NUMBA_NUM_THREADS < 2, reason="needs two threads")
@pytest.mark.parametrize("kind", ["ridge", "nest"])
def test_any_number_of_threads_gives_the_same_bits(kind):
    problem = sites.site(kind)
    usual = numba.get_num_threads()
    found = []
    try:
        for threads in 1, 2:
            numba.set_num_threads(threads)
            found.append(run(problem, "memetic", 200_000).X)
    finally:
        numba.set_num_threads(usual)
    assert np.array_equal(*found)
