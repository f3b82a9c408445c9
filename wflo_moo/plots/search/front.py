"""Pareto fronts, and results held against them. Values are in natural sign."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from wflo_moo.farm.arrays import Floats
from wflo_moo.plots.search.common import QuantityLike, label_of
from wflo_moo.plots.search.front_points import FrontPoints, Shading, plot_close_up, plot_gaps
from wflo_moo.plots.search.samples import name_inches
from wflo_moo.plots.series import figure_legend
from wflo_moo.plots.style import (
    NARROW,
    available_width,
    font_size,
    new_figure,
    plain_ticks,
    set_title,
    styled,
)
from wflo_moo.plots.text import fit_fonts, literal

PANEL_INCHES = 2.4  # of each pair of three or more objectives
CLOSE_UP_INCHES = 2.9


def plot_front(
    values: Floats,
    objectives: Sequence[QuantityLike],
    ax: Axes | None = None,
    *,
    compared: Mapping[str, Floats] | None = None,
    pair: tuple[int, int] = (0, 1),
    tangent: bool = False,
    picked: int | None = None,
    order: Sequence[str] = (),
) -> Axes:
    """Draw two objectives of a front. Call ``ax.legend()`` to name the points.

    Parameters
    ----------
    values
        The front, (n_points, n_objectives), in natural sign.
    objectives
        The objectives, or anything with their ``label`` and ``unit``.
    ax
        Where to draw; by default on a new figure.
    compared
        Further named points, each (n_objectives,).
    pair
        The columns on the horizontal and the vertical axis.
    tangent
        Add the line from the origin through the point with the most y for its x.
    picked
        A row to mark with a star.
    order
        All the algorithms of a set of figures, so that each looks the same in all of them.
    """
    points = FrontPoints.of(values, compared, picked, order)
    return fit_fonts(_plot_pair(styled(ax), points, objectives, pair, tangent))


def front_figure(
    values: Floats,
    objectives: Sequence[QuantityLike],
    *,
    compared: Mapping[str, Floats] | None = None,
    gaps: Mapping[str, float | None] | None = None,
    gap_label: str = "Gap to the front [%]",
    ratio: tuple[int, int] | None = None,
    title: str = "",
    picked: int | None = None,
    counts: ArrayLike | None = None,
    baseline: ArrayLike | None = None,
    order: Sequence[str] = (),
) -> Figure:
    """Draw a front, with a panel for each pair of objectives and panels for small differences.

    The points are coloured by the third objective, or else by ``counts`` if those vary.

    Parameters
    ----------
    values, objectives, compared, picked, order
        As for `plot_front`.
    gaps, gap_label
        How far [%] each compared point falls short of the front, drawn as bars, and their label.
    ratio
        The columns of a cost and a yield, which get the best-ratio tangent and a close-up of it.
    title
        The text above the first panel.
    counts
        The number of turbines of each point.
    baseline
        The objectives of the layout to beat, (n_objectives,).
    """
    points = replace(
        FrontPoints.of(values, compared, picked, order),
        baseline=None if baseline is None else np.asarray(baseline, dtype=float),
        shading=_shading(values, objectives, counts),
    )
    pairs = [
        ratio if ratio and set(pair) == set(ratio) else pair
        for pair in combinations(range(len(objectives)), 2)
    ]
    ratio = ratio if len(values) > 1 else None
    bars = {name: gap for name, gap in (gaps or {}).items() if gap is not None}
    bar_height = name_inches(map(literal, bars))[1] * len(bars)
    detail_heights = [2.2] * bool(ratio) + [0.1 + bar_height] * bool(bars)
    figure, pair_places, detail_places = _arrange(len(pairs), detail_heights, beside=bool(ratio))

    panels = [styled(figure.add_subplot(place)) for place in pair_places]
    for ax, pair in zip(panels, pairs, strict=True):
        _plot_pair(ax, points, objectives, pair, tangent=pair == ratio)
        ax.locator_params(axis="x", nbins=5 if len(pairs) == 1 else 3)
    set_title(panels[0], title)
    if ratio:
        plot_close_up(figure.add_subplot(detail_places[0]), points, objectives, ratio)
    if bars:
        plot_gaps(figure.add_subplot(detail_places[-1]), bars, points.looks, gap_label)
    if points.shading:
        _add_colour_bar(figure, panels, points.shading)
    figure_legend(figure, [key for ax in panels for key in ax.get_legend_handles_labels()[0]])
    return fit_fonts(figure)


def _plot_pair(
    ax: Axes,
    points: FrontPoints,
    objectives: Sequence[QuantityLike],
    pair: tuple[int, int],
    tangent: bool,
) -> Axes:
    points.draw(ax, lambda rows: rows[..., list(pair)])
    if tangent:
        x, y = points.values[:, pair].T
        best = (y / x).argmax()
        if x.min() < 0.5 * x.max():
            ax.set(xlim=(0, None), ylim=(0, None))
        else:  # with the origin in view, such a front would shrink to a dot
            ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())
        through = x[best], y[best]
        ax.axline((0, 0), through, label="Best ratio", zorder=1, color="0.45", ls="--", lw=0.8)
    ax.set(xlabel=label_of(objectives[pair[0]]), ylabel=label_of(objectives[pair[1]]))
    plain_ticks(ax)
    return ax


def _shading(
    values: Floats, objectives: Sequence[QuantityLike], counts: ArrayLike | None
) -> Shading | None:
    candidates = []
    if len(objectives) > 2:
        candidates.append((values[:, 2], label_of(objectives[2])))
    if counts is not None:
        candidates.append((np.asarray(counts, dtype=float), "Turbines"))
    for shades, label in candidates:
        if np.ptp(shades) > 0:
            scale = ScalarMappable(Normalize(shades.min(), shades.max()), "viridis")
            return Shading(shades, scale, label)
    return None


def _arrange(
    n_pairs: int, detail_heights: list[float], beside: bool
) -> tuple[Figure, list[SubplotSpec], list[SubplotSpec]]:
    """A figure, the places of its pairs, and those of the details ``beside`` or under them."""
    preferred = 5.0 if n_pairs == 1 else 0.6 + PANEL_INCHES * min(n_pairs, 2 if beside else 3)
    width = available_width(preferred + beside * CLOSE_UP_INCHES)
    beside = beside and width > NARROW + 1.5
    main_width = width - beside * CLOSE_UP_INCHES
    n_across = int(np.clip((main_width - 0.6) // 1.9, 1, min(n_pairs, 3)))
    n_down = -(-n_pairs // n_across)
    main_height = min(0.75 * main_width, 3.7) if n_pairs == 1 else 0.2 + 2.2 * n_down
    details_height = sum(detail_heights) + 0.55 * len(detail_heights)
    if beside:
        figure = new_figure(width, max(main_height, details_height))
        halves = figure.add_gridspec(1, 2, width_ratios=[main_width - 0.6, CLOSE_UP_INCHES])
        main = halves[0]
        stack = halves[1].subgridspec(len(detail_heights), 1, height_ratios=detail_heights)
        details = [stack[row] for row in range(len(detail_heights))]
    else:
        figure = new_figure(width, main_height + details_height)
        heights = [main_height - 0.55, *detail_heights]
        rows = figure.add_gridspec(len(heights), 1, height_ratios=heights)
        main, *details = (rows[row] for row in range(len(heights)))
    grid = main.subgridspec(n_down, n_across)
    return figure, [grid[index] for index in range(n_pairs)], details


def _add_colour_bar(figure: Figure, panels: list[Axes], shading: Shading) -> None:
    is_whole = bool((shading.values % 1 == 0).all())
    ticks = MaxNLocator(5, integer=is_whole)
    bar = figure.colorbar(shading.scale, ax=panels, ticks=ticks, pad=0.02, aspect=30, fraction=0.04)
    bar.set_label(shading.label, fontsize=font_size())
    bar.ax.tick_params(labelsize=font_size("tick"), length=2)
    bar.ax.spines["outline"].set_linewidth(0.5)
    plain_ticks(bar.ax, "y")
