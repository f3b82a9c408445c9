"""Tables of one and two turbines, measured from any flow: a stand-in whose moves cost little.

Wakes that overlap lose less than their sum, so the tables find a farm's arrangement and not its
last digits.
"""

from collections.abc import Callable
from itertools import combinations_with_replacement

import numpy as np

from wflo_moo.farm import Batch, Site
from wflo_moo.farm.arrays import Floats
from wflo_moo.wakes.fields import WOHLER_EXPONENT
from wflo_moo.wakes.kernels.pair_ledger import PairTables, offset_of
from wflo_moo.wakes.model import TURBULENCE, FlowModel, HasOwnWakes, offer_of
from wflo_moo.wakes.solution import FlowSolution

MAP_NODES = 65  # along each side of the site
PROBES = 12  # layouts that show whether a flow differs from place to place
# A wake adds turbulence in squares, so its fatigue grows with the ambient in about this power.
_EXPOSURE_EXPONENT = 3
_ANGLES_PER_DISTANCE = 12
_LEAST_DISTANCES = 5
_MOST_DISTANCES = 16
_MOST_ANGLES = 720
_MOST_ENTRIES = 500_000  # 6 MB


def measure_tables(
    flow: FlowModel,
    site: Site,
    variants: Floats,
    closest: float,
    with_fatigue: bool,
    n_layouts: tuple[int, int],
) -> tuple[PairTables, tuple[int, int]]:
    """The tables for turbines of these ``variants`` that stand at least ``closest`` [m] apart.

    ``n_layouts`` is about how many may be scored for the maps and for the pairs. The second result
    is how many were.
    """
    maps = _Meter(flow, with_fatigue)
    offer = offer_of(flow, HasOwnWakes)
    pairs = _Meter(offer.own_wakes() if offer else flow, with_fatigue)
    is_uniform = pairs.is_uniform(site, variants[0])
    nodes = 2 if is_uniform and offer is None else map_nodes(n_layouts[0] / len(variants))
    power, intensity = measure_maps(lambda batch: maps(batch)[..., 0], site, variants, nodes)
    alone = np.array([power, intensity**WOHLER_EXPONENT, intensity**_EXPOSURE_EXPONENT])
    entries = min(2 * n_layouts[1] / (1 if is_uniform else 3), _MOST_ENTRIES) / len(variants) ** 2
    n_distances = int(
        np.clip((entries / _ANGLES_PER_DISTANCE) ** 0.5, _LEAST_DISTANCES, _MOST_DISTANCES)
    )
    n_angles = 4 * int(np.clip(entries / n_distances, 24, _MOST_ANGLES) / 4)
    table = np.zeros((len(variants), len(variants), n_angles + 1, n_distances + 1, 3))
    for a, b in combinations_with_replacement(range(len(variants)), 2):
        turns = np.arange(n_angles // 2 if a == b else n_angles)
        grid = np.meshgrid(turns / n_angles, np.linspace(0, 1, n_distances + 1)[1:], indexing="ij")
        offsets = np.array(offset_of(*grid, closest))
        terms = pairs.between(variants[[a, b]], offsets.reshape(2, -1), site, is_uniform)
        terms = terms.reshape(len(turns), n_distances, 3) / grid[1][..., None] ** 4
        table[a, b, turns, 1:] = terms
        table[b, a, (turns + n_angles // 2) % n_angles, 1:] = terms[..., [0, 2, 1]]
    table[:, :, -1] = table[:, :, 0]
    table[..., 0, :] = table[..., 1, :]
    shape = len(variants), n_angles + 1, n_distances + 1
    flat = np.ascontiguousarray(table.reshape(-1, 3).T, np.float32)
    tables = PairTables(variants, site.bounds, alone, float(closest), shape, flat, with_fatigue)
    return tables, (maps.n_layouts, pairs.n_layouts)


def map_nodes(n_layouts: float) -> int:
    """The nodes along each side of a map that is measured with about that many layouts."""
    return int(np.clip(n_layouts**0.5, 3, MAP_NODES))


def measure_maps(
    values_of: Callable[[Batch], Floats], site: Site, variants: Floats, nodes: int
) -> Floats:
    """Maps (n_values, n_variants, n_x, n_y) of what ``values_of`` gives for lone turbines.

    It is asked at a grid of ``nodes`` by ``nodes``, as far as that lies in or beside the site.
    """
    from scipy import ndimage

    west, south, east, north = site.bounds
    x, y = np.mgrid[west : east : nodes * 1j, south : north : nodes * 1j]
    near = site.depth(x, y) > -np.hypot(east - west, north - south) / (nodes - 1)
    nearest = ndimage.distance_transform_edt(~near, return_distances=False, return_indices=True)
    number = (np.cumsum(near).reshape(near.shape) - 1)[tuple(nearest)]
    found = [values_of(_layouts(each[None], x[near, None], y[near, None])) for each in variants]
    maps = np.stack(found, axis=1)[..., number]
    return ndimage.zoom(maps, (1, 1, MAP_NODES / nodes, MAP_NODES / nodes), order=1, mode="nearest")


def _layouts(variants: Floats, x: Floats, y: Floats) -> Batch:
    """Layouts with a turbine of each variant, at ``x`` and ``y`` (n_layouts, n_variants)."""
    height, diameter, kind = (np.tile(column, (len(x), 1)) for column in variants.T)
    return Batch(np.ones(x.shape, bool), x, y, height, diameter, kind.astype(int))


class _Meter:
    """Scores small layouts by a flow, and counts them."""

    def __init__(self, flow: FlowModel, with_fatigue: bool) -> None:
        self.flow = flow
        self.with_fatigue = with_fatigue
        self.n_layouts = 0

    def __call__(self, batch: Batch) -> Floats:
        """Each turbine's power [kW] and effective turbulence, (2, n_layouts, n_slots)."""
        self.n_layouts += len(batch.on)
        solved = FlowSolution(self.flow, batch, self.with_fatigue)
        power = solved.turbine_power_kw
        return np.array([power, solved.figures[TURBULENCE] if self.with_fatigue else 0 * power])

    def is_uniform(self, site: Site, variant: Floats) -> bool:
        """Whether a lone turbine gives the same all over the site."""
        west, south, east, north = site.bounds
        steps = np.arange(PROBES)[:, None]
        x = west + (east - west) * steps / (PROBES - 1)
        y = south + (north - south) * (5 * steps % PROBES) / (PROBES - 1)
        found = self(_layouts(variant[None], x, y))
        return np.allclose(found, found[:, :1], rtol=1e-9, atol=0)

    def between(self, variants: Floats, offsets: Floats, site: Site, is_uniform: bool) -> Floats:
        """The three terms (n, 3) of two turbines at ``offsets`` (2, n) [m], in mid-site.

        A flow may end at the site's bounds, so a longer offset is inferred from a shorter one.
        """
        low, high = np.reshape(site.bounds, (2, 2, 1))
        fitting = np.minimum((high - low) / np.maximum(np.abs(offsets), 1e-9), 1).min(axis=0)
        x, y = (low + high)[..., None] / 2 + (fitting * offsets)[..., None] * [-0.5, 0.5]
        power, intensity = self(_layouts(variants, x, y))
        rows = slice(1 if is_uniform else None)
        lone = [self(_layouts(variants[[k]], x[rows, [k]], y[rows, [k]])) for k in range(2)]
        lone_power, ambient = np.concatenate(lone, axis=2)
        loss = (lone_power - power).sum(axis=1, keepdims=True)
        fatigue = intensity**WOHLER_EXPONENT - ambient**WOHLER_EXPONENT
        exposure = np.where(ambient > 0, ambient**_EXPOSURE_EXPONENT, np.inf)
        return np.hstack([loss * fitting[:, None] ** 2, fatigue / exposure * fitting[:, None] ** 3])
