"""The algorithms in a race: from an experiment's entries to contenders, with sweeps spelt out."""

import json
import re
from dataclasses import dataclass
from importlib.metadata import entry_points
from itertools import product
from pathlib import Path
from typing import Any

from fwbench.algorithms.registry import METHODS, Method
from fwbench.errors import InputError, unknown_name
from fwbench.harness.planning.experiment import AlgorithmEntry, Experiment
from fwbench.stored.run import ContenderRecord

ENTRY_POINT_GROUP = "fwbench.algorithms"

# The keys that say how a user's function is called.
_CALL_KEYS = {"input", "negative_weights", "counts", "depends"}
_MOST_COMBINATIONS = 1000

_UNCOMPILED_SUFFIXES = {".c", ".cc", ".cpp", ".cxx", ".cu", ".f", ".f90", ".f95", ".pyx", ".rs"}


@dataclass(frozen=True)
class PlugIn(Method):
    """A user's function. Its `location` is "file:function" or "module:function"."""

    input: str = "dense"
    # The function, beside this one, that also counts its relaxations.
    counts: str | None = None
    # Files that it needs, other than code that it loads.
    depends: tuple[Path, ...] = ()
    # Where its imports are looked for.
    folders: tuple[Path, ...] = ()


@dataclass(frozen=True)
class Contender:
    """A method with one choice of settings."""

    record: ContenderRecord
    method: Method

    @property
    def name(self) -> str:
        return self.record.name


def find_contenders(
    entry: AlgorithmEntry, experiment: Experiment, folders: tuple[Path, ...]
) -> list[Contender]:
    """One contender, or one for each combination of the values that `entry` sweeps."""
    method = _built_in(entry) if entry.use in METHODS else _plug_in(entry, folders)
    base = entry.name or method.name
    label = entry.label or base
    if base != method.name or isinstance(method, PlugIn):
        _check_name(base)
    scalar = entry.use in METHODS and method.is_scalar
    if entry.dtype not in (None, ["float64"]) and not scalar:
        raise InputError(f"{base} takes no 'dtype', which is for the built-in scalar methods")
    threads = (entry.threads or experiment.threads) if method.threaded else [1]
    dtypes = (entry.dtype or experiment.dtype) if scalar else ["float64"]
    swept = {key: value for key, value in entry.options.items() if isinstance(value, list)}
    if len(threads) > 1:
        swept["threads"] = threads
    if len(dtypes) > 1:
        swept["dtype"] = dtypes
    contenders = []
    for values in product(*swept.values()):
        sweep = dict(zip(swept, values, strict=True))
        shown = {key: _shown(value) for key, value in sweep.items()}
        settings = ", ".join(f"{key} = {value}" for key, value in shown.items())
        options = entry.options | sweep
        record = ContenderRecord(
            name=base + "".join(f"@{key}={value}" for key, value in shown.items()),
            label=f"{label} ({settings})" if settings else label,
            maths=entry.maths,
            base=base,
            base_label=label,
            sweep=sweep,
            use=method.name,
            threads=options.pop("threads", threads[0]),
            dtype=options.pop("dtype", dtypes[0]) if scalar else "float64",
            options=options,
            environment=entry.environment,
            tolerance=entry.tolerance,
            call=entry.model_dump(include=_CALL_KEYS) if isinstance(method, PlugIn) else {},
        )
        contenders.append(Contender(record, method.in_type(record.dtype)))
        if len(contenders) > _MOST_COMBINATIONS:
            raise InputError(f"{base} sweeps over more than {_MOST_COMBINATIONS:,} combinations")
    return contenders


def find_file(name: str, folders: tuple[Path, ...]) -> Path:
    for folder in folders:
        if (path := folder / Path(name).expanduser()).exists():
            return path
    raise InputError(f"{name}: there is no such file")


def is_library(source: str) -> bool:
    """Whether a plug-in's source, which stands before the colon, is a shared library."""
    return bool(re.search(r"\.(so(\.\d+)*|dylib)$", source))


def is_file(source: str) -> bool:
    """Whether a plug-in's source is a path, and not the name of a module."""
    return source.endswith(".py") or is_library(source)


def _built_in(entry: AlgorithmEntry) -> Method:
    """The method that `entry` names, if it takes the keys that `entry` gives."""
    if extra := entry.model_fields_set & {*_CALL_KEYS, "options"}:
        raise InputError(f"{entry.use} is built in, and takes no {min(extra)!r}")
    method = METHODS[entry.use]
    if not method.threaded and entry.threads not in (None, [1]):
        raise InputError(f"{entry.use} runs on one thread, and takes no other 'threads'")
    return method


def _plug_in(entry: AlgorithmEntry, folders: tuple[Path, ...]) -> PlugIn:
    """Find the function that `entry` names, without running any of its code."""
    name = location = entry.use
    if ":" not in entry.use:
        registered = {point.name: point for point in entry_points(group=ENTRY_POINT_GROUP)}
        if entry.use not in registered:
            others = [*registered, "file.py:function", "library.so:function"]
            raise unknown_name("algorithm", entry.use, [*METHODS, *others])
        location = registered[entry.use].value
    source, _, function = location.rpartition(":")
    # The suffix alone does not tell, since a module may be called "solvers.c".
    paths = (folder / Path(source).expanduser() for folder in folders)
    if Path(source).suffix.lower() in _UNCOMPILED_SUFFIXES and any(map(Path.is_file, paths)):
        raise InputError(
            f"{source} is source code. Compile it first, into a shared library, and enter that as "
            f'"lib{Path(source).stem}.so:{function}"; docs/experiments.md shows how'
        )
    if is_file(source):
        name = f"{Path(source).name}:{function}"
        location = f"{find_file(source, folders).absolute()}:{function}"
    if is_library(source) and entry.input != "dense":
        raise InputError(f"{name}: a function in a shared library takes the dense input only")
    return PlugIn(
        name,
        "a user's function",
        location,
        entry.negative_weights,
        threaded=True,
        input=entry.input,
        counts=entry.counts,
        depends=tuple(find_file(file, folders).absolute() for file in entry.depends),
        folders=tuple(folder.absolute() for folder in folders),
    )


def _check_name(name: str) -> None:
    if name in METHODS or not re.match(r"\w", name) or not name.isprintable():
        raise InputError(
            f"{name!r} cannot name an algorithm: start with a letter, and avoid the built-in names"
        )


def _shown(value: Any) -> str:
    """A swept value in a name. Commas separate names on the command line, so it has none."""
    if not (isinstance(value, str) and value.isprintable()):
        value = json.dumps(value, separators=(";", ":"))
    return str(value).replace(",", ";")
