"""The turbulence intensity that a wake adds. Lengths are in diameters of the wake's source."""

import math
from typing import NamedTuple

from wflo_moo._support.jit import inline, part_method
from wflo_moo.wakes.kernels.maths import exp, log, overlap, square
from wflo_moo.wakes.kernels.parts.deficits import wake_radius
from wflo_moo.wakes.kernels.parts.physics import Part, Terms
from wflo_moo.wakes.kernels.parts.profiles import induction
from wflo_moo.wakes.kernels.vectors import Vector, anywhere, maximum, sqrt

Place = tuple[float, float, float]  # a rotor's distance downwind, squared offset and radius

_FRANDSEN_CONE = 0.55, 0.09  # a line just outside the edge of `_frandsen_weight`


@part_method
def turbulence_terms(part: Part, ct: Vector, ambient: Vector, free_speed: Vector) -> Terms:
    """What the part works out once for each source."""
    raise NotImplementedError


@part_method
def turbulence_cone(part: Part) -> tuple[float, float]:
    """The line beyond which nothing is added, if that may lie outside the deficit's cone."""
    raise NotImplementedError


@part_method
def added_at(part: Part, terms: Terms, deficit: Part, wake: Terms, place: Place) -> Vector:
    """The intensity added at a rotor by the ``wake`` of a ``deficit`` model."""
    raise NotImplementedError


@inline
def turbulence_adds(part: Part) -> bool:
    """Whether the part adds any, as one without terms does not; known when compiling."""
    return len(turbulence_terms(part, 0.0, 0.0, 0.0)) > 0


class NoTurbulence(NamedTuple):
    """Wakes add none."""

    adds: bool = False

    def turbulence_terms(self, ct: Vector, ambient: Vector, free_speed: Vector) -> Terms:
        return ()

    def turbulence_cone(self) -> tuple[float, float]:
        return 0.0, 0.0

    def added_at(self, terms: Terms, deficit: Part, wake: Terms, place: Place) -> Vector:
        return 0.0


class Crespo(NamedTuple):
    """A product of powers (Crespo & Hernández, 1996), on the share of the rotor in the wake."""

    madsen: bool
    factor: float
    induction_power: float
    ambient_power: float
    distance_power: float

    def turbulence_terms(self, ct: Vector, ambient: Vector, free_speed: Vector) -> Terms:
        by_induction = self.induction_power * log(maximum(induction(self.madsen, ct), 1e-10))
        by_ambient = self.ambient_power * log(maximum(ambient, 1e-10))
        return (self.factor * exp(by_induction + by_ambient),)

    def turbulence_cone(self) -> tuple[float, float]:
        return 0.0, 0.0

    def added_at(self, terms: Terms, deficit: Part, wake: Terms, place: Place) -> Vector:
        downwind, offset_sq, radius = place
        width = wake_radius(deficit, wake, downwind)
        if not anywhere(offset_sq < square(width + radius)):
            return 0.0
        decay = exp(self.distance_power * log(downwind))
        return terms[0] * decay * overlap(width, radius, offset_sq)[0]


class Frandsen(NamedTuple):
    """A wake turbulence of 1 / (near + far × distance / √Ct) (Frandsen, 2007), at the hub."""

    near: float = 1.5
    far: float = 0.8

    def turbulence_terms(self, ct: Vector, ambient: Vector, free_speed: Vector) -> Terms:
        return sqrt(ct), ambient

    def turbulence_cone(self) -> tuple[float, float]:
        return _FRANDSEN_CONE

    def added_at(self, terms: Terms, deficit: Part, wake: Terms, place: Place) -> Vector:
        root_ct, ambient = terms
        downwind, offset_sq, _ = place
        weight = _frandsen_weight(downwind, offset_sq)
        if weight == 0.0:
            return 0.0
        distance = math.sqrt(downwind * downwind + offset_sq)
        own = root_ct / (self.near * root_ct + self.far * distance)
        return weight * (sqrt(own * own + ambient * ambient) - ambient)


class Frandsen2005(NamedTuple):
    """The same with 0.9 / (near + far × downwind × √speed), as in IEC 61400-1 of 2005."""

    near: float
    far: float

    def turbulence_terms(self, ct: Vector, ambient: Vector, free_speed: Vector) -> Terms:
        return sqrt(free_speed), ambient

    def turbulence_cone(self) -> tuple[float, float]:
        return _FRANDSEN_CONE

    def added_at(self, terms: Terms, deficit: Part, wake: Terms, place: Place) -> Vector:
        root_speed, ambient = terms
        downwind, offset_sq, _ = place
        own = 0.9 / (self.near + self.far * downwind * root_speed)
        return _frandsen_weight(downwind, offset_sq) * (
            sqrt(own * own + ambient * ambient) - ambient
        )


@inline
def _frandsen_weight(downwind: float, offset_sq: float) -> float:
    """A bell in the angle from the wake's axis, cut off at the wake's edge."""
    if offset_sq > square(_FRANDSEN_CONE[0] + _FRANDSEN_CONE[1] * downwind):
        return 0.0
    edge = 0.5 * (math.atan(1.0 / downwind) + math.radians(10.0))
    angle = math.atan(math.sqrt(offset_sq) / downwind)
    return exp(-square(angle / edge)) if angle < edge else 0.0
