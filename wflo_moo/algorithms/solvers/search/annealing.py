"""Annealing on a ledger, with what that only approximates corrected by the true parts."""

import numpy as np

from wflo_moo.algorithms.solvers.kernels.chain import BEST, LAST
from wflo_moo.algorithms.solvers.search import tuning
from wflo_moo.algorithms.solvers.search.chains import Chains
from wflo_moo.algorithms.solvers.search.merit import Aim
from wflo_moo.algorithms.solvers.search.model import Model
from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Bools, Floats
from wflo_moo.objectives.offers import Measure
from wflo_moo.wakes.fields import WOHLER_EXPONENT
from wflo_moo.wakes.model import TURBULENCE


class Annealing:
    """Chains from the layouts ``starts``, each toward its own aim, that go on stage by stage.

    Where a ceiling hangs on the flow, each stage first scales the ledger to agree with the ``true``
    model. An objective with a fitted form is asked after each *segment* of moves whether to keep
    them (delayed acceptance); segments shorten as it refuses more.
    """

    def __init__(
        self, chains: Chains, true: Model, starts: Batch, aim: Aim, within: Bools | None = None
    ) -> None:
        self.chains = chains
        self.true = true
        self.budget = true.budget
        self.n_slots = starts.on.shape[1]
        self.states = chains.begin(starts, self.budget.algorithm.random_state, within)
        self.goal = chains.goal(aim, self.states.last.on.shape[1])
        forms = self.goal.forms
        self.fitted = np.flatnonzero(chains.is_fitted & (forms.measure != Measure.NOTHING))
        self.has_fatigue = bool((forms.measure == Measure.TURBULENCE).any())
        is_limited = self.goal.matrix[np.isfinite(aim.ceilings).any(axis=0)].any(axis=0)
        on_power = (forms.factors[:, 0] != 0) | (forms.measure == Measure.COST_PER_POWER)
        is_approximate = not (chains.is_exact and chains.model.is_true)
        self.needs_flow = self.has_fatigue or bool(is_approximate and (is_limited & on_power).any())
        self.segment = 0.0  # moves

    @property
    def best(self) -> Batch:
        """Each chain's best layout of the last stage."""
        return self.states.best.take((slice(None), slice(self.n_slots)))

    def allow_counts(self, least: int, most: int) -> None:
        """Let the chains add and remove turbines."""
        others = self.states.last.on.shape[1] - self.n_slots
        self.states.walks["least"], self.states.walks["most"] = least + others, most + others

    def run(self, moves: int, hot: float, cold: float) -> None:
        """One stage, in which the share of worsening moves accepted falls from hot to cold."""
        n_chains = len(self.states.walks)
        if self.needs_flow and self.budget.left > 4 * n_chains:
            self._calibrate()
        moves = min(moves, self.budget.left // n_chains)
        if len(self.fitted):
            self._run_in_segments(moves, hot, cold)
        elif moves:
            self.chains.run(self.goal, self.states, moves, hot, cold)

    def _calibrate(self) -> None:
        states = self.states
        self.chains.run(self.goal, states, 1, 1.0, 1.0)
        solved = self.true.solve(
            states.last.take((slice(None), slice(self.n_slots))), self.has_fatigue
        )
        own = states.walks["last_power_kw"]
        states.walks["power_scale"] *= np.where(own > 0, solved.power_kw / np.maximum(own, 1e-9), 1)
        if self.has_fatigue:
            true = solved.figures[TURBULENCE] ** WOHLER_EXPONENT
            is_known = states.last.on & (states.fatigue > 0)
            np.divide(true, states.fatigue, out=self.goal.fatigue_scales, where=is_known)

    def _run_in_segments(self, moves: int, hot: float, cold: float) -> None:
        """Spend the effort of that many moves, and as much again on asking the objectives."""
        budget = self.budget
        states = self.states
        n_chains = len(states.walks)
        if budget.left < 2 * n_chains:
            return
        move = budget.price(self.chains.seconds)
        check = budget.price(self._check_seconds)
        longest = max(tuning.LONGEST_SEGMENT * check / move, tuning.SEGMENT_MOVES)
        self.segment = self.segment or max(check / move, tuning.SEGMENT_MOVES)
        self.chains.run(self.goal, states, 1, 1.0, 1.0)
        present = self._corrected(LAST)
        kept = states.last.copy()
        best = states.last.copy()
        best_scores = self._scores(present)
        began = budget.effort
        done = 0.0
        while done < 1 and budget.left > (tuning.SEGMENT_MOVES + 1) * n_chains:
            # Short segments take long to spend a budget of evaluations.
            length = longest if budget.is_behind else self.segment
            length = int(min(length, moves, budget.left // n_chains - 1)) + 1
            until = done + (length * move + check) / (2 * moves * move)
            shares = hot * (cold / hot) ** np.minimum([done, until], 1)
            self.chains.run(self.goal, states, length - 1, *shares)
            # A chain wanders beyond its ceilings, so only its best is sure to end within them.
            which = LAST if until < 1 else BEST
            layouts = states.last if which == LAST else states.best
            expected = self._penalised(states.values[which])
            biases = self.goal.biases.copy()
            values = self._corrected(which)
            rise = self._penalised(values) - np.maximum(expected, self._penalised(present))
            chances = budget.algorithm.random_state.exponential(size=n_chains)
            is_kept = rise <= states.walks["temperature"] * chances
            scores = self._scores(values)
            is_best = np.array(
                [tuple(a) < tuple(b) for a, b in zip(scores, best_scores, strict=True)]
            )
            _assign(best, layouts, is_best)
            best_scores[is_best] = scores[is_best]
            _assign(kept, layouts, is_kept)
            _assign(states.last, kept)
            present[is_kept] = values[is_kept]
            self.goal.biases[~is_kept] = biases[~is_kept]
            wanted = self.segment * 2 ** (is_kept.mean() - 0.5)
            self.segment = max(min(wanted, longest), tuning.SEGMENT_MOVES)
            done = max(until, (budget.effort - began) / (2 * moves * move * n_chains))
        _assign(states.best, best)

    @property
    def _check_seconds(self) -> float:
        objectives = self.true.objective_seconds[self.fitted].sum()
        return float(objectives) + tuning.SEGMENT_SECONDS / len(self.states.walks)

    def _corrected(self, which: int) -> Floats:
        """The forms' values with the fitted ones made true, and their biases set to match."""
        states = self.states
        layouts, power = (
            (states.best, "best_power_kw") if which == BEST else (states.last, "last_power_kw")
        )
        others = self.chains.bystanders
        ours = layouts.take((slice(None), slice(None if others is None else -others.on.size)))
        self.budget.spend(len(ours.on), self._check_seconds)
        values = states.values[which].copy()
        for k in self.fitted:
            values[:, k] = self.true.columns.objectives[k](ours, states.walks[power].copy())
        self.goal.biases[:] += values - states.values[which]
        return values

    def _excess(self, values: Floats) -> Floats:
        return np.maximum((values[:, None] * self.goal.matrix).sum(axis=2) - self.goal.ceilings, 0)

    def _penalised(self, values: Floats) -> Floats:
        penalty = (self.states.penalties[..., 0] * self._excess(values)).sum(axis=1)
        return (self.goal.weights * values).sum(axis=1) + penalty

    def _scores(self, values: Floats) -> Floats:
        """Each chain's violation and merit."""
        merit = (self.goal.weights * values).sum(axis=1)
        return np.column_stack([self._excess(values).sum(axis=1), merit])


def anneal(
    chains: Chains, true: Model, starts: Batch, aim: Aim, moves: int, hot: float, cold: float
) -> Batch:
    """The layouts after anneals of that many moves each, at their own counts."""
    n_chains = len(starts.on)
    annealing = Annealing(chains, true, starts, aim)
    n_stages = tuning.STAGES if annealing.needs_flow or len(annealing.fitted) else 1
    n_stages = max(n_stages, int(n_chains * moves * chains.seconds / tuning.STAGE_SECONDS))
    shares = hot * (cold / hot) ** (np.arange(n_stages + 1) / n_stages)
    for stage in range(n_stages):
        annealing.run(moves // n_stages, shares[stage], shares[stage + 1])
    found = annealing.best.copy()
    if annealing.needs_flow:
        _mend(chains, true, found, aim, int(tuning.MENDING_SHARE * moves), cold)
    return found


def _mend(chains: Chains, true: Model, found: Batch, aim: Aim, moves: int, cold: float) -> None:
    """Bring layouts that the ledger took to be just within a limit truly within it, in place."""
    limits = np.arange(aim.ceilings.shape[1]) >= true.columns.n_obj
    rows = np.arange(len(found.on))
    for attempt in range(tuning.MENDING_ROUNDS if limits.any() else 0):
        if true.budget.left < 8 * len(rows):
            return
        own = aim.take(rows)
        excess = own.excess(true.table(found.take(rows), own.only(limits)))[:, limits]
        is_near = (excess <= tuning.MENDABLE * np.abs(own.ceilings[:, limits])).all(axis=1)
        if not len(rows := rows[excess.any(axis=1) & is_near]):
            return
        own = aim.take(rows)
        own.ceilings[:, limits] -= (
            tuning.MENDING_MARGIN * 3**attempt * np.abs(own.ceilings[:, limits])
        )
        annealing = Annealing(chains, true, found.take(rows), own)
        annealing.run(moves, cold, cold)
        for column, mended in zip(found, annealing.best, strict=True):
            column[rows] = mended


def _assign(target: Batch, source: Batch, rows: Bools | slice = slice(None)) -> None:
    for column, values in zip(target, source, strict=True):
        column[rows] = values[rows]
