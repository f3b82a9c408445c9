"""For farms too large and crowded for single moves to rearrange: a search of whole grids first."""

from typing import NamedTuple

import numpy as np

from wflo_moo.algorithms.solvers.search import tuning
from wflo_moo.algorithms.solvers.search.cooling import Cooling
from wflo_moo.algorithms.solvers.search.fitted_forms import own_form
from wflo_moo.algorithms.solvers.search.search import Search
from wflo_moo.errors import InputError
from wflo_moo.farm.arrays import Floats, Ints
from wflo_moo.problems.encodings.rows import ANGLE, COUNT, OFFSETS, SKEW, SPACINGS, Rows


class Found(NamedTuple):
    """A layout's score, the variables of its `Rows`, and its vector in the problem's encoding."""

    violation: float
    f: float
    rows: Floats
    x: Floats


class GridsThenMoves:
    """Evolves exact grids that fill the site, then anneals the best one at a low temperature.

    A sharp wake from few directions leaves narrow gaps, and a good grid has all its neighbours in
    them. So variants take steps of every size, and also turn by whole sectors, to keep the gaps.
    """

    def __init__(self, search: Search, rows: Rows) -> None:
        self.search = search
        self.rows = rows
        self.counts = _favoured_counts(search)
        self.niches: dict[int, Found] = {}
        self.pending: Floats = np.empty((0, len(rows.xl)))
        self.moves: Cooling | None = None
        left = search.budget.left
        self.share = (
            tuning.GRID_SHARE
            if search.budget.is_timed
            else min(0.9, tuning.MOST_GRIDS / max(left, 1))
        )

    @classmethod
    def of(cls, search: Search) -> "GridsThenMoves | None":
        """This strategy, for a large farm of like turbines with sharp wakes in few winds."""
        encoding = search.encoding
        is_plain = search.is_free and encoding.has_plain_rules and not encoding.varying
        has_gaps = search.shortcuts.has_gaps
        if not (is_plain and has_gaps and encoding.count[1] >= tuning.LARGE):
            return None
        try:
            return cls(search, Rows(encoding.site, encoding.turbines, encoding.count))
        except InputError:  # so many turbines fit in no rows
            return None

    def first(self, given: Floats) -> Floats:
        """The given layouts, and some grids."""
        self.pending = self._new_grids(len(given) + tuning.GRIDS_AT_ONCE)
        return np.vstack([given, self._layouts(self.pending[len(given) :])])

    def propose(self, spent: float) -> Floats:
        """New grids and variants of the best; later, the best of a run of moves."""
        ranked = sorted(self.niches.values(), key=lambda found: found[:2])
        if self.moves is None and spent >= self.share:
            best = ranked[0]
            self.moves = Cooling.finishing(self.search, best.x, best[:2], tuning.GRID_HEAT)
            self.moves.temperature = tuning.GRID_TEMPERATURE * abs(best.f) / self.rows.count[1]
        if self.moves is not None:
            return self.moves.propose(max(spent - self.share, 0) / (1 - self.share))
        rng = self.search.rng
        later = max(spent / self.share - tuning.GRID_EXPLORING, 0) / (1 - tuning.GRID_EXPLORING)
        n_new = rng.binomial(
            tuning.GRIDS_AT_ONCE, tuning.GRID_EXPLORING * (1 - later) if later else 1
        )
        n_parents = min(tuning.GRID_PARENTS ** (1 - later), len(ranked))
        parents = [
            ranked[int(k)].rows for k in n_parents * rng.random(tuning.GRIDS_AT_ONCE - n_new)
        ]
        self.pending = np.vstack([self._new_grids(n_new), *map(self._variant, parents)])
        return self._layouts(self.pending)

    def accept(self, X: Floats, f: Floats, violation: Floats) -> None:
        """Take in the problem's verdict on the last proposals."""
        if self.moves is not None:
            self.moves.accept(X, f, violation)
            return
        for k, n in enumerate(self.search.encoding.unpack(X).n_turbines.tolist()):
            found = Found(violation[k], f[k], self.pending[k], X[k])
            # The best of each size, or with a fixed count of each shape, keeps families apart.
            elongation = abs(np.subtract(*found.rows[SPACINGS]))
            by_count, by_shape = np.multiply(tuning.NICHES, (np.log(n), elongation))
            niche = round(by_count if np.ptp(self.rows.count) else by_shape)
            if niche not in self.niches or found[:2] < self.niches[niche][:2]:
                self.niches[niche] = found

    def _new_grids(self, n: int) -> Floats:
        """Random grids, of which many are as close as the spacing allows in one or both ways."""
        rng = self.search.rng
        least, most = self.rows.count
        X = self.rows.sample(n, rng, np.rint(rng.triangular(least - 0.4, most, most, n)))
        kind = rng.random(n)
        tight, closest = kind < np.array(tuning.TIGHT_GRIDS)[:, None]
        X[tight, 1] = X[tight, SPACINGS].sum(axis=1)
        X[tight, 0] = 0.0
        if least < most:
            X[closest, SPACINGS] = 0.0
            X[closest, SKEW] = self.rows.xu[SKEW]
        return X

    def _variant(self, parent: Floats) -> Floats:
        rng = self.search.rng
        wind = self.search.shortcuts.true.flow.wind
        x = parent.copy()
        if rng.random() < tuning.TURN_SHARE:
            x[ANGLE] += wind.sector_width * rng.integers(len(wind.directions))
            if rng.random() < 0.5:  # the mirror image about a wind direction
                x[ANGLE] = 2 * wind.directions[0] - x[ANGLE]
                x[SKEW] *= -1
        else:
            reach = tuning.LEAST_STEP ** rng.random() * (rng.random(4) < tuning.GRID_CHANGES)
            x[: SKEW + 1] += reach * tuning.GRID_STEPS * rng.standard_normal(4)
        x[OFFSETS] = (
            x[OFFSETS] + tuning.LEAST_GENE_STEP ** rng.random() * rng.standard_normal(2)
        ) % 1
        x[ANGLE] %= 180
        return np.clip(x, self.rows.xl, self.rows.xu)

    def _layouts(self, grids: Floats) -> Floats:
        """The problem's vectors for these grids, which are mended in place if they hold too few."""
        rows = self.rows
        grids[:, COUNT:] = rows.count[1]
        batch = rows.unpack(grids).copy()
        if (few := batch.n_turbines < rows.count[0]).any():
            grids[few, COUNT:] = rows.count[0]
            grids[few] = rows.repair(grids[few])
            for column, mended in zip(batch, rows.unpack(grids[few]), strict=True):
                column[few] = mended
        for on, n in zip(batch.on, batch.n_turbines, strict=True):
            # Slots run from the centre outward, and the inner turbines make least.
            surplus = n - self.counts[n]
            on[
                np.linspace(
                    0, max(tuning.INNER_SHARE * n, surplus), surplus, endpoint=False
                ).astype(int)
            ] = False
        return self.search.packed(batch)


def _favoured_counts(search: Search) -> Ints:
    """For each count, the one to keep: a few less if that saves a step in cost (a substation)."""
    least, most = search.encoding.count
    counts = np.arange(most + 1)
    form = own_form(search.columns.objectives[0], most + 1)
    if not form or form.tariff is None or search.shortcuts.true.parts.fixed is not None:
        return counts
    each = form.tariff.per_type[0] + form.tariff.per_metre * search.encoding.turbines[0].hub_height
    rises = np.diff(form.tariff.fixed + form.tariff.weight * each * np.arange(most + 2))
    before_step = (rises > tuning.COST_STEP * np.median(rises)) & (counts >= least)
    nearest = np.maximum.accumulate(np.where(before_step, counts, 0))
    return np.where(nearest > 0.9 * counts, nearest, counts)
