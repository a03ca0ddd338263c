"""Saving distances, block by block: as a matrix, or as a line for each pair."""

import os
import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np
import orjson
from numpy.typing import NDArray

from fwbench.errors import InputError, TooLargeError
from fwbench.files import atomic_write, spreadsheet_safe
from fwbench.resources import format_bytes

if TYPE_CHECKING:
    from fwbench.algorithms.fast.direct.within import Rows
    from fwbench.solver.query import Query
    from fwbench.solver.result import Result

_SUFFIXES = (".csv", ".npy", ".txt")


def check_destination(path: Path, *inputs: Path) -> None:
    """Fail before the solve rather than after it."""
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(f"{path}: the name must end in one of {', '.join(_SUFFIXES)}")
    if path.is_dir() or not path.parent.is_dir() or not os.access(path.parent, os.W_OK | os.X_OK):
        raise InputError(
            f"{path}: cannot write there; it needs a folder that exists and is writable"
        )
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise InputError(f"{path}: this is the input file; choose another name for the result")
    try:
        # This changes nothing, but fails where Windows would refuse to replace the file.
        path.replace(path)
    except PermissionError:
        raise InputError(
            f"{path}: cannot replace it", advice="close it in any program that has it open"
        ) from None
    except FileNotFoundError:
        pass


def check_disk(path: Path, shape: tuple[int, int], dtype: np.dtype[Any]) -> None:
    """Refuse a matrix that cannot fit. As text, an entry takes at least a digit and a comma."""
    size = dtype.itemsize if path.suffix.lower() == ".npy" else 2
    _require_disk(path, shape, "at least", size * shape[0] * shape[1])


@contextmanager
def saving(query: "Query", path: Path) -> Iterator[Callable[["Result"], None]]:
    """Yield a function that saves the query's blocks in order. The file appears at the end."""
    suffix, shape = path.suffix.lower(), query.shape
    sources, targets = query.vertices
    if suffix == ".txt" and not np.array_equal(sources, targets):
        # Two or three columns of it would read back as an edge list.
        raise InputError(
            f"{path}: the paper's format has no labels, so its rows and columns must be the same "
            "vertices; use .csv or .npy"
        )
    check_disk(path, shape, query.dtype)
    with atomic_write(path) as file:
        if suffix == ".npy":
            header = {"descr": query.dtype.str, "fortran_order": False, "shape": shape}
            np.lib.format.write_array_header_1_0(file, header)
        elif suffix == ".csv":
            file.write(b"," + b",".join(map(_csv_cell, query.labels_of(1))) + b"\n")
        body, done = file.tell(), 0

        def write(block: "Result") -> None:
            nonlocal done
            if suffix == ".npy":
                file.write(block.distances.data)
                return
            _write_text(block, file, suffix)
            # The length of text shows only now. Later rows may be shorter, hence the margin.
            done += len(block.distances)
            to_come = (file.tell() - body) * (shape[0] - done) // done
            _require_disk(path, shape, "about another", to_come, margin=to_come // 5)

        yield write


@contextmanager
def saving_pairs(query: "Query", path: Path) -> Iterator[Callable[["Rows"], None]]:
    """Likewise for sparse rows, as a line for each pair."""
    sources = iter(query.labels_of(0))
    targets = np.array([_csv_cell(label) + b"," for label in query.labels_of(1)], object)

    def write(rows: "Rows") -> None:
        lines = np.empty((len(rows.columns), 4), object)
        names = [_csv_cell(next(sources)) + b"," for _ in rows.lengths]
        lines[:, 0], lines[:, 1] = (
            np.array(names, object).repeat(rows.lengths),
            targets[rows.columns],
        )
        lines[:, 2], lines[:, 3] = np.array(row_text(rows.distances).split(b","), object), b"\n"
        file.write(b"".join(lines.ravel().tolist()))

    with atomic_write(path) as file:
        file.write(b"from,to,distance\n")
        yield write


def _require_disk(path: Path, shape: tuple[int, int], how: str, size: int, margin: int = 0) -> None:
    """Refuse to go on if `size` bytes, less the margin, are not free. `how` qualifies the size."""
    disk = shutil.disk_usage(path.parent)
    # Some network file systems report no size at all.
    if disk.total and size - margin > disk.free:
        raise TooLargeError(
            f"{path}: saving {shape[0]:,} x {shape[1]:,} distances needs {how} "
            f"{format_bytes(size)} of disk, but only {format_bytes(disk.free)} is free"
        )


def _write_text(block: "Result", file: BinaryIO, suffix: str) -> None:
    for label, row in zip(block.sources, block.distances, strict=True):
        # Text has its own word for no path, so that no reader takes `no_path` for a distance.
        text = row_text(
            row if row.dtype.kind == "f" else np.where(row == block.no_path, np.inf, row)
        )
        if suffix == ".csv":
            file.writelines((_csv_cell(label), b",", text, b"\n"))
        else:
            file.writelines((text.replace(b",", b" ").replace(b"inf", b"X"), b"\n"))


def _csv_cell(label: object) -> bytes:
    """A label as a cell that no spreadsheet will split or run as a formula."""
    text = spreadsheet_safe(str(label))
    # Spreadsheets in many countries split at semicolons too, which would start a new cell.
    if re.search(r'[,;"\t\r\n]', text):
        text = '"' + text.replace('"', '""') + '"'
    return text.encode()


def row_text(row: NDArray[np.floating[Any]]) -> bytes:
    """The shortest text that reads back as each entry, a float32 included, with commas."""
    size, finite = np.abs(row), np.isfinite(row)
    text = orjson.dumps(row, option=orjson.OPT_SERIALIZE_NUMPY)[1:-1]
    # orjson finds the same digits as Python, but has other habits with exponents.
    with_exponent = np.flatnonzero(finite & (size > 0) & ((size < 1e-4) | (size >= 1e13)))
    if len(with_exponent):
        cells = text.split(b",")
        for at in with_exponent.tolist():
            cells[at] = repr(float(cells[at])).encode()
        text = b",".join(cells)
    # Splitting searches the text once, where `replace` searches it twice.
    if not finite.all():
        text = b"inf".join(text.split(b"null"))
    return b",".join(text.split(b".0,")).removesuffix(b".0")
