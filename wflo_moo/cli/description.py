"""A farm problem in words, for ``wflo-moo show``."""

from collections.abc import Iterator

import numpy as np
import shapely
from scipy.special import gamma

from wflo_moo.cables import CableSystem
from wflo_moo.cli.console import number
from wflo_moo.farm import Curve, Layout, ResourceGrid, Site, Turbine, WindRose
from wflo_moo.farm.arrays import Floats
from wflo_moo.farm.depth import DepthGrid
from wflo_moo.objectives.economics import MWH_PER_KW_YEAR
from wflo_moo.problems import FarmProblem
from wflo_moo.wakes.neighbours import WithNeighbours

Row = tuple[str, str]


def sections_of(problem: FarmProblem) -> dict[str, list[Row]]:
    """Rows of a label and its text, under their headings."""
    flow = problem.flow
    sections = {"Site": _site(problem), "Wind": _wind(problem)}
    sections |= {f"Turbine {each.name}": _turbine(problem, each) for each in flow.turbines}
    if isinstance(flow, WithNeighbours):
        sections["Neighbours"] = _neighbours(flow, problem.site)
    if problem.cables:
        sections["Cables"] = _cables(problem.cables)
    sections["Problem"] = _problem(problem)
    return {title: list(rows) for title, rows in sections.items()}


def _site(problem: FarmProblem) -> Iterator[Row]:
    site = problem.site
    polygons = [region for region in site.regions if isinstance(region, shapely.Polygon)]
    n_exclusions = len(site.exclusions) + sum(len(each.interiors) for each in polygons)
    parts = f"{len(site.regions)} region(s), {n_exclusions} exclusion(s)"
    yield "Area", f"{site.polygon.area / 1e6:.4g} km² in {parts}"
    west, south, east, north = site.bounds
    yield "Extent", f"x {west:.0f} to {east:.0f} m, y {south:.0f} to {north:.0f} m"
    if site.crs:
        yield "Projection", site.crs
    if problem.depth:
        yield "Depth", _depth(problem.depth, site)
    yield "Spacing", f"at least {site.min_spacing:g} m" if site.min_spacing else "no minimum"
    cells = problem.encoding.cells
    yield "Positions", "anywhere" if cells is None else f"{len(cells)} cells"


def _depth(grid: DepthGrid, site: Site) -> str:
    x, y = _spread_over(site).T
    missing = grid.is_missing(x, y)
    note = f"; no data for {100 * missing.mean():.2g} % of the site" if missing.any() else ""
    return f"{_span(grid.at(x, y), '.1f')} m{note}"


def _wind(problem: FarmProblem) -> Iterator[Row]:
    wind = problem.flow.wind
    speeds = f"{len(wind.speeds)} speed(s), up to {wind.speeds.max():.3g} m/s"
    yield "Conditions", f"{len(wind.directions)} direction(s) by {speeds}"
    total = wind.probability.sum()
    yield "Time covered", f"{100 * total:.4g} %"
    if wind.grid:
        yield from _resource(wind.grid, problem.site, problem.flow.turbines[0].hub_height)
    else:
        height = "hub height" if wind.height is None else f"{wind.height:g} m, shear {wind.shear:g}"
        yield "Mean speed", f"{(wind.probability @ wind.speeds).sum() / total:.2f} m/s at {height}"
    yield "Most often from", _prevailing(wind)
    if wind.turbulence is not None:
        yield "Turbulence", _turbulence(wind.turbulence, wind.probability)


def _resource(grid: ResourceGrid, site: Site, height: float) -> Iterator[Row]:
    nodes = f"{len(grid.x)} × {len(grid.y)} nodes at {_span(grid.heights, 'g')} m"
    yield "Resource grid", f"{nodes}, {len(grid.directions)} sectors"
    x, y = _spread_over(site).T
    local = grid.at(x, y, height)
    means = np.average(local.scale * gamma(1 + 1 / local.shape), axis=1, weights=local.frequency)
    yield "Mean speed", f"{_span(means, '.2f')} m/s across the site, at {height:g} m"
    if grid.has_turbulence:
        percent = 100 * np.average(local.turbulence, axis=1, weights=local.frequency)
        speed = "" if grid.turbulence_15 is None else ", at 15 m/s"
        yield "Local turbulence", f"{_span(percent, '.1f')} % across the site{speed}"


def _prevailing(wind: WindRose) -> str:
    near = np.cos(np.radians(wind.directions[:, None] - wind.directions))
    in_sector = (near > np.cos(np.radians(15))) * near @ wind.probability.sum(axis=1)
    if len(in_sector) > 1 and np.allclose(in_sector, in_sector[0]):
        return "no one direction"
    return f"about {round(wind.directions[in_sector.argmax()], -1) % 360:.0f}°"


def _turbulence(intensity: float | Floats, probability: Floats) -> str:
    percent = 100 * np.broadcast_to(intensity, probability.shape)
    occurring = percent[probability > 0]
    if np.ptp(occurring) == 0:
        return f"{occurring[0]:.3g} %"
    return f"{_span(occurring, '.1f')} %, mean {np.average(percent, weights=probability):.1f} %"


def _turbine(problem: FarmProblem, turbine: Turbine) -> Iterator[Row]:
    yield "Size", f"rotor {turbine.rotor_diameter:g} m, hub {turbine.hub_height:g} m"
    speeds = np.arange(10_001) / 100
    kw = turbine.power(speeds)
    is_capped = kw[-1] < kw.max() or kw[-2] == kw[-1]
    if is_capped:
        running = speeds[kw > 0] if kw.any() else speeds[:1]
        until = "up" if kw[-1] else f"to {running[-1]:.1f} m/s"
        yield "Power", f"up to {number(kw.max(), 5)} kW, from {running[0]:.1f} m/s {until}"
    else:
        yield "Power", "rises without a cap or a cut-out"
    ct = turbine.ct
    yield "Ct", f"up to {ct(speeds).max():.3g}" if isinstance(ct, Curve) else f"{ct:.3g}"

    flow = problem.flow
    middle = problem.site.polygon.representative_point()
    alone = Layout(np.array([middle.x]), np.array([middle.y]), turbine=(turbine.name,))
    mean_kw = float(flow.free_power(flow.batch(alone)).sum())
    text = f"{number(MWH_PER_KW_YEAR * mean_kw, 6)} MWh a year, mean {number(mean_kw, 6)} kW"
    if is_capped:
        text += f", capacity factor {100 * mean_kw / max(kw.max(), 1e-9):.1f} %"
    if flow.wind.grid:
        text += f", at x {middle.x:.0f} m, y {middle.y:.0f} m"
    yield "Wake-free yield", text


def _neighbours(flow: WithNeighbours, site: Site) -> Iterator[Row]:
    ends = np.cumsum([len(farm.layout) for farm in flow.neighbours])
    everyone = flow.neighbour_layout
    for place, own in enumerate(np.split(np.arange(len(everyone)), ends[:-1]), start=1):
        distance = shapely.distance(site.polygon, shapely.points(everyone.points[own])).min()
        text = f"{len(own)} turbine(s)"
        if everyone.rotor_diameter is not None:
            text += f" with rotors of {_span(everyone.rotor_diameter[own], 'g')} m"
        yield f"Farm {place}", f"{text}, the nearest {distance:.0f} m from the site"


def _cables(system: CableSystem) -> Iterator[Row]:
    yield "Substations", "; ".join(f"x {x:.0f} m, y {y:.0f} m" for x, y in system.substations)
    for index, cable in enumerate(system.types):
        name = f"{cable.name}: " if cable.name else ""
        price = "" if cable.price is None else f", {cable.price:g} a metre"
        yield f"Type {index}", f"{name}carries {cable.turbines} turbine(s){price}"


def _problem(problem: FarmProblem) -> Iterator[Row]:
    encoding = problem.encoding
    count = _span(np.array(encoding.count), "d")
    yield (
        "Turbines",
        f"{count} to place, and {len(problem.fixed)} fixed" if problem.fixed else count,
    )
    yield "Variables", f"{problem.n_var}, for {', '.join(encoding.columns)}"
    for name, choice in encoding.varying.items():
        if name != "kind":
            yield name.replace("_", " ").capitalize(), f"{choice} m"
    yield "Wakes", _wakes(problem.flow.describe())
    aims = (f"{'maximise' if o.maximise else 'minimise'} {o.name}" for o in problem.objectives)
    yield "Objectives", ", ".join(aims)
    for name, limit in problem.limits.items():
        yield f"Limit on {name}", f"{limit:g}"
    for label, layout in (("Start", problem.start), ("Baseline", problem.baseline)):
        if layout:
            yield label, f"{len(layout)} turbines"


def _wakes(settings: dict[str, object]) -> str:
    wording = {
        "model": "{}",
        "superposition": "{} sum",
        "neighbouring_turbines": "with {} neighbouring turbines",
    }
    return ", ".join(
        wording[name].format(value) if name in wording else f"{name} {value}"
        for name, value in settings.items()
        if value is not None
    )


def _spread_over(site: Site) -> Floats:
    """Points [m] that stand for the whole site: its corners, and a lattice inside it."""
    west, south, east, north = site.bounds
    x, y = np.meshgrid(np.linspace(west, east, 100), np.linspace(south, north, 100))
    inside = shapely.intersects_xy(site.polygon, x, y)
    corners = shapely.get_coordinates(site.polygon)
    return np.vstack([np.column_stack([x[inside], y[inside]]), corners[:: 1 + len(corners) // 500]])


def _span(values: Floats, form: str) -> str:
    return " to ".join(dict.fromkeys(format(end, form) for end in (values.min(), values.max())))
