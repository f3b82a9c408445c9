"""Telling algorithms apart: their colours and markers, and the legend."""

from collections.abc import Iterable, Sequence
from itertools import count
from typing import Literal, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from wflo_moo.algorithms.registry import ALGORITHMS
from wflo_moo.plots.style import add_height, figure_of, font_scale, font_size
from wflo_moo.plots.text import columns

# Okabe and Ito's palette, which readers with colour blindness can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555")
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "<", ">", "p", "d")
CHARACTER_INCHES = 0.068  # of a legend's text, on average
LINE_INCHES = 0.165


class Look(NamedTuple):
    """How one algorithm is drawn."""

    colour: str
    marker: str


def looks(names: Iterable[str]) -> dict[str, Look]:
    """A look for each name, whatever their order; up to 77 names all differ.

    A built-in algorithm always has the same marker, and the same colour unless another in the
    figure has taken it. Other names get the least used colours and markers.
    """
    places = {name: place for place, name in enumerate(ALGORITHMS)}
    found: dict[str, Look] = {}
    for name in sorted(set(names), key=lambda name: (places.get(name, len(places)), name)):
        taken = list(found.values())
        first = places.get(name, 0)
        colours = [COLOURS[(first + step) % len(COLOURS)] for step in range(len(COLOURS))]
        markers = [MARKERS[first % len(MARKERS)]] if name in places else MARKERS
        candidates = [Look(colour, marker) for colour in colours for marker in markers]
        found[name] = min(candidates, key=lambda look: _crowding(look, taken))
    return found


def dashes(name: str, look_of: dict[str, Look]) -> Literal["-", "--", "-."]:
    """A line's style, which differs among the first three names that share a colour."""
    alike = [other for other, look in look_of.items() if look.colour == look_of[name].colour]
    return ("-", "--", "-.")[alike.index(name) % 3]


def legend_below(ax: Axes, *, make_room: bool) -> None:
    """Name the series under ``ax``; ``make_room`` lengthens the figure by the legend's height."""
    handles = ax.get_legend_handles_labels()[0]
    if not handles:
        return
    figure = figure_of(ax)
    n_columns, inches = _legend_shape(handles, ax.get_position().width * figure.get_figwidth())
    label_lines = 1 + ax.get_xlabel().count("\n")
    drop = (0.24 + 0.15 * label_lines) * font_scale()
    ax.legend(
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=ax.transAxes + ScaledTranslation(0, -drop, figure.dpi_scale_trans),
        ncols=n_columns,
        frameon=False,
        fontsize=font_size("tick"),
        columnspacing=1.2,
    )
    if make_room:
        add_height(figure, inches)


def figure_legend(figure: Figure, handles: Sequence[Artist]) -> None:
    """One legend under all the panels, for which the figure is lengthened."""
    distinct = list({handle.get_label(): handle for handle in handles}.values())
    if not distinct:
        return
    n_columns, inches = _legend_shape(distinct, figure.get_figwidth())
    figure.legend(
        handles=distinct,
        loc="outside lower center",
        ncols=n_columns,
        frameon=False,
        fontsize=font_size("tick"),
        columnspacing=1.2,
    )
    add_height(figure, inches)


def _crowding(look: Look, taken: list[Look]) -> tuple[int, int, int]:
    same_colour = sum(other.colour == look.colour for other in taken)
    same_marker = sum(other.marker == look.marker for other in taken)
    return taken.count(look), same_colour, same_marker


def _legend_shape(handles: Sequence[Artist], width: float) -> tuple[int, float]:
    """The most columns that fit in ``width`` [inches], and the height that they then take."""
    labels = [str(handle.get_label()) for handle in handles]
    for n_rows in count(1):
        n_columns = -(-len(labels) // n_rows)
        stacks = ["\n".join(stack) for stack in np.array_split(labels, n_columns)]
        needed = sum(0.45 + CHARACTER_INCHES * columns(stack) for stack in stacks)
        if n_columns == 1 or needed * font_scale() <= width:
            break
    return n_columns, 0.1 + LINE_INCHES * max(1 + stack.count("\n") for stack in stacks)
