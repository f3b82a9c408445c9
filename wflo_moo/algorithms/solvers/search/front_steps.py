"""Local search along a front: each step improves some layouts, each toward an aim of its own."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from pymoo.core.population import Population

from wflo_moo.algorithms.solvers.search import candidates, tuning
from wflo_moo.algorithms.solvers.search.annealing import Annealing
from wflo_moo.algorithms.solvers.search.archive import Archive
from wflo_moo.algorithms.solvers.search.chains import Chains
from wflo_moo.algorithms.solvers.search.front_aims import draw_aims
from wflo_moo.algorithms.solvers.search.merit import Aim
from wflo_moo.algorithms.solvers.search.polish import Effort, polish
from wflo_moo.algorithms.solvers.search.search import Search
from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Bools, Floats

_GOLDEN = (5**0.5 - 1) / 2
VARIATION = "variation"


class FrontSteps:
    """Shares out each generation's effort among NSGA-II's variation and the kinds of local step."""

    def __init__(self, search: Search, front: Archive, most_per_step: int) -> None:
        self.search = search
        self.front = front
        self.most_per_step = most_per_step
        self.credit: dict[str, float] = {}
        self.made: list[tuple[str, int, float]] = []  # each kind's layouts and effort, in order
        self.pop = Population()
        self.spent = 0.0
        self.place = 0.0

    @cached_property
    def kinds(self) -> dict[str, Callable[[float], Floats]]:
        """The kinds of step that the shortcuts allow, the quickest first."""
        search = self.search
        found = search.shortcuts
        kinds: dict[str, Callable[[float], Floats]] = {}
        if search.table_moves:
            kinds["tables"] = self._on_tables
        if search.exact_moves and found.favour_exact_moves:
            kinds["exact"] = self._by_exact_moves
            if not search.is_free:
                kinds["strips"] = self._by_strips
        if found.rough and not found.has_gaps:
            kinds["polish"] = self._polished
        return kinds

    @cached_property
    def shares(self) -> dict[str, float]:
        """What each kind has lately added to the front for its effort; they sum to 1."""
        return dict.fromkeys([VARIATION, *self.kinds], 1 / (len(self.kinds) + 1))

    def begin_generation(self, most_offspring: int) -> int:
        """Give each kind its credit, and return how many offspring variation may have."""
        budget = self.search.budget
        if not self.kinds:
            self.made = [(VARIATION, most_offspring, 0.0)]
            return most_offspring
        even = tuning.EVEN_SHARE / len(self.shares)
        shares = {name: even + (1 - tuning.EVEN_SHARE) * v for name, v in self.shares.items()}
        seconds = self.search.shortcuts.true.seconds + tuning.VARIATION_SECONDS
        effort = min(budget.total / tuning.GENERATIONS, tuning.GENERATION_SECONDS)
        if not self.search.is_free:
            effort = min(effort, most_offspring * budget.price(seconds) / shares[VARIATION])
        if budget.is_behind:
            quick = [name for name in self.kinds if name in ("exact", "strips")]
            quick = ["tables"] if "tables" in self.kinds else quick or ["polish"]
            held = sum(shares[name] for name in quick)
            shares = {name: shares[name] / held * (name in quick) for name in shares}
        for name in self.kinds:
            self.credit[name] = self.credit.get(name, 0.0) + shares[name] * effort
        n = int(
            np.clip(round(shares[VARIATION] * effort / budget.price(seconds)), 2, most_offspring)
        )
        budget.reserve(n, seconds)
        self.made = [(VARIATION, n, n * budget.price(seconds))]
        return n

    def improved(self, pop: Population, spent: float) -> list[Floats]:
        """The layouts from each kind of step that has credit."""
        budget = self.search.budget
        self.pop, self.spent = pop, spent
        found = []
        for name, step in self.kinds.items():
            if self.credit[name] > 0 and budget.left > tuning.LEAST_FOR_A_STEP:
                before = budget.effort
                found.append(step(self.credit[name]))
                self.credit[name] -= budget.effort - before
                self.made.insert(-1, (name, len(found[-1]), budget.effort - before))
        return found

    def learn(self, evaluated: Population) -> None:
        """Shift the shares toward the kinds whose layouts went furthest beyond the front."""
        rates = {}
        first = 0
        for name, n, effort in self.made:
            if effort and len(own := evaluated[first : first + n]):
                rates[name] = self.front.gain_from(own) / effort
            first += n
        if VARIATION in rates and self.search.is_free:
            rates[VARIATION] *= tuning.VARIATION_WORTH
        if total := sum(rates.values()):
            held = sum(self.shares[name] for name in rates)
            for name, rate in rates.items():
                self.shares[name] += (1 - tuning.MEMORY) * (held * rate / total - self.shares[name])

    def _on_tables(self, effort: float) -> Floats:
        search = self.search
        chains = search.table_moves
        assert chains is not None
        rng = search.rng
        typical = search.encoding.unpack(self.pop.get("X")).n_turbines.mean()
        moves = tuning.MOVES_PER_TURBINE * typical if search.is_free else self._on_cells()
        moves = self._worthwhile(chains, moves * tuning.MOVES_SPREAD ** rng.uniform(-1, 1))
        n = self._how_many(effort, search.anneal_effort(chains, moves))
        X, aim = self._starts(n)
        hot = tuning.WARM * (tuning.FRONT_HOT / tuning.WARM) ** rng.random()
        return search.annealed(chains, X, aim, moves, hot, tuning.COLD)

    def _by_exact_moves(self, effort: float) -> Floats:
        chains, X, aim, moves = self._exact_starts(effort)
        # A short anneal could not mend what a warm start undoes.
        if_long, if_short, cold = tuning.EXACT_HEAT
        hot = if_long if moves >= self._on_cells() / 2 else if_short
        return self.search.annealed(chains, X, aim, moves, hot, cold)

    def _by_strips(self, effort: float) -> Floats:
        """Search a few strips hot, one after another, keeping the best state of each."""
        search = self.search
        chains, X, aim, moves = self._exact_starts(effort)
        batch = search.encoding.unpack(X)
        n_strips = int(np.clip(moves // tuning.STRIP_MOVES, 1, tuning.MOST_STRIPS))
        for _ in range(n_strips):
            annealing = Annealing(chains, search.shortcuts.true, batch, aim, _strips(search, batch))
            annealing.run(moves // n_strips, tuning.STRIP_HEAT, tuning.STRIP_HEAT)
            batch = annealing.best
        return search.packed(batch)

    def _polished(self, effort: float) -> Floats:
        search = self.search
        assert search.shortcuts.rough is not None
        each = tuning.POLISH_EVALUATIONS * search.budget.price(
            search.shortcuts.rough.gradient_seconds
        )
        X, aim = self._starts(self._how_many(effort, each), vary=True)
        efforts = [
            Effort(*tuning.ROUGH)._replace(evaluations=tuning.POLISH_EVALUATIONS * 2 // 3),
            Effort(*tuning.STIFF)._replace(evaluations=tuning.POLISH_EVALUATIONS // 3),
        ]
        return polish(search.shortcuts.rough, X, aim, efforts)

    def _worthwhile(self, chains: Chains, moves: float) -> int:
        anneals = tuning.SURFACE_ANNEALS if self.search.columns.n_obj > 2 else tuning.FRONT_ANNEALS
        effort = self.search.budget.total / anneals
        return self.search.worthwhile_moves(chains, moves, effort)

    def _on_cells(self) -> int:
        return tuning.MOVES_PER_SLOT * self.search.encoding.n_slots

    def _exact_starts(self, effort: float) -> tuple[Chains, Floats, Aim, int]:
        search = self.search
        chains = search.exact_moves
        assert chains is not None
        moves = self._worthwhile(
            chains, self._on_cells() / tuning.MOVES_SPREAD ** search.rng.random()
        )
        n = self._how_many(effort, search.anneal_effort(chains, moves))
        vary = search.is_free and not search.table_moves
        return chains, *self._starts(n, vary), moves

    def _how_many(self, effort: float, each: float) -> int:
        """How many steps of that effort ``each`` to make; an even number, for two threads."""
        budget = self.search.budget
        each += budget.price(self.search.shortcuts.true.seconds)
        least = int(np.clip(budget.total / tuning.LEAST_STEPS / each, 1, tuning.CHAINS_AT_ONCE))
        n = max(min(effort // each, self.most_per_step, budget.left // 20), least)
        return int(n - n % 2 or 1)

    def _starts(self, n: int, vary: bool = False) -> tuple[Floats, Aim]:
        """``n`` layouts to improve, and the aim of each."""
        search = self.search
        rng = search.rng
        encoding = search.encoding
        search.reserve(n)
        if len(self.front) == 0:  # nothing is feasible yet, and fewer turbines often are
            X = self.pop[np.arange(n) % len(self.pop)].get("X")
            span = np.ptp(self.pop.get("F"), axis=0) + 1e-30
            aim = search.columns.aim(rng.random((n, len(span))) / span)
            return candidates.recounted(search, X, -rng.integers(2, size=n)), aim
        # Cells and choices make fronts full of dents. Other gaps are worth filling only late.
        has_dents = not search.is_free or encoding.varying or self.spent > tuning.GAPS_FROM
        held_share = tuning.HELD_SHARE[bool(has_dents)]
        # Steps of the golden ratio cover the front evenly, as random draws would not.
        places = (self.place + _GOLDEN * np.arange(1, n + 1)) % 1
        self.place = places[-1]
        counts = encoding.unpack(self.front.X).n_turbines
        rows, weights, ceilings = draw_aims(self.front, places, held_share, search.movable, rng)
        aim = search.columns.aim(weights, ceilings)
        X = self.front.X[rows]
        if vary:
            X = varied(search, X, aim, self.spent)
        if encoding.count[0] < encoding.count[1]:
            steps = rng.choice([-1, 1], n) * (rng.random(n) < tuning.RECOUNT_SHARE)
            is_fullest = counts[rows] == counts.max()
            crowds = is_fullest & (rng.random(n) < tuning.CROWDING_SHARE)
            steps[crowds] = candidates.count_steps(search, np.ones(crowds.sum(), int), self.spent)
            X = candidates.recounted(search, X, steps)
        return X, aim


def varied(search: Search, X: Floats, aim: Aim, spent: float) -> Floats:
    """Free positions to improve: new lattices, and changes to ``X``, where no ceiling holds it."""
    rng = search.rng
    at_first, later, rate = tuning.NEW_LATTICES
    new_share = later if search.table_moves else max(at_first - rate * spent, later)
    is_loose = np.isinf(aim.ceilings[:, : search.columns.n_obj]).all(axis=1)
    is_new = is_loose & (rng.random(len(X)) < new_share)
    changes = is_loose & ~is_new
    if search.table_moves:
        changes &= rng.random(len(X)) > tuning.UNCHANGED_SHARE
    relocates = changes & (rng.random(len(X)) < tuning.RELOCATION_SHARE)
    shakes = changes & ~relocates
    X = X.copy()
    most = tuning.FRONT_GROUP[search.favour_gradients]
    size = int(np.clip(search.budget.affordable(search.screen_seconds) // (8 * len(X)), 1, most))
    if is_new.any():
        copies = X[is_new].repeat(size, axis=0)
        counts = search.encoding.unpack(copies).n_turbines
        found = candidates.on_lattices(
            search, copies, candidates.random_genes(search, len(copies), counts)
        )
        X[is_new] = found[search.best_of_groups(found, aim.take(is_new))]
    if relocates.any():
        found = candidates.relocated(search, X[relocates], min(size, tuning.FRONT_PLACES))
        X[relocates] = found[search.best_of_groups(found, aim.take(relocates))]
    if shakes.any():
        X[shakes] = candidates.shaken(search, X[shakes])
    return X


def _strips(search: Search, batch: Batch) -> Bools:
    """For each layout, the slots in a band along the wind through one turbine.

    A band is small enough to search hot, keeping its best state, while the rest stays good.
    """
    wind = search.shortcuts.true.flow.wind
    rng = search.rng
    rows = np.arange(len(batch.on))
    often = np.cumsum(wind.probability.sum(axis=1))
    angle = np.radians(wind.directions[np.searchsorted(often, rng.random(len(rows)) * often[-1])])
    across = batch.x * np.cos(angle)[:, None] - batch.y * np.sin(angle)[:, None]
    offset = np.abs(across - across[rows, candidates.any_turbine(search, batch), None])
    width = (tuning.WIDEST_STRIP * rng.random(len(rows)) ** 2 * offset.shape[1]).astype(int)
    return offset <= np.sort(offset)[rows, width, None] + 1e-3
