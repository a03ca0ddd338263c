"""The route for small graphs: Floyd-Warshall in one call, as planning would take longer."""

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Floats, Matrix
from fwbench.algorithms.fast.vectors.number_types import FLOAT64, ROW_BYTES
from fwbench.algorithms.fast.vectors.rows import infinite_row, load, relax, store
from fwbench.graphs.graph import Graph
from fwbench.runtime.compiled import inlined, kernel

_LANES = FLOAT64.lanes


def solve(graph: Graph) -> Matrix:
    distances = np.empty((graph.n, graph.n))
    _floyd_warshall(graph.indptr, graph.indices, graph.weights, distances)
    return distances


@kernel
def _floyd_warshall(
    first: NDArray[np.int64], heads: NDArray[np.int32], weights: Floats, out: Matrix
) -> None:
    for i in range(len(out)):
        for j in range(len(out)):
            out[i, j] = np.inf
        for edge in range(np.uint64(first[i]), np.uint64(first[i + 1])):
            out[i, np.uint32(heads[edge])] = weights[edge]
        out[i, i] = 0.0
    closed(out)


@inlined
def closed(out: Matrix) -> Matrix:
    """`out`, with distances for its weights. An aligned copy has `per_vertex` rows to a vertex."""
    n, per_vertex = len(out), -(-len(out) // _LANES)  # rounded up
    memory = np.empty((n * per_vertex + 1) * _LANES)
    aligned = -np.int64(memory.ctypes.data) % ROW_BYTES // 8
    entries = memory[aligned : aligned + n * per_vertex * _LANES]
    matrix, rows = entries.reshape(n, per_vertex * _LANES), entries.reshape(n * per_vertex, _LANES)
    for row in range(len(rows)):
        store(rows, row, infinite_row(rows))
    for i in range(n):
        for j in range(n):
            matrix[i, j] = out[i, j]

    reaching, to_k = np.empty(n + 1, np.uint64), np.empty(n + 1)
    for k in range(n):
        count = np.uint64(0)
        for i in range(n):
            reaching[count], to_k[count] = i * per_vertex, matrix[i, k]
            count += np.uint64(matrix[i, k] < np.inf)
        for offset in range(np.uint64(per_vertex)):
            onward = load(rows, k * per_vertex + np.int64(offset))
            for at in range(count):
                row = reaching[at] + offset
                store(rows, row, relax(load(rows, row), onward, to_k[at]))
    for i in range(n):
        for j in range(n):
            out[i, j] = matrix[i, j]
    return out
