"""Nodes and edges with named attributes, as GML, GraphML, GEXF and networkx's lists have them."""

import html
import re
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from fwbench.errors import InputError, clipped
from fwbench.graphs.graph import Graph
from fwbench.reading.assemble import from_edge_arrays
from fwbench.reading.options import Options
from fwbench.reading.tables.columns import listed
from fwbench.reading.tables.edges import from_edge_table
from fwbench.reading.tables.table import Ends, Table
from fwbench.reading.tables.unused import other_names

# Each attribute becomes a column, as long as the list of edges.
_MAX_ATTRIBUTES = 500

# Each node's attributes, by its id.
Nodes = Mapping[str, Mapping[str, str]]


class AttributedEdge(NamedTuple):
    # Such as "line 12".
    place: str
    tail: str
    head: str
    two_way: bool
    attributes: dict[str, str]


def from_attributed(
    nodes: Nodes,
    edges: list[AttributedEdge],
    options: Options,
    notes: list[str],
    usual_label: str | None = None,
) -> Graph:
    """The vertices go by the attribute `usual_label` if it tells them apart, or else by id."""
    rows = {vertex: row for row, vertex in enumerate(nodes)}
    for edge in edges:
        for end in (edge.tail, edge.head):
            if end not in rows:
                cause = f"the edge's end {clipped(end)} is not a declared node"
                raise InputError(cause, place=edge.place)
    if options.labels is not None:
        labels: Sequence[Hashable] = _chosen_labels(nodes, options.labels)
    else:
        own = [node.get(usual_label or "") for node in nodes.values()]
        labels = names_or_ids(own, list(nodes), notes)
        notes += other_names(labels, list(nodes.values()))
    if not edges:
        return from_edge_arrays(labels, [], [], [], False, options, notes)
    tails, heads = np.array([(rows[edge.tail], rows[edge.head]) for edge in edges]).T
    return from_attributes(edges, (labels, tails, heads), options, notes)


def from_attributes(
    edges: list[AttributedEdge], vertices: Ends, options: Options, notes: list[str]
) -> Graph:
    names = list(dict.fromkeys(name for edge in edges for name in edge.attributes))
    if len(names) > _MAX_ATTRIBUTES:
        raise InputError(f"the edges have over {_MAX_ATTRIBUTES} different attributes")
    columns = [
        np.array([edge.attributes.get(name, "").strip() or None for edge in edges], object)
        for name in names
    ]
    table = Table(columns, lambda row: edges[row].place, options.decimal, notes=notes)
    two_way = np.array([edge.two_way for edge in edges])
    return from_edge_table(table, names, (), vertices, options, two_way)


def _chosen_labels(nodes: Nodes, attribute: str) -> list[str]:
    known = list(dict.fromkeys(["id", *(name for node in nodes.values() for name in node)]))
    if attribute not in known:
        raise InputError(f"the vertices have no attribute {attribute!r}, only {listed(known)}")
    owners: dict[str, str] = {}
    for vertex, node in nodes.items():
        if not (label := node.get(attribute, vertex if attribute == "id" else "").strip()):
            raise InputError(f"the vertex {clipped(vertex)} has no {attribute!r}")
        if (other := owners.setdefault(label, vertex)) != vertex:
            both = f"{clipped(other)} and {clipped(vertex)}"
            raise InputError(f"the vertices {both} have the same {attribute!r}, {clipped(label)}")
    return list(owners)


def with_entities_decoded(text: str) -> str:
    # Only whole entities: html.unescape alone would also turn the "&reg" of "a&region".
    return (
        re.sub(r"&#?\w{1,32};", lambda entity: html.unescape(entity[0]), text)
        if "&" in text
        else text
    )


def names_or_ids(
    names: Sequence[str | None], ids: Sequence[Hashable], notes: list[str]
) -> Sequence[Hashable]:
    """The vertices' names, unless they fail to tell the vertices apart."""
    if not any(names):
        return ids
    labels = [name or str(vertex) for name, vertex in zip(names, ids, strict=True)]
    if len(set(labels)) == len(labels):
        return labels
    notes.append("some vertices share a name, so all go by their ids")
    return ids
