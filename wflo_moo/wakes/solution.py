"""A flow solved once for a batch of layouts, for all objectives to read."""

from functools import cached_property

import numpy as np

from wflo_moo._support.offers import offered
from wflo_moo.errors import InputError
from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Floats
from wflo_moo.wakes.model import FlowModel, HasSolvedFigures


class FlowSolution:
    """What a flow gives for a batch of layouts. Each part is worked out at most once.

    Parameters
    ----------
    flow, batch
        The flow model and the layouts.
    with_figures
        Whether `figures` will be read, so that a flow that can gives them with the power.

    Attributes
    ----------
    turbine_power_kw
        The mean power [kW] in each slot, (n_layouts, n_slots); 0 in empty slots.
    power_kw
        The mean power [kW] of each layout.

    Examples
    --------
    >>> from wflo_moo import get_problem
    >>> from wflo_moo.farm import Layout
    >>> flow = get_problem("mosetti-a").flow
    >>> FlowSolution(flow, flow.batch(Layout([100, 900], [100, 100]))).turbine_power_kw.round(1)
    array([[518.4, 518.4]])
    """

    def __init__(self, flow: FlowModel, batch: Batch, with_figures: bool = False) -> None:
        self.flow = flow
        self.batch = batch
        if with_figures and (offer := offered(flow, HasSolvedFigures, ["power", "figures"])):
            by_slot, self.figures = offer.power_and_figures(batch)
        else:
            by_slot = np.asarray(flow.power(batch))
        if by_slot.shape != batch.on.shape or not np.isfinite(by_slot[batch.on]).all():
            raise InputError(
                f"{type(flow).__name__}.power must give a finite number for each slot of each "
                f"layout, shape {batch.on.shape}; it gave shape {by_slot.shape} or a NaN."
            )
        self.turbine_power_kw: Floats = np.where(batch.on, by_slot, 0.0)
        self.power_kw: Floats = self.turbine_power_kw.sum(axis=1)

    @cached_property
    def free_power_kw(self) -> Floats:
        """As ``turbine_power_kw``, had every turbine undisturbed wind."""
        return self.flow.free_power(self.batch)

    @cached_property
    def figures(self) -> dict[str, Floats]:
        """The flow's further results by name, (n_layouts,) or by slot; 0 where nothing stands."""
        on = self.batch.on
        found: dict[str, Floats] = {}
        for row in np.flatnonzero(on.any(axis=1)):
            for name, value in self.flow.figures(self.batch.turbines_of(row)).items():
                is_by_turbine = np.ndim(value) == 1
                column = found.setdefault(name, np.zeros(on.shape if is_by_turbine else len(on)))
                column[(row, on[row]) if is_by_turbine else row] = value
        return found

    def rescale(self, power_kw: Floats) -> None:
        """Share other totals among the turbines, leaving the wake losses as they are."""
        share = np.divide(
            power_kw, self.power_kw, out=np.zeros(len(power_kw)), where=self.power_kw != 0
        )
        self.turbine_power_kw = share[:, None] * self.turbine_power_kw
        self.free_power_kw = share[:, None] * self.free_power_kw
        self.power_kw = power_kw
