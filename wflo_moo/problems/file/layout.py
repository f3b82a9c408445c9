"""The key ``layout``."""

from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, model_validator

from wflo_moo.errors import InputError
from wflo_moo.farm import Layout, Site, Turbine
from wflo_moo.io import read_layout
from wflo_moo.io.text.source import blaming
from wflo_moo.problems.encodings.base import Encoding
from wflo_moo.problems.encodings.cells import CellOccupancy
from wflo_moo.problems.encodings.choices import Choice, Choices, Levels, Range
from wflo_moo.problems.encodings.patterns import placing
from wflo_moo.problems.file.keys import Keys
from wflo_moo.problems.file.section import (
    Length,
    Numbers,
    Point,
    Section,
    Whole,
    listed,
    metres,
)
from wflo_moo.wakes import FlowModel


class SizesSection(Section):
    """A ``range`` of sizes [m], or the ``levels`` to choose from."""

    range: Point | None = None
    levels: Numbers | None = None

    @classmethod
    def long_form(cls, value: Any) -> Any:
        if isinstance(value, dict):
            return value
        return {"range" if isinstance(value, list) and len(value) == 2 else "levels": value}

    @model_validator(mode="after")
    def _one_kind(self) -> "SizesSection":
        if (self.range is None) == (self.levels is None):
            raise ValueError("give either a `range` or `levels`")
        return self


class LayoutSection(Section):
    """What varies."""

    main_key = "count"
    count: (
        Annotated[list[Whole], BeforeValidator(listed), Field(min_length=1, max_length=2)] | None
    ) = None
    cell: Length | None = None
    hub_height: SizesSection | None = None
    rotor_diameter: SizesSection | None = None
    baseline: str | None = None
    start: str | None = None
    fixed: str | None = None
    pattern: str | None = None


def read_named_layout(file: str | None, keys: Keys, site: Site, flow: FlowModel) -> Layout | None:
    """The layout in ``file``, if one is named."""
    if file is None:
        return None
    path = keys.locate(file)
    layout = read_layout(path, site.crs)
    with blaming(path):
        flow.batch(layout)  # refuses unknown turbine types now, not after a run
    return layout


def build_encoding(
    entry: LayoutSection,
    site: Site,
    turbines: Sequence[Turbine],
    diameter: float,
    usual_count: int,
) -> Encoding:
    """How variables stand for layouts. ``usual_count`` holds if none is given, or is 0."""
    if not (counts := entry.count or (usual_count and [usual_count])):
        raise InputError("the key `layout.count` is missing.")
    count = counts[0] if len(counts) == 1 else (counts[0], counts[1])
    choices = Choices(_choice(entry.hub_height), _choice(entry.rotor_diameter))
    if entry.cell is None:
        return placing(entry.pattern or "free", site, turbines, count, choices)
    if entry.pattern not in (None, "free"):
        raise InputError("Give `cell` or `pattern`, not both.")
    return CellOccupancy(site, turbines, site.cells(metres(entry.cell, diameter)), count, choices)


def _choice(sizes: SizesSection | None) -> Choice | None:
    if sizes is None:
        return None
    return Range(*sizes.range) if sizes.range else Levels(sizes.levels or ())
