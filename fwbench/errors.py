"""The errors that a user's input can cause. The command line prints them as one line."""

import re
import sys
import warnings
from collections.abc import Hashable, Iterable, Sequence
from difflib import get_close_matches
from types import FrameType
from typing import Any, Self

# How numpy shows a number or a word. A user wrote only what is inside.
_NUMPY_SCALAR = re.compile(r"\bnp\.(?:u?int\d+|float\d+|str_)\(('[^']*'|[^()]*)\)")


class InputError(ValueError):
    """A graph, file or option that cannot be used. The message names the cause and the place.

    Attributes
    ----------
    cause : str
        The message without its closing advice, for callers to whom that advice does not apply.
    """

    def __init__(self, cause: str = "", *, place: str = "", advice: str = "") -> None:
        cause = _NUMPY_SCALAR.sub(r"\1", str(cause))
        self.cause = f"{place}: {cause}" if place else cause
        self._has_place = bool(place)
        super().__init__(f"{self.cause}; {advice}" if advice else self.cause)

    def located(self, place: str) -> Self:
        """Put a wider place, such as a file's name, before the message."""
        prefix = f"{place}, " if self._has_place else f"{place}: "
        self.args, self.cause, self._has_place = (f"{prefix}{self}",), prefix + self.cause, True
        return self


class TooLargeError(InputError, MemoryError):
    """Work that would not fit in memory, refused before it starts."""


class NegativeCycleError(InputError):
    """The graph has a cycle of negative weight, so shortest paths do not exist.

    Attributes
    ----------
    cycle : list
        The labels of one such cycle, each once, in order. The last has an edge to the first.
    """

    def __init__(self, message: str, cycle: Sequence[Hashable]) -> None:
        super().__init__(message)
        self.cycle = list(cycle)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.cycle)


class InputWarning(UserWarning):
    """Input that was read on a guess, or of which something that may matter was left unused."""


class Doubt(str):
    """A note on a graph that is also issued as an `InputWarning`, once the graph is built."""


def warn(message: str) -> None:
    """Issue an `InputWarning` that points at the nearest line outside this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and str(frame.f_globals.get("__name__")).startswith("fwbench."):
        frame, level = frame.f_back, level + 1
    warnings.warn(_NUMPY_SCALAR.sub(r"\1", message), InputWarning, stacklevel=level)


def unknown_name(kind: str, name: object, choices: Iterable[str]) -> InputError:
    """The error for a name outside a fixed set, with the nearest valid one."""
    valid = list(choices)
    nearest = get_close_matches(str(name), valid, n=1)
    hint = f" (did you mean {nearest[0]!r}?)" if nearest else ""
    return InputError(f"unknown {kind} {name!r}{hint}; choose from {', '.join(valid)}")


def clipped(value: object, limit: int = 40) -> str:
    """A user's text, quoted for a message: short, and with control characters escaped."""
    text = str(value)
    return repr(text if len(text) <= limit else f"{text[:limit]}...")
