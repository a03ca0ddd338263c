"""Filling the cache with every kernel that `fast` and the drop-ins can need."""

import math
from dataclasses import replace

import networkx as nx
import numpy as np

from fwbench import first_call
from fwbench.algorithms.algorithm import Part
from fwbench.algorithms.fast.execution import paging
from fwbench.algorithms.fast.execution.executor import Executor
from fwbench.algorithms.fast.planning import neighbour_lists
from fwbench.algorithms.fast.planning.planner import plan_fast
from fwbench.algorithms.fast.planning.pruning import pruned
from fwbench.algorithms.fast.vectors.number_types import FLOAT64, NUMBER_TYPES
from fwbench.algorithms.routines.adjacency import out_edges
from fwbench.graphs.generate import generate
from fwbench.nx_backend.interface import backend
from fwbench.solver.solve import solve, solve_within

# Between them, these take every route.
_KINDS = [
    ("random", 20, "4N", "float"),
    ("random", 600, "N/2", "float"),
    ("random", 600, "N/2", "unit"),
    ("components", 600, "12N", "float"),
    ("random", 600, "4N", "unit"),
    ("random", 600, "4N", "negative"),
    ("components", 600, "(N/lgN).N", "float"),
    ("dag", 600, "lgN.N", "integer"),
]


def compile_everything() -> None:
    """Solve small graphs that need every kernel between them."""
    for kind in _KINDS:
        graph = generate(*kind, seed=0, index=0)
        solve(graph, progress=False).predecessors()
        solve(graph, targets=range(graph.n // 3), progress=False)
        solve(graph, sources=[0], progress=False)
    solve_within(generate("grid", 900, "4N", "unit", seed=0, index=0), 9, progress=False)
    solve(graph.to_sparse(), progress=False)
    for dtype in "dfbhiqBHIQ":
        solve(graph, sources=[0], cutoff=99, dtype=dtype, progress=False)
    _compile_each_number_type()
    _compile_for_large_graphs()
    _compile_networkx_paths()


def _compile_each_number_type() -> None:
    """Force each type on both ways to cross a core, which no small graph would lead to."""
    edges = out_edges(generate("grid", 900, "4N", "unit", seed=0, index=0))
    plan, vertices = plan_fast(edges, True, Part(), 1), Part().vertices(edges.n)
    for number in NUMBER_TYPES:
        for dense in (True, False):
            forced = replace(plan, number=number, dense=dense, longest=math.inf, local_edges=edges)
            Executor(forced, 1).fill(FLOAT64.empty(edges.n, edges.n), *vertices)
    # Negative fractions have kernels of their own.
    graph = generate("random", 300, "lgN.N", "negative", seed=0, index=0)
    solve(replace(graph, weights=graph.weights / 7), "blocked-fw", progress=False)


def _compile_for_large_graphs() -> None:
    edges = out_edges(generate("grid", 16, "4N", "integer", seed=0, index=0))
    neighbour_lists.compacted(neighbour_lists.lists_of(edges), 0)
    pruned(out_edges(generate("components", 200, "18N", "float", seed=0, index=0)), None, False)
    paging.touch_pages(np.empty(1), np.zeros(2, np.int64))


def _compile_networkx_paths() -> None:
    first_call.account.credit = math.inf
    backend.johnson(nx.path_graph(3))
    backend.floyd_warshall_predecessor_and_distance(nx.path_graph(3))
