"""A layout as a table, with a row for each turbine."""

from pathlib import Path
from typing import Any

from wflo_moo.farm.arrays import Floats
from wflo_moo.farm.layout import MAX_TURBINES, Layout
from wflo_moo.io.geo.positions import POSITION, read_positions
from wflo_moo.io.text.columns import METRES, ColumnKind
from wflo_moo.io.text.table import Table
from wflo_moo.io.text.table_writer import restore_text

_SIZES = (
    ColumnKind("hub_height", "hubheight|hubht|hh|height", METRES),
    ColumnKind("rotor_diameter", "rotordiameter|diameter", METRES),
)
_TYPE = ColumnKind("turbine", "turbine")
_TYPE_BY_NAME = ColumnKind("turbine type", "turbinetype|turbinemodel")
_LAYOUT_LABEL = ColumnKind("id", "id|algorithm")  # as in the files that hold a front's layouts


def read_layout_table(path: Path) -> tuple[Layout, str | None]:
    """The layout in the table's own coordinates, and their system if it is stated."""
    expected = [*POSITION, *_SIZES, _TYPE]
    table = Table(path, expected, unnamed=("x", "y"), max_rows=MAX_TURBINES, may_be_empty=True)
    points, source = read_positions(table)
    for label in table.matches(_LAYOUT_LABEL):
        if 1 < (n_layouts := len(set(table.cells(label)[0]) - {""})) <= len(points) / 2:
            raise table.error(
                f"it holds {n_layouts} layouts, by its {label.heading}; keep the rows of one."
            )
    _refuse_shared_spots(table, points)
    stated: dict[str, Any] = {}
    for size in _SIZES:
        if column := table.find(size):
            (stated[size.name],) = table.numbers(column)
            table.check(column, stated[size.name], 1, 1000)
    if column := table.find(_TYPE_BY_NAME) or table.find(_TYPE):
        stated["turbine"] = tuple(map(restore_text, table.cells(column)[0]))
    return Layout(*points.T, **stated), source


def _refuse_shared_spots(table: Table, points: Floats) -> None:
    first_at: dict[tuple[float, float], int] = {}
    for row, (x, y) in enumerate(points.round(9).tolist()):
        if (first := first_at.setdefault((x, y), row)) != row:
            raise table.error(
                f"this turbine and the one on line {table.lines[first]} stand on the same spot "
                f"({x:.10g}, {y:.10g}).",
                row,
            )
