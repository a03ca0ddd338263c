"""What a caller asks for: the keywords of `solve`, checked, and with labels turned into rows."""

import numbers
from collections.abc import Hashable, Iterable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from fwbench.algorithms.algorithm import Part, Vertices
from fwbench.algorithms.registry import find_method
from fwbench.errors import InputError
from fwbench.graphs.graph import Graph
from fwbench.graphs.labels import LabelIndex
from fwbench.resources import usable_cores

FLOAT64 = np.dtype(np.float64)


class Query(NamedTuple):
    """A part of a graph's distances, how to find it, and the type to store it in."""

    graph: Graph
    method: str = "fast"
    threads: int = 1
    part: Part = Part()
    no_through: Vertices | None = None
    dtype: np.dtype[Any] = FLOAT64

    @property
    def shape(self) -> tuple[int, int]:
        return self.part.shape(self.graph.n)

    @property
    def vertices(self) -> tuple[Vertices, Vertices]:
        return self.part.vertices(self.graph.n)

    @property
    def no_path(self) -> float:
        return np.inf if self.dtype.kind == "f" else np.iinfo(self.dtype).max

    def labels_of(self, axis: int) -> list[Hashable]:
        """Those of the sources for axis 0, and of the targets for axis 1."""
        return [self.graph.labels[v] for v in self.vertices[axis].tolist()]

    def for_sources(self, sources: Vertices) -> "Query":
        return self._replace(part=self.part._replace(sources=sources))


def checked_query(
    graph: Graph,
    method: str,
    threads: int | None,
    sources: Any = None,
    targets: Any = None,
    no_through: Any = None,
    cutoff: float | None = None,
    dtype: DTypeLike = "float64",
) -> Query:
    """The query for `solve`'s keywords, or an `InputError` that names the faulty one."""
    if sources is not None or targets is not None or no_through is not None:
        index = LabelIndex(graph.labels)
        sources = _vertices(sources, "sources", graph, index)
        targets = _vertices(targets, "targets", graph, index)
        no_through = _vertices(no_through, "no_through", graph, index)
    return Query(
        graph,
        find_method(method).name,
        usable_cores() if threads is None else _checked_threads(threads),
        Part(sources, targets, np.inf if cutoff is None else checked_cutoff(cutoff)),
        no_through,
        FLOAT64 if type(dtype) is str and dtype == "float64" else checked_dtype(dtype),
    )


def checked_cutoff(cutoff: object) -> float:
    if not isinstance(cutoff, numbers.Real) or isinstance(cutoff, bool) or cutoff != cutoff:
        raise InputError(f"cutoff must be a number, not {cutoff!r}")
    return float(cutoff)


def checked_dtype(dtype: Any) -> np.dtype[Any]:
    with suppress(TypeError, ValueError, SyntaxError):
        found = np.dtype(dtype)
        if found.char in "dfbhilqBHILQ" and found.isnative:
            return found
    raise InputError(f"dtype must be float64, float32 or an integer type, not {dtype!r}")


def _checked_threads(threads: object) -> int:
    if not isinstance(threads, int | np.integer) or threads < 1:
        raise InputError(f"threads must be an integer from 1 up, not {threads!r}")
    return int(threads)


def _vertices(chosen: Any, role: str, graph: Graph, index: LabelIndex) -> Vertices | None:
    """The rows of some labels, or of a single one."""
    if chosen is None:
        return None
    labels = graph.labels
    if isinstance(chosen, np.ndarray):
        chosen = chosen.tolist()
    if isinstance(chosen, str | bytes) or not isinstance(chosen, Iterable):
        chosen = [chosen]
    elif isinstance(chosen, tuple | frozenset) and not isinstance(labels, range):
        # These can be labels themselves, as in a networkx grid.
        chosen = [chosen] if chosen in labels else chosen
    chosen = list(chosen)
    kinds = set(map(type, chosen))
    if kinds and kinds <= {bool, np.bool_} and not any(isinstance(v, bool) for v in labels):
        raise InputError(f"{role} takes labels, not a mask of True and False")
    if kinds == {int} and isinstance(labels, range):
        with suppress(ValueError):
            return np.array(list(map(labels.index, chosen)), np.uint32)
    try:
        return np.array([index.row(label) for label in chosen], np.uint32)
    except InputError as error:
        raise InputError(f"{role}: {error}") from None
    except TypeError:
        raise InputError(f"{role} must be a flat sequence of labels") from None
