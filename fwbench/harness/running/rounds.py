"""Whose turn it is on one graph, and when there are enough calls.

Sampling stops on the width of an interval, and never on where it lies: stopping as soon as a
difference shows would multiply false alarms.
"""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count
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
        """A cell's noise shrinks with its graphs, but an interval over a few is a wide one."""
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
        return {at: call.seconds for at, call in self.counted.items()}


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
        del self.calls[name]

    def __iter__(self) -> Iterator[str]:
        deadline, next_look = self._clock() + self._goal.seconds, _FEWEST_CALLS
        playing = set(self.calls)
        for self._round in range(_MOST_ROUNDS):
            due = [name for name in next(self._orders) if name in playing and self._is_due(name)]
            needed = sum(self.calls[name].turn_seconds for name in due)
            if self._round and self._clock() + needed > deadline:
                deadline = -math.inf
                playing = {name for name in playing if self._deserves_more(name)}
            for name in filter(playing.__contains__, due):
                yield from self._turn(name)
            playing &= set(self.calls)
            if not self._round:
                self._choose_strides()
            if self._round + 1 >= next_look:
                next_look = math.ceil(1.1 * next_look)
                playing &= self._still_needed()
            if not playing:
                break
        imprecise = self._imprecise()
        for name in self.calls.keys() - imprecise:
            self.calls[name].stopped_by = "precision"

    def _is_due(self, name: str) -> bool:
        return self._round % self.calls[name].stride == 0

    def _turn(self, name: str) -> Iterator[str]:
        own = self.calls[name]
        while name in self.calls and self._round not in own.counted:
            started = self._clock()
            yield name
            own.turn_seconds = self._clock() - started

    def _deserves_more(self, name: str) -> bool:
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
        """Those whose ratio is still too noisy, and with them the one that it is a ratio to."""
        seconds = {name: own.seconds for name, own in self.calls.items()}
        anchor = self._baseline if self._baseline in seconds else next(iter(seconds), "")
        found = set()
        for name in seconds.keys() - {anchor} or seconds:
            if name == anchor:
                margin = trimmed_mean(map(math.log, seconds[name].values())).margin
            else:
                margin = log_ratio(seconds[name], seconds[anchor]).margin
            calls = min(len(seconds[name]), len(seconds[anchor]))
            if calls < _FEWEST_CALLS or not margin <= self._goal.margin:
                found |= {name, anchor}
        return found

    def _still_needed(self) -> set[str]:
        """Others stay in while they add little, so that all times cover the same spell."""
        costs = {name: own.seconds[0] / own.stride for name, own in self.calls.items()}
        dearest = max((costs[name] for name in self._imprecise()), default=0)
        return {name for name, cost in costs.items() if cost <= 2 * dearest}


def balanced_orders(names: list[str], rng: np.random.Generator) -> Iterator[list[str]]:
    """Rows of random Williams squares, without end.

    Within a square, everyone takes each place equally often, and follows each other equally often.
    """
    size = len(names)
    zigzag = [(at + 1) // 2 if at % 2 else -at // 2 for at in range(size)]
    rows = [[(step + shift) % size for step in zigzag] for shift in range(size)]
    if size % 2:
        rows += [row[::-1] for row in rows]
    for _ in count():
        seats = rng.permutation(size)
        for row in rng.permutation(rows) if rows else [()]:
            yield [names[seats[at]] for at in row]
