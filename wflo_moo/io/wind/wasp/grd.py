"""A folder of WAsP's Surfer grids (.grd): one file for each quantity, sector and height."""

import re
from itertools import islice, product
from pathlib import Path

import numpy as np

from wflo_moo.errors import InputError, warn
from wflo_moo.farm.arrays import Floats
from wflo_moo.farm.wind import WindRose
from wflo_moo.io.text.columns import simplify
from wflo_moo.io.text.source import blaming, read_bytes, read_text
from wflo_moo.io.wind import grids, roses
from wflo_moo.io.wind.keys import WindKeys

MAX_FILES = 20_000

_NAME = re.compile(
    r"(?P<area>.*?)Sector[ _]+(?P<sector>\d{1,3})[ _]+Height[ _]+(?P<height>\d{1,4}(\.\d+)?) ?m"
    r"(?P<quantity>.+)\.grd",
    re.IGNORECASE,
)
_REQUIRED = {"frequency": "Sector frequency", "scale": "Weibull-A", "shape": "Weibull-k"}
_SPEED_UPS = ("Orographic speed", "Roughness speed", "Obstacles speed")
_TURBULENCE = "Turbulence intensity"
_BLANK = 1e20


def is_grd_set(path: Path) -> bool:
    """Whether the path is a folder, or one of the .grd files in one."""
    return path.suffix.lower() == ".grd" or path.is_dir()


def read_grd_set(path: Path, keys: WindKeys) -> WindRose:
    """The wind across the site, from the folder's grids; one file stands for its whole set."""
    grid_set = _GridSet(_files(path))
    quantities = {ours: grid_set.read(name) for ours, name in _REQUIRED.items()}
    if speed_ups := [grid_set.read(name) for name in _SPEED_UPS if grid_set.has(name)]:
        quantities["speed_up"] = np.prod(speed_ups, axis=0)
    if grid_set.has(_TURBULENCE):
        quantities["turbulence_15"] = roses.as_fraction(grid_set.read(_TURBULENCE))
    if grid_set.has("Orographic turn"):
        warn(f"{path}: the terrain's turning of the wind is not modelled.")
    directions = roses.sector_centres(grid_set.n_sectors)
    axes = grids.GridAxes(*grid_set.axes, np.array(grid_set.heights), directions)
    return grids.gridded_wind(path, keys, axes, quantities)


def _files(path: Path) -> dict[tuple[str, float, int], Path]:
    """The files of one area, by quantity, height [m] and sector."""
    folder = path
    if not path.is_dir():
        read_bytes(path)  # says so if there is no such file
        folder = path.parent
    names = sorted(file.name for file in islice(folder.iterdir(), MAX_FILES))
    found = [parts for name in names if (parts := _NAME.fullmatch(name))]
    if chosen := _NAME.fullmatch(path.name):
        found = [parts for parts in found if parts["area"] == chosen["area"]]
    areas = sorted({parts["area"].strip() for parts in found})
    if len(areas) > 1:
        raise InputError(f"it has the grids of {' and '.join(areas)}; name one file of the set.")
    if not areas:
        raise InputError(
            "expected a wind file, or a folder of WAsP's grids with names such as "
            "'Site   Sector 1   Height 80m   Weibull-A.grd'."
        )
    files = {}
    for parts in found:
        key = simplify(parts["quantity"]), float(parts["height"]), int(parts["sector"])
        files[key] = folder / parts.string
    return files


class _GridSet:
    """Files that must all have the same nodes."""

    def __init__(self, files: dict[tuple[str, float, int], Path]) -> None:
        self.files = files
        self.heights = sorted({height for _, height, _ in files})
        self.n_sectors = max(1, *(sector for _, _, sector in files))
        self.axes: tuple[Floats, Floats] = _read_grid(next(iter(files.values())))[:2]
        self.size = len(self.axes[0]), len(self.axes[1]), len(self.heights), self.n_sectors
        grids.check_size(int(np.prod(self.size)))

    def has(self, quantity: str) -> bool:
        return any(name == simplify(quantity) for name, _, _ in self.files)

    def read(self, quantity: str) -> Floats:
        result = np.empty(self.size)
        for (level, height), sector in product(enumerate(self.heights), range(self.n_sectors)):
            file = self.files.get((simplify(quantity), height, sector + 1))
            if file is None:
                raise InputError(
                    f"the grid of {quantity} is missing for sector {sector + 1} at {height:g} m."
                )
            x, y, values = _read_grid(file)
            if not all(map(np.array_equal, (x, y), self.axes)):
                raise InputError(f"{file.name} covers another grid than the other files.")
            result[:, :, level, sector] = values
        return result


def _read_grid(path: Path) -> tuple[Floats, Floats, Floats]:
    """The nodes x and y [m], and the values (n_x, n_y)."""
    with blaming(path):
        mark, *words = read_text(path).replace(",", ".").split() or [""]
        try:
            numbers = np.array(words, dtype=float)
        except ValueError:
            numbers = np.empty(0)
        if mark != "DSAA" or len(numbers) < 12 or not np.isfinite(numbers[:6]).all():
            raise InputError("this is not a Surfer grid in text form, which starts with DSAA.")
        n_x, n_y, west, east, south, north = numbers[:6]
        values = numbers[8:]
        if min(n_x, n_y) < 2 or n_x % 1 or n_y % 1 or len(values) != n_x * n_y:
            raise InputError(f"it has {len(values)} values for {n_x:g} by {n_y:g} nodes.")
    values = np.where(values < _BLANK, values, np.nan).reshape(int(n_y), int(n_x))
    return np.linspace(west, east, int(n_x)), np.linspace(south, north, int(n_y)), values.T
