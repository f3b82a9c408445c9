"""Objectives that read the flow share one solution of it."""

import pickle

import numpy as np
import pytest

from wflo_moo.farm import Curve, Layout, Site, Turbine, WindRose
from wflo_moo.objectives import FlowObjective, Turbulence
from wflo_moo.problems import Coordinates, FarmProblem
from wflo_moo.wakes import (
    Bastankhah,
    Flow,
    FlowModel,
    HasGradient,
    HasSpeedField,
    Neighbour,
    Niayifar,
    WithNeighbours,
)
from wflo_moo.wakes.kernels import downwind
from wflo_moo.wakes.model import offer_of

TURBINE = Turbine(80, 70, Curve.ramp(2000, 3, 12, 25), Curve.table([3, 12, 25], [0.8, 0.7, 0.1]))
WIND = WindRose(np.arange(0, 360, 10), [6, 9, 13], np.full((36, 3), 1 / 108), turbulence=0.1)
FLOW = Flow(TURBINE, WIND, Niayifar())
ENCODING = Coordinates(Site.rectangle(900, 900, min_spacing=200), TURBINE, (2, 5))
X = ENCODING.sample(4, np.random.default_rng(1))
NEXT_DOOR = [Neighbour(Layout([-300, -300], [200, 600]))]


class WorstLoss(FlowObjective):
    name = label = "worst_loss"

    def from_flow(self, solved):
        return (solved.free_power_kw - solved.turbine_power_kw).max(axis=1)


class Plain(FlowModel):
    def power(self, batch):
        return FLOW.power(batch)

    def figures(self, batch):
        return FLOW.figures(batch)


@pytest.mark.parametrize("flow", [FLOW, Plain(TURBINE, WIND), WithNeighbours(FLOW, NEXT_DOOR)])
def test_objectives_read_each_turbines_power_and_the_figures(flow):
    problem = FarmProblem(ENCODING, flow, [WorstLoss(), "turbulence", "power"])
    for x, f in zip(X, problem.evaluate(X, return_values_of=["F"]), strict=True):
        batch = flow.batch(problem.decode(x))
        power = flow.power(batch)
        turbulence = flow.figures(batch)["effective_turbulence"]
        expected = [(flow.free_power(batch) - power).max(), turbulence.max(), -power.sum()]
        assert f == pytest.approx(expected, rel=1e-9)
        assert problem.objectives[0](batch, power.sum(axis=1)) == pytest.approx(expected[0])


def test_the_flow_is_solved_once_for_each_layout(monkeypatch):
    problem = FarmProblem(ENCODING, FLOW, [WorstLoss(), "aep"], limits={"turbulence": 0.2})
    layouts = []
    power = downwind.power
    monkeypatch.setattr(downwind, "power", lambda *a: layouts.append(len(a[4].on)) or power(*a))
    problem.evaluate(X)
    problem.assess(problem.decode(X[0]))
    assert sum(layouts) == len(X) + 1


def test_a_subclass_that_redefines_the_call_keeps_its_value():
    class Percent(Turbulence):
        name = "percent"

        def __call__(self, batch, power_kw):
            return 100 * super().__call__(batch, power_kw)

    F = FarmProblem(ENCODING, FLOW, [Percent(FLOW), "turbulence"]).evaluate(X)[0]
    assert F[:, 0] == pytest.approx(100 * F[:, 1])


class Derated(WithNeighbours):
    def __init__(self, flow, share):
        super().__init__(flow, NEXT_DOOR)
        self.share = share

    def power(self, batch):
        return self.share * super().power(batch)


def test_a_subclass_of_with_neighbours_loses_its_offers_and_keeps_its_attributes():
    smooth = Flow(TURBINE, WIND, Bastankhah())
    assert offer_of(WithNeighbours(smooth, NEXT_DOOR), HasGradient)
    assert not offer_of(WithNeighbours(Plain(TURBINE, WIND), NEXT_DOOR), HasGradient)
    flow = Derated(smooth, 0.5)
    assert not offer_of(flow, HasGradient) and not offer_of(flow, HasSpeedField)
    batch = ENCODING.unpack(X)
    for twin in pickle.loads(pickle.dumps(flow)), flow.with_turbines(TURBINE):
        assert np.array_equal(twin.power(batch), flow.power(batch))
    problem = FarmProblem(ENCODING, flow, "power")
    assert problem.assess(problem.decode(X[0])).power_kw == pytest.approx(
        flow.power(batch)[0].sum()
    )
