"""An indexed binary min-heap of vertices, with decrease-key (CLRS, chapter 6).

Places count from 1, so that the children of p are 2p and 2p + 1, and place 0 means "absent".
Callers keep the size.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fwbench.algorithms.routines.numbers import infinity
from fwbench.runtime.compiled import inlined


class Heap(NamedTuple):
    key_at: NDArray[Any]
    vertex_at: NDArray[np.uint32]
    place_of: NDArray[np.uint32]


def empty_heap(n: int, dtype: Any = np.float64) -> Heap:
    # The key at place 0 stops every sift upwards.
    keys = np.full(n + 2, -infinity(dtype), dtype)
    return Heap(keys, np.zeros(n + 2, np.uint32), np.zeros(n, np.uint32))


@inlined
def put(heap: Heap, place: int, vertex: int, key: float) -> None:
    """Store `vertex` at `place`, without regard to the heap's order."""
    heap.key_at[np.uint32(place)] = key
    heap.vertex_at[np.uint32(place)] = vertex
    heap.place_of[np.uint32(vertex)] = place


@inlined
def sift_up(heap: Heap, start: int, vertex: int, key: float) -> None:
    """Put `vertex` at or above `start`: an insert at the heap's end, or a decrease-key."""
    place = np.uint32(start)
    while key < heap.key_at[place >> 1]:
        parent = np.uint32(place >> 1)
        put(heap, place, heap.vertex_at[parent], heap.key_at[parent])
        place = parent
    put(heap, place, vertex, key)


@inlined
def sift_down(heap: Heap, size: int, start: int, vertex: int, key: float) -> None:
    """Put `vertex` at or below `start`."""
    place = np.uint32(start)
    heap.key_at[size + 1] = infinity(heap.key_at.dtype)
    while 2 * place <= size:
        left = np.uint32(2 * place)
        child = np.uint32(left + (heap.key_at[left + 1] < heap.key_at[left]))
        if not heap.key_at[child] < key:
            break
        put(heap, place, heap.vertex_at[child], heap.key_at[child])
        place = child
    put(heap, place, vertex, key)


@inlined
def extract_min(heap: Heap, size: int) -> np.uint32:
    """Remove and return the first vertex of a heap that holds `size`."""
    nearest = heap.vertex_at[1]
    sift_down(heap, size - 1, 1, heap.vertex_at[size], heap.key_at[size])
    heap.place_of[nearest] = 0
    return nearest
