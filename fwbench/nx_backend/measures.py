"""networkx's distance measures and centralities, as reductions over blocks of rows."""

from collections.abc import Callable
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

from fwbench.nx_backend import worth
from fwbench.nx_backend.bridge import Converted
from fwbench.nx_backend.worth import LeftToNetworkx, original

_NEGATIVE_METHODS = ("bellman-ford", "floyd-warshall", "floyd-warshall-numpy")


def eccentricity(G: Any, v: Any = None, sp: Any = None, weight: Any = None) -> Any:
    if sp is not None or v in G or len(G) < 2:
        raise LeftToNetworkx
    nodes, theirs = list(G.nbunch_iter(v)), original("eccentricity")
    worth.require_many(G, len(nodes), weight)
    # networkx gives up at the first node that does not reach every other, which is often early.
    if len(G) > worth.SMALL:
        theirs(G, nodes[: 8 if G.is_directed() else 1], weight=weight)
    converted = Converted(G, weight, partial(worth.search_seconds, G, weight, len(nodes) * len(G)))
    if G.is_directed() and len(G) > worth.SMALL:
        from scipy.sparse.csgraph import connected_components

        # The first node reaches all, so exactly those of its strong component do.
        component = connected_components(converted.graph().to_sparse(), connection="strong")[1]
        rows = [converted.row[node] for node in nodes]
        outside = component[rows] != component[rows[0]]
        if outside.any():
            # This raises networkx's own error.
            theirs(G, [nodes[outside.argmax()]])
    farthest = np.concatenate([block.max(axis=1) for block in converted.blocks(nodes)])
    if farthest.max() == np.inf:
        raise LeftToNetworkx
    return dict(
        zip(nodes, farthest.astype(int if converted.integral else float).tolist(), strict=True)
    )


def diameter(G: Any, e: Any = None, usebounds: bool = False, weight: Any = None) -> Any:
    return max(_eccentricities(G, e, usebounds, weight).values())


def radius(G: Any, e: Any = None, usebounds: bool = False, weight: Any = None) -> Any:
    return min(_eccentricities(G, e, usebounds, weight).values())


def center(G: Any, e: Any = None, usebounds: bool = False, weight: Any = None) -> Any:
    # networkx finds a tree's centre in linear time.
    if weight is None and not G.is_directed() and worth.stored_edges(G) == 2 * len(G) - 2:
        raise LeftToNetworkx
    return _nodes_at(min, G, _eccentricities(G, e, usebounds, weight), weight)


def periphery(G: Any, e: Any = None, usebounds: bool = False, weight: Any = None) -> Any:
    return _nodes_at(max, G, _eccentricities(G, e, usebounds, weight), weight)


def average_shortest_path_length(G: Any, weight: Any = None, method: Any = None) -> Any:
    if len(G) < 2 or method not in (None, "unweighted", "dijkstra", *_NEGATIVE_METHODS):
        raise LeftToNetworkx
    if not _connected(G):
        kind = "strongly connected" if G.is_directed() else "connected"
        raise nx.NetworkXError(f"Graph is not {kind}.")
    total = _total_distance(
        G, None if method == "unweighted" else weight, method in _NEGATIVE_METHODS
    )
    return total / (len(G) * (len(G) - 1))


def wiener_index(G: Any, weight: Any = None) -> Any:
    if not _connected(G):
        return float("inf")
    total = _total_distance(G, weight)
    return total if G.is_directed() else total / 2


def closeness_centrality(
    G: Any, u: Any = None, distance: Any = None, wf_improved: bool = True
) -> Any:
    if u is not None:
        raise LeftToNetworkx
    converted, n = Converted(G, distance, worth.require_far_reaching(G, list(G), distance)), len(G)
    # Closeness counts the distances towards a node: its column.
    total, others = np.zeros(n), np.full(n, n - 1.0)
    for block in converted.blocks():
        sums = block.sum(axis=0)
        if sums.max() == np.inf:
            missing = block == np.inf
            others -= missing.sum(axis=0, dtype=np.int32)
            np.putmask(block, missing, 0)
            sums = block.sum(axis=0)
        total += sums
    closeness = np.divide(others, total, out=np.zeros(n), where=total > 0)
    if wf_improved and n > 1:
        closeness *= others / (n - 1)
    return dict(zip(converted.nodes, closeness.tolist(), strict=True))


def harmonic_centrality(
    G: Any, nbunch: Any = None, distance: Any = None, sources: Any = None
) -> Any:
    starts, ends = (
        list(G if nodes is None else dict.fromkeys(G.nbunch_iter(nodes)))
        for nodes in (sources, nbunch)
    )
    # networkx searches from the smaller side.
    if len(ends) < len(starts):
        backwards = G.reverse(copy=False) if G.is_directed() else G
        estimate = worth.require_far_reaching(backwards, ends, distance)
    else:
        estimate = worth.require_far_reaching(G, starts, distance)
    total = np.zeros(len(ends))
    for block in Converted(G, distance, estimate).blocks(starts, ends):
        np.putmask(block, block == 0, np.inf)
        total += np.reciprocal(block, out=block).sum(axis=0)
    # networkx gives the integer 0 to a node that nothing reaches.
    return {node: value or 0 for node, value in zip(ends, total.tolist(), strict=True)}


def _eccentricities(G: Any, e: Any, usebounds: bool, weight: Any) -> dict[Any, Any]:
    if e is not None or (usebounds is True and not G.is_directed()):
        raise LeftToNetworkx
    return eccentricity(G, weight=weight)


def _nodes_at(extreme: Callable[..., Any], G: Any, e: dict[Any, Any], weight: Any) -> list[Any]:
    """The nodes whose eccentricity in `e` is the `extreme` one, which is `min` or `max`."""
    best = extreme(e.values())
    if isinstance(best, float):
        # Ties hang on the last bit, and so on the order of summing. networkx's own order decides.
        close = [node for node, value in e.items() if abs(value - best) <= 1e-11 * best]
        e = original("eccentricity")(G, close, weight=weight) if len(close) > 1 else e
        best = extreme(e.values())
    return [node for node, value in e.items() if value == best]


def _connected(G: Any) -> bool:
    return bool(nx.is_strongly_connected(G) if G.is_directed() else nx.is_connected(G))


def _total_distance(G: Any, weight: Any, negative: bool = False) -> float:
    """The sum of all distances, which is an exact integer if the weights are integers."""
    converted = Converted(
        G, weight, partial(worth.search_seconds, G, weight, len(G) ** 2), negative
    )
    sums = np.concatenate([block.sum(axis=1) for block in converted.blocks()])
    return sum(map(int, sums.tolist())) if converted.integral else float(sums.sum())
