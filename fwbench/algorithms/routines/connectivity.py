"""What reaches what, whatever the weights: topological order, and strong and weak components."""

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.routines.adjacency import Adjacency
from fwbench.runtime.compiled import kernel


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


def component_sizes(edges: Adjacency) -> NDArray[np.int64]:
    """For each edge, the vertices of its strongly connected component: 0 if it is on no cycle."""
    component = strong_components(edges)
    at_tail = component[edges.tails]
    return np.where(at_tail == component[edges.ends], np.bincount(component)[at_tail], 0)


@kernel
def weak_components(edges: Adjacency) -> NDArray[np.int64]:
    """For each vertex, the lowest vertex that it is connected to, ignoring direction."""
    first, ends, _ = edges
    n = len(first) - 1
    root = np.empty(n, np.int64)
    for v in range(n):
        root[v] = v
    for tail in range(n):
        for edge in range(first[tail], first[tail + 1]):
            u, v = root[tail], root[ends[edge]]
            # Rem's union-find, with splicing.
            while root[u] != root[v]:
                if root[u] < root[v]:
                    u, v = v, u
                above = root[u]
                root[u] = root[v]
                u = above
    for v in range(n):
        root[v] = root[root[v]]
    return root
