"""The share of targets that runs have reached, against the evaluations spent."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter

from wflo_moo.farm.arrays import Floats
from wflo_moo.plots.series import dashes, legend_below, looks
from wflo_moo.plots.style import new_figure, styled
from wflo_moo.plots.text import fit_fonts, literal

STEPS = 200
MARKERS = 5


def plot_ecdf(hits: Mapping[str, Floats], most: float, order: Sequence[str] = ()) -> Axes:
    """Draw each algorithm's ``hits``: the evaluations at each target of each run, or infinity."""
    ax = styled(new_figure(5.5, 3.3).add_subplot())
    least = min(min(own.min() for own in hits.values()), most / 2)
    steps = np.geomspace(least, most, STEPS)
    look_of = looks([*order, *hits])
    spacing = STEPS // MARKERS
    for place, (name, own) in enumerate(hits.items()):
        ax.step(
            steps,
            np.searchsorted(np.sort(own), steps * (1 + 1e-12), side="right") / len(own),
            where="post",
            color=look_of[name].colour,
            linestyle=dashes(name, look_of),
            linewidth=1.1,
            marker=look_of[name].marker,
            markersize=3.5,
            markevery=(place * spacing // len(hits), spacing),
            label=literal(name),
        )
    ax.set(
        xscale="log", xlabel="Evaluations", ylabel="Share of targets reached", ylim=(-0.01, None)
    )
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if most < 300 * least else (1,)))
    ax.xaxis.set_major_formatter("{x:.7g}")
    ax.xaxis.set_minor_formatter(NullFormatter())
    legend_below(ax, make_room=True)
    return fit_fonts(ax)
