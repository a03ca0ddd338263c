"""TNTP network files: metadata in angle brackets, "~" comments, then one link a line."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from typing import cast

import numpy as np

from fwbench.graphs.graph import Graph, amended
from fwbench.reading.files.document import Document, Line
from fwbench.reading.options import Options
from fwbench.reading.tables.edges import from_edge_table
from fwbench.reading.tables.table import Ends, Table, is_empty

SIGNATURE = r"(~.*\n\s*+)*+<(number of|first thru|original header|end of)"
_STANDARD_COLUMNS = (
    *("init_node", "term_node", "capacity", "length", "free_flow_time"),
    *("b", "power", "speed", "toll", "link_type"),
)


def read(document: Document, options: Options) -> Graph:
    metadata: dict[str, tuple[Line, str]] = {}
    heading, first_link = "", None
    for line in document.lines():
        if tag := re.match(r"\s*<([^>]*)>(.*)", line.text):
            metadata[" ".join(tag[1].upper().split())] = line, tag[2].strip()
        elif line.text.lstrip().startswith("~"):
            heading = line.text if re.search(r"(?i)init|tail|from", line.text) else heading
        else:
            first_link = line
            break
    for required in ("NUMBER OF NODES", "NUMBER OF LINKS"):
        if required not in metadata:
            where = first_link.error if first_link else document.error_at_end
            raise where(f"the metadata end without <{required}>; is this a _net file?")
    n = document.declared_vertices(*metadata["NUMBER OF NODES"])
    links_line, links = metadata["NUMBER OF LINKS"]

    table = _links(document, first_link or line.following(), heading)
    document.check_count(
        len(table), links_line.count_in(links, "the link count"), "links", links_line
    )
    labels, tails, heads = _nodes(table, n)
    names = _column_names(heading, len(table.columns), options)
    graph = from_edge_table(table, names, (0, 1), (labels, tails, heads), options)

    def declared(tag: str) -> int:
        line, word = metadata.get(tag, (links_line, ""))
        return line.count_in(word, f"<{tag}>") if word else 0

    # Zones are the nodes with the lowest numbers.
    zones = tuple(labels[: declared("NUMBER OF ZONES")])
    closed = tuple(labels[: bisect_left(cast(Sequence[int], labels), declared("FIRST THRU NODE"))])
    return amended(graph, zones=zones, no_through=closed)


def _links(document: Document, first: Line, heading: str) -> Table:
    """Blanks separate the values, unless rows come out short and tabs show the empty cell."""
    width = len(first.text.replace(";", " ").split()) or len(_STANDARD_COLUMNS)
    by_tabs = len(re.sub(r"\t *;.*|;.*", "", first.text).lstrip().split("\t"))
    if not by_tabs == len(_own_names(heading)) > width:
        table = document.table(first, max(width, 2), drop=("~;", r"~.*|;"))
        if not (short := is_empty(table.columns[-1])).any():
            return table
        if by_tabs != width or not re.search(rb"\S *\t *\t", document.data[first.offset :]):
            row = int(short.argmax())
            raise table.error(row, f"there are fewer than the {width} values expected")
    return document.table(first, by_tabs, delimiter="\t", drop=("\n", r"^[ \t]+|~.*|;.*"))


def _own_names(heading: str) -> list[str]:
    text = heading.strip().strip("~;")
    return [name.strip() for name in text.split("\t" if "\t" in text else None) if name.strip()]


def _nodes(table: Table, n: int) -> Ends:
    """Nodes are numbered 1 to n, except that a few published networks keep n ids of their own."""
    ids, rows = np.unique([table.numbers(end, "vertex") for end in (0, 1)], return_inverse=True)
    if 0 < n == len(ids) and n < ids[n // 2] <= ids[-1] < 2**53 and (ids % 1 == 0).all():
        return ids.astype(np.int64).tolist(), rows.reshape(2, -1)[0], rows.reshape(2, -1)[1]
    return range(1, n + 1), table.numbered_vertices(0, n), table.numbered_vertices(1, n)


def _column_names(heading: str, width: int, options: Options) -> list[str]:
    """The file's own names if it has one for each column, or else the format's."""
    standard = [*_STANDARD_COLUMNS, *map(str, range(len(_STANDARD_COLUMNS) + 1, width + 1))][:width]
    own = _own_names(heading)
    # Older files spell the standard columns in their own ways, such as "fftt(min)".
    by_standard_name = options.weight in standard and options.weight not in own
    return own if len(own) == width and not by_standard_name else standard
