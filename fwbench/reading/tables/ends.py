"""Which columns of an edge table hold the two ends, and whether their values bear that out."""

from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np

from fwbench.errors import Doubt, InputError, clipped
from fwbench.reading.options import COLUMNS, Options, flag
from fwbench.reading.tables.columns import (
    declared_ends,
    find_column,
    id_space,
    is_identifier,
    is_measure_name,
    is_numbering,
    listed,
    words_in,
)
from fwbench.reading.tables.direction import chosen_column
from fwbench.reading.tables.number_text import is_number, is_whole
from fwbench.reading.tables.table import Ends, Table
from fwbench.reading.tables.vertex_names import (
    MOST_COMPARED,
    in_one_spelling,
    in_two_sets,
    name_doubts,
)


def end_columns(names: Sequence[object], options: Options) -> tuple[int, int]:
    """Those given or named, or else the first two that are no weight and no edge's id."""
    if options.ends is not None:
        tail, head = (find_column(names, end) for end in options.ends)
        if tail == head:
            raise InputError(f"both ends are the column {clipped(names[tail])}")
        return tail, head
    if len(names) < 2:
        raise InputError("an edge list needs a source and a target column")
    if ends := declared_ends(names):
        return ends
    columns = list(range(len(names)))
    chosen = [chosen_column(names, options, option) for option in COLUMNS]
    for ruled_out in (
        lambda at: at in chosen,
        lambda at: is_measure_name(names[at]) and len(str(names[at])) > 1,
        lambda at: at == 0 and is_identifier(names[0]) and not _start_with_two_ids(names),
    ):
        if len(rest := [at for at in columns if not ruled_out(at)]) >= 2:
            columns = rest
    return columns[0], columns[1]


def _start_with_two_ids(names: Sequence[object]) -> bool:
    """As userId, movieId, rating do. After an edge's own id, two more would follow."""
    ids = [len(words_in(name)) > 1 and is_identifier(name) for name in names[:3]]
    return ids == [True, True, False] and words_in(names[0])[0] not in ("edge", "link", "row")


def vertices_of(
    table: Table, names: Sequence[object], ends: tuple[int, int], options: Options, *, trim: bool
) -> Ends:
    """The labels, and the rows of the tails and the heads. What speaks against them is noted."""
    vertices = in_one_spelling(table, table.named_vertices(*ends, trim=trim))
    table.notes += name_doubts(vertices[0])
    last_start = Table([table.columns[0][-1:]], table.place).sample(0)
    if last_start in (["Total"], ["TOTAL"], ["Sum"]):
        table.notes.append(Doubt("the last row is read as an edge; if it holds totals, remove it"))
    spaces = [f"{id_space(names[at])}:" for at in ends if id_space(names[at])]
    if len(set(spaces)) == 2:
        overlap = np.isin(vertices[1], vertices[2]).any()
        return in_two_sets(table, vertices, spaces) if overlap else vertices
    if options.ends is None and len(table):
        if options.format != "edgelist":
            _refuse_a_matrix(table, names)
        columns = f"columns {clipped(names[ends[0]])} and {clipped(names[ends[1]])}"
        remedy = f"choose the ends with {flag('ends')}"
        for sign, rules_out in _signs_against(table, names, ends, vertices, options):
            if rules_out:
                raise InputError(f"{columns} cannot be the edges' ends: {sign}", advice=remedy)
            table.notes.append(Doubt(f"{columns} are read as the ends, but {sign}; {remedy}"))
            break
    return vertices


def _refuse_a_matrix(table: Table, names: Sequence[object]) -> None:
    """Columns that are named after the rows hold no attributes of edges."""
    others = set(map(str, names[2:]))
    if len(others) < 2 or declared_ends(names) or is_numbering(names) or is_number(str(names[1])):
        return
    labels = {text for column in (0, 1) for text in table.sample(column, MOST_COMPARED)}
    if 2 * len(others & labels) > len(others):
        said = f"this looks like a matrix with two columns of labels, {listed(names[:2])}"
        raise InputError(said, advice="keep only the one that agrees with the first row")


def _signs_against(
    table: Table, names: Sequence[object], ends: tuple[int, int], vertices: Ends, options: Options
) -> Iterator[tuple[str, bool]]:
    """Each sign against these ends, the clearest first, and whether it rules them out."""
    labels, tails, heads = vertices
    named = declared_ends(names) is not None
    if named and len(names) < 4:
        return
    used = np.zeros((2, len(labels)), np.bool_)
    used[0][tails] = used[1][heads] = True
    shared, variety = np.count_nonzero(used[0] & used[1]) / len(labels), used.sum(axis=1).min()
    if named and shared:
        return
    starts = [[str(labels[row]) for row in rows[:200]] for rows in (tails, heads)]
    numeric = [all(map(is_number, texts)) for texts in starts]
    if not all(is_whole(text.lstrip("-")) for texts in compress(starts, numeric) for text in texts):
        yield "they hold fractions, as a matrix or a list of points would", False

    counting = len(table) > 1 and numeric[0] and is_numbering(starts[0]) and not named
    constant = len(table) > 1 and variety == 1 and not named
    for column, values, has_words in _other_columns(table, names, ends):
        if not has_words and (named or (shared and not counting and not constant)):
            continue
        sides = [set(map(str, compress(labels, side))) for side in used]
        first, second = (len(values & side) / len(values | side) for side in sides)
        other = f"column {clipped(names[column])}"
        if not shared and max(first, second):
            wide_with_ids = counting and second > first and len(names) > 3
            strong = not named and (has_words or wide_with_ids)
            if strong or (variety > 1 and max(first, second) >= 1 / 3):
                yield f"they share no value, while {other} matches one of them", strong
        # With the weights elsewhere, a third column of vertices has no other use.
        unused = len(names) > 3 and column != chosen_column(names, options, "weight")
        spare = unused and len(values) > 1 and has_words != numeric[1]
        if counting and (spare or (len(table) > 2 and second >= max(shared, 0.1))):
            yield f"the first only counts the rows, and {other} may hold vertices", False
        if constant and spare:
            yield f"one holds a single value, and {other} may hold vertices", False
        if has_words and is_numbering(names) and values <= sides[0] | sides[1]:
            yield f"{other} holds vertices too", False
    if shared and _start_with_two_ids(names) and not named:
        yield "they may number different things, which would be taken for the same vertices", False
    if not (shared or named) and numeric[0] != numeric[1]:
        yield "only one of them holds numbers", False
    # A star's ends share no value either.
    plain_list = len(names) <= 3 and is_numbering(names)
    if not (shared or named or plain_list) and len(table) > 2 and variety > 1:
        yield "they share no value", False
    if constant and not (shared or plain_list) and min(len(names), len(table)) > 2:
        yield "one of them holds a single value", False


def _other_columns(
    table: Table, names: Sequence[object], ends: tuple[int, int]
) -> Iterator[tuple[int, set[str], bool]]:
    """Those that could hold vertices: each with some of its values, and whether they are words."""
    for column, name in enumerate(names):
        unfit = is_measure_name(name) or table.columns[column].dtype.kind == "f"
        if column in ends or unfit or not (values := table.sample(column, MOST_COMPARED)):
            continue
        has_words = not table.mostly_numbers(column)
        # Row numbers match numbered vertices by chance.
        if has_words or column > ends[0]:
            yield column, set(values), has_words
