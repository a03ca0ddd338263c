"""One set of vertices per vertex, at a bit a pair."""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import config, types
from numba.extending import intrinsic
from numpy.typing import NDArray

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
            room[count] = 64 * at + _lowest_bit(word)
            count += 1
            word &= word - np.uint64(1)
    return room[:count]


@intrinsic
def _trailing_zeros(_: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.uint64), generate


def _trailing_zeros_in_python(word: Any) -> int:
    return (int(word) & -int(word)).bit_length() - 1


_lowest_bit: Any = _trailing_zeros_in_python if config.DISABLE_JIT else _trailing_zeros
