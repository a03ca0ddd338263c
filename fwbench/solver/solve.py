"""The library calls."""

from collections.abc import Generator, Hashable, Iterable, Iterator
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any

from numpy.typing import DTypeLike

from fwbench.errors import warn
from fwbench.graphs.graph import Graph
from fwbench.reading.convert import as_graph
from fwbench.reading.options import FOR_OBJECTS, taking_options
from fwbench.runtime.signals import signals_held
from fwbench.solver.answer import answer_at_once, answer_in_blocks
from fwbench.solver.feedback import feedback, feedback_to, progress_bar, stderr_is_terminal
from fwbench.solver.query import Query, checked_cutoff, checked_query
from fwbench.solver.result import Result

if TYPE_CHECKING:
    from fwbench.solver.sparse_result import SparseResult

Labels = Iterable[Hashable] | Hashable | None


@taking_options(*FOR_OBJECTS)
def solve(
    graph: Any,
    method: str = "fast",
    threads: int | None = None,
    *,
    sources: Labels = None,
    targets: Labels = None,
    no_through: Labels = None,
    cutoff: float | None = None,
    dtype: DTypeLike = "float64",
    progress: bool | None = None,
    **reading: Any,
) -> Result:
    """Find the shortest distance between every pair of vertices, or between chosen ones.

    Parameters
    ----------
    graph : Graph, scipy sparse array, ndarray, masked array, networkx graph or DataFrame
        A matrix holds the weight of u -> v at ``[u, v]``. A table of pandas, polars or Arrow is
        an edge list, or a matrix if its rows and columns agree. The input is never modified.
    method : str
        A name from ``python -m fwbench list``.
    threads : int, optional
        For methods that can use several. The default is the cores that this process may use.
    weight : str, optional
        The DataFrame column or networkx attribute with the weights, or ``"none"`` for weights of 1.
    directed : bool, optional
        False makes every edge two-way. By default the input decides; tables are directed.
    no_edge : float, optional
        The entry of a dense matrix that means no edge, besides ``inf``. A matrix with zeros off
        its diagonal and no ``inf`` is ambiguous, and needs ``no_edge=0`` or ``no_edge=inf``.
    ends : pair, optional
        The source and target columns of a DataFrame.
    reverse_weight, oneway : str, optional
        The column or attribute with the weights of the way back, and the one that marks the
        one-way edges, as in `read_graph`.
    sources, targets : labels, optional
        The result's rows and columns, in this order. The default is every vertex. With ``fast``,
        time and memory follow the choice; other methods solve everything first.
    no_through : labels, optional
        Vertices where a path may start or end, but which it may not pass.
    cutoff : float, optional
        A longer distance counts as no path. The result is no smaller for it: see `solve_within`.
    dtype : float64, float32 or an integer type
        In an integer type, the largest value marks no path, and a distance that is not an integer
        or does not fit is refused.
    progress : bool, optional
        Whether to show a bar on standard error once a solve has taken a second. By default it
        shows if that is a terminal.

    Raises
    ------
    NegativeCycleError
        If some cycle has negative weight.
    InputError
        If the input is invalid or ambiguous, or the result would not fit in memory.

    Examples
    --------
    >>> import fwbench
    >>> result = fwbench.solve(fwbench.Graph.from_edges(3, [(0, 1, 2), (1, 2, -1), (0, 2, 5)]))
    >>> result.distances[0].tolist(), result.path(0, 2)
    ([0.0, 2.0, 1.0], [0, 1, 2])
    >>> fwbench.solve(result.graph, sources=[0], targets=[2, 1], no_through=[1]).distances
    array([[5., 2.]])
    """
    graph = as_graph(graph, **reading)
    query = checked_query(graph, method, threads, sources, targets, no_through, cutoff, dtype)
    if graph.no_through and no_through is None:
        _warn_of_through_paths(graph)
    if not (stderr_is_terminal() if progress is None else progress):
        return Result(graph, answer_at_once(query), method, query)
    with feedback(True):
        return Result(graph, answer_at_once(query), method, query)


@taking_options(*FOR_OBJECTS)
def solve_blocks(
    graph: Any,
    method: str = "fast",
    threads: int | None = None,
    *,
    sources: Labels = None,
    targets: Labels = None,
    no_through: Labels = None,
    cutoff: float | None = None,
    dtype: DTypeLike = "float64",
    progress: bool | None = None,
    **reading: Any,
) -> Iterator[Result]:
    """`solve`, as one `Result` for each group of sources, in order and in bounded memory.

    The graph is planned once. A block takes about 130 MB, and the caller may keep or change it.

    Examples
    --------
    >>> import fwbench
    >>> ring = fwbench.Graph.from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)])
    >>> float(max(block.distances.max() for block in fwbench.solve_blocks(ring)))
    3.0
    """
    graph = as_graph(graph, **reading)
    query = checked_query(graph, method, threads, sources, targets, no_through, cutoff, dtype)
    if graph.no_through and no_through is None:
        _warn_of_through_paths(graph)
    return blocks(query, progress)


@taking_options(*FOR_OBJECTS)
def solve_within(
    graph: Any,
    cutoff: float,
    *,
    threads: int | None = None,
    sources: Labels = None,
    targets: Labels = None,
    no_through: Labels = None,
    progress: bool | None = None,
    **reading: Any,
) -> "SparseResult":
    """Find every distance of at most `cutoff`, in time and memory that follow their number.

    The other parameters are those of `solve`.

    Raises
    ------
    InputError
        If a weight is negative, the input is invalid, or the answer outgrows the memory.

    Examples
    --------
    >>> import fwbench
    >>> chain = fwbench.Graph.from_edges(3, [(0, 1, 2), (1, 2, 3)], labels="abc")
    >>> fwbench.solve_within(chain, cutoff=4, sources=["a"]).to_frame()
      from to  distance
    0    a  a       0.0
    1    a  b       2.0
    """
    with signals_held():
        from fwbench.solver.sparse_result import SparseResult

    graph = as_graph(graph, **reading)
    cutoff = checked_cutoff(cutoff)
    query = checked_query(graph, "fast", threads, sources, targets, no_through, cutoff)
    if graph.no_through and no_through is None:
        _warn_of_through_paths(graph)
    with feedback(progress):
        return SparseResult(query)


def blocks(query: Query, progress: bool | None) -> Generator[Result, None, None]:
    """`solve_blocks` for a query that has been checked."""
    show = stderr_is_terminal() if progress is None else progress
    (sources, _), answers = query.vertices, answer_in_blocks(query)
    with progress_bar() as bar:
        while True:
            # Not across the yield, where the caller's own solves would report to this bar.
            with feedback_to(bar) if show else nullcontext():
                start, distances = next(answers, (0, None))
            if distances is None:
                return
            block_query = query.for_sources(sources[start : start + len(distances)])
            yield Result(query.graph, distances, query.method, block_query)
            del distances


def _warn_of_through_paths(graph: Graph) -> None:
    warn(
        f"the graph's file forbids paths through {len(graph.no_through):,} vertices, yet these "
        "distances allow them; pass no_through=graph.no_through, or no_through=() to allow them"
    )
