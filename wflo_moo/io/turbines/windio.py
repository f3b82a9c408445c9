"""The turbine types of a windIO file."""

from pathlib import Path

import numpy as np

from wflo_moo.errors import InputError
from wflo_moo.farm.arrays import Floats
from wflo_moo.io.text.fields import Field
from wflo_moo.io.turbines.data_sheet import DataSheet, Points

MAX_TYPES = 2000
EDGE = 1e-8  # m/s; a zero this near to a curve's first or last value only marks its end


def data_sheets(path: Path, document: Field) -> list[DataSheet]:
    """The distinct turbine types of a system, farm or turbine file."""
    by_name: dict[str, DataSheet] = {}
    for sheet in types_in(path, document).values():
        by_name.setdefault(sheet.name, sheet)
    if not by_name:
        raise InputError(
            "there is no turbine in it: windIO has `performance`, and FLORIS `power_thrust_table`."
        )
    return list(by_name.values())


def farm_in(document: Field) -> Field:
    """The wind farm of a system, or the document itself."""
    farms = document.get("wind_farm").entries() or [document]
    if len(farms) > 1:
        raise InputError(f"it has {len(farms)} wind farms; neighbouring farms are not modelled.")
    return farms[0]


def types_in(path: Path, document: Field) -> dict[str, DataSheet]:
    """Data sheets by type number. Only sizes of one machine share a name."""
    farm = farm_in(document)
    listed = farm.get("turbine_types")
    if isinstance(listed.value, dict):
        entries = {str(key): listed[key] for key in listed.value}
    else:
        single = [farm[key] for key in ("turbines", "turbine") if key in farm]
        found = listed.entries() or single[:1] or ([farm] if "performance" in farm else [])
        entries = {str(number): entry for number, entry in enumerate(found)}
    if len(entries) > MAX_TYPES:
        raise InputError(f"it has more than the limit of {MAX_TYPES} turbine types.")
    sheets = {key: _data_sheet(path, entry) for key, entry in entries.items()}
    first_named: dict[str, DataSheet] = {}
    for key, sheet in sheets.items():
        first = first_named.setdefault(sheet.name, sheet)
        if first is not sheet and not _same_machine(first, sheet):
            sheet.name = f"{sheet.name} ({key})"
    return sheets


def _data_sheet(path: Path, turbine: Field) -> DataSheet:
    performance = turbine["performance"]

    def curve(name: str) -> Points | None:
        table = performance.get(f"{name}_curve")
        columns = (f"{name}_wind_speeds", f"{name}_values")
        return None if table.value is None else _without_padding(*table.columns(*columns))

    rated_watts = performance.get("rated_power").optional_number()
    return DataSheet(
        path,
        turbine.get("name").text() or path.stem,
        turbine["rotor_diameter"].number(),
        turbine["hub_height"].number(),
        power=curve("power"),
        power_unit="W",
        cp=curve("Cp"),
        efficiency=performance.get("generator_efficiency").optional_number() or 1.0,
        ct=curve("Ct"),
        rated_power=rated_watts / 1000 if rated_watts else None,
        rated_speed=performance.get("rated_wind_speed").optional_number(),
        cut_in=performance.get("cutin_wind_speed").optional_number(),
        cut_out=performance.get("cutout_wind_speed").optional_number(),
    )


def _without_padding(speeds: Floats, values: Floats) -> Points:
    """A curve less the zeros with which we mark its ends for programs that would hold them."""
    nonzero = np.flatnonzero(values)
    if not len(nonzero):
        return Points(speeds, values)
    first, last = nonzero[[0, -1]]
    starts_at_once = first > 0 and abs(speeds[first] - speeds[first - 1]) < 2 * EDGE
    ends_at_once = last + 1 < len(speeds) and abs(speeds[last + 1] - speeds[last]) < 2 * EDGE
    kept = slice(first if starts_at_once else None, last + 1 if ends_at_once else None)
    return Points(speeds[kept], values[kept])


def _same_machine(first: DataSheet, second: DataSheet) -> bool:
    """Whether two types differ in size alone, with power in proportion to the swept area."""

    def signature(sheet: DataSheet) -> np.ndarray:
        area = (sheet.rotor_diameter or 1) ** 2
        power = (sheet.power.speeds, sheet.power.values / area) if sheet.power else None
        rated = (sheet.rated_power or 0) / area, sheet.rated_speed, sheet.cut_in, sheet.cut_out
        parts = [power, sheet.cp, sheet.ct, sheet.efficiency, *rated]
        return np.concatenate([np.ravel(part or 0) for part in parts])

    a, b = signature(first), signature(second)
    return a.shape == b.shape and np.allclose(a, b, rtol=1e-9, atol=0)
