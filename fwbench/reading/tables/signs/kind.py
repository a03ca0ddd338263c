"""Signs of what kind a table is. Each sees it as a matrix, with its labels where they fit best."""

import re

from fwbench.reading.tables.columns import is_measure_name, is_numbering, named_ends
from fwbench.reading.tables.number_text import MISSING, is_count, is_number, is_whole
from fwbench.reading.tables.sample import View, are_distinct, is_entry, is_no_loop, trimmed

# Up to this many columns, a list of edges is often square by chance.
_NARROW = 3
_WITH_PAIRS = re.compile(r"\s*(\S+?):?((?:\s+[^\s,:]+[,:]-?[\d.]+)*)\s*")


def has_n_and_then_n_by_n_numbers(view: View) -> bool:
    """Between blanks. Lines may break anywhere, as for scanf."""
    sample = view.sample
    first, *later = (trimmed(row) for row in [*sample.counts, *sample.rows])
    if sample.delimiter not in (" ", "\t") or not (first and is_count(first[0])):
        return False
    n = int(first[0])
    if (
        len(first) not in (1, 1 + n * n)
        or (n, len(first)) == (1, 2)
        or (view.top and sample.counts)
    ):
        return False
    has_full_rows = bool(later) and len(later[0]) == n
    if len(first) == 1 and has_full_rows and n > _NARROW:
        return True
    if not 2 * n * n <= len(sample.text) <= 40 * n * n + 400:
        return False
    words = re.sub(r"(?m)^\s*(#|%|//).*", "", sample.text.decode()).split()[1:]
    if len(words) != n * n:
        return "9999" in words and has_full_rows
    return "9999" in words or all(map(is_no_loop, words[:: n + 1]))


def rows_list_neighbours(view: View) -> bool:
    """Each row starts with another vertex, and goes on with vertices or 'vertex,weight' pairs."""
    if view.sample.delimiter is None:
        return False
    like_matrix = view.is_square and (view.has_empty_diagonal or view.labels_agree)
    if like_matrix and not has_words_among_the_entries(view):
        return False
    return _rows_list_vertices(view) or _rows_list_pairs(view.sample.lines)


def _rows_list_vertices(view: View) -> bool:
    rows = [cells for row in view.sample.rows if (cells := trimmed(row))]
    # The first two rows may be counts.
    starts_with_list = len(rows[0]) > 2 and all(map(is_count, rows[0]))
    widths = {len(cells) for cells in (rows if starts_with_list else rows[2:])}
    if not (1 in widths or len(widths) > 2) or len({len(cells) for cells in rows}) < 2:
        return False
    firsts, rest = {cells[0] for cells in rows[1:]}, [c for cells in rows[1:] for c in cells[1:]]
    if len(firsts) < len(rows) - 1 or not all(rest) or not all(firsts):
        return False
    numbered = all(map(is_count, [*firsts, *rest])) and view.sample.delimiter == " "
    known = 2 * sum(cell in firsts for cell in rest) >= len(rest)
    return (numbered and len(widths) > 2) or (known and (numbered or not any(map(is_number, rest))))


def _rows_list_pairs(lines: list[str]) -> bool:
    found = [match for line in lines if (match := _WITH_PAIRS.fullmatch(line))]
    firsts = [match[1] for match in found]
    targets = [re.split("[,:]", pair)[0] for match in found for pair in match[2].split()]
    # A first line of counts does not match.
    if len(found) < len(lines) - 1 or len(targets) <= len(found) or not are_distinct(firsts):
        return False
    return all(map(is_count, firsts + targets)) or 2 * len({*targets} - {*firsts}) < len(firsts)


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


def is_a_small_square_with_a_second_sign(view: View) -> bool:
    """Besides its empty diagonal, it has a mark for no edge or labels that suit no edge list."""
    options = view.sample.options
    numbers_on_top = bool(view.top) and all(map(is_number, view.top))
    return _is_plain_square(view) and (
        options.no_edge is not None
        or view.labels_agree
        or (bool(view.side) and view.width == _NARROW)
        or (numbers_on_top and bool(options.header or view.side))
    )


def has_no_edge_marks_as_ends(view: View) -> bool:
    """No vertex among numbers is called inf or X, and few lists start with an empty cell."""
    # A large square is judged by its diagonal.
    if view.side or view.width < 2 or (view.is_square and view.width > _NARROW):
        return False
    if not (view.top or view.rows[0][0]) and view.has_empty_diagonal:
        return True
    cells = [cell for row in view.entries for cell in row[:40]]
    has_marks = any(is_no_loop(cell) and not is_whole(cell) for cell in view.ends if cell)
    return has_marks and all(is_entry(cell) and cell not in MISSING for cell in cells)


def top_holds_vertices(view: View) -> bool:
    """Beside labelled rows, the columns have numbers, or names that meet an empty diagonal."""
    if not (view.top and view.side) or _is_pandas_list(view) or _is_narrow_list(view):
        return False
    # The columns of a DataFrame keep their numbers when they are taken from a wider one.
    picked = view.sample.indexed and view.side[0] == "0" and view.side_counts_the_rows
    like_list = view.width <= _NARROW or view.sample.options.unweighted
    if picked and like_list and view.has_whole_ends and not view.is_square:
        return False
    numbered = view.side_counts_the_rows and is_numbering(view.top)
    return all(map(is_number, view.top)) or (view.has_empty_loops and not numbered)


def top_holds_column_names(view: View) -> bool:
    return bool(view.side) and (bool(view.corner) or any(map(is_measure_name, view.top)))


def side_holds_vertices(view: View) -> bool:
    """The rows have names, and their first two entries do not look like ends."""
    if not view.top or all(map(is_number, view.side)) or _is_pandas_list(view):
        return False
    recur = not set(view.ends[::2]).isdisjoint(view.ends[1::2])
    return not (view.has_whole_ends and view.width <= _NARROW and recur)


def _has_one_value_on_diagonal(view: View) -> bool:
    return view.width >= _NARROW and len(set(view.diagonal)) == 1


def is_square_by_coincidence(view: View) -> bool:
    """It has few rows, and no pattern on its diagonal."""
    if _is_plain_square(view):
        return False
    if _is_pandas_list(view):
        return view.side_counts_the_rows and view.side != view.top
    if view.top and view.side:
        return all(map(is_number, view.side)) and view.has_whole_ends and view.width <= _NARROW + 1
    if _has_one_value_on_diagonal(view):
        return view.width == _NARROW and bool(view.top or view.side)
    return view.width <= _NARROW or (view.width == _NARROW + 1 and view.has_whole_ends)


def is_wide_with_a_regular_diagonal(view: View) -> bool:
    """A square's has one value or is mostly empty. That of a part of a matrix is empty."""
    if view.width <= _NARROW:
        return False
    if not view.is_square:
        return (
            view.has_empty_diagonal
            and 2 < view.height < view.width
            and not (view.top and view.side)
        )
    empty = sum(map(is_no_loop, view.diagonal))
    return _has_one_value_on_diagonal(view) or 2 * empty >= len(view.diagonal)


def is_unlike_a_part(view: View) -> bool:
    """Neither its labels nor its diagonal suggest rows and columns taken from a matrix."""
    if _is_pandas_list(view):
        return view.side_counts_the_rows and not view.has_empty_loops
    if view.top and view.side:
        return all(map(is_number, view.side)) and not all(map(is_number, view.top))
    if view.top or view.side or not view.has_empty_diagonal or not all(map(is_count, view.ends)):
        return True
    # Distances, unlike vertices' numbers, leave gaps and seldom recur in the other column.
    apart = set(view.ends[::2]) & set(view.ends[1::2]) == {"0"}
    return not (apart and max(map(int, view.ends)) >= len(set(view.ends)))


def is_unlike_a_short_list(view: View) -> bool:
    """It is wide, its ends would not be whole, or its labels agree and a mark is given."""
    marked = view.labels_agree and view.sample.options.no_edge is not None
    return (
        view.width > _NARROW or marked or (bool(view.top and view.side) and not view.has_whole_ends)
    )


def rests_on_a_guess_of_its_own(view: View) -> bool:
    """As a matrix it would have loops, numbers for labels, or counts that suit edges as well."""
    if view.side and sorted(view.side) == sorted(view.top):
        return False
    if view.sample.counts and all(map(is_count, view.ends)):
        return max(map(int, view.ends)) <= int(view.sample.counts[0][0])
    labels = view.top or view.side
    return not view.has_empty_diagonal or (bool(labels) and all(map(is_number, labels)))
