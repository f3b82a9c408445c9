"""A solution's scores: nested in result.json, and flat in a table's row."""

from collections.abc import Mapping
from pathlib import Path
from typing import TypeVar

import pandas as pd

from wflo_moo import io
from wflo_moo._support.plain import Record
from wflo_moo.farm import Layout

Label = TypeVar("Label", int, str)  # of a layout: a point's id, or an algorithm's name

FORMAT = 1
# The keys of result.json that tell how a solution came about; the others are its scores.
PROVENANCE = (
    *("format", "finished", "stopped_by", "restarts", "n_eval", "seconds", "seed"),
    *("baseline", "settings", "versions", "quantities", "site"),
)


def as_row(scores: Record) -> Record:
    """One column for each objective and each variable."""
    row: Record = {}
    for key, value in scores.items():
        if key == "objectives":
            row |= {name: number for name, number in value.items() if name not in scores}
        elif key == "x":
            row |= value if isinstance(value, dict) else {f"x{k}": v for k, v in enumerate(value)}
        elif not isinstance(value, list | dict):
            row[key] = value
    return row


def from_row(row: Record, like: Record) -> Record:
    """The reverse of `as_row`, given other scores of the same front."""
    scores: Record = {key: row[key] for key in like if key in row}
    scores["objectives"] = {name: row[name] for name in like["objectives"] if name in row}
    if isinstance(x := like.get("x"), dict):
        scores["x"] = {name: row[name] for name in x}
    elif x is not None:
        scores["x"] = [row[f"x{k}"] for k in range(len(x))]
    return scores


def write_frame(path: Path, frame: pd.DataFrame) -> None:
    """Write a table as CSV, with every digit and with empty cells for what is missing."""
    cells = frame.astype(object).where(frame.notna(), None)
    io.write_table(path, cells.to_dict("records"), list(frame.columns))


def layout_table(layout: Layout, columns: list[str] | None = None) -> Record:
    """``columns`` of a layout by name; by default all that it states."""
    stated = layout.columns
    return {name: stated[name] for name in columns or stated if name in stated}


def write_layouts(
    path: Path, key: str, layouts: Mapping[Label, Layout], columns: list[str]
) -> None:
    """Write a row for each turbine of each layout, with its layout's label in column ``key``."""
    rows = (
        {key: label} | dict(zip(columns, turbine, strict=True))
        for label, layout in layouts.items()
        for turbine in zip(*layout_table(layout, columns).values(), strict=True)
    )
    io.write_table(path, rows, [key, *columns])
