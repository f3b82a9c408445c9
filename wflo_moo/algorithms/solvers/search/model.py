"""A problem's columns as one flow gives them: the true flow, or a stand-in for it."""

from typing import NamedTuple, cast

import numpy as np

from wflo_moo.algorithms.solvers.search import tuning
from wflo_moo.algorithms.solvers.search.budget import SearchBudget
from wflo_moo.algorithms.solvers.search.merit import Aim, Columns
from wflo_moo.algorithms.solvers.search.timing import seconds_of
from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Floats, Ints
from wflo_moo.objectives import base as objectives
from wflo_moo.objectives.base import FlowObjective, reader_of
from wflo_moo.objectives.offers import Derivatives, HasDerivatives
from wflo_moo.problems.parts import FarmParts
from wflo_moo.wakes.model import FlowModel, HasBatchGradient, HasGradient, offer_of
from wflo_moo.wakes.solution import FlowSolution


class Slopes(NamedTuple):
    """The columns of some layouts, with the derivatives of the objectives that they are made of."""

    table: Floats
    power_kw: Floats
    power_gradient: Floats  # (n_layouts, 2, n_slots)
    matrix: Floats  # (n_columns, n_objectives)
    derivatives: list[Derivatives]

    def gradient(self, weights: Floats) -> Floats:
        """The derivatives by position of the columns' sum with these weights."""
        by_power, direct = self._parts(weights)
        return by_power[:, None, None] * self.power_gradient + direct

    def steepness(self) -> Floats:
        """The length of each column's gradient, (n_layouts, n_columns)."""
        gradients = [
            self.gradient(np.tile(row, (len(self.table), 1))) for row in np.eye(len(self.matrix))
        ]
        return np.sqrt(np.square(gradients).sum(axis=(2, 3))).T

    def turbine_share(self, weights: Floats, diameter: float, n_turbines: Ints) -> Floats:
        """How much merit hangs on one turbine: its power, and three diameters of movement."""
        by_power, direct = self._parts(weights)
        n = np.maximum(n_turbines, 1)
        slope = np.sqrt(np.square(direct + 0 * self.power_gradient).sum(axis=(1, 2)) / n)
        return np.maximum(np.abs(by_power) * self.power_kw / n + 3 * diameter * slope, 1e-100)

    def _parts(self, weights: Floats) -> tuple[Floats, Floats | float]:
        by_value = weights @ self.matrix
        by_power = np.zeros(len(weights))
        direct: Floats | float = 0.0
        for factor, each in zip(by_value.T, self.derivatives, strict=True):
            by_power += factor * each.by_power
            if each.by_position is not None:
                direct = direct + factor[:, None, None] * each.by_position[..., : self.n_slots]
        return by_power, direct

    @property
    def n_slots(self) -> int:
        """How many turbines can move; fixed ones come after them."""
        return self.power_gradient.shape[2]


class Model:
    """Scores layouts of a problem's ``parts`` by ``flow``, and counts them in ``budget``.

    A stand-in's power is multiplied by ``power_scale``, which makes it agree with the true flow on
    some layout, so that limits and weights keep their meaning.
    """

    budget: SearchBudget

    def __init__(self, parts: FarmParts, flow: FlowModel) -> None:
        self.parts = parts
        self.flow = flow
        self.columns = Columns(parts)
        self.power_scale = 1.0
        self._batched = offer_of(flow, HasBatchGradient) is not None
        self._offers = [
            objectives.offer_of(o, HasDerivatives) is not None for o in self.columns.objectives
        ]
        follow = [objective.follows_power for objective in self.columns.objectives]
        self.differentiable = self.columns.made_of(np.logical_or(self._offers, follow))
        n_fixed = 0 if parts.fixed is None else parts.fixed.on.size
        self.objective_seconds = np.array([seconds_of(o, parts) for o in self.columns.objectives])
        # A stand-in is of no use for an objective that solves the true flow, or takes as long.
        is_quick = [not isinstance(o, FlowObjective) for o in self.columns.objectives]
        is_scored = (is_quick & (self.objective_seconds < tuning.SLOW_SECONDS)) | self.is_true
        self.scored = self.columns.made_of(is_scored)
        self.flow_seconds = flow.expected_seconds(parts.encoding.count[1] + n_fixed) + 3e-6
        self.seconds = self.flow_seconds + float(self.objective_seconds[is_scored].sum())

    @property
    def is_true(self) -> bool:
        """Whether the flow is the problem's own."""
        return self.flow is self.parts.flow

    @property
    def has_gradient(self) -> bool:
        """Whether the flow offers a gradient that can guide a search."""
        return self.flow.smooth and (self._batched or offer_of(self.flow, HasGradient) is not None)

    @property
    def gradient_seconds(self) -> float:
        """About how long `slopes` takes for one layout."""
        return (
            3 * self.flow_seconds
            + float(self.objective_seconds[self._offers].sum())
            + tuning.PYTHON_SECONDS
        )

    def solve(
        self, batch: Batch, with_figures: bool = False, more_seconds: float = 0.0
    ) -> FlowSolution:
        """The flow's solution for these layouts with the fixed turbines, unscaled."""
        self.budget.spend(len(batch.on), self.flow_seconds * (1 + with_figures) + more_seconds)
        return FlowSolution(self.flow, batch.joined(self.parts.fixed), with_figures)

    def table(self, batch: Batch, aim: Aim) -> Floats:
        """The columns that ``aim`` needs."""
        needed = self.columns.needed_by(aim)
        readers = [reader_of(self.columns.objectives[k], self.flow) for k in needed]
        with_figures = any(reader and reader.reads_figures for reader in readers)
        seconds = self.objective_seconds[needed][[not reader for reader in readers]].sum()
        solved = self.solve(batch, with_figures, float(seconds))
        power = self.power_scale * solved.power_kw
        table = np.zeros((len(power), len(self.columns.matrix)))
        for k, reader in zip(needed, readers, strict=True):
            objective = self.columns.objectives[k]
            values = reader.from_flow(solved) if reader else objective(solved.batch, power)
            table += values[:, None] * self.columns.matrix[:, k]
        return table

    def slopes(self, batch: Batch, needed: Ints) -> Slopes:
        """The columns as far as they are made of the objectives ``needed``, with derivatives."""
        self.budget.spend(len(batch.on), self.gradient_seconds)
        whole = batch.joined(self.parts.fixed)
        power, gradient = self._power_gradients(whole)
        power = self.power_scale * power
        gradient = self.power_scale * gradient[..., : batch.on.shape[1]]
        derivatives = [self._derivatives(k, whole, power) for k in needed]
        matrix = self.columns.matrix[:, needed]
        values = np.array([each.value for each in derivatives]).reshape(len(needed), len(power))
        return Slopes(
            (values.T[:, None] * matrix).sum(axis=2), power, gradient, matrix, derivatives
        )

    def _power_gradients(self, batch: Batch) -> tuple[Floats, Floats]:
        if self._batched:
            return cast(HasBatchGradient, self.flow).power_gradients(batch)
        power = np.zeros(len(batch.on))
        gradients = np.zeros((len(batch.on), 2, batch.on.shape[1]))
        for row, on in enumerate(batch.on):
            turbines = batch.turbines_of(row)
            power[row], gradients[row][:, on] = cast(HasGradient, self.flow).power_and_gradient(
                turbines
            )
        return power, gradients

    def _derivatives(self, k: int, batch: Batch, power: Floats) -> Derivatives:
        objective = self.columns.objectives[k]
        if self._offers[k]:
            return cast(HasDerivatives, objective).derivatives(batch, power)
        value = objective(batch, power)
        step = 1e-6 * power + 1e-9
        return Derivatives(value, by_power=(objective(batch, power + step) - value) / step)
