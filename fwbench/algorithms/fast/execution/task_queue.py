"""A queue of tasks in stages, shared by threads that stay in native code.

Waking a sleeping thread takes longer than a round of blocked Floyd-Warshall at N = 1024, so
threads wait for the next stage by spinning briefly. A waiting thread holds no task.
"""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from fwbench.runtime.compiled import inlined

# The queue is two counters.
TAKEN, FINISHED = 0, 1

# About a fifth of a millisecond.
_SPINS = 300_000


def _counter(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """The address of ``queue[index]``, an intrinsic's first two arguments."""
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.gep(data, [arguments[1]])


@intrinsic
def read_counter(_: Any, queue: Any, index: Any) -> Any:
    """``queue[index]``, read atomically."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = _counter(context, builder, signature, arguments)
        return builder.load_atomic(pointer, "acquire", 8, typ=context.get_value_type(types.int64))

    return types.int64(queue, types.intp), generate


@intrinsic
def _compare_and_swap(_: Any, queue: Any, index: Any, expected: Any, new: Any) -> Any:
    """Atomically set ``queue[index]`` to `new` if it is `expected`. Returns whether it was."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = _counter(context, builder, signature, arguments)
        return builder.extract_value(builder.cmpxchg(pointer, *arguments[2:], "seq_cst"), 1)

    return types.boolean(queue, types.intp, types.int64, types.int64), generate


@inlined
def take_task(queue: NDArray[np.int64], stage_size: int, last: int) -> int:
    """The next task below `last`, or -1 if there is none or it is not ready soon.

    A stage's first task runs alone, after all earlier stages. Its other tasks run together.
    """
    seen, needed = -1, 0
    for _ in range(_SPINS):
        task = read_counter(queue, TAKEN)
        if task >= last:
            break
        if task != seen:
            seen, needed = task, min(task, task - task % stage_size + 1)
        if read_counter(queue, FINISHED) >= needed and _compare_and_swap(
            queue, TAKEN, task, task + 1
        ):
            return task
    return -1


@inlined
def finish_task(queue: NDArray[np.int64]) -> None:
    while True:
        finished = read_counter(queue, FINISHED)
        if _compare_and_swap(queue, FINISHED, finished, finished + 1):
            return
