"""A user's function, in Python or in a shared library. Loading it runs the user's code, so only
a worker process does that.
"""

import copy
import ctypes
import inspect
import re
import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path
from typing import Any

import numpy as np

from fwbench.algorithms.algorithm import Algorithm, Call, Matrix
from fwbench.algorithms.registry import Method
from fwbench.errors import InputError, unknown_name
from fwbench.graphs.graph import Graph
from fwbench.harness.worker.user_code import FreshLoader, UserCode

COUNTS = ("attempts", "successes", "useless")

_INPUTS: dict[str, Callable[[Graph], Any]] = {
    "dense": Graph.to_dense,
    "sparse": Graph.to_sparse,
    "graph": copy.deepcopy,
}
_C_TYPES: dict[type, Callable[[Any], Any]] = {
    int: ctypes.c_int64,
    bool: ctypes.c_int64,
    float: ctypes.c_double,
    str: lambda text: ctypes.c_char_p(text.encode()),
}


def is_library(home: str) -> bool:
    return bool(re.search(r"\.(so(\.\d+)*|dylib)$", home))


def is_file(home: str) -> bool:
    return home.endswith(".py") or is_library(home)


@dataclass(frozen=True)
class PlugIn(Method):
    input: str = "dense"
    # The function, beside this one, that also counts its relaxations.
    counts: str | None = None
    # Files that it needs, other than code that it loads.
    depends: tuple[Path, ...] = ()
    folders: tuple[Path, ...] = ()

    def locate(self) -> Path:
        """Its file, or its top-level package. Files beside it become importable."""
        home = self.location.rpartition(":")[0]
        folders = [Path(home).parent] * is_file(home) + list(self.folders)
        sys.path += [str(folder) for folder in folders if str(folder) not in sys.path]
        if is_file(home):
            return Path(home)
        if (spec := find_spec(top := home.partition(".")[0])) is None:
            raise InputError(f"there is no module named {top!r}")
        return Path(next(iter(spec.submodule_search_locations or ()), spec.origin or top))

    def algorithm(
        self, options: dict[str, Any], code: UserCode, counts: Counter[str] | None = None
    ) -> Algorithm:
        """With `counts`, the counting function, which fills them in."""
        home, _, name = self.location.rpartition(":")
        name = self.counts if counts is not None and self.counts else name
        if is_library(home):
            return _from_library(Path(home), name, options, counts)
        module = _import_file(Path(home), code) if is_file(home) else import_module(home)
        function = _python_function(module, name)
        keywords = options | ({} if counts is None else {"counts": counts})
        threaded = _check_parameters(function, keywords)

        def prepare(graph: Graph, threads: int) -> Call:
            given = copy.deepcopy(options) if counts is None else keywords
            given = given | ({"threads": threads} if threaded else {})
            call = partial(function, _INPUTS[self.input](graph), **given)
            return lambda: _values(call())

        return Algorithm(prepare)


def _values(answer: Any) -> Any:
    """On the clock, since a lazy or asynchronous array does its work only when it is read."""
    return np.asarray(getattr(answer, "distances", answer))


def _import_file(path: Path, code: UserCode) -> Any:
    """Under its own name, as the user would import it, unless that means another module."""
    found = find_spec(path.stem) if path.stem.isidentifier() and path.stem != "__main__" else None
    if found and found.origin and Path(found.origin).resolve() == path.resolve():
        return import_module(path.stem)
    if (name := "fwbench_plug_in") not in sys.modules:
        code.note(path)
        spec: Any = spec_from_file_location(name, path, loader=FreshLoader(name, str(path)))
        sys.modules[name] = module_from_spec(spec)
        spec.loader.exec_module(sys.modules[name])
    return sys.modules[name]


def _python_function(module: Any, name: str) -> Any:
    found = module
    for part in name.split("."):
        if not hasattr(found, part):
            names = [key for key in dir(found) if key[0] != "_" and callable(getattr(found, key))]
            raise unknown_name("function", part, names)
        found = getattr(found, part)
    if not callable(found):
        raise InputError(f"{name} is not a function")
    return found


def _check_parameters(function: Any, keywords: dict[str, Any]) -> bool:
    """Refuse keywords that `function` does not take. Returns whether it takes `threads`."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return False
    parameters = list(signature.parameters.values())[1:]
    names = [parameter.name for parameter in parameters]
    if all(parameter.kind != parameter.VAR_KEYWORD for parameter in parameters):
        for key in keywords.keys() - names:
            if not names:
                raise InputError(f"it takes no parameter {key!r}")
            raise unknown_name("parameter", key, names)
    return "threads" in names


def _from_library(
    path: Path, name: str, options: dict[str, Any], counts: Counter[str] | None
) -> Algorithm:
    """``void name(int64_t n, double *matrix)``, then the counters if any, then the options."""
    function = _c_function(path, name)
    function.restype = None
    for key, value in options.items():
        if type(value) not in _C_TYPES:
            raise InputError(f"the option {key!r} cannot go to C, which takes numbers and text")
    extra = [_C_TYPES[type(value)](value) for value in options.values()]

    def prepare(graph: Graph, threads: int) -> Call:
        matrix, counters = graph.to_dense(), (ctypes.c_int64 * len(COUNTS))(-1, -1, -1)
        arguments = [ctypes.c_int64(graph.n), ctypes.c_void_p(matrix.ctypes.data)]
        arguments += extra if counts is None else [counters, *extra]

        def call() -> Matrix:
            function(*arguments)
            if counts is not None:
                counts.update({k: v for k, v in zip(COUNTS, counters, strict=True) if v >= 0})
            return matrix

        return call

    return Algorithm(prepare)


def _c_function(path: Path, name: str) -> Any:
    library = ctypes.CDLL(str(path))
    if hasattr(library, name):
        return library[name]
    words = {word.decode() for word in re.findall(rb"[A-Za-z_]\w+(?=\0)", path.read_bytes())}
    if any(word.startswith("_Z") and f"{len(name)}{name}" in word for word in words):
        raise InputError(f'its name is mangled; declare {name} as extern "C"')
    elsewhere = ctypes.CDLL(None)
    own = [w for w in words if w[0] != "_" and hasattr(library, w) and not hasattr(elsewhere, w)]
    if not own:
        raise InputError(f"{path.name} exports no function {name!r}")
    raise unknown_name("function", name, sorted(own))
