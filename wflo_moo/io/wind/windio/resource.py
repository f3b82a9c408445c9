"""A windIO wind resource: binned probabilities, Weibull sectors or a time series."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from wflo_moo.errors import InputError, warn
from wflo_moo.farm.arrays import Bools, Floats
from wflo_moo.farm.wind import WindRose
from wflo_moo.io.text.fields import Field
from wflo_moo.io.text.yaml_file import IncludedData, is_yaml, read_yaml
from wflo_moo.io.wind import grids, roses
from wflo_moo.io.wind.keys import WindKeys
from wflo_moo.io.wind.records import bin_records
from wflo_moo.io.wind.windio.variables import ACROSS_THE_SITE, Variables, find_resource, varies

TURBULENCE = "turbulence_intensity"

_WEIBULL = ("sector_probability", "weibull_a", "weibull_k")
_NOT_MODELLED = ("density", "operating")


def read_resource(path: Path, keys: WindKeys) -> WindRose:
    """The wind of a system, site or resource file."""
    document = Field(read_yaml(path) if is_yaml(path) else IncludedData(path))
    resource = Variables(find_resource(document), keys)
    if dropped := [name for name in _NOT_MODELLED if name in resource]:
        warn(f"{path}: the wind resource's {' and '.join(dropped)} is not modelled.")
    if "weibull_a" in resource and _is_gridded(resource):
        return _gridded(path, resource)
    if "weibull_a" in resource:
        rose = _weibull(path, resource)
    elif "time" in resource:
        rose = _series(path, resource)
    elif "probability" in resource:
        rose = _binned(path, resource)
    elif any(resource.length(name) > 1 for name in ACROSS_THE_SITE):
        raise varies(resource.field, "x")
    else:
        raise InputError(
            "there is no wind resource in it: no `probability`, `weibull_a` or `time`."
        )
    height, shear = _profile(resource)
    return replace(rose, height=height, shear=shear or 0.0)


def _profile(resource: Variables) -> tuple[float | None, float | None]:
    """The height [m] at which the speeds hold, and the exponent of the shear."""
    shear = resource.field.get("shear")
    stated = [shear.get("h_ref"), resource.field.get("reference_height")]
    heights = [resource.level, *(field.optional_number() for field in stated)]
    exponent = None if shear.value is None else shear["alpha"].number()
    return next(filter(None, heights), None), exponent


def _weibull(path: Path, resource: Variables) -> WindRose:
    directions = resource.along("wind_direction", "wind_direction")
    share, scale, shape = (resource.along(name, "wind_direction") for name in _WEIBULL)
    kept = roses.without_closing_rows(path, np.column_stack([directions, scale, shape, share]))
    whole = roses.divisor(path, share[kept].sum(), resource.keys.normalise, rescale=False)
    rose = roses.weibull_rose(directions[kept], share[kept] / whole, scale[kept], shape[kept])
    return _with_turbulence(path, resource, rose, kept)


def _binned(path: Path, resource: Variables) -> WindRose:
    directions, speeds = (resource.along(name, name) for name in ("wind_direction", "wind_speed"))
    has_sectors = "sector_probability" in resource
    needed = ("wind_speed",) if has_sectors else ("wind_direction", "wind_speed")
    probability = resource.along("probability", "wind_direction", "wind_speed", needed=needed)
    if has_sectors:
        share = resource.along("sector_probability", "wind_direction")
        if not np.allclose(probability.sum(axis=1), share, rtol=0.05):  # else joint already
            probability = probability * share[:, None]
    kept = roses.without_closing_rows(path, np.c_[directions, probability, probability.sum(axis=1)])
    total = probability[kept].sum(axis=1).sum()
    whole = roses.divisor(path, total, resource.keys.normalise, rescale=False)
    rose = WindRose(directions[kept], speeds, probability[kept] / whole)
    return _with_turbulence(path, resource, rose, kept)


def _series(path: Path, resource: Variables) -> WindRose:
    has_weights = "probability" in resource  # as foxes takes a rose
    speeds = resource.along("wind_speed", "time", gaps=not has_weights)
    directions = resource.along("wind_direction", "time", gaps=not has_weights)
    turbulence = _turbulence(path, resource, "time")
    if not has_weights:
        return bin_records(path, speeds, directions, resource.keys.sectors, turbulence)
    weights = resource.along("probability", "time", needed=("time",))
    whole = roses.divisor(path, weights.sum(), resource.keys.normalise, rescale=False)
    return roses.gather(directions, speeds, weights / whole, turbulence)


def _with_turbulence(path: Path, resource: Variables, rose: WindRose, kept: Bools) -> WindRose:
    """Weibull sectors have speeds of their own, to which the listed ones are interpolated."""
    by_speed = "wind_speed" in resource.dims(TURBULENCE) or rose.sectors is None
    dims = ("wind_direction", "wind_speed") if by_speed else ("wind_direction",)
    values = _turbulence(path, resource, *dims)
    if values is None:
        return rose
    values = values[kept]
    if rose.sectors is not None and by_speed:
        listed = resource.coordinate("wind_speed")
        order = listed.argsort()
        values = np.array([np.interp(rose.speeds, listed[order], row[order]) for row in values])
    return roses.with_turbulence(rose, values.reshape(len(values), -1))


def _turbulence(path: Path, resource: Variables, *dims: str) -> Floats | None:
    if TURBULENCE not in resource or resource.keys.turbulence is not None:
        return None
    try:
        return roses.as_fraction(resource.along(TURBULENCE, *dims, gaps=True))
    except InputError as error:  # most wake models do without it
        warn(f"{path}: the turbulence is not used, since {error}")
        return None


def _is_gridded(resource: Variables) -> bool:
    """Whether the sectors differ between the nodes of a grid."""
    if not {"x", "y"} <= {dim for name in _WEIBULL for dim in resource.dims(name)}:
        return False
    values = [resource.along(name, *_grid_dims(resource), gaps=True) for name in _WEIBULL]
    return any((each != each[0, 0]).any() for each in values)


def _grid_dims(resource: Variables) -> list[str]:
    return ["x", "y", *(["height"] if "height" in resource else []), "wind_direction"]


def _gridded(path: Path, resource: Variables) -> WindRose:
    dims = _grid_dims(resource)
    x, y, directions = map(resource.coordinate, ("x", "y", "wind_direction"))
    height, shear = _profile(resource)
    heights = resource.coordinate("height") if "height" in resource else np.array([height or 0.0])
    quantities = {
        ours: resource.along(name, *dims, gaps=True)
        for ours, name in zip(("frequency", "scale", "shape"), _WEIBULL, strict=True)
    }
    if (turbulence := _turbulence(path, resource, *dims)) is not None:
        quantities["turbulence"] = turbulence
    size = len(x), len(y), len(heights), len(directions)
    quantities = {name: values.reshape(size) for name, values in quantities.items()}
    axes = grids.GridAxes(x, y, heights, directions)
    return grids.gridded_wind(path, resource.keys, axes, quantities, shear)
