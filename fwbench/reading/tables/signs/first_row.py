"""Signs of whether an edge list's first row is an edge, counts, or the columns' names."""

from fwbench.reading.tables.columns import is_numbering, named_ends
from fwbench.reading.tables.number_text import is_count, is_number
from fwbench.reading.tables.sample import Sample, are_distinct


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
    vertices = set(sample.later_ends)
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
    first, ends = sample.first, sample.later_ends
    if not ends or sample.counts:
        return True
    if sample.has_pandas_names:
        apart = len(ends) > 2 and not any(map(sample.recurs, first))
        return sample.delimiter == " " or not (len(first) == 3 or apart)
    if any(map(is_number, first[:2])):
        return True
    if all(map(is_number, ends)):
        return False
    # Between blanks, a list of unconnected pairs has no such edge to stand out from.
    only_pairs = sample.delimiter == " " and are_distinct(ends)
    return only_pairs or any(map(is_number, first)) or any(map(sample.recurs, first[:2]))


def _highest_vertex(sample: Sample) -> int:
    return max((int(cell) for cell in sample.later_ends if is_count(cell)), default=0)


def counts_fit_exactly(sample: Sample) -> bool:
    """It is 'n m', and m rows follow, whose vertices go up to n."""
    if cannot_be_counts(sample) or len(sample.first) != 2:
        return False
    n, m = map(int, sample.first)
    return _highest_vertex(sample) <= n and m == sample.rows_in_file - 1 and (m > 0 or n > 1)


def can_only_be_counts(sample: Sample) -> bool:
    """It is 'n m' above longer rows, or the counts fit and no edge could end at m."""
    if cannot_be_counts(sample) or len(sample.first) != 2:
        return False
    (n, m), later = map(int, sample.first), sample.rows[1:4]
    is_short = bool(later) and all(len(cells) > 2 for cells in later)
    return is_short or (not 0 < m <= n and counts_fit_exactly(sample))


def counts_are_far_off(sample: Sample) -> bool:
    """It is unlike 'n m', 'n n m' and 'm n', even if m counts each edge twice, or is wrong."""
    first, highest = list(map(int, sample.first)), max(_highest_vertex(sample), 3)
    a, b = first[0], first[-1] if first[0] == first[1] else first[1]
    if len(sample.rows) < 3 or max(a, b) < highest:
        return not counts_fit_exactly(sample)
    m = sample.rows_in_file - 1
    if (a >= highest and b == m) or (a == m and b >= highest and (a > b or b > highest)):
        return False
    a_is_n = a >= highest and (sample.recurs(str(a)) or sample.recurs(str(a - 1)))
    like_m = (b in (m / 2, 2 * m) or b > a + 1) and not sample.recurs(str(b))
    return not ((a_is_n and like_m) or counts_fit_exactly(sample))
