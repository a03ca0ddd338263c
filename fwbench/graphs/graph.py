"""The one graph type that generators and readers produce and algorithms consume."""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fwbench.errors import InputError
from fwbench.graphs.compress import compressed_rows
from fwbench.resources import require_memory

_MAX_VERTICES = 2**31 - 1


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """An immutable weighted graph on the vertices ``0 .. n-1``.

    Build one with `from_edges`, `from_arrays` or `fwbench.read_graph`. Parallel edges keep their
    smallest weight, and a self-loop is dropped unless it is negative. A weight of zero is an
    edge; a weight of ``inf`` is none; a duration counts in seconds. The constructor takes
    compressed sparse rows, such as scipy's, under the same rules, and checks and copies them.

    Attributes
    ----------
    n : int
        The number of vertices.
    indptr : ndarray of int64
        Where each vertex's edges start in `indices` and `weights`. All three are read-only.
    indices : ndarray of int32
        Each edge's target, sorted within a row. An undirected edge is stored in both directions.
    weights : ndarray of float64
    labels : sequence
        The vertices' own names, in row order.
    directed : bool
    notes : tuple of str
        What was assumed, merged or ignored on the way from the input to this graph.
    zones : tuple
        The labels of the vertices that a file declares as zones.
    no_through : tuple
        The labels of those that it closes to through paths.
    """

    n: int
    indptr: NDArray[np.int64]
    indices: NDArray[np.int32]
    weights: NDArray[np.float64]
    labels: Sequence[Hashable]
    directed: bool
    notes: tuple[str, ...] = ()
    zones: tuple[Hashable, ...] = ()
    no_through: tuple[Hashable, ...] = ()

    def __post_init__(self) -> None:
        # The kernels do not check bounds, so nothing that a caller hands over is taken on trust.
        n = _vertex_count(self.n)
        heads = _vertex_array(self.indices, n)
        tails = row_of_each_edge(self.indptr, n, len(heads))
        built = Graph.from_arrays(n, tails, heads, self.weights, labels=self.labels)
        if not (self.directed or is_symmetric(built)):
            raise InputError("an undirected graph must hold each edge in both directions")
        marked = {"zones": tuple(self.zones), "no_through": tuple(self.no_through)}
        for role, chosen in marked.items():
            if chosen and (unknown := set(chosen).difference(built.labels)):
                raise InputError(f"{role} has {unknown.pop()!r}, which is not a vertex's label")
        notes = (*self.notes, *built.notes)
        vars(self).update(vars(built), directed=bool(self.directed), notes=notes, **marked)

    def __reduce__(self) -> tuple[Any, ...]:
        # So that the copy's arrays are read-only too.
        return unchecked, tuple(vars(self).values())

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        return f"<Graph: {self.n:,} vertices, {self.edge_count:,} edges, {kind}>"

    @classmethod
    def from_edges(
        cls,
        n: int,
        edges: Iterable[Sequence[Any]],
        directed: bool = True,
        *,
        labels: Iterable[Hashable] | None = None,
    ) -> Graph:
        """Build a graph from ``(u, v, weight)`` triples; a pair ``(u, v)`` has weight 1.

        Examples
        --------
        >>> Graph.from_edges(3, [(0, 1, 2.5), (1, 2, 0)])
        <Graph: 3 vertices, 2 edges, directed>
        """
        sources, targets, weights = [], [], []
        for position, edge in enumerate(edges):
            if not hasattr(edge, "__len__") or len(edge) not in (2, 3):
                raise InputError(f"edge {position} is {edge!r}; expected (u, v) or (u, v, weight)")
            sources.append(edge[0])
            targets.append(edge[1])
            weights.append(edge[2] if len(edge) == 3 else 1)
        return cls.from_arrays(n, sources, targets, weights, directed, labels=labels)

    @classmethod
    def from_arrays(
        cls,
        n: int,
        sources: ArrayLike,
        targets: ArrayLike,
        weights: ArrayLike | None = None,
        directed: bool = True,
        *,
        labels: Iterable[Hashable] | None = None,
        notes: Iterable[str] = (),
    ) -> Graph:
        """Build a graph from parallel arrays of edge ends and weights (default: all 1)."""
        n = _vertex_count(n)
        names = checked_labels(labels, n)
        tails, heads = _vertex_array(sources, n), _vertex_array(targets, n)
        lengths = np.ones(len(tails)) if weights is None else weights
        lengths = _number_array(in_seconds(lengths), "weight")
        if np.ma.isMaskedArray(weights):
            lengths = np.where(np.ma.getmaskarray(weights), np.inf, lengths)
        if not len(tails) == len(heads) == len(lengths):
            raise InputError(
                f"{len(tails)} sources, {len(heads)} targets and {len(lengths)} weights: "
                "each edge needs one of each"
            )
        invalid = ~(lengths > -np.inf)
        if invalid.any():
            at = int(invalid.argmax())
            raise InputError(
                f"the edge {names[tails[at]]!r} -> {names[heads[at]]!r} has weight "
                f"{lengths[at]}; a weight must be a number, or inf for no edge"
            )

        ignored_loops = (tails == heads) & (lengths >= 0)
        dropped = ignored_loops | (lengths == np.inf)
        if dropped.any():
            tails, heads, lengths = tails[~dropped], heads[~dropped], lengths[~dropped]
        if not directed:
            mirrored = tails != heads
            tails, heads = np.append(tails, heads[mirrored]), np.append(heads, tails[mirrored])
            lengths = np.append(lengths, lengths[mirrored])
        indptr, indices, lightest = compressed_rows(n, tails, heads, lengths)

        all_notes = list(notes)
        if merged := (len(lengths) - len(lightest)) // (1 if directed else 2):
            all_notes.append(f"duplicate edges merged, keeping the smallest weight: {merged:,}")
        if loops := np.count_nonzero(ignored_loops):
            all_notes.append(f"self-loops ignored: {loops:,}")
        return unchecked(n, indptr, indices, lightest, names, bool(directed), tuple(all_notes))

    @property
    def sources(self) -> NDArray[np.int32]:
        """The row of each stored edge, to go with `indices` and `weights`."""
        return np.repeat(np.arange(self.n, dtype=np.int32), np.diff(self.indptr))

    @property
    def edge_count(self) -> int:
        """The number of edges; an undirected edge counts once."""
        if self.directed:
            return len(self.indices)
        return int(np.count_nonzero(self.sources <= self.indices))

    def stored_edges(self) -> list[tuple[int, int, float]]:
        """Every ``(u, v, weight)`` by row index; an undirected edge appears in both directions."""
        columns = (self.sources.tolist(), self.indices.tolist(), self.weights.tolist())
        return list(zip(*columns, strict=True))

    def to_dense(self) -> NDArray[np.float64]:
        """A new weight matrix: ``inf`` where there is no edge, zero on the diagonal."""
        matrix = np.full((self.n, self.n), np.inf)
        np.fill_diagonal(matrix, 0.0)
        matrix[self.sources, self.indices] = self.weights
        return matrix

    def to_sparse(self) -> Any:
        """A new ``scipy.sparse.csr_array`` of the weights, with zero weights stored."""
        from scipy.sparse import csr_array

        # scipy's graph routines take 32-bit indices only.
        indptr = self.indptr.astype(np.int32 if len(self.indices) < 2**31 else np.int64)
        return csr_array((self.weights, self.indices, indptr), shape=(self.n, self.n), copy=True)


def unchecked(
    n: int,
    indptr: NDArray[np.int64],
    indices: NDArray[np.int32],
    weights: NDArray[np.float64],
    labels: Sequence[Hashable],
    directed: bool,
    notes: tuple[str, ...] = (),
    zones: tuple[Hashable, ...] = (),
    no_through: tuple[Hashable, ...] = (),
) -> Graph:
    """A graph that takes over arrays which are already as `Graph` describes them."""
    for array in (indptr, indices, weights):
        array.setflags(write=False)
    graph = object.__new__(Graph)
    vars(graph).update(n=n, indptr=indptr, indices=indices, weights=weights, labels=labels)
    vars(graph).update(directed=directed, notes=notes, zones=zones, no_through=no_through)
    return graph


def amended(graph: Graph, **changes: Any) -> Graph:
    """`dataclasses.replace` without the constructor's checks and copies."""
    return unchecked(**vars(graph) | changes)


def is_symmetric(graph: Graph) -> bool:
    """Whether every edge has a way back of the same weight."""
    mirror = compressed_rows(graph.n, graph.indices, graph.sources, graph.weights)
    own = graph.indptr, graph.indices, graph.weights
    return all(np.array_equal(mirror[at], own[at]) for at in range(3))


def row_of_each_edge(indptr: Any, n: int, m: int) -> NDArray[np.int32]:
    """The tails of m edges in compressed sparse rows, whose `indptr` is checked."""
    starts = np.asarray(indptr)
    if starts.shape == (n + 1,) and starts.dtype.kind in "iu":
        counts: NDArray[Any] = np.diff(starts.astype(np.int64))
        if starts[0] == 0 and starts[-1] == m and (counts >= 0).all():
            return np.arange(n, dtype=np.int32).repeat(counts)
    raise InputError(f"indptr must be {n + 1:,} integers that rise from 0 to {m:,}")


def _vertex_count(n: Any) -> int:
    """`n` as an int, or an error if no graph here can have that many vertices."""
    try:
        count = operator.index(n)
    except TypeError:
        raise InputError(f"the number of vertices must be an integer, not {n!r}") from None
    if not 0 <= count <= _MAX_VERTICES:
        raise InputError(f"the number of vertices must be 0 to {_MAX_VERTICES:,}, not {count:,}")
    require_memory(24 * count, f"a graph of {count:,} vertices")
    return count


def checked_labels(labels: Iterable[Hashable] | None, n: int) -> Sequence[Hashable]:
    """`n` distinct, hashable labels, which are 0 to n - 1 if none are given."""
    if labels is None:
        return range(n)
    names = labels if isinstance(labels, range) else tuple(labels)
    if len(names) != n:
        raise InputError(f"{len(names):,} labels for {n:,} vertices")
    try:
        distinct = n if isinstance(names, range) else len(set(names))
    except TypeError as error:
        raise InputError(f"labels must be hashable: {error}") from None
    if distinct != n:
        raise InputError(f"two vertices have the label {Counter(names).most_common(1)[0][0]!r}")
    return names


def in_seconds(weights: Any) -> Any:
    """Durations as seconds, whatever their resolution. Other weights stay as they are."""
    with suppress(TypeError, ValueError):
        values = np.asarray(weights)
        if values.dtype.kind == "O" and isinstance(next(values.flat, None), timedelta):
            values = values.astype("m8[us]")
        if values.dtype.kind == "m":
            return values / np.timedelta64(1, "s")
        # A long list is converted only once.
        return values if isinstance(weights, list) and values.dtype.kind in "fi" else weights
    return weights


def _number_array(values: Any, role: str) -> NDArray[np.float64]:
    """The values as float64, or an error that names the first one that is no number."""
    with suppress(TypeError, ValueError, OverflowError):
        if np.ndim(values) == 1 and not np.iscomplexobj(values):
            return np.asarray(values, dtype=np.float64)
    for position, value in enumerate(values if np.iterable(values) else ()):
        try:
            float(value.item() if isinstance(value, np.generic) else value)
        except (TypeError, ValueError, OverflowError):
            raise InputError(
                f"edge {position} has the {role} {value!r}, which is not a real number"
            ) from None
    raise InputError(f"expected a flat sequence with one {role} for each edge")


def _vertex_array(values: Any, n: int) -> NDArray[np.int32]:
    """The values as int32, or an error that names the first one that is no vertex."""
    if np.ma.is_masked(values):
        raise InputError(f"edge {np.ma.getmaskarray(values).argmax()} has a masked vertex")
    integral = isinstance(values, np.ndarray) and values.ndim == 1 and values.dtype.kind in "iu"
    numbers = values if integral else _number_array(values, "vertex")
    valid = (numbers >= 0) & (numbers < n)
    if not integral:
        valid &= numbers == np.floor(numbers)
    if not valid.all():
        at = int(valid.argmin())
        raise InputError(
            f"edge {at} has the vertex {numbers[at]:.15g}; "
            f"vertices are the integers from 0 to {n - 1}"
        )
    return np.asarray(numbers, np.int32)
