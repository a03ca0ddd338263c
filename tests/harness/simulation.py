"""The harness's own rounds on a made-up machine, whose true times are known."""

import numpy as np

from fwbench.harness.running.rounds import Rounds
from fwbench.stored.calls import CallRecord


def play(seconds, goal, rng, noise=0.04, spells=True, stalls=0.03):
    """Returns the finished rounds, and the names in the order called. The first is the baseline.

    In spells of about ten calls everything takes twice as long, unseen by the gauges. Some calls
    stall, and half of those show it.
    """
    now, speed, called = 0.0, 1, []
    rounds = Rounds(list(seconds), next(iter(seconds)), goal, rng, lambda: now)
    for name in rounds:
        switch, stall = rng.random(2)
        speed = 3 - speed if spells and switch < 0.1 else speed
        own = seconds[name] * speed * rng.lognormal(0, noise)
        lost = own * (stall < stalls)
        rounds.record(name, CallRecord(own + lost, waited_seconds=lost * (stall < stalls / 2)))
        now += own + lost
        called.append(name)
    return rounds, called


def seeded(seed=0):
    return np.random.default_rng(seed)
