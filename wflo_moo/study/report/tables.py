"""A table for people to read, and its cells as they are shown."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from wflo_moo.farm.arrays import Floats
from wflo_moo.io import write_table

STATISTICS = ("mean", "std", "median", "best", "worst")  # of one quantity, so in one format
FORMATS = {
    "feasible": ".0%",
    "dominated": ".0%",
    "reached": ".0%",
    "evaluations": ".0f",
    "median_evaluations": ".0f",
    "expected_evaluations": ".0f",
    "returned": ".1f",
    "scored": ".1f",
    "seconds": ".3g",
    "cpu_seconds": ".3g",
    "p_value": ".3f",
    "a12": ".2f",
    "mean_rank": ".2f",
    "least_gap_percent": ".3f",
    "median_gap_percent": ".3f",
}
HEADINGS = {
    "p_value": "p",
    "a12": "A12",
    "least_gap_percent": "least gap [%]",
    "median_gap_percent": "median gap [%]",
    "mean_rank": "mean rank",
    "median_evaluations": "median evaluations",
    "expected_evaluations": "expected evaluations",
    "returned": "points returned",
    "scored": "points scored",
    "cpu_seconds": "processor seconds",
}
DIGITS = 7


class Sign(Enum):
    """A test's outcome. A CSV gets the word, since a spreadsheet takes the sign for a formula."""

    win = "+"
    tie = "="
    loss = "−"
    too_few_runs = "?"

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class Marked:
    """A cell of ready-made ``numbers``, with the ``sign`` of a test after them."""

    numbers: str
    sign: Sign | None = None

    def __str__(self) -> str:
        return f"{self.numbers} {self.sign.value}" if self.sign else self.numbers


class Cell(NamedTuple):
    """A value as it is shown. Text that is not ``is_number`` may be a user's."""

    text: str
    bold: bool
    is_number: bool
    mark: str | None = None  # the sign at the end of a `Marked` cell's text, or ""


@dataclass(frozen=True, eq=False)
class ReportTable:
    """A ``frame`` for people to read, with the row and column numbers of its ``bold`` cells."""

    name: str
    caption: str
    frame: pd.DataFrame
    bold: frozenset[tuple[int, int]] = frozenset()
    only_in_csv: Mapping[str, list[str]] = field(default_factory=dict)  # further columns
    number_format: str | None = None  # of every real number, in place of each column's own

    @property
    def headings(self) -> list[str]:
        return [HEADINGS.get(name, name) for name in self.frame.columns]

    @property
    def numeric(self) -> list[bool]:
        """Which columns are aligned to the right."""
        return [
            pd.api.types.is_numeric_dtype(column)
            or any(isinstance(value, Marked | Sign) for value in column)
            for _, column in self.frame.items()
        ]

    def rows(self) -> Iterator[list[Cell]]:
        records = self.frame.itertuples(index=False, name=None)
        for row, (values, shared) in enumerate(zip(records, self._formats(), strict=True)):
            yield [
                _cell(value, name, shared, (row, column) in self.bold, self.number_format)
                for column, (name, value) in enumerate(zip(self.frame, values, strict=True))
            ]

    def markdown(self) -> str:
        lines = [
            [_markdown(heading) for heading in self.headings],
            ["--:" if numeric else ":--" for numeric in self.numeric],
        ]
        for row in self.rows():
            texts = [(_markdown(cell.text), cell.bold) for cell in row]
            lines.append([f"**{text}**" if bold else text for text, bold in texts])
        body = "".join(f"| {' | '.join(line)} |\n" for line in lines)
        return f"{_markdown(self.caption)}\n\n{body}"

    def _formats(self) -> list[str]:
        """For each row, the format that the statistics of its problem share."""
        floats = self.frame.select_dtypes(float)
        values = floats.loc[:, floats.columns.isin(STATISTICS) & (floats.columns != "std")]
        first = self.frame.iloc[:, 0]
        problems = first.to_numpy() if first.name == "problem" else np.zeros(len(first))
        formats = {
            problem: number_format(values[problems == problem].to_numpy())
            for problem in set(problems)
        }
        return [formats[problem] for problem in problems]


def number_format(values: Floats, spreads: Floats | None = None) -> str:
    """One format for ``values``: scientific if they are extreme or differ a thousandfold.

    It has seven significant digits, or as few as four if those show two of the least spread.
    """
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    if len(sizes) == 0:
        return ".0f"
    if sizes.max() > 1e3 * sizes.min():
        return f".{DIGITS - 1}e" if spreads is None else ".3e"
    decade = math.floor(math.log10(sizes.max()))
    digits = DIGITS
    if spreads is not None and (spreads > 0).any():
        least = math.floor(math.log10(spreads[spreads > 0].min()))
        digits = int(np.clip(decade - least + 2, 4, DIGITS))
    return f".{max(digits - 1 - decade, 0)}f" if -4 <= decade < 10 else f".{digits - 1}e"


def common_power(values: Floats) -> int:
    """The power of a thousand to take out of ``values`` so that they are short; 0 if none helps."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    if len(sizes) == 0 or sizes.max() > 1e3 * sizes.min():
        return 0
    decade = math.floor(math.log10(sizes.max()))
    return 0 if -1 <= decade <= 6 else 3 * (decade // 3)


def write_csv(path: Path, frame: pd.DataFrame) -> None:
    """Write ``frame`` with every digit, and with empty cells for missing values."""
    names: list[str] = []
    for name in frame.columns:  # a label may be the name of another column
        names.append(f"{name} (2)" if name in names else name)
    values = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    write_table(path, (dict(zip(names, row, strict=True)) for row in values), names)


def _cell(value: object, column: str, shared_format: str, bold: bool, fixed: str | None) -> Cell:
    if isinstance(value, Marked):
        return Cell(str(value), bold, True, value.sign.value if value.sign else "")
    if isinstance(value, Sign):
        return Cell(value.value, bold, True)
    if pd.isna(value):
        return Cell("", False, False)
    if not isinstance(value, float):
        return Cell(str(value), bold, isinstance(value, int | np.integer))
    if column == "p_value" and value < 0.001:
        return Cell("<0.001", bold, True)
    chosen = shared_format if column in STATISTICS else FORMATS.get(column, f".{DIGITS}g")
    return Cell(format(value, f"z{fixed or chosen}"), bold, True)


def _markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&$~])", r"\\\1", " ".join(text.splitlines()))
