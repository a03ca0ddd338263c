"""What networkx's dispatcher sees."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from importlib import import_module
from inspect import signature
from types import SimpleNamespace
from typing import Any

from fwbench import first_call
from fwbench.errors import InputError, TooLargeError
from fwbench.nx_backend import MODULES, worth
from fwbench.nx_backend.worth import LeftToNetworkx, original


def _convert_from_nx(graph: Any, *_: Any, **__: Any) -> Any:
    """Each call converts for itself, once it knows that this pays.

    So there is nothing to cache. Dropping the entry that networkx has just made spares users its
    warning about stale copies.
    """
    (getattr(graph, "__networkx_cache__", None) or {}).get("backends", {}).pop("fwbench", None)
    return graph


_signature = cache(signature)


def _arguments_by_name(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> dict[str, Any]:
    bound = _signature(original(name)).bind(*args, **kwargs)
    bound.apply_defaults()
    return bound.arguments


def _weight(given: dict[str, Any]) -> Any:
    """A call's weight argument, which the centralities name ``distance``."""
    return given.get("weight", given.get("distance"))


def _can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    """True, or the reason for declining, as the dispatcher expects."""
    with suppress(TypeError):
        if callable(_weight(_arguments_by_name(name, args, kwargs))):
            return "a weight is a function"
    return True


def _longest_time(name: str, given: dict[str, Any]) -> float:
    """networkx's seconds if every search reaches every node."""
    G = given["G"]
    if name.startswith("floyd"):
        return worth.floyd_warshall_seconds(G, with_numpy=name.endswith("numpy"))
    return worth.search_seconds(G, _weight(given), len(G) ** 2)


def _call_ours(module: str, name: str, given: dict[str, Any]) -> Any:
    """Our function's answer. Raises `LeftToNetworkx` or `Postponed` if networkx should give it."""
    if not len(given["G"]):
        raise LeftToNetworkx
    if not first_call.account.can_try(partial(_longest_time, name, given)):
        raise first_call.Postponed
    function = getattr(import_module(f"fwbench.nx_backend.{module}"), name)
    # A newer networkx may have parameters that we lack. Only their defaults can be ignored.
    theirs, known = _signature(original(name)).parameters, _signature(function).parameters
    if any(given[key] is not theirs[key].default for key in given.keys() - known):
        raise LeftToNetworkx
    return function(**{key: value for key, value in given.items() if key in known})


def _answer(module: str, name: str, /, *args: Any, **kwargs: Any) -> Any:
    """Answer a call by our function if that takes it, and else by networkx's own."""
    given = {
        # networkx may have to read it again.
        key: list(value) if isinstance(value, Iterator) else value
        for key, value in _arguments_by_name(name, args, kwargs).items()
    }
    theirs = partial(original(name), **given)
    try:
        return _call_ours(module, name, given)
    except TooLargeError as error:
        raise MemoryError(error.cause) from None
    except (LeftToNetworkx, InputError):
        run = theirs
    except first_call.Postponed:
        run = partial(_postponed, theirs)
    # Outside the handlers, so that networkx's errors are not chained to ours.
    return run()


def _postponed(theirs: Callable[[], Any]) -> Any:
    """networkx's answer, whose time counts towards loading and compiling."""
    found = first_call.account.run_original(theirs)
    return _rows_by_original(found) if isinstance(found, Iterator) else found


def _rows_by_original(rows: Iterator[Any]) -> Iterator[Any]:
    """A generator does its work row by row, so each row's time counts."""
    while (row := first_call.account.run_original(partial(next, rows, None))) is not None:
        yield row


# Not a module, where networkx would take any imported name for one of its functions.
backend = SimpleNamespace(
    convert_from_nx=_convert_from_nx,
    convert_to_nx=lambda result, **_: result,
    can_run=_can_run,
    **{name: partial(_answer, module, name) for module in MODULES for name in MODULES[module]},
)
