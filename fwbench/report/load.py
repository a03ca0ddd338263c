"""How busy the machine was during some trials."""

import pandas as pd

from fwbench.report.wording import percent, times
from fwbench.stored.calls import calls_of
from fwbench.stored.trial import STALLED

# A run was busy if other work took this share of the cores on this share of its graphs, or if its
# calls lost this share of their time.
_TAKEN_SHARE, _GRAPHS_SHARE, _LOST_SHARE = 0.2, 0.1, 0.1

# Conditions are unlike if a probe's median differs by this factor.
_UNLIKE = 1.15

NOT_GAUGED = "not gauged"

PROBES = {"core_probe": "core", "memory_probe": "memory"}

# What is lost where a system lacks a gauge.
_GAUGES = {
    "cpu_seconds": "processor time",
    "waited_seconds": "waits for a core",
    "steal_seconds": "steal time",
    "faults": "page faults",
    "switches": "context switches",
}


def was_busy(trials: pd.DataFrame) -> bool:
    return bool(signs_of_load(trials))


def state(trials: pd.DataFrame) -> str:
    """In a word: busy, calm, or not gauged, as in older results."""
    if was_busy(trials):
        return "busy"
    return "calm" if each_graph(trials)["others_share"].notna().any() else NOT_GAUGED


def differences(here: pd.DataFrame, there: pd.DataFrame) -> list[str]:
    """How the conditions of the first trials differed from those of the second."""
    ours, theirs = each_graph(here), each_graph(there)
    if ours.empty or theirs.empty:
        return []
    clauses = []
    if {state(here), state(there)} == {"busy", "calm"}:
        clauses.append(f"the machine was {state(here)} instead of {state(there)}")
    for column, name in PROBES.items():
        factor = ours[column].median() / theirs[column].median()
        if not 1 / _UNLIKE < factor < _UNLIKE:
            clauses.append(f"the {name} probe took {times(factor)} as long")
    return clauses


def each_graph(trials: pd.DataFrame) -> pd.DataFrame:
    """One trial for each set of rounds, since all its trials have the same readings."""
    return trials.dropna(subset=list(PROBES)).drop_duplicates("measured")


def missing_gauges(trials: pd.DataFrame) -> list[str]:
    """Those that some timed trial lacks, in words. Older results, which have none, name none."""
    timed = trials[trials["measured"].astype(bool)]
    missing = [words for gauge, words in _GAUGES.items() if not timed[gauge].map(len).all()]
    return missing + ["other processes' load"] * bool(timed["others_share"].isna().any())


def signs_of_load(trials: pd.DataFrame) -> list[str]:
    """Each reason to call the machine busy, as a clause."""
    signs, shares = [], each_graph(trials)["others_share"].dropna()
    taken = shares[shares > _TAKEN_SHARE]
    if len(taken) > _GRAPHS_SHARE * len(shares):
        signs.append(
            f"other work took {percent(taken.mean())} of its cores "
            f"on {len(taken):,} of {len(shares):,} {'repeats' if all(trials['file']) else 'graphs'}"
        )
    if (lost := lost_share(trials)) > _LOST_SHARE:
        signs.append(f"calls were kept from running for {percent(lost)} of their time")
    if stalled := (trials["remark"] == STALLED).sum():
        signs.append(f"trials that timed out while they could not run: {stalled:,}")
    return signs


def lost_share(trials: pd.DataFrame) -> float:
    """The share of the calls' time for which they were kept from running."""
    lost = total = 0.0
    for trial in trials.itertuples():
        for call in calls_of(trial):
            # A call's own threads may wait for each other, but its processor time is then full.
            waited = min(call.waited_seconds or 0, call.whole_seconds - (call.cpu_seconds or 0))
            if call.disturbed:
                lost += max(0, call._replace(waited_seconds=waited).lost_seconds)
            total += call.whole_seconds
    return lost / total if total else 0
