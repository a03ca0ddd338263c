"""The input of the paper's C program: N, then N x N weights with 9999 for infinity.

X, which that program prints for infinity, is read too.
"""

import numpy as np

from fwbench.errors import Doubt
from fwbench.graphs.graph import Graph
from fwbench.reading.assemble import from_matrix
from fwbench.reading.files.document import Document
from fwbench.reading.files.layout import find_layout
from fwbench.reading.markers import ZERO_CHOICE, read_as_weight
from fwbench.reading.options import Options

INFINITY = 9999


def read(document: Document, options: Options) -> Graph:
    layout = find_layout(document)
    words = ((line, word) for line in layout.lines() for word in line.text.split())
    first = next(words)
    n = document.declared_vertices(*first)
    known = {"X": np.inf, "x": np.inf}
    entries = []
    for line, word in words:
        if word not in known:
            known[word] = line.weight_in(word)
        entries.append(known[word])
    document.check_count(len(entries), n * n, "entries", first[0])
    matrix = np.array(entries).reshape(n, n)
    matrix[matrix == INFINITY] = np.inf
    notes = [*layout.notes, f"{INFINITY} means no edge"]
    if options.no_edge is None:
        off_diagonal = matrix[~np.eye(n, dtype=np.bool_)]
        if not off_diagonal.all():
            said = "zeros are read as edges, but the paper's program takes them for no edge"
            notes.append(Doubt(f"{said}; {ZERO_CHOICE}"))
        if len(heavier := off_diagonal[(off_diagonal > INFINITY) & (off_diagonal < np.inf)]):
            notes.append(Doubt(read_as_weight(f"{heavier.max():.15g}, which is above {INFINITY},")))
    return from_matrix(range(1, n + 1), matrix, options, notes, zeros_are_edges=True)
