"""What a table is judged by: its first rows as text, and those rows seen as a matrix."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from math import inf

from fwbench.reading.options import Options
from fwbench.reading.tables.columns import is_numbering
from fwbench.reading.tables.number_text import MISSING, is_count, is_number, is_whole, parse_number
from fwbench.reading.tables.square import MARKS, loose_label

SAMPLE_ROWS = 60

_ROW_OF_DATA = re.compile(rb"(?m)^[ \t]*[^\s#%/]")


def is_entry(cell: str) -> bool:
    """Whether a matrix could hold the cell."""
    return cell in MARKS or cell in MISSING or is_number(cell)


def is_no_loop(cell: str, no_edge: float | None = None) -> bool:
    """Whether a cell on the diagonal leaves the graph without a loop."""
    if cell in MARKS or cell in MISSING:
        return MARKS.get(cell) != 1
    return parse_number(cell.replace(",", ".")) in (0, inf, 9999, no_edge)


def trimmed(cells: list[str]) -> list[str]:
    """Without the empty cells at the end."""
    return cells[: next((at for at in range(len(cells), 0, -1) if cells[at - 1]), 0)]


def are_distinct(labels: list[str]) -> bool:
    return len(set(labels)) == len(labels)


@dataclass(frozen=True)
class Sample:
    # The first rows below any title and counts.
    rows: list[list[str]]
    # How many such rows there are, unless the table is far too long to be square.
    height: int
    options: Options
    # The rows of counts above them.
    counts: list[list[str]] = field(default_factory=list)
    # Of a file: its delimiter, the rows as written, and all its text from the counts on.
    delimiter: str | None = None
    lines: list[str] = field(default_factory=lambda: [""])
    text: bytes = b""
    # Of a DataFrame: whether the first column is its index.
    indexed: bool = False

    @cached_property
    def first(self) -> list[str]:
        return trimmed(self.rows[0])

    @cached_property
    def starts_with_text(self) -> bool:
        """Whether the first row is a header, is quoted unlike the numbers, or holds words."""
        quoted = self.lines[0].lstrip().startswith('"') and '"' not in self.lines[-1][-3:]
        cells = self.first[1:] or self.first
        return bool(self.options.header) or quoted or 2 * sum(map(is_entry, cells)) < len(cells)

    @property
    def has_pandas_names(self) -> bool:
        """Whether the first row is what pandas writes above edges whose columns have no names."""
        return self.first in (["0", "1"], ["0", "1", "2"], ["", "0", "1"], ["", "0", "1", "2"])

    @cached_property
    def later_ends(self) -> list[str]:
        """The first two cells of each row but the first."""
        return [cell for cells in self.rows[1:] for cell in cells[:2] if cell]

    def recurs(self, cell: str) -> bool:
        """Whether a file has such a cell below its first line."""
        word = re.escape(cell.encode())
        alone = re.compile(rb'%s(?<![^\s,;|"]%s)(?![^\s,;|"])' % (word, word))
        return alone.search(self.text, len(self.lines[0].encode())) is not None

    @cached_property
    def rows_in_file(self) -> int:
        return len(_ROW_OF_DATA.findall(self.text))


@dataclass(frozen=True, eq=False)
class Placement:
    """Where a matrix has its labels."""

    name: str
    # The labels among the cells of the first row, and the column that holds the rows' labels.
    top: slice | None
    side: int | None

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class View:
    """A sample seen as a matrix, with its labels in one place."""

    sample: Sample
    placement: Placement

    @cached_property
    def top(self) -> list[str]:
        return [] if self.placement.top is None else self.sample.first[self.placement.top]

    @cached_property
    def side(self) -> list[str]:
        column = self.placement.side
        return [] if column is None else [(trimmed(row) or [""])[column] for row in self.rows]

    @property
    def corner(self) -> str:
        return self.sample.first[0] if self.top and self.placement.top == slice(1, None) else ""

    @property
    def rows(self) -> list[list[str]]:
        return self.sample.rows[1:] if self.top else self.sample.rows

    @cached_property
    def entries(self) -> list[list[str]]:
        if self.placement.side == -1:
            return [trimmed(row)[:-1] for row in self.rows]
        return [row[1:] for row in self.rows] if self.side else self.rows

    @property
    def height(self) -> int:
        return self.sample.height - 1 if self.top else self.sample.height

    @cached_property
    def width(self) -> int:
        """A trailing delimiter is no entry, unless the number of rows needs it."""
        if self.top:
            return len(self.top)
        filled = max(len(trimmed(row)) for row in self.entries)
        return self.height if filled <= self.height <= max(map(len, self.entries)) else filled

    @property
    def is_square(self) -> bool:
        return self.width == self.height

    @cached_property
    def diagonal(self) -> list[str]:
        return [_cell(row, at) for at, row in enumerate(self.entries[: self.width])]

    @cached_property
    def loops(self) -> list[str]:
        """The entries whose row and column have the same label."""
        columns = {loose_label(label): at for at, label in enumerate(self.top)}
        columns |= {label: at for at, label in enumerate(self.top)}
        found = (columns.get(label, columns.get(loose_label(label))) for label in self.side)
        return [_cell(r, at) for r, at in zip(self.entries, found, strict=False) if at is not None]

    @property
    def labels_agree(self) -> bool:
        return are_distinct(self.side) and 2 * len(self.loops) > len(self.rows)

    @cached_property
    def has_empty_diagonal(self) -> bool:
        return all(is_no_loop(cell, self.sample.options.no_edge) for cell in self.diagonal)

    @cached_property
    def has_empty_loops(self) -> bool:
        no_edge = self.sample.options.no_edge
        return bool(self.loops) and all(is_no_loop(cell, no_edge) for cell in self.loops)

    @property
    def side_counts_the_rows(self) -> bool:
        return is_numbering(self.side) and is_count(self.side[0])

    @cached_property
    def ends(self) -> list[str]:
        """The entries that would be each edge's source and target, in turn."""
        return [_cell(row, at) for row in self.entries for at in (0, 1)]

    @cached_property
    def has_whole_ends(self) -> bool:
        return all(is_whole(cell.lstrip("-")) for cell in self.ends)


def _cell(row: list[str], at: int) -> str:
    return row[at] if at < len(row) else ""
