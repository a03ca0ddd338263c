"""Adjacency arrays in the form that kernels take."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Algorithm, Floats, Matrix, Vertices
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

    def with_weights(self, weights: NDArray[Any]) -> "Adjacency":
        return adjacency(self.first, self.ends, weights)

    def reversed(self) -> "Adjacency":
        return adjacency(*counting_sort(self.n, *_read_only(self.ends, self.tails, self.weights)))


def adjacency(first: NDArray[Any], ends: NDArray[Any], weights: NDArray[Any]) -> Adjacency:
    """An `Adjacency` of read-only, unsigned views of these arrays."""
    return Adjacency(*_read_only(first.view(np.uint64), ends.view(np.uint32), weights))


def out_edges(graph: Graph) -> Adjacency:
    return adjacency(graph.indptr, graph.indices, graph.weights)


def adjacency_algorithm(solve: Callable[[Adjacency], Matrix]) -> Algorithm:
    """The `Algorithm` for a function of a graph's out-edges."""
    return Algorithm(lambda graph, threads: partial(solve, out_edges(graph)))


def component_sizes(edges: Adjacency) -> NDArray[np.int64]:
    """For each edge, the vertices of its strongly connected component: 0 if it is on no cycle."""
    component = strong_components(edges)
    at_tail = component[edges.tails]
    return np.where(at_tail == component[edges.ends], np.bincount(component)[at_tail], 0)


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


@kernel
def topological_order(edges: Adjacency) -> NDArray[np.uint32]:
    """The vertices that no cycle leads to, each after its predecessors (Kahn, 1962)."""
    first, ends, _ = edges
    n = len(first) - 1
    entering = np.zeros(n, np.int64)
    for v in ends:
        entering[v] += 1
    peeled, count = np.empty(n, np.uint32), 0
    for v in range(n):
        peeled[count] = v
        count += entering[v] == 0
    done = 0
    while done < count:
        u = peeled[done]
        done += 1
        for edge in range(first[u], first[u + 1]):
            entering[ends[edge]] -= 1
            if entering[ends[edge]] == 0:
                peeled[count] = ends[edge]
                count += 1
    return peeled[:count]


@kernel
def strong_components(edges: Adjacency) -> NDArray[np.int32]:
    """Each vertex's component (Tarjan, 1972). An edge between two leads to the lower number."""
    first, ends, _ = edges
    n = len(first) - 1
    component, next_edge = np.empty(n, np.int32), np.empty(n, np.int64)
    # A vertex's place on the stack counts from 1. It is 0 before, and above n afterwards.
    place, low = np.zeros(n, np.int64), np.empty(n, np.int64)
    stack, path = np.empty(n + 1, np.uint32), np.empty(n, np.uint32)
    height = count = 0
    for root in range(n):
        path[0], depth = root, 1 if place[root] == 0 else 0
        while depth:
            u = path[depth - 1]
            if place[u] == 0:
                height += 1
                stack[height], place[u], low[u], next_edge[u] = u, height, height, first[u]
            edge, stop, lowest = next_edge[u], np.int64(first[u + 1]), low[u]
            while edge < stop and place[ends[edge]]:
                lowest = min(lowest, low[ends[edge]])
                edge += 1
            next_edge[u], low[u] = edge, lowest
            if edge < stop:
                path[depth] = ends[edge]
                depth += 1
                continue
            depth -= 1
            if lowest == place[u]:
                while height >= lowest:
                    v = stack[height]
                    component[v], place[v], low[v] = count, n + 1, n + 1
                    height -= 1
                count += 1
    return component
