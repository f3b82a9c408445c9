"""How much of its budget any pymoo algorithm has spent, read from its termination."""

import math
import time
from collections.abc import Sequence
from typing import Protocol, runtime_checkable

from pymoo.core.algorithm import Algorithm
from pymoo.core.termination import TerminateIfAll, Termination
from pymoo.termination.collection import TerminationCollection
from pymoo.termination.max_eval import MaximumFunctionCallTermination
from pymoo.termination.max_gen import MaximumGenerationTermination
from pymoo.termination.max_time import TimeBasedTermination

DEFAULT_HORIZON = 25_000  # evaluations, where the termination sets no budget


@runtime_checkable
class _HasCriteria(Protocol):
    criteria: Sequence[Termination]


def evaluations_left(algorithm: Algorithm) -> float:
    """The whole number of evaluations until the run must end; infinite without such a limit."""
    return max(0, _evaluation_limit(algorithm.termination) - algorithm.evaluator.n_eval)


def seconds_left(algorithm: Algorithm) -> float:
    """The wall time [s] until the run must end; infinite without such a limit."""
    return max(0.0, time_limit(algorithm.termination) - _elapsed(algorithm))


def share_spent(algorithm: Algorithm) -> float | None:
    """The share, 0 to 1, of the evaluation, generation or time limit; None if there is none.

    pymoo's own ``termination.perc`` will not do: it is stale between the phases of a generation,
    and under a convergence test it can fall.
    """
    share = _share(algorithm.termination, algorithm)
    return None if share is None else min(share, 1.0)


def _evaluation_limit(termination: Termination) -> float:
    if isinstance(termination, MaximumFunctionCallTermination):
        limit = termination.n_max_evals
        return math.ceil(limit) if _is_finite(limit) else math.inf
    combine = max if isinstance(termination, TerminateIfAll) else min
    return combine(map(_evaluation_limit, _parts(termination)), default=math.inf)


def time_limit(termination: Termination) -> float:
    """The wall time [s] that a termination allows; infinite without such a limit."""
    if isinstance(termination, TimeBasedTermination):
        return termination.max_time
    combine = max if isinstance(termination, TerminateIfAll) else min
    return combine(map(time_limit, _parts(termination)), default=math.inf)


def _share(termination: Termination, algorithm: Algorithm) -> float | None:
    if isinstance(termination, MaximumFunctionCallTermination):
        spent = algorithm.evaluator.n_eval
        limit = termination.n_max_evals
    elif isinstance(termination, MaximumGenerationTermination):
        spent = (algorithm.n_gen or 1) - 1
        limit = termination.n_max_gen
    elif isinstance(termination, TimeBasedTermination):
        spent = _elapsed(algorithm)
        limit = termination.max_time
    else:
        shares = (_share(part, algorithm) for part in _parts(termination))
        combine = min if isinstance(termination, TerminateIfAll) else max
        return combine((share for share in shares if share is not None), default=None)
    if not _is_finite(limit):
        return None
    return spent / limit if limit > 0 else 1.0


def _parts(termination: Termination) -> Sequence[Termination]:
    if isinstance(termination, TerminationCollection):
        return termination.terminations
    return termination.criteria if isinstance(termination, _HasCriteria) else ()


def _elapsed(algorithm: Algorithm) -> float:
    return 0.0 if algorithm.start_time is None else time.time() - algorithm.start_time


def _is_finite(limit: float | None) -> bool:
    return limit is not None and math.isfinite(limit)
