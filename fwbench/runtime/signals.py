"""Holding back signal handlers, Ctrl-C's among them, from code that an exception would damage.

An import or a compilation that is cut off at an arbitrary line leaves numba's registries half
filled, and every later call fails. A fork from another thread would do the same to its child, so
it waits too.
"""

import ctypes

# It takes a lock of its own before a fork, which must come after ours.
import logging  # noqa: F401
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

_waiting: deque[Callable[[], Any]] = deque()
_holding = False

_LIBC: Any = ctypes.CDLL(None) if os.name == "posix" else None

_unforkable = threading.RLock()
if hasattr(os, "register_at_fork"):
    _release = _unforkable.release
    os.register_at_fork(
        before=_unforkable.acquire, after_in_parent=_release, after_in_child=_release
    )


class _Unwinding(BaseException):
    """Carries a handler's exception past code that would take it for a failure of its own."""


def _on_main_thread() -> bool:
    return threading.get_ident() == threading.main_thread().ident


@contextmanager
def signals_held() -> Iterator[None]:
    """Run Python's signal handlers only at `admit_signals`, and when the block ends."""
    global _holding
    # Handlers run on the main thread alone.
    if _holding or not _on_main_thread():
        with _unforkable:
            yield
        return
    installed = {int(number): signal.getsignal(number) for number in signal.valid_signals()}
    handlers = {number: handler for number, handler in installed.items() if callable(handler)}

    def hold(number: int, frame: Any) -> None:
        if _holding:
            _waiting.append(partial(handlers[number], number, frame))
        else:
            handlers[number](number, frame)

    try:
        _holding = True
        for number in handlers:
            _replace_handler(number, hold)
        with _unforkable:
            yield
    except _Unwinding as carrier:
        raise carrier.args[0] from None
    finally:
        _holding = False
        for number, handler in handlers.items():
            if signal.getsignal(number) is hold:
                _replace_handler(number, handler)
        _run_waiting()


def _replace_handler(number: int, handler: Callable[..., Any]) -> None:
    """`signal.signal` alone would also remove a native handler, such as faulthandler's."""
    native = ctypes.create_string_buffer(512)
    saved = _LIBC is not None and _LIBC.sigaction(number, None, native) == 0
    try:
        signal.signal(number, handler)
    finally:
        if saved:
            _LIBC.sigaction(number, native, None)


def admit_signals() -> None:
    """Mark a point within `signals_held` where an exception does no harm."""
    if _on_main_thread():
        try:
            _run_waiting()
        except BaseException as raised:
            raise _Unwinding(raised) from None


def _run_waiting() -> None:
    """Run the handlers that were held back. If one raises, the rest are dropped."""
    try:
        while _waiting:
            _waiting.popleft()()
    finally:
        _waiting.clear()
