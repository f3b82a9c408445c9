"""Lines of descent from lattices: each is annealed or changed, polished, and kept if it gains."""

from dataclasses import dataclass
from itertools import pairwise
from math import ceil

import numpy as np

from wflo_moo.algorithms.solvers.search import candidates, tuning
from wflo_moo.algorithms.solvers.search.chains import Chains
from wflo_moo.algorithms.solvers.search.cooling import Cooling
from wflo_moo.algorithms.solvers.search.polish import Effort, polish
from wflo_moo.algorithms.solvers.search.search import Search
from wflo_moo.farm.arrays import Floats
from wflo_moo.problems.encodings.lattices import Genes

Candidates = tuple[Floats, Floats]  # vectors, and the genes behind each


@dataclass(eq=False)
class LocalOptimum:
    """A line of descent: the genes of its lattice, its present layout and that layout's score."""

    genes: Floats
    x: Floats
    violation: float = np.inf
    f: float = np.inf
    is_finished: bool = False  # polished finely


class MultiStart:
    """The strategy of `Lattice`, whose parameters it takes, on a ``share`` of the run's effort."""

    def __init__(
        self,
        search: Search,
        pop_size: int | None = None,
        explore: float | None = None,
        group: int = 100,
        share: float = 1.0,
    ) -> None:
        self.search = search
        few = search.shortcuts.has_few_directions
        self.pop_size = pop_size or tuning.LINES[few]
        self.explore = tuning.EXPLORING[few] if explore is None else explore
        self.group = group
        self.share = share
        self.lines: list[LocalOptimum] = []
        self.starts: list[LocalOptimum] = []  # the user's, which are polished first
        self.pending: list[LocalOptimum] = []  # the line of each proposal
        self.genes: Floats = np.empty(0)
        self.progress = 0.0
        self.annealing_effort = 0.0
        self.is_finishing = False
        self.last_moves: Cooling | None = None
        site = search.encoding.site
        is_roomy = search.encoding.count[1] * site.min_spacing**2 < tuning.ROOMY * site.polygon.area
        self.last_heat, self.last_share = tuning.MELTING if is_roomy else tuning.SETTLING

    def first(self, given: Floats) -> Floats:
        """The given layouts, and some lattices."""
        search = self.search
        affordable = search.budget.affordable(search.shortcuts.true.seconds)
        n = int(np.clip(tuning.START_SHARE * affordable, 1, tuning.FIRST_LATTICES))
        self.genes = candidates.random_genes(search, len(given) + n)
        Genes(*self.genes.T).n_turbines[-1] = 1.0  # often best, and far from most draws
        alike = candidates.of_one_kind(search, n)
        X = np.vstack([given, candidates.on_lattices(search, alike, self.genes[len(given) :])])
        self.pending = [LocalOptimum(self.genes[k], X[k]) for k in range(len(X))]
        self.starts = self.pending[: len(given)]
        return X

    def propose(self, spent: float) -> Floats:
        """An improved layout for each of some trials; at last, the best of some exact moves."""
        search = self.search
        share = self._share_before_moves()
        if self.last_moves is None and spent >= share and share < 1:
            leader = self.lines[0]
            score = leader.violation, leader.f
            self.last_moves = Cooling.finishing(search, leader.x, score, self.last_heat)
        if self.last_moves is not None:
            return self.last_moves.propose(max(spent - share, 0) / (1 - share))

        self.progress = min(spent / share, 1.0)
        is_late = self.progress > max(self.explore, tuning.FINE_FROM)
        self.is_finishing = search.favour_gradients and is_late and not self.lines[0].is_finished
        if self.is_finishing or self.starts:
            self.pending = (self.starts or self.lines[:1])[: max(search.budget.left // 2, 1)]
            self.starts = []
            return self._polished(self._begin(self.pending))
        if search.table_moves and self._should_anneal:
            return self._anneals(search.table_moves)
        return self._polished(self._trials())

    def accept(self, X: Floats, f: Floats, violation: Floats) -> None:
        """Take in the problem's verdict on the last proposals."""
        if self.last_moves is not None:
            self.last_moves.accept(X, f, violation)
            return
        search = self.search
        leader = self.lines[0] if self.lines else None
        leeway = tuning.UPHILL * abs(leader.f) / search.encoding.count[1] if leader else 0.0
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
            b for a, b in pairwise(ranked) if abs(b.f - a.f) > tuning.SAME_OPTIMUM * abs(a.f)
        ]
        later = max(self.progress - self.explore, 0) / max(1 - self.explore, 1e-9)
        del self.lines[max(round(self.pop_size ** (1 - later)), 1) :]

    def adopt(self, x: Floats, f: float) -> None:
        """Take a feasible layout from elsewhere that is better than all, as the leading line."""
        self.lines.insert(0, LocalOptimum(self.lines[0].genes, x, 0.0, f))

    @property
    def _should_anneal(self) -> bool:
        budget = self.search.budget
        has_had_share = self.annealing_effort > tuning.ANNEAL_SHARE * self.share * budget.effort
        return budget.is_behind or not (has_had_share and self.search.favour_gradients)

    def _share_before_moves(self) -> float:
        """The share of the budget before exact moves take over, where only they see the edges."""
        search = self.search
        budget = search.budget
        if search.exact_moves is None or not search.shortcuts.favour_exact_moves:
            return 1.0
        if budget.is_timed:
            return 1 - self.last_share
        before = search.table_moves.seconds if search.table_moves else search.screen_seconds
        n_before = (1 - self.last_share) / budget.price(before)
        return n_before / (n_before + self.last_share / budget.price(search.exact_moves.seconds))

    def _begin(self, parents: list[LocalOptimum]) -> Floats:
        """The layouts of these lines, for as many proposals."""
        self.search.reserve(len(parents))
        self.genes = np.array([line.genes for line in parents])
        return np.array([line.x for line in parents])

    def _anneals(self, chains: Chains) -> Floats:
        """New lines from hot anneals, and later also warm anneals of the lines."""
        search = self.search
        budget = search.budget
        rng = search.rng
        before = budget.effort
        n_turbines = search.encoding.unpack(self.lines[0].x[None]).n_turbines[0]
        effort = self.share * budget.total / tuning.LEAST_ANNEALS
        moves = search.worthwhile_moves(chains, tuning.SINGLE_MOVES * n_turbines, effort)
        n = 2 if effort >= 2 * search.anneal_effort(chains, moves) else 1  # for two threads
        self.pending = [self.lines[int(len(self.lines) * k**2)] for k in rng.random(n)]
        signs = rng.choice([-1, 0, 1], n, p=tuning.COUNT_STEPS)
        steps = candidates.count_steps(search, signs, self.progress)
        X = candidates.recounted(search, self._begin(self.pending), steps)
        hot = tuning.WARM * (tuning.HOT / tuning.WARM) ** rng.random()
        if self.progress < self.explore or rng.random() < tuning.NEW_SHARE:
            self.pending = [LocalOptimum(*each) for each in zip(self.genes, X, strict=True)]
            hot = tuning.HOT
        X = search.annealed(chains, X, search.single_aim(n), moves, hot, tuning.COLD)
        self.annealing_effort += budget.effort - before
        return X

    def _polished(self, X: Floats) -> Floats:
        search = self.search
        model = search.shortcuts.fine if self.is_finishing else search.shortcuts.rough
        if model is None or not search.favour_gradients:
            return X
        if model.parts.limits:
            search.calibrate(self.lines[0].x)
        effort = Effort(*tuning.FINE if self.is_finishing else tuning.ROUGH)
        affordable = self._affordable(model.gradient_seconds)
        evaluations = affordable if self.is_finishing else max(affordable // 8, 30)
        effort = effort._replace(evaluations=min(evaluations, effort.evaluations))
        return polish(model, X, search.single_aim(len(X)), [effort])

    def _affordable(self, seconds: float) -> int:
        """The evaluations that take so long which the lines may still have."""
        return int(self.search.budget.affordable(seconds) * self._share_before_moves())

    def _trials(self) -> Floats:
        """The best of a group of candidates for each trial; sets their lines and genes."""
        search = self.search
        rng = search.rng
        seconds = 3 * search.screen_seconds  # with a gradient
        affordable = self._affordable(seconds)
        widest = np.clip(tuning.TRIAL_SECONDS / seconds, 1, tuning.MOST_TRIALS)
        n = int(np.clip(affordable // tuning.TRIAL_EVALUATIONS, 1, widest))
        group = int(np.clip(affordable // (4 * n), 1, self.group))
        self.pending = [self.lines[k] for k in rng.integers(len(self.lines), size=n)]
        X = self._begin(self.pending)
        draws = rng.random(n)
        is_new = (draws * self.explore >= self.progress) & (self.progress < self.explore)
        if self.progress < self.explore:
            size = ceil(tuning.VARIANT_SHARE * group)
            kinds = [(is_new, self._new_lattices, group), (~is_new, self._variants, size)]
        else:
            size = ceil(tuning.CHANGE_SHARE * group)
            encoding = search.encoding
            has_choices = bool(encoding.varying) or encoding.count[0] < encoding.count[1]
            mutates = (draws < tuning.MUTATION_SHARE) & (has_choices or not search.favour_gradients)
            relocates = ~mutates & (rng.random(n) < tuning.RELOCATION_SHARE) & (size > 1)
            kinds = [
                (mutates, self._mutations, size),
                (relocates, self._relocations, size),
                (~mutates & ~relocates, self._shakes, 1),
            ]
        for rows, make, size in kinds:
            if rows.any():
                found, genes = make(X[rows], self.genes[rows], size)
                best = search.best_of_groups(found, search.single_aim(rows.sum()))
                X[rows] = found[best]
                self.genes[rows] = genes[best]
        for k in np.flatnonzero(is_new):
            self.pending[k] = LocalOptimum(self.genes[k], X[k])
        return X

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
