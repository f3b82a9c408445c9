"""Methods held against a front along its whole length. Values are in natural sign."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from wflo_moo.farm.arrays import Floats
from wflo_moo.plots.search.common import QuantityLike, label_of
from wflo_moo.plots.series import figure_legend, looks
from wflo_moo.plots.style import (
    INK,
    available_width,
    axis_label,
    new_figure,
    plain_ticks,
    set_title,
    styled,
)
from wflo_moo.plots.text import fit_fonts, literal

FEW_POINTS = 25  # more get smaller markers


class ComparedResults(NamedTuple):
    """A method's results ``x`` and ``y``, and their ``gaps`` [%] in y at ``places`` along x."""

    x: Floats
    y: Floats
    places: Floats
    gaps: Floats


def along_front_figure(
    front: Floats,
    objectives: Sequence[QuantityLike],
    curves: Mapping[str, ComparedResults],
    title: str,
) -> Figure:
    """The ``front`` (n_points, 2) with each method's results, and beneath it their gaps."""
    figure = new_figure(available_width(5.5), 5.2)
    above, below = map(styled, figure.subplots(2, sharex=True, height_ratios=[3, 2]))
    above.plot(*front.T, "o", color=INK, markersize=2, markeredgewidth=0, label="Front", zorder=3)
    below.axhline(0, color=INK, linewidth=0.8)
    for label, curve in curves.items():
        look = looks(curves)[label]
        marks: dict[str, Any] = {
            "color": look.colour,
            "marker": look.marker,
            "markerfacecolor": "none",
        }
        size = 5.5 if len(curve.x) <= FEW_POINTS else 3
        above.plot(curve.x, curve.y, linestyle="", markersize=size, label=literal(label), **marks)
        order = np.argsort(curve.places, kind="stable")
        below.plot(curve.places[order], curve.gaps[order], lw=0.9, markersize=size, **marks)
    along, gap_in = objectives
    above.set_ylabel(label_of(gap_in))
    below.set(xlabel=label_of(along), ylabel=axis_label(f"{gap_in.label} gap to the front", "%"))
    for ax in above, below:
        plain_ticks(ax)
    set_title(above, title)
    figure_legend(figure, above.get_legend_handles_labels()[0])
    return fit_fonts(figure)
