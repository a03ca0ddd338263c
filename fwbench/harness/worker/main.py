"""The process that runs trials, so that a hang or a crash takes nothing else with it."""

import os
import pickle
import resource
import sys
import threading
import traceback
from contextlib import suppress
from pathlib import Path
from typing import Any

from fwbench.errors import InputError
from fwbench.harness.messages import Hold, Inspect, Outcome, receive
from fwbench.harness.worker.measure import Bench


def serve() -> None:
    # The standard streams are the channel. Users' code gets others, so that it may print.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    # If memory runs out after all, the kernel should pick this process.
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")
    speaking, own_pid = threading.Lock(), os.getpid()

    def say(message: Any) -> None:
        if os.getpid() == own_pid:
            with speaking:
                replies.write(pickle.dumps(message))
                replies.flush()

    bench = Bench(say)
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):
        while True:
            outcome = _attempt(bench, receive(requests))
            # First, since the worker is suspended once it has answered.
            sys.stdout.flush()
            say(outcome)


def _attempt(bench: Bench, request: Any) -> Outcome:
    try:
        if request is None or isinstance(request, Hold):
            bench.hold(request)
            return Outcome("ok")
        if isinstance(request, Inspect):
            return bench.inspect(request)
        return bench.measure(request)
    except InputError as error:
        return Outcome("error", str(error))
    except BaseException as error:
        frames = traceback.extract_tb(error.__traceback__)
        frame = next(frame for frame in reversed(frames) if not frame.filename.startswith("<"))
        detail = f"{type(error).__name__}: {error}"
        # That one names its own place.
        if not isinstance(error, SyntaxError):
            detail += f" ({Path(frame.filename).name}:{frame.lineno})"
        return Outcome("memory" if isinstance(error, MemoryError) else "error", detail)


if __name__ == "__main__":
    serve()
