"""DIMACS: "p sp n m" with "a u v w" arcs, or "p edge n m" with undirected "e u v" edges.

The PACE challenge's "p tw n m" and the like have undirected "u v" edges.
"""

from fwbench.graphs.graph import Graph
from fwbench.reading.assemble import from_edge_arrays
from fwbench.reading.files.document import Document
from fwbench.reading.options import Options

_LETTERS = {"sp": "a", "edge": "e", "edges": "e", "col": "e"}
_PACE = ("tw", "td", "tdp", "tww", "cep", "ds")
SIGNATURE = rf"(c.*\n\s*+)*+p[ \t]+({'|'.join([*_LETTERS, *_PACE])})[ \t]+\d+[ \t]+\d"
_COMMENTS = ("cCn", r"^[ \t]*[cCn].*")


def read(document: Document, options: Options) -> Graph:
    if (problem := next(document.lines(("c", "C")), None)) is None:
        raise document.error_at_end("the file ends before its line 'p sp n m'")
    words = problem.text.lower().split()
    if len(words) != 4 or words[0] != "p" or words[1] not in (*_LETTERS, *_PACE):
        raise problem.error("expected the problem line, 'p sp n m', 'p edge n m' or 'p tw n m'")
    n = document.declared_vertices(problem, words[2])
    m = problem.count_in(words[3], "the number of edges")

    if words[1] in _PACE:
        table = document.table(problem.following(), 2, drop=_COMMENTS)
        document.check_count(len(table), m, "edges", problem)
        tails, heads = table.numbered_vertices(0, n), table.numbered_vertices(1, n)
        return from_edge_arrays(range(1, n + 1), tails, heads, None, True, options)
    letter, table = _LETTERS[words[1]], document.table(problem.following(), 4, drop=_COMMENTS)
    if not (expected := table.texts(0).isin([letter, letter.upper()]).to_numpy()).all():
        raise table.error(int(expected.argmin()), f"expected a line that starts with {letter!r}")
    tails, heads = table.numbered_vertices(1, n), table.numbered_vertices(2, n)
    weights = table.numbers(3, "weight", 1.0 if letter == "e" else None, options)
    notes = document.check_edge_count(len(table), m, problem) if letter == "e" else []
    if letter == "a":
        document.check_count(len(table), m, "edges", problem)
    return from_edge_arrays(range(1, n + 1), tails, heads, weights, letter == "e", options, notes)
