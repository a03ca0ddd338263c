"""A map of the fastest algorithm, by kind of graph and density."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from fwbench.report.study import Study
from fwbench.report.style import is_wide, look
from fwbench.report.wording import figure as number

_LUMINANCE = (0.299, 0.587, 0.114)


def draw_winner_map(study: Study, figure: Figure) -> None:
    fields = {"Fastest of all": study.algorithms}
    if narrower := study.narrower_field():
        fields[f"Fastest {narrower[0]}"] = narrower[1]

    wide = is_wide(figure)
    each = 0.9 + 0.26 * len(study.series)
    figure.set_figheight(0.5 + each * (1 if wide else len(fields)))
    shape = (1, len(fields)) if wide else (len(fields), 1)
    winners: set[str] = set()
    for axes, (title, names) in zip(
        figure.subplots(*shape, squeeze=False, sharey=True).ravel(), fields.items(), strict=True
    ):
        winners |= _panel(axes, study, names)
        axes.set_title(title)
    labels = [name for name in study.algorithms if name in winners]
    handles = [Patch(color=look(name)["color"]) for name in labels]
    handles.append(Patch(facecolor="#bbb", edgecolor="white", hatch="////"))
    figure.legend(
        handles, [*labels, "not told apart"], loc="outside lower center", ncols=5 if wide else 2
    )


def _panel(axes: Axes, study: Study, among: Sequence[str]) -> set[str]:
    cells = [cell for series in study.series for cell in series.cells]
    largest = max(cell.n for cell in cells)
    by_edges = sorted(cells, key=lambda cell: (cell.n != largest, cell.requested_edges))
    densities, winners = list(dict.fromkeys(cell.density for cell in by_edges)), set()
    for y, series in enumerate(study.series):
        for cell in series.cells:
            ranking, x = study.ranking(cell, among), densities.index(cell.density)
            if not ranking.order:
                continue
            winners.add(ranking.order[0])
            colour, hatch = look(ranking.order[0])["color"], None if ranking.decided else "////"
            axes.add_patch(Rectangle((x - 0.5, y - 0.5), 1, 1, fc=colour, ec="white", hatch=hatch))
            if ranking.lead:
                light = sum(map(float.__mul__, _LUMINANCE, to_rgb(colour))) > 0.55
                axes.text(
                    x,
                    y,
                    number(ranking.lead.value, 2),
                    ha="center",
                    va="center",
                    size=6.5,
                    color="black" if light else "white",
                    bbox={"fc": colour, "lw": 0, "pad": 0.8},
                )
    axes.set(
        xlim=(-0.5, len(densities) - 0.5), ylim=(len(study.series) - 0.5, -0.5), xlabel="edges"
    )
    axes.set_xticks(
        range(len(densities)), densities, rotation=45, ha="right", rotation_mode="anchor"
    )
    axes.set_yticks(range(len(study.series)), [s.name.replace(", ", "\n") for s in study.series])
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    return winners
