"""The process that runs trials, so that a hang or a crash takes nothing else with it."""

import gc
import os
import pickle
import sys
import threading
import traceback
from contextlib import suppress
from pathlib import Path
from typing import Any

from fwbench.errors import InputError
from fwbench.harness.messages import Draw, Hold, Inspect, Outcome, Phase, receive, send
from fwbench.harness.system import prepare_to_fail
from fwbench.harness.worker.measure import Worker

# A contender may fork. Its children must neither read requests nor answer them.
_OWN_PID = os.getpid()


def serve() -> None:
    """Answer the supervisor's requests, until it closes the channel."""
    # The standard streams are the channel. Users' code gets others, so that it may print.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    prepare_to_fail()
    lock = threading.Lock()

    def reply(message: Any) -> None:
        if os.getpid() == _OWN_PID:
            with lock:
                send(message, replies)
        elif isinstance(message, Phase | Outcome):
            # A child has returned from the contender into the worker's own code.
            sys.exit()

    worker = Worker(reply)
    gc.freeze()
    gc.enable()
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):
        while True:
            outcome = _answer(worker, receive(requests))
            # First, since the worker is suspended once it has answered.
            sys.stdout.flush()
            reply(outcome)


def _answer(worker: Worker, request: Any) -> Outcome:
    """Carry out a request. Whatever it raises becomes its outcome."""
    try:
        if request is None or isinstance(request, Hold):
            worker.hold(request)
            return Outcome("ok")
        if isinstance(request, Inspect):
            return worker.inspect(request)
        if isinstance(request, Draw):
            return worker.draw(request)
        return worker.measure(request)
    except InputError as error:
        return Outcome("error", str(error))
    except BaseException as error:
        if os.getpid() != _OWN_PID:
            raise
        frames = traceback.extract_tb(error.__traceback__)
        frame = next(frame for frame in reversed(frames) if not frame.filename.startswith("<"))
        detail = f"{type(error).__name__}: {error}"
        # A SyntaxError names its own place.
        if not isinstance(error, SyntaxError):
            detail += f" ({Path(frame.filename).name}:{frame.lineno})"
        return Outcome("memory" if isinstance(error, MemoryError) else "error", detail)
