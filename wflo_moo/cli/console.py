"""Printing. Results go to standard output; notes, progress and errors to standard error."""

import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from wflo_moo.errors import InputWarning


def say(text: str = "") -> None:
    """Print a line of results, exactly as it is."""
    print(_printable(text, sys.stdout))


def tell(text: str) -> None:
    """Print a line to standard error, exactly as it is."""
    print(_printable(text, sys.stderr), file=sys.stderr)


def print_table(
    rows: Iterable[Sequence[object]], headers: Sequence[str] = (), *, right: Iterable[int] = ()
) -> None:
    """Print indented columns; those numbered in ``right`` are aligned to the right."""
    table = Table(box=None, show_header=bool(headers), padding=(0, 0, 0, 2))
    for header in headers:
        table.add_column(_cell(header))
    for row in rows:
        table.add_row(*map(_cell, row))
    for index, column in enumerate(table.columns):
        column.overflow = "fold"
        column.justify = "right" if index in right else "left"
    # A file or a pipe gets whole lines.
    console = Console(highlight=False, width=None if sys.stdout.isatty() else 240)
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))


def number(value: float, digits: int = 7) -> str:
    """``value`` to ``digits`` significant digits, without an exponent if it is large."""
    return f"{value:.0f}" if 10**digits <= abs(value) < 1e15 else f"{value:.{digits}g}"


@contextmanager
def notes_on_stderr() -> Iterator[None]:
    """Print each distinct `InputWarning` once, as a note."""
    said: set[str] = set()
    with warnings.catch_warnings():
        show_others = warnings.showwarning

        def show(message: Warning | str, category: type[Warning], *rest: Any) -> None:
            if not issubclass(category, InputWarning):
                show_others(message, category, *rest)
            elif str(message) not in said:
                said.add(str(message))
                tell(f"Note: {message}")

        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = show  # type: ignore[assignment]
        yield


def compilation_notice() -> AbstractContextManager[None]:
    """Say once that numba is compiling, here or in a study's worker."""
    from wflo_moo._support.compiling import on_first_compilation

    note = "Note: compiling the numerical kernels; later runs reuse them."
    return on_first_compilation(lambda: tell(note))


def _cell(value: object) -> Text:
    return Text(_printable(str(value), sys.stdout))


def _printable(text: str, stream: Any) -> str:
    """Without control codes, which a terminal would obey, or what ``stream`` cannot encode."""
    plain = "".join(c if c.isprintable() or c.isspace() else repr(c)[1:-1] for c in text)
    encoding = getattr(stream, "encoding", None) or "utf-8"
    return plain.encode(encoding, "replace").decode(encoding)
