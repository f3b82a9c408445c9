"""Finding the line that names a table's columns, among titles and remarks."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from wflo_moo.io.text import numerals
from wflo_moo.io.text.columns import Column, ColumnKind, is_unit
from wflo_moo.io.text.table.sheet import MAX_TITLE_LINES, Row, Sheet

_STARTS_AS_NUMBER = re.compile(r"([NSEW] ?)?[-−+]?[.,]?\d")
_ANGLE_OR_DATE = re.compile(
    r"\d[°:'] ?\d|\d[-/.]\d+[-/.]\d|^[\d.,° ]+\d°? ?[NSEW]$|^[NSEW] ?\d+[.,° ]"
)


class Header(NamedTuple):
    """The ``headings`` on a ``line``, which name ``n_named`` of the quantities looked for."""

    line: int
    separator: str
    headings: list[str]
    n_named: int = 0


def find_header(sheet: Sheet, expected: Sequence[ColumnKind]) -> Header | None:
    """The likeliest header: it names several quantities, and it stands right over numbers."""
    candidates = []
    for separator in sheet.separators:
        rows = sheet.preview(separator)
        for index, (line, cells) in enumerate(rows):
            if line <= MAX_TITLE_LINES:
                headings = _with_brackets_joined(cells) if separator == " " else cells
                header = Header(line, separator, headings, _count_named(headings, expected))
                candidates.append((_rank(header, rows[index + 1 : index + 21]), header))
    return max(candidates, key=lambda candidate: candidate[0])[1] if candidates else None


def is_row_of_units(cells: list[str]) -> bool:
    """Whether a row under the header describes the columns instead of holding data."""
    has_data = any(numerals.readings(cell) or _ANGLE_OR_DATE.search(cell) for cell in cells)
    return not has_data and any(map(is_unit, cells))


def are_numbers(cells: list[str]) -> bool:
    """Whether every cell is a number."""
    return all(map(numerals.readings, cells))


def _count_named(headings: list[str], expected: Sequence[ColumnKind]) -> int:
    columns = [Column.parse(0, cell) for cell in headings if not numerals.readings(cell)]
    return sum(any(map(quantity.match, columns)) for quantity in expected)


def _rank(header: Header, below: list[Row]) -> tuple[int, ...]:
    """A title may use the same words, but the numbers do not follow it, or not in its columns."""
    width = len(header.headings)
    data = [row for row in below if any(map(_STARTS_AS_NUMBER.match, row.cells))][:3]
    fits = width > 1 and bool(data) and all(1 < len(row.cells) <= width for row in data)
    is_right_above = (
        fits
        and not are_numbers(header.headings)
        and all(is_row_of_units(row.cells) for row in below if row.line < data[0].line)
    )
    is_plainly_it = (
        is_right_above
        and header.n_named > 0
        and width == len(data[0].cells)
        and not any(map(_STARTS_AS_NUMBER.match, header.headings))
        and not is_row_of_units(header.headings)
    )
    names_several = header.n_named > 1
    return (
        is_plainly_it,
        names_several and fits,
        names_several and header.separator != " ",
        is_right_above,
        fits,
        header.n_named,
        -header.line,
    )


def _with_brackets_joined(words: list[str]) -> list[str]:
    """Between spaces, "x [US ft]" is one heading."""
    headings: list[str] = []
    for word in words:
        is_open = bool(headings) and bool(re.search(r"[(\[][^)\]]*$", headings[-1][-200:]))
        if is_open or (headings and word.startswith(("(", "["))):
            headings[-1] += f" {word}"
        else:
            headings.append(word)
    return headings
