"""The formats of wind files, and `read_wind`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from wflo_moo.errors import InputError, check_integer, check_number, warn
from wflo_moo.farm.wind import MAX_DIRECTIONS, WindRose
from wflo_moo.io.formats import ANY_SUFFIX, YAML, Format, format_of, has_key
from wflo_moo.io.text.source import blaming
from wflo_moo.io.text.yaml_file import parsing_once
from wflo_moo.io.wind.floris import read_floris
from wflo_moo.io.wind.iea37 import read_iea37
from wflo_moo.io.wind.keys import WindKeys
from wflo_moo.io.wind.reanalysis import is_reanalysis, read_reanalysis
from wflo_moo.io.wind.srw import read_srw
from wflo_moo.io.wind.tables.read import read_wind_table
from wflo_moo.io.wind.wasp.grd import is_grd_set, read_grd_set
from wflo_moo.io.wind.wasp.lib import read_lib
from wflo_moo.io.wind.wasp.tab import read_tab
from wflo_moo.io.wind.wasp.wrg import read_wrg
from wflo_moo.io.wind.windio.resource import read_resource

WindFormat = Format[Callable[[Path, WindKeys], WindRose]]

_NETCDF = (".nc", ".nc4")
_TABLE: WindFormat = Format("a table", ANY_SUFFIX, read_wind_table)
_ATLAS: WindFormat = Format("a WAsP .lib", (".lib", ".gwc"), read_lib)
_REANALYSIS: WindFormat = Format("a reanalysis", _NETCDF, read_reanalysis, is_reanalysis)

WIND_FORMATS: Sequence[WindFormat] = (
    Format("a WAsP .tab", (".tab",), read_tab),
    _ATLAS,
    Format("a WAsP resource file", (".wrg", ".rsf"), read_wrg),
    Format("a set of WAsP grids", ANY_SUFFIX, read_grd_set, is_grd_set),
    Format("a SAM .srw", (".srw",), read_srw),
    _REANALYSIS,
    Format("a FLORIS input", YAML, read_floris, has_key("flow_field")),
    Format("an IEA Task 37 file", YAML, read_iea37, has_key("definitions")),
    Format("a windIO file", (*YAML, *_NETCDF), read_resource),
    _TABLE,
)


def read_wind(
    path: str | Path,
    *,
    height: float | None = None,
    shear: float | None = None,
    speed: str | None = None,
    direction: str | None = None,
    frequency: str | None = None,
    u: str | None = None,
    v: str | None = None,
    speed_unit: str | None = None,
    normalise: bool | None = None,
    sectors: int | None = None,
    turbulence: float | str | None = None,
    keep: Mapping[str, Sequence[str | float]] | None = None,
    roughness: float | None = None,
    latitude: float | None = None,
    longitude: float | None = None,
) -> WindRose:
    """Read the wind in a file, with its sectors as wide as they are there.

    Parameters
    ----------
    path
        A table (CSV or .xlsx), a WAsP .tab, .lib, .wrg or .rsf, a folder of WAsP .grd files, a SAM
        .srw, ERA5 NetCDF, or a windIO, FLORIS or IEA Task 37 file.
    height
        The height [m] at which the speeds hold. It also picks among a file's heights.
    shear
        The exponent of the power law from that height to each hub.
    speed, direction, frequency, u, v
        The headings of a table's columns, where they are not recognised or there are several.
    speed_unit
        The unit of a table's speeds: ``m/s``, ``km/h``, ``knots``, ``mph`` or ``0.1 m/s``.
    normalise
        Whether to scale the frequencies to a sum of 1, or else to count the rest as calm.
    sectors
        The number of directions into which a time series is binned.
    turbulence
        The ambient turbulence intensity as a fraction, or the heading of a table's column of
        intensities or of standard deviations. By default it is the file's, if it has one.
    keep
        For a time series in a table: by heading, the values whose records are kept.
    roughness
        The roughness length [m] that picks a class of a .lib.
    latitude, longitude
        The place [°] that picks a grid point of a reanalysis.

    Returns
    -------
    WindRose
        The wind, with a ``grid`` if it varies across the site. Call its ``split`` before
        optimising in wide sectors.
    """
    path = Path(path)
    if sectors is not None:
        sectors = check_integer("sectors", sectors, 1, MAX_DIRECTIONS)
    keys = WindKeys(
        height=height,
        shear=shear,
        speed=speed,
        direction=direction,
        frequency=frequency,
        u=u,
        v=v,
        speed_unit=speed_unit,
        normalise=normalise,
        sectors=sectors,
        turbulence=turbulence,
        keep=keep,
        roughness=roughness,
        latitude=latitude,
        longitude=longitude,
    )
    with blaming(path), parsing_once():
        found = format_of(path, WIND_FORMATS)
        _check_keys(found, keys)
        wind = found.read(path, keys)
        if turbulence is not None and not isinstance(turbulence, str):
            fraction = check_number("turbulence, a fraction,", turbulence, 0, 1, above=True)
            wind = replace(wind, turbulence=fraction)
        return wind if wind.grid else _with_profile(path, wind, keys)


def _check_keys(found: WindFormat, keys: WindKeys) -> None:
    """Refuse keys that the file's format would pass over."""
    names_columns = keys.headings or keys.keep or isinstance(keys.turbulence, str)
    names_place = keys.latitude is not None or keys.longitude is not None
    for owner, is_given, what in [
        (_TABLE, names_columns or keys.speed_unit, "keys that name columns or their unit are"),
        (_ATLAS, keys.roughness is not None, "the key `roughness` is"),
        (_REANALYSIS, names_place, "a latitude or longitude is"),
    ]:
        if is_given and found is not owner:
            raise InputError(f"{what} for {owner.name} only, and this is {found.name}.")


def _with_profile(path: Path, wind: WindRose, keys: WindKeys) -> WindRose:
    if keys.height is not None and wind.height not in (None, keys.height):
        warn(f"{path}: its speeds for {wind.height:g} m are taken to hold at {keys.height:g} m.")
    height = wind.height if keys.height is None else keys.height
    if keys.shear and height is None:
        raise InputError("shear needs the height of the speeds; give it with the key `height`.")
    return replace(wind, height=height, shear=wind.shear if keys.shear is None else keys.shear)
