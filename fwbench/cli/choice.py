"""The flags of `fwbench solve` that choose a part of the distances."""

import re
from collections.abc import Hashable, Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from fwbench.errors import InputError, warn
from fwbench.graphs.graph import Graph
from fwbench.graphs.labels import LabelIndex


def _option(text: str, *names: str, metavar: str | None = "FILE") -> Any:
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel="Choosing a part")


Sources = Annotated[Path | None, _option("The rows: a file with one vertex a line.")]
Targets = Annotated[Path | None, _option("The columns, likewise.")]
NoThrough = Annotated[Path | None, _option("Vertices that a path may start or end at, not pass.")]
Zones = Annotated[
    bool, _option("From zone to zone, as a TNTP file declares them.", "--zones", metavar=None)
]
Cutoff = Annotated[float | None, _option("A longer distance counts as no path.", metavar="X")]
Long = Annotated[
    bool,
    _option(
        "Save a .csv line for each pair within the cutoff: from, to, distance.",
        "--long",
        metavar=None,
    ),
]
Dtype = Annotated[str, _option("float64, float32 or an integer type.", metavar="TYPE")]


def vertices(
    name: str, graph: Graph, zones: bool, files: Sequence[Path | None], encoding: str | None
) -> list[list[Hashable] | None]:
    """The sources, targets and no-through vertices. A file of labels goes before the zones."""
    if zones and not graph.zones:
        raise InputError(
            f"{name}: --zones needs a file that declares zones, as TNTP networks do; "
            "use --sources, --targets and --no-through"
        )
    index = LabelIndex(graph.labels)

    def labels_in(file: Path) -> list[Hashable]:
        if not file.exists():
            advice = "vertices are chosen with a file that names one on each line"
            raise InputError(f"{file}: No such file", advice=advice)
        return [graph.labels[row] for row in _rows_named_in(file, index, encoding)]

    sources, targets, barred = (None if file is None else labels_in(file) for file in files)
    for file, listed in zip(files, (sources, targets), strict=False):
        if listed == []:
            raise InputError(f"{file}: the file names no vertex")
    if zones:
        return [
            sources or list(graph.zones),
            targets or list(graph.zones),
            [*graph.no_through, *(barred or ())],
        ]
    if graph.no_through and barred is None:
        warn(
            f"{name} forbids paths through {len(graph.no_through):,} vertices, yet these distances "
            "allow them; --zones gives the zone-to-zone matrix without such paths"
        )
    return [sources, targets, barred]


def _rows_named_in(file: Path, index: LabelIndex, encoding: str | None) -> Iterator[int]:
    """The vertices in a file of labels. A line that begins with # and names none is a comment."""
    from fwbench.reading.files.source import load

    try:
        _, data, binary_format, _ = load(file, encoding, None)
        if binary_format:
            raise InputError("expected text, with one label a line")
    except InputError as error:
        raise error.located(str(file)) from None
    for number, line in enumerate(re.split(r"\r\n?|\n", data.decode()), 1):
        label = line.strip()
        # Spreadsheets and R put quotes around text.
        quoted = re.fullmatch(r'"((?:[^"]|"")*)"', label)
        try:
            if label:
                yield index.row(quoted[1].replace('""', '"') if quoted else label)
        except InputError as error:
            if not label.startswith("#"):
                place, advice = f"{file}, line {number}", "give one label a line"
                raise InputError(str(error), place=place, advice=advice) from None
