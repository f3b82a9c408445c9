"""Shapes with attributes, as GIS files hold them, taken as areas, points or a layout."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from wflo_moo.errors import InputError, warn
from wflo_moo.farm import Layout
from wflo_moo.farm.arrays import Floats
from wflo_moo.io.geo import projection
from wflo_moo.io.geo.drawing import Drawing
from wflo_moo.io.text.columns import METRES, Column, ColumnKind
from wflo_moo.io.text.fields import Field

SUBSTATION = "substation"  # the `kind` of those points on a map that are no turbines

_RADIUS = ColumnKind("radius", "radius", METRES)
_SIZES = (
    ColumnKind("hub_height", "hubheight|hubht", METRES),
    ColumnKind(
        "rotor_diameter", "rotordiam(eter)?", METRES
    ),  # a shapefile cuts names to ten letters
)
_TYPE = ColumnKind("turbine", "turbine")
_NO_TURBINE = re.compile(r"substation|\bmast\b|\boss\b|lidar", re.IGNORECASE)


class Feature(NamedTuple):
    """One point, line or polygon, and its attributes."""

    shape: shapely.Geometry
    properties: Field


class Layer(NamedTuple):
    """Features in the projection ``crs``, if the file names one."""

    features: list[Feature]
    crs: str | None = None
    name: str = ""


def as_drawing(path: Path, layers: Sequence[Layer]) -> Drawing:
    """Every shape; a point with the attribute ``radius`` is a circle."""
    layer = _only_layer(path, layers, "Polygon")
    drawing = Drawing([], [], _system(layer.features, layer.crs))
    for shape, properties in layer.features:
        radius = _length(properties, _RADIUS) if shape.geom_type == "Point" else None
        if radius is None:
            drawing.shapes.append(shape)
        else:
            drawing.circles.append((shape.x, shape.y, radius))
    return drawing


def as_points(path: Path, layers: Sequence[Layer]) -> tuple[Floats, str | None]:
    """The positions (n, 2) in the file's own coordinates, and their system."""
    layer = _only_layer(path, layers, "Point")
    shapes = [feature.shape for feature in layer.features]
    return Drawing(shapes, []).only_points(), layer.crs


def as_layout(path: Path, layers: Sequence[Layer]) -> tuple[Layout, str | None]:
    """The points as a layout in the file's own coordinates, and their system."""
    layer = _only_layer(path, layers, "Point")
    turbines = [
        feature
        for feature in layer.features
        if feature.shape.geom_type == "Point" and feature.properties.get("kind").value != SUBSTATION
    ]
    if not turbines:
        raise InputError("there are no points in it to take as turbines.")
    x, y = shapely.get_coordinates([turbine.shape for turbine in turbines]).T
    Layout(x, y)  # refuses too many, before their attributes are read
    _note_other_points(path, turbines)
    stated: dict[str, Any] = {}
    for size in _SIZES:
        stated[size.name] = _all_or_none(size, [_length(t.properties, size) for t in turbines])
    types = [_attribute(turbine.properties, _TYPE) for turbine in turbines]
    stated["turbine"] = _all_or_none(_TYPE, [found and found[1].text() for found in types])
    return Layout(x, y, **stated), _system(turbines, layer.crs)


def _only_layer(path: Path, layers: Sequence[Layer], kind: str) -> Layer:
    if len(layers) == 1:
        return layers[0]
    if not layers:
        raise InputError("there are no shapes in it.")
    fitting = [layer for layer in layers if any(f.shape.geom_type == kind for f in layer.features)]
    choice = fitting or layers
    remedy = f"as in {path.name}:{choice[0].name}"
    if len(fitting) != 1:
        names = ", ".join(repr(layer.name) for layer in choice[:12])
        raise InputError(f"it could be any of the layers {names}; name one, {remedy}.")
    warn(f"{path}: of its {len(layers)} layers, {choice[0].name!r} is read; name one {remedy}.")
    return choice[0]


def _system(features: list[Feature], stated: str | None) -> str | None:
    points = shapely.get_coordinates([feature.shape for feature in features])
    return stated or (projection.DEGREES if projection.look_like_degrees(points) else None)


def _attribute(properties: Field, quantity: ColumnKind) -> tuple[Column, Field] | None:
    names = properties.value if isinstance(properties.value, dict) else {}
    for name in names:
        if name in properties and (column := quantity.match(Column.parse(0, name))):
            return column, properties[name]
    return None


def _length(properties: Field, quantity: ColumnKind) -> float | None:
    found = _attribute(properties, quantity)
    if found is None:
        return None
    column, value = found
    if np.isnan(column.factor):
        raise InputError(f"the unit of the attribute {column.heading!r} is not one we know.")
    return value.number() * column.factor


def _all_or_none(quantity: ColumnKind, values: Sequence[object]) -> Sequence[object] | None:
    if all(value is None for value in values):
        return None
    if None in values:
        raise InputError(f"point {values.index(None) + 1} has no `{quantity.name}`, as others do.")
    return values


def _note_other_points(path: Path, turbines: list[Feature]) -> None:
    names = [t.properties.get(key).text() for t in turbines for key in ("name", "Name", "NAME")]
    if doubtful := next(filter(_NO_TURBINE.search, names), None):
        warn(f"{path}: every point is taken as a turbine, also {doubtful[:40]!r}.")
