"""A map of the fastest algorithm, by kind of graph and density."""

from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import Rectangle

from fwbench.report.figures.looks import Look
from fwbench.report.figures.panels import KEY, Panel
from fwbench.report.study import Study
from fwbench.report.wording import figure

_LUMINANCE = (0.299, 0.587, 0.114)
_HATCHES = {"not told apart": "////", "one graph: no interval": "...."}


@dataclass(frozen=True)
class WinnerMap(Panel):
    study: Study
    among: list[str]
    looks: dict[str, Look]

    SHARES_Y = True

    def across(self) -> int:
        return 2

    def height(self, width: float) -> float:
        return 0.9 + 0.26 * len(self.study.series)

    def draw(self, axes: Axes) -> None:
        study = self.study
        cells = [cell for series in study.series for cell in series.cells]
        largest = max(cell.n for cell in cells)
        by_edges = sorted(cells, key=lambda cell: (cell.n != largest, cell.requested_edges))
        densities = list(dict.fromkeys(cell.density for cell in by_edges))
        keys: dict[str, dict[str, Any]] = {}
        for y, series in enumerate(study.series):
            for cell in series.cells:
                ranking, x = study.ranking(cell, self.among), densities.index(cell.density)
                if not ranking.order:
                    continue
                colour, hatch = self.looks[ranking.order[0]].color, None
                keys[study.label(ranking.order[0])] = {"fc": colour}
                if not ranking.decided:
                    doubt, hatch = list(_HATCHES.items())[not ranking.tied]
                    keys[doubt] = {"fc": "#bbb", "hatch": hatch, "gid": KEY}
                corner = x - 0.5, y - 0.5
                axes.add_patch(Rectangle(corner, 1, 1, fc=colour, ec="white", hatch=hatch))
                if ranking.lead:
                    _write_on(axes, x, y, figure(ranking.lead.value, 2), colour)
        for label, look in keys.items():
            axes.add_patch(Rectangle((0, 0), 0, 0, ec="white", lw=0, label=label, **look))
        axes.set(
            xlim=(-0.5, len(densities) - 0.5), ylim=(len(study.series) - 0.5, -0.5), xlabel="edges"
        )
        axes.set_xticks(
            range(len(densities)), densities, rotation=45, ha="right", rotation_mode="anchor"
        )
        names = [series.name.replace(", ", "\n", 1) for series in study.series]
        axes.set_yticks(range(len(names)), names)
        axes.tick_params(length=0)
        axes.spines[:].set_visible(False)


def _write_on(axes: Axes, x: int, y: int, text: str, colour: str) -> None:
    light = sum(map(float.__mul__, _LUMINANCE, to_rgb(colour))) > 0.55
    ink, box = "black" if light else "white", {"fc": colour, "lw": 0, "pad": 0.8}
    axes.text(x, y, text, ha="center", va="center", size=6.5, color=ink, bbox=box)
