"""The reverse of `packing`. It calls no constructor and no function that the data names."""

import random
from collections import defaultdict, deque
from collections.abc import Callable, Iterable
from enum import EnumType
from functools import partial
from pathlib import Path
from types import MethodType, SimpleNamespace
from typing import Any

import numpy as np
from pymoo.core.population import Population

from wflo_moo.runs.checkpoint.references import References

_BIT_GENERATORS = {
    kind.__name__: kind
    for kind in (
        np.random.PCG64,
        np.random.PCG64DXSM,
        np.random.MT19937,
        np.random.Philox,
        np.random.SFC64,
    )
}


def unpack(nodes: list[Any], data: bytes, references: References) -> Any:
    """The value that `pack` was given."""
    (value,) = _Unpacker(nodes, data, references).get([0])
    return value


class _Unpacker:
    def __init__(self, nodes: list[Any], data: bytes, references: References) -> None:
        self.nodes = nodes
        self.data = data
        self.references = references
        self.made: dict[int, Any] = {}

    def get(self, reference: Any) -> Any:
        if not isinstance(reference, list):
            return reference
        (number,) = reference
        if number not in self.made:
            # A container is registered before it is filled, since it may hold itself.
            register = partial(self.made.setdefault, number)
            register(self._make(self.nodes[number], register))
        return self.made[number]

    def _all(self, references: Iterable[Any]) -> list[Any]:
        return [self.get(each) for each in references]

    def _make(self, node: list[Any], register: Callable[[Any], Any]) -> Any:
        match node:
            case ["array", dtype, shape, writeable, order, start, size]:
                flat = np.frombuffer(self.data[start : start + size], _plain_type(dtype))
                return _flagged(flat.reshape(shape, order=order).copy(order), writeable)
            case ["view", dtype, shape, writeable, base, offset, strides]:
                buffer = self.get(base)
                _plain_type(buffer.dtype)
                view = np.ndarray(shape, _plain_type(dtype), buffer, offset, strides)
                return _flagged(view, writeable)
            case ["object", kind, held]:
                made = register(object.__new__(self.get(kind)))
                for name, item in held.items():
                    _set_attribute(made, name, self.get(item))
                return made
            case ["objects", is_population, shape, *items]:
                flat = np.fromiter(self._all(items), dtype=object, count=len(items))
                return flat.reshape(shape).view(Population if is_population else np.ndarray)
            case ["list", *items]:
                (made := register([])).extend(self._all(items))
                return made
            case ["dict", *items]:
                made = register({})
                made.update(zip(self._all(items[::2]), self._all(items[1::2]), strict=True))
                return made
            case ["held", type_name, *address]:
                found = self.references.at(tuple(address))
                if type(found).__name__ != type_name:
                    raise KeyError(address)
                return found
            case ["code", place, name]:
                return self.references.named(place, name)
            case [kind, *parts]:
                return _BUILDERS[kind](*self._all(parts))
        raise KeyError(node)


def _plain_type(name: Any) -> np.dtype:
    """Bytes must never be read as pointers to objects."""
    if (dtype := np.dtype(name)).hasobject:
        raise TypeError(name)
    return dtype


def _flagged(array: np.ndarray, writeable: bool) -> np.ndarray:
    array.flags.writeable = writeable and array.flags.writeable
    return array


def _set_attribute(target: object, name: str, value: object) -> None:
    if any(name in vars(base).get("__slots__", ()) for base in type(target).__mro__):
        object.__setattr__(target, name, value)
    else:
        vars(target)[name] = value  # past any property's setter


def _generator(state: dict[str, Any]) -> np.random.Generator:
    kind = _BIT_GENERATORS[state["position"]["bit_generator"]]
    bits = kind(np.random.SeedSequence(**state["seeds"]))
    bits.state = state["position"]
    return np.random.Generator(bits)


def _legacy_generator(state: tuple[Any, ...]) -> np.random.RandomState:
    generator = np.random.RandomState()
    generator.set_state(state)
    return generator


def _python_generator(state: tuple[Any, ...]) -> random.Random:
    generator = random.Random()
    generator.setstate(state)
    return generator


_BUILDERS: dict[str, Callable[..., Any]] = {
    "tuple": lambda *items: items,
    "set": lambda *items: set(items),
    "frozenset": lambda *items: frozenset(items),
    "deque": lambda maxlen, *items: deque(items, maxlen),
    "defaultdict": defaultdict,
    "named": lambda kind, *items: tuple.__new__(kind, items),
    "scalar": lambda dtype, text: np.frombuffer(bytes.fromhex(text), _plain_type(dtype))[0],
    "bytes": bytes.fromhex,
    "slice": slice,
    "range": range,
    "path": Path,
    "member": EnumType.__getitem__,
    "generator": _generator,
    "legacy": _legacy_generator,
    "random": _python_generator,
    "method": MethodType,
    "partial": lambda function, args, keywords: partial(function, *args, **keywords),
    "namespace": lambda held: SimpleNamespace(**held),
}
