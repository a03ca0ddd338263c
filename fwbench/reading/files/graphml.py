"""GraphML.

networkx.read_graphml is not used: it refuses mixed directions and does not apply keys' defaults.
"""

from fwbench.errors import Doubt, clipped
from fwbench.graphs.graph import Graph
from fwbench.reading.files.attributed import from_attributed
from fwbench.reading.files.document import Document
from fwbench.reading.files.xml_graph import XmlGraph
from fwbench.reading.options import Options

_EDGE_DEFAULTS = ("directed", "undirected", None)


class _GraphML(XmlGraph):
    root = "graphml"
    # What holds for an edge whose graph has no edgedefault, and whether there is such an edge.
    assumed = "undirected"
    has_assumed = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "node":
            self.add_node()
        elif tag == "edge":
            self.add_edge(
                self._is_two_way(attributes), ("id", "directed", "sourceport", "targetport")
            )
        elif tag == "hyperedge":
            self.fail("hyperedges are not read")
        elif tag == "key":
            key = self.required("id")
            for kind in _kinds(attributes):
                self.names[kind][key] = attributes.get("attr.name", key)
        elif tag == "graph" and attributes.get("edgedefault") not in _EDGE_DEFAULTS:
            self.fail("edgedefault must be directed or undirected")

    def end(self, tag: str, attributes: dict[str, str], text: str) -> None:
        parent, of_parent = self.open[-1] if self.open else ("", {})
        if (tag, parent) == ("default", "key"):
            for kind in _kinds(of_parent):
                self.defaults[kind][self.names[kind][of_parent["id"]]] = text
        elif tag == "data" and parent in ("node", "edge"):
            self.set_value(attributes.get("key", ""), text)
        elif tag in (":NodeLabel", ":EdgeLabel"):
            # yEd keeps what the user typed in its drawing.
            self.set_value("label", text)

    def _is_two_way(self, attributes: dict[str, str]) -> bool:
        usual = self.enclosing("graph").get("edgedefault")
        self.has_assumed |= usual is None and "directed" not in attributes
        directed = attributes.get("directed", str((usual or self.assumed) == "directed")).lower()
        if directed not in ("true", "false", "1", "0"):
            self.fail(f"directed must be true or false, not {clipped(directed)}")
        return directed in ("false", "0")


def _kinds(key: dict[str, str]) -> list[str]:
    """What a key is declared for: nodes, edges or both."""
    return [kind for kind in ("node", "edge") if key.get("for", "all") in (kind, "all")]


def read(document: Document, options: Options) -> Graph:
    found, notes = _GraphML(document), list[str]()
    found.assumed = "directed" if options.directed else "undirected"
    found.parse()
    if found.has_assumed and options.directed is None:
        said = "the graph has no edgedefault, and is read as undirected; choose with"
        notes.append(Doubt(f"{said} --directed or --undirected (directed= in Python)"))
    return from_attributed(found.nodes, found.edges, options, notes)
