"""Turbines from a file in any of the formats that are read."""

from collections.abc import Callable
from dataclasses import asdict, replace
from pathlib import Path

from wflo_moo.errors import InputError, check_number
from wflo_moo.farm.turbine import Turbine
from wflo_moo.io.formats import ANY_SUFFIX, YAML, Format, format_of, has_key
from wflo_moo.io.text.fields import Field
from wflo_moo.io.text.source import blaming
from wflo_moo.io.text.yaml_file import parsing_once, read_yaml
from wflo_moo.io.turbines.curve_table import read_curve_table
from wflo_moo.io.turbines.data_sheet import DataSheet, TurbineKeys
from wflo_moo.io.turbines.floris import read_floris_farm, read_floris_turbine
from wflo_moo.io.turbines.iea37 import read_iea37_turbine
from wflo_moo.io.turbines.pow import read_pow
from wflo_moo.io.turbines.turbine_models import is_model_name, read_model
from wflo_moo.io.turbines.windio import data_sheets
from wflo_moo.io.turbines.windpowerlib import is_windpowerlib, read_windpowerlib
from wflo_moo.io.turbines.wtg import read_wtg


def _read_windio(path: Path, keys: TurbineKeys) -> list[DataSheet]:
    return data_sheets(path, Field(read_yaml(path)))


FORMATS: tuple[Format[Callable[[Path, TurbineKeys], list[DataSheet]]], ...] = (
    Format("WAsP .wtg", (".wtg",), read_wtg),
    Format("WAsP .pow", (".pow",), read_pow),
    Format("FLORIS turbine", YAML, read_floris_turbine, has_key("power_thrust_table")),
    Format("FLORIS input", YAML, read_floris_farm, has_key("farm", "turbine_type")),
    Format("IEA Task 37", YAML, read_iea37_turbine, has_key("definitions")),
    Format("windIO", YAML, _read_windio),
    Format("turbine-models", ANY_SUFFIX, read_model, is_model_name),
    Format("windpowerlib", ANY_SUFFIX, read_windpowerlib, is_windpowerlib),
    Format("a table", ANY_SUFFIX, read_curve_table),
)


def read_turbines(
    path: str | Path,
    *,
    name: str | None = None,
    rotor_diameter: float | None = None,
    hub_height: float | None = None,
    ct: float | None = None,
    cut_in: float | None = None,
    cut_out: float | None = None,
    rated_power: float | None = None,
    power_unit: str | None = None,
    air_density: float | None = None,
    mode: int | None = None,
) -> tuple[Turbine, ...]:
    """Read the turbine types in a file. Keywords supply what it lacks, or replace what it says.

    Parameters
    ----------
    path
        A power curve as a table, a WAsP, FLORIS, windIO, IEA Task 37 or windpowerlib file, or
        the name of a turbine in the package turbine-models.
    name
        The type's name. In windpowerlib's tables it also picks the row.
    rotor_diameter, hub_height
        Sizes [m].
    ct
        A constant thrust coefficient.
    cut_in, cut_out
        The wind speeds [m/s] between which the turbine runs.
    rated_power
        The power [kW] that a normalised curve's 1 stands for, or that caps a Cp curve.
    power_unit
        The unit of the power curve: "W", "kW" or "MW".
    air_density
        The density [kg/m³] that picks the table of a .wtg, or that turns Cp into power.
    mode
        Which of a .wtg's tables for that density to take, counting from 1.

    Returns
    -------
    tuple of Turbine
        One type, unless the file describes a farm with several.
    """
    path = Path(path)
    keys = TurbineKeys(
        name=name,
        rotor_diameter=rotor_diameter,
        hub_height=hub_height,
        ct=ct,
        cut_in=cut_in,
        cut_out=cut_out,
        rated_power=rated_power,
        power_unit=power_unit,
        air_density=air_density,
        mode=mode,
    )
    stated = {key: value for key, value in asdict(keys).items() if value is not None}
    stated.pop("mode", None)
    with blaming(path), parsing_once():
        read = format_of(path, FORMATS).read
        sheets = [replace(sheet, **stated) for sheet in read(path, keys)]
        for sheet in sheets:
            _refuse_idle_keys(keys, sheet, has_tables=read is read_wtg)
        return tuple(sheet.build() for sheet in sheets)


def _refuse_idle_keys(keys: TurbineKeys, sheet: DataSheet, has_tables: bool) -> None:
    """A key that would change nothing is more likely a mistake than meant."""
    if keys.mode is not None and not has_tables:
        raise InputError("the key `mode` is for .wtg files only.")
    if keys.air_density is not None and not has_tables and (sheet.power or not sheet.cp):
        raise InputError("the key `air_density` needs a .wtg or a Cp curve; this gives power.")
    if keys.rated_power is not None:
        check_number("rated_power", keys.rated_power, 0, above=True)
        if sheet.power and not sheet.is_normalised():
            raise InputError(
                "the key `rated_power` needs a normalised curve (head it `Power [-]` or "
                "`Power [%]`) or a Cp curve; this gives the power itself."
            )
