"""A power curve as a table: wind speed, power or Cp, and Ct."""

import re
from pathlib import Path

from wflo_moo.io.text.columns import (
    FRACTIONS,
    KILOWATTS,
    METRES_PER_SECOND,
    NO_DIMENSION,
    Column,
    ColumnKind,
)
from wflo_moo.io.text.table import Table
from wflo_moo.io.turbines.data_sheet import (
    MAX_POINTS,
    POWER_UNITS,
    SHARE,
    DataSheet,
    Points,
    TurbineKeys,
)

_NORMALISED = "normali[sz]ed|relative|norm"
_MAX_SHARE = 1.5

_SPEED = ColumnKind(
    "wind speed",
    "(hub|hubheight)?(wind|windspeeds?|speeds?|(wind)?velocity|ws|wsp|wspd|u|v)(athubheight|hub)?"
    "|(?=ms$)",
    METRES_PER_SECOND,
    remarks="(?:at)?hub(?:height)?",
    headings=("wind speed", "ws"),
)
_POWER = ColumnKind(
    "power",
    f"({_NORMALISED}|electrical|electric|active|net|turbine)?(power|p|pel|pwr|output)"
    f"(output|curve|{_NORMALISED})?|(?=[km]w$)",
    KILOWATTS | FRACTIONS | dict.fromkeys(["normalised", "normalized"], 1.0),
    remarks="electrical|el|net|ofrated(?:power)?",
    headings=("power", "P"),
)
_CP = ColumnKind("Cp", "cp|powercoef(f|ficient)?(cp)?", FRACTIONS, remarks="cp")
_CT = ColumnKind(
    "Ct", "ct|ctcurve|thrustcoef(f|ficient)?(ct)?", FRACTIONS, remarks="ct", headings=("Ct",)
)


def read_curve_table(path: Path, keys: TurbineKeys) -> list[DataSheet]:
    """The curves in a table, which states none of the turbine's sizes."""
    table = Table(path, [_SPEED, _POWER, _CP, _CT], max_rows=MAX_POINTS)
    speed = table.require(_SPEED)
    (speeds,) = table.numbers(speed)
    table.check(speed, speeds, 0, 150)
    sheet = DataSheet(path, path.stem)
    if not table.matches(_POWER) and (cp := table.find(_CP)):
        sheet.cp = Points(speeds, *table.numbers(cp))
    else:
        power = table.require(_POWER)
        is_absolute = power.unit in KILOWATTS  # its unit is checked against the rotor, later
        (values,) = table.numbers(power._replace(factor=1.0) if is_absolute else power)
        sheet.power = Points(speeds, values)
        sheet.power_unit = _power_unit(power, values.max())
    if keys.ct is None:
        ct = table.find(_CT)
        if ct and any(table.cells(ct)[0]):
            sheet.ct = Points(speeds, *table.numbers(ct))
        elif not ct and table.near_miss(_CT):
            raise table.error(
                f"no column is known as the thrust coefficient; {table.renaming(_CT)}."
            )
    return [sheet]


def _power_unit(power: Column, peak: float) -> str | None:
    if power.unit in KILOWATTS:
        return next(unit for unit, to_kw in POWER_UNITS.items() if to_kw == power.factor)
    if power.unit == NO_DIMENSION and peak > _MAX_SHARE:  # the dash only fills a row of units
        return None
    return SHARE if power.unit or re.search(_NORMALISED, power.name) else None
