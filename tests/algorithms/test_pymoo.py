"""Our methods under pymoo's tuning, wrappers and defaults, and plug-ins that go wrong."""

from copy import deepcopy

import numpy as np
import pytest
from pymoo.algorithms.hyperparameters import HyperparameterProblem, SingleObjectiveSingleRun
from pymoo.algorithms.moo.nsga2 import NSGA2 as StockNSGA2
from pymoo.constraints.as_obj import ConstraintsAsObjective
from pymoo.constraints.as_penalty import ConstraintsAsPenalty
from pymoo.constraints.eps import AdaptiveEpsilonConstraintHandling
from pymoo.core.crossover import Crossover
from pymoo.core.evaluator import Evaluator
from pymoo.core.mixed import MixedVariableGA
from pymoo.core.mutation import Mutation
from pymoo.core.parameters import flatten, get_params, hierarchical, set_params
from pymoo.core.population import Population
from pymoo.core.variable import Choice
from pymoo.decomposition.weighted_sum import WeightedSum as Decomposition
from pymoo.optimize import minimize
from pymoo.problems import get_problem as pymoo_problem
from pymoo.problems.multi_to_single import MultiToSingleObjective

from tests.algorithms.test_contract import SOLVERS, Toy, problem_for, small
from wflo_moo import InputError, InputWarning, get_algorithm, get_problem
from wflo_moo.algorithms import (
    ALGORITHMS,
    BBO,
    DE,
    GA,
    MFO,
    NSGA2,
    LayoutCrossover,
    Metaheuristic,
)
from wflo_moo.problems import EpsilonConstraint, WeightedSum

SPHERE = pymoo_problem("sphere", n_var=3)
METHODS = [name for name in ALGORITHMS if name not in SOLVERS]


def population(problem, algorithm, evals=60):
    return minimize(problem, algorithm, ("n_eval", evals), seed=1).pop.get("X").tolist()


def ends_of(variable):
    return variable.options if isinstance(variable, Choice) else variable.bounds


@pytest.mark.parametrize("name", METHODS)
def test_a_tuned_value_acts_as_if_it_had_been_given_to_the_constructor(name):
    tuned = small(name)
    values = {key: ends_of(v)[0] for key, v in flatten(get_params(tuned)).items() if "." not in key}
    assert ("steps" if name == "sweep" else "pop_size") in values  # a sweep's is its method's
    set_params(tuned, values)
    problem, size = problem_for(name), {"pop_size": 10}
    assert population(problem, tuned) == population(problem, get_algorithm(name, **size | values))


@pytest.mark.parametrize("name", [name for name in ALGORITHMS if name != "auto"])
def test_whatever_a_tuner_may_try_is_allowed(name):
    variables = flatten(get_params(get_algorithm(name)))
    rng = np.random.default_rng(1)
    for _ in range(8):
        corner = {key: ends_of(v)[rng.integers(2)] for key, v in variables.items()}
        method = get_algorithm(name)
        set_params(method, hierarchical(corner))
        assert method.setup(problem_for(name), termination=("n_eval", 1)).has_next()


@pytest.mark.parametrize("kind", [GA, NSGA2])
@pytest.mark.parametrize("key", ["mating.crossover.prob", "mating.mutation.prob"])
def test_tuning_reaches_the_operators_that_are_used(kind, key):
    farm = get_problem("kunakote-2")
    problems = [farm, SPHERE] if kind is GA else [farm.multi_objective(), pymoo_problem("zdt1")]
    tuned = kind(10)
    assert key in flatten(get_params(tuned))
    set_params(tuned, hierarchical({key: 0.2}))
    for problem in problems:
        assert population(problem, tuned) != population(problem, kind(10))
    assert StockNSGA2().mating.crossover.prob.value == 0.9


def test_a_tuned_probability_is_the_layout_crossovers_own():
    problem = get_problem("kunakote-2").multi_objective()
    tuned = NSGA2(10)
    set_params(tuned, {"mating": {"crossover": {"prob": 0.9}}})
    given = NSGA2(10, crossover=LayoutCrossover(prob=0.9))
    assert population(problem, tuned) == population(problem, given)


def test_a_tuned_value_is_checked_also_against_the_others():
    for method, values, message in [
        (DE(), {"F": -1}, "F must be a number"),
        (BBO(elites=20), {"pop_size": 10}, "elites .*at most 9"),
        (NSGA2(), {"mating": {"mutation": {"prob": 2}}}, "mutation's prob"),
    ]:
        set_params(method, values)
        with pytest.raises(InputError, match=message):
            method.setup(Toy(1 + isinstance(method, NSGA2)), termination=("n_eval", 10))


def test_a_subclass_may_adapt_a_parameter_freely():
    class Dithering(DE):
        def _propose(self):
            self.F = self.random_state.random((self.pop_size, 1))
            return super()._propose()

    assert population(SPHERE, Dithering(10)) != population(SPHERE, DE(10))


def test_hyperparameter_problem_tunes_a_method():
    farm = get_problem("kunakote-2")
    performance = SingleObjectiveSingleRun(farm, termination=("n_eval", 200), seed=1)
    problem = HyperparameterProblem(get_algorithm("pso"), performance, n_ieq_constr=1)
    best = minimize(problem, MixedVariableGA(pop_size=6), ("n_eval", 12), seed=1)
    assert performance(get_algorithm("pso", **best.X))["F"] == best.F
    assert len(np.unique(best.pop.get("F"))) == 6


@pytest.mark.parametrize("name", METHODS)
def test_adaptive_epsilon_keeps_the_budget_and_ends_feasible(name):
    problem = problem_for(name)
    wrapped = AdaptiveEpsilonConstraintHandling(small(name))
    result = minimize(problem, wrapped, ("n_eval", 97), seed=1)
    assert result.algorithm.evaluator.n_eval == 97
    assert (problem.evaluate(result.X)[1] <= 0).all()


def test_adaptive_epsilon_lets_members_break_the_constraint_for_a_while():
    def most_infeasible(method):
        counts = []

        def count(algorithm):
            counts.append(np.count_nonzero(algorithm.pop.get("G") > 0))

        minimize(Toy(), method, ("n_eval", 800), seed=1, callback=count)
        return max(counts[5:]), counts[-1]

    assert most_infeasible(DE(10)) == (0, 0)
    meanwhile, at_the_end = most_infeasible(AdaptiveEpsilonConstraintHandling(DE(10)))
    assert (meanwhile > 5, at_the_end) == (True, 0)


@pytest.mark.parametrize(
    ("name", "wrap"),
    [
        ("de", lambda farm: ConstraintsAsPenalty(farm)),
        ("ga", lambda farm: ConstraintsAsPenalty(farm)),
        ("nsga2", lambda farm: ConstraintsAsObjective(farm)),
        ("hma", lambda farm: WeightedSum(farm.multi_objective(), [1, 1], scale=1)),
        ("random-search", lambda f: EpsilonConstraint(f.multi_objective(), "aep", {"cable": 1e5})),
        (
            "mfo",
            lambda farm: MultiToSingleObjective(
                farm.multi_objective(), Decomposition(), {"weights": np.array([0.5, 0.5])}
            ),
        ),
    ],
)
def test_a_wrapped_farm_is_optimised_as_wrapped(name, wrap):
    problem = wrap(get_problem("iea37-16"))
    result = minimize(problem, small(name), ("n_eval", 40), seed=1)
    again = Evaluator().eval(problem, Population.new(X=result.pop.get("X")))
    assert np.array_equal(again.get("F"), result.pop.get("F"))


@pytest.mark.parametrize("name", ["nsga2", "smsemoa", "spea2"])
def test_a_pattern_gets_real_valued_operators(name):
    problem = get_problem("iea740", pattern="rows", n_turbines=8).multi_objective()
    method = small(name).setup(problem, termination=("n_eval", 10))
    assert type(method.mating.crossover).__name__ == "SBX"
    assert not ALGORITHMS["hma"].supports(problem.single_objective())


def test_without_a_termination_a_run_lasts_as_long_as_its_schedule(monkeypatch):
    result = minimize(SPHERE, MFO(10, horizon=900), seed=1)
    assert result.F == minimize(SPHERE, MFO(10), ("n_eval", 900), seed=1).F
    monkeypatch.setattr("wflo_moo.algorithms.core.checked.DEFAULT_HORIZON", 70)
    for method in MFO(10), GA(10):
        with pytest.warns(InputWarning, match="No termination was given"):
            assert minimize(SPHERE, method, seed=1).algorithm.evaluator.n_eval == 70


@pytest.mark.parametrize("kind", [DE, GA])
def test_a_finished_run_says_so_and_can_be_extended(kind):
    finished = minimize(SPHERE, kind(10), ("n_eval", 50), seed=1).algorithm
    with pytest.warns(InputWarning, match=r"algorithm\.extend"):
        minimize(SPHERE, finished, ("n_eval", 100))
    with pytest.warns(InputWarning, match="keeps the scores"):
        deepcopy(finished).setup(Toy(), termination=("n_eval", 100))
    with pytest.raises(InputError, match="has made 50 evaluations"):
        finished.extend(("n_eval", 50))
    longer = finished.extend(("n_eval", 100))
    assert longer.pop.get("X").tolist() == population(SPHERE, kind(10), 100)


@pytest.mark.parametrize(
    ("trials", "message"),
    [
        (lambda X: X[:3], r"Faulty proposed 3 trial\(s\) for 10 members; .*_select"),
        (lambda X: X[:1], r"Faulty proposed 1 trial\(s\)"),
        (lambda X: np.vstack([X, X]), r"Faulty proposed 20 trial\(s\)"),
        (lambda X: X.T, r"Faulty proposed an array of shape \(3, 10\); .* \(n, 3\)"),
        (lambda X: X[:0], r"shape \(0, 3\)"),
        (lambda X: X * np.nan, "Faulty proposed NaN"),
        (lambda X: None, "Faulty proposed a NoneType"),
        (lambda X: [X[0], X[1, :2]], "Faulty proposed a list"),
    ],
)
def test_a_plug_in_with_unusable_trials_is_named(trials, message):
    class Faulty(Metaheuristic):
        def _propose(self):
            return trials(self.members.X)

    with pytest.raises(InputError, match=message):
        population(SPHERE, Faulty(10))


@pytest.mark.parametrize(
    "spoil", [lambda X: X[1:], lambda X: X[..., 1:], lambda X: None, lambda X: X * np.nan]
)
def test_an_operator_with_unusable_children_is_named(spoil):
    class Faulty:
        def _do(self, problem, X, **kwargs):
            return spoil(X)

    class FaultyMutation(Faulty, Mutation): ...

    class FaultyCrossover(Faulty, Crossover): ...

    problem = get_problem("kunakote-2")
    with pytest.raises(InputError, match=r"FaultyMutation._do gave .* shape \(7, 100\)"):
        population(problem.multi_objective(), NSGA2(10, mutation=FaultyMutation()))
    with pytest.raises(InputError, match=r"FaultyCrossover._do gave .* shape \(2, 7, 100\)"):
        population(pymoo_problem("sphere", n_var=100), GA(10, crossover=FaultyCrossover(2, 2)))
