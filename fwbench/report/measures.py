"""A measure is a number for each cell and algorithm. Each makes a table and a figure alike."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

from fwbench.report import statistics
from fwbench.report.statistics import Estimate
from fwbench.report.study import NOISY, Study
from fwbench.report.tables.table import Entry, Row, Table, entry
from fwbench.report.wording import figure, span, times
from fwbench.stored.run import CellRecord

NOISY_MARK = "~"

Value = Callable[[CellRecord, str], Estimate | None]


@dataclass(frozen=True)
class Measure:
    name: str
    title: str
    axis: str
    value: Value
    # Why a value is missing.
    gap: Callable[[CellRecord, str], str]
    algorithms: list[str]
    write: Callable[[float], str] = figure
    # Picks the winner among a cell's values.
    best: Callable[[Iterable[float]], float] | None = min
    # A ratio is read against 1, and has geometric means.
    is_ratio: bool = False
    note: str = ""
    is_noisy: Callable[[CellRecord, str], bool] = lambda cell, algorithm: False


def milliseconds(study: Study) -> Measure:
    def value(cell: CellRecord, algorithm: str) -> Estimate | None:
        mean = study.mean(cell, algorithm)
        return mean and mean.scaled(1000)

    return Measure(
        "times",
        "Mean time in milliseconds",
        "time (ms)",
        value,
        study.gap,
        study.algorithms,
        note=sample_note(study.cells) + capped_note(study),
        is_noisy=study.is_noisy,
    )


def against_baseline(study: Study, faster: bool) -> Measure:
    """How many times as fast as the baseline, or how many times as long."""
    baseline = study.label(study.baseline)

    def value(cell: CellRecord, algorithm: str) -> Estimate | None:
        pair = (study.baseline, algorithm) if faster else (algorithm, study.baseline)
        return study.ratio(cell, *pair)

    def gap(cell: CellRecord, algorithm: str) -> str:
        return study.gap(cell, algorithm) if study.times(cell, algorithm) is None else "no baseline"

    return Measure(
        "speed-ups" if faster else "slow-downs",
        f"Speed-up over {baseline}" if faster else f"Time as a multiple of that of {baseline}",
        f"speed-up over {baseline}" if faster else f"time relative to {baseline}",
        value,
        gap,
        study.algorithms,
        times,
        max if faster else min,
        is_ratio=True,
        note=sample_note(study.cells),
    )


def counted(study: Study, per_attempt: bool) -> Measure:
    """Relaxation attempts, or the time for each, of every algorithm that has counts."""

    def value(cell: CellRecord, algorithm: str) -> Estimate | None:
        if (attempts := study.recorded(cell, algorithm, "attempts")) is None:
            return None
        if not per_attempt:
            # A graph without attempts leaves no logarithm to resample.
            mean = statistics.mean(attempts) if attempts.all() else Estimate(attempts.mean())
            return mean.scaled(100 / cell.n**3)
        seconds = study.trials(cell, algorithm).dropna(subset="attempts")["seconds"].to_numpy()
        return statistics.ratio(seconds, attempts).scaled(1e9) if attempts.all() else None

    def gap(cell: CellRecord, algorithm: str) -> str:
        if study.times(cell, algorithm) is None:
            return study.gap(cell, algorithm)
        return "not counted" if study.recorded(cell, algorithm, "attempts") is None else "none made"

    trials = study.results.trials
    names = set(trials.loc[trials["attempts"].notna(), "algorithm"])
    about = value, gap, [name for name in study.algorithms if name in names]
    note = "From the counted graphs only. "
    if per_attempt:
        note += "Where attempts are few, the time is the N^2 set-up's."
        title = "Nanoseconds for each relaxation attempt"
        return Measure("work", title, "time an attempt (ns)", *about, best=None, note=note)
    title, axis = "Relaxation attempts as a percentage of N^3", "attempts (% of N³)"
    return Measure("attempts", title, axis, *about, note=note + "They hold on any machine.")


MEASURES: dict[str, Callable[[Study], Measure]] = {
    "times": milliseconds,
    "speed-ups": partial(against_baseline, faster=True),
    "slow-downs": partial(against_baseline, faster=False),
    "attempts": partial(counted, per_attempt=False),
    "work": partial(counted, per_attempt=True),
}


def measure_table(study: Study, measure: Measure) -> Table:
    """A row for each cell and a column for each algorithm."""

    def row(values: dict[str, Estimate | None], gap: Callable[[str], str]) -> list[Entry]:
        found = [value.value for value in values.values() if value]
        best = measure.best(found) if measure.best and len(found) > 1 else None
        entries = []
        for name, value in values.items():
            written = entry(value, measure.write) if value else Entry(gap(name))
            if value and value.low == value.high == 1:
                written = written._replace(interval="")
            entries.append(written._replace(best=value is not None and value.value == best))
        return entries

    rows: list[Row] = []
    for cell in study.cells if measure.algorithms else ():
        values = {name: measure.value(cell, name) for name in measure.algorithms}
        entries = [
            e._replace(text=NOISY_MARK * measure.is_noisy(cell, name) + e.text)
            for name, e in zip(values, row(values, partial(measure.gap, cell)), strict=True)
        ]
        rows.append([study.name(cell), *entries])
    groups = averaged_groups(study) if measure.is_ratio and rows else {}
    for title, cells in groups.items():
        means = {name: overall(measure, cells, name) for name in measure.algorithms}
        rows.append([title, *row(means, lambda _: "incomplete")])
    header = ["cell", *map(study.label, measure.algorithms)]
    return Table(
        measure.name,
        measure.title,
        header,
        rows,
        measure.note + noise_note(rows),
        apart=len(groups),
        intervals=measure.is_ratio,
    )


def overall(measure: Measure, cells: list[CellRecord], algorithm: str) -> Estimate | None:
    """The geometric mean, if every cell has a value: there is none over the survivors."""
    values = [value for cell in cells if (value := measure.value(cell, algorithm))]
    return statistics.geometric_mean(values) if len(values) == len(cells) else None


def averaged_groups(study: Study) -> dict[str, list[CellRecord]]:
    runs = (
        study.by_density()
        if len(study.series) > 1
        else {"generated": [c for c in study.cells if not c.file]}
    )
    groups = runs | {"files": study.files}
    parts = {n: cells for n, cells in groups.items() if 1 < len(cells) < len(study.cells)}
    titled = {f"geometric mean: {name}": cells for name, cells in parts.items()}
    return titled | ({"geometric mean": study.cells} if len(study.cells) > 1 else {})


def sample_note(cells: list[CellRecord]) -> str:
    """What the figures rest on."""
    said = []
    for noun, place, is_file in (("graph", "cell", False), ("repeat", "file", True)):
        if counts := [cell.graphs for cell in cells if bool(cell.file) == is_file]:
            said.append(f"{span(counts, str)} {noun}{'s' * (max(counts) > 1)} a {place}")
    return f"{', '.join(said)}." if said else ""


def noise_note(rows: list[Row]) -> str:
    marked = any(isinstance(c, Entry) and c.text.startswith(NOISY_MARK) for r in rows for c in r)
    note = f" {NOISY_MARK} marks a mean whose 95% interval reaches over {NOISY - 1:.0%} above it."
    return note * marked


def capped_note(study: Study) -> str:
    capped = [study.name(cell) for cell in study.cells if cell.edges < cell.requested_edges]
    return f" Capped at the most edges that fit: {'; '.join(capped)}." if capped else ""
