"""Any web of plain objects as JSON and bytes, which `unpacking` turns back without pickle.

Numbers and text stand for themselves. Every other value is a node ``[kind, ...]`` in one list and
is referred to as ``[index]``, so that what was shared is shared again.
"""

import random
from collections import defaultdict, deque
from enum import Enum
from functools import partial
from pathlib import Path
from types import MethodType, SimpleNamespace

import numpy as np
from pymoo.core.population import Population

from wflo_moo.runs.checkpoint.references import CODE, SCALARS, References, Unstorable
from wflo_moo.runs.identity.introspection import attributes, is_cache, is_installed

Node = list[object]
_FROZEN_PARTS = ("wflo_moo.farm", "wflo_moo.wakes", "wflo_moo.problems", "wflo_moo.objectives")


def pack(value: object, references: References, *, refer: bool = True) -> tuple[Node, bytes]:
    """The nodes of ``value``, its own first, and the bytes of its arrays.

    With ``refer``, what the ``references`` hold is stored only by its address.
    """
    packer = _Packer(references, refer)
    try:
        packer.add([value])
    except RecursionError:
        raise Unstorable("a structure that is nested too deeply") from None
    return packer.finish()


class _Packer:
    def __init__(self, references: References, refer: bool) -> None:
        self.references = references
        self.addresses = references.addresses() if refer else {}
        self.nodes: Node = []
        self.values: list[object] = []  # held, so that no id is reused
        self.index: dict[int, int] = {}

    def add(self, value: object) -> object:
        if type(value) in SCALARS:
            return value
        if id(value) not in self.index:
            number = self.index[id(value)] = len(self.nodes)
            self.values.append(value)
            self.nodes.append(None)
            self.nodes[number] = self._node(value)
        return [self.index[id(value)]]

    def finish(self) -> tuple[Node, bytes]:
        """Store the arrays, now that it is known which are views of others."""
        data = bytearray()
        for number, array in enumerate(self.values):
            if self.nodes[number] is None and isinstance(array, np.ndarray):
                form = [_type_data(array.dtype), array.shape, array.flags.writeable]
                if (base := self._stored_base(array)) is not None:
                    offset = array.ctypes.data - base.ctypes.data
                    self.nodes[number] = ["view", *form, self.add(base), offset, array.strides]
                else:
                    order = "F" if array.flags.fnc else "C"
                    self.nodes[number] = ["array", *form, order, len(data), array.nbytes]
                    data += array.tobytes(order)  # type: ignore[arg-type]
        return self.nodes, bytes(data)

    def _stored_base(self, array: np.ndarray) -> np.ndarray | None:
        base = array.base
        if type(base) is np.ndarray and id(base) in self.index and base.flags.c_contiguous:
            return base if array.size else None
        return None

    def _node(self, value: object) -> Node | None:
        kind = type(value)
        if id(value) in self.addresses:
            return ["held", kind.__name__, *self.addresses[id(value)]]
        match value:
            case np.ndarray() if kind is np.ndarray and not value.dtype.hasobject:
                return None
            case np.ndarray() if kind in (np.ndarray, Population) and value.dtype == object:
                return ["objects", kind is Population, value.shape, *map(self.add, value.flat)]
            case np.generic() if not value.dtype.hasobject:
                return ["scalar", self.add(_type_data(value.dtype)), value.tobytes().hex()]
            case list() | tuple() | set() | frozenset() if kind.__module__ == "builtins":
                return [kind.__name__, *map(self.add, value)]
            case dict() if kind is dict:
                return ["dict", *(self.add(each) for pair in value.items() for each in pair)]
            case defaultdict() if kind is defaultdict:
                return ["defaultdict", self.add(value.default_factory), self.add(dict(value))]
            case tuple() if "_fields" in dir(kind):
                return ["named", self.add(kind), *map(self.add, value)]
            case deque():
                return ["deque", value.maxlen, *map(self.add, value)]
            case bytes():
                return ["bytes", value.hex()]
            case slice() | range():
                return [kind.__name__, *map(self.add, (value.start, value.stop, value.step))]
            case Path():
                return ["path", str(value)]
            case Enum():
                return ["member", self.add(kind), value.name]
            case np.random.Generator():
                return ["generator", self.add(_generator_state(value))]
            case np.random.RandomState():
                return ["legacy", self.add(value.get_state())]
            case random.Random():
                return ["random", self.add(value.getstate())]
            case MethodType():
                return ["method", self.add(value.__func__), self.add(value.__self__)]
            case partial():
                return ["partial", *map(self.add, (value.func, value.args, value.keywords))]
            case SimpleNamespace():
                return ["namespace", self.add(vars(value))]
            case _ if isinstance(value, CODE):
                return ["code", *self.references.name_of(value)]
        return self._object(value)

    def _object(self, value: object) -> Node:
        kind = type(value)
        if any(is_installed(base.__module__) and not _is_plain(base) for base in kind.__mro__):
            raise Unstorable(f"a {kind.__name__}")
        held = attributes(value)
        if kind.__module__.startswith(_FROZEN_PARTS):  # what they cache, they can work out again
            held = {name: item for name, item in held.items() if not is_cache(kind, name)}
        return ["object", self.add(kind), {name: self.add(item) for name, item in held.items()}]


def _type_data(dtype: np.dtype) -> object:
    """An array's type as `numpy.dtype` takes it."""
    if dtype.fields is None:
        if dtype.subdtype is not None:
            raise Unstorable("an array of records with arrays in them")
        return dtype.str
    return {
        "names": list(dtype.fields),
        "formats": [_type_data(field[0]) for field in dtype.fields.values()],
        "offsets": [field[1] for field in dtype.fields.values()],
        "itemsize": dtype.itemsize,
        "aligned": dtype.isalignedstruct,
    }


def _is_plain(kind: type) -> bool:
    """Whether all the state that this installed class keeps lies in attributes."""
    package = kind.__module__.partition(".")[0]
    is_interface = kind.__module__ in ("abc", "collections.abc", "typing")
    return kind is object or is_interface or package in ("wflo_moo", "pymoo")


def _generator_state(generator: np.random.Generator) -> dict[str, object]:
    """Its position, and the seed from which ``spawn`` draws further generators."""
    seeds = generator.bit_generator.seed_seq
    spawning = seeds.state if isinstance(seeds, np.random.SeedSequence) else None
    return {"seeds": spawning or {}, "position": generator.bit_generator.state}
