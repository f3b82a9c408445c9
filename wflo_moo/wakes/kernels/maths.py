"""Functions that wake formulas need, for floats and vectors alike.

A call to the C library takes one float at a time, so these are short series instead.
"""

import math

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial, chebyshev

from wflo_moo._support.jit import fused, inline
from wflo_moo.wakes.kernels.vectors import (
    Vector,
    absolute,
    anywhere,
    exponent_of,
    largest,
    maximum,
    minimum,
    power_of_two,
    rounded,
    sqrt,
    where,
)

BELL_END = 7.0  # standard deviations, where the bell has fallen to 2e-11
_LN_2 = math.log(2.0)
_DISC_TOLERANCE = 2e-8
_WIDEST_DISC = 500.0  # r² / 2σ²; beyond it the series' terms would overflow


@inline
def square(value: Vector) -> Vector:
    """``value`` times itself."""
    return value * value


@fused
def exp(power: Vector) -> Vector:
    """e to a ``power`` below 700, to a part in 1e11."""
    power = maximum(power, -700.0)
    doublings = rounded(power * (1.0 / _LN_2))
    t = power - doublings * _LN_2
    t2 = t * t  # Estrin's scheme, for shorter chains of dependent operations than Horner's
    low = (1.0 + t) + t2 * (1 / 2 + t * (1 / 6))
    middle = (1 / 24 + t * (1 / 120)) + t2 * (1 / 720 + t * (1 / 5040))
    high = 1 / 40320 + t * (1 / 362880)
    return (low + square(t2) * (middle + square(t2) * high)) * power_of_two(doublings)


@fused
def log(value: Vector) -> Vector:
    """The natural logarithm of a positive ``value``, to 1e-12."""
    doublings = exponent_of(value * math.sqrt(2.0))
    nearest = power_of_two(doublings)
    z = (value - nearest) / (value + nearest)  # the logarithm of their ratio is 2 artanh z
    z2 = z * z
    low = (2.0 + z2 * (2 / 3)) + square(z2) * (2 / 5 + z2 * (2 / 7))
    high = (2 / 9 + z2 * (2 / 11)) + square(z2) * (2 / 13)
    return doublings * _LN_2 + z * (low + square(square(z2)) * high)


@fused
def bell(z_sq: Vector) -> Vector:
    """exp(-z_sq / 2) to 1e-13, as the 64th power of a series; 0 beyond `BELL_END`."""
    t = minimum(z_sq, BELL_END**2) * (-0.5 / 64.0)
    t2 = t * t
    low = (1.0 + t) + t2 * (1 / 2 + t * (1 / 6))
    high = (1 / 24 + t * (1 / 120)) + t2 * (1 / 720 + t * (1 / 5040))
    eighth_power = square(square(square(low + (t2 * t2) * high)))
    return where(z_sq < BELL_END**2, square(square(square(eighth_power))), 0.0)


@inline
def disc_mean(radius_sq: Vector, offset_sq: Vector) -> Vector:
    """The mean of exp(-ρ²) over a disc, given its squared radius a and offset b from ρ = 0.

    That is exp(-a - b) Σ_j a^j / (j + 1)! Σ_{k ≤ j} b^k / k!, a form of the noncentral χ²
    distribution. The inner sum is below exp(b), so the first factor bounds each term.
    """
    a = minimum(radius_sq, _WIDEST_DISC)
    b = minimum(offset_sq, _WIDEST_DISC)
    product = a * b
    newest = term = total = exp(-(a + b))  # `newest` is the part of the term with k = j
    largest_a = largest(a)
    bound = 0.5 * largest_a
    j = 1.0
    while bound > _DISC_TOLERANCE:
        per_order = 1.0 / (j * (j + 1.0))
        newest = newest * (product * per_order)
        term = term * (a * (j * per_order)) + newest
        total += term
        j += 1.0
        bound *= largest_a * (1.0 / (j + 1.0))
    return total


_GAMMA_FIT = Chebyshev.interpolate(np.vectorize(lambda x: 1.0 / math.gamma(x)), 9, (0.3, 0.9))
_RECIPROCAL_GAMMA = tuple(map(float, _GAMMA_FIT.convert(kind=Polynomial).coef))


@fused
def reciprocal_gamma(x: float) -> float:
    """1 / Γ(x) for x from 0.3 to 0.9, to 1e-10."""
    value = 0.0
    for k in range(len(_RECIPROCAL_GAMMA) - 1, -1, -1):
        value = value * x + _RECIPROCAL_GAMMA[k]
    return value


def _arccos_series(degree: int) -> tuple[float, ...]:
    """arccos(x) / √(1 - x), which is smooth on [0, 1], in powers of 2x - 1."""
    # Chebyshev interpolation, without the NumPy routines that round by the processor.
    nodes = [math.pi * (k + 0.5) / (degree + 1) for k in range(degree + 1)]
    values = {a: math.acos(math.cos(a / 2) ** 2) / math.sin(a / 2) for a in nodes}
    sums = [math.fsum(v * math.cos(n * a) for a, v in values.items()) for n in range(degree + 1)]
    series = np.array([sums[0] / 2, *sums[1:]]) * 2 / len(nodes)
    return tuple(chebyshev.cheb2poly(series).tolist())


_ARCCOS = _arccos_series(15)


@inline
def arccos(x: Vector) -> Vector:
    """To 1e-13, with ``x`` clipped to [-1, 1]."""
    size = minimum(absolute(x), 1.0)
    t = 2.0 * size - 1.0
    even = odd = 0.0
    for k in range(len(_ARCCOS) - 2, -1, -2):  # two chains of operations, which run abreast
        even = even * (t * t) + _ARCCOS[k]
        odd = odd * (t * t) + _ARCCOS[k + 1]
    angle = sqrt(1.0 - size) * (even + t * odd)
    return where(x >= 0.0, angle, math.pi - angle)


@inline
def overlap(width: Vector, radius: float, offset_sq: float) -> tuple[Vector, Vector, Vector]:
    """The share of a rotor inside a wake, and its derivatives by ``width`` and ``offset_sq``.

    ``width`` is the wake's radius, and ``offset_sq`` the squared distance between the centres.
    """
    per_radius = 1.0 / radius
    nested = offset_sq <= square(width - radius)
    crossing = (offset_sq > square(width - radius)) & (offset_sq < square(width + radius))
    share = where(nested, square(minimum(width * per_radius, 1.0)), 0.0)
    by_width = where(nested & (width < radius), 2.0 * width * per_radius**2, 0.0)
    if not anywhere(crossing):
        return share, by_width, 0.0 * width
    offset = math.sqrt(offset_sq)
    per_offset = offset * (1.0 / offset_sq)  # so that no division waits for the root
    per_disc = per_radius**2 * (1.0 / math.pi)
    to_chord = 0.5 * (offset_sq + width * width - radius * radius) * per_offset
    half_chord = sqrt(maximum(width * width - to_chord * to_chord, 0.0))
    wake_angle = arccos(to_chord * (1.0 / width))
    rotor_angle = arccos((offset - to_chord) * per_radius)
    lens = width * width * wake_angle + radius * radius * rotor_angle - offset * half_chord
    return (
        where(crossing, maximum(lens, 0.0) * per_disc, share),
        where(crossing, 2.0 * width * wake_angle * per_disc, by_width),
        where(crossing, -half_chord * per_offset * per_disc, 0.0),
    )
