"""The last step of every conversion and reader: from edges or a matrix to a `Graph`."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fwbench.errors import Doubt, InputError, NegativeCycleError, warn
from fwbench.graphs.graph import Graph, checked_labels, unchecked
from fwbench.reading.markers import marker_doubts, minus_one_is_marker, read_as_weight, zero_doubts
from fwbench.reading.options import Options, flag
from fwbench.resources import require_memory


def with_warnings(graph: Graph, prefix: str = "") -> Graph:
    """Issue each doubt among its notes as a warning."""
    for note in graph.notes:
        if isinstance(note, Doubt):
            warn(prefix + note)
    return graph


def from_edge_arrays(
    labels: Sequence[Hashable],
    tails: ArrayLike,
    heads: ArrayLike,
    weights: ArrayLike | None,
    two_way: ArrayLike,
    options: Options,
    notes: Sequence[str] = (),
) -> Graph:
    """`two_way`, one flag or one per edge, marks the edges that the input declares undirected."""
    if options.no_edge is not None:
        if weights is None:
            raise InputError(f"{flag('no_edge')} does not apply: the edges have no weights")
        weights = np.asarray(weights)
        weights = np.where(options.marks_no_edge(weights), np.inf, weights)
    if options.unweighted and weights is not None:
        weights = np.where(np.asarray(weights) == np.inf, np.inf, 1.0)
    flags = np.asarray(two_way, np.bool_)
    directed = not (flags.any() and flags.all()) if options.directed is None else options.directed
    if directed and flags.any():
        tails, heads = np.asarray(tails), np.asarray(heads)
        back = flags & (tails != heads)
        tails, heads = np.append(tails, heads[back]), np.append(heads, tails[back])
        if weights is not None:
            weights = np.append(weights, np.asarray(weights)[back])
        notes = [*notes, f"undirected edges stored in both directions: {back.sum():,}"]
    return Graph.from_arrays(
        len(labels), tails, heads, weights, directed, labels=labels, notes=notes
    )


def from_matrix(
    labels: Sequence[Hashable],
    matrix: NDArray[Any],
    options: Options,
    notes: Sequence[str] = (),
    *,
    zeros_are_edges: bool = False,
    symmetric: bool = False,
) -> Graph:
    """A dense matrix of real numbers, in which ``inf`` and the `no_edge` option mean no edge."""
    n, said = len(labels), list(notes)
    require_memory(2 * n * n, f"converting a dense matrix of {n:,} vertices")
    present = np.not_equal(matrix, np.inf, order="C")
    if options.no_edge is not None:
        present &= ~options.marks_no_edge(matrix)
    on_diagonal, diagonal = present.reshape(-1)[:: n + 1], matrix.diagonal()
    if loops := np.count_nonzero(on_diagonal & (diagonal > 0)):
        said.append(f"self-loops ignored: {loops:,}")
    on_diagonal &= diagonal < 0
    negative_loops, m = np.count_nonzero(on_diagonal), int(np.count_nonzero(present))
    require_memory(24 * m, f"a graph of {m:,} edges")

    places = present.reshape(-1).nonzero()[0]
    entries = matrix.take(places) if matrix.flags.c_contiguous else matrix[present]
    weights = np.add(entries, 0.0, dtype=np.float64)
    row_starts = np.arange(n + 1) * n
    indptr = places.searchsorted(row_starts)
    counts = indptr[1:] - indptr[:-1]
    places -= row_starts[:-1].repeat(counts)
    heads = places.astype(np.int32)
    if m and not weights[at := weights.argmin()] > -np.inf:
        raise InputError(
            f"the edge {labels[int(indptr.searchsorted(at, 'right')) - 1]!r} -> "
            f"{labels[heads[at]]!r} has weight {weights[at]}; if that means no edge, "
            f"say so with {flag('no_edge')}"
        )

    zeros = int(np.count_nonzero(weights == 0))
    if m and options.no_edge is None:
        complete = m - negative_loops == n * n - n
        if complete and zeros and not zeros_are_edges:
            said += zero_doubts(matrix, weights)
        if complete and not options.unweighted and minus_one_is_marker(weights):
            _refuse_minus_one_both_ways(labels, matrix)
        said += marker_doubts(weights, complete=complete)
    if zeros:
        said.append(f"zeros off the diagonal, read as edges of weight zero: {zeros:,}")
    if not (symmetric or options.unweighted or options.directed is False):
        return unchecked(n, indptr, heads, weights, checked_labels(labels, n), True, tuple(said))
    tails = np.arange(n, dtype=np.int32).repeat(counts)
    kept = tails >= heads if symmetric else slice(None)
    return from_edge_arrays(
        labels, tails[kept], heads[kept], weights[kept], symmetric, options, said
    )


def _refuse_minus_one_both_ways(labels: Sequence[Hashable], matrix: NDArray[Any]) -> None:
    """The solver would find a negative cycle too, but could not name its likely cause."""
    minus_one = np.asarray(matrix == -1)
    if len(pairs := np.argwhere(np.triu(minus_one & minus_one.T, 1))):
        u, v = (labels[row] for row in pairs[0])
        cycle = f"negative cycle {u!r} -> {v!r} -> {u!r} of weight -2"
        raise NegativeCycleError(f"{cycle}, since {read_as_weight('-1')}", [u, v])
