"""How a metric depends on the options of a grid."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wflo_moo.plots.series import COLOURS
from wflo_moo.plots.style import (
    available_width,
    font_size,
    new_figure,
    plain_ticks,
    set_title,
    styled,
)
from wflo_moo.plots.text import fit_fonts, literal

PANEL_INCHES = 3.1


def sensitivity_figure(
    panels: Mapping[str, pd.DataFrame], options: Sequence[str], label: str
) -> Figure:
    """Draw the runs of each panel, which have a column for each option and for their ``value``.

    Two options give a map of the medians. Otherwise each option has its medians and quartiles.
    """
    views = [options] if len(options) == 2 else [[option] for option in options]
    cells = [(title, runs, view) for title, runs in panels.items() for view in views]
    width = available_width(PANEL_INCHES * min(len(cells), 2) + 0.6)
    n_across = int(np.clip(width // PANEL_INCHES, 1, len(cells)))
    n_down = -(-len(cells) // n_across)
    figure = new_figure(width, 2.6 * n_down)
    for place, (title, runs, view) in enumerate(cells, start=1):
        ax = styled(figure.add_subplot(n_down, n_across, place), grid=len(view) == 1)
        (_plot_line if len(view) == 1 else _plot_map)(ax, runs, view, literal(label, 28))
        set_title(ax, title)
    return fit_fonts(figure)


def _plot_line(ax: Axes, runs: pd.DataFrame, options: Sequence[str], label: str) -> None:
    groups = runs.groupby(options[0], sort=False)["value"]
    low, median, high = (groups.quantile(share) for share in (0.25, 0.5, 0.75))
    places = np.arange(len(median))
    ax.errorbar(places, median, [median - low, high - median], marker="o", color=COLOURS[0], ms=4)
    ax.set_xticks(places, [literal(value, 12) for value in median.index])
    ax.set(xlabel=literal(options[0]), ylabel=label)
    plain_ticks(ax, "y")


def _plot_map(ax: Axes, runs: pd.DataFrame, options: Sequence[str], label: str) -> None:
    across, up = options
    medians = runs.pivot_table("value", up, across, "median", sort=False, dropna=False)
    image = ax.imshow(medians, origin="lower", aspect="auto", cmap="viridis")
    ax.set_xticks(range(medians.shape[1]), [literal(value, 12) for value in medians.columns])
    ax.set_yticks(range(medians.shape[0]), [literal(value, 12) for value in medians.index])
    ax.set(xlabel=literal(across), ylabel=literal(up))
    bar = ax.figure.colorbar(image, ax=ax, pad=0.02)
    bar.set_label(label, fontsize=font_size())
    bar.ax.tick_params(labelsize=font_size("tick"))
    plain_ticks(bar.ax, "y")
