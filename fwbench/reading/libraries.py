"""The graphs of networkx, igraph, rustworkx and networkit, all under networkx's conventions."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import timedelta
from numbers import Number
from typing import Any

import numpy as np

from fwbench.errors import Doubt, InputError, clipped
from fwbench.graphs.graph import Graph
from fwbench.reading.assemble import from_edge_arrays
from fwbench.reading.options import Options
from fwbench.reading.tables.columns import is_identifier

Edge = tuple[Hashable, Hashable, Mapping[Any, Any]]


def _from_networkx(graph: Any, options: Options) -> Graph:
    return _from_edges(list(graph), None, graph.edges(data=True), graph.is_directed(), options)


def _from_igraph(graph: Any, options: Options) -> Graph:
    names = graph.vs["name"] if "name" in graph.vs.attributes() else None
    columns = {name: graph.es[name] for name in graph.es.attributes()}
    # igraph fills in None where an edge was given no value.
    keeps = options.missing_is_no_edge
    edges = (
        (u, v, {name: own[at] for name, own in columns.items() if keeps or own[at] is not None})
        for at, (u, v) in enumerate(graph.get_edgelist())
    )
    return _from_edges(range(graph.vcount()), names, edges, graph.is_directed(), options)


def _from_rustworkx(graph: Any, options: Options) -> Graph:
    has_payloads = any(payload is not None for payload in graph.edges())

    def attributes(payload: Any) -> Mapping[Any, Any]:
        if payload is None and has_payloads and options.missing_is_no_edge:
            return {options.weight if options.names_weight else "weight": None}
        if payload is None or isinstance(payload, Mapping):
            return payload or {}
        if isinstance(payload, Number):
            return {"weight": payload}
        return getattr(payload, "__dict__", None) or {"payload": payload}

    edges = ((u, v, attributes(payload)) for u, v, payload in graph.weighted_edge_list())
    directed = hasattr(graph, "in_degree")
    return _from_edges(list(graph.node_indices()), graph.nodes(), edges, directed, options)


def _from_networkit(graph: Any, options: Options) -> Graph:
    weighted = graph.isWeighted()
    edges = ((u, v, {"weight": w} if weighted else {}) for u, v, w in graph.iterEdgesWeights())
    return _from_edges(list(graph.iterNodes()), None, edges, graph.isDirected(), options)


CONVERTERS: dict[tuple[str, str], Callable[[Any, Options], Graph]] = {
    ("networkx", "Graph"): _from_networkx,
    ("igraph", "Graph"): _from_igraph,
    ("rustworkx", "PyGraph"): _from_rustworkx,
    ("rustworkx", "PyDiGraph"): _from_rustworkx,
    ("networkit", "Graph"): _from_networkit,
}


def _from_edges(
    ids: Sequence[Hashable],
    names: Sequence[Any] | None,
    edges: Iterable[Edge],
    directed: bool,
    options: Options,
) -> Graph:
    """An edge without the attribute "weight" has weight 1. Any other attribute must be on all."""
    rows, labels = {vertex: row for row, vertex in enumerate(ids)}, _labels(ids, names)
    attribute = options.weight if options.names_weight else "weight"
    skipped = options.unweighted and options.no_edge is None
    tails, heads, weights, lacking = [], [], [], 0
    unused: dict[Any, Any] = {}
    for u, v, attributes in edges:
        tails.append(rows[u])
        heads.append(rows[v])
        if skipped or (attribute == "weight" and attribute not in attributes):
            lacking += 1
            unused.update(attributes)
            weights.append(1.0)
            continue
        try:
            value = attributes[attribute]
            # A float32 equals no_edge only in its own precision.
            absent = isinstance(value, np.float32) and options.marks_no_edge(np.asarray(value))
            weights.append(np.inf if absent else _as_weight(value))
        except (KeyError, TypeError, ValueError, OverflowError):
            fault = (
                f"has weight {attributes[attribute]!r}, not a number"
                if attribute in attributes
                else f"has no attribute {attribute!r}, only {list(attributes)}"
            )
            raise InputError(
                f"the edge {labels[rows[u]]!r} -> {labels[rows[v]]!r} {fault}"
            ) from None
    notes = [] if skipped or not lacking else [_note_on_lacking(lacking, len(weights), unused)]
    return from_edge_arrays(labels, tails, heads, weights, not directed, options, notes)


def _labels(ids: Sequence[Hashable], names: Sequence[Any] | None) -> Sequence[Hashable]:
    """The vertices' names, if they tell the vertices apart."""
    with suppress(TypeError):
        if names is not None and len(set(names) - {None}) == len(ids):
            return list(names)
    return ids


def _as_weight(value: Any) -> float:
    if type(value) is float:
        return value
    if isinstance(value, np.timedelta64):
        return float(value / np.timedelta64(1, "s"))
    if isinstance(value, timedelta):
        return value.total_seconds()
    # pandas has missing values of its own.
    missing = value is None or type(value).__name__ in ("NAType", "NaTType")
    return np.nan if missing else float(value)


def _note_on_lacking(lacking: int, m: int, unused: dict[Any, Any]) -> str:
    said = f"edges without a weight, given weight 1: {lacking:,}"
    measures = []
    for name, value in unused.items():
        with suppress(TypeError, ValueError, OverflowError):
            if not (isinstance(value, bool | np.bool_ | None) or is_identifier(name)):
                if name != "payload":
                    _as_weight(value)
                measures.append(clipped(name))
    if measures:
        said += f"; they have {', '.join(measures[:8])}"
    elif lacking == m:
        return said
    return Doubt(f"{said}; choose an attribute with weight=, or weight='none' to count hops")
