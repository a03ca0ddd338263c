"""Whose turn it is, and when sampling stops, on a made-up machine."""

from collections import Counter
from itertools import islice, pairwise

import pytest

from fwbench.harness.running.rounds import Goal, Rounds, balanced_orders
from fwbench.pairing import log_ratio
from fwbench.stored.calls import CallRecord
from tests.harness.simulation import play, seeded


@pytest.mark.parametrize("size", range(1, 10))
def test_everyone_takes_each_place_and_follows_each_other_equally_often(size):
    names = [str(at) for at in range(size)]
    orders = list(islice(balanced_orders(names, seeded(size)), 4 * size))
    places = Counter(seat for order in orders for seat in enumerate(order))
    neighbours = Counter(pair for order in orders for pair in pairwise(order))
    assert sorted(places.values()) == [4] * size**2
    assert sorted(neighbours.values()) == [4] * size * (size - 1)


def test_the_order_is_random_and_seeded():
    first, again, other = (
        list(islice(balanced_orders(list("abcd"), seeded(seed)), 8)) for seed in (0, 0, 1)
    )
    assert first == again != other


def test_sampling_goes_on_until_the_precision_is_reached():
    calls = []
    for margin in (0.04, 0.01):
        rounds, called = play({"a": 1, "b": 1}, Goal(margin, 1e9), seeded())
        a, b = rounds.calls.values()
        assert (a.stopped_by, b.stopped_by) == ("precision", "precision")
        assert log_ratio(b.seconds, a.seconds).margin <= margin
        calls.append(len(called))
    assert calls[1] > 3 * calls[0]


def test_where_a_ratio_lies_has_no_say_in_when_sampling_stops():
    calls = [play({"a": 1, "b": b}, Goal(0.02, 1e9), seeded())[1] for b in (1, 1.5)]
    assert calls[0] == calls[1]


def test_the_budget_ends_the_rounds_and_everyone_has_a_call():
    calm = {"spells": False, "stalls": 0}
    rounds, called = play({"a": 1, "b": 1}, Goal(1e-6, 21), seeded(), **calm)
    assert len(called) == 20
    assert {calls.stopped_by for calls in rounds.calls.values()} == {"budget"}
    _, called = play({"long": 9, "short": 1e-3}, Goal(1e-6, 0), seeded(), **calm)
    assert Counter(called) == {"long": 1, "short": 5}


def test_a_noisy_contender_keeps_no_other_running_but_the_baseline():
    noise = {"base": 0.01, "fast": 0.01, "calm": 0.01, "noisy": 0.3}
    seconds = {"base": 1, "fast": 0.5, "calm": 0.7, "noisy": 1.1}
    rounds, called = play(seconds, Goal(0.03, 1e9), seeded(), noise, spells=False, stalls=0)
    calls = Counter(called)
    assert calls["fast"] == calls["calm"] == 8
    assert calls["base"] == calls["noisy"] > 100
    assert {own.stopped_by for own in rounds.calls.values()} == {"precision"}


def test_the_two_fastest_go_on_when_the_budget_has_no_room_for_the_baseline():
    seconds = {"slow": 6, "a": 0.03, "b": 0.03, "c": 0.2}
    rounds, called = play(seconds, Goal(0.03, 11.5), seeded(), 0.06, spells=False, stalls=0)
    assert called.count("slow") == 1
    assert called.count("c") < 9
    assert log_ratio(rounds.calls["a"].seconds, rounds.calls["b"].seconds).margin <= 0.03
    assert {own.stopped_by for own in rounds.calls.values()} == {"budget"}


def test_in_a_ranking_only_a_close_race_is_timed_closely():
    seconds = {"far": 3, "first": 1, "close": 1.02}
    rounds, called = play(seconds, Goal(0.02, 1e9, is_ranking=True), seeded(), 0.15, spells=False)
    first, close = (rounds.calls[name].seconds for name in ("first", "close"))
    assert log_ratio(close, first).margin <= 0.02
    assert 4 * called.count("far") < called.count("close")


def test_a_ranking_does_not_dwell_on_microseconds():
    def calls(seconds):
        goal, tie = Goal(0.02, 1e9, is_ranking=True), dict.fromkeys("ab", seconds)
        return len(play(tie, goal, seeded(), 0.15, spells=False, stalls=0)[1])

    assert 3 * calls(1e-5) < calls(1)


def test_a_baseline_is_called_more_often_than_a_rival_that_costs_as_much():
    seconds = {"base": 20, "rival": 20} | dict.fromkeys("abcdefg", 1)
    _, called = play(seconds, Goal(1e-6, 2000), seeded(), spells=False, stalls=0)
    assert called.count("base") > 3 * called.count("rival")


def test_the_cap_on_rounds_is_not_called_a_spent_budget():
    rounds, called = play({"a": 1, "b": 1}, Goal(1e-6, 1e9), seeded(), stalls=0)
    assert len(called) == 2000
    assert {calls.stopped_by for calls in rounds.calls.values()} == {"rounds"}


def test_short_calls_are_repeated_more_often_than_long_ones():
    _, called = play({"a": 1, "long": 20}, Goal(1e-6, 500), seeded(), spells=False, stalls=0)
    assert called.count("a") == pytest.approx(4 * called.count("long"), abs=4)


@pytest.mark.parametrize(
    ("call", "disturbed"),
    [
        (CallRecord(100, cpu_seconds=100), False),
        (CallRecord(1, waited_seconds=0.04), False),
        (CallRecord(1, waited_seconds=0.06), True),
        (CallRecord(1, steal_seconds=0.1), True),
        (CallRecord(0.02, steal_seconds=0.01), False),
        (CallRecord(0.001, waited_seconds=0.0005), False),
    ],
)
def test_a_call_is_disturbed_by_what_it_lost(call, disturbed):
    assert call.disturbed == disturbed


def answer_with(calls):
    rounds = Rounds(["a"], "a", Goal(1, 1e9), seeded())
    for name, call in zip(rounds, calls, strict=False):
        rounds.record(name, call)
    return rounds.calls["a"]


def test_a_disturbed_call_is_repeated_and_kept_and_a_merely_slow_one_counts():
    own = answer_with([CallRecord(2, waited_seconds=1), CallRecord(1), CallRecord(50)])
    assert own.seconds == {0: 1, 1: 50}
    assert [(call.seconds, call.discarded_as) for call in own.discarded] == [(2, "disturbed")]


def test_rounds_end_even_if_every_call_is_disturbed():
    own = answer_with([CallRecord(2, waited_seconds=1)] * 100)
    assert (len(own.counted), len(own.discarded)) == (8, 4)


def test_a_busy_machine_does_not_double_a_run_of_long_calls():
    rounds = Rounds(list("abcdefghi"), "a", Goal(1, 4), seeded())
    for name in islice(rounds, 10):
        rounds.record(name, CallRecord(3, steal_seconds=1))
    assert [len(own.counted) for own in rounds.calls.values()] == [1] * 9
    assert sum(len(own.discarded) for own in rounds.calls.values()) == 1


def test_the_rest_go_on_when_the_baseline_fails():
    rounds = Rounds(["a", "b", "c"], "a", Goal(1, 1e9), seeded())
    for name in rounds:
        if name == "a" and len(rounds.calls["a"].counted) == 2:
            rounds.drop(name)
        else:
            rounds.record(name, CallRecord(1))
    assert {name: own.stopped_by for name, own in rounds.calls.items()} == dict.fromkeys(
        "bc", "precision"
    )


def test_a_watched_ratio_is_sampled_to_its_own_margin():
    seconds, goal = {"base": 1, "new": 2, "old": 2, "rival": 3}, Goal(0.2, 1e9)
    rounds, called = play(seconds, goal._replace(watched=((("new", "old"), 0.02),)), seeded())
    assert log_ratio(rounds.calls["new"].seconds, rounds.calls["old"].seconds).margin <= 0.02
    assert called.count("new") > 2 * called.count("rival")


def test_a_watched_pair_goes_one_after_the_other_in_either_order():
    goal = Goal(1e-6, 200, watched=((("new", "old"), 1e-6),))
    seconds = {"base": 0.1, "new": 2, "old": 2, "rival": 0.1}
    _, called = play(seconds, goal, seeded(), spells=False, stalls=0)
    places = [at for at, name in enumerate(called) if name in ("new", "old")]
    assert [at + 1 for at in places[:40:2]] == places[1:40:2]
    assert {called[at] for at in places[::2]} == {"new", "old"}
