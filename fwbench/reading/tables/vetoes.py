"""Choosing among readings by ruling them out. readings.py holds the questions themselves."""

from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from fwbench.errors import Doubt, InputError

Reading = TypeVar("Reading", bound=Hashable)
Evidence = TypeVar("Evidence")

# A sign, and the readings that it speaks against.
Rule = tuple[Callable[[Evidence], bool], Collection[Reading]]


class Verdict(NamedTuple, Generic[Reading]):
    reading: Reading
    # The warning, if another reading survived too.
    doubts: list[str]


@dataclass(frozen=True)
class Question(Generic[Reading, Evidence]):
    """One survivor is read. Of several, the likeliest is read with a warning, or none is."""

    # The start and the end of a message.
    subject: str
    remedy: str
    # The likeliest first.
    readings: Sequence[Reading]
    # Each rules its readings out, the strongest first. One that would leave none is skipped.
    vetoes: Sequence[Rule[Evidence, Reading]]
    # These work as vetoes do, but only choose among the survivors, so the warning stays.
    objections: Sequence[Rule[Evidence, Reading]] = ()
    # Readings that are out without their sign, and rule all others out with it.
    signatures: Sequence[tuple[Callable[[Evidence], bool], Reading]] = ()
    refuses_a_tie: bool = False

    def judge(self, evidence: Callable[[Reading], Evidence]) -> Verdict[Reading]:
        """`evidence` gives what the signs look at, for each reading."""
        seen = {reading: evidence(reading) for reading in self.readings}
        for sign, reading in self.signatures:
            if sign(seen.pop(reading)):
                return Verdict(reading, [])
        survivors = _narrowed(seen, self.vetoes)
        chosen, *tied = _narrowed(survivors, self.objections)
        if tied and self.refuses_a_tie:
            raise InputError(f"this could be {chosen} or {tied[0]}; {self.remedy}")
        if rivals := " or ".join(str(other) for other in survivors if other != chosen):
            said = f"{self.subject} read as {chosen}, but may be {rivals}; {self.remedy}"
            return Verdict(chosen, [Doubt(said)])
        return Verdict(chosen, [])


def _narrowed(
    left: dict[Reading, Evidence], rules: Sequence[Rule[Evidence, Reading]]
) -> dict[Reading, Evidence]:
    for sign, readings in rules:
        if len(left) > 1:
            rest = {one: seen for one, seen in left.items() if not (one in readings and sign(seen))}
            left = rest or left
    return left
