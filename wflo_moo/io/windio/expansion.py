"""How fast a windIO system's wakes widen, where its file is ambiguous or silent."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from wflo_moo.errors import InputError, warn
from wflo_moo.io.depth.windio import bathymetry_field
from wflo_moo.io.text.fields import Field
from wflo_moo.io.wind.windio.variables import find_resource

OPEN_SEA = 0.0002  # m, its roughness length

_TYPICAL_TURBULENCE = 0.1
_POSSIBLE = (0.01, 0.2)  # an expansion outside this is suspect,
_USUAL = (0.02, 0.12)  # and gives way to another reading within this


class StatedTurbulence(NamedTuple):
    """The wind's ambient intensity: its mean over time, and whether it always has that value."""

    mean: float
    is_constant: bool


def plausible_pair(
    path: Path, k_a: float, k_b: float, turbulence: StatedTurbulence | None
) -> tuple[float, float]:
    """The pair for k = k_a + k_b × TI, as the schema has it; WIFA's files mean the reverse."""
    intensity = turbulence.mean if turbulence else _TYPICAL_TURBULENCE
    by_schema = k_a + k_b * intensity
    reversed_ = k_b + k_a * intensity
    if _POSSIBLE[0] <= by_schema <= _POSSIBLE[1]:
        return k_a, k_b
    problem = (
        f"{path}: by windIO's schema, k_a {k_a:g} and k_b {k_b:g} give an implausible expansion "
        f"of {by_schema:.4g}"
    )
    if _USUAL[0] <= reversed_ <= _USUAL[1]:
        warn(
            f"{problem}, so they are read as WIFA does: k_a × TI + k_b = {reversed_:.4g} "
            "(key `wake.expansion`)."
        )
        return k_b, k_a
    warn(f"{problem}; it is used all the same (key `wake.expansion`).")
    return k_a, k_b


def roughness(path: Path, document: Field) -> dict[str, object]:
    """The roughness length [m] from which Jensen's expansion follows, if the site tells it."""
    resource = find_resource(document)
    if "z0" in resource:
        values = resource["z0"].inside("data").numbers(ndim=None, gaps=True)
        if not (values > 0).any():
            raise InputError(f"`{resource['z0'].key}` must be above 0.")
        length = float(f"{np.exp(np.log(values[values > 0]).mean()):.6g}")
        source = "the wind resource's z0"
    elif bathymetry_field(document).value is not None:
        length = OPEN_SEA
        source = "that of the sea, since the site has a bathymetry"
    else:
        return {}
    warn(
        f"{path}: Jensen's expansion follows from a roughness length of {length:g} m, {source} "
        "(keys `wake.roughness`, `wake.expansion`)."
    )
    return {"roughness": length}
