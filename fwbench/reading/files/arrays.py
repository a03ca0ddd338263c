"""numpy's .npy and scipy's .npz. Nothing is ever unpickled."""

import io
from typing import Any

import numpy as np

from fwbench.errors import Doubt, InputError
from fwbench.graphs.graph import Graph, amended
from fwbench.reading.convert import from_object
from fwbench.reading.files.document import Document
from fwbench.reading.options import Options
from fwbench.reading.tables.columns import listed
from fwbench.reading.tables.frame import frame_of_rows, from_edge_frame


def read(document: Document, options: Options, format: str | None) -> Graph:
    as_edges = format == "edgelist"
    array = _load(document.data)
    dense = isinstance(array, np.ndarray)
    if dense and (as_edges or options.ends is not None or array.dtype.names):
        frame = frame_of_rows(array)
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
    return amended(graph, notes=(*notes, *graph.notes))


def _load(data: bytes) -> Any:
    from scipy.sparse import load_npz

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
        pickled = "pickle" in str(error)
        cause = "it holds Python objects, which are never unpickled" if pickled else error
        raise InputError(f"the array cannot be read: {cause}") from None
    raise InputError(
        f"it holds several arrays, {listed(loaded.files)}; save the graph alone, with numpy.save "
        "or scipy.sparse.save_npz"
    )
