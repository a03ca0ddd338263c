"""The shape of a delimited file, from its first lines: delimiter, comments, titles and rows."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

from fwbench.errors import Doubt, InputError, clipped
from fwbench.reading.files.cells import BLANKS, MAX_COLUMNS, split_cells, too_many_cells
from fwbench.reading.files.document import Document, Line
from fwbench.reading.files.titles import count_titles
from fwbench.reading.options import Options, flag
from fwbench.reading.tables.number_text import is_count, is_number
from fwbench.reading.tables.sample import SAMPLE_ROWS, Sample, trimmed
from fwbench.reading.tables.table import Table

COMMENTS = ("#", "%", "//")

# In order of preference: a file with semicolons often has decimal commas too.
_DELIMITERS = ("\t", ";", "|", ",")
_QUOTED_ROW = re.compile(rb'(?:[^"\n]++|(?<![^,;\t\n])"(?:[^"]|""){0,1000}+")++')
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{3}")


class TextRow(NamedTuple):
    line: Line
    cells: list[str]

    def is_counts(self, how_many: int) -> bool:
        return len(self.cells) == how_many and all(map(is_count, self.cells))


@dataclass(frozen=True)
class Layout:
    document: Document
    delimiter: str
    # The comments above the first row.
    comments: list[Line]
    titles: list[TextRow]
    # The first rows below the titles, without empty rows and the empty cells at each row's end.
    rows: list[TextRow]

    @property
    def notes(self) -> list[str]:
        return [
            f"line {line.number} skipped as a title: {clipped(line.text)}"
            for line, _ in self.titles
        ]

    @property
    def usual_width(self) -> int:
        return _commonest([len(row.cells) for row in self.rows])[0]

    def lines(self) -> Iterator[Line]:
        """The rows' lines. A row may start like a comment, with a label from the first row."""
        first = self.rows[0]
        for line in _records(self.document):
            if line.number < first.line.number:
                # A row of empty cells may come before any other.
                is_row = not (self.titles or _is_comment(line.text))
            elif _is_comment(line.text):
                is_row = split_cells(line.text, self.delimiter)[0] in first.cells
            else:
                is_row = True
            if is_row:
                yield line

    def sample(
        self, rows: list[TextRow], height: int, options: Options, counts: list[TextRow]
    ) -> Sample:
        return Sample(
            [row.cells for row in rows],
            height,
            options,
            [row.cells for row in counts],
            self.delimiter,
            [row.line.text for row in rows],
            self.document.data[self.rows[0].line.offset :],
        )

    def table(self, start: Line, width: int, options: Options, as_text: list[int]) -> Table:
        """The rows from `start` on, without comments."""
        # Between delimiters, "#tag" or "%x" can be a name.
        if self.delimiter == BLANKS:
            pattern = r"^[ \t]*(?:#|%|//).*|[ \t]#(?:[ \t].*)?$"
        else:
            pattern = rf"^[ \t]*(?:#|%|//)(?:[ \t#%].*|[^{self.delimiter}\n]*)$|^[ \t]+$"
        marks = "#%/" if self.delimiter in (BLANKS, "\t") else "#%/\t"
        # pandas would read 1.234 as a plain number, which it is not beside a decimal comma.
        as_text = list(range(width)) if options.decimal == "," else as_text
        table = self.document.table(
            start, width, delimiter=self.delimiter, drop=(marks, pattern), as_text=as_text
        )
        table.decimal, table.comma_expected = options.decimal, self.delimiter == ";"
        dotted = [
            cell for row in self.rows for cell in row.cells if "." in cell and is_number(cell)
        ]
        commas = any("," in cell and is_number(cell) for row in self.rows for cell in row.cells)
        if not (options.decimal or commas) and dotted and all(map(_THOUSANDS.fullmatch, dotted)):
            said = f"the point in {dotted[0]} is read as decimal; see {flag('decimal')}"
            table.notes.append(Doubt(said) if table.comma_expected else said)
        return table


def find_layout(document: Document) -> Layout:
    comments, lines = [], _records(document)
    for line in lines:
        if not _is_comment(line.text):
            break
        comments.append(line)
    else:
        raise InputError("the file has nothing but comments")
    later = (line for line in lines if not _is_comment(line.text))
    sample = [line, *islice(later, SAMPLE_ROWS)]
    delimiter = document.delimiter or _find_delimiter([line.text for line in sample])
    rows = [TextRow(line, cells_of(line.text, delimiter)) for line in sample]
    if not (rows := [row for row in rows if row.cells]):
        raise InputError("the file has nothing but empty cells")
    _check_width(document, rows)
    layout = Layout(document, delimiter, comments, [], rows)
    titles = count_titles(layout.sample(rows, len(rows), Options(), []))
    return replace(layout, titles=rows[:titles], rows=rows[titles:])


def _check_width(document: Document, rows: list[TextRow]) -> None:
    """Judging a row takes time for each cell. The paper's format may be all on one line."""
    line, cells = max(rows, key=lambda row: len(row.cells))
    if len(cells) > MAX_COLUMNS and document.data.count(b"\n") < len(cells) - 2:
        n = rows[0].cells[0]
        if not (is_count(n) and len(document.data.split()) == 1 + int(n) ** 2):
            raise line.error(too_many_cells(len(cells)))


def cells_of(text: str, delimiter: str) -> list[str]:
    if delimiter == BLANKS:
        text = re.sub(r"[ \t]#(?:[ \t].*)?$", "", text)
    return trimmed(split_cells(text, delimiter))


def _records(document: Document) -> Iterator[Line]:
    """The lines that are not blank, with those joined that a quoted cell runs over."""
    resume = 0
    for line in document.lines():
        if line.offset < resume:
            continue
        if line.text.count('"') % 2 and not _is_comment(line.text):
            found = _QUOTED_ROW.match(document.data, line.offset)
            if found and document.data[found.end() : found.end() + 1] in (b"\n", b""):
                line, resume = line._replace(text=found[0].decode()), found.end()
        yield line


def _is_comment(text: str) -> bool:
    # A header may call its row numbers "#".
    return text.lstrip().startswith(COMMENTS) and not re.match(r"\s*#[,;|]", text)


def _commonest(widths: list[int]) -> tuple[int, int]:
    """The commonest width, the later one on ties, and how often it occurs."""
    return Counter(reversed(widths)).most_common(1)[0]


def _find_delimiter(texts: list[str]) -> str:
    # Numbers between spaces, perhaps mixed with tabs or written with decimal commas.
    spaced = [text for text in texts if " " in text.strip() and len(text.split()) > 2]
    spaced = [text for text in spaced if not re.search(r",\s|\s,", text)]
    if 2 * sum(all(map(is_number, text.split()[:40])) for text in spaced) >= len(texts):
        return BLANKS
    # An empty corner shows the delimiter, whatever the labels hold.
    if (corner := texts[0][0]) in ",;|" and len({len(split_cells(t, corner)) for t in texts}) == 1:
        return corner
    scores = {}
    for delimiter in _DELIMITERS:
        widths = [len(split_cells(text.strip(" "), delimiter)) for text in texts]
        if 2 * len(split := [width for width in widths if width > 1]) >= len(texts) - 1 and split:
            # A title may spoil one line.
            scores[delimiter] = min(_commonest(split)[1], max(len(texts) - 1, 1))
    best = max(scores, key=scores.__getitem__, default=BLANKS)
    # Tabs that only indent or pad a line of spaced values do not delimit.
    alike = len({len(cells_of(text, BLANKS)) for text in texts}) == 1
    if best == "\t" and alike and not all("\t" in text.strip() for text in texts):
        return BLANKS
    padded = all(re.search(r"\t\t", text.strip()) for text in texts)
    return BLANKS if best == "\t" and padded and not any(" " in text for text in texts) else best
