"""What a report must know of a problem, kept in the study's folder in place of the input files."""

from typing import NamedTuple

import numpy as np
from pymoo.core.problem import Problem

from wflo_moo._support.plain import Record
from wflo_moo.farm import Layout, Site, WindRose
from wflo_moo.farm.arrays import Floats
from wflo_moo.problems.forms import Forms, Quantity, farm_of, neighbours_of, objectives_of, signs
from wflo_moo.results.stored_site import site_data, site_from


class ProblemSummary(NamedTuple):
    """A problem's single ``objective``, the axes of its front, and what a farm's map shows.

    ``reference_front`` is the best-known front, in natural sign.
    """

    objective: Quantity | None
    trade_off: tuple[Quantity, ...]
    site: Site | None = None
    wind: WindRose | None = None
    reference_front: Floats | None = None
    baseline: Layout | None = None
    fixed: Layout | None = None
    neighbours: tuple[Layout, ...] = ()

    @classmethod
    def of(cls, forms: Forms) -> "ProblemSummary":
        """The summary of the problem with these forms."""
        single, multi = forms
        objective = None if single is None else Quantity.of(objectives_of(single)[0])
        trade_off = () if multi is None else tuple(map(Quantity.of, objectives_of(multi)))
        summary = cls(objective, trade_off, reference_front=multi and _reference_front(multi))
        if (farm := farm_of(single or multi)) is None:
            return summary
        return summary._replace(
            site=farm.site,
            wind=farm.flow.wind,
            baseline=farm.baseline,
            fixed=farm.fixed,
            neighbours=neighbours_of(farm),
        )

    def as_dict(self) -> Record:
        """The summary as JSON holds it."""
        known = self.reference_front
        data: Record = {
            "objective": self.objective and self.objective._asdict(),
            "trade_off": [quantity._asdict() for quantity in self.trade_off],
            "reference_front": None if known is None else known.tolist(),
        }
        if self.site and self.wind:
            data["site"] = site_data(self.site)
            data["wind"] = {
                "directions": self.wind.directions.tolist(),
                "speeds": self.wind.speeds.tolist(),
                "probability": self.wind.probability.tolist(),
            }
            data["baseline"] = self.baseline.points.tolist() if self.baseline else None
            data["fixed"] = self.fixed.points.tolist() if self.fixed else None
            data["neighbours"] = [farm.points.tolist() for farm in self.neighbours]
        return data

    @classmethod
    def from_dict(cls, data: Record) -> "ProblemSummary":
        """The reverse of `as_dict`."""
        known = data.get("reference_front")
        return cls(
            data["objective"] and Quantity(**data["objective"]),
            tuple(Quantity(**quantity) for quantity in data["trade_off"]),
            site_from(data["site"]) if "site" in data else None,
            WindRose(**data["wind"]) if "wind" in data else None,
            np.array(known) if known else None,
            _layout(data["baseline"]) if data.get("baseline") else None,
            _layout(data["fixed"]) if data.get("fixed") else None,
            tuple(map(_layout, data.get("neighbours", ()))),
        )


def _reference_front(problem: Problem) -> Floats | None:
    # Some of pymoo's own test problems would download theirs.
    if type(problem)._calc_pareto_front.__module__.startswith("pymoo."):
        return None
    try:
        F = np.array(problem.pareto_front(), dtype=float, ndmin=2)
    except Exception:  # a study does not need it
        return None
    is_sound = F.shape[1:] == (problem.n_obj,) and np.isfinite(F).all()
    return F * signs(objectives_of(problem)) if is_sound else None


def _layout(points: list[list[float]]) -> Layout:
    return Layout(*np.reshape(points, (-1, 2)).T)
