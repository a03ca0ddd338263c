"""Tables for particular questions. Each appears in any report whose trials can answer it."""

from fwbench.algorithms.registry import METHODS
from fwbench.report import statistics
from fwbench.report.measures import sample_note
from fwbench.report.statistics import Estimate
from fwbench.report.study import Study
from fwbench.report.tables.table import Entry, Row, Table, entry
from fwbench.report.wording import duration, figure, times
from fwbench.resources import format_bytes
from fwbench.stored.run import CellRecord

PEERS = [name for name, method in METHODS.items() if method.location.startswith("peers.")]

# With fewer densities than this, interpolation would say little.
_DENSITIES_FOR_A_CROSSOVER = 6


def list_memory(study: Study, cell: CellRecord) -> tuple[float, float] | None:
    """improved-fw's peak bytes, and the paper's N^2 + 2M as 8-byte distances and 4-byte ids."""
    if (peak := study.average(cell, "improved-fw", "peak_bytes")) is None:
        return None
    pairs = study.trials(cell, "improved-fw").dropna(subset="peak_bytes")["reachable"].mean()
    return peak, 8 * cell.n**2 + 2 * 4 * float(pairs)


def _crossovers(study: Study) -> Table:
    subject = "improved-fw" if "improved-fw" in study.algorithms else study.baseline
    rows: list[Row] = []
    for series in study.series:
        for rival in study.algorithms:
            positions, ratios = [], []
            for cell in sorted(series.cells, key=lambda cell: cell.edges):
                if cell.edges and rival != subject and (ratio := study.ratio(cell, subject, rival)):
                    positions.append(cell.edges / cell.n)
                    ratios.append(ratio)
            if len(ratios) < _DENSITIES_FOR_A_CROSSOVER:
                continue
            found = statistics.crossover(positions, ratios)
            side = "faster" if ratios[0].value < 1 else "slower"
            turn = entry(found, lambda x: f"{figure(x)}N") if found else "never"
            rows.append([*[series.name] * (len(study.series) > 1), study.label(rival), side, turn])
    header = ["graphs"] * (len(study.series) > 1)
    header += ["against", "on the sparsest graphs it is", "that first turns at"]
    title = f"Where {study.label(subject)} crosses over"
    return Table("crossovers", title, header, rows, sample_note(study.cells), len(header) - 1)


def _gains(study: Study) -> Table:
    steps = {
        "the lists": ("fw", "improved-fw-unordered"),
        "then the pivot order": ("improved-fw-unordered", "improved-fw"),
        "both": ("fw", "improved-fw"),
        "a row skip (scipy-fw)": ("fw", "scipy-fw"),
        "a row skip, vectorised (fw-skip)": ("fw", "fw-skip"),
    }
    steps = {name: pair for name, pair in steps.items() if set(pair) <= set(study.algorithms)}
    rows: list[Row] = []
    for cell in study.cells if "the lists" in steps else ():
        gains = [study.ratio(cell, *pair) for pair in steps.values()]
        rows.append([study.name(cell), *(entry(gain) if gain else "no time" for gain in gains)])
    title = "Speed-up over fw from each idea"
    return Table("gains", title, ["cell", *steps], rows, sample_note(study.cells))


def _growth(study: Study) -> Table:
    def fitted(cells: list[CellRecord], algorithm: str) -> str | Entry:
        whole = {c.n: found for c in cells if (found := study.mean(c, algorithm))}
        if len(whole) < 3:
            return "too few sizes"
        return entry(statistics.exponent(list(whole), list(whole.values())), "{:.2f}".format)

    rows: list[Row] = [
        [name, f"{cells[0].n} to {cells[-1].n}", *(fitted(cells, a) for a in study.algorithms)]
        for name, cells in study.by_size().items()
    ]
    header = ["density", "N", *map(study.label, study.algorithms)]
    title = "Fitted exponent b in time = a N^b"
    return Table("exponents", title, header, rows, sample_note(study.cells), text_columns=2)


def _memory(study: Study) -> Table:
    rows = [
        [study.name(cell), *map(format_bytes, found), f"{found[0] / found[1]:.2f}"]
        for cells in study.by_size().values()
        for cell in cells
        # Below a few megabytes, the gauge's granularity shows.
        if (found := list_memory(study, cell))
        and cell.n >= 1024
        and "improved-fw" in cell.algorithms
    ]
    header = ["cell", "peak", "N^2 + 2M", "ratio"]
    note = "M is the number of reachable pairs; a distance takes 8 bytes, and a list entry 4."
    return Table(
        "memory", "Peak memory of improved-fw against the paper's bound", header, rows, note
    )


def lead_over_peers(study: Study, cell: CellRecord) -> tuple[str | None, Estimate] | None:
    """The fastest other library, and fast's lead over it.

    If all that could take the graph ran out of time, there is no name, and the lead is a bound.
    """
    peers = [name for name in cell.algorithms if study.contenders[name].use in PEERS]
    if "fast" not in cell.algorithms or (own := study.mean(cell, "fast")) is None:
        return None
    for best in study.ranking(cell, peers).order:
        if lead := study.ratio(cell, best, "fast"):
            return best, lead
    if {study.gap(cell, name) for name in peers} - {"skipped"} != {"timeout"}:
        return None
    return None, statistics.quotient(statistics.around(cell.time_limit, 0), own)


def overall_lead(study: Study, cells: list[CellRecord]) -> Entry | None:
    """The geometric mean of fast's lead, if every cell has one."""
    leads = [found for cell in cells if (found := lead_over_peers(study, cell))]
    if not leads or len(leads) < len(cells):
        return None
    mean = statistics.geometric_mean([lead for _, lead in leads])
    return _lead_entry(mean, bounded=not all(peer for peer, _ in leads))


def _lead_entry(lead: Estimate, bounded: bool) -> Entry:
    return entry(lead)._replace(text="over " * bounded + times(lead.value))


def _against_peers(study: Study) -> Table:
    def mean(cell: CellRecord, algorithm: str) -> Entry:
        found = study.mean(cell, algorithm)
        assert found is not None
        return Entry(duration(found.value), found)

    rows: list[Row] = []
    for cell in study.cells:
        if found := lead_over_peers(study, cell):
            peer, lead = found
            theirs: Row = ["none finished", f"over {cell.time_limit:g} s"]
            theirs = [study.label(peer), mean(cell, peer)] if peer else theirs
            rows.append(
                [study.name(cell), *theirs, mean(cell, "fast"), _lead_entry(lead, not peer)]
            )
    runs = study.by_density()
    groups = {
        f"{name}, from 2N up": [cell for cell in cells if cell.edges >= 2 * cell.n]
        for name, cells in runs.items()
    }
    singles = [cell for series in study.series if series.name not in runs for cell in series.cells]
    groups |= {f"the {len(singles)} {'other ' * bool(runs)}kinds of graph": singles}
    groups |= {f"the {len(study.files)} files": study.files}
    means: list[Row] = [
        [name, "geometric mean", "", "", overall]
        for name, cells in groups.items()
        if len(cells) > 1 and (overall := overall_lead(study, cells))
    ]
    fast = study.label("fast")
    return Table(
        "lead",
        f"{fast} against the fastest other library",
        ["cell", "fastest peer", "its time", fast, "speed-up"],
        rows + means,
        sample_note(study.cells),
        text_columns=2,
        apart=len(means),
    )


ANALYSES = {
    "lead": _against_peers,
    "crossovers": _crossovers,
    "gains": _gains,
    "exponents": _growth,
    "memory": _memory,
}
