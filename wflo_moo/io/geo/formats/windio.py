"""The layout and the site of a windIO file."""

from pathlib import Path

import numpy as np

from wflo_moo.errors import InputError, warn
from wflo_moo.farm import Layout
from wflo_moo.io.geo.drawing import Drawing, polygon
from wflo_moo.io.text.fields import Field
from wflo_moo.io.text.yaml_file import read_yaml
from wflo_moo.io.turbines.windio import farm_in, types_in


def read_layout(path: Path) -> tuple[Layout, str | None]:
    """The first layout in the file's own coordinates, and their system if it is stated."""
    layout, crs = first_layout(path, Field(read_yaml(path)))
    if layout is None:
        raise InputError(
            "there are no `layouts` in it; is it a windIO farm or system, a FLORIS input file or "
            "an IEA Task 37 layout?"
        )
    return layout, crs


def read_boundary(path: Path) -> Drawing:
    """The site's boundaries, with its exclusions."""
    boundary, exclusions = _drawings(Field(read_yaml(path)))
    return boundary._replace(exclusions=exclusions)


def first_layout(path: Path, document: Field) -> tuple[Layout | None, str | None]:
    """The first layout of a system or farm file, if it has one, and its projection."""
    farm = farm_in(document)
    layouts = farm.get("layouts").entries()
    if layouts and "coordinates" not in layouts[0] and isinstance(layouts[0].value, dict):
        layouts = [layouts[0][name] for name in layouts[0].value]  # by name, as before windIO 2
    if not layouts:
        return None, None
    if len(layouts) > 1:
        warn(f"{path}: using the first of its {len(layouts)} layouts.")
    coordinates = layouts[0]["coordinates"]
    x, y = coordinates.columns("x", "y")
    crs = coordinates.get("crs").text() or None
    if "z" in coordinates and len(np.unique(coordinates["z"].numbers())) > 1:
        warn(f"{path}: the turbines' ground heights (z) are dropped; terrain is not modelled.")
    types = types_in(path, document)
    if len(types) < 2:
        return Layout(x, y), crs
    placed = []
    for entry in layouts[0]["turbine_types"].entries():
        if entry.text() not in types:
            raise InputError(f"`{entry.key}` is not among the turbine types {', '.join(types)}.")
        placed.append(types[entry.text()])
    heights, diameters = (
        np.array([[s.hub_height, s.rotor_diameter] for s in placed]).reshape(-1, 2).T
    )
    names = tuple(sheet.name for sheet in placed)
    has_several = len({sheet.name for sheet in types.values()}) > 1
    return Layout(x, y, heights, diameters, names if has_several else None), crs


def _drawings(document: Field) -> tuple[Drawing, Drawing]:
    """The boundaries and the exclusions of a system or site file."""
    site = document.inside("site")
    areas = document.get("optimisation", "constraints", "area_constraints")
    boundary = _drawing([areas["parcels"] if "parcels" in areas else site["boundaries"]])
    if not boundary.shapes and not boundary.circles:
        raise InputError("the site's `boundaries` need `polygons` or a `circle`.")
    exclusions = _drawing([site.get("exclusions"), areas.get("exclusion_zones")])
    return boundary, exclusions._replace(crs=exclusions.crs or boundary.crs)


def _drawing(fields: list[Field]) -> Drawing:
    shapes = []
    circles = []
    systems = set()
    for field in fields:
        for entry in field.get("polygons").entries():
            shapes.append(polygon(np.column_stack(entry.columns("x", "y")), f"`{entry.key}`"))
            systems.add(entry.get("crs").text())
        for entry in field.get("circle").entries():
            centre = entry["center"]
            circles.append((centre["x"].number(), centre["y"].number(), entry["radius"].number()))
            systems.add(centre.get("crs").text())
    if len(systems := systems - {""}) > 1:
        raise InputError(f"the site mixes the projections {' and '.join(sorted(systems))}.")
    return Drawing(shapes, circles, systems.pop() if systems else None)
