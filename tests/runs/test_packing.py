import json
import random
from collections import defaultdict, deque
from dataclasses import dataclass
from enum import Enum
from functools import partial
from typing import NamedTuple

import numpy as np
import pytest
from scipy.spatial import KDTree

from wflo_moo import get_problem
from wflo_moo.runs.checkpoint.packing import pack
from wflo_moo.runs.checkpoint.references import References, Unstorable
from wflo_moo.runs.checkpoint.unpacking import unpack


class Mode(Enum):
    WIDE = 1


class Pair(NamedTuple):
    a: int
    b: object


@dataclass(frozen=True, slots=True)
class Frozen:
    size: int

    def twice(self):
        return 2 * self.size


def again(value, problem=None, resumed=None):
    before, after = (References({"problem": p}, {}, [__name__]) for p in (problem, resumed))
    nodes, data = pack(value, before)
    return unpack(json.loads(json.dumps(nodes)), data, after)


@pytest.mark.parametrize(
    "value",
    [
        [None, True, 2**80, -0.0, float("inf"), 0.1 + 0.2, "é", b"\0", (), {3}, frozenset("a")],
        {(1, 2): slice(1, None), 3: range(4), "q": deque([1], 5), "d": defaultdict(list, a=[1])},
        [np.float32(0.1), np.int64(3), np.bool_(True), float, np.sum, np.add],
        [Mode.WIDE, Pair(1, [2]), Frozen(3), partial(np.add, 1)],
        [np.zeros((0, 3)), np.array(2.0), np.array([{"a": 1}, None]), np.array(["ab"])],
        np.ones(2, np.dtype([("x", "f8"), ("on", "?")], align=True)),
    ],
)
def test_values_come_back_as_they_were(value):
    assert repr(again(value)) == repr(value)


def test_what_was_shared_is_shared_again():
    grid = np.arange(12.0).reshape(3, 4).copy()
    frozen, loop = Frozen(4), []
    loop.append(loop)
    grid, column, frozen, method, loop = again([grid, grid[::-1, 1], frozen, frozen.twice, loop])
    grid[0, 1] = -1
    assert list(column) == [9, 5, -1]
    assert method.__self__ is frozen and method() == 8 and loop[0] is loop


def test_generators_go_on_where_they_were():
    generators = [np.random.default_rng(1), np.random.RandomState(1), random.Random(1)]
    generators[0].spawn(1)
    [each.random() for each in generators]
    copies = again(generators)
    assert [each.random() for each in copies] == [each.random() for each in generators]
    assert copies[0].spawn(1)[0].random() == generators[0].spawn(1)[0].random()


def test_parts_of_the_problem_are_those_of_the_resumed_one():
    problem, resumed = get_problem("kunakote-2"), get_problem("kunakote-2")
    held = [problem.flow, problem.site.polygon, problem.table, problem.multi_objective()]
    flow, polygon, table, form = again(held, problem, resumed)
    assert flow is resumed.flow is form.flow
    assert polygon is resumed.site.polygon and table is resumed.table


@pytest.mark.parametrize("value", [iter([1]), lambda: 1, print, KDTree([[0, 0]])])
def test_what_cannot_be_stored_is_refused(value):
    with pytest.raises(Unstorable):
        again([value])
