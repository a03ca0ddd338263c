"""The command-line entry point: gathers the commands and turns errors into one line."""

import os
import sys
from typing import NoReturn

import typer

from fwbench import __version__
from fwbench.cli import compare, listing, report, reproduce, run, solve
from fwbench.errors import InputError

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
app.command("reproduce")(reproduce.command)
app.command("run")(run.command)
app.command("report")(report.command)
app.command("solve")(solve.command)
app.command("compare")(compare.command)
app.command("list")(listing.command)


def _print_version(requested: bool) -> None:
    if requested:
        print(f"fwbench {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(
        False, "--version", callback=_print_version, is_eager=True, help="Print the version."
    ),
) -> None:
    """Benchmark all-pairs shortest path algorithms, and solve your own graphs."""


def _fail(message: str) -> NoReturn:
    print(f"error: {message}", file=sys.stderr)
    sys.exit(1)


def main() -> None:
    try:
        app(prog_name="fwbench")
    except InputError as error:
        _fail(str(error))
    except MemoryError as error:
        _fail(f"out of memory: {error}" if str(error) else "out of memory")
    except OSError as error:
        place = f"{os.fsdecode(error.filename)}: " if isinstance(error.filename, str) else ""
        _fail(f"{place}{error.strerror or error}")
