"""Dropping edges that are on no shortest path, as most edges of a dense weighted graph are.

An edge u -> v goes if a detour through one hub is shorter, whatever the rounding. On a dense graph
detours take only the lightest edges, which all stay, so there a tie between integers is enough.
"""

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Floats
from fwbench.algorithms.fast.planning.probe import Probe, probe_from
from fwbench.algorithms.routines.adjacency import Adjacency, adjacency
from fwbench.algorithms.routines.connectivity import weak_components
from fwbench.algorithms.routines.negative import TOLERANCE
from fwbench.algorithms.routines.reweighting import reduced_weights
from fwbench.runtime.compiled import kernel

# Below this mean degree, there is next to nothing to prune.
FEWEST_TO_PRUNE = 3

# Below this mean degree, too few edges are longer than a detour through a hub, unless the upper
# quartile of the weights is this many times the lower.
_DENSE, _WIDE_SPREAD = 12, 16

# The mean degree of the light edges: enough for nearly every vertex to have some.
_LIGHT_DEGREE = 8

# This many edges show whether pruning can pay.
_SAMPLE = 500


def share_kept(edges: Adjacency, reach: Probe) -> float:
    """A guess from a probe, whose source stands for the hub. No weight may be negative."""
    entering = np.flatnonzero(edges.ends == reach.reached[0])
    if reach.distance[edges.tails_of(entering)].min(initial=np.inf) == np.inf:
        # Nothing leads back to it, as in an acyclic graph, where no vertex is a good hub.
        return 1.0
    some = _sample(edges)
    # The way to the hub is taken to be as long as the way from it.
    to_hub, from_hub = reach.distance[edges.tails_of(some)], reach.distance[edges.ends[some]]
    gone = np.count_nonzero(edges.weights[some] >= to_hub + from_hub)
    # Other components would have hubs of their own.
    share = 1 - int(gone) / max(1, int(np.count_nonzero(from_hub < np.inf)))
    degree = len(edges.ends) / edges.n
    return max(share, _LIGHT_DEGREE / degree) if degree >= _DENSE else share


def pruned(edges: Adjacency, h: Floats | None, integral: bool) -> Adjacency:
    """The edges that may matter. Negative weights need potentials `h`, and are kept as they are."""
    n, m = edges.n, len(edges.ends)
    if m < FEWEST_TO_PRUNE * n:
        return edges
    non_negative = edges if h is None else edges.with_weights(reduced_weights(edges, h))
    some = _sample(edges)
    sampled = non_negative.weights[some]
    # A detour has two edges or more, unless it starts or ends at the hub.
    if _too_many(sampled < 2 * sampled.min(), edges):
        return edges
    # About 200 of this larger sample are light.
    sample = np.sort(non_negative.weights[:: _LIGHT_DEGREE * n // 200 + 1])
    if sample[-1] <= 2 * sample[0]:
        return edges
    if m >= _DENSE * n:
        light_limit = sample[len(sample) * _LIGHT_DEGREE * n // m]
        light = adjacency(*_up_to(non_negative, light_limit))
    elif sample[len(sample) * 3 // 4] > _WIDE_SPREAD * sample[len(sample) // 4]:
        light_limit, light = -1.0, non_negative
    else:
        return edges
    to_hub, from_hub = _detours(edges, light)
    if not integral:
        # A detour has fewer than 2n edges. Each is rounded, and reweighting adds errors of its own.
        error = 4 * n * TOLERANCE
        margin = np.finfo(float).tiny + (0 if h is None else error * abs(h).max())
        to_hub, from_hub = to_hub * (1 + error) + margin, from_hub * (1 + error)
    elif light is non_negative:
        # The detour's own edges may go too, so a tie must keep the edge.
        to_hub += 0.5
    detours = to_hub[edges.tails_of(some)] + from_hub[edges.ends[some]]
    if _too_many(sampled < detours, edges):
        return edges
    return adjacency(*_keep(edges, non_negative.weights, light_limit, to_hub, from_hub))


def _sample(edges: Adjacency) -> NDArray[np.intp]:
    return np.arange(0, len(edges.ends), len(edges.ends) // _SAMPLE | 1)


def _too_many(kept: NDArray[np.bool_], edges: Adjacency) -> bool:
    """Whether so many of a sample stay that blocked Floyd-Warshall would be chosen all the same."""
    share = np.count_nonzero(kept) / len(kept)
    return bool(share > 0.4 and 5 * share * len(edges.ends) > edges.n**2)


def _detours(edges: Adjacency, light: Adjacency) -> tuple[Floats, Floats]:
    """Each vertex's distance to its hub and from it, along `light` edges."""
    backwards = light.reversed()
    centrality = np.diff(light.first) * np.diff(backwards.first)
    hubs = np.array([centrality.argmax()])
    onward = probe_from(light, hubs)
    if 2 * len(onward.reached) < edges.n:
        # Each component gets a hub of its own. No edge and no search crosses between two.
        ranked = np.argsort(centrality)[::-1]
        hubs = ranked[np.unique(weak_components(edges)[ranked], return_index=True)[1]]
        onward = probe_from(light, hubs)
    return probe_from(backwards, hubs).distance, onward.distance


@kernel
def _up_to(edges: Adjacency, limit: float) -> tuple[NDArray, ...]:
    """The light edges. They are so few that a branch is quicker than `_keep`'s way."""
    first, ends, weights = edges
    kept_first, kept = np.zeros(len(first), np.uint64), np.uint64(0)
    kept_ends, kept_weights = np.empty(len(ends), np.uint32), np.empty(len(ends), np.float64)
    for u in range(len(first) - 1):
        for edge in range(first[u], first[u + 1]):
            if weights[edge] <= limit:
                kept_ends[kept], kept_weights[kept] = ends[edge], weights[edge]
                kept += np.uint64(1)
        kept_first[u + 1] = kept
    return kept_first, kept_ends[:kept], kept_weights[:kept]


@kernel
def _keep(
    edges: Adjacency, lengths: Floats, light_limit: float, to_hub: Floats, from_hub: Floats
) -> tuple[NDArray, ...]:
    """The light edges, and those shorter than the detour through the hub."""
    first, ends, weights = edges
    kept_first = np.zeros(len(first), np.uint64)
    kept_ends, kept_weights = np.empty(len(ends), np.uint32), np.empty(len(ends), np.float64)
    kept = np.uint64(0)
    for u in range(len(to_hub)):
        to_hub_u = to_hub[u]
        for edge in range(first[u], first[u + 1]):
            # Writing first and counting after needs no branch.
            v, length = ends[edge], lengths[edge]
            kept_ends[kept], kept_weights[kept] = v, weights[edge]
            kept += np.uint64((length <= light_limit) | (length < to_hub_u + from_hub[v]))
        kept_first[u + 1] = kept
    return kept_first, kept_ends[:kept], kept_weights[:kept]
