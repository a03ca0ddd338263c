"""scipy.sparse.csgraph. Its input is sparse, since it reads a dense zero as no edge."""

from collections.abc import Callable
from functools import partial

from scipy.sparse import csgraph

from fwbench.algorithms.algorithm import Algorithm, Call, Matrix
from fwbench.graphs.graph import Graph


def _prepare(routine: Callable[..., Matrix], graph: Graph, threads: int) -> Call:
    return partial(routine, graph.to_sparse(), directed=True)


FW = Algorithm(partial(_prepare, csgraph.floyd_warshall))
DIJKSTRA = Algorithm(partial(_prepare, csgraph.dijkstra))
JOHNSON = Algorithm(partial(_prepare, csgraph.johnson))
