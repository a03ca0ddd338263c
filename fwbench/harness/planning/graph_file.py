"""Reading a graph file that an experiment names."""

import hashlib
from pathlib import Path

from fwbench.errors import InputError, NegativeCycleError
from fwbench.graphs.graph import Graph
from fwbench.harness.planning.experiment import FileEntry
from fwbench.resources import require_result_fits


def verified_sha256(entry: FileEntry, path: Path | str) -> str:
    """The file's digest, unless the entry expects another. A pipe, read only once, has none."""
    found = ""
    if isinstance(path, Path) and path.is_file():
        with path.open("rb") as file:
            found = hashlib.file_digest(file, "sha256").hexdigest()
    if entry.sha256 not in (None, found):
        origin = f"; it comes from {entry.source}" if entry.source else ""
        raise InputError(
            f"{entry.path}: its sha256 is {found or 'unknown'}, and the experiment expects "
            f"{entry.sha256}{origin}"
        )
    return found


def read_entry(entry: FileEntry, path: Path | str) -> Graph:
    """The file's graph, if algorithms can race on it."""
    from fwbench.algorithms.routines.negative import guard
    from fwbench.reading.files.read import read_with_format

    graph, _ = read_with_format(path, entry.options, require_result_fits)
    if graph.n < 2:
        raise InputError(f"{entry.path}: a race needs at least 2 vertices")
    try:
        if graph.weights.min(initial=0) < 0:
            guard(graph)
    except NegativeCycleError as error:
        raise error.located(entry.path) from None
    return graph
