"""From a networkx graph to blocks of distances."""

from collections.abc import Iterator
from contextlib import AbstractContextManager
from itertools import chain
from typing import Any

import numpy as np

import fwbench
from fwbench import first_call
from fwbench.algorithms.algorithm import Floats, Matrix
from fwbench.nx_backend.worth import LeftToNetworkx


class Converted:
    """A graph's edges in networkx's order, as arrays. Vertex i is ``nodes[i]``.

    An edge without the attribute has the weight `missing`. `integral` says that every weight is of
    an integer type, so that networkx's distances would be too. `estimate` is networkx's time for
    the call, which decides whether kernels may be loaded or compiled.
    """

    def __init__(
        self,
        G: Any,
        weight: Any,
        estimate: first_call.Estimate,
        negative: bool = False,
        nodes: Any = None,
        missing: float = 1,
    ) -> None:
        if not first_call.account.can_try(estimate):
            raise first_call.Postponed
        self._estimate = estimate
        self.nodes = list(G if nodes is None else nodes)
        self.row = {node: row for row, node in enumerate(self.nodes)}
        neighbours_of = _as_dicts(map(G._adj.__getitem__, self.nodes))
        tails = np.arange(len(neighbours_of)).repeat(list(map(len, neighbours_of)))
        heads = np.fromiter(map(self.row.__getitem__, chain.from_iterable(neighbours_of)), np.int32)
        weights, self.integral = np.ones(len(heads)), isinstance(missing, int)
        if weight is not None:
            edges = [edge for neighbours in neighbours_of for edge in neighbours.values()]
            if G.is_multigraph():
                edges = _as_dicts(edges)
                counts = list(map(len, edges))
                tails, heads = tails.repeat(counts), heads.repeat(counts)
                edges = [edge for parallel in edges for edge in parallel.values()]
            weights, self.integral = _weight_array(
                [edge.get(weight, missing) for edge in edges], negative
            )
            # No path takes a loop, so with nothing else every distance is networkx's integer 0.
            self.integral = self.integral or bool((tails == heads).all())
        self.tails, self.heads, self.weights = tails, heads, weights
        # An undirected view may show the two ends of an edge different things. networkx's functions
        # then disagree among themselves.
        if not G.is_directed() and type(G._adj) is not dict and not self._symmetric():
            raise LeftToNetworkx

    def graph(self) -> fwbench.Graph:
        return fwbench.Graph.from_arrays(len(self.nodes), self.tails, self.heads, self.weights)

    def solving(self) -> AbstractContextManager[None]:
        """Kernels run only within this, which must not span a yield."""
        return first_call.account.trying(self._estimate)

    def blocks(
        self, sources: Any = None, targets: Any = None, cutoff: Any = None
    ) -> Iterator[Matrix]:
        """Float64 rows, which the caller may overwrite."""
        sources, targets = (
            None if nodes is None or nodes == self.nodes else [self.row[node] for node in nodes]
            for nodes in (sources, targets)
        )
        results = fwbench.solve_blocks(
            self.graph(), sources=sources, targets=targets, cutoff=cutoff, progress=False
        )
        while True:
            with self.solving():
                result = next(results, None)
            if result is None:
                return
            yield result.distances
            del result

    def lengths(self, values: Floats) -> list[Any]:
        """Distances as the Python numbers that networkx would give."""
        if not self.integral:
            return values.tolist()
        finite = values < np.inf
        if finite.all():
            return values.astype(np.int64).tolist()
        numbers = values.astype(object)
        numbers[finite] = values[finite].astype(np.int64)
        return numbers.tolist()

    def _symmetric(self) -> bool:
        edges = np.array([self.weights, self.tails, self.heads])
        mirrored = edges[[0, 2, 1]]
        return np.array_equal(edges[:, np.lexsort(edges)], mirrored[:, np.lexsort(mirrored)])


def _as_dicts(mappings: Any) -> list[dict[Any, Any]]:
    """A filtered view's ``len`` can count entries that it hides."""
    return [own if type(own) is dict else {key: own[key] for key in own} for own in mappings]


def _weight_array(values: list[Any], negative: bool) -> tuple[Any, bool]:
    """The weights as float64, and whether all are of integer types.

    Fractions, None, infinities and integers too large for float64 are left to networkx, as are
    negative weights unless `negative` allows them.
    """
    kinds = set(map(type, values))
    if not all(issubclass(kind, int | float | np.integer | np.floating) for kind in kinds):
        raise LeftToNetworkx
    integral = all(issubclass(kind, int | np.integer) for kind in kinds)
    try:
        weights = np.array(values, np.float64)
    except OverflowError:
        raise LeftToNetworkx from None
    with np.errstate(over="ignore"):
        bounded = np.abs(weights).sum() < (2.0**53 if integral else np.inf)
    if not bounded or (not negative and weights.min(initial=0) < 0):
        raise LeftToNetworkx
    return weights, integral
