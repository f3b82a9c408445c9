"""How the loss of speed varies across a wake. Lengths are in diameters of its source."""

import math
from typing import NamedTuple

from wflo_moo._support.jit import inline, part_method
from wflo_moo.wakes.kernels.maths import disc_mean, exp, log, overlap, reciprocal_gamma, square
from wflo_moo.wakes.kernels.parts.physics import Part
from wflo_moo.wakes.kernels.vectors import Vector, maximum, minimum, sqrt, where

_REACH = 5.0  # standard deviations; what lies beyond moves a farm's energy by about 1e-8


@inline
def induction(madsen: bool, ct: Vector) -> Vector:
    """The axial induction by Madsen et al. (2020), or else by 1D momentum theory."""
    if madsen:
        return ct * (0.246 + ct * (0.0586 + ct * 0.0883))
    return 0.5 - 0.5 * sqrt(maximum(1.0 - ct, 0.0))


@part_method
def profile_at(
    profile: Part, ct: Vector, width: Vector, downwind: float, offset_sq: float, radius: float
) -> Vector:
    """The fraction of speed lost by a rotor in a wake of this width."""
    raise NotImplementedError


@part_method
def extent(profile: Part, radius: float) -> tuple[float, float, float]:
    """The wake's radius in widths; then its reach for a rotor, in widths plus diameters."""
    raise NotImplementedError


class TopHatProfile(NamedTuple):
    """The same loss all across the wake (Jensen, 1983)."""

    madsen: bool
    over_rotor: bool

    def profile_at(
        self, ct: Vector, width: Vector, downwind: float, offset_sq: float, radius: float
    ) -> Vector:
        inside = 0.5 * induction(self.madsen, ct) * square(1.0 / width)
        if self.over_rotor:
            return inside * overlap(width, radius, offset_sq)[0]
        return where(offset_sq <= width * width, inside, 0.0)

    def extent(self, radius: float) -> tuple[float, float, float]:
        return 1.0, 1.0, radius


class GaussianProfile(NamedTuple):
    """A bell that conserves momentum (Bastankhah & Porté-Agel, 2014)."""

    madsen: bool
    over_rotor: bool

    def profile_at(
        self, ct: Vector, width: Vector, downwind: float, offset_sq: float, radius: float
    ) -> Vector:
        decay = 0.5 / (width * width)
        peak = minimum(2.0 * induction(self.madsen, 0.25 * ct * decay), 1.0)
        if self.over_rotor:
            return peak * disc_mean(radius * radius * decay, offset_sq * decay)
        return peak * exp(-offset_sq * decay)

    def extent(self, radius: float) -> tuple[float, float, float]:
        return 2.0, _REACH, radius if self.over_rotor else 0.0


class SuperGaussianProfile(NamedTuple):
    """A top hat that turns into a bell (Blondel & Cathelain, 2020), read at the hub."""

    near_order: float = 3.11
    decay: float = -0.68
    far_order: float = 2.41

    def profile_at(
        self, ct: Vector, width: Vector, downwind: float, offset_sq: float, radius: float
    ) -> Vector:
        order = self.near_order * exp(self.decay * downwind) + self.far_order
        ratio = 2.0 / order
        limit = exp((ratio - 1.0) * math.log(2.0))
        load = order * reciprocal_gamma(ratio) / 16.0 * ct * exp(-2.0 * ratio * log(width))
        peak = limit - sqrt(maximum(limit * limit - load, 0.0))  # negative in very calm air
        offset_power = exp(0.5 * order * log(offset_sq + 1e-30))
        return peak * exp(-0.5 * offset_power / (width * width))

    def extent(self, radius: float) -> tuple[float, float, float]:
        return 2.0, 0.66 * _REACH, 0.55  # a tangent to (_REACH σ)^(2 / far_order)
