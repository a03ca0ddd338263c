"""The harness's rounds and intervals, for calls that are no contenders of an experiment."""

from collections.abc import Callable
from statistics import median

import numpy as np

from fwbench.harness.running.rounds import Goal, Rounds
from fwbench.harness.worker import heap
from fwbench.harness.worker.stopwatch import Stopwatch
from fwbench.pairing import Turns, log_ratio
from fwbench.report.statistics import Estimate, from_rounds
from fwbench.report.wording import with_interval
from fwbench.stored.calls import CallRecord

THREADS = 2


def in_rounds(
    count: int, measure: Callable[[int], CallRecord], seconds: float, precision: float
) -> list[Turns]:
    """`measure(0)` times the baseline, `measure(1)` its first rival, and so on."""
    names, goal = list(map(str, range(count))), Goal.for_one_of(1, precision, seconds)
    rounds = Rounds(names, names[0], goal, np.random.default_rng(0))
    for name in rounds:
        rounds.record(name, measure(int(name)))
    return [own.seconds for own in rounds.calls.values()]


def in_turns(*calls: Callable[[], object], seconds: float = 5, warm: bool = False) -> list[Turns]:
    """Each call's seconds by round. Pass `warm` if each has run already, as to be verified."""
    heap.warm(0)
    for call in () if warm else calls:
        call()
    return in_rounds(len(calls), lambda at: Stopwatch().time(calls[at])[0], seconds, 0.05)


def typical(turns: Turns) -> float:
    return median(turns.values())


def ratio(top: Turns, bottom: Turns) -> Estimate:
    return from_rounds(log_ratio(top, bottom))


def ratio_text(top: Turns, bottom: Turns, factor: float = 1) -> str:
    return with_interval(ratio(top, bottom).scaled(factor))
