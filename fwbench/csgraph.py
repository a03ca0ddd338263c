"""`scipy.sparse.csgraph`, with its shortest-path functions solved by ``fast``.

scipy's signatures, rules and errors apply, and its manual describes the parameters. The installed
scipy reads the input. All other names are scipy's own.

scipy itself answers the calls that it finishes sooner: very small graphs, `min_only`, Dijkstra from
fewer than 48 sources, under a small `limit` or where little is reachable, and predecessors with
under 150,000 entries. It also answers those on which it has rules of its own: a negative cycle,
negative weights under Dijkstra, a stored ``inf`` or NaN, input that its Floyd-Warshall and its
Dijkstra read differently, and malformed calls.

The other calls differ from scipy's in these ways:

- Fractional weights are summed in another order, so the last bits may differ, and with them the
  fate of a distance that equals `limit`.
- Among equally short paths, the predecessors may describe another one.
- ``overwrite=True`` leaves the input as it is.
- A cycle that is negative only by rounding may be accepted.
- `dijkstra` raises `NegativeCycleError` if its sources lead to a negative cycle, where scipy's runs
  out of memory. If they lead to a negative edge on any cycle, that check loads and compiles the
  solver's guard even on a first call.
- An array in Fortran order, as from ``DataFrame.to_numpy()``, gets the right distances from every
  method. scipy's Floyd-Warshall returns its weights unchanged.
- A result that would not fit raises `MemoryError` before any work.

>>> from fwbench import csgraph
>>> csgraph.dijkstra([[0, 2, 0], [0, 0, 3], [0, 0, 0]], indices=0)
array([0., 2., 5.])
"""

import numbers
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph as _scipy_module

import fwbench
from fwbench import first_call
from fwbench.errors import InputError, TooLargeError
from fwbench.graphs.symmetry import keep_symmetry
from fwbench.runtime.signals import signals_held

__all__ = list(_scipy_module.__all__)

# Bound now, so that a program may patch scipy's module with these functions.
_scipy = SimpleNamespace(**{name: getattr(_scipy_module, name) for name in __all__})
# Every name starts as scipy's own, and five are defined anew below.
globals().update(vars(_scipy))

# scipy's seconds for settling a vertex, and for one relaxation.
_VERTEX, _EDGE = 8e-8, 2e-9
# A call that scipy ends sooner than this cannot repay our fixed costs.
_SHORTEST_CALL = 3e-4
# Converting and planning cost about as much as this many of scipy's full searches.
_SEARCHES_TO_PAY = 24
# A smaller result is not worth trial searches. Predecessors or a limit take us a second pass,
# which needs a larger result still.
_FEWEST_ENTRIES, _FEWEST_IN_TWO_PASSES = 30_000, 150_000


class _Call(NamedTuple):
    """A caller's arguments besides the graph, unchecked. `method` is as in `shortest_path`."""

    method: Any
    directed: Any
    indices: Any
    predecessors: Any
    unweighted: Any
    limit: Any = np.inf
    min_only: Any = False


def shortest_path(
    csgraph: Any,
    method: str = "auto",
    directed: bool = True,
    return_predecessors: bool = False,
    unweighted: bool = False,
    overwrite: bool = False,
    indices: Any = None,
) -> Any:
    """As scipy's. `method` decides which rules apply, and the input is never overwritten."""
    options = method, directed, return_predecessors, unweighted, False, indices
    call = _Call(method, directed, indices, return_predecessors, unweighted)
    return _answer(csgraph, call, lambda given: _scipy.shortest_path(given, *options))


def dijkstra(
    csgraph: Any,
    directed: bool = True,
    indices: Any = None,
    return_predecessors: bool = False,
    unweighted: bool = False,
    limit: float = np.inf,
    min_only: bool = False,
) -> Any:
    """As scipy's, but a negative cycle that the sources lead to is an error."""
    options = directed, indices, return_predecessors, unweighted, limit, min_only
    return _answer(csgraph, _Call("D", *options), lambda given: _scipy.dijkstra(given, *options))


def floyd_warshall(
    csgraph: Any,
    directed: bool = True,
    return_predecessors: bool = False,
    unweighted: bool = False,
    overwrite: bool = False,
) -> Any:
    """As scipy's. The input is never overwritten."""
    options = directed, return_predecessors, unweighted
    call = _Call("FW", directed, None, return_predecessors, unweighted)
    return _answer(csgraph, call, lambda given: _scipy.floyd_warshall(given, *options))


def johnson(
    csgraph: Any,
    directed: bool = True,
    indices: Any = None,
    return_predecessors: bool = False,
    unweighted: bool = False,
) -> Any:
    """As scipy's."""
    options = directed, indices, return_predecessors, unweighted
    return _answer(csgraph, _Call("J", *options), lambda given: _scipy.johnson(given, *options))


def bellman_ford(
    csgraph: Any,
    directed: bool = True,
    indices: Any = None,
    return_predecessors: bool = False,
    unweighted: bool = False,
) -> Any:
    """As scipy's."""
    options = directed, indices, return_predecessors, unweighted
    call = _Call("BF", *options)
    return _answer(csgraph, call, lambda given: _scipy.bellman_ford(given, *options))


def _answer(csgraph: Any, call: _Call, original: Callable[[Any], Any]) -> Any:
    """Answer by `fast` if that is sooner and gives scipy's result, and else by `original`."""
    csgraph = _in_c_order(csgraph)
    matrix = _as_csr(csgraph, call) if _well_formed(call) else None
    sources = None if matrix is None else _sources(call.indices, matrix.shape[0])
    if matrix is None or sources is None:
        return original(csgraph)
    negative = matrix.data.min(initial=0) < 0
    if not (by_floyd_warshall := _may_run_floyd_warshall(csgraph, matrix, call)):
        # This spares scipy a second conversion.
        csgraph = matrix
    elif not _floyd_warshall_agrees(csgraph, matrix):
        return original(csgraph)
    if negative and call.method == "D" and not call.unweighted:
        _refuse_negative_cycle(matrix, sources, call)
    # On these scipy warns of the negative weights, or has rules of its own.
    if call.min_only or (negative and (call.method == "D" or call.unweighted)):
        return original(csgraph)
    seconds = _seconds_to_save(matrix, sources, call, negative)
    if seconds == 0:
        return original(csgraph)
    if first_call.account.can_try(lambda: seconds) and np.isfinite(matrix.data).all():
        # On a negative cycle, or on sums that overflow, scipy has its own opinion.
        with suppress(first_call.Postponed, InputError), first_call.account.trying(lambda: seconds):
            return _solved(matrix, sources, call, by_floyd_warshall)
    return first_call.account.run_original(partial(original, csgraph))


def _in_c_order(csgraph: Any) -> Any:
    """In any other order, scipy's Floyd-Warshall returns the weights as if they were distances."""
    if hasattr(csgraph, "to_numpy"):
        csgraph = csgraph.to_numpy()
    if isinstance(csgraph, np.ndarray) and not csgraph.flags.c_contiguous:
        return csgraph.copy(order="C")
    return csgraph


def _well_formed(call: _Call) -> bool:
    """Whether scipy would accept the method and the limit. If not, it raises its own error."""
    if call.method == "FW":
        return call.indices is None
    known = call.method in ("auto", "D", "J", "BF")
    return known and isinstance(call.limit, numbers.Real) and float(call.limit) >= 0


def _as_csr(csgraph: Any, call: _Call) -> Any:
    """The CSR matrix that scipy's searches would run on; None for input that is left to scipy."""
    with suppress(AttributeError, IndexError, TypeError, ValueError):
        if isinstance(csgraph, list | tuple) and call.method != "auto":
            csgraph = np.asarray(csgraph)
        if csgraph.dtype.kind in "biuf" and csgraph.shape[0]:
            # This one is private. Should it move, scipy answers everything.
            return _scipy_module._validation.validate_graph(
                csgraph, call.directed, dense_output=False
            )
    return None


def _sources(indices: Any, n: int) -> Any:
    """Vertices in the shape of `indices`; None for indices that are left to scipy."""
    if indices is None:
        return np.arange(n)
    chosen = np.asarray(indices)
    if chosen.dtype.kind not in "iu" or not chosen.size or chosen.min() < -n or chosen.max() >= n:
        return None
    return chosen.astype(np.int64) % n


def _may_run_floyd_warshall(csgraph: Any, matrix: Any, call: _Call) -> bool:
    """Whether scipy might use its Floyd-Warshall, which reads the input in its own way."""
    if call.method != "auto" or call.indices is not None:
        return bool(call.method == "FW")
    # scipy picks it once a quarter of the entries are edges. This leaves a margin.
    return bool(8 * getattr(csgraph, "nnz", matrix.nnz) >= matrix.shape[0] ** 2)


def _floyd_warshall_agrees(csgraph: Any, matrix: Any) -> bool:
    """It takes only some formats, and has its own rules for repeated entries and masked zeros."""
    if sparse.issparse(csgraph):
        return csgraph.format in ("csr", "csc", "lil") and csgraph.nnz == matrix.nnz
    return bool(matrix.data.all())


def _seconds_to_save(matrix: Any, sources: Any, call: _Call, negative: bool) -> float:
    """About the time that scipy would take, or zero if we would not be quicker."""
    n, m, method = matrix.shape[0], matrix.nnz * (1 if call.directed else 2), call.method
    if method == "auto" and call.indices is None and 4 * matrix.nnz >= n * n:
        method = "FW"
    elif method == "auto" or (method == "J" and call.unweighted):
        method = "J" if negative else "D"
    searches = sources.size * (n * _VERTEX + m * _EDGE)
    seconds = {
        "D": searches,
        "J": n * m * _EDGE + (searches if m >= 2 * n else 0.0),
        "BF": sources.size * n * m * _EDGE,
        # It skips a row that does not reach the pivot.
        "FW": n * n * (n if m >= 2 * n else 2) * _EDGE / 3,
    }[method]
    two_passes = call.predecessors or call.limit < np.inf
    if two_passes and not negative and sources.size * n < _FEWEST_IN_TWO_PASSES:
        return 0.0
    if method == "D" and seconds >= _SHORTEST_CALL:
        seconds *= _share_searched(matrix, sources, call)
    return seconds if seconds >= _SHORTEST_CALL else 0.0


def _share_searched(matrix: Any, sources: Any, call: _Call) -> float:
    """The share of the graph that a search reaches, or zero if we would not gain."""
    n, m = matrix.shape[0], matrix.nnz
    if sources.size < 2 * _SEARCHES_TO_PAY:
        return 0.0
    if sources.size * n < _FEWEST_ENTRIES:
        return 1.0 if sources.size >= n and m >= 2 * n else 0.0
    if call.limit < np.inf:
        # scipy may do little but fill its result, and a trial must cost less than that.
        step = 1 + m // 500
        usable = step * np.count_nonzero(matrix.data[::step] <= call.limit)
        if sources.size * n < 16 * m or 2 * usable < n:
            return 0.0
    count = min(2 + sources.size // 500, 16)
    tried = sources.flat[(2 * np.arange(count) + 1) * sources.size // (2 * count)]
    found = _scipy.dijkstra(matrix, call.directed, tried, False, call.unweighted, call.limit)
    share = float(np.isfinite(found).mean())
    return share if share >= 0.02 and share * sources.size >= _SEARCHES_TO_PAY else 0.0


def _refuse_negative_cycle(matrix: Any, sources: Any, call: _Call) -> None:
    """scipy's Dijkstra would go round one that its sources lead to until the memory is full."""
    magnitudes = matrix.copy()
    magnitudes.data = abs(matrix.data)
    nearest = _scipy.dijkstra(
        magnitudes, call.directed, sources.ravel(), limit=call.limit, min_only=True
    )
    _, component = _scipy.connected_components(matrix, call.directed, "strong")
    edges = matrix.tocoo()
    reached = np.isfinite(nearest[edges.row] + nearest[edges.col] + edges.data)
    kept = reached & (component[edges.row] == component[edges.col])
    # The solver is loaded only if a negative edge lies on a cycle.
    if edges.data[kept].min(initial=0) < 0:
        # In a smaller unit, no weight is refused for its size.
        arrays = edges.row[kept], edges.col[kept], edges.data[kept] / 2**40
        graph = fwbench.Graph.from_arrays(len(nearest), *arrays, bool(call.directed))
        with signals_held():
            from fwbench.algorithms.routines.negative import guard
        try:
            guard(graph)
        except fwbench.NegativeCycleError as error:
            place = f"through vertex {error.cycle[0]}"
            raise _scipy.NegativeCycleError(f"the sources reach a negative cycle {place}") from None


def _solved(matrix: Any, sources: Any, call: _Call, by_floyd_warshall: bool) -> Any:
    """`fast`'s answer, in scipy's shape."""
    n, stored = matrix.shape[0], slice(matrix.nnz)
    tails = np.arange(n, dtype=np.int32).repeat(np.diff(matrix.indptr))
    weights = None if call.unweighted else matrix.data[stored]
    graph = fwbench.Graph.from_arrays(
        n, tails, matrix.indices[stored], weights, bool(call.directed)
    )
    rows, shape = None if call.indices is None else sources.ravel(), (*sources.shape, n)
    try:
        result = fwbench.solve(graph, sources=rows, cutoff=float(call.limit), progress=False)
        if by_floyd_warshall:
            keep_symmetry(graph, result.distances)
        if call.predecessors:
            return result.distances.reshape(shape), result.predecessors().reshape(shape)
        return result.distances.reshape(shape)
    except TooLargeError as error:
        raise MemoryError(error.cause) from None
