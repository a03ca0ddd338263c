"""The keys of an experiment file. docs/experiments.md describes them."""

import json
import re
from collections.abc import Iterable
from dataclasses import fields
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    create_model,
    model_validator,
)

from fwbench.errors import InputError, unknown_name
from fwbench.files import spreadsheet_safe
from fwbench.graphs.densities import PAPER_DENSITIES, requested_edges
from fwbench.graphs.families import FAMILIES
from fwbench.graphs.generate import OWN_WEIGHTS, weights_named
from fwbench.reading.options import Options
from fwbench.stored.trial import CELL_COLUMNS, count_fault

_UNITS = {"kb": 10**3, "mb": 10**6, "gb": 10**9, "tb": 10**12, "mib": 2**20, "gib": 2**30}


def _one_of(kind: str, choices: Iterable[str]) -> AfterValidator:
    def check(name: str) -> str:
        if name not in choices:
            raise unknown_name(kind, name, choices)
        return name

    return AfterValidator(check)


def _checked_density(value: Any) -> str:
    requested_edges(str(value), 2)
    return str(value)


def _checked_weights(name: str) -> str:
    if name != OWN_WEIGHTS:
        weights_named(name)
    return name


def _size_in_bytes(value: Any) -> int:
    found = re.fullmatch(r"\s*([0-9]+\.?[0-9]*)\s*([a-z]+)\s*", str(value).lower())
    if not found or found[2] not in _UNITS or float(found[1]) == 0:
        raise InputError(f'expected a size with its unit, such as "4 GB", not {value!r}')
    return int(float(found[1]) * _UNITS[found[2]])


def _checked_options(options: dict[str, Any]) -> dict[str, Any]:
    for key, value in options.items():
        if key in ("threads", "counts"):
            raise InputError(f"{key!r} is a key of its own, beside 'options'")
        if not key.isidentifier():
            raise InputError(f"{key!r} cannot name a parameter")
        if value == []:
            raise InputError(f"{key} has no values", advice="write [[]] to pass an empty list")
        try:
            json.dumps(value, allow_nan=False)
        except (TypeError, ValueError):
            raise InputError(
                f"{key} holds a date, inf or nan", advice="write that as text"
            ) from None
    return options


def _checked_variables(given: Any) -> Any:
    """A contender's environment, sorted, with integers as text."""
    if not isinstance(given, dict):
        return given
    for name, value in given.items():
        if not re.fullmatch(r"\w+", name) or name == "PYTHONPATH" or "\0" in str(value):
            raise InputError(f"the variable {name!r} cannot be set so")
    return {name: str(v) if type(v) is int else v for name, v in sorted(given.items())}


def _checked_command(given: Any) -> Any:
    """A program's arguments, with numbers as text."""
    if not isinstance(given, list) or not given or not given[0] or "\0" in "".join(map(str, given)):
        raise InputError(
            "expected a list of arguments, since no shell splits them",
            advice='write it as in ["./apsp", "{graph}"]',
        )
    return [str(word) if type(word) in (int, float) else word for word in given]


def _checked_where(given: Any) -> Any:
    """The values of each of a cell's keys, as text."""
    if not isinstance(given, dict):
        return given
    where = {}
    for key, values in given.items():
        if key not in CELL_COLUMNS:
            raise unknown_name("key of a cell", key, CELL_COLUMNS)
        texts = map(str, values if isinstance(values, list) else [values])
        where[key] = [*map(_checked_density if key == "density" else spreadsheet_safe, texts)]
    return where


def _checked_label(text: str) -> str:
    if not text.strip() or not text.isprintable():
        raise InputError(
            f"expected one line of text, not {text!r}", advice="'single quotes' keep backslashes"
        )
    return text


def _checked_sha256(text: str) -> str:
    if not re.fullmatch(r"[0-9a-fA-F]{64}", text):
        raise InputError(f"expected 64 hexadecimal digits, not {text!r}")
    return text.lower()


def _text_stands_for(key: str) -> BeforeValidator:
    """Text in place of a table gives this one key of it."""
    return BeforeValidator(lambda value: {key: value} if isinstance(value, str) else value)


# One value may stand for a list of one.
_LIST = BeforeValidator(lambda value: value if isinstance(value, list) else [value])
_NOT_EMPTY = Field(min_length=1)
_Weights = Annotated[str, AfterValidator(_checked_weights)]
_Density = Annotated[str, BeforeValidator(_checked_density)]
_Threads = Annotated[
    list[Annotated[int, Field(ge=1, le=4096)]],
    _LIST,
    _NOT_EMPTY,
    AfterValidator(lambda counts: list(dict.fromkeys(counts))),
]
_Dtypes = Annotated[list[Annotated[str, _one_of("dtype", ("float64", "int32"))]], _LIST, _NOT_EMPTY]


class _Keys(BaseModel):
    """A table of the file. An unknown key is refused, with the nearest known one."""

    model_config = ConfigDict(extra="forbid", strict=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if isinstance(given, dict):
            for key in given:
                if key not in cls.model_fields:
                    raise unknown_name("key", key, cls.model_fields)
        return given


class CodeEntry(_Keys):
    # A built-in name, or a function: "module:f" or "file.py:f".
    use: str
    name: str | None = None
    # These are for users' code.
    options: Annotated[dict[str, Any], AfterValidator(_checked_options)] = {}
    depends: Annotated[list[str], _LIST] = []


class FamilyEntry(CodeEntry):
    @model_validator(mode="after")
    def _is_known(self) -> Self:
        if ":" in self.use:
            return self
        if self.use not in FAMILIES:
            raise unknown_name("family", self.use, [*FAMILIES, "file.py:function"])
        if extra := self.model_fields_set - {"use"}:
            raise InputError(f"{self.use} is built in, and takes no {min(extra)!r}")
        return self


class AlgorithmEntry(CodeEntry):
    # It may also be an entry point or "library.so:f". A program has a command instead.
    use: str = ""
    command: Annotated[list[str], BeforeValidator(_checked_command)] = []
    label: Annotated[str, AfterValidator(_checked_label)] | None = None
    maths: bool = False
    threads: _Threads | None = None
    dtype: _Dtypes | None = None
    environment: Annotated[dict[str, str], BeforeValidator(_checked_variables)] = {}
    tolerance: Annotated[float, Field(gt=0, lt=1)] | None = None
    # The rest is for users' code.
    input: Literal["dense", "sparse", "graph"] = "dense"
    answer: Literal["text", "float64"] = "text"
    negative_weights: bool = True
    counts: str | None = None

    @model_validator(mode="after")
    def _names_one_thing(self) -> Self:
        if bool(self.use) == bool(self.command):
            raise InputError("give either `use`, for a method or a function, or a `command`")
        return self

    @model_validator(mode="after")
    def _maths_can_be_drawn(self) -> Self:
        """A bad label should show now, and not when the trials are done."""
        if self.maths and self.label:
            from matplotlib.mathtext import MathTextParser

            try:
                MathTextParser("path").parse(self.label)
            except ValueError:
                raise InputError(f"matplotlib cannot set the maths in {self.label!r}") from None
        return self


_OPTIONS: dict[str, Any] = {option.name: (option.type, None) for option in fields(Options)}
_ReadingKeys: Any = create_model("_ReadingKeys", __base__=_Keys, **_OPTIONS)


class FileEntry(_ReadingKeys):
    path: str
    name: str | None = None
    credit: str = ""
    source: str = ""
    sha256: Annotated[str, AfterValidator(_checked_sha256)] | None = None
    # TOML has no pairs.
    ends: Annotated[list[str | int], Field(min_length=2, max_length=2)] | None = None

    @property
    def options(self) -> Options:
        return Options(**self.model_dump(include=set(_OPTIONS)))


class PaperEntry(_Keys):
    cite: Annotated[str, AfterValidator(_checked_label)]
    # A CSV file of its values.
    published: str | None = None


class ClaimEntry(_Keys):
    says: Annotated[str, AfterValidator(_checked_label)]
    ratio: Annotated[list[str], Field(min_length=2, max_length=2)]
    of: str | None = None
    where: Annotated[dict[str, list[str]], BeforeValidator(_checked_where)] = {}
    at_least: Annotated[float, Field(ge=0, allow_inf_nan=False)] | None = None
    at_most: Annotated[float, Field(ge=0, allow_inf_nan=False)] | None = None

    @model_validator(mode="after")
    def _can_hold_and_can_fail(self) -> Self:
        if self.of in ("time", "seconds"):
            self.of = None
        if self.of is not None and (fault := count_fault({self.of: 0})):
            raise InputError(fault)
        if self.ratio[0] == self.ratio[1]:
            raise InputError("its ratio needs two different contenders")
        if not self.at_least and self.at_most is None:
            raise InputError("it needs a bound", advice="give at_least, at_most or both")
        if self.at_most is not None and self.at_most < (self.at_least or 0):
            raise InputError("its at_most is below its at_least, so it cannot hold")
        return self


class Block(_Keys):
    """Graphs, and what runs on them."""

    families: Annotated[
        list[Annotated[FamilyEntry, _text_stands_for("use")]], _LIST, _NOT_EMPTY
    ] = [FamilyEntry(use="random")]
    sizes: Annotated[list[Annotated[int, Field(ge=2, le=10**9)]], _LIST] = []
    densities: Annotated[list[_Density], _LIST, _NOT_EMPTY] = list(PAPER_DENSITIES)
    weights: Annotated[list[_Weights], _LIST, _NOT_EMPTY] = ["unit"]
    files: Annotated[list[Annotated[FileEntry, _text_stands_for("path")]], _LIST] = []
    algorithms: Annotated[list[Annotated[AlgorithmEntry, _text_stands_for("use")]], _LIST] = []
    graphs: Annotated[int, Field(ge=1, le=100_000)] | None = None
    counted_graphs: Annotated[int, Field(ge=0)] | None = None
    time_limit: Annotated[float, Field(gt=0, allow_inf_nan=False)] = 600.0
    precision: Annotated[float, Field(ge=0.001, lt=1)] = 0.1
    budget: Annotated[float, Field(ge=0, allow_inf_nan=False)] | None = None

    @property
    def graphs_per_cell(self) -> int:
        """Workers differ by a percent or two, and change between graphs. Fine work needs more."""
        return self.graphs or (5 if self.precision >= 0.1 else 10)

    @property
    def seconds_per_cell(self) -> float:
        """Halving the noise takes four times the calls, and the default leaves room to spare."""
        return round(0.04 / self.precision**3, 2) if self.budget is None else self.budget


class Experiment(Block):
    description: str = ""
    seed: int = 0
    threads: _Threads = [1]
    dtype: _Dtypes = ["float64"]
    baseline: str | None = None
    memory_limit: Annotated[int, BeforeValidator(_size_in_bytes)] | None = None
    # Whether to report in the form of the paper's Table 1 too.
    table1: bool = False
    also: list[Block] = []
    paper: PaperEntry | None = None
    claim: list[ClaimEntry] = []

    @property
    def blocks(self) -> list[Block]:
        """The top level, and each [[also]] with the keys that it leaves out filled in."""
        top = Block.model_construct(**{key: getattr(self, key) for key in Block.model_fields})
        blocks = [top]
        for number, block in enumerate(self.also, 1):
            given = {key: getattr(block, key) for key in block.model_fields_set}
            # A block that names only files, or only generated graphs, does not get the other kind.
            generates = not given.keys().isdisjoint(("sizes", "families", "densities", "weights"))
            if generates != ("files" in given):
                given["files" if generates else "sizes"] = []
            blocks.append(filled := top.model_copy(update=given))
            if not (filled.sizes or filled.files or block.model_fields_set & {"sizes", "files"}):
                raise InputError(f"also #{number} has no graphs", advice="give it sizes or files")
        return [block for block in blocks if block.sizes or block.files]

    @model_validator(mode="after")
    def _tests_one_paper(self) -> Self:
        if self.claim and not self.paper:
            raise InputError("claims need a [paper]", advice="add one, with its `cite`")
        if self.paper and not (self.claim or self.paper.published):
            raise InputError(
                "the paper has nothing to test", advice="give `published` or a [[claim]]"
            )
        if self.paper and self.table1:
            raise InputError("table1 = true names a paper too", advice="keep that or [paper]")
        return self

    @model_validator(mode="after")
    def _has_graphs_and_algorithms(self) -> Self:
        if not self.blocks:
            raise InputError("there are no graphs", advice="give sizes or files")
        if not all(block.algorithms for block in self.blocks):
            raise InputError(
                "there are no algorithms", advice="give some, from 'fwbench list' or your own"
            )
        return self
