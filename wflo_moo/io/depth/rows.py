"""Depths as rows of x, y and depth."""

from pathlib import Path

from wflo_moo.io.depth.survey import LENGTHS, Request, Survey, direction_of
from wflo_moo.io.geo.positions import POSITION, read_positions
from wflo_moo.io.text.columns import ColumnKind
from wflo_moo.io.text.source import MAX_SERIES_MB
from wflo_moo.io.text.table import Table

MAX_ROWS = 1_000_000
DEPTH = ColumnKind(
    "depth",
    "(water|sea|seabed|seafloor|bed)?(depth|elevation|elev|level|height)|bathymetry|bathy|z",
    LENGTHS,
    remarks="lat|msl|mllw|cd|nap|below|above|positive|negative|down|up",
    headings=("depth", "elevation", "z"),
)


def read_rows(path: Path, request: Request) -> Survey:
    """The soundings in a table, which may do without a header."""
    table = Table(
        path, (*POSITION, DEPTH), unnamed=("x", "y", "z"), max_rows=MAX_ROWS, max_mb=MAX_SERIES_MB
    )
    column = table.require(DEPTH, request.variable, "site.depth.variable")
    points, crs = read_positions(table)
    (values,) = table.numbers(column, gaps=True)
    return Survey(points[:, 0], points[:, 1], values, crs, direction_of(column.name))
