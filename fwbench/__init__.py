"""A verified all-pairs shortest path benchmark, and a fast exact solver.

The names in ``__all__`` and the module `csgraph` are the whole public interface.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fwbench.errors import InputError, InputWarning, NegativeCycleError
    from fwbench.graphs.graph import Graph
    from fwbench.harness.stored_graph import load_graph
    from fwbench.papers.loading import load_study
    from fwbench.reading.files import read_graph
    from fwbench.solver.result import Result
    from fwbench.solver.solve import solve, solve_blocks, solve_within
    from fwbench.solver.sparse_result import SparseResult
    from fwbench.solver.trace import Trace, trace
    from fwbench.stored.results import load_results

__version__ = "0.1.0"

__all__ = [
    "Graph",
    "InputError",
    "InputWarning",
    "NegativeCycleError",
    "Result",
    "SparseResult",
    "Trace",
    "load_graph",
    "load_results",
    "load_study",
    "read_graph",
    "solve",
    "solve_blocks",
    "solve_within",
    "trace",
]

# Resolved on first use, so that importing the package loads neither numba nor pandas.
_HOMES = {
    "Graph": "graphs.graph",
    "InputError": "errors",
    "InputWarning": "errors",
    "NegativeCycleError": "errors",
    "Result": "solver.result",
    "SparseResult": "solver.sparse_result",
    "Trace": "solver.trace",
    "load_graph": "harness.stored_graph",
    "load_results": "stored.results",
    "load_study": "papers.loading",
    "read_graph": "reading.files",
    "solve": "solver.solve",
    "solve_blocks": "solver.solve",
    "solve_within": "solver.solve",
    "trace": "solver.trace",
}


def __getattr__(name: str) -> Any:
    from fwbench.runtime.signals import signals_held

    if name not in _HOMES and name != "csgraph":
        raise AttributeError(f"module 'fwbench' has no attribute {name!r}")
    with signals_held():
        if name == "csgraph":
            return import_module("fwbench.csgraph")
        globals()[name] = getattr(import_module(f"fwbench.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
