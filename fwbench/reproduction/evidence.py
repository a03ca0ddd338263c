"""One standard of evidence: how trials become checks, and checks a verdict."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeVar

from fwbench.report.statistics import Estimate
from fwbench.report.study import Study
from fwbench.report.wording import listed, span
from fwbench.reproduction.grids import Grid
from fwbench.stored.run import CellRecord

RULE = (
    "A check passes or fails only if its whole 95% interval says so; a tie, or a figure without an "
    "interval, is undecided. Exact facts need no interval. A claim holds if checks pass and none "
    "fails, holds in part if some pass and some fail, and does not hold if checks fail and none "
    "passes. What lies beyond a claim's conditions does not enter its verdict."
)

NOT_TESTED = "not tested"

T = TypeVar("T")


class Case(NamedTuple):
    """A cell, the study that it is taken from, and its name in a verdict."""

    study: Study
    cell: CellRecord
    name: str


class Check(NamedTuple):
    where: str
    # None is undecided.
    passed: bool | None


class Evidence(NamedTuple):
    checks: list[Check]
    measured: str

    @property
    def verdict(self) -> str:
        outcomes = {check.passed for check in self.checks}
        if True in outcomes:
            return "holds in part" if False in outcomes else "holds"
        return "does not hold" if False in outcomes else "undecided"

    def in_words(self, places: bool) -> str:
        """The figures and the count of checks; with `places`, where they did not pass."""
        counts = []
        for outcome, word in ((True, "passed"), (None, "undecided"), (False, "failed")):
            if where := [check.where for check in self.checks if check.passed is outcome]:
                counts.append(f"{len(where)} {word}")
                if places and not outcome and len(where) < len(self.checks):
                    counts[-1] += f" ({listed(list(dict.fromkeys(where)), 5)})"
        return "; ".join(filter(None, (self.measured, ", ".join(counts))))


class Untested(Exception):
    """A value that a verdict needs is missing."""


class Cells(NamedTuple):
    """Those cells of some grids that a claim's words cover."""

    grids: Sequence[Grid]
    covers: Callable[[CellRecord], bool] = lambda cell: True

    def cases(self, studies: Sequence[Study]) -> list[Case]:
        """A cell that two grids share has the same graphs, and counts once: from the first."""
        found: dict[object, tuple[Study, CellRecord]] = {}
        for grid in self.grids:
            (study,) = required([grid.best_study(studies)])
            for cell in filter(self.covers, grid.cells_in(study)):
                found.setdefault(cell.key, (study, cell))
        cells = sorted((cell for _, cell in found.values()), key=lambda c: (c.family, c.n, c.edges))
        cases = []
        for cell in cells:
            name = cell.file or cell.density
            if cells[0].family != cells[-1].family:
                name = f"{cell.family} {name}"
            if any(other.n != cell.n for other in cells):
                name += f" at N = {cell.n}"
            cases.append(Case(*found[cell.key], name))
        return cases


class Test(NamedTuple):
    """Some cells, and how their trials become evidence."""

    cells: Cells
    evaluate: Callable[[list[Case]], Evidence]

    def on(self, studies: Sequence[Study]) -> Evidence | None:
        """None if a trial that it needs is missing."""
        try:
            return self.evaluate(self.cells.cases(studies))
        except Untested:
            return None


class Verdict(NamedTuple):
    claim: str
    verdict: str
    measured: str
    beyond: str
    rule: str


class Claim(NamedTuple):
    statement: str
    place: str
    rule: str
    test: Test
    # The same question with other rivals, weights or sizes, each under a heading.
    beyond: Sequence[tuple[str, Test]] = ()

    def judge(self, studies: Sequence[Study]) -> Verdict | None:
        """None unless the studies were run under the claim's conditions."""
        sources = [grid.best_study(studies) for grid in self.test.cells.grids]
        if not all(sources):
            return None
        names = dict.fromkeys(study.experiment.name for study in sources if study)
        found = self.test.on(studies)
        beyond = [
            f"{heading}: {other.in_words(places=False)}."
            for heading, test in self.beyond
            if (other := test.on(studies))
        ]
        return Verdict(
            f"{self.statement} ({self.place})",
            found.verdict if found else NOT_TESTED,
            found.in_words(places=True) if found else "trials are missing",
            " ".join(beyond),
            f"{self.rule} (in {' and '.join(names)})",
        )


def required(values: Iterable[T | None]) -> list[T]:
    """A verdict needs every value: it is never drawn from the survivors."""
    given = list(values)
    if not given or any(value is None for value in given):
        raise Untested
    return [value for value in given if value is not None]


def within(estimate: Estimate, least: float = 0, most: float = math.inf) -> bool | None:
    """Whether the interval lies inside the bounds or outside them; None if it does neither."""
    if least < estimate.low and estimate.high < most:
        return True
    return False if estimate.high < least or estimate.low > most else None


def bounded(
    ratios: Iterable[tuple[str, Estimate | None]],
    sentence: str,
    least: float = 0,
    most: float = math.inf,
) -> Evidence:
    """A check for each named ratio. Their range goes into `sentence`."""
    names, given = zip(*required(ratios), strict=True)
    found = required(given)
    checks = [Check(name, within(r, least, most)) for name, r in zip(names, found, strict=True)]
    return Evidence(checks, sentence.format(span([ratio.value for ratio in found])))


def together(parts: Sequence[Evidence]) -> Evidence:
    """Several pieces of evidence as one."""
    checks = [check for part in parts for check in part.checks]
    return Evidence(checks, ", and ".join(part.measured for part in parts))
