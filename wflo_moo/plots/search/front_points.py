"""The points of a front's panels, and the panels that magnify small differences."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable

from wflo_moo.farm.arrays import Bools, Floats
from wflo_moo.plots.search.common import QuantityLike, label_of
from wflo_moo.plots.series import Look, looks
from wflo_moo.plots.style import INK, axis_label, font_size, plain_ticks, set_title, styled
from wflo_moo.plots.text import literal

PICKED_COLOUR = "#E4002B"


class Shading(NamedTuple):
    """A value for each point of a front, the colours of such values, and their name."""

    values: Floats
    scale: ScalarMappable
    label: str


@dataclass(frozen=True, eq=False)
class FrontPoints:
    """A front's ``values`` (n_points, n_objectives), and the points that are marked beside it."""

    values: Floats
    compared: Mapping[str, Floats]
    looks: Mapping[str, Look]
    picked: int | None = None
    baseline: Floats | None = None
    shading: Shading | None = None

    @classmethod
    def of(
        cls,
        values: Floats,
        compared: Mapping[str, Floats] | None,
        picked: int | None,
        order: Sequence[str],
    ) -> Self:
        rows = {name: np.asarray(row, dtype=float) for name, row in (compared or {}).items()}
        return cls(np.asarray(values, dtype=float), rows, looks([*order, *rows]), picked)

    def draw(
        self, ax: Axes, position: Callable[[Floats], Floats], shown: Bools | slice = slice(None)
    ) -> None:
        """Draw the rows ``shown`` and the marked points, at the x and y that ``position`` gives."""
        x, y = position(self.values[shown]).T
        size = 2.4 if len(x) > 10 else 4
        ax.plot(x, y, "o", color=INK, markersize=size, markeredgewidth=0.5, label="Front")
        if self.shading is not None:
            colours = self.shading.scale.to_rgba(self.shading.values[shown])
            ax.scatter(x, y, (size + 1.2) ** 2, colours, linewidths=0, zorder=3)
        if self.picked is not None:
            _mark(ax, position(self.values[self.picked]), "Picked", Look(PICKED_COLOUR, "*"), 12)
        for name, row in self.compared.items():
            _mark(ax, position(row), literal(name), self.looks[name], 6.5)
        if self.baseline is not None:
            _mark(ax, position(self.baseline), "Baseline", Look(INK, "+"), 8)


def plot_close_up(
    ax: Axes, points: FrontPoints, objectives: Sequence[QuantityLike], ratio: tuple[int, int]
) -> None:
    """The front near its best ratio, sheared so that the tangent is level."""
    cost, gain = ratio
    best = (points.values[:, gain] / points.values[:, cost]).max()

    def position(rows: Floats) -> Floats:
        above_tangent = 100 * (rows[..., gain] / rows[..., cost] / best - 1)
        return np.stack([rows[..., cost], above_tangent], axis=-1)

    x, y = position(points.values).T
    costs = [x[y.argmax()], *(row[cost] for row in points.compared.values())]
    margin = 0.06 * np.ptp(x)
    near = (x >= min(costs) - margin) & (x <= max(costs) + margin)
    replace(points, baseline=None).draw(styled(ax), position, near)  # it may lie far away
    ax.axhline(0, zorder=1, color="0.45", linestyle="--", linewidth=0.8)
    ax.set_xlabel(label_of(objectives[cost]))
    ax.set_ylabel(axis_label(f"{objectives[gain].label} from tangent", "%"))
    ax.locator_params(axis="x", nbins=4)
    ax.margins(0.07)
    plain_ticks(ax)
    set_title(ax, "Near the best ratio")


def plot_gaps(ax: Axes, gaps: Mapping[str, float], look_of: Mapping[str, Look], label: str) -> None:
    """A bar for each result's gap [%] to the front."""
    styled(ax, grid=False)
    colours = [look_of.get(name, Look(INK, "")).colour for name in gaps]
    bars = ax.barh(range(len(gaps)), list(gaps.values()), height=0.6, color=colours)
    numbers = [f"{gap:.3f}".replace("-", "−") for gap in gaps.values()]
    ax.bar_label(bars, numbers, fontsize=font_size("note"), padding=2)
    ax.set_yticks(range(len(gaps)), map(literal, gaps))
    ax.axvline(0, color=INK, linewidth=0.8)
    low = min(0, *gaps.values())
    high = max(0, *gaps.values())
    room = 0.4 * (high - low) or 1e-3
    ax.set(xlim=(low - room * (low < 0), high + room), ylim=(len(gaps) - 0.4, -0.6), xlabel=label)
    ax.locator_params(axis="x", nbins=4)


def _mark(ax: Axes, point: Floats, label: str, look: Look, size: float) -> None:
    ax.plot(
        *point,
        linestyle="",
        marker=look.marker,
        color=look.colour,
        markerfacecolor="none",
        markeredgewidth=1.1,
        markersize=size,
        label=label,
        zorder=4,
    )
