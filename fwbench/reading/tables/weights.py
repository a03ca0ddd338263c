"""Which column of an edge table holds the weights, and whether that is more than a guess."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fwbench.errors import Doubt, InputError, clipped
from fwbench.reading.options import Options, flag
from fwbench.reading.tables.columns import (
    find_column,
    is_identifier,
    is_measure_name,
    is_numbering,
    is_weight_name,
    listed,
    plain_name,
    words_in,
)
from fwbench.reading.tables.direction import chosen_column, is_about_direction
from fwbench.reading.tables.number_text import parse_number
from fwbench.reading.tables.table import Table, is_empty

CHOOSE_WEIGHT = f"choose with {flag('weight')}, or give 'none' for weights of 1"
_TRANSPOSE = "if the edges stand in the columns, transpose the table, as with array.T"
_NOT_MEASURES = {"timestamp", "ts", "date", "datetime", "year", "month", "day", "epoch", "created"}
_NOT_MEASURES |= {"type", "class", "kind", "category", "code", "group", "layer", "line", "route"}
_NOT_MEASURES |= {"sign", "color", "colour", "no", "nr", "edge", "link", "name", "relation"}

# Years as days (20240131), and as Unix seconds, milliseconds, microseconds and nanoseconds.
_TIMES = [(19_000_101, 21_001_231), *((6e8 * 1000**k, 2.2e9 * 1000**k) for k in range(4))]


def weight_column(
    table: Table, names: Sequence[object], ends: Sequence[int], options: Options
) -> int | None:
    """The weights' column, or None for weights of 1. The table's notes say why."""
    taken = [chosen_column(names, options, option) for option in ("reverse_weight", "oneway")]
    others = [column for column in range(len(names)) if column not in (*ends, *taken)]
    if is_numbering(names) and len(table) in (2, 3) and len(names) > len(table) + 1:
        table.notes.append(Doubt(f"each of the {len(table)} rows is read as an edge; {_TRANSPOSE}"))
    if options.unweighted and options.no_edge is None:
        column = None
    elif options.weight is not None and options.names_weight:
        if (column := find_column(names, options.weight)) in ends:
            raise InputError(
                f"column {clipped(names[column])} cannot be both an end and the weight"
            )
    else:
        column = _likeliest(table, names, others, bool(ends))
    chosen = "all 1" if column is None or options.unweighted else f"column {clipped(names[column])}"
    ignored = listed([names[other] for other in others if other != column])
    table.notes.append(f"weights: {chosen}" + (f" (ignored: {ignored})" if ignored else ""))
    return column


def weights_in(
    table: Table,
    names: Sequence[object],
    column: int | None,
    options: Options,
    *,
    optional: bool = False,
) -> NDArray[np.float64] | None:
    """With `optional`, an edge may leave out an attribute called "weight", which then is 1."""
    if column is None:
        return None
    if table.columns[column].dtype.kind == "m":
        table.notes.append("durations are read as seconds")
    may_lack = optional and plain_name(names[column]) == "weight"
    weights = table.numbers(column, "weight", 1.0 if may_lack else None, options)
    if may_lack and (lacking := (is_empty(table.columns[column]) & (weights == 1)).sum()):
        said = f"edges without a weight, given weight 1: {lacking:,}"
        table.notes.append(Doubt(f"{said}; to leave them out, give nan to {flag('no_edge')}"))
    return weights


def _likeliest(
    table: Table, names: Sequence[object], others: list[int], has_ends: bool
) -> int | None:
    """The column "weight", or else the only one of numbers. Several are an error."""
    usable = [at for at in others if not is_about_direction(names[at])]
    candidates = [at for at in usable if plain_name(names[at]) == "weight"] or [
        at
        for at in usable
        if (is_weight_name(names[at]) and table.columns[at].dtype.kind != "m")
        or (not is_identifier(names[at]) and table.mostly_numbers(at))
    ]
    if len(candidates) > 1:
        choices = listed([names[at] for at in candidates])
        aside = " (as a matrix, it would have to be square)" if is_numbering(names) else ""
        if aside and len(table) in (2, 3):
            aside += f"; {_TRANSPOSE}"
        raise InputError(f"several columns could be the weight: {choices}; {CHOOSE_WEIGHT}{aside}")
    if not candidates:
        return None
    column, name = candidates[0], names[candidates[0]]
    plain_shape = has_ends and all(at == column or is_identifier(names[at]) for at in usable)
    if not is_measure_name(name):
        sign = sign_against_measure(table, name, column) or (
            "" if plain_shape else "it is merely the only number"
        )
        if sign:
            table.notes.append(
                Doubt(f"{clipped(name)} is read as the weight, but {sign}; {CHOOSE_WEIGHT}")
            )
    return column


def sign_against_measure(table: Table, name: object, column: int) -> str | None:
    """A sign that a column of numbers is no measure."""
    if not _NOT_MEASURES.isdisjoint(words_in(name)[-1:]):
        return "its name suggests otherwise"
    values = table.columns[column][:1000]
    if values.dtype.kind not in "iuf":
        texts = Table([values], table.place).texts(0)
        values = np.array([parse_number(cell.replace(",", ".")) for cell in texts])
    if not len(values := values[np.isfinite(values)]):
        return None
    low, high = values.min(), values.max()
    if any(start <= low and high <= end for start, end in _TIMES):
        return "it looks like dates or timestamps"
    if len(values) > 3 and 1900 <= low < high <= 2100 and (values % 1 == 0).all():
        return "it looks like years"
    # A short example often has the weights 1, 2, 3.
    if len(values) > (4 if low == 1 else 2) and (values[1:] == values[:-1] + 1).all():
        return "it counts up by one, as an id does"
    return None
