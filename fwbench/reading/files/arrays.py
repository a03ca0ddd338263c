"""numpy's .npy and scipy's .npz. Nothing is ever unpickled."""

import io
import zipfile
from contextlib import suppress
from typing import Any

import numpy as np

from fwbench.errors import Doubt, InputError
from fwbench.graphs.graph import Graph, amended
from fwbench.reading.convert import from_object
from fwbench.reading.files.document import Document
from fwbench.reading.options import Options
from fwbench.reading.tables.columns import listed
from fwbench.reading.tables.frame import as_frame, from_edge_frame


def read(document: Document, options: Options) -> Graph:
    return from_array(_load(document.data), document, options)


def from_array(array: Any, document: Document, options: Options, first: int = 0) -> Graph:
    """A dense or sparse matrix, whose vertices are numbered from `first`, or rows of edges."""
    format, dense = options.format, isinstance(array, np.ndarray)
    as_edges = format == "edgelist"
    if dense and (as_edges or options.ends is not None or array.dtype.names):
        frame = as_frame(array)
        if not array.dtype.names:
            frame.columns = [str(number + 1) for number in range(frame.shape[1])]
        return from_edge_frame(frame, options, [])
    if as_edges:
        raise InputError("this is a sparse matrix, not an edge list")
    document.check_size(min(array.shape, default=0))
    notes: list[str] = []
    if dense and array.size and array.ndim == 2 and array.dtype.kind in "iuf":
        mark = np.iinfo(array.dtype).max if array.dtype.kind != "f" else None
        if mark and options.no_edge is None and array.max() == mark:
            array = np.ma.masked_equal(array, mark)
            notes.append(f"{mark}, the largest {array.dtype}, means no edge (see --no-edge)")
        diagonal = np.ma.filled(array.diagonal(), 0)
        loops = set(diagonal[np.isfinite(diagonal)]) - {0, options.no_edge}
        if loops and (len(set(diagonal)) > 1 or array.size == 1) and format != "matrix":
            said = "the diagonal is not zero, as in a part of a matrix, which would be no graph"
            notes.append(Doubt(f"{said}; confirm with --format matrix (format= in Python)"))
    graph = from_object(array, options)
    return amended(graph, labels=range(first, first + graph.n), notes=(*notes, *graph.notes))


def _load(data: bytes) -> Any:
    from scipy.sparse import load_npz

    if _holds_objects(data):
        raise InputError("it holds Python objects, which are never unpickled")
    try:
        loaded = np.load(io.BytesIO(data), allow_pickle=False)
        if isinstance(loaded, np.ndarray):
            return loaded
        if {"format", "shape", "data"} <= set(loaded.files):
            return load_npz(io.BytesIO(data))
        if len(loaded.files) == 1:
            return loaded[loaded.files[0]]
    # numpy, scipy and zipfile each fail in several ways of their own.
    except Exception as error:
        raise InputError(f"the array cannot be read: {error}") from None
    raise InputError(
        f"it holds several arrays, {listed(loaded.files)}; save the graph alone, with numpy.save "
        "or scipy.sparse.save_npz"
    )


def _holds_objects(data: bytes) -> bool:
    """numpy would refuse them too, but with advice to allow pickles."""
    starts = [data[:1000]]
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(data)) as archive:
        starts = [archive.open(name).read(1000) for name in archive.namelist()]
    return any(b"'|O'" in start.partition(b"\n")[0] for start in starts)
