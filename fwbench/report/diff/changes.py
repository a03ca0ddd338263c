"""What differs between two runs, in sentences."""

from collections.abc import Iterator, Sequence
from statistics import median

from fwbench.report import machine
from fwbench.report.diff.comparison import Comparison
from fwbench.report.statistics import Estimate
from fwbench.report.wording import listed, percent, times, with_interval


def sentences(comparison: Comparison) -> list[str]:
    """What changed comes first."""
    if comparison.identical:
        return ["Both folders hold the same trials, so there is no change to find."]
    return [
        *(list(_told_apart(comparison)) or ["No change can be told apart from noise."]),
        _set_up(comparison),
        *_shared_trials(comparison),
        conditions(comparison),
        f"Overall: {headline(comparison)}.",
        _what_intervals_hold(comparison),
    ]


def cautions(comparison: Comparison) -> list[str]:
    """Warnings of what only one of the runs has."""
    left_out = comparison.left_out().items()
    return [f"Not compared: {why}: {listed(names)}." for why, names in left_out]


def direction(change: Estimate) -> str:
    """What the interval of a change lets one say."""
    if not change.has_interval:
        return "no interval"
    if not _is_told_apart(change):
        return "not told apart"
    return "faster" if change.value < 1 else "slower"


def headline(comparison: Comparison, among: Sequence[str] = ()) -> str:
    """The whole comparison in a clause. `among` narrows the race for the winner."""
    study = comparison.here
    winners = (comparison.winners(cell, among) for cell in study.cells)
    same = len([here for here, there in winners if here and here == there])
    clause = f"the same winner in {same} of {len(study.cells)} cells"
    if changes := _every_change(comparison):
        factors = [max(change.value, 1 / change.value) for change in changes]
        baseline = study.label(comparison.baseline)
        count = f"all {len(changes)}" if among else len(changes)
        clause += (
            f"; of {count} ratios to {baseline}, the median differs by {times(median(factors))}, "
            f"the worst by {times(max(factors))}"
        )
        if tested := [change for change in changes if change.has_interval]:
            of = f" of the {len(tested)} with intervals" if len(tested) < len(changes) else ""
            apart = sum(map(_is_told_apart, tested)) or "none"
            clause += f", and {apart}{of} by more than the 95% interval"
    return clause


def conditions(comparison: Comparison) -> str:
    """Whether the machine was in a like state for both runs."""
    here, there = comparison.fresh_trials()
    states = machine.state(here), machine.state(there)
    opening = "The machine was {} here and {} there.".format(*states)
    if machine.NOT_GAUGED in states:
        return f"{opening} Their conditions cannot be compared."
    if states[0] == states[1]:
        opening = f"The machine was {states[0]} in both runs."
    if unlike := machine.differences(here, there):
        how = ", ".join(unlike)
        return f"{opening} The conditions were unlike, which can move ratios: here {how}."
    return f"{opening} Its probes show like conditions."


def _is_told_apart(change: Estimate) -> bool:
    return change.high < 1 or change.low > 1


def _every_change(comparison: Comparison) -> list[Estimate]:
    cells = comparison.here.cells
    found = (comparison.change(cell, name) for cell in cells for name in comparison.rivals)
    return [change for change in found if change]


def _told_apart(comparison: Comparison) -> Iterator[str]:
    """A sentence for each contender that changed, the largest change first."""
    study, by_size = comparison.here, []
    for name in [*comparison.rivals, comparison.baseline]:
        found, mean = comparison.over_cells(name)
        if not mean:
            continue
        apart = [f"{study.name(c)} ({times(x.value)})" for c, x in found if _is_told_apart(x)]
        opening = study.label(name)
        if comparison.is_by_ratio([cell for cell, _ in found], name):
            opening += f", relative to {study.label(comparison.baseline)},"
        if _is_told_apart(mean):
            over = f", in the geometric mean of {len(found)} cells" if len(found) > 1 else ""
            sentence = f"is {direction(mean)} here: {with_interval(mean)} its time there{over}."
        elif apart:
            sentence = f"differs in {len(apart)} of {len(found)} cells: {listed(apart, 3)}."
        else:
            continue
        by_size.append((max(mean.value, 1 / mean.value), f"{opening} {sentence}"))
    for _, sentence in sorted(by_size, reverse=True):
        yield sentence


def _set_up(comparison: Comparison) -> str:
    """What differs in machine, software and settings."""
    if names := [name for name, *_ in comparison.differences()]:
        return f"The set-up differs in: {listed(names)}."
    return "Machine, software and settings are the same."


def _shared_trials(comparison: Comparison) -> Iterator[str]:
    study = comparison.here
    kept = [
        study.label(name)
        for name in study.algorithms
        if any(comparison.is_shared(cell, name) for cell in study.cells)
    ]
    if kept:
        yield f"Trials that both folders hold are left out: those of {listed(kept)}."


def _what_intervals_hold(comparison: Comparison) -> str:
    widths = [x.high / x.low - 1 for x in _every_change(comparison) if x.has_interval]
    least = ""
    if widths:
        width = percent(median(widths))
        least = f"The least difference that the median ratio could resolve is {width}. "
    if (runs := max(len(comparison.here.runs), len(comparison.there.runs))) > 1:
        return f"{least}The intervals cover the spread that was measured between {runs} runs."
    return (
        f"{least}By chance, about 1 ratio in 20 falls beyond its interval. The intervals hold what "
        "varies within a run. To cover what varies between runs too, use 'fwbench combine'."
    )
