"""The scores of the points that a sweep has evaluated, so that none is evaluated twice."""

from hashlib import blake2b

import numpy as np
from pymoo.core.population import Population

from wflo_moo.farm.arrays import Floats


class KnownScores:
    """``F``, ``G`` and ``H`` by a digest of the vector."""

    def __init__(self) -> None:
        self.places: dict[int, int] = {}
        self.batches: list[Floats] = []  # of F, G and H side by side
        self.starts = [0]  # the place of each batch's first row

    def __len__(self) -> int:
        return len(self.places)

    def new_rows(self, X: Floats) -> list[int]:
        """The rows that are neither known nor repeat an earlier one."""
        firsts = {key: row for row, key in reversed(list(enumerate(_keys(X))))}
        return sorted(row for key, row in firsts.items() if key not in self.places)

    def add(self, X: Floats, evaluated: Population) -> None:
        """Remember the scores of the points that were asked for as ``X``."""
        self.places |= {key: self.starts[-1] + row for row, key in enumerate(_keys(X))}
        self.batches.append(np.hstack(evaluated.get("F", "G", "H")))
        self.starts.append(self.starts[-1] + len(X))

    def scores(self, X: Floats) -> Floats:
        """``F``, ``G`` and ``H`` of known points, side by side."""
        places = [self.places[key] for key in _keys(X)]
        batches = np.searchsorted(self.starts, places, side="right") - 1
        pairs = zip(batches, places, strict=True)
        return np.array([self.batches[k][place - self.starts[k]] for k, place in pairs])


def _keys(X: Floats) -> list[int]:
    rows = np.asarray(X, dtype=float) + 0.0  # adding 0 turns -0 into 0
    return [int.from_bytes(blake2b(row.tobytes(), digest_size=12).digest()) for row in rows]
