"""WAsP resource files (.wrg and .rsf): a line of Weibull sectors for each point."""

from itertools import pairwise
from pathlib import Path

import numpy as np

from wflo_moo.errors import InputError
from wflo_moo.farm.arrays import Floats, Ints
from wflo_moo.farm.wind import WindRose
from wflo_moo.io.text import numerals
from wflo_moo.io.text.source import file_error, read_text
from wflo_moo.io.wind import grids, roses
from wflo_moo.io.wind.keys import WindKeys

MAX_MB = 128
MAX_POINTS = 500_000

# The widths of a line's fields, which may touch. The name, in the first ten columns, is not read.
_NAME_WIDTH = 10
_POINT_WIDTHS = (10, 10, 8, 5, 5, 6, 15, 3)  # x, y, z, height, A, k, power density, sectors
_SECTOR_WIDTHS = (4, 4, 5)
_SECTOR_UNITS = (1e-3, 0.1, 0.01)  # frequency, A [m/s], k
_X, _Y, _HEIGHT, _N_SECTORS = 0, 1, 3, 7
_LEAST_FILLED = 0.05  # of its bounding grid; sparser points are turbine sites, not a grid


def read_wrg(path: Path, keys: WindKeys) -> WindRose:
    """One rose if the file has one point, or if all agree; else the wind across the site."""
    rows = _rows(path)
    sectors = rows[:, len(_POINT_WIDTHS) :].reshape(len(rows), -1, 3) * _SECTOR_UNITS
    has_wind = sectors[:, :, 0].any(axis=1) & sectors[:, :, 1].any(axis=1)  # else it is a blank
    if not has_wind.any():
        raise InputError("none of its points has any wind.")
    rows, sectors = rows[has_wind], sectors[has_wind]
    heights = rows[:, _HEIGHT]
    levels = [sectors[heights == height] for height in np.unique(heights)[:100]]
    if not all((level == level[0]).all() for level in levels):
        return _gridded(path, keys, rows, sectors)
    height = keys.level(np.unique(heights).tolist())
    frequency, scale, shape = sectors[heights == height][0].T
    share = frequency / roses.divisor(path, frequency.sum(), keys.normalise, whole=1)
    return roses.weibull_rose(roses.sector_centres(len(share)), share, scale, shape, height or None)


def _rows(path: Path) -> Floats:
    """Each point's numbers, in the file's order and units."""
    text = read_text(path, MAX_MB)
    if text.count("\n") > 2 * MAX_POINTS + 10:
        raise InputError(f"it has more than the limit of {MAX_POINTS} points.")
    lines = {number: line for number, line in enumerate(text.split("\n"), 1) if line.strip()}
    for number, line in list(lines.items())[:10]:  # a .wrg starts with the size of its grid
        if len(line.split()) > 5:
            break
        del lines[number]
    if not lines or len(lines) > MAX_POINTS:
        raise InputError(f"it has {len(lines)} points, but needs 1 to {MAX_POINTS}.")
    rows = _in_columns(list(lines.values()))
    if rows is None:
        spaced = [_between_spaces(path, number, line) for number, line in lines.items()]
        if len(set(map(len, spaced))) > 1:
            raise InputError("its points have different numbers of sectors.")
        rows = np.array(spaced)
    if (wrong := ~np.isfinite(rows).all(axis=1) | (rows[:, _N_SECTORS:] < 0).any(axis=1)).any():
        message = "a frequency, A or k is negative or missing."
        raise file_error(path, message, list(lines)[wrong.argmax()])
    return rows


def _in_columns(lines: list[str]) -> Floats | None:
    """The numbers of lines that keep to WAsP's columns, or None if any does not."""
    start = _NAME_WIDTH + sum(_POINT_WIDTHS)
    n_sectors, excess = divmod(len(lines[0].rstrip()) - start, sum(_SECTOR_WIDTHS))
    width = len(lines[0].rstrip())
    if not 0 < n_sectors < 1000 or excess or any(len(line.rstrip()) != width for line in lines):
        return None
    encoded = np.array([line.encode("ascii", "replace") for line in lines], dtype=f"S{width}")
    characters = encoded.view(np.uint8).reshape(len(lines), width)
    edges = np.cumsum([_NAME_WIDTH, *_POINT_WIDTHS, *_SECTOR_WIDTHS * n_sectors])
    fields = [
        characters[:, first:last].copy().view(f"S{last - first}") for first, last in pairwise(edges)
    ]
    try:
        rows = np.hstack([field.astype(float) for field in fields])
    except ValueError:
        return None
    return rows if (rows[:, _N_SECTORS] == n_sectors).all() else None


def _between_spaces(path: Path, number: int, line: str) -> list[float]:
    """Other programs part the fields by spaces. The name may be missing or have several words."""
    values = [numerals.parse(word) for word in line[:20_000].split()]
    for n_sectors in range(len(values) // 3, 0, -1):
        row = values[-len(_POINT_WIDTHS) - 3 * n_sectors :]
        is_whole = len(row) == len(_POINT_WIDTHS) + 3 * n_sectors and len(values) - len(row) < 5
        if is_whole and row[_N_SECTORS] == n_sectors:
            return row
    message = (
        "expected a name, x, y, z, height, A, k, power density and the number of sectors, and "
        "then a frequency, A and k for each sector, in WAsP's columns or parted by spaces."
    )
    raise file_error(path, message, number)


def _gridded(path: Path, keys: WindKeys, rows: Floats, sectors: Floats) -> WindRose:
    x, at_x = _axis(rows[:, _X])
    y, at_y = _axis(rows[:, _Y])
    heights, at_height = np.unique(rows[:, _HEIGHT], return_inverse=True)
    size = len(x), len(y), len(heights)
    if min(len(x), len(y)) < 2 or len(rows) < _LEAST_FILLED * np.prod(size):
        raise _scattered()
    if len(np.unique(np.ravel_multi_index((at_x, at_y, at_height), size))) < len(rows):
        raise InputError("it gives some points twice at one height.")
    grids.check_size(int(np.prod(size)) * sectors.shape[1])
    values = np.full((*size, *sectors.shape[1:]), np.nan)
    values[at_x, at_y, at_height] = sectors
    frequency, scale, shape = np.moveaxis(values, -1, 0)
    totals = frequency.sum(axis=-1, keepdims=True)
    frequency /= np.where(np.abs(totals - 1) <= roses.ROUNDING, totals, 1)  # whole per mille
    axes = grids.GridAxes(x, y, heights, roses.sector_centres(sectors.shape[1]))
    quantities = {"frequency": frequency, "scale": scale, "shape": shape}
    return grids.gridded_wind(path, keys, axes, quantities)


def _axis(positions: Floats) -> tuple[Floats, Ints]:
    """The evenly spaced nodes [m] on which ``positions`` lie, and the index of each."""
    distinct = np.unique(positions)
    if len(distinct) == 1:
        return distinct, np.zeros(len(positions), dtype=int)
    n_steps = np.round(np.diff(distinct) / np.diff(distinct).min()).sum()
    if n_steps > MAX_POINTS:
        raise _scattered()
    nodes, step = np.linspace(distinct[0], distinct[-1], int(n_steps) + 1, retstep=True)
    index = np.round((positions - nodes[0]) / step).astype(int)
    if np.abs(nodes[index] - positions).max() > 0.05 * step:
        raise _scattered()
    return nodes, index


def _scattered() -> InputError:
    return InputError(
        "its points differ in their wind but do not form a grid, so the wind between them is "
        "not known; export a resource grid, or keep the line of one point."
    )
