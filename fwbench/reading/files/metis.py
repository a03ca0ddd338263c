"""METIS: "n m [fmt [ncon]]", then a line of neighbours for each vertex, blank if it has none."""

import re

from fwbench.errors import InputError
from fwbench.graphs.graph import Graph
from fwbench.reading.assemble import from_edge_arrays
from fwbench.reading.files.document import Document, Line
from fwbench.reading.files.unread import SAVE_AS_LIST
from fwbench.reading.options import Options


def read(document: Document, options: Options) -> Graph:
    lines = document.lines(("%",), blank=True)
    header = next((line for line in lines if line.text.strip()), None)
    if header is None:
        raise document.error_at_end("the file ends before its header")
    words = header.text.split()
    if not 2 <= len(words) <= 4:
        raise header.error("expected the header 'n m [fmt [ncon]]'")
    n, m = document.declared_vertices(header, words[0]), header.count_in(words[1], "m")
    leading, weighted = _line_format(header, words[2:])

    arcs: dict[tuple[int, int, float], int] = {}
    listed, row = 0, 0
    for line in lines:
        cells = line.text.split()
        if row == n and cells:
            raise line.error(f"there are more than the {n:,} vertices declared")
        if row == n:
            continue
        if len(cells) < leading or (weighted and (len(cells) - leading) % 2):
            raise line.error(f"vertex {row + 1} lacks a value that the format {words[2]} needs")
        for at in range(leading, len(cells), 2 if weighted else 1):
            weight = line.weight_in(cells[at + 1]) if weighted else 1.0
            arcs[row, line.vertex_in(cells[at], n), weight] = line.number
            listed += 1
        row += 1
    # Blank lines at the end often get lost, so the count of neighbours is the test for truncation.
    # networkit lists a loop once.
    loops = sum(u == v for u, v, _ in arcs)
    one_way = [(u, v, line) for (u, v, w), line in arcs.items() if (v, u, w) not in arcs]
    is_directed = listed == m and any(v < row for _, v, _ in one_way)
    if listed + loops != 2 * m and not (loops and listed // 2 == m) and not is_directed:
        document.check_count(listed, 2 * m, "edge ends", header)
    if one_way:
        u, v, number = one_way[0]
        cause = f"vertex {v + 1} does not list its edge to {u + 1} alike"
        advice = f"METIS holds undirected graphs only, so if this one is directed, {SAVE_AS_LIST}"
        raise InputError(cause, place=f"line {number}", advice=advice)

    edges = [arc for arc in arcs if arc[0] <= arc[1]]
    tails, heads, weights = zip(*edges, strict=True) if edges else ((), (), ())
    notes = ["vertex sizes and weights are ignored"] if leading else []
    if not weighted:
        notes.append("weights: all 1")
    return from_edge_arrays(
        range(1, n + 1), tails, heads, weights if weighted else None, True, options, notes
    )


def _line_format(header: Line, words: list[str]) -> tuple[int, bool]:
    """How many values stand before a vertex's neighbours, and whether edges have weights."""
    code = words[0] if words else "0"
    if not re.fullmatch(r"[01]{1,3}", code):
        raise header.error("the format must be up to three digits, each 0 or 1")
    sizes, vertex_weights, edge_weights = (digit == "1" for digit in code.zfill(3))
    constraints = max(1, header.count_in(words[1], "ncon")) if len(words) > 1 else 1
    return (1 if sizes else 0) + (constraints if vertex_weights else 0), edge_weights
