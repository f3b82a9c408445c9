"""Wakes that depend on Ct alone, with their derivatives, in the form that kernels call.

A shape is a named tuple of constants, with a method for each of the four functions declared
here. Its field ``separable`` says whether Ct changes only the strength, and the deficit is
proportional to that. Lengths are in [m].
"""

import math
from collections.abc import Callable
from functools import cache
from itertools import count
from typing import Any, NamedTuple

import numba
from numba.core.dispatcher import Dispatcher

from wflo_moo._support.jit import OPTIONS, fused, inline, part_method
from wflo_moo.wakes.kernels.maths import BELL_END, bell, overlap, square
from wflo_moo.wakes.kernels.vector_code import at_each_speed
from wflo_moo.wakes.kernels.vectors import (
    Vector,
    maximum,
    minimum,
    sqrt,
    where,
)

Wake = tuple[Vector, Vector, float]  # strength, initial size, and growth of that size per metre
Slopes = tuple[Vector, Vector, Vector, Vector, Vector]
Shape = Any

ABREAST = 1e-6  # m; turbines no further downwind than this do not shade each other


@part_method
def source(shape: Shape, ct: Vector, radius: float) -> tuple[Vector, Vector]:
    """The strength and initial size of a rotor's wake."""
    raise NotImplementedError


@part_method
def reach(shape: Shape, wake: Wake, downwind: float, radius: float) -> Vector:
    """The distance from the axis beyond which the deficit is negligible; linear in ``downwind``."""
    raise NotImplementedError


@part_method
def deficit(shape: Shape, wake: Wake, downwind: float, offset_sq: float, radius: float) -> Vector:
    """The fraction of speed lost by a rotor ``downwind``, at a squared distance from the axis."""
    raise NotImplementedError


@part_method
def slopes(shape: Shape, wake: Wake, downwind: float, offset_sq: float, radius: float) -> Slopes:
    """The deficit, and its derivatives by ``downwind``, ``offset_sq``, strength and size."""
    raise NotImplementedError


class NoDeficit(NamedTuple):
    """No wake at all."""

    separable: bool = True

    def source(self, ct: Vector, radius: float) -> tuple[Vector, Vector]:
        return 0.0, 0.0

    def reach(self, wake: Wake, downwind: float, radius: float) -> Vector:
        return 0.0

    def deficit(self, wake: Wake, downwind: float, offset_sq: float, radius: float) -> Vector:
        return 0.0

    def slopes(self, wake: Wake, downwind: float, offset_sq: float, radius: float) -> Slopes:
        return 0.0, 0.0, 0.0, 0.0, 0.0


@inline
def _jensen_source(shape: Shape, ct: Vector, radius: float) -> tuple[Vector, Vector]:
    root = sqrt(maximum(1.0 - ct, 0.0))
    size = radius
    if not shape.separable:
        bounded = maximum(root, 0.2)  # momentum theory fails above Ct = 0.96, and diverges at 1
        size = radius * sqrt((1.0 + bounded) / (2.0 * bounded))
    return 1.0 - root, size


class TopHat(NamedTuple):
    """Jensen's wake, felt in full once it covers the hub (``margin`` 0) or meets the rotor (1)."""

    separable: bool
    margin: float

    def source(self, ct: Vector, radius: float) -> tuple[Vector, Vector]:
        return _jensen_source(self, ct, radius)

    def reach(self, wake: Wake, downwind: float, radius: float) -> Vector:
        _, size, growth = wake
        return size + growth * downwind + self.margin * radius

    def deficit(self, wake: Wake, downwind: float, offset_sq: float, radius: float) -> Vector:
        strength, size, growth = wake
        narrowing = size / (size + growth * downwind)
        covered = offset_sq <= square(reach(self, wake, downwind, radius))
        return where(covered, strength * narrowing * narrowing, 0.0)

    def slopes(self, wake: Wake, downwind: float, offset_sq: float, radius: float) -> Slopes:
        strength, size, growth = wake
        unit = deficit(self, (1.0, size, growth), downwind, offset_sq, radius)
        by_width = -2.0 * strength * unit / (size + growth * downwind)
        by_size = by_width + 2.0 * strength * unit / size
        return strength * unit, by_width * growth, 0.0, unit, by_size


class TopHatByArea(NamedTuple):
    """Jensen's wake, felt in proportion to the share of the rotor that it covers."""

    separable: bool

    def source(self, ct: Vector, radius: float) -> tuple[Vector, Vector]:
        return _jensen_source(self, ct, radius)

    def reach(self, wake: Wake, downwind: float, radius: float) -> Vector:
        _, size, growth = wake
        return size + growth * downwind + radius

    def deficit(self, wake: Wake, downwind: float, offset_sq: float, radius: float) -> Vector:
        return slopes(self, wake, downwind, offset_sq, radius)[0]

    def slopes(self, wake: Wake, downwind: float, offset_sq: float, radius: float) -> Slopes:
        strength, size, growth = wake
        width = size + growth * downwind
        share, share_by_width, share_by_offset_sq = overlap(width, radius, offset_sq)
        decay = square(size * (1.0 / width))  # `overlap` makes the same division
        full = strength * decay
        by_width = full * (share_by_width - 2.0 * share / width)
        by_size = by_width + 2.0 * full * share / size
        return full * share, by_width * growth, full * share_by_offset_sq, decay * share, by_size


class Gaussian(NamedTuple):
    """A Gaussian wake read at the hub. It starts with σ = ceps √β D, or D/√8 if ``ceps`` is 0."""

    separable: bool
    ceps: float
    sigmas: float = BELL_END  # its reach

    def source(self, ct: Vector, radius: float) -> tuple[Vector, Vector]:
        root = sqrt(1.0 - minimum(ct, 0.899))  # β diverges at Ct = 1
        start = self.ceps * sqrt(0.5 * (1.0 + root) / root) if self.ceps > 0 else 8.0**-0.5
        return 0.5 * ct * radius * radius, 2.0 * radius * start

    def reach(self, wake: Wake, downwind: float, radius: float) -> Vector:
        _, size, growth = wake
        return self.sigmas * (size + growth * downwind)

    def deficit(self, wake: Wake, downwind: float, offset_sq: float, radius: float) -> Vector:
        return slopes(self, wake, downwind, offset_sq, radius)[0]

    def slopes(self, wake: Wake, downwind: float, offset_sq: float, radius: float) -> Slopes:
        return _gaussian_slopes(wake, downwind, offset_sq)


@fused
def _gaussian_slopes(wake: Wake, downwind: float, offset_sq: float) -> Slopes:
    strength, size, growth = wake
    per_sigma = 1.0 / (size + growth * downwind)
    per_sigma_sq = per_sigma * per_sigma
    load = strength * per_sigma_sq
    z_sq = offset_sq * per_sigma_sq
    root = sqrt(maximum(1.0 - load, 0.0))
    profile = bell(z_sq)
    lost = (1.0 - root) * profile
    by_load = where(load < 1.0, 0.5 * profile / maximum(root, 1e-6), 0.0)
    by_sigma = (lost * z_sq - 2.0 * load * by_load) * per_sigma
    by_offset_sq = -0.5 * lost * per_sigma_sq
    return lost, by_sigma * growth, by_offset_sq, by_load * per_sigma_sq, by_sigma


_serial = count()


@cache
def custom_shape(function: Callable[[float, float, float, float], float]) -> Shape:
    """The shape of a user's ``function(downwind, offset, ct, diameter)``."""
    plain = function.py_func if isinstance(function, Dispatcher) else function
    lost_at = at_each_speed(numba.njit(**OPTIONS)(plain))

    class Custom(NamedTuple):
        separable: bool = False

        def source(self, ct: Vector, radius: float) -> tuple[Vector, Vector]:
            return ct, 2.0 * radius

        def reach(self, wake: Wake, downwind: float, radius: float) -> Vector:
            return 1e30

        def deficit(self, wake: Wake, downwind: float, offset_sq: float, radius: float) -> Vector:
            ct, diameter, _ = wake
            return lost_at(downwind, math.sqrt(offset_sq), ct, diameter)

        def slopes(self, wake: Wake, downwind: float, offset_sq: float, radius: float) -> Slopes:
            ct, diameter, _ = wake
            offset = math.sqrt(offset_sq)
            step = 1e-5
            here = lost_at(downwind, offset, ct, diameter)
            by_downwind = (lost_at(downwind + step, offset, ct, diameter) - here) / step
            by_offset = (lost_at(downwind, offset + step, ct, diameter) - here) / step
            by_ct = (here - lost_at(downwind, offset, maximum(ct - 1e-8, 0.0), diameter)) / 1e-8
            return here, by_downwind, by_offset / (2.0 * offset + step), by_ct, 0.0

    # numba tells named tuples apart by their class's name.
    Custom.__name__ = Custom.__qualname__ = f"Custom{next(_serial)}"
    Custom.__module__ = "user"  # see `holds_user_code`
    return Custom()
