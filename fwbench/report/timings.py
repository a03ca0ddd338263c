"""The times of one run, and the means and ratios that follow from them."""

import math
from collections import Counter
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fwbench.pairing import LogEstimate, Turns, log_ratio, paired_logs, student_t, trimmed_mean
from fwbench.report import load, statistics
from fwbench.report.statistics import Estimate, Sample
from fwbench.stored.calls import calls_of
from fwbench.stored.results import Results
from fwbench.stored.run import CellRecord
from fwbench.stored.trial import CELL_COLUMNS, CellKey

# Reading the gauges takes less processor time than this.
_GAUGING_SECONDS = 0.0005


_made: "WeakKeyDictionary[Results, Timings]" = WeakKeyDictionary()


def timings_of(run: Results) -> "Timings":
    """Every view of a run shares them, and so what they have worked out."""
    if run not in _made:
        _made[run] = Timings(run)
    return _made[run]


class Timings:
    def __init__(self, results: Results) -> None:
        self._all = results.trials
        ordered = results.trials.sort_values("graph")
        self._trials = dict(iter(ordered.groupby([*CELL_COLUMNS, "algorithm"])))
        self._none = ordered.iloc[:0]
        self._seconds = {key: trials["seconds"].to_numpy() for key, trials in self._trials.items()}
        self._means: dict[tuple[CellKey, str], Estimate] = {}
        self._ratios: dict[tuple[CellKey, str, str], Estimate] = {}
        # For each contender, the variance of its times' logarithms within a cell, over all cells.
        logs = ordered.assign(log=np.log(ordered["seconds"])).groupby([*CELL_COLUMNS, "algorithm"])
        self._scatter = logs["log"].var().groupby("algorithm").mean()

    def trials(self, cell: CellRecord, algorithm: str) -> pd.DataFrame:
        return self._trials.get((*cell.key, algorithm), self._none)

    def is_complete(self, cell: CellRecord, algorithm: str) -> bool:
        seconds = self._seconds.get((*cell.key, algorithm), ())
        return len(seconds) == cell.graphs and not np.isnan(seconds).any()

    def exceeds_threads(self, cell: CellRecord, algorithm: str) -> bool:
        return (*cell.key, algorithm) in self._beyond_threads

    @cached_property
    def _beyond_threads(self) -> set[Any]:
        """Where most calls used a fifth more processor time than their threads had."""
        balance = Counter[Any]()
        for trial in self._all.itertuples():
            key = *(getattr(trial, column) for column in CELL_COLUMNS), trial.algorithm
            for call in calls_of(trial)[: len(trial.call_seconds)]:
                most = 1.2 * trial.threads * call.whole_seconds + _GAUGING_SECONDS
                balance[key] += 1 if (call.cpu_seconds or 0) > most else -1
        return set(+balance)

    @cached_property
    def was_busy(self) -> bool:
        return load.was_busy(self._all)

    def seconds(self, cell: CellRecord, algorithm: str) -> Sample:
        """This and what follows are only for a contender that `is_complete`."""
        return self._seconds[*cell.key, algorithm].copy()

    def mean(self, cell: CellRecord, algorithm: str) -> Estimate:
        """A cell's few graphs can all miss the slow spells that other cells have met."""
        if (key := (cell.key, algorithm)) not in self._means:
            found = statistics.mean(self.seconds(cell, algorithm))
            least = 1.96 * math.sqrt(self._scatter[algorithm] / cell.graphs)
            self._means[key] = statistics.around(found.value, max(found.margin, least))
        return self._means[key]

    def ratio(self, cell: CellRecord, top: str, bottom: str) -> Estimate:
        if (key := (cell.key, top, bottom)) not in self._ratios:
            above, below, rounds = self.paired(cell, top, bottom)
            found = statistics.ratio(above, below)
            # With a single graph, its rounds are all there is to judge by.
            if cell.graphs == 1:
                found = statistics.from_rounds(rounds[0]._replace(value=math.log(found.value)))
            self._ratios[key] = found
        return self._ratios[key]

    def ratio_of_rounds(self, cell: CellRecord, top: str, bottom: str) -> Estimate:
        """From all rounds of the cell at once. Its interval holds for these very graphs."""
        first, second = self.trials(cell, top), self.trials(cell, bottom)
        together = np.flatnonzero(took_turns(first, second)).tolist()
        logs = [
            log for at in together for log in paired_logs(_turns(first, at), _turns(second, at))
        ]
        return statistics.from_rounds(trimmed_mean(logs)) if logs else self.ratio(cell, top, bottom)

    def timing_margin(self, cell: CellRecord, top: str, bottom: str) -> float:
        """The margin that their ratio would have if all graphs were alike. NaN if calls are few."""
        rounds = self.paired(cell, top, bottom)[2]
        if cell.graphs == 1:
            return statistics.from_rounds(rounds[0]).margin
        error = math.hypot(*(own.error for own in rounds)) / cell.graphs
        return student_t(cell.graphs) * error

    def paired(
        self, cell: CellRecord, top: str, bottom: str
    ) -> tuple[Sample, Sample, list[LogEstimate]]:
        """Both contenders' times for each graph, and what its rounds say of their ratio.

        Where the two took turns, their times are moved apart or together, by the same factor, until
        their ratio is that of their paired calls.
        """
        above, below = self.seconds(cell, top), self.seconds(cell, bottom)
        rounds = [LogEstimate(math.nan, math.nan)] * len(above)
        first, second = self.trials(cell, top), self.trials(cell, bottom)
        for at in np.flatnonzero(took_turns(first, second)).tolist():
            rounds[at] = log_ratio(_turns(first, at), _turns(second, at))
            shift = math.sqrt(math.exp(rounds[at].value) * below[at] / above[at])
            above[at], below[at] = above[at] * shift, below[at] / shift
        return above, below, rounds


def took_turns(first: pd.DataFrame, second: pd.DataFrame) -> NDArray[np.bool_]:
    """For each graph, whether two contenders' trials come from the same rounds."""
    ours, theirs = first["measured"].to_numpy(object), second["measured"].to_numpy(object)
    return (ours == theirs) & (ours != "")


def _turns(trials: pd.DataFrame, at: int) -> Turns:
    return dict(zip(trials["call_rounds"].iloc[at], trials["call_seconds"].iloc[at], strict=True))
