"""Polishing: moving all turbines of a layout at once, down the gradient of its merit."""

from typing import NamedTuple

import numpy as np

from wflo_moo.algorithms.solvers.kernels.lbfgs import Descent, advance
from wflo_moo.algorithms.solvers.search import tuning
from wflo_moo.algorithms.solvers.search.merit import Aim
from wflo_moo.algorithms.solvers.search.model import Model
from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Floats


class Effort(NamedTuple):
    """How hard to polish. Broken rules are penalised, so the result needs a slight repair."""

    evaluations: int  # at most, for each layout
    tolerance: float  # stop when five steps gain less than this much of one turbine's share
    stiffness: float  # the penalty, in turbines' shares, for breaking a rule by one rotor diameter


def polish(model: Model, X: Floats, aim: Aim, efforts: list[Effort]) -> Floats:
    """The vectors ``X`` after a descent with each effort in turn, inside the site and spaced."""
    encoding = model.parts.encoding
    aim = aim.only(model.differentiable)
    batch = encoding.unpack(X).copy()
    for effort in efforts:
        _descend(model, batch, aim, effort)
    polished = encoding.repair(encoding.pack(batch))
    if np.isfinite(aim.ceilings[:, model.columns.n_obj :]).any():
        _meet_limits(model, polished, aim)
    return polished


def _meet_limits(model: Model, X: Floats, aim: Aim) -> None:
    """A penalty leaves a layout just beyond a limit, so aim lower by as much and descend again."""
    encoding = model.parts.encoding
    limits = np.arange(aim.ceilings.shape[1]) >= model.columns.n_obj
    lowered = Aim(aim.weights, aim.ceilings.copy())
    rows = np.arange(len(X))
    for _ in range(tuning.LIMIT_ROUNDS):
        if model.budget.left < 3 * len(rows):
            return
        batch = encoding.unpack(X[rows]).copy()
        slopes = model.slopes(batch, model.columns.needed_by(aim))
        excess = aim.take(rows).excess(slopes.table) * limits
        broken = excess.any(axis=1)
        if not broken.any():
            return
        per_diameter = batch.rotor_diameter.max() * slopes.steepness()
        margin, most = (each * per_diameter for each in tuning.LIMIT_MARGIN)
        lowered.ceilings[rows] -= np.where(excess > 0, np.minimum(excess, most) + margin, 0)
        rows = rows[broken]
        batch = batch.take(broken)
        _descend(model, batch, lowered.take(rows), Effort(*tuning.STIFF))
        X[rows] = encoding.repair(encoding.pack(batch))


def _descend(model: Model, batch: Batch, aim: Aim, effort: Effort) -> None:
    """Move the turbines of a writable batch. All layouts step together, to spare Python's time."""
    rows = np.arange(len(batch.on))
    if model.budget.left < 2 * len(rows):
        return
    site = model.parts.encoding.site
    needed = model.columns.needed_by(aim)
    slopes = model.slopes(batch, needed)
    diameter = float(batch.rotor_diameter.max())
    share = slopes.turbine_share(aim.weights, diameter, batch.n_turbines)
    stiffness = effort.stiffness * share / diameter**2
    descent = Descent.begin(batch, diameter, stiffness, effort.tolerance * share)
    is_limited = bool(np.isfinite(aim.ceilings).any())
    if is_limited:
        steepness = slopes.steepness()
        penalty = stiffness[:, None] / np.where(steepness > 0, steepness, np.inf) ** 2

    moving = batch.copy()
    own = aim
    for made in range(1, effort.evaluations + 1):
        merit = own.merit(slopes.table)
        weights = own.weights
        if is_limited:
            excess = own.excess(slopes.table)
            merit += (penalty[rows] * excess**2).sum(axis=1)
            weights = weights + 2 * penalty[rows] * excess
        gradient = slopes.gradient(weights)
        going = advance(descent, site.outline, site.min_spacing, rows, merit, gradient)
        if not going.all():
            rows = rows[going]
            moving = moving.take(going)
            own = own.take(going)
        # The last few would take longer in Python than all the others in the kernels.
        only_stragglers = len(rows) <= len(batch.on) // 12
        if only_stragglers or made == effort.evaluations or model.budget.left < len(rows):
            break
        moving.x[:], moving.y[:] = descent.trial[rows, 0], descent.trial[rows, 1]
        slopes = model.slopes(moving, needed)
    batch.x[:], batch.y[:] = descent.at[:, 0], descent.at[:, 1]
