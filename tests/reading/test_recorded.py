"""No input changes its outcome unseen, and whatever real libraries write is read or flagged."""

import pytest

from tests.reading import recorded
from tests.reading.producers import PRODUCERS

SAMPLES, PRODUCED = recorded.load(recorded.SAMPLES), recorded.load(recorded.PRODUCED)


@pytest.mark.parametrize("text", SAMPLES, ids=lambda text: text[:40])
def test_a_sample_keeps_its_outcomes(text):
    assert SAMPLES[text], "the sample is not yet recorded"
    assert {how: recorded.sample_outcome(text, how) for how in SAMPLES[text]} == SAMPLES[text]


def test_a_blank_line_changes_no_outcome():
    for text, outcomes in SAMPLES.items():
        for how in [how for how in outcomes if how.startswith("file")][:2]:
            assert recorded.sample_outcome(f"{text}\n\n", how) == outcomes[how], text


@pytest.mark.parametrize("name", PRODUCERS)
def test_a_producer_keeps_its_outcomes_and_none_is_wrong_and_silent(name, tmp_path):
    outcomes = recorded.producer_outcomes(name, tmp_path)
    assert outcomes == PRODUCED[name]
    assert "wrong" not in outcomes.values()
    if PRODUCERS[name].plain:
        assert set(outcomes.values()) == {"right"}
