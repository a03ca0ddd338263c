"""What a family draws: a graph without its weights."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]
Points = NDArray[np.float64]


class Structure(NamedTuple):
    tails: Integers
    heads: Integers
    # A row of coordinates for each vertex, where the edges were chosen by distance.
    points: Points | None = None


def both_ways(one: Integers, other: Integers, m: int, points: Points | None = None) -> Structure:
    """The first m arcs of two-way links."""
    tails, heads = np.column_stack([one, other]), np.column_stack([other, one])
    return Structure(tails.ravel()[:m], heads.ravel()[:m], points)
