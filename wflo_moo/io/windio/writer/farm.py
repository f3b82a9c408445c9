"""A layout, its turbine types and its cables in windIO's words."""

import math
from itertools import pairwise

import numpy as np

from wflo_moo.cables import Network
from wflo_moo.farm import Curve, Layout, Turbine
from wflo_moo.farm.arrays import Floats
from wflo_moo.io.turbines.windio import EDGE
from wflo_moo.io.windio.writer.site import coordinates
from wflo_moo.wakes import FlowModel

_SPEED_STEP = 0.01  # m/s; chords this short follow a cubic to about 1e-6
_JUMP = 1e-6  # m/s, the width of a step in a table
_FASTEST = 100.0  # m/s, where the table of a constant Ct ends


def turbines(
    layout: Layout, flow: FlowModel, crs: str | None, distinct_names: bool
) -> dict[str, object]:
    """The layout and its types. In windIO each hub height and rotor size is a type of its own.

    The sizes of one machine share its name, unless they need ``distinct_names``, as in foxes.
    """
    batch = flow.batch(layout).take(0)
    columns = (batch.kind, batch.hub_height, batch.rotor_diameter)
    placed = list(zip(*(column.tolist() for column in columns), strict=True))
    own = [(kind, t.hub_height, t.rotor_diameter) for kind, t in enumerate(flow.turbines)]
    numbers = {size: number for number, size in enumerate(dict.fromkeys(own + placed))}
    fastest = flow.wind.speeds.max() * flow.wind.speed_ratio([s[1] for s in numbers]).max()
    types = [_turbine(flow.turbines[kind], hub, rotor, fastest) for kind, hub, rotor in numbers]
    entry: dict[str, object] = {"coordinates": coordinates(layout.points, crs)}
    if len(types) == 1:
        return {"layouts": [entry], "turbines": types[0]}
    if distinct_names:
        types = [each | {"name": f"{each['name']} ({number})"} for number, each in enumerate(types)]
    entry["turbine_types"] = [numbers[size] for size in placed]
    return {"layouts": [entry], "turbine_types": dict(enumerate(types))}


def cables(network: Network, crs: str | None) -> dict[str, object]:
    """The substations and links. Turbines count from 0, and substations down from -1."""
    types = network.system.types
    links = zip(network.parents.tolist(), network.types.tolist(), strict=True)
    return {
        "electrical_substations": [
            {"electrical_substation": {"coordinates": coordinates(point[None], crs)}}
            for point in network.system.substations
        ],
        "electrical_collection_array": {
            "edges": [[turbine, parent, kind] for turbine, (parent, kind) in enumerate(links)],
            "cables": {
                "cable_type": list(range(len(types))),
                "cross_section": [cable.cross_section or 0.0 for cable in types],
                "capacity": [cable.turbines for cable in types],
                "cost": [cable.price or 0.0 for cable in types],
            },
        },
    }


def _turbine(turbine: Turbine, height: float, diameter: float, fastest: float) -> dict[str, object]:
    power = _tabulate(turbine.power, fastest)
    if isinstance(turbine.ct, Curve):
        thrust = _tabulate(turbine.ct, fastest)
    else:
        thrust = np.array([0.0, _FASTEST]), np.full(2, turbine.ct)
    speeds, (kw, ct) = _on_common_speeds(power, thrust)
    watts = 1000 * kw * (diameter / turbine.rotor_diameter) ** 2
    return {
        "name": turbine.name,
        "hub_height": height,
        "rotor_diameter": diameter,
        "performance": {
            "power_curve": {"power_wind_speeds": speeds.tolist(), "power_values": watts.tolist()},
            "Ct_curve": {"Ct_wind_speeds": speeds.tolist(), "Ct_values": ct.tolist()},
        },
    }


def _on_common_speeds(*tables: tuple[Floats, Floats]) -> tuple[Floats, list[Floats]]:
    """WIFA needs both curves at the same speeds, and holds their ends, so those are zeros."""
    beyond = [end for speeds, _ in tables for end in (speeds[0] - EDGE, speeds[-1] + EDGE)]
    ends = [speed for speed in np.round(beyond, 9) if 0 < speed < _FASTEST]
    common = np.unique(np.concatenate([[0.0], ends, *(speeds for speeds, _ in tables)]))
    return common, [np.interp(common, *table, left=0, right=0) for table in tables]


def _tabulate(curve: Curve, fastest: float) -> tuple[Floats, Floats]:
    """Points whose straight joins are ``curve``; one with no cut-out ends past ``fastest``."""
    knots = np.minimum(curve.knots, max(math.ceil(fastest) + 1, 25))
    knots = (curve.knots if curve.knots[-1] <= 100 else knots).round(9)
    points: list[tuple[float, float]] = []
    for (low, high), coefficients in zip(pairwise(knots), curve.coefficients, strict=True):
        if high > low:
            n_chords = math.ceil((high - low) / _SPEED_STEP) if coefficients[2:].any() else 1
            speeds = np.linspace(low, high, n_chords + 1).round(9)
            values = np.maximum(np.polyval(coefficients[::-1], speeds), 0)
            if points and not math.isclose(points[-1][1], values[0], abs_tol=1e-6):  # a step
                points.append((low - _JUMP, points.pop()[1]))
            elif points:
                points.pop()
            points += zip(speeds, values, strict=True)
    speeds, values = np.array(points).T
    return speeds, values.round(10)
