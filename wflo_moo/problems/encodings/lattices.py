"""Skewed lattices laid over a site: to pack it, or fitted to hold a given number of turbines."""

import math
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from wflo_moo._support.jit import helper, kernel
from wflo_moo.farm import Site
from wflo_moo.farm.arrays import Bools, Floats, Index, Ints
from wflo_moo.farm.geometry import Outline, depth_at
from wflo_moo.problems.encodings.spacing import push_apart

Gene = TypeVar("Gene", float, Floats)

MAX_POINTS = 2_000_000  # a thin, bent site would otherwise take ages to cover


class Genes(NamedTuple, Generic[Gene]):
    """What makes a fitted lattice, each from 0 to 1."""

    direction: Gene  # of the rows
    skew: Gene
    crowding: Gene  # within a row, against the gap between rows
    offset_along: Gene
    offset_across: Gene
    overhang: Gene  # how far the outer points lie beyond the boundary, before they are pulled in
    raggedness: Gene  # of the rim
    n_turbines: Gene  # within the allowed range
    shrink: Gene  # from filling the site to as tight as the spacing allows
    centre_x: Gene  # toward which it shrinks
    centre_y: Gene


def lattice_points(
    site: Site, along: complex, across: complex, origin: complex, margin: float
) -> Floats:
    """The x, y and depth [m], (3, n), of a lattice's points within ``margin`` of the site."""
    most = 2 * (site.polygon.area + 4 * margin * (site.polygon.length + margin))
    points = np.empty(
        (3, min(int(most / abs((across / along).imag) / abs(along) ** 2) + 9, MAX_POINTS))
    )
    lattice = np.array([along, across, origin])
    return points[:, : _cover_site(site.outline, site.hull, lattice, margin, points)]


def fit_lattices(
    site: Site, counts: Ints, n_slots: int, genes: Floats
) -> tuple[Floats, Floats, Bools]:
    """The x and y (n, n_slots) of each row of ``genes`` with its count, and which are feasible.

    The points deepest in the site are taken, give or take the raggedness. Those that overhang the
    boundary are pulled onto it.
    """
    gene = Genes(*genes.T)
    area = site.polygon.area
    edge = site.polygon.length * gene.overhang
    pitch = (edge + np.sqrt(edge**2 + 4 * counts * area)) / (2 * counts)  # n p² = area + edge p
    tightest = np.minimum(site.min_spacing / pitch, 1.0)
    scale = tightest**gene.shrink
    # Of the spacing within a row to that between rows; no lower than the least spacing allows.
    least_ratio = np.clip((tightest / scale) ** 2, 0.174, 1.16)
    ratio = 1.16 * (least_ratio / 1.16) ** (gene.crowding**2)
    along = pitch * np.sqrt(ratio) * np.exp(1j * np.pi * gene.direction)
    across = along * (gene.skew - 0.5 + 1j / ratio)
    west, south, east, north = site.bounds
    middle = complex(west + east, south + north) / 2
    origin = middle + (gene.offset_along - 0.5) * along + (gene.offset_across - 0.5) * across
    centre = west + gene.centre_x * (east - west) + 1j * (south + gene.centre_y * (north - south))
    lattices = np.column_stack([along, across, origin, centre])
    sizes = np.column_stack([pitch, 0.5 * pitch * gene.raggedness**2, scale])
    positions = np.empty((2, len(genes), n_slots))
    positions[0], positions[1] = middle.real, middle.imag
    feasible = _fit(site.outline, site.hull, site.min_spacing, counts, lattices, sizes, positions)
    return positions[0], positions[1], feasible


@helper
def _cover(outline: Outline, hull: Floats, lattice: np.ndarray, margin: float, out: Floats) -> int:
    """Put the points in ``out``, row by row, while there is room; return how many."""
    along, across, origin = lattice[0], lattice[1], lattice[2]
    step = across / along
    left = low = math.inf
    right = high = -math.inf
    for corner in range(len(hull)):  # the hull's extent, in steps along the rows and normal to them
        local = (complex(hull[corner, 0], hull[corner, 1]) - origin) / along
        left, right = min(left, local.real), max(right, local.real)
        low, high = min(low, local.imag), max(high, local.imag)
    reach = margin / abs(along)
    found = 0
    if (right - left) * (high - low) / step.imag > MAX_POINTS:
        return found
    for row in range(
        math.ceil((low - reach) / step.imag), math.floor((high + reach) / step.imag) + 1
    ):
        shift = row * step.real
        for column in range(math.ceil(left - reach - shift), math.floor(right + reach - shift) + 1):
            point = origin + row * across + column * along
            depth = depth_at(outline, point.real, point.imag)[0]
            if depth > -margin and found < out.shape[1]:
                out[0, found], out[1, found], out[2, found] = point.real, point.imag, depth
                found += 1
    return found


@kernel
def _cover_site(
    outline: Outline, hull: Floats, lattice: np.ndarray, margin: float, out: Floats
) -> int:
    return _cover(outline, hull, lattice, margin, out)


@helper
def _threshold(depths: Floats, count: Index) -> float:
    """The depth that just ``count`` points reach, by bisection."""
    low, high = math.inf, -math.inf
    for depth in depths:
        low, high = min(low, depth), max(high, depth)
    for _ in range(40):
        middle = 0.5 * (low + high)
        reaching = 0
        for k in range(len(depths)):
            reaching += depths[k] >= middle
        if reaching == count:
            return middle
        low, high = (middle, high) if reaching > count else (low, middle)
    return low


@kernel
def _fit(
    outline: Outline,
    hull: Floats,
    spacing: float,
    counts: Ints,
    lattices: np.ndarray,
    sizes: Floats,
    positions: Floats,
) -> Bools:
    feasible = np.zeros(len(lattices), np.bool_)
    points = np.empty((3, 8 * positions.shape[2] + 500))
    for k in range(len(lattices)):
        pitch = sizes[k, 0]
        raggedness = sizes[k, 1]
        scale = sizes[k, 2]
        found = _cover(outline, hull, lattices[k], 1.7 * pitch, points)
        depths = points[2, :found]
        for p in range(found):
            noise = 1e3 * (points[0, p] + points[1, p])  # its fraction is as good as random
            depths[p] += (raggedness + 1e-3) * 2.0 * (noise - math.floor(noise) - 0.5)
        threshold = _threshold(depths, counts[k])
        x, y = positions[0, k, : counts[k]], positions[1, k, : counts[k]]
        centre = lattices[k, 3]
        taken = 0
        for p in range(found):
            if depths[p] >= threshold and taken < len(x):
                x[taken] = centre.real + scale * (points[0, p] - centre.real)
                y[taken] = centre.imag + scale * (points[1, p] - centre.imag)
                taken += 1
        feasible[k] = taken == len(x) and push_apart(outline, spacing, x, y, 40)
    return feasible
