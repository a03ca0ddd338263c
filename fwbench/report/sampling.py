"""What a run's calls can tell apart, and where they may mislead."""

import math
from collections.abc import Iterator
from itertools import product
from statistics import median

import pandas as pd

from fwbench.report import load
from fwbench.report.statistics import NOISY
from fwbench.report.study import Study
from fwbench.report.timings import took_turns
from fwbench.report.wording import duration, listed, percent, plural, span
from fwbench.stored.calls import WARM_UP, calls_of
from fwbench.stored.run import CellRecord
from fwbench.stored.trial import BY_BUDGET, BY_ROUNDS, MOST_ROUNDS, Trial

# Where timing noise makes up less of a margin than this, no number of calls takes off a fifth.
_NOISE_SHARE = 0.6

# A first call is unlike the rest if it takes this many times as long, beyond what
# cold caches and cold memory can cost.
_UNLIKE_THE_REST = 5
_COLD_SECONDS, _SECONDS_PER_COLD_BYTE, _SECONDS_PER_FAULT = 1e-3, 3e-9, 3e-6


def findings(study: Study) -> list[str]:
    return [*_combined_runs(study), _least_difference(study), *_capped_rounds(study)]


def warnings(study: Study) -> list[str]:
    return [*_lack_of_time(study), *_first_calls(study), *_timed_apart(study)]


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
    # A file's table sets each against the fastest.
    fastest = {cell.key: study.ranking(cell).order[:1] for cell in study.files}
    against = {c.key: [study.baseline] if study.generated else fastest[c.key] for c in study.cells}
    found = [
        study.ratio(cell, name, other)
        for cell in study.cells
        for name, other in product(cell.algorithms, against[cell.key])
        if name != other
    ]
    what = f"from {study.label(study.baseline)}" if study.generated else "from the fastest"
    if not any(found):
        found, what = [study.mean(c, name) for c in study.cells for name in c.algorithms], "in time"
    widths = [ratio.least_resolved for ratio in found if ratio and ratio.has_interval]
    if not widths:
        return "No figure has an interval, so this run can resolve no difference."
    least = percent(median(widths))
    if len(widths) > 1:
        least = f"typically {least} ({span(widths, percent)}, depending on the algorithm and cell)"
    return f"The least difference {what} that this run could resolve is {least}."


def _capped_rounds(study: Study) -> Iterator[str]:
    if count := (study.results.all_trials["stopped_by"] == BY_ROUNDS).sum():
        yield (
            f"The cap of {MOST_ROUNDS:,} rounds ended {count:,} {plural('trial', count)} short of "
            "the precision. More graphs would narrow their intervals, and more budget would not."
        )


def _lack_of_time(study: Study) -> Iterator[str]:
    """Warns of the cells in which a larger budget could change what a reader takes away."""
    # A race between two versions asks another question, whose answer states its own limit.
    if any(study.contenders[name].earlier_version_of for name in study.algorithms):
        return
    left_open = [cell for cell in study.cells if _winner_needs_calls(study, cell)]
    noisy = [cell for cell in study.cells if _ratios_need_calls(study, cell)]
    # A slow spell makes the odd cell noisy under any budget, and the tables mark those.
    if 2 * len(noisy) <= len(study.cells):
        noisy = []
    noisy = [cell for cell in noisy if cell not in left_open]
    outcomes = {"leaves the winner open": left_open, "makes most ratios too noisy to trust": noisy}
    for outcome, cells in outcomes.items():
        if not cells:
            continue
        budget = max(cell.budget or 0 for cell in cells)
        yield (
            f"The budget of {budget:g} s a cell was too small, which {outcome} for "
            f"{listed(list(map(study.name, cells)), 3)}. Run again with --budget "
            f"{max(4 * budget, _seconds_for_calls(study, cells)):.0f}."
        )


def _winner_needs_calls(study: Study, cell: CellRecord) -> bool:
    ranking, precision = study.ranking(cell), math.log1p(cell.precision or 0)
    return not ranking.decided and _needs_calls(study, cell, tuple(ranking.order[:2]), precision)


def _ratios_need_calls(study: Study, cell: CellRecord) -> bool:
    rivals = [(name, study.baseline) for name in cell.algorithms if name != study.baseline]
    vague = [pair for pair in rivals if _needs_calls(study, cell, pair, 2 * math.log(NOISY))]
    return 2 * len(vague) > len(rivals)


def _needs_calls(study: Study, cell: CellRecord, pair: tuple[str, ...], width: float) -> bool:
    """Whether the budget left a ratio's interval wider than `width`, and calls would narrow it."""
    if not study.ratio(cell, *pair):
        return False
    # What differs between runs is no matter of calls, so it takes all of them to warn.
    for run in study.runs:
        endings = {ending for name in pair for ending in run.trials(cell, name)["stopped_by"]}
        margin = run.ratio(cell, *pair).margin
        # Both comparisons are false for NaN, which too few calls give.
        if BY_BUDGET not in endings or 2 * margin <= width:
            return False
        if run.timing_margin(cell, *pair) < _NOISE_SHARE * margin:
            return False
    return True


def _seconds_for_calls(study: Study, cells: list[CellRecord]) -> float:
    """Four times what the calls of a cell took, since its first rounds can exceed any budget."""

    def seconds(cell: CellRecord) -> float:
        trials = (row for name in cell.algorithms for row in study.trials(cell, name).itertuples())
        calls = (call for trial in trials for call in calls_of(trial))
        return sum(call.whole_seconds for call in calls if not call.discarded_as)

    return 4 * (1 + max(map(seconds, cells)))


def _first_calls(study: Study) -> Iterator[str]:
    """Warns of each contender whose first calls suggest that it remembers its answers."""
    # The built-in methods remember nothing.
    for name in (name for name in study.algorithms if not study.method(name)):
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
                    "of looking them up: make it forget them between calls."
                )
                break


def _first_call(trial: Trial) -> tuple[float, float] | None:
    """Its seconds and the trial's, if it did far more work than the timed calls."""
    calls = calls_of(trial)
    if trial.seconds is None:
        return None
    first = next((call for call in calls if call.discarded_as == WARM_UP), calls[0])
    peak = 0 if pd.isna(trial.peak_bytes) else trial.peak_bytes or 0
    cold = _COLD_SECONDS + _SECONDS_PER_COLD_BYTE * peak + _SECONDS_PER_FAULT * (first.faults or 0)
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
            noun = "graph" if study.generated else "repeat"
            differences = load.differences(pd.concat(apart), pd.concat(kept))
            unlike = f", under unlike conditions: {', '.join(differences)}" if differences else ""
            yield (
                f"{study.label(name)} was timed apart from {study.label(study.baseline)} on "
                f"{count:,} {plural(noun, count)}{unlike}. Their ratio may hold a "
                "drift of the machine. To time all contenders in turns, choose a new --out folder."
            )
