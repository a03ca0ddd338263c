"""Gephi's GEXF.

networkx.read_gexf is not used: it refuses mixed directions, and files without its namespaces.
"""

from fwbench.errors import Doubt, clipped
from fwbench.graphs.graph import Graph
from fwbench.reading.files.attributed import from_attributed
from fwbench.reading.files.document import Document
from fwbench.reading.files.xml_graph import XmlGraph
from fwbench.reading.options import Options
from fwbench.reading.tables.number_text import parse_number

_TIMES = ("start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals")


class _Gexf(XmlGraph):
    root = "gexf"
    is_dynamic = False
    # Whether an edge has a weight of its own, and another as an attribute.
    has_two_weights = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in ("node", "edge", "spell", "slice", "attvalue"):
            self.is_dynamic |= not attributes.keys().isdisjoint(_TIMES)
        if tag == "node":
            self.add_node()
        elif tag == "edge":
            usual = self.enclosing("graph").get("defaultedgetype", "undirected")
            kind = attributes.get("type", usual).lower()
            if kind not in ("directed", "undirected", "mutual"):
                self.fail(f"an edge is directed, undirected or mutual, not {clipped(kind)}")
            self.add_edge(kind != "directed", ("id", "type", *_TIMES))
        elif tag == "attribute":
            key = self.required("id")
            title = attributes.get("title", key)
            # Gephi calls a weight that changes over time "Weight".
            is_weight = (self._declaring, title) == ("edge", "Weight")
            self.names[self._declaring][key] = "weight" if is_weight else title
        elif tag == "attvalue":
            key, value = attributes.get("for") or self.required("id"), self.required("value")
            own = self.enclosing("edge").get("weight")
            if own is not None and self.names["edge"].get(key, key).lower() == "weight":
                self.has_two_weights |= parse_number(own) != parse_number(value)
            self.set_value(key, value)

    def end(self, tag: str, attributes: dict[str, str], text: str) -> None:
        if tag == "default" and (declared := self.enclosing("attribute")):
            self.defaults[self._declaring][self.names[self._declaring][declared["id"]]] = text

    @property
    def _declaring(self) -> str:
        return "edge" if self.enclosing("attributes").get("class") == "edge" else "node"


def read(document: Document, options: Options) -> Graph:
    found = _Gexf(document)
    found.parse()
    edges = [edge.attributes for edge in found.edges]
    # Gephi leaves out a weight of 1.
    if any("weight" in edge or "Weight" in edge for edge in edges):
        for edge in edges:
            edge["weight"] = edge.pop("Weight", edge.get("weight", "1"))
    notes: list[str] = []
    if found.is_dynamic:
        said = "the graph changes over time; all its edges are read, each with its last weight"
        notes.append(Doubt(said))
    elif found.has_two_weights:
        notes.append(Doubt("an edge's weight= and its attribute Weight differ; the latter is read"))
    return from_attributed(found.nodes, found.edges, options, notes, "label")
