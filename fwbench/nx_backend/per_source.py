"""networkx's all-pairs functions that give a dict for each source: lengths, paths, or both."""

import numbers
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, islice
from typing import Any

import networkx as nx
import numpy as np

from fwbench import first_call
from fwbench.errors import InputError
from fwbench.nx_backend import worth
from fwbench.nx_backend.bridge import Converted
from fwbench.nx_backend.worth import LeftToNetworkx, original
from fwbench.runtime.signals import signals_held

PerSource = Iterator[tuple[Any, Any]]

# Gives a row for each of some sources, or None for one that is left to networkx.
Solve = Callable[[Converted, list[Any]], Iterator[Any]]


def all_pairs_shortest_path_length(G: Any, cutoff: Any = None) -> PerSource:
    # Making the dicts is most of a shallow breadth-first search, and we must make them too.
    if len(G) > worth.SMALL and cutoff is not None and _cutoff_value(cutoff) < 4:
        raise LeftToNetworkx
    # networkx finishes the level in which the cutoff falls.
    solve = partial(_lengths, cutoff=float(np.ceil(_cutoff_value(cutoff))))
    return _per_source(G, solve, "single_source_shortest_path_length", cutoff=cutoff)


def all_pairs_shortest_path(G: Any, cutoff: Any = None) -> PerSource:
    solve = partial(_paths, cutoff=float(np.ceil(_cutoff_value(cutoff))))
    return _per_source(G, solve, "single_source_shortest_path", cutoff=cutoff)


def all_pairs_dijkstra_path_length(G: Any, cutoff: Any = None, weight: Any = "weight") -> PerSource:
    solve = partial(_lengths, cutoff=_cutoff_value(cutoff))
    return _per_source(G, solve, "single_source_dijkstra_path_length", cutoff=cutoff, weight=weight)


def all_pairs_dijkstra_path(G: Any, cutoff: Any = None, weight: Any = "weight") -> PerSource:
    solve = partial(_paths, cutoff=_cutoff_value(cutoff))
    return _per_source(G, solve, "single_source_dijkstra_path", cutoff=cutoff, weight=weight)


def all_pairs_dijkstra(G: Any, cutoff: Any = None, weight: Any = "weight") -> PerSource:
    solve = partial(_paths, cutoff=_cutoff_value(cutoff), with_lengths=True)
    return _per_source(G, solve, "single_source_dijkstra", cutoff=cutoff, weight=weight)


def all_pairs_bellman_ford_path_length(G: Any, weight: Any = "weight") -> PerSource:
    solve = partial(_lengths, cutoff=np.inf)
    return _per_source(G, solve, "single_source_bellman_ford_path_length", weight=weight)


def johnson(G: Any, weight: Any = "weight") -> Any:
    estimate = worth.require_far_reaching(G, list(G), weight)
    converted = Converted(G, weight, estimate, negative=True)
    if converted.weights.min(initial=0) < 0:
        h = _potentials(converted)
        converted.weights = converted.weights + h[converted.tails] - h[converted.heads]
    return dict(zip(G, _paths(converted, converted.nodes, np.inf), strict=True))


def _potentials(converted: Converted) -> Any:
    """networkx's own, since their rounding decides between paths."""
    n = len(converted.nodes)
    rooted = nx.DiGraph((n, v, {"weight": 0.0}) for v in range(n))
    rooted.add_weighted_edges_from(converted.graph().stored_edges())
    try:
        found = original("single_source_bellman_ford_path_length")(rooted, n)
    except nx.NetworkXUnbounded:
        raise LeftToNetworkx from None
    return np.array([found[v] for v in range(n)])


def _cutoff_value(cutoff: Any) -> float:
    """The cutoff as a float. One that is negative or no number is left to networkx."""
    if cutoff is not None and not (isinstance(cutoff, numbers.Real) and float(cutoff) >= 0):
        raise LeftToNetworkx
    return np.inf if cutoff is None else float(cutoff)


def _per_source(G: Any, solve: Solve, name: str, **options: Any) -> PerSource:
    """Each source with its row, by `solve` where that pays, and else by networkx's function `name`.

    networkx gives the first rows, as a caller may want no more. They show whether the rest pays.
    """
    search, weight = partial(original(name), G, **options), options.get("weight")
    negative = name == "single_source_bellman_ford_path_length"
    n, waiting, reached = len(G), iter(G), 0
    trial_rows = 0 if n <= worth.SMALL else 16 + min(n // 24, 160)
    for source in islice(waiting, trial_rows):
        row = search(source)
        reached += len(row[0] if isinstance(row, tuple) else row)
        yield source, row
    rest, done = list(waiting), 0
    # A row of ours costs as much as networkx's with 30 nodes, or with a sixteenth of them all.
    reaches_far = reached >= trial_rows * (30 + n // 16)
    # networkx's breadth-first search of a dense graph ends almost at once.
    may_be_quick = trial_rows > 0 and weight is None
    if rest and reaches_far and not (may_be_quick and 8 * worth.stored_edges(G) >= n * n):
        mean_reached = reached / trial_rows if trial_rows else n
        estimate = partial(worth.search_seconds, G, weight, len(rest) * mean_reached)
        with suppress(LeftToNetworkx, InputError, first_call.Postponed):
            for row in solve(Converted(G, weight, estimate, negative), rest):
                yield rest[done], search(rest[done]) if row is None else row
                done += 1
    for source in rest[done:]:
        yield source, first_call.account.run_original(partial(search, source))


def _lengths(converted: Converted, sources: list[Any], cutoff: float) -> Iterator[Any]:
    """Each source's dict, nearest node first; None if rounding decides what the cutoff keeps."""
    nodes = np.fromiter(converted.nodes, object, len(converted.nodes))
    margin = 0 if converted.integral or cutoff == np.inf else 1e-11 * cutoff
    rows = chain.from_iterable(converted.blocks(sources, cutoff=cutoff + margin))
    for source, row in zip(sources, rows, strict=True):
        kept = np.flatnonzero(row < np.inf)
        kept = kept[row[kept].argsort()]
        values = row[kept]
        if margin and values[-1] >= cutoff - margin:
            yield None
            continue
        lengths = {source: 0}
        lengths.update(zip(nodes[kept].tolist(), converted.lengths(values), strict=True))
        lengths[source] = 0
        yield lengths


def _paths(
    converted: Converted, sources: list[Any], cutoff: float, with_lengths: bool = False
) -> Iterator[Any]:
    """Each source's dict of the very paths that networkx would choose."""
    with signals_held():
        from fwbench.algorithms.routines.adjacency import adjacency
        from fwbench.nx_backend import ties
    n = len(converted.nodes)
    nodes = np.fromiter(converted.nodes, object, n)
    first = converted.tails.searchsorted(np.arange(n + 1))
    edges = adjacency(first, converted.heads, converted.weights)
    distance, (settled, parent) = np.full(n, np.inf), np.empty((2, n), np.int64)
    search = partial(ties.search, edges, bool((converted.weights == 1).all()))
    for source in sources:
        with converted.solving():
            count = search(converted.row[source], cutoff, distance, settled, parent)
        order, lists = settled[:count], [[source]]
        reached = nodes[order].tolist()
        for place, node in zip(parent[order[1:]].tolist(), reached[1:], strict=True):
            lists.append(lists[place] + [node])
        paths = dict(zip(reached, lists, strict=True))
        if with_lengths:
            lengths = [0, *converted.lengths(distance[order[1:]])]
            yield dict(zip(reached, lengths, strict=True)), paths
        else:
            yield paths
        distance[order] = np.inf
