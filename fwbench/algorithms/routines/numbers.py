"""What lets one scalar kernel compute in float64, or in int32 as the paper's program does.

Integers have no infinity. Its stand-in can be added to itself without overflow, so `fw` needs no
test for it. A negative weight may pull it down, by less than half since no path may be longer than
`INT32_LONGEST`, and so every value above that means no path.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import config, types
from numba.extending import intrinsic, overload
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import INT32_INFINITY, INT32_LONGEST, Matrix
from fwbench.graphs.graph import Graph


def infinity(dtype: Any) -> Any:
    return np.inf if dtype == np.float64 else np.int32(INT32_INFINITY)


def is_infinite(value: Any) -> Any:
    return value == np.inf if isinstance(value, float) else value > INT32_LONGEST


@overload(infinity, strict=False)
def _infinity_in_kernels(dtype: Any) -> Any:
    value = infinity(np.dtype(dtype.dtype.name))
    return lambda dtype: value


@overload(is_infinite, strict=False)
def _is_infinite_in_kernels(value: Any) -> Any:
    if isinstance(value, types.Float):
        return lambda value: value == np.inf
    return lambda value: value > INT32_LONGEST


def weight_matrix(graph: Graph, dtype: str) -> NDArray[Any]:
    """As `Graph.to_dense`, in a kernel's number type."""
    matrix = np.full((graph.n, graph.n), infinity(np.dtype(dtype)), dtype)
    np.fill_diagonal(matrix, 0)
    matrix[graph.sources, graph.indices] = graph.weights
    return matrix


def as_distances(matrix: NDArray[Any]) -> Matrix:
    """A kernel's result in float64, with inf for no path."""
    if matrix.dtype == np.float64:
        return matrix
    return np.where(matrix > INT32_LONGEST, np.inf, matrix)


@intrinsic
def _trailing_zeros(_: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.uint64), generate


def _trailing_zeros_in_python(word: Any) -> int:
    return (int(word) & -int(word)).bit_length() - 1


lowest_bit: Any = _trailing_zeros_in_python if config.DISABLE_JIT else _trailing_zeros
