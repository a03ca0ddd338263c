"""The choices with which a user settles an ambiguous input.

They are declared here alone. The functions' keywords, the commands' flags and the keys of an
experiment's files are all made from `Options`.
"""

import inspect
from collections.abc import Callable, Hashable
from dataclasses import Field, dataclass, field, fields
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from fwbench.errors import InputError

Function = TypeVar("Function", bound=Callable[..., Any])

# What any input with columns or attributes on its edges takes.
COLUMNS = ("weight", "reverse_weight", "oneway")
FOR_OBJECTS = (*COLUMNS, "directed", "ends", "no_edge")
# Every kind of input takes these.
_GENERAL = ("format", "directed", "no_edge")


def _option(text: str, metavar: str | None = None) -> Any:
    return field(default=None, metadata={"help": text, "metavar": metavar})


@dataclass(frozen=True, kw_only=True)
class Options:
    """None leaves a choice to the input."""

    format: str | None = _option("A format from 'fwbench list'.")
    weight: str | int | None = _option(
        "The weights, by name or number; 'none' for all 1.", "COLUMN"
    )
    directed: bool | None = _option("--undirected makes every edge two-way.")
    ends: tuple[str | int, str | int] | None = _option("The edges' end columns.", "FROM TO")
    header: bool | None = _option("Whether an edge list starts with names or counts.")
    decimal: str | None = _option("The decimal mark: . or ,")
    no_edge: float | None = _option("The weight that means no edge: 0, -1, nan, ...")
    encoding: str | None = _option("The text's encoding, such as cp932 or cp1250.")
    labels: str | None = _option("The vertex attribute with the names.", "ATTRIBUTE")
    reverse_weight: str | int | None = _option("The weights of the way back.", "COLUMN")
    oneway: str | int | None = _option("Marks the one-way edges; the rest are two-way.", "COLUMN")

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark must be '.' or ',', not {self.decimal!r}")
        for name in ("directed", "header"):
            # The text "false" would count as true.
            if (value := getattr(self, name)) not in (None, True, False):
                raise InputError(f"{name} must be True or False, not {value!r}")
        for name in COLUMNS:
            if not isinstance(getattr(self, name), Hashable):
                values = "flags" if name == "oneway" else "weights"
                raise InputError(
                    f"{name}= takes the name of a column or an attribute, not the {values} "
                    "themselves",
                    advice="store the values on the edges first, as in graph.es['weight'] = values",
                )
        for name in ("reverse_weight", "oneway") if self.directed is False else ():
            if self.column(name) is not None:
                raise InputError(f"{flag(name)} does not apply if every edge is made two-way")
        ends: Any = self.ends
        if ends is not None and not (np.iterable(ends) and len(ends) == 2 and str(ends) != ends):  # type: ignore[arg-type]
            raise InputError(f"ends must be two columns, such as ('from', 'to'), not {ends!r}")
        if self.no_edge is not None:
            try:
                object.__setattr__(self, "no_edge", float(self.no_edge))
            except (TypeError, ValueError, OverflowError):
                raise InputError(f"no_edge must be a number, not {self.no_edge!r}") from None

    def column(self, option: str) -> str | int | None:
        """The column that one of `COLUMNS` names, unless that is "none"."""
        value = getattr(self, option)
        return None if isinstance(value, str) and value.lower() == "none" else value

    @property
    def unweighted(self) -> bool:
        return self.weight is not None and not self.names_weight

    @property
    def names_weight(self) -> bool:
        return self.column("weight") is not None

    @property
    def missing_is_no_edge(self) -> bool:
        return self.no_edge is not None and bool(np.isnan(self.no_edge))

    def allow_only(self, what: str, *usable: str) -> None:
        """Refuse any option that would have no effect on `what`."""
        for name, value in vars(self).items():
            if value is None or name in usable or name in _GENERAL:
                continue
            asks_nothing = name in COLUMNS and self.column(name) is None
            if not (asks_nothing or (name, value) == ("decimal", ".")):
                lack = f", which has no column {value!r} to choose" if name in COLUMNS else ""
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


def taking_options(
    *names: str, annotation: Callable[[Field[Any]], Any] = lambda option: option.type
) -> Callable[[Function], Function]:
    """Show these options, or else all, in the signature of a function that takes ``**reading``."""

    def declare(function: Function) -> Function:
        signature = inspect.signature(function)
        *own, rest = signature.parameters.values()
        more = [
            inspect.Parameter(one.name, rest.KEYWORD_ONLY, default=None, annotation=annotation(one))
            for one in fields(Options)
            if one.name in (names or [one.name]) and one.name not in signature.parameters
        ]
        function.__signature__ = signature.replace(parameters=own + more)  # type: ignore[attr-defined]
        return function

    return declare
