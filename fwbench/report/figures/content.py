"""Which figures a study can have, and what each shows."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from fwbench.report.figures.chart import Chart
from fwbench.report.figures.looks import looks
from fwbench.report.figures.panels import Curves, Dots, Line, Overlay, Panel, Profile, Standings
from fwbench.report.figures.winner_map import WinnerMap
from fwbench.report.measures import MEASURES, Measure, Value, milliseconds
from fwbench.report.statistics import Estimate
from fwbench.report.study import Study
from fwbench.report.tables.subject import list_memory
from fwbench.reproduction import paper
from fwbench.reproduction.table1 import percentage
from fwbench.stored.run import CellRecord, ContenderRecord
from fwbench.stored.trial import cell_name

_INTERVALS = "Thin lines are 95% intervals."

# With more series than this in one Axes, their dashes are hard to tell apart.
_MOST_OVERLAID = 4


def chart_makers(study: Study) -> dict[str, Callable[[], Chart]]:
    """By kind, in the report's order. A chart has no panels if the trials give it nothing."""

    def of_measure(make: Callable[[Study], Measure]) -> Chart:
        return measure_chart(study, make(study))

    makers: dict[str, Callable[[], Chart]] = {
        "percent": partial(_percent, study),
        "winners": partial(_winners, study),
        **{name: partial(of_measure, make) for name, make in MEASURES.items()},
        "profile": partial(_profile, study),
        "memory": partial(_memory, study),
        "ranking": partial(_ranking, study, study.files or study.cells),
    }
    swept = (key for name in study.algorithms for key in study.contenders[name].sweep)
    return makers | {f"sweep-{key}": partial(_sweep, study, key) for key in swept}


def report_charts(study: Study) -> Iterator[Chart]:
    """Those that tell a reader something new."""
    left_out = {"slow-downs", "work"}
    left_out |= {"ranking"} if not study.files else set() if study.series else {"times"}
    if len(study.series) < 2 or not study.by_density():
        left_out.add("winners")
    if study.experiment.table1 or len(study.cells) == 1 or study.algorithms == [study.baseline]:
        left_out.add("speed-ups")
    for kind, make in chart_makers(study).items():
        if kind not in left_out:
            yield from make().pages()


def measure_chart(
    study: Study,
    measure: Measure,
    marks: Value | None = None,
    marks_label: str = "",
    in_rows: bool = False,
) -> Chart:
    """Curves for the cells that form runs along the density or N, and rows for the others."""
    values = {
        (cell.key, name): value
        for cell in study.cells
        for name in measure.algorithms
        if (value := measure.value(cell, name)) and value.value > 0
    }
    cells = [c for c in study.cells if any((c.key, a) in values for a in measure.algorithms)]
    style = looks(study.experiment.algorithms)

    def lines(among: list[CellRecord]) -> list[Line]:
        found = []
        for name in measure.algorithms:
            own = [values.get((cell.key, name)) for cell in among]
            beside = [marks(cell, name) for cell in among] if marks else []
            found += [Line(study.label(name), style[name], own, beside)] * any(own)
        return found

    def rows(among: list[CellRecord]) -> Panel:
        if len(among) == 1:
            return _standings(study, measure, among[0], measure.algorithms)
        return Dots(
            "", [study.name(c) for c in among], lines(among), measure.axis, measure.is_ratio
        )

    along_n, runs = (False, {}) if in_rows else _runs(study)
    curves = [
        Curves(
            title,
            [cell.n if along_n else cell.edges for cell in run],
            [str(cell.n) if along_n else cell.density for cell in run],
            lines(run),
            "vertices" if along_n else "edges",
            measure.axis,
            measure.is_ratio,
            marks_label,
        )
        for title, run in runs.items()
        if lines(run)
    ]
    loose = [cell for cell in cells if not any(cell in run for run in runs.values())]
    panels: list[Panel] = [*curves, *([rows(loose)] if loose else [])]
    overlaid = not loose and len(curves) <= _MOST_OVERLAID
    caption = f"{measure.title}. {_INTERVALS}" + " A gap is a cell without a mean." * bool(curves)
    in_one = Overlay("", curves) if overlaid else rows(cells)
    return Chart(measure.name, caption, panels, in_one, study.formulas)


def _runs(study: Study) -> tuple[bool, dict[str, list[CellRecord]]]:
    """Whether to go along N or along the density, whichever takes fewer panels, and the runs."""
    by_density = {
        name: sorted((cell for cell in cells if cell.edges), key=lambda cell: cell.edges)
        for name, cells in study.by_density().items()
        if len({cell.edges for cell in cells} - {0}) > 1
    }
    by_size = study.by_size(least=2)
    saved = [sum(len(run) - 1 for run in runs.values()) for runs in (by_size, by_density)]
    along_n = saved[0] + bool(study.by_size()) > saved[1]
    return along_n, by_size if along_n else by_density


def _standings(study: Study, measure: Measure, cell: CellRecord, order: list[str]) -> Standings:
    style, names = looks(study.experiment.algorithms), [a for a in order if a in cell.algorithms]
    lines, gaps = [], {}
    for row, name in enumerate(names):
        if value := measure.value(cell, name):
            lines.append(Line("", style[name], [value if a == name else None for a in names]))
        else:
            gaps[row] = measure.gap(cell, name)
    labels = [study.label(name) for name in names]
    return Standings(cell_name(cell.key), labels, lines, measure.axis, measure.is_ratio, gaps)


def _ranking(study: Study, cells: list[CellRecord]) -> Chart:
    panels = [
        _standings(study, milliseconds(study), cell, [*dict.fromkeys(order + cell.algorithms)])
        for cell in cells
        if (order := study.ranking(cell).order)
    ]
    caption = f"Mean time on each file, from the fastest down. {_INTERVALS}"
    in_one = measure_chart(study, milliseconds(study)).in_one
    return Chart("ranking", caption, panels, in_one, study.formulas)


def _profile(study: Study) -> Chart:
    """Dolan and Moré (2002). A problem is a generated graph, or a file with its mean time."""
    problems: list[dict[str, float]] = []
    for cell in study.cells:
        graphs = defaultdict[int, dict[str, float]](dict)
        for name in cell.algorithms:
            if not cell.file:
                trials = study.trials(cell, name).dropna(subset="seconds")
                for graph, seconds in zip(trials["graph"], trials["seconds"], strict=True):
                    graphs[graph][name] = seconds
            elif (times := study.times(cell, name)) is not None:
                graphs[0][name] = times.mean()
        problems += [graphs[graph] for graph in range(1 if cell.file else cell.graphs)]

    def factors(name: str) -> list[Estimate | None]:
        return [Estimate(p[name] / min(p.values())) if name in p else None for p in problems]

    style = looks(study.experiment.algorithms)
    lines = [Line(study.label(name), style[name], factors(name)) for name in study.algorithms]
    caption = (
        f"Performance profile (Dolan and Moré) over {len(problems):,} graphs: the share that an "
        "algorithm solves within a multiple of the fastest time on each. A graph on which it "
        "failed, or did not run, counts as never solved."
    )
    return Chart("profile", caption, [Profile("", lines)] * any(problems), None, study.formulas)


def _sweep(study: Study, key: str) -> Chart:
    """A panel for each contender and each setting of its other parameters; a line for each cell."""
    groups = defaultdict[str, list[ContenderRecord]](list)
    for contender in (study.contenders[name] for name in study.algorithms):
        if key in contender.sweep:
            others = (f"{k} = {value}" for k, value in contender.sweep.items() if k != key)
            groups[", ".join([contender.base_label, *others])].append(contender)
    style = looks(f"cell {cell.key}" for cell in study.experiment.cells)
    measure, panels = milliseconds(study), []
    for title, members in groups.items():
        settings = [member.sweep[key] for member in members]
        numeric = all(type(v) in (int, float) and 0 < v < math.inf for v in settings)
        if numeric:
            members.sort(key=lambda member: member.sweep[key])
        # Other values stand evenly spaced, in the order given.
        x = sorted(settings) if numeric else [2**at for at in range(len(members))]
        lines = [
            Line(study.name(cell), style[f"cell {cell.key}"], values)
            for cell in study.cells
            if any(values := [measure.value(cell, member.name) for member in members])
        ]
        ticks = [str(member.sweep[key]) for member in members]
        panels += [Curves(title, x, ticks, lines, key, measure.axis)] * bool(lines)
    caption = f"Mean time against {key}. {_INTERVALS}"
    return Chart(f"sweep-{key}", caption, panels, Overlay("", panels), study.formulas)


def _winners(study: Study) -> Chart:
    everyone = "all" if "fast" in study.algorithms else "those entered"
    fields = {f"Fastest of {everyone}": study.algorithms}
    if narrower := study.narrower_field():
        fields[f"Fastest {narrower[0]}"] = narrower[1]
    style = looks(study.experiment.algorithms)
    panels = [WinnerMap(title, study, names, style) for title, names in fields.items()]
    caption = "The fastest algorithm, and how many times as fast it is as the second."
    return Chart("winners", caption, panels * bool(study.series), panels[0], study.formulas)


def _percent(study: Study) -> Chart:
    def published(cell: CellRecord, algorithm: str) -> Estimate | None:
        value = paper.TABLE_1.get(algorithm, {}).get(cell.density)
        return Estimate(value) if value else None

    measure = replace(
        milliseconds(study),
        name="percent",
        title="Time as a percentage of fw's; hollow markers are the paper's",
        axis="% of fw's time",
        value=partial(percentage, study),
        algorithms=[a for a in study.algorithms if a in paper.ALGORITHMS] * study.experiment.table1,
    )
    return measure_chart(study, measure, published, f"paper (N = {paper.N})")


def _memory(study: Study) -> Chart:
    def megabytes(which: int, cell: CellRecord, _: str) -> Estimate | None:
        found = list_memory(study, cell)
        return Estimate(found[which] / 1e6) if found and found[0] else None

    measure = replace(
        milliseconds(study),
        name="memory",
        title="Peak memory against the paper's bound",
        axis="peak memory (MB)",
        value=partial(megabytes, 0),
        algorithms=[a for a in study.algorithms if a == "improved-fw" and study.by_size()],
    )
    return (
        measure_chart(study, measure, partial(megabytes, 1), "N² + 2M")
        if _runs(study)[0]
        else Chart("memory", "", [])
    )
