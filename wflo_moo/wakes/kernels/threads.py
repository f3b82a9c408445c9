"""Spreading kernel calls over threads. Kernels release the GIL, so plain threads suffice."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import pairwise
from typing import TypeVar

import numba

Job = TypeVar("Job")
Result = TypeVar("Result")

_WORTH_A_THREAD = 2e6  # turbine pairs times directions: about a millisecond


def threads_for(work: float) -> int:
    """How many threads to give ``work``, within numba's limit (``NUMBA_NUM_THREADS``)."""
    useful = int(work // _WORTH_A_THREAD)
    return min(useful, numba.get_num_threads()) if useful > 1 else 1


def threads_for_seconds(seconds: float) -> int:
    """As `threads_for`, for work that should take that long."""
    return threads_for(1e3 * seconds * _WORTH_A_THREAD)


def spans(length: int, parts: int) -> list[slice]:
    """``range(length)`` cut into at most ``parts`` nearly equal slices."""
    parts = max(min(parts, length), 1)
    return [slice(*ends) for ends in pairwise(length * k // parts for k in range(parts + 1))]


def in_threads(
    function: Callable[[Job], Result], jobs: Sequence[Job], threads: int
) -> list[Result]:
    """``function`` of each job, in order."""
    if threads == 1 or len(jobs) == 1:
        return [function(job) for job in jobs]
    return list(_pool(threads, os.getpid()).map(function, jobs))


@cache
def _pool(threads: int, process: int) -> ThreadPoolExecutor:
    """New threads take milliseconds to reach their own cores. A fork needs a pool of its own."""
    return ThreadPoolExecutor(threads)
