"""A user's C function in a shared library. Loading it runs the user's code."""

import ctypes
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fwbench.algorithms.algorithm import Algorithm, Call, Matrix
from fwbench.errors import InputError, unknown_name
from fwbench.graphs.graph import Graph
from fwbench.harness.code.code import Code
from fwbench.harness.system import LIBC
from fwbench.stored.trial import RELAXATIONS

_C_TYPES: dict[type, Callable[[Any], Any]] = {
    int: ctypes.c_int64,
    bool: ctypes.c_int64,
    float: ctypes.c_double,
    str: lambda text: ctypes.c_char_p(text.encode()),
}


@dataclass(frozen=True)
class LibraryFunction(Code):
    """It takes n, the graph's arrays, the counters if it counts, and then the options."""

    path: Path
    name: str
    input: str = "dense"
    # The function, beside this one, that also counts.
    counts: str | None = None

    @property
    def worker_key(self) -> object:
        return self.path, self.name

    def enter(self) -> Path:
        return self.path

    def load(self, options: dict[str, Any]) -> Algorithm:
        return self._algorithm(self.name, options, None)

    def load_counting(self, options: dict[str, Any], counts: Counter[str]) -> Algorithm | None:
        return self._algorithm(self.counts, options, counts) if self.counts else None

    def _algorithm(
        self, name: str, options: dict[str, Any], counts: Counter[str] | None
    ) -> Algorithm:
        function = _c_function(self.path, name)
        function.restype = None
        for key, value in options.items():
            if type(value) not in _C_TYPES:
                raise InputError(f"the option {key!r} cannot go to C, which takes numbers and text")
        extra = [_C_TYPES[type(value)](value) for value in options.values()]

        def prepare(graph: Graph, threads: int) -> Call:
            arrays = self._arrays(graph)
            counters = (ctypes.c_int64 * len(RELAXATIONS))(-1, -1, -1)
            arguments: list[Any] = [ctypes.c_int64(graph.n)]
            arguments += [ctypes.c_void_p(array.ctypes.data) for array in arrays]
            arguments += extra if counts is None else [counters, *extra]

            def call() -> Matrix:
                function(*arguments)
                if counts is not None:
                    filled = zip(RELAXATIONS, counters, strict=True)
                    counts.update({key: count for key, count in filled if count >= 0})
                return arrays[-1]

            return call

        return Algorithm(prepare)

    def _arrays(self, graph: Graph) -> list[Any]:
        """The last one becomes the distances."""
        if self.input == "dense":
            return [graph.to_dense()]
        # The memory may hold the last call's answer, which must not pass for this one's.
        unfilled = np.full((graph.n, graph.n), np.nan)
        return [graph.indptr.copy(), graph.indices.astype(np.int64), graph.weights.copy(), unfilled]


def _c_function(path: Path, name: str) -> Any:
    """Look up a symbol. If it is missing, the words in the file show what was probably meant."""
    library = ctypes.CDLL(str(path))
    if hasattr(library, name):
        return library[name]
    content = path.read_bytes()
    words = {word.decode() for word in re.findall(rb"[A-Za-z_]\w+(?=\0)", content)}
    is_mangled = any(word.startswith("_Z") and f"{len(name)}{name}" in word for word in words)
    if is_mangled or f"?{name}@@".encode() in content:
        raise InputError("its name is mangled", advice=f'declare {name} as extern "C"')
    own = [w for w in words if w[0] != "_" and hasattr(library, w) and not hasattr(LIBC, w)]
    if not own:
        advice = "declare it with __declspec(dllexport)" if path.suffix == ".dll" else ""
        raise InputError(f"{path.name} exports no function {name!r}", advice=advice)
    raise unknown_name("function", name, sorted(own))
