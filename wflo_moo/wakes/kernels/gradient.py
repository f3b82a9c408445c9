"""Power with its gradient, by whichever general path a flow's plan calls for."""

from typing import Any, cast

import numpy as np
from numba.extending import overload

from wflo_moo._support.jit import OPTIONS, kernel
from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Floats
from wflo_moo.wakes.kernels import adjoint, pairs
from wflo_moo.wakes.kernels.rotors import Conditions, Rotors, rotors_of
from wflo_moo.wakes.kernels.shapes import Shape
from wflo_moo.wakes.kernels.sweep import Inflow

Plan = pairs.WindAxes | Inflow

_PATHS = {pairs.WindAxes: pairs.power_and_slopes, Inflow: adjoint.power_and_slopes}


def power_and_slopes(
    shape: Shape, conditions: Conditions, plan: Plan, rotors: Rotors, gradient: Floats
) -> float:
    """A farm's mean power [kW]; adds its derivatives [kW/m] by x and y to ``gradient`` (2, n)."""
    return _PATHS[type(plan)](shape, conditions, plan, rotors, gradient)  # type: ignore[operator]


@overload(power_and_slopes, jit_options=cast(Any, OPTIONS | {"_nrt": True}), strict=False)
def _compile_only_the_path_in_use(
    shape: Any, conditions: Any, plan: Any, rotors: Any, gradient: Any
) -> Any:
    return _PATHS[plan.instance_class]


@kernel
def power_gradients(
    shape: Shape, conditions: Conditions, plan: Plan, batch: Batch, weights: Floats
) -> tuple[Floats, Floats]:
    """Each layout's mean power [kW], and its derivatives [kW/m], (n_layouts, 2, n_slots).

    Unless they are empty, ``weights`` (n_layouts, n_slots) multiply each turbine's power.
    """
    n_layouts, n_slots = batch.on.shape
    power = np.zeros(n_layouts)
    gradients = np.zeros((n_layouts, 2, n_slots))
    for row in range(n_layouts):
        rotors = rotors_of(shape, conditions, batch, row)
        if weights.size:
            for i in range(len(rotors)):
                rotors[i].area *= weights[row, rotors[i].slot]
        if len(rotors):
            gradient = np.zeros((2, len(rotors)))
            power[row] = power_and_slopes(shape, conditions, plan, rotors, gradient)
            for i in range(len(rotors)):
                gradients[row, 0, rotors[i].slot] = gradient[0, i]
                gradients[row, 1, rotors[i].slot] = gradient[1, i]
    return power, gradients
