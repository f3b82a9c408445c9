"""Tables with a row for each measurement."""

from dataclasses import replace

from wflo_moo.farm.wind import WindRose
from wflo_moo.io.text.columns import Column, ColumnKind
from wflo_moo.io.text.table import Table
from wflo_moo.io.wind import records
from wflo_moo.io.wind.keys import WindKeys
from wflo_moo.io.wind.tables import flags, headings
from wflo_moo.io.wind.tables.places import check_one_place
from wflo_moo.io.wind.tables.turbulence import read_turbulence

_VANE_REACH = 0.1  # a vane may hang this share of the height from its anemometer


def read_series(table: Table, keys: WindKeys) -> WindRose:
    """The rose of a table's good records, from speed and direction or from u and v."""
    if _has_components(table, keys):
        first = _channel(table, headings.EASTWARD, keys.u, keys.height)
        second = _channel(table, headings.NORTHWARD, keys.v, headings.height_of(first))
        components = [headings.speed_column(table, column, keys) for column in (first, second)]
        speeds, directions = records.from_components(*table.numbers(*components, gaps=True))
    else:
        speed = _usual_or(table, headings.SPEED, headings.SERVICE_SPEED)
        direction = _usual_or(table, headings.DIRECTION, headings.SERVICE_DIRECTION)
        first = headings.speed_column(table, _channel(table, speed, keys.speed, keys.height), keys)
        second = _channel(table, direction, keys.direction, headings.height_of(first), _VANE_REACH)
        (speeds,) = table.numbers(first, gaps=True)
        directions = headings.read_directions(table, second, gaps=True)
    good = flags.good_records(table, [first, second], keys.keep or {})
    check_one_place(table, good)
    turbulence = read_turbulence(table, keys, first, speeds)
    turbulence = None if turbulence is None else turbulence[good]
    rose = records.bin_records(table.path, speeds[good], directions[good], keys.sectors, turbulence)
    return replace(rose, height=headings.height_of(first))


def _has_components(table: Table, keys: WindKeys) -> bool:
    has_both = table.matches(headings.EASTWARD) and table.matches(headings.NORTHWARD)
    has_speed = keys.speed or (table.matches(headings.SPEED) and table.matches(headings.DIRECTION))
    return bool(keys.u or keys.v or (has_both and not has_speed))


def _usual_or(table: Table, usual: ColumnKind, other: ColumnKind) -> ColumnKind:
    return other if table.matches(other) and not table.matches(usual) else usual


def _channel(
    table: Table, quantity: ColumnKind, chosen: str | None, height: float | None, reach: float = 0.0
) -> Column:
    """The column that the user chose, or the only one there is, or the only one at ``height``."""
    if chosen is None and height:
        columns = table.matches(quantity)
        gaps = [abs((headings.height_of(column) or 0) - height) for column in columns]
        if gaps and min(gaps) <= reach * height and gaps.count(min(gaps)) == 1:
            chosen = columns[gaps.index(min(gaps))].heading
    return table.require(quantity, chosen, quantity.name)
