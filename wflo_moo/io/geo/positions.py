"""The two coordinate columns of a table, as lengths or as degrees."""

import math
import re
from dataclasses import dataclass

import numpy as np

from wflo_moo.farm.arrays import Floats
from wflo_moo.farm.layout import MAX_COORDINATE
from wflo_moo.io.geo import projection
from wflo_moo.io.geo.angles import names_hemisphere, parse_angle
from wflo_moo.io.text import numerals
from wflo_moo.io.text.columns import DEGREES, METRES, NO_DIMENSION, Column, ColumnKind
from wflo_moo.io.text.table import Table

_ANGLES = {unit: factor for unit, factor in DEGREES.items() if unit != NO_DIMENSION}
_ANGLES |= dict.fromkeys(["dd", "dms", "ddm"], 1.0)
_AXIS = "(utm|turbine|wt|layout|pos|position|coord)?({})(utm|pos|position|coord|coordinate)?"
_EPSG = r"epsg\d{4,6}"
_GLOBAL_DATUM = rf"wgs(?:19)?84|etrs(?:19)?89|nad(?:19)?83|gda94|gda2020|{_EPSG}|ew|ns"
_GRID = rf"{_GLOBAL_DATUM}|(?:utm|zone|utmzone|mga)(?:\d\d?[nstuvw]?)?|ed50|nad27|osgb(?:36)?|bng"
_GRID += "|stateplane|grid|local|relative|e|east|easting|northing"


def _angles(positive: str, negative: str) -> dict[str, float]:
    """Units of angle, alone and with a hemisphere; the factor of a negative one is negative."""
    units = dict(_ANGLES)
    for side, sign in [(positive, 1), (negative, -1)]:
        for word in side, side[0]:
            units |= {unit + word: sign * factor for unit, factor in _ANGLES.items()}
            units |= {word + unit: sign * factor for unit, factor in _ANGLES.items()}
    return units


_EAST = _angles("east", "west")
_NORTH = _angles("north", "south")

X = ColumnKind(
    "x",
    _AXIS.format("x|east|easting|eastings"),
    METRES | _EAST,
    remarks=_GRID,
    headings=("x", "easting", "longitude"),
)
Y = ColumnKind(
    "y",
    _AXIS.format("y|north|northing|northings"),
    METRES | _NORTH,
    remarks=_GRID,
    headings=("y", "northing"),
)
LONGITUDE = ColumnKind(
    "longitude",
    "x?(lon|long|lng|longitude)(wgs84)?",
    _EAST | {"e": 1.0, "east": 1.0, "w": -1.0, "west": -1.0},
    remarks=_GLOBAL_DATUM,
    headings=("longitude", "lon"),
)
LATITUDE = ColumnKind(
    "latitude",
    "y?(lat|latitude)(wgs84)?",
    _NORTH | {"n": 1.0, "north": 1.0, "s": -1.0, "south": -1.0},
    remarks=_GLOBAL_DATUM,
    headings=("latitude", "lat"),
)
POSITION = (X, Y, LONGITUDE, LATITUDE)


@dataclass(frozen=True)
class _Angle:
    """Longitude or latitude: the letters of its hemispheres, and a column that holds them."""

    hemispheres: str
    limit: float
    letters: ColumnKind


_LETTERS = "(hem|hemi|hemisphere|dir|direction|ref)"
_AS_LONGITUDE = _Angle("EW", 360, ColumnKind("E or W", f"ew|we|(lon|long|longitude){_LETTERS}"))
_AS_LATITUDE = _Angle("NS", 90, ColumnKind("N or S", f"ns|(lat|latitude){_LETTERS}"))


def read_positions(table: Table) -> tuple[Floats, str | None]:
    """The points (n, 2), and their system: degrees, one that the headings name, or None."""
    has_angles = table.matches(LONGITUDE) or table.matches(LATITUDE)
    in_degrees = bool(has_angles) and not table.matches(X)
    x = table.require(LONGITUDE if in_degrees else X)
    y = table.require(LATITUDE if in_degrees else Y)
    crs = _named_crs(table, x, y)
    if in_degrees or x.unit in _EAST or y.unit in _NORTH:
        if x.unit in METRES or y.unit in METRES:
            raise table.error(f"{x.heading!r} and {y.heading!r} mix degrees with lengths.")
        angles = [_degrees(table, x, _AS_LONGITUDE), _degrees(table, y, _AS_LATITUDE)]
        is_geographic = crs and projection.is_geographic(crs)
        return np.column_stack(angles), crs if is_geographic else projection.DEGREES
    if x.factor != y.factor and not (x.unit and y.unit):
        raise table.error(f"only one of {x.heading!r} and {y.heading!r} has a unit; give both.")
    lengths = table.numbers(x, y)
    for column, values in zip((x, y), lengths, strict=True):
        table.check(column, values, -MAX_COORDINATE, MAX_COORDINATE)
    points = np.column_stack(lengths)
    if crs and x.unit:
        points /= projection.unit_length(crs)
    return points, crs


def _named_crs(table: Table, x: Column, y: Column) -> str | None:
    codes = set(re.findall(r"epsg\W*(\d+)", " ".join(x.stated + y.stated).lower()))
    if len(codes) > 1:
        raise table.error(f"{x.heading!r} and {y.heading!r} name different projections.")
    return f"EPSG:{codes.pop()}" if codes else None


def _degrees(table: Table, column: Column, angle: _Angle) -> Floats:
    """Degrees east or north, whether the heading, the cells or another column gives the side."""
    (cells,) = table.cells(column)
    if letters := table.find(angle.letters):
        (sides,) = table.cells(letters)
        cells = [f"{cell} {side[:1]}" for cell, side in zip(cells, sides, strict=True)]
    if all(numerals.readings(cell) and not re.search("[ ,]", cell) for cell in cells):
        values = np.array([numerals.parse(cell) for cell in cells])
    else:
        values = np.array([parse_angle(cell, angle.hemispheres) for cell in cells])
    for row, value in enumerate(values):
        if math.isnan(value):
            found = repr(cells[row][:40]) if cells[row] else "empty"
            either = " or ".join(angle.hemispheres)
            raise table.error(f"{column.heading} is {found}, not degrees {either}.", row)
    values *= abs(column.factor)
    table.check(column._replace(factor=abs(column.factor)), values, -angle.limit, angle.limit)
    if column.factor > 0:
        return values
    has_side = np.array([names_hemisphere(cell) for cell in cells], dtype=bool)
    if (has_side & (values < 0)).any() and (~has_side & (values > 0)).any():
        raise table.error(
            f"{column.heading!r} has both signs, so it is unclear which side is negative; count "
            "east and north as positive, and leave the hemisphere out of the heading."
        )
    return np.where(has_side, values, -values)
