"""What a run's calls can tell apart, and where they may mislead."""

from collections.abc import Iterator
from statistics import median

import pandas as pd

from fwbench.report import machine
from fwbench.report.study import Study
from fwbench.report.timings import took_turns
from fwbench.report.wording import duration, listed, percent, plural, span
from fwbench.stored.calls import WARM_UP, calls_of
from fwbench.stored.trial import Trial

# A first call is unlike the rest if it takes this many times as long, beyond what
# cold caches and cold memory can cost.
_UNLIKE_THE_REST = 5
_COLD_SECONDS, _SECONDS_PER_COLD_BYTE, _SECONDS_PER_FAULT = 1e-3, 3e-9, 3e-6


def findings(study: Study) -> list[str]:
    return [*_combined_runs(study), _least_difference(study), *_what_ended_the_rounds(study)]


def warnings(study: Study) -> list[str]:
    return [*_first_calls(study), *_timed_apart(study)]


def _combined_runs(study: Study) -> Iterator[str]:
    if (count := len(study.runs)) > 1:
        starts = sorted(run.run.started[:16].replace("T", " ") for run in study.results.runs)
        advice = ""
        if count == 2:
            advice = " Two runs show little of that spread, so the ranges are wide: add a third."
        yield (
            f"This combines {count} runs, begun from {starts[0]} to {starts[-1]} UTC. Each "
            f"interval is a range that covers the spread between runs.{advice}"
        )


def _least_difference(study: Study) -> str:
    """An interval's full width: a true difference of that size nearly always shows."""
    rivals = [(c, name) for c in study.cells for name in c.algorithms if name != study.baseline]
    found = [study.ratio(cell, name, study.baseline) for cell, name in rivals]
    what = f"from {study.label(study.baseline)}"
    if not any(found):
        found, what = [study.mean(c, name) for c in study.cells for name in c.algorithms], "in time"
    widths = [ratio.high / ratio.low - 1 for ratio in found if ratio and ratio.has_interval]
    if not widths:
        return "No figure has an interval, so this run can resolve no difference."
    least = percent(median(widths))
    if len(widths) > 1:
        least = f"typically {least} ({span(widths, percent)}, depending on the algorithm and cell)"
    return f"The least difference {what} that this run could resolve is {least}."


def _what_ended_the_rounds(study: Study) -> Iterator[str]:
    """Whether sampling reached its precision, or spent its budget first."""
    cells = [cell for cell in study.cells if cell.precision and cell.budget is not None]
    every, short = list[str](), []
    for cell in cells:
        trials = pd.concat(run.trials(cell, name) for run in study.runs for name in cell.algorithms)
        endings = list(filter(None, trials["stopped_by"]))
        every += endings
        if "budget" in endings:
            short.append(study.name(cell))
    if not every:
        return
    precision = span([100 * (cell.precision or 0) for cell in cells], "{:g}%".format)
    if "budget" not in every:
        yield f"Sampling reached the precision of {precision} in every trial."
        return
    budget = span([cell.budget or 0 for cell in cells], "{:g} s".format)
    where = "every cell" if len(short) == len(cells) > 1 else listed(short, 4)
    yield (
        f"In {every.count('budget'):,} of {len(every):,} trials, the budget of {budget} a cell was "
        f"spent before sampling reached the precision of {precision}: at {where}."
    )


def _first_calls(study: Study) -> Iterator[str]:
    """Warns of each contender whose first calls suggest that it remembers its answers."""
    for name in study.algorithms:
        for cell in study.cells:
            # A file's repeats are one graph, which only the first of them sees for the first time.
            new = study.trials(cell, name).drop_duplicates("graph_digest")
            found = [_first_call(trial) for trial in new.itertuples() if len(calls_of(trial)) > 1]
            unlike = [pair for pair in found if pair]
            if 2 * len(unlike) > len(found):
                first, later = map(duration, unlike[0])
                yield (
                    f"The first call of {study.label(name)} was unlike the rest: {first} against "
                    f"{later} on {study.name(cell)}. If it remembers answers, its times are those "
                    "of looking them up."
                )
                break


def _first_call(trial: Trial) -> tuple[float, float] | None:
    """Its seconds and the trial's, if it did far more work than the timed calls."""
    calls = calls_of(trial)
    if trial.seconds is None:
        return None
    first = next((call for call in calls if call.discarded_as == WARM_UP), calls[0])
    peak = 0 if pd.isna(trial.peak_bytes) else trial.peak_bytes or 0
    cold = _COLD_SECONDS + _SECONDS_PER_COLD_BYTE * peak + _SECONDS_PER_FAULT * first.faults
    work = first.seconds - first.lost_seconds - cold
    return (first.seconds, trial.seconds) if work > _UNLIKE_THE_REST * trial.seconds else None


def _timed_apart(study: Study) -> Iterator[str]:
    """A contender that was added or rerun later did not take turns with the kept baseline."""
    for name in study.algorithms:
        apart, kept = list[pd.DataFrame](), list[pd.DataFrame]()
        for cell in study.cells:
            trials, baseline = study.trials(cell, name), study.trials(cell, study.baseline)
            if study.ratio(cell, name, study.baseline) and trials["measured"].any():
                alone = ~took_turns(trials, baseline)
                apart.append(trials[alone])
                kept.append(baseline[alone])
        if count := sum(map(len, apart)):
            differences = machine.differences(pd.concat(apart), pd.concat(kept))
            unlike = f", under unlike conditions: {', '.join(differences)}" if differences else ""
            yield (
                f"{study.label(name)} was timed apart from {study.label(study.baseline)} on "
                f"{count:,} {plural('graph', count)}{unlike}. Their ratio may hold a "
                "drift of the machine. To time all contenders in turns, choose a new --out folder."
            )
