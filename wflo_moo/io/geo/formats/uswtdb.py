"""The United States Wind Turbine Database, as its table or a part of it."""

from difflib import get_close_matches
from pathlib import Path

import numpy as np

from wflo_moo.errors import InputError, unknown, warn
from wflo_moo.farm import Layout
from wflo_moo.farm.arrays import Bools, Floats
from wflo_moo.io.geo.positions import LATITUDE, LONGITUDE, read_positions
from wflo_moo.io.text.columns import METRES, ColumnKind, simplify
from wflo_moo.io.text.source import split_part
from wflo_moo.io.text.table import Table, is_workbook, read_rows

MAX_ROWS = 200_000  # the whole database has about 75 000

_FARM = ColumnKind("p_name", "pname")
_MODEL = ColumnKind("t_model", "tmodel")
_HUB_HEIGHT = ColumnKind("hub height", "thh", METRES)
_DIAMETER = ColumnKind("rotor diameter", "trd", METRES)


def is_uswtdb(path: Path) -> bool:
    """Whether the table has the database's headings xlong and ylat."""
    rows = read_rows(_file_and_farm(path)[0], first=20)
    return any({"xlong", "ylat"} <= set(map(simplify, row.cells)) for row in rows)


def read_layout(path: Path) -> tuple[Layout, str | None]:
    """The turbines of the only farm, or of the one named as in "uswtdb.csv:Cedar Ridge"."""
    file, farm = _file_and_farm(path)
    expected = [LONGITUDE, LATITUDE, _FARM, _MODEL, _HUB_HEIGHT, _DIAMETER]
    table = Table(file, expected, max_rows=MAX_ROWS)
    points, crs = read_positions(table)
    in_farm = _rows_of(table, farm, len(points))
    model = table.find(_MODEL)
    models = tuple(np.array(table.cells(model)[0])[in_farm]) if model else None
    x, y = points[in_farm].T
    hub_height = _sizes(table, _HUB_HEIGHT, in_farm)
    rotor_diameter = _sizes(table, _DIAMETER, in_farm)
    return Layout(x, y, hub_height, rotor_diameter, models), crs


def _file_and_farm(path: Path) -> tuple[Path, str | None]:
    """After a workbook's name comes a sheet, not a farm."""
    return (path, None) if is_workbook(path) else split_part(path)


def _rows_of(table: Table, farm: str | None, n_rows: int) -> Bools:
    column = table.require(_FARM) if farm else table.find(_FARM)
    names = table.cells(column)[0] if column else [""] * n_rows
    farms = dict.fromkeys(names)
    if farm is None and len(farms) > 1:
        example = f"{table.path.stem}.csv:{names[0][:60]}"
        raise InputError(
            f"it holds {len(farms)} farms, by its p_name; keep the rows of one, or name it in a "
            f"CSV file as in {example!r}."
        )
    if farm is not None and farm not in farms:
        raise unknown("farm", farm, get_close_matches(farm, farms, n=8, cutoff=0))
    return np.array([farm in (None, name) for name in names])


def _sizes(table: Table, quantity: ColumnKind, in_farm: Bools) -> Floats | None:
    """An unknown size is empty or -9999."""
    column = table.find(quantity)
    if column is None:
        return None
    sizes = table.numbers(column, gaps=True)[0][in_farm]
    if n_unknown := int((~(sizes > 0)).sum()):
        warn(
            f"{table.path}: the {quantity.name} of {n_unknown} turbines is unknown, so all get "
            "that of the problem's turbine."
        )
        return None
    return sizes
