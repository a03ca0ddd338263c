"""networkx: its numpy Floyd-Warshall, and its pure-Python Dijkstra."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

from fwbench.algorithms.algorithm import Algorithm, Call, Matrix
from fwbench.graphs.graph import Graph


@contextmanager
def _without_backends() -> Iterator[None]:
    """Keep networkx to its own code. ``backend="networkx"`` would not reach its inner calls."""
    saved = [(names, names.copy()) for names in nx.config.backend_priority.values() if names]
    try:
        for names, _ in saved:
            names.clear()
        yield
    finally:
        for names, before in saved:
            names[:] = before


@_without_backends()
def _convert(graph: Graph) -> Any:
    converted = nx.empty_graph(graph.n, create_using=nx.DiGraph)
    converted.add_weighted_edges_from(graph.stored_edges())
    return converted


def _prepare_fw(graph: Graph, threads: int) -> Call:
    return _without_backends()(partial(nx.floyd_warshall_numpy, _convert(graph)))


def _prepare_dijkstra(graph: Graph, threads: int) -> Call:
    converted = _convert(graph)
    return _without_backends()(lambda: dict(nx.all_pairs_dijkstra_path_length(converted)))


def _to_matrix(lengths: dict[int, dict[int, float]]) -> Matrix:
    distances = np.full((len(lengths), len(lengths)), np.inf)
    for source, row in lengths.items():
        distances[source, list(row)] = list(row.values())
    return distances


FW = Algorithm(_prepare_fw)
DIJKSTRA = Algorithm(_prepare_dijkstra, _to_matrix)
