"""Where on a front to search next, and toward what."""

import numpy as np
from numpy.random import Generator

from wflo_moo.algorithms.solvers.search import tuning
from wflo_moo.algorithms.solvers.search.archive import Archive
from wflo_moo.farm.arrays import Bools, Floats, Ints


def draw_aims(
    archive: Archive, places: Floats, held_share: float, movable: Bools, rng: Generator
) -> tuple[Ints, Floats, Floats]:
    """A member to start from for each of ``places``, with weights and ceilings (n, n_obj).

    Weights alone find only the convex parts of a front. So a ``held_share`` improve one objective
    while ceilings keep the others near the member's, which fills the gaps. Objectives that are not
    ``movable`` go by the count, which a step keeps.
    """
    scaled = (archive.F - archive.F.min(axis=0)) / archive.span
    held_weight = tuning.HELD_WEIGHT
    if len(movable) > 2:
        held_share, held_weight = tuning.HELD_ON_SURFACES
        rows = _spread_along(_relative(archive), places)
    else:
        rows = _spread_along(scaled, places)
    n = len(rows)
    weights = _normals(scaled, rows) * np.float_power(
        tuning.WEIGHT_SPREAD, rng.standard_normal((n, len(movable)))
    )
    ceilings = np.full(weights.shape, np.inf)
    if movable.sum() > 1:
        target = np.eye(len(movable), dtype=bool)[rng.choice(np.flatnonzero(movable), n)]
        draws = rng.random(n)
        at_end = draws < tuning.END_SHARE
        weights[at_end] = np.where(target[at_end], 1.0, tuning.TIE_BREAK)
        held = ~at_end & (draws > 1 - held_share)
        rows[at_end] = (scaled[:, None] * weights[at_end]).sum(axis=2).argmin(axis=0)
        beside = np.clip(rows + rng.choice([-1, 1], n), 0, len(archive) - 1)
        between = archive.F[rows] + rng.random((n, 1)) * (archive.F[beside] - archive.F[rows])
        ceilings[held] = np.where(movable & ~target, between, np.inf)[held]
        weights[held] *= np.where(target, 1.0, held_weight)[held]
    else:
        rows[rng.random(n) < tuning.END_SHARE] = scaled[:, movable.argmax()].argmin()
    return rows, weights * movable / archive.span, ceilings


def _relative(archive: Archive) -> Floats:
    """The members on a scale on which equal ratios are about equal steps."""
    return np.arcsinh(archive.F / (0.1 * archive.span))


def _spread_along(scaled: Floats, places: Floats) -> Ints:
    """The members at these shares of the front's length."""
    gaps = np.sqrt(np.square(np.diff(scaled, axis=0)).sum(axis=1))
    room = np.cumsum(np.append(gaps, 0) + np.append(0, gaps) + 0.5 / len(scaled))
    return np.searchsorted(room, places * room[-1])


def _normals(scaled: Floats, rows: Ints) -> Floats:
    """The weights for which each of these members is about the best."""
    if scaled.shape[1] > 2:  # those of a front that bulges like a sphere
        return 1.05 - scaled[rows]
    reach = max(len(scaled) // tuning.SLOPE_SPAN, 3)
    low, high = np.clip([rows - reach, rows + reach], 0, len(scaled) - 1)
    return np.abs(scaled[high] - scaled[low])[:, ::-1] + 1e-6
