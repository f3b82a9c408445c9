"""The wind climate: how often it blows from each direction at each speed."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from wflo_moo.errors import InputError, check_choice, check_number
from wflo_moo.farm.arrays import Floats, frozen, set_fields
from wflo_moo.farm.resource import ResourceGrid
from wflo_moo.farm.sectors import INTERPOLATIONS, is_full_circle, sector_weights

MAX_DIRECTIONS = 3600
MAX_SPEEDS = 500


def downwind_vector(directions: ArrayLike) -> tuple[Floats, Floats]:
    """The east and north parts of a unit step with the wind that comes from ``directions`` [°]."""
    radians = np.radians(directions)
    return -np.sin(radians), -np.cos(radians)


class WeibullSectors(NamedTuple):
    """Each direction's share of time, scale [m/s] and shape, and the speed bins' edges [m/s]."""

    frequency: Floats
    scale: Floats
    shape: Floats
    edges: Floats

    def binned(self, speed_ratio: float = 1.0) -> Floats:
        """Probabilities (n_directions, n_bins) with every speed scaled by ``speed_ratio``."""
        scale = np.maximum(self.scale * speed_ratio, 1e-9)[:, None]
        # np.exp and ** round differently on processors with AVX-512; float_power does not.
        with np.errstate(over="ignore"):
            powers = np.float_power(self.edges / scale, self.shape[:, None])
        exceeded = np.float_power(np.e, -powers)
        return self.frequency[:, None] * (exceeded[:, :-1] - exceeded[:, 1:])


@dataclass(frozen=True, eq=False)
class WindRose:
    """How often the wind blows from each direction at each speed.

    Parameters
    ----------
    directions, speeds
        Where the wind comes from [°], clockwise from north, and its speeds [m/s].
    probability
        (n_directions, n_speeds). It is used as given, never renormalised.
    height, shear
        Speeds hold at ``height`` [m] and follow a power law with the exponent ``shear``. Without
        a height they hold at every hub.
    sectors
        The Weibull distributions behind the probabilities, which `weibull` fills in.
    turbulence
        The ambient turbulence intensity as a fraction: one number, or an array that broadcasts
        to (n_directions, n_speeds).
    grid
        The wind at each position, if it varies across the site; see `from_grid`.

    Examples
    --------
    >>> wind = WindRose.weibull([0, 120, 240], [0.2, 0.3, 0.5], scale=9, shape=2, turbulence=0.08)
    >>> wind.split(1, interpolation="linear").probability.shape
    (360, 30)
    """

    directions: Floats
    speeds: Floats
    probability: Floats
    height: float | None = None
    shear: float = 0.0
    sectors: WeibullSectors | None = None
    turbulence: float | Floats | None = None
    grid: ResourceGrid | None = None

    def __post_init__(self) -> None:
        directions = frozen("Wind directions", self.directions)
        speeds = frozen("Wind speeds", self.speeds, low=0)
        probability = frozen("Wind probabilities", self.probability, ndim=2, low=0)
        if len(directions) > MAX_DIRECTIONS or len(speeds) > MAX_SPEEDS:
            raise InputError(
                f"A wind rose can have at most {MAX_DIRECTIONS} directions and {MAX_SPEEDS} "
                f"speeds, not {len(directions)} and {len(speeds)}."
            )
        if probability.shape != (len(directions), len(speeds)):
            raise InputError(
                f"Wind probabilities need a row for each of {len(directions)} directions and a "
                f"column for each of {len(speeds)} speeds, not shape {probability.shape}."
            )
        if not 0 < probability.sum() <= 1.05:
            raise InputError(f"Wind probabilities must sum to 1, not {probability.sum():.4g}.")
        check_number("The highest wind speed", float(speeds.max()), 0, 150, above=True)
        check_number("shear", self.shear, -0.5, 1)
        if self.height is not None:
            check_number("The wind's height", self.height, 0, 1000, above=True)
        elif self.shear:
            raise InputError("Wind with shear needs the height at which its speeds hold.")
        directions = frozen("Wind directions", directions % 360)
        set_fields(self, directions=directions, speeds=speeds, probability=probability)
        if self.turbulence is not None:
            set_fields(self, turbulence=_intensities(self.turbulence, probability.shape))
        if self.grid is not None and (self.sectors is None or self.shear):
            raise InputError("Make wind on a grid with WindRose.from_grid; the grid has the shear.")

    def __getstate__(self) -> dict[str, object]:
        # Stored studies know a wind by this state, so what it lacks must leave no trace.
        absent = [name for name in ("turbulence", "grid") if getattr(self, name) is None]
        return {name: value for name, value in vars(self).items() if name not in absent}

    @classmethod
    def weibull(
        cls,
        directions: ArrayLike,
        frequency: ArrayLike,
        scale: ArrayLike,
        shape: ArrayLike,
        *,
        edges: ArrayLike | None = None,
        **profile: Any,
    ) -> Self:
        """A rose from Weibull sectors.

        Parameters
        ----------
        directions, frequency, scale, shape
            Each sector's centre [°], share of time, and Weibull scale [m/s] and shape.
        edges
            Of the speed bins [m/s]; by default 1 m/s bins about 1 to 30 m/s.
        **profile
            ``height``, ``shear`` and ``turbulence``.
        """
        centres = frozen("Wind directions", directions)
        columns = [
            frozen(f"Weibull {name}", values, low=low)
            for name, values, low in [
                ("frequencies", frequency, 0),
                ("scales", scale, 0),
                ("shapes", shape, 0.1),
            ]
        ]
        if any(len(column) not in (1, len(centres)) for column in columns):
            raise InputError("Weibull sectors need a frequency, scale and shape per direction.")
        bins = frozen("Speed bin edges", np.arange(0.5, 31) if edges is None else edges, low=0)
        share, a, k = (np.full(centres.shape, column) for column in columns)
        sectors = WeibullSectors(share, a, k, bins)
        return cls(
            centres, (bins[:-1] + bins[1:]) / 2, sectors.binned(), sectors=sectors, **profile
        )

    @classmethod
    def from_grid(
        cls, grid: ResourceGrid, *, edges: ArrayLike | None = None, turbulence: float | None = None
    ) -> Self:
        """Wind that varies across the site, with a direction for each sector until it is `split`.

        Each turbine then has its own probabilities. Those of the rose are the grid's mean at
        its middle height, which figures draw and searches take their bearings from.

        Parameters
        ----------
        grid
            The Weibull sectors by position and height.
        edges
            Of the bins of reference speed [m/s], as for `weibull`.
        turbulence
            An ambient intensity to use everywhere, instead of the grid's.
        """
        layer = (len(grid.heights) - 1) // 2
        columns = grid.frequency, grid.scale, grid.shape
        frequency, scale, shape = (c[:, :, layer][grid.filled].mean(axis=0) for c in columns)
        return cls.weibull(
            grid.directions, frequency, scale, shape, edges=edges, turbulence=turbulence, grid=grid
        )

    @property
    def has_turbulence(self) -> bool:
        """Whether the rose or its grid gives the ambient turbulence."""
        return self.turbulence is not None or (self.grid is not None and self.grid.has_turbulence)

    @property
    def sector_width(self) -> float:
        """The narrowest gap [°] between directions; 0 if there is only one."""
        distinct = np.unique(self.directions.round(9) % 360)
        return (
            float(np.diff(distinct, append=distinct[0] + 360).min()) if len(distinct) > 1 else 0.0
        )

    def split(
        self, max_step: float, sector_width: float | None = None, interpolation: str = "nearest"
    ) -> Self:
        """Spread each sector over several directions.

        Wakes are a few degrees wide, so with wide sectors an optimiser would learn to hide
        turbines between the modelled directions.

        Parameters
        ----------
        max_step
            The most [°] that the new directions may be apart.
        sector_width
            [°]; by default the narrowest gap between directions.
        interpolation
            With ``nearest``, a sector's values hold evenly across it. With ``linear``, they hold
            at its centre, which stays one of the directions, and vary linearly to the next.
            Weibull sectors are interpolated in frequency, scale and shape. A grid's own
            ``interpolation`` holds instead of this one.
        """
        check_choice("interpolation", interpolation, INTERPOLATIONS)
        width = self.sector_width if sector_width is None else sector_width
        if self.grid is not None:
            interpolation = self.grid.interpolation
            width = 360 / len(self.directions)
        parts = int(np.ceil(width / check_number("The direction step", max_step, 0.1) - 1e-6))
        if parts <= 1:
            return self
        if interpolation == "nearest":
            offsets = (np.arange(parts) - (parts - 1) / 2) * width / parts
            directions = np.add.outer(self.directions, offsets).ravel()
            return self._resampled(directions, lambda rows: np.repeat(rows, parts, axis=0))
        if not is_full_circle(self.directions) or abs(width * len(self.directions) - 360) > 1:
            raise InputError(
                "Linear interpolation needs sectors of equal width all round the compass; "
                "use the interpolation `nearest`."
            )
        offsets = np.arange(parts) * 360 / len(self.directions) / parts
        directions = np.sort(np.add.outer(self.directions, offsets).ravel() % 360)
        weights = sector_weights(self.directions, directions, interpolation)
        rose = self._resampled(directions, lambda rows: np.einsum("ds,s...->d...", weights, rows))
        return rose if rose.sectors is None else replace(rose, probability=rose.sectors.binned())

    def _resampled(self, directions: Floats, resample: Callable[[Floats], Floats]) -> Self:
        """The rose at more directions, given how to get their rows of any array from ours."""
        parts = len(directions) // len(self.directions)
        probability = resample(self.probability / parts)
        sectors = self.sectors
        if sectors is not None:
            frequency, scale, shape = map(resample, sectors[:3])
            sectors = WeibullSectors(frequency / parts, scale, shape, sectors.edges)
        turbulence = self.turbulence
        return replace(
            self,
            directions=directions,
            probability=probability,
            sectors=sectors,
            turbulence=resample(turbulence) if isinstance(turbulence, np.ndarray) else turbulence,
        )

    def speed_ratio(self, hub_height: ArrayLike) -> Floats:
        """The undisturbed speed at each hub height [m] over the rose's own speed."""
        return (np.asarray(hub_height, dtype=float) / (self.height or 1.0)) ** self.shear


def _intensities(given: ArrayLike, size: tuple[int, ...]) -> float | Floats:
    """Turbulence intensities: one number, or a read-only array of this size."""
    values = frozen("The turbulence intensity", given, ndim=2, low=0)
    if values.max(initial=0) > 1:
        raise InputError(
            f"The turbulence intensity must be a fraction, such as 0.08, not {values.max():g}."
        )
    if values.size == 1:
        return float(values[0, 0])
    if any(ours not in (1, needed) for ours, needed in zip(values.shape, size, strict=True)):
        raise InputError(
            f"The turbulence intensity needs a row for each of {size[0]} directions and a column "
            f"for each of {size[1]} speeds, not shape {values.shape}."
        )
    return frozen("The turbulence intensity", np.full(size, values), ndim=2)
