"""The shortcuts that a problem's parts offer, found without scoring any layout."""

from dataclasses import dataclass

from wflo_moo.algorithms.solvers.search import tuning
from wflo_moo.algorithms.solvers.search.chains import goes_by_count, move_seconds, variants_of
from wflo_moo.algorithms.solvers.search.fitted_forms import expected_form, own_form
from wflo_moo.algorithms.solvers.search.model import Model
from wflo_moo.objectives.offers import Measure, MoveForm
from wflo_moo.problems.encodings.base import HasFreePositions
from wflo_moo.problems.parts import FarmParts
from wflo_moo.wakes.model import HasSingleMoves, HasStandIns, offer_of

_MAX_PLACES = 2e7  # slots x directions of an exact ledger, at 16 bytes each


@dataclass(eq=False)
class Shortcuts:
    """The ``true`` model, and those that serve each kind of local search, or None.

    ``rough`` is the cheapest model with a gradient, and ``fine`` the most exact. ``screen``
    ranks the candidates that a search might start from. ``stepwise`` is the most exact whose flow
    follows single moves. ``has_tables`` says that tables of one and two turbines would serve.
    """

    true: Model
    screen: Model | None = None
    rough: Model | None = None
    fine: Model | None = None
    stepwise: Model | None = None
    has_tables: bool = False

    @classmethod
    def of(cls, parts: FarmParts) -> "Shortcuts":
        """What these parts offer."""
        true = Model(parts, parts.flow)
        if not (parts.complete and parts.encoding.has_plain_rules):
            return cls(true)
        offer = offer_of(parts.flow, HasStandIns)
        models = [*(Model(parts, flow) for flow in (offer.stand_ins() if offer else ())), true]
        cheapest = min(models[::-1], key=lambda model: model.flow_seconds)
        found = cls(true, screen=None if cheapest is true else cheapest)
        is_free = isinstance(parts.encoding, HasFreePositions)
        smooth = [model for model in models if model.has_gradient]
        if smooth and is_free and true.differentiable[: true.columns.n_obj].any():
            found.rough = smooth[0]
            found.fine = smooth[-1]
        if not found.needs_turbulence:
            found.stepwise = next(filter(_follows_moves, models[::-1]), None)
        # Tables leave out how wakes overlap, so they lose where the true flow is quick enough.
        is_plain = (
            found.sees_gradients
            and true.flow.smooth
            and not (parts.limits or parts.encoding.varying)
        )
        is_better_exact = found.stepwise is true and (
            not is_free or found.has_few_directions or is_plain
        )
        found.has_tables = (
            not is_better_exact and len(variants_of(parts.encoding)) <= tuning.MOST_VARIANTS
        )
        return found

    @property
    def models(self) -> list[Model]:
        """The distinct models, the true one first."""
        models = self.true, self.screen, self.rough, self.fine, self.stepwise
        return [model for model in dict.fromkeys(models) if model]

    @property
    def forms(self) -> list[MoveForm]:
        """The form of each objective for single moves, as far as it is known before any fit."""
        most = self.true.parts.encoding.count[1]
        objectives = self.true.columns.objectives
        return [own_form(each, most) or expected_form(each) for each in objectives]

    @property
    def needs_turbulence(self) -> bool:
        """Whether single moves must follow each turbine's turbulence, as only tables can."""
        return any(form and form.measure == Measure.TURBULENCE for form in self.forms)

    @property
    def sees_gradients(self) -> bool:
        """Whether polishing follows every objective and limit, and the wakes as they are."""
        return self.rough is not None and not self.has_gaps and bool(self.true.differentiable.all())

    @property
    def favour_exact_moves(self) -> bool:
        """Whether exact moves can gain what polishing and tables cannot."""
        if self.stepwise is None:
            return False
        if self.has_tables:
            return not (
                self.stepwise.flow.smooth and isinstance(self.true.parts.encoding, HasFreePositions)
            )
        return not self.sees_gradients or bool(self.true.parts.encoding.varying)

    @property
    def quickest(self) -> float:
        """About how long [s] an evaluation of the quickest kind takes, with its checks."""
        checked = 1 + any(bool(form.terms) for form in self.forms)
        if self.has_tables:
            return checked * move_seconds(self.true, False, self.forms)
        if self.stepwise and self.favour_exact_moves:
            return checked * move_seconds(self.stepwise, True, self.forms)
        return self.rough.gradient_seconds if self.rough else self.true.seconds

    @property
    def has_crowded_end(self) -> bool:
        """Whether a limit may decide how many turbines fit, which only long searches find out."""
        parts = self.true.parts
        least, most = parts.encoding.count
        is_placed = ~goes_by_count(self.true, self.forms)[self.true.columns.n_obj :]
        is_free = isinstance(parts.encoding, HasFreePositions)
        return is_free and least < most and bool(is_placed.any())

    @property
    def has_few_directions(self) -> bool:
        """Whether the wind leaves gaps between its directions that a layout can use."""
        return len(self.true.flow.wind.directions) <= tuning.FEW_DIRECTIONS

    @property
    def has_gaps(self) -> bool:
        """Whether sharp wakes come from few directions, so that anything smooth misleads."""
        return self.has_few_directions and bool(self.stepwise and not self.stepwise.flow.smooth)


def _follows_moves(model: Model) -> bool:
    offer = offer_of(model.flow, HasSingleMoves)
    places = model.parts.encoding.n_slots * len(model.flow.wind.directions)
    return offer is not None and places <= _MAX_PLACES and offer.single_moves(None) is not None
