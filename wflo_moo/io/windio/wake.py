"""The ``wake`` entry of a problem file that a windIO system amounts to."""

from collections.abc import Callable, Collection
from pathlib import Path

from wflo_moo.errors import InputError, warn
from wflo_moo.io.text.fields import Field
from wflo_moo.io.windio.analysis import DEFAULT_EXPANSION, AnalysisSettings
from wflo_moo.io.windio.expansion import StatedTurbulence, plausible_pair, roughness
from wflo_moo.io.windio.own_settings import is_ours, own_wake
from wflo_moo.wakes import WAKE_MODELS, Bastankhah

Wake = dict[str, object]

# `jensen` and `bastankhah` have gradients, so they are used wherever they say the same.
_PROFILES = {"jensen": "top-hat", "bastankhah": "gaussian"}
_SIMPLE_PARTS = {"reference_speed": "free", "induction": "1d"}
_SIMPLE_KEYS = {"model", "superposition", "expansion", "ceps", "roughness", "start", "shading"}
_JENSENS_OWN_KEYS = {"roughness", "start", "shading"}


def wake_settings(
    path: Path,
    document: Field,
    overridden: Collection[str],
    turbulence: Callable[[], StatedTurbulence | None],
) -> Wake:
    """The system's wake model, with notes on what is assumed and on what is not acted on.

    ``overridden`` are the keys of ``wake`` that the user sets, and ``turbulence`` finds the
    wind's, if it has any.
    """
    analysis = AnalysisSettings(document)
    wake = {} if "superposition" in overridden else analysis.superposition()
    if "model" in overridden:
        return wake
    if is_ours(document):
        return _with_own_settings(wake | literal_wake(analysis), document)
    wake |= analysis.deficit()
    if (name := wake.get("model")) == "none":
        return {"model": name}
    wake.setdefault("model", "jensen")
    k_a, k_b = analysis.expansion()
    is_free_stream = analysis.is_free_stream()
    is_stated = k_a is not None or k_b is not None
    if is_stated and "expansion" not in overridden:
        wake |= _expansion(path, wake, k_a, k_b, turbulence)
    wake |= _turbulence_parts(analysis, wake, is_free_stream)
    if "turbulence_expansion" in wake and wake["model"] in _PROFILES:
        wake = _with_mean_expansion(path, wake, turbulence())
    wake = _simplest(wake, overridden)
    if not is_stated and "expansion" not in overridden:
        wake |= _default_expansion(path, document, name, wake, overridden)
    if unused := [each for each in analysis.unused() if "ws_superposition" not in each]:
        warn(f"{path}: these settings are not modelled: {', '.join(unused)}.")
    return wake


def literal_wake(analysis: AnalysisSettings) -> Wake:
    """The wake model just as the schema defines the settings, with nothing assumed."""
    wake: Wake = {"model": "jensen"} | analysis.deficit()
    k_a, k_b = analysis.expansion()
    wake |= _as_keys(wake, k_a, k_b)
    wake |= _turbulence_parts(analysis, wake, analysis.is_free_stream())
    return _simplest(wake, ())


def _with_own_settings(wake: Wake, document: Field) -> Wake:
    wake = wake | own_wake(document)
    if str(wake["model"]) not in WAKE_MODELS or "pywake" in wake:  # a data file never runs code
        raise InputError("`attributes.flow_model.name` names a wake model that is not one of ours.")
    return {key: value for key, value in wake.items() if value is not None}


def _expansion(
    path: Path,
    wake: Wake,
    k_a: float | None,
    k_b: float | None,
    turbulence: Callable[[], StatedTurbulence | None],
) -> Wake:
    if k_b is not None and wake["model"] != "turbopark":
        k_a, k_b = plausible_pair(
            path, DEFAULT_EXPANSION if k_a is None else k_a, k_b, turbulence()
        )
    return _as_keys(wake, k_a, k_b)


def _as_keys(wake: Wake, k_a: float | None, k_b: float | None) -> Wake:
    if wake["model"] == "turbopark" and k_b:
        return {"expansion": k_a or 0.0, "turbulence_expansion": k_b}
    if wake["model"] == "turbopark":  # its one constant multiplies the turbulence
        return {"turbulence_expansion": k_a} if k_a else {}
    if k_a is None and k_b is None:
        return {}
    keys: Wake = {"expansion": DEFAULT_EXPANSION if k_a is None else k_a}
    if k_b or wake["model"] not in _PROFILES:
        keys["turbulence_expansion"] = k_b or 0.0
    return keys


def _turbulence_parts(analysis: AnalysisSettings, wake: Wake, is_free_stream: bool) -> Wake:
    """The added turbulence is modelled only where wakes widen with it."""
    is_widened = "turbulence_expansion" in wake or wake["model"] == "super-gaussian"
    if not is_widened or wake["model"] == "turbopark":
        return {}
    return {"expansion_turbulence": "ambient"} if is_free_stream else analysis.added_turbulence()


def _with_mean_expansion(path: Path, wake: Wake, turbulence: StatedTurbulence | None) -> Wake:
    """Say what k comes to; where it is the same in every wake, it becomes the expansion."""
    if turbulence is None:
        return wake  # the flow refuses it, unless another wind with turbulence is given
    k_a, k_b = (Field(wake[key]).number() for key in ("expansion", "turbulence_expansion"))
    mean = round(k_a + k_b * turbulence.mean, 9)
    warn(
        f"{path}: wakes expand by {k_a:g} + {k_b:g} × the turbulence intensity, which is "
        f"{mean:.4g} at the wind's mean of {100 * turbulence.mean:.3g} %."
    )
    if not turbulence.is_constant or wake.get("added_turbulence", "none") != "none":
        return wake
    by_turbulence = {"turbulence_expansion", "expansion_turbulence", "added_turbulence"}
    return {key: wake[key] for key in wake if key not in by_turbulence} | {"expansion": mean}


def _simplest(wake: Wake, overridden: Collection[str]) -> Wake:
    """``wake`` as `jensen` or `bastankhah` if that is the same, and else as composed of parts."""
    model = str(wake["model"])
    if model not in _PROFILES:
        return wake
    averaging = wake.get("averaging", "rotor" if model == "jensen" else "hub")
    parts = {key for key in wake.keys() - _SIMPLE_KEYS if wake[key] != _SIMPLE_PARTS.get(key)}
    if model == "jensen" or averaging == "hub":
        parts.discard("averaging")
    if parts and (clashing := sorted(_JENSENS_OWN_KEYS & set(overridden))):
        raise InputError(
            f"its analysis needs the `composed` wake, which has no `wake.{clashing[0]}`; add "
            "--set wake.model=jensen to set the analysis aside."
        )
    if parts or set(overridden) - _SIMPLE_KEYS:
        return wake | {"model": "composed", "profile": _PROFILES[model], "averaging": averaging}
    simple = {key: value for key, value in wake.items() if key in _SIMPLE_KEYS}
    return simple | ({"shading": "hub"} if model == "jensen" and averaging == "hub" else {})


def _default_expansion(
    path: Path, document: Field, name: object, wake: Wake, overridden: Collection[str]
) -> Wake:
    missing = f"no expansion for its {name} wake" if name else "no wake model; Jensen's is assumed"
    warn(f"{path} states {missing}, so our defaults apply (keys `wake.model`, `wake.expansion`).")
    if wake.get("profile") == "gaussian":
        return {"expansion": Bastankhah().expansion}
    is_by_roughness = wake["model"] == "jensen" and "roughness" not in overridden
    return roughness(path, document) if is_by_roughness else {}
