"""Node-link JSON, as networkx, rustworkx and D3 have it, with "links" or "edges".

networkx.node_link_graph is not used: it keeps only the last of two parallel edges, unless the file
says "multigraph", and makes up the nodes that a misspelt end names.
"""

import json
from typing import Any

from fwbench.errors import Doubt, InputError, clipped
from fwbench.graphs.graph import Graph
from fwbench.reading.files.attributed import AttributedEdge, from_attributed
from fwbench.reading.files.document import Document, line_error
from fwbench.reading.options import Options

SIGNATURE = r'(?s)\{(?!.{0,500}"(features|elements)"\s*:)\s*(?=").*"(nodes|links|edges)"\s*:'


def read(document: Document, options: Options) -> Graph:
    try:
        found = json.loads(document.text)
    except json.JSONDecodeError as error:
        raise line_error(error.lineno, f"the JSON is malformed or truncated: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError("the JSON nests too deeply, or holds a number that is too long") from None
    keys = [key for key in ("links", "edges") if isinstance(found, dict) and key in found]
    if len(keys) != 1:
        raise InputError("node-link JSON needs 'nodes', and either 'links' or 'edges'")
    listed_nodes, notes = _records(found, "nodes"), list[str]()
    document.check_size(len(listed_nodes))
    nodes: dict[str, dict[str, str]] = {}
    for row, node in enumerate(listed_nodes):
        # Without ids, D3's links count the nodes.
        if nodes.setdefault(own := node.get("id", str(row)), node) is not node:
            raise InputError(f"the node id {clipped(own)} is repeated")
    if not isinstance(directed := found.get("directed", bool(options.directed)), bool):
        raise InputError(f"directed must be true or false, not {clipped(directed)}")
    if "directed" not in found and options.directed is None:
        said = "it has no key 'directed', and is read as undirected; choose with"
        notes.append(Doubt(f"{said} --directed or --undirected (directed= in Python)"))
    edges = []
    for number, edge in enumerate(_records(found, keys[0]), 1):
        if not {"source", "target"} <= edge.keys():
            raise InputError("it has no 'source' or no 'target'", place=f"edge {number}")
        ends = edge.pop("source"), edge.pop("target")
        edges.append(AttributedEdge(f"edge {number}", *ends, not directed, edge))
    has_ids = any("id" in node for node in listed_nodes)
    return from_attributed(nodes, edges, options, notes, None if has_ids else "name")


def _records(found: dict[str, Any], key: str) -> list[dict[str, str]]:
    """Each one's values as text. rustworkx keeps them one level down, under "data"."""
    records = found.get(key)
    if not (isinstance(records, list) and all(isinstance(one, dict) for one in records)):
        raise InputError(f"node-link JSON needs a list of objects under {key!r}")
    flat = []
    for record in records:
        for inner in [value for value in record.values() if isinstance(value, dict)]:
            record = inner | record
        flat.append({k: str(v) for k, v in record.items() if not isinstance(v, dict | None)})
    return flat
