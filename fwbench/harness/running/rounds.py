"""Whose turn it is on one graph, and when there are enough calls.

Sampling stops on the width of an interval, and never on where it lies: stopping as soon as a
difference shows would multiply false alarms.
"""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from fwbench.pairing import log_ratio, student_t, trimmed_mean
from fwbench.stored.calls import DISTURBED, CallRecord

# A difference of 2.5 margins is told apart from none in over 99 runs of 100. The rest is room for
# the differences between workers, which one graph's rounds cannot see.
_MARGINS_IN_A_DIFFERENCE = 3

# Fewer calls than this can agree by luck.
_FEWEST_CALLS = 8
_MOST_ROUNDS = 1000
_LONGEST_STRIDE = 8

# Even when the budget is spent, a short call is repeated this often or for this long.
_SHORT_CALLS, _SHORT_SECONDS = 5, 0.1


class Goal(NamedTuple):
    """What one graph's rounds aim at: the margin of each log ratio, within so many seconds."""

    margin: float
    seconds: float

    @classmethod
    def for_one_of(cls, graphs: int, precision: float, budget: float) -> "Goal":
        """The goal for one of a cell's graphs.

        A cell's noise shrinks with its graphs, but an interval over a few is a wide one.
        """
        margin = math.log1p(precision) / _MARGINS_IN_A_DIFFERENCE
        if graphs > 1:
            margin *= math.sqrt(graphs) * 1.96 / student_t(max(graphs, 3))
        return cls(margin, budget / graphs)


@dataclass
class Calls:
    """One contender's calls on the graph."""

    # By round.
    counted: dict[int, CallRecord] = field(default_factory=dict)
    discarded: list[CallRecord] = field(default_factory=list)
    stopped_by: str = "budget"
    # It takes part in every so many rounds.
    stride: int = 1
    # The seconds of its last turn, with the preparation and the verification.
    turn_seconds: float = 0.0

    @property
    def seconds(self) -> dict[int, float]:
        return {number: call.seconds for number, call in self.counted.items()}


class Rounds:
    """Iterating gives a name for each turn. Answer it with `record` or `drop`."""

    def __init__(
        self,
        names: Sequence[str],
        baseline: str,
        goal: Goal,
        rng: np.random.Generator,
        clock: Callable[[], float] = time.perf_counter,
    ) -> None:
        self.calls = {name: Calls() for name in names}
        self._baseline, self._goal, self._clock = baseline, goal, clock
        self._orders = balanced_orders(list(names), rng)
        self._round = 0
        self._seconds_for_repeats = goal.seconds / 2

    def record(self, name: str, call: CallRecord) -> None:
        """A disturbed call is repeated, until repeats add half to the calls or to the budget."""
        own = self.calls[name]
        repeats = sum(earlier.discarded_as == DISTURBED for earlier in own.discarded)
        if call.disturbed and 2 * repeats <= len(own.counted) and self._seconds_for_repeats > 0:
            own.discarded.append(call._replace(discarded_as=DISTURBED))
            self._seconds_for_repeats -= call.seconds
        else:
            own.counted[self._round] = call

    def drop(self, name: str) -> None:
        """Take out a contender that failed."""
        del self.calls[name]

    def __iter__(self) -> Iterator[str]:
        deadline, next_check = self._clock() + self._goal.seconds, _FEWEST_CALLS
        active = set(self.calls)
        while active and self._round < _MOST_ROUNDS:
            due = [name for name in next(self._orders) if name in active and self._is_due(name)]
            needed = sum(self.calls[name].turn_seconds for name in due)
            if self._round > 0 and self._clock() + needed > deadline:
                # Once spent, the budget stays spent, though later rounds may be shorter.
                deadline = -math.inf
                active = {name for name in active if self._has_few_short_calls(name)}
            for name in due:
                if name in active:
                    yield from self._turn(name)
            active &= set(self.calls)
            if self._round == 0:
                self._choose_strides()
            self._round += 1
            if self._round >= next_check:
                next_check = math.ceil(1.1 * next_check)
                active &= self._still_needed()
        imprecise = self._imprecise()
        for name in self.calls.keys() - imprecise:
            self.calls[name].stopped_by = "precision"

    def _is_due(self, name: str) -> bool:
        return self._round % self.calls[name].stride == 0

    def _turn(self, name: str) -> Iterator[str]:
        """Ask for calls until one counts, or the contender is dropped."""
        own = self.calls[name]
        while name in self.calls and self._round not in own.counted:
            started = self._clock()
            yield name
            own.turn_seconds = self._clock() - started

    def _has_few_short_calls(self, name: str) -> bool:
        seconds = self.calls[name].seconds.values()
        return len(seconds) < _SHORT_CALLS and sum(seconds) < _SHORT_SECONDS

    def _choose_strides(self) -> None:
        """Noise falls fastest when calls are shared out by the inverse square root of their cost.

        Strides are powers of two, so that slow contenders meet in the same rounds.
        """
        first = {name: own.seconds[0] for name, own in self.calls.items()}
        overhead = min((self.calls[name].turn_seconds - first[name] for name in first), default=0)
        for name, seconds in first.items():
            cost = (seconds + overhead) / (min(first.values()) + overhead)
            self.calls[name].stride = min(2 ** int(math.log2(cost) / 2), _LONGEST_STRIDE)

    def _imprecise(self) -> set[str]:
        """The contenders whose ratio is still too noisy, and with them the baseline.

        The first contender stands in for a baseline that is missing. One that is alone is judged
        by the margin of its own time.
        """
        seconds = {name: own.seconds for name, own in self.calls.items()}
        baseline = self._baseline if self._baseline in seconds else next(iter(seconds), "")
        found = set()
        for name, turns in seconds.items():
            if name != baseline:
                margin = log_ratio(turns, seconds[baseline]).margin
            elif len(seconds) == 1:
                margin = trimmed_mean(map(math.log, turns.values())).margin
            else:
                continue
            calls = min(len(turns), len(seconds[baseline]))
            if calls < _FEWEST_CALLS or math.isnan(margin) or margin > self._goal.margin:
                found |= {name, baseline}
        return found

    def _still_needed(self) -> set[str]:
        """The imprecise, and others while they add little, so that all cover the same spell."""
        costs = {name: own.seconds[0] / own.stride for name, own in self.calls.items()}
        highest = max((costs[name] for name in self._imprecise()), default=0)
        return {name for name, cost in costs.items() if cost <= 2 * highest}


def balanced_orders(names: list[str], rng: np.random.Generator) -> Iterator[list[str]]:
    """Rows of random Williams squares, without end.

    Within a square, everyone takes each place equally often, and follows each other equally often.
    """
    size = len(names)
    # 0, 1, -1, 2, -2, ...
    zigzag = [(place + 1) // 2 if place % 2 == 1 else -place // 2 for place in range(size)]
    rows = [[(step + shift) % size for step in zigzag] for shift in range(size)]
    if size % 2 == 1:
        rows += [row[::-1] for row in rows]
    while True:
        shuffled = [names[index] for index in rng.permutation(size)]
        for row in rng.permutation(rows):
            yield [shuffled[index] for index in row]
