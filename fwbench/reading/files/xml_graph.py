"""What GraphML and GEXF share. expat gives errors a line, and lets entities be refused."""

from abc import ABC, abstractmethod
from typing import NoReturn
from xml.parsers import expat

from fwbench.errors import clipped
from fwbench.reading.files.attributed import AttributedEdge
from fwbench.reading.files.document import MAX_NESTING, Document, line_error


class XmlGraph(ABC):
    """Gathers nodes and edges as expat meets them. Nested graphs are flattened."""

    root: str

    def __init__(self, document: Document) -> None:
        self.document, self.parser = document, expat.ParserCreate("utf-8")
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.parser.CharacterDataHandler = self._characters
        self.parser.EntityDeclHandler = lambda *_: self.fail("entity declarations are not read")
        self.content = document.text.lstrip()
        self.lines_above = document.text.count("\n", 0, len(document.text) - len(self.content))
        # The open elements' tags and XML attributes.
        self.open: list[tuple[str, dict[str, str]]] = []
        self.nodes: dict[str, dict[str, str]] = {}
        self.edges: list[AttributedEdge] = []
        # By "node" or "edge": the attributes' names by id, and their defaults by name.
        self.names: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        # The open nodes and edges, each with the values found for it.
        self.owners: list[tuple[str, dict[str, str]]] = []
        self._text: list[str] = []
        self._graphs = 0

    @abstractmethod
    def start(self, tag: str, attributes: dict[str, str]) -> None: ...

    @abstractmethod
    def end(self, tag: str, attributes: dict[str, str], text: str) -> None: ...

    def parse(self) -> None:
        try:
            self.parser.Parse(self.content.encode(), True)
        except expat.ExpatError as error:
            cause = f"the XML is malformed or truncated: {expat.ErrorString(error.code)}"
            raise line_error(self.lines_above + error.lineno, cause) from None
        if not self._graphs:
            raise self.document.error_at_end("the file ends without a <graph>")
        self.document.check_size(len(self.nodes))

    @property
    def line(self) -> int:
        return self.lines_above + self.parser.CurrentLineNumber

    def fail(self, cause: str) -> NoReturn:
        raise line_error(self.line, cause)

    def required(self, name: str) -> str:
        tag, attributes = self.open[-1]
        if name not in attributes:
            self.fail(f"the <{tag}> has no {name}")
        return attributes[name]

    def enclosing(self, tag: str) -> dict[str, str]:
        return next((attributes for own, attributes in reversed(self.open) if own == tag), {})

    def add_node(self) -> None:
        if (node := self.required("id")) in self.nodes:
            self.fail(f"the node id {clipped(node)} is repeated")
        self.nodes[node] = self.defaults["node"] | self.open[-1][1]
        self.owners.append(("node", self.nodes[node]))
        if len(self.nodes) % 1024 == 0:
            self.document.check_size(len(self.nodes))

    def add_edge(self, two_way: bool, structural: tuple[str, ...]) -> None:
        """XML attributes that are not `structural` count as the edge's own."""
        own = {
            k: v for k, v in self.open[-1][1].items() if k not in ("source", "target", *structural)
        }
        ends = self.required("source"), self.required("target")
        values = self.defaults["edge"] | own
        self.edges.append(AttributedEdge(f"line {self.line}", *ends, two_way, values))
        self.owners.append(("edge", values))

    def set_value(self, key: str, value: str) -> None:
        if self.owners:
            kind, values = self.owners[-1]
            values[self.names[kind].get(key, key)] = value

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if len(self.open) >= MAX_NESTING:
            self.fail(f"elements nest deeper than the limit of {MAX_NESTING}")
        tag, parent = name.rpartition(":")[2], self.open[-1][0] if self.open else None
        if parent is None and tag != self.root:
            self.fail(f"XML is read as <graphml> or <gexf>, not as {clipped(tag)}")
        # Other programs' markup inside <data> may reuse the format's own names.
        if parent in ("data", "default") or str(parent).startswith(":"):
            tag = f":{tag}"
        if (parent, tag) == (self.root, "graph"):
            self._graphs += 1
        if self._graphs > 1:
            self.fail("a second graph starts here; keep one graph to a file")
        self.open.append((tag, attributes))
        self._text.clear()
        self.start(tag, attributes)

    def _characters(self, text: str) -> None:
        self._text.append(text)

    def _end(self, _: str) -> None:
        tag, attributes = self.open.pop()
        if tag in ("node", "edge"):
            self.owners.pop()
        self.end(tag, attributes, "".join(self._text))
        self._text.clear()
