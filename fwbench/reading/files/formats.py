"""Every format that is read. A new one is a file with a reader, and a row here."""

from collections.abc import Callable
from typing import NamedTuple

from fwbench.graphs.graph import Graph
from fwbench.reading.files import (
    arrays,
    dimacs,
    edge_list,
    gexf,
    gml,
    graphml,
    matlab,
    matrix,
    matrix_market,
    metis,
    node_link,
    pajek,
    paper,
    parquet,
    sif,
    tntp,
    workbook,
)
from fwbench.reading.files.document import Document
from fwbench.reading.files.unread import XML_PROLOG
from fwbench.reading.options import COLUMNS, Options


class Format(NamedTuple):
    # A container of a table gives that table's text and some notes, in place of a graph.
    read: Callable[[Document, Options], Graph | tuple[Document, list[str]]]
    # The options that it takes, besides those that all take.
    options: tuple[str, ...] = ()
    suffixes: str = ""
    # How a text starts, after blank space and in any case.
    signature: str | None = None
    # How a binary file starts. In a zip archive, the members' names stand in lines after "PK".
    magic: bytes | None = None
    # The optional library that it needs, and the extra that installs it.
    needs: tuple[str, str] | None = None


_ROWS = (*COLUMNS, "ends")
_ATTRIBUTES = (*COLUMNS, "decimal", "labels")

# Signatures are tried in this order.
FORMATS = {
    "edgelist": Format(edge_list.read, (*_ROWS, "header", "decimal")),
    "matrix": Format(matrix.read, ("header", "decimal")),
    "paper": Format(paper.read),
    "mtx": Format(matrix_market.read, (), ".mtx", r"%%?matrixmarket\s"),
    "gexf": Format(gexf.read, _ATTRIBUTES, ".gexf", XML_PROLOG + r"<(\w+:)?gexf"),
    "graphml": Format(graphml.read, _ATTRIBUTES, ".graphml", XML_PROLOG + r"<(\w+:)?graphml"),
    "tntp": Format(tntp.read, COLUMNS, ".tntp", tntp.SIGNATURE),
    "pajek": Format(pajek.read, COLUMNS, ".net .paj", pajek.SIGNATURE),
    "dimacs": Format(dimacs.read, (), ".gr .dimacs", dimacs.SIGNATURE),
    "gml": Format(gml.read, _ATTRIBUTES, ".gml", gml.SIGNATURE),
    "json": Format(node_link.read, _ATTRIBUTES, ".json", node_link.SIGNATURE),
    "metis": Format(metis.read, (), ".graph .metis"),
    "sif": Format(sif.read, (), ".sif"),
    "npy": Format(arrays.read, _ROWS, magic=rb"\x93NUMPY"),
    "npz": Format(arrays.read, _ROWS, magic=rb"PK(\n.*\.npy)++\Z"),
    "mat": Format(matlab.read, _ROWS, magic=rb"MATLAB 5\.0 MAT"),
    "parquet": Format(parquet.read, _ROWS, magic=rb"PAR1[\x00-\x1f]", needs=("pyarrow", "parquet")),
    "xlsx": Format(
        workbook.as_csv,
        (*_ROWS, "header"),
        magic=rb"(?ms)PK\n.*^xl/workbook\.xml$",
        needs=("openpyxl", "excel"),
    ),
}
