"""The kinds of panel. Each draws into any Axes, and labels what belongs in a legend."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import LineCollection
from matplotlib.colors import same_color
from matplotlib.ticker import FuncFormatter, Locator, MaxNLocator, NullLocator
from numpy.typing import NDArray

from fwbench.graphs.densities import PAPER_DENSITIES
from fwbench.report.figures.looks import Look, dashes
from fwbench.report.statistics import Estimate

# The gid of an artist that is there only for the legend.
KEY = "key"

_ROW_WIDTH = 26
_GREY = "#555555"
_HOLLOW: dict[str, Any] = {"linestyle": "none", "markersize": 7, "mfc": "none", "mew": 0.8}


class Line(NamedTuple):
    label: str
    look: Look
    values: Sequence[Estimate | None]
    # Hollow markers to compare with.
    marks: Sequence[Estimate | None] = ()


@dataclass(frozen=True)
class Panel:
    title: str

    SHARES_Y: ClassVar[bool] = False

    def across(self) -> int:
        """The most that stand side by side in a wide figure. A narrow one takes one fewer."""
        return 1

    def height(self, width: float) -> float:
        """In inches, with the title and the axis."""
        return min(3.0, 1.6 + 0.22 * width)

    def draw(self, axes: Axes) -> None:
        raise NotImplementedError


@dataclass(frozen=True)
class Curves(Panel):
    """Lines along a logarithmic axis, on which `ticks` names each position in `x`."""

    x: list[float]
    ticks: list[str]
    lines: list[Line]
    x_label: str
    y_label: str
    is_ratio: bool = False
    marks_label: str = ""

    SHARES_Y = True

    def across(self) -> int:
        return 3 if len(self.x) <= 10 else 1

    def draw(self, axes: Axes) -> None:
        axes.set(xscale="log", yscale="log", xlabel=self.x_label, ylabel=self.y_label)
        for line in self.lines:
            value, low, high = _columns(line.values)
            look = _unlike_those_in(axes, line.look)
            axes.plot(self.x, value, label=line.label, **look.keywords())
            _intervals(axes, np.array([self.x, low, self.x, high]), look.color)
            if any(line.marks):
                axes.plot(self.x, _columns(line.marks)[0], **look.keywords(**_HOLLOW))
        if self.marks_label:
            axes.plot([], [], color=_GREY, marker="o", label=self.marks_label, gid=KEY, **_HOLLOW)
        if self.is_ratio:
            _rule(axes, [(0, 1), (1, 1)], axes.get_yaxis_transform())
        ticks = self._spaced_ticks(axes)
        slanted: dict[str, Any] = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"}
        crowded = max(map(len, ticks.values())) * len(ticks) > 24
        axes.set_xticks(list(ticks), list(ticks.values()), **(slanted if crowded else {}))
        axes.xaxis.set_minor_locator(NullLocator())
        _finish_log_axis(axes.yaxis)
        axes.grid(True, color="#e6e6e6")

    def _spaced_ticks(self, axes: Axes) -> dict[float, str]:
        """Those with room for their labels, the paper's densities first."""
        points = axes.bbox.width * 72 / axes.figure.dpi
        size = float(axes.xaxis.get_major_ticks(1)[0].label1.get_fontsize())
        least = 1.3 * size / points * math.log(max(self.x) / min(self.x))
        ticks: dict[float, str] = {}
        pairs = zip(self.x, self.ticks, strict=True)
        for x, tick in sorted(pairs, key=lambda pair: pair[1] not in PAPER_DENSITIES):
            if all(abs(math.log(x / other)) > least for other in ticks):
                ticks[x] = tick
        return ticks


@dataclass(frozen=True)
class Overlay(Panel):
    """Several panels of curves in one Axes, each with dashes of its own."""

    parts: list[Curves]

    def draw(self, axes: Axes) -> None:
        named: set[str] = set()
        for pattern, part in enumerate(self.parts):
            lines = [
                Line(label * (label not in named), look._replace(pattern=pattern), *numbers)
                for label, look, *numbers in part.lines
            ]
            named |= {line.label for line in lines}
            replace(part, lines=lines).draw(axes)
        for pattern, part in enumerate(self.parts):
            axes.plot([], [], color=_GREY, linestyle=dashes(pattern), label=part.title, gid=KEY)
        if any(part.x != self.parts[0].x for part in self.parts):
            _finish_log_axis(axes.xaxis)


@dataclass(frozen=True)
class Dots(Panel):
    """A row for each name, with a marker for each line. `gaps` are said in their rows."""

    rows: list[str]
    lines: list[Line]
    x_label: str
    is_ratio: bool = False
    gaps: dict[int, str] = field(default_factory=dict)

    def height(self, width: float) -> float:
        return 0.65 + len(self.rows) * max(0.15 * self._text_lines, 0.045 * self._depth)

    def draw(self, axes: Axes) -> None:
        axes.set(xscale="log", xlabel=self.x_label)
        for at, line in enumerate(self.lines):
            value, low, high = _columns(line.values)
            # Markers that share a row stand at different heights, so that none hides another.
            shift = 0.8 * ((at + 0.5) / len(self.lines) - 0.5) * (self._depth > 1)
            y, look = np.arange(len(self.rows)) + shift, _unlike_those_in(axes, line.look)
            axes.plot(value, y, label=line.label, **look.keywords(linestyle="none"))
            _intervals(axes, np.array([low, y, high, y]), look.color)
        place = axes.get_yaxis_transform()
        for row, gap in self.gaps.items():
            axes.text(0.98, row, gap, transform=place, ha="right", va="center", color=_GREY)
        for row in range(0, len(self.rows), 2) if self._depth > 1 else ():
            axes.axhspan(row - 0.5, row + 0.5, color="#f3f3f3", linewidth=0, zorder=0)
        if self.is_ratio:
            _rule(axes, [(1, 0), (1, 1)], axes.get_xaxis_transform())
        _finish_log_axis(axes.xaxis)
        axes.set_yticks(range(len(self.rows)), [_wrapped(row) for row in self.rows])
        axes.set_ylim(len(self.rows) - 0.5, -0.5)
        axes.grid(True, axis="x", color="#e0e0e0")

    @property
    def _depth(self) -> int:
        """The most markers in a row."""
        return max(sum(map(bool, row)) for row in zip(*(x.values for x in self.lines), strict=True))

    @property
    def _text_lines(self) -> int:
        return 1 + max(_wrapped(row).count("\n") for row in self.rows)


class Standings(Dots):
    """Dots whose rows are algorithms, and so need no legend."""

    def across(self) -> int:
        return 2


@dataclass(frozen=True)
class Profile(Panel):
    """Each line's values are its times over the best, and None for a problem not solved."""

    lines: list[Line]

    def draw(self, axes: Axes) -> None:
        axes.set(xscale="log", xlabel="time as a multiple of the fastest", ylim=(-0.03, 1.03))
        axes.set_ylabel("share of graphs within that time")
        end = 1.5 * max(value.value for line in self.lines for value in line.values if value)
        for at, line in enumerate(self.lines):
            factors = sorted(value.value for value in line.values if value)
            x = np.unique([1, *factors, end])
            share = np.searchsorted(factors, x, side="right") / len(line.values)
            # Staggered markers show lines that lie on each other.
            spacing = (0.16 * (at + 0.5) / len(self.lines), 0.16)
            keywords = _unlike_those_in(axes, line.look).keywords(markevery=spacing)
            fine = np.union1d(x, np.geomspace(1, end, 200))
            share = share[np.searchsorted(x, fine, side="right") - 1]
            axes.plot(fine, share, drawstyle="steps-post", label=line.label, **keywords)
        _finish_log_axis(axes.xaxis)
        axes.grid(True, color="#e6e6e6")


def _columns(values: Sequence[Estimate | None]) -> NDArray[np.float64]:
    """Values, lows and highs. NaN breaks a line, so that a missing cell shows as missing."""
    return np.array([v if v and v.value > 0 else Estimate(math.nan) for v in values], float).T


def _unlike_those_in(axes: Axes, look: Look) -> Look:
    """Other dashes, if the Axes holds such a line from before."""
    twins = [
        line.get_linestyle()
        for line in axes.lines
        if line.get_marker() == look.marker and same_color(line.get_color(), look.color)
    ]
    while dashes(look.pattern) in twins:
        look = look._replace(pattern=look.pattern + 1)
    return look


def _intervals(axes: Axes, ends: NDArray[np.float64], colour: str) -> None:
    """Lines from columns of (x, y, x, y). A very long one runs off the axes."""
    segments = ends.T[np.isfinite(ends).all(axis=0)].reshape(-1, 2, 2)
    axes.add_collection(LineCollection(list(segments), colors=colour, lw=0.7), autolim=False)
    short = segments[(segments[:, 1] - segments[:, 0] <= 3 * np.abs(segments[:, 0])).all(axis=1)]
    axes.update_datalim(short.reshape(-1, 2))


def _rule(axes: Axes, ends: list[tuple[float, float]], transform: Any) -> None:
    """The line at 1, which is always in view."""
    rule = LineCollection([ends], colors=_GREY, lw=0.6, transform=transform, zorder=1.5)
    axes.add_collection(rule, autolim=False)
    upright = ends[0][0] == 1
    axes.update_datalim([(1, 1)], updatex=upright, updatey=not upright)


class _RoundNumbers(Locator):
    """As many on a logarithmic axis as it has room for, however short or long its range."""

    def __call__(self) -> Any:
        assert isinstance(self.axis, Axis)
        low, high = sorted(self.axis.get_view_interval())
        room = int(np.clip(self.axis.get_tick_space() * 1.3, 3, 9))
        if high < 4 * low:
            ticks = MaxNLocator(min(room, 6), steps=[1, 2, 5, 10]).tick_values(low, high)
            return [tick for tick in ticks if low <= tick <= high]
        decades = math.log10(high / low)
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        steps, stride = (
            (1, 2, 5) if 3 * decades <= room or decades < 1.4 else (1,),
            math.ceil(decades / room),
        )
        return [step * 10.0**power for power in powers for step in steps if power % stride == 0]


def _finish_log_axis(axis: Axis) -> None:
    axis.axes.autoscale_view()
    axis.set_major_locator(_RoundNumbers())
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axis.set_minor_locator(NullLocator())


def _wrapped(name: str) -> str:
    """Broken after commas."""
    if "$" in name or len(name) <= _ROW_WIDTH:
        return name
    parts = name.split(", ")
    first = 1 + sum(len(", ".join(parts[:count])) < _ROW_WIDTH for count in range(2, len(parts)))
    lines = filter(None, (", ".join(parts[:first]), ", ".join(parts[first:])))
    return ",\n".join(textwrap.fill(line, _ROW_WIDTH + 6) for line in lines)
