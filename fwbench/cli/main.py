"""The command-line entry point: gathers the commands and turns errors into one line."""

import atexit
import gc
import sys
from typing import Any, NoReturn

import typer

from fwbench import __version__
from fwbench.cli import compare, listing, report, reproduce, run, solve
from fwbench.errors import InputError

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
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


def _fail(message: str, code: int = 1) -> NoReturn:
    print(f"error: {message}", file=sys.stderr)
    sys.exit(code)


def main() -> None:
    # Collecting garbage among freshly imported libraries takes a third of a small solve's time.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    # typer exports only this subclass of its UsageError.
    usage_error: Any = typer.BadParameter.__base__
    try:
        sys.exit(app(sys.argv[1:] or ["--help"], prog_name="fwbench", standalone_mode=False))
    except usage_error as error:
        _fail(f"{' '.join(error.format_message().split()).rstrip('.')}; see --help", 2)
    except InputError as error:
        _fail(str(error))
    except MemoryError as error:
        _fail(f"out of memory: {error}" if str(error) else "out of memory")
    except OSError as error:
        place = "" if error.filename is None else f"{error.filename}: "
        _fail(f"{place}{error.strerror or error}")
