"""Sites, encodings and the problem that joins them."""

import copy
import pickle
from functools import cache

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.optimize import minimize

from wflo_moo import InputError, InputWarning, get_algorithm, get_problem
from wflo_moo.farm import Circle, Curve, Layout, Site, Turbine, WindRose
from wflo_moo.problems import FarmProblem, WeightedSum

ORIGIN = np.array([4e5, 6e6])
ELL = np.array([(0, 0), (3000, 0), (3000, 1000), (1000, 1000), (1000, 2500), (0, 2500)]) + ORIGIN
HOLE = shapely.box(*(ORIGIN + 300), *(ORIGIN + 700))
ISLAND = shapely.box(*(ORIGIN + 2000), *(ORIGIN + 2400))
RAGGED = Site([shapely.Polygon(ELL).difference(HOLE), ISLAND], Circle(402_000, 6e6, 500), 350)
TYPES = [
    Turbine(80, 70, Curve.ramp(2000, 4, 12, 25), 0.8, "small"),
    Turbine(100, 90, Curve.ramp(3000, 4, 12, 25), 0.8, "large"),
]
WIND = WindRose.weibull([0, 120, 240], 1 / 3, 9, 2)
OWN = {
    "points": {"count": 25},
    "some points": {"count": (3, 20), "hub_height": (70, 110)},
    "fine cells": {"count": (10, 18), "cell": 120, "hub_height": (70, 90, 110)},
    "crowded cells": {"count": 28, "cell": 200},
}
NAMES = [*OWN, "kunakote-2", "kunakote-3", "bansal-26", "hidayat-3", "hidayat-4", "massan"]
seeds = st.integers(0, 10**6)


@cache
def problem_named(name):
    return FarmProblem.build(TYPES, WIND, RAGGED, **OWN[name]) if name in OWN else get_problem(name)


@given(seeds)
def test_depth_matches_shapely(seed):
    x, y = (np.random.default_rng(seed).uniform(-500, 3500, (200, 2)) + ORIGIN).T
    inside = shapely.contains_xy(RAGGED.polygon, x, y)
    distance = shapely.distance(RAGGED.polygon.boundary, shapely.points(x, y))
    depth = RAGGED.depth(x, y)
    assert depth[inside] == pytest.approx(distance[inside], abs=0.05)  # shapely's circle has facets
    assert (depth[~inside] < 0.05).all()


@pytest.mark.parametrize("name", NAMES)
@given(seed=seeds, corner=st.booleans())
def test_repair_makes_any_vector_feasible_and_then_leaves_it(name, seed, corner):
    problem, rng = problem_named(name), np.random.default_rng(seed)
    share = rng.random((1, problem.n_var))
    X = problem.xl + (share.round() if corner else share) * (problem.xu - problem.xl)
    repaired = problem.encoding.repair(X)
    assert problem.assess(problem.decode(repaired)).violations == []
    assert (problem.evaluate(repaired, return_values_of=["G"]) <= 0).all()
    assert ((problem.xl <= repaired) & (repaired <= problem.xu)).all()
    assert np.array_equal(problem.encoding.repair(repaired), repaired)


@pytest.mark.parametrize("name", NAMES)
def test_samples_are_feasible_and_survive_decoding_and_encoding(name):
    problem = problem_named(name)
    X = problem.encoding.sample(5, np.random.default_rng(0))
    for x, f in zip(X, problem.evaluate(X, return_values_of=["F"]), strict=True):
        verdict, objective = problem.assess(problem.decode(x)), problem.objectives[0]
        assert verdict.feasible
        assert objective.sign * verdict.objectives[objective.name] == pytest.approx(f[0], rel=1e-9)
        again = problem.evaluate(problem.encode(verdict.layout), return_values_of=["F"])
        assert again == pytest.approx(f, rel=1e-9)


@pytest.mark.parametrize(
    ("numbering", "cells"), [("all", [1, 3, 5, 99, 100]), ("free", [1, 4, 6, 99, 100])]
)
def test_cell_numbering(numbering, cells):
    problem = get_problem("kunakote-3", n_turbines=5, numbering=numbering)
    layout = problem.decode([1.4, 2.6, 3.4 if numbering == "all" else 4, 100, 100])
    assert (layout.x // 200 + 10 * (layout.y // 200) + 1).tolist() == cells


@pytest.mark.parametrize("name", ["kunakote-2", "hidayat-3"])
def test_an_empty_farm_is_infeasible_with_finite_objectives(name):
    single = get_problem(name)
    problem = single.with_objectives([*single.assess(Layout([], [])).objectives])
    F, G = problem.evaluate(problem.xl)
    assert np.isfinite(F).all()
    assert G.max() > 0
    assert F[0] > single.evaluate(single.xu)[0][0]


@pytest.mark.parametrize(
    ("name", "layout", "complaint"),
    [
        ("kunakote-2", Layout([100, 310], [100, 100]), "Turbine 2 is off the cell centres"),
        ("kunakote-2", Layout([100], [100], hub_height=[90]), "hub_height other than its type's"),
        ("kunakote-3", Layout([100], [100]), "has 1 turbines; the problem needs 39"),
        ("hidayat-3", Layout([100], [100], hub_height=[81]), "other than 50 to 80 m"),
        ("hidayat-1", Layout([900], [900]), "outside the site"),
        ("massan", Layout([0, 199.9], [0, 0]), "Turbines 1, 2 are closer than 200 m"),
        ("iea37-16", Layout([1300.01], [0]), "outside the site, by up to 0.01 m"),
    ],
)
def test_an_infeasible_layout_is_scored_and_told_why(name, layout, complaint):
    verdict = get_problem(name).assess(layout)
    assert verdict.power_kw > 0
    assert not verdict.feasible
    assert complaint in " ".join(verdict.violations)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("kunakote2", {}, "did you mean 'kunakote-2'"),
        ("kunakote-2", {"shadeing": "hub"}, "did you mean 'shading'"),
        ("kunakote-2", {"shading": "full"}, "Unknown shading 'full'"),
        ("kunakote-2", {"objectives": "cost,powr"}, "did you mean 'power'"),
        ("kunakote-2", {"objectives": "lcoe"}, "needs costs"),
        ("kunakote-2", {"objectives": ("cost", "cost")}, "each once"),
        ("kunakote-3", {"n_turbines": 101}, "101 turbines do not fit"),
        ("massan", {"n_turbines": 200}, "200 turbines do not fit"),
        ("massan", {"n_turbines": 2001}, "at most 2000"),
        ("massan", {"n_turbines": 2.5}, "whole number"),
        ("hidayat-1", {"site": "E"}, "Unknown site"),
        ("bansal-26", {"wakes": "no"}, "true or false"),
    ],
)
def test_bad_options_name_the_cause(name, options, message):
    with pytest.raises(InputError, match=message):
        get_problem(name, **options)


def test_a_count_at_the_limit_of_the_square_lattice_fits():
    problem = get_problem("massan", n_turbines=121)
    assert problem.assess(problem.decode(problem.encoding.repair(problem.xl[None]))).feasible


def test_free_positions_without_a_spacing_get_one():
    with pytest.warns(InputWarning, match="100 m"):
        problem = FarmProblem.build(TYPES, WIND, Site(Circle(0, 0, 500)), count=3)
    assert problem.site.min_spacing == 100


def test_two_turbines_on_one_spot_are_refused():
    with pytest.raises(InputError, match="1 and 3 stand on the same spot"):
        get_problem("kunakote-2").assess(Layout([100, 300, 100], [100, 100, 100]))


@pytest.mark.parametrize(
    ("name", "several"),
    [
        ("kunakote-2", ["cost", "power"]),
        ("hidayat-4", ["capital", "power"]),
        ("iea37-16", ["cable", "aep"]),
    ],
)
def test_single_and_multi_objective_forms_lead_to_each_other(name, several):
    single = get_problem(name)
    assert [o.name for o in single.multi_objective().objectives] == several
    back = get_problem(name, objectives=several).single_objective()
    assert back.objectives[0].name == single.objectives[0].name


def test_problems_pickle_and_copy_without_their_table():
    problem = get_problem("kunakote-2")
    expected = problem.evaluate(problem.xu)[0]
    assert len(pickle.dumps(problem)) < 50_000
    for twin in pickle.loads(pickle.dumps(problem)), copy.deepcopy(problem):
        assert twin.evaluate(problem.xu)[0] == expected


def test_a_stock_algorithm_runs_with_our_sampling_and_repair():
    problem = problem_named("points")
    algorithm = DE(pop_size=10, sampling=problem.sampling, repair=problem.repair)
    result = minimize(problem, algorithm, ("n_gen", 3), seed=1)
    assert problem.assess(problem.decode(result.X)).feasible


@pytest.mark.parametrize("name", ["kunakote-2", "kunakote-4", "hidayat-3"])
def test_grids_and_their_views_have_a_sampling_and_a_repair_too(name):
    farm = get_problem(name)
    for problem in farm, WeightedSum(farm.multi_objective(), [1, 1], scale=1):
        algorithm = DE(pop_size=10, sampling=problem.sampling, repair=problem.repair)
        result = minimize(problem, algorithm, ("n_gen", 3), seed=1)
        assert farm.assess(problem.decode(result.X)).feasible


def test_the_exact_front_is_only_offered_where_it_is_exact():
    assert get_problem("mosetti-a").pareto_front() == pytest.approx(
        np.array([[0.0015434]]), rel=1e-5
    )
    assert get_problem("mosetti-b").pareto_front() is None
    assert get_problem("mosetti-a", objectives=("cable", "power")).pareto_front() is None


def test_a_method_that_changes_one_variable_at_a_time_can_move_a_fixed_count():
    problem = get_problem("hidayat-2")
    early, late = (
        minimize(problem, get_algorithm("abc"), ("n_eval", evals), seed=1) for evals in (100, 3000)
    )
    assert late.F[0] < early.F[0]


def test_a_copied_grid_still_shares_its_columns_read_only():
    encoding, X = get_problem("kunakote-2").encoding, np.ones((2, 100))
    encoding.unpack(X)
    assert not any(column.flags.writeable for column in copy.deepcopy(encoding).unpack(X)[1:])
