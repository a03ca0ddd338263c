"""Adjacency arrays in the form that kernels take."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Algorithm, Call, Floats, Matrix, Vertices
from fwbench.algorithms.routines.numbers import as_distances
from fwbench.graphs.graph import Graph
from fwbench.runtime.compiled import kernel


class Adjacency(NamedTuple):
    """Vertex v's edges are ``first[v] .. first[v + 1] - 1``, and lead to `ends`.

    The indices are unsigned, which spares numba's check for negative ones. All arrays are
    read-only, as a graph's are, so that each kernel is compiled once.
    """

    first: NDArray[np.uint64]
    ends: Vertices
    weights: NDArray[Any]

    @property
    def n(self) -> int:
        return len(self.first) - 1

    @property
    def tails(self) -> NDArray[np.uint32]:
        degrees = np.diff(self.first).astype(np.intp)
        return np.repeat(np.arange(self.n, dtype=np.uint32), degrees)

    def tails_of(self, some: NDArray[np.intp]) -> NDArray[np.intp]:
        return self.first.searchsorted(some.astype(np.uint64), "right") - 1

    def with_weights(self, weights: NDArray[Any]) -> "Adjacency":
        return adjacency(self.first, self.ends, weights)

    def reversed(self) -> "Adjacency":
        return adjacency(*counting_sort(self.n, *_read_only(self.ends, self.tails, self.weights)))

    def renumbered(self, number: Vertices) -> "Adjacency":
        tails, ends = number[self.tails], number[self.ends]
        return adjacency(*counting_sort(self.n, *_read_only(tails, ends, self.weights)))


def adjacency(first: NDArray[Any], ends: NDArray[Any], weights: NDArray[Any]) -> Adjacency:
    """An `Adjacency` of read-only, unsigned views of these arrays."""
    return Adjacency(*_read_only(first.view(np.uint64), ends.view(np.uint32), weights))


def out_edges(graph: Graph) -> Adjacency:
    return adjacency(graph.indptr, graph.indices, graph.weights)


def adjacency_algorithm(solve: Callable[[Adjacency], Matrix]) -> Algorithm:
    """The `Algorithm` for a function of a graph's out-edges."""

    def prepare(graph: Graph, threads: int, dtype: str = "float64") -> Call:
        weights = graph.weights.astype(dtype, copy=False)
        return partial(solve, adjacency(graph.indptr, graph.indices, weights))

    return Algorithm(prepare, as_distances)


def _read_only(*arrays: NDArray[Any]) -> list[NDArray[Any]]:
    views = [array.view() for array in arrays]
    for view in views:
        view.flags.writeable = False
    return views


@kernel
def counting_sort(
    n: int, owners: Vertices, ends: Vertices, weights: Floats
) -> tuple[NDArray[Any], ...]:
    """An edge list as adjacency arrays, with one run for each owner."""
    first = np.zeros(n + 2, np.int64)
    for owner in owners:
        first[owner + 2] += 1
    for v in range(n):
        first[v + 2] += first[v + 1]
    sorted_ends, sorted_weights = np.empty(len(ends), np.uint32), np.empty(len(ends), np.float64)
    for edge in range(len(owners)):
        place = first[owners[edge] + 1]
        first[owners[edge] + 1] = place + 1
        sorted_ends[place], sorted_weights[place] = ends[edge], weights[edge]
    return first[: n + 1], sorted_ends, sorted_weights
