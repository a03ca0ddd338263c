"""Matrix Market, coordinate and array. Entry (i, j) is the edge i -> j.

scipy.io.mmread is not used: it allocates whatever the size line claims.
"""

import numpy as np

from fwbench.errors import clipped
from fwbench.graphs.graph import Graph
from fwbench.reading.assemble import from_edge_arrays, from_matrix
from fwbench.reading.files.document import Document, Line
from fwbench.reading.options import Options
from fwbench.reading.tables.table import is_empty

_BANNER = (
    ("%%matrixmarket", "%matrixmarket"),
    ("matrix",),
    ("coordinate", "array"),
    ("real", "double", "integer", "unsigned-integer", "pattern"),
    ("general", "symmetric", "skew-symmetric", "hermitian"),
)
_COMMENTS = ("%", r"%.*")


def read(document: Document, options: Options) -> Graph:
    banner = next(document.lines())
    words = banner.text.lower().split()
    for word, allowed in zip([*words, *[""] * 5], _BANNER, strict=False):
        if word not in allowed:
            raise banner.error(f"the banner has {clipped(word)} in place of {' or '.join(allowed)}")
    coordinate, pattern, symmetry = words[2] == "coordinate", words[3] == "pattern", words[4]

    if (size := next(document.lines(("%",)), None)) is None:
        raise document.error_at_end("the file ends before its size line")
    counts = size.text.split()
    if len(counts) != (expected := 3 if coordinate else 2):
        raise size.error(f"the size line needs {expected} numbers")
    n = document.declared_vertices(size, counts[0])
    if size.count_in(counts[1], "the number of columns") != n:
        raise size.error(f"a graph's matrix must be square, not {counts[0]} x {counts[1]}")
    if not coordinate:
        return _read_array(document, size, n, symmetry, options)

    table = document.table(size.following(), 2 if pattern else 3, drop=_COMMENTS)
    document.check_count(len(table), size.count_in(counts[2], "the entry count"), "entries", size)
    tails, heads = table.numbered_vertices(0, n), table.numbered_vertices(1, n)
    if not pattern and len(table) and is_empty(table.columns[2]).all():
        said = f"the banner says {words[3]!r}, but no entry has a value"
        raise banner.error(f"{said}; for weights of 1, write 'pattern' in its place")
    weights = None if pattern else table.numbers(2, "weight", None, options)
    if symmetry == "skew-symmetric":
        tails, heads = np.append(tails, heads), np.append(heads, tails)
        weights = np.ones(len(table)) if weights is None else weights
        weights = np.append(weights, np.where(weights == np.inf, np.inf, -weights))
    two_way, notes = symmetry in ("symmetric", "hermitian"), ["weights: all 1"] if pattern else []
    return from_edge_arrays(range(1, n + 1), tails, heads, weights, two_way, options, notes)


def _read_array(document: Document, size: Line, n: int, symmetry: str, options: Options) -> Graph:
    """Values run down the columns, of the lower triangle alone unless the matrix is general."""
    skew = symmetry == "skew-symmetric"
    table = document.table(size.following(), 1, drop=_COMMENTS)
    values = table.numbers(0, "entry", None, options)
    expected = n * n if symmetry == "general" else n * (n - 1 if skew else n + 1) // 2
    document.check_count(len(values), expected, "entries", size)
    if symmetry == "general":
        return from_matrix(range(1, n + 1), values.reshape(n, n).T, options)
    matrix = np.zeros((n, n))
    columns, rows = np.triu_indices(n, int(skew))
    matrix[rows, columns] = values
    matrix[columns, rows] = np.where(skew & (values < np.inf), -values, values)
    return from_matrix(range(1, n + 1), matrix, options, symmetric=not skew)
