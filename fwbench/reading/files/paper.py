"""The input of the paper's C program: N, then N x N weights with 9999 for infinity.

X, which that program prints for infinity, is read too.
"""

import numpy as np

from fwbench.graphs.graph import Graph
from fwbench.reading.assemble import from_matrix
from fwbench.reading.files.document import Document
from fwbench.reading.files.layout import find_layout
from fwbench.reading.options import Options

INFINITY = 9999


def read(document: Document, options: Options) -> Graph:
    layout = find_layout(document)
    words = ((line, word) for line in layout.lines() for word in line.text.split())
    first = next(words)
    n = document.declared_vertices(*first)
    known = {"X": np.inf, "x": np.inf}
    entries = [
        known[word] if word in known else known.setdefault(word, line.weight_in(word))
        for line, word in words
    ]
    document.check_count(len(entries), n * n, "entries", first[0])
    matrix = np.array(entries).reshape(n, n)
    matrix[matrix == INFINITY] = np.inf
    notes = [*layout.notes, f"{INFINITY} means no edge"]
    if heavier := np.count_nonzero((matrix > INFINITY) & (matrix < np.inf)):
        notes.append(f"entries above {INFINITY}, read as edges (see --no-edge): {heavier:,}")
    return from_matrix(range(1, n + 1), matrix, options, notes, zeros_are_edges=True)
