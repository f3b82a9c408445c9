"""Made-up sites of the kinds that people bring, for the benchmark of the search.

``site("ridge", 3)`` is a problem with several objectives. The seed changes its shape, wind, prices
and limits. On the command line it is ``experiments/sites.py:site --set kind=ridge --set seed=3``.
"""

import numpy as np
import shapely

from wflo_moo.cables import CableSystem, CableType
from wflo_moo.farm import Curve, DepthGrid, Layout, ResourceGrid, Site, Turbine, WindRose
from wflo_moo.objectives import LCOE, LayoutFunction, Noise
from wflo_moo.problems import FarmProblem, Levels
from wflo_moo.wakes import Bastankhah, Jensen, Neighbour, Niayifar, SuperGaussian, TurbOPark

DIRECTIONS = np.arange(0, 360, 30)
DIRECTION_STEP = 3  # [°]


def turbine(megawatts, rotor_diameter, hub_height):
    """A turbine that reaches its rated power at 11 m/s, from where its thrust falls."""
    speeds = np.arange(3.0, 26.0)
    power_kw = 1000 * megawatts * np.interp(speeds**3, [3**3, 11**3], [0, 1])
    ct = np.minimum(0.82, 0.82 * (10 / speeds) ** 2.7)
    curves = Curve.table(speeds, power_kw), Curve.table(speeds, ct)
    return Turbine(rotor_diameter, hub_height, *curves, name=f"{megawatts} MW")


def waves(rng, side, nodes=21):
    """The axis of a square grid a little wider than the site, and a smooth field from 0 to 1."""
    axis = np.linspace(-0.1, 1.1, nodes)
    x, y = np.meshgrid(axis, axis, indexing="ij")
    field = sum(np.cos(a * x + b * y + c) for a, b, c in rng.normal(0, 5, (5, 3)))
    return side * axis, (field - field.min()) / np.ptp(field)


def shares(rng):
    """Each sector's share of the time."""
    weights = rng.gamma(4, size=12) * (1.3 + np.cos(np.radians(DIRECTIONS - rng.uniform(0, 360))))
    return weights / weights.sum()


def even_wind(rng, scale, **profile):
    scales = scale * rng.uniform(0.92, 1.08, 12)
    wind = WindRose.weibull(DIRECTIONS, shares(rng), scales, np.full(12, 2.1), **profile)
    return wind.split(DIRECTION_STEP)


def wind_on_hills(rng, side):
    axis, height = waves(rng, side)
    height = height[..., None, None] * np.ones((2, 12))
    grid = ResourceGrid(
        axis,
        axis,
        [60, 170],
        DIRECTIONS,
        frequency=shares(rng) + 0 * height,
        scale=(6.5 + 2.5 * height) * [[0.92], [1.1]],
        shape=2.1 + 0 * height,
        turbulence=0.15 - 0.05 * height,
    )
    return WindRose.from_grid(grid).split(DIRECTION_STEP)


def outline(rng, side):
    """An irregular area in a square of that side."""
    hull = shapely.MultiPoint(rng.uniform(0, side, (25, 2))).convex_hull
    return hull - shapely.Point(rng.choice([0, side]), side / 2).buffer(side / 4)


def houses(rng, side, n):
    around = side * rng.uniform(0.55, 0.7, n) * np.exp(2j * np.pi * rng.random(n))
    return side / 2 + np.column_stack([around.real, around.imag])


def onshore_prices(rng, megawatts):
    megawatts = np.array(megawatts)
    return LCOE(1.3e6 * megawatts, 30e3 * megawatts, 0.06, 25, rng.uniform(5e6, 12e6), price=70)


def ridge(rng):
    """Hills, and a limit on turbulence that sets how many turbines fit."""
    side = rng.uniform(2300, 3000)
    return FarmProblem.build(
        turbine(3.6, 126, 115),
        wind_on_hills(rng, side),
        Site(outline(rng, side), min_spacing=380),
        count=(3, 18),
        wake=Niayifar(),
        objectives=["annual_cost", "aep"],
        available=[onshore_prices(rng, 3.6)],
        limits={"turbulence": rng.uniform(0.17, 0.19)},
    )


def village(rng):
    """A small and a large turbine, under a limit on noise."""
    side = rng.uniform(2800, 3500)
    return FarmProblem.build(
        [turbine(2.5, 110, 95), turbine(5, 150, 130)],
        even_wind(rng, 7.6, height=100, shear=0.2),
        Site(outline(rng, side), min_spacing=450),
        count=(4, 20),
        wake=Jensen(expansion=0.07),
        objectives=["annual_cost", "aep"],
        available=[onshore_prices(rng, [2.5, 5]), Noise(houses(rng, side, 7), [102.5, 106.5])],
        limits={"noise": rng.uniform(38, 41)},
    )


def lease(rng):
    """Investment against its return at sea, with depths, routed cables and a neighbour."""
    side = rng.uniform(9000, 11000)
    large = turbine(12, 220, 135)
    axis, seabed = waves(rng, side)
    depth = DepthGrid(axis, axis, 22 + 20 * seabed)
    cables = CableSystem([side * rng.uniform(0.4, 0.6, 2)], [CableType(3, 450), CableType(5, 750)])
    foundation = [[20, 4.5e6], [45, 10e6]]
    siting = {"cables": cables, "depth": depth}
    prices = LCOE(17e6, 800e3, 0.06, 25, 120e6, foundation=foundation, price=75, **siting)
    beside = Layout(np.full(8, -2500.0), np.linspace(0, side, 8))
    return FarmProblem.build(
        large,
        even_wind(rng, 10.5, turbulence=0.06),
        Site(outline(rng, side), min_spacing=880),
        count=(15, 36),
        wake=TurbOPark(),
        neighbours=[Neighbour(beside, [large])],
        objectives=["capital", "npv"],
        available=[prices],
        **siting,
    )


def towers(rng):
    """Noise against energy on hills, with a choice of three towers."""
    side = rng.uniform(2400, 3000)
    return FarmProblem.build(
        turbine(4.5, 140, 120),
        wind_on_hills(rng, side),
        Site(outline(rng, side), min_spacing=420),
        count=int(rng.integers(9, 13)),
        hub_height=Levels([90, 120, 150]),
        wake=Bastankhah(expansion=0.04),
        objectives=[Noise(houses(rng, side, 5), 105), "aep"],
    )


def nest(rng):
    """A rule in Python: a limit on the risk to the birds of one nest."""
    side = rng.uniform(2800, 3400)
    x, y = side * rng.uniform(0.3, 0.7, 2)

    def risk(layout, power_kw):
        return np.exp(-np.hypot(layout.x - x, layout.y - y) / 700).sum()

    return FarmProblem.build(
        turbine(3.6, 126, 115),
        even_wind(rng, 8.0),
        Site(outline(rng, side), min_spacing=380),
        count=(5, 20),
        wake=Bastankhah(expansion=0.04),
        objectives=["annual_cost", "aep"],
        available=[onshore_prices(rng, 3.6), LayoutFunction("risk", risk)],
        limits={"risk": rng.uniform(1.8, 2.4)},
    )


def extension(rng):
    """Land against energy, for more turbines among old ones and clear of a road."""
    side = rng.uniform(3000, 3600)
    area = outline(rng, side)
    road = shapely.LineString(side * np.column_stack([[0, 0.5, 1], rng.random(3)])).buffer(180)
    ground = Site(area, [road], min_spacing=400)
    spots = ground.cells(700)
    old = Layout(*spots[rng.choice(len(spots), 4, replace=False)].T)
    return FarmProblem.build(
        turbine(4.2, 133, 110),
        even_wind(rng, 8.2, turbulence=0.1),
        ground,
        count=(6, 12),
        fixed=old,
        wake=SuperGaussian(),
        objectives=["land", "aep"],
    )


def plots(rng):
    """Cost, noise and energy at once, on the cells of a hill, with two types."""
    side = rng.uniform(2600, 3200)
    return FarmProblem.build(
        [turbine(3, 115, 100), turbine(4.8, 145, 125)],
        wind_on_hills(rng, side),
        Site(outline(rng, side), min_spacing=430),
        count=(4, 16),
        cell=220,
        wake=Jensen(expansion=0.075),
        objectives=["annual_cost", "noise", "aep"],
        available=[onshore_prices(rng, [3, 4.8]), Noise(houses(rng, side, 4), [103, 106])],
    )


def skyline(rng):
    """An objective in Python that is no sum: the width of the farm as a resort sees it."""
    side = rng.uniform(6000, 7500)
    resort = side * (rng.uniform(0.2, 0.8) - 0.8j)

    def width(layout, power_kw):
        return np.ptp(np.angle(layout.x + 1j * layout.y - resort, deg=True))

    return FarmProblem.build(
        turbine(8, 170, 110),
        even_wind(rng, 10.0),
        Site(outline(rng, side), min_spacing=680),
        count=int(rng.integers(14, 20)),
        hub_height=(105, 140),
        wake=Bastankhah(),
        objectives=[LayoutFunction("width", width, unit="°"), "aep"],
        limits={"cable": 3 * side},
    )


# The search was tuned before the last three were made up.
KINDS = {
    kind.__name__: kind for kind in (ridge, village, lease, towers, nest, extension, plots, skyline)
}


def site(kind="ridge", seed=1):
    """The site of that kind and seed."""
    return KINDS[kind](np.random.default_rng(seed))
