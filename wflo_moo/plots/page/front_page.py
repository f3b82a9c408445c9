"""A front as one HTML file, in which pointing at a point shows its layout and its numbers."""

import base64
import zlib
from collections.abc import Mapping, Sequence
from importlib.resources import files
from pathlib import Path

import jinja2
import numpy as np
import shapely
from numpy.typing import ArrayLike

from wflo_moo.errors import InputError, check_choice, check_integer
from wflo_moo.farm import Layout, Site
from wflo_moo.farm.arrays import Floats, frozen
from wflo_moo.io.atomic import write_text
from wflo_moo.plots.farm.landmarks import Landmarks
from wflo_moo.plots.farm.site import view_of
from wflo_moo.plots.search.common import QuantityLike
from wflo_moo.plots.series import looks
from wflo_moo.plots.style import quantity_name

COLUMNS = ("x", "y", "hub_height", "rotor_diameter", "turbine")


def write_front_page(
    path: str | Path,
    values: ArrayLike,
    objectives: Sequence[QuantityLike],
    *,
    layouts: Sequence[Layout] | None = (),
    site: Site | None = None,
    columns: Sequence[str] = ("x", "y"),
    details: Mapping[str, ArrayLike] | None = None,
    picked: int | None = None,
    compared: Mapping[str, ArrayLike] | None = None,
    compared_layouts: Mapping[str, Layout] | None = None,
    fixed: Layout | None = None,
    neighbours: Sequence[Layout] = (),
    title: str = "",
) -> Path:
    """Write a front as an interactive page: one file, which needs no network.

    Parameters
    ----------
    path
        The file to write.
    values
        The front, (n_points, n_objectives), in natural sign. A row's number is its id.
    objectives
        Two or more objectives, or anything with their ``label``, ``unit`` and ``maximise``.
    layouts, site
        A layout for each point, and their site. Without layouts the page has no map.
    columns
        The columns of a downloaded layout: x, y and any of hub_height, rotor_diameter, turbine.
    details
        Further numbers to show, one for each point, by their label.
    picked
        The row that is marked, and shown first.
    compared, compared_layouts
        Further named points, each (n_objectives,), and the layouts of any of them.
    fixed, neighbours
        Turbines that already stand, and the layouts of other farms, to mark on the map.
    title
        The page's heading.

    Returns
    -------
    Path
        The file.
    """
    rows = _rows("The front", values, len(objectives))
    layouts = layouts or ()
    compared = compared or {}
    if layouts and len(layouts) != len(rows):
        raise InputError(f"The front has {len(rows)} points but {len(layouts)} layouts.")
    if picked is not None:
        picked = check_integer("The picked row", picked, 0, len(rows) - 1)
    compared_rows = [_rows(name, row, len(objectives))[0] for name, row in compared.items()]
    look_of = looks(compared)
    all_layouts = [
        *(layouts[row] if layouts else None for row in range(len(rows))),
        *((compared_layouts or {}).get(name) for name in compared),
    ]
    data = {
        "objectives": [
            {"label": quantity_name(each.label, each.unit), "maximise": bool(each.maximise)}
            for each in objectives
        ],
        "values": [row.tolist() for row in (*rows, *compared_rows)],
        "details": [_detail(label, column, len(rows)) for label, column in (details or {}).items()],
        "picked": picked,
        "compared": [{"name": name, **look_of[name]._asdict()} for name in compared],
        "farm": _farm(all_layouts, columns, site, Landmarks(fixed=fixed, neighbours=neighbours)),
    }
    template = jinja2.Template(_source("front.html"), autoescape=True)
    scripts = [_source(f"{name}.js") for name in ("chart", "farm", "page")]
    page = template.render(
        title=title or "Pareto front", data=data, style=_source("front.css"), scripts=scripts
    )
    write_text(path, page)
    return Path(path)


def _source(name: str) -> str:
    return files("wflo_moo.plots.page").joinpath(name).read_text(encoding="utf-8")


def _rows(what: str, values: ArrayLike, n_objectives: int) -> Floats:
    rows = frozen(what, values, ndim=2)
    if n_objectives < 2 or len(rows) == 0 or rows.shape[1] != n_objectives:
        raise InputError(f"{what} needs a value for each of two or more objectives.")
    return rows


def _detail(label: str, column: ArrayLike, n_points: int) -> dict[str, object]:
    numbers = np.asarray(column, dtype=float)
    if numbers.shape != (n_points,):
        raise InputError(f"{label} needs a number for each of the front's {n_points} points.")
    return {"label": label, "values": [n if np.isfinite(n) else None for n in numbers.tolist()]}


def _farm(
    layouts: Sequence[Layout | None], columns: Sequence[str], site: Site | None, marks: Landmarks
) -> dict[str, object] | None:
    """The map, and every layout's turbines as one compressed table of exact doubles."""
    given = [layout for layout in layouts if layout is not None]
    if not given:
        return None
    wanted = ["x", "y", *(check_choice("layout column", name, COLUMNS) for name in columns)]
    names = [n for n in COLUMNS if n in wanted and all(n in one.columns for one in given)]
    types = sorted({name for layout in given for name in layout.turbine or ()})
    table = np.vstack([_turbine_rows(layout, names, types) for layout in given])
    view = view_of(site, np.vstack([table[:, :2], marks.in_view(site)]))
    rings = [] if site is None else shapely.get_rings(shapely.get_parts(site.polygon))
    return {
        "columns": names,
        "types": types,
        "counts": [None if layout is None else len(layout) for layout in layouts],
        "turbines": base64.b64encode(zlib.compress(table.astype("<f8").tobytes())).decode(),
        "view": [float(edge) for edge in view.extents],
        "rings": [_drawable(shapely.get_coordinates(ring)) for ring in rings],
        "fixed": _drawable(marks.fixed.points) if marks.fixed else [],
        "neighbours": [point for farm in marks.neighbours for point in _drawable(farm.points)],
    }


def _turbine_rows(layout: Layout, columns: Sequence[str], types: list[str]) -> Floats:
    numbers = layout.columns | {"turbine": [types.index(name) for name in layout.turbine or ()]}
    return np.column_stack([numbers[name] for name in columns])


def _drawable(points: Floats) -> list[list[float]]:
    return points.round(1).tolist()
