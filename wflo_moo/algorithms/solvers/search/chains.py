"""Chains of single-turbine moves on a problem's layouts: the Python front of `run_chain`."""

from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from wflo_moo.algorithms.core.move_rules import Rules, rules_of
from wflo_moo.algorithms.solvers.kernels.chain import Goal, Walk, run_chain
from wflo_moo.algorithms.solvers.kernels.totals import MoveForms
from wflo_moo.algorithms.solvers.search.merit import Aim
from wflo_moo.algorithms.solvers.search.model import Model
from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Bools
from wflo_moo.objectives import base as objectives
from wflo_moo.objectives.offers import HasMoveForm, Measure, MoveForm
from wflo_moo.wakes.kernels.incremental import Bearings, MoveModel
from wflo_moo.wakes.model import HasSingleMoves, offer_of

_MAX_PLACES = 2e7  # slots x directions, at 16 bytes each


class Outcome(NamedTuple):
    """A chain's best state and its merit, and where it and its temperature ended."""

    best: Batch
    merit: float
    last: Batch
    temperature: float
    evaluations: int


class Chains:
    """Runs chains on a `Model` whose flow offers single moves."""

    def __init__(self, model: Model) -> None:
        self.model = model
        parts = model.parts
        self.n_fixed = 0 if parts.fixed is None else parts.fixed.on.size
        self.most = parts.encoding.count[1] + self.n_fixed
        offers = [objectives.offer_of(each, HasMoveForm) for each in model.columns.objectives]
        self.forms = [offer and offer.move_form(self.most) for offer in offers]
        self.supported = model.columns.made_of([form is not None for form in self.forms])
        pairs = len(model.flow.wind.directions) * self.most
        spatial = any(form and form.measure in (Measure.CABLE, Measure.LAND) for form in self.forms)
        each = 1e-9 if parts.encoding.cells is not None and not parts.encoding.varying else 3e-9
        self.seconds = 2e-6 + each * pairs + 3e-9 * spatial * self.most**2

    @staticmethod
    def suit(model: Model) -> bool:
        """Whether the model's flow can follow single moves in the memory allowed."""
        offer = offer_of(model.flow, HasSingleMoves)
        places = model.parts.encoding.n_slots * len(model.flow.wind.directions)
        return offer is not None and places <= _MAX_PLACES and offer.single_moves(None) is not None

    @cached_property
    def _moves(self) -> MoveModel:
        encoding = self.model.parts.encoding
        alike = not encoding.varying and not self.n_fixed
        moves = cast(HasSingleMoves, self.model.flow).single_moves(
            encoding.cells if alike else None
        )
        return cast(MoveModel, moves)

    @cached_property
    def _rules(self) -> Rules:
        return rules_of(self.model.parts.encoding)

    @cached_property
    def _bearings(self) -> Bearings:
        return Bearings.of(self._moves.conditions)

    def goal(self, aim: Aim) -> Goal:
        """The aim of one layout as the kernel takes it, less what no move can update."""
        aim = aim.only(self.supported)
        columns = self.model.columns
        needed = columns.needed_by(aim)
        forms = [form for k in needed if (form := self.forms[k])] or [MoveForm(Measure.NOTHING)]
        matrix = columns.matrix[:, needed] if len(needed) else np.zeros((len(columns.matrix), 1))
        limited = np.isfinite(aim.ceilings[0])
        ceilings = aim.ceilings[0, limited]
        return Goal(
            MoveForms.of(forms, self.most, len(self.model.flow.turbines)),
            (aim.weights[0, :, None] * matrix).sum(axis=0),
            np.ascontiguousarray(matrix[limited]),
            ceilings + 1e-14 * np.abs(ceilings),  # running sums round otherwise than fresh ones
            float(self.model.power_scale),
        )

    def run(
        self,
        start: Batch,
        goal: Goal,
        walk: Walk,
        rng: np.random.Generator,
        within: Bools | None = None,
    ) -> Outcome:
        """Run a chain from a batch of one, changing only the slots ``within``, if given."""
        moves = self._moves
        rules = self._rules
        current = start.joined(self.model.parts.fixed).joined(moves.bystanders).copy()
        n_slots = start.on.shape[1]
        held = np.arange(current.on.shape[1] - 1, n_slots - 1, -1)  # bystanders first
        walk = walk._replace(least=walk.least + len(held), most=walk.most + len(held))
        n_bystanders = len(held) - self.n_fixed
        free = rules.usable
        if within is not None:
            held = np.concatenate([held, np.flatnonzero(start.on[0] & ~within)])
            free = free[within[free]]
        usable = np.concatenate([held, free])
        rules = rules._replace(usable=usable, n_held=len(held), n_bystanders=n_bystanders)
        best = current.copy()
        stream = rng.integers(2**63, size=1, dtype=np.uint64)
        flow = moves.shape, moves.conditions, moves.table, self._bearings
        temperature, evaluations, merit = run_chain(*flow, rules, goal, walk, current, best, stream)
        placed = slice(None), slice(n_slots)
        return Outcome(best.take(placed), merit, current.take(placed), temperature, evaluations)
