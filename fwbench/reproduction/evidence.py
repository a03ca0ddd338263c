"""One standard of evidence: how trials become checks, and checks a verdict."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from fwbench.report.statistics import Estimate
from fwbench.report.study import Study
from fwbench.report.wording import listed, span
from fwbench.stored.run import CellRecord

RULE = (
    "A check passes or fails only if its whole 95% interval says so; a tie, or a figure without an "
    "interval, is undecided. Exact facts need no interval. A claim holds if checks pass and none "
    "fails, holds in part if some pass and some fail, and does not hold if checks fail and none "
    "passes. What lies beyond a claim's conditions does not enter its verdict."
)

T = TypeVar("T")
Studies = Mapping[str, Study]


class Case(NamedTuple):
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

    def told(self, places: bool) -> str:
        """The figures and the count of checks; with `places`, where they did not pass."""
        said = []
        for outcome, word in ((True, "passed"), (None, "undecided"), (False, "failed")):
            if own := [check.where for check in self.checks if check.passed is outcome]:
                named = places and not outcome and len(own) < len(self.checks)
                said.append(f"{len(own)} {word}" + f" ({listed([*dict.fromkeys(own)], 5)})" * named)
        return "; ".join(filter(None, (self.measured, ", ".join(said))))


class Untested(Exception):
    pass


@dataclass(frozen=True)
class Cells:
    """All the cells of these studies that some words cover."""

    studies: tuple[str, ...]
    covers: Callable[[CellRecord], bool] = lambda cell: True

    def cases(self, studies: Studies) -> list[Case]:
        """A cell that two studies share has the same graphs, and counts once: from the first."""
        found: dict[object, tuple[Study, CellRecord]] = {}
        for study in whole(studies.get(name) for name in self.studies):
            for cell in filter(self.covers, study.cells):
                found.setdefault(cell.key, (study, cell))
        ordered = sorted(whole(found.values()), key=lambda f: (f[1].family, f[1].n, f[1].edges))
        families, sizes = ({getattr(cell, key) for _, cell in ordered} for key in ("family", "n"))

        def name(cell: CellRecord) -> str:
            family, size = f"{cell.family} " * (len(families) > 1), f" at N = {cell.n}"
            return family + (cell.file or cell.density) + size * (len(sizes) > 1)

        return [Case(study, cell, name(cell)) for study, cell in ordered]


class Test(NamedTuple):
    cells: Cells
    weigh: Callable[[list[Case]], Evidence]

    def on(self, studies: Studies) -> Evidence | None:
        try:
            return self.weigh(self.cells.cases(studies))
        except Untested:
            return None


class Verdict(NamedTuple):
    claim: str
    verdict: str
    measured: str
    beyond: str
    rule: str
    # Whether the claim is from the paper itself.
    own: bool


@dataclass(frozen=True)
class Claim:
    statement: str
    place: str
    rule: str
    test: Test
    # The same question with other rivals, weights or sizes, each under a heading.
    beyond: Sequence[tuple[str, Test]] = ()

    def judge(self, studies: Studies, own: bool) -> Verdict:
        found = self.test.on(studies)
        beyond = [
            f"{heading}: {other.told(places=False)}."
            for heading, test in self.beyond
            if (other := test.on(studies))
        ]
        return Verdict(
            f"{self.statement} ({self.place})",
            found.verdict if found else "not tested",
            found.told(places=True) if found else "trials are missing",
            " ".join(beyond),
            f"{self.rule} (in {' and '.join(self.test.cells.studies)})",
            own,
        )


def whole(values: Iterable[T | None]) -> list[T]:
    """A verdict needs every value: it is never drawn from the survivors."""
    given = list(values)
    if not given or any(value is None for value in given):
        raise Untested
    return [value for value in given if value is not None]


def within(estimate: Estimate, least: float = 0, most: float = math.inf) -> bool | None:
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
    names, given = zip(*whole(ratios), strict=True)
    found = whole(given)
    checks = [Check(name, within(r, least, most)) for name, r in zip(names, found, strict=True)]
    return Evidence(checks, sentence.format(span([ratio.value for ratio in found])))


def together(parts: Sequence[Evidence]) -> Evidence:
    checks = [check for part in parts for check in part.checks]
    return Evidence(checks, ", and ".join(part.measured for part in parts))
