"""What `fwbench.load_study` returns: the report's tables and figures, for one's own writing."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fwbench.errors import InputError
from fwbench.report.figures.chart import SETTINGS, WIDTHS
from fwbench.report.kinds import find_chart, find_table
from fwbench.report.study import Study
from fwbench.report.tables.general import summary_frame
from fwbench.report.tables.table import Table
from fwbench.report.view import View
from fwbench.stored.results import Results

Names = str | Iterable[str] | None
Labels = Mapping[str, str] | Sequence[str] | None
Where = Mapping[str, Any] | None


class StoredStudy:
    """A results folder. docs/figures.md lists the kinds of table and figure.

    Its methods share these parameters.

    Parameters
    ----------
    algorithms : list of str, optional
        The algorithms to show, in order. A sweep's name stands for all its members.
    labels : dict, optional
        The text to show for each name.
    baseline : str, optional
        What ratios are taken against. It need not be among `algorithms`.
    where : dict, optional
        The cells to show, as in ``{"n": 1024, "density": ["N", "2N"]}``.
    subject : str, optional
        The contender that ``lead``, ``crossovers``, ``gains`` and ``memory`` are about.
    maths : bool
        Whether ``$...$`` in a label is LaTeX. Otherwise all text stays text.
    """

    def __init__(self, results: Results, study_type: type[Study]) -> None:
        self._results, self._study_type = results, study_type

    def summary(
        self, algorithms: Names = None, baseline: str | None = None, *, where: Where = None
    ) -> pd.DataFrame:
        """A row for each cell and algorithm: means and ratios with their 95% intervals."""
        return summary_frame(self._viewed(algorithms, None, baseline, where))

    def table(
        self,
        kind: str = "times",
        algorithms: Names = None,
        labels: Labels = None,
        baseline: str | None = None,
        *,
        where: Where = None,
        maths: bool = False,
        subject: str | None = None,
    ) -> Table:
        """A table, which has ``to_latex``, ``to_markdown`` and ``to_frame``."""
        return find_table(self._viewed(algorithms, labels, baseline, where, maths, subject), kind)

    def plot(
        self,
        kind: str = "times",
        algorithms: Names = None,
        labels: Labels = None,
        baseline: str | None = None,
        ax: Axes | Sequence[Axes] | None = None,
        *,
        where: Where = None,
        maths: bool = False,
        subject: str | None = None,
    ) -> Axes:
        """Draw a figure, and return its first Axes.

        `ax` is one Axes for everything, or an Axes for each panel; your matplotlib style then
        applies. Without it, a new pyplot figure is laid out as in the report.
        """
        chart = find_chart(self._viewed(algorithms, labels, baseline, where, maths, subject), kind)
        if ax is None:
            from matplotlib import pyplot

            # Outside the context, which would undo what a notebook's first figure sets up.
            figure = pyplot.figure(figsize=(WIDTHS[2], 3), layout="constrained")
            with matplotlib.rc_context(SETTINGS):
                return chart.lay_out(figure)[0]
        given = list(np.ravel(np.array(ax, object)))
        if not given or not all(isinstance(axes, Axes) for axes in given):
            raise InputError(f"ax must be matplotlib Axes, not {type(ax).__name__}")
        chart.draw_into(given)
        return given[0]

    def __repr__(self) -> str:
        experiment = self._results.run.experiment
        names = ", ".join(experiment.algorithms)
        return f"<study {experiment.name}: {len(experiment.cells)} cells of {names}>"

    def _viewed(
        self, algorithms: Names, labels: Labels, baseline: str | None, where: Where, *more: Any
    ) -> Study:
        """The study as these arguments ask to see it. `more` are the last fields of `View`."""
        if isinstance(algorithms, str):
            algorithms = [algorithms]
        names = None if algorithms is None else list(algorithms)
        if labels is not None and not isinstance(labels, Mapping):
            if isinstance(labels, str) or names is None or len(labels) != len(names):
                raise InputError("labels must map names to texts, or hold one for each algorithm")
            labels = dict(zip(names, labels, strict=True))
        if where is not None and not isinstance(where, Mapping):
            raise InputError('where must map conditions to values, as in {"n": 1024}')
        view = View(names, labels or {}, baseline, where or {}, *more)
        return self._study_type(self._results, view)
