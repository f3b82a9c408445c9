"""Top-hat wakes taken as whole cones, which begin at their apex upwind of the rotor."""

import math
from typing import NamedTuple

import numpy as np

from wflo_moo._support.jit import helper, kernel, summing
from wflo_moo.farm.arrays import Floats


class Cone(NamedTuple):
    """A wake's ``radius`` [m] and its deficit or ``strength`` at the rotor; its ``expansion``."""

    radius: float
    strength: float
    expansion: float


class ConeShape(NamedTuple):
    """The same wake as a shape, for single moves at a constant Ct."""

    separable: bool = True

    def source(self, ct: float, radius: float) -> tuple[float, float]:
        return 1.0 - math.sqrt(1.0 - ct), radius

    def reach(self, wake: tuple[float, float, float], downwind: float, radius: float) -> float:
        _, size, growth = wake
        return size + growth * downwind

    def deficit(
        self, wake: tuple[float, float, float], downwind: float, offset_sq: float, radius: float
    ) -> float:
        strength, size, growth = wake
        narrowing = size / (size + growth * abs(downwind))
        return strength * narrowing * narrowing


@summing
def _exchange(
    cone: Cone, x: float, y: float, along: Floats, across: Floats, ahead: Floats, back: Floats
) -> tuple[float, float]:
    """Add the squared deficits of a turbine at x, y to others; return theirs on it.

    ``ahead`` holds the sums in wind that blows toward greater ``along``, ``back`` in its opposite.
    """
    own_ahead = 0.0
    own_back = 0.0
    at_rotor = (cone.strength * cone.radius**2) ** 2
    for j in range(len(along)):
        growth = cone.expansion * (along[j] - x)
        offset = across[j] - y
        width_sq = (cone.radius + abs(growth)) ** 2
        term = at_rotor / (width_sq * width_sq)
        cast = term if offset < cone.radius + growth else 0.0
        received = term if offset < cone.radius - growth else 0.0
        ahead[j] += cast
        back[j] += received
        own_ahead += received
        own_back += cast
    return own_ahead, own_back


@helper
def _sum_deficits(cone: Cone, along: Floats, across: Floats, ahead: Floats, back: Floats) -> None:
    """Sum the squared deficits both ways along one axis, for turbines sorted by ``across``."""
    n = len(along)
    first = math.inf
    last = -math.inf
    for i in range(n):
        first = min(first, along[i])
        last = max(last, along[i])
    end = 0
    for i in range(n):
        widest = cone.radius + cone.expansion * max(last - along[i], along[i] - first)
        while end < n and across[end] <= across[i] + widest:
            end += 1
        while across[end - 1] > across[i] + widest:
            end -= 1
        near = slice(i + 1, end)
        own = _exchange(
            cone, along[i], across[i], along[near], across[near], ahead[near], back[near]
        )
        ahead[i] += own[0]
        back[i] += own[1]


@helper
def _yield_at(cubics: Floats, squared_deficit: float) -> float:
    place = min(math.sqrt(squared_deficit), 1.0) * len(cubics)
    piece = min(int(place), len(cubics) - 1)
    t = place - piece
    return float(
        cubics[piece, 0] + t * (cubics[piece, 1] + t * (cubics[piece, 2] + t * cubics[piece, 3]))
    )


@kernel
def cone_power(
    cone: Cone, yields: Floats, along: Floats, across: Floats, order: np.ndarray
) -> Floats:
    """Each turbine's mean power [kW].

    ``along`` and ``across`` (n_axes, n_turbines) are its coordinates [m] on each axis, and
    ``order`` sorts ``across``. ``yields`` (2 n_axes, n_pieces, 4) are cubics on equal pieces of the
    deficit from 0 to 1: for the wind along each axis, and then for the wind against each.
    """
    n_axes, n = along.shape
    power = np.zeros(n)
    work = np.empty((4, n))
    for axis in range(n_axes):
        for i in range(n):
            work[0, i] = along[axis, order[axis, i]]
            work[1, i] = across[axis, order[axis, i]]
            work[2, i] = 0.0
            work[3, i] = 0.0
        _sum_deficits(cone, work[0], work[1], work[2], work[3])
        for i in range(n):
            ahead = _yield_at(yields[axis], work[2, i])
            back = _yield_at(yields[n_axes + axis], work[3, i])
            power[order[axis, i]] += ahead + back
    return power
