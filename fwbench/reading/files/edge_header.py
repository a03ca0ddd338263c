"""Taking the counts and the columns' names off the top of an edge list."""

import re
from dataclasses import dataclass, field, replace

from fwbench.errors import Doubt
from fwbench.reading.files.cells import BLANKS
from fwbench.reading.files.document import Line
from fwbench.reading.files.layout import Layout, Row, cells_of
from fwbench.reading.options import Options
from fwbench.reading.tables.columns import named_ends
from fwbench.reading.tables.readings import COUNTS, EDGE, FIRST_ROW, NAMES
from fwbench.reading.tables.sample import Sample
from fwbench.reading.tables.signs.first_row import lacks_the_name_of_the_row_names
from fwbench.reading.tables.table import Ends


@dataclass
class Header:
    # The first line that may hold an edge.
    start: Line
    # The sampled rows from there on.
    rows: list[Row]
    names: list[str] | None = None
    # The rows that declare n, and perhaps m.
    counts: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # Set if the first row is taken for an edge, which the other edges may yet cast doubt on.
    sample: Sample | None = None

    def take_row(self) -> Row:
        row = self.rows.pop(0)
        self.start = row.line.following()
        return row

    def doubts_given(self, edges: Ends) -> list[str]:
        if self.sample is None:
            return []
        sample = replace(self.sample, edges=edges)
        return FIRST_ROW.judge(lambda _: sample).doubts


def find_header(layout: Layout, options: Options) -> Header:
    if options.header is False:
        rows = [*layout.titles, *layout.rows]
        return Header(rows[0].line, rows)
    header = Header(layout.rows[0].line, list(layout.rows))
    while len(header.counts) < 2 and header.rows and header.rows[0].is_counts(1):
        header.counts.append(header.take_row())
    while header.rows and _take_first_row(header, layout, options) == COUNTS:
        continue
    if header.names is None and header.rows and layout.comments:
        header.names = _names_in_comment(layout, len(header.rows[0].cells))
    if header.names is None and options.header is None:
        remedy = "if it is an edge, say so with --no-header (header=False in Python)"
        header.notes += [Doubt(f"{note}; {remedy}") for note in layout.notes]
    else:
        header.notes += layout.notes
        header.sample = None
    return header


def _take_first_row(header: Header, layout: Layout, options: Options) -> str:
    """Move it into the header unless it is an edge, and say what it is."""
    sample = layout.sample(header.rows, len(header.rows), options, header.counts)
    reading, doubts = FIRST_ROW.judge(lambda _: sample)
    header.notes += doubts
    if reading == EDGE:
        header.sample = sample
    elif reading == NAMES:
        corner = [""] if lacks_the_name_of_the_row_names(sample) else []
        header.names = corner + header.take_row().cells
    else:
        header.counts.append(header.take_row())
    return reading


def _names_in_comment(layout: Layout, width: int) -> list[str] | None:
    text = re.sub(r"^[\s#%/]+", "", layout.comments[-1].text)
    for delimiter in (layout.delimiter, ",", BLANKS):
        if len(cells := cells_of(text, delimiter)) == width and named_ends(cells):
            return cells
    return None
