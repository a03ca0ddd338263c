"""Long work returns to Python in slices, where Ctrl-C is seen and progress is reported."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import Any

# Scalar steps in a slice: about a tenth of a second.
STEPS_PER_SLICE = 100_000_000

# Called with the name of a stage and the fraction of it that is done.
Listener = Callable[[str, float], None]
listener: ContextVar[Listener | None] = ContextVar("progress", default=None)

_before_compiling: ContextVar[tuple[Callable[[], None], ...]] = ContextVar("compiling", default=())


def reporting_to(notify: Listener) -> AbstractContextManager[None]:
    """Within this, `report` calls `notify`."""
    return _setting(listener, notify)


def on_compile(notify: Callable[[], None]) -> AbstractContextManager[None]:
    """Call `notify` whenever a kernel is missing from the cache and is about to be compiled."""
    return _setting(_before_compiling, (*_before_compiling.get(), notify))


def announce_compilation() -> None:
    for notify in _before_compiling.get():
        notify()


def report(stage: str, fraction: float) -> None:
    """Tell the listener, if there is one, how far a stage has come. It may raise."""
    if (notify := listener.get()) is not None:
        notify(stage, fraction)


def slices(stage: str, count: int, steps_each: int) -> Iterator[tuple[int, int]]:
    """Cut ``range(count)`` into (start, stop) pairs, given the steps that one item takes."""
    size = max(1, STEPS_PER_SLICE // max(1, steps_each))
    for start in range(0, count, size):
        report(stage, start / count)
        yield start, min(start + size, count)


@contextmanager
def _setting(variable: ContextVar[Any], value: Any) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)
