"""Convergence: the best value so far against the evaluations spent.

A history says what a run had reached at certain counts. Where the value changed during a long
stretch with no record, nobody knows when it did, so a dotted line bridges the stretch.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from wflo_moo.farm.arrays import Bools, Floats
from wflo_moo.plots.search.common import log_if_wide
from wflo_moo.plots.series import dashes, legend_below, looks
from wflo_moo.plots.style import new_figure, plain_ticks, styled
from wflo_moo.plots.text import fit_fonts, literal

STEPS = 200
LONG_STRETCH = 0.08  # of a run's evaluations
WARM_UP = 0.05  # the share of the budget whose poor values may leave the frame
QUARTILES = (0.25, 0.5, 0.75)
MAX_BANDS = 8  # more would hide each other


def plot_history(
    histories: Mapping[str, tuple[ArrayLike, ArrayLike]],
    label: str = "Best objective",
    ax: Axes | None = None,
    *,
    baseline: float | None = None,
) -> Axes:
    """Draw the convergence of single runs.

    Parameters
    ----------
    histories
        For each run's name, the evaluations spent and the best value by then.
    label
        The text beside the vertical axis.
    ax
        Where to draw; by default on a new figure.
    baseline
        A value to beat, drawn as a dashed line.
    """
    is_own_figure = ax is None
    ax = styled(ax)
    look_of = looks(histories)
    for name, history in histories.items():
        n_eval, best = (np.asarray(column, dtype=float) for column in history)
        colour, marker = look_of[name]
        ends = np.flatnonzero(_gaps(n_eval, best)) + 1
        ax.step(
            np.insert(n_eval, ends, np.nan),
            np.insert(best, ends, np.nan),
            where="post",
            color=colour,
            linewidth=1.3,
            marker=marker,
            markersize=4,
            markevery=[-1] if len(best) else None,
            label=literal(name),
        )
        for end in ends:
            bridge = slice(end - 1, end + 1)
            ax.plot(n_eval[bridge], best[bridge], ".:", color=colour, linewidth=1, markersize=3)
    if baseline is not None:
        ax.axhline(baseline, color="0.4", linestyle="--", linewidth=0.9, label="Baseline")
    ax.set(xlabel="Evaluations", ylabel=label, xlim=(0, None))
    ax.locator_params(axis="x", nbins=5)
    plain_ticks(ax)
    legend_below(ax, make_room=is_own_figure)
    return fit_fonts(ax)


def plot_convergence(
    histories: Mapping[str, Sequence[Floats]],
    ax: Axes | None = None,
    *,
    label: str = "",
    maximise: bool = False,
    order: Sequence[str] = (),
) -> Axes:
    """Draw the median of each algorithm's runs, in a band between the quartiles.

    With more than eight algorithms the bands are left out.

    Parameters
    ----------
    histories
        For each algorithm, an array for each run with rows of evaluations and the best value by
        then, as `Results.histories` gives them.
    ax
        Where to draw; by default on a new figure.
    label
        The text beside the vertical axis.
    maximise
        Whether higher values are better.
    order
        All the algorithms of a set of figures, so that each looks the same in all of them.
    """
    is_own_figure = ax is None
    ax = styled(new_figure(5, 3.1).add_subplot() if ax is None else ax)
    look_of = looks([*order, *histories])
    in_frame = []
    for place, (name, runs) in enumerate(histories.items()):
        if not any(len(run) for run in runs):
            continue
        steps, (low, middle, high), unrecorded = _quartiles(runs, maximise)
        colour, marker = look_of[name]
        known = np.flatnonzero(~unrecorded)
        spacing = STEPS // 5
        marked = np.arange(STEPS - 1, 0, -spacing)
        marked[1:] += place * spacing // len(histories)  # so that equal lines show all markers
        ax.plot(
            steps,
            np.where(unrecorded, np.nan, middle),
            color=colour,
            linestyle=dashes(name, look_of),
            linewidth=1.1,
            marker=marker,
            markersize=3.5,
            markevery=list(known[np.searchsorted(known, marked)]),
            label=literal(name),
        )
        if unrecorded.any():
            ax.plot(steps[known], middle[known], ":", color=colour, linewidth=1)
        if len(histories) <= MAX_BANDS:
            ax.fill_between(steps[known], low[known], high[known], color=colour, alpha=0.14, lw=0)
        in_frame += [*middle[int(WARM_UP * STEPS) :], low[-1], high[-1]]
    _frame(ax, np.array(in_frame))
    ax.set(xlabel="Evaluations", ylabel=label, xlim=(0, None))
    ax.locator_params(axis="x", nbins=5)
    legend_below(ax, make_room=is_own_figure)
    return fit_fonts(ax)


def _gaps(n_eval: Floats, best: Floats) -> Bools:
    """For each stretch between records, whether it is long and the value changed in it."""
    return (np.diff(n_eval) > LONG_STRETCH * n_eval.max(initial=0)) & (np.diff(best) != 0)


def _quartiles(runs: Sequence[Floats], maximise: bool) -> tuple[Floats, Floats, Bools]:
    """Even steps, the quartiles (3, n_steps) there, and the steps in a gap of most runs."""
    started = [run for run in runs if len(run)]
    first = min(run[0, 0] for run in started)
    last = max(run[-1, 0] for run in started)
    steps = np.linspace(first, last, STEPS)
    sign = -1 if maximise else 1
    # Until a run is feasible it counts as the worst, so a median never jumps back.
    losses = [_latest(run * [1, sign], steps) for run in runs]
    # NumPy's own interpolation turns infinities into NaN.
    lower = np.quantile(losses, QUARTILES, axis=0, method="lower")
    higher = np.quantile(losses, QUARTILES, axis=0, method="higher")
    quartiles = sign * (lower + higher) / 2

    in_gap = np.zeros(STEPS)
    for run in started:
        for start in np.flatnonzero(_gaps(*run.T)):
            # The first step from a record on stands for that record.
            after = np.searchsorted(steps, run[start, 0]) + 1
            in_gap[after : np.searchsorted(steps, run[start + 1, 0])] += 1
    return steps, np.where(np.isfinite(quartiles), quartiles, np.nan), in_gap > len(started) / 2


def _latest(run: Floats, steps: Floats) -> Floats:
    """The last recorded value at each step, or infinity. It may worsen: a front can lose volume."""
    return np.append(np.inf, run[:, 1])[np.searchsorted(run[:, 0], steps, side="right")]


def _frame(ax: Axes, values: Floats) -> None:
    finite = values[np.isfinite(values)]
    if not log_if_wide(ax, "y", finite) and len(np.unique(finite)) > 1:
        margin = 0.05 * np.ptp(finite)
        ax.set_ylim(finite.min() - margin, finite.max() + margin)
