"""The graphs of networkx, igraph, rustworkx and networkit, all under networkx's conventions."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import timedelta
from numbers import Number
from typing import Any

import numpy as np

from fwbench.errors import Doubt, InputError
from fwbench.graphs.graph import Graph
from fwbench.reading.assemble import from_edge_arrays
from fwbench.reading.options import Options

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
    tails, heads, weights, lacking = list[int](), list[int](), list[float](), 0
    # The edges that have other attributes, by their positions.
    others: dict[int, Mapping[Any, Any]] = {}
    for u, v, attributes in edges:
        if len(attributes) > (attribute in attributes):
            others[len(tails)] = attributes
        tails.append(rows[u])
        heads.append(rows[v])
        if skipped or (attribute == "weight" and attribute not in attributes):
            lacking += 1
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
    notes: list[str] = []
    if lacking and not skipped:
        notes.append(f"edges without a weight, given weight 1: {lacking:,}")
        if lacking < len(weights) or any("payload" in one for one in others.values()):
            advice = "choose an attribute with weight=, or weight='none' to count hops"
            notes = [Doubt(f"{notes[0]}; {advice}")]
    if not others and options.oneway is None and options.reverse_weight is None:
        return from_edge_arrays(labels, tails, heads, weights, not directed, options, notes)
    from fwbench.reading.tables.edge_objects import with_attributes

    vertices = labels, np.array(tails, np.int64), np.array(heads, np.int64)
    given = None if lacking == len(weights) else np.array(weights)
    return with_attributes(vertices, attribute, given, others, directed, options, notes)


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
    if isinstance(value, str):
        # pydot keeps a dot file's quotes.
        return float(value.strip('"'))
    # pandas has missing values of its own.
    missing = value is None or type(value).__name__ in ("NAType", "NaTType")
    return np.nan if missing else float(value)
