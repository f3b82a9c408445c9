"""The methods for several objectives, and L-SHADE."""

import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from pymoo.algorithms.moo import age, gde3, moead, mopso_cd, nsga3, rvea
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance
from pymoo.optimize import minimize
from pymoo.problems import get_problem as pymoo_problem

from tests.algorithms.test_solvers import run
from wflo_moo import InputError, get_algorithm, get_problem
from wflo_moo.algorithms import ALGORITHMS, MOGWO
from wflo_moo.algorithms.core.front_metaheuristic import FrontMembers
from wflo_moo.algorithms.core.fronts import crowding
from wflo_moo.algorithms.genetic.directions import even_directions

RIVALS = ["nsga3", "moead", "rvea", "agemoea", "gde3", "mopso", "mogwo", "momfo"]
STOCK = {
    "nsga3": nsga3.NSGA3,
    "moead": moead.MOEAD,
    "rvea": rvea.RVEA,
    "agemoea": lambda directions: age.AGEMOEA(len(directions)),
    "gde3": lambda directions: gde3.GDE3(len(directions)),
    "mopso": lambda directions: mopso_cd.MOPSO_CD(len(directions), archive_size=len(directions)),
}


class Stretched(Problem):
    """Another problem in other units and from another zero."""

    def __init__(self, problem, factors):
        super().__init__(problem.n_var, problem.n_obj, xl=problem.xl, xu=problem.xu)
        self.problem, self.factors = problem, np.array(factors)

    def _evaluate(self, X, out):
        out["F"] = (self.problem.evaluate(X) - 4) * self.factors


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", STOCK)
def test_each_of_pymoos_methods_is_as_good_as_pymoos_own_class(name):
    problem = pymoo_problem("dtlz2", n_var=6)
    size = {"pop_size": 21} | ({"archive_size": 21} if name == "mopso" else {})
    ours = run(problem, name, 1050, **size).F
    theirs = minimize(problem, STOCK[name](even_directions(3, 21)), ("n_eval", 1050), seed=1).F
    assert moocore.hypervolume(ours, ref=1.1) > 0.93 * moocore.hypervolume(theirs, ref=1.1)


@pytest.mark.parametrize("name", [*RIVALS, "sweep"])
def test_the_objectives_units_do_not_matter(name):
    zdt1 = pymoo_problem("zdt1", n_var=4)
    volumes = [
        moocore.hypervolume(
            zdt1.evaluate(run(Stretched(zdt1, factors), name, 1500, pop_size=20).X), ref=1.1
        )
        for factors in ([1, 1], [2.0**-10, 2.0**10])
    ]
    assert volumes[0] > 0.6
    assert volumes[1] == pytest.approx(volumes[0], rel=0.04)


FARMS = {
    "cells with sizes": lambda: get_problem("hidayat-3").multi_objective(),
    "numbered cells": lambda: get_problem("kunakote-4").multi_objective(),
    "rows": lambda: get_problem("iea740", pattern="rows", direction_step=30).multi_objective(),
    "five objectives": lambda: get_problem(
        "massan", n_turbines=[5, 12], objectives=["cost", "power", "cable", "land", "capacity"]
    ),
}


@pytest.mark.filterwarnings("ignore::wflo_moo.InputWarning")
@pytest.mark.parametrize("farm", FARMS)
def test_every_rival_gives_a_feasible_front_on_every_encoding(farm):
    problem = FARMS[farm]()
    for name in [*RIVALS, "sweep"]:
        result = run(problem, name, 47, pop_size=10)
        F, G = problem.evaluate(result.X, return_values_of=["F", "G"])
        assert (G <= 0).all() and np.allclose(F, result.F), name
        assert moocore.is_nondominated(F, keep_weakly=True).all(), name


@pytest.mark.parametrize("name", RIVALS)
def test_a_rival_finds_its_way_into_tight_constraints(name):
    problem = pymoo_problem("tnk")
    result = run(problem, name, 1000, pop_size=20)
    assert (problem.evaluate(result.X)[1] <= 0).all()
    assert moocore.hypervolume(result.F, ref=1.2) > 0.5  # the true front's is 0.65


@pytest.mark.parametrize(("n_obj", "expected"), [(2, 100), (3, 91), (4, 84), (5, 70)])
def test_directions_are_the_finest_lattice_that_fits(n_obj, expected):
    assert even_directions(n_obj, 100).shape == (expected, n_obj)


@pytest.mark.parametrize(
    ("name", "parameters", "message"),
    [
        ("nsga3", {"ref_dirs": np.eye(3)}, "rows of 2 numbers"),
        ("rvea", {"ref_dirs": [[0, 0], [1, 0]]}, "not all zero"),
        ("moead", {"n_offsprings": 5}, "takes no n_offsprings"),
        ("gde3", {"variant": "best"}, "variant"),
        ("mogwo", {"sampling": "layouts"}, "no wind farm"),
        ("momfo", {"sampling": "grid"}, "layouts"),
    ],
)
def test_what_a_rival_cannot_use_is_refused(name, parameters, message):
    with pytest.raises(InputError, match=message):
        run(pymoo_problem("zdt1"), name, 10, **parameters)


def members(F, G=None):
    scored = Population.new(F=np.array(F, float), G=np.array(G or [0] * len(F), float)[:, None])
    return FrontMembers.read(scored, np.arange(len(F))[:, None])


def test_members_rank_by_violation_then_front_then_room():
    found = members([[0, 9], [1, 5], [2, 4.9], [9, 0], [5, 6], [0, 0]], [0, 0, 0, 0, 0, 1])
    assert found.order().tolist() == [0, 3, 2, 1, 4, 5]
    assert found.front(3).X.ravel().tolist() == [0, 1, 3]
    assert found[[1, 0, 4]].beats(found[[4, 3, 5]]).tolist() == [True, False, True]
    assert members([[0, 0], [1, 1]], [2, 1]).front(5).X.tolist() == [[1]]


@given(arrays(int, (7, 3), elements=st.integers(0, 10**6), unique=True))
def test_crowding_is_pymoos(F):
    assert crowding(F) / 3 == pytest.approx(calc_crowding_distance(F.astype(float)))


def test_leaders_favour_the_sparse_parts_of_the_archive():
    method = MOGWO().setup(pymoo_problem("zdt1"), termination=("n_eval", 1), seed=1)
    method.archive = members([[x, 10 - x] for x in (0, 1, 1.1, 1.2, 5, 10)])
    shares = np.bincount(method.leaders(36_000).X.ravel()) / 1000
    assert shares == pytest.approx([10, 3, 1, 5, 7, 10], abs=0.3)


def test_lshade_solves_rastrigin_in_ten_dimensions():
    result = run(pymoo_problem("rastrigin", n_var=10), "lshade", 100_000)
    assert result.F[0] < 1e-8
    assert (result.algorithm.pop_size, len(result.algorithm.members)) == (180, 4)


@pytest.mark.parametrize("name", [n for n, e in ALGORITHMS.items() if e.needs != "coordinates"])
def test_every_method_can_start_from_layouts_or_from_uniform_draws(name):
    problem = get_problem("kunakote-2")
    problem = problem.multi_objective() if ALGORITHMS[name].multi_objective else problem
    counts = {}
    for sampling in "layouts", "uniform":
        method = get_algorithm(name, sampling=sampling)
        asked = method.setup(problem, termination=("n_eval", 1000), seed=1).ask()
        counts[sampling] = problem.encoding.unpack(asked.get("X")).n_turbines
    assert counts["layouts"].max() == 100
    assert (np.abs(counts["uniform"] - 50) < 20).all()
