"""`fast` with some of its ideas switched off, for ablation.toml."""

from fwbench import Graph
from fwbench.algorithms.algorithm import Matrix
from fwbench.algorithms.fast.ideas import Ideas
from fwbench.algorithms.fast.solver import solve_whole


def fast(graph: Graph, threads: int, **switches: bool) -> Matrix:
    return solve_whole(graph, threads, Ideas(**switches))
