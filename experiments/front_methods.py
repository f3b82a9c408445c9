"""Other ways to a front than NSGA-II: its rivals, and sweeps of single-objective methods.

All start from the same kind of layouts and have the same budget. Hypervolumes are those of a study,
on one scale for each case, and each is divided by NSGA-II's.
"""

import moocore
import numpy as np
import pandas as pd
from pymoo.algorithms.moo import age, gde3, moead, mopso_cd, nsga2, nsga3, rvea
from pymoo.optimize import minimize
from pymoo.problems import get_problem as pymoo_problem
from pymoo.util.ref_dirs import get_reference_directions
from reproduction import Reproduction, one_legend, panels, title

from wflo_moo import find_front, get_algorithm
from wflo_moo.algorithms import KUNAKOTE_SETTINGS, Sweep
from wflo_moo.study import solve

RIVALS = ["nsga3", "moead", "rvea", "agemoea", "gde3", "mopso", "mogwo", "momfo"]
GRIDS = ["mosetti-a", "mosetti-c", "kunakote-1", "kunakote-2", "bansal-26"]
SWEPT = KUNAKOTE_SETTINGS | {"bbo": {}, "fdbbo": {}, "ecpo2": {}}
CASES = {"kunakote-2": "a grid", "hidayat-3": "cells with heights", "iea37-16": "free positions"}
STOCK = {
    "nsga2": lambda directions: nsga2.NSGA2(),
    "nsga3": nsga3.NSGA3,
    "moead": moead.MOEAD,
    "rvea": rvea.RVEA,
    "agemoea": lambda directions: age.AGEMOEA(),
    "gde3": lambda directions: gde3.GDE3(),
    "mopso": lambda directions: mopso_cd.MOPSO_CD(archive_size=100),
}


def shares_of_nsga2(results):
    """Each run's hypervolume over the mean of NSGA-II's on its problem."""
    runs = results.runs
    means = runs[runs["algorithm"] == "nsga2"].groupby("problem")["hypervolume"].mean()
    return runs.assign(share=runs["hypervolume"].astype(float) / runs["problem"].map(means))


def mean_shares(runs):
    return runs.pivot_table("share", "algorithm", "problem", sort=False).astype(float).round(3)


def stock(script):
    """Hypervolumes of our methods and of pymoo's own classes, and microseconds for an evaluation"""
    rows = []
    for case, n_partitions in ("zdt1", 99), ("dtlz2", 12):
        problem = pymoo_problem(case)
        directions = get_reference_directions("uniform", problem.n_obj, n_partitions=n_partitions)
        budget = "n_eval", script.stock_evals
        for name in dict.fromkeys([*STOCK, *RIVALS, "sweep"]):
            for seed in range(1, script.runs + 1):
                ours = solve(problem, get_algorithm(name), evals=budget[1], seed=seed)
                found = {"ours": (ours.F, ours.seconds)}
                if name in STOCK:
                    theirs = minimize(problem, STOCK[name](directions), budget, seed=seed)
                    found["pymoo"] = theirs.F, theirs.exec_time
                rows += [
                    (case, name, who, moocore.hypervolume(F, ref=1.1), 1e6 * seconds / budget[1])
                    for who, (F, seconds) in found.items()
                ]
    table = pd.DataFrame(rows, columns=["problem", "algorithm", "class", "hypervolume", "time"])
    groups = table.groupby(["problem", "algorithm", "class"], sort=False)
    summary = groups["hypervolume"].agg(["min", "mean", "max"]).round(4)
    script.table("stock", stock.__doc__, summary.assign(microseconds=groups["time"].min().round()))


def rivals(script):
    """The rivals' hypervolumes as shares of NSGA-II's"""
    methods = ["nsga2", *RIVALS]
    results = script.study("rivals", script.grids, methods, runs=script.runs, evals=script.evals)
    script.table("rivals", rivals.__doc__, mean_shares(shares_of_nsga2(results)))


def sweeps(script):
    """The hypervolumes of sweeps of ten limits, as shares of NSGA-II's"""
    entries = [
        {"name": "sweep", "label": name, "method": name, "sampling": "layouts", **SWEPT[name]}
        for name in script.swept
    ]
    methods = ["nsga2", *entries]
    results = script.study("sweeps", list(CASES), methods, runs=script.runs, evals=script.evals)
    runs = shares_of_nsga2(results)
    table = mean_shares(runs)
    script.table("sweeps", sweeps.__doc__, table)
    order = list(table.mean(axis=1).sort_values().index)
    figure, axes = panels(1, len(CASES), height=3.8, sharey=True)
    for ax, (case, kind) in zip(axes, CASES.items(), strict=True):
        own = runs[runs["problem"] == case]
        ax.axvline(1, color="0.6", linewidth=0.8)
        ax.plot(own["share"], own["algorithm"].map(order.index), "o", markersize=3.5, alpha=0.6)
        ax.set(xlabel="Share of NSGA-II's hypervolume", yticks=range(len(order)), yticklabels=order)
        ax.grid(axis="y", color="0.92")
        ax.locator_params(axis="x", nbins=4)
        title(ax, f"{case}: {kind}")
    script.figure("sweeps", figure)


def weights(script):
    """Where the steps of a sweep end on a front that bends inward"""
    front = find_front("kunakote-2", "nsga2", evals=script.evals, progress=False)
    cost, power = front.values.T
    figure, axes = panels(1, 3, sharey=True)
    for ax, by in zip(axes, ["weights", "tchebycheff", "limits"], strict=True):
        sweep = Sweep("acor", by, steps=20, pop_size=30, sampling="layouts")
        found = find_front("kunakote-2", sweep, evals=4 * script.evals, progress=False)
        ends = np.abs(found.algorithm.optima.get("F"))
        ax.plot(cost, power / 1e3, color="0.6", linewidth=1, label="front")
        ax.plot(ends[:, 0], ends[:, 1] / 1e3, "o", markersize=3.5, label="a step's best")
        ax.set_xlabel("Cost")
        title(ax, f"by: {by}")
    axes[0].set_ylabel("Power [MW]")
    one_legend(figure, axes[0])
    script.figure("weights", figure)


PARTS = {part.__name__: part for part in (stock, rivals, sweeps, weights)}


def main(argv=None):
    script = Reproduction(
        "front_methods",
        __doc__,
        argv,
        parts=(list(PARTS), ["rivals", "sweeps", "weights"], "which to run"),
        grids=(GRIDS, GRIDS[:1], "the cases of `rivals`"),
        swept=(list(SWEPT), ["mfo"], "the methods of `sweeps`"),
        runs=(3, 1, "runs of each method on each case"),
        evals=(25_000, 200, "evaluations of a run on a farm"),
        stock_evals=(10_000, 200, "and on pymoo's test problems"),
    )
    for given, known in (script.parts, PARTS), (script.swept, SWEPT):
        if unknown := set(given) - set(known):
            script.refuse(f"unknown name {min(unknown)!r}; choose from {', '.join(known)}")
    for name in script.parts:
        PARTS[name](script)


if __name__ == "__main__":
    main()
