"""Saving a distance matrix."""

import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from fwbench.errors import InputError
from fwbench.files import atomic_write, spreadsheet_safe

if TYPE_CHECKING:
    from fwbench.solver.result import Result

_SUFFIXES = (".csv", ".npy", ".txt")


def number_text(value: float) -> str:
    """The shortest text that reads back as `value`."""
    return repr(float(value)).removesuffix(".0")


def check_destination(path: Path, source: Path) -> None:
    """Fail before the solve rather than after it."""
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(f"{path}: the name must end in one of {', '.join(_SUFFIXES)}")
    if path.is_dir() or not path.parent.is_dir() or not os.access(path.parent, os.W_OK | os.X_OK):
        raise InputError(
            f"{path}: cannot write there; it needs a folder that exists and is writable"
        )
    if path.exists() and source.exists() and path.samefile(source):
        raise InputError(f"{path}: this is the input file; choose another name for the result")


def save(result: "Result", path: Path) -> None:
    with atomic_write(path) as file:
        if path.suffix.lower() == ".npy":
            np.save(file, result.distances)
        elif path.suffix.lower() == ".csv":
            _write_csv(result, file)
        else:
            for row in result.distances:
                file.write(f"{_joined(row, ' ').replace('inf', 'X')}\n".encode())


def _write_csv(result: "Result", file: BinaryIO) -> None:
    names = [_quoted(spreadsheet_safe(str(label))) for label in result.labels]
    file.write(f",{','.join(names)}\n".encode())
    for name, row in zip(names, result.distances, strict=True):
        file.write(f"{name},{_joined(row, ',')}\n".encode())


def _quoted(text: str) -> str:
    # Spreadsheets in many countries split at semicolons too, which would start a new cell.
    return '"' + text.replace('"', '""') + '"' if re.search(r'[,;"\t\r\n]', text) else text


def _joined(row: np.ndarray, separator: str) -> str:
    """`number_text` for a whole row, several times as fast."""
    text = separator.join(map(repr, row.tolist())) + separator
    return text.replace(f".0{separator}", separator)[:-1]
