"""The key ``cables``."""

from typing import Annotated

import numpy as np
import shapely
from pydantic import BeforeValidator, Field

from wflo_moo.cables.obstacles import excluded_area
from wflo_moo.cables.system import MAX_TYPES, CableSystem, CableType
from wflo_moo.errors import InputError, warn
from wflo_moo.farm import Site
from wflo_moo.farm.arrays import Floats
from wflo_moo.io import read_points
from wflo_moo.io.geo.drawing import Drawing
from wflo_moo.io.geo.sites import ShapeSource
from wflo_moo.problems.file.keys import Keys
from wflo_moo.problems.file.section import Number, Section, Shape, Whole, listed

FAR = 50_000.0  # m; no array cable is as long


def _points(value: object) -> object:
    """A lone [x, y] is a list of one point."""
    is_lone = isinstance(value, list) and value and not isinstance(value[0], list)
    return [value] if is_lone else value


class CableTypeSection(Section):
    """The arguments of `CableType`."""

    main_key = "turbines"
    turbines: Whole
    price: Number | None = None
    name: str = ""
    cross_section: Number | None = None


class CablesSection(Section):
    """The substations and cable types, and whether cables may cross the site's exclusions."""

    substations: Annotated[Shape, BeforeValidator(_points)]
    types: Annotated[
        list[CableTypeSection], BeforeValidator(listed), Field(min_length=1, max_length=MAX_TYPES)
    ]
    cross_exclusions: bool = False


def build_cables(entry: CablesSection | None, keys: Keys, site: Site) -> CableSystem | None:
    """The cable system. ``site`` is not yet cut to a range of depths, which binds no cable."""
    if entry is None:
        return None
    with keys.blaming("cables.types"):
        types = [CableType(**cable.model_dump()) for cable in entry.types]
    with keys.blaming("cables.substations"):
        substations = _substations(entry.substations, keys, site)
    with keys.blaming("cables"):
        avoid = shapely.Polygon() if entry.cross_exclusions else excluded_area(site)
        return CableSystem(substations, types, avoid)


def _substations(shape: Shape, keys: Keys, site: Site) -> Floats:
    if shape.centre:
        raise InputError("The substations are a file or a list of points, not a circle.")
    drawing = Drawing([shapely.Point(point) for point in shape.points or ()], [])
    typed = ShapeSource(f"{keys.path}, key `cables.substations`", drawing=drawing)
    points = read_points(keys.locate(shape.file) if shape.file else typed, site.crs)
    distances = shapely.distance(site.polygon, shapely.points(points))
    for index in np.flatnonzero(distances > FAR):
        warn(
            f"{keys.path}: substation {index + 1} lies {distances[index] / 1000:.0f} km from the "
            "site; check that it is given in the site's coordinates, x or longitude first."
        )
    return points
