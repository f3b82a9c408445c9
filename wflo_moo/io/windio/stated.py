"""The results that a windIO system states for its layout, to compare with ours."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path

from wflo_moo.errors import InputError, warn
from wflo_moo.io.geo.formats.windio import first_layout
from wflo_moo.io.text.fields import Field
from wflo_moo.io.text.source import quietly
from wflo_moo.io.text.yaml_file import is_yaml, read_yaml
from wflo_moo.io.turbines.windio import data_sheets
from wflo_moo.io.windio import cables
from wflo_moo.io.windio.analysis import AnalysisSettings


def stated_results(path: str | Path) -> dict[str, float]:
    """What a windIO system states about its own layout; nothing for any other problem.

    Parameters
    ----------
    path
        A problem's file or name.

    Returns
    -------
    dict
        As far as they are stated: ``aep_mwh``, the net annual energy [MWh], and
        ``array_cable_m``, the length [m] of the links that it lists.
    """
    path = Path(path)
    document = Field(read_yaml(path) if is_yaml(path) else None)
    if "wind_farm" not in document:
        return {}
    results = {"aep_mwh": aep} if (aep := stated_aep(document)) else {}
    with quietly(), suppress(InputError):  # loading the problem has said why
        layout = first_layout(path, document)[0]
        system = cables.cable_system(path, document)
        if layout and (network := cables.network(document, system, layout.points)):
            results["array_cable_m"] = network.length
    return results


def stated_aep(document: Field) -> float | None:
    """The net annual energy [MWh] that a system from before windIO 2.1 states, in GWh."""
    stated = document.get("attributes", "net_AEP").value
    return 1000 * float(stated) if isinstance(stated, int | float) and 0 < stated < 1e9 else None


def note_stated_energy(path: Path, document: Field, options: Collection[str]) -> None:
    """Give the stated energy, and the settings behind it that neither file nor ``options`` fix."""
    if (aep := stated_aep(document)) is None:
        return
    unstated = [
        f"{meaning} (`{key}`)"
        for key, meaning in _unstated_settings(path, document)
        if key not in options and key.partition(".")[0] not in options
    ]
    causes = f" Ours can differ, since it does not say {'; '.join(unstated)}." if unstated else ""
    warn(f"{path} states a net AEP of {aep / 1000:g} GWh for its layout.{causes}")


def _unstated_settings(path: Path, document: Field) -> Iterator[tuple[str, str]]:
    analysis = AnalysisSettings(document)
    deficit: dict[str, object] = {}
    with suppress(InputError):  # a model that we lack, for which the user has chosen another
        deficit = {"model": "jensen"} | analysis.deficit()
    if analysis.expansion() == (None, None):
        yield "wake.expansion", "how fast wakes widen"
    if deficit.get("model") == "jensen" and "averaging" not in deficit:
        yield "wake.shading", "whether a wake counts at the hub or by the area that it covers"
    resource = document.get("site", "energy_resource", "wind_resource")
    if len(resource.get("wind_direction").entries()) > 1 and "time" not in resource:
        yield "wind.interpolation", "whether sectors are interpolated"
        yield "wind.direction_step", "at which directions"
    if "weibull_a" in resource:
        yield "wind.speed_range", "which speeds count"
    if any(sheet.power and sheet.power.values[:1].any() for sheet in data_sheets(path, document)):
        yield "turbine.cut_in", "whether a turbine runs on below the first speed of its table"
