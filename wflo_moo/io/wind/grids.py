"""The rules that make wind that varies across the site of a file's grid, in any format."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from wflo_moo.errors import InputError
from wflo_moo.farm.arrays import Floats
from wflo_moo.farm.resource import ResourceGrid
from wflo_moo.farm.sectors import is_full_circle
from wflo_moo.farm.wind import WindRose
from wflo_moo.io.wind import roses
from wflo_moo.io.wind.keys import WindKeys, listing

MAX_VALUES = 12_000_000  # of each quantity: a million nodes with 12 sectors


class GridAxes(NamedTuple):
    """A grid's nodes [m] and sector centres [°], in the file's order; a height of 0 is unknown."""

    x: Floats
    y: Floats
    heights: Floats
    directions: Floats


def check_size(n_values: int) -> None:
    """Refuse a grid with so many nodes, heights and sectors."""
    if n_values > MAX_VALUES:
        raise InputError(
            f"its grid has {n_values} values of each quantity, and the limit is {MAX_VALUES}; "
            "export a smaller area or a coarser grid."
        )


def gridded_wind(
    path: Path,
    keys: WindKeys,
    axes: GridAxes,
    quantities: dict[str, Floats],
    shear: float | None = None,
) -> WindRose:
    """The wind of ``quantities``, which are named and shaped as `ResourceGrid` takes them."""
    if not is_full_circle(axes.directions % 360):
        raise InputError(
            "wind that varies across the site needs sectors evenly spaced round the compass, not "
            f"{listing(axes.directions.tolist())}°."
        )
    orders = [axis.argsort() for axis in (axes.x, axes.y, axes.heights)]
    values = {name: each[np.ix_(*orders)] for name, each in quantities.items()}
    totals = values["frequency"].sum(axis=-1, keepdims=True)
    if not (totals > 0).any():
        raise InputError("none of its points has any wind.")
    whole = roses.divisor(path, np.median(totals[totals > 0]), keys.normalise, rescale=False)
    values["frequency"] /= np.where(totals > 0, totals if keys.normalise else whole, np.nan)
    values["shape"][values["frequency"] == 0] = 2.0  # empty sectors often have no fit
    grid = ResourceGrid(
        np.sort(axes.x),
        np.sort(axes.y),
        _heights(np.sort(axes.heights), keys.height),
        axes.directions,
        values["frequency"],
        values["scale"],
        values["shape"],
        speed_up=values.get("speed_up"),
        turbulence=values.get("turbulence"),
        turbulence_15=values.get("turbulence_15"),
        shear=shear if keys.shear is None else keys.shear,
    )
    return WindRose.from_grid(grid)


def _heights(stated: Floats, given: float | None) -> Floats:
    if not stated.any():
        if given is None:
            raise InputError("its grid states no height; give it with the key `wind.height`.")
        return np.array([given])
    if given is not None and given not in stated:
        raise InputError(
            f"its grid holds the wind at {listing(stated.tolist())} m, and each hub takes its own "
            "from there; remove the key `wind.height`."
        )
    return stated
