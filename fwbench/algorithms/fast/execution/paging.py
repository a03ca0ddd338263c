"""Having a second thread fetch the result's memory while the first one plans.

The system clears each page when it is first touched, which is most of the time that filling takes.
"""

from collections.abc import Callable
from functools import cache
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.algorithm import Floats, Matrix
from fwbench.algorithms.fast.execution.task_queue import FINISHED, read_counter
from fwbench.runtime.compiled import kernel
from fwbench.runtime.team import Team

T = TypeVar("T")

# The allocator recycles smaller results, whose pages are then there already.
_FRESH_BYTES = 32 * 2**20

_ENTRIES_PER_PAGE = 512


def while_paging_in(distances: Matrix, threads: int, work: Callable[[], T]) -> T:
    """The result of `work`, during which another thread touches the pages of `distances`."""
    if distances.nbytes < _FRESH_BYTES:
        return work()
    # Either thread may take either task, or both. The cache makes the work happen just once.
    outcome, counters = cache(work), np.zeros(2, np.int64)

    def serve(_: int, member: int) -> None:
        if member > 0:
            touch_pages(distances.reshape(-1), counters)
            return
        try:
            outcome()
        finally:
            counters[FINISHED] = 1

    with Team(threads) as team:
        team.run(2, serve)
    return outcome()


@kernel
def touch_pages(entries: Floats, counters: NDArray[np.int64]) -> None:
    """Write to one entry of each page, until the counters say that the work has finished."""
    for at in range(0, len(entries), _ENTRIES_PER_PAGE):
        if read_counter(counters, FINISHED):
            return
        entries[at] = 0.0
