"""What a supervisor and its worker process say to each other."""

from dataclasses import dataclass, field
from typing import NamedTuple

from fwbench.algorithms.registry import Method
from fwbench.graphs.graph import Graph
from fwbench.harness.verify import Reference


class Hold(NamedTuple):
    """To the worker: the graph for the trials that follow."""

    graph: Graph
    reference: Reference


class Measure(NamedTuple):
    """To the worker: run one trial."""

    method: Method
    threads: int
    time_limit: float
    counted: bool


class Inspect(NamedTuple):
    """To the worker: load a plug-in. The outcome's detail is its source digest."""

    method: Method


class Phase(NamedTuple):
    """From the worker: what it starts now, and the seconds that this may take."""

    name: str
    limit: float
    # For a contender's own code: the resident bytes from which the memory limit counts.
    resident: int | None = None


class Compiling(NamedTuple):
    """From the worker: compilation, which no time limit counts, starts or ends."""

    active: bool


@dataclass
class Outcome:
    """From the worker, or from the supervisor in a dead worker's place."""

    status: str
    detail: str = ""
    seconds: float | None = None
    calls: int | None = None
    peak_bytes: int | None = None
    attempts: int | None = None
    successes: int | None = None
    useless: int | None = None
    # After a time-out: whether the worker can go on.
    stopped_cleanly: bool = False
    # The seconds spent in the algorithm's own code, by purpose.
    clock: dict[str, float] = field(default_factory=dict)
