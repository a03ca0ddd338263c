"""The command-line entry point: gathers the commands and turns errors into one line."""

import atexit
import gc
import io
import os
import sys
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

import typer
from typer.core import TyperCommand, TyperGroup

from fwbench import __version__
from fwbench.cli import combine, compare, diff, listing, precompile, report, reproduce, run, solve
from fwbench.errors import InputError, InputWarning, warn


class _PlainFlags:
    """Some versions of typer show a flag as if it took a value: ``--quick <bool>``."""

    def get_params(self, ctx: Any) -> Any:
        params = super().get_params(ctx)  # type: ignore[misc]
        for param in params:
            if getattr(param, "is_flag", False):
                param.metavar = ""
        return params


class _Command(_PlainFlags, TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> Any:
        """Of a flag that takes one value, the last counts. That must not go unsaid."""
        given = Counter(argument.partition("=")[0] for argument in args)
        for param in self.get_params(ctx):
            if given[flag := param.opts[0]] > 1 and flag.startswith("--") and not param.multiple:
                warn(f"{flag} is given {given[flag]} times, and only the last is used")
        return super().parse_args(ctx, args)


class _Group(_PlainFlags, TyperGroup):
    pass


app = typer.Typer(cls=_Group, add_completion=False, pretty_exceptions_enable=False)
for _name, _module in {
    "reproduce": reproduce,
    "run": run,
    "report": report,
    "diff": diff,
    "combine": combine,
    "solve": solve,
    "compare": compare,
    "compile": precompile,
    "list": listing,
}.items():
    app.command(_name, cls=_Command)(_module.command)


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


@contextmanager
def _warnings_as_lines() -> Iterator[None]:
    """Print each `InputWarning` once, without the file and line that mean nothing to a user."""
    printed, usual = set[str](), warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if not issubclass(category, InputWarning):
            usual(message, category, *place, **more)
        elif str(message) not in printed:
            printed.add(str(message))
            print(f"warning: {message}", file=sys.stderr)

    with warnings.catch_warnings(action="always", category=InputWarning):
        warnings.showwarning = show
        yield


def main() -> None:
    # Collecting garbage among freshly imported libraries takes a third of a small solve's time.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    # Piped output on Windows would be in a code page that lacks most of the world's letters.
    encoding = "utf-8" if os.name == "nt" and "PYTHONIOENCODING" not in os.environ else None
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    # Left to read them itself, typer expands the wildcards that Windows's shells pass on.
    arguments = None if sys.argv[1:] else ["--help"]
    # typer exports only this subclass of its UsageError.
    usage_error: Any = typer.BadParameter.__base__
    try:
        with _warnings_as_lines():
            sys.exit(app(arguments, prog_name="fwbench", standalone_mode=False))
    except usage_error as error:
        _fail(f"{' '.join(error.format_message().split()).rstrip('.')}; see --help", 2)
    except InputError as error:
        _fail(str(error))
    except MemoryError as error:
        _fail(f"out of memory: {error}" if str(error) else "out of memory")
    except OSError as error:
        place = "" if error.filename is None else f"{error.filename}: "
        _fail(f"{place}{error.strerror or error}")
