"""One set of vertices per vertex, at a bit a pair."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.routines.numbers import lowest_bit
from fwbench.runtime.compiled import inlined, kernel


class BitSets(NamedTuple):
    words: NDArray[np.uint64]
    size: NDArray[np.int64]


@kernel
def empty_sets(n: int) -> BitSets:
    # An odd row length spreads a column over all the cache's sets.
    return BitSets(np.zeros((n, (n + 63) // 64 | 1), np.uint64), np.zeros(n, np.int64))


@inlined
def add(sets: BitSets, v: int, member: int) -> None:
    """`member` must be new to v's set."""
    sets.words[v, member >> 6] |= np.uint64(1) << np.uint64(member & 63)
    sets.size[v] += 1


@inlined
def listed(sets: BitSets, v: int, room: NDArray[np.uint32]) -> NDArray[np.uint32]:
    """The members of v's set in rising order, at the start of `room`."""
    count = 0
    for at in range(sets.words.shape[1]):
        word = sets.words[v, at]
        while word:
            room[count] = 64 * at + lowest_bit(word)
            count += 1
            word &= word - np.uint64(1)
    return room[:count]
