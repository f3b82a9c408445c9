"""A digest of any object's content that is the same in every process, folder and version.

Pickles will not do: they hold file paths, caches and the order of sets. Installed code counts by
name. The user's own code counts by its syntax, together with the globals that it reads. An object
of this package counts by its class's name and its constructor's arguments, which are public, so
that moving a class or changing its private attributes leaves every digest as it was.
"""

import dis
import hashlib
import inspect
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import MISSING, fields, is_dataclass
from functools import cache, cached_property
from pathlib import Path, PurePath
from types import CellType, CodeType, FunctionType, MethodType, ModuleType

import numpy as np
from numba.core.dispatcher import Dispatcher
from pymoo.core.algorithm import Algorithm
from pymoo.core.variable import Variable
from pymoo.util.sliding_window import SlidingWindow

from wflo_moo.algorithms.core.traits import repair_of, sampling_of
from wflo_moo.problems import FarmProblem
from wflo_moo.problems.cases.competition import CompetitionCapital
from wflo_moo.problems.views.scalarise import Scalarised
from wflo_moo.runs.identity.introspection import (
    PACKAGE,
    attributes,
    is_cache,
    is_installed,
    pickled_parts,
)
from wflo_moo.runs.identity.source_text import code_blocks, code_meaning, file_meaning

DIGITS = 16
FLOAT_BITS = 32  # of the mantissa; computed arrays differ between machines in the last few
# These describe a farm, or reach its results only through its objectives and limits.
_DESCRIPTIVE = {"name", "settings", "baseline", "available", "trade_off"}
_FIRST_NAMES: dict[type, str] = {CompetitionCapital: "Capital"}  # of classes since renamed


def digest(data: bytes) -> str:
    """A short hash."""
    return hashlib.sha256(data).hexdigest()[:DIGITS]


class Fingerprint:
    """The ``digest`` of ``value``, and the user's own ``modules`` that it draws on."""

    def __init__(self, value: object) -> None:
        self.modules: set[str] = set()
        self._seen: dict[int, tuple[object, str]] = {}  # holds each object, so no id is reused
        self.digest = digest(self._text(value).encode())

    def _text(self, value: object) -> str:
        if isinstance(value, np.generic):
            value = value.item()
        if value is None or isinstance(value, int | float | complex | str | bytes):
            return self._scalar(value)
        if id(value) not in self._seen:
            self._seen[id(value)] = value, "cycle"
            parts = ",".join(map(self._text, self._parts(value)))
            self._seen[id(value)] = value, digest(parts.encode())
        return self._seen[id(value)][1]

    def _parts(self, value: object) -> list[object]:
        match value:
            case np.ndarray():
                content = value.tolist() if value.dtype.hasobject else digest(self._bytes(value))
                return [value.dtype.str, value.shape, content]
            case list() | tuple():
                return list(value)
            case set() | frozenset():
                return [*sorted(map(self._text, value))]
            case Mapping():
                return [*sorted(f"{self._text(k)}:{self._text(v)}" for k, v in value.items())]
            case PurePath():
                return [value.name, self._file(Path(value)) if Path(value).is_file() else None]
            case ModuleType():
                own = self._is_own(value.__name__) and getattr(value, "__file__", None)
                return [self._file(Path(own)) if own else value.__name__]
            case type():
                return self._class_parts(value)
            case FunctionType():
                return self._function_parts(value)
            case MethodType():
                return [value.__func__, value.__self__]
            case property():
                return [value.fget]
            case cached_property():
                return [value.func]
            case staticmethod() | classmethod():
                return [value.__func__]
            case Dispatcher():
                return [value.py_func]
        return self._object_parts(value)

    def _scalar(self, value: object) -> str:
        return repr(float(_rounded(np.array(value))) if isinstance(value, float) else value)

    def _bytes(self, array: np.ndarray) -> bytes:
        return (_rounded(array) if array.dtype == float else array).tobytes()

    def _file(self, path: Path) -> bytes:
        return file_meaning(path)

    def _code(self, code: CodeType) -> object:
        return code_meaning(code)

    def _place(self, module: str) -> str:
        return module.partition(".")[0]

    def _class_parts(self, cls: type) -> list[object]:
        if not self._is_own(cls.__module__):
            return [self._place(cls.__module__), _FIRST_NAMES.get(cls, cls.__qualname__)]
        members = {
            name: member
            for name, member in vars(cls).items()
            if isinstance(member, FunctionType) or not name.startswith(("__", "_abc_"))
        }
        return [cls.__name__, cls.__bases__, members]

    def _function_parts(self, function: FunctionType) -> list[object]:
        closure = [cell.cell_contents for cell in function.__closure__ or () if cell != CellType()]
        if not self._is_own(function.__globals__.get("__name__", "")):
            return [self._place(function.__module__), function.__qualname__, closure]
        scope = function.__globals__
        code = function.__code__
        read = {name: scope[name] for name in _global_names(code) if name in scope}
        return [self._code(code), function.__defaults__, function.__kwdefaults__, closure, read]

    def _object_parts(self, value: object) -> list[object]:
        if callable(value) and (wrapped := inspect.unwrap(value)) is not value:
            return [wrapped]  # behind functools.cache or numba.vectorize, say
        ours = [base for base in type(value).__mro__ if base.__module__.split(".")[0] == PACKAGE]
        if not ours:
            return pickled_parts(value)
        defaults = _defaults(ours[0])
        arguments = {
            name: given
            for name, given in _arguments(value).items()
            if name not in defaults or self._text(given) != self._text(defaults[name])
        }
        return [type(value), arguments]

    def _is_own(self, module: str) -> bool:
        if is_installed(module):
            return False
        self.modules.add(module)
        return True


class _WindowFingerprint(Fingerprint):
    def _parts(self, value: object) -> list[object]:
        return [value.size, *value] if isinstance(value, SlidingWindow) else super()._parts(value)


def termination_digest(termination: object) -> str:
    """A digest that also sees the periods of pymoo's terminations, as stored identities do not."""
    return _WindowFingerprint(termination).digest


def _arguments(value: object) -> dict[str, object]:
    """The attributes named after constructor parameters, and those that the user's code uses."""
    kind = type(value)
    held = _settings(value)
    names = set(_parameters(kind))
    if isinstance(value, FarmProblem):
        names -= _DESCRIPTIVE
        held["limits"] = value.parts().limits
    if isinstance(value, Scalarised):  # operators that change nothing count as none
        held |= {"sampling": sampling_of(value), "repair": repair_of(value)}
    if not names <= held.keys():  # an argument is kept under some other name
        names |= {name for name in held if not name.startswith("_")}
    for base in kind.__mro__:
        if not is_installed(base.__module__):
            names |= _names_used(base)
    return {name: held[name] for name in names & held.keys()}


def _settings(value: object) -> dict[str, object]:
    """An object's attributes without its caches. pymoo wraps tunable ones in a `Variable`."""
    return {
        name: item.value if isinstance(item, Variable) and item.value is not None else item
        for name, item in attributes(value).items()
        if not is_cache(type(value), name)
    }


@cache
def _defaults(kind: type) -> dict[str, object]:
    """What an object holds if nothing is given, so that a new parameter changes no digest."""
    if issubclass(kind, Algorithm):
        with suppress(TypeError):
            return _settings(kind())
    defaults = {name: each.default for name, each in _parameters(kind).items()}
    for field in fields(kind) if is_dataclass(kind) else ():
        if field.default_factory is not MISSING:
            defaults[field.name] = field.default_factory()
    return defaults


def _parameters(kind: type) -> dict[str, inspect.Parameter]:
    """The named parameters of the package's constructors, and of an algorithm's from pymoo."""
    found: dict[str, inspect.Parameter] = {}
    for base in reversed(kind.__mro__):
        counts = base.__module__.split(".")[0] == PACKAGE or issubclass(base, Algorithm)
        if counts and "__init__" in vars(base) and is_installed(base.__module__):
            _, *declared = inspect.signature(vars(base)["__init__"]).parameters.values()
            found |= {
                p.name: p for p in declared if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
            }
    return found


def _names_used(cls: type) -> set[str]:
    names = {*vars(cls), *vars(cls).get("__annotations__", ())}
    for member in vars(cls).values():
        member = member.func if isinstance(member, cached_property) else member
        member = member.fget if isinstance(member, property) else member
        if isinstance(member, FunctionType):
            blocks = code_blocks(inspect.unwrap(member).__code__)
            names.update(name for block in blocks for name in block.co_names)
    return names


def _global_names(code: CodeType) -> list[str]:
    steps = (step for block in code_blocks(code) for step in dis.get_instructions(block))
    return sorted({step.argval for step in steps if step.opname == "LOAD_GLOBAL"})


def _rounded(numbers: np.ndarray) -> np.ndarray:
    mantissa, exponent = np.frexp(numbers)
    return np.ldexp(np.round(mantissa * 2.0**FLOAT_BITS), exponent - FLOAT_BITS) + 0.0
