"""Pajek: *Vertices, then any of *Arcs, *Edges, *Arcslist, *Edgeslist and *Matrix.

networkx.read_pajek is not used: it misreads the list sections, and files with both arcs and edges.
"""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from fwbench.errors import clipped
from fwbench.graphs.graph import Graph
from fwbench.reading.assemble import from_edge_arrays
from fwbench.reading.files.attributed import (
    AttributedEdge,
    from_attributes,
    names_or_ids,
    with_entities_decoded,
)
from fwbench.reading.files.document import Document, Line
from fwbench.reading.options import Options
from fwbench.reading.tables.number_text import is_count

SIGNATURE = r"(%.*\n\s*+)*+([^*\n].*\n\s*+){0,10}+\*(vertices[ \t]+\d|network\s)"
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_EDGE_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
_OTHER_SECTIONS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")

# What may follow an edge's ends in place of a weight: a drawing option, or a time interval.
_DRAWING_OPTION = re.compile(r"(?i)w|c|p|s|a|ap|l|lp|lr|lphi|lc|la|fos|font|[hak][12]|\[.*")


@dataclass
class _Network:
    n: int
    # In a two-mode network, the vertices of the first mode.
    first_mode: int
    names: dict[int, str] = field(default_factory=dict)
    rows_by_name: dict[str, int] = field(default_factory=dict)
    # Tail, head, weight, and whether it is two-way.
    edges: list[tuple[int, int, float, bool]] = field(default_factory=list)
    # By an edge's position: its place, and the names and values that follow its weight.
    attributes: dict[int, tuple[str, dict[str, str]]] = field(default_factory=dict)

    def row(self, line: Line, word: str) -> int:
        if not is_count(word) and word in self.rows_by_name:
            return self.rows_by_name[word]
        return line.vertex_in(word, self.n)


def read(document: Document, options: Options) -> Graph:
    network, notes, beside_network, has_edges = None, [], False, False
    for heading, body in _sections(document):
        kind, *arguments = heading.text.lower().split()
        if kind == "*network":
            beside_network = False
        elif kind in _OTHER_SECTIONS:
            beside_network = True
            notes.append(f"ignored: the {kind} section at line {heading.number}")
        elif beside_network:
            continue
        elif kind == "*vertices" and network is None:
            network = _read_vertices(document, heading, arguments, body)
        elif kind == "*vertices":
            raise heading.error("a second network starts here; keep one network to a file")
        elif kind not in _EDGE_SECTIONS:
            raise heading.error(f"unknown section {clipped(kind)}")
        elif network is None:
            raise heading.error("edges come before *Vertices")
        else:
            has_edges = True
            if kind == "*matrix":
                _read_matrix(network, heading, body)
            else:
                _read_edges(network, kind, body)
    if network is None:
        raise document.error_at_end("the file ends without *Vertices")
    if not has_edges and network.n > len(network.names) > 0:
        raise document.error_at_end("the file ends among its vertices; is it truncated?")

    ids = range(1, network.n + 1)
    names = [network.names.get(row) for row in range(network.n)] if network.names else []
    labels = names_or_ids(names, ids, notes)
    tails, heads, weights, two_way = zip(*network.edges, strict=True) if network.edges else [()] * 4
    if not network.attributes:
        options.allow_only("a Pajek file whose edges have no attributes", "encoding")
        return from_edge_arrays(labels, tails, heads, weights, two_way, options, notes)
    edges = []
    for at, (_, _, weight, both_ways) in enumerate(network.edges):
        place, own = network.attributes.get(at, (f"edge {at + 1}", {}))
        edges.append(AttributedEdge(place, "", "", both_ways, own | {"weight": repr(weight)}))
    vertices = labels, np.array(tails), np.array(heads)
    return from_attributes(edges, vertices, replace(options, decimal="."), notes)


def _sections(document: Document) -> list[tuple[Line, list[Line]]]:
    """Text above the first section is a comment."""
    sections: list[tuple[Line, list[Line]]] = []
    for line in document.lines(("%",)):
        if line.text.lstrip().startswith("*"):
            sections.append((line, []))
        elif sections:
            sections[-1][1].append(line)
    return sections


def _words(line: Line) -> list[str]:
    if line.text.count('"') % 2:
        raise line.error("a quote is never closed")
    return [with_entities_decoded(quoted or bare) for quoted, bare in _WORD.findall(line.text)]


def _read_vertices(
    document: Document, heading: Line, counts: list[str], body: list[Line]
) -> _Network:
    n = document.declared_vertices(heading, counts[0] if counts else "")
    network = _Network(n, heading.vertex_in(counts[1], n) + 1 if len(counts) > 1 else 0)
    for line in body:
        number, *rest = _words(line)
        if (row := line.vertex_in(number, n)) in network.names:
            raise line.error(f"vertex {number} is described twice")
        network.names[row] = rest[0] if rest else ""
        network.rows_by_name[network.names[row]] = row
    return network


def _read_edges(network: _Network, kind: str, body: list[Line]) -> None:
    two_way = kind.startswith("*edges")
    for line in body:
        words = _words(line)
        # In a network of several relations, a line may start with its relation: "2: 1 5".
        if len(words) > 1 and words[0].endswith(":"):
            words.pop(0)
        tail = network.row(line, words[0])
        if kind.endswith("list"):
            # A signed network writes a minus before a neighbour.
            heads = [word[1:] if re.fullmatch(r"-[0-9]+", word) else word for word in words[1:]]
            network.edges += [(tail, network.row(line, word), 1.0, two_way) for word in heads]
            continue
        if len(words) < 2:
            raise line.error("the edge lacks its second vertex")
        weighted = len(words) > 2 and not _DRAWING_OPTION.fullmatch(words[2])
        weight = line.weight_in(words[2]) if weighted else 1.0
        rest = words[3 if weighted else 2 :]
        pairs = zip(rest[::2], rest[1::2], strict=False)
        if own := {key: value for key, value in pairs if _is_attribute(key)}:
            network.attributes[len(network.edges)] = f"line {line.number}", own
        network.edges.append((tail, network.row(line, words[1]), weight, two_way))


def _is_attribute(word: str) -> bool:
    return word[:1].isalpha() and not _DRAWING_OPTION.fullmatch(word)


def _read_matrix(network: _Network, heading: Line, body: list[Line]) -> None:
    """Zero is no edge. A two-mode matrix joins the first mode's vertices to the second's."""
    offset = network.first_mode
    height, width = offset or network.n, network.n - offset
    entries = [line.weight_in(word) for line in body for word in line.text.split()]
    if len(entries) != height * width:
        raise heading.error(f"the matrix has {len(entries):,} entries, not {height} x {width}")
    network.edges += [
        (at // width, offset + at % width, weight, offset > 0)
        for at, weight in enumerate(entries)
        if weight
    ]
