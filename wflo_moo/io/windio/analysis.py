"""A windIO system's ``analysis``, translated word for word into the keys of ``wake``."""

from collections.abc import Iterator, Mapping
from typing import TypeVar

from wflo_moo.errors import InputError
from wflo_moo.io.text.fields import Field

Meaning = TypeVar("Meaning")

MODELS = {
    "Jensen": "jensen",
    "Bastankhah2014": "bastankhah",
    "TurbOPark": "turbopark",
    "SuperGaussian": "super-gaussian",
}
SUPERPOSITIONS = {"Linear": "linear", "Squared": "squared", "Max": "max"}
INDUCTIONS = {"1D": "1d", "Madsen": "madsen"}
TURBULENCE_MODELS = {"CrespoHernandez": "crespo", "STF2017": "frandsen", "STF2005": "frandsen-2005"}
AVERAGING = {"center": "hub", "grid": "rotor"}
DEFAULT_EXPANSION = 0.04  # windIO's own, for k_a

# WIFA and foxes give the rotor average a `name`, which the schema lacks.
_AVERAGING_NAMES = AVERAGING | dict.fromkeys(
    ["avg_deficit", "area_overlap", "gaussian_overlap"], "rotor"
)
_DEFICIT = "wind_deficit_model"
_EXPANSION = f"{_DEFICIT}.wake_expansion_coefficient"
_AS_WE_DO = {
    "rotor_averaging.background_averaging": "center",
    "rotor_averaging.wind_speed_exponent_for_power": "1",
    "rotor_averaging.wind_speed_exponent_for_ct": "1",
}
_MAX_SETTINGS = 200


class AnalysisSettings:
    """A system's settings by dotted key. Those that nobody has taken stay `unused`."""

    def __init__(self, document: Field) -> None:
        attributes = document.get("attributes")
        self._left: dict[str, Field] = {}
        for section in ("analyses", "analysis"):  # the first, and `wake_model`, before windIO 2
            for key, field in _leaves(attributes.get(section)):
                self._left[key.replace("wake_model.", f"{_DEFICIT}.", 1)] = field
                if len(self._left) > _MAX_SETTINGS:
                    raise InputError(f"its analysis has over {_MAX_SETTINGS} settings, the limit.")

    def unused(self) -> list[str]:
        """The settings that are left, with their values, but for models that are switched off."""
        texts = {key: field.text("...").removesuffix(".0") for key, field in self._left.items()}
        off = tuple(
            key.removesuffix("name")
            for key, text in texts.items()
            if key.endswith(".name") and text.lower() == "none"
        )
        return [
            f"{key[:80]} ({text[:30]})"
            for key, text in texts.items()
            if not key.startswith(off) and _AS_WE_DO.get(key) != text.lower()
        ]

    def superposition(self) -> dict[str, object]:
        """How deficits add, if that is stated."""
        field = self._left.get("superposition_model.ws_superposition")
        name = self._choice("superposition_model.ws_superposition", SUPERPOSITIONS)
        if field and not name:
            raise InputError(
                f"its superposition {field.text()[:40]} is not modelled; choose one with "
                f"--set wake.superposition=NAME ({', '.join(SUPERPOSITIONS.values())})."
            )
        return {"superposition": name} if name else {}

    def deficit(self) -> dict[str, object]:
        """The wake model's name, and those of its parts that are stated."""
        field = self._left.get(f"{_DEFICIT}.name")
        model = self._choice(f"{_DEFICIT}.name", MODELS | {"None": "none"})
        if field and field.text() and not model:
            raise InputError(
                f"its wake model {field.text()[:40]} is not one of ours; choose one with "
                f"--set wake.model=NAME, such as {', '.join(MODELS.values())}."
            )
        # The schema's title for use_effective_ws says the reverse of its name; programs go by this.
        speeds = {"true": "local", "false": "target" if model == "turbopark" else "free"}
        averages = {"center": "hub"} if model == "super-gaussian" else _AVERAGING_NAMES
        stated = {
            "model": model,
            "ceps": None if model in (None, "jensen") else self._number(f"{_DEFICIT}.ceps"),
            "reference_speed": self._choice(f"{_DEFICIT}.use_effective_ws", speeds),
            "induction": self._choice("axial_induction_model", INDUCTIONS),
            "averaging": self._choice("rotor_averaging.wake_averaging", averages)
            or self._choice("rotor_averaging.name", averages),
        }
        return {key: value for key, value in stated.items() if value is not None}

    def expansion(self) -> tuple[float | None, float | None]:
        """k_a and k_b, as far as they are stated. A plain k is k_a."""
        k_a = self._number(f"{_EXPANSION}.k_a")
        k_b = self._number(f"{_EXPANSION}.k_b")
        if k_a is None:
            k_a = self._number(f"{_EXPANSION}.k")
        return self._number(_EXPANSION) if k_a is None else k_a, k_b

    def is_free_stream(self) -> bool:
        """Whether wakes widen with the ambient turbulence, and not with that in other wakes."""
        return bool(self._choice(f"{_EXPANSION}.free_stream_ti", {"true": True, "false": False}))

    def added_turbulence(self) -> dict[str, object]:
        """The model of the turbulence that wakes add, if it is one of ours."""
        name = self._choice("turbulence_model.name", TURBULENCE_MODELS | {"None": "none"})
        if name in (None, "none"):
            return {"added_turbulence": name} if name else {}
        stated: dict[str, object] = {"added_turbulence": name}
        for key in ("coefficents", "coefficients"):  # the schema has the first spelling
            if field := self._left.pop(f"turbulence_model.{key}", None):
                stated["turbulence_coefficients"] = field.numbers().tolist()
        pair = ["turbulence_model.c1", "turbulence_model.c2"]  # as WIFA has them
        if name != "crespo" and set(pair) <= self._left.keys():
            stated["turbulence_coefficients"] = list(map(self._number, pair))
        if rule := self._choice("superposition_model.ti_superposition", SUPERPOSITIONS):
            stated["turbulence_superposition"] = rule
        return stated

    def _number(self, key: str) -> float | None:
        return self._left.pop(key).number() if key in self._left else None

    def _choice(self, key: str, meanings: Mapping[str, Meaning]) -> Meaning | None:
        """What the setting means. One with an unknown value is left unused."""
        text = self._left.get(key, Field(None)).text().lower().replace("centre", "center")
        for word, meaning in meanings.items():
            if word.lower() == text:
                del self._left[key]
                return meaning
        return None


def _leaves(field: Field, prefix: str = "") -> Iterator[tuple[str, Field]]:
    if isinstance(field.value, dict):
        for name in field.value:
            yield from _leaves(field.get(name), f"{prefix}{name}.")
    elif field.value is not None:
        yield prefix.removesuffix("."), field
