"""How soon runs reach given values of a metric."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from wflo_moo.farm.arrays import Floats

N_TARGETS = 16
DECADES = 3

Curves = Mapping[str, Sequence[Floats]]  # by algorithm, for each run: rows of evaluations and value


def usual_targets(curves: Curves, maximise: bool) -> Floats:
    """Values that close in on the best of all runs, from the median of their first records."""
    runs = [run for own in curves.values() for run in own if len(run)]
    best = (max if maximise else min)(value for run in runs for value in run[:, 1])
    first = np.median([run[0, 1] for run in runs])
    return best + (first - best) * np.logspace(0, -DECADES, N_TARGETS)


def median_end(curves: Curves, maximise: bool) -> float:
    """The best value that at least half of all runs end with or better."""
    ends = [run[-1, 1] for own in curves.values() for run in own if len(run)]
    return float(np.quantile(ends, 0.5, method="higher" if maximise else "lower"))


def first_hits(runs: Sequence[Floats], targets: Floats, maximise: bool) -> Floats:
    """The first recorded evaluations (n_runs, n_targets) at each target; infinite if never."""
    sign = -1 if maximise else 1
    hits = np.empty((len(runs), len(targets)))
    for row, run in enumerate(runs):
        reached = sign * (run[:, 1:] - targets) <= 1e-12 * np.abs(targets)
        hits[row] = np.where(reached, run[:, :1], np.inf).min(axis=0, initial=np.inf)
    return hits


def time_to_target(
    curves: Curves, spent: Mapping[str, float], target: float, maximise: bool
) -> pd.DataFrame:
    """By algorithm: the share of runs that reach ``target``, and the evaluations that takes.

    The median is over all runs. The expected number is that of restarts: all evaluations up to the
    target or the end, where a run ends after what the algorithm ``spent``, over the successes.
    """
    rows = {}
    for name, runs in curves.items():
        hits = first_hits(runs, np.array([target]), maximise)[:, 0]
        successes = np.isfinite(hits)
        median = np.quantile(hits, 0.5, method="lower")
        total = np.where(successes, hits, spent[name]).sum()
        rows[name] = {
            "target": target,
            "reached": successes.mean(),
            "median_evaluations": median if np.isfinite(median) else np.nan,
            "expected_evaluations": total / successes.sum() if successes.any() else np.nan,
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("algorithm")
