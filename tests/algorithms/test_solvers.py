"""The solvers that know they are placing turbines."""

from dataclasses import replace

import moocore
import numpy as np
import pytest
from pymoo.optimize import minimize

from tests.problems.test_encodings import RAGGED, TYPES, WIND, problem_named
from wflo_moo import get_algorithm, get_problem
from wflo_moo.algorithms.solvers.auto import choose
from wflo_moo.algorithms.solvers.kernels.chain import BEST, steer
from wflo_moo.algorithms.solvers.search.annealing import Annealing
from wflo_moo.algorithms.solvers.search.polish import Effort, polish
from wflo_moo.farm import Curve
from wflo_moo.objectives import LCOE, LayoutFunction, Noise
from wflo_moo.problems import FarmProblem
from wflo_moo.wakes import Bastankhah

TABULATED = replace(TYPES[0], ct=Curve.table([4, 9, 25], [0.85, 0.78, 0.05]))
NOISE = Noise([RAGGED.bounds[:2], RAGGED.bounds[2:]], 105)
PRICES = LCOE([2e6, 3.2e6], 5e4, 0.06, 20, 1e7, 4e3)


def run(problem, name, evals, seed=1, **parameters):
    result = minimize(problem, get_algorithm(name, **parameters), ("n_eval", evals), seed=seed)
    assert result.algorithm.evaluator.n_eval == evals
    return result


def best_of_random(problem, n):
    F, G = problem.evaluate(problem.encoding.sample(n, np.random.default_rng(0)))
    return F[(G <= 0).all(axis=1)].min()


def own(turbines=TABULATED, **options):
    return FarmProblem.build(turbines, WIND.split(10), RAGGED, **{"count": 14, **options})


def search_of(problem, evals=10_000):
    search = get_algorithm("anneal").setup(problem, termination=("n_eval", evals), seed=0).search
    X = problem.encoding.sample(3, search.rng)
    search.prepare(X, problem.evaluate(X, return_values_of=["F"]))
    return search


@pytest.mark.parametrize(
    ("name", "objective"),
    [
        *(
            (name, None)
            for name in ["kunakote-2", "kunakote-3", "bansal-26", "hidayat-3", "massan"]
        ),
        *(
            (name, objective)
            for name in ["some points", "fine cells"]
            for objective in ["cable", "land", NOISE, PRICES]
        ),
    ],
)
def test_a_chains_running_score_agrees_with_full_evaluation(name, objective):
    problem = problem_named(name)
    search = search_of(problem if objective is None else problem.with_objectives(objective))
    problem, encoding, chains = search.problem, search.encoding, search.exact_moves
    state = encoding.unpack(encoding.sample(1, search.rng))
    annealing = Annealing(chains, search.shortcuts.true, state, search.single_aim(1))
    annealing.allow_counts(*encoding.count)
    scores = []
    for _ in range(10):
        left = search.budget.left
        annealing.run(80, 0.2, 0.2)
        x = encoding.pack(annealing.best)
        scores.append(problem.evaluate(x, return_values_of=["F"])[0, 0])
        running = annealing.states.values[BEST, 0] @ annealing.goal.weights[0]
        assert running == pytest.approx(scores[-1], rel=1e-7, abs=1e-12)
        assert left - search.budget.left == 80
        assert problem.assess(problem.decode(x)).feasible
    assert min(scores) < scores[0] or min(scores) == 0


@pytest.mark.parametrize("acceptance", [0.01, 0.2])
def test_the_temperature_settles_where_the_wanted_share_is_accepted(acceptance):
    temperature, chances = 0.0, []
    for rise in np.random.default_rng(0).exponential(1e-6, 60_000):
        chance, temperature = steer(temperature, acceptance, rise)
        chances.append(chance)
    assert np.mean(chances[20_000:]) == pytest.approx(acceptance, rel=0.1)


@pytest.mark.parametrize(
    ("case", "target"), [(1, 0.0014505), (2, 0.0014085), (3, 0.0014548), (4, 0.0014150)]
)
def test_anneal_beats_the_best_mean_of_kunakote_et_al(case, target):
    problem = get_problem(f"kunakote-{case}")
    assert np.median([run(problem, "anneal", 25_000, seed).F[0] for seed in range(1, 6)]) <= target


def test_anneal_finds_the_exact_optimum_of_mosetti_a():
    problem = get_problem("mosetti-a")
    assert pytest.approx(problem.pareto_front()[0], rel=1e-9) == run(problem, "anneal", 100_000).F


def test_anneal_without_a_shortcut_keeps_a_limit_and_beats_random_search():
    extent = LayoutFunction("extent", lambda layout, power: np.ptp(layout.x))
    problem = own(cell=200, count=8, available=[extent], limits={"extent": 2400})
    result = run(problem, "anneal", 400)
    assert problem.assess(problem.decode(result.X)).feasible
    assert result.F[0] < best_of_random(problem, 400)


def test_polishing_reaches_a_local_optimum_inside_the_site():
    problem = get_problem("iea37-16")
    search = search_of(problem)
    X = problem.encode(problem.baseline)[None] * 0.99 + 3
    start = problem.encoding.unpack(X)
    left = search.budget.left
    effort = Effort(3000, 1e-10, 300.0)
    X = polish(search.shortcuts.fine, X, search.single_aim(1), [effort])
    evaluations = left - search.budget.left
    layout = problem.decode(X)
    gradient = problem.flow.power_and_gradient(problem.flow.batch(layout))[1]
    inner = problem.site.depth(layout.x, layout.y) > 1
    assert 10 < evaluations < 3000
    assert problem.assess(layout).feasible
    assert problem.assess(layout).aep_mwh > 390_000
    assert (
        np.abs(gradient[:, inner]).max()
        < np.abs(problem.flow.power_and_gradient(start)[1]).max() / 200
    )


def test_lattice_beats_the_winner_of_the_case_study():
    assert -run(get_problem("iea37-16"), "lattice", 40_000).F[0] > 418_924


@pytest.mark.parametrize("with_choices", [False, True])
def test_lattice_on_a_ragged_site_with_a_thrust_curve(with_choices):
    options = {"count": (8, 14), "hub_height": (70, 110)} if with_choices else {}
    problem = own(wake=Bastankhah(), **options)
    result = run(problem, "lattice", 1500)
    assert problem.assess(problem.decode(result.X)).feasible
    assert result.F[0] < best_of_random(problem, 1500)


def test_lattice_finds_the_shortest_cable():
    shortest = 15 * 260
    assert run(get_problem("iea37-16", objectives="cable"), "lattice", 1500).F[0] < 1.001 * shortest


# So short a run ends about 1 % inside a limit on land, a little more or less by the processor.
@pytest.mark.parametrize(
    ("name", "limit", "least_share"),
    [("cable", 5500, 0.99), ("land", 1.5, 0.985), ("noise", 39, 0.99)],
)
def test_lattice_goes_up_to_a_limit_and_keeps_it(name, limit, least_share):
    case = get_problem("iea37-16")
    house = Noise([(0, 1400), (1400, 0)], 105)
    problem = FarmProblem(case.encoding, case.flow, "aep", available=[house], limits={name: limit})
    scored = problem.assess(problem.decode(run(problem, "lattice", 5000).X))
    assert least_share * limit < scored.objectives[name] <= limit
    assert scored.aep_mwh > -run(problem, "ga", 2000).F[0]


def hypervolumes(name, evals):
    problem = get_problem(name).multi_objective()
    ours, plain = (run(problem, method, evals).F for method in ("memetic", "nsga2"))
    worst = np.vstack([ours, plain]).max(axis=0) + 1
    return moocore.hypervolume(ours, ref=worst), moocore.hypervolume(plain, ref=worst)


@pytest.mark.parametrize("name", ["massan", "iea37-16"])
def test_memetic_beats_nsga2_on_the_same_evaluations(name):
    ours, plain = hypervolumes(name, 10_000)
    assert ours > plain


@pytest.mark.parametrize(("name", "evals"), [("bansal-26", 10_000), ("mosetti-a", 20_000)])
def test_memetic_is_not_below_nsga2_on_cells_in_few_evaluations(name, evals):
    ours, plain = hypervolumes(name, evals)
    assert ours > plain or ours == pytest.approx(plain, rel=1e-12)


def test_memetic_comes_near_the_exact_front_of_mosetti_a():
    problem = get_problem("mosetti-a").multi_objective()
    exact = problem.pareto_front()
    found = run(problem, "memetic", 1_000_000).F
    assert np.mean(1 - np.sort(found[:, 1]) / np.sort(exact[:, 1])) < 0.001


def test_memetic_loses_nothing_that_it_finds():
    seen = []
    problem = get_problem("iea37-16", objectives=("cable", "land", "aep"))
    algorithm = get_algorithm("memetic", pop_size=10)
    result = minimize(
        problem,
        algorithm,
        ("n_eval", 4000),
        seed=1,
        callback=lambda run: seen.append(run.off.get("F")),
    )
    everything = moocore.filter_dominated(np.vstack(seen))
    assert len(result.F) > 10
    assert moocore.epsilon_additive(result.F, ref=everything) < 1e-6


def test_auto_goes_by_structure_and_says_what_it_picked():
    picks = {
        "kunakote-2": "anneal",
        "massan": "lattice",
        "iea37-16": "lattice",
        "signature": "cmaes",
    }
    for name, expected in picks.items():
        problem = get_problem(name)
        problem.title = "renamed"
        assert choose(problem).name == expected
    assert choose(own()).name == "lattice"
    assert choose(own(cell=400)).name == "anneal"
    assert choose(own(objectives=("aep", "cable"))).name == "memetic"
    result = run(get_problem("kunakote-2"), "auto", 500)
    assert result.algorithm.choice.name == "anneal"
    assert result.F == run(get_problem("kunakote-2"), "anneal", 500).F
