"""A few operations on `LANES` floats at once, for the innermost loop of `table.py`.

Scoring layouts on cells is mostly this loop, run for each cell and wind direction::

    for source, term in the wakes that reach this cell:
        for lane in range(LANES):  # one layout in each lane
            if layout[lane] has a turbine on source:
                total[lane] += term

Given that, numba keeps ``total`` in memory, and reads and writes it for every term. The vector
type here stays in the processor's registers, which makes the whole kernel about three times as
fast (``experiments/cell_kernel.py``). Each lane's arithmetic is that of plain floats, and the tests
check the kernel bit for bit against plain loops.

Each ``@intrinsic`` returns its signature and a function that writes a few LLVM instructions in
place of the call. LLVM maps those onto whatever vector instructions the processor has. See
"Low-level extension API" in numba's manual. ``Any`` stands for the compiler's untyped objects.
"""

from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, register_model

intrinsic: Any = extending.intrinsic  # its own annotations count the typing context as an argument

LANES = 16
WORD_BITS = 32
_WORD = ir.IntType(WORD_BITS)
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name=f"float64x{LANES}")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


_vector = _LanesType()


def _row(context: Any, builder: Any, kind: Any, rows: Any, row: Any) -> Any:
    """A pointer to one row of an array (n, LANES)."""
    start = context.make_array(kind)(context, builder, rows).data
    vector = ir.VectorType(context.get_data_type(kind.dtype), LANES)
    return builder.gep(builder.bitcast(start, vector.as_pointer()), [row])


def _spread(builder: Any, value: Any) -> Any:
    first = builder.insert_element(ir.VectorType(value.type, LANES)(None), value, _WORD(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_WORD, LANES)(None))


@intrinsic
def spread(_: Any, value: Any) -> Any:
    """``value`` in every lane."""
    return _vector(types.float64), lambda _, builder, __, values: _spread(builder, *values)


@intrinsic
def add_where_set(_: Any, total: Any, value: Any, words: Any, bit: Any) -> Any:
    """Add ``value`` in the lanes whose column of ``words`` (n, LANES), as bits, has ``bit`` set."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        total, value, words, bit = arguments
        row = builder.udiv(builder.zext(bit, ir.IntType(64)), ir.IntType(64)(WORD_BITS))
        word = builder.load(_row(context, builder, signature.args[2], words, row), align=4)
        mask = _spread(builder, builder.shl(_WORD(1), builder.urem(bit, _WORD(WORD_BITS))))
        is_set = builder.icmp_unsigned("!=", builder.and_(word, mask), mask.type(None))
        return builder.fadd(total, builder.select(is_set, _spread(builder, value), _VECTOR(None)))

    return _vector(total, types.float64, words, types.uint32), generate


@intrinsic
def store(_: Any, rows: Any, row: Any, vector: Any) -> Any:
    """Write a row of a contiguous array (n, LANES)."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        target = _row(context, builder, signature.args[0], *arguments[:2])
        builder.store(arguments[2], target, align=8)

    return types.void(rows, types.uint64, _vector), generate


@intrinsic
def multiply_add(_: Any, a: Any, b: Any, c: Any) -> Any:
    """``a * b + c``, rounded twice: a fused operation would give other bits on other processors."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        a, b, c = arguments
        return builder.fadd(builder.fmul(a, b), c)

    return _vector(a, b, c), generate


@intrinsic
def square_root(_: Any, a: Any) -> Any:
    """Each lane's square root."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        root = cgutils.get_or_insert_function(builder.module, kind, f"llvm.sqrt.v{LANES}f64")
        return builder.call(root, arguments)

    return _vector(a), generate


@intrinsic
def positive_cube(_: Any, a: Any) -> Any:
    """``max(a, 0) ** 3``."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        zero = _VECTOR([0.0] * LANES)
        a = builder.select(builder.fcmp_ordered(">", arguments[0], zero), arguments[0], zero)
        return builder.fmul(builder.fmul(a, a), a)

    return _vector(a), generate
