"""A layout as CSV, and as GeoJSON in the coordinates in which its site was given."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from wflo_moo.farm import Layout, Site
from wflo_moo.io.atomic import write_text
from wflo_moo.io.geo import projection
from wflo_moo.io.text.table_writer import write_table


def write_layout(path: str | Path, layout: Layout, columns: Sequence[str] | None = None) -> None:
    """Write a layout as CSV, with every digit.

    Parameters
    ----------
    path
        The file to write.
    layout
        Positions and sizes [m].
    columns
        Some of x, y, hub_height, rotor_diameter and turbine; by default all that the layout has.
    """
    if columns is None:
        columns = list(layout.columns)
    rows = zip(*(layout.columns[name] for name in columns), strict=True)
    write_table(path, [dict(zip(columns, row, strict=True)) for row in rows], columns)


def write_geojson(path: str | Path, layout: Layout, site: Site) -> None:
    """Write a GeoJSON point for each turbine, in the coordinates in which the site was given.

    For a site in metres this is GeoJSON's older form, which GIS programs read but web maps
    misplace; `write_map` writes longitude and latitude.

    Parameters
    ----------
    path
        The file to write.
    layout
        Positions [m] on the site.
    site
        The site, whose projection is named in the file.
    """
    document: dict[str, Any] = {"type": "FeatureCollection"}
    points = layout.points
    if projection.is_local(site.crs):
        points = projection.transform(points, site.crs, projection.DEGREES)
    elif site.crs:
        code = projection.epsg_code(site.crs)
        name = f"urn:ogc:def:crs:EPSG::{code}" if code else site.crs
        document["crs"] = {"type": "name", "properties": {"name": name}}
    document["features"] = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": point},
            "properties": properties,
        }
        for point, properties in zip(points.tolist(), turbine_properties(layout), strict=True)
    ]
    write_text(path, json.dumps(document, indent=1) + "\n")


def turbine_properties(layout: Layout) -> list[dict[str, object]]:
    """Each turbine's number, counting from 1, and the sizes and type that the layout states."""
    stated = {name: values for name, values in layout.columns.items() if name not in ("x", "y")}
    return [
        {"id": i + 1} | {name: values[i] for name, values in stated.items()}
        for i in range(len(layout))
    ]
