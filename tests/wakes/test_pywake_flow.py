"""PyWake's models as the flow: every value is PyWake's own."""

import cloudpickle
import numpy as np
import pytest
from py_wake.deficit_models import NOJDeficit, SelfSimilarityDeficit2020
from py_wake.deficit_models.utils import ct2a_mom1d
from py_wake.examples.data.hornsrev1 import V80, Hornsrev1Site
from py_wake.literature.gaussian_models import Niayifar_PorteAgel_2016
from py_wake.literature.noj import Jensen_1983
from py_wake.superposition_models import LinearSum, SquaredSum
from py_wake.wind_farm_models import All2AllIterative, PropagateDownwind

from wflo_moo.errors import InputError
from wflo_moo.farm import Curve, Layout, Turbine, WindRose
from wflo_moo.runs.identity.fingerprint import Fingerprint
from wflo_moo.wakes import Bastankhah, Flow, Jensen
from wflo_moo.wakes.neighbours import Neighbour, WithNeighbours
from wflo_moo.wakes.pywake import PyWakeFlow

THRUST = Curve.table([3, 10, 25], [0.85, 0.75, 0.05])
SMALL = Turbine(100, 90, Curve.table([3, 12, 25], [0, 3000, 3000]), THRUST, "small")
TALL = Turbine(100, 120, Curve.table([3, 11, 25], [0, 3500, 3500]), 0.8, "tall")
UNEVEN = WindRose([5, 80, 200, 265], [0, 6, 9, 17], np.arange(16).reshape(4, 4) / 120, 80, 0.14)
LAYOUT = Layout([0, 520, 130], [0, 70, 610], turbine=["small", "tall", "small"])


def jensen(site, turbines):
    return PropagateDownwind(site, turbines, NOJDeficit(ct2a_mom1d, k=0.05), SquaredSum())


def test_our_wind_and_turbines_reach_the_model():
    theirs = PyWakeFlow(jensen, [SMALL, TALL], UNEVEN)
    ours = Flow([SMALL, TALL], UNEVEN, Jensen(0.05))
    batch = ours.batch(LAYOUT).take([0, 0, 0])
    batch.on[1:] = [[True, False, True], [False] * 3]
    assert theirs.power(batch) == pytest.approx(ours.power(batch), rel=1e-9)
    assert theirs.free_power(batch) == pytest.approx(ours.free_power(batch), rel=1e-9)
    view = np.array([[-400, 300], [1200, 900]]), np.array([[0, 25], [130, 900]]), 265, 9, 90
    assert theirs.speed_field(LAYOUT, *view) == pytest.approx(ours.speed_field(LAYOUT, *view))


@pytest.mark.parametrize("as_function", [False, True])
def test_a_finished_model_keeps_its_own_site_and_turbines(as_function):
    model = Jensen_1983(Hornsrev1Site(), V80())
    flow = PyWakeFlow((lambda: Jensen_1983(Hornsrev1Site(), V80())) if as_function else model)
    before = Fingerprint(flow).digest
    mwh = 8.76 * flow.power(flow.batch(LAYOUT)).sum()
    assert Fingerprint(flow).digest == before
    shipped = cloudpickle.loads(cloudpickle.dumps(flow))
    assert 8.76 * shipped.power(flow.batch(LAYOUT)).sum() == mwh
    assert mwh == pytest.approx(1000 * model.aep(LAYOUT.x, LAYOUT.y), rel=1e-12)
    stand_in = flow.stand_ins()[-1]
    assert isinstance(stand_in.wake, Jensen)
    assert stand_in.free_power(flow.batch(LAYOUT)) == pytest.approx(
        flow.free_power(flow.batch(LAYOUT))
    )


def test_a_neighbours_type_is_added_to_a_finished_model():
    flow = PyWakeFlow(Jensen_1983(Hornsrev1Site(), V80()), stand_in=Bastankhah())
    among = WithNeighbours(flow, [Neighbour(Layout([-600], [0]), TALL)])
    for each in among, among.stand_ins()[-1]:
        figures = each.figures(each.batch(LAYOUT))
        assert 30 < figures["loss_caused_by_neighbours_mwh"] < 600
        assert figures["neighbours_aep_mwh"] > 15_000  # more than a V80 can give here


def test_blockage_slows_the_turbine_in_front():
    def blocked(site, turbines):
        blockage = SelfSimilarityDeficit2020()
        return All2AllIterative(site, turbines, NOJDeficit(), LinearSum(), blockage)

    flow = PyWakeFlow(blocked, SMALL, WindRose([270], [8], [[1]]))
    batch = flow.batch(Layout([0, 300], [0, 0]))
    assert 0.95 < flow.power(batch)[0, 0] / flow.free_power(batch)[0, 0] < 0.999


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((Niayifar_PorteAgel_2016, SMALL, UNEVEN), "depends on the ambient turbulence"),
        ((jensen,), "needs turbines and wind"),
        ((lambda site: None, SMALL, UNEVEN), r"must take \(site, windTurbines\) or nothing"),
        ((lambda: NOJDeficit(),), "not NOJDeficit"),
        ((lambda: Jensen_1983(Hornsrev1Site(), V80()), SMALL), "V80 has a rotor of 80 m"),
    ],
)
def test_what_cannot_work_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        PyWakeFlow(*arguments)
