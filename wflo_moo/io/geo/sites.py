"""Sites from files of boundaries and exclusions, all put into one projection."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from wflo_moo.errors import InputError, warn
from wflo_moo.farm import Site
from wflo_moo.farm.arrays import Floats
from wflo_moo.io.formats import format_of
from wflo_moo.io.geo import projection
from wflo_moo.io.geo.areas import Area, areas_of
from wflo_moo.io.geo.drawing import MAX_SHAPES, Drawing
from wflo_moo.io.geo.formats.shape_table import read_shape_table
from wflo_moo.io.geo.read import POINT_FORMATS, SHAPE_FORMATS, read_as
from wflo_moo.io.text.source import blaming, file_error
from wflo_moo.io.text.yaml_file import parsing_once

MAX_GRID_TURN = 1.0  # degrees between grid north and true north that pass without a note


class ShapeSource(NamedTuple):
    """Shapes to read from the file ``name``, or a ``drawing`` that goes by that name.

    ``buffer`` [m] widens them, which also gives points and lines an area.
    """

    name: str | Path
    buffer: float = 0.0
    drawing: Drawing | None = None


def read_site(
    boundary: str | Path | ShapeSource | Sequence[str | Path | ShapeSource],
    exclusions: str | Path | ShapeSource | Sequence[str | Path | ShapeSource] = (),
    *,
    min_spacing: float = 0.0,
    crs: str | None = None,
) -> Site:
    """Read the area in which turbines may stand.

    Parameters
    ----------
    boundary
        One or more tables, GIS files, or windIO or IEA Task 37 sites. A name such as
        ``site.gpkg:lease`` picks a layer or a sheet. A windIO site brings its own exclusions.
    exclusions
        Files of the areas to leave out.
    min_spacing
        The least distance [m] between turbines.
    crs
        The projection of any files in metres, such as "EPSG:32632". Degrees are projected into
        it, or else into a projection that is centred on the boundary.

    Returns
    -------
    Site
        In metres.
    """
    regions = [(source, _draw(source)) for source in _sources(boundary)]
    if not regions:
        raise InputError("A site needs a boundary.")
    barred = [
        (ShapeSource(s.name), drawing.exclusions) for s, drawing in regions if drawing.exclusions
    ]
    barred += [(source, _draw_exclusions(source)) for source in _sources(exclusions)]
    first, outline = regions[0]
    crs = _site_crs(first.name, outline, crs)
    areas = [area for source, drawing in regions for area in _areas(source, drawing, crs)]
    with blaming(first.name):
        whole = Site(areas)
        _note_grid_north(first.name, whole, crs)
    removed = []
    for source, drawing in barred:
        found = _areas(source, drawing, crs)
        if found and not Site(found).polygon.intersects(whole.polygon):
            warn(f"{source.name}: this exclusion lies wholly outside the boundary.")
        removed += found
    return Site(areas, removed, min_spacing, crs)


def read_points(source: str | Path | ShapeSource, crs: str | None = None) -> Floats:
    """Read positions, such as those of noise receptors or substations.

    Parameters
    ----------
    source
        A table or a GIS file.
    crs
        The site's projection (``problem.site.crs``), which positions in degrees need.

    Returns
    -------
    ndarray of shape (n, 2)
        x and y in the site's metres.
    """
    (source,) = _sources(source)
    with blaming(source.name):
        if source.drawing:
            points = source.drawing.only_points()
            stated = source.drawing.crs
        else:
            points, stated = read_as(source.name, POINT_FORMATS)
        if not 0 < len(points) <= MAX_SHAPES:
            raise InputError(f"expected 1 to {MAX_SHAPES} points, not {len(points)}.")
        return projection.transform(points, projection.system_of(points, stated, crs), crs)


def _sources(
    given: str | Path | ShapeSource | Sequence[str | Path | ShapeSource],
) -> list[ShapeSource]:
    entries = [given] if isinstance(given, str | Path | ShapeSource) else given
    return [entry if isinstance(entry, ShapeSource) else ShapeSource(entry) for entry in entries]


def _draw(source: ShapeSource) -> Drawing:
    with blaming(source.name), parsing_once():
        drawing = source.drawing
        if drawing is None:
            read = format_of(Path(source.name), SHAPE_FORMATS).read
            drawing = read(Path(source.name))
            # In a table, a stray point or line is more likely a mislabelled vertex than a feature.
            is_mixed = len({shape.geom_type for shape in drawing.shapes}) > 1
            if read is read_shape_table and is_mixed and not source.buffer:
                raise InputError("one of its polygons has under three vertices; check the labels.")
        if not len(drawing.points):
            raise InputError("there are no shapes in it.")
        return drawing


def _draw_exclusions(source: ShapeSource) -> Drawing:
    """Of a whole site's file, only its exclusions."""
    drawing = _draw(source)
    if drawing.exclusions is None:
        return drawing
    if not len(drawing.exclusions.points):
        raise file_error(source.name, "this windIO site has no `exclusions`.")
    return drawing.exclusions


def _areas(source: ShapeSource, drawing: Drawing, crs: str | None) -> list[Area]:
    with blaming(source.name):
        return areas_of(source.name, drawing, source.buffer, crs)


def _site_crs(name: str | Path, boundary: Drawing, stated: str | None) -> str | None:
    if stated and not projection.in_metres(stated):
        raise InputError(f"`crs` must be a projection in metres, such as EPSG:32632, not {stated}.")
    with blaming(name):
        points = boundary.points
        own = projection.system_of(points, boundary.crs, None)
        if own and not boundary.crs:
            warn(f"{name}: x and y are taken as longitude and latitude in degrees.")
        if stated:
            if not projection.is_true_to_scale(stated, projection.transform(points, own, stated)):
                raise InputError(f"{stated} distorts distances here by over 1 %; check `site.crs`.")
            return stated
        if own is None or (projection.in_metres(own) and projection.is_true_to_scale(own, points)):
            return own
        return projection.local_crs(projection.transform(points, own, projection.DEGREES))


def _note_grid_north(name: str | Path, site: Site, crs: str | None) -> None:
    if crs is None or projection.is_local(crs):
        return
    turn = projection.grid_north(crs, np.reshape(site.bounds, (2, 2)))
    if abs(turn) > MAX_GRID_TURN:
        warn(
            f"{name}: the grid north of {projection.describe(crs)} lies {abs(turn):.1f}° "
            f"{'east' if turn > 0 else 'west'} of true north here, and wind directions count from "
            f"it; if yours count from true north, add {-turn:.1f}° to them, or give the site in "
            "degrees without `site.crs`."
        )
