"""A table of words and numbers, as Markdown, LaTeX or a DataFrame. Users' text stays text."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from fwbench.errors import InputError
from fwbench.report.statistics import NOISY, Estimate
from fwbench.report.tables import latex
from fwbench.report.wording import interval, times


class Entry(NamedTuple):
    """A number as it is written, or the reason why it is missing."""

    text: str
    estimate: Estimate = Estimate(math.nan)
    interval: str = ""
    best: bool = False
    noisy: bool = False

    def written(self, escape: Callable[[str], str] = str, noise_mark: str = "~") -> str:
        """The text, after the mark if it is noisy."""
        return noise_mark + escape(self.text) if self.noisy else escape(self.text)

    def __str__(self) -> str:
        return f"{self.written()} ({self.interval})" if self.interval else self.written()


TableRow = Sequence[str | Entry]


def entry(
    estimate: Estimate | None, write: Callable[[float], str] = times, missing: str = ""
) -> Entry:
    """A number with its interval, or the word `missing`."""
    if estimate is None:
        return Entry(missing)
    return Entry(write(estimate.value), estimate, interval(estimate, write))


@dataclass(frozen=True, repr=False)
class Table:
    """One table of a report.

    Each ``to_`` method takes `intervals`: whether to give 95% intervals. With None, the table
    gives them if its report does.
    """

    # The stem of its files.
    name: str
    title: str
    header: list[str]
    rows: Sequence[TableRow]
    note: str = ""
    # The leading columns that hold words; the others hold figures.
    text_columns: int = 1
    # How many of the last rows stand below a rule.
    footer_rows: int = 0
    # Whether intervals are shown unless the reader says otherwise.
    intervals: bool = True
    # The pieces of text that are LaTeX.
    formulas: tuple[str, ...] = ()
    # What comes before the name in its LaTeX label, to tell it from other studies' tables.
    label_prefix: str = ""
    # The names that programs know the columns and the rows by, where a reader is shown others.
    frame_header: Sequence[str] = ()
    frame_index: Mapping[str, str] = field(default_factory=dict)
    # The rows that only quote values from elsewhere, which a page sets in grey.
    quoted_rows: Sequence[int] = ()

    def to_frame(self, intervals: bool | None = None) -> pd.DataFrame:
        """Unrounded numbers, NaN where missing, indexed by the first column.

        The table `times` is in milliseconds, and durations in other tables are in seconds.
        With ``intervals=True``, the columns "X low" and "X high" follow each column X.
        """
        columns, rows = [], self.entries(True)
        for at, name in enumerate(self.frame_header or self.header):
            if not any(isinstance(row[at], Entry) for row in self.rows):
                columns.append(pd.Series([row[at] for row in self.rows], name=name))
                continue
            values, lows, highs = zip(*(row[at].estimate for row in rows), strict=True)
            columns.append(pd.Series(values, name=name))
            if intervals and any(row[at].interval for row in rows):
                columns.append(pd.Series(lows, name=f"{name} low"))
                columns.append(pd.Series(highs, name=f"{name} high"))
        frame = pd.concat(columns[1:], axis=1).set_axis(pd.Index(columns[0]))
        return frame.rename(index=self.frame_index)

    def to_markdown(self, intervals: bool | None = None) -> str:
        """The title, the table and its note."""

        def text(words: str) -> str:
            return latex.around_formulas(words, self.formulas, markdown_text, bar=r"\vert ")

        def line(row: Sequence[Entry], emphasis: str = "") -> str:
            cells = []
            for cell in row:
                words = cell.written(text, r"\~")
                words = f"**{words}**" if cell.best else words
                words = f"{words} ({cell.interval})" if cell.interval else words
                cells.append(f"{emphasis}{words}{emphasis}" if words else "")
            return f"| {' | '.join(cells)} |"

        rows, figures = self.entries(intervals), len(self.header) - self.text_columns
        lines = [line([*map(Entry, self.header)])]
        lines.append("|" + "---|" * self.text_columns + "--:|" * figures)
        for at, row in enumerate(rows):
            lines.append(line(row, "*" if at >= len(rows) - self.footer_rows else ""))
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
        r"""A float for a document that loads booktabs, and graphicx to shrink a large table.

        A character that pdflatex does not know loses its accent, or is written as its code point.

        Parameters
        ----------
        label : str, optional
            For ``\label``. The default is ``tab:STUDY-KIND``.
        columns : {1, 2}
            The columns of the page to span: ``table`` or ``table*``.
        caption : str, optional
            LaTeX, in place of ours.
        """
        if columns not in (1, 2):
            raise InputError(f"columns must be 1 or 2, not {columns!r}")
        if label is not None and not re.fullmatch(r"[^\\{}%#~^$]+", label):
            raise InputError(f"LaTeX cannot take {label!r} as a label")
        label = label or f"tab:{self.label_prefix}{self.name}"
        return latex.table_float(self, intervals, label, columns, caption)

    def entries(self, intervals: bool | None = None) -> list[list[Entry]]:
        """The rows, with intervals only if they are to be shown."""
        rows = [[c if isinstance(c, Entry) else Entry(c) for c in row] for row in self.rows]
        if intervals or (intervals is None and self.intervals):
            return rows
        return [[cell._replace(interval="") for cell in row] for row in rows]

    def widths(self, intervals: bool | None = None) -> list[int]:
        """The longest text of each column, in characters."""
        columns = zip(self.header, *self.entries(intervals), strict=True)
        return [max(len(str(cell)) for cell in column) for column in columns]

    def blocks(self, widths: Sequence[float], room: float) -> list[list[int]]:
        """The columns, split evenly into as few blocks as fit. Each repeats the text columns."""
        words, figures = range(self.text_columns), range(self.text_columns, len(widths))
        blocks = [[*words]]
        for count in range(1, len(figures) + 1):
            blocks = [[*words, *part] for part in np.array_split(figures, count)]
            if all(sum(widths[at] for at in block) <= room for block in blocks):
                break
        return blocks

    def full_note(
        self, intervals: bool | None = None, bold: bool = True, noise_mark: str = "~"
    ) -> str:
        """The note, and a key to the marks that the table has."""
        cells = [cell for row in self.entries(intervals) for cell in row]
        sentences = [self.note]
        if bold and any(cell.best for cell in cells):
            sentences.append("The best of a row is bold.")
        if any(cell.interval for cell in cells):
            sentences.append("In brackets: 95% intervals.")
        if any(cell.noisy for cell in cells):
            reach = f"reaches over {NOISY - 1:.0%} above it"
            sentences.append(f"{noise_mark} marks a mean whose 95% interval {reach}.")
        return " ".join(sentences).strip()

    @property
    def stacks_intervals(self) -> bool:
        """Whether intervals go below their numbers, as they would make the table too wide."""
        return any(len([cell for cell in row if cell.interval]) > 1 for row in self.entries(True))

    def _repr_markdown_(self) -> str:
        return self.to_markdown()

    __repr__ = _repr_markdown_


def markdown_text(text: str) -> str:
    """Escaped, so that Markdown shows it as it is."""
    return re.sub(r"([\\`*_\[\]<>|&$~])", r"\\\1", text)
