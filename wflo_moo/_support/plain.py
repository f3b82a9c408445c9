"""Settings and results as plain data, which JSON and YAML can hold."""

from collections.abc import Callable, Mapping
from pathlib import PurePath
from typing import Any

Record = dict[str, Any]


def plain(value: Any, describe: Callable[[Any], Any] = lambda other: other) -> Any:
    """``value`` in lists, dicts, numbers and text, with ``describe`` applied to other objects."""
    if value is None or type(value) in (float, int, str, bool):
        return value
    if hasattr(value, "tolist"):  # NumPy's arrays and scalars, and pandas' columns
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item, describe) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item, describe) for item in value]
    return value if isinstance(value, int | float | str) else describe(value)


def jsonable(value: Any) -> Any:
    """`plain` data in which an objective or a function stands as its name."""
    return plain(value, _name)


def _name(value: Any) -> str:
    name = getattr(value, "name", getattr(value, "__name__", None))
    return name if isinstance(name, str) and not isinstance(value, PurePath) else str(value)
