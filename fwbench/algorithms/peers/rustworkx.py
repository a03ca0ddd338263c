"""rustworkx's Floyd-Warshall. RAYON_NUM_THREADS sizes its thread pool, once per process."""

from functools import partial

import rustworkx

from fwbench.algorithms.algorithm import Algorithm, Call
from fwbench.graphs.graph import Graph


def _prepare(graph: Graph, threads: int) -> Call:
    converted: rustworkx.PyDiGraph[int, float] = rustworkx.PyDiGraph()
    converted.add_nodes_from(range(graph.n))
    converted.add_edges_from(graph.stored_edges())
    serial = {"parallel_threshold": graph.n + 1} if threads == 1 else {}
    # Without weight_fn it takes every weight as 1.
    return partial(rustworkx.floyd_warshall_numpy, converted, weight_fn=float, **serial)


FW = Algorithm(_prepare)
