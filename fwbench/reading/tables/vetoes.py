"""Choosing among readings by ruling them out. readings.py holds the questions themselves."""

from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from fwbench.errors import Doubt, InputError

Reading = TypeVar("Reading", bound=Hashable)
Evidence = TypeVar("Evidence")

# A sign, and the readings that it speaks against.
Rule = tuple[Callable[[Evidence], bool], Collection[Reading]]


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

    def judge(self, seen: Evidence | Callable[[Reading], Evidence]) -> tuple[Reading, list[str]]:
        """The reading and any warning. `seen` is what the signs look at, or gives it by reading."""
        left = {reading: seen(reading) if callable(seen) else seen for reading in self.readings}
        for sign, reading in self.signatures:
            if sign(left.pop(reading)):
                return reading, []
        survivors = _narrowed(left, self.vetoes)
        chosen, *tied = _narrowed(survivors, self.objections)
        if tied and self.refuses_a_tie:
            raise InputError(f"this could be {chosen} or {tied[0]}; {self.remedy}")
        if rivals := " or ".join(str(other) for other in survivors if other != chosen):
            said = f"{self.subject} read as {chosen}, but may be {rivals}; {self.remedy}"
            return chosen, [Doubt(said)]
        return chosen, []


def _narrowed(
    left: dict[Reading, Evidence], rules: Sequence[Rule[Evidence, Reading]]
) -> dict[Reading, Evidence]:
    for sign, readings in rules:
        if len(left) > 1:
            rest = {one: seen for one, seen in left.items() if not (one in readings and sign(seen))}
            left = rest or left
    return left
