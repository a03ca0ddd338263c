"""The algorithms in a race: the built-in methods, and users' own functions."""

import copy
import hashlib
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from importlib.metadata import entry_points
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from typing import Any

import numpy as np

from fwbench.algorithms.algorithm import Algorithm, Call
from fwbench.algorithms.registry import METHODS, Method
from fwbench.errors import InputError, unknown_name
from fwbench.graphs.graph import Graph
from fwbench.harness.experiment import AlgorithmEntry

ENTRY_POINT_GROUP = "fwbench.algorithms"

_INPUTS: dict[str, Callable[[Graph], Any]] = {
    "dense": Graph.to_dense,
    "sparse": Graph.to_sparse,
    "graph": copy.deepcopy,
}


@dataclass(frozen=True)
class PlugIn(Method):
    """A user's function. Only a worker process loads it, since loading runs the user's code."""

    input: str = "dense"
    folders: tuple[Path, ...] = ()

    def load(self) -> Algorithm:
        function = self._function()[1]
        return Algorithm(
            lambda graph, _: partial(function, _INPUTS[self.input](graph)),
            lambda answer: np.asarray(getattr(answer, "distances", answer)),
        )

    def source_digest(self) -> str:
        """A digest of the function's file and of how it is called, to notice edits between runs."""
        module = self._function()[0]
        file = getattr(module, "__file__", None)
        content = Path(file).read_bytes() if file else module.__name__.encode()
        call = f"{self.location.rpartition(':')[2]} {self.input} {self.negative_weights}"
        return hashlib.sha256(content + call.encode()).hexdigest()[:12]

    def _function(self) -> tuple[Any, Callable[..., Any]]:
        home, _, attribute = self.location.rpartition(":")
        folders = [Path(home).parent] * home.endswith(".py") + list(self.folders)
        sys.path += [str(folder) for folder in folders if str(folder) not in sys.path]
        module = _import_file(Path(home)) if home.endswith(".py") else import_module(home)
        function = module
        for part in attribute.split("."):
            function = getattr(function, part)
        if not callable(function):
            raise TypeError(f"{attribute} is not a function")
        return module, function


def find_contender(entry: AlgorithmEntry, folders: tuple[Path, ...]) -> Method:
    if entry.use in METHODS:
        if entry.model_fields_set - {"use"}:
            raise InputError(f"{entry.use} is built in, and takes no other keys")
        return METHODS[entry.use]
    name = location = entry.use
    if ":" not in entry.use:
        registered = {point.name: point for point in entry_points(group=ENTRY_POINT_GROUP)}
        if entry.use not in registered:
            raise unknown_name("algorithm", entry.use, [*METHODS, *registered, "file.py:function"])
        location = registered[entry.use].value
    home, _, function = location.rpartition(":")
    if home.endswith(".py"):
        name, location = f"{Path(home).name}:{function}", f"{find_file(home, folders)}:{function}"
    name = entry.name or name
    if name in METHODS or not re.match(r"\w", name) or not name.isprintable():
        raise InputError(
            f"{name!r} cannot name an algorithm: start with a letter, and avoid the built-in names"
        )
    return PlugIn(
        name,
        "a user's function",
        location,
        entry.negative_weights,
        threaded=True,
        input=entry.input,
        folders=folders,
    )


def find_file(name: str, folders: tuple[Path, ...]) -> Path:
    for folder in folders:
        if (path := folder / Path(name).expanduser()).exists():
            return path
    raise InputError(f"{name}: there is no such file")


def timed_algorithm(method: Method) -> Algorithm:
    """A self-contained method is timed as users call it: the whole of `solve`."""
    algorithm = method.load()
    if not algorithm.self_contained:
        return algorithm
    from fwbench.solver.solve import solve

    def prepare(graph: Graph, threads: int) -> Call:
        return lambda: solve(graph, method.name, threads, progress=False).distances

    return replace(algorithm, prepare=prepare)


def _import_file(path: Path) -> Any:
    name = f"fwbench_plug_in_{hashlib.sha256(bytes(path)).hexdigest()[:8]}"
    if name not in sys.modules:
        spec: Any = spec_from_file_location(name, path)
        sys.modules[name] = module_from_spec(spec)
        try:
            # Not through the bytecode cache, which misses a quick edit that keeps the file's size.
            exec(compile(path.read_bytes(), path, "exec"), vars(sys.modules[name]))
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]
