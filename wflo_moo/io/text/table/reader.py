"""A table's columns, found by their headings and read in our units."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

import numpy as np

from wflo_moo.errors import unknown, warn
from wflo_moo.farm.arrays import Floats
from wflo_moo.io.text import numerals
from wflo_moo.io.text.columns import Column, ColumnKind, simplify
from wflo_moo.io.text.source import MAX_MB, FileError, file_error
from wflo_moo.io.text.table.files import MAX_ROWS, open_table
from wflo_moo.io.text.table.header import are_numbers, is_row_of_units
from wflo_moo.io.text.table.headerless import LABEL, assume_header, with_whole_label
from wflo_moo.io.text.table.sheet import Row, trimmed

_GARBLED = re.compile(r"[^#\d]*\d[^#]*")
_SUMMARIES = {"total", "totals", "sum", "mean", "average"}  # rows that spreadsheets add below


class Table:
    """A text file or a workbook's sheet, whose header is the line that names most of ``expected``.

    A table without a header is accepted if it has just the columns that ``unnamed`` lists,
    perhaps after a column of labels.
    """

    def __init__(
        self,
        path: str | Path,
        expected: Sequence[ColumnKind],
        *,
        unnamed: Sequence[str] = (),
        max_rows: int = MAX_ROWS,
        max_mb: int = MAX_MB,
        may_be_empty: bool = False,
    ) -> None:
        self.path = Path(path)
        self._max_rows = max_rows
        self._sheet, header = open_table(self.path, expected, max_rows, max_mb)
        assumed = assume_header(self._sheet, unnamed) if unnamed and header.n_named < 2 else None
        if assumed:
            header = assumed
            warn(f"{path} has no header; its columns are taken as {', '.join(header.headings)}.")
        elif are_numbers(header.headings):
            raise self.error("a header line that names the columns is missing.")
        self._header = header
        self._start = header.line
        has_labels = assumed is not None and LABEL in header.headings
        self._has_split_labels = has_labels and header.separator == " "
        self.columns = [Column.parse(*entry) for entry in enumerate(header.headings)]
        self.lines: list[int] = []  # of the rows that `cells` and `numbers` return
        self._read_unit_rows()
        if not may_be_empty and next(self._rows(), None) is None:
            raise self.error("there are no rows of data under the header.")

    @property
    def title(self) -> list[str]:
        """The lines above the header."""
        return self._sheet.lines[: max(0, self._header.line - 1)]

    def error(self, message: str, row: int | None = None) -> FileError:
        """The error for ``message`` about the table, or about one of its data rows."""
        return file_error(self.path, message, None if row is None else self.lines[row])

    def matches(self, quantity: ColumnKind) -> list[Column]:
        """Every column that holds ``quantity``."""
        return [found for column in self.columns if (found := quantity.match(column))]

    def find(self, quantity: ColumnKind, chosen: str | None = None, key: str = "") -> Column | None:
        """The column headed ``chosen``, or else the only one that holds ``quantity``.

        ``key`` is the option with which the user can choose among several.
        """
        found = self.matches(quantity) if chosen is None else self._headed(chosen, quantity)
        if len(found) > 1:
            remedy = f"choose one with the key `{key}`" if key else "keep one"
            raise self.error(f"{quantity.name} could be any of {_listing(found)}; {remedy}.")
        return self._with_known_unit(found[0]) if found else None

    def require(self, quantity: ColumnKind, chosen: str | None = None, key: str = "") -> Column:
        """As `find`, for a column that must be there."""
        if column := self.find(quantity, chosen, key):
            return column
        remedies = [self.renaming(quantity)] if quantity.headings else []
        if key:
            remedies.append(f"name it with the key `{key}`")
        message = f"there is no column {quantity.name!r} among {_listing(self.columns)}"
        if remedies:
            message += f"; {', or '.join(remedies)}"
        raise file_error(self.path, f"{message}.", self._header.line)

    def near_miss(self, quantity: ColumnKind) -> Column | None:
        """A column that was probably meant as ``quantity``, under a heading that is not known."""
        return next(filter(quantity.resembles, self.columns), None)

    def renaming(self, quantity: ColumnKind) -> str:
        """Advice on how to head the column of ``quantity``."""
        headings = " or ".join(map(repr, quantity.headings))
        if near := self.near_miss(quantity):
            return f"if it is {near.heading!r}, head that {headings}"
        return f"head it {headings}"

    def cells(self, *columns: Column, limit: int | None = None) -> list[list[str]]:
        """The text of each of ``columns``, in all rows or in the first ``limit``."""
        if not columns:
            return []
        self.lines = []
        result: list[list[str]] = [[] for _ in columns]
        width = len(self.columns)
        for line, row in islice(self._rows(), limit):
            if len(row) > width and any(cell.strip() for cell in row[width:]):
                message = f"it has {len(row)} values under {width} headings (a decimal comma?)."
                raise file_error(self.path, message, line)
            if row[0].strip(" :").lower() in _SUMMARIES:
                continue
            self.lines.append(line)
            for cells, column in zip(result, columns, strict=True):
                cells.append(row[column.position].strip() if column.position < len(row) else "")
        if len(self.lines) > self._max_rows:
            raise self.error(f"it has more than the limit of {self._max_rows} rows.")
        return result

    def numbers(self, *columns: Column, gaps: bool = False) -> list[Floats]:
        """Each of ``columns`` in our units. With ``gaps``, what is no number becomes NaN."""
        result = []
        for column, cells in zip(columns, self.cells(*columns), strict=True):
            self._with_known_unit(column)
            cells = [_without_unit(cell, column.unit) for cell in cells] if column.unit else cells
            distinct = dict.fromkeys(cells)
            mark = self._decimal_mark(column, list(distinct))
            value_of = {cell: numerals.parse(cell, mark) for cell in distinct}
            values = np.array([value_of[cell] for cell in cells])
            wrong = np.flatnonzero(np.isnan(values))
            if gaps:  # many cells with digits are numbers in a form that we do not know, not gaps
                wrong = wrong[[bool(_GARBLED.fullmatch(cells[row])) for row in wrong]]
            if len(wrong) > (len(cells) / 100 if gaps else 0):
                row = int(wrong[0])
                found = f"{cells[row][:40]!r}, not a number" if cells[row] else "empty"
                raise self.error(f"{column.heading} is {found}.", row)
            result.append(values * column.factor)
        return result

    def check(self, column: Column, values: Floats, low: float, high: float) -> None:
        """Refuse the first of a column's ``values`` that is outside [low, high]."""
        if (outside := (values < low) | (values > high)).any():
            row = int(outside.argmax())
            value = values[row] / column.factor
            low, high = sorted([low / column.factor, high / column.factor])
            raise self.error(f"{column.heading} is {value:g}, outside {low:g} to {high:g}.", row)

    def _with_known_unit(self, column: Column) -> Column:
        if math.isnan(column.factor):
            below = [repr(text) for text in column.stated if text not in column.heading]
            stated = f" ({', '.join(below)})" if below else ""
            raise self.error(
                f"the unit of the column {column.heading!r}{stated} is not one we know; state "
                "one usual unit for it, and nothing else, in brackets."
            )
        return column

    def _read_unit_rows(self) -> None:
        for line, row in list(islice(self._rows(), 3)):
            cells = trimmed(row)
            if not is_row_of_units(cells):
                return
            if self._header.separator == " " and len(cells) != len(self.columns):
                message = f"it has {len(cells)} units under {len(self.columns)} headings."
                raise file_error(self.path, message, line)
            for column, cell in zip(self.columns, cells, strict=False):
                self.columns[column.position] = column.with_unit(cell)
            self._start = line

    def _rows(self) -> Iterator[Row]:
        rows = self._sheet.rows(self._header.separator, after=self._start)
        if self._has_split_labels:
            return (Row(line, with_whole_label(cells, len(self.columns))) for line, cells in rows)
        return rows

    def _headed(self, heading: str, quantity: ColumnKind) -> list[Column]:
        name = Column.parse(0, heading).name
        found = [c for c in self.columns if c.heading == heading]
        found = found or [c for c in self.columns if c.name == name]
        if not found:
            raise self.error(str(unknown("column", heading, [c.heading for c in self.columns])))
        return [quantity.match(column) or quantity.measure(column) for column in found]

    def _decimal_mark(self, column: Column, cells: list[str]) -> str:
        elsewhere = (cell.strip() for _, row in islice(self._rows(), 500) for cell in row)
        if mark := numerals.decimal_mark(chain(cells, elsewhere)):
            return mark
        doubtful = next((cell for cell in cells if "," in cell and numerals.readings(cell)), None)
        if doubtful and self._header.separator != ";":
            raise self.error(
                f"the comma in {doubtful!r} ({column.heading}) could mark decimals or thousands; "
                "write the numbers without it."
            )
        return "," if doubtful else "."


def _without_unit(cell: str, unit: str) -> str:
    """Drop the column's own unit where it is typed beside the number."""
    if cell[-1:].isdigit():
        return cell
    number = cell.rstrip("%°/ abcdefghijklmnopqrstuvwxyzKMW")
    return number if number and simplify(cell[len(number) :]) == unit else cell


def _listing(columns: Sequence[Column]) -> str:
    headings = [repr(column.heading[:40]) for column in columns if column.heading]
    return ", ".join(headings[:12]) + (", ..." if len(headings) > 12 else "")
