"""Edge lists: CSV, TSV and whitespace, with SNAP comments, counts, names and extra columns."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import replace

from fwbench.errors import Doubt, InputError, clipped
from fwbench.graphs.graph import Graph
from fwbench.reading.files import dict_list
from fwbench.reading.files.document import Document
from fwbench.reading.files.edge_header import Header, find_header
from fwbench.reading.files.layout import COMMENTS, Layout, cells_of, find_layout
from fwbench.reading.options import Options
from fwbench.reading.tables.edges import from_edge_table
from fwbench.reading.tables.ends import end_columns, vertices_of
from fwbench.reading.tables.number_text import is_count, is_number
from fwbench.reading.tables.table import Ends, Table
from fwbench.reading.tables.vertex_names import in_two_sets
from fwbench.resources import require_memory

_SAYS_UNDIRECTED = re.compile(r"\s*(#\s*undirected graph|%\s*(sym|bip)\s)", re.IGNORECASE)
_SNAP_COUNTS = re.compile(r"nodes:\s*([0-9]{1,18})\s+edges:\s*([0-9]{1,18})", re.IGNORECASE)
_KONECT = re.compile(r"\s*%\s*(a?sym|bip)\s+(\w+)")
_TWO_TUPLES = re.compile(r"\s*\([^()]*\)([ \t,;])\s*\(")
_BYTES_PER_LABEL = 200


def read(document: Document, options: Options) -> Graph:
    if dict_list.matches(document):
        return dict_list.read(document, options)
    layout = find_layout(_with_tuples_quoted(document))
    document, header = layout.document, find_header(layout, options)
    konect = _KONECT.match(layout.comments[0].text) if layout.comments else None
    names = _column_names(header)
    if konect and header.names is None:
        names = ["from", "to", "weight", "timestamp", *names[4:]][: len(names)]
        # KONECT's files have no header, so there is no doubt about the first row.
        header.notes.clear()
    n, m = _declared_counts(document, header)
    ends = end_columns(names, options)
    table = layout.table(header.start, len(names), options, list(ends))
    if header.names is None and options.header is None:
        table.first_row_advice = "if that line is a header, say so with --header (header=True)"
    table.notes += [*header.notes, _describe(header, names, ends)]
    # Too many edges for 'n m' may be 'm n'. Too few may be a file that was cut.
    if n is not None and m is not None and m < n == len(table):
        n = document.declared_vertices(header.counts[-1].line, str(m))
        table.notes.append("the counts give the edges first, and then the vertices")
    elif m is not None:
        document.check_count(len(table), m, "edges", header.counts[-1].line)

    padded = document.holds(" \t", header.start) or not document.data.isascii()
    vertices = vertices_of(table, names, ends, options, trim=padded)
    if document.holds('"#%', layout.comments[0] if layout.comments else header.start):
        _check_labels(layout, table, vertices)
    if konect and konect[1] == "bip":
        # KONECT numbers each side from 1.
        vertices = in_two_sets(table, vertices, "LR")
    elif n is not None:
        vertices = _numbered(table, ends, vertices, n, header)
    else:
        vertices = _with_snap_counts(layout, table, vertices[0]), *vertices[1:]
    document.check_size(len(vertices[0]))
    if not len(vertices[0]):
        raise document.error_at_end("the file ends without a single edge")
    if konect and konect[2] == "dynamic" and options.weight is None:
        table.notes.append(Doubt("in a dynamic KONECT file, -1 removes an edge and is no weight"))
    return from_edge_table(table, names, ends, vertices, options, _two_way(layout, table, options))


def _with_tuples_quoted(document: Document) -> Document:
    """networkx writes a grid's vertices as (0, 1), whatever the delimiter."""
    first = next(document.lines(COMMENTS), None)
    if first is None or not (found := _TWO_TUPLES.match(first.text)):
        return document
    return replace(
        document, data=re.sub(rb"\([^()\n]*\)", rb'"\g<0>"', document.data), delimiter=found[1]
    )


def _declared_counts(document: Document, header: Header) -> tuple[int | None, int | None]:
    if not header.counts:
        return None, None
    n, *rest = (cell for row in header.counts for cell in row.cells)
    # A matrix's size line gives n twice.
    m = rest[-1] if len(rest) == 2 and rest[0] == n else rest[0] if rest else None
    return document.declared_vertices(header.counts[0].line, n), None if m is None else int(m)


def _column_names(header: Header) -> list[str]:
    if header.names is not None:
        return header.names
    widths = [len(row.cells) for row in header.rows]
    # On a tie the wider row wins, and the other then lacks a value.
    width = max([2, *widths], key=lambda width: (widths.count(width), width))
    return [str(number) for number in range(1, max(width, 2) + 1)]


def _describe(header: Header, names: list[str], ends: tuple[int, int]) -> str:
    said = f"edges run from column {clipped(names[ends[0]])} to column {clipped(names[ends[1]])}"
    if header.counts:
        number = header.counts[0].line.number
        return f"{said}; line {number} is read as counts (override with --no-header)"
    if header.names is None:
        return f"{said}; line {header.start.number} is read as an edge (override with --header)"
    return said


def _check_labels(layout: Layout, table: Table, vertices: Ends) -> None:
    """Look for names that a quote or a comment sign has spoilt."""
    labels, tails, heads = vertices
    joined = "\0" + "\0".join(map(str, labels)) + "\0"
    if (at := joined.find("\n")) >= 0:
        broken = joined.count("\0", 0, at) - 1
        row = int(((tails == broken) | (heads == broken)).argmax())
        # A workbook's quotes are our own.
        advice = "remove it" if layout.document.delimiter else "is a quote unmatched?"
        said = f"the vertex {clipped(labels[broken])} has a line break in its name"
        raise InputError(said, place=table.place(row), advice=advice)
    found = re.search(r"\0([#%][^\0]*)", joined)
    if found and f'"{found[1]}"'.encode() not in layout.document.data:
        said = f"{clipped(found[1])} is read as a vertex, but a line that starts so may pass for"
        table.notes.append(Doubt(f"{said} a comment; put such names in quotes"))
    for line in layout.comments[-1:]:
        first, *rest = cells_of(line.text.lstrip(" "), layout.delimiter) or [""]
        like_edge = len(rest) + 1 == len(table.columns) and f"\0{rest[0]}\0" in joined
        if like_edge and first.strip("#%/") and " " not in first and all(map(is_number, rest[1:])):
            said = f"line {line.number} is taken for a comment; if it is an edge, add quotes"
            table.notes.append(Doubt(said))
    # R quotes every name, but not a missing one.
    quoted = layout.rows[0].line.text.startswith('"')
    if quoted and "\0NA\0" in joined and b'"NA"' not in layout.document.data:
        table.notes.append(Doubt("'NA' is read as a vertex, not as a missing value"))


def _numbered(table: Table, columns: tuple[int, int], named: Ends, n: int, header: Header) -> Ends:
    """All `n` declared vertices, the isolated ones included."""
    labels, tails, heads = named
    if 2 * sum(is_count(str(label)) for label in labels) < len(labels):
        if len(labels) > n:
            raise header.counts[0].line.error(
                f"{n:,} vertices are declared, but {len(labels):,} named"
            )
        return _with_unnamed(labels, n, table), tails, heads
    used = {int(str(label)) for label in labels if is_count(str(label))}
    # "n m" on one line goes with numbers from 1, and on two lines (algs4) with numbers from 0.
    from_one = 0 not in used and (n in used or len(header.counts[0].cells) > 1)
    first = 1 if from_one else 0
    table.notes.append(f"vertices are numbered {first} to {n - 1 + first}")
    tails, heads = (table.numbered_vertices(column, n, first) for column in columns)
    return range(first, n + first), tails, heads


def _with_unnamed(labels: Sequence[Hashable], n: int, table: Table) -> list[Hashable]:
    """The labels, and then one for each declared vertex that no edge names."""
    if n > len(labels):
        require_memory(_BYTES_PER_LABEL * n, f"naming {n:,} vertices")
        table.notes.append(f"declared vertices that no edge names: {n - len(labels):,}")
    for first in (0, 1):
        if n > len(labels) and set(numbers := [str(v + first) for v in range(n)]) >= set(labels):
            return [*labels, *sorted(set(numbers) - set(map(str, labels)), key=int)]
    return [*labels, *(f"(unnamed {count + 1})" for count in range(n - len(labels)))]


def _with_snap_counts(
    layout: Layout, table: Table, labels: Sequence[Hashable]
) -> Sequence[Hashable]:
    """SNAP's comment "Nodes: n Edges: m" shows isolated vertices, and a file that was cut."""
    for line in layout.comments:
        if counts := _SNAP_COUNTS.search(line.text):
            n = layout.document.declared_vertices(line, counts[1])
            if len(table) < (m := int(counts[2])):
                table.notes += layout.document.check_edge_count(len(table), m, line)
            return _with_unnamed(labels, n, table)
    return labels


def _two_way(layout: Layout, table: Table, options: Options) -> bool:
    """A SNAP or KONECT comment can say that edges are undirected."""
    for line in layout.comments if options.directed is None else ():
        if _SAYS_UNDIRECTED.match(line.text):
            table.notes.append(f"line {line.number} says undirected (override with --directed)")
            return True
        if "undirected" in line.text.lower():
            said = f"edges are read as one-way, but line {line.number} speaks of undirected ones"
            table.notes.append(
                Doubt(f"{said}; choose with --undirected or --directed (directed= in Python)")
            )
            break
    return False
