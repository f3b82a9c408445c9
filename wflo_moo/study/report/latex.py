"""Tables for a paper, which fit the text width of LaTeX's article class and need only booktabs.

Long text is wrapped. A table that is still too wide or too long continues in further blocks
underneath, which repeat its headings and its labels.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from wflo_moo.study.report.latex_text import (
    UNICODE_MACRO,
    latex_number,
    latex_text,
    note_unsettable,
)
from wflo_moo.study.report.tables import Cell, ReportTable

# Lengths are in points, at \footnotesize.
PAGE_WIDTH = 345
PADDING = 7  # between columns
LABEL_WIDTH = 72  # text is never wrapped narrower than this
HEADING_WIDTH = 48
MAX_LINES = 44  # in a block
NUMBER_WIDTHS = {".": 2.4, " ": 1.9, "e": 14.0, **dict.fromkeys("±-−+=<%", 6.7)}  # e is "×10"
LABELS = ("problem", "algorithm")


class LatexColumn(NamedTuple):
    """A column's LaTeX ``cells``, heading first, with the lines that each takes."""

    cells: list[str]
    lines: list[int]
    specifier: str
    width: float


def latex_table(table: ReportTable) -> str:
    """``table`` as one or more ``tabular`` blocks, with its caption as a comment."""
    rows = list(table.rows())
    cells = [[row[index] for row in rows] for index in range(len(table.headings))]
    numbers = {
        index: _column(table.headings[index], cells[index], HEADING_WIDTH, is_numeric=True)
        for index, is_numeric in enumerate(table.numeric)
        if is_numeric
    }
    # Text shares the room that the numbers leave.
    room = PAGE_WIDTH - sum(column.width for column in numbers.values())
    limit = max(room / max(len(cells) - len(numbers), 1) - PADDING, LABEL_WIDTH)
    columns = [
        numbers.get(index) or _column(heading, cells[index], limit, is_numeric=False)
        for index, heading in enumerate(table.headings)
    ]
    n_labels = 2 if tuple(table.headings[:2]) == LABELS else 1
    blocks = [
        block
        for part in _parts_across(columns[:n_labels], columns[n_labels:])
        for block in _blocks_down(part)
    ]
    body = "%\n\\par\\vspace{1.5ex}%\n".join(blocks)
    lines = [
        f"% {latex_text(table.caption)}",
        *([UNICODE_MACRO] if r"\unicodechar" in body else []),
        rf"{{\footnotesize\setlength{{\tabcolsep}}{{{PADDING / 2}pt}}%",
        body + "}%",
    ]
    return "\n".join(lines) + "\n"


def latex_document(tables: Iterable[ReportTable]) -> str:
    """A document that shows the files of ``tables``, which lie beside it, with their captions."""
    lines = [r"\documentclass{article}", r"\usepackage{booktabs}", UNICODE_MACRO]
    lines += [r"\begin{document}", r"\raggedright"]
    for table in tables:
        lines += [
            r"\filbreak",
            rf"\texttt{{{latex_text(table.name)}}}\par {latex_text(table.caption)}\par\medskip",
            rf"\input{{{table.name}.tex}}\par\bigskip",
        ]
    return "\n".join([*lines, r"\end{document}"]) + "\n"


def _column(heading: str, cells: Sequence[Cell], limit: float, is_numeric: bool) -> LatexColumn:
    """A column in which text that is wider than ``limit`` is wrapped; numbers never are."""
    cells = [Cell(heading, bold=False, is_number=False), *cells]
    for text in {cell.text for cell in cells if not cell.is_number}:
        note_unsettable(text)
    widths = [_width(cell) for cell in cells]
    if is_numeric:
        limit = max([limit, *widths[1:]])
    ragged = r"\raggedleft" if is_numeric else r"\raggedright"
    texts = []
    for row, (cell, width) in enumerate(zip(cells, widths, strict=True)):
        if width <= limit:
            texts.append(_cell(cell))
        else:
            words = " ".join(map(_breakable, cell.text.split()))
            aligned = "t" if row else "b"
            texts.append(rf"\parbox[{aligned}]{{{limit:.0f}pt}}{{{ragged} {words}\strut}}")
    lines = [1 if width <= limit else int(1.2 * width // limit) + 1 for width in widths]
    return LatexColumn(texts, lines, "r" if is_numeric else "l", min(max(widths), limit) + PADDING)


def _cell(cell: Cell) -> str:
    if not cell.is_number:
        return rf"\textbf{{{latex_text(cell.text)}}}" if cell.bold else latex_text(cell.text)
    number = latex_number(cell.text.removesuffix(f" {cell.mark}"))
    number = rf"{{\boldmath{number}}}" if cell.bold else number
    if cell.mark is None:
        return number
    return rf"{number}\makebox[1.2em][r]{{{latex_number(cell.mark)}}}"  # so that numbers align


def _breakable(word: str) -> str:
    """A word that may be broken after a separator, or after every ten characters."""
    pieces = (
        re.findall(r".{1,10}?(?:[-_/,:=]|\.(?!\d))|.{1,10}", word) if len(word) > 10 else [word]
    )
    return r"\allowbreak{}".join(map(latex_text, pieces))


def _width(cell: Cell) -> float:
    """About how wide Computer Modern sets a cell; a little too much rather than too little."""
    if cell.is_number:
        number = cell.text.removesuffix(f" {cell.mark}")
        width = sum(NUMBER_WIDTHS.get(character, 4.25) for character in number)
    else:
        width = sum(map(_letter_width, cell.text))
    return (1.16 if cell.bold else 1) * width + (0 if cell.mark is None else 10.2)


def _letter_width(character: str) -> float:
    if r"\unicodechar" in latex_text(character):
        return 20
    if character in " .,:;-()[]'ijlftr":
        return 3.3
    return 4.6 if re.fullmatch("[a-ln-vx-z0-9_/]", character) else 7.2


def _parts_across(labels: list[LatexColumn], others: list[LatexColumn]) -> list[list[LatexColumn]]:
    """As few parts as fit the page, each with the ``labels``, and as even as can be."""
    room = PAGE_WIDTH + PADDING - sum(column.width for column in labels)
    packings = [_packed(others, share / 20 * room) for share in range(10, 21)]
    return [[*labels, *part] for part in min(packings, key=len)]


def _packed(columns: list[LatexColumn], room: float) -> list[list[LatexColumn]]:
    parts: list[list[LatexColumn]] = [[]]
    for column in columns:
        if parts[-1] and sum(each.width for each in parts[-1]) + column.width > room:
            parts.append([])
        parts[-1].append(column)
    return parts


def _blocks_down(columns: list[LatexColumn]) -> Iterator[str]:
    by_row = zip(*(column.cells for column in columns), strict=True)
    heading, *rows = (" & ".join(cells) + r" \\" for cells in by_row)
    heights = [max(lines) for lines in zip(*(column.lines for column in columns), strict=True)]
    blocks: list[list[str]] = [[]]
    used = heights[0]
    for row, height in zip(rows, heights[1:], strict=True):
        if used + height > MAX_LINES and blocks[-1]:
            blocks.append([])
            used = heights[0]
        blocks[-1].append(row)
        used += height
    specifiers = "".join(column.specifier for column in columns)
    for block in blocks:
        opening = [rf"\noindent\begin{{tabular}}{{@{{}}{specifiers}@{{}}}}", r"\toprule", heading]
        yield "\n".join([*opening, r"\midrule", *block, r"\bottomrule", r"\end{tabular}"])
