"""Single results held against a Pareto front."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import moocore
import numpy as np
from numpy.typing import ArrayLike

from wflo_moo.errors import InputError, check_choice
from wflo_moo.farm.arrays import Floats, frozen
from wflo_moo.problems.forms import objectives_of, signs
from wflo_moo.runs.history import reference_point

SAME = 1e-9  # relative differences this small are rounding
COSTS = ("annual_cost", "cost", "capital")
YIELDS = ("power", "aep")


class Verdict(NamedTuple):
    """How one result stands against a front, in natural sign.

    ``front_value`` is the front's best value of the gap objective among points that are no worse
    than the result in every other objective: for cost against power, the front's power at the
    same cost. ``gap_percent`` is how far the result falls short of it, negative if it does better.
    Both are None if the front has no such point.
    """

    values: Floats
    dominated: bool
    front_value: float | None
    gap_percent: float | None


@dataclass(frozen=True, eq=False)
class Comparison:
    """A front's ``values`` (k, n_obj) in natural sign, and a `Verdict` for each named result."""

    objectives: tuple[Any, ...]
    values: Floats
    gap_objective: Any
    verdicts: dict[str, Verdict]
    reference: Floats
    hypervolume: float

    @property
    def ratio(self) -> tuple[int, int] | None:
        """The columns of cost and of power or AEP, if the front has both."""
        return ratio_columns(self.objectives, self.values)

    @property
    def best_ratio(self) -> float | None:
        """The front's lowest cost per unit of power or AEP."""
        if self.ratio is None:
            return None
        cost, gain = self.values[self.pick, list(self.ratio)]
        return float(cost / gain)

    @property
    def pick(self) -> int:
        """The row with the best ratio, else the one nearest the ideal point, with ranges as 1."""
        if self.ratio is not None:
            return int(np.divide(*self.values[:, self.ratio].T).argmin())
        F = self.values * signs(self.objectives)
        span = np.ptp(F, axis=0)
        scaled = (F - F.min(axis=0)) / np.where(span > 0, span, 1)
        return int(np.linalg.norm(scaled, axis=1).argmin())


def compare_with_front(
    problem: Any,
    front: ArrayLike,
    results: Mapping[str, ArrayLike] | None = None,
    *,
    gap_in: str | None = None,
    reference: ArrayLike | None = None,
) -> Comparison:
    """Hold single results against a front.

    Parameters
    ----------
    problem
        The multi-objective problem.
    front
        Its ``F`` (k, n_obj), minimised.
    results
        A row of ``F`` for each name.
    gap_in
        The objective in which gaps are measured: by default power or AEP, else the first that is
        maximised, else the first.
    reference
        The hypervolume's reference point, in natural sign. By default it is the front's worst
        values, made worse by a tenth of their range.
    """
    objectives = objectives_of(problem)
    names = [objective.name for objective in objectives]
    sign = signs(objectives)
    F = _rows("The front", front, names)
    column = gap_column(objectives, gap_in)
    verdicts = {
        label: verdict_on(F, _rows(f"The result {label!r}", row, names)[0], column, sign)
        for label, row in (results or {}).items()
    }
    if reference is None:
        corner = reference_point(F)
    else:
        corner = _rows("The reference point", reference, names)[0] * sign
    hypervolume = float(moocore.hypervolume(F, ref=corner))
    return Comparison(
        objectives, F * sign, objectives[column], verdicts, corner * sign, hypervolume
    )


def gap_column(objectives: Sequence[Any], gap_in: str | None) -> int:
    """The place of ``gap_in``, or by default that of the objective which means most."""
    names = [objective.name for objective in objectives]
    gains = [objective.name for objective in objectives if objective.maximise]
    gap_in = gap_in or [*(name for name in names if name in YIELDS), *gains, *names][0]
    return names.index(check_choice("objective", gap_in, names))


def ratio_columns(objectives: Sequence[Any], values: Floats) -> tuple[int, int] | None:
    """The columns of ``values`` that hold a cost and power or AEP, if all of both are positive."""
    names = [objective.name for objective in objectives]
    costs = [name for name in COSTS if name in names]
    gains = [name for name in names if name in YIELDS]
    if not (costs and gains):
        return None
    columns = names.index(costs[0]), names.index(gains[0])
    return columns if (values[:, columns] > 0).all() else None


def _rows(what: str, values: ArrayLike, names: list[str]) -> Floats:
    rows = frozen(what, values, ndim=2)
    if len(rows) == 0 or rows.shape[1] != len(names):
        raise InputError(f"{what} needs a value for each of {', '.join(names)}.")
    return rows


def verdict_on(F: Floats, f: Floats, column: int, sign: Floats) -> Verdict:
    """How ``f`` stands against the front ``F``, both minimised, with the gap in ``column``."""
    no_worse = F - f <= SAME * np.abs(f)
    better = f - F > SAME * np.abs(f)
    dominated = bool((no_worse.all(axis=1) & better.any(axis=1)).any())
    rivals = F[np.delete(no_worse, column, axis=1).all(axis=1), column]
    if len(rivals) == 0:
        return Verdict(f * sign, dominated, None, None)
    best = rivals.min()
    shortfall = f[column] - best if abs(f[column] - best) > SAME * abs(best) else 0.0
    gap = float(100 * shortfall / abs(best)) if best else None
    return Verdict(f * sign, dominated, float(best * sign[column]), gap)
