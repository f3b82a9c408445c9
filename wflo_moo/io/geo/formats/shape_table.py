"""Shapes and points as a table, with a row for each vertex, circle or point."""

from pathlib import Path

import numpy as np

from wflo_moo.farm.arrays import Floats
from wflo_moo.farm.site import MAX_VERTICES
from wflo_moo.io.geo.drawing import MAX_SHAPES, Drawing, through
from wflo_moo.io.geo.positions import POSITION, read_positions
from wflo_moo.io.text.columns import METRES, ColumnKind, simplify
from wflo_moo.io.text.table import Table

_RADIUS = ColumnKind("radius", "radius|r", METRES)
_PART = ColumnKind("polygon", "(polygon|region|part|ring|zone|area|parcel|shape)(id|name|no)?")
_LABEL = ColumnKind("name", "id|fid|name")


def read_point_table(path: Path) -> tuple[Floats, str | None]:
    """The points (n, 2) in the table's own coordinates, and their system if it is stated."""
    return read_positions(Table(path, POSITION, unnamed=("x", "y"), max_rows=MAX_SHAPES))


def read_shape_table(path: Path) -> Drawing:
    """Circles, or polygons that are told apart by a label or by each one closing."""
    table = Table(path, [*POSITION, _RADIUS, _PART], unnamed=("x", "y"), max_rows=MAX_VERTICES)
    points, crs = read_positions(table)
    if radius := table.find(_RADIUS):
        (radii,) = table.numbers(radius)
        table.check(radius, radii, 1e-3, 1e7)
        return Drawing([], [(x, y, r) for (x, y), r in zip(points, radii, strict=True)], crs)
    parts = table.matches(_PART)
    if not parts:  # names and numbers may label shapes, or each vertex
        labels = table.matches(_LABEL)
        parts = [c for c in labels if 3 * len(set(table.cells(c)[0])) <= len(points)]
    rings: dict[tuple[str, ...], list[list[list[float]]]] = {}
    for point, *part in zip(points.tolist(), *table.cells(*parts), strict=True):
        own = rings.setdefault(tuple(map(simplify, part)), [[]])
        if len(own[-1]) > 3 and own[-1][0] == own[-1][-1] != point:  # closed, so another begins
            own.append([])
        own[-1].append(point)
    return Drawing([through(np.array(ring)) for own in rings.values() for ring in own], [], crs)
