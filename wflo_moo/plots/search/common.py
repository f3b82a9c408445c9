"""What the figures of searches share: objectives and their axes."""

from typing import Literal, Protocol

import numpy as np
from matplotlib.axes import Axes

from wflo_moo.farm.arrays import Floats
from wflo_moo.plots.style import axis_label, plain_ticks

LOPSIDED = 8  # times a typical algorithm's gap to the best, from which one hides the rest


class QuantityLike(Protocol):
    """An objective, or anything that describes one."""

    @property
    def name(self) -> str: ...
    @property
    def label(self) -> str: ...
    @property
    def unit(self) -> str: ...
    @property
    def maximise(self) -> bool: ...


def label_of(quantity: QuantityLike) -> str:
    """The text beside its axis."""
    return axis_label(quantity.label, quantity.unit)


def log_if_wide(ax: Axes, axis: Literal["x", "y"], values: Floats) -> bool:
    """Make ``axis`` logarithmic if the values are positive and span over two decades."""
    finite = values[np.isfinite(values)]
    is_wide = len(finite) > 0 and 0 < 100 * finite.min() < finite.max()
    if is_wide:
        ax.set(**{f"{axis}scale": "log"})
    else:
        plain_ticks(ax, axis)
    return is_wide
