"""A Pareto front as a result, with the single results that were held against it."""

import copy
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from wflo_moo import plots
from wflo_moo._support.plain import Record
from wflo_moo.errors import InputError, check_integer
from wflo_moo.farm import Layout
from wflo_moo.farm.arrays import Floats
from wflo_moo.plots.search.along_front import ComparedResults, along_front_figure
from wflo_moo.plots.style import axis_label
from wflo_moo.problems.forms import Quantity, neighbours_of, signs
from wflo_moo.results.base import Result, as_html
from wflo_moo.results.comparison import ratio_columns
from wflo_moo.results.conditions import Condition, read_conditions
from wflo_moo.results.origin import Origin
from wflo_moo.results.scores import (
    PROVENANCE,
    as_row,
    from_row,
    layout_table,
    write_frame,
    write_layouts,
)
from wflo_moo.results.solution import Solution


class Front(Result):
    """A Pareto front, as `find_front` gives it. ``len(front)`` is its number of points.

    Attributes
    ----------
    layouts
        The `Layout` of each point, in the order of their ids; empty if the problem is no farm.
    compared_layouts
        The `Layout` of each compared result, by its label.
    summary, history, folder, algorithm
        As in `Result`.

    Examples
    --------
    >>> from wflo_moo import find_front
    >>> front = find_front("kunakote-2", "nsga2", evals=500)
    >>> len(front.pick(where="n_turbines <= 40").layout) <= 40
    True
    """

    def __init__(
        self,
        summary: Record,
        history: pd.DataFrame,
        origin: Origin,
        table: pd.DataFrame,
        layouts: list[Layout],
        compared_layouts: dict[str, Layout],
    ) -> None:
        super().__init__(summary, history, origin)
        self.layouts = layouts
        self.compared_layouts = compared_layouts
        self._table = table

    def __len__(self) -> int:
        return len(self._table)

    @property
    def axes(self) -> tuple[Quantity, ...]:
        """The front's objectives, each with its ``name``, ``label``, ``unit`` and ``maximise``."""
        return tuple(self.quantities[name] for name in self.summary["objectives"])

    @property
    def values(self) -> Floats:
        """The objectives of each point in natural sign, (n_points, n_objectives)."""
        return self._table[self.summary["objectives"]].to_numpy(float)

    @property
    def F(self) -> Floats:
        """The objectives of each point as pymoo minimises them, (n_points, n_objectives)."""
        return self.values * signs(self.axes)

    @property
    def hypervolume(self) -> float:
        """What the front dominates, up to ``summary["reference_point"]``."""
        return self.summary["hypervolume"]

    @property
    def layout(self) -> Layout | None:
        """The layout of the point that `pick` gives by default."""
        return self._picked.layout

    @property
    def compared(self) -> pd.DataFrame:
        """A row for each compared result: its scores, and its ``gap_percent`` to the front.

        The steps of a sweep and the points of another front have the ``method`` that they are of.
        """
        rows = pd.DataFrame(map(as_row, self.summary["compared"]))
        return rows.drop(columns="seconds", errors="ignore")

    @property
    def beaten_by(self) -> dict[str, float]:
        """The feasible compared results that are better than the front, and by how much [%]."""
        gaps = {r["algorithm"]: r["gap_percent"] for r in self.summary["compared"] if r["feasible"]}
        return {label: -gap for label, gap in gaps.items() if gap is not None and gap < 0}

    @property
    def compared_along(self) -> pd.DataFrame:
        """A row for each method that was swept or that found a front, with its gaps [%]."""
        rows = {}
        for method, results in self._series.items():
            gaps = pd.Series([each["gap_percent"] for each in results], dtype=float)
            rows[method] = {
                "results": len(results),
                "infeasible": sum(not each["feasible"] for each in results),
                "dominated": sum(each["dominated"] for each in results),
                "least_gap_percent": gaps.min(),
                "mean_gap_percent": gaps.mean(),
                "worst_gap_percent": gaps.max(),
            }
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("method")

    def to_frame(self) -> pd.DataFrame:
        """A row for each point, as in ``front.csv``."""
        return self._table.copy()

    def pick(self, id: int | None = None, *, where: str | None = None, **equal: float) -> Solution:
        """One point of the front, as a result of its own.

        With no arguments it has the best cost per energy, or else lies nearest the ideal point.
        Of several points that meet the conditions, it is the best in the objective that they
        leave free, energy first.

        Parameters
        ----------
        id
            The point's number in `to_frame`.
        where
            Conditions on that table's columns, such as ``"cable < 20000 and n_turbines >= 30"``.
        **equal
            The values that columns must have, such as ``n_turbines=40``.
        """
        columns = list(self._table.select_dtypes("number").columns)
        conditions = read_conditions(where, equal, columns)
        if id is not None and conditions:
            raise InputError("Pick a point by its id or by conditions, not by both.")
        if conditions:
            return self._solution(self._best_of(conditions))
        if id is None:
            return self._picked
        return self._solution(check_integer("id", id, 0, len(self) - 1))

    def solutions(self) -> list[Solution]:
        """Every point as a result of its own, in the order of their ids."""
        return [self._solution(number) for number in range(len(self))]

    def plot(self) -> Figure:
        """Draw the front, with the picked point, the compared results and the baseline."""
        rivals = self._singles
        gap_in = self.quantities[self.summary["gap_in"]]
        if self._series:
            return self._plot_along(gap_in)
        baseline = self.summary["baseline"]
        ratio = ratio_columns(self.axes, self.values)
        if ratio and np.ptp(self.values[:, ratio[0]]) < self.values[:, ratio[0]].min():
            ratio = None  # its tangent starts at zero, which would squeeze the front into a corner
        return plots.front_figure(
            self.values,
            self.axes,
            compared={each["algorithm"]: self._on_axes(each) for each in rivals},
            gaps={each["algorithm"]: each["gap_percent"] for each in rivals},
            gap_label=axis_label(f"{gap_in.label} gap to the front", "%"),
            ratio=ratio,
            title=self._spent(),
            picked=self.summary["pick"]["id"],
            counts=self._table.get("n_turbines"),
            baseline=baseline and self._on_axes(baseline),
        )

    def _plot_along(self, gap_in: Quantity) -> Figure:
        along = next(axis for axis in self.axes if axis != gap_in)
        curves = {}
        for label, results in (self._series | {r["algorithm"]: [r] for r in self._singles}).items():
            feasible = [each for each in results if each["feasible"]]
            places = [r.get(f"{along.name}_limit", r["objectives"][along.name]) for r in feasible]
            gains = [each["objectives"][gap_in.name] for each in feasible]
            gaps = [each["gap_percent"] for each in feasible]
            own = [each["objectives"][along.name] for each in feasible]
            curves[label] = ComparedResults(*np.array([own, gains, places, gaps], dtype=float))
        front = self._table[[along.name, gap_in.name]].to_numpy(float)
        return along_front_figure(front, (along, gap_in), curves, self._spent())

    @property
    def _singles(self) -> list[Record]:
        return [each for each in self.summary["compared"] if "method" not in each]

    @property
    def _series(self) -> dict[str, list[Record]]:
        """The results of each method that has several."""
        series: dict[str, list[Record]] = {}
        for each in self.summary["compared"]:
            if "method" in each:
                series.setdefault(each["method"], []).append(each)
        return series

    def __repr__(self) -> str:
        names = " and ".join(self.summary["objectives"])
        methods = {
            r["algorithm"]: r.get("method", r["algorithm"]) for r in self.summary["compared"]
        }
        winners = dict.fromkeys(methods[label] for label in self.beaten_by)
        beaten = f"; beaten by {', '.join(winners)}" if winners else ""
        return f"<Front of {self._spent()}: {len(self)} points in {names}{beaten}>"

    def _repr_html_(self) -> str:
        picked = self.summary["pick"]
        rows = [
            (axis.heading, values.min(), values.max(), picked["objectives"][axis.name])
            for axis, values in zip(self.axes, self.values.T, strict=True)
        ]
        tables = [pd.DataFrame(rows, columns=["", "From", "To", f"Picked (id {picked['id']})"])]
        if self._singles:
            columns = ["algorithm", *self.summary["objectives"], "gap_percent", "dominated"]
            tables.append(pd.DataFrame(map(as_row, self._singles))[columns])
        if self._series:
            tables.append(self.compared_along.reset_index())
        return as_html(f"Front of {len(self)} points: {self._spent()}", *tables)

    @cached_property
    def _picked(self) -> Solution:
        picked = self._solution(self.summary["pick"]["id"])
        picked.summary |= self.summary["pick"]
        return picked

    def _solution(self, number: int) -> Solution:
        (row,) = self._table.iloc[[number]].to_dict("records")
        scores = from_row(row, self.summary["pick"]) | {"id": number}
        summary = {key: value for key, value in self.summary.items() if key in PROVENANCE}
        summary["settings"] = copy.copy(summary["settings"]) | {
            "optimised": self.summary["objectives"]
        }
        summary["quantities"] = [each._asdict() for each in self.quantities.values()]
        layout = self.layouts[number] if self.layouts else None
        origin = self._origin.checked_by(layout, scores)
        return Solution(
            {"format": summary["format"]} | scores | summary, self.history, origin, layout
        )

    def _best_of(self, conditions: list[Condition]) -> int:
        table = self._table
        named = list(dict.fromkeys(name for each in conditions for name in each.columns))
        meeting = table[np.all([each.holds(table) for each in conditions], axis=0)]
        if meeting.empty:
            spans = (f"{n} runs from {table[n].min():.7g} to {table[n].max():.7g}" for n in named)
            raise InputError(f"No point of the front meets that; its {' and '.join(spans)}.")
        if {"aep", "aep_mwh", "power", "power_kw"} & set(named):  # they measure the same
            named += ["aep", "power"]
        preferred = [self.summary["gap_in"], *self.summary["objectives"]]
        free = next((name for name in preferred if name not in named), preferred[0])
        return int(
            meeting[free].idxmax() if self.quantities[free].maximise else meeting[free].idxmin()
        )

    def _on_axes(self, scores: Record) -> Floats:
        return np.array([scores["objectives"][name] for name in self.summary["objectives"]])

    @property
    def _columns(self) -> list[str]:
        stated = self.summary["settings"].get("columns")
        return [*layout_table(self.layouts[0], stated)] if self.layouts else ["x", "y"]

    def _write_tables(self, folder: Path) -> None:
        write_frame(folder / "front.csv", self._table)
        if self.layouts:
            write_layouts(
                folder / "layouts.csv", "id", dict(enumerate(self.layouts)), self._columns
            )
        if self.summary["compared"]:
            write_frame(folder / "comparison.csv", self.compared)
        if self.compared_layouts:
            path = folder / "compared_layouts.csv"
            write_layouts(path, "algorithm", self.compared_layouts, self._columns)
        self._picked._write_tables(folder)

    def _write_extras(self, folder: Path) -> None:
        plots.save_figure(self.plot(), folder / "front")
        self._write_page(folder / "front.html")
        self._picked._write_extras(folder)
        self.summary["pick"] = self._picked.scores

    def _write_page(self, path: Path) -> None:
        farm = self._origin.farm if self.layouts else None
        shown = self._singles
        for results in self._series.values():
            gaps = {
                k: r["gap_percent"] for k, r in enumerate(results) if r["gap_percent"] is not None
            }
            shown += [results[min(gaps, key=gaps.__getitem__)]] if gaps else []
        others = {each["algorithm"]: self._on_axes(each) for each in shown}
        layouts = {label: each for label, each in self.compared_layouts.items() if label in others}
        if self.summary["baseline"]:
            others["baseline"] = self._on_axes(self.summary["baseline"])
            layouts |= {"baseline": farm.baseline} if farm and farm.baseline else {}
        details = {
            quantity.heading: self._table[name]
            for name, quantity in self.quantities.items()
            if name not in self.summary["objectives"] and name in self._table
        }
        if "efficiency" in self._table:
            details["Efficiency [%]"] = 100 * self._table["efficiency"]
        plots.write_front_page(
            path,
            self.values,
            self.axes,
            layouts=self.layouts,
            site=self._site if self.layouts else None,
            columns=self._columns,
            details=details,
            picked=self.summary["pick"]["id"],
            compared=others,
            compared_layouts=layouts,
            fixed=farm.fixed if farm else None,
            neighbours=neighbours_of(farm) if farm else (),
            title=self._spent(),
        )
