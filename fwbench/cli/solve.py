"""fwbench solve"""

import signal
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fwbench.algorithms.registry import find_method
from fwbench.cli import choice, describe, flags
from fwbench.errors import InputError, NegativeCycleError, TooLargeError
from fwbench.graphs.labels import LabelIndex
from fwbench.reading.options import Options
from fwbench.resources import format_bytes, require_memory
from fwbench.solver import export
from fwbench.solver.query import Query, checked_cutoff, checked_dtype, checked_query

if TYPE_CHECKING:
    from fwbench.solver.result import Result

# Merely summing up all pairs of more vertices takes hours, and a damaged header is more likely.
_MOST_VERTICES = 500_000


@flags.reading_files
def command(
    file: Annotated[str, typer.Argument(help="A graph file, or - for standard input.")],
    method: Annotated[str, typer.Option(help="A name from 'fwbench list'.")] = "fast",
    out: Annotated[
        Path | None, typer.Option(help="Save the matrix as .csv, .npy or the paper's .txt.")
    ] = None,
    path: Annotated[
        tuple[str, str] | None, typer.Option(metavar="U V", help="Print a shortest path.")
    ] = None,
    threads: flags.Threads = None,
    sources: choice.Sources = None,
    targets: choice.Targets = None,
    no_through: choice.NoThrough = None,
    zones: choice.Zones = False,
    cutoff: choice.Cutoff = None,
    long: choice.Long = False,
    dtype: choice.Dtype = "float64",
    **reading: Any,
) -> None:
    """Find all shortest distances in a graph file, or those between chosen vertices."""
    from fwbench.reading.files.read import read_with_format

    chosen, entry_type = find_method(method), checked_dtype(dtype)
    label_files = sources, targets, no_through
    if cutoff is not None:
        checked_cutoff(cutoff)
    if long and (not out or out.suffix.lower() != ".csv" or (method, dtype) != ("fast", "float64")):
        raise InputError("--long needs --out FILE.csv, and takes neither --method nor --dtype")
    if out is not None:
        export.check_destination(out, Path(file), *filter(None, label_files))

    def check_size(n: int) -> None:
        """Refuse a graph as soon as the reader knows that it is too large."""
        if not chosen.solves_parts:
            require_memory(chosen.memory(n), f"solving {n:,} vertices with {method}")
        if sources or targets or zones or long:
            return
        if out is not None:
            export.check_disk(out, (n, n), entry_type)
        elif n > _MOST_VERTICES:
            raise TooLargeError(
                f"the distance matrix of {n:,} vertices needs {format_bytes(8 * n * n)} of memory, "
                "or hours in blocks; choose a part with --sources, --targets or --zones, "
                "or save near pairs with --cutoff and --long"
            )

    options = Options(**reading)
    graph, found_format = read_with_format(file, options, check_size)
    print(describe.what_was_read(file, graph), file=sys.stderr)
    # An unknown label should fail before the solve rather than after it.
    for label in path or ():
        LabelIndex(graph.labels).row(label)
    rows, columns, barred = choice.vertices(file, graph, zones, label_files, options.encoding)
    query = checked_query(graph, method, threads, rows, columns, barred, cutoff, entry_type)

    from fwbench.runtime.progress import on_compile
    from fwbench.solver.feedback import announce_compiling

    try:
        with on_compile(announce_compiling):
            summary, small = _save_pairs(query, out) if long and out else _solve(query, out)
            if out is not None:
                print(f"wrote {out}", file=sys.stderr)
            print(summary)
            if small is not None:
                print(f"\n{describe.matrix(small, 'X' if found_format == 'paper' else 'inf')}")
            if path:
                print(f"\n{describe.path(query, *path)}")
    except NegativeCycleError as error:
        raise error.located(file) from None


def _solve(query: Query, out: Path | None) -> tuple[describe.Summary, "Result | None"]:
    """Go through the blocks, holding one at a time. A result small enough to print is kept."""
    from fwbench.solver.solve import blocks

    summary, small = describe.Summary(query), None
    saving = nullcontext() if out is None else export.saving(query, out)
    with _unwinding_when_killed(), saving as save, closing(blocks(query, None)) as results:
        started = time.perf_counter()
        for block in results:
            summary.add(block, time.perf_counter() - started)
            if save:
                save(block)
            if block.distances.size and max(query.shape) <= describe.SMALL:
                small = block
            del block
            started = time.perf_counter()
    return summary, small


def _save_pairs(query: Query, out: Path) -> tuple[describe.Summary, None]:
    """Each row goes to the file as it is found, so the answer may be larger than memory."""
    from fwbench.solver.feedback import feedback
    from fwbench.solver.within import Rows, Within

    summary, started = describe.Summary(query), time.perf_counter()

    def take(rows: Rows) -> None:
        save(rows)
        summary.add_sparse(rows)

    with _unwinding_when_killed(), export.saving_pairs(query, out) as save, feedback(None):
        Within(query).pass_rows(take)
    summary.seconds = time.perf_counter() - started
    return summary, None


@contextmanager
def _unwinding_when_killed() -> Iterator[None]:
    """A scheduler's SIGTERM would leave gigabytes of partial file behind."""
    before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
