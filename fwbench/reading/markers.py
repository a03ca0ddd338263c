"""Weights that may stand for no edge: zeros, -1, or a value that dwarfs the others."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fwbench.errors import Doubt, InputError
from fwbench.reading.options import flag

ZERO_CHOICE = "choose with no_edge=0 or no_edge=inf (--no-edge 0 or --no-edge inf)"

# What programs without an infinity write in its place: nines, a power of ten, or a type's largest.
_LIKE_INFINITY = re.compile(
    r"9{3,}|10{4,}|1e\+\d+|32767|65535|2147483647|4294967295|.*e\+(18|19|38|308)"
)
_LEAST_MARKER = 999
# A marker has to outweigh a whole path, and not only an edge.
_DWARFS = 20
_ZEROS_TESTED = 200


def marker_doubts(weights: NDArray[np.float64], *, complete: bool) -> list[str]:
    """A `complete` graph has a weight for every pair, so it needs a marker to lack any edge."""
    if complete and minus_one_is_marker(weights):
        return [Doubt(read_as_weight("-1"))]
    marker = _huge_marker(weights, complete)
    return [] if marker is None else [Doubt(read_as_weight(marker))]


def minus_one_is_marker(weights: NDArray[np.float64]) -> bool:
    """Whether it repeats, and is the only negative weight."""
    if weights[weights.argmin()] != -1:
        return False
    return bool(np.count_nonzero(weights < 0) == np.count_nonzero(weights == -1) > 1)


def read_as_weight(marker: str) -> str:
    return f"{marker} is read as a weight; if it means no edge, say so with {flag('no_edge')}"


def _huge_marker(weights: NDArray[np.float64], complete: bool) -> str | None:
    if not _LEAST_MARKER <= (heaviest := weights[weights.argmax()]) < np.inf:
        return None
    is_heaviest, spelt = weights == heaviest, repr(float(heaviest)).removesuffix(".0")
    repeats, is_round = np.count_nonzero(is_heaviest) > 1, _LIKE_INFINITY.fullmatch(spelt)
    if not (repeats or (complete and is_round)):
        return None
    others = weights[~is_heaviest].max(initial=0)
    if complete and is_round:
        return spelt if others < heaviest / 2 else None
    return spelt if 0 < others < heaviest / _DWARFS else None


def zero_doubts(matrix: NDArray[Any], weights: NDArray[np.float64]) -> list[str]:
    """For a matrix with zeros and no ``inf`` off its diagonal. Raises unless they seem edges."""
    few = 2 * np.count_nonzero(weights == 0) < len(weights)
    if few and (matrix.diagonal() == np.inf).any():
        return [Doubt(f"only the diagonal says no edge, so zeros are read as edges; {ZERO_CHOICE}")]
    if few and _zeros_are_distances(matrix, weights):
        said = "the matrix looks like distances, so its zeros are read as edges"
        return [Doubt(f"{said}; {ZERO_CHOICE}")]
    raise InputError(
        "the matrix has zeros off its diagonal and no inf there, so a zero may be no edge "
        f"or an edge of weight zero; {ZERO_CHOICE}"
    )


def _zeros_are_distances(matrix: NDArray[Any], weights: NDArray[np.float64]) -> bool:
    """Whether no path through a zero beats an entry, which unequal weights seldom do by chance."""
    others = weights[weights != 0]
    if len(matrix) < 4 or others.min() == others.max() or matrix.diagonal().any():
        return False
    slack = 1e-6 * np.abs(others).max()
    tails, heads = np.nonzero(matrix == 0)
    return all(
        (matrix[u] <= matrix[v] + slack).all() and (matrix[:, v] <= matrix[:, u] + slack).all()
        for u, v in np.column_stack([tails, heads])[tails != heads][:_ZEROS_TESTED]
    )
