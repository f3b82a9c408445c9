"""The safety net: each shortcut must agree with the problem's own evaluation before it is used."""

import numpy as np
from numpy.random import Generator

from wflo_moo.algorithms.solvers.kernels.chain import BEST
from wflo_moo.algorithms.solvers.search.annealing import Annealing
from wflo_moo.algorithms.solvers.search.chains import Chains
from wflo_moo.algorithms.solvers.search.merit import Aim
from wflo_moo.algorithms.solvers.search.model import Model
from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Bools, Floats
from wflo_moo.objectives.offers import Measure

EVALUATIONS = 50  # at most, for all the checks together
_MOVES = 8
_BY_FLOW = (Measure.COST_PER_POWER, Measure.TURBULENCE)
# A power curve jumps at cut-in and cut-out. In a fine wind rose the longer step often spans a jump,
# while the shorter one alone would drown in the noise of a flow that iterates.
_STEPS = (1e-2, 1e-5)  # m


def parts_agree(model: Model, batch: Batch, F: Floats) -> bool:
    """Whether the true flow and the objectives give the ``F`` that the problem gave."""
    table = model.table(batch, model.columns.aim(np.ones_like(F)))
    return np.allclose(table[:, : F.shape[1]], F, rtol=1e-6, atol=0)


def gradients_agree(model: Model, batch: Batch, rng: Generator) -> bool:
    """Whether each column and its derivatives match small steps, on most layouts of ``batch``.

    Not all need to, since a layout may lie on a kink.
    """
    batch = batch.copy()
    for axis in batch.x, batch.y:  # regular layouts are full of ties
        axis += rng.uniform(-3, 3, axis.shape)
    aim = _all_of(model, model.differentiable, len(batch.on))
    slopes = model.slopes(batch, model.columns.needed_by(aim))
    way = rng.standard_normal(slopes.power_gradient.shape)
    units = np.eye(aim.weights.shape[1])[:, None].repeat(len(batch.on), axis=1)
    promised = np.array([(slopes.gradient(unit) * way).sum(axis=(1, 2)) for unit in units]).T
    agrees = np.zeros(promised.shape, dtype=bool)
    for length in _STEPS:
        behind, ahead = (
            model.table(batch._replace(x=batch.x + step[:, 0], y=batch.y + step[:, 1]), aim)
            for step in (-length * way, length * way)
        )
        found = (ahead - behind) / (2 * length)
        slack = 0.02 * (np.abs(found) + slopes.steepness()) + 1e-9 * np.abs(ahead)
        same_value = np.isclose(slopes.table, (ahead + behind) / 2, rtol=1e-4, atol=0)
        agrees |= same_value & (np.abs(promised - found) <= slack)
        if (agrees.mean(axis=0) >= 0.5)[model.differentiable].all():
            return True
    return False


def moves_agree(chains: Chains, batch: Batch) -> bool:
    """Whether a short chain's running values are those of its layout, scored in full.

    That is asked only of the values that the chain does not just approximate.
    """
    model = chains.model
    by_flow = [form.per_kw or form.measure in _BY_FLOW for form, _ in chains.forms]
    is_sure = ~chains.is_fitted & (chains.is_exact | ~np.array(by_flow, bool))
    aim = _all_of(model, model.columns.made_of(is_sure), 1)
    annealing = Annealing(chains, model, batch, aim)
    annealing.allow_counts(*model.parts.encoding.count)
    annealing.states.walks["power_scale"] = model.power_scale
    chains.run(annealing.goal, annealing.states, _MOVES, 0.3, 0.3)
    running = model.columns.matrix @ annealing.states.values[BEST, 0] * aim.weights[0]
    return np.allclose(running, model.table(annealing.best, aim)[0] * aim.weights[0], rtol=1e-6)


def _all_of(model: Model, columns: Bools, n_layouts: int) -> Aim:
    weights = np.tile(columns * 1.0, (n_layouts, 1))
    return Aim(weights, np.full(weights.shape, np.inf))
