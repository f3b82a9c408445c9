"""Tables that hold results against a front: the study's own, or the best known."""

from types import SimpleNamespace

import moocore
import numpy as np
import pandas as pd

from wflo_moo.io.folders import file_name
from wflo_moo.problems.forms import signs
from wflo_moo.results.comparison import Comparison, compare_with_front
from wflo_moo.runs.identity.fingerprint import digest
from wflo_moo.study.report.scored_runs import ScoredRuns
from wflo_moo.study.report.tables import ReportTable


def against_front(results: ScoredRuns, problem: str) -> tuple[ReportTable, Comparison] | None:
    """Single-objective runs against the joint front of one algorithm's runs, NSGA-II by choice.

    The comparison holds the best run of each algorithm.
    """
    axes = results.scenes[problem].trade_off
    runs = results.runs[(results.runs["problem"] == problem) & results.runs["feasible"]]
    has_front = runs["front_size"].notna()
    if not has_front.any() or has_front.all():
        return None
    finder = min(
        runs["algorithm"][has_front].unique(),
        key=lambda label: results.settings[problem, label]["algorithm"]["name"].lower() != "nsga2",
    )
    sign = signs(axes)
    described = SimpleNamespace(objectives=axes)
    front = np.unique(np.vstack(results.points(problem, finder)) * sign, axis=0)
    front = moocore.filter_dominated(front)
    rows = []
    best = {}
    for algorithm in runs["algorithm"][~has_front].unique():
        points = np.vstack(results.points(problem, algorithm)) * sign
        numbered = {str(number): point for number, point in enumerate(points)}
        verdicts = compare_with_front(described, front, numbered).verdicts.values()
        gaps = pd.Series([verdict.gap_percent for verdict in verdicts], dtype=float)
        dominated = np.mean([verdict.dominated for verdict in verdicts])
        rows.append((algorithm, len(points), dominated, gaps.min(), gaps.median()))
        best[algorithm] = results.best(problem, algorithm)["points"][0] * sign
    comparison = compare_with_front(described, front, best)
    caption = (
        f"Single-objective runs on {problem} against the joint front of the runs of {finder}: the "
        f"share that it dominates, and their shortfall in {comparison.gap_objective.name} from "
        "the front's best that is otherwise no worse (negative if they beat it)."
    )
    columns = ["algorithm", "runs", "dominated", "least_gap_percent", "median_gap_percent"]
    frame = pd.DataFrame(rows, columns=columns)
    return ReportTable(f"against-front-{file_name(problem)}", caption, frame), comparison


def reference_fronts_table(results: ScoredRuns) -> ReportTable:
    """Which best-known front each problem's indicators were measured against."""
    rows = []
    for problem in results.samples("hypervolume_ratio")["problem"].unique():
        scene = results.scenes[problem]
        front = np.unique(np.asarray(scene.reference_front), axis=0)
        text = " ".join(f"{value:.8g}" for value in front.ravel())
        names = ", ".join(each.name for each in scene.trade_off)
        rows.append((problem, names, len(front), digest(text.encode())[:8]))
    caption = "The best-known fronts. Indicators compare between studies whose checksums agree."
    frame = pd.DataFrame(rows, columns=["problem", "objectives", "points", "checksum"])
    return ReportTable("reference-fronts", caption, frame)
