"""The flags that several commands share."""

from dataclasses import Field
from pathlib import Path
from typing import Annotated, Any

import typer

from fwbench.reading.options import taking_options


def _reading_flag(option: Field[Any]) -> Any:
    # A column's number comes as text too.
    as_typed: dict[object, object] = {
        str | int | None: str | None,
        tuple[str | int, str | int] | None: tuple[str, str] | None,
    }
    spelling = ["--directed/--undirected"] if option.name == "directed" else []
    flag = typer.Option(*spelling, **option.metadata, rich_help_panel="Reading files")
    return Annotated[as_typed.get(option.type, option.type), flag]


reading_files = taking_options(annotation=_reading_flag)

Threads = Annotated[int | None, typer.Option(help="Default: the cores this process may use.")]
Out = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="The results folder. Default: one under results/."),
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on the Dask cluster at this address.")
]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show the plan and its memory only.")]
Algorithms = Annotated[
    str | None, typer.Option(metavar="A,B", help="Only these: names, or file.py:function.")
]
Redo = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME", help="Time this contender again; its trials are set aside."),
]
Budget = Annotated[
    float | None,
    typer.Option(metavar="SECONDS", min=0, help="The most time to spend on each cell or file."),
]
Retry = Annotated[bool, typer.Option("--retry", help="Repeat the trials that failed.")]


def split(names: str) -> list[str]:
    """The items of a flag such as ``--algorithms A,B``."""
    return [name.strip() for name in names.split(",") if name.strip()]
