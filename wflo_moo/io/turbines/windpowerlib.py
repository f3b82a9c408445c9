"""windpowerlib's tables: a row for each turbine type, under headings that are wind speeds."""

import re
from pathlib import Path

import numpy as np

from wflo_moo.errors import InputError, unknown, warn
from wflo_moo.io.text import numerals
from wflo_moo.io.text.columns import KILOWATTS, METRES, ColumnKind, simplify
from wflo_moo.io.text.source import file_error
from wflo_moo.io.text.table import Row, Table, read_rows
from wflo_moo.io.turbines.data_sheet import MAX_POINTS, DataSheet, Points, TurbineKeys

MAX_TYPES = 20_000

_TYPE = ColumnKind("turbine_type", "turbinetype")
_DIAMETER = ColumnKind("rotor_diameter", "rotordiameter", METRES)
_HEIGHT = ColumnKind("hub_height", "hubheight", METRES)
_RATING = ColumnKind("nominal_power", "nominalpower", KILOWATTS)


def is_windpowerlib(path: Path) -> bool:
    """Whether the heading turbine_type is followed by numbers."""
    return any(map(_is_header, read_rows(path, first=20)))


def read_windpowerlib(path: Path, keys: TurbineKeys) -> list[DataSheet]:
    """The curve of power [W] or of Cp in the row that the key ``name`` picks."""
    rows = read_rows(path, max_rows=MAX_TYPES)
    header = next(filter(_is_header, rows))
    position = _type_position(header)
    curves = [row for row in rows if row.line > header.line and len(row.cells) > position]
    row = _chosen(curves, position, keys.name)
    points = _points(path, header, row, position + 1)
    sheet = DataSheet(path, row.cells[position])
    if points.values.max() < 1:
        sheet.cp = points
    else:
        sheet.power = points
        sheet.power_unit = "W"
    sizes = path.with_name("turbine_data.csv")
    lacks_rating = sheet.cp is not None and keys.rated_power is None
    if sizes.is_file() and (lacks_rating or None in (keys.rotor_diameter, keys.hub_height)):
        _add_sizes(sheet, sizes, keys)
    return [sheet]


def _type_position(row: Row) -> int:
    names = [simplify(cell) for cell in row.cells[:2]]  # an unnamed index may come first
    return names.index("turbinetype") if "turbinetype" in names else -1


def _is_header(row: Row) -> bool:
    position = _type_position(row)
    speeds = row.cells[position + 1 :]
    return position >= 0 and 1 < len(speeds) <= MAX_POINTS and all(map(numerals.readings, speeds))


def _chosen(rows: list[Row], position: int, name: str | None) -> Row:
    names = [row.cells[position] for row in rows]
    if name is None and len(rows) != 1:
        example = f", such as {names[0]!r}" if names else ""
        raise InputError(f"it has {len(rows)} turbines; choose one with the key `name`{example}.")
    if name is not None and name not in names:
        raise unknown("turbine_type", name, names[:200] if len(names) > 2000 else names)
    if names.count(name or "") > 1:
        raise InputError(f"it has several rows for {name!r}; keep one.")
    return rows[0 if name is None else names.index(name)]


def _points(path: Path, header: Row, row: Row, start: int) -> Points:
    """An empty cell is no point of the curve."""
    if len(row.cells) > len(header.cells):
        raise file_error(path, "it has more values than there are wind speeds.", row.line)
    pairs = zip(header.cells[start:], row.cells[start:], strict=False)
    filled = [(speed, cell) for speed, cell in pairs if cell.lower() not in ("", "nan", "na")]
    if not filled:
        raise file_error(path, "this turbine has no curve.", row.line)
    mark = numerals.decimal_mark([*header.cells, *row.cells]) or "."
    numbers = np.array([[numerals.parse(cell, mark) for cell in pair] for pair in filled])
    if (is_wrong := np.isnan(numbers).any(axis=1)).any():
        speed, cell = filled[is_wrong.argmax()]
        raise file_error(path, f"at {speed} m/s it has {cell[:40]!r}, not a number.", row.line)
    return Points(*numbers.T)


def _add_sizes(sheet: DataSheet, path: Path, keys: TurbineKeys) -> None:
    table = Table(path, [_TYPE, _DIAMETER, _HEIGHT, _RATING], max_rows=MAX_TYPES)
    (names,) = table.cells(table.require(_TYPE))
    if sheet.name not in names:
        return

    def stated(quantity: ColumnKind, default_factor: float = 1.0) -> float | None:
        """Several hub heights are often listed, and then the user must choose."""
        column = table.find(quantity)
        cell = table.cells(column)[0][names.index(sheet.name)] if column else ""
        if column is None or not re.fullmatch(r"\d+(\.\d*)?", cell):
            return None
        return float(cell) * (column.factor if column.unit else default_factor)

    sheet.rotor_diameter = stated(_DIAMETER)
    sheet.hub_height = stated(_HEIGHT)
    sheet.rated_power = stated(_RATING, KILOWATTS["w"])
    if keys.hub_height is None and sheet.hub_height:
        warn(f"{path}: the hub height of {sheet.name!r} is taken as {sheet.hub_height:g} m.")
