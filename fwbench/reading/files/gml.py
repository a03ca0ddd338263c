"""GML: nested lists of keys and values.

networkx.read_gml is not used: it refuses parallel edges, text outside ASCII and unlabelled nodes.
"""

import re
from typing import NamedTuple

from fwbench.errors import clipped
from fwbench.graphs.graph import Graph
from fwbench.reading.files.attributed import AttributedEdge, from_attributed, with_entities_decoded
from fwbench.reading.files.document import MAX_NESTING, Document, line_error
from fwbench.reading.options import Options

SIGNATURE = r'(#.*\n\s*+|(?!graph\s*\[)\w++\s++("[^"]*"|[\d.]++)\s++){0,50}+graph\s*\['
_TOKEN = re.compile(r'"[^"]*"?|#.*|\n|[\[\]]|[^\s\[\]"]+')
_KEY = re.compile(r"[A-Za-z_][\w.-]*")


class _Entry(NamedTuple):
    line: int
    key: str
    value: "str | list[_Entry]"

    @property
    def entries(self) -> "list[_Entry]":
        if isinstance(self.value, str):
            raise line_error(self.line, f"expected '[' after {self.key!r}")
        return self.value

    def scalars(self, *required: str) -> dict[str, str]:
        """Its plain values. A node or edge, which has `required` keys, includes nested ones."""
        found = {key: value for _, key, value in self.entries if isinstance(value, str)}
        for _, outer, inner in self.entries if required else ():
            if isinstance(inner, list) and outer not in ("graphics", "edgeAnchor"):
                nested = {key: value for _, key, value in inner if isinstance(value, str)}
                # yEd keeps what the user typed in its drawing.
                if outer == "LabelGraphics":
                    found.setdefault("label", nested.get("text", ""))
                else:
                    found |= {f"{outer}.{key}": value for key, value in nested.items()}
        for key in required:
            if key not in found:
                raise line_error(self.line, f"the {self.key} has no {key}")
        return found


def read(document: Document, options: Options) -> Graph:
    graphs = [entry for entry in _parse(document) if entry.key == "graph"]
    if not graphs:
        raise document.error_at_end("the file ends without a graph [ ... ]")
    if len(graphs) > 1:
        raise line_error(graphs[1].line, "a second graph starts here; keep one graph to a file")
    directed = graphs[0].scalars().get("directed", "0").lower()
    if directed not in ("0", "1", "true", "false"):
        raise line_error(graphs[0].line, f"directed must be 0 or 1, not {clipped(directed)}")

    nodes: dict[str, dict[str, str]] = {}
    edges = []
    for entry in graphs[0].entries:
        if entry.key == "node":
            node = entry.scalars("id")
            if node["id"] in nodes:
                raise line_error(entry.line, f"the node id {clipped(node['id'])} is repeated")
            nodes[node["id"]] = node
        elif entry.key == "edge":
            edge = entry.scalars("source", "target")
            # Gephi gives each edge a direction of its own.
            two_way = edge.pop("directed", directed).lower() in ("0", "false")
            ends = edge.pop("source"), edge.pop("target")
            edges.append(AttributedEdge(f"line {entry.line}", *ends, two_way, edge))
    document.check_size(len(nodes))
    return from_attributed(nodes, edges, options, [], "label")


def _parse(document: Document) -> list[_Entry]:
    open_lists: list[list[_Entry]] = [[]]
    line, key, key_line, nodes = 1, None, 0, 0
    for match in _TOKEN.finditer(document.text):
        token = match[0]
        if token == "\n" or token[0] == "#":
            pass
        elif key is None and token == "]" and len(open_lists) > 1:
            open_lists.pop()
        elif key is None:
            if not _KEY.fullmatch(token):
                raise line_error(line, f"expected a key, not {clipped(token)}")
            key, key_line = token, line
        elif token == "[":
            if len(open_lists) > MAX_NESTING:
                raise line_error(line, f"lists nest deeper than the limit of {MAX_NESTING}")
            if key == "node":
                nodes += 1
                if nodes % 1024 == 0:
                    document.check_size(nodes)
            inner: list[_Entry] = []
            open_lists[-1].append(_Entry(key_line, key, inner))
            open_lists.append(inner)
            key = None
        else:
            open_lists[-1].append(_Entry(key_line, key, _scalar(token, key, line)))
            key = None
        line += token.count("\n")
    if key is not None or len(open_lists) > 1:
        raise document.error_at_end("the file ends inside a list; is it truncated?")
    return open_lists[0]


def _scalar(token: str, key: str, line: int) -> str:
    if token == "]":
        raise line_error(line, f"{clipped(key)} has no value")
    if token[0] != '"':
        return token
    if len(token) == 1 or token[-1] != '"':
        raise line_error(line, "a quote is never closed")
    return with_entities_decoded(token[1:-1])
