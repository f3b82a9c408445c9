"""What all results share: their summary, their history, and how they are saved and shown."""

import html
import json
from abc import ABC, abstractmethod
from contextlib import nullcontext, suppress
from pathlib import Path, PurePath
from typing import cast

import pandas as pd
from matplotlib.figure import Figure
from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem

from wflo_moo import plots
from wflo_moo._support.plain import Record
from wflo_moo.errors import InputError, warn
from wflo_moo.farm import Site
from wflo_moo.io.atomic import write_text
from wflo_moo.objectives import AEP, Cable, Cost, CostPerPower, Land, Power
from wflo_moo.plots.style import axis_label
from wflo_moo.problems.forms import Quantity
from wflo_moo.results.folder import claim_folder, clear_checkpoints, clear_results
from wflo_moo.results.origin import Origin
from wflo_moo.results.scores import write_frame
from wflo_moo.results.stored_site import site_from

_STANDARD = (CostPerPower(), Cost(), Power(), AEP(), Cable(), Land())


class Result(ABC):
    """The base of `Solution` and `Front`.

    Results come from `optimise`, `find_front` and `load`, which supply the problem's ``origin``.

    Attributes
    ----------
    summary
        The contents of ``result.json``.
    history
        A table of ``n_eval`` and the best feasible value, or the hypervolume, by then.
    folder
        Where the result was last saved or loaded from, or None.
    algorithm
        The pymoo algorithm as it ended. It is None unless this very result was searched for: in
        one that was loaded, unpickled or picked from a front.
    """

    def __init__(self, summary: Record, history: pd.DataFrame, origin: Origin) -> None:
        self.summary = summary
        self.history = history
        self.folder: Path | None = None
        self.algorithm: Algorithm | None = None
        self._origin = origin

    def __getstate__(self) -> Record:
        return vars(self) | {"algorithm": None}  # many cannot be pickled

    @property
    def feasible(self) -> bool:
        """Whether the result keeps every rule of its problem."""
        return self.summary["feasible"]

    @property
    def finished(self) -> bool:
        """False for the best so far of a run that was stopped."""
        return self.summary.get("finished", True)

    @property
    def n_eval(self) -> int:
        """The evaluations that the run spent."""
        return self.summary.get("n_eval", 0)

    @property
    def seconds(self) -> float:
        """The time that the run spent [s], without compilation."""
        return self.summary.get("seconds", 0.0)

    @property
    def name(self) -> str:
        """The name of the problem."""
        settings = self.summary["settings"]
        return settings.get("name", settings["problem"])

    @property
    def problem(self) -> Problem:
        """The problem. A loaded result rebuilds it from its name or file on first use."""
        if isinstance(found := self._origin.found, InputError):
            raise InputError(f"{str(found).rstrip('.')}; name the right one as load's `problem`.")
        return found

    @property
    def quantities(self) -> dict[str, Quantity]:
        """The ``label`` and ``unit`` of each objective, and whether to ``maximise`` it."""
        if "quantities" in self.summary:
            return {each["name"]: Quantity(**each) for each in self.summary["quantities"]}
        standard = {each.name: Quantity.of(each) for each in _STANDARD}
        scores = self.summary.get("pick", self.summary)["objectives"]
        corner = self.summary.get("reference_point", scores)  # it is worse than every point
        return {
            name: standard.get(name) or Quantity(name, name, "", value > corner.get(name, value))
            for name, value in scores.items()
        }

    @abstractmethod
    def to_frame(self) -> pd.DataFrame:
        """The result as a table."""

    @abstractmethod
    def plot(self) -> Figure:
        """The result's main figure."""

    def plot_history(self) -> Figure:
        """Draw how the best value, or the hypervolume, improved."""
        if self.history.columns.empty:
            raise InputError("A layout that was only scored has no history.")
        name = self.history.columns[1]
        quantity = self.quantities.get(name, Quantity(name, name))
        baseline = self.summary["baseline"] or {"objectives": {}}
        ax = plots.plot_history(
            {self.summary["settings"]["algorithm"]: (self.history["n_eval"], self.history[name])},
            axis_label(quantity.label, quantity.unit),
            baseline=baseline["objectives"].get(name),
        )
        return cast(Figure, ax.figure)

    def save(
        self,
        folder: str | PurePath,
        *,
        overwrite: bool = False,
        style: plots.FigureStyle | None = None,
    ) -> Path:
        """Write all that the command line writes, and return the folder.

        Parameters
        ----------
        folder
            Where to write; it is made if need be.
        overwrite
            Replace an earlier result in it.
        style
            The size, font size and formats of the figures.
        """
        with claim_folder(Path(folder), None, overwrite=overwrite) as claimed:
            if self.folder is None or self.folder.resolve() != claimed.resolve():
                clear_checkpoints(claimed)
            self.write(claimed, style)
        return claimed

    def write(self, folder: Path, style: plots.FigureStyle | None) -> None:
        """As `save`, into a folder that the caller has claimed. What matters most comes first."""
        clear_results(folder)
        self._write_tables(folder)
        if not self.history.columns.empty:
            write_frame(folder / "history.csv", self.history)
        self._write_summary(folder)
        self.folder = folder
        # Whatever stopped an unfinished run may well strike again.
        tolerance = nullcontext() if self.finished else suppress(Exception)
        with style.applied() if style else nullcontext(), tolerance:
            if not self.history.columns.empty:
                plots.save_figure(self.plot_history(), folder / "convergence")
            self._write_extras(folder)
            self._write_summary(folder)

    @abstractmethod
    def _write_tables(self, folder: Path) -> None:
        """Write the files without which the result cannot be loaded."""

    @abstractmethod
    def _write_extras(self, folder: Path) -> None:
        """Write exports and figures, and add to ``summary`` what they have worked out."""

    def _write_summary(self, folder: Path) -> None:
        self.summary["settings"]["problem_file"] = self._origin.file_from(folder)
        write_text(folder / "result.json", json.dumps(self.summary, indent=2) + "\n")

    @property
    def _site(self) -> Site | None:
        if stored := self.summary.get("site"):
            return site_from(stored)
        return farm.site if (farm := self._origin.farm) else None

    def _note_missing_problem(self) -> None:
        if isinstance(found := self._origin.found, InputError):
            warn(
                f"{str(found).rstrip('.')}, so what needs the wake model is left out; "
                "name the right problem with --problem, or as load's `problem`."
            )

    def _spent(self) -> str:
        """Who made the result and how, for a heading."""
        settings = self.summary["settings"]
        made = f", {settings['algorithm']}, {self.n_eval} evaluations" if self.n_eval else ""
        flags = ", infeasible" * (not self.feasible) + ", unfinished" * (not self.finished)
        return f"{self.name}{made}{flags}"


def as_html(heading: str, *tables: pd.DataFrame) -> str:
    """A heading and tables, with all their text escaped."""
    shown = (each.to_html(index=False, border=0, float_format="{:.7g}".format) for each in tables)
    return f"<div><p><b>{html.escape(heading)}</b></p>{''.join(shown)}</div>"
