"""The check that a wind table speaks of one place."""

import numpy as np

from wflo_moo.errors import warn
from wflo_moo.farm.arrays import Bools
from wflo_moo.io.geo.positions import LATITUDE, LONGITUDE, X, Y
from wflo_moo.io.text import numerals
from wflo_moo.io.text.columns import METRES, Column, ColumnKind
from wflo_moo.io.text.table import Table

_HEIGHT = ColumnKind("height", "height|z", METRES)
_STATION = ColumnKind("station", "stn|stations?(id|name|number|code)?|numposte")
_DRIFT = 0.01  # a buoy moves a little


def check_one_place(table: Table, rows: Bools | slice = slice(None)) -> None:
    """Refuse a table whose position or height varies among ``rows``; note several stations."""
    columns = table.matches(LONGITUDE) + table.matches(LATITUDE) + table.matches(_HEIGHT)
    if table.matches(X) and table.matches(Y):  # one of these letters alone means something else
        columns += table.matches(X) + table.matches(Y)
    for column in columns:
        values = [numerals.parse(cell.replace(",", ".")) for cell in _distinct(table, column, rows)]
        known = [value for value in values if not np.isnan(value)]
        if known and np.ptp(known) > _DRIFT:
            raise table.error(
                f"its column {column.heading!r} varies, and wind that varies across the site or "
                "with height is not read from a table; keep the rows of one point (key `keep`)."
            )
    for column in table.matches(_STATION):
        if (n_stations := len(_distinct(table, column, rows) - {""})) > 1:
            warn(
                f"{table.path}: the rows of {n_stations} stations (column {column.heading!r}) are "
                "pooled; the key `keep` picks one."
            )


def _distinct(table: Table, column: Column, rows: Bools | slice) -> set[str]:
    return set(np.array(table.cells(column)[0], dtype=object)[rows])
