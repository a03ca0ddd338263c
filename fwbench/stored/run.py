"""The content of run.json."""

import hashlib
from typing import Any, Self

from pydantic import BaseModel, Field, computed_field, model_validator

from fwbench.stored.trial import Cell, cell_name

FORMAT_VERSION = 3

# What a contender's times depend on, beside its code.
SETTINGS = {"use", "threads", "dtype", "options", "environment", "tolerance", "call"}


class CellRecord(Cell):
    """What was planned for one cell, so that a report can tell what is missing."""

    requested_edges: int
    # For a file, this counts repeats.
    graphs: int
    time_limit: float
    algorithms: list[str]
    # The least difference that sampling aims to resolve, and the seconds that it may take.
    precision: float | None = None
    budget: float | None = None
    # For a file: digests of its graph and of its bytes, where it is from, and how it was read.
    digest: str = ""
    sha256: str = ""
    source: str = ""
    credit: str = ""
    notes: list[str] = Field(default_factory=list)


class ContenderRecord(BaseModel):
    """An algorithm with its settings. Its name is what trials.csv calls `algorithm`."""

    name: str
    # What tables and figures call it. Only with `maths` is text between dollar signs LaTeX.
    label: str
    maths: bool = False
    # The members of a sweep share a base, and differ in the values of `sweep`.
    base: str
    base_label: str
    sweep: dict[str, Any] = {}
    # A built-in method's name, or the user's function.
    use: str
    threads: int = 1
    # The number type of a built-in scalar method.
    dtype: str = "float64"
    options: dict[str, Any] = {}
    environment: dict[str, str] = {}
    tolerance: float | None = None
    # For a user's function: how it is called, and a digest of each file of its code.
    call: dict[str, Any] = {}
    files: dict[str, str] = {}


class DriftRecord(BaseModel):
    """From format version 2: stored trials of one contender, timed again when a run went on."""

    checked: str
    algorithm: str
    # For each: the new time over the stored one.
    ratios: list[float]
    drifted: bool


class ExperimentRecord(BaseModel):
    """The experiment with every default filled in and every block spelt out as cells."""

    name: str
    description: str
    baseline: str
    memory_limit: int | None
    table1: bool
    contenders: list[ContenderRecord]
    cells: list[CellRecord] = Field(min_length=1)

    @property
    def algorithms(self) -> list[str]:
        return list(dict.fromkeys(name for cell in self.cells for name in cell.algorithms))

    def contender(self, name: str) -> ContenderRecord:
        return next(contender for contender in self.contenders if contender.name == name)

    @model_validator(mode="after")
    def _all_described(self) -> Self:
        if unknown := set(self.algorithms) - {contender.name for contender in self.contenders}:
            raise ValueError(f"{min(unknown)!r} is not among the contenders")
        return self


class RunRecord(BaseModel):
    """All of run.json."""

    # The version that the folder is stored in. Older ones are migrated as they are read.
    format_version: int = Field(ge=1)
    started: str
    seed: int
    # The most that the experiment gives. Each contender has its own count.
    threads: int
    machine: dict[str, str | int]
    # What two times must share to be comparable: versions, and a digest of the code on the clock.
    software: dict[str, str]
    # The version of every dependency and peer, direct or not, under its name for pip.
    packages: dict[str, str]
    commit: str | None
    # Seconds by purpose, over completed runs.
    clock: dict[str, float]
    drift: list[DriftRecord] = []
    experiment: ExperimentRecord

    def study_facts(self) -> dict[str, object]:
        """What every run of one study has in common. The seed and the machine may differ."""
        facts: dict[str, object] = {"fwbench's code": self.software.get("fwbench code")}
        for cell in self.experiment.cells:
            facts[f"the cell {cell_name(cell.key)}"] = cell.digest, cell.graphs, {*cell.algorithms}
        for contender in self.experiment.contenders:
            facts[f"the code or settings of {contender.name}"] = (
                contender.model_dump(include=SETTINGS),
                self.plug_ins.get(contender.name),
            )
        return facts

    @computed_field  # type: ignore[prop-decorator]
    @property
    def plug_ins(self) -> dict[str, str]:
        """One digest for all the code of each user's function."""
        return {c.name: _joint_digest(c.files) for c in self.experiment.contenders if c.files}


def _joint_digest(files: dict[str, str]) -> str:
    digests = "".join(sorted(files.values()))
    return digests if len(files) == 1 else hashlib.sha256(digests.encode()).hexdigest()[:12]
