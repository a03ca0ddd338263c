"""The threads of one solve.

Kernels release the GIL, so plain threads run them in parallel. A helper thread serves one `run` at
a time, and then waits a moment for another, since waking it is cheaper than starting one.
"""

import _thread
import os
from collections.abc import Callable
from contextlib import suppress
from contextvars import copy_context
from functools import partial
from itertools import count
from queue import Empty, SimpleQueue
from typing import Self

from fwbench.resources import usable_cores

Inbox = SimpleQueue[Callable[[], None]]

_IDLE_SECONDS = 1.0

# Whoever takes an inbox out of this list, which is atomic, has its helper to themselves.
_idle: list[Inbox] = []
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)


class Team:
    def __init__(self, threads: int) -> None:
        # Members wait for each other by spinning, which is ruinous on a shared core.
        self.threads = min(threads, usable_cores()) if threads > 1 else 1
        # Set when the solve is interrupted or a task fails. Long tasks look at it too.
        self.stopped = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stopped = True

    def run(self, tasks: int, work: Callable[[int, int], None]) -> None:
        """Call ``work(task, member)`` for each task. The calling thread is member 0."""
        if self.threads > 1 and tasks > 1:
            self._share(tasks, work)
        else:
            for task in range(tasks):
                if not self.stopped:
                    work(task, 0)

    def _share(self, tasks: int, work: Callable[[int, int], None]) -> None:
        tickets, failures = count(), list[BaseException]()
        busy = [_thread.allocate_lock() for _ in range(min(self.threads, tasks))]

        def serve(member: int) -> None:
            with busy[member]:
                try:
                    while not self.stopped and (task := next(tickets)) < tasks:
                        work(task, member)
                except BaseException as failure:
                    self.stopped = True
                    failures.append(failure)

        def wait() -> None:
            # A helper that has not woken yet will find no task, and is not waited for.
            for lock in busy:
                with lock:
                    pass

        hired: list[Inbox] = []
        try:
            # Where the system refuses another thread, the others do its share.
            with suppress(RuntimeError):
                for member in range(1, len(busy)):
                    hired.append(_hire())
                    hired[-1].put(partial(copy_context().run, serve, member))
            serve(0)
            wait()
        except BaseException:
            self.stopped = True
            wait()
            raise
        finally:
            _idle.extend(hired)
        if failures:
            del failures[1:]
            raise failures.pop()


def _hire() -> Inbox:
    try:
        return _idle.pop()
    except IndexError:
        inbox = Inbox()
        # Unlike `threading`, this neither waits for the start nor holds up the interpreter's exit.
        _thread.start_new_thread(_help, (inbox,))
        return inbox


def _help(inbox: Inbox) -> None:
    while True:
        try:
            inbox.get(timeout=_IDLE_SECONDS)()
        except Empty:
            with suppress(ValueError):
                _idle.remove(inbox)
                return
