"""Signs against a place for a matrix's labels."""

from fwbench.reading.tables.columns import is_numbering
from fwbench.reading.tables.number_text import is_count, is_number, is_whole
from fwbench.reading.tables.sample import (
    Placement,
    View,
    are_distinct,
    is_entry,
    is_no_loop,
    trimmed,
)


def lacks_the_cells(view: View) -> bool:
    """Labels on top need a filled first row, and rows below it."""
    return view.placement.top is not None and not (view.top and view.rows)


def contradicts_the_header_option(view: View) -> bool:
    return view.sample.options.header not in (None, bool(view.top))


def index_holds_them(view: View) -> bool:
    return view.sample.indexed


def first_row_is_short(view: View) -> bool:
    first = view.sample.first
    return bool(first[0]) and any(len(trimmed(row)) > len(first) for row in view.rows)


def first_row_is_full(view: View) -> bool:
    return not first_row_is_short(view)


def side_does_not_repeat_the_words_on_top(view: View) -> bool:
    return any(map(is_entry, view.side)) or not (view.sample.starts_with_text and view.labels_agree)


def has_too_little_support(view: View) -> bool:
    """It takes two of these: text on top, the same labels down the side, an empty diagonal."""
    plain_square = view.is_square and view.has_empty_diagonal
    return sum([view.sample.starts_with_text, view.labels_agree, plain_square]) < 2


def first_row_is_text(view: View) -> bool:
    return view.sample.starts_with_text


def corner_is_a_number(view: View) -> bool:
    return is_number(view.corner)


def corner_is_a_weight(view: View) -> bool:
    """A number is a corner only of a matrix that is plain in every other way."""
    if not corner_is_a_number(view):
        return False
    if not (view.is_square and view.labels_agree and view.has_empty_loops):
        return True
    # A path's distances start 0, 1, 2, ... too, but the next row goes on in the same way.
    counts = is_numbering(view.top) and view.entries[0][1 : view.width] != view.top[:-1]
    return not (view.sample.options.header or counts)


def corner_starts_the_diagonal(view: View) -> bool:
    """A matrix without labels starts with an empty cell too, if its diagonal is empty."""
    if view.sample.starts_with_text or corner_is_a_number(view):
        return False
    if not (view.is_square and is_no_loop(view.corner) and view.has_empty_diagonal):
        return False
    numbered = are_distinct(view.top) and all(map(is_count, view.top + view.side))
    if set(view.diagonal) != {view.corner}:
        return not (numbered or view.labels_agree)
    return not (numbered and not view.corner and (view.labels_agree or is_numbering(view.top)))


def top_and_side_are_unlike(view: View) -> bool:
    """Labels that differ must at least both be words, or both be numbers beside a corner."""
    words_on_top, words_on_side = view.sample.starts_with_text, not all(map(is_entry, view.side))
    if view.labels_agree:
        return False
    if not view.corner:
        return not (words_on_top or (are_distinct(view.top) and all(view.side)))
    if words_on_top:
        return not (words_on_side or (view.height > 2 and _fit_as_labels(view, view.side)))
    return words_on_side or is_entry(view.corner)


def numbers_do_not_fit_as_labels(view: View) -> bool:
    if view.top:
        return not (view.sample.starts_with_text or _fit_as_labels(view, view.top))
    # A trailing delimiter can make the table square either way.
    bare = View(view.sample, Placement("", None, None))
    return is_entry(view.side[0]) and (bare.is_square or not _fit_as_labels(view, view.side))


def _fit_as_labels(view: View, labels: list[str]) -> bool:
    """Whether they are whole and distinct, and leave a square with one mark down its diagonal."""
    return (
        view.is_square
        and view.height > 1
        and are_distinct(labels)
        and all(map(is_whole, labels))
        and len(set(view.diagonal)) == 1
        and is_no_loop(view.diagonal[0])
    )


def first_cell_is_a_corner(view: View) -> bool:
    """It is a word, or it is empty and either differs from the diagonal or leads 0, 1, 2."""
    if cell := view.rows[0][0]:
        return not is_entry(cell)
    return any(view.diagonal) or is_numbering(view.sample.first[1:])


def is_not_square(view: View) -> bool:
    return not view.is_square
