"""Graphs that are large enough for each of `fast`'s routes."""

from functools import cache

from fwbench.graphs.generate import generate

SOLVERS = ["bellman_ford", "dijkstra", "floyd_warshall", "johnson", "shortest_path"]

# Each graph, and the route that a solve of it is to take.
ROUTES = {
    "small": (("random", 100, "lgN.N", "integer"), "small"),
    "complete": (("random", 230, "(N-1).N", "euclidean"), "dense"),
    "grid": (("grid", 400, "4N", "float"), "elimination"),
    "random": (("random", 700, "lgN.N", "float"), "sweeps"),
    "unit": (("small-world", 300, "4N", "unit"), "bits"),
    "negative": (("random", 300, "4N", "negative"), "elimination"),
    "acyclic": (("dag", 400, "lgN.N", "float"), "no core"),
    "scattered": (("random", 600, "N/2", "integer"), "searches"),
}


@cache
def route_graph(name):
    return generate(*ROUTES[name][0], seed=0, index=0)


def expected_route(name, all_sources=True):
    """Sets of bits serve only a solve from all sources."""
    route = ROUTES[name][1]
    return "searches" if route == "bits" and not all_sources else route
