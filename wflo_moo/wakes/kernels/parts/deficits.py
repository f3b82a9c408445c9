"""The speed that a wake takes, as the downwind solver asks for it.

A *deficit model* is a `ShapeDeficit`, or a `ComposedDeficit` of a profile and a widening. The
solver gives lengths in [m]; profiles and widenings take them in diameters of the wake's source.
"""

from typing import NamedTuple

from wflo_moo._support.jit import inline, part_method
from wflo_moo.wakes.kernels.parts.physics import Part, Terms
from wflo_moo.wakes.kernels.parts.profiles import extent, profile_at
from wflo_moo.wakes.kernels.parts.widenings import growth_terms, width_at, width_bound
from wflo_moo.wakes.kernels.rotors import Rotor
from wflo_moo.wakes.kernels.shapes import Shape, deficit, reach, source
from wflo_moo.wakes.kernels.vectors import Vector, largest, minimum, sqrt


@part_method
def wake_behind(model: Part, rotor: Rotor, ct: Vector, local: Vector, ambient: Vector) -> Terms:
    """A rotor's wake, given its Ct and the ``local`` and ``ambient`` turbulence."""
    raise NotImplementedError


@part_method
def cone(model: Part, wake: Terms, radius: float) -> tuple[float, float]:
    """The radius at the rotor, and its rise per metre, beyond which rotors clear the wake."""
    raise NotImplementedError


@part_method
def fraction_lost(
    model: Part, wake: Terms, downwind: float, offset_sq: float, radius: float
) -> Vector:
    """The fraction of speed lost by a rotor ``downwind``, at a squared distance from the axis."""
    raise NotImplementedError


@part_method
def images(model: Part) -> int:
    """How often each wake counts: twice if it has a mirror image below the ground."""
    raise NotImplementedError


class ShapeDeficit(NamedTuple):
    """The deficit model of one of the `shapes`."""

    shape: Shape

    def images(self) -> int:
        return 1

    def wake_behind(self, rotor: Rotor, ct: Vector, local: Vector, ambient: Vector) -> Terms:
        strength, size = source(self.shape, ct, rotor.radius)
        largest_size = source(self.shape, 1.0, rotor.radius)[1]
        return strength, size, rotor.growth, largest_size

    def cone(self, wake: Terms, radius: float) -> tuple[float, float]:
        _, _, growth, largest_size = wake
        widest = 1.0, largest_size, growth
        start = reach(self.shape, widest, 0.0, radius)
        return start, reach(self.shape, widest, 1.0, radius) - start

    def fraction_lost(
        self, wake: Terms, downwind: float, offset_sq: float, radius: float
    ) -> Vector:
        strength, size, growth, largest_size = wake
        if self.shape.separable:  # the geometry is then the same at every speed
            unit = 1.0, largest_size, growth
            return strength * deficit(self.shape, unit, downwind, offset_sq, radius)
        return deficit(self.shape, (strength, size, growth), downwind, offset_sq, radius)


class ComposedDeficit(NamedTuple):
    """A profile and a widening, from a width of ``start`` + ``ceps`` √β at the rotor."""

    profile: Part
    widening: Part
    start: float
    ceps: float
    max_ct: float  # in β, which diverges at Ct = 1
    local_turbulence: bool  # widens the wake, or else the ambient does
    mirror: bool

    def images(self) -> int:
        return 1 + self.mirror

    def wake_behind(self, rotor: Rotor, ct: Vector, local: Vector, ambient: Vector) -> Terms:
        return (
            0.5 / rotor.radius,
            ct,
            growth_of(self, ct, local if self.local_turbulence else ambient),
        )

    def cone(self, wake: Terms, radius: float) -> tuple[float, float]:
        per_diameter, _, terms = wake
        start, rate = width_bound(self.widening, terms)
        own_radius = radius * per_diameter
        edge, widths, margin = extent(self.profile, own_radius)
        # Turbulence is added wherever the wake's edge meets a rotor.
        at_rotor = max(widths * largest(start) + margin, edge * largest(start) + own_radius)
        return at_rotor / per_diameter, widths * largest(rate)

    def fraction_lost(
        self, wake: Terms, downwind: float, offset_sq: float, radius: float
    ) -> Vector:
        per_diameter, ct, terms = wake
        diameters = downwind * per_diameter
        width = width_at(self.widening, terms, diameters)
        return profile_at(
            self.profile, ct, width, diameters, offset_sq * per_diameter**2, radius * per_diameter
        )


@inline
def growth_of(model: ComposedDeficit, ct: Vector, turbulence: Vector) -> Terms:
    """The widening's terms for a wake with this Ct, in this turbulence."""
    root = sqrt(1.0 - minimum(ct, model.max_ct))
    start = model.start + model.ceps * sqrt(0.5 * (1.0 + root) / root)
    return growth_terms(model.widening, start, ct, turbulence)


@inline
def wake_radius(model: ComposedDeficit, wake: Terms, diameters: float) -> Vector:
    """The radius [diameters] within which the wake adds turbulence, so many diameters downwind."""
    return extent(model.profile, 0.0)[0] * width_at(model.widening, wake[2], diameters)
