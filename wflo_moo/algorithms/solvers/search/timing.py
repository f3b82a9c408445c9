"""How long an objective takes for one layout, which sizes budgets and shares of the effort."""

import math
import weakref
from contextlib import suppress
from time import perf_counter

import numpy as np

from wflo_moo.algorithms.solvers.search import tuning
from wflo_moo.objectives import Objective
from wflo_moo.objectives.base import FlowObjective, offer_of
from wflo_moo.objectives.offers import HasDerivatives, HasMoveForm
from wflo_moo.problems.parts import FarmParts

_MOST_CALLS = 3
_timed: dict[int, float] = {}  # by the objective's id, since it need not be hashable


def seconds_of(objective: Objective, parts: FarmParts) -> float:
    """About how long ``objective`` takes for one layout, beyond a solution of the flow."""
    most = parts.encoding.count[1]
    offer = offer_of(objective, HasMoveForm)
    form = offer and offer.move_form(most)
    if isinstance(objective, FlowObjective):
        return parts.flow.expected_seconds(most) * objective.reads_figures
    if form and not form.terms:
        return 0.0
    if form or offer_of(objective, HasDerivatives):
        return tuning.ROUTING_SECONDS * most
    return max(measured_seconds(objective, parts), tuning.FUNCTION_SECONDS)


def is_timed(objective: Objective) -> bool:
    """Whether only a clock can tell how long ``objective`` takes."""
    is_known = offer_of(objective, HasMoveForm) or offer_of(objective, HasDerivatives)
    return not (is_known or isinstance(objective, FlowObjective))


def measured_seconds(objective: Objective, parts: FarmParts) -> float:
    """The time of a slow objective on one layout, to a power of 4; 0 for one that is not slow.

    So coarse a figure seldom differs between machines, and then neither does the search.
    """
    if not is_timed(objective):
        return 0.0
    if (key := id(objective)) not in _timed:
        steps = math.floor(math.log(max(_clocked(objective, parts) / tuning.SLOW_SECONDS, 0.1), 4))
        _timed[key] = 2 * tuning.SLOW_SECONDS * 4**steps if steps >= 0 else 0.0
        weakref.finalize(objective, _timed.pop, key, None)
    return _timed[key]


def _clocked(objective: Objective, parts: FarmParts) -> float:
    """The least time of a few calls on one layout: the first may import, and any may be paused."""
    X = parts.encoding.sample(1, np.random.default_rng(0))
    batch = parts.encoding.unpack(X).joined(parts.fixed)
    power_kw = 1000.0 * batch.n_turbines
    seconds = math.inf
    for _ in range(_MOST_CALLS):
        began = perf_counter()
        with suppress(Exception):  # the power is made up; a true fault shows in the run
            objective(batch, power_kw)
        if (seconds := min(seconds, perf_counter() - began)) < tuning.SLOW_SECONDS:
            break
    return seconds
