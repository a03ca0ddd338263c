"""Whose turn it is on one graph, and when there are enough calls.

Sampling stops on the width of an interval, and never because it has just left 1: stopping as soon
as a difference shows would multiply false alarms.
"""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from statistics import median
from typing import NamedTuple

import numpy as np

from fwbench.pairing import LogEstimate, log_ratio, student_t, trimmed_mean
from fwbench.stored.calls import DISTURBED, CallRecord
from fwbench.stored.trial import BY_BUDGET, BY_PRECISION, BY_ROUNDS, MOST_ROUNDS

# A difference of 2.5 margins is told apart from none in over 99 runs of 100. The rest is room for
# the differences between workers, which one graph's rounds cannot see.
_MARGINS_IN_A_DIFFERENCE = 3

# Fewer calls than this can agree by luck.
_FEWEST_CALLS = 8
_LONGEST_STRIDE = 8

# A rough figure's margin, in precise ones.
_ROUGH = 3.5

# Nobody chooses an algorithm for the sake of so little.
_NEGLIGIBLE_SECONDS = 2e-6

# Even when the budget is spent, a short call is repeated this often or for this long.
_SHORT_CALLS, _SHORT_SECONDS = 5, 0.1


class Goal(NamedTuple):
    """What one graph's rounds aim at: the margin of each log ratio, within so many seconds."""

    margin: float
    seconds: float
    # Whether the question is who wins, so that those far behind need only a rough figure.
    is_ranking: bool = False
    # Further ratios that the user is told, each with its margin.
    watched: tuple[tuple[tuple[str, str], float], ...] = ()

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
    stopped_by: str = BY_PRECISION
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
        self._round = self._next_check = 0
        self._seconds_for_repeats = goal.seconds / 2
        # The ratios that are not yet precise, and the contenders that the budget has no room for.
        self._imprecise = {(name, name) for name in names}
        self._out_of_time: set[str] = set()
        self._ratios: dict[tuple[str, str, int], LogEstimate] = {}

    def record(self, name: str, call: CallRecord) -> None:
        """A disturbed call is repeated, until repeats add half to the calls or to the budget."""
        own = self.calls[name]
        repeats = sum(earlier.discarded_as == DISTURBED for earlier in own.discarded)
        if call.disturbed and 2 * repeats <= len(own.counted) and self._seconds_for_repeats > 0:
            own.discarded.append(call._replace(discarded_as=DISTURBED))
            self._seconds_for_repeats -= call.whole_seconds
        else:
            own.counted[self._round] = call

    def drop(self, name: str) -> None:
        """Take out a contender that failed."""
        del self.calls[name]
        self._imprecise = {pair for pair in self._imprecise if name not in pair}
        self._next_check = 0

    def __iter__(self) -> Iterator[str]:
        deadline = self._clock() + self._goal.seconds
        while self._round < MOST_ROUNDS and self._wanted():
            for name in self._next_round(deadline):
                yield from self._turn(name)
            if self._round == 0:
                self._choose_strides()
            self._round += 1
            if self._round >= self._next_check:
                self._next_check = math.ceil(1.1 * self._round)
                self._imprecise = self._imprecise_pairs()
        self._imprecise = self._imprecise_pairs()
        capped = self._wanted() if self._round == MOST_ROUNDS else set()
        for name in chain(*self._imprecise):
            self.calls[name].stopped_by = BY_ROUNDS if name in capped else BY_BUDGET

    def _wanted(self) -> set[str]:
        """A contender is released once no ratio that it is part of can gain from more calls."""
        going = (pair for pair in self._imprecise if self._out_of_time.isdisjoint(pair))
        return {*chain(*going), *filter(self._has_few_short_calls, self.calls)}

    def _next_round(self, deadline: float) -> list[str]:
        """Those that are due. Where the budget has no room for all, the slowest leave for good."""
        wanted, turn = self._wanted(), {name: own.turn_seconds for name, own in self.calls.items()}
        due = [name for name in self._next_order() if name in wanted and self._is_due(name)]
        for slowest in sorted(due, key=turn.__getitem__, reverse=True):
            if self._round == 0 or self._clock() + sum(turn[name] for name in due) <= deadline:
                break
            self._out_of_time.add(slowest)
            wanted = self._wanted()
            due = [name for name in due if name in wanted]
        return due

    def _next_order(self) -> list[str]:
        """The two of a watched ratio go one after the other, so that they meet the same spell."""
        order = next(self._orders)
        for pair, _ in self._goal.watched:
            if set(order) >= set(pair):
                first, second = sorted(pair, key=order.index)
                order.remove(second)
                order.insert(order.index(first) + 1, second)
        return order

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
        calls = self.calls[name].counted.values()
        return len(calls) < _SHORT_CALLS and sum(c.whole_seconds for c in calls) < _SHORT_SECONDS

    def _choose_strides(self) -> None:
        """Let slow contenders skip rounds, which leaves more of the budget for the others.

        The noise is least if one that costs four times as much makes half the calls. The baseline
        counts as cheaper than it is, since each of its calls serves every ratio. Strides are powers
        of two, so that slow contenders meet in the same rounds.
        """
        first = {name: own.counted[0].whole_seconds for name, own in self.calls.items()}
        overhead = min((self.calls[name].turn_seconds - first[name] for name in first), default=0)
        for name, seconds in first.items():
            cost = (seconds + overhead) / (min(first.values()) + overhead)
            if name == self._baseline:
                cost = max(1, cost / max(1, len(first) - 1))
            if not any(name in pair for pair, _ in self._goal.watched):
                self.calls[name].stride = min(2 ** int(math.log2(cost) / 2), _LONGEST_STRIDE)

    def _imprecise_pairs(self) -> set[tuple[str, str]]:
        """The ratios that the user is told, as far as their margins are still too wide."""
        watched = {pair: most for pair, most in self._goal.watched if self.calls.keys() >= {*pair}}
        return {
            pair
            for pair, allowed in (self._allowed_margins() | watched).items()
            if self._calls_in(pair) < _FEWEST_CALLS or not self._log_ratio(*pair).margin <= allowed
        }

    def _allowed_margins(self) -> dict[tuple[str, str], float]:
        """For each ratio to the baseline and the winner's lead, or for each gap in a ranking.

        The first contender stands in for a baseline that is missing.
        """
        names, precise = list(self.calls), self._goal.margin
        if len(names) < 2:
            return {(name, name): precise for name in names}
        busiest = max(names, key=lambda name: len(self.calls[name].counted))
        logs = {name: self._log_ratio(name, busiest).value for name in names} | {busiest: 0}
        first, *rest = sorted(names, key=logs.__getitem__)
        if self._goal.is_ranking:
            gaps = {name: (logs[name] - logs[first]) / _MARGINS_IN_A_DIFFERENCE for name in rest}
            least = max(precise, _NEGLIGIBLE_SECONDS / median(self.calls[first].seconds.values()))
            return {(name, first): min(max(gaps[name], least), _ROUGH * precise) for name in rest}
        baseline = self._baseline if self._baseline in names else names[0]
        pairs = [(rest[0], first), *((name, baseline) for name in names if name != baseline)]
        return dict.fromkeys(pairs, precise)

    def _calls_in(self, pair: tuple[str, str]) -> int:
        return min(len(self.calls[name].counted) for name in pair)

    def _log_ratio(self, top: str, bottom: str) -> LogEstimate:
        """A contender that is paired with itself is judged by its own time."""
        if (key := (top, bottom, self._calls_in((top, bottom)))) not in self._ratios:
            above, below = self.calls[top].seconds, self.calls[bottom].seconds
            alone = map(math.log, above.values())
            self._ratios[key] = trimmed_mean(alone) if top == bottom else log_ratio(above, below)
        return self._ratios[key]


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
