"""What a checkpoint refers to and does not store: the problem, its parts, and all code.

A checkpoint can name only what the resumed run holds anyway, and the classes and functions of the
user's own modules and of the optimisation code in this package and in pymoo.
"""

import inspect
import sys
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from importlib import import_module
from pathlib import Path
from types import BuiltinFunctionType, FunctionType, ModuleType

import numpy as np
from numba.core.dispatcher import Dispatcher
from pymoo.core.algorithm import Algorithm

from wflo_moo.runs.identity.introspection import attributes, file_of

SCALARS = (type(None), bool, int, float, str)
CODE = (type, FunctionType, BuiltinFunctionType, Dispatcher, np.ufunc, type(np.sum), ModuleType)
MAX_DEPTH = 12
_ROOMS = {
    "wflo_moo": ("farm", "wakes", "cables", "objectives", "problems", "algorithms"),
    "pymoo": (
        *("algorithms", "constraints", "core", "decomposition", "functions", "indicators"),
        *("operators", "termination", "util"),
    ),
}
_LOADERS = {"file", "registry", "remote"}  # these open files or the network
_BASICS: dict[tuple[str, str], object] = {
    **{("builtins", kind.__name__): kind for kind in (bool, int, float, str, list, set, dict)},
    **{("numpy", each.__name__): each for each in (np.sum, np.mean, np.max, np.min)},
    **{("numpy", name): each for name, each in vars(np).items() if isinstance(each, np.ufunc)},
    **{("numpy", kind.__name__): kind for kind in (np.bool_, np.int64, np.float64)},
}

Address = tuple[str | int, ...]


class Unstorable(Exception):
    """Names a value that a checkpoint cannot hold."""


class References:
    """The ``roots`` with all that they hold, and the code that ``algorithm`` holds once set up.

    ``modules`` are the names of the user's own.
    """

    def __init__(
        self, roots: Mapping[str, object], algorithm: object, modules: Iterable[str]
    ) -> None:
        self._held = dict(_walk(dict(roots), (), set()))
        self._code: dict[Address, object] = {}
        for address, value in _walk(algorithm, ("code",), set(map(id, self._held.values()))):
            self._code[address] = value if isinstance(value, CODE) else type(value)
        self._own = {_place_of(name): sys.modules[name] for name in modules if name in sys.modules}

    @property
    def generators(self) -> list[np.random.Generator]:
        """The problem's own random generators."""
        return [each for each in self._held.values() if isinstance(each, np.random.Generator)]

    def addresses(self) -> dict[int, Address]:
        """The address of each object by its ``id``, with what has been cached since the start."""
        found = {**self._held, **self._code}
        seen = set(map(id, found.values()))
        for address, holder in self._held.items():
            for name, value in _children(holder):
                if _is_cached(holder, name):
                    found.update(_walk(value, (*address, name), seen))
        return {id(value): address for address, value in reversed(found.items())}

    def at(self, address: Address) -> object:
        """The object that has this address in the resumed run."""
        for known in self._held, self._code:
            if address in known:
                return known[address]
        if not address or address[0] == "code":
            raise KeyError(address)
        holder = self.at(address[:-1])
        name = address[-1]
        if _is_cached(holder, name):
            return getattr(holder, str(name))
        return dict(_children(holder))[name]

    def name_of(self, code: object) -> tuple[str, str]:
        """The module and the name by which `named` finds a class or function."""
        module = getattr(code, "__module__", "numpy")
        name = getattr(code, "__qualname__", None) or getattr(code, "__name__", "")
        place = _place_of(module) if sys.modules.get(module) in self._own.values() else module
        try:
            if self.named(place, name) is code:
                return place, name
        except (KeyError, ImportError):
            pass
        raise Unstorable(f"{module}.{name}" if place == module else name)

    def named(self, place: str, name: str) -> object:
        """A class or function that a checkpoint may use."""
        if (place, name) in _BASICS:
            return _BASICS[place, name]
        package, *rooms = place.split(".")
        is_library = rooms and rooms[0] in _ROOMS.get(package, ()) and not _LOADERS & {*rooms}
        if place not in self._own and not is_library:
            raise KeyError(place)
        module = self._own.get(place) or import_module(place)
        found: object = module
        for part in name.split("."):
            found = vars(found)[part]
            found = found.__func__ if isinstance(found, staticmethod) else found
            if not isinstance(found, CODE) or getattr(found, "__module__", "") != module.__name__:
                raise KeyError(name)
        return found


def _walk(value: object, address: Address, seen: set[int]) -> Iterator[tuple[Address, object]]:
    if isinstance(value, (*SCALARS, np.generic)) or id(value) in seen or len(address) > MAX_DEPTH:
        return
    if isinstance(value, tuple) and not value:  # Python has only one
        return
    seen.add(id(value))
    yield address, value
    if not isinstance(value, Algorithm) or address[0] == "code":  # its state is to be stored
        for name, child in _children(value):
            yield from _walk(child, (*address, name), seen)


def _children(value: object) -> Iterable[tuple[str | int, object]]:
    if isinstance(value, (*CODE, np.ndarray, set, frozenset, bytes)):
        return ()
    if isinstance(value, list | tuple):
        return enumerate(value)
    if isinstance(value, dict):
        return [(key, item) for key, item in value.items() if isinstance(key, str)]
    try:
        return list(attributes(value).items())
    except TypeError:  # an object of a compiled class
        return ()


def _is_cached(holder: object, name: str | int) -> bool:
    return isinstance(inspect.getattr_static(type(holder), str(name), None), cached_property)


def _place_of(module: str) -> str:
    """A plug-in's module has a new name in each folder, so it goes by its file's."""
    file = file_of(module)
    return f"own:{Path(file).name if file else module}"
