"""WAsP's text files: a title, and then lines of numbers."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from wflo_moo.errors import InputError
from wflo_moo.io.text import numerals
from wflo_moo.io.text.source import file_error, read_text

MAX_MB = 8


class NumberedLine(NamedTuple):
    """A line's number in its file, and the values on it."""

    number: int
    values: list[float]


def words_by_line(path: Path, max_lines: int) -> dict[int, list[str]]:
    """The words on every line that has any, by the line's number."""
    text = read_text(path, MAX_MB).split("\n")
    words = {number: found for number, line in enumerate(text, 1) if (found := _words(line))}
    if len(words) > max_lines:
        raise InputError(f"it has more than the limit of {max_lines} lines.")
    return words


def numeric_lines(path: Path, words: dict[int, list[str]]) -> list[NumberedLine]:
    """The lines from the first one that holds three or more numbers and nothing else."""
    first = next((number for number, line in words.items() if _starts_the_data(line)), None)
    words = {number: line for number, line in words.items() if first and number >= first}
    mark = numerals.decimal_mark(word for line in words.values() for word in line) or "."
    lines = []
    for number, line in words.items():
        values = [numerals.parse(word, mark) for word in line]
        if (wrong := np.isnan(values)).any():
            raise file_error(path, f"{line[wrong.argmax()][:40]!r} is not a number.", number)
        lines.append(NumberedLine(number, values))
    return lines


def _starts_the_data(line: list[str]) -> bool:
    return len(line) > 2 and all(map(numerals.readings, line))


def _words(line: str) -> list[str]:
    """A spreadsheet may have put quotes, semicolons or commas where WAsP has spaces."""
    words = line.replace('"', " ").replace(";", " ").split()
    return [word for word in words[0].split(",") if word] if len(words) == 1 else words
