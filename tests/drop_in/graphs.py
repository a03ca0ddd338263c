"""Graphs that are large enough for each of `fast`'s routes."""

from functools import cache

from fwbench.graphs.generate import generate

SOLVERS = ["bellman_ford", "dijkstra", "floyd_warshall", "johnson", "shortest_path"]

ROUTES = {
    "small": ("random", 100, "lgN.N", "integer"),
    "dense": ("random", 230, "(N-1).N", "euclidean"),
    "elimination": ("grid", 400, "4N", "float"),
    "sweeps": ("random", 700, "lgN.N", "float"),
    "unit": ("small-world", 300, "4N", "unit"),
    "negative": ("random", 300, "4N", "negative"),
    "acyclic": ("dag", 300, "lgN.N", "integer"),
    "searches": ("random", 600, "N/2", "integer"),
}


@cache
def route_graph(route):
    return generate(*ROUTES[route], seed=0, index=0)
