"""Copying a strip's lanes out into rows, eight by eight, widening to float64 on the way."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from fwbench.algorithms.fast.vectors.number_types import number_type_of
from fwbench.algorithms.fast.vectors.rows import Strip
from fwbench.runtime.compiled import borrowing

_SIDE = 8


def _transposed(builder: Any, vectors: list[Any]) -> list[Any]:
    """Three perfect shuffles transpose eight vectors of eight."""
    half = _SIDE // 2
    masks = [
        ir.VectorType(ir.IntType(32), _SIDE)(
            [start + lane + side for lane in range(half) for side in (0, _SIDE)]
        )
        for start in (0, half)
    ]
    for _ in range(3):
        vectors = [
            builder.shuffle_vector(vectors[pair], vectors[pair + half], mask)
            for pair in range(half)
            for mask in masks
        ]
    return vectors


def _widened(builder: Any, vector: Any, cap: float) -> Any:
    """Integers as float64, with infinity for the cap."""
    doubles = ir.VectorType(ir.DoubleType(), _SIDE)
    if vector.type.element.width < 32:
        vector = builder.zext(vector, ir.VectorType(ir.IntType(32), _SIDE))
    values = builder.sitofp(vector, doubles)
    at_cap = builder.fcmp_ordered("==", values, doubles([float(cap)] * _SIDE))
    return builder.select(at_cap, doubles([np.inf] * _SIDE), values)


@intrinsic
def _copy_tile(
    _: Any, source: Any, source_rows: Any, i: Any, target: Any, target_rows: Any, j: Any
) -> Any:
    """`transpose` for the eight source rows from `i` and the eight target rows from `j`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def pointers(side: int, column: Any) -> list[Any]:
            """Into eight rows of the array that is argument number `side`."""
            array, rows = (
                context.make_array(signature.args[at])(context, builder, arguments[at])
                for at in (side, side + 1)
            )
            first, width = arguments[side + 2], builder.extract_value(array.shape, 1)
            vector = ir.VectorType(context.get_value_type(signature.args[side].dtype), _SIDE)
            found = []
            for offset in range(_SIDE):
                row = builder.load(builder.gep(rows.data, [builder.add(first, first.type(offset))]))
                start = builder.add(builder.mul(builder.zext(row, width.type), width), column)
                found.append(builder.bitcast(builder.gep(array.data, [start]), vector.as_pointer()))
            return found

        vectors = [builder.load(pointer, align=1) for pointer in pointers(0, arguments[5])]
        for vector, pointer in zip(
            _transposed(builder, vectors), pointers(3, arguments[2]), strict=True
        ):
            if source.dtype != target.dtype:
                vector = _widened(builder, vector, number_type_of(source.dtype).cap)
            builder.store(vector, pointer, align=1)
        return context.get_dummy_value()

    return types.void(source, source_rows, types.intp, target, target_rows, types.intp), generate


@borrowing
def transpose(
    source: Strip,
    source_rows: NDArray[np.uint32],
    cap: Any,
    target: NDArray[Any],
    target_rows: NDArray[np.uint32],
    target_cap: Any,
) -> None:
    """``target[target_rows[j], i] = source[source_rows[i], j]``, with `cap` as `target_cap`."""
    height, width = len(source_rows), len(target_rows)
    if height < _SIDE or width < _SIDE:
        for j in range(width):
            for i in range(height):
                value = source[source_rows[i], j]
                target[target_rows[j], i] = target_cap if value == cap else value
        return
    # Eight target rows at a time, from end to end, are written almost as fast as one.
    for j in range(0, width, _SIDE):
        for i in range(0, height, _SIDE):
            # The last tile overlaps the one before it rather than running over the edge.
            top, left = min(i, height - _SIDE), min(j, width - _SIDE)
            _copy_tile(source, source_rows, top, target, target_rows, left)
