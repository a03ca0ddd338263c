"""Telling a title above a table from the table's own first rows."""

from collections import Counter
from dataclasses import replace

from fwbench.reading.files.cells import split_cells
from fwbench.reading.tables.columns import named_ends
from fwbench.reading.tables.number_text import is_count, is_number
from fwbench.reading.tables.readings import NO_CORNER, as_matrix
from fwbench.reading.tables.sample import Sample, is_entry, trimmed
from fwbench.reading.tables.signs import first_row

_MOST_TITLE_ROWS = 10

# The paper's program prints this above its result.
_PAPER_TITLE = "Improved FW APSP"


def count_titles(table: Sample) -> int:
    """How many of the first rows are titles. The rows must not be empty."""
    starts = range(min(len(table.rows) - 1, _MOST_TITLE_ROWS))
    # Whatever stands above the names of the ends is a title, unless it is a count.
    for at in starts:
        if named_ends(table.rows[at]) and first_row.names_the_columns(_from_row(table, at)):
            return next((i for i in range(at) if all(map(is_count, trimmed(table.rows[i])))), at)
    return next((at for at in starts if not _is_title(_from_row(table, at))), len(starts))


def _from_row(table: Sample, at: int) -> Sample:
    return replace(table, rows=table.rows[at:], lines=table.lines[at:], height=table.height - at)


def _is_title(table: Sample) -> bool:
    words, later = [cell for cell in table.first if cell], table.rows[1:]
    if " ".join(words) == _PAPER_TITLE:
        return True
    vertices = {cell for cells in later for cell in cells[:2]}
    # A row like "a b" may be an edge that lacks its weight.
    like_data = words[-1] in vertices or (len(words) <= 2 and words[0] in vertices)
    if like_data or is_number(words[0]) or (len(words) == 1 and is_entry(words[0])):
        return False
    widths = Counter(len(trimmed(cells)) for cells in later)
    if len(words) == 1:
        return bool(table.first[0]) and max(widths) > 1
    # Empty cells at the ends of rows do not show in their widths.
    separators = {len(split_cells(line, str(table.delimiter))) for line in table.lines}
    usual = len(table.first) == widths.most_common(1)[0][0] or len(separators) == 1
    if usual or not table.first[0] or any(map(is_number, table.first[2:3])):
        return False
    has_row_names = first_row.lacks_the_name_of_the_row_names(table)
    return not (has_row_names or as_matrix(table)[0].placement is NO_CORNER)
