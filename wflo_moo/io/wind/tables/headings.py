"""The columns that a wind table may have, and how each is read."""

import re

import numpy as np

from wflo_moo.farm.arrays import Floats
from wflo_moo.io.text.columns import FRACTIONS, Column, ColumnKind
from wflo_moo.io.text.table import Table
from wflo_moo.io.wind import units
from wflo_moo.io.wind.keys import WindKeys

COUNTS = dict.fromkeys(["h", "hr", "hrs", "hours", "hyr", "hyear", "ha", "count", "counts"], 1.0)

_FOOT = 0.3048  # m
_HEIGHT = re.compile(r"(\d+(?:\.\d+)?) ?(m(?!ph|ps|/)|ft(?!/))|^[uv](\d{2,3})$", re.IGNORECASE)


def _sensor(names: str) -> str:
    """A mast's channel, such as Spd80mN or wind_speed_100m, but not its Std or Max."""
    return f"(mean|avg|average)?(wind)?({names})(avg|mean)?(at)?(\\d+((m|ft)[a-z]?)?)?(avg|mean)?"


SPEED = ColumnKind(
    "speed",
    _sensor("speeds?|spd|ws|wsp|wspd|velocity|vel") + r"|meanwindspeeduid\d.*",
    units.SPEEDS,
    headings=("speed", "ws"),
)
DIRECTION = ColumnKind(
    "direction",
    _sensor("directions?|dir|wd|wdir|theta|bearing") + r"|directionuid\d.*",
    units.DIRECTIONS,
    headings=("direction", "wd"),
)
# Weather services' own names count only where no usual one is found: DD is also the day.
SERVICE_SPEED = ColumnKind(
    "speed",
    "ff(10)?|windgeschwindigkeit|windsnelheid|vindhastigh(et|ed)|vitesse(du)?vent|velocidad",
    units.SPEEDS,
)
SERVICE_DIRECTION = ColumnKind(
    "direction",
    "dd(10)?|windricht(ung|ing)|vind(riktning|retning)|direction(du)?vent|direcci[oó]n",
    units.DIRECTIONS,
)
SECTOR = ColumnKind("sector", "(direction|wind)?sector(cent(re|er))?|angle", units.DIRECTIONS)
EASTWARD = ColumnKind("u", _sensor("u|uwind|ucomponent|eastwardwind"), units.SPEEDS)
NORTHWARD = ColumnKind("v", _sensor("v|vwind|vcomponent|northwardwind"), units.SPEEDS)
FREQUENCY = ColumnKind(
    "frequency",
    "(sector|relative|rel|joint|wind)?"
    "(frequency|frequencies|freq|f|probability|prob|p|weight|share|fraction|occurrence|percent"
    "|percentage|%)(val|value|ofoccurrence|oftime)?|counts?|hours(peryear)?",
    {**FRACTIONS, **COUNTS},
    remarks="oftime|ofthetime|peryear",
    headings=("frequency", "count"),
)
SCALE = ColumnKind(
    "Weibull A",
    "(weibull|weib)?(a|c|scale|lambda)(parameter|factor)?",
    units.SPEEDS,
    headings=("A", "scale"),
)
SHAPE = ColumnKind(
    "Weibull k", "(weibull|weib)?(k|shape)(parameter|factor)?", headings=("k", "shape")
)
TURBULENCE = ColumnKind(
    "turbulence",
    _sensor("ti|turb|turbint|turbulence(intensit(y|ies))?") + r"|turbintuid\d.*",
    FRACTIONS,
)


def headed(table: Table, heading: str) -> Column:
    """The column that the user names, whatever it holds."""
    return table.require(ColumnKind(heading, ""), heading)


def speed_column(table: Table, column: Column, keys: WindKeys) -> Column:
    """``column`` in the unit of the key ``speed_unit``, of its heading, or of a legend above."""
    if keys.speed_unit is not None:
        return column._replace(factor=units.chosen_speed_factor(keys.speed_unit))
    entry = re.compile(rf"[#\s]*{re.escape(column.heading)}\s*[:=]")  # FH : speed (in 0.1 m/s)
    legend = " ".join(line for line in table.title if entry.match(line))
    factor = None if column.unit else units.speed_factor_in(legend)
    return column._replace(factor=factor or column.factor)


def read_directions(table: Table, column: Column, *, gaps: bool) -> Floats:
    """A column of degrees or compass points, in degrees."""
    (degrees,) = table.numbers(column, gaps=True)
    if np.isnan(degrees).all():
        (cells,) = table.cells(column)
        bearings = {cell: units.bearing(cell) for cell in set(cells)}
        degrees = np.array([bearings[cell] for cell in cells], dtype=float)
    if not gaps and np.isnan(degrees).any():
        row = int(np.isnan(degrees).argmax())
        cell = table.cells(column)[0][row][:40]
        raise table.error(f"{column.heading} is {cell!r}, not degrees or a compass point.", row)
    return degrees


def height_of(column: Column) -> float | None:
    """The height [m] in a heading such as Spd80mN, "Speed 82.5 m", ws_200ft or u100."""
    found = _HEIGHT.search(column.heading)
    if not found:
        return None
    height = float(found[1] or found[3]) * (_FOOT if (found[2] or "").lower() == "ft" else 1)
    return height if 0 < height <= 1000 else None
