"""What each of the search's strategies is worth: the benchmark again, with one turned off.

A loss is in per cent of the objective, or for a front its mean gap to the best points of all the
runs, less that of the unchanged search. The rows `other seeds` and `all numbers` show how much is
chance, and what happens when every tuned number is a third larger or a quarter smaller, at random.

This script alone reaches into the package, for the module that holds the tuned numbers.
"""

import multiprocessing
import warnings
from functools import cache
from unittest import mock

import moocore
import numba
import numpy as np
import pandas as pd
import sites
from reproduction import Reproduction
from search import gaps_in_all

from wflo_moo import find_front, get_problem, optimise
from wflo_moo.algorithms.solvers.search import tuning

SITES = ["ridge", "village", "lease", "towers", "nest"]
CASES = {
    "front": [*SITES, "iea37-36", "kunakote-2", "hidayat-3"],
    "run": ["ridge", "village", "lease", "nest", "iea37-36", "iea37-cs3", "hidayat-3"],
}
# Each strategy's kinds of search, and the numbers that turn it off.
WITHOUT = {
    "tables": ("front run", {"MOST_VARIANTS": 0}),
    "jumps across the site": ("front run", {"JUMP_SHARE": 0}),
    "mending of limits": ("front run", {"MENDING_ROUNDS": 0}),
    "long steps in the count": ("front run", {"LONGEST_COUNT_STEP": 0}),
    "relocations": ("front run", {"RELOCATION_SHARE": 0}),
    "the single objective": ("front", {"SINGLE_SHARE": 1e-9}),
    "adapted shares": ("front", {"EVEN_SHARE": 1}),
    "steps at the ends": ("front", {"END_SHARE": 0}),
    "steps under ceilings": ("front", {"HELD_SHARE": {True: 0, False: 0}}),
    "new lattices": ("front", {"NEW_LATTICES": (0, 0, 0)}),
    "uphill lines": ("run", {"UPHILL": 0}),
    "new lines later": ("run", {"NEW_SHARE": 0}),
    "mutations": ("run", {"MUTATION_SHARE": 0}),
}
FACTOR = 4 / 3


def all_numbers(seed):
    """Every single tuned number but the budget's, times or over `FACTOR`; shares stay below 1."""
    rng = np.random.default_rng(seed)
    changed = {}
    for name, value in vars(tuning).items():
        if name.isupper() and np.isscalar(value) and "SECONDS" not in name:
            new = value * FACTOR ** rng.choice([-1, 1])
            changed[name] = round(new) if isinstance(value, int) else new
            if value < 1 <= new:
                changed[name] = value / FACTOR
    return changed | {"QUICK_SHARE": tuning.QUICK_SHARE}


@cache
def problem_of(kind, case):
    if case in sites.KINDS:
        problem = sites.site(case)
        return problem if kind == "front" else problem.with_objectives(problem.objectives[1].name)
    return get_problem(case).multi_objective() if kind == "front" else get_problem(case)


def search(kind, case, seed, numbers, stretch):
    """The objectives, as minimised, that a default search of a part of its budget reaches."""
    problem = problem_of(kind, case)
    shorter = {
        name: stretch * getattr(tuning, name) for name in ("FRONT_SECONDS", "SINGLE_SECONDS")
    }
    with (
        mock.patch.multiple(tuning, **shorter, **numbers),
        warnings.catch_warnings(action="ignore"),
    ):
        if kind == "front":
            return find_front(problem, seed=seed, progress=False).F
        return problem.evaluate(optimise(problem, seed=seed, progress=False).x[None])[0]


def mean_gaps(found):
    """Each result's mean gap [%] to the best points of all."""
    best = moocore.filter_dominated(np.vstack(found))
    return [gaps_in_all(each, best).mean() for each in found]


def main(argv=None):
    script = Reproduction(
        "ablation",
        __doc__,
        argv,
        without=(list(WITHOUT), ["jumps across the site"], "the strategies to turn off"),
        cases=(sorted({*CASES["front"], *CASES["run"]}), ["nest"], "the problems"),
        seeds=([1, 2], [1], "of each search"),
        stretch=(0.2, 0.002, "a factor on the default budgets"),
    )
    if unknown := set(script.without) - set(WITHOUT):
        script.refuse(f"unknown strategy {min(unknown)!r}; choose from {', '.join(WITHOUT)}")
    rows = []
    for kind, cases in CASES.items():
        for case in (case for case in cases if case in script.cases):
            for seed in script.seeds:
                rows.append(("nothing", kind, case, seed, {}))
                rows.append(("other seeds", kind, case, seed + 1000, {}))
                rows.append(("all numbers", kind, case, seed, all_numbers(seed)))
                for name in script.without:
                    if kind in WITHOUT[name][0]:
                        rows.append((name, kind, case, seed, WITHOUT[name][1]))
    with multiprocessing.get_context("spawn").Pool(script.jobs, numba.set_num_threads, [1]) as pool:
        found = pool.starmap(search, [(*row[1:], script.stretch) for row in rows], chunksize=1)
    table = pd.DataFrame([row[:3] for row in rows], columns=["without", "kind", "case"])
    for _, group in table.groupby(["kind", "case"]):
        table.loc[group.index, "gap"] = mean_gaps([found[k] for k in group.index])
    for kind, runs in table.groupby("kind"):
        means = runs.pivot_table("gap", "without", "case", sort=False)
        losses = (means - means.loc["nothing"]).drop("nothing").round(3) + 0.0
        script.table(f"{kind}s", f"The loss [%] of {kind}s", losses)


if __name__ == "__main__":
    main()
