"""Opening result folders. Reading one runs no code and needs none of the problem's files."""

import json
from contextlib import suppress
from pathlib import Path, PurePath

import numpy as np
import pandas as pd
from pymoo.core.problem import Problem

from wflo_moo._support.plain import Record
from wflo_moo.errors import InputError
from wflo_moo.farm import Layout
from wflo_moo.io.text.table_writer import restore_text
from wflo_moo.results.front import Front
from wflo_moo.results.origin import stored_origin
from wflo_moo.results.scores import FORMAT, Label, as_row
from wflo_moo.results.solution import Solution

MAX_SUMMARY_BYTES = 50_000_000
MAX_TABLE_BYTES = 1_000_000_000
_TEXT_COLUMNS = ("turbine", "algorithm")


def load_result(path: str | Path) -> Record:
    """The contents of a ``result.json`` as plain data; ``path`` is the file or its folder.

    `load` gives the whole result as an object.
    """
    path = Path(path) / "result.json" if Path(path).is_dir() else Path(path)
    try:
        with path.open("rb") as file:
            data = file.read(MAX_SUMMARY_BYTES + 1)
        result = json.loads(data) if len(data) <= MAX_SUMMARY_BYTES else None
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is damaged or is not JSON: {error}.") from error
    if not isinstance(result, dict) or type(result.get("format")) is not int:
        raise InputError(f"{path} is not the result.json of a run or a front.")
    if result["format"] > FORMAT:
        raise InputError(
            f"{path} has format {result['format']}, but this wflo-moo reads up to {FORMAT}; "
            "upgrade it."
        )
    return result


def read_result(folder: Path, problem: str | PurePath | Problem | None = None) -> Solution | Front:
    """The run or front in ``folder``."""
    summary = load_result(folder)
    try:
        read = _front if "pick" in summary else _solution
        result = read(folder, summary, problem)
        repr(result)  # reads what every use of it needs
    except (LookupError, TypeError, ValueError, AttributeError, StopIteration) as error:
        cause = error if isinstance(error, InputError) else f"{type(error).__name__}: {error}."
        raise InputError(f"The result in {folder} is damaged: {cause}") from error
    result.folder = folder
    return result


def _solution(folder: Path, summary: Record, problem: str | PurePath | Problem | None) -> Solution:
    layout = _layout(_table(folder / "layout.csv")) if "n_turbines" in summary else None
    if layout is not None and len(layout) != summary["n_turbines"]:
        raise InputError("layout.csv and result.json differ in the number of turbines.")
    yields = folder / "turbine_yields.csv"
    origin = stored_origin(summary, layout, folder, problem)
    turbines = _table(yields) if yields.exists() else None
    return Solution(summary, _history(folder, summary), origin, layout, turbines)


def _front(folder: Path, summary: Record, problem: str | PurePath | Problem | None) -> Front:
    table = _table(folder / "front.csv")
    if list(table["id"]) != list(range(summary["n_points"])):
        raise InputError(f"front.csv must list the ids from 0 to {summary['n_points'] - 1}.")
    for name, value in as_row(summary["pick"]).items():
        is_number = isinstance(value, int | float)
        if name not in table or (is_number and table[name].dtype.kind not in "bif"):
            raise InputError(f"front.csv lacks the column {name}, or has text in it.")
    if not np.isfinite(table[summary["objectives"]].to_numpy(float)).all():
        raise InputError("front.csv lacks some values.")
    layouts = []
    compared = {}
    if "n_turbines" in table:
        layouts = [*_layouts(folder / "layouts.csv", "id", dict(table["n_turbines"])).values()]
    placed = [each for each in summary["compared"] if "n_turbines" in each]
    if counts := {each["algorithm"]: each["n_turbines"] for each in placed}:
        compared = _layouts(folder / "compared_layouts.csv", "algorithm", counts)
    picked = layouts[summary["pick"]["id"]] if layouts else None
    origin = stored_origin(summary, picked, folder, problem)
    return Front(summary, _history(folder, summary), origin, table, layouts, compared)


def _history(folder: Path, summary: Record) -> pd.DataFrame:
    return _table(folder / "history.csv") if "n_eval" in summary else pd.DataFrame()


def _layouts(path: Path, key: str, counts: dict[Label, int]) -> dict[Label, Layout]:
    table = _table(path)
    rows = table.groupby(key).indices
    layouts = {k: _layout(table.iloc[rows.get(k, [])].drop(columns=key)) for k in counts}
    if any(len(layouts[label]) != count for label, count in counts.items()):
        raise InputError(f"{path.name} lacks turbines, or has too many.")
    return layouts


def _layout(table: pd.DataFrame) -> Layout:
    return Layout(**{name: column.to_numpy() for name, column in table.items()})


def _table(path: Path) -> pd.DataFrame:
    try:
        if path.stat().st_size > MAX_TABLE_BYTES:
            raise InputError(f"{path.name} is larger than {MAX_TABLE_BYTES // 10**6} MB.")
        cells = pd.read_csv(path, dtype=str, keep_default_na=False, index_col=False)
    except OSError as error:
        raise InputError(f"{path.name} cannot be read ({error.strerror}).") from None
    return pd.DataFrame({restore_text(str(name)): _typed(cells[name]) for name in cells})


def _typed(cells: pd.Series) -> np.ndarray | list[str]:
    """A column's values. pandas' own parser of numbers can be out by the last digit."""
    texts = cells.to_numpy(object)
    if cells.name not in _TEXT_COLUMNS:
        if len(texts) and set(texts) <= {"True", "False", "TRUE", "FALSE"}:  # as spreadsheets do
            return np.isin(texts, ["True", "TRUE"])
        for kind in int, float:
            with suppress(ValueError, OverflowError):
                return np.where(texts == "", "nan", texts).astype(kind)
    return [restore_text(text) for text in texts]
