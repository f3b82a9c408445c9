"""Forms for objectives that offer none: a map of one turbine's value, and a fit to a few layouts.

Such a form only steers a chain, which asks the objective itself whether to keep what it did.
"""

from collections.abc import Callable

import numpy as np

from wflo_moo.algorithms.solvers.search import tuning
from wflo_moo.algorithms.solvers.search.model import Model
from wflo_moo.algorithms.solvers.search.timing import seconds_of
from wflo_moo.farm import Batch
from wflo_moo.farm.arrays import Floats
from wflo_moo.objectives import Cable, Land, Objective
from wflo_moo.objectives.base import offer_of
from wflo_moo.objectives.offers import HasDerivatives, HasMoveForm, Measure, MoveForm
from wflo_moo.objectives.tariff import Tariff
from wflo_moo.wakes.pair_tables import MAP_NODES, map_nodes, measure_maps

Fitted = tuple[MoveForm, Floats | None]  # a form, and any map (n_variants, n_x, n_y) of costs


class FormFitter:
    """Fits forms to objectives on ``samples``, a varied batch of layouts of ``model``'s problem."""

    def __init__(
        self,
        model: Model,
        variants: Floats,
        samples: Callable[[int], Batch],
        fits: dict[str, Fitted],
    ) -> None:
        self.model = model
        self.variants = variants
        self.samples = samples
        fixed = model.parts.fixed
        self.most = model.parts.encoding.count[1] + (0 if fixed is None else fixed.on.size)
        self._fits = fits

    def form_of(self, objective: Objective) -> Fitted:
        """The objective's own form with its terms fitted, or else one that is fitted as a whole."""
        form = own_form(objective, self.most)
        if form is None:
            return self._fit(objective)
        maps = []
        for term, factor in form.terms:
            fitted, by_place = self._fit(term)
            maps += [] if by_place is None else [factor * by_place]
            form = form._replace(
                per_cable=form.per_cable + factor * fitted.per_cable,
                per_land=form.per_land + factor * fitted.per_land,
                tariff=_plus(form.tariff, factor, fitted.tariff),
            )
        return form, np.sum(maps, axis=0) if maps else None

    def _fit(self, objective: Objective) -> Fitted:
        if objective.name not in self._fits:
            self._fits[objective.name] = self._fitted(objective)
        return self._fits[objective.name]

    def _fitted(self, objective: Objective) -> Fitted:
        model = self.model
        budget = model.budget
        seconds = seconds_of(objective, model.parts)
        effort = min(tuning.MAPS_SHARE * budget.total, tuning.MEASURING_SECONDS)
        if_slow = min(tuning.SLOW_MAP_LAYOUTS * seconds, tuning.SLOW_MAP_SHARE * budget.total)
        effort = max(effort, if_slow)
        affordable = budget.affordable(seconds, effort)
        batch = self.samples(int(np.clip(affordable // 2, *tuning.FIT_SAMPLES))).joined(
            model.parts.fixed
        )
        each_kw = float(model.flow.free_power(batch.take([0])).max())
        # Power is made up, so that it varies by itself and its own effect shows.
        power = each_kw * batch.n_turbines * (0.7 + 0.3 * (0.618 * np.arange(len(batch.on)) % 1))

        def values_of(layouts: Batch, power_kw: Floats) -> Floats:
            budget.spend(len(layouts.on), seconds)
            return objective(layouts, power_kw)

        nodes = map_nodes(affordable / len(self.variants))
        site = model.parts.encoding.site
        try:
            (by_place,) = measure_maps(
                lambda lone: values_of(lone, np.full(len(lone.on), each_kw))[None],
                site,
                self.variants,
                nodes,
            )
        except Exception:  # a user's function need not be defined for one turbine
            by_place = np.zeros((len(self.variants), MAP_NODES, MAP_NODES))
        has_footprint = (
            self.most <= tuning.MOST_FOR_FOOTPRINT[expected_form(objective).per_cable > 0]
        )
        features = [
            self._summed(by_place, batch),
            Land()(batch, power) * has_footprint,
            Cable()(batch, power) * has_footprint,
            power,
            batch.n_turbines,
        ]
        per_map, per_land, per_cable, per_kw, each, constant = _sparse_fit(
            np.column_stack(features), values_of(batch, power)
        )
        none = np.zeros(self.most + 1)
        tariff = Tariff(constant + each * np.arange(self.most + 1), none, none, np.zeros(1), 0.0)
        form = MoveForm(Measure.COST, per_kw, tariff, per_cable=per_cable, per_land=per_land)
        return form, per_map * by_place if per_map else None

    def _summed(self, maps: Floats, batch: Batch) -> Floats:
        """Each layout's sum of the maps' values at its turbines."""
        from scipy.ndimage import map_coordinates

        west, south, east, north = self.model.parts.encoding.site.bounds
        sizes = np.stack([batch.hub_height, batch.rotor_diameter, 1e6 * batch.kind], axis=-1)
        unlike = np.abs(sizes[..., None, :] - self.variants * [1, 1, 1e6]).sum(axis=-1)
        across = (batch.x - west) / (east - west) * (MAP_NODES - 1)
        up = (batch.y - south) / (north - south) * (MAP_NODES - 1)
        at = [unlike.argmin(axis=-1), across, up]
        return (map_coordinates(maps, at, order=1, mode="nearest") * batch.on).sum(axis=1)


def own_form(objective: Objective, most: int) -> MoveForm | None:
    """The form that an objective offers for farms of up to ``most`` turbines, if any."""
    offer = offer_of(objective, HasMoveForm)
    return offer.move_form(most) if offer else None


def expected_form(objective: Objective) -> MoveForm:
    """What the fitted form of an objective without one may hold: cable, if it has derivatives."""
    per_cable = float(offer_of(objective, HasDerivatives) is not None)
    return MoveForm(Measure.COST, per_cable=per_cable, terms=((objective, 1.0),))


def _plus(tariff: Tariff | None, factor: float, other: Tariff | None) -> Tariff:
    assert tariff is not None and other is not None
    return tariff._replace(fixed=tariff.fixed + factor * other.fixed)


def _sparse_fit(features: Floats, values: Floats) -> list[float]:
    """Least squares, with a constant last. Features that explain little are dropped in turn."""
    usable = np.isfinite(features).all(axis=1) & np.isfinite(values)
    features, values = features[usable], values[usable]
    scale = np.append(np.abs(features).max(axis=0, initial=1e-300), 1.0)
    design = np.column_stack([features, np.ones(len(values))]) / scale
    rounding = 1e-12 * float(values @ values)

    def fit(kept: np.ndarray) -> tuple[Floats, float]:
        factors = np.linalg.lstsq(design * kept, values, rcond=1e-9)[0] * kept
        return factors, float(np.square(design @ factors - values).sum())

    kept = np.ones(len(scale), bool)
    for k in range(len(scale) - 1):
        error = fit(kept)[1]
        kept[k] = False
        kept[k] = fit(kept)[1] > tuning.WORTH_A_TERM * error + rounding
    # Rounded, since LAPACK's last bits differ between processors.
    return [float(f"{factor:.6g}") for factor in fit(kept)[0] / scale]
