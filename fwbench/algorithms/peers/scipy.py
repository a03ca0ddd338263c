"""scipy.sparse.csgraph. Its input is sparse, since it reads a dense zero as no edge."""

from collections.abc import Callable
from functools import partial

from scipy.sparse import csgraph

from fwbench.algorithms.algorithm import Algorithm, Call, Matrix
from fwbench.algorithms.routines.adjacency import out_edges
from fwbench.algorithms.routines.negative import guard
from fwbench.algorithms.routines.reweighting import reduced_weights, restored
from fwbench.graphs.graph import Graph, amended


def _prepare(routine: Callable[..., Matrix], graph: Graph, threads: int) -> Call:
    return partial(routine, graph.to_sparse(), directed=True)


def _prepare_johnson(graph: Graph, threads: int) -> Call:
    """scipy's Johnson, on the graph as it is wherever scipy's own sums would be exact."""
    graph, h = guard(graph)
    weights = graph.weights
    if h is None or ((weights % 1 == 0).all() and abs(weights).sum() <= 2**53):
        return _prepare(csgraph.johnson, graph, threads)
    # Where scipy's own reweighting rounds, it can report a negative cycle that is none, or hang.
    reduced = amended(graph, weights=reduced_weights(out_edges(graph), h))
    solve = _prepare(csgraph.johnson, reduced, threads)
    return lambda: restored(solve(), h)


FW = Algorithm(partial(_prepare, csgraph.floyd_warshall))
DIJKSTRA = Algorithm(partial(_prepare, csgraph.dijkstra))
JOHNSON = Algorithm(_prepare_johnson)
