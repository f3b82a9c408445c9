"""Attainment surfaces: the part of two objectives' plane that a share of the runs reach."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wflo_moo.farm.arrays import Floats
from wflo_moo.plots.search.common import LOPSIDED, QuantityLike, label_of
from wflo_moo.plots.series import Look, dashes, figure_legend, legend_below, looks
from wflo_moo.plots.style import (
    available_width,
    axis_label,
    font_size,
    new_figure,
    plain_ticks,
    styled,
)
from wflo_moo.plots.text import fit_fonts, literal

MAX_BANDS = 3  # more would hide each other
PANEL_INCHES = 1.7
DIFFERENCE_CELLS = 300

Surfaces = Mapping[str, Sequence[Floats]]


def plot_attainment(
    surfaces: Surfaces,
    objectives: Sequence[QuantityLike],
    ax: Axes | None = None,
    *,
    order: Sequence[str] = (),
    shortfall: bool = False,
) -> Axes:
    """Draw each algorithm's median attainment surface, in a band from its best to its worst.

    With more than three algorithms the bands are left out; `attainment_figure` shows them apart.

    Parameters
    ----------
    surfaces
        For each algorithm, the corners (n, 2) of its best, median and worst surface, in natural
        sign.
    objectives
        The two objectives, or anything with their ``label``, ``unit`` and ``maximise``.
    ax
        Where to draw; by default on a new figure.
    order
        All the algorithms of a set of figures, so that each looks the same in all of them.
    shortfall
        Show the second objective as its distance from the best surface of all, which makes small
        differences visible.
    """
    is_own_figure = ax is None
    ax = styled(ax)
    x, levels = _levels(surfaces, objectives, shortfall)
    look_of = looks([*order, *surfaces])
    for place, name in enumerate(surfaces):
        _draw(ax, x, levels[name], look_of[name], name, phase=place / len(surfaces))
        ax.lines[-1].set_linestyle(dashes(name, look_of))
        if len(surfaces) <= MAX_BANDS:
            _draw_band(ax, x, levels[name], look_of[name])
    ax.set_xlabel(label_of(objectives[0]))
    ax.set_ylabel(_shortfall_label(objectives) if shortfall else label_of(objectives[1]))
    plain_ticks(ax)
    ax.locator_params(axis="x", nbins=5)
    legend_below(ax, make_room=is_own_figure)
    return fit_fonts(ax)


def attainment_figure(
    surfaces: Surfaces, objectives: Sequence[QuantityLike], *, order: Sequence[str] = ()
) -> Figure:
    """Draw all algorithms' attainment surfaces, and under them each one's shortfall on its own.

    The small panels share their axes, and show the other algorithms' medians in grey. Where half of
    an algorithm's runs reach nothing, its panel is hatched.

    Parameters
    ----------
    surfaces, objectives, order
        As in `plot_attainment`.
    """
    width = available_width(7)
    n_across = min(len(surfaces), max(int(width / PANEL_INCHES), 1))
    n_down = -(-len(surfaces) // n_across)
    heights = [2.8, 0.4 + 1.5 * n_down]
    figure = new_figure(width, sum(heights))
    above, below = figure.subfigures(2, squeeze=False, height_ratios=heights).flat
    whole = plot_attainment(surfaces, objectives, above.add_subplot(), order=order)
    whole.legend().remove()
    figure_legend(figure, whole.get_legend_handles_labels()[0])

    x, levels = _levels(surfaces, objectives, shortfall=True)
    look_of = looks([*order, *surfaces])
    panels = below.subplots(n_down, n_across, sharex=True, sharey=True, squeeze=False).ravel()
    for place, (ax, name) in enumerate(zip(panels, surfaces, strict=False)):
        styled(ax)
        for other in (other for other in surfaces if other != name):
            ax.step(x, levels[other][1], where="post", color="0.8", linewidth=0.5)
        _draw_band(ax, x, levels[name], look_of[name])
        _draw(ax, x, levels[name], look_of[name], name)
        _mark_unreached(ax, x, levels[name][1])
        ax.set_title(literal(name, width=22), loc="left", fontsize=font_size("tick"))
        ax.tick_params(labelbottom=place + n_across >= len(surfaces))
        ax.locator_params(nbins=3)
        plain_ticks(ax)
    _spread_small_shortfalls(panels[0], [own[1] for own in levels.values()])
    for unused in panels[len(surfaces) :]:
        unused.remove()
    below.supxlabel(label_of(objectives[0]), fontsize=font_size())
    below.supylabel(_shortfall_label(objectives), fontsize=font_size())
    return fit_fonts(figure)


def attainment_difference_figure(
    fronts: Mapping[str, Sequence[Floats]], objectives: Sequence[QuantityLike]
) -> Figure:
    """Draw by how much more often the first of two algorithms attains a point than the second.

    ``fronts`` has each run's front in natural sign. Points are placed by their shortfall from the
    best of all these runs, since the fronts would otherwise lie on top of each other.
    """
    sign = np.array([-1 if objective.maximise else 1 for objective in objectives])
    points = np.vstack([front * sign for runs in fronts.values() for front in runs])
    x = np.linspace(points[:, 0].min(), points[:, 0].max(), DIFFERENCE_CELLS)
    best = _attained(points, x)
    first, second = (
        np.array([_attained(front * sign, x) - best for front in runs]) for runs in fronts.values()
    )
    both = np.concatenate([first, second])
    y = np.linspace(0, np.quantile(both[np.isfinite(both)], 0.95) or 1, DIFFERENCE_CELLS)
    shares = [(own[:, None] <= y[:, None]).mean(axis=0) for own in (first, second)]
    figure = new_figure(available_width(6), 3.3)
    ax = styled(figure.add_subplot(), grid=False)
    mesh = ax.pcolormesh(
        sign[0] * x, y, shares[0] - shares[1], cmap="RdBu", vmin=-1, vmax=1, rasterized=True
    )
    names = [literal(name, 16) for name in fronts]
    bar = figure.colorbar(mesh, ticks=[-1, -0.5, 0, 0.5, 1], pad=0.02)
    ticks = [f"only {names[1]}", "0.5", "equally often", "0.5", f"only {names[0]}"]
    bar.set_ticklabels(ticks, fontsize=font_size("tick"))
    ax.set(xlabel=label_of(objectives[0]), ylabel=_shortfall_label(objectives))
    ax.locator_params(axis="x", nbins=5)
    plain_ticks(ax)
    return fit_fonts(figure)


def _levels(
    surfaces: Surfaces, objectives: Sequence[QuantityLike], shortfall: bool
) -> tuple[Floats, dict[str, Floats]]:
    """Common values of the first objective, and each algorithm's three surfaces (3, n) there."""
    sign = np.array([-1 if objective.maximise else 1 for objective in objectives])
    corners = np.vstack([surface * sign for own in surfaces.values() for surface in own])
    steps = np.unique(corners[:, 0])
    best_of_all = _attained(corners, steps)
    found = {}
    for name, own in surfaces.items():
        levels = np.array([_attained(surface * sign, steps) for surface in own])
        if shortfall:
            levels -= best_of_all
        else:
            # Where some run reaches nothing, the band goes on to the edge of the picture.
            levels[2, np.isinf(levels[2]) & np.isfinite(levels[0])] = corners[:, 1].max()
            levels *= sign[1]
        found[name] = np.where(np.isinf(levels), np.nan, levels)
    return sign[0] * steps, found


def _attained(points: Floats, steps: Floats) -> Floats:
    """The least second column among rows whose first is at most each step; infinite if none."""
    x, y = points[points[:, 0].argsort()].T
    return np.append(np.inf, np.minimum.accumulate(y))[np.searchsorted(x, steps, side="right")]


def _draw(ax: Axes, x: Floats, levels: Floats, look: Look, name: str, phase: float = 0) -> None:
    """The median, with a few markers that ``phase`` (0 to 1) keeps apart from those of others."""
    reached = np.flatnonzero(np.isfinite(levels[1]))
    shares = (np.arange(4) + phase) / 4
    marked = reached[(shares * len(reached)).astype(int)] if len(reached) else reached
    ax.step(
        x,
        levels[1],
        where="post",
        color=look.colour,
        linewidth=1,
        marker=look.marker,
        markersize=3.5,
        markevery=list(marked),
        label=literal(name),
    )


def _spread_small_shortfalls(ax: Axes, medians: list[Floats]) -> None:
    """Make the panels' axis logarithmic away from 0, if one algorithm would flatten the rest."""
    largest = [np.nanmax(median, initial=0) for median in medians]
    typical = np.quantile(largest, 0.5, method="lower")
    if max(largest) > LOPSIDED * typical > 0:
        ax.set_yscale("symlog", linthresh=10 ** np.floor(np.log10(typical / 3)), linscale=0.5)
        ax.set_ylim(bottom=0)


def _mark_unreached(ax: Axes, x: Floats, median: Floats) -> None:
    """Hatch the stretch at the start in which half of the runs attain nothing."""
    if n_unreached := int(np.isnan(median).sum()):
        ends = x[0], x[min(n_unreached, len(x) - 1)]
        ax.axvspan(*ends, facecolor="#FBE3E0", edgecolor="#C0392B", hatch="////", lw=0, zorder=0)


def _draw_band(ax: Axes, x: Floats, levels: Floats, look: Look) -> None:
    ax.fill_between(x, levels[0], levels[2], step="post", color=look.colour, alpha=0.2, lw=0)


def _shortfall_label(objectives: Sequence[QuantityLike]) -> str:
    return axis_label(f"{objectives[1].label} shortfall", objectives[1].unit)
