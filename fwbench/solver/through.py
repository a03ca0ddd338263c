"""Vertices where a path may start or end but not pass, as a change to the graph.

Such a vertex keeps the edges that enter it and loses those that leave it. If it is a source, a
new vertex, its departure, takes those over. Any method then solves the graph as it is.
"""

import numpy as np

from fwbench.algorithms.algorithm import BlockSolver, Matrix, Part, Vertices
from fwbench.graphs.graph import Graph, unchecked
from fwbench.solver.query import Query


def without_through_paths(query: Query) -> tuple[Graph, Part]:
    """A graph and a part with the query's answer, except from a barred vertex to itself."""
    if query.no_through is None or not len(query.no_through):
        return query.graph, query.part
    graph, (sources, targets) = query.graph, query.vertices
    barred = np.zeros(graph.n, np.bool_)
    barred[query.no_through] = True
    departing = np.zeros(graph.n, np.bool_)
    departing[sources] = barred[sources]

    degrees = np.diff(graph.indptr)
    edges = np.concatenate([np.flatnonzero(rows.repeat(degrees)) for rows in (~barred, departing)])
    indptr = np.concatenate([[0], np.where(barred, 0, degrees), degrees[departing]]).cumsum()
    n = len(indptr) - 1
    # Only the error for a negative cycle needs labels, and no departure is on a cycle.
    negative = graph.weights.min(initial=0) < 0
    labels = (*graph.labels, *(object() for _ in range(graph.n, n))) if negative else range(n)
    start = np.where(departing, graph.n - 1 + departing.cumsum(), np.arange(graph.n))
    split = unchecked(n, indptr, graph.indices[edges], graph.weights[edges], labels, True)
    return split, Part(start[sources].astype(np.uint32), targets, query.part.cutoff)


def searchable(query: Query) -> tuple[Graph, Vertices]:
    """The changed graph, and a row for each source: itself and its departure, which may be one."""
    graph, part = without_through_paths(query)
    return graph, np.column_stack([query.vertices[0], part.vertices(graph.n)[0]])


def with_empty_paths(
    solve_block: BlockSolver, sources: Vertices, targets: Vertices, start: int, stop: int
) -> Matrix:
    """A block of the changed graph, with a zero from each vertex to itself, barred or not."""
    distances = solve_block(start, stop)
    distances[sources[start:stop, None] == targets] = 0
    return distances
