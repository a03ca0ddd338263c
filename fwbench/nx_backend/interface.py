"""What networkx's dispatcher sees."""

from collections.abc import Callable, Iterator
from functools import cache, wraps
from inspect import signature
from types import SimpleNamespace
from typing import Any

from fwbench.errors import InputError, TooLargeError
from fwbench.nx_backend import FUNCTIONS, lengths, measures
from fwbench.nx_backend.bridge import LeftToNetworkx, original


def _convert_from_nx(graph: Any, *_: Any, **__: Any) -> Any:
    """Each call converts for itself, once it knows that this pays.

    So there is nothing to cache. Dropping the entry that networkx has just made spares users its
    warning about stale copies.
    """
    (getattr(graph, "__networkx_cache__", None) or {}).get("backends", {}).pop("fwbench", None)
    return graph


_signature = cache(signature)


def _known_arguments(
    function: Callable[..., Any], args: tuple[Any, ...], kwargs: dict[str, Any]
) -> dict[str, Any]:
    """The arguments by name. A newer networkx may have parameters that `function` lacks.

    networkx passes those even when the caller did not, so only their defaults can be ignored.
    """
    theirs, ours = _signature(original(function.__name__)), _signature(function).parameters
    given = theirs.bind(*args, **kwargs).arguments
    if any(given[name] is not theirs.parameters[name].default for name in given.keys() - ours):
        raise LeftToNetworkx
    return {name: value for name, value in given.items() if name in ours}


def _can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    return "a weight is a function" if any(map(callable, (*args, *kwargs.values()))) else True


def _or_original(function: Callable[..., Any]) -> Callable[..., Any]:
    def reusable(value: Any) -> Any:
        return list(value) if isinstance(value, Iterator) else value

    @wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        args, kwargs = tuple(map(reusable, args)), {k: reusable(v) for k, v in kwargs.items()}
        try:
            return function(**_known_arguments(function, args, kwargs))
        except TooLargeError as error:
            raise MemoryError(str(error).partition(";")[0]) from None
        except (LeftToNetworkx, InputError):
            pass
        return original(function.__name__)(*args, **kwargs)

    return call


# Not the module itself, where networkx would take any imported name for one of its functions.
backend = SimpleNamespace(
    convert_from_nx=_convert_from_nx,
    convert_to_nx=lambda result, **_: result,
    can_run=_can_run,
    **{
        name: _or_original(getattr(lengths if name.startswith("all_") else measures, name))
        for name in FUNCTIONS
    },
)
