"""The number types that distances are computed in, and the host's vector width.

An integer type has a cap that stands for infinity, and sums stop at the cap. It therefore computes
``min(distance, cap)`` exactly, and `output.write_strip` can tell when that is not the distance.
"""

import math
import platform
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from llvmlite.binding import get_host_cpu_features
from numba import config
from numpy.typing import NDArray


def _vector_unit() -> tuple[int, int]:
    """The bytes in a vector register, and the number of registers, of numba's target CPU."""
    features = config.CPU_FEATURES
    if features is None:
        with suppress(RuntimeError):
            features = get_host_cpu_features().flatten()
    enabled = (features or "").split(",")
    if "+avx512bw" in enabled and config.ENABLE_AVX:
        return 64, 32
    if "+avx2" in enabled and config.ENABLE_AVX:
        return 32, 16
    # Every 64-bit ARM processor has NEON, although llvmlite names no features on Apple's.
    return 16, (32 if platform.machine().lower() in ("arm64", "aarch64") else 16)


VECTOR_BYTES, VECTOR_REGISTERS = _vector_unit()

# A row is what kernels handle at once: four vectors, enough to hide an operation's latency.
ROW_BYTES = 4 * VECTOR_BYTES

_CACHE_LINE = 64


@dataclass(frozen=True)
class NumberType:
    dtype: np.dtype[Any]
    cap: float

    @property
    def lanes(self) -> int:
        """The numbers in a row."""
        return ROW_BYTES // self.dtype.itemsize

    @property
    def infinity(self) -> Any:
        return self.dtype.type(self.cap)

    def narrow(self, weights: NDArray[np.float64]) -> NDArray[Any]:
        """The weights in this type, with those that exceed it at the cap."""
        if self is FLOAT64:
            return weights
        out = np.empty(len(weights), self.dtype)
        return np.minimum(weights, self.cap, out=out, casting="unsafe")

    def empty(self, *shape: int) -> NDArray[Any]:
        """An array that starts on a cache line, so that no vector straddles two."""
        size = math.prod(shape) * self.dtype.itemsize
        memory = np.empty(size + _CACHE_LINE, np.uint8)
        start = -memory.ctypes.data % _CACHE_LINE
        return memory[start : start + size].view(self.dtype).reshape(shape)


UINT8 = NumberType(np.dtype(np.uint8), 2**8 - 1)
UINT16 = NumberType(np.dtype(np.uint16), 2**16 - 1)
# x86 has no saturating 32-bit sum. With this cap a plain sum cannot wrap, and min does the rest.
UINT32 = NumberType(np.dtype(np.uint32), 2**31 - 1)
FLOAT64 = NumberType(np.dtype(np.float64), math.inf)

NUMBER_TYPES = (UINT8, UINT16, UINT32, FLOAT64)

# Non-negative doubles sort like their bits. Added as doubles and compared as integers, they give
# the same results, and the two operations no longer compete for the same execution units.
FLOAT64_BITS = NumberType(np.dtype(np.uint64), int(np.float64(np.inf).view(np.uint64)))


def narrowest_above(distance: float) -> NumberType:
    """The narrowest type whose cap exceeds `distance`."""
    return next((number for number in NUMBER_TYPES if distance < number.cap), FLOAT64)


def number_type_of(dtype: Any) -> NumberType:
    return next(number for number in (*NUMBER_TYPES, FLOAT64_BITS) if number.dtype == str(dtype))
