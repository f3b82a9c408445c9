"""A flow's wake model in windIO's words, and what is left of it for our own reader."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path

from wflo_moo.errors import warn
from wflo_moo.io.text.fields import Field
from wflo_moo.io.windio import analysis as words
from wflo_moo.io.windio.wake import Wake, literal_wake
from wflo_moo.wakes import (
    WAKE_MODELS,
    Bastankhah,
    ComposedWake,
    Flow,
    FlowModel,
    IEA37Gaussian,
    Jensen,
    WithNeighbours,
)


def describe_wake(
    path: str | Path, flow: FlowModel, for_foxes: bool
) -> tuple[dict[str, object], Wake]:
    """The nearest ``analysis``, and the keys of ``wake`` that it takes to get the flow back."""
    if isinstance(flow, WithNeighbours):
        warn(f"{path}: the neighbours are not written, so it would score higher.")
        flow = flow.flow
    names = {kind: name for name, kind in WAKE_MODELS.items()}
    if not isinstance(flow, Flow) or type(flow.wake) not in names or flow.scale_weibull:
        warn(
            f"{path}: windIO cannot describe this wake model in full, so it would score otherwise."
        )
    if not isinstance(flow, Flow):
        return {}, {}
    superposition = flow.superposition or flow.wake.superposition
    analysis: dict[str, object] = {
        "superposition_model": {"ws_superposition": superposition.title()}
    }
    if type(flow.wake) not in names:
        return analysis, {}
    if (parts := _as_parts(flow)) is not None:
        analysis = _analysis(parts, superposition)
    if for_foxes and parts is None:
        analysis["wind_deficit_model"] = {"name": "None"}
    elif for_foxes and parts is not None and parts.added_turbulence == "frandsen":
        analysis["turbulence_model"] = {"name": "IEC-TI-2019"}  # its nearest to STF2017
    actual: Wake = {"model": names[type(flow.wake)], **asdict(flow.wake)}  # type: ignore[call-overload]
    actual.pop("superposition", None)
    read = literal_wake(words.AnalysisSettings(Field({"attributes": {"analysis": analysis}})))
    keys = dict.fromkeys([*actual, *read])
    return analysis, {key: actual.get(key) for key in keys if actual.get(key) != read.get(key)}


def _as_parts(flow: Flow) -> ComposedWake | None:
    """The flow's wake model, or the nearest to it, as composed of parts; None without wakes."""
    wake = flow.wake
    if isinstance(wake, Jensen):
        expansion = wake.expansion
        if expansion is None:
            expansion = 0.5 / math.log(flow.turbines[0].hub_height / wake.roughness)
        return ComposedWake(
            profile="top-hat",
            expansion=expansion,
            averaging="rotor" if wake.shading == "area" else "hub",
        )
    if isinstance(wake, Bastankhah):
        return ComposedWake(expansion=wake.expansion, ceps=wake.ceps)
    if isinstance(wake, IEA37Gaussian):  # its width of D / √8 is ceps √β D at Task 37's Ct, 8/9
        return ComposedWake(expansion=wake.expansion, ceps=0.25)
    return wake if isinstance(wake, ComposedWake) else None


def _analysis(wake: ComposedWake, superposition: str) -> dict[str, object]:
    deficit: dict[str, object] = {
        "name": _name(wake),
        "wake_expansion_coefficient": _expansion(wake),
        "use_effective_ws": wake.reference_speed == "local",
    }
    if wake.profile != "top-hat":
        deficit["ceps"] = wake.ceps
    superpositions = {"ws_superposition": superposition.title()}
    analysis: dict[str, object] = {
        "wind_deficit_model": deficit,
        "axial_induction_model": _word(words.INDUCTIONS, wake.induction),
        "superposition_model": superpositions,
        "rotor_averaging": {
            "background_averaging": "center",
            "wake_averaging": _word(words.AVERAGING, wake.averaging),
        },
    }
    if wake.added_turbulence != "none":
        is_crespo = wake.added_turbulence.startswith("crespo")
        name = "crespo" if is_crespo else wake.added_turbulence
        model: dict[str, object] = {"name": _word(words.TURBULENCE_MODELS, name)}
        if wake.turbulence_coefficients is not None:
            model["coefficents"] = list(wake.turbulence_coefficients)
        analysis["turbulence_model"] = model
        rule = wake.turbulence_superposition or ("squared" if is_crespo else "linear")
        superpositions["ti_superposition"] = rule.removeprefix("largest-").title()
    return analysis


def _name(wake: ComposedWake) -> str:
    if wake.profile == "gaussian":
        return "TurbOPark" if wake.widening == "nygaard" else "Bastankhah2014"
    return "Jensen" if wake.profile == "top-hat" else "SuperGaussian"


def _expansion(wake: ComposedWake) -> dict[str, object]:
    """A k_b of 0 is left out, since WIFA would take it for the whole expansion."""
    if not wake.turbulence_expansion:
        return {"k_a": wake.expansion}
    return {
        "k_a": wake.expansion,
        "k_b": wake.turbulence_expansion,
        "free_stream_ti": wake.expansion_turbulence == "ambient",
    }


def _word(meanings: Mapping[str, str], ours: str) -> str:
    return next(word for word, meaning in meanings.items() if meaning == ours)
