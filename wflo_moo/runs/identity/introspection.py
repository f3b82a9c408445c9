"""What an object holds, and whether code is the user's own. Digests and checkpoints need both."""

import inspect
import site
import sys
import sysconfig
from functools import cache, cached_property
from pathlib import Path

PACKAGE = "wflo_moo"


def pickled_parts(value: object) -> list[object]:
    """What pickling would keep, less the caches that fill as an object is used."""
    kind = type(value)
    try:
        reduced = value.__reduce_ex__(4)
    except Exception:  # descriptors, locks and the like have no content
        return [kind]
    if isinstance(reduced, str):
        return [kind, reduced]
    _, arguments, state, items, pairs = (*reduced, None, None, None)[:5]
    if isinstance(state, dict):
        state = {name: item for name, item in state.items() if not is_cache(kind, name)}
    return [kind, arguments, state or None, list(items or ()), list(pairs or ())]


def is_cache(kind: type, name: object) -> bool:
    """Whether an attribute only saves work. pymoo keeps known fronts in ``cache``."""
    declared = inspect.getattr_static(kind, str(name), None)
    return name == "cache" or isinstance(declared, cached_property)


def is_installed(module: str) -> bool:
    """Whether a module comes with Python or a package, and so is not the user's own."""
    package = module.partition(".")[0]
    if package == PACKAGE or package in sys.stdlib_module_names:
        return True
    file = file_of(module)
    return module != "__main__" and file is not None and _is_library_file(file)


def file_of(module: str) -> str | None:
    """The file of the loaded module of that name, if there is one."""
    return getattr(sys.modules.get(module), "__file__", None)


def attributes(value: object) -> dict[str, object]:
    """What an object holds, in its ``__dict__`` and its slots."""
    state = object.__getstate__(value)
    plain, slots = state if isinstance(state, tuple) else (state, None)
    return {**(plain or {}), **(slots or {})}  # type: ignore[dict-item]


@cache
def _is_library_file(file: str) -> bool:
    folders = [*site.getsitepackages(), site.getusersitepackages(), sysconfig.get_path("stdlib")]
    path = Path(file).resolve()
    compiled = path.suffix in (".so", ".pyd")
    return compiled or any(path.is_relative_to(Path(folder).resolve()) for folder in folders)
