"""What a person waiting for a solve sees on standard error."""

import sys
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from functools import cache
from typing import Any

from fwbench.runtime.progress import Listener, listener, on_compile, reporting_to

_QUIET_SECONDS = 1.0


def stderr_is_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


@cache
def announce_compiling() -> None:
    """Explain the wait, once per process."""
    print("compiling kernels for this machine; later runs load them from a cache", file=sys.stderr)


@contextmanager
def progress_bar() -> Iterator[Listener]:
    """A listener that shows a bar once the work has taken a while."""
    started, bar = time.monotonic(), None

    def advance(stage: str, fraction: float) -> None:
        nonlocal bar
        if bar is None and time.monotonic() - started > _QUIET_SECONDS:
            bar = stack.enter_context(_new_bar())
        if bar is not None:
            bar.update(bar.task_ids[0], description=stage, completed=fraction)

    with ExitStack() as stack:
        yield advance


@contextmanager
def feedback_to(notify: Listener) -> Iterator[None]:
    """Announce any compilation, and report progress."""
    with on_compile(announce_compiling), reporting_to(notify):
        yield


@contextmanager
def feedback(show: bool | None) -> Iterator[None]:
    """`feedback_to` a bar of its own. By default, only on a terminal."""
    with ExitStack() as stack:
        if stderr_is_terminal() if show is None else show:
            stack.enter_context(feedback_to(stack.enter_context(progress_bar())))
        yield


def progress_within(start: int, stop: int, total: int) -> AbstractContextManager[None]:
    """While one block of several is solved, progress is the share of the rows that are done."""
    notify = listener.get()
    if notify is None or stop - start == total:
        return nullcontext()
    notify("rows", start / total)
    return reporting_to(lambda *_: notify("rows", start / total))


def _new_bar() -> Any:
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
    bar.add_task("solving", total=1.0)
    return bar
