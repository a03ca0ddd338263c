"""Columns that say which way an edge runs, or what the way back costs."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fwbench.errors import clipped
from fwbench.reading.options import Options
from fwbench.reading.tables.columns import find_column, plain_name, words_in
from fwbench.reading.tables.table import Table

# For each edge, one of these three.
Ways = NDArray[np.int8]
BOTH, FORWARD, BACKWARD = 0, 1, -1

_YES = ("1", "1.0", "true", "t", "yes", "y")
_NO = ("0", "0.0", "false", "f", "no", "n")
_KINDS = {"undirected": BOTH, "mutual": BOTH, "directed": FORWARD}
_IS_ONE_WAY = dict.fromkeys(_YES, FORWARD) | dict.fromkeys(_NO, BOTH)
_IS_TWO_WAY = dict.fromkeys(_YES, BOTH) | dict.fromkeys(_NO, FORWARD)

# The names that settle what a column means, and the meaning of its values.
_KNOWN = {
    **dict.fromkeys(("directed", "isdirected", "isdirect"), _IS_ONE_WAY | _KINDS),
    **dict.fromkeys(("undirected", "bidirectional", "isbidirectional", "twoway"), _IS_TWO_WAY),
    **dict.fromkeys(("direction", "dir", "dirflag", "type", "edgetype"), _KINDS),
}
# How OpenStreetMap and ArcGIS mark one-way streets. They do not mix: to ArcGIS, N is a closed one.
_ONE_WAY_MARKS = (
    _IS_ONE_WAY | _KINDS | dict.fromkeys(("-1", "-1.0", "reverse"), BACKWARD) | {"": BOTH},
    {"ft": FORWARD, "tf": BACKWARD, "b": BOTH, "both": BOTH, "": BOTH},
)
_BACKWARDS = {"reverse", "rev", "backward", "back", "ba", "rcost"}


def is_about_direction(name: object) -> bool:
    plain = plain_name(name)
    return (plain in _KNOWN and "type" not in plain) or "oneway" in plain or is_way_back(name)


def is_way_back(name: object) -> bool:
    words = words_in(name)
    return not _BACKWARDS.isdisjoint(words) and (len(words) > 1 or words == ["rcost"])


def chosen_column(names: Sequence[object], options: Options, option: str) -> int | None:
    wanted = options.column(option)
    return None if wanted is None else find_column(names, wanted)


def way_back_column(names: Sequence[object], weight: int | None) -> int | None:
    """The column that is to the weights as pgRouting's reverse_cost is to cost."""
    forward = None if weight is None else plain_name(names[weight])
    pattern = re.compile(f"(reverse|rev|r){forward}|{forward}(reverse|rev)")
    backward = (at for at, name in enumerate(names) if is_way_back(name) or "reverse" in str(name))
    return next((at for at in backward if pattern.fullmatch(plain_name(names[at]))), None)


def declared_ways(table: Table, column: int, name: object) -> Ways | None:
    """The edges' directions, if the column's name and its values leave no doubt."""
    meanings = _KNOWN.get(plain_name(name))
    if meanings is None or not table.sample(column):
        return None
    return _ways(table, column, meanings | {"": FORWARD})


def marked_ways(table: Table, column: int, name: object) -> Ways | None:
    """The edges' directions, if the column is taken to mark the one-way edges."""
    found = (_ways(table, column, meanings) for meanings in _ONE_WAY_MARKS)
    declared = declared_ways(table, column, name)
    return (
        next((ways for ways in found if ways is not None), None) if declared is None else declared
    )


def required_ways(table: Table, column: int, name: object) -> Ways:
    if (ways := marked_ways(table, column, name)) is not None:
        return ways
    values = _spelt(table, column)
    row = max(int(values.isin(list(meanings)).argmin()) for meanings in _ONE_WAY_MARKS)
    raise table.error(
        row,
        f"{clipped(table.texts(column)[row])} in {clipped(name)} gives no direction; "
        "write yes, no and -1 throughout, or FT, TF and B",
    )


def _spelt(table: Table, column: int) -> pd.Series:
    return table.texts(column).str.strip().str.lower()


def _ways(table: Table, column: int, meanings: dict[str, int]) -> Ways | None:
    if not {text.strip().lower() for text in table.sample(column)} <= meanings.keys():
        return None
    ways = _spelt(table, column).map(meanings)
    return None if ways.isna().any() else ways.to_numpy(np.int8)
