"""Signs of whether an edge list's first row is an edge, counts, or the columns' names."""

import numpy as np

from fwbench.reading.tables.columns import is_numbering, named_ends
from fwbench.reading.tables.number_text import is_count, is_number
from fwbench.reading.tables.sample import Sample, are_distinct


def header_is_denied(sample: Sample) -> bool:
    return sample.options.header is False


def header_is_promised(sample: Sample) -> bool:
    return bool(sample.options.header) and not sample.counts


def cannot_be_counts(sample: Sample) -> bool:
    first = sample.first
    if sample.counts or sample.has_pandas_names or len(first) < 2 or not all(map(is_count, first)):
        return True
    return (
        bool(sample.options.header) and len(first) > 2 and (len(first) > 3 or is_numbering(first))
    )


def lacks_the_name_of_the_row_names(sample: Sample) -> bool:
    """Whether each later row has one cell more than the first, and starts with its own name."""
    first, later = sample.first, sample.rows[1:]
    names = [cells[0] for cells in later]
    if {len(cells) for cells in later} != {len(first) + 1} or len(first) < 2:
        return False
    if any(map(is_number, first)):
        return sample.lines[0].startswith(" 0 1") and is_numbering(first) and is_numbering(names)
    # Between commas, the extra cell may come from a decimal comma.
    numbered = sample.delimiter != "," and all(map(is_count, names))
    quoted = all(line.startswith('"') for line in sample.lines)
    return are_distinct(names) and (
        quoted or (numbered and (len(first) > 2 or is_numbering(names)))
    )


def names_the_columns(sample: Sample) -> bool:
    """It has known names, words above numbers or an empty corner, and holds no vertex."""
    first, later = sample.first, sample.rows[1:]
    ends = named_ends(first)
    vertices = {cell for cells in later for cell in cells[:2] if cell}
    if sample.has_pandas_names and later:
        return not first[0] or not any(map(is_number, vertices))
    if any(map(is_number, first)):
        return ends is not None and all(
            len(first[i]) > 2 and first[i] not in vertices for i in ends
        )
    over_numbers = any(
        2 * sum(is_number(cells[column]) for cells in later if column < len(cells)) > len(later)
        for column in range(len(first))
    )
    if (ends and over_numbers) or (len(first) > 2 and (ends or not first[0])):
        return True
    return bool(ends or over_numbers) and not vertices.intersection(first[:2])


def is_like_the_other_rows(sample: Sample) -> bool:
    """Names stand out as words above numbers, or as an edge that no other edge touches."""
    first = sample.first
    if sample.edges is None or len(sample.rows) < 2 or sample.counts:
        return True
    labels, tails, heads = sample.edges
    touched = any((end == v).any() for v in (tails[0], heads[0]) for end in (tails[1:], heads[1:]))
    # Between blanks, a list of unconnected pairs has no such edge to stand out from.
    apart = not touched and (len(labels) < 2 * len(tails) or sample.delimiter != " ")
    if sample.has_pandas_names:
        return sample.delimiter == " " or not (len(first) == 3 or (apart and len(tails) > 2))
    if any(map(is_number, first[:2])):
        return True
    above_numbers = all(is_number(cell) for cells in sample.rows[1:] for cell in cells[:2])
    return not (above_numbers or (apart and not any(map(is_number, first))))


def _counts(sample: Sample) -> list[int]:
    return [] if cannot_be_counts(sample) else [int(cell) for cell in sample.first]


def counts_fit_exactly(sample: Sample) -> bool:
    """It is 'n m', and m rows follow, whose vertices go up to n."""
    if len(counts := _counts(sample)) != 2 or len(sample.rows) < 2:
        return False
    ids = [int(cell) for cells in sample.rows[1:] for cell in cells[:2] if is_count(cell)]
    n, m = counts
    return max(ids, default=0) <= n and m <= len(sample.text) and m == sample.rows_in_file - 1


def can_only_be_counts(sample: Sample) -> bool:
    """It is 'n m' above longer rows, or the counts fit and m is too large for a vertex."""
    if len(counts := _counts(sample)) != 2:
        return False
    (n, m), later = counts, sample.rows[1:4]
    if not later:
        return m == 0 and n > 1
    return all(len(cells) > 2 for cells in later) or (m > n and counts_fit_exactly(sample))


def counts_are_far_off(sample: Sample) -> bool:
    """Whether the first edge is unlike 'n m', 'm n' and 'n n m' for the edges that follow it."""
    if sample.edges is None:
        return not counts_fit_exactly(sample)
    (labels, tails, heads), first = sample.edges, _counts(sample)
    edges, used = len(tails) - 1, np.zeros(len(labels), np.bool_)
    used[tails[1:]] = used[heads[1:]] = True
    if edges < 2:
        return True
    a, b = first[0], first[-1] if first[0] == first[1] else first[1]
    # Numbered vertices are sorted by value.
    if not is_count(last := str(labels[np.flatnonzero(used)[-1]])):
        return edges not in (a, b) or bool(used[tails[0]] or used[heads[0]])
    a_is_n, b_is_n = (count in (int(last), int(last) + 1) and count > 2 for count in (a, b))
    return not (
        (a >= max(int(last), 3) and b == edges)
        or (a_is_n and (b in (edges / 2, 2 * edges) or b > a + 1) and not used[heads[0]])
        or (a == edges and (b > int(last) or (b_is_n and a > b)))
    )
