"""Wind that varies across the site: Weibull sectors on a grid of positions and heights."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike

from wflo_moo.errors import InputError, check_choice, check_number
from wflo_moo.farm.arrays import Bools, Floats, Ints, frozen, set_fields
from wflo_moo.farm.sectors import INTERPOLATIONS, is_full_circle, sector_weights
from wflo_moo.farm.site import Site

MAX_GRID_VALUES = 20_000_000  # positions x heights x sectors
_HEIGHT_TOLERANCE = 0.5  # m
_SITE_TOLERANCE = 0.01  # m
_RANGES = {
    "frequency": (0.0, 1.05),
    "scale": (0.0, 100.0),
    "shape": (0.1, 100.0),
    "speed_up": (0.0, 10.0),
    "turbulence": (0.0, 1.0),
    "turbulence_15": (0.0, 1.0),
}


class LocalSectors(NamedTuple):
    """The grid's values at some points, each (n_points, n_directions)."""

    frequency: Floats
    scale: Floats
    shape: Floats
    speed_up: Floats
    turbulence: Floats  # whichever of the two the grid has, or 0

    def towards(self, weights: Floats) -> "LocalSectors":
        """These values at other directions, given their `sector_weights`."""
        return LocalSectors._make(values @ weights.T for values in self)

    def binned(self, edges: Floats) -> Floats:
        """The probability of each bin of reference speed [m/s], along a new last axis."""
        scale = np.maximum(self.scale, 1e-9) / np.maximum(self.speed_up, 1e-9)
        with np.errstate(over="ignore"):
            exceeded = np.exp(-((edges / scale[..., None]) ** self.shape[..., None]))
        return self.frequency[..., None] * (exceeded[..., :-1] - exceeded[..., 1:])


@dataclass(frozen=True, eq=False)
class ResourceGrid:
    """Weibull sectors at the nodes of a grid, as WAsP and windIO give them.

    `WindRose.from_grid` makes the wind of a problem from it. Values are interpolated linearly
    to each hub. All arrays of values are (n_x, n_y, n_heights, n_sectors), with NaN for blanks.

    Parameters
    ----------
    x, y, heights
        The nodes' increasing coordinates and heights above the ground [m].
    directions
        The sectors' centres [°], evenly spaced round the compass.
    frequency, scale, shape
        Each sector's share of time, and its Weibull scale [m/s] and shape. The scale is the
        local one, so it already holds any speed-up.
    speed_up
        The local speed over the reference speed at the same moment; 1 if not given.
    turbulence, turbulence_15
        The ambient turbulence intensity at every speed, or else its value at 15 m/s, which
        is multiplied by 0.75 + 3.8 / v at the reference speed v.
    shear
        The power law's exponent for hubs above or below ``heights``. Without it they are refused.
    interpolation
        How values vary between the sectors' centres: ``linear`` or ``nearest``.
    """

    x: Floats
    y: Floats
    heights: Floats
    directions: Floats
    frequency: Floats
    scale: Floats
    shape: Floats
    speed_up: Floats | None = None
    turbulence: Floats | None = None
    turbulence_15: Floats | None = None
    shear: float | None = None
    interpolation: str = "linear"

    def __post_init__(self) -> None:
        set_fields(
            self,
            x=_axis("x", self.x, fewest=2),
            y=_axis("y", self.y, fewest=2),
            heights=_axis("heights", self.heights, fewest=1),
            directions=frozen("Wind directions", frozen("Wind directions", self.directions) % 360),
        )
        check_number("The resource grid's lowest height", self.heights[0], 0, 1000, above=True)
        if not len(self.directions) or not is_full_circle(self.directions):
            raise InputError("A resource grid needs sectors evenly spaced round the compass.")
        size = len(self.x), len(self.y), len(self.heights), len(self.directions)
        if np.prod(size, dtype=float) > MAX_GRID_VALUES:
            raise InputError(
                f"A resource grid can have {MAX_GRID_VALUES:,} values of each kind, not "
                f"{' × '.join(map(str, size))}; cut it to the site."
            )
        for name in _RANGES:
            if (given := getattr(self, name)) is not None:
                set_fields(self, **{name: _values(name, given, size)})
        if self.turbulence is not None and self.turbulence_15 is not None:
            raise InputError("A resource grid takes turbulence or turbulence_15, not both.")
        if self.shear is not None:
            check_number("shear", self.shear, -0.5, 1)
        check_choice("interpolation", self.interpolation, INTERPOLATIONS)
        if not self.filled.any():
            raise InputError("The resource grid has no node with all of its values.")
        totals = self.frequency[self.filled].sum(axis=-1)
        if not 0 < totals.min() <= totals.max() <= 1.05:
            worst = totals.max() if totals.min() else 0
            raise InputError(f"Sector frequencies must sum to 1 at each node, not {worst:.4g}.")

    def __getstate__(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @property
    def has_turbulence(self) -> bool:
        """Whether the grid gives the ambient turbulence."""
        return self.turbulence is not None or self.turbulence_15 is not None

    @cached_property
    def filled(self) -> Bools:
        """Which nodes have no blank, (n_x, n_y)."""
        given = [values for name in _RANGES if (values := getattr(self, name)) is not None]
        return ~np.logical_or.reduce([np.isnan(values).any(axis=(2, 3)) for values in given])

    @cached_property
    def coverage(self) -> shapely.Geometry:
        """The area of the cells whose four corners are filled."""
        filled = self.filled
        cells = filled[:-1, :-1] & filled[1:, :-1] & filled[:-1, 1:] & filled[1:, 1:]
        steps = np.diff(cells.astype(int), axis=1, prepend=0, append=0)
        column, start = np.nonzero(steps > 0)
        end = np.nonzero(steps < 0)[1]
        runs = shapely.box(self.x[column], self.y[start], self.x[column + 1], self.y[end])
        return shapely.union_all(runs)

    def distance_beyond(self, site: Site) -> float:
        """How far [m] the site reaches beyond the filled part of the grid; 0 if it does not."""
        outside = site.polygon.difference(self.coverage)
        if outside.is_empty:
            return 0.0
        if self.coverage.is_empty:
            return np.inf
        edge = shapely.get_coordinates(outside.segmentize(outside.length / 2000))
        middles = [shapely.maximum_inscribed_circle(part) for part in shapely.get_parts(outside)]
        points = [*shapely.points(edge), *shapely.get_point(middles, 0)]
        return float(shapely.distance(points, self.coverage).max())

    def check_site(self, site: Site) -> None:
        """Refuse a site that reaches beyond the filled part of the grid, and say how far."""
        distance = self.distance_beyond(site)
        if distance == np.inf:
            raise InputError("The resource grid has no cell whose four corners are all filled.")
        if distance > _SITE_TOLERANCE:
            west, south, east, north = self.coverage.bounds
            raise InputError(
                f"The site reaches {distance:,.{0 if distance > 10 else 2}f} m beyond the filled "
                f"part of the resource grid (x {west:.0f} to {east:.0f}, y {south:.0f} to "
                f"{north:.0f}); shrink the site, or check that both use the same coordinates."
            )

    def check_heights(self, hub_heights: ArrayLike) -> None:
        """Refuse hubs [m] above or below the grid, unless it has a shear."""
        hubs = np.ravel(hub_heights)
        lowest, highest = self.heights[[0, -1]]
        strays = hubs[np.abs(hubs - hubs.clip(lowest, highest)) > _HEIGHT_TOLERANCE]
        if len(strays) and self.shear is None:
            span = f"{lowest:g}" if lowest == highest else f"{lowest:g} to {highest:g}"
            raise InputError(
                f"The resource grid holds the wind at {span} m, not at a hub of {strays[0]:g} m; "
                "give `wind.shear` to extrapolate it."
            )

    def at(self, x: ArrayLike, y: ArrayLike, height: ArrayLike) -> LocalSectors:
        """The sectors at ``x``, ``y`` and ``height`` [m]; the nearest beyond the filled grid."""
        x, y, height = (np.ravel(column) for column in np.broadcast_arrays(x, y, height))
        brackets = _bracket(self.x, x), _bracket(self.y, y), _bracket(self.heights, height)
        total = np.zeros((len(x), len(LocalSectors._fields), len(self.directions)))
        for (i, by_x), (j, by_y), (k, by_height) in product(*brackets):
            total += (by_x * by_y * by_height)[:, None, None] * self._nodes[i, j, k]
        local = LocalSectors._make(total.swapaxes(0, 1))
        ratio = (height / height.clip(*self.heights[[0, -1]]))[:, None] ** (self.shear or 0.0)
        return local._replace(scale=ratio * local.scale, speed_up=ratio * local.speed_up)

    def mean_speed(self, height: float) -> Floats:
        """The mean wind speed [m/s] at each node at ``height`` [m], (n_x, n_y); NaN if blank."""
        from scipy.special import gamma

        columns = []
        for x in self.x:
            local = self.at(x, self.y, height)
            means = local.scale * gamma(1 + 1 / local.shape)
            columns.append(np.average(means, axis=1, weights=local.frequency))
        return np.where(self.filled, columns, np.nan)

    def weights(self, directions: Floats) -> Floats:
        """How much each sector counts at each of ``directions`` [°]."""
        return sector_weights(self.directions, directions, self.interpolation)

    @cached_property
    def _nodes(self) -> Floats:
        """The fields of `LocalSectors` before the last axis; blanks take the nearest node's."""
        from scipy.ndimage import distance_transform_edt

        turbulence = self.turbulence_15 if self.turbulence is None else self.turbulence
        columns = np.broadcast_arrays(
            self.frequency,
            self.scale,
            self.shape,
            1.0 if self.speed_up is None else self.speed_up,
            0.0 if turbulence is None else turbulence,
        )
        nodes = np.stack(columns, axis=-2)
        blank = ~self.filled
        i, j = distance_transform_edt(blank, return_distances=False, return_indices=True)
        nodes[blank] = nodes[i[blank], j[blank]]
        return nodes


def _axis(name: str, given: ArrayLike, fewest: int) -> Floats:
    axis = frozen(f"The resource grid's {name}", given)
    if len(axis) < fewest or (np.diff(axis) <= 0).any():
        raise InputError(f"The resource grid's {name} must be {fewest} or more increasing numbers.")
    return axis


def _values(name: str, given: ArrayLike, size: tuple[int, ...]) -> Floats:
    try:
        values = np.full(size, np.asarray(given, dtype=float))
    except (TypeError, ValueError) as error:
        raise InputError(f"The resource grid's {name} must be numbers of shape {size}.") from error
    low, high = _RANGES[name]
    if len(strays := values[(values < low) | (values > high)]):
        raise InputError(
            f"The resource grid's {name} must be from {low:g} to {high:g}, not {strays[0]:g}."
        )
    values.flags.writeable = False
    return values


def _bracket(axis: Floats, at: Floats) -> list[tuple[Ints, Floats]]:
    """The nodes on either side of each point, and their weights."""
    position = np.interp(at, axis, np.arange(len(axis)))
    below = position.astype(int)
    share = position - below
    return [(below, 1 - share), (below + 1 - (share == 0), share)][: len(axis)]
