"""Seeing which route `fast` takes, and making one route the cheapest on any processor."""

from typing import NamedTuple

from fwbench.algorithms.fast import solver
from fwbench.algorithms.fast.direct import bit_parallel, by_components, searches, small
from fwbench.algorithms.fast.planning import costs, planner
from fwbench.algorithms.fast.planning.hierarchy import Hierarchy

_PROHIBITIVE = 1e30


class Call(NamedTuple):
    arguments: tuple
    result: object


def record_calls(patch, owner, name):
    """A list that gets an entry for each call of `owner.name`, which still does its work."""
    calls, function = [], getattr(owner, name)

    def recorded(*arguments):
        result = function(*arguments)
        calls.append(Call(arguments, result))
        return result

    patch.setattr(owner, name, recorded)
    return calls


class Routes:
    """The routes that solves have taken since `taken` was last called."""

    def __init__(self, patch):
        self._direct = {
            "small": record_calls(patch, small, "solve"),
            "components": record_calls(patch, by_components, "_fill"),
            "searches": record_calls(patch, searches, "fill"),
            "bits": record_calls(patch, bit_parallel, "fill"),
        }
        self._queues = record_calls(patch, searches, "whole_if_short")
        self._executors = record_calls(patch, solver, "Executor")

    @property
    def last_plan(self):
        return self._executors[-1].arguments[0]

    def taken(self):
        names = {name for name, calls in self._direct.items() if calls}
        names |= {_name_of(call.arguments[0]) for call in self._executors}
        names |= {"queue" for call in self._queues if call.result is not None}
        for calls in (*self._direct.values(), self._queues, self._executors):
            calls.clear()
        return names


def core_size(plan):
    return plan.graph.core if isinstance(plan.graph, Hierarchy) else plan.graph.n


def _name_of(plan):
    if not plan.dense:
        return "sweeps"
    if not isinstance(plan.graph, Hierarchy) or plan.graph.core == plan.graph.size:
        return "dense"
    return "elimination" if plan.graph.core else "no core"


def require_a_plan(patch):
    patch.setattr(solver, "_SMALL", 0)
    patch.setattr(solver, "_LARGE", -1)
    patch.setattr(costs, "search_step", lambda _: _PROHIBITIVE)
    patch.setattr(costs, "by_bits", lambda *_: float("inf"))


def favour(patch, route):
    """Change prices so that `route` wins where it can serve. Real ones vary with the processor."""
    if route in ("searches", "bits"):
        patch.setattr(solver, "_LARGE", -1)
        patch.setattr(solver, "_SHOWS", float("inf"))
        patch.setattr(costs, "search_step", lambda _: 1e-9)
        patch.setattr(costs, "by_bits", lambda *_: 0 if route == "bits" else _PROHIBITIVE)
    elif route != "small":
        require_a_plan(patch)
        rival = "dense_core" if route == "sweeps" else "sweeps"
        patch.setattr(costs.Costs, rival, lambda *_, **__: _PROHIBITIVE)
        if route != "dense":
            patch.setattr(planner, "whole_by_blocks", lambda *_: _PROHIBITIVE)
