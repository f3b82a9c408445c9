"""A study takes each of pymoo's algorithms, and each view of a farm."""

import pkgutil

import numpy as np
import pytest
from pymoo.problems import get_problem as pymoo_problem
from pymoo.util.ref_dirs import get_reference_directions

from wflo_moo import get_problem
from wflo_moo.problems import EpsilonConstraint, UnconstrainedView, WeightedSum
from wflo_moo.study import Study

SMALL = {"pop_size": 12}
DIRECTIONS = {"ref_dirs": get_reference_directions("uniform", 2, n_partitions=11)}
POINTS = {"ref_points": np.array([[0.3, 0.4]])}
SINGLE = {
    "brkga.BRKGA": {"n_elites": 3, "n_offsprings": 7, "n_mutants": 2},
    "cmaes.CMAES": {},
    "cmaes.SimpleCMAES": {},
    "cmaes.BIPOPCMAES": {},
    "de.DE": SMALL,
    "direct.DIRECT": {},
    "es.ES": {"n_offsprings": 21},
    "g3pcx.G3PCX": SMALL,
    "ga.GA": SMALL,
    "ga_niching.NicheGA": SMALL,
    "isres.ISRES": {"n_offsprings": 21},
    "nelder.NelderMead": {},
    "nrbo.NRBO": SMALL,
    "pattern.PatternSearch": {},
    "pso.PSO": SMALL,
    "pso_ep.EPPSO": SMALL,
    "random_search.RandomSearch": {},
    "sres.SRES": {"n_offsprings": 21},
}
MULTI = {
    "age.AGEMOEA": SMALL,
    "age2.AGEMOEA2": SMALL,
    "cmopso.CMOPSO": SMALL,
    "ctaea.CTAEA": DIRECTIONS,
    "dnsga2.DNSGA2": SMALL,
    "gde3.GDE3": SMALL,
    "moead.MOEAD": DIRECTIONS | {"n_neighbors": 4},
    "moead.ParallelMOEAD": DIRECTIONS | {"n_neighbors": 4},
    "mopso_cd.MOPSO_CD": SMALL,
    "nsde.NSDE": SMALL,
    "nsder.NSDER": DIRECTIONS,
    "nsga2.NSGA2": SMALL,
    "nsga3.NSGA3": DIRECTIONS,
    "omni.OmniOptimizer": SMALL,
    "rnsga2.RNSGA2": POINTS | SMALL,
    "rnsga3.RNSGA3": POINTS | {"pop_per_ref_point": 10},
    "rvea.RVEA": DIRECTIONS,
    "sms.SMSEMOA": SMALL,
    "spea2.SPEA2": SMALL,
    "unsga3.UNSGA3": DIRECTIONS,
}


@pytest.mark.parametrize("name", [*SINGLE, *MULTI])
def test_each_of_pymoos_algorithms_finishes_as_its_own_kind(name, tmp_path):
    is_front = name in MULTI
    folder = "moo" if is_front else "soo.nonconvex"
    method = pkgutil.resolve_name(f"pymoo.algorithms.{folder}.{name}")(**(SINGLE | MULTI)[name])
    # MOEA/D refuses constraints, and D-NSGA-II checks for changes of a problem that has none.
    is_plain = name.startswith(("moead", "dnsga2"))
    problem = pymoo_problem("zdt1") if is_plain else "mosetti-a"
    results = Study(problem, method, runs=1, evals=60).run(tmp_path, jobs=1)
    assert list(results.unfinished["reason"]) == []
    record = results.record(*results.problems, *results.algorithms, 1)
    assert record["front"] == is_front
    assert 40 <= record["n_eval"] <= 60


def test_a_study_of_a_view_stores_its_layouts(tmp_path):
    both = get_problem("kunakote-2").multi_objective()
    views = {
        "sum": WeightedSum(both, [1, 2]),
        "capped": EpsilonConstraint(both, "power", {"cost": 35}),
        "free": UnconstrainedView(both.single_objective()),
    }
    entries = [{"name": view, "label": label} for label, view in views.items()]
    results = Study(entries, "de", runs=2, evals=200).run(tmp_path, jobs=1)
    for label, view in views.items():
        record = results.best(label)
        layout = results.best_layout(label)
        assert np.array_equal(layout.points, view.decode(record["X"][0]).points)
        assert record["assessment"]["power_kw"] == pytest.approx(both.assess(layout).power_kw)
    assert results.runs["n_turbines"].notna().all()
    assert results.report().is_file()
