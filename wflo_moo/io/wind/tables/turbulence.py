"""The turbulence intensity in a table: a column of its own, or the speed's standard deviation."""

import re

import numpy as np

from wflo_moo.errors import InputError, warn
from wflo_moo.farm.arrays import Floats
from wflo_moo.io.text.columns import Column, ColumnKind, simplify
from wflo_moo.io.text.table import Table
from wflo_moo.io.wind import roses, units
from wflo_moo.io.wind.keys import WindKeys
from wflo_moo.io.wind.records import CALM
from wflo_moo.io.wind.tables import headings

_DEVIATION = ColumnKind("standard deviation", "", units.SPEEDS)
_DEVIATION_WORD = re.compile("standarddeviation|stddev|stdev|stdv|std|sigma|sd")
_MEAN_WORD = re.compile("average|avg|mean")


def read_turbulence(
    table: Table, keys: WindKeys, speed: Column, speeds: Floats | None
) -> Floats | None:
    """The intensity in each row, with gaps as NaN, or None if the table gives none.

    ``speeds`` [m/s] are the values of the column ``speed``; Weibull sectors have none.
    """
    if isinstance(keys.turbulence, str):
        column = headings.headed(table, keys.turbulence)
        return _intensity(table, column, speed, speeds)
    found = _candidates(table, speed) if keys.turbulence is None else []
    if len(found) != 1:
        return None
    try:
        return _intensity(table, found[0], speed, speeds)
    except InputError as error:  # most wake models do without it
        warn(f"The turbulence is not used: {error}")
        return None


def _candidates(table: Table, speed: Column) -> list[Column]:
    """The columns that go with ``speed``: its own deviation, or else intensities at its height."""
    stem = _MEAN_WORD.sub("", _channel_name(speed))
    deviations = [
        column
        for column in table.columns
        if _DEVIATION_WORD.search(name := _channel_name(column))
        and _DEVIATION_WORD.sub("", name) in (_DEVIATION_WORD.sub("", stem), "")
        and column.position != speed.position
    ]
    heights = None, headings.height_of(speed)
    stated = [c for c in table.matches(headings.TURBULENCE) if headings.height_of(c) in heights]
    return deviations or stated


def _channel_name(column: Column) -> str:
    """windPRO follows a channel's name with a description, after a bar."""
    return simplify(column.heading.partition("|")[0]) if "|" in column.heading else column.name


def _intensity(table: Table, column: Column, speed: Column, speeds: Floats | None) -> Floats:
    measured = _DEVIATION.measure(column)
    if not (_DEVIATION_WORD.search(_channel_name(column)) or measured.unit in units.SPEEDS):
        column = headings.TURBULENCE.match(column) or headings.TURBULENCE.measure(column)
        (values,) = table.numbers(column, gaps=True)
        return values if column.factor != 1 else roses.as_fraction(values)
    if speeds is None:
        raise table.error(f"{column.heading} is a standard deviation, which needs a speed.")
    column = measured if measured.unit else column._replace(factor=speed.factor)
    (deviation,) = table.numbers(column, gaps=True)
    return deviation / np.where(speeds >= CALM, speeds, np.nan)
