"""Annealing: one layout that changes a turbine at a time, ever less often for the worse."""

from dataclasses import dataclass

import numpy as np

from wflo_moo.algorithms.solvers.kernels.chain import steer
from wflo_moo.algorithms.solvers.search import candidates, tuning
from wflo_moo.algorithms.solvers.search.annealing import Annealing
from wflo_moo.algorithms.solvers.search.budget import PLENTY
from wflo_moo.algorithms.solvers.search.chains import Chains
from wflo_moo.algorithms.solvers.search.search import Search
from wflo_moo.farm.arrays import Floats
from wflo_moo.problems.encodings.base import Encoding
from wflo_moo.problems.encodings.choices import Range


@dataclass(frozen=True)
class Schedule:
    """The shares of worsening moves accepted at the start and the end of a cycle of evaluations."""

    hot: float
    cold: float
    cycle: int

    @classmethod
    def of(
        cls,
        encoding: Encoding,
        hot: float | None = None,
        cold: float | None = None,
        cycle: int | None = None,
    ) -> "Schedule":
        """The schedule with what is not given chosen for ``encoding``."""
        ranges = any(isinstance(choice, Range) for choice in encoding.varying.values())
        on_cells = tuning.ON_CELLS_WITH_RANGES if ranges else tuning.ON_CELLS
        usual, depth = tuning.ON_FREE_POSITIONS if encoding.cells is None else on_cells
        hot = hot or max(usual, cold or 0.0)
        return cls(
            hot, cold or hot / tuning.COOLING, cycle or depth * max(encoding.n_slots, 10) ** 2
        )


class Cooling:
    """The strategy of `Anneal`. Each proposal is the best of at most ``run`` moves."""

    def __init__(self, search: Search, schedule: Schedule, run: int = 10_000) -> None:
        self.search = search
        self.schedule = schedule
        self.current: Floats | None = None
        self.score = (np.inf, np.inf)  # the violation and the objective
        self.temperature = 0.0
        self.annealing: Annealing | None = None
        self.is_finish = False
        self.acceptance = schedule.hot
        self.settling = False
        self.evaluations = 0
        self.cycle_start = (0, 0.0)  # the evaluations and the share of the budget by then
        self.longest_run = int(
            np.clip(min(search.budget.left, schedule.cycle) / tuning.RUNS, tuning.RUNS, run)
        )

    @classmethod
    def finishing(
        cls, search: Search, x: Floats, score: tuple[float, float], hot: float
    ) -> "Cooling":
        """One cycle of exact moves from the layout ``x``, for the rest of the budget."""
        cooling = cls(search, Schedule(hot, hot / tuning.FINISH_COOLING, cycle=PLENTY))
        cooling.current = x[None]
        cooling.score = score
        cooling.is_finish = True
        return cooling

    def first(self, given: Floats) -> Floats:
        """The layouts of which the best begins the chain."""
        search = self.search
        self.settling = len(given) > 0
        if len(given):
            return given
        seconds = search.shortcuts.true.seconds
        affordable = search.budget.affordable(seconds)
        X = search.encoding.sample(
            int(np.clip(tuning.START_SHARE * affordable, 1, tuning.RANDOM_STARTS)), search.rng
        )
        # In a crowded site turbines cannot pass each other, and no chain finds the regular arrays.
        n = int(min(affordable / tuning.RUNS, 0.3 / seconds, tuning.START_LATTICES))
        if search.is_free and n:
            self.settling = True
            genes = candidates.random_genes(search, n)
            X = np.vstack([X, candidates.on_lattices(search, X[:1].repeat(n, axis=0), genes)])
        return X

    def propose(self, spent: float) -> Floats:
        """The best of a run of moves or, with no shortcut for them, a few single ones."""
        search = self.search
        schedule = self.schedule
        assert self.current is not None
        self.acceptance = schedule.hot * (schedule.cold / schedule.hot) ** self._phase(spent)
        chains = self.chains
        if chains is None:
            affordable = search.budget.affordable(search.shortcuts.true.seconds)
            n = int(np.clip(affordable, 1, tuning.PLAIN_BATCH))
            self.evaluations += n
            search.reserve(n)
            return candidates.mutated(search, self.current.repeat(n, axis=0))
        search.reserve(1)
        # Setting a chain up costs about as much as a move for each turbine.
        usual = max(tuning.RUN_SECONDS / chains.seconds, 5 * search.encoding.count[1])
        moves = int(min(self.longest_run, usual, search.budget.affordable(chains.seconds)))
        if moves == 0:
            return self.current
        if self.annealing is None:
            start = search.encoding.unpack(self.current)
            self.annealing = Annealing(chains, search.shortcuts.true, start, search.single_aim(1))
            self.annealing.allow_counts(*search.encoding.count)
            self.annealing.states.walks["temperature"] = self.temperature
        self.annealing.run(moves, self.acceptance, self.acceptance)
        self.evaluations += moves
        return search.packed(self.annealing.best)

    @property
    def chains(self) -> Chains | None:
        """The tables' chains, or the exact ones if those are true or were asked for."""
        exact = self.search.exact_moves
        if exact and (self.is_finish or exact.model.is_true):
            return exact
        return self.search.table_moves or exact

    def accept(self, X: Floats, f: Floats, violation: Floats) -> None:
        """Take in the problem's verdict on the last proposals."""
        if self.current is not None and self.chains is not None:
            return
        best = np.lexsort((f, violation))[0]
        score = violation[best], f[best]
        is_accepted = score <= self.score
        if not is_accepted and score[0] == 0:
            rise = float(score[1] - self.score[1])
            chance, self.temperature = steer(self.temperature, self.acceptance, rise)
            is_accepted = self.search.rng.random() < chance
        if is_accepted:
            self.current = X[[best]]
            self.score = score

    def _phase(self, spent: float) -> float:
        """How far the present cycle has come, 0 to 1; starts the next when it is over."""
        cycle = self.schedule.cycle
        spell, phase = tuning.SETTLING_SPELL
        if self.settling:  # a good start gets its chance before the first cycle melts it
            self.settling = max(self.evaluations / cycle, spent) < spell
            self.cycle_start = self.evaluations, spent
            return phase
        by_count = (self.evaluations - self.cycle_start[0]) / cycle
        if by_count >= 1:
            self.cycle_start = self.evaluations, spent
            return 0.0
        return max(by_count, (spent - self.cycle_start[1]) / max(1 - self.cycle_start[1], 1e-9))
