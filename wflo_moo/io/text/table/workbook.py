"""Excel workbooks (.xlsx), whose sheets become the text that a CSV file would hold."""

import csv
import io
import re
import zipfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from wflo_moo.errors import unknown
from wflo_moo.io.text.archive import read_checkpoint
from wflo_moo.io.text.source import file_error, split_part
from wflo_moo.io.text.table.sheet import Sheet

MAX_CELLS = 10_000_000  # in the rectangle from A1 that holds a sheet's values
MAX_CHARACTERS = 1_000_000_000  # if every cell of text held the longest text

_FILLED_CELL = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{1,9})(\d{1,12})["'][^<>]*(?<!/)>""")
_CELL = re.compile(rb"<(?:\w+:)?c\b")
_CELL_WITHOUT_PLACE = re.compile(rb"<(?:\w+:)?c\b(?!:|[^<>]*\sr\s*=)")
_ROW_NUMBER = re.compile(rb"""\sr\s*=\s*["'](\d{1,12})["']""")


def is_workbook(path: Path) -> bool:
    """Whether the name is that of a workbook, or of one of its sheets as in farm.xlsx:Layout."""
    return split_part(path)[0].suffix.lower() in (".xlsx", ".xlsm")


def read_sheets(path: Path, max_mb: int) -> list[Sheet]:
    """The sheet that ``path`` names, or else every visible sheet that is not empty."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    file, chosen = split_part(path)
    members = read_checkpoint(file, max_mb)
    _check_size(path, members)
    try:
        workbook = CalamineWorkbook.from_filelike(_repacked(members))
        if chosen and chosen not in workbook.sheet_names:
            raise file_error(path, str(unknown("sheet", chosen, workbook.sheet_names)))
        visible = [
            sheet.name
            for sheet in workbook.sheets_metadata
            if sheet.visible == SheetVisibleEnum.Visible
        ]
        sheets = []
        for name in [chosen] if chosen else visible:
            if rows := workbook.get_sheet_by_name(name).to_python(skip_empty_area=False):
                sheets.append(Sheet(path, _as_lines(rows), ",", name))
    except CalamineError as error:
        raise file_error(path, f"this is not a valid workbook ({error}).") from error
    if not sheets:
        raise file_error(path, "there is no table in it.")
    return sheets


def _check_size(path: Path, members: dict[str, bytes]) -> None:
    """A small file can ask for any amount of memory, by one far cell or one much-used text."""
    n_cells = sum(_count_cells(xml) for xml in members.values() if b"sheetData" in xml)
    if n_cells > MAX_CELLS:
        raise file_error(path, f"its sheets span more than the limit of {MAX_CELLS} cells.")
    texts = b"".join(data for name, data in members.items() if "sharedstrings" in name.lower())
    longest = max(map(len, re.split(rb"</(?:\w+:)?si>", texts)))
    n_uses = sum(data.count(b'"s"') + data.count(b"'s'") for data in members.values())
    if longest * n_uses > MAX_CHARACTERS:
        raise file_error(path, "its cells hold too much text; save the table as CSV.")


def _count_cells(xml: bytes) -> int:
    """How many cells the rectangle from A1 to a sheet's last value can hold, at most."""
    n_rows = n_columns = 0
    for cell in _FILLED_CELL.finditer(xml):
        n_columns = max(n_columns, _column_number(cell[1]))
        n_rows = max(n_rows, int(cell[2]))
    if _CELL_WITHOUT_PLACE.search(xml):  # such a cell follows the one before it
        rows = re.split(rb"<(?:\w+:)?row\b", xml)
        n_columns += max(len(_CELL.findall(row)) for row in rows)
        n_rows = max(n_rows, len(rows), *map(int, _ROW_NUMBER.findall(xml)))
    return n_rows * n_columns


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + letter - ord("A") + 1
    return number


def _repacked(members: dict[str, bytes]) -> io.BytesIO:
    """The library gets only what has been unpacked within our limits."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    packed.seek(0)
    return packed


def _as_lines(rows: Sequence[Sequence[object]]) -> list[str]:
    """A line for each row, from the first column that is in use."""
    in_use = (i for i in range(len(rows[0])) if any(row[i] != "" for row in rows))
    first = next(in_use, 0)
    return [_as_line(row[first:]) for row in rows]


def _as_line(values: Iterable[object]) -> str:
    cells = [_as_text(value) for value in values]
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(cells)
    return line.getvalue() if any(cells) else ""


def _as_text(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return " ".join(str(value)[:1000].replace("\0", "").split())
