"""Results as text for a person."""

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from wflo_moo.cli.console import number, print_table, say

if TYPE_CHECKING:
    from wflo_moo.problems.forms import Quantity
    from wflo_moo.study import Front, Result, Solution

MAX_VIOLATIONS = 10
_MAIN_SCORES = ("id", "n_turbines", "power_kw", "aep_mwh", "efficiency", "feasible")
_UNITS = {"mwh": "MWh", "kw": "kW", "mw": "MW", "m": "m", "percent": "%"}

Scores = dict[str, Any]


def print_spent(result: "Result") -> None:
    """What the main run and each compared one spent, and why ``auto`` picked it."""
    summary = result.summary
    settings = result.summary["settings"]
    runs = {None: (settings, [summary])}
    methods = settings.get("compare", {})
    for rival in summary.get("compared", ()):
        label = rival["algorithm"] if rival["algorithm"] in methods else rival["method"]
        _, spent = runs.setdefault(rival.get("method", label), (methods[label], []))
        if label == rival["algorithm"] or not spent:  # the points of a front share one run
            spent.append(rival)
    for method, spent in runs.values():
        if method["auto"]:
            say(f"auto picked {method['algorithm']}: {method['auto']}")
        evaluations, seconds = (sum(each[key] for each in spent) for key in ("n_eval", "seconds"))
        in_runs = f" in {len(spent)} runs and" if len(spent) > 1 else " in"
        say(
            f"{result.name}: {method['algorithm']} made {evaluations} evaluations{in_runs} "
            f"{seconds:.1f} s (seed {summary['seed']})"
        )


def print_scores(solution: "Solution") -> None:
    """One solution's figures, beside those of the baseline layout if there is one."""
    scores = solution.scores
    baseline = solution.summary["baseline"]
    ours = dict(_figures(scores, solution.quantities))
    rows = [[label, _shown(value)] for label, value in ours.items()]
    verdict = ["Feasible", _yes(scores["feasible"])]
    if baseline:
        theirs = dict(_figures(baseline, solution.quantities))
        for row, (label, value) in zip(rows, ours.items(), strict=True):
            if label in theirs:
                row += [_shown(theirs[label]), _change(value, theirs[label])]
        verdict.append(_yes(baseline["feasible"]))
    headers = ("", "This layout", "Baseline", "Change") if baseline else ()
    print_table([*rows, verdict], headers, right=(1, 2, 3))
    violations = scores.get("violations", [])
    for violation in violations[:MAX_VIOLATIONS]:
        say(f"  - {violation}")
    if len(violations) > MAX_VIOLATIONS:
        say(f"  - and {len(violations) - MAX_VIOLATIONS} more")
    if stated := scores.get("stated"):
        _print_stated(stated, scores)


def print_front(front: "Front") -> None:
    """A front's extent and hypervolume, its picked point, and how the compared results fare."""
    from wflo_moo.results.comparison import ratio_columns

    summary = front.summary
    say(f"\nFront of {len(front)} point{'s' * (len(front) > 1)}")
    extents = zip(front.axes, front.values.T, strict=True)
    rows = [(axis.heading, f"{number(v.min())} to {number(v.max())}") for axis, v in extents]
    corner = ", ".join(f"{name} {number(v)}" for name, v in summary["reference_point"].items())
    print_table([*rows, ("Hypervolume", f"{number(front.hypervolume)} from {corner}")])

    why = "Nearest to the ideal point"
    if columns := ratio_columns(front.axes, front.values):
        cost, gain = (front.axes[column] for column in columns)
        ratio = f"{number(summary['best_ratio'])} {cost.unit}".strip()
        why = f"Best {cost.name} per {gain.name}: {ratio} per {gain.unit}"
        if cost.name == "annual_cost" and "lcoe" in front.quantities:
            lcoe = number(summary["pick"]["objectives"]["lcoe"])
            why = f"Best LCOE: {lcoe} {front.quantities['lcoe'].unit}"
    say(f"\n{why} (id {summary['pick']['id']})")
    print_scores(front.pick())
    if singles := [each for each in summary["compared"] if "method" not in each]:
        _print_compared(front, singles)
    if len(singles) < len(summary["compared"]):
        _print_along(front)


def _print_stated(stated: Scores, scores: Scores) -> None:
    """What a windIO file says of its own layout, and how far our figures are from that."""
    ours = {"aep_mwh": scores["aep_mwh"], "array_cable_m": scores.get("cables", {}).get("length_m")}
    say()
    rows = [(_heading(key), number(v), _change(ours[key], v)) for key, v in stated.items()]
    print_table(rows, ("", "Stated in the file", "Ours differs by"), right=(1, 2))


def _print_compared(front: "Front", singles: list[Scores]) -> None:
    in_gap = front.summary["gap_in"]
    others = " and ".join(axis.name for axis in front.axes if axis.name != in_gap)
    say(f"\nSingle-objective results, and the front's {in_gap} at no worse {others}")
    rows = [
        (
            rival["algorithm"] + ("" if rival["feasible"] else " (infeasible)"),
            rival["n_turbines"],
            *(number(rival["objectives"][axis.name]) for axis in front.axes),
            "none" if rival["front_value"] is None else number(rival["front_value"]),
            "" if rival["gap_percent"] is None else f"{rival['gap_percent']:+.3f} %",
            _yes(rival["dominated"]),
        )
        for rival in singles
    ]
    headings = (axis.heading for axis in front.axes)
    headers = ("Algorithm", "Turbines", *headings, "Front", "Gap", "Dominated")
    print_table(rows, headers, right=range(1, len(headers)))
    labels = [rival["algorithm"] for rival in singles]
    beaten_by = {label: margin for label, margin in front.beaten_by.items() if label in labels}
    for label, margin in beaten_by.items():
        say(f"  {label} beats the front by {margin:.2g} % in {in_gap}.")
    beyond = [r for r in singles if r["feasible"] and r["front_value"] is None]
    for rival in beyond:
        say(f"  {rival['algorithm']} lies beyond the front's end: no point is as good in {others}.")
    if beaten_by or beyond:
        say("  So this front is not the best there is; a larger budget may improve it.")


def _print_along(front: "Front") -> None:
    table = front.compared_along
    say(f"\nAlong the front: the gap to its {front.summary['gap_in']}; comparison.csv has each")
    rows = [
        (method, *map(int, row[:3]), *("" if math.isnan(g) else f"{g:+.3f} %" for g in row[3:]))
        for method, row in zip(table.index, table.to_numpy(), strict=True)
    ]
    headers = ("Algorithm", "Results", "Infeasible", "Dominated", "Least", "Mean", "Worst")
    print_table(rows, headers, right=range(1, len(headers)))
    for method, gap in table["least_gap_percent"].items():
        if gap < 0:
            say(f"  {method} beats the front by up to {-gap:.2g} %.")


def _figures(
    scores: Scores, quantities: Mapping[str, "Quantity"]
) -> Iterator[tuple[str, float | None]]:
    """By label: the count, the objectives with the optimised ones first, and further figures."""
    from wflo_moo.objectives.economics import UNPRODUCTIVE

    if "n_turbines" in scores:
        yield "Turbines", scores["n_turbines"]
    for name, value in scores["objectives"].items():
        is_undefined = value == UNPRODUCTIVE and scores.get("power_kw") == 0
        heading = "Array cable, search estimate [m]" if name == "array_cable" else None
        yield heading or quantities[name].heading, None if is_undefined else value
    if cables := scores.get("cables"):
        yield f"Array cable, delivered by {cables['router']} [m]", cables["length_m"]
    if "efficiency" in scores:
        yield "Efficiency [%]", round(100 * scores["efficiency"], 2)
    for key, value in scores.items():
        if isinstance(value, int | float) and key not in _MAIN_SCORES:
            yield _heading(key), value


def _heading(key: str) -> str:
    """A flow's further figure, whose name may end in its unit, as words."""
    *words, last = key.split("_")
    is_unit = bool(words) and last in _UNITS
    text = " ".join("AEP" if word == "aep" else word for word in words + [last] * (not is_unit))
    return text[:1].upper() + text[1:] + (f" [{_UNITS[last]}]" if is_unit else "")


def _change(value: float | None, baseline: float | None) -> str:
    if value is None or not baseline:
        return ""
    return f"{100 * (value - baseline) / abs(baseline):+.2f} %"


def _shown(value: float | None) -> str:
    return "no power" if value is None else number(value)


def _yes(flag: bool) -> str:
    return "yes" if flag else "no"
