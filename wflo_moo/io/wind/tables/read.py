"""Which of its forms a wind table has."""

import re
from itertools import pairwise
from pathlib import Path

import numpy as np

from wflo_moo.errors import warn
from wflo_moo.farm.wind import WindRose
from wflo_moo.io.text.columns import Column, ColumnKind
from wflo_moo.io.text.source import MAX_SERIES_MB
from wflo_moo.io.text.table import Table
from wflo_moo.io.wind.keys import WindKeys
from wflo_moo.io.wind.tables import headings
from wflo_moo.io.wind.tables.dates import TIME, is_dated
from wflo_moo.io.wind.tables.matrix import is_matrix, read_matrix
from wflo_moo.io.wind.tables.rose import read_long_form, read_weibull_sectors
from wflo_moo.io.wind.tables.series import read_series

_EXPECTED = (
    *(headings.SPEED, headings.DIRECTION, headings.SERVICE_SPEED, headings.SERVICE_DIRECTION),
    *(headings.SECTOR, headings.EASTWARD, headings.NORTHWARD, headings.FREQUENCY),
    *(headings.SCALE, headings.SHAPE, TIME),
)
_FEW_ROWS = 20  # so few conditions may stand in any order and still be a rose


def read_wind_table(path: Path, keys: WindKeys) -> WindRose:
    """The rose of a table, in whichever form its headings and contents show."""
    if not keys.headings and is_matrix(path):
        return read_matrix(path, keys)
    chosen = [ColumnKind(name, re.escape(Column.parse(0, name).name)) for name in keys.headings]
    table = Table(path, [*_EXPECTED, *chosen], max_mb=MAX_SERIES_MB)
    if keys.frequency is None and is_dated(table):
        return read_series(table, keys)
    has_scale = _unclaimed(table, headings.SCALE, keys) and not table.matches(headings.SPEED)
    if _unclaimed(table, headings.SHAPE, keys) or (has_scale and not keys.speed):
        return read_weibull_sectors(table, keys)
    if frequency := _frequency(table, keys):
        return read_long_form(table, keys, frequency)
    has_other_letter = _unclaimed(table, headings.FREQUENCY, keys)
    if len(table.columns) > 2 and not keys.headings and not has_other_letter:
        raise table.error(
            "it has neither a time nor a frequency column; name a rose's frequencies with the "
            "key `frequency`, or a time series' columns with `speed` and `direction`."
        )
    return read_series(table, keys)


def _unclaimed(table: Table, quantity: ColumnKind, keys: WindKeys) -> list[Column]:
    """The columns of ``quantity``, less those that a key names as the wind itself."""
    named = filter(None, (keys.speed, keys.direction, keys.u, keys.v))
    claimed = {headings.headed(table, name).position for name in named}
    return [column for column in table.matches(quantity) if column.position not in claimed]


def _frequency(table: Table, keys: WindKeys) -> Column | None:
    """The column of a rose's frequencies, if the table is a rose."""
    if keys.frequency:
        return table.require(headings.FREQUENCY, keys.frequency, "frequency")
    found = _unclaimed(table, headings.FREQUENCY, keys)
    if not found:
        return None
    if all(column.name in ("f", "p") for column in found) and _holds_records(table, keys, found[0]):
        warn(
            f"{table.path}: its rows look like a time series, so the column {found[0].heading!r} "
            "is not taken as a frequency; if it is one, name it with the key `frequency`."
        )
        return None
    only = found[0].heading if len(found) == 1 else None
    return table.require(headings.FREQUENCY, only, "frequency")


def _holds_records(table: Table, keys: WindKeys, letter: Column) -> bool:
    """Whether rows are measurements, as where P is the pressure, and not a rose's conditions.

    A rose's frequencies sum to 1 or 100, or else it goes through its directions or its speeds
    in order. Measurements wander in both.
    """
    wind = [headings.headed(table, name) for name in (keys.speed, keys.direction) if name]
    wind += table.matches(headings.SPEED) + table.matches(headings.DIRECTION)
    values, *conditions = table.cells(letter, *wind)
    if len(values) <= _FEW_ROWS or not conditions:
        return False
    (frequencies,) = table.numbers(letter._replace(unit="", factor=1.0), gaps=True)
    if any(0.9 <= np.nansum(frequencies) / whole <= 1.01 for whole in (1, 100)):
        return False
    return not any(map(_is_grouped, conditions))


def _is_grouped(cells: list[str]) -> bool:
    """Whether equal cells stand together, in at most a few hundred groups."""
    n_groups = 1 + sum(cell != before for before, cell in pairwise(cells))
    return n_groups == len(set(cells)) <= 720
