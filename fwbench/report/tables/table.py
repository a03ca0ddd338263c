"""A table of words and numbers, as Markdown, LaTeX or a DataFrame. Users' text stays text."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from fwbench.errors import InputError
from fwbench.report.statistics import Estimate
from fwbench.report.tables import latex
from fwbench.report.wording import interval, times


class Entry(NamedTuple):
    """A number as it is written, or the reason why it is missing."""

    text: str
    estimate: Estimate = Estimate(math.nan)
    interval: str = ""
    best: bool = False

    def __str__(self) -> str:
        return f"{self.text} ({self.interval})" if self.interval else self.text


Row = Sequence[str | Entry]


def entry(estimate: Estimate, write: Callable[[float], str] = times) -> Entry:
    return Entry(write(estimate.value), estimate, interval(estimate, write))


@dataclass(frozen=True, repr=False)
class Table:
    """Each ``to_`` method takes `intervals`: whether to give 95% intervals, or None for usual."""

    # The stem of its files.
    name: str
    title: str
    header: list[str]
    rows: Sequence[Row]
    note: str = ""
    # The leading columns that hold words; the others hold figures.
    text_columns: int = 1
    # The last rows, which stand apart below a rule.
    apart: int = 0
    # Whether intervals are shown unless the reader says otherwise.
    intervals: bool = True
    # The pieces of text that are LaTeX.
    formulas: tuple[str, ...] = ()

    def to_frame(self, intervals: bool | None = None) -> pd.DataFrame:
        """Unrounded numbers, NaN where missing, indexed by the first column.

        With ``intervals=True``, the columns "X low" and "X high" follow each column X.
        """
        columns = []
        for at, name in enumerate(self.header):
            cells = [row[at] for row in self.rows]
            if not any(isinstance(cell, Entry) for cell in cells):
                columns.append(pd.Series(cells, name=name))
                continue
            numbers = [(c if isinstance(c, Entry) else Entry(c)).estimate for c in cells]
            bounded = intervals and any(isinstance(c, Entry) and c.interval for c in cells)
            for part, suffix in enumerate(("", " low", " high") if bounded else ("",)):
                columns.append(pd.Series([n[part] for n in numbers], name=name + suffix))
        return pd.concat(columns[1:], axis=1).set_axis(pd.Index(columns[0]))

    def to_markdown(self, intervals: bool | None = None) -> str:
        def text(words: str) -> str:
            return self._written(words, markdown_text, lambda maths: maths.replace("|", r"\vert "))

        def line(row: Sequence[Entry], emphasis: str = "") -> str:
            cells = (
                cell._replace(text=f"**{text(cell.text)}**" if cell.best else text(cell.text))
                for cell in row
            )
            return f"| {' | '.join(f'{emphasis}{c}{emphasis}' if c.text else '' for c in cells)} |"

        rows, figures = self.entries(intervals), len(self.header) - self.text_columns
        lines = [
            line([*map(Entry, self.header)]),
            "|" + "---|" * self.text_columns + "--:|" * figures,
        ]
        lines += [line(row, "*" * (at >= len(rows) - self.apart)) for at, row in enumerate(rows)]
        parts = f"**{text(self.title)}**", "\n".join(lines), text(self.full_note(intervals))
        return "\n\n".join(filter(None, parts)) + "\n"

    def to_latex(
        self,
        intervals: bool | None = None,
        *,
        label: str | None = None,
        columns: int = 1,
        caption: str | None = None,
    ) -> str:
        r"""A float for a paper that loads booktabs, and graphicx to shrink a wide table.

        Parameters
        ----------
        label : str, optional
            For ``\label``. The default is ``tab:`` and the kind of table.
        columns : {1, 2}
            The columns of the page to span: ``table`` or ``table*``.
        caption : str, optional
            LaTeX, in place of ours.
        """
        if columns not in (1, 2):
            raise InputError(f"columns must be 1 or 2, not {columns!r}")
        if label is not None and not re.fullmatch(r"[^\\{}%#~^$]+", label):
            raise InputError(f"LaTeX cannot take {label!r} as a label")

        def text(words: str) -> str:
            return self._written(words, latex.escaped, str)

        stacked = self.stacks_intervals
        body = [_latex_row(row, text, stacked) for row in self.entries(intervals)]
        if self.apart:
            body.insert(-self.apart, r"\midrule")
        return latex.table(
            text(f"{self.title}. {self.full_note(intervals)}") if caption is None else caption,
            label or f"tab:{self.name}",
            columns,
            latex.column_types(self.widths(False), self.text_columns),
            latex.head(self.header, text, self.text_columns),
            body,
        )

    def entries(self, intervals: bool | None = None) -> list[list[Entry]]:
        """The rows, with intervals only if they are to be shown."""
        rows = [[c if isinstance(c, Entry) else Entry(c) for c in row] for row in self.rows]
        if self.intervals if intervals is None else intervals:
            return rows
        return [[cell._replace(interval="") for cell in row] for row in rows]

    def widths(self, intervals: bool | None = None) -> list[int]:
        """The longest text of each column, in characters."""
        columns = zip(self.header, *self.entries(intervals), strict=True)
        return [max(len(str(cell)) for cell in column) for column in columns]

    def full_note(self, intervals: bool | None = None, bold: bool = True) -> str:
        cells = [cell for row in self.entries(intervals) for cell in row]
        said = "The best of a row is bold. " * (bold and any(cell.best for cell in cells))
        said += "In brackets: 95% intervals. " * any(cell.interval for cell in cells)
        return (said + self.note).strip()

    @property
    def stacks_intervals(self) -> bool:
        """Whether intervals go below their numbers, as they would make the table too wide."""
        return any(sum(bool(cell.interval) for cell in row) > 1 for row in self.entries(True))

    def __repr__(self) -> str:
        return self.to_markdown()

    def _repr_markdown_(self) -> str:
        return self.to_markdown()

    def _written(self, words: str, plain: Callable[[str], str], maths: Callable[[str], str]) -> str:
        words = " ".join(words.split())
        pattern = f"({'|'.join(map(re.escape, self.formulas))})"
        parts = re.split(pattern, words) if self.formulas else [words]
        return "".join((plain, maths)[at % 2](part) for at, part in enumerate(parts))


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&$~])", r"\\\1", text)


def _latex_row(row: list[Entry], text: Callable[[str], str], stacked: bool) -> str:
    cells = [rf"\textbf{{{text(c.text)}}}" if c.best else text(c.text) for c in row]
    ranges = [f"({c.interval.replace(' to ', '--')})" if c.interval else "" for c in row]
    if not (stacked and any(ranges)):
        return latex.line(f"{a} {b}".strip() for a, b in zip(cells, ranges, strict=True))
    below = latex.line(small and rf"{{\tiny {small}}}" for small in ranges)
    return f"{latex.line(cells)}[-2pt]\n{below}[1pt]"
