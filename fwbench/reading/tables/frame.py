"""A DataFrame as a table, judged as the CSV file that it would write."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from fwbench.errors import Doubt, InputError
from fwbench.graphs.graph import Graph
from fwbench.reading.options import Options
from fwbench.reading.tables.columns import declared_ends, is_numbering, named_ends
from fwbench.reading.tables.edges import from_edge_table
from fwbench.reading.tables.ends import end_columns, vertices_of
from fwbench.reading.tables.number_text import is_number, parse_number
from fwbench.reading.tables.readings import EDGES, KIND, as_matrix
from fwbench.reading.tables.sample import SAMPLE_ROWS, Sample
from fwbench.reading.tables.square import from_square, not_square
from fwbench.reading.tables.table import Table, column_of


def as_frame(table: Any) -> pd.DataFrame:
    """Rows of edges, or a table of pandas, polars or Arrow."""
    if type(table).__module__.startswith("polars"):
        # polars's own to_pandas needs pyarrow.
        return pd.DataFrame({column.name: column.to_numpy() for column in table.get_columns()})
    if not isinstance(table, np.ndarray | list | tuple):
        return table if isinstance(table, pd.DataFrame) else table.to_pandas()
    try:
        return pd.DataFrame(table if isinstance(table, np.ndarray) else list(table))
    except (TypeError, ValueError) as error:
        raise InputError(f"expected rows of edges: {error}") from None


def from_frame(frame: pd.DataFrame, options: Options) -> Graph:
    n, names = len(frame), list(frame.columns)
    alike = n > 0 and n == len(names) and set(frame.index) == set(names)
    if alike and not (is_numbering(names) and (n <= 3 or options.ends or options.names_weight)):
        return _from_matrix(frame, names, list(frame.index), options, [])
    if not (n and names) or frame.index.nlevels > 1:
        return from_edge_frame(frame, options, [])

    has_row_numbers = frame.index.equals(pd.RangeIndex(n))
    indexed = not has_row_numbers or all(is_number(str(name)) for name in names)
    view, _ = as_matrix(_sample(frame, indexed, options))
    kind, doubts = KIND.judge(view)
    if kind == EDGES or not view.top:
        return from_edge_frame(frame, options, doubts)
    side = None
    if view.side and not indexed:
        side = frame.iloc[:, view.placement.side].tolist()
        frame = frame.iloc[:, 1:] if view.placement.side == 0 else frame.iloc[:, :-1]
    # Zeros down the diagonal show that row numbers are no labels of their own.
    elif indexed and not (has_row_numbers and all(parse_number(c) == 0 for c in view.diagonal)):
        side = list(frame.index)
    return _from_matrix(frame, list(frame.columns), side, options, doubts)


def _sample(frame: pd.DataFrame, indexed: bool, options: Options) -> Sample:
    start = frame.iloc[:SAMPLE_ROWS].astype(object)
    rows = [[re.sub(r"^Unnamed: \d+$", "", str(name)) for name in frame.columns]]
    rows += [list(map(str, row)) for row in start.where(start.notna(), "").to_numpy().tolist()]
    if indexed:
        index = [frame.index.name or "", *start.index]
        rows = [[str(label), *row] for label, row in zip(index, rows, strict=True)]
    return Sample(rows, len(frame) + 1, replace(options, header=True), indexed=indexed)


def _from_matrix(
    frame: pd.DataFrame, top: list[Any], side: list[Any] | None, options: Options, notes: list[str]
) -> Graph:
    height, n = frame.shape
    if height != n:
        raise InputError(f"{not_square(height, n)}; if its rows are edges, say so with ends=")
    options.allow_only("a DataFrame that is a matrix")
    kinds = {dtype.kind for dtype in frame.dtypes}
    if kinds <= set("iuf"):
        single = all(dtype.itemsize == 4 for dtype in set(frame.dtypes)) and kinds == {"f"}
        cells = frame.to_numpy(np.float32 if single else np.float64, na_value=np.nan)
    else:
        cells = frame.to_numpy(None if kinds == {"m"} else object)
    table = Table([cells.ravel()], lambda at: f"row {frame.index[at // n]}", notes=notes)
    return from_square(top, side, table, n, options)


def from_edge_frame(frame: pd.DataFrame, options: Options, notes: list[str]) -> Graph:
    levels = _levels_with_ends(frame, options)
    names = [*(name for name, _ in levels), *frame.columns]
    series = [*(pd.Series(level) for _, level in levels), *(cells for _, cells in frame.items())]
    ends = end_columns(names, options)

    def place(row: int) -> str:
        tail, head = (series[column].iloc[row] for column in ends)
        return f"row {frame.index[row]}, the edge {tail} -> {head}"

    table = Table([column_of(cells) for cells in series], place, notes=notes)
    first = frame.iloc[0].tolist() if len(frame) and is_numbering(names) else []
    if declared_ends(first):
        notes.append(Doubt("the first row is read as an edge, but looks like a header"))
    vertices = vertices_of(table, names, ends, options, trim=False)
    return from_edge_table(table, names, ends, vertices, options)


def _levels_with_ends(frame: pd.DataFrame, options: Options) -> list[tuple[object, pd.Index]]:
    """The index as leading columns, if it holds an end of the edges, as OSMnx's (u, v) does."""
    index, names = frame.index, list(frame.columns)
    levels = [
        (f"level_{at}" if name is None else name, index.get_level_values(at))
        for at, name in enumerate(index.names)
        if name is None or name not in names
    ]
    own = [name for name, _ in levels]
    if options.ends is not None:
        return levels if any(end in own for end in options.ends) else []
    if named_ends(names) or (isinstance(index, pd.RangeIndex) and index.name is None):
        return []
    if named_ends([*own, *names]):
        return levels
    # Otherwise the values decide: the two ends of a list share some.
    parts = [*(level for _, level in levels), *(cells for _, cells in frame.iloc[:, :2].items())]
    values = [set(map(str, part.to_numpy()[:10_000])) for part in parts]
    in_columns = len(names) > 1 and values[len(levels)] & values[len(levels) + 1]
    if len(levels) > 1:
        return levels[:2] if values[0] & values[1] or not in_columns else []
    has_names = not pd.api.types.is_numeric_dtype(index) or index.name is not None
    return (
        levels if has_names and len(values) > 1 and values[0] & values[1] and not in_columns else []
    )
