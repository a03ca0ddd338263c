"""What networkx.write_edgelist writes by default: 0 1 {'weight': 2}"""

import ast
import re

from fwbench.graphs.graph import Graph
from fwbench.reading.files.attributed import AttributedEdge, from_attributed
from fwbench.reading.files.document import Document
from fwbench.reading.files.layout import COMMENTS
from fwbench.reading.options import COLUMNS, Options

_LINE = re.compile(r"([^{]*?)([\s,;|])\s*+(\{\s*+(?:['\"\d].*)?\})\s*")
_SCALAR = re.compile(r"((np|numpy)\.(u?int|float|bool|str)\w*|Decimal)\(")
_NAME = re.compile(r"\((?:[^()]|\([^()]*\))*+\)|[^\s,]+")


def matches(document: Document) -> bool:
    first = next(document.lines(COMMENTS), None)
    return (
        first is not None and "{" in first.text and _LINE.fullmatch(first.text[:10_000]) is not None
    )


def read(document: Document, options: Options) -> Graph:
    options.allow_only("a list with networkx's attributes", *COLUMNS, "encoding")
    edges = []
    for line in document.lines(COMMENTS):
        found = _LINE.fullmatch(line.text)
        ends = _ends(found[1], found[2]) if found else []
        attributes = _attributes(found[3]) if found else None
        if len(ends) != 2 or attributes is None:
            raise line.error(
                "expected two vertices and their attributes, as in 0 1 {'weight': 2}; "
                "names with spaces need another delimiter"
            )
        edges.append(AttributedEdge(f"line {line.number}", ends[0], ends[1], False, attributes))
    nodes: dict[str, dict[str, str]] = {end: {} for e in edges for end in (e.tail, e.head)}
    document.check_size(len(nodes))
    return from_attributed(nodes, edges, options, [])


def _ends(text: str, delimiter: str) -> list[str]:
    """A grid's vertices are tuples, with spaces and commas of their own."""
    if delimiter != " " and len(ends := text.split(delimiter)) == 2:
        return [end.strip() for end in ends]
    return [name for name in _NAME.findall(text) if name != delimiter]


def _attributes(text: str) -> dict[str, str] | None:
    """The text is parsed, never run."""
    try:
        found = ast.parse(text, mode="eval").body
        if isinstance(found, ast.Dict) and None not in found.keys:
            return {
                _spelt(k): _spelt(v) for k, v in zip(found.keys, found.values, strict=True) if k
            }
    except (MemoryError, RecursionError, SyntaxError, ValueError):
        pass
    return None


def _spelt(value: ast.expr) -> str:
    if isinstance(value, ast.Call) and len(value.args) == 1 and _SCALAR.match(ast.unparse(value)):
        value = value.args[0]
    return str(value.value) if isinstance(value, ast.Constant) else ast.unparse(value)
