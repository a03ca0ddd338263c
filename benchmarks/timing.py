"""The harness's rounds and the report's intervals, for calls that no experiment can hold.

An experiment's contender returns the whole distance matrix. The calls here return something else.
"""

from collections.abc import Callable, Sequence
from functools import partial
from statistics import median
from typing import Any

import numpy as np

from fwbench.harness.running.rounds import Goal, Rounds
from fwbench.harness.worker import memory
from fwbench.harness.worker.stopwatch import Stopwatch
from fwbench.pairing import Turns, log_ratio
from fwbench.report.statistics import Estimate, from_rounds
from fwbench.stored.calls import CallRecord


def in_rounds(
    sides: Sequence[Callable[[], CallRecord]], seconds: float, precision: float
) -> list[Turns]:
    """Each side's seconds by round. A side times one call of its own."""
    named = {str(place): side for place, side in enumerate(sides)}
    goal = Goal.for_one_of(1, precision, seconds)
    rounds = Rounds(list(named), "0", goal, np.random.default_rng(0))
    for name in rounds:
        rounds.record(name, named[name]())
    return [calls.seconds for calls in rounds.calls.values()]


def race(
    ours: Callable[[], Any],
    theirs: Callable[[], Any],
    agree: Callable[[Any, Any], bool],
    seconds: float,
) -> tuple[float, Estimate]:
    """Our median seconds and our speed-up. An untimed call of each side must `agree` first."""
    memory.warm(0)
    if not agree(ours(), theirs()):
        raise ValueError("the two answers differ")
    sides = [partial(_timed, ours), partial(_timed, theirs)]
    our_turns, their_turns = in_rounds(sides, seconds, precision=0.05)
    return median(our_turns.values()), ratio(their_turns, our_turns)


def ratio(top: Turns, bottom: Turns) -> Estimate:
    return from_rounds(log_ratio(top, bottom))


def _timed(call: Callable[[], Any]) -> CallRecord:
    record, _ = Stopwatch().time(call)
    return record
