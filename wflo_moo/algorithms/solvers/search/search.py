"""What every strategy works with: the problem, its checked shortcuts and the budget."""

from functools import cached_property
from typing import cast

import numpy as np
from pymoo.core.problem import Problem

from wflo_moo.algorithms.core import members
from wflo_moo.algorithms.solvers.search import safety, tuning
from wflo_moo.algorithms.solvers.search.annealing import anneal
from wflo_moo.algorithms.solvers.search.budget import SearchBudget
from wflo_moo.algorithms.solvers.search.chains import Chains, goes_by_count, variants_of
from wflo_moo.algorithms.solvers.search.fitted_forms import Fitted, FormFitter
from wflo_moo.algorithms.solvers.search.merit import Aim
from wflo_moo.algorithms.solvers.search.shortcuts import Shortcuts
from wflo_moo.algorithms.solvers.search.timing import is_timed
from wflo_moo.errors import InputError, warn
from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Bools, Floats, Ints
from wflo_moo.problems.encodings.base import HasFreePositions
from wflo_moo.problems.encodings.lattices import Genes, fit_lattices
from wflo_moo.problems.parts import parts_of
from wflo_moo.wakes.kernels.incremental import MoveModel
from wflo_moo.wakes.kernels.pair_ledger import PairTables
from wflo_moo.wakes.model import HasOwnWakes, HasSingleMoves, offer_of
from wflo_moo.wakes.pair_tables import measure_tables


class Measured:
    """What has been measured of a farm: its tables, and fitted forms by objective."""

    def __init__(self) -> None:
        self.tables: PairTables | None = None
        self.fits: dict[str, Fitted] = {}


class Search:
    """The search of ``problem`` on an algorithm's ``budget``, and with its random numbers."""

    def __init__(self, problem: Problem, budget: SearchBudget) -> None:
        parts = parts_of(problem)
        if parts is None:
            raise InputError(f"{type(budget.algorithm).__name__} needs a wind farm problem.")
        self.problem = problem
        self.encoding = parts.encoding
        self.budget = budget
        self.shortcuts = Shortcuts.of(parts)
        self.columns = self.shortcuts.true.columns
        for model in self.shortcuts.models:
            model.budget = budget
        self.exact_moves: Chains | None = None
        self.table_moves: Chains | None = None
        self.measured = Measured()
        self.is_prepared = False
        self.is_beside = bool(budget.quickest)
        budget.quickest = budget.quickest or self.shortcuts.quickest

    def beside(self, problem: Problem) -> "Search":
        """The search of another form of the problem, on the same budget and measurements."""
        other = Search(problem, self.budget)
        other.measured = self.measured
        return other

    @property
    def rng(self) -> np.random.Generator:
        """The algorithm's random numbers."""
        return self.budget.algorithm.random_state

    @property
    def is_free(self) -> bool:
        """Whether turbines can stand anywhere in the site."""
        return isinstance(self.encoding, HasFreePositions)

    @property
    def screen_seconds(self) -> float:
        """About how long `score` takes for one layout."""
        return (self.shortcuts.screen or self.shortcuts.true).seconds

    @property
    def favour_gradients(self) -> bool:
        """Whether polishing can improve a layout in all that is asked of it."""
        found = self.shortcuts
        sees_all = found.true.differentiable.all() or not (self.table_moves or self.exact_moves)
        return found.rough is not None and not found.has_gaps and bool(sees_all)

    @cached_property
    def movable(self) -> Bools:
        """The columns of ``F`` that can change while the count of turbines stays."""
        return ~goes_by_count(self.shortcuts.true, self.shortcuts.forms)[: self.columns.n_obj]

    def single_aim(self, n: int) -> Aim:
        """The aim of a problem with one objective, for ``n`` layouts."""
        return self.columns.aim(np.ones((n, 1)))

    def prepare(self, X: Floats, F: Floats) -> None:
        """Check each shortcut on these few evaluated layouts, and measure what chains need."""
        if self.is_prepared:
            return
        self.is_prepared = True
        found = self.shortcuts
        if any(map(is_timed, self.columns.objectives)) and self.budget.left:
            self.budget.spend(1, 0.0)  # the layout on which they were timed
        batch = self.encoding.unpack(X[:3])
        affordable = self.budget.affordable(found.true.seconds)
        few = slice(3 if affordable >= safety.EVALUATIONS else 1)
        if len(found.models) == 1 and not (found.rough or found.stepwise or found.has_tables):
            return
        if self.budget.left < safety.EVALUATIONS or affordable < 4:
            self.shortcuts = Shortcuts(found.true)
        elif not safety.parts_agree(found.true, batch.take(few), F[few]):
            self._say("flow and objectives")
            self.shortcuts = Shortcuts(found.true)
        else:
            if affordable < 2 * safety.EVALUATIONS:  # too little to polish on the true flow
                found.fine = found.rough
            self.calibrate(X[0])
            self._check_gradients(batch)
            self._make_chains(batch.take([0]))
        self.budget.quickest = self.budget.quickest if self.is_beside else self.shortcuts.quickest

    def calibrate(self, x: Floats) -> None:
        """Scale each stand-in to give the true power for the layout ``x``."""
        true, *stand_ins = self.shortcuts.models
        if not stand_ins or self.budget.left <= len(stand_ins):
            return
        batch = self.encoding.unpack(x[None])
        power = true.solve(batch).power_kw[0]
        for model in stand_ins:
            if power > 0 and (own := model.solve(batch).power_kw[0]) > 0:
                model.power_scale = float(power / own)

    def reserve(self, n: int) -> None:
        """Keep the budget for the problem's own evaluation of ``n`` proposals."""
        self.budget.reserve(n, self.shortcuts.true.seconds)

    def evaluate(self, X: Floats) -> tuple[Floats, Floats]:
        """The problem's own ``F``, and by how much each layout breaks its constraints."""
        self.budget.spend(len(X), self.shortcuts.true.seconds)
        F, G, H = self.problem.evaluate(X, return_values_of=["F", "G", "H"])
        return F, members.violation(G, H)

    def score(self, X: Floats, aim: Aim) -> tuple[Floats, Floats]:
        """Each layout's merit and violation, by the cheapest model there is."""
        if (screen := self.shortcuts.screen) is None:
            F, violation = self.evaluate(X)
            on_F = Aim(aim.weights[:, : F.shape[1]], aim.ceilings[:, : F.shape[1]])
            return on_F.merit(F), violation + on_F.excess(F).sum(axis=1)
        aim = aim.only(screen.scored)
        table = screen.table(self.encoding.unpack(X), aim)
        return aim.merit(table), aim.excess(table).sum(axis=1)

    def worthwhile_moves(self, chains: Chains, wanted: float, effort: float) -> int:
        """The moves of an anneal: as ``wanted`` within ``effort``, but worth its overhead."""
        budget = self.budget
        true = self.shortcuts.true
        corrections = true.objective_seconds[chains.is_fitted].sum()
        corrections += true.seconds * self.shortcuts.needs_turbulence
        overhead = budget.price(true.seconds) + 2 * tuning.STAGES * corrections
        affordable = effort / self.anneal_effort(chains, 1)
        return int(max(min(wanted, affordable), overhead / budget.price(chains.seconds)))

    def anneal_effort(self, chains: Chains, moves: int) -> float:
        """About how much effort an anneal of that many moves takes."""
        return moves * self.budget.price(chains.seconds) * (1 + chains.is_fitted.any())

    def annealed(
        self, chains: Chains, X: Floats, aim: Aim, moves: int, hot: float, cold: float
    ) -> Floats:
        """``X`` after anneals of that many moves each, at their own counts."""
        moves = min(moves, self.budget.affordable(chains.seconds) // len(X))
        found = anneal(chains, self.shortcuts.true, self.encoding.unpack(X), aim, moves, hot, cold)
        return self.packed(found)

    def packed(self, batch: Batch) -> Floats:
        """The vectors of these layouts, within the bounds to the last bit."""
        return np.clip(self.encoding.pack(batch), self.encoding.xl, self.encoding.xu)

    def best_of_groups(self, X: Floats, aim: Aim) -> Ints:
        """The best row of each equal run of rows in ``X``; there is one run for each aim."""
        n_groups = len(aim.weights)
        size = len(X) // n_groups
        firsts = size * np.arange(n_groups)
        if size == 1 or self.budget.left < len(X):
            return firsts
        merit, violation = self.score(X, aim.take(np.arange(len(X)) // size))
        return firsts + np.lexsort((merit.reshape(-1, size), violation.reshape(-1, size)))[:, 0]

    def _check_gradients(self, batch: Batch) -> None:
        found = self.shortcuts
        smooth = [model for model in dict.fromkeys([found.rough, found.fine]) if model]
        if not all(safety.gradients_agree(model, batch, self.rng) for model in smooth):
            self._say("gradients")
            found.rough = found.fine = None

    def _make_chains(self, first: Batch) -> None:
        found = self.shortcuts
        is_ample = (
            self.budget.evaluations >= tuning.LEAST_FOR_TABLES
            and self.budget.left > tuning.LEAST_FOR_TABLES / 2
        )
        is_offered = not any(form.terms for form in found.forms)
        found.has_tables &= is_ample
        if not (is_ample or is_offered):
            found.stepwise = None
        if not (found.has_tables or found.stepwise):
            return
        variants = variants_of(self.encoding)
        fitter = FormFitter(found.true, variants, self._samples, self.measured.fits)
        forms = [fitter.form_of(objective) for objective in self.columns.objectives]
        if found.stepwise:
            is_alike = not self.encoding.varying and found.true.parts.fixed is None
            flow = cast(HasSingleMoves, found.stepwise.flow)
            moves = cast(MoveModel, flow.single_moves(self.encoding.cells if is_alike else None))
            self.exact_moves = Chains(found.stepwise, moves, forms)
        if found.has_tables:
            tables = self.measured.tables
            if tables is None or (found.needs_turbulence and not tables.has_fatigue):
                tables = self.measured.tables = self._measured_tables(variants)
            self.table_moves = Chains(
                found.true, tables._replace(has_fatigue=found.needs_turbulence), forms
            )
        chains = self.table_moves or self.exact_moves
        if chains and not safety.moves_agree(chains, first):
            self._say("updates for single moves")
            self.exact_moves = self.table_moves = found.stepwise = None
            found.has_tables = False

    def _measured_tables(self, variants: Floats) -> PairTables:
        budget = self.budget
        found = self.shortcuts
        flow = found.true.flow
        offer = offer_of(flow, HasOwnWakes)
        repeats = 1 + found.needs_turbulence
        of_maps = repeats * flow.expected_seconds(1)
        of_pairs = repeats * (offer.own_wakes() if offer else flow).expected_seconds(2)
        for_maps, for_pairs = (
            budget.affordable(seconds, min(share * budget.total, tuning.MEASURING_SECONDS))
            for seconds, share in ((of_maps, tuning.MAPS_SHARE), (of_pairs, tuning.PAIRS_SHARE))
        )
        wanted = for_maps, for_pairs
        site = self.encoding.site
        closest = site.min_spacing or variants[:, 1].min()
        tables, made = measure_tables(flow, site, variants, closest, found.needs_turbulence, wanted)
        budget.spend(made[0], of_maps)
        budget.spend(made[1], of_pairs)
        return tables

    def _samples(self, n: int) -> Batch:
        """Random layouts; with free positions, half are lattices of any extent."""
        encoding = self.encoding
        batch = encoding.unpack(encoding.sample(n, self.rng)).copy()
        if self.is_free:
            genes = self.rng.random((n // 2, len(Genes._fields)))
            rows = slice(n // 2)
            counts = batch.n_turbines[rows]
            x, y, _ = fit_lattices(encoding.site, counts, encoding.n_slots, genes)
            batch.on[rows] = np.arange(encoding.n_slots) < counts[:, None]
            batch.x[rows], batch.y[rows] = x, y
        return batch

    def _say(self, shortcut: str) -> None:
        warn(
            f"The {shortcut} of {self.problem.name()} disagree with its own evaluation, so the "
            "search does without them and is slower."
        )
