"""A cell, and a row of trials.csv. Changing their fields takes a new format version."""

from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, Field, model_validator

STATUSES = ("ok", "wrong", "timeout", "memory", "error", "skipped")
FAILURES = ("wrong", "timeout", "memory", "error")

# Part of the format: a time-out's detail has these words if its worker was kept from running.
STALLED = "the machine was busy"

CellKey = tuple[str, str, int, str, str]
TrialKey = tuple[str, str, int, str, str, int, str]


class Cell(BaseModel):
    """One kind of graph. All fields but `edges` tell cells apart."""

    family: str
    file: str
    n: int
    density: str
    weights: str
    edges: int

    @property
    def key(self) -> CellKey:
        return self.family, self.file, self.n, self.density, self.weights


def _split(values: Any) -> Any:
    """In trials.csv, the values of a list are separated by spaces."""
    return values.split() if isinstance(values, str) else values


_Seconds = Annotated[float, Field(ge=0, allow_inf_nan=False)]
_Times = Annotated[tuple[_Seconds, ...], BeforeValidator(_split)]
_Counts = Annotated[tuple[Annotated[int, Field(ge=0)], ...], BeforeValidator(_split)]
_Words = Annotated[tuple[str, ...], BeforeValidator(_split)]


class Trial(Cell):
    """One contender on one graph. docs/results.md describes the fields."""

    graph: int
    algorithm: str
    threads: int
    status: str
    seconds: float | None = None
    calls: int | None = None
    peak_bytes: int | None = None
    reachable: int | None = None
    attempts: int | None = None
    successes: int | None = None
    useless: int | None = None
    graph_digest: str
    hardware: str
    detail: str = ""
    call_seconds: _Times = ()
    discarded_seconds: _Times = ()
    discarded_as: _Words = ()
    call_rounds: _Counts = ()
    cpu_seconds: _Times = ()
    waited_seconds: _Times = ()
    steal_seconds: _Times = ()
    faults: _Counts = ()
    switches: _Counts = ()
    stopped_by: str = ""
    measured: str = ""
    core_probe: Annotated[_Seconds, Field(gt=0)] | None = None
    memory_probe: Annotated[_Seconds, Field(gt=0)] | None = None
    others_share: Annotated[float, Field(ge=0, le=1)] | None = None

    @model_validator(mode="after")
    def _rounds_can_be_paired(self) -> Self:
        rounds, seconds = set(self.call_rounds), self.call_seconds
        if self.measured and (len(rounds) != len(seconds) or 0 not in rounds or 0 in seconds):
            raise ValueError("call_rounds must give each of the call_seconds a round, from 0")
        return self

    @property
    def identity(self) -> TrialKey:
        return *self.key, self.graph, self.algorithm


def cell_name(key: CellKey) -> str:
    family, file, n, density, weights = key
    return file or f"{family}, N = {n}, {density}, {weights} weights"


COLUMNS = tuple(Trial.model_fields)
CELL_COLUMNS = tuple(name for name in Cell.model_fields if name != "edges")
