"""Splitting rows of text into cells: one line with csv, a whole block with pandas."""

import csv
import io
import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from fwbench.errors import InputError
from fwbench.reading.tables.table import Column, Table, column_of, is_empty

# The delimiter of columns that are separated by any run of spaces and tabs.
BLANKS = " "
MAX_COLUMNS = 5000

# Names up to this long are read as fixed-width bytes, several times as fast as Python strings.
_LONGEST_FIXED = 32

# Before 3.1, pandas's default parser can miss the last digit. Since then the option is deprecated.
_PANDAS = tuple(map(int, pd.__version__.split(".")[:2]))
_EXACT_FLOATS = {"float_precision": "round_trip"} if _PANDAS < (3, 1) else {}


def split_cells(text: str, delimiter: str) -> list[str]:
    """One line's cells, unquoted and trimmed."""
    if delimiter == BLANKS:
        text = text.replace("\t", " ").strip()
    try:
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        cells = text.split(delimiter)
    return [cell.strip() for cell in cells]


def too_many_cells(count: int) -> str:
    return f"the row has {count:,} cells, and a table that is not square may have {MAX_COLUMNS:,}"


def read_block(
    data: bytes, offset: int, first_line: int, width: int, delimiter: str, as_text: Sequence[int]
) -> Table:
    """The rows from `offset` on, of at most `width` cells, without the blank ones.

    Columns that are not `as_text` become numbers where all their cells are plain numbers.
    """

    def place(row: int) -> str:
        return f"line {first_line + _lines_before(data[offset:].decode(), delimiter, row)}"

    too_wide = f"there are more than the {width} values expected"
    first = split_cells(data[offset : data.find(b"\n", offset) + 1 or None].decode(), delimiter)
    # Names tend to grow towards the end of a file.
    last_lines = data[max(offset, len(data) - 4000) :].decode(errors="ignore").split("\n")[1:]
    sample = [first, *(split_cells(line, delimiter) for line in last_lines)]
    if max(width, len(first)) > MAX_COLUMNS:
        raise InputError(too_many_cells(max(width, len(first))), place=place(0))
    if any(first[width:]):
        raise InputError(too_wide, place=place(0))
    longest = max((len(row[at]) for row in sample for at in as_text if at < len(row)), default=0)
    try:
        columns = _parse(data, offset, max(width, len(first)), delimiter, as_text, longest)
    except pd.errors.ParserError as error:
        if found := re.search(r"fields in line (\d+)", str(error)):
            raise InputError(too_wide, place=place(int(found[1]) - 1)) from None
        if found := re.search(r"inside string starting at row (\d+)", str(error)):
            raise InputError("a quote is never closed", place=place(int(found[1]))) from None
        raise InputError(f"the table cannot be read: {error}".strip(), place=place(0)) from None

    for column in columns[width:]:
        if not (empty := is_empty(column)).all():
            raise InputError(too_wide, place=place(int(empty.argmin())))
    if not is_empty(columns[0]).any():
        return Table(columns[:width], place)
    kept = np.flatnonzero(~np.logical_and.reduce([is_empty(column) for column in columns]))
    filled = [_whole_again(column[kept]) for column in columns[:width]]
    return Table(filled, lambda row: place(int(kept[row])))


def _whole_again(cells: Column) -> Column:
    """A blank row makes pandas read integers as floats, which are never taken for vertices."""
    if cells.dtype.kind == "f" and (abs(cells) < 2**53).all() and (cells == cells.round()).all():
        return cells.astype(np.int64)
    return cells


def _parse(
    data: bytes, offset: int, width: int, delimiter: str, as_text: Sequence[int], longest: int
) -> list[Column]:
    """The columns, read as fixed-width text where names are short."""

    def parse(count: int, text_type: Any) -> list[Column]:
        stream = io.BytesIO(data)
        stream.seek(offset)
        frame = pd.read_csv(
            stream,
            sep=r"\s+" if delimiter == BLANKS else delimiter,
            names=range(count),
            dtype=dict.fromkeys(as_text, text_type),
            keep_default_na=False,
            na_values=[""],
            skip_blank_lines=False,
            skipinitialspace=data.find(b" ", offset) >= 0,
            **_EXACT_FLOATS,
        )
        return [column_of(series) for _, series in frame.items()]

    with warnings.catch_warnings(action="ignore", category=pd.errors.DtypeWarning):
        if longest < _LONGEST_FIXED:
            with suppress(pd.errors.ParserError):
                columns = parse(width, f"S{8 * (longest // 8 + 1)}")
                if all(_none_cut(columns[at]) for at in as_text):
                    return columns
        # The slow, sure way. The spare column takes a trailing delimiter.
        return parse(width + 1, object)


def _none_cut(names: Column) -> bool:
    """A name that fills its bytes may have been cut short."""
    if names.dtype.kind != "S":
        return False
    words = names.itemsize // 8
    return bool(names.view("<u8")[words - 1 :: words].max(initial=0) < 2**56)


def _lines_before(body: str, delimiter: str, row: int) -> int:
    """The lines that the first `row` rows take. A quoted cell may span several."""
    if '"' not in body:
        return row
    reader = csv.reader(io.StringIO(body), delimiter=delimiter, skipinitialspace=True)
    try:
        for _ in zip(range(row), reader, strict=False):
            pass
    except csv.Error:
        return row
    return reader.line_num
