"""Reading a graph file: find its format, and hand it to that format's reader."""

import os
from collections.abc import Callable
from typing import IO, Any

from fwbench.errors import InputError, TooLargeError, unknown_name
from fwbench.graphs.graph import Graph, amended
from fwbench.reading.assemble import with_warnings
from fwbench.reading.files import (
    arrays,
    dimacs,
    edge_list,
    gexf,
    gml,
    graphml,
    matrix,
    matrix_market,
    metis,
    pajek,
    paper,
    sif,
    tntp,
    workbook,
)
from fwbench.reading.files.detect import detect_format, detect_table_format
from fwbench.reading.files.document import Document
from fwbench.reading.files.source import Content, display_name, load
from fwbench.reading.options import Options
from fwbench.resources import format_bytes

# About the road network of the USA. It keeps a damaged header from allocating gigabytes.
MAX_VERTICES = 25_000_000

_ATTRIBUTES = ("weight", "decimal", "labels")

# Each text format's reader, and the options that it takes besides those that all take.
_READERS: dict[str, tuple[Callable[[Document, Options], Graph], tuple[str, ...]]] = {
    "edgelist": (edge_list.read, ("weight", "ends", "header", "decimal")),
    "matrix": (matrix.read, ("header", "decimal")),
    "paper": (paper.read, ()),
    "mtx": (matrix_market.read, ()),
    "dimacs": (dimacs.read, ()),
    "tntp": (tntp.read, ("weight",)),
    "metis": (metis.read, ()),
    "pajek": (pajek.read, ()),
    "gml": (gml.read, _ATTRIBUTES),
    "graphml": (graphml.read, _ATTRIBUTES),
    "gexf": (gexf.read, _ATTRIBUTES),
    "sif": (sif.read, ()),
}
_BINARY = ("npy", "npz", "xlsx")
FORMATS = (*_READERS, *_BINARY)

# These name a kind of table, and leave it to the content whether that is a list or a matrix.
_TABLES = ("csv", "tsv")
_ALIASES = {"edges": "edgelist", "snap": "edgelist", "gr": "dimacs", "net": "pajek"}


def read_graph(
    path: str | os.PathLike[str] | IO[Any],
    weight: str | int | None = None,
    directed: bool | None = None,
    format: str | None = None,
    *,
    ends: tuple[str | int, str | int] | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    no_edge: float | None = None,
    encoding: str | None = None,
    labels: str | None = None,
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
        One of edgelist, matrix, paper, mtx, dimacs, tntp, metis, pajek, gml, graphml, gexf, sif,
        npy, npz and xlsx. By default it is found from the content and the name.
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
        The vertex attribute that holds the names, in GML, GraphML and GEXF; "id" for the ids.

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
    options = Options(weight, directed, ends, header, decimal, no_edge, encoding, labels)
    return read_with_format(path, options, format)[0]


def read_with_format(
    path: str | os.PathLike[str] | IO[Any],
    options: Options,
    format: str | None = None,
    check_size: Callable[[int], None] | None = None,
) -> tuple[Graph, str]:
    """The graph and its format. `check_size` may refuse a vertex count as soon as it shows."""
    name, wanted = display_name(path), _format_name(format)

    def check(n: int) -> None:
        if check_size:
            check_size(n)
        _check_plausible(n)

    def preview(start: Content) -> None:
        try:
            _parse(start, options, wanted, check)
        except InputError as error:
            # A file's start is expected to look truncated, but a size that it shows is real.
            if isinstance(error, TooLargeError):
                raise

    try:
        content = load(path, options.encoding, preview if check_size else None)
        graph, found = _parse(content, options, wanted, check)
    except InputError as error:
        raise error.located(name) from None
    return with_warnings(graph, f"{name}: "), found


def _parse(
    content: Content, options: Options, format: str | None, check_size: Callable[[int], None]
) -> tuple[Graph, str]:
    document, notes = Document(content.name, content.data, check_size), content.notes
    if (kind := content.binary_format) is None and format in _BINARY:
        raise InputError(f"this is not an .{format} file")
    if kind and format not in (None, kind, "edgelist", "matrix"):
        raise InputError(f"this is an .{kind} file, and cannot be read as {format}")
    if kind in ("npy", "npz"):
        options.allow_only(f"the {kind} format", "weight", "ends")
        graph, format = arrays.read(document, options, format), kind
    else:
        if kind == "xlsx":
            options.allow_only("a workbook", "weight", "ends", "header")
            document, notes = workbook.as_csv(document)
        if next(document.lines(), None) is None:
            raise InputError("the file is empty")
        if format is None or format not in _READERS:
            detect = detect_table_format if format or kind else detect_format
            format, doubts = detect(document, options)
            notes = [*notes, *doubts]
        read, usable = _READERS[format]
        options.allow_only(f"the {format} format", "encoding", *usable)
        graph = read(document, options)
    return amended(graph, notes=(f"format: {format}", *notes, *graph.notes)), format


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
