"""The choices with which a user settles an ambiguous input."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fwbench.errors import InputError

# Every kind of input takes these.
_GENERAL = ("directed", "no_edge")


@dataclass(frozen=True)
class Options:
    """See `fwbench.read_graph`. None leaves a choice to the input."""

    weight: str | int | None = None
    directed: bool | None = None
    ends: tuple[str | int, str | int] | None = None
    header: bool | None = None
    decimal: str | None = None
    no_edge: float | None = None
    encoding: str | None = None
    labels: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark must be '.' or ',', not {self.decimal!r}")
        for name in ("directed", "header"):
            # The text "false" would count as true.
            if (value := getattr(self, name)) not in (None, True, False):
                raise InputError(f"{name} must be True or False, not {value!r}")
        if not isinstance(self.weight, Hashable):
            raise InputError(
                "weight= takes the name of a column or an attribute, not the weights themselves",
                advice="store the values on the edges first, as in graph.es['weight'] = values",
            )
        ends: Any = self.ends
        if ends is not None and not (np.iterable(ends) and len(ends) == 2 and str(ends) != ends):  # type: ignore[arg-type]
            raise InputError(f"ends must be two columns, such as ('from', 'to'), not {ends!r}")
        if self.no_edge is not None:
            try:
                object.__setattr__(self, "no_edge", float(self.no_edge))
            except (TypeError, ValueError, OverflowError):
                raise InputError(f"no_edge must be a number, not {self.no_edge!r}") from None

    @property
    def unweighted(self) -> bool:
        return isinstance(self.weight, str) and self.weight.lower() == "none"

    @property
    def names_weight(self) -> bool:
        return self.weight is not None and not self.unweighted

    @property
    def missing_is_no_edge(self) -> bool:
        return self.no_edge is not None and bool(np.isnan(self.no_edge))

    def allow_only(self, what: str, *usable: str) -> None:
        """Refuse any option that would have no effect on `what`."""
        for name, value in vars(self).items():
            if value is None or name in usable or name in _GENERAL:
                continue
            if not ((name == "weight" and self.unweighted) or (name, value) == ("decimal", ".")):
                lack = f", which has no column {value!r} to choose" if name == "weight" else ""
                raise InputError(f"{flag(name)} does not apply to {what}{lack}")

    def marks_no_edge(self, values: NDArray[Any]) -> NDArray[np.bool_]:
        """Where `no_edge` stands, compared in the values' own precision."""
        if self.missing_is_no_edge:
            return values != values
        with np.errstate(over="ignore"):
            return values == self.no_edge


def flag(name: str) -> str:
    """An option as both the command line and Python spell it."""
    return f"--{name.replace('_', '-')} ({name}= in Python)"
