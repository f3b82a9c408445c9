"""How good the default searches are: on made-up sites, against references and rivals, and in time.

The timed parts use one core, and mean little unless the machine is otherwise idle.
"""

import time
from pathlib import Path

import numba
import numpy as np
import pandas as pd
import peers
import sites
from reproduction import Reproduction

from wflo_moo import find_front, get_problem, optimise
from wflo_moo.farm import Site
from wflo_moo.problems import PROBLEMS, FarmProblem
from wflo_moo.wakes import Bastankhah

CIRCLES = {"iea37-16": 30, "iea37-36": 60, "iea37-64": 120}  # seconds
RIVALS = ["mfo", "acor", "ecpo2", "anneal"]
FARMS = [name for name, entry in PROBLEMS.items() if "not a farm" not in entry.summary]
SLOW = ("iea37-cs4", "iea740", "gecco")  # the rivals' 25 000 evaluations take many minutes each


def gaps(front, reference):
    """The shortfall [%] in energy at each reference point's cost, along the line of ``front``."""
    cost, energy = front[np.argsort(front[:, 0])].T
    return 100 * (1 - np.interp(reference[:, 0], cost, energy) / reference[:, 1])


def gaps_in_all(front, points):
    """The share [%] by which ``front`` must improve in all objectives at once to match each point.

    Both hold rows of objectives to minimise.
    """
    return 100 * ((front[:, None] - points) / np.abs(points)).max(axis=2).min(axis=0)


def against_reference(script, name, algorithm, **budget):
    problem = get_problem(name).multi_objective()
    reference = problem.reference_front().values
    if (own := Path(script.references, f"front-{name}.csv")).is_file():
        reference = pd.read_csv(own).to_numpy()
    front = find_front(problem, algorithm, seed=script.seed, progress=False, **budget)
    shortfall = gaps(front.values, reference)
    return {
        "problem": name,
        "algorithm": algorithm,
        "evaluations": front.n_eval,
        "points": len(front.values),
        "mean gap %": round(shortfall.mean(), 3),
        "points as good": int((shortfall < 1e-7).sum()),
        "gap at the energy end %": round(
            100 * (1 - front.values[:, 1].max() / reference[:, 1].max()), 3
        ),
        "most energy": round(front.values[:, 1].max()),
    }


def default(search, script, problem, **options):
    """A search with its default budget, or a tiny one to try the script."""
    budget = {"evals": 300} if script.stretch < 1 else {}
    return search(problem, seed=script.seed, progress=False, **budget, **options)


def made_up(script):
    """The gap [%] of the default front to default runs, and to NSGA-II with the same time"""
    for kind in script.kinds:
        problem = sites.site(kind, script.seed)
        front = default(find_front, script, problem)
        plain = find_front(problem, "nsga2", time=front.seconds, seed=script.seed, progress=False)
        aims = [objective.name for objective in problem.objectives if objective.maximise]
        has_prices = {"annual_cost", "capital"} & {each.name for each in problem.objectives}
        runs = [
            default(optimise, script, problem.with_objectives(aim))
            for aim in aims + ["lcoe"] * bool(has_prices)
        ]
        points = problem.evaluate([run.x for run in runs if run.feasible], return_values_of=["F"])
        yield {
            "site": kind,
            "seconds": round(front.seconds),
            "points": len(front),
            "gap to runs %": round(gaps_in_all(front.F, points).max(), 2),
            "gap to nsga2 %": round(gaps_in_all(front.F, plain.F).max(), 2),
            "nsga2's gap %": round(gaps_in_all(plain.F, front.F).max(), 2),
        }


def circles(script):
    """Fronts of cable against energy, in a given time"""
    for name, seconds in CIRCLES.items():
        yield against_reference(script, name, "memetic", time=seconds * script.stretch)


def grids(script):
    """Fronts of cost against power, by plain NSGA-II and by the default"""
    for name in "mosetti-a", "kunakote-2":
        yield against_reference(script, name, "nsga2", evals=round(25_000 * script.stretch))
        yield against_reference(script, name, "memetic", time=30 * script.stretch)


def rivals(script):
    """The gap [%] of single results to the default front; negative if they beat it"""
    for name in script.farms:
        front = default(find_front, script, name, compare=RIVALS)
        found = {each["algorithm"]: each["gap_percent"] for each in front.summary["compared"]}
        yield {"problem": name, "evaluations": front.n_eval, **found}


def in_seconds(script):
    """Single results in a given time, on three seeds"""
    for name, problem, seconds in [
        ("Horns Rev 1", peers.horns_rev(Bastankhah(), margin=0), 3),
        ("iea740", get_problem("iea740"), 10),
        ("massan-dense, 100", get_problem("massan-dense", n_turbines=100), 30),
    ][: 3 if script.stretch >= 1 else 1]:
        runs = [
            optimise(problem, time=seconds * script.stretch, seed=script.seed + k, progress=False)
            for k in range(3)
        ]
        figure = "power_kw" if name.startswith("massan") else "aep_mwh"
        least, median, most = sorted(round(run.summary[figure]) for run in runs)
        found = {"figure": figure, "least": least, "median": median, "most": most}
        yield {"problem": name, "seconds": seconds, **found}


def large(script):
    """The wall time of a front of cable against energy with a limit of 10 s"""
    wind = sites.even_wind(np.random.default_rng(script.seed), 10.5)
    for count in (1000, 2000) if script.stretch >= 1 else (20,):
        side = 7 * 170 * count**0.5
        site = Site.rectangle(side, side, min_spacing=680)
        problem = FarmProblem.build(
            sites.turbine(8, 170, 110), wind, site, count=count, objectives=["cable", "aep"]
        )
        began = time.perf_counter()
        front = find_front(problem, time=10 * script.stretch, seed=script.seed, progress=False)
        seconds = round(time.perf_counter() - began, 1)
        yield {"turbines": count, "seconds": seconds, "points": len(front)}


def threads(script):
    """The seconds of default fronts on one thread and on two"""
    for kind in script.kinds:
        fronts = []
        for n in 1, min(2, numba.config.NUMBA_NUM_THREADS):
            numba.set_num_threads(n)
            fronts.append(default(find_front, script, sites.site(kind, script.seed)))
        numba.set_num_threads(1)
        one, two = fronts
        seconds = {"one": round(one.seconds, 1), "two": round(two.seconds, 1)}
        yield {"site": kind, **seconds, "same front": np.array_equal(one.F, two.F)}


PARTS = {
    part.__name__: part for part in (made_up, circles, grids, rivals, in_seconds, large, threads)
}


def main(argv=None):
    script = Reproduction(
        "search",
        __doc__,
        argv,
        parts=(list(PARTS), list(PARTS), "which to run"),
        farms=(
            [name for name in FARMS if not name.startswith(SLOW)],
            FARMS[:1],
            "those of `rivals`",
        ),
        kinds=(list(sites.KINDS), ["nest"], "the sites of `made_up` and `threads`"),
        seed=(101, 101, "the random seed"),
        stretch=(1.0, 0.005, "a factor on the budgets"),
        references=(".", ".", "a folder of other reference fronts, front-CASE.csv: cost, energy"),
    )
    if unknown := set(script.parts) - set(PARTS):
        script.refuse(f"unknown part {min(unknown)!r}; choose from {', '.join(PARTS)}")
    usual = numba.get_num_threads()
    numba.set_num_threads(1)
    for name in script.parts:
        table = pd.DataFrame(PARTS[name](script))
        script.table(name, PARTS[name].__doc__, table.set_index(table.columns[0]))
    numba.set_num_threads(usual)


if __name__ == "__main__":
    main()
