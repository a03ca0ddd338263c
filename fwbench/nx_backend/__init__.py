"""The networkx backend.

networkx itself answers the calls that it finishes sooner: those on a few nodes, with `usebounds`,
`e` or `sp`, a tree's centre, graphs where little is reachable, and a generator's first rows. It
also answers those on which it has rules of its own: weights that float64 cannot stand for, such as
fractions, None and huge integers; negative weights under Dijkstra; negative cycles; and an
undirected view that shows the two ends of an edge different weights.

The other calls differ from networkx's in these ways:

- Fractional weights are summed in another order, so the last bits may differ. Ties in `center` and
  `periphery`, and distances at a `cutoff`, are settled by networkx.
- Numbers are Python's, and summed in float64, even if the weights are numpy's. Distances are `int`
  if all weights are, and else `float`; networkx gives `int` along a path of integers. In a dict,
  the distance from a node to itself is the integer 0, even if the node has a loop of weight 0.0.
- A generator's dict lists the nodes by distance, but equal ones in another order. networkx's
  Bellman-Ford lists them as it finds them. `harmonic_centrality` and the Floyd-Warshall functions
  keep the nodes' order.
- Nothing is cached between calls, so edited weights are always seen. A generator reads the graph
  once, and misses edits made while it runs.
"""

# `import networkx` runs this file, so it imports nothing.

# Each function, under the module that holds it.
MODULES = {
    "floyd": (
        "floyd_warshall",
        "floyd_warshall_numpy",
        "floyd_warshall_predecessor_and_distance",
    ),
    "measures": (
        "average_shortest_path_length",
        "center",
        "closeness_centrality",
        "diameter",
        "eccentricity",
        "harmonic_centrality",
        "periphery",
        "radius",
        "wiener_index",
    ),
    "per_source": (
        "all_pairs_bellman_ford_path_length",
        "all_pairs_dijkstra",
        "all_pairs_dijkstra_path",
        "all_pairs_dijkstra_path_length",
        "all_pairs_shortest_path",
        "all_pairs_shortest_path_length",
        "johnson",
    ),
}
FUNCTIONS = tuple(name for names in MODULES.values() for name in names)


def get_info() -> dict[str, object]:
    return {
        "backend_name": "fwbench",
        "project": "fwbench",
        "package": "fwbench",
        "short_summary": "Exact all-pairs distances, compiled and on several cores.",
        "functions": {name: {} for name in FUNCTIONS},
    }
