"""Taking the counts and the columns' names off the top of an edge list."""

import re
from dataclasses import dataclass, field

from fwbench.errors import Doubt
from fwbench.reading.files.cells import BLANKS
from fwbench.reading.files.document import Line
from fwbench.reading.files.layout import Layout, TextRow, cells_of
from fwbench.reading.options import Options
from fwbench.reading.tables.columns import named_ends
from fwbench.reading.tables.readings import COUNTS, FIRST_ROW, NAMES
from fwbench.reading.tables.signs.first_row import lacks_the_name_of_the_row_names


@dataclass
class Header:
    # The first line that may hold an edge.
    start: Line
    # The sampled rows from there on.
    rows: list[TextRow]
    names: list[str] | None = None
    # The rows that declare n, and perhaps m.
    counts: list[TextRow] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def take_row(self) -> TextRow:
        row = self.rows.pop(0)
        self.start = row.line.following()
        return row


def find_header(layout: Layout, options: Options) -> Header:
    if options.header is False:
        rows = [*layout.titles, *layout.rows]
        return Header(rows[0].line, rows)
    header = Header(layout.rows[0].line, list(layout.rows))
    while len(header.counts) < 2 and header.rows and header.rows[0].is_counts(1):
        header.counts.append(header.take_row())
    reading = COUNTS
    while header.rows and reading == COUNTS:
        sample = layout.sample(header.rows, len(header.rows), options, header.counts)
        reading, doubts = FIRST_ROW.judge(sample)
        header.notes += doubts
        if reading == COUNTS:
            header.counts.append(header.take_row())
        elif reading == NAMES:
            corner = [""] if lacks_the_name_of_the_row_names(sample) else []
            header.names = corner + header.take_row().cells
    if header.names is None and header.rows and layout.comments:
        header.names = _names_in_comment(layout, len(header.rows[0].cells))
        if header.names is not None:
            # The names were found, so there is no doubt left that the first row is an edge.
            header.notes.clear()
    if header.names is None and options.header is None:
        remedy = "if it is an edge, say so with --no-header (header=False in Python)"
        header.notes += [Doubt(f"{note}; {remedy}") for note in layout.notes]
    else:
        header.notes += layout.notes
    return header


def _names_in_comment(layout: Layout, width: int) -> list[str] | None:
    text = re.sub(r"^[\s#%/]+", "", layout.comments[-1].text)
    for delimiter in (layout.delimiter, ",", BLANKS):
        if len(cells := cells_of(text, delimiter)) == width and named_ends(cells):
            return cells
    return None
