"""From other libraries' objects to a `Graph`. None is imported merely to test for its types."""

import os
import sys
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fwbench.errors import Doubt, InputError, NegativeCycleError
from fwbench.graphs.compress import CsrArrays
from fwbench.graphs.graph import Graph, amended, row_of_each_edge, unchecked
from fwbench.reading.assemble import from_edge_arrays, from_matrix, with_warnings
from fwbench.reading.libraries import CONVERTERS
from fwbench.reading.options import COLUMNS, FOR_OBJECTS, Options
from fwbench.resources import require_memory
from fwbench.runtime.signals import signals_held

_NO_OPTIONS = Options()
_AS_EDGES = "if its rows are edges, say so with ends=(0, 1), or --format edgelist for a file"
_AS_COLUMNS = "if its columns are edges, transpose it, as with array.T, and give ends=(0, 1)"
_TABLES = (
    ("pandas", "DataFrame"),
    ("polars", "DataFrame"),
    ("pyarrow", "Table"),
    ("pyarrow", "RecordBatch"),
)


def as_graph(data: Any, **reading: Any) -> Graph:
    """See `fwbench.solve`."""
    for name in reading:
        if name not in FOR_OBJECTS:
            raise TypeError(f"got an unexpected keyword argument {name!r}")
    plain = not reading or all(value is None for value in reading.values())
    if plain and (graph := data if isinstance(data, Graph) else _from_canonical_csr(data)):
        return graph
    options = _NO_OPTIONS if plain else Options(**reading)
    if isinstance(data, Graph):
        return _from_graph(data, options)
    return with_warnings(from_object(data, options))


def from_object(data: Any, options: Options) -> Graph:
    dense = isinstance(data, np.ndarray | list | tuple)
    if dense and options.ends is None:
        return _from_dense(data, options)
    if dense or any(_is_instance(data, *kind) for kind in _TABLES):
        from fwbench.reading.tables.frame import as_frame, from_frame

        return from_frame(as_frame(data), options)
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(data):
        return _from_sparse(data, options)
    for (module, name), convert in CONVERTERS.items():
        if _is_instance(data, module, name):
            options.allow_only(f"a graph of {module}", *COLUMNS)
            return convert(data, options)
    if isinstance(data, str | os.PathLike):
        raise InputError(f"{os.fspath(data)!r} is not a graph; use fwbench.read_graph on a file")
    raise TypeError(
        f"cannot take a {type(data).__name__} as a graph; give a fwbench.Graph, a "
        "scipy sparse array, a numpy array, a table of pandas, polars or Arrow, or a graph of "
        "networkx, igraph, rustworkx or networkit"
    )


def _is_instance(data: Any, module: str, name: str) -> bool:
    return module in sys.modules and isinstance(data, getattr(sys.modules[module], name, ()))


def _from_canonical_csr(matrix: Any) -> Graph | None:
    """The short way for the commonest input, on which a small solve's time depends."""
    sparse = sys.modules.get("scipy.sparse")
    if sparse is None or type(matrix) not in (sparse.csr_array, sparse.csr_matrix):
        return None
    shape = matrix.shape
    if shape != (n := shape[0], n) or matrix.data.dtype.kind not in "fiu":
        return None
    rows: CsrArrays | None = _canonical().canonical_rows(
        n, matrix.indptr, matrix.indices, matrix.data
    )
    return rows and unchecked(n, *rows, range(n), True)


@cache
def _canonical() -> Any:
    """It loads numba, which reading a file does not need."""
    with signals_held():
        return import_module("fwbench.graphs.canonical")


def _refuse_table_options(options: Options, what: str) -> None:
    if options.names_weight:
        raise InputError(
            f"weight={options.weight!r} needs a DataFrame or a graph with attributes, not {what}"
        )
    if options is not _NO_OPTIONS:
        options.allow_only(what)


def _from_graph(graph: Graph, options: Options) -> Graph:
    _refuse_table_options(options, "a Graph")
    as_it_is = options.directed in (None, graph.directed) and options.no_edge is None
    if as_it_is and not options.unweighted:
        return graph
    tails, heads = graph.sources, graph.indices
    once = np.ones(len(tails), np.bool_) if graph.directed else tails <= heads
    edges = tails[once], heads[once], graph.weights[once]
    built = from_edge_arrays(graph.labels, *edges, not graph.directed, options, graph.notes)
    return amended(built, zones=graph.zones, no_through=graph.no_through)


def _checked_size(shape: tuple[int, ...], dtype: np.dtype[Any]) -> int:
    """The number of vertices of a matrix that is square and real."""
    ways = zip((_AS_COLUMNS, _AS_EDGES), shape, strict=True) if len(shape) == 2 else ()
    advice = "; ".join(way for way, size in ways if size in (2, 3))
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"a weight matrix must be square, not of shape {shape}", advice=advice)
    if dtype.kind not in "biufO":
        raise InputError(f"a weight matrix must hold real numbers, not {dtype}", advice=advice)
    return shape[0]


def _from_sparse(matrix: Any, options: Options) -> Graph:
    _refuse_table_options(options, "a sparse matrix")
    n = _checked_size(matrix.shape, matrix.dtype)
    if matrix.format in ("csr", "csc", "bsr"):
        # scipy's conversions trust indptr, and crash on a broken one.
        blocks = n // matrix.blocksize[0] if matrix.format == "bsr" else n
        row_of_each_edge(matrix.indptr, blocks, len(matrix.indices))
    try:
        # Unlike CSR, COO keeps duplicates apart.
        entries = matrix.tocoo(copy=False)
    except ValueError as error:
        raise InputError(f"the sparse matrix is not valid: {error}") from None
    # A zero in a block or a diagonal is only padding.
    padded = matrix.format == "dia" or (matrix.format == "bsr" and matrix.blocksize != (1, 1))
    kept = entries.data != 0 if padded or matrix.dtype == np.bool_ else slice(None)
    edges = entries.row[kept], entries.col[kept], entries.data[kept]
    return from_edge_arrays(range(n), *edges, False, options)


def _from_dense(data: Any, options: Options) -> Graph:
    _refuse_table_options(options, "a matrix")
    try:
        matrix = np.asarray(data)
    except ValueError:
        raise InputError(f"the rows of the weight matrix differ in length; {_AS_EDGES}") from None
    n, notes = _checked_size(matrix.shape, matrix.dtype), []
    masked = isinstance(data, np.ma.MaskedArray)
    if masked or matrix.dtype.kind in "bO":
        require_memory(9 * n * n, f"converting a dense matrix of {n:,} vertices")
    if matrix.dtype.kind == "b":
        matrix = np.where(matrix, 1.0, np.inf)
    if masked:
        matrix = np.where(np.ma.getmaskarray(data), np.inf, matrix)
    if matrix.dtype.kind == "O":
        if "pandas" in sys.modules:
            # Its NA, unlike None, does not convert to NaN.
            matrix = np.where(sys.modules["pandas"].isna(matrix), np.nan, matrix)
        try:
            matrix = matrix.astype(np.float64)
        except (TypeError, ValueError, OverflowError) as error:
            raise InputError(f"a weight matrix must hold real numbers: {error}") from None
    if n in (2, 3) and _may_be_edges(data, matrix, options):
        notes.append(Doubt(f"this is read as a {n} x {n} matrix; {_AS_EDGES}"))
    try:
        return from_matrix(range(n), matrix, options, notes, zeros_are_edges=masked)
    except InputError as error:
        if not notes or isinstance(error, NegativeCycleError):
            raise
        raise InputError(str(error), advice=f"or, {_AS_EDGES}") from None


def _may_be_edges(data: Any, matrix: NDArray[Any], options: Options) -> bool:
    """Two or three edges make a square too, but seldom with zeros down its diagonal."""
    if not matrix.diagonal().any() or not (options.no_edge is None or isinstance(data[0], tuple)):
        return False
    ends = matrix[:, :2]
    return bool(((ends >= 0) & (ends < np.inf) & (ends == np.floor(ends))).all())
