"""A site's shapes as results and studies store them."""

from dataclasses import astuple
from typing import Any

import shapely

from wflo_moo._support.plain import Record
from wflo_moo.farm import Circle, Site


def site_data(site: Site) -> Record:
    """A site's shapes as JSON holds them."""
    return {
        "regions": [_shape_data(shape) for shape in site.regions],
        "exclusions": [_shape_data(shape) for shape in site.exclusions],
    }


def site_from(data: Record) -> Site:
    """The reverse of `site_data`."""
    return Site([*map(_shape, data["regions"])], [*map(_shape, data["exclusions"])])


def _shape_data(shape: Any) -> Any:
    return astuple(shape) if isinstance(shape, Circle) else shapely.to_wkt(shape, -1)


def _shape(data: Any) -> Any:
    return shapely.from_wkt(data) if isinstance(data, str) else Circle(*data)
