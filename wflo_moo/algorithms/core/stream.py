"""Random draws inside kernels, from a state of one integer that the run's generator seeds."""

import numpy as np

from wflo_moo._support.jit import helper, inline
from wflo_moo.farm.arrays import Ints


@inline
def uniform(stream: Ints) -> float:
    """The next draw from [0, 1) of a SplitMix64 stream, whose state is ``stream[0]``."""
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    z = (stream[0] ^ (stream[0] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((z ^ (z >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53


@helper
def below(n: int, stream: Ints) -> int:
    """A whole number from 0 to ``n - 1``."""
    return int(uniform(stream) * n)


@helper
def log_uniform(smallest: float, stream: Ints) -> float:
    """A length from ``smallest`` to 1, each order of magnitude equally often."""
    return smallest ** uniform(stream)
