"""The key ``site``."""

from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field

from wflo_moo.errors import warn
from wflo_moo.farm import Site
from wflo_moo.io import read_site
from wflo_moo.io.geo.drawing import Drawing, through
from wflo_moo.io.geo.sites import ShapeSource
from wflo_moo.problems.file.depth import DepthSection
from wflo_moo.problems.file.keys import Keys
from wflo_moo.problems.file.section import Length, Section, Shape, listed, metres

DEFAULT_SPACING = "2D"


def _shapes(value: Any) -> Any:
    """One shape or a list of them; a list of vertices is one shape."""
    first = value[0] if isinstance(value, list) and value else None
    is_one_polygon = isinstance(first, list) and first and not isinstance(first[0], list)
    return [value] if is_one_polygon else listed(value)


class SiteSection(Section):
    """Where turbines may stand."""

    main_key = "boundary"
    boundary: Annotated[list[Shape], BeforeValidator(_shapes), Field(min_length=1)]
    exclusions: Annotated[list[Shape], BeforeValidator(_shapes)] = []
    min_spacing: Length | None = None
    crs: str | None = None
    depth: DepthSection | None = None


def build_site(entry: SiteSection, keys: Keys, diameter: float) -> Site:
    """The site; a length such as 4D counts in this rotor ``diameter`` [m]."""
    spacing = metres(entry.min_spacing or DEFAULT_SPACING, diameter)
    boundary = [_source(keys, "boundary", shape, diameter) for shape in entry.boundary]
    exclusions = [_source(keys, "exclusions", shape, diameter) for shape in entry.exclusions]
    site = read_site(boundary, exclusions, min_spacing=spacing, crs=entry.crs)
    if entry.min_spacing is None:
        warn(
            f"{keys.path}: turbines are assumed to need two rotor diameters, {spacing:g} m, "
            "between them (key `site.min_spacing`)."
        )
    return site


def _source(keys: Keys, key: str, shape: Shape, diameter: float) -> ShapeSource:
    buffer = metres(shape.buffer, diameter)
    if shape.file is not None:
        return ShapeSource(keys.locate(shape.file), buffer)
    if shape.centre and shape.radius:
        drawing = Drawing([], [(shape.centre[0], shape.centre[1], shape.radius)])
    else:
        drawing = Drawing([through(np.array(shape.points))], [])
    return ShapeSource(f"{keys.path}, key `site.{key}`", buffer, drawing)
