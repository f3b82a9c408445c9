"""Every method begins where it is told to, and scores those points itself."""

import numpy as np
import pytest
from pymoo.core.evaluator import Evaluator
from pymoo.core.population import Population
from pymoo.core.sampling import Sampling
from pymoo.optimize import minimize
from pymoo.problems import get_problem as pymoo_problem

from wflo_moo import InputError, InputWarning, get_algorithm, get_problem
from wflo_moo.problems import FarmProblem, WeightedSum

METHODS = ["ga", "nsga2", "smsemoa", "spea2", "de", "bpso"]


def farm_for(name, case):
    problem = get_problem(case)
    return problem.multi_objective() if name in ("nsga2", "smsemoa", "spea2") else problem


def first_generation(problem, name, **options):
    return minimize(problem, get_algorithm(name, pop_size=10, **options), ("n_gen", 1), seed=1)


def layouts_in(result):
    return [result.problem.decode(x).points.tolist() for x in result.pop.get("X")]


class Recycled(Sampling):
    def __init__(self, population):
        super().__init__()
        self.population = population

    def do(self, problem, n_samples, **kwargs):
        return self.population


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize("wrap", [lambda population: population, Recycled])
def test_the_scores_of_another_problem_are_not_kept(name, wrap):
    X = np.random.default_rng(1).integers(2, size=(10, 100))
    old = Evaluator().eval(farm_for(name, "mosetti-a"), Population.new(X=X))
    old_scores = old.get("F")
    problem = farm_for(name, "kunakote-2")
    result = first_generation(problem, name, sampling=wrap(old))
    assert sorted(result.pop.get("X").tolist()) == sorted(X.tolist())
    assert np.array_equal(result.pop.get("F"), problem.evaluate(result.pop.get("X"))[0])
    assert result.algorithm.evaluator.n_eval == 10
    assert np.array_equal(old.get("F"), old_scores)


@pytest.mark.parametrize("name", METHODS)
def test_layouts_are_among_the_first_points_and_the_rest_are_drawn(name):
    problem = farm_for(name, "kunakote-2")
    one, other = (problem.decode(np.arange(100) % step == 0) for step in (3, 7))
    for sampling, wanted in [(one, [one]), ([one, other], [one, other])]:
        found = layouts_in(first_generation(problem, name, sampling=sampling))
        assert len(found) == 10
        assert all(layout.points.tolist() in found for layout in wanted)


def test_a_layout_starts_a_weighted_sum():
    problem = WeightedSum(get_problem("kunakote-2").multi_objective(), [1, 1], scale=1)
    layout = problem.decode(np.arange(100) % 3 == 0)
    assert layout.points.tolist() in layouts_in(first_generation(problem, "ga", sampling=layout))


@pytest.mark.parametrize("name", ["ga", "de"])
def test_a_start_that_does_not_fit_is_refused(name):
    layout = get_problem("iea37-16").baseline
    mistakes = [
        (layout, "no wind farm"),
        ([[0.5, 0.5]], "rows of 3 variables"),
        ([[0.5, 0.5, np.nan]], "finite"),
        ([layout, [0.5] * 3], "numbers in a regular array"),
        ("layout.csv", "Unknown sampling"),
        ([], "one or more rows"),
    ]
    for sampling, message in mistakes:
        with pytest.raises(InputError, match=message):
            first_generation(pymoo_problem("sphere", n_var=3), name, sampling=sampling)


def test_a_start_beyond_the_bounds_is_moved_or_refused():
    sphere = pymoo_problem("sphere", n_var=3)
    with pytest.warns(InputWarning, match="moved onto them"):
        result = minimize(sphere, get_algorithm("ga", sampling=[[0.5, 0.5, 7]]), ("n_eval", 1))
    assert result.X.tolist() == [0.5, 0.5, 1]
    with pytest.raises(InputError, match="within the bounds"):
        first_generation(sphere, "de", sampling=[[0.5, 0.5, 7]])


@pytest.mark.parametrize("name", [*METHODS, "cmaes", "abc", "weed"])
def test_the_farms_own_start_is_used_unless_sampling_is_given(name):
    case = get_problem("kunakote-2")
    draft, other = (case.decode(np.arange(100) % step == 0) for step in (3, 7))
    objectives = farm_for(name, "kunakote-2").objectives
    problem = FarmProblem(case.encoding, case.flow, objectives, start=draft)
    assert draft.points.tolist() in layouts_in(first_generation(problem, name))
    assert draft.points.tolist() not in layouts_in(first_generation(problem, name, sampling=other))
