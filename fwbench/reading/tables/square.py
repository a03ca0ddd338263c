"""From a table with a row and a column for each vertex to a `Graph`."""

import re
import unicodedata
from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fwbench.errors import Doubt, InputError, clipped
from fwbench.files import spreadsheet_safe
from fwbench.graphs.graph import Graph
from fwbench.reading.assemble import from_matrix
from fwbench.reading.options import Options
from fwbench.reading.tables.columns import is_numbering, plain_name
from fwbench.reading.tables.number_text import MISSING, is_number, parse_number
from fwbench.reading.tables.table import Table

Labels = Sequence[Hashable]

# Entries that are not numbers, and what they weigh.
MARKS = {
    **dict.fromkeys(("", "-", "x", "X", "False", "FALSE", "false"), np.inf),
    **dict.fromkeys(("True", "TRUE", "true"), 1.0),
}

_NO_PARTS = (
    "a graph's matrix has the same vertices down its side and along its top, so a part of one, "
    "such as the distances from chosen sources, cannot be read"
)


def not_square(height: int, width: int) -> str:
    return f"the matrix is not square, with {height:,} rows and {width:,} columns; {_NO_PARTS}"


def loose_label(label: object) -> str:
    """What is left of a label once pandas has taken it for a number, or R has made a name of it."""
    text = unicodedata.normalize("NFKC", str(label)).strip()
    if not text or text in MISSING or re.fullmatch(r"Unnamed: \d+", text):
        return ""
    if is_number(text := re.sub(r"^X(?=[\d.])", "", text)):
        return repr(parse_number(text.replace(",", ".")))
    return plain_name(text) or text


def from_square(
    top: Labels | None,
    side: Labels | None,
    entries: Table,
    n: int,
    options: Options,
) -> Graph:
    """`entries` has one column, which holds the rows one after another."""
    cells = entries.columns[0].reshape(n, n)
    labels: Labels = top if top is not None else side if side is not None else range(n)
    order = in_order = list(range(n))
    if top is not None and side is not None:
        labels, order = _paired(top, side, entries)
    if cells.dtype.kind in "iuf":
        matrix = cells
    else:
        if cells.dtype == object:
            entries.notes += _triangle_doubts(
                pd.DataFrame(cells).isin(["", "-"]).to_numpy()[order], options
            )
            marked = [MARKS.get(str(c), c) if isinstance(c, str | bool) else c for c in cells.flat]
            for column, row in enumerate(order):
                # A gap on the diagonal changes no distance.
                if str(marked[row * n + column]) in MISSING:
                    marked[row * n + column] = 0
            entries.columns[0] = np.fromiter(marked, object, n * n)
        matrix = entries.numbers(0, "entry", None, options).reshape(n, n)
    matrix = matrix if order == in_order else matrix[order]
    return from_matrix(_without_apostrophes(labels), matrix, options, entries.notes)


def _triangle_doubts(empty: NDArray[np.bool_], options: Options) -> list[str]:
    """Half a matrix may stand for a symmetric one."""
    above = np.triu(np.ones_like(empty), 1)
    if len(empty) > 2 and options.directed is None:
        for half in (above, above.T):
            if empty[half].all() and not empty[half.T].any():
                said = "only one triangle is filled, and is read as one-way edges; choose with"
                return [Doubt(f"{said} --undirected or --directed (directed= in Python)")]
    return []


def _paired(top: Labels, side: Labels, entries: Table) -> tuple[Labels, list[int]]:
    """The labels in column order, and the row of each."""
    in_order = list(range(len(top)))
    keys: tuple[Callable[[Any], Hashable], ...] = (lambda label: label, str, loose_label)
    for key in keys:
        rows, columns = {key(label): row for row, label in enumerate(side)}, list(map(key, top))
        if columns == list(map(key, side)):
            order = in_order
        elif len(rows) == len(side) and rows.keys() == set(columns):
            order = [rows[column] for column in columns]
        else:
            continue
        paired = zip(top, (side[row] for row in order), strict=True)
        return top if key is keys[0] else [_less_altered(*pair) for pair in paired], order

    diagonal = np.array([parse_number(str(cell)) for cell in entries.columns[0][:: len(top) + 1]])
    numbers = all(is_number(str(label)) for label in (*top, *side))
    no_loops = not diagonal.any() if numbers else not diagonal[np.isfinite(diagonal)].any()
    for counting, named in ((top, side), (side, top)):
        if is_numbering(counting) and (no_loops or not is_number(str(counting[0]))):
            said = "rows and columns are labelled differently, and are paired in order"
            entries.notes.append(Doubt(f"{said}; label both alike to confirm") if numbers else said)
            return named, in_order
    known, seen = set(map(loose_label, top)), set()
    for row, label in enumerate(side):
        if loose_label(label) not in known or label in seen:
            fault = "is repeated" if label in seen else f"is not a column label; {_NO_PARTS}"
            raise entries.error(row * len(top), f"the row label {clipped(label)} {fault}")
        seen.add(label)
    raise InputError(f"the rows and the columns have different labels; {_NO_PARTS}")


def _less_altered(along_top: Hashable, down_side: Hashable) -> Hashable:
    """R puts an X before a number on top, and pandas turns 007 down the side into 7."""
    converted = not isinstance(down_side, str) and str(along_top) != str(down_side)
    return along_top if converted and not str(along_top).startswith("X") else down_side


def _without_apostrophes(labels: Labels) -> Labels:
    """Without the apostrophe that keeps a spreadsheet from running a label as a formula."""
    if isinstance(labels, range):
        return labels
    bare = [
        label[1:]
        if isinstance(label, str) and label[:1] == "'" and spreadsheet_safe(label[1:]) == label
        else label
        for label in labels
    ]
    return bare if len(set(bare)) == len(bare) else labels
