"""A windIO system as a problem file."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict
from functools import cache
from pathlib import Path

import numpy as np

from wflo_moo.errors import InputError, warn
from wflo_moo.io import read_site, read_wind
from wflo_moo.io.depth.read import read_depth
from wflo_moo.io.depth.windio import bathymetry_field
from wflo_moo.io.geo.formats.windio import first_layout
from wflo_moo.io.text.fields import Field
from wflo_moo.io.text.source import quietly
from wflo_moo.io.turbines.windio import data_sheets
from wflo_moo.io.windio import cables
from wflo_moo.io.windio.expansion import StatedTurbulence
from wflo_moo.io.windio.own_settings import is_ours, own_wind
from wflo_moo.io.windio.stated import note_stated_energy
from wflo_moo.io.windio.wake import wake_settings

Options = Mapping[str, object]


def windio_keys(path: Path, system: Field, options: Options) -> dict[str, object]:
    """The problem file that a windIO system amounts to, before ``options`` are laid over it."""
    spacing = system.get("optimisation", "constraints", "minimum_spacing")
    if "major_axis" in spacing and "site.min_spacing" not in options:
        raise InputError("elliptical spacing is not modelled; use --set site.min_spacing=METRES.")
    wake = _wake(path, system, options)
    note_stated_energy(path, system, options.keys())
    return {
        "name": system.get("name").text() or None,
        "turbine": path.name,
        "wind": {"file": path.name, **(own_wind(system) if is_ours(system) else {})},
        "site": {
            "boundary": path.name,
            "min_spacing": spacing.get("radius").optional_number(),
            "depth": path.name if _has_depth(path, system, options) else None,
        },
        "wake": wake,
        "layout": _layout(path, system),
        "cables": _cables(path, system, options),
    }


def _wake(path: Path, system: Field, options: Options) -> dict[str, object]:
    if "wake" in options or "wake.pywake" in options:
        return {}
    overridden = {key.split(".")[1] for key in options if key.startswith("wake.")}
    return wake_settings(path, system, overridden, cache(lambda: _turbulence(path, options)))


def _turbulence(path: Path, options: Options) -> StatedTurbulence | None:
    """The turbulence of the system's own wind, weighted by how often each condition occurs."""
    if isinstance(given := options.get("wind.turbulence"), float):
        return StatedTurbulence(given, is_constant=True)
    if "wind" in options or "wind.file" in options:
        return None
    height = options.get("wind.height")
    height = height if isinstance(height, int | float) else None
    with quietly(), suppress(InputError):  # building the wind says all this again
        wind = read_wind(path, height=height, normalise=True)
        if (grid := wind.grid) is not None and grid.turbulence is not None:
            mean = np.average(grid.turbulence[grid.filled], weights=grid.frequency[grid.filled])
            return StatedTurbulence(float(mean), is_constant=False)
        if wind.turbulence is not None:
            values = np.broadcast_to(wind.turbulence, wind.probability.shape)
            mean = np.average(values, weights=wind.probability)
            return StatedTurbulence(float(mean), is_constant=bool(np.ptp(values) < 1e-12))
    return None


def _layout(path: Path, system: Field) -> dict[str, object]:
    """The first layout is the baseline; sizes that differ from its types' become choices."""
    baseline = first_layout(path, system)[0]
    if not baseline:
        return {}
    layout: dict[str, object] = {"baseline": path.name}
    own = {sheet.name: sheet for sheet in data_sheets(path, system)}
    sheets = [own[name] for name in baseline.turbine or [next(iter(own))] * len(baseline)]
    for key, stated, usual in [
        ("hub_height", baseline.hub_height, [sheet.hub_height for sheet in sheets]),
        ("rotor_diameter", baseline.rotor_diameter, [sheet.rotor_diameter for sheet in sheets]),
    ]:
        if stated is not None and stated.tolist() != usual:
            layout[key] = {"levels": sorted(set(stated.tolist()))}
    return layout


def _cables(path: Path, system: Field, options: Options) -> dict[str, object] | None:
    """Cables that cannot be used are left out, since energy does not depend on them."""
    if "cables" in options:
        return None
    try:
        substations = cables.substations(system)
        if not len(substations):
            return None
        if "cables.types" in options:
            return {"substations": substations.tolist()}
        types = cables.cable_system(path, system).types
    except InputError as error:
        warn(f"{path}: its cables are not used: {error} The keys under `cables` can give them.")
        return None
    return {"substations": substations.tolist(), "types": [asdict(each) for each in types]}


def _has_depth(path: Path, system: Field, options: Options) -> bool:
    """A bathymetry that cannot be used is left out too, unless the user says how to read it."""
    if bathymetry_field(system).value is None or "site.depth" in options:
        return False
    if any(key.startswith("site.depth.") for key in options):
        return True
    try:
        with quietly():
            read_depth(path, read_site(path))
    except InputError as error:
        warn(f"The system's bathymetry is not used: {error}")
        return False
    return True
