"""The wind variables of a NetCDF file, in the form that windIO's YAML has."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from wflo_moo.farm.arrays import Floats
from wflo_moo.io.text.source import blaming
from wflo_moo.io.wind import netcdf, units

if TYPE_CHECKING:
    from netCDF4 import Variable

_WANTED = {
    *("time", "height", "x", "y", "wind_turbine", "wind_direction", "wind_speed", "probability"),
    *("sector_probability", "weibull_a", "weibull_k", "turbulence_intensity", "reference_height"),
    *("density", "operating", "z0"),
}
_OLD_NAMES = {"speed": "wind_speed", "direction": "wind_direction"}
_UNITS = {"wind_speed": units.SPEEDS, "weibull_a": units.SPEEDS, "wind_direction": units.DIRECTIONS}


def read_netcdf(path: Path) -> dict[str, object]:
    """Each variable as ``{"data": ..., "dims": ...}``, in our units and with gaps as NaN."""
    variables: dict[str, object] = {}
    with blaming(path), netcdf.opened(path) as dataset:
        wanted = {
            _OLD_NAMES.get(name, name): variable
            for name, variable in dataset.variables.items()
            if _OLD_NAMES.get(name, name) in _WANTED
        }
        netcdf.check_size(sum(int(variable.size) for variable in wanted.values()))
        for name, variable in wanted.items():
            values = _values(name, variable).tolist()
            dims = [_OLD_NAMES.get(dim, dim) for dim in variable.dimensions]
            variables[name] = {"data": values, "dims": dims} if dims else values
    return variables


def _values(name: str, variable: "Variable") -> Floats:
    if not netcdf.is_numeric(variable):  # times or turbines by name
        return np.arange(float(variable.size))
    values = netcdf.values_of(variable)
    if name in _UNITS:
        return values * units.stated_factor(name, netcdf.unit_of(variable), _UNITS[name])
    return values
