"""A wake model as the downwind solver takes it, and the rules by which wakes add up."""

from typing import Any, NamedTuple

from wflo_moo._support.jit import inline
from wflo_moo.wakes.kernels.vectors import Vector, maximum, sqrt

Part = Any  # a named tuple with the methods that its kind of part declares
Terms = tuple[Any, ...]  # what a part works out once for each source

LINEAR, SQUARED, MAX, LARGEST_SQUARED = range(4)
SUPERPOSITIONS = {"squared": SQUARED, "linear": LINEAR, "max": MAX}
TURBULENCE_SUPERPOSITIONS = SUPERPOSITIONS | {"largest-squared": LARGEST_SQUARED}

FREE, LOCAL, TARGET = range(3)
REFERENCE_SPEEDS = {"free": FREE, "local": LOCAL, "target": TARGET}


class Physics(NamedTuple):
    """The parts of a wake model. The solver is compiled for the classes of the first two."""

    deficit: Part  # from `deficits`
    turbulence: Part  # from `turbulence`
    superposition: int = SQUARED
    turbulence_superposition: int = LINEAR
    reference_speed: int = FREE  # of which a deficit is a fraction


@inline
def with_wake(rule: int, total: Vector, value: Vector) -> Vector:
    """A rotor's running ``total``, with one more wake's loss or added turbulence."""
    if rule == SQUARED:
        return total + value * value
    if rule == LINEAR:
        return total + value
    return maximum(total, value)


@inline
def combined(rule: int, total: Vector) -> Vector:
    """What all the wakes in a running ``total`` come to."""
    return sqrt(total) if rule == SQUARED else total


@inline
def waked_turbulence(rule: int, ambient: Vector, total: Vector) -> Vector:
    """The turbulence intensity at a rotor."""
    if rule == LARGEST_SQUARED:
        return sqrt(ambient * ambient + total * total)
    return ambient + combined(rule, total)
