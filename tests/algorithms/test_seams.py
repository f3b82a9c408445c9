"""Whatever a user plugs into a problem is what every solver optimises."""

from pathlib import Path

import numpy as np
import pytest
from pymoo.core.population import Population
from pymoo.optimize import minimize

from tests.algorithms.test_solvers import run
from wflo_moo import InputError, InputWarning, get_algorithm, get_problem
from wflo_moo.algorithms.solvers.auto import choose
from wflo_moo.farm import Layout, Site, WindRose
from wflo_moo.objectives import AEP, LCOE, CostPerPower, Derivatives
from wflo_moo.problems import Coordinates, EpsilonConstraint, FarmProblem, WeightedSum
from wflo_moo.wakes import Flow, FlowModel

SOLVERS = ["auto", "anneal", "lattice"]


def eastness(batch):
    return (batch.x * batch.on).sum(axis=1) / np.maximum(batch.n_turbines, 1)


def layout_of(problem, name, evals):
    return problem.decode(run(problem, name, evals).X)


class Westward(AEP):
    name = "westward"

    def __call__(self, batch, power_kw):
        return super().__call__(batch, power_kw) * np.exp(-eastness(batch) / 300)


class FewOnly(CostPerPower):
    def __call__(self, batch, power_kw):
        return super().__call__(batch, power_kw) * (1 + (batch.n_turbines - 7) ** 2)


class WindyWest(FarmProblem):
    def power(self, batch):
        return super().power(batch) * np.exp(-eastness(batch) / 300)


class WindyWestFlow(Flow):
    def power(self, batch):
        return super().power(batch) * np.exp(-batch.x / 300)


def redefined(how):
    case = get_problem("iea37-16")
    if how == "objective":
        return case.with_objectives(Westward())
    if how == "problem":
        return WindyWest(case.encoding, case.flow, "aep")
    flow = WindyWestFlow(case.flow.turbines, case.flow.wind, case.flow.wake)
    return FarmProblem(case.encoding, flow, "aep")


@pytest.mark.parametrize("name", SOLVERS)
@pytest.mark.parametrize("how", ["objective", "problem", "flow"])
def test_a_redefined_value_is_the_one_optimised_and_assessed(how, name):
    problem = redefined(how)
    result = run(problem, name, 1200)
    layout = problem.decode(result.X)
    assert layout.x.mean() < -450  # the best layouts by plain energy are centred
    assert problem.assess(layout).objectives[problem.objectives[0].name] == pytest.approx(
        -result.F[0]
    )


def test_a_redefined_ratio_on_cells():
    assert not FewOnly.follows_power
    assert len(layout_of(get_problem("kunakote-2", objectives=FewOnly()), "auto", 1500)) == 7


def test_a_redefined_power_on_cells_is_assessed_on_and_off_the_cells():
    case = get_problem("kunakote-2")
    problem = WindyWest(case.encoding, case.flow, "power")
    full = case.decode(np.ones(100))
    for layout in Layout([100, 300], [100, 900]), full, Layout(full.x * 1.5, full.y):
        expected = case.assess(layout).power_kw * np.exp(-layout.x.mean() / 300)
        assert problem.assess(layout).power_kw == pytest.approx(expected)
    assert problem.pareto_front() is None


def test_a_restated_offer_is_used():
    class Doubled(AEP):
        follows_power = True

        def __call__(self, batch, power_kw):
            return 2 * super().__call__(batch, power_kw)

    assert choose(get_problem("iea37-16", objectives=Doubled())).name == "lattice"
    assert "gradients" in choose(get_problem("iea37-16", objectives=Doubled())).reason
    assert "gradients" not in choose(redefined("objective")).reason
    assert "in full" in choose(redefined("problem")).reason


def test_a_wrong_shortcut_is_noticed_and_left():
    class Careless(Westward):
        def derivatives(self, batch, power_kw):
            return Derivatives(self(batch, power_kw), by_power=self(batch, power_kw) / power_kw)

    with pytest.warns(InputWarning, match="gradients of iea37-16 disagree"):
        layout = layout_of(get_problem("iea37-16", objectives=Careless()), "lattice", 1200)
    assert layout.x.mean() < -450


@pytest.mark.parametrize("seed", range(3))
def test_jumps_in_the_power_curve_are_not_taken_for_a_wrong_gradient(seed, recwarn):
    example = Path(__file__).parents[2] / "problems" / "offshore.yaml"
    problem = get_problem(example, objectives="aep", **{"layout.count": 24})
    minimize(problem, get_algorithm("lattice"), ("n_eval", 110), seed=seed)
    assert not [each for each in recwarn if "disagree" in str(each.message)]


@pytest.mark.parametrize(
    ("value", "fault"), [(lambda p: p * np.nan, "NaN"), (lambda p: p[:, None], "shape")]
)
def test_an_objective_that_gives_no_numbers_is_named(value, fault):
    class Broken(AEP):
        name = "broken"

        def __call__(self, batch, power_kw):
            return value(power_kw)

    with pytest.raises(InputError, match=f"'broken' gave .*{fault}.*one finite number"):
        run(get_problem("kunakote-2", objectives=Broken()), "de", 200)


class Crowding(FlowModel):
    """Each turbine loses power to its neighbours, whatever the wind."""

    def power(self, batch):
        return 1000.0 * batch.on - self._losses(batch)[0].sum(axis=2)

    def _losses(self, batch):
        steps = np.array([axis[:, :, None] - axis[:, None] for axis in (batch.x, batch.y)])
        pairs = batch.on[:, :, None] & batch.on[:, None] & ~np.eye(batch.on.shape[1], dtype=bool)
        return 200 * pairs * np.exp(-np.square(steps).sum(axis=0) / 1e6), steps


class CrowdingWithGradient(Crowding):
    def power_and_gradient(self, batch):
        losses, steps = self._losses(batch)
        return self.power(batch).sum(), (4e-6 * losses * steps).sum(axis=3)[:, 0]


@pytest.mark.filterwarnings("error::wflo_moo.InputWarning")
@pytest.mark.parametrize("name", [*SOLVERS, "memetic"])
@pytest.mark.parametrize("kind", [Crowding, CrowdingWithGradient])
def test_a_flow_in_plain_python_works_with_every_solver(kind, name):
    case = get_problem("iea37-16")
    flow = kind(case.flow.turbines, case.flow.wind)
    encoding = Coordinates(Site.rectangle(1500, 1500, min_spacing=200), flow.turbines, 4)
    problem = FarmProblem(encoding, flow, ("cable", "power") if name == "memetic" else "power")
    corners = problem.assess(Layout([0, 0, 1500, 1500], [0, 1500, 0, 1500]))
    assert corners.efficiency < 1
    assert -np.ravel(run(problem, name, 1500).F.T[-1]).min() > 0.99 * corners.power_kw


def test_the_front_of_an_lcoe_has_the_users_own_cost():
    case = get_problem("kunakote-2")
    prices = LCOE(capital=6e5, running=2e4, rate=0.05, life=20, fixed=4e6)
    problem = FarmProblem(case.encoding, case.flow, prices)
    assert problem.trade_off == case.with_objectives(prices).trade_off == ("annual_cost", "aep")
    front = problem.multi_objective()
    assert front.single_objective().objectives[0].name == "lcoe"
    years = (1 - 1.05**-20) / 0.05
    assert front.evaluate(np.ones(100))[0][0] == pytest.approx((4e6 + 6e7) / years + 2e6)
    cost, energy = run(front, "memetic", 50_000).F.T
    assert (cost / -energy).min() == pytest.approx(run(problem, "anneal", 25_000).F[0], rel=1e-3)


@pytest.mark.parametrize("form", ["vectors", "layout", "population", "start"])
@pytest.mark.parametrize("name", SOLVERS)
def test_a_solver_starts_from_what_it_is_given(root, name, form):
    problem = get_problem("iea37-16")
    record = Layout(
        *np.loadtxt(root / "experiments/results/layouts/iea37-16.csv", delimiter=",", skiprows=1).T
    )
    X = problem.encode(record)[None]
    stale = Population.new(X=X, F=np.array([[-1e9]]))
    if form == "start":
        problem = FarmProblem(problem.encoding, problem.flow, "aep", start=record)
    sampling = {"vectors": X, "layout": record, "population": stale, "start": None}[form]
    assert -run(problem, name, 300, sampling=sampling).F[0] == pytest.approx(424_131.95, abs=0.1)


def test_auto_sees_the_farm_in_an_epsilon_constraint():
    both = get_problem("kunakote-2", objectives=("cost", "power"))
    problem = EpsilonConstraint(both, "power", {"cost": 30})
    best_44 = 44 * (2 / 3 + np.exp(-0.00174 * 44**2) / 3) / 0.00140789
    assert choose(problem).name == "anneal"
    for seed in 1, 2, 3:
        assert -run(problem, "auto", 20_000, seed).F[0] == pytest.approx(best_44, rel=1e-3)


def test_auto_sees_the_farm_in_a_weighted_sum():
    problem = WeightedSum(get_problem("iea37-16").multi_objective(), [10, 1], scale=1)
    assert choose(problem).name == "lattice"
    assert run(problem, "auto", 3000).F[0] < run(problem, "cmaes", 3000).F[0]


def test_auto_stays_itself_and_calls_back_once_a_generation():
    calls = []
    problem = get_problem("kunakote-2")
    result = minimize(problem, get_algorithm("auto"), ("n_gen", 4), callback=calls.append)
    assert [type(each).__name__ for each in calls] == ["Auto"] * 4
    assert type(result.algorithm.chosen).__name__ == "Anneal"


@pytest.mark.filterwarnings("error::wflo_moo.InputWarning")
@pytest.mark.parametrize("name", ["auto", "anneal", "ga", "memetic"])
@pytest.mark.parametrize("cell", [None, 150])
def test_fixed_turbines_are_counted_spaced_from_and_never_moved(cell, name):
    flow = get_problem("iea37-16").flow
    wind = WindRose(np.arange(0, 360, 10), [9.0], np.full((36, 1), 1 / 36))
    built = Layout([500, 700], [500, 1300])
    objectives = ("cable", "aep") if name == "memetic" else "aep"
    site = Site.rectangle(1500, 1500, min_spacing=400)
    options = {"count": 4, "cell": cell, "wake": flow.wake, "objectives": objectives}
    problem = FarmProblem.build(flow.turbines, wind, site, fixed=built, **options)
    result = run(problem, name, 1500)
    x, f = np.atleast_2d(result.X)[-1], np.atleast_2d(result.F)[-1]
    layout = problem.decode(x)
    assert np.array_equal(layout.points[4:], built.points)
    plain = FarmProblem.build(flow.turbines, wind, site, **options | {"count": 6, "cell": None})
    assert plain.assess(layout).feasible
    assert plain.assess(layout).aep_mwh == pytest.approx(-f[-1])
    new_only = Layout(layout.x[:4], layout.y[:4])
    assert problem.assess(new_only).as_dict() == problem.assess(layout).as_dict()
    assert "closer than" in problem.assess(Layout([510], [500])).violations[1]


def test_build_warns_of_wide_sectors():
    turbines = get_problem("iea37-16").flow.turbines
    wind = WindRose(np.arange(0, 360, 30), [9.0], np.full((12, 1), 1 / 12))
    with pytest.warns(InputWarning, match=r"30° apart.*wind\.split"):
        FarmProblem.build(turbines, wind, Site.rectangle(900, 900, min_spacing=260), count=3)
