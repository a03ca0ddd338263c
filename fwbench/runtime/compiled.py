"""How every kernel is compiled: on first use, cached on disk, and free of the GIL."""

import hashlib
import inspect
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

import numba

# None if this version of numba lacks something that the module needs.
internals: Any = None
with suppress(ImportError, AttributeError, TypeError):
    internals = import_module("fwbench.runtime.internals")

_OPTIONS = {"nogil": True, "error_model": "numpy"}
_IMPORTED = re.compile(r"^from (fwbench\.(?:algorithms|runtime)\.[\w.]+) import", re.MULTILINE)


def kernel(function: Callable[..., Any]) -> Any:
    """Compile `function`. There is no fastmath: it would break comparisons with infinity."""
    return _compile(function, inline=False, allocates=True)


def borrowing(function: Callable[..., Any]) -> Any:
    """A `kernel` that neither allocates nor returns an array, and so counts no references.

    Counting them is an atomic operation, for each array of each tuple that a loop touches.
    """
    return _compile(function, inline=False, allocates=False)


def inlined(function: Callable[..., Any]) -> Any:
    """A function that only kernels call, and that is compiled into each of them.

    It counts no references, like `borrowing`, unless it is annotated to return an array.
    """
    returns_array = "ndarray" in repr(function.__annotations__["return"]).lower()
    return _compile(function, inline=True, allocates=returns_array)


def _compile(function: Callable[..., Any], inline: bool, allocates: bool) -> Any:
    """Compile through `internals`, or by plain `njit` if this numba does not allow that."""
    if numba.config.DISABLE_JIT:
        return function
    # numba's cache misses edits to callees in other files. Its key includes this name.
    function.__qualname__ += f"_{_source_digest(function.__module__)}"
    if internals is not None:
        build = internals.inlined if inline else internals.kernel
        return build(function, allocates, **_OPTIONS)
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:
        # No folder is writable.
        return numba.njit(**_OPTIONS)(function)


@cache
def _source_digest(module_name: str) -> str:
    """A digest of a module's source and of the algorithm modules that it imports from.

    They are found in the source, since an imported number does not say where it came from.
    """
    source = Path(inspect.getfile(sys.modules[module_name])).read_bytes()
    digest, imported = hashlib.sha256(source), set(_IMPORTED.findall(source.decode()))
    if module_name == __name__ and internals is not None:
        imported.add(internals.__name__)
    for name in sorted(imported):
        digest.update(_source_digest(name).encode())
    return digest.hexdigest()[:8]
