"""Every way to read a table, and what rules each out. Files and DataFrames both come here.

vetoes.py says how a question is judged, and signs/ defines each sign. Whatever the reading,
ends.py, weights.py and markers.py then check the values that it gives.
"""

from fwbench.reading.tables.sample import Placement, Sample, View
from fwbench.reading.tables.signs import first_row, kind, labels
from fwbench.reading.tables.vetoes import Question

# 1. If the table is a matrix, where are its labels?

LAST = Placement("labels on top and at the right", top=slice(None, -1), side=-1)
LAST_NO_CORNER = Placement("labels on top and at the right", top=slice(None), side=-1)
# R writes no cell above its row names.
NO_CORNER = Placement("labels without a corner", top=slice(None), side=0)
BOTH = Placement("labels", top=slice(1, None), side=0)
TOP = Placement("labels on top only", top=slice(None), side=None)
SIDE = Placement("labels at the left only", top=None, side=0)
BARE = Placement("entries", top=None, side=None)
_PLACEMENTS = (LAST_NO_CORNER, NO_CORNER, LAST, BOTH, TOP, SIDE, BARE)

LABELS = Question(
    subject="the first row and column are",
    remedy="choose with --header or --no-header (header= in Python)",
    readings=_PLACEMENTS,
    vetoes=(
        (labels.lacks_the_cells, _PLACEMENTS),
        (labels.contradicts_the_header_option, _PLACEMENTS),
        (labels.index_holds_them, (LAST_NO_CORNER, NO_CORNER, LAST, TOP)),
        (labels.first_row_is_full, (LAST_NO_CORNER, NO_CORNER)),
        (labels.side_does_not_repeat_the_words_on_top, (LAST_NO_CORNER, LAST)),
        (labels.has_too_little_support, (NO_CORNER,)),
        (labels.first_row_is_short, (LAST, BOTH)),
        (labels.first_row_is_text, (SIDE, BARE)),
        (labels.corner_is_a_weight, (BOTH,)),
        (labels.corner_starts_the_diagonal, (BOTH,)),
        (labels.top_and_side_are_unlike, (BOTH,)),
        (labels.numbers_do_not_fit_as_labels, (TOP, SIDE)),
        (labels.first_cell_is_a_corner, (BARE,)),
        (labels.first_row_is_short, (TOP, SIDE, BARE)),
        (labels.is_not_square, (TOP, SIDE, BARE)),
    ),
    objections=((labels.corner_is_a_number, (BOTH,)),),
)

# 2. With its labels there, what kind of table is it? An adjacency list and a part are refused.

PAPER = "the paper's format"
ADJACENCY_LIST = "an adjacency list"
MATRIX = "a matrix"
PART = "a part of a matrix"
EDGES = "an edge list"

KIND = Question(
    subject="the table is",
    remedy="choose with --format matrix or --format edgelist (format= in Python), "
    "or for a DataFrame pass frame.to_numpy() or give ends=",
    readings=(PAPER, ADJACENCY_LIST, MATRIX, PART, EDGES),
    signatures=(
        (kind.has_n_and_then_n_by_n_numbers, PAPER),
        (kind.rows_list_neighbours, ADJACENCY_LIST),
    ),
    vetoes=(
        (labels.is_not_square, (MATRIX,)),
        (kind.is_square, (PART,)),
        (kind.has_words_among_the_entries, (MATRIX, PART)),
        (kind.starts_with_counts, (MATRIX, PART)),
        (kind.top_and_side_name_the_same_vertices, (EDGES,)),
        (kind.ends_are_given_or_named, (MATRIX, PART)),
        (kind.empty_diagonal_is_no_coincidence, (EDGES,)),
        (kind.weight_is_given, (MATRIX, PART)),
        (kind.is_square_with_a_second_sign, (EDGES,)),
        (kind.top_holds_column_names, (MATRIX, PART)),
        (kind.has_no_edge_marks_as_ends, (EDGES,)),
        (kind.is_wide_with_a_regular_diagonal, (EDGES,)),
        (kind.has_no_sign_of_a_matrix, (MATRIX, PART)),
    ),
    objections=(
        (kind.is_unlike_a_list, (EDGES,)),
        (kind.rests_on_a_guess, (MATRIX, PART)),
    ),
    refuses_a_tie=True,
)

# 3. If it is an edge list in a file, what is its first row?

EDGE = "an edge"
COUNTS = "counts"
NAMES = "the columns' names"

FIRST_ROW = Question(
    subject="the first row is",
    remedy="choose with --header or --no-header (header= in Python)",
    readings=(EDGE, COUNTS, NAMES),
    vetoes=(
        (first_row.header_is_promised, (EDGE,)),
        (first_row.cannot_be_counts, (COUNTS,)),
        (first_row.lacks_the_name_of_the_row_names, (EDGE,)),
        (first_row.names_the_columns, (EDGE,)),
        (first_row.is_like_the_other_rows, (NAMES,)),
        (first_row.can_only_be_counts, (EDGE,)),
        (first_row.counts_are_far_off, (COUNTS,)),
    ),
    objections=((first_row.counts_fit_exactly, (EDGE,)),),
)


def as_matrix(sample: Sample) -> tuple[View, list[str]]:
    """The table as a matrix, and any doubt about where its labels are."""
    placement, doubts = LABELS.judge(lambda placement: View(sample, placement))
    return View(sample, placement), doubts
