"""All that is worked out and written for the one layout that a result delivers.

A further file is one function and one line in `EXPORTS`, and its name in ``folder.FILES``.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from wflo_moo import io, plots
from wflo_moo._support.plain import Record
from wflo_moo.cables import Network
from wflo_moo.errors import InputError, warn
from wflo_moo.farm import Layout
from wflo_moo.objectives.economics import MWH_PER_KW_YEAR
from wflo_moo.problems import PROBLEMS, Assessment, FarmProblem
from wflo_moo.results.scores import layout_table, write_frame
from wflo_moo.wakes import Flow
from wflo_moo.wakes.model import HasSpeedField, offer_of


@dataclass(frozen=True, eq=False)
class Delivery:
    """A ``layout`` on its ``farm``."""

    farm: FarmProblem
    layout: Layout

    @cached_property
    def assessment(self) -> Assessment:
        return self.farm.assess(self.layout)

    @cached_property
    def network(self) -> Network | None:
        """The routed cables, if the farm has any and they can be routed."""
        try:
            return self.farm.route_cables(self.layout) if len(self.layout) else None
        except InputError as error:
            warn(f"No cables were routed: {error}")
            return None

    def scores(self) -> Record:
        """The layout's scores, with those that are too slow to work out for a whole front."""
        cables = {"cables": self.network.as_dict()} if self.network else {}
        return self.assessment.as_dict() | cables

    def turbines(self) -> pd.DataFrame:
        """A row for each turbine, with whatever the flow tells of it."""
        scored = self.assessment
        yields = {
            "power_kw": scored.turbine_power_kw,
            "aep_mwh": MWH_PER_KW_YEAR * scored.turbine_power_kw,
            "wake_loss": scored.wake_loss,
        }
        further = {name: value for name, value in scored.figures.items() if np.ndim(value) == 1}
        return pd.DataFrame(layout_table(scored.layout) | yields | further)

    def figure(self) -> Figure:
        scored = self.assessment
        efficiency = f"{100 * scored.efficiency:.1f} % efficient"
        title = f"{self.farm.name()}: {scored.n_turbines} turbines, {efficiency}"
        return plots.layout_figure(self.farm, scored.layout, title)

    def export(self, folder: Path) -> None:
        """Write all `EXPORTS` that apply. One that fails costs the user none of the others."""
        for what, write in EXPORTS.items():
            try:
                write(self, folder)
            except InputError as error:
                if isinstance(error.__cause__, OSError):
                    raise
                warn(f"No {what} was written: {error}")


def _cables(delivery: Delivery, folder: Path) -> None:
    if network := delivery.network:
        write_frame(folder / "cables.csv", network.to_frame())
        plots.save_figure(plots.plot_cables(network, delivery.farm.site), folder / "cables")


def _maps(delivery: Delivery, folder: Path) -> None:
    site = delivery.farm.site
    layout = delivery.layout
    network = delivery.network
    if site.crs:
        io.write_geojson(folder / "layout.geojson", layout, site)
        cables = network.to_frame().to_dict("records") if network else ()
        substations = network.system.substations if network else ()
        for name in "map.geojson", "map.kml":
            io.write_map(folder / name, layout, site, cables=cables, substations=substations)


def _windio(delivery: Delivery, folder: Path) -> None:
    farm = delivery.farm
    is_plant = "files" in farm.settings or farm.name() not in PROBLEMS or farm.cables
    if not is_plant:
        return
    system = delivery.layout, farm.site, farm.flow, farm.name()
    network = delivery.network
    io.write_windio(folder / "layout.windio.yaml", *system, network=network, depth=farm.depth)
    if isinstance(farm.flow, Flow) and farm.flow.wind.grid is None:
        io.write_windio(folder / "layout.foxes.yaml", *system, network=network, for_foxes=True)


def _layout_figure(delivery: Delivery, folder: Path) -> None:
    if len(delivery.layout):
        plots.save_figure(delivery.figure(), folder / "layout")


def _wake_figure(delivery: Delivery, folder: Path) -> None:
    farm = delivery.farm
    layout = delivery.layout
    has_field = offer_of(farm.flow, HasSpeedField) is not None
    if len(layout) and has_field:
        plots.save_figure(plots.plot_wake_field(farm, layout), folder / "wake_field")


EXPORTS: dict[str, Callable[[Delivery, Path], None]] = {
    "cable network": _cables,
    "map": _maps,
    "windIO file": _windio,
    "figure of the layout": _layout_figure,
    "figure of the wakes": _wake_figure,
}
