"""The guard before every solve: against negative cycles, overflow, and rounding that feeds itself.

A cycle is negative if its weight is below ``-TOLERANCE`` times the summed magnitudes of its
non-integer weights. So 0.1, 0.7, -0.8 is not negative, and integer cycles are judged exactly.

A cycle that is not negative may still look so once its sum is rounded. That error grows
exponentially in Floyd-Warshall, so such a cycle's negative weights are moved towards zero in their
last digits: by about N x 2^-53 of themselves, and never by over 2e-12. Unlike reweighting, this
keeps a distance's error relative to its own path's weights.
"""

import math
import sys

import numpy as np

from fwbench.algorithms.algorithm import Floats, Guarded
from fwbench.algorithms.routines.adjacency import Adjacency, out_edges
from fwbench.algorithms.routines.connectivity import component_sizes
from fwbench.algorithms.routines.potentials import edges_along, potentials_or_cycle
from fwbench.errors import InputError, NegativeCycleError
from fwbench.graphs.graph import Graph, amended
from fwbench.runtime.compiled import kernel

TOLERANCE = 1e-13

# One addition's relative error, at most.
_ROUNDING = 2.0**-53
# A longer cycle's roundings would all have to fall the same way to add up to more than this many.
_MOST_ROUNDINGS = 4096
# No path has enough edges of this weight to overflow.
_SAFE_WEIGHT = 1e298
# Up to this many vertices, a graph that might overflow is searched to see whether it does.
_MOST_SEARCHED = 4096
_LABELS_SHOWN = 12


def guard(graph: Graph) -> Guarded:
    """The only check for negative cycles, which every graph passes before an algorithm sees it.

    Raises `NegativeCycleError`, or `InputError` if a sum of weights could overflow.
    """
    if _all_ordinary(graph.weights):
        return Guarded(graph, None)
    _refuse_overflow(graph)
    if graph.weights.min() >= 0:
        return Guarded(graph, None)
    edges, h = out_edges(graph), _potentials_within_tolerance(graph)
    if (exact := _exact_potentials(edges, h)) is not None:
        return Guarded(graph, exact)
    weights, h = _with_margins(edges)
    return Guarded(graph if weights is edges.weights else amended(graph, weights=weights), h)


def _potentials_within_tolerance(graph: Graph) -> Floats:
    """Potentials for the weights raised by their tolerance. Raises if a cycle is still negative."""
    weights = graph.weights
    slack = np.where(weights == np.floor(weights), 0.0, TOLERANCE * abs(weights))
    found = potentials_or_cycle(out_edges(graph), slack)
    if isinstance(found, list):
        raise _cycle_error(graph, found)
    return found


@kernel
def _all_ordinary(weights: Floats) -> bool:
    """Whether no weight is negative or huge, so that there is nothing more to check."""
    others = 0
    for edge in range(len(weights)):
        others += (weights[edge] < 0) | (weights[edge] > _SAFE_WEIGHT)
    return others == 0


def _refuse_overflow(graph: Graph) -> None:
    """Raise `InputError` if the weights along a path could add up to more than a float64 holds."""
    at = int(abs(graph.weights).argmax())
    if abs(graph.weights[at]) <= _SAFE_WEIGHT:
        return
    # In a smaller unit, these sums cannot overflow themselves.
    scaled, largest = graph.weights / 2**40, sys.float_info.max / 2**40
    # A path leaves each vertex once.
    starts = graph.indptr[:-1][np.diff(graph.indptr) > 0]
    longest_path = sum(
        np.maximum.reduceat(side.clip(0), starts).sum() for side in (scaled, -scaled)
    )
    if longest_path < 0.999 * largest:
        return
    # The largest float often stands for "no edge", and then it is never added to another.
    if graph.weights.min() >= 0 and graph.n <= _MOST_SEARCHED:
        from scipy.sparse.csgraph import dijkstra

        distances = dijkstra(amended(graph, weights=scaled).to_sparse())
        if distances.max(where=distances < np.inf, initial=0) <= largest:
            return
    tail, head = graph.labels[graph.sources[at]], graph.labels[graph.indices[at]]
    raise InputError(
        f"sums of these weights could overflow a float64: the edge {tail!r} -> {head!r} has "
        f"weight {graph.weights[at]:g}; scale the weights down, or use inf for no edge"
    )


def _exact_potentials(edges: Adjacency, h: Floats) -> Floats | None:
    """Unrounded potentials, if the weights are so coarse that no cycle's sum is ever rounded."""
    if h.min() > -(2**53) and (edges.weights == np.floor(edges.weights)).all():
        return h
    if np.fmod(edges.weights, 2 * math.ulp(h.min())).any():
        return None
    found = potentials_or_cycle(edges, np.zeros(len(edges.weights)))
    return None if isinstance(found, list) else found


def _with_margins(edges: Adjacency) -> tuple[Floats, Floats]:
    """Weights under which every cycle exceeds the rounding of its own sum, and their potentials."""
    roundings = component_sizes(edges).clip(max=_MOST_ROUNDINGS)
    # Only a negative weight on a cycle has a margin.
    magnitudes = np.where(roundings > 0, -edges.weights.clip(max=0), 0.0)
    margins = magnitudes * (roundings * _ROUNDING)
    weights, extra = edges.weights, 4 * _ROUNDING
    # This ends by the time that `extra` has passed twice the tolerance.
    while isinstance(found := potentials_or_cycle(edges.with_weights(weights), -margins), list):
        weights = edges.weights + np.minimum(margins + extra * magnitudes, magnitudes)
        extra *= 4
    return weights, found


def _cycle_error(graph: Graph, cycle: list[int]) -> NegativeCycleError:
    """The error that names a cycle by its labels, from its lowest vertex on."""
    lowest = cycle.index(min(cycle))
    cycle = cycle[lowest:] + cycle[:lowest]
    weight = math.fsum(graph.weights[edges_along(out_edges(graph), cycle)])
    labels = [graph.labels[v] for v in cycle]
    shown = [repr(label) for label in labels[:_LABELS_SHOWN]]
    if len(labels) > _LABELS_SHOWN:
        shown.append(f"({len(labels) - _LABELS_SHOWN:,} more)")
    message = f"negative cycle {' -> '.join([*shown, shown[0]])} of weight {weight:.6g}"
    if not graph.directed:
        message += ": an undirected edge of negative weight can be walked back and forth"
    return NegativeCycleError(f"{message}, so there are no shortest paths", labels)
