"""networkx's Floyd-Warshall functions."""

from collections import defaultdict
from functools import cache, partial
from typing import Any

import networkx as nx
import numpy as np

import fwbench
from fwbench.algorithms.algorithm import Matrix
from fwbench.graphs.symmetry import keep_symmetry
from fwbench.nx_backend.bridge import Converted
from fwbench.nx_backend.worth import LeftToNetworkx, floyd_warshall_seconds, original
from fwbench.runtime.signals import signals_held


def floyd_warshall_numpy(G: Any, nodelist: Any = None, weight: Any = "weight") -> Any:
    if nodelist is not None and (len(nodelist) != len(G) or set(nodelist) != set(G)):
        raise LeftToNetworkx
    estimate = partial(floyd_warshall_seconds, G, with_numpy=True)
    return _distances(Converted(G, weight, estimate, negative=True, nodes=nodelist))


def floyd_warshall(G: Any, weight: Any = "weight") -> Any:
    converted = _converted(G, weight)
    return _as_dicts(converted, _distances(converted))


def floyd_warshall_predecessor_and_distance(G: Any, weight: Any = "weight") -> Any:
    converted = _converted(G, weight)
    # Whether a loop makes a node its own predecessor depends on networkx's version.
    if (converted.tails == converted.heads).any():
        raise LeftToNetworkx
    graph = converted.graph()
    distances = graph.to_dense()
    before = np.full(distances.shape, -1)
    before[converted.tails, converted.heads] = converted.tails
    with converted.solving():
        with signals_held():
            from fwbench.algorithms.routines.negative import guard
            from fwbench.nx_backend import ties
        # The guard changes a graph on which rounding could make a cycle negative.
        if guard(graph).graph is not graph:
            raise LeftToNetworkx
        for pivot in range(len(G)):
            ties.relax_through(pivot, distances, before)
    nodes, predecessors = np.fromiter(converted.nodes, object, len(G)), {}
    for source, row in zip(converted.nodes, before, strict=True):
        reached = row >= 0
        if reached.any():
            predecessors[source] = dict(zip(nodes[reached], nodes[row[reached]], strict=True))
    return predecessors, _as_dicts(converted, distances)


@cache
def _default_weight() -> Any:
    """1 or 1.0, which decides the type of the distances."""
    return original("floyd_warshall_predecessor_and_distance")(nx.path_graph(2))[1][0][1]


def _converted(G: Any, weight: Any) -> Converted:
    return Converted(
        G, weight, partial(floyd_warshall_seconds, G), negative=True, missing=_default_weight()
    )


def _distances(converted: Converted) -> Matrix:
    with converted.solving():
        result = fwbench.solve(converted.graph(), progress=False)
    keep_symmetry(result.graph, result.distances)
    return result.distances


def _as_dicts(converted: Converted, distances: Matrix) -> dict[Any, Any]:
    """The matrix as networkx gives it: a dict of dicts, with infinity for an unknown node."""
    nodes, rows = converted.nodes, {}
    for source, row in zip(nodes, distances, strict=True):
        rows[source] = defaultdict(lambda: np.inf, zip(nodes, converted.lengths(row), strict=True))
        rows[source][source] = 0
    return rows
