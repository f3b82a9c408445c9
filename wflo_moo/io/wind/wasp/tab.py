"""WAsP observed wind climates (.tab)."""

from pathlib import Path

import numpy as np

from wflo_moo.errors import InputError, warn
from wflo_moo.farm.wind import MAX_DIRECTIONS, MAX_SPEEDS, WindRose
from wflo_moo.io.text.source import file_error
from wflo_moo.io.wind import roses
from wflo_moo.io.wind.keys import WindKeys
from wflo_moo.io.wind.wasp.lines import NumberedLine, numeric_lines, words_by_line


def read_tab(path: Path, keys: WindKeys) -> WindRose:
    """The rose at the file's height, with each bin at the middle between its edges."""
    lines = _lines(path)
    if len(lines) < 4 or len(lines[0].values) != 3 or len(lines[1].values) < 3:
        raise InputError(
            "a .tab file has a title; latitude, longitude and height; the number of sectors, a "
            "speed factor and a direction offset; sector frequencies; and then a line per speed."
        )
    place, sectors, frequencies, *bins = lines
    n_sectors, speed_factor, offset, *kind = sectors.values
    if n_sectors not in range(1, MAX_DIRECTIONS + 1) or speed_factor <= 0 or any(kind):
        message = "expected a number of sectors, a positive speed factor and a direction offset."
        raise file_error(path, message, sectors.number)
    for line in (frequencies, *bins):
        expected = int(n_sectors) + (line is not frequencies)
        if len(line.values) != expected or min(line.values) < 0:
            message = f"expected {expected} numbers, none of them negative."
            raise file_error(path, message, line.number)

    frequency = np.array(frequencies.values)
    table = np.array([line.values for line in bins])
    edges = np.r_[0, table[:, 0]]
    if (falling := np.diff(edges[1:]) <= 0).any():
        number = bins[falling.argmax() + 1].number
        raise file_error(path, "the speeds in the first column must increase.", number)
    per_mille = table[:, 1:].T
    totals = per_mille.sum(axis=1)
    if (empty := (totals == 0) & (frequency > 0)).any():
        raise InputError(f"sector {empty.argmax() + 1} has a frequency but no speeds.")
    if (odd := (np.abs(totals - 1000) > 20) & (frequency > 0)).any():
        warn(
            f"{path}: the speeds of sector {odd.argmax() + 1} sum to {totals[odd][0]:.4g}, not "
            "1000 per mille; each sector is scaled to its frequency."
        )
    share = frequency / roses.divisor(path, frequency.sum(), keys.normalise)
    return WindRose(
        offset + 360 / n_sectors * np.arange(n_sectors),
        speed_factor * (edges[:-1] + edges[1:]) / 2,
        per_mille * (share / np.where(totals > 0, totals, 1))[:, None],
        height=place.values[2] or None,
    )


def _lines(path: Path) -> list[NumberedLine]:
    words = words_by_line(path, MAX_SPEEDS + 10)
    heads = list(words.values())[:4]
    if len(heads) == 4 and heads[2][0] == str(len(heads[3])):  # so the title may be numbers too
        del words[next(iter(words))]
    return numeric_lines(path, words)
