"""Rows of numbers held in vector registers, as a numba type with a few operations.

A strip is a C-ordered array of shape (count, lanes). These operations are LLVM vector
instructions, which LLVM lowers for whatever CPU it compiles for.
"""

from functools import partial
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model
from numpy.typing import NDArray

from fwbench.algorithms.fast.vectors.number_types import VECTOR_BYTES, number_type_of

Strip = NDArray[Any]

# A row of int64 is no row of distances, but a set of this many words of bits.
SET_WORDS = 8


class VectorRow(types.Type):
    """numba's type for one row of a strip, which is an LLVM vector."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(name=f"VectorRow({dtype})")


@register_model(VectorRow)
class _VectorRowModel(models.PrimitiveModel):
    def __init__(self, manager: Any, row: VectorRow) -> None:
        element = manager.lookup(row.dtype).get_value_type()
        lanes = SET_WORDS if row.dtype == types.int64 else number_type_of(row.dtype).lanes
        super().__init__(manager, row, ir.VectorType(element, lanes))


def _row_pointer(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """The address of a row, for an intrinsic whose first arguments are a strip and an index."""
    strip_type, index_type = signature.args[:2]
    data = context.make_array(strip_type)(context, builder, arguments[0]).data
    rows = builder.bitcast(data, context.get_value_type(VectorRow(strip_type.dtype)).as_pointer())
    return builder.gep(rows, [context.cast(builder, arguments[1], index_type, types.intp)])


def _splat(builder: Any, scalar: Any, vector_type: Any) -> Any:
    """A vector with `scalar` in every lane."""
    first = builder.insert_element(vector_type(ir.Undefined), scalar, ir.IntType(32)(0))
    zeros = ir.VectorType(ir.IntType(32), vector_type.count)(None)
    return builder.shuffle_vector(first, first, zeros)


def _less(builder: Any, left: Any, right: Any) -> Any:
    if isinstance(left.type.element, ir.DoubleType):
        return builder.fcmp_ordered("<", left, right)
    return builder.icmp_unsigned("<", left, right)


def _sum(builder: Any, left: Any, right: Any) -> Any:
    """The sum in each lane, as number_types.py defines it for the lanes' type."""
    vector = left.type
    if isinstance(vector.element, ir.DoubleType):
        return builder.fadd(left, right)
    if vector.element.width == 64:
        doubles = ir.VectorType(ir.DoubleType(), vector.count)
        total = builder.fadd(builder.bitcast(left, doubles), builder.bitcast(right, doubles))
        return builder.bitcast(total, vector)
    if vector.element.width == 32:
        return builder.add(left, right)
    name = f"llvm.uadd.sat.v{vector.count}i{vector.element.width}"
    saturating = builder.module.declare_intrinsic(name, fnty=ir.FunctionType(vector, [vector] * 2))
    return builder.call(saturating, [left, right])


def _fused_sum(builder: Any, left: Any, right: Any) -> Any:
    """A sum of doubles on x86, as ``left + right * 1``, which rounds alike."""
    double = ir.DoubleType()
    doubles = ir.VectorType(double, left.type.count)
    # Empty assembly hides the 1, or LLVM would drop it. The attributes let it leave the loop.
    one = builder.asm(ir.FunctionType(double, [double]), "", "=x,0", [double(1)], side_effect=False)
    one.attributes.add("readnone")
    one.attributes.add("nounwind")
    name, kind = f"llvm.fmuladd.v{doubles.count}f64", ir.FunctionType(doubles, [doubles] * 3)
    addend, factor = builder.bitcast(left, doubles), builder.bitcast(right, doubles)
    multiply_add = builder.module.declare_intrinsic(name, fnty=kind)
    total = builder.call(multiply_add, [factor, _splat(builder, one, doubles), addend])
    return builder.bitcast(total, left.type)


def _relaxation(add: Any, context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    current, through, length = arguments
    candidate = add(builder, through, _splat(builder, length, through.type))
    return builder.select(_less(builder, candidate, current), candidate, current)


@intrinsic
def load(_: Any, strip: Any, index: Any) -> Any:
    """``strip[index]``"""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_row_pointer(context, builder, signature, arguments), align=1)

    return VectorRow(strip.dtype)(strip, index), generate


@intrinsic
def store(_: Any, strip: Any, index: Any, row: Any) -> Any:
    """``strip[index] = row``"""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if VECTOR_BYTES == 32:
            # Without this empty barrier, LLVM makes a masked store of a relaxation in place. With
            # AVX2, AMD's processors take several times as long over that.
            builder.asm(ir.FunctionType(ir.VoidType(), []), "", "", [], side_effect=True)
        builder.store(arguments[2], _row_pointer(context, builder, signature, arguments), align=1)
        return context.get_dummy_value()

    return types.void(strip, index, row), generate


@intrinsic
def relax(_: Any, best: Any, row: Any, weight: Any) -> Any:
    """``minimum(best, row + weight)``, where no sum passes the type's cap."""
    return best(best, row, best.dtype), partial(_relaxation, _sum)


@intrinsic
def relax_fused(_: Any, best: Any, row: Any, weight: Any) -> Any:
    """The same result as `relax`. Taking turns between the two keeps more execution units busy."""
    may_fuse = VECTOR_BYTES >= 32 and best.dtype.bitwidth == 64
    return best(best, row, best.dtype), partial(_relaxation, _fused_sum if may_fuse else _sum)


@intrinsic
def any_less(_: Any, left: Any, right: Any) -> Any:
    """``(left < right).any()``"""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        flags = _less(builder, *arguments)
        bits = builder.bitcast(flags, ir.IntType(flags.type.count))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(left, right), generate


@intrinsic
def infinite_row(_: Any, strip: Any) -> Any:
    """A row for `strip` with the cap in every lane."""
    number = number_type_of(strip.dtype)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        cap = context.get_constant(strip.dtype, number.cap)
        return _splat(builder, cap, context.get_value_type(signature.return_type))

    return VectorRow(strip.dtype)(strip), generate


@intrinsic
def union(_: Any, left: Any, right: Any) -> Any:
    """``left | right``, for two sets."""
    return left(left, right), lambda context, builder, signature, sets: builder.or_(*sets)


@intrinsic
def mark_new(_: Any, marks: Any, index: Any, old: Any, new: Any, mark: Any) -> Any:
    """``marks[index, bit] = mark`` for each bit that is in only one of two sets."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        per_word = ir.VectorType(ir.IntType(8), 64)
        data = context.make_array(marks)(context, builder, arguments[0]).data
        row = builder.bitcast(data, ir.ArrayType(per_word, SET_WORDS).as_pointer())
        bits, value = builder.xor(*arguments[2:4]), _splat(builder, arguments[4], per_word)
        for word in map(ir.IntType(32), range(SET_WORDS)):
            chosen = builder.extract_element(bits, word)
            flags = builder.bitcast(chosen, ir.VectorType(ir.IntType(1), 64))
            place = builder.gep(row, [arguments[1], word])
            builder.store(
                builder.select(flags, value, builder.load(place, align=1)), place, align=1
            )
        return context.get_dummy_value()

    return types.void(marks, types.intp, old, new, types.uint8), generate
