from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wflo_moo import InputError
from wflo_moo.objectives import Cable, Cost, Land, Power
from wflo_moo.study import compare_with_front

COST_POWER = SimpleNamespace(objectives=(Cost(), Power()))
FRONT = [(1, -100), (2, -250), (4, -400)]


@pytest.mark.parametrize(
    ("point", "dominated", "front_value", "gap"),
    [
        ((2, -200), True, 250, 20),
        ((2, -250), False, 250, 0),
        ((2 - 1e-13, -250 + 1e-10), False, 250, 0),
        ((2, -275), False, 250, -10),
        ((3, -250), True, 250, 0),
        ((0.5, -10), False, None, None),
    ],
)
def test_verdicts_by_hand(point, dominated, front_value, gap):
    verdict = compare_with_front(COST_POWER, FRONT, {"a": point}).verdicts["a"]
    assert verdict[1:] == (dominated, front_value, gap)


def test_best_ratio_and_hypervolume_by_hand():
    comparison = compare_with_front(COST_POWER, FRONT, reference=(5, 0))
    assert (comparison.pick, comparison.best_ratio) == (1, 2 / 250)
    assert comparison.hypervolume == 100 + 2 * 250 + 400
    assert compare_with_front(COST_POWER, FRONT).reference == pytest.approx([4.3, 70])


def test_three_objectives_hold_both_of_the_others():
    problem = SimpleNamespace(objectives=(Power(), Cable(), Land()))
    front = [(-100, 1, 1), (-200, 2, 2), (-300, 2, 5)]
    comparison = compare_with_front(problem, front, {"a": (-150, 2, 3)})
    assert comparison.verdicts["a"][1:] == (True, 200, 25)
    assert comparison.best_ratio is None
    in_land = compare_with_front(problem, front, {"a": (-150, 2, 3)}, gap_in="land")
    assert in_land.verdicts["a"].gap_percent == 50


def test_a_one_point_front_has_a_hypervolume():
    assert compare_with_front(COST_POWER, [(2, -50)]).hypervolume == pytest.approx(0.2 * 5)


@given(st.lists(st.tuples(st.integers(1, 6), st.integers(1, 6)), min_size=2, max_size=8))
def test_dominance_is_the_textbooks(points):
    point, *front = points
    verdict = compare_with_front(SimpleNamespace(n_obj=2), front, {"a": point}).verdicts["a"]
    assert verdict.dominated == any(p != point and np.less_equal(p, point).all() for p in front)


def test_a_result_with_the_wrong_objectives_is_refused():
    with pytest.raises(InputError, match="'mfo' needs a value for each of cost, power"):
        compare_with_front(COST_POWER, FRONT, {"mfo": [0.0014]})
