"""Adjacency matrices as delimited text, with or without labels along the top and the side."""

import re
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np

from fwbench.errors import clipped
from fwbench.graphs.graph import Graph
from fwbench.reading.files.cells import split_cells
from fwbench.reading.files.document import Document
from fwbench.reading.files.layout import Layout, TextRow, find_layout
from fwbench.reading.options import Options
from fwbench.reading.tables.readings import as_matrix
from fwbench.reading.tables.sample import SAMPLE_ROWS, Sample, View, is_entry
from fwbench.reading.tables.square import from_square, not_square
from fwbench.reading.tables.table import Column, Table


def sample_of(layout: Layout, options: Options) -> Sample:
    """Only a table about as long as it is wide is counted to its end."""
    most = max(len(row.cells) for row in layout.rows) + SAMPLE_ROWS
    counts, rows = _rows(layout, most, SAMPLE_ROWS + 1)
    _check_diagonal(rows[:SAMPLE_ROWS])
    return layout.sample(rows[:SAMPLE_ROWS], len(rows), options, counts)


def read(document: Document, options: Options) -> Graph:
    layout = find_layout(document)
    document.check_size(layout.usual_width - 1)
    counts, rows = _rows(layout, None, None)
    start, doubts = as_matrix(layout.sample(rows[:SAMPLE_ROWS], len(rows), options, counts))
    if not start.is_square:
        raise document.error_at_end(not_square(start.height, start.width))
    view = View(replace(start.sample, rows=[row.cells for row in rows]), start.placement)
    rows, n = rows[len(rows) - view.height :], view.height
    for row, cells in zip(rows, view.entries, strict=True):
        if len(cells) < n or any(cells[n:]):
            raise row.line.error(f"the row has {len(cells):,} entries, not {n:,}")
    if counts:
        document.check_count(n, int(counts[0].cells[0]), "rows", counts[0].line)

    entries = [cell for cells in view.entries for cell in cells[:n]]
    table = Table(
        [_as_column(entries, options)],
        lambda at: f"line {rows[at // n].line.number}",
        options.decimal,
        layout.delimiter == ";",
        [*layout.notes, *doubts],
    )
    return from_square(view.top or None, view.side or None, table, n, options)


def _check_diagonal(rows: list[TextRow]) -> None:
    """An unknown mark in the first cell would pass for the corner between labels."""
    mark, *rest = rows[0].cells
    if len(rows) < 3 or is_entry(mark) or not all(map(is_entry, rest)):
        return
    if all(row.cells[at : at + 1] == [mark] for at, row in enumerate(rows)):
        raise rows[0].line.error(f"the matrix has {clipped(mark)} on its diagonal; write 0 there")


def _as_column(entries: list[str], options: Options) -> Column:
    """Plain numbers, such as saved distances, skip the slow parser of other spellings."""
    if options.decimal != "," and not re.search(
        r"[^0-9.e+\-inf]|-i", "".join(entries), re.IGNORECASE
    ):
        with suppress(ValueError):
            return np.array(entries, np.float64)
    return np.array(entries, object)


def _rows(
    layout: Layout, most: int | None, split: int | None
) -> tuple[list[TextRow], list[TextRow]]:
    """The row that gives the matrix's size, if any, and the others, with their empty cells.

    Of the first `most` lines, only the first `split` are split in full.
    """
    lines = list(islice(layout.lines(), most))
    rows = [TextRow(line, split_cells(line.text, layout.delimiter)) for line in lines[:split]]
    rows += [
        TextRow(line, [line.text.strip(f" {layout.delimiter}")]) for line in lines[len(rows) :]
    ]
    counts, width = [], len(rows[:split][-1].cells)
    if n := _declared_size(layout.rows[0], rows, width):
        has_labels_on_top = bool(_filled(rows[n + 1 :]))
        end = n + 2 if has_labels_on_top else n + 1
        counts, rows, width = [layout.rows[0]], rows[1:end], n
    # Without labels, a row of empty cells is a vertex with no edges if the count needs it.
    needed = len(rows) == width and all(is_entry(row.cells[0]) for row in rows[:SAMPLE_ROWS])
    return counts, rows if needed else _filled(rows) or rows


def _declared_size(first: TextRow, rows: list[TextRow], width: int) -> int | None:
    """The first row's count, if the rest has that many rows and columns, apart from labels."""
    if not (first.is_counts(1) or first.is_counts(2)):
        return None
    n = int(first.cells[0])
    fits = len(first.cells) < n < len(rows) and width - n in (0, 1)
    return n if fits and not _filled(rows[n + 2 :]) else None


def _filled(rows: list[TextRow]) -> list[TextRow]:
    return [row for row in rows if any(row.cells)]
