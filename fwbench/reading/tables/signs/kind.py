"""Signs of what kind a table is. Each sees it as a matrix, with its labels where they fit best."""

import re

from fwbench.reading.tables.columns import is_measure_name, is_numbering, named_ends
from fwbench.reading.tables.number_text import MISSING, is_count, is_number, is_whole
from fwbench.reading.tables.sample import View, are_distinct, is_entry, is_no_loop, trimmed

# Up to this many columns, a list of edges is often square by chance.
_NARROW = 3
_PAIRS = re.compile(r"\s*+[^\s,]++(\s++[^\s,:]++[,:]-?[\d.]++)++\s*+")


def has_n_and_then_n_by_n_numbers(view: View) -> bool:
    """Between blanks. Lines may break anywhere, as for scanf."""
    sample = view.sample
    first, *later = (trimmed(row) for row in [*sample.counts, *sample.rows])
    n = int(first[0]) if first and is_count(first[0]) else None
    if sample.delimiter not in (" ", "\t") or n is None or (view.top and sample.counts):
        return False
    has_full_rows = bool(later) and len(later[0]) == n and all(later[0])
    if len(first) != 1 and (n == 1 or len(first) != 1 + n * n):
        return False
    if has_full_rows and n > _NARROW:
        return True
    if not 2 * n * n <= len(sample.text) <= 40 * n * n + 400:
        return False
    words = re.sub(r"(?m)^\s*(#|%|//).*", "", sample.text.decode()).split()[1:]
    if len(words) != n * n:
        return "9999" in words and has_full_rows
    return "9999" in words or all(map(is_no_loop, words[:: n + 1]))


def rows_list_neighbours(view: View) -> bool:
    """Each row starts with another vertex, and goes on with vertices or 'vertex,weight' pairs."""
    rows = [cells for row in view.sample.rows if (cells := trimmed(row))]
    like_matrix = view.is_square and (view.has_empty_diagonal or view.labels_agree)
    if view.sample.delimiter is None or (like_matrix and not has_words_among_the_entries(view)):
        return False
    # The first row may be counts.
    firsts, rest = [cells[0] for cells in rows[1:]], [c for cells in rows[1:] for c in cells[1:]]
    if not (are_distinct(firsts) and all(firsts + rest)):
        return False
    pairs = [len(line.split()) - 1 for line in view.sample.lines if _PAIRS.fullmatch(line)]
    if len(pairs) > len(rows) / 2 and max(pairs) > 1:
        return True
    starts_with_list = len(rows[0]) > 2 and all(map(is_count, rows[0]))
    widths = {len(cells) for cells in (rows if starts_with_list else rows[2:])}
    if not (1 in widths or len(widths) > 2) or len({len(cells) for cells in rows}) < 2:
        return False
    numbered = all(map(is_count, firsts + rest)) and view.sample.delimiter == " "
    known = 2 * sum(cell in firsts for cell in rest) >= len(rest)
    return (numbered and len(widths) > 2) or (known and (numbered or not any(map(is_number, rest))))


def is_square(view: View) -> bool:
    return view.is_square


def has_words_among_the_entries(view: View) -> bool:
    cells = [cell for row in view.entries for cell in row[:40]]
    if any(4 * sum(map(is_entry, some)) < 3 * len(some) for some in (cells, view.ends[::2])):
        return True
    # X may be a vertex's name.
    return set(cells) <= {"x", "X", "-"} and not view.labels_agree


def top_and_side_name_the_same_vertices(view: View) -> bool:
    """Row numbers agree with numbered columns by chance."""
    by_chance = view.side_counts_the_rows or _is_pandas_list(view) or _is_narrow_list(view)
    return view.labels_agree and not by_chance


def _is_pandas_list(view: View) -> bool:
    """Whether the labels are those that pandas gives a small matrix, and rows of edges too."""
    return view.sample.has_pandas_names and bool(view.top and view.side) and view.has_whole_ends


def _is_narrow_list(view: View) -> bool:
    """Three columns under three names are more likely edges than a part of a matrix."""
    return bool(view.corner) and view.width < _NARROW and not (view.is_square and view.labels_agree)


def ends_are_given_or_named(view: View) -> bool:
    named = named_ends([view.corner, *view.top[:12]]) and not is_numbering(view.top)
    return view.sample.options.ends is not None or bool(named)


def starts_with_counts(view: View) -> bool:
    """'n' or 'n m' stands above longer rows, and is not their number."""
    if view.sample.counts:
        return int(view.sample.counts[0][0]) != view.height
    start = view.rows[0]
    return not view.top and all(map(is_count, start)) and len(start) < min(3, view.width)


def _is_plain_square(view: View) -> bool:
    """Square, with an empty diagonal. One column beside a label is an edge, though."""
    if view.labels_agree and view.has_empty_loops:
        return view.is_square
    return view.is_square and view.has_empty_diagonal and (view.width > 1 or not view.side)


def empty_diagonal_is_no_coincidence(view: View) -> bool:
    """The square is large, or what would be the ends are no vertices' numbers."""
    words_on_side = not view.top and not all(map(is_entry, view.side))
    unlike_ends = words_on_side or not all(map(is_count, view.ends))
    return _is_plain_square(view) and (view.width > _NARROW or unlike_ends)


def weight_is_given(view: View) -> bool:
    return view.sample.options.names_weight


def is_square_with_a_second_sign(view: View) -> bool:
    """A list is square by chance at times, so that alone is not enough.

    The second sign is the same labels on top and at the side. With an empty diagonal, any labels
    will do, and so will a mark for no edge that the user gave.
    """
    if view.is_square and view.labels_agree and not _is_pandas_list(view):
        return True
    options = view.sample.options
    labelled = view.side and (view.labels_agree or view.width == _NARROW)
    numbers_on_top = view.top and all(map(is_number, view.top)) and (options.header or view.side)
    marked = options.no_edge is not None
    return _is_plain_square(view) and bool(marked or labelled or numbers_on_top)


def top_holds_column_names(view: View) -> bool:
    """It starts with a name or holds that of a measure, and its labels meet no empty diagonal."""
    named = view.corner or (view.side and any(map(is_measure_name, view.top)))
    like_part = view.has_empty_loops or all(map(is_number, view.top))
    return bool(named) and (_is_narrow_list(view) or not like_part)


def has_no_edge_marks_as_ends(view: View) -> bool:
    """No vertex among numbers is called inf or X, and few lists start with an empty cell."""
    # A large square is judged by its diagonal.
    if view.side or view.width < 2 or (view.is_square and view.width > _NARROW):
        return False
    cells = [cell for row in view.entries for cell in row[:40]]
    marked = any(is_no_loop(cell) and not is_whole(cell) for cell in view.ends if cell)
    starts_empty = not (view.top or cells[0]) and view.has_empty_diagonal
    return starts_empty or (marked and all(is_entry(c) and c not in MISSING for c in cells))


def is_wide_with_a_regular_diagonal(view: View) -> bool:
    """It is empty, or in a square it has one value or few loops."""
    if not (view.width > _NARROW and 2 < view.height <= view.width):
        return False
    few_loops = 2 * sum(map(is_no_loop, view.diagonal)) >= len(view.diagonal)
    regular = len(set(view.diagonal)) == 1 or (few_loops and _is_too_wide_for_chance(view))
    return view.has_empty_diagonal or (view.is_square and regular)


def _is_too_wide_for_chance(view: View) -> bool:
    return view.width > (_NARROW + 1 if view.has_whole_ends else _NARROW)


def has_no_sign_of_a_matrix(view: View) -> bool:
    """Its shape, its labels and its diagonal are all as likely in a list of edges."""
    if _is_plain_square(view) or (view.is_square and _is_too_wide_for_chance(view)):
        return False
    if _is_pandas_list(view):
        return view.side_counts_the_rows and not (view.has_empty_loops or view.side == view.top)
    if view.top and view.side:
        unlike_ends = view.is_square and not view.has_whole_ends
        return all(map(is_number, view.side)) and not (unlike_ends or is_number(view.top[0]))
    if view.top or view.side or not all(map(is_count, view.ends)):
        return True
    if view.is_square:
        return view.width < _NARROW or len(set(view.diagonal)) > 1
    # Distances, unlike vertices' numbers, leave gaps and seldom recur in the other column.
    apart = set(view.ends[::2]) & set(view.ends[1::2]) == {"0"}
    return not (view.has_empty_diagonal and apart and max(map(int, view.ends)) >= len({*view.ends}))


def is_unlike_a_list(view: View) -> bool:
    """It is wide, or both its rows and its columns have labels that a list would not have."""
    if not (view.top and view.side):
        return view.is_square and view.width > _NARROW
    if _is_pandas_list(view):
        return sorted(view.side) == view.top and view.sample.options.no_edge is not None
    narrow = view.width <= _NARROW or view.sample.options.unweighted
    # The columns of a DataFrame keep their numbers when they are taken from a wider one.
    row_numbers = view.sample.indexed and view.side_counts_the_rows and view.side[0] == "0"
    picked = row_numbers and not view.is_square
    names_on_top = not (is_number(view.top[0]) or view.has_empty_loops)
    recur = names_on_top and not set(view.ends[::2]).isdisjoint(view.ends[1::2])
    return not (narrow and view.has_whole_ends and (picked or recur or _is_plain_square(view)))


def rests_on_a_guess(view: View) -> bool:
    """Whether to read it as a matrix would take a guess.

    It would if it is not square, has loops or has numbers for labels, or if the count above it
    could as well be that of a list's vertices. Labels that agree leave nothing to guess.
    """
    if view.side and sorted(view.side) == sorted(view.top):
        return False
    if view.sample.counts and all(map(is_count, view.ends)):
        return max(map(int, view.ends)) <= view.height or not view.is_square
    labels = view.top or view.side
    return not _is_plain_square(view) or (bool(labels) and all(map(is_number, labels)))
