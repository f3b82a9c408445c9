"""A flow whose every value is computed by a PyWake model."""

import inspect
import math
from collections.abc import Callable, Sequence
from copy import copy, deepcopy
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import ArrayLike

from wflo_moo.errors import InputError, import_extra, warn
from wflo_moo.farm import Batch, Layout, Turbine, WindRose
from wflo_moo.farm.arrays import Floats
from wflo_moo.wakes.fields import WOHLER_EXPONENT, effective_intensity
from wflo_moo.wakes.flow import Flow
from wflo_moo.wakes.model import TURBULENCE, FlowModel, HasStandIns, as_turbines, offer_of
from wflo_moo.wakes.models import Bastankhah, Jensen, WakeModel
from wflo_moo.wakes.pywake import convert

if TYPE_CHECKING:
    from py_wake.wind_farm_models import WindFarmModel

_CASES_PER_CHUNK = 1e7  # turbine pairs x directions x speeds, for each of which PyWake holds arrays


class PyWakeFlow(FlowModel):
    """Any PyWake model as the flow. Searches run on a stand-in, and PyWake scores the results.

    Parameters
    ----------
    model
        A function of PyWake's ``(site, windTurbines)`` that returns a wind farm model; both are
        made from our ``wind`` and ``turbines``. Or a finished model, or a function without
        arguments that returns one. That brings its own site and turbines, and is run at the site's
        default directions and speeds.
    turbines, wind
        As for `Flow`. A finished model needs neither. If it is given ``turbines``, they must have
        the sizes of its own, in order; any further ones are added to it.
    stand_in
        The wake model or the whole flow to search on. By default it is `Jensen` for a top-hat
        wake, and `Bastankhah` for any other.

    Examples
    --------
    >>> from py_wake.examples.data.hornsrev1 import V80, Hornsrev1Site
    >>> from py_wake.literature.noj import Jensen_1983
    >>> flow = PyWakeFlow(Jensen_1983(Hornsrev1Site(), V80()))
    >>> flow.turbines[0].name, flow.wind.probability.shape
    ('V80', (360, 23))
    """

    def __init__(
        self,
        model: "WindFarmModel | Callable[..., WindFarmModel]",
        turbines: Turbine | Sequence[Turbine] | None = None,
        wind: WindRose | None = None,
        stand_in: WakeModel | FlowModel | None = None,
    ) -> None:
        import_extra("py_wake", "pywake")
        if not isinstance(stand_in, WakeModel | FlowModel | None):
            raise InputError("stand_in must be a wake model, such as Bastankhah(), or a flow.")
        self.model = model
        self.stand_in = stand_in
        if _takes_site(model):
            if turbines is None or wind is None:
                raise InputError("A function of (site, windTurbines) needs turbines and wind.")
            super().__init__(turbines, wind)
            self._check_turbulence()
        else:
            finished = _finished(model)
            own = convert.from_turbines(finished.windTurbines)
            given = own if turbines is None else as_turbines(turbines)
            _check_sizes(given, own)
            if wind is not None:
                warn(
                    "The PyWake model has its own site and curves, which are used instead of the "
                    "given wind and curves; a function of (site, windTurbines) receives those."
                )
            super().__init__(given, convert.from_site(finished.site, given[0].hub_height))

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_built"}

    def __deepcopy__(self, memo: dict[int, object]) -> Self:
        return self  # never changed, and pymoo copies the problem into every generation's history

    def power(self, batch: Batch) -> Floats:
        """Mean power [kW] in each slot of each layout, (n_layouts, n_slots)."""
        return self._solved(batch, with_turbulence=False)[0]

    def free_power(self, batch: Batch) -> Floats:
        """As `power`, had every turbine undisturbed wind."""
        result = np.zeros(batch.on.shape)
        for row in np.flatnonzero(batch.on.any(axis=1)).tolist():
            gwh = self._built(**self._case(batch, row)).aep_ilk(with_wake_loss=False)
            result[row, batch.on[row]] = gwh.sum(axis=(1, 2)) * 1e6 / 8760
        return result

    def figures(self, batch: Batch) -> dict[str, float | Floats]:
        """Each turbine's ``effective_turbulence``, if the wind has a turbulence."""
        if not (self.wind.has_turbulence and batch.on.any()):
            return {}
        return {TURBULENCE: self._solved(batch, with_turbulence=True)[1, batch.on]}

    def power_and_figures(self, batch: Batch) -> tuple[Floats, dict[str, Floats]]:
        """`power` and `figures` from one solution."""
        power, turbulence = self._solved(batch, self.wind.has_turbulence)
        return power, {TURBULENCE: turbulence} if self.wind.has_turbulence else {}

    def stand_ins(self) -> list[FlowModel]:
        """Our own model of the same farm, after its own stand-ins."""
        ours = self.stand_in or self._like_pywakes_wake()
        if isinstance(ours, WakeModel):
            ours = Flow(self.turbines, self.wind, ours)
        elif ours.turbines != self.turbines:
            ours = ours.with_turbines(self.turbines)
        offering = offer_of(ours, HasStandIns)
        return [*(offering.stand_ins() if offering else ()), ours]

    def speed_field(
        self,
        layout: Layout,
        x: ArrayLike,
        y: ArrayLike,
        direction: float,
        speed: float,
        height: float | None = None,
    ) -> Floats:
        """The wind speed [m/s] at the points ``x``, ``y`` and ``height`` [m] among ``layout``.

        The undisturbed wind comes from ``direction`` [°] at ``speed`` [m/s]. By default the height
        is the mean hub height.
        """
        from py_wake.flow_map import Points

        if not len(layout):
            return np.full(np.broadcast(x, y).shape, float(speed))
        batch = self.batch(layout)
        columns = np.broadcast_arrays(x, y, batch.hub_height.mean() if height is None else height)
        result = self._built(**self._case(batch, 0) | {"wd_chunks": None}, wd=direction, ws=speed)
        field = result.flow_map(Points(*(column.astype(float).ravel() for column in columns)))
        return np.asarray(field.WS_eff).reshape(columns[0].shape)

    def with_turbines(self, turbines: Turbine | Sequence[Turbine]) -> Self:
        other = copy(self)  # which leaves out the built model
        other.turbines = as_turbines(turbines)
        return other

    def describe(self) -> dict[str, object]:
        import py_wake

        return {"model": "PyWake", "pywake": str(self._built), "version": py_wake.__version__}

    def expected_seconds(self, n_turbines: int) -> float:
        from py_wake.wind_farm_models import PropagateDownwind

        passes = 1 if isinstance(self._built, PropagateDownwind) else 8
        cases = n_turbines * (n_turbines + 10) * self.wind.probability.size
        return 2e-3 + passes * (4e-4 * n_turbines + 1.5e-8 * cases)

    @cached_property
    def _built(self) -> "WindFarmModel":
        if _takes_site(self.model):
            site = convert.to_site(self.wind)
            return _as_model(self.model(site, convert.to_turbines(self.turbines)))
        built = _finished(self.model)
        if further := self.turbines[len(built.windTurbines.types()) :]:
            built.windTurbines = convert.to_turbines(further, first=built.windTurbines)
        return built

    def _solved(self, batch: Batch, with_turbulence: bool) -> Floats:
        """Mean power [kW] and effective turbulence in each slot, (2, n_layouts, n_slots)."""
        result = np.zeros((2, *batch.on.shape))
        for row in np.flatnonzero(batch.on.any(axis=1)).tolist():
            on = batch.on[row]
            case = self._case(batch, row)
            _, intensity, watts, _, local, _ = self._built(**case, return_simulationResult=False)
            result[0, row, on] = (watts * local.P_ilk).sum(axis=(1, 2)) / 1000
            if with_turbulence:
                free = zip(
                    batch.kind[row, on], np.broadcast_to(local.WS_ilk, watts.shape), strict=True
                )
                time = local.P_ilk * [
                    self.turbines[kind].power(speeds) > 0 for kind, speeds in free
                ]
                damage = time * intensity**WOHLER_EXPONENT
                result[1, row, on] = effective_intensity(time.sum(axis=1), damage.sum(axis=1))
        if not np.isfinite(result[0]).all():
            raise InputError("The PyWake model gave NaN or infinity for this layout.")
        return result

    def _case(self, batch: Batch, row: int) -> dict[str, object]:
        """PyWake's arguments for one layout."""
        _, x, y, height, diameter, kind = batch.take((row, batch.on[row]))
        if not np.allclose(diameter, [self.turbines[k].rotor_diameter for k in kind]):
            raise InputError("PyWake knows only each type's own rotor diameter; add a type.")
        chunks = math.ceil(len(x) ** 2 * self.wind.probability.size / _CASES_PER_CHUNK)
        chunks = min(chunks, len(self.wind.directions))
        return {
            "x": x,
            "y": y,
            "h": height,
            "type": kind,
            "wd_chunks": chunks if chunks > 1 else None,
        }

    def _check_turbulence(self) -> None:
        """Refuse a model whose wake depends on a turbulence that the wind lacks."""
        pair = {"x": [0, 0], "y": [0, -5 * self.turbines[0].rotor_diameter], "wd": 0, "ws": 8}
        behind = [self._built(**pair, TI=ti).WS_eff.values[1].item() for ti in (0.05, 0.15)]
        if not self.wind.has_turbulence and not math.isclose(*behind):
            raise InputError(
                "This PyWake model depends on the ambient turbulence; give the wind's turbulence, "
                "such as 0.08."
            )

    def _like_pywakes_wake(self) -> WakeModel:
        from py_wake.deficit_models.deficit_model import WakeRadiusTopHat

        is_top_hat = any(isinstance(part, WakeRadiusTopHat) for part in vars(self._built).values())
        return Jensen(expansion=0.06) if is_top_hat else Bastankhah()


def _takes_site(model: object) -> bool:
    from py_wake.wind_farm_models import WindFarmModel

    if isinstance(model, WindFarmModel) or not callable(model):
        return False
    parameters = inspect.signature(model).parameters.values()
    needed = [p for p in parameters if p.default is p.empty and p.kind is not p.VAR_KEYWORD]
    try:
        inspect.signature(model).bind(*[None] * (2 if needed else 0))
    except TypeError as error:
        raise InputError(
            "The function for a PyWake model must take (site, windTurbines) or nothing."
        ) from error
    return bool(needed)


def _finished(model: object) -> "WindFarmModel":
    """A model of our own: running one changes it, and stored studies know it by its state."""
    from py_wake.wind_farm_models import WindFarmModel

    is_function = callable(model) and not isinstance(model, WindFarmModel)
    return deepcopy(_as_model(model() if is_function and callable(model) else model))


def _as_model(found: object) -> "WindFarmModel":
    from py_wake.wind_farm_models import WindFarmModel

    if not isinstance(found, WindFarmModel):
        raise InputError(
            "Expected a PyWake wind farm model, such as PropagateDownwind(site, windTurbines, "
            f"deficit), not {type(found).__name__}."
        )
    return found


def _check_sizes(given: Sequence[Turbine], own: Sequence[Turbine]) -> None:
    if len(given) < len(own):
        raise InputError(f"The PyWake model has {len(own)} turbine types; give as many.")
    for ours, theirs in zip(given, own, strict=False):
        sizes = [(each.rotor_diameter, each.hub_height) for each in (ours, theirs)]
        if not np.allclose(sizes[0], sizes[1], atol=0.01):
            raise InputError(
                f"The PyWake model's {theirs.name} has a rotor of {theirs.rotor_diameter:g} m and "
                f"a hub at {theirs.hub_height:g} m, but {ours.name} has {ours.rotor_diameter:g} "
                f"and {ours.hub_height:g} m; give the same turbine, or let your function take "
                "(site, windTurbines)."
            )
