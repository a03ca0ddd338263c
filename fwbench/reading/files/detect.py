"""Finding a file's format: from its content where that is plain, or else from its name."""

import re
from itertools import islice
from pathlib import PurePath

from fwbench.errors import InputError
from fwbench.reading.files import dict_list, matrix, metis, unread
from fwbench.reading.files.document import Document
from fwbench.reading.files.formats import FORMATS
from fwbench.reading.files.layout import find_layout
from fwbench.reading.options import Options
from fwbench.reading.tables.number_text import is_count
from fwbench.reading.tables.readings import ADJACENCY_LIST, EDGES, KIND, PAPER, as_matrix


def detect_format(document: Document, options: Options) -> tuple[str, list[str]]:
    """The format, and any doubts about it."""
    start = document.data[:200_000].decode(errors="ignore").lstrip()
    for name, format in FORMATS.items():
        if format.signature and re.match(format.signature, start, re.IGNORECASE):
            return name, []
    suffix = PurePath(re.sub(r"\.(gz|bz2|xz)$", "", document.name.lower())).suffix
    unread.refuse_text(start, suffix)
    for name, format in FORMATS.items():
        if suffix in format.suffixes.split():
            return name, []
    return ("metis", []) if _is_metis(document) else detect_table_format(document, options)


def detect_table_format(document: Document, options: Options) -> tuple[str, list[str]]:
    """Tell the paper's format, a matrix and an edge list apart."""
    if dict_list.matches(document):
        return "edgelist", []
    view, _ = as_matrix(matrix.sample_of(find_layout(document), options))
    kind, doubts = KIND.judge(view)
    if kind == ADJACENCY_LIST:
        raise unread.refusal(ADJACENCY_LIST)
    return {PAPER: "paper", EDGES: "edgelist"}.get(kind, "matrix"), doubts


def _is_metis(document: Document) -> bool:
    """Only a valid METIS file passes: its counts and its symmetry are no coincidence."""
    sample = [line.text.split() for line in islice(document.lines(("%",)), 60)]
    if len(sample) < 3 or not 2 <= len(sample[0]) <= 4 or not all(map(is_count, sample[0])):
        return False
    n, m = map(int, sample[0][:2])
    if not n / 2 <= document.data.count(b"\n") <= 2 * n + 60:
        return False
    try:
        metis.read(document, Options())
    except InputError:
        return False
    if n == m and all(len(cells) == 2 for cells in sample):
        raise InputError(
            "this could be read in two ways; choose with --format metis or --format edgelist "
            "(format= in Python)"
        )
    return True
