"""How a wake widens downwind. Lengths are in diameters of its source."""

from typing import NamedTuple

from wflo_moo._support.jit import inline, part_method
from wflo_moo.wakes.kernels.maths import log
from wflo_moo.wakes.kernels.parts.physics import Part, Terms
from wflo_moo.wakes.kernels.vectors import Vector, maximum, sqrt

Line = tuple[Vector, Vector]  # a value at the rotor, and its rise for each length downwind

_NARROWEST = 1e-3  # diameters
_TANGENT_AT = 15.0  # diameters downwind: about the middle of a farm


@part_method
def growth_terms(widening: Part, start: Vector, ct: Vector, turbulence: Vector) -> Terms:
    """What a widening works out once for a wake that is ``start`` wide at the rotor."""
    raise NotImplementedError


@part_method
def width_at(widening: Part, terms: Terms, downwind: float) -> Vector:
    """The wake's width: a top hat's radius, or a Gaussian's σ."""
    raise NotImplementedError


@part_method
def width_bound(widening: Part, terms: Terms) -> Line:
    """A line that the width never exceeds."""
    raise NotImplementedError


class LinearWidening(NamedTuple):
    """Growth at k = expansion + by_turbulence I, from a start moved by ``start_shift`` k."""

    expansion: float
    by_turbulence: float
    start_shift: float

    def growth_terms(self, start: Vector, ct: Vector, turbulence: Vector) -> Terms:
        rate = self.expansion + self.by_turbulence * turbulence
        return maximum(start + self.start_shift * rate, _NARROWEST), rate

    def width_at(self, terms: Terms, downwind: float) -> Vector:
        start, rate = terms
        return start + rate * downwind

    def width_bound(self, terms: Terms) -> Line:
        start, rate = terms
        return start, rate


class NygaardWidening(NamedTuple):
    """Growth in proportion to the ambient and the wake's own turbulence (Nygaard et al., 2020)."""

    expansion: float
    by_turbulence: float

    def growth_terms(self, start: Vector, ct: Vector, turbulence: Vector) -> Terms:
        ambient = maximum(turbulence, 1e-6)
        root_ct = sqrt(maximum(ct, 1e-20))
        p = 1.5 * ambient
        q = 0.8 * ambient / root_ct
        scale = (self.by_turbulence / 0.8) * root_ct
        return start - scale * _integral(p), scale, p, q

    def width_at(self, terms: Terms, downwind: float) -> Vector:
        offset, scale, p, q = terms
        return offset + scale * _integral(p + q * downwind) + self.expansion * downwind

    def width_bound(self, terms: Terms) -> Line:
        _, scale, p, q = terms  # the width is concave, so it lies below its tangent
        t = p + q * _TANGENT_AT
        rate = scale * q * sqrt(1.0 + t * t) / t + self.expansion
        return width_at(self, terms, _TANGENT_AT) - rate * _TANGENT_AT, rate


@inline
def _integral(t: Vector) -> Vector:
    """Of √(1 + t²) / t."""
    root = sqrt(1.0 + t * t)
    return root - log((root + 1.0) / t)
