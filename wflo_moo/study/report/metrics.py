"""The numbers by which a run can be judged."""

import inspect
from collections.abc import Callable
from numbers import Real
from pathlib import PurePath
from typing import NamedTuple, TypeAlias

import numpy as np

from wflo_moo.algorithms.hooks import is_named
from wflo_moo.errors import InputError, check_choice, explain
from wflo_moo.farm.arrays import Floats
from wflo_moo.io.plugin import failure_in_plugin, load_object
from wflo_moo.study.report.indicators import Scale

MetricLike: TypeAlias = str | PurePath | Callable[..., float]


class Metric(NamedTuple):
    """A metric; ``maximise`` is None where each problem's objective decides.

    An indicator has a ``measure`` of a front that is not empty, on a scale, with the signs that
    make it natural. The others are columns of the runs. ``is_absolute`` takes the scale from the
    problem's best-known front, and not from the study's runs.
    """

    name: str
    title: str
    maximise: bool | None = False
    measure: Callable[[Floats, Scale, Floats], float] | None = None
    is_absolute: bool = False

    @property
    def direction(self) -> str:
        return f"{'higher' if self.maximise else 'lower'} is better"


def _on_scale(method: Callable[[Scale, Floats], float]) -> Callable[[Floats, Scale, Floats], float]:
    return lambda front, scale, _: method(scale, front)


def _volume_ratio(front: Floats, scale: Scale, _: Floats) -> float:
    return scale.hypervolume(front) / scale.hypervolume(scale.best)


METRICS = {
    metric.name: metric
    for metric in (
        Metric("objective", "Objective", None),
        Metric("hypervolume", "Hypervolume", True, _on_scale(Scale.hypervolume)),
        Metric("igd_plus", "IGD+", False, _on_scale(Scale.igd_plus)),
        Metric("hypervolume_ratio", "Hypervolume over the best-known", True, _volume_ratio, True),
        Metric(
            "reference_igd_plus", "IGD+ from the best-known", False, _on_scale(Scale.igd_plus), True
        ),
        Metric("epsilon", "Additive epsilon", False, _on_scale(Scale.epsilon)),
        Metric("igd", "IGD", False, _on_scale(Scale.igd)),
        Metric("spacing", "Spacing", False, _on_scale(Scale.spacing)),
        Metric("spread", "Spread", False, _on_scale(Scale.spread)),
        Metric("front_size", "Points on the front", True, lambda front, *_: len(front)),
        Metric("seconds", "Wall time [s]"),
        Metric("cpu_seconds", "Processor time [s]"),
    )
}


def metric_of(given: MetricLike | Metric) -> Metric:
    """A built-in metric by its name, or a user's indicator as a function or ``file.py:name``."""
    if isinstance(given, Metric):
        return given
    function = load_object(str(given)) if is_named(str(given)) and not callable(given) else given
    if not callable(function):
        if function is not given:
            raise InputError(f"{given} must be a function of a front.")
        return METRICS[check_choice("metric", given, METRICS)]
    name = getattr(function, "__name__", type(function).__name__).strip("<>")
    if name in METRICS:
        raise InputError(f"There is a metric called {name} already; rename your function.")
    takes_best = "best" in inspect.signature(function).parameters

    def measure(front: Floats, scale: Scale, sign: Floats) -> float:
        try:
            value = function(front * sign, **({"best": scale.best * sign} if takes_best else {}))
        except Exception as error:
            cause = failure_in_plugin(error) or explain(error)
            raise InputError(f"The indicator {name} failed: {cause}") from error
        if not isinstance(value, Real) or not np.isfinite(float(value)):
            raise InputError(f"The indicator {name} must give one finite number, not {value!r}.")
        return float(value)

    return Metric(name, name, bool(getattr(function, "maximise", False)), measure)
