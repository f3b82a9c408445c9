"""Turbines anywhere in the site."""

from dataclasses import replace
from typing import Any

import numpy as np

from wflo_moo._support.deadline import is_overdue
from wflo_moo.errors import InputError, warn
from wflo_moo.farm import Batch, Site
from wflo_moo.farm.arrays import Bools, Floats, Ints
from wflo_moo.problems.encodings.base import Encoding, as_count, random_slots
from wflo_moo.problems.encodings.choices import Choices
from wflo_moo.problems.encodings.packing import find_packing
from wflo_moo.problems.encodings.spacing import rehouse, settle, shortfalls


class Coordinates(Encoding):
    """Turbines anywhere in the site. The variables are every x [m], then every y.

    With a range of counts, a variable in [0, 1] for each turbine follows. It switches the turbine
    on from 0.5 up, or by falling value until the least count is reached. The two constraints are
    the summed metres outside the site and short of its spacing.

    Parameters
    ----------
    site
        Where turbines may stand.
    turbines
        The turbine type, or several for each turbine to choose from.
    count
        How many turbines: one number, or (least, most).
    choices
        The sizes that each turbine chooses for itself; by default none.
    """

    n_constraints = 2
    needs_repair = True
    plain_rules = True

    def __init__(
        self, site: Site, turbines: Any, count: Any, choices: Choices | None = None
    ) -> None:
        low, high = as_count(count)
        super().__init__(site, turbines, (low, high), choices, high)
        if site.min_spacing == 0:  # else a stack of turbines, none behind another, would be ideal
            diameter = max(turbine.rotor_diameter for turbine in self.turbines)
            warn(f"The site has no min_spacing; one rotor diameter, {diameter:g} m, is assumed.")
            site = self.site = replace(site, min_spacing=diameter)
        self._spots = find_packing(site, high)
        if (room := self._spots.shape[1]) < high:
            raise InputError(
                f"{high} turbines do not fit: the densest packing found holds {room} at a spacing "
                f"of {site.min_spacing:g} m; use fewer turbines or a smaller min_spacing."
            )
        west, south, east, north = site.bounds
        sizes = [high, high, high if low < high else 0]
        lower, upper = np.repeat([[west, south, 0.0], [east, north, 1.0]], sizes, axis=1)
        self._declare(lower, upper, np.repeat([False, False, True], sizes), block=high)

    def unpack(self, X: Floats) -> Batch:
        n = self.n_slots
        return self._batch(self._on(X), X[:, :n], X[:, n : 2 * n], self._own(X))

    def pack(self, batch: Batch) -> Floats:
        switches = [batch.on] if self.count[0] < self.count[1] else []
        return np.hstack([batch.x, batch.y, *switches, *self._own_variables(batch)], dtype=float)

    def constraints(self, batch: Batch) -> list[Floats]:
        return list(shortfalls(self.site.outline, self.site.min_spacing, *batch.positions()))

    def repair(self, X: Floats) -> Floats:
        X = np.clip(X, self.xl, self.xu)
        n = self.n_slots
        on = self._on(X)
        x = X[:, :n].copy()
        y = X[:, n : 2 * n].copy()
        rows_at_once = max(2000 // n, 1)
        for first in range(0, len(X), rows_at_once):
            if first and is_overdue():  # only the first of a batch is still scored
                break
            part = slice(first, first + rows_at_once)
            self._make_room(on[part], x[part], y[part])
        X[:, :n], X[:, n : 2 * n] = x, y
        return np.clip(X, self.xl, self.xu)

    def make_room(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Feasible positions near these, which are changed in place."""
        self._make_room(np.ones((1, len(x)), dtype=bool), x[None], y[None])
        return x, y

    def _make_room(self, on: Bools, x: Floats, y: Floats) -> None:
        rules = self.site.outline, self.site.min_spacing
        for row in np.flatnonzero(~settle(*rules, on, x, y, 60)):
            # Nudging cannot empty an overfull region, so those who still do not fit move out.
            own = np.array([x[row, on[row]], y[row, on[row]]])
            layout = np.ones((1, own.shape[1]), dtype=bool), own[:1], own[1:]
            for rounds in 200, 600:
                if (
                    rehouse(*rules, own[0], own[1], self._spots, False)
                    or settle(*rules, *layout, rounds)[0]
                ):
                    break
            else:
                if not rehouse(*rules, own[0], own[1], self._spots, False):
                    rehouse(*rules, own[0], own[1], self._spots, True)
            x[row, on[row]], y[row, on[row]] = own

    def random_points(self, n: int, rng: np.random.Generator) -> Floats:
        """``n`` points (2, n) drawn evenly from the site."""
        west, south, east, north = self.site.bounds
        share = self.site.polygon.area / ((east - west) * (north - south))
        tries = min(int(1.2 * n / share) + 20, 10 * n + 10**5)
        points = rng.uniform([[west], [south]], [[east], [north]], (2, tries))
        # A sliver of a site may leave some outside; `repair` brings those in.
        return points[:, np.argsort(self.site.depth(*points) < 0, kind="stable")[:n]]

    def _on(self, X: Floats) -> Bools:
        low, n = self.count
        if low == n:
            return np.ones((len(X), n), dtype=bool)
        switches = X[:, 2 * n : 3 * n]
        return (switches >= 0.5) | (np.argsort(-switches, axis=1, kind="stable").argsort() < low)

    def _scatter(self, counts: Ints, rng: np.random.Generator) -> Floats:
        x, y = self.random_points(len(counts) * self.n_slots, rng).reshape(2, -1, self.n_slots)
        return np.hstack([x, y, random_slots(self.usable, counts, rng)])[:, : self._n_placing]
