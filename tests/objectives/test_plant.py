import numpy as np
import pytest

from wflo_moo import InputError, InputWarning
from wflo_moo.cables import CableSystem, CableType
from wflo_moo.farm import Curve, Layout, Site, Turbine, WindRose
from wflo_moo.farm.depth import DepthGrid
from wflo_moo.objectives import LCOE, Capacity, HasDerivatives
from wflo_moo.objectives.base import offer_of
from wflo_moo.objectives.offers import Measure
from wflo_moo.problems import FarmProblem
from wflo_moo.wakes import NoWake

TYPES = [
    Turbine(80, 80, Curve.table([0, 10, 20, 30], [0, 1000, 2000, 500]), 0.8, "small"),
    Turbine(100, 100, Curve.table([0, 10, 20], [0, 3000, 5000]), 0.8, "large"),
]
CABLES = CableSystem([[0, 0]], [CableType(1, price=100), CableType(2, price=300)])
SEA = DepthGrid([0, 1000, 3000], [0, 3000], [[10, 20, 50], [16, 23, 40]])
COSTS = {"capital": [2e6, 3e6], "running": 5e4, "rate": 0.1, "life": 2, "fixed": 1e6}
MORE = {"per_metre": 1e3, "losses": 0.1, "price": 90, "currency": "EUR"}
SITING = {"cables": CABLES, "depth": SEA, "foundation": [[15, 1e6], [25, 2e6], [35, 4e6]]}
MONEY = ["lcoe", "capital", "annual_cost", "npv", "net_aep", "capacity"]
PAIR = Layout([1000, 2000], [0, 0], turbine=["small", "large"])


def plant(objectives, siting=SITING, count=(1, 7), **options):
    return FarmProblem.build(
        TYPES,
        WindRose([0], [10], [[1]]).split(10),
        Site.rectangle(3000, 3000, min_spacing=100),
        count=count,
        wake=NoWake(),
        objectives=objectives,
        available=[LCOE(**COSTS, **MORE, **siting)],
        cables=CABLES,
        depth=SEA,
        **options,
    )


def some_layouts(problem):
    X = np.random.default_rng(0).uniform(problem.xl, problem.xu, (4, problem.n_var))
    return problem.encoding.unpack(X).copy(), np.array([3000.0, 4000, 5000, 6000])


def test_the_money_by_hand():
    cables = 1000 * 300 + 1000 * 100
    foundations = 1.5e6 + 4e6
    capital = 5e6 + 1e6 + 180e3 + cables + foundations
    annuity = 1 / 1.1 + 1 / 1.21
    net_energy = 0.9 * 4000 * 8.76
    expected = {
        "array_cable": 2000,
        "cable_cost": cables,
        "foundation_cost": foundations,
        "capacity": 7,
        "capital": capital,
        "annual_cost": capital / annuity + 1e5,
        "aep": 4000 * 8.76,
        "net_aep": net_energy,
        "lcoe": (capital / annuity + 1e5) / net_energy,
        "npv": annuity * (90 * net_energy - 1e5) - capital,
    }
    verdict = plant("lcoe").assess(PAIR)
    assert {name: verdict.objectives[name] for name in expected} == pytest.approx(expected)
    assert verdict.figures["depth_m"].tolist() == [20, 35]


def test_every_amount_bears_the_currency():
    names = ["lcoe", "annual_cost", "capital", "npv", "cable_cost", "foundation_cost"]
    units = [objective.unit for objective in plant(names).objectives]
    assert units == ["EUR/MWh", "EUR/year", "EUR", "EUR", "EUR", "EUR"]


@pytest.mark.parametrize("name", [*MONEY, "array_cable", "cable_cost", "foundation_cost"])
def test_derivatives_match_differences(name):
    problem = plant(name)
    objective = problem.objectives[0]
    batch, power = some_layouts(problem)
    value, by_power, by_position = offer_of(objective, HasDerivatives).derivatives(batch, power)
    assert value == pytest.approx(objective(batch, power))
    rise = objective(batch, power + 0.5) - objective(batch, power - 0.5)
    assert rise == pytest.approx(by_power + 0 * rise, rel=1e-5)

    step = np.random.default_rng(1).normal(0, 1e-3, (4, 2, 7))
    moved = batch._replace(x=batch.x + step[:, 0], y=batch.y + step[:, 1])
    assert objective.follows_power == (by_position is None)
    predicted = np.zeros(4) if by_position is None else (by_position * step).sum(axis=(1, 2))
    assert objective(moved, power) - value == pytest.approx(predicted, rel=1e-3)


@pytest.mark.parametrize("name", MONEY)
def test_a_move_form_is_the_value(name):
    problem = plant(name, siting={})
    objective = problem.objectives[0]
    batch, power = some_layouts(problem)
    measure, per_kw, tariff, *_ = objective.move_form(7)
    value = per_kw * power
    if tariff:
        by_count = {key: getattr(tariff, key)[batch.n_turbines] for key in tariff._fields[:3]}
        divisor = power if measure == Measure.COST_PER_POWER else 1.0
        value += tariff._replace(**by_count).value(batch, divisor)
    assert objective.follows_power
    assert value == pytest.approx(objective(batch, power))


@pytest.mark.parametrize("name", MONEY[:4])
def test_costs_that_go_by_position_are_terms_of_the_move_form(name):
    problem, unsited = plant(name), plant(name, siting={})
    batch, power = some_layouts(problem)
    form = problem.objectives[0].move_form(7)
    terms = sum(factor * term(batch, power) for term, factor in form.terms)
    rest = problem.objectives[0](batch, power) - unsited.objectives[0](batch, power)
    assert terms / (power if form.measure == Measure.COST_PER_POWER else 1) == pytest.approx(rest)


def test_capacity_follows_the_rotor_and_is_a_cap():
    problem = plant("aep", limits={"capacity": 7})
    assert problem.assess(PAIR).feasible
    wider = problem.assess(Layout([0, 500], [0, 0], None, [160, 100], ["small", "large"]))
    assert "The capacity of 13 breaks its limit of 7." in wider.violations
    assert Capacity(rotors_vary=True).move_form(3) is None


def test_a_curve_without_a_cap_is_rated_at_the_strongest_wind():
    turbine = Turbine(40, 60, Curve.cubic(0.3), 0.88)
    wind = WindRose([0], [8, 12], [[0.5, 0.5]]).split(10)
    problem = FarmProblem.build(turbine, wind, Site.rectangle(500, 500), count=1)
    assert problem.assess(Layout([0], [0])).objectives["capacity"] == 0.5184


def test_cables_reach_the_fixed_turbines_of_a_farm_on_cells():
    fixed = Layout([1000], [0], turbine=["small"])
    problem = plant("array_cable", count=(1, 3), cell=1000, fixed=fixed)
    layout = Layout([1500], [500], turbine=["large"])
    expected = 1000 + np.hypot(500, 500)
    assert problem.evaluate(problem.encode(layout))[0] == pytest.approx(expected)
    network = problem.route_cables(layout)
    assert network.length == pytest.approx(expected)
    assert np.array_equal(network.points, problem.assess(layout).layout.points)


def test_turbines_on_missing_data_are_counted():
    with pytest.warns(InputWarning, match="missing depth data"):
        verdict = plant("lcoe").assess(Layout([1000, 4500], [0, 0], turbine=["small"] * 2))
    assert verdict.as_dict()["turbines_without_depth"] == 1
    assert verdict.figures["depth_m"].tolist() == [20, 50]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"losses": 8}, "a fraction"),
        ({"currency": "a\nb"}, "short label"),
        ({"foundation": [[20, 1], [30, 2]]}, "site.depth"),
        ({"depth": SEA, "foundation": [[30, 1], [20, 2]]}, "increasing"),
        ({"cables": CableSystem([[0, 0]], [CableType(3)])}, "price"),
    ],
)
def test_bad_costs_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        LCOE(**COSTS, **options)
