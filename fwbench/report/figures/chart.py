"""A chart is a list of panels. It lays itself out on a figure, or draws into the user's Axes."""

import io
import math
import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser
from matplotlib.text import Text
from PIL import Image

from fwbench.errors import InputError, warn
from fwbench.report.figures.panels import KEY, Panel

# Inches.
WIDTHS = {"1col": 3.4, "2col": 7.0}

# PNG is for screens; print takes the PDF.
_DPI = 200

# More panels than this go on to another figure.
_MOST_PANELS = 9

SETTINGS: dict[Any, Any] = {
    "font.size": 7.5,
    "axes.titlesize": 7.5,
    "legend.fontsize": 7,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "legend.handlelength": 2.8,
    "legend.columnspacing": 1.2,
    "lines.linewidth": 1.1,
    "lines.markersize": 3.8,
    "hatch.linewidth": 0.5,
    # Embedded TrueType in PDF, and outlines in SVG, so that no font is needed to view them.
    "pdf.fonttype": 42,
    "svg.fonttype": "path",
    "svg.hashsalt": "fwbench",
}

# Without dates, the same trials give the same files.
_METADATA: dict[str, dict[str, Any]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


@dataclass(frozen=True)
class Chart:
    name: str
    caption: str
    panels: Sequence[Panel]
    # The same data in a single panel, where it can be.
    in_one: Panel | None = None
    # The pieces of text that are LaTeX.
    formulas: tuple[str, ...] = ()

    def pages(self) -> Iterator["Chart"]:
        for page, start in enumerate(range(0, len(self.panels), _MOST_PANELS)):
            name = f"{self.name}-{page + 1}" if page else self.name
            yield replace(self, name=name, panels=self.panels[start : start + _MOST_PANELS])

    def draw_into(self, given: Sequence[Axes]) -> None:
        """A panel in each Axes, or all in one. The legend goes into the first."""
        panels = self.panels
        if len(given) != len(panels):
            if len(given) > 1 or self.in_one is None:
                raise InputError(
                    f"this figure has {len(panels)} panels, and ax= gives {len(given)} Axes; give "
                    "one for each, or choose fewer cells with where="
                )
            panels = [self.in_one]
        theirs = set(_keys(given))
        for panel, axes in zip(panels, given, strict=True):
            self._draw(panel, axes)
        if keys := _keys(given):
            legend = given[0].legend(list(keys.values()), list(keys), fontsize="small")
            self._set_text([t for t in legend.get_texts() if t.get_text() not in theirs])

    def lay_out(self, figure: Figure) -> list[Axes]:
        """Fill an empty figure of the final width, and set its height."""
        width = float(figure.get_figwidth())
        groups = [list(alike) for _, alike in groupby(self.panels, lambda p: (type(p), p.across()))]
        across = [_across(group, width > WIDTHS["1col"]) for group in groups]
        heights = [
            math.ceil(len(group) / count) * max(panel.height(width / count) for panel in group)
            for group, count in zip(groups, across, strict=True)
        ]
        figure.set_figheight(0.2 + sum(heights))
        places, drawn = figure.add_gridspec(len(groups), 1, height_ratios=heights), list[Axes]()
        for at, (group, count) in enumerate(zip(groups, across, strict=True)):
            grid, first = places[at].subgridspec(math.ceil(len(group) / count), count), len(drawn)
            for number, panel in enumerate(group):
                shared = drawn[first] if number and panel.SHARES_Y else None
                drawn.append(axes := figure.add_subplot(grid[number], sharey=shared))
                self._draw(panel, axes)
                if panel.SHARES_Y and number % count:
                    axes.set_ylabel("")
                    axes.tick_params(labelleft=False)
                if number + count < len(group):
                    axes.set_xlabel("")
        if keys := _keys(drawn):
            self._legend_below(figure, keys)
        return drawn

    def files(self) -> dict[str, bytes]:
        """PDF, SVG and PNG at each width, by name."""
        files, stem = {}, re.sub(r"[^\w-]", "_", self.name)
        with matplotlib.rc_context(), warnings.catch_warnings():
            matplotlib.rcdefaults()
            matplotlib.rcParams.update(SETTINGS)
            warnings.filterwarnings("ignore", "Glyph .* missing")
            for label, width in WIDTHS.items():
                figure = Figure(figsize=(width, 3), dpi=_DPI, layout="constrained")
                self.lay_out(figure)
                # Laying out once is enough, and saving would do it for each file.
                figure.get_layout_engine().execute(figure)  # type: ignore[union-attr]
                figure.set_layout_engine(None)
                for kind in ("png", "pdf", "svg"):
                    content = io.BytesIO()
                    figure.savefig(content, format=kind, metadata=_METADATA.get(kind))
                    files[f"{stem}-{label}.{kind}"] = _compact(content, kind)
        return files

    def _draw(self, panel: Panel, axes: Axes) -> None:
        panel.draw(axes)
        texts = [axes.xaxis.label, axes.yaxis.label]
        if panel.title and not axes.get_title():
            texts.append(axes.set_title(panel.title, wrap="$" not in panel.title))
        self._set_text([*texts, *axes.get_xticklabels(), *axes.get_yticklabels()])

    def _legend_below(self, figure: Figure, keys: dict[str, Artist]) -> None:
        # A key takes about this many inches, and a character of its label this many more.
        widest = 0.42 + 0.056 * max(map(len, keys))
        columns = max(1, int(figure.get_figwidth() / widest))
        rows = math.ceil(len(keys) / columns)
        figure.set_figheight(figure.get_figheight() + 0.15 * rows)
        legend = figure.legend(
            list(keys.values()),
            list(keys),
            loc="outside lower center",
            ncols=math.ceil(len(keys) / rows),
        )
        self._set_text(legend.get_texts())

    def _set_text(self, texts: Sequence[Text]) -> None:
        """Text stays text, unless it holds a formula that the user asked for."""
        for text in texts:
            words = text.get_text()
            if not any(formula in words for formula in self.formulas):
                if re.search(r"[$%&#_^~\\{}<>³²]", words):
                    text.set(parse_math=False, usetex=False)
                continue
            text.set_parse_math(True)
            try:
                if not text.get_usetex():
                    MathTextParser("path").parse(words)
            except ValueError as error:
                cause = str(error).strip().splitlines()[-1]
                warn(f"matplotlib cannot set the maths in {words!r}, so it stays text: {cause}")
                text.set_parse_math(False)


def _across(panels: list[Panel], wide: bool) -> int:
    count, most = len(panels), max(1, panels[0].across() - (not wide))
    # Four make a square in a wide figure, and up to four a column in a narrow one.
    return min(count, most, 3 if count > 4 else 1 if not wide else 2 if count == 4 else 3)


def _keys(drawn: Sequence[Axes]) -> dict[str, Artist]:
    """By label. Unlike matplotlib's own search, this keeps a name that starts with _."""
    keys: dict[str, Artist] = {}
    for axes in drawn:
        for artist in (*axes.lines, *axes.get_legend_handles_labels()[0]):
            if not re.fullmatch(r"|_child\d+|_nolegend_", label := str(artist.get_label())):
                keys.setdefault(label, artist)
    # Grey keys explain the marks of all the algorithms, and so follow them.
    return dict(sorted(keys.items(), key=lambda item: item[1].get_gid() == KEY))


def _compact(content: io.BytesIO, kind: str) -> bytes:
    if kind != "png":
        return content.getvalue()
    smaller = io.BytesIO()
    palette = Image.open(content).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    palette.save(smaller, "png", dpi=(_DPI, _DPI))
    return smaller.getvalue()
