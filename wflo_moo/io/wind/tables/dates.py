"""Whether a table's rows are records in time, however their dates are headed or spelt."""

import re

from wflo_moo.io.text.columns import ColumnKind
from wflo_moo.io.text.table import Table
from wflo_moo.io.wind.tables.headings import FREQUENCY

TIME = ColumnKind(
    "time",
    ".*(time|date|datum).*|year|hour|yr|yy|(yyyy|aaaa|jjjj).*|zeit(stempel)?|jahr|fecha|hora|heure",
)

_SAMPLE_ROWS = 200
_YEAR = r"(?:19|20)\d\d"
_DATE = re.compile(
    "|".join(
        [
            rf"{_YEAR}(?:0[1-9]|1[0-2])(?:[0-2]\d|3[01])(?:\d\d){{0,3}}(?:[T:_ ].*)?",  # 2021030114
            rf"{_YEAR}([-/.])\d\d?\1\d\d?(?:\D.*)?",  # 2021-03-01 14:00
            r"\d\d?([-/. ])(?:\d\d?|[^\W\d]{3,9})\2\d\d(?:\d\d)?(?:\D.*)?",  # 1.3.2021, 1-Mar-21
            r"\d\d?:\d\d(?::\d\d)?",  # 14:00
            r"1\d{9}(?:\d{3})?(?:\.\d*)?",  # seconds or milliseconds since 1970
        ]
    )
)


def is_dated(table: Table) -> bool:
    """Whether a heading speaks of time, or a column holds dates that change from row to row."""
    if any(not FREQUENCY.match(column) for column in table.matches(TIME)):
        return True
    return any(map(_are_dates, table.cells(*table.columns, limit=_SAMPLE_ROWS)))


def _are_dates(cells: list[str]) -> bool:
    n_dates = sum(bool(_DATE.fullmatch(cell)) for cell in cells)
    return n_dates >= 0.9 * len(cells) and len(set(cells)) > 1
