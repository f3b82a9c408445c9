"""Every way to run does what was asked, and gives the same result."""

import pickle
import warnings

import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.cmaes import CMAES
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.algorithms.soo.nonconvex.nelder import NelderMead
from pymoo.algorithms.soo.nonconvex.pso import PSO
from pymoo.core.algorithm import Algorithm
from pymoo.core.callback import Callback
from pymoo.core.population import Population
from pymoo.core.termination import Termination
from pymoo.operators.crossover.nox import NoCrossover
from pymoo.optimize import minimize
from pymoo.problems import get_problem as pymoo_problem
from pymoo.termination import get_termination

from wflo_moo import (
    InputError,
    InputWarning,
    find_front,
    get_algorithm,
    get_problem,
    load,
    optimise,
)
from wflo_moo.objectives import LayoutFunction
from wflo_moo.problems import FarmProblem
from wflo_moo.study import Study, solve

pytestmark = pytest.mark.usefixtures("no_figures")


class Generations(Termination):
    """It counts for itself, so it has a state to lose."""

    def __init__(self, n):
        super().__init__()
        self.n = n
        self.seen = []

    def _update(self, algorithm):
        self.seen.append(algorithm.n_gen)
        return float(len(self.seen) >= self.n)


class Log(Callback):
    def notify(self, algorithm):
        self.data[algorithm.n_gen] = algorithm.evaluator.n_eval


class Blind(Algorithm):
    def _initialize_infill(self):
        return self._infill()

    def _infill(self):
        return Population.new(X=self.problem.encoding.sample(10, self.random_state))

    def _advance(self, infills=None, **kwargs):
        self.pop = Population.merge(self.opt, infills)


class BlindFront(Blind):
    finds_front = True


def distinct(F):
    return np.unique(np.atleast_2d(F), axis=0)


def form_for(method, case="kunakote-2"):
    problem = get_problem(case)
    return problem.multi_objective() if getattr(method, "finds_front", False) else problem


def search(problem, method, **keywords):
    return (find_front if problem.n_obj > 1 else optimise)(problem, method, **keywords)


def study_record(problem, method, folder, **keywords):
    results = Study(problem, method, runs=1, **keywords).run(folder, jobs=1)
    assert results.unfinished.empty, results.unfinished["reason"][0]
    return results.record(*results.problems, *results.algorithms, 1)


@pytest.mark.parametrize("ending", ["budget", "termination", "both"])
@pytest.mark.parametrize("name", ["mfo", "nsga2", "memetic", "auto", BlindFront])
def test_minimize_a_single_run_and_a_study_give_the_same_result(name, ending, tmp_path):
    own = {} if ending == "budget" else {"termination": ("n_eval", 400)}
    budget = {"budget": {"evals": 400}, "termination": {}, "both": {"evals": 900}}[ending]
    method = name(**own) if name is BlindFront else get_algorithm(name, **own)
    problem = form_for(method)
    record = study_record("kunakote-2", method, tmp_path, **budget)
    seed = record["seed"]

    expected = minimize(problem, method, ("n_eval", 400), seed=seed)
    result = search(problem, method, seed=seed, **budget)
    run = solve(problem, method, seed=seed, **budget)
    assert record["n_eval"] == result.n_eval == run.n_eval == 400
    assert record["front"] == (problem.n_obj > 1)
    assert np.array_equal(record["X"], run.X)
    assert np.array_equal(run.F, distinct(expected.F))
    F = result.F if record["front"] else [[result.objectives["cost_per_power"]]]
    np.testing.assert_allclose(F, run.F, rtol=1e-12)


@pytest.mark.parametrize(("evals", "spent"), [(None, 30), (500, 30), (25, 25)])
@pytest.mark.parametrize("as_argument", [False, True])
def test_a_termination_is_joined_with_the_budget(evals, spent, as_argument):
    own = {"termination": Generations(3)}
    method = get_algorithm("nsga2", pop_size=10, **({} if as_argument else own))
    front = find_front("kunakote-2", method, evals=evals, **(own if as_argument else {}))
    assert front.n_eval == spent
    assert (front.summary["settings"]["evals"], own["termination"].seen) == (evals, [])


def test_no_default_budget_cuts_a_termination_short(monkeypatch):
    monkeypatch.setattr("wflo_moo.runs.job.DEFAULT_EVALS", 50)
    method = GA(pop_size=10)
    assert optimise("signature", method, termination=("n_gen", 8)).n_eval == 80
    assert optimise("signature", method).n_eval == 50


@pytest.mark.parametrize("method", [GA(pop_size=10), NelderMead(), NSGA2(pop_size=10)])
def test_pymoos_default_terminations_are_not_the_users(method):
    flat = pymoo_problem("sphere", n_var=2)
    assert solve(flat, method, evals=1500, seed=1).n_eval == 1500


def test_a_termination_of_pymoos_that_the_user_chose_is_kept():
    sphere = pymoo_problem("sphere", n_var=2)
    for method in (
        get_algorithm("ga", pop_size=10, termination=get_termination("soo")),
        PSO(pop_size=10, termination=get_termination("soo", period=3)),
    ):
        assert solve(sphere, method, evals=20_000, seed=1).n_eval < 20_000


@pytest.mark.parametrize("termination", ["soon", ("n_generations", 3), ("time", [])])
def test_a_bad_termination_is_refused(termination):
    with pytest.raises(InputError, match="termination"):
        optimise("signature", "de", termination=termination)


def test_the_callback_is_the_callers_own_and_the_algorithm_is_given_back():
    log = Log()
    front = find_front("kunakote-2", "nsga2", compare="mfo", evals=300, callback=log, out=None)
    assert log.data == {1: 100, 2: 200, 3: 300}
    assert front.algorithm.callback is log
    assert np.array_equal(front.F, front.values * [1, -1])
    np.testing.assert_allclose(front.F, distinct(front.algorithm.opt.get("F")), rtol=1e-12)
    assert front.algorithm.extend(("n_eval", 400)).algorithm.evaluator.n_eval == 400


def test_a_stored_or_pickled_result_has_no_algorithm(tmp_path):
    best = optimise("signature", GA(pop_size=10), evals=50, out=tmp_path)  # GA cannot be pickled
    assert best.algorithm.n_gen == 6
    assert load(tmp_path).algorithm is pickle.loads(pickle.dumps(best)).algorithm is None
    assert pickle.loads(pickle.dumps(solve(best.problem, GA(), evals=50, seed=1))).n_eval == 50


def test_a_termination_resumes_with_its_state_and_another_extends_the_run(tmp_path, monkeypatch):
    monkeypatch.setattr("wflo_moo.runs.checkpoint.checkpointer.INTERVAL", 0)
    monkeypatch.setattr("wflo_moo.runs.checkpoint.checkpointer.MAX_COST", 1e12)

    def stop(algorithm):
        if algorithm.n_gen == 4:
            raise KeyboardInterrupt

    def run(n, **keywords):
        method = get_algorithm("ga", pop_size=10)
        return optimise("signature", method, termination=Generations(n), out=tmp_path, **keywords)

    with pytest.raises(KeyboardInterrupt):
        run(6, callback=stop)
    log = Log()
    assert run(6, resume=True, callback=log).n_eval == run(6, resume=True).n_eval == 60
    assert list(log.data) == [4, 5, 6]
    assert run(2, resume=True).n_eval == 80


def test_an_algorithm_of_the_other_kind_is_refused():
    with pytest.raises(InputError, match="BlindFront finds a front"):
        optimise("kunakote-2", BlindFront())
    with pytest.raises(InputError, match="mfo takes one objective"):
        find_front("kunakote-2", "mfo")


def test_a_study_says_when_it_guesses_an_algorithms_kind(tmp_path):
    with pytest.warns(InputWarning, match="Blind does not say.* one objective; set `finds_front`"):
        assert not study_record("kunakote-2", Blind(), tmp_path, evals=20)["front"]
    with warnings.catch_warnings(action="error"):
        same = study_record(
            "kunakote-2", {"name": Blind(), "finds_front": False}, tmp_path, evals=20
        )
        study = Study("kunakote-2", {"name": Blind(), "finds_front": True}, runs=1, evals=20)
    assert not same["front"]
    with pytest.raises(InputError, match="finds_front was False, now True"):
        study.run(tmp_path, jobs=1)
    assert study.run(tmp_path, jobs=1, overwrite=True).runs["hypervolume"][0] > 0
    with pytest.raises(InputError, match="finds_front must be true or false"):
        Study("kunakote-2", {"name": "nsga2", "finds_front": "yes"})


@pytest.mark.parametrize("maximise", [True, False])
def test_compared_methods_pursue_the_users_objective_and_not_the_cable(maximise):
    sign = 1 if maximise else -1
    mine = LayoutFunction("mine", lambda _, power_kw: sign * power_kw, maximise)
    problem = get_problem("kunakote-4").with_objectives(["cable", mine])
    front = find_front(problem, "nsga2", compare="mfo", evals=300)
    alone = optimise(problem.with_objectives(mine), "mfo", evals=300)
    assert front.summary["gap_in"] == "mine"
    assert front.compared["mine"][0] == alone.objectives["mine"]


@pytest.mark.parametrize("name", ["ga", "nsga2", "spea2", "smsemoa"])
def test_mutation_alone_spends_the_budget_and_scores_what_it_made(name):
    method = get_algorithm(name, pop_size=10, crossover=NoCrossover())
    problem = form_for(method)
    pop = minimize(problem, method, ("n_eval", 60), seed=1).pop
    assert np.array_equal(pop.get("F"), problem.evaluate(pop.get("X"), return_values_of=["F"]))
    assert search(problem, method, evals=60).n_eval == 60


def test_a_method_that_proposes_nothing_new_ends_with_a_note():
    class Stuck(Blind):
        def _infill(self):
            return self.pop if self.is_initialized else super()._infill()

        def _advance(self, infills=None, **kwargs):
            pass

    with pytest.warns(InputWarning, match="Stuck proposed nothing new"):
        assert optimise("kunakote-2", Stuck(), evals=60).n_eval == 10


def test_pymoos_cmaes_repeats_with_seed_zero():
    first, again = (solve(pymoo_problem("sphere"), CMAES(), evals=100, seed=0) for _ in range(2))
    assert first.F == again.F


def test_a_plug_in_that_needs_a_short_seed_gets_one_in_a_study(tmp_path):
    class Seeding(BlindFront):
        def _setup(self, problem, **options):
            np.random.seed(self.seed)

    record = study_record("kunakote-2", Seeding(), tmp_path, evals=20)
    again = solve(form_for(Seeding), Seeding(), evals=20, seed=record["seed"])
    assert np.array_equal(record["X"], again.X)


def test_memetic_keeps_an_equality():
    class EvenCount(FarmProblem):
        def _evaluate(self, X, out, *args, **kwargs):
            super()._evaluate(X, out, *args, **kwargs)
            out["H"] = self.encoding.unpack(X).n_turbines[:, None] % 2.0

    case = get_problem("kunakote-2")
    problem = EvenCount(case.encoding, case.flow, ["cost", "power"])
    problem.n_eq_constr = 1
    result = minimize(problem, get_algorithm("memetic"), ("n_eval", 3000), seed=1)
    counts = problem.encoding.unpack(result.X).n_turbines
    assert len(counts) > 30 and not (counts % 2).any()


def test_a_front_that_restarts_with_fewer_members_keeps_both_ends(tmp_path):
    before = find_front("kunakote-2", "nsga2", evals=1000)
    before.save(tmp_path)
    firsts = []
    with pytest.warns(InputWarning, match="restarts"):
        find_front(
            "kunakote-2",
            get_algorithm("nsga2", pop_size=10),
            evals=1200,
            callback=lambda algorithm: firsts.append(algorithm.pop.get("F")),
            out=tmp_path,
            resume=True,
        )
    np.testing.assert_allclose(firsts[0].min(axis=0), before.F.min(axis=0))
    costs = np.sort(firsts[0][:, 0])
    assert np.diff(costs).max() < 0.25 * np.ptp(costs)
