"""The record of one call, and the rule that calls it disturbed."""

from collections.abc import Sequence
from itertools import chain, repeat
from typing import Any, NamedTuple

from fwbench.stored.trial import Trial

# Why a call does not count.
WARM_UP, COMPILED, DISTURBED = "warm-up", "compiled", "disturbed"

# The system counts a core's time in ticks, so that much of a reading may be rounding.
TICK_SECONDS = 0.01

# Waking a thread is also a wait for a core, so a wait must be longer than that.
_LEAST_LOSS_SECONDS = 0.001
_LEAST_LOSS_SHARE = 0.05


class CallRecord(NamedTuple):
    """docs/results.md describes the fields. All but `seconds` and `discarded_as` are gauges.

    A gauge that the system or the stored trial lacks is None.
    """

    seconds: float
    cpu_seconds: float | None = None
    waited_seconds: float | None = None
    steal_seconds: float | None = None
    faults: int | None = None
    switches: int | None = None
    discarded_as: str = ""
    process_seconds: float | None = None

    @property
    def whole_seconds(self) -> float:
        """What the gauges and the limits cover, of which a program may report a part."""
        return self.process_seconds or self.seconds

    @property
    def lost_seconds(self) -> float:
        """The time for which the system or the host kept the call from running."""
        stolen = (self.steal_seconds or 0) - TICK_SECONDS
        return min(self.whole_seconds, max(self.waited_seconds or 0, stolen))

    @property
    def disturbed(self) -> bool:
        """This asks what share of the call was lost, and never whether the call was slow."""
        return self.lost_seconds > max(_LEAST_LOSS_SECONDS, _LEAST_LOSS_SHARE * self.whole_seconds)


# Each is a column of trials.csv with a value for every call, the counted ones first, or with none.
_GAUGES = [name for name in CallRecord._fields if name not in ("seconds", "discarded_as")]


def as_columns(counted: dict[int, CallRecord], discarded: Sequence[CallRecord]) -> dict[str, Any]:
    """The fields of a `Trial` that hold these calls. `counted` is by round."""
    every = [*counted.values(), *discarded]
    gauges = {gauge: [getattr(call, gauge) for call in every] for gauge in _GAUGES}
    return {
        "call_seconds": [call.seconds for call in counted.values()],
        "call_rounds": list(counted),
        "discarded_seconds": [call.seconds for call in discarded],
        "discarded_as": [call.discarded_as for call in discarded],
    } | {gauge: values for gauge, values in gauges.items() if None not in values}


def calls_of(trial: Trial) -> list[CallRecord]:
    """The calls of a trial, or of a DataFrame's row. Before format version 3 there are none."""
    if not (trial.measured or trial.cpu_seconds):
        return []
    columns = {gauge: getattr(trial, gauge) for gauge in _GAUGES}
    columns["seconds"] = [*trial.call_seconds, *trial.discarded_seconds]
    columns["discarded_as"] = [*("" for _ in trial.call_seconds), *trial.discarded_as]
    others = (chain(columns[name], repeat(None)) for name in CallRecord._fields[1:])
    return list(map(CallRecord, columns["seconds"], *others))
