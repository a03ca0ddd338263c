"""Kernels that choose among equally short paths as networkx does.

`fast` finds distances, and the paths that it derives from them are its own. Building networkx's
lists and dicts takes longer than these plain kernels do, so its very paths cost little more.
"""

from heapq import heappop, heappush
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Floats, Matrix
from fwbench.algorithms.routines.adjacency import Adjacency
from fwbench.runtime.compiled import borrowing, kernel


@kernel
def search(
    edges: Adjacency,
    unit: bool,
    source: int,
    cutoff: float,
    distance: Floats,
    settled: NDArray[np.int64],
    parent: NDArray[np.int64],
) -> int:
    """Dijkstra's algorithm, in which the first of two equally short paths to be found wins.

    `distance` must be infinite. Returns how many vertices it has put in `settled`. A vertex's
    `parent` is the place there of the one before it. With `unit` weights the heap's entries
    come in order, so it is read as a plain queue.
    """
    first, ends, weights = edges
    heap: list[Any] = [(0.0, 0, source)]
    pushed = popped = count = 0
    distance[source] = 0.0
    while popped <= pushed:
        to_u, _, u = heap[popped] if unit else heappop(heap)
        popped += 1
        if to_u > distance[u]:
            continue
        for edge in range(first[u], first[u + 1]):
            v, through_u = ends[edge], to_u + weights[edge]
            if through_u < distance[v] and through_u <= cutoff:
                distance[v], parent[v] = through_u, count
                pushed += 1
                heappush(heap, (through_u, pushed, np.int64(v)))
        settled[count] = u
        count += 1
    return count


@borrowing
def relax_through(pivot: int, distances: Matrix, before: NDArray[np.int64]) -> None:
    """One pivot of Floyd-Warshall, in which only a shorter path replaces a predecessor."""
    onward, onward_before = distances[pivot], before[pivot]
    for i in range(len(distances)):
        row, row_before, to_pivot = distances[i], before[i], distances[i, pivot]
        if to_pivot < np.inf:
            for j in range(len(row)):
                if to_pivot + onward[j] < row[j]:
                    row[j], row_before[j] = to_pivot + onward[j], onward_before[j]
