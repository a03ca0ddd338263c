"""Which column of an edge table holds the weights, and whether that is more than a guess."""

import re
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
from fwbench.reading.tables.direction import is_about_direction
from fwbench.reading.tables.table import Table, is_empty

_CHOOSE = f"choose with {flag('weight')}, or give 'none' for weights of 1"
_NOT_MEASURES = {"timestamp", "ts", "date", "datetime", "year", "month", "day", "epoch", "created"}
_NOT_MEASURES |= {"type", "class", "kind", "category", "code", "group", "layer", "line", "route"}
_NOT_MEASURES |= {"sign", "color", "colour", "no", "nr", "edge", "link", "name", "relation"}

# Years as days (20240131), and as Unix seconds, milliseconds, microseconds and nanoseconds.
_TIMES = [(19_000_101, 21_001_231), *((6e8 * 1000**k, 2.2e9 * 1000**k) for k in range(4))]

# 12, "5 km", "$3.50", "0:45" and "0 days 00:05:00".
_QUANTITY = re.compile(r"\W?\d[\d.,]*\s*[^\d\s]{0,8}|(\d+ days?,? )?\d+:\d\d[\d:.]*")


def weight_column(
    table: Table, names: Sequence[object], ends: Sequence[int], options: Options
) -> int | None:
    """The weights' column, or None for weights of 1. The table's notes say why."""
    others = [column for column in range(len(names)) if column not in ends]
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
        raise InputError(f"several columns could be the weight: {choices}; {_CHOOSE}{aside}")
    if not candidates:
        if unused := [names[at] for at in usable if _holds_quantities(table, names[at], at)]:
            said = f"every edge has weight 1, but {listed(unused)} may hold weights"
            table.notes.append(Doubt(f"{said}; {_CHOOSE}"))
        return None
    column, name = candidates[0], names[candidates[0]]
    plain_shape = has_ends and all(at == column or is_identifier(names[at]) for at in usable)
    if not is_measure_name(name):
        sign = _against(table, name, column) or (
            "" if plain_shape else "it is merely the only number"
        )
        if sign:
            table.notes.append(
                Doubt(f"{clipped(name)} is read as the weight, but {sign}; {_CHOOSE}")
            )
    return column


def _holds_quantities(table: Table, name: object, column: int) -> bool:
    """Whether a column that is not of plain numbers may hold weights all the same."""
    if table.columns[column].dtype.kind == "m":
        return True
    if is_identifier(name) and plain_name(name) != "label":
        return False
    cells = table.sample(column)
    return bool(cells) and (
        is_measure_name(name)
        or 4 * sum(bool(_QUANTITY.fullmatch(c.strip())) for c in cells) > len(cells)
    )


def _against(table: Table, name: object, column: int) -> str | None:
    """A sign that a column of numbers is no measure."""
    if not _NOT_MEASURES.isdisjoint(words_in(name)[-1:]):
        return "its name suggests otherwise"
    values = table.columns[column][:1000]
    if values.dtype.kind not in "iuf":
        first = Table([values], table.place, table.decimal, table.comma_expected)
        values = first.numbers(0, "weight", None, Options(no_edge=np.nan))
    low, high = values.min(), values.max()
    if any(start <= low and high <= end for start, end in _TIMES):
        return "it looks like dates or timestamps"
    if len(values) > 3 and 1900 <= low < high <= 2100 and (values % 1 == 0).all():
        return "it looks like years"
    # A short example often has the weights 1, 2, 3.
    if len(values) > (4 if low == 1 else 2) and (values[1:] == values[:-1] + 1).all():
        return "it counts up by one, as an id does"
    return None
