"""Whether a call is worth taking from networkx. This imports no numpy, which takes time too."""

from collections.abc import Hashable, Sequence
from functools import cache
from statistics import fmean
from typing import Any

import networkx as nx

from fwbench.first_call import Estimate

# Up to this many nodes, any call takes well under a millisecond.
SMALL = 32
# With fewer searches than this to do, networkx has finished before converting would pay.
_FEWEST_SEARCHES = 32
# A node that networkx reaches costs it at least as much as this many entries of a block cost us.
_ENTRIES_PER_NODE = 32


class LeftToNetworkx(Exception):
    """networkx answers this call sooner, or by rules that only it knows."""


def original(name: str) -> Any:
    """networkx's own function, without the dispatcher that would call us again."""
    return getattr(nx, name).orig_func


def stored_edges(G: Any) -> int:
    """Pairs of neighbours, each way. Much quicker than ``G.number_of_edges()``."""
    return sum(map(len, G._adj.values()))


def require_many(G: Any, searches: int, weight: Any) -> None:
    """Leave the call to networkx unless it has enough searches to repay converting the graph."""
    if not searches:
        raise LeftToNetworkx
    # A breadth-first search of a dense graph ends long before it has seen every edge.
    if len(G) > SMALL and (
        searches < _FEWEST_SEARCHES or (weight is None and searches * len(G) < stored_edges(G))
    ):
        raise LeftToNetworkx


def require_far_reaching(G: Any, sources: Sequence[Hashable], weight: Any) -> Estimate:
    """Leave the call to networkx unless a few trial searches reach far. Returns its estimate.

    networkx pays only for the nodes that it reaches, and we pay for all.
    """
    require_many(G, len(sources), weight)
    tried = sources[:: max(16, len(sources) // 32)]

    @cache
    def reached(source: Hashable) -> int:
        return len(original("single_source_shortest_path_length")(G, source))

    lacking = len(tried) * len(G) / _ENTRIES_PER_NODE
    for source in tried:
        lacking -= reached(source) - 1
        if lacking <= 0 or len(G) <= SMALL:
            return lambda: search_seconds(G, weight, len(sources) * fmean(map(reached, tried)))
    raise LeftToNetworkx


def search_seconds(G: Any, weight: Any, reached: float) -> float:
    """networkx's seconds for searches that reach this many nodes in all."""
    degree = stored_edges(G) / max(1, len(G))
    if weight is None:
        # A breadth-first search ends once it has seen every node.
        return reached * (1e-7 + 2e-8 * min(degree, 20))
    return reached * (4.5e-7 + 1.3e-7 * degree)


def floyd_warshall_seconds(G: Any, with_numpy: bool = False) -> float:
    """networkx's seconds for Floyd-Warshall."""
    return len(G) ** 3 * (1e-9 if with_numpy else 6e-8)
