"""The flags that the commands which read graph files share."""

from typing import Annotated

import typer

_FILES = "Reading files"

Weight = Annotated[
    str | None,
    typer.Option(metavar="COLUMN", help="The weights, by name or number; 'none' for all 1."),
]
Directed = Annotated[
    bool | None,
    typer.Option("--directed/--undirected", help="--undirected makes every edge two-way."),
]
Threads = Annotated[int | None, typer.Option(help="Default: the cores this process may use.")]
Format = Annotated[
    str | None, typer.Option(help="A format from 'fwbench list'.", rich_help_panel=_FILES)
]
Ends = Annotated[
    tuple[str, str] | None,
    typer.Option(metavar="FROM TO", help="The edges' end columns.", rich_help_panel=_FILES),
]
Header = Annotated[
    bool | None,
    typer.Option(help="Whether an edge list starts with names or counts.", rich_help_panel=_FILES),
]
Decimal = Annotated[
    str | None, typer.Option(help="The decimal mark: . or ,", rich_help_panel=_FILES)
]
NoEdge = Annotated[
    float | None,
    typer.Option(help="The matrix entry that means no edge: 0, inf, ...", rich_help_panel=_FILES),
]
