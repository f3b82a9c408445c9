"""Lines of descent from lattices: each is polished, changed and polished again."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from wflo_moo.algorithms.solvers.search import candidates
from wflo_moo.algorithms.solvers.search.budget import PLENTY
from wflo_moo.algorithms.solvers.search.cooling import Cooling, Schedule
from wflo_moo.algorithms.solvers.search.polish import FINE, ROUGH, polish
from wflo_moo.algorithms.solvers.search.search import Search
from wflo_moo.farm.arrays import Floats

Candidates = tuple[Floats, Floats]  # vectors, and the genes behind each

_FIRST_LATTICES = 20
_SECONDS_PER_STEP = 6e-4  # of all a generation's trials together: several times Python's share
_MOST_TRIALS = 48
_LEEWAY = 0.01  # of one turbine's share in the objective
_FINISH = 0.9  # the share of the budget from which the leader is polished finely
_ENOUGH_TO_MELT = 2500  # moves for each turbine, with which a farm can be rearranged as a whole


@dataclass(eq=False)
class LocalOptimum:
    """A line of descent: the genes of its lattice, its present layout and that layout's score."""

    genes: Floats
    x: Floats
    violation: float = np.inf
    f: float = np.inf
    is_finished: bool = False  # polished finely


class MultiStart:
    """The strategy of `Lattice`, whose parameters it takes."""

    def __init__(
        self,
        search: Search,
        pop_size: int | None = None,
        explore: float | None = None,
        group: int = 100,
    ) -> None:
        self.search = search
        # Many directions make trials dear, and leave no gaps for a lattice's rows to find.
        few = search.shortcuts.has_few_directions
        self.pop_size = pop_size or (40 if few else 6)
        self.explore = (0.4 if few else 0.15) if explore is None else explore
        self.group = group
        self.lines: list[LocalOptimum] = []
        self.starts: list[LocalOptimum] = []  # the user's, which are polished first
        self.pending: list[LocalOptimum] = []  # the line of each proposal
        self.genes: Floats = np.empty(0)
        self.progress = 0.0
        self.is_finishing = False
        self.total = search.budget.left
        chains = search.shortcuts.chains
        moves = search.budget.affordable(chains.seconds) if chains else 0
        # Rows that fit between a few directions would never form again.
        self.melts = not few and moves >= _ENOUGH_TO_MELT * search.encoding.count[1]
        self.hot = 0.4 if self.melts else 0.1
        self.last_moves: Cooling | None = None

    def first(self, given: Floats) -> Floats:
        """The given layouts, and some lattices."""
        search = self.search
        affordable = search.budget.affordable(search.shortcuts.true.seconds)
        n = int(np.clip(affordable // 20, 1, _FIRST_LATTICES))
        self.genes = candidates.random_genes(search, len(given) + n)
        alike = candidates.of_one_kind(search, n)
        X = np.vstack([given, candidates.on_lattices(search, alike, self.genes[len(given) :])])
        self.pending = [LocalOptimum(self.genes[k], X[k]) for k in range(len(X))]
        self.starts = self.pending[: len(given)]
        return X

    def propose(self, spent: float) -> Floats:
        """One polished layout for each of some trials."""
        search = self.search
        shortcuts = self.search.shortcuts
        share = self._share_before_moves()
        if self.last_moves is None and spent >= share and share < 1:
            leader = self.lines[0]
            self.last_moves = Cooling(search, Schedule(self.hot, self.hot / 10, cycle=PLENTY))
            self.last_moves.accept(
                leader.x[None], np.array([leader.f]), np.array([leader.violation])
            )
        if self.last_moves is not None:
            return self.last_moves.propose(max(spent - share, 0) / (1 - share))

        self.progress = min(spent / share, 1.0)
        if shortcuts.limits_need_calibration:
            search.calibrate(self.lines[0].x)
        is_late = self.progress > max(self.explore, _FINISH)
        self.is_finishing = shortcuts.favour_gradients and is_late and not self.lines[0].is_finished
        if self.is_finishing or self.starts:
            self.pending = self.starts or self.lines[:1]
            self.starts = []
            del self.pending[max(search.budget.left // 2, 1) :]
            search.budget.reserve(len(self.pending))
            X = np.array([line.x for line in self.pending])
            self.genes = np.array([line.genes for line in self.pending])
        else:
            X = self._trials()
        model = shortcuts.fine if self.is_finishing else shortcuts.rough
        if model is None or not shortcuts.favour_gradients:
            return X
        effort = ROUGH._replace(evaluations=self._patience())
        if self.is_finishing:
            in_as_long = self._affordable() * search.screen_seconds / model.seconds
            effort = FINE._replace(evaluations=int(np.clip(in_as_long, 15, FINE.evaluations)))
        return polish(model, X, search.single_aim(len(X)), [effort], search.budget)

    def accept(self, X: Floats, f: Floats, violation: Floats) -> None:
        """Take in the problem's verdict on the last proposals."""
        if self.last_moves is not None:
            self.last_moves.accept(X, f, violation)
            return
        search = self.search
        leader = self.lines[0] if self.lines else None
        leeway = _LEEWAY * abs(leader.f) / search.encoding.count[1] if leader else 0.0
        for k, line in enumerate(self.pending[: len(X)]):
            if line not in self.lines:
                self.lines.append(line)
            # All but the leader may step a little uphill, to cross to a better arrangement.
            wanders = self.progress >= self.explore and line is not leader
            allowed = line.f + search.rng.exponential(leeway) if wanders else line.f
            if (violation[k], f[k]) < (line.violation, allowed):
                line.genes = self.genes[k]
                line.x = X[k]
                line.violation = violation[k]
                line.f = f[k]
                line.is_finished = False
            line.is_finished |= self.is_finishing
        ranked = sorted(self.lines, key=lambda line: (line.violation, line.f))
        # Lines that have reached the same optimum count once, to keep the others in the race.
        self.lines = ranked[:1] + [
            b for a, b in pairwise(ranked) if abs(b.f - a.f) > 3e-6 * abs(a.f)
        ]
        later = max(self.progress - self.explore, 0) / max(1 - self.explore, 1e-9)
        del self.lines[max(round(self.pop_size ** (1 - later)), 1) :]

    def _share_before_moves(self) -> float:
        """Where gradients cannot see the true flow's edges, single moves get the later part."""
        shortcuts = self.search.shortcuts
        if shortcuts.chains is None or not shortcuts.favour_moves:
            return 1.0
        if self.search.budget.is_timed:
            return 0.15 if self.melts else 0.5
        seconds = 3 * self.search.screen_seconds
        by_time = shortcuts.chains.seconds / (shortcuts.chains.seconds + seconds)
        return max(0.3 * by_time if self.melts else by_time, min(0.9, 5000 / max(self.total, 1)))

    def _affordable(self) -> int:
        """The evaluations with a gradient that the lines may have in all."""
        return int(
            self.search.budget.affordable(3 * self.search.screen_seconds)
            * self._share_before_moves()
        )

    def _patience(self) -> int:
        """How many evaluations one polishing may take."""
        return int(np.clip(self._affordable() // 8, 30, ROUGH.evaluations))

    def _trials(self) -> Floats:
        """The best of a group of candidates for each trial; sets their lines and genes."""
        search = self.search
        rng = self.search.rng
        affordable = self._affordable()
        widest = np.clip(_SECONDS_PER_STEP / (3 * search.screen_seconds), 1, _MOST_TRIALS)
        n = int(np.clip(affordable // 3000, 1, widest))
        search.budget.reserve(n)
        group = int(np.clip(affordable // (4 * n), 1, self.group))
        parents = [self.lines[k] for k in rng.integers(len(self.lines), size=n)]
        draws = rng.random(n)
        if self.progress < self.explore:
            is_new = draws * self.explore >= self.progress
            kinds = [(is_new, self._new_lattices, group), (~is_new, self._variants, -(-group // 8))]
        else:
            mutates = (draws < 0.6) & (self._has_choices or not search.shortcuts.favour_gradients)
            relocates = ~mutates & (rng.random(n) < 0.7) & (group > 3)
            kinds = [
                (mutates, self._mutations, -(-group // 3)),
                (relocates, self._relocations, group // 3),
                (~mutates & ~relocates, self._shakes, 1),
            ]
        X = np.array([line.x for line in parents])
        self.genes = np.array([line.genes for line in parents])
        for rows, make, size in kinds:
            if rows.any():
                found, genes = make(X[rows], self.genes[rows], size)
                best = search.best_of_groups(found, search.single_aim(rows.sum()))
                X[rows] = found[best]
                self.genes[rows] = genes[best]
        if self.progress < self.explore:
            for k in np.flatnonzero(is_new):
                parents[k] = LocalOptimum(self.genes[k], X[k])
        self.pending = parents
        return X

    @property
    def _has_choices(self) -> bool:
        """Whether more than the positions varies."""
        encoding = self.search.encoding
        return bool(encoding.varying) or encoding.count[0] < encoding.count[1]

    def _new_lattices(self, X: Floats, genes: Floats, size: int) -> Candidates:
        """Random lattices, of the parent's turbines or of one random kind."""
        search = self.search
        is_alike = search.rng.random((len(X), 1)) < 0.5
        X = np.where(is_alike, candidates.of_one_kind(search, len(X)), X).repeat(size, axis=0)
        genes = candidates.random_genes(search, len(X))
        return candidates.on_lattices(search, X, genes), genes

    def _variants(self, X: Floats, genes: Floats, size: int) -> Candidates:
        genes = candidates.similar_genes(self.search, genes, size)
        return candidates.on_lattices(self.search, X.repeat(size, axis=0), genes), genes

    def _mutations(self, X: Floats, genes: Floats, size: int) -> Candidates:
        return candidates.mutated(self.search, X.repeat(size, axis=0)), genes.repeat(size, axis=0)

    def _relocations(self, X: Floats, genes: Floats, size: int) -> Candidates:
        return candidates.relocated(self.search, X, size), genes.repeat(size, axis=0)

    def _shakes(self, X: Floats, genes: Floats, size: int) -> Candidates:
        return candidates.shaken(self.search, X), genes
