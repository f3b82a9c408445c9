"""Opening a table's file, which is text or a workbook."""

from collections.abc import Sequence
from pathlib import Path

from wflo_moo.errors import warn
from wflo_moo.io.text import numerals
from wflo_moo.io.text.columns import ColumnKind
from wflo_moo.io.text.source import MAX_MB, FileError, file_error, read_text
from wflo_moo.io.text.table import workbook
from wflo_moo.io.text.table.header import Header, find_header
from wflo_moo.io.text.table.sheet import Row, Sheet, trimmed

MAX_ROWS = 2_000_000

_SPARE_LINES = 10_000  # titles, comments and rows of bare separators


def open_table(
    path: Path, expected: Sequence[ColumnKind], max_rows: int, max_mb: int
) -> tuple[Sheet, Header]:
    """The file's only sheet, or the only one that names several of ``expected``."""
    sheets = _read_sheets(path, max_mb)
    if len(sheets) > 1:
        headers = [find_header(sheet, expected) for sheet in sheets]
        fitting = [s for s, h in zip(sheets, headers, strict=True) if h and h.n_named > 1]
        if len(fitting) != 1:
            raise _several_sheets(path, fitting or sheets)
        warn(f"{path}: of its {len(sheets)} sheets, {fitting[0].name!r} is read.")
        sheets = fitting
    _check_length(sheets[0], max_rows)
    header = find_header(sheets[0], expected)
    if header is None:
        raise file_error(path, "there is no table in it.")
    return sheets[0], header


def read_rows(
    path: str | Path, *, first: int | None = None, max_rows: int = MAX_ROWS, max_mb: int = MAX_MB
) -> list[Row]:
    """The rows of a table whose columns are not told by headings, or only the ``first`` few.

    Blank rows and comments are left out, as are the empty cells at the end of a row. Among a
    workbook's sheets, one must hold more than text.
    """
    sheets = _read_sheets(Path(path), max_mb)
    numeric = [sheet for sheet in sheets if _count_numbers(sheet, ",") > 3] or sheets[:1]
    if len(numeric) > 1 and first is None:
        raise _several_sheets(Path(path), numeric)
    sheet = numeric[0]
    if first is None:
        _check_length(sheet, max_rows)
    separator = max(sheet.separators, key=lambda separator: _count_numbers(sheet, separator))
    if first is not None:  # line by line, so that a stray quote in a title does no harm
        rows = sheet.preview(separator)
        return [row for row in rows if not sheet.is_comment(row.line)][:first]
    rows = list(sheet.rows(separator))
    return [Row(line, trimmed(cells)) for line, cells in rows if cells[0].lower() != "sep="]


def _read_sheets(path: Path, max_mb: int) -> list[Sheet]:
    if workbook.is_workbook(path):
        return workbook.read_sheets(path, max_mb)
    return [Sheet(path, read_text(path, max_mb).split("\n", 3 * MAX_ROWS))]


def _check_length(sheet: Sheet, max_rows: int) -> None:
    n_filled = len(sheet.lines) - sheet.lines.count("")
    if n_filled > max_rows + _SPARE_LINES or len(sheet.lines) > 3 * MAX_ROWS:
        raise file_error(sheet.path, f"it has more than the limit of {max_rows} rows.")


def _count_numbers(sheet: Sheet, separator: str) -> int:
    """How many numbers the separator gives; none if it leaves a likelier one in most rows."""
    rows = [row.cells for row in sheet.preview(separator)]
    likelier = ";\t|" if separator in ", " else ""
    n_unsplit = sum(any(mark in "".join(cells) for mark in likelier) for cells in rows)
    if 2 * n_unsplit > len(rows):
        return 0
    return sum(bool(numerals.readings(cell)) for cells in rows for cell in cells)


def _several_sheets(path: Path, sheets: list[Sheet]) -> FileError:
    names = ", ".join(repr(sheet.name) for sheet in sheets[:12])
    example = f"{path.name}:{sheets[0].name}"
    return file_error(
        path, f"the table could be on any of the sheets {names}; name one, as in {example}."
    )
