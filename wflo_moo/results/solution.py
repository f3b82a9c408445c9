"""One solution as a result: the best of a run, a point of a front, or a layout that was scored."""

from functools import cached_property
from pathlib import Path, PurePath
from typing import cast

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from wflo_moo import io, plots
from wflo_moo._support.plain import Record, jsonable
from wflo_moo.cables import Network
from wflo_moo.errors import InputError
from wflo_moo.farm import Layout
from wflo_moo.results.base import Result, as_html
from wflo_moo.results.delivery import Delivery
from wflo_moo.results.origin import Origin
from wflo_moo.results.scores import PROVENANCE, as_row, layout_table, write_frame


class Solution(Result):
    """One solution, as `optimise`, `Front.pick` and `evaluate` give it.

    Attributes
    ----------
    layout
        The turbines' positions [m]; None if the problem is no wind farm.
    summary, history, folder, algorithm
        As in `Result`.

    Examples
    --------
    >>> from wflo_moo import optimise
    >>> best = optimise("kunakote-4", "mfo", evals=200)
    >>> best.feasible, len(best.to_frame())
    (True, 39)
    """

    def __init__(
        self,
        summary: Record,
        history: pd.DataFrame,
        origin: Origin,
        layout: Layout | None,
        turbines: pd.DataFrame | None = None,
    ) -> None:
        super().__init__(summary, history, origin)
        self.layout = layout
        self._turbines = turbines

    @property
    def objectives(self) -> dict[str, float]:
        """Values in natural sign: the optimised objectives, then all others that are known."""
        return self.summary["objectives"]

    @property
    def scores(self) -> Record:
        """The part of ``summary`` that describes the solution, and not the run that found it."""
        return {key: value for key, value in self.summary.items() if key not in PROVENANCE}

    @property
    def x(self) -> np.ndarray | Record:
        """The problem's variables for this solution, as pymoo takes them."""
        if (stored := self.summary.get("x")) is None:
            return self.problem.encode(self.layout)
        return stored if isinstance(stored, dict) else np.array(stored)

    @property
    def cables(self) -> Network | None:
        """The routed cable network, if the problem has cables. Routing can take seconds."""
        return self._delivery.network if self._delivery else None

    def to_frame(self) -> pd.DataFrame:
        """A row for each turbine, with its power [kW], energy [MWh] and wake loss.

        A problem that is no farm gives one row of its objectives and variables.
        """
        if self.layout is None:
            return pd.DataFrame([as_row(self.scores)])
        if self._turbines is not None:
            return self._turbines.copy()
        if self._delivery is None:
            return pd.DataFrame(layout_table(self.layout))
        return self._delivery.turbines()

    def plot(self) -> Figure:
        """Draw the layout; for a problem that is no farm, the history."""
        if self.layout is None:
            return self.plot_history()
        if self._delivery is None:
            return cast(Figure, plots.plot_layout(self.layout, self._site).figure)
        return self._delivery.figure()

    def save(
        self,
        folder: str | PurePath,
        *,
        overwrite: bool = False,
        style: plots.FigureStyle | None = None,
    ) -> Path:
        """Write all that ``wflo-moo run`` writes; see `Result.save`."""
        if "id" in self.summary and (Path(folder).expanduser() / "front.csv").exists():
            raise InputError(f"{folder} holds a front; save its point in another folder.")
        return super().save(folder, overwrite=overwrite, style=style)

    def complete(self) -> None:
        """Add to ``summary`` the scores that are worked out only on demand, such as the cables'."""
        if self._delivery is not None and self.finished:
            found = jsonable(self._delivery.scores())
            self.summary |= {key: value for key, value in found.items() if key not in self.summary}

    def __repr__(self) -> str:
        name = next(iter(self.objectives))
        count = "" if self.layout is None else f"{len(self.layout)} turbines, "
        value = f"{self.objectives[name]:.7g} {self.quantities[name].unit}".strip()
        return f"<Solution of {self._spent()}: {count}{name} {value}>"

    def _repr_html_(self) -> str:
        rows: list[tuple[str, float]] = (
            [] if self.layout is None else [("Turbines", len(self.layout))]
        )
        rows += [(self.quantities[name].heading, v) for name, v in self.objectives.items()]
        return as_html(self._spent(), pd.DataFrame(rows, columns=["", "Value"]))

    @cached_property
    def _delivery(self) -> Delivery | None:
        if self.layout is None:
            return None
        self._note_missing_problem()
        return Delivery(farm, self.layout) if (farm := self._origin.farm) else None

    def _write_tables(self, folder: Path) -> None:
        if self.layout is not None:
            columns = self.summary["settings"].get("columns")
            io.write_layout(
                folder / "layout.csv", self.layout, [*layout_table(self.layout, columns)]
            )

    def _write_extras(self, folder: Path) -> None:
        if self.layout is None:
            return
        if self._delivery or self._turbines is not None:
            write_frame(folder / "turbine_yields.csv", self.to_frame())
        if self._delivery is not None:
            self.complete()
            self._delivery.export(folder)
        elif len(self.layout):
            plots.save_figure(self.plot(), folder / "layout")
