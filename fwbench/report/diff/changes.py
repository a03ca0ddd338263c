"""What differs between two runs, in sentences."""

from collections.abc import Iterator, Sequence
from statistics import median

from fwbench.report import machine
from fwbench.report.diff.comparison import Comparison
from fwbench.report.statistics import Estimate, geometric_mean
from fwbench.report.study import Study
from fwbench.report.wording import listed, percent, times, with_interval
from fwbench.reproduction.claims import judge


def sentences(comparison: Comparison) -> list[str]:
    """What changed comes first."""
    if comparison.identical:
        return ["Both folders hold the same trials, so there is no change to find."]
    return [
        *(list(_told_apart(comparison)) or ["No change can be told apart from noise."]),
        _set_up(comparison),
        *_left_out(comparison),
        conditions(comparison),
        f"Overall: {headline(comparison)}.",
        _what_intervals_hold(comparison),
    ]


def direction(change: Estimate) -> str:
    if not change.has_interval:
        return "no interval"
    return "faster" if change.high < 1 else "slower" if change.low > 1 else "not told apart"


def headline(comparison: Comparison, among: Sequence[str] = ()) -> str:
    """`among` narrows the race for the winner."""
    study = comparison.here
    same = sum(comparison.winners(cell, among)[2] == "same" for cell in study.cells)
    said = f"the same winner in {same} of {len(study.cells)} cells"
    if changes := _every_change(comparison):
        factors = [max(change.value, 1 / change.value) for change in changes]
        baseline = study.label(comparison.baseline)
        said += (
            f"; {'all ' if among else ''}{len(changes)} ratios to {baseline} "
            f"differ by a median of {times(median(factors))} and at most {times(max(factors))}"
        )
        if tested := [change for change in changes if change.has_interval]:
            of = f" of the {len(tested)} with intervals" if len(tested) < len(changes) else ""
            said += f", {sum(map(_is_told_apart, tested))}{of} beyond their 95% intervals"
    return said


def verdicts(comparison: Comparison) -> Iterator[str]:
    """Of the claims that both runs can test."""
    here, there = (
        {own.claim: own.verdict for own in judge([Study(results)]) if own.verdict != "not tested"}
        for results in (comparison.first, comparison.second)
    )
    tested = [claim for claim in here if claim in there]
    changed = [claim for claim in tested if here[claim] != there[claim]]
    if tested:
        yield f"Verdicts that changed: {len(changed) or 'none'} of {len(tested)}."
    for claim in changed:
        yield f'"{claim}": {here[claim]} here, {there[claim]} there.'


def conditions(comparison: Comparison) -> str:
    here, there = comparison.fresh_trials()
    states = machine.state(here), machine.state(there)
    said = "The machine was {} here and {} there.".format(*states)
    if machine.NOT_GAUGED in states:
        return f"{said} Their conditions cannot be compared."
    if states[0] == states[1]:
        said = f"The machine was {states[0]} in both runs."
    if unlike := machine.unlike(here, there):
        return (
            f"{said} The conditions were unlike, which can move ratios: here {', '.join(unlike)}."
        )
    return f"{said} Its probes show like conditions."


def _is_told_apart(change: Estimate) -> bool:
    return direction(change) in ("faster", "slower")


def _every_change(comparison: Comparison) -> list[Estimate]:
    cells = comparison.here.cells
    found = (comparison.change(cell, name) for cell in cells for name in comparison.rivals)
    return [change for change in found if change]


def _told_apart(comparison: Comparison) -> Iterator[str]:
    """A sentence for each contender that changed, the largest change first."""
    study, said = comparison.here, []
    for name in [*comparison.rivals, comparison.baseline]:
        found = [(cell, own) for cell in study.cells if (own := comparison.change(cell, name))]
        if not found:
            continue
        mean = geometric_mean([change for _, change in found])
        apart = [f"{study.name(c)} ({times(own.value)})" for c, own in found if _is_told_apart(own)]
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
        said.append((max(mean.value, 1 / mean.value), f"{opening} {sentence}"))
    for _, sentence in sorted(said, reverse=True):
        yield sentence


def _set_up(comparison: Comparison) -> str:
    if names := [name for name, *_ in comparison.differences()]:
        return f"The set-up differs in: {listed(names)}."
    return "Machine, software and settings are the same."


def _left_out(comparison: Comparison) -> Iterator[str]:
    study = comparison.here
    kept = [
        study.label(name)
        for name in study.algorithms
        if any(comparison.is_shared(cell, name) for cell in study.cells)
    ]
    if kept:
        yield f"Trials that both folders hold are left out: those of {listed(kept)}."


def _what_intervals_hold(comparison: Comparison) -> str:
    widths = [own.high / own.low - 1 for own in _every_change(comparison) if own.has_interval]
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
