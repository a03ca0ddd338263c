"""The threads of one solve.

Kernels release the GIL, so plain threads run them in parallel. A helper thread serves one `run` at
a time, and then waits a moment for another, since waking it is cheaper than starting one.
"""

import _thread
import itertools
import math
import os
from collections.abc import Callable
from contextlib import suppress
from contextvars import copy_context
from functools import partial
from queue import Empty, SimpleQueue
from typing import Self

from fwbench.resources import usable_cores
from fwbench.runtime.progress import report

Inbox = SimpleQueue[Callable[[], None]]

_IDLE_SECONDS = 1.0

# Whoever takes an inbox out of this list, which is atomic, has its helper to themselves.
_idle: list[Inbox] = []
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)


class Team:
    """Up to `threads` members, numbered from 0, that share out the tasks of each `run`."""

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
            self._run_in_parallel(tasks, work)
        else:
            for task in range(tasks):
                if not self.stopped:
                    work(task, 0)

    def run_slices(
        self, stage: str, count: int, size: int, work: Callable[[slice, int], None]
    ) -> None:
        """Call ``work(items, member)`` for each `size` of `count` items, and report progress."""

        def run_slice(task: int, member: int) -> None:
            if member == 0:
                report(stage, task * size / count)
            work(slice(task * size, (task + 1) * size), member)

        self.run(math.ceil(count / size), run_slice)

    def _run_in_parallel(self, tasks: int, work: Callable[[int, int], None]) -> None:
        task_numbers = itertools.count()
        failures: list[BaseException] = []
        busy = [_thread.allocate_lock() for _ in range(min(self.threads, tasks))]

        def serve(member: int) -> None:
            with busy[member]:
                try:
                    while not self.stopped and (task := next(task_numbers)) < tasks:
                        work(task, member)
                except BaseException as failure:
                    self.stopped = True
                    failures.append(failure)

        def wait() -> None:
            # A helper that has not woken yet will find no task, and is not waited for.
            for lock in busy:
                with lock:
                    pass

        helpers: list[Inbox] = []
        try:
            # Where the system refuses another thread, the others do its share.
            with suppress(RuntimeError):
                for member in range(1, len(busy)):
                    helpers.append(_take_helper())
                    helpers[-1].put(partial(copy_context().run, serve, member))
            serve(0)
            wait()
        except BaseException:
            self.stopped = True
            wait()
            raise
        finally:
            _idle.extend(helpers)
        if failures:
            # Left in the list, they would keep the tasks' arrays alive through their tracebacks.
            del failures[1:]
            raise failures.pop()


def _take_helper() -> Inbox:
    """The inbox of an idle helper thread, or of a new one."""
    try:
        return _idle.pop()
    except IndexError:
        inbox = Inbox()
        # Unlike `threading`, this neither waits for the start nor holds up the interpreter's exit.
        _thread.start_new_thread(_serve_inbox, (inbox,))
        return inbox


def _serve_inbox(inbox: Inbox) -> None:
    """A helper thread's life, which ends once it has been idle for a while."""
    while True:
        try:
            inbox.get(timeout=_IDLE_SECONDS)()
        except Empty:
            with suppress(ValueError):
                _idle.remove(inbox)
                return
