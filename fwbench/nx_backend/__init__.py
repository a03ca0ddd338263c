"""The networkx backend. ``import networkx`` runs this file, so it imports nothing."""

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
