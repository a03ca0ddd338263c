"""Rows of cells from a file or a DataFrame, whose errors can name their place."""

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fwbench.errors import InputError, clipped
from fwbench.reading.options import Options, flag
from fwbench.reading.tables.number_text import MISSING, decimal_mark, is_number, parse_number

_SAMPLE = 200

# An odd factor scatters look-alike texts over a hash table, and can be undone.
_MIX = 0x9E3779B97F4A7C15
_SIZE_HINT = 2**15

Column = NDArray[Any]

# The labels, and the rows of the edges' tails and heads.
Ends = tuple[Sequence[Hashable], NDArray[np.integer[Any]], NDArray[np.integer[Any]]]


@dataclass
class Table:
    """A column holds numbers, objects or fixed-width UTF-8. An empty cell is NaN, None or b""."""

    columns: list[Column]
    # Describes a row, such as "line 12".
    place: Callable[[int], str]
    # None: found from the numbers themselves.
    decimal: str | None = "."
    comma_expected: bool = False
    notes: list[str] = field(default_factory=list)
    # What else may be behind an error in the first row.
    first_row_advice: str = ""

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def error(self, row: int, cause: str) -> InputError:
        return InputError(cause, place=self.place(row), advice="" if row else self.first_row_advice)

    def texts(self, column: int) -> pd.Series:
        codes, distinct = _factorized(self.columns[column])
        return pd.Series(np.array([*map(str, distinct), ""], object)[codes])

    def sample(self, column: int, size: int = _SAMPLE) -> list[str]:
        """Some filled cells from all over a column, as text."""
        cells = self.columns[column]
        filled = cells[~is_empty(cells)]
        codes, distinct = _factorized(filled[:: len(filled) // size + 1])
        return [str(distinct[code]) for code in codes]

    def mostly_numbers(self, column: int) -> bool:
        if (cells := self.columns[column]).dtype.kind in "iuf":
            return not is_empty(cells).all()
        known = [text for text in self.sample(column) if text not in MISSING]
        return 2 * sum(map(is_number, known)) >= max(len(known), 1)

    def numbers(
        self, column: int, role: str, empty: float | None = None, options: Options | None = None
    ) -> NDArray[np.float64]:
        """A column's values, with durations in seconds.

        An empty cell is `empty`, or an error if that is None. With `options` the values are
        weights, and its mark for no edge becomes inf.
        """
        values = cells = self.columns[column]
        missing = is_empty(cells)
        if cells.dtype.kind == "m":
            values = cells / np.timedelta64(1, "s")
        elif cells.dtype.kind not in "iuf":
            codes, distinct = _factorized(cells)
            mark = self._decimal_mark([cell for cell in distinct if isinstance(cell, str)])
            parsed = [parse_number(str(c), mark if isinstance(c, str) else ".") for c in distinct]
            values = np.array([*parsed, np.nan])[codes]
            missing = np.array([*(str(c).strip() in MISSING for c in distinct), True])[codes]
        if options is not None and options.no_edge is not None:
            absent = missing if options.missing_is_no_edge else options.marks_no_edge(values)
            values = np.where(absent, np.inf, values)
        values = values.astype(np.float64, copy=False)
        if empty is not None:
            values = np.where(is_empty(cells) & np.isnan(values), empty, values)
        if not (valid := values > -np.inf).all():
            row = int(valid.argmin())
            fault = f"{clipped(self.texts(column)[row])} is not a usable number"
            fault = "is missing or NaN" if is_empty(cells)[row] else fault
            if options is not None and missing[row] and not missing.all():
                fault += f"; if that means no edge, give nan to {flag('no_edge')}"
            raise self.error(row, f"the {role} {fault}")
        return values

    def numbered_vertices(self, column: int, n: int, first: int = 1) -> NDArray[np.int64]:
        """The rows of vertices that are numbered from `first`."""
        rows = self.numbers(column, "vertex") - first
        if not (valid := (rows >= 0) & (rows < n) & (rows == np.floor(rows))).all():
            row = int(valid.argmin())
            raise self.error(
                row, f"vertex {rows[row] + first:.15g} is not one of {first} to {n - 1 + first}"
            )
        return rows.astype(np.int64)

    def named_vertices(self, tail: int, head: int, *, trim: bool) -> Ends:
        """The labels, and the rows of the tails and the heads.

        Labels come in order of first appearance, or by value if all are whole numbers.
        """
        sides = [self.columns[column] for column in (tail, head)]
        both = np.empty(
            2 * len(self), sides[0].dtype if sides[0].dtype == sides[1].dtype else object
        )
        both[0::2], both[1::2] = sides
        codes, distinct = _factorized(both)
        names = np.fromiter(distinct, object, len(distinct))
        if trim and (trimmed := [name.strip() or None for name in distinct]) != distinct:
            merged, names = pd.factorize(np.array(trimmed, object))
            codes = np.append(merged, -1)[codes]
        if codes.min(initial=0) < 0:
            row, side = divmod(int(codes.argmin()), 2)
            raise self.error(row, f"the {('source', 'target')[side]} vertex is missing")
        order = np.arange(len(names))
        with suppress(TypeError, ValueError, OverflowError), np.errstate(invalid="ignore"):
            order = np.argsort(names.astype(np.int64))
        rows = np.argsort(order).astype(np.int32)
        return names[order].tolist(), rows[codes[0::2]], rows[codes[1::2]]

    def _decimal_mark(self, texts: list[str]) -> str:
        if self.decimal is not None:
            return self.decimal
        if (mark := decimal_mark(texts, self.comma_expected)) == ",":
            self.notes.append("numbers have decimal commas (override with --decimal)")
        return mark


def column_of(series: pd.Series) -> Column:
    if series.dtype.kind == "f":
        # Also for nullable floats, which keep their precision.
        return series.to_numpy(getattr(series.dtype, "numpy_dtype", None), na_value=np.nan)
    plain = isinstance(series.dtype, np.dtype) and series.dtype.kind in "iumS"
    return series.to_numpy(None if plain else object)


def is_empty(cells: Column) -> NDArray[np.bool_]:
    if cells.dtype.kind == "S":
        return np.ascontiguousarray(cells).view(np.uint8)[:: cells.itemsize] == 0
    return np.asarray(pd.isna(cells))


def _factorized(cells: Column) -> tuple[NDArray[np.intp], list[Any]]:
    """A code for each cell, -1 if it is empty, and the distinct values in order of appearance."""
    if cells.dtype.kind != "S":
        try:
            codes, distinct = pd.factorize(cells)
        except TypeError:
            # Lists, as OSMnx leaves in merged edges, cannot be hashed.
            codes, distinct = pd.factorize(pd.Series(cells).map(str, "ignore").to_numpy(object))
        return codes, distinct.tolist()
    # Fixed-width UTF-8 text is hashed as integers, eight bytes at a time.
    texts = np.ascontiguousarray(cells)
    words = texts.view(np.uint64).reshape(len(texts), texts.itemsize // 8)
    codes, mixed = pd.factorize(words[:, 0] * np.uint64(_MIX), size_hint=_SIZE_HINT)
    distinct = mixed * np.uint64(pow(_MIX, -1, 2**64))
    for word in words.T[1:]:
        more, seen = pd.factorize(word * np.uint64(_MIX), size_hint=_SIZE_HINT)
        codes, distinct = pd.factorize(codes * len(seen) + more, size_hint=_SIZE_HINT)
    if words.shape[1] > 1:
        distinct = np.empty(len(distinct), texts.dtype)
        distinct[codes] = texts
    names = b"\0".join(distinct.view(texts.dtype).tolist()).decode().split("\0")[: len(distinct)]
    if "" in names:
        empty = names.index("")
        del names[empty]
        codes = np.where(codes == empty, -1, codes - (codes > empty))
    return codes, names
