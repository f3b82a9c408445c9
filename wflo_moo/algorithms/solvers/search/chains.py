"""Chains of single-turbine moves on a problem's layouts: the Python front of `run_chains`."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from wflo_moo.algorithms.core.move_rules import Sizes, rules_of
from wflo_moo.algorithms.solvers.kernels.chain import WALK, ChainStates, Goal, run_chains
from wflo_moo.algorithms.solvers.kernels.totals import MoveForms
from wflo_moo.algorithms.solvers.search import tuning
from wflo_moo.algorithms.solvers.search.fitted_forms import Fitted, own_form
from wflo_moo.algorithms.solvers.search.merit import Aim
from wflo_moo.algorithms.solvers.search.model import Model
from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Bools, Floats
from wflo_moo.objectives import ArrayCable
from wflo_moo.objectives.offers import Measure, MoveForm
from wflo_moo.problems.encodings.base import Encoding
from wflo_moo.problems.encodings.choices import Choice, Range
from wflo_moo.wakes.kernels.incremental import MoveModel
from wflo_moo.wakes.kernels.ledgers import SPARE_ROTORS
from wflo_moo.wakes.kernels.pair_ledger import PairTables
from wflo_moo.wakes.kernels.threads import in_threads, threads_for_seconds


def variants_of(encoding: Encoding) -> Floats:
    """Hub height, rotor diameter and kind (n, 3) of the turbines that tables and maps are made for.

    A range of sizes has its ends, and its middle if nothing else varies.
    """

    def levels(choice: Choice | None, own: float) -> Sequence[float]:
        if isinstance(choice, Range):
            return np.linspace(*choice.bounds, 3 if len(encoding.varying) == 1 else 2).tolist()
        return choice.values if choice else [own]

    choices = encoding.choices
    return np.array(
        [
            (height, diameter, kind)
            for kind, turbine in enumerate(encoding.turbines)
            for height, diameter in product(
                levels(choices.hub_height, turbine.hub_height),
                levels(choices.rotor_diameter, turbine.rotor_diameter),
            )
        ],
        dtype=float,
    )


def move_seconds(model: Model, is_exact: bool, forms: Sequence[MoveForm]) -> float:
    """About how long a move takes, on the ``model``'s own ledger or on tables, with these forms."""
    encoding = model.parts.encoding
    most = encoding.count[1]
    seconds, per_turbine = tuning.TABLE_MOVE_SECONDS
    if is_exact:
        seconds, on_cells, elsewhere = tuning.EXACT_MOVE_SECONDS
        is_tabulated = encoding.cells is not None and not encoding.varying
        per_turbine = (on_cells if is_tabulated else elsewhere) * len(model.flow.wind.directions)
    routes = any(isinstance(term, ArrayCable) for form in forms for term, _ in form.terms)
    if routes or any(form.per_cable or form.per_land for form in forms):
        seconds += tuning.TREE_SECONDS * most**2
    n_receptors = sum(len(form.receptors.points) for form in forms if form.receptors)
    return seconds + per_turbine * most + tuning.RECEPTOR_SECONDS * n_receptors


def goes_by_count(model: Model, forms: Sequence[MoveForm]) -> Bools:
    """The columns that only the count of turbines changes, so that no other move mends them."""
    is_cost = [
        form.measure == Measure.COST
        and not (form.per_kw or form.per_cable or form.per_land or form.terms)
        for form in forms
    ]
    return model.columns.made_of(is_cost) & (not model.parts.encoding.varying)


class Chains:
    """Runs chains on the ledger of ``source``, with a form for each objective of ``model``."""

    def __init__(
        self, model: Model, source: MoveModel | PairTables, forms: Sequence[Fitted]
    ) -> None:
        self.model = model
        self.source = source
        self.forms = forms
        self.is_exact = isinstance(source, MoveModel)
        parts = model.parts
        self.most = parts.encoding.count[1] + (0 if parts.fixed is None else parts.fixed.on.size)
        offered = [own_form(each, self.most) for each in model.columns.objectives]
        self.is_fitted = np.array([form is None or bool(form.terms) for form in offered])
        self.seconds = move_seconds(
            model, self.is_exact, [form._replace(terms=()) for form, _ in forms]
        )
        self.variants = variants_of(parts.encoding)
        self.bystanders = source.bystanders if isinstance(source, MoveModel) else None
        rules = rules_of(parts.encoding)
        if not self.is_exact:  # tables know only their own sizes
            heights, diameters = (
                Sizes(np.unique(column) if len(sizes.values) else sizes.values, False)
                for column, sizes in zip(
                    self.variants.T, (rules.heights, rules.diameters), strict=False
                )
            )
            rules = rules._replace(
                heights=heights,
                diameters=diameters,
                jump_share=tuning.JUMP_SHARE,
                reach=tuning.REACH,
                least_step=tuning.LEAST_STEP,
            )
        self.rules = rules

    def begin(self, starts: Batch, rng: np.random.Generator, within: Bools | None) -> ChainStates:
        """Chains that keep the counts of ``starts``, and change only the slots ``within``."""
        last = starts.joined(self.model.parts.fixed).joined(self.bystanders).copy()
        n_chains, n_slots = starts.on.shape
        walks = np.zeros(n_chains, WALK)
        walks["least"] = walks["most"] = last.n_turbines
        walks["power_scale"] = 1.0
        movable = np.zeros(last.on.shape, bool)
        movable[:, :n_slots] = True if within is None else within
        return ChainStates(
            walks,
            np.asarray(rng.integers(2**63, size=n_chains), np.uint64),
            np.zeros((n_chains, len(self.model.columns.matrix), 2)),
            movable,
            last,
            last.copy(),
            np.zeros((2, n_chains, len(self.forms))),
            np.zeros(last.on.shape),
        )

    def goal(self, aim: Aim, n_slots: int) -> Goal:
        """The aims as the kernel takes them. A form that none of them needs stays at zero."""
        columns = self.model.columns
        needed = columns.needed_by(aim)
        idle: Fitted = MoveForm(Measure.NOTHING), None
        forms, maps = zip(
            *(f if k in needed else idle for k, f in enumerate(self.forms)), strict=True
        )
        # Running sums round otherwise than fresh ones.
        ceilings = aim.ceilings + 1e-14 * np.abs(aim.ceilings)
        is_alone = (columns.matrix == 1) & (np.count_nonzero(columns.matrix, axis=1) == 1)[:, None]
        bounds = self.model.parts.encoding.site.bounds
        return Goal(
            MoveForms.of(forms, maps, self.most, self.variants, bounds),
            columns.matrix,
            (aim.weights[..., None] * columns.matrix).sum(axis=1),
            ceilings,
            goes_by_count(self.model, [form for form, _ in self.forms]),
            np.where(is_alone, ceilings[..., None], np.inf).min(axis=1),
            np.zeros((len(ceilings), len(forms))),
            np.ones((len(ceilings), n_slots)),
        )

    def run(self, goal: Goal, states: ChainStates, moves: int, hot: float, cold: float) -> None:
        """Let each chain make that many moves, the first of which only scores its start."""
        walks = states.walks
        walks["moves"], walks["hot"], walks["cold"] = moves, hot, cold
        n_slots = states.last.on.shape[1]
        ours = self.model.parts.encoding.n_slots
        others = np.arange(n_slots - 1, ours - 1, -1)  # bystanders first, then fixed turbines
        rules = self.rules._replace(
            usable=np.concatenate([others, self.rules.usable]),
            n_bystanders=0 if self.bystanders is None else self.bystanders.on.size,
        )

        def run_rows(rows: np.ndarray) -> None:
            run_chains(self.source.ledger(n_slots + SPARE_ROTORS), rules, goal, states, rows)

        threads = min(threads_for_seconds(len(walks) * moves * self.seconds), len(walks))
        in_threads(run_rows, [np.arange(k, len(walks), threads) for k in range(threads)], threads)
        self.model.budget.spend(walks["evaluations"].sum(), self.seconds)
