"""A windIO site's water depth, in the form of windIO 2.1 or in the one before."""

from pathlib import Path

from wflo_moo.errors import InputError
from wflo_moo.io.depth.netcdf import read_netcdf
from wflo_moo.io.depth.survey import Request, Survey
from wflo_moo.io.text.fields import Field
from wflo_moo.io.text.source import blaming
from wflo_moo.io.text.yaml_file import IncludedData, read_yaml


def bathymetry_field(document: Field) -> Field:
    """The bathymetry of a system or site; its value is None if there is none."""
    site = document.inside("site")
    return site.get("Bathymetry" if "Bathymetry" in site else "bathymetry")


def read_windio(path: Path, request: Request) -> Survey:
    """The depths in a system, site or bathymetry file, or in the NetCDF file that it includes."""
    document = Field(read_yaml(path))
    field = document if "depth" in document else bathymetry_field(document)
    if field.value is None:
        raise InputError("there is no `bathymetry` in it.")
    if isinstance(field.value, IncludedData):
        with blaming(field.value.path):
            return read_netcdf(field.value.path, request)
    coordinates = field.inside("coordinates")
    x, y = coordinates.columns("x", "y")
    depth = field["depth"].inside("data").numbers(gaps=True)
    if len(depth) != len(x):
        raise InputError(f"`{field.key}` has {len(depth)} depths for {len(x)} points.")
    return Survey(x, y, depth, coordinates.get("crs").text() or None, positive="down")
