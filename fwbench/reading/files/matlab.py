"""MATLAB's .mat up to version 7, through scipy: the one matrix in it that can be a graph."""

import pickle
import struct
import subprocess
import sys
import zlib
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from fwbench.errors import InputError, clipped
from fwbench.graphs.graph import Graph, amended
from fwbench.reading.files.arrays import from_array
from fwbench.reading.files.document import Document, check_unpacked
from fwbench.reading.options import Options
from fwbench.reading.tables.columns import listed

_HEADER_BYTES = 128
_COMPRESSED = 15
# One wrong byte can crash scipy's reader, so it gets a process of its own. Without mat_dtype, it
# gives whole numbers in the smallest type that holds them.
_LOADER = """
import io, pickle, sys, scipy.io
file = io.BytesIO(sys.stdin.buffer.read())
pickle.dump(scipy.io.loadmat(file, mat_dtype=True), sys.stdout.buffer)
"""


def read(document: Document, options: Options) -> Graph:
    check_unpacked(sum(_unpacked_sizes(document.data)))
    done = subprocess.run(
        [sys.executable, "-P", "-c", _LOADER], input=document.data, capture_output=True
    )
    if done.returncode:
        raise InputError("the file is damaged or truncated, so that scipy cannot load it")
    found = dict(_matrices(pickle.loads(done.stdout)))
    square = [name for name, matrix in found.items() if matrix.shape[0] == matrix.shape[1]]
    as_rows = options.format == "edgelist" or options.ends is not None
    if not (names := list(found) if as_rows else square or list(found)):
        raise InputError("it holds no matrix of numbers")
    if len(names) > 1:
        said = f"it holds several matrices, {listed(names)}"
        raise InputError(said, advice="save the graph alone, as with save('graph.mat', 'A')")
    graph = from_array(found[names[0]], document, options, first=1)
    return amended(graph, notes=(f"variable: {clipped(names[0])}", *graph.notes))


def _unpacked_sizes(data: bytes) -> Iterator[int]:
    """Each variable starts with its type and its size, and so does a compressed one inside."""
    at, tag = _HEADER_BYTES, struct.Struct("<II" if data[126:128] == b"IM" else ">II")
    with suppress(struct.error, zlib.error):
        while True:
            kind, size = tag.unpack_from(data, at)
            start, at = at + tag.size, at + tag.size + size
            if not size or at > len(data):
                return
            if kind == _COMPRESSED:
                size = tag.unpack(zlib.decompressobj().decompress(data[start:at], tag.size))[1]
            yield size


def _matrices(variables: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Also those in structures, as the SuiteSparse collection's Problem.A is."""
    for name, value in variables.items():
        if name.startswith("__") or not hasattr(value, "dtype"):
            continue
        if value.dtype.names and value.size == 1:
            fields = dict(zip(value.dtype.names, value.item(), strict=True))
            yield from _matrices(fields, f"{prefix}{name}.")
        elif value.dtype.kind in "biufc" and value.ndim == 2 and max(value.shape) > 1:
            yield prefix + name, value
