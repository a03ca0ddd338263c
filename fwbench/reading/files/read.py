"""Reading a graph file: find its format, and hand it to that format's reader."""

import os
from collections.abc import Callable
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import IO, Any

from fwbench.errors import Doubt, InputError, TooLargeError, unknown_name
from fwbench.graphs.graph import Graph, amended
from fwbench.reading.assemble import with_warnings
from fwbench.reading.files.detect import detect_format, detect_table_format
from fwbench.reading.files.document import Document
from fwbench.reading.files.formats import FORMATS
from fwbench.reading.files.source import Content, display_name, load
from fwbench.reading.options import Options, taking_options
from fwbench.resources import format_bytes

# About the road network of the USA. It keeps a damaged header from allocating gigabytes.
MAX_VERTICES = 25_000_000

# These name a kind of table, and leave it to the content whether that is a list or a matrix.
_TABLES = ("csv", "tsv")
_ALIASES = {"edges": "edgelist", "snap": "edgelist", "gr": "dimacs", "net": "pajek"}


@taking_options()
def read_graph(
    path: str | os.PathLike[str] | IO[Any],
    weight: str | int | None = None,
    directed: bool | None = None,
    format: str | None = None,
    **reading: Any,
) -> Graph:
    """Read a graph file. The graph's ``notes`` say how the file was understood.

    Parameters
    ----------
    path : path, "-" for standard input, or an open file
        It may be compressed with gzip, bzip2 or xz, or be the one file in a zip archive.
    weight : str or int, optional
        The weights' column or attribute, by name or by number from 1; ``"none"`` for weights of 1.
    directed : bool, optional
        False makes every edge two-way. By default the file decides; plain lists are directed.
    format : str, optional
        A name from ``python -m fwbench list``. By default the content and the name decide.
    ends : pair, optional
        The source and target columns of an edge list.
    header : bool, optional
        Whether a table's first line is a header, of names or of counts.
    decimal : "." or ",", optional
    no_edge : float, optional
        The weight that means no edge, such as 0, -1 or nan.
    encoding : str, optional
        The text's encoding, such as "cp932". By default UTF-8, or what a byte-order mark says.
    labels : str, optional
        The vertex attribute that holds the names, in GML, GraphML, GEXF and JSON, or "id".
    reverse_weight : str or int, optional
        The column with the weight of each edge's way back. An empty cell means that there is none.
    oneway : str or int, optional
        The column that marks the one-way edges, with yes, true or 1. The others are two-way.

    Warns
    -----
    InputWarning
        If the reading rests on a guess, or leaves unused what could change a distance.

    Raises
    ------
    InputError
        With the file's name, the line and the cause, if it is malformed or ambiguous, or if an
        option does not apply to it.
    """
    options = Options(weight=weight, directed=directed, format=format, **reading)
    return read_with_format(path, options)[0]


def read_with_format(
    path: str | os.PathLike[str] | IO[Any],
    options: Options,
    check_size: Callable[[int], None] | None = None,
) -> tuple[Graph, str]:
    """The graph and its format. `check_size` may refuse a vertex count as soon as it shows."""
    name, options = display_name(path), replace(options, format=_format_name(options.format))

    def check(n: int) -> None:
        _check_plausible(n)
        if check_size:
            check_size(n)

    def preview(start: Content) -> None:
        try:
            _parse(start, options, check)
        except InputError as error:
            # A file's start is expected to look truncated, but a size that it shows is real.
            if isinstance(error, TooLargeError):
                raise

    try:
        content = load(path, options.encoding, preview if check_size else None)
        graph, found = _parse(content, options, check)
    except InputError as error:
        raise error.located(name) from None
    graph = amended(graph, notes=(*graph.notes, *_other_graphs_in(Path(name))))
    return with_warnings(graph, f"{name}: "), found


def _parse(
    content: Content, options: Options, check_size: Callable[[int], None]
) -> tuple[Graph, str]:
    document, notes = Document(content.name, content.data, check_size), content.notes
    wanted, kind = options.format, content.binary_format
    if kind is None and wanted in FORMATS and FORMATS[wanted].magic:
        raise InputError(f"this is no .{wanted} file")
    if kind and wanted not in (None, kind, "edgelist", "matrix"):
        raise InputError(f"this is in the .{kind} format, and cannot be read as {wanted}")
    if kind:
        if isinstance(found := _read_as(kind, document, options), Graph):
            return amended(found, notes=(f"format: {kind}", *found.notes)), kind
        document, notes = found
    if next(document.lines(), None) is None:
        raise InputError("the file is empty")
    if wanted is None or wanted in (kind, *_TABLES):
        detect = detect_table_format if wanted or kind else detect_format
        wanted, doubts = detect(document, options)
        notes = [*notes, *doubts]
    graph = _read_as(wanted, document, options)
    return amended(graph, notes=(f"format: {wanted}", *notes, *graph.notes)), wanted


def _read_as(name: str, document: Document, options: Options) -> Any:
    format = FORMATS[name]
    options.allow_only(f"the {name} format", *format.options, "" if format.magic else "encoding")
    if format.needs and find_spec(format.needs[0]) is None:
        library, extra = format.needs
        raise InputError(f".{name} needs {library}, from the '{extra}' extra; or save it as CSV")
    return format.read(document, options)


def _other_graphs_in(path: Path) -> list[str]:
    """The Open Graph Benchmark lists many graphs in one file, and their sizes in another."""
    sizes = path.parent.glob("num-edge-list.csv*") if path.name.startswith("edge.csv") else ()
    for file in sizes:
        if len(counts := load(file, None, None).data.split()) > 1:
            said = f"{file.name} says that it holds {len(counts):,} graphs, which are read as one"
            return [Doubt(f"{said}; save the rows of one graph in a file of their own")]
    return []


def _format_name(format: str | None) -> str | None:
    if format is None:
        return None
    name = _ALIASES.get(format.lower(), format.lower())
    if name not in FORMATS and name not in _TABLES:
        raise unknown_name("format", format, [*FORMATS, *_TABLES])
    return name


def _check_plausible(n: int) -> None:
    if n > MAX_VERTICES:
        raise TooLargeError(
            f"{n:,} vertices are over the limit of {MAX_VERTICES:,}; "
            f"their distance matrix would need {format_bytes(8 * n * n)} of memory"
        )
