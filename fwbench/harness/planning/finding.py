"""Finding the code that an experiment names, without running any of it."""

import os
import re
import shutil
import sys
from collections.abc import Iterator
from difflib import get_close_matches
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any, NamedTuple

from fwbench.algorithms.registry import METHODS
from fwbench.errors import InputError, unknown_name
from fwbench.harness.code.code import Code
from fwbench.harness.code.library import LibraryFunction
from fwbench.harness.code.program import Program
from fwbench.harness.code.protocol import PLACEHOLDER, filled
from fwbench.harness.code.python import PythonFunction
from fwbench.harness.planning.experiment import AlgorithmEntry, CodeEntry
from fwbench.harness.system import WINDOWS
from fwbench.stored.results import RUN_FILE

ENTRY_POINT_GROUP = "fwbench.algorithms"

_UNCOMPILED_SUFFIXES = {".c", ".cc", ".cpp", ".cxx", ".cu", ".f", ".f90", ".f95", ".pyx", ".rs"}
_PLACEHOLDERS = ("graph", "distances", "threads")


class Places(NamedTuple):
    """Where an experiment's names are looked for."""

    # For relative paths and modules, in order.
    folders: tuple[Path, ...]
    # For a results folder's copies: where its modules are, which win over the installed ones.
    import_folders: tuple[Path, ...] = ()

    def file(self, name: str) -> Path:
        for folder in self.folders:
            if (path := folder / Path(name).expanduser()).exists():
                return path
        raise InputError(f"{name}: there is no such file")

    def depends(self, entry: CodeEntry) -> tuple[Path, ...]:
        """A folder stands for the files beneath it."""
        return tuple(
            file for name in entry.depends for file in _beneath(self.file(name).absolute())
        )


def _beneath(path: Path) -> Iterator[Path]:
    """Hidden files, caches and results change by themselves, and are left out."""
    if path.is_file():
        yield path
    elif path.is_dir() and not (path / RUN_FILE).exists():
        for inner in sorted(path.iterdir()):
            is_loop = inner.is_symlink() and inner.is_dir()
            if not (inner.name.startswith((".", "__pycache__")) or is_loop):
                yield from _beneath(inner)


def short_name(entry: CodeEntry) -> str:
    """What a function is called, without the folders of its file."""
    source, colon, function = entry.use.rpartition(":")
    return f"{Path(source).name}{colon}{function}"


def find_function(entry: AlgorithmEntry, places: Places) -> Code:
    source, _, name = entry.use.rpartition(":")
    # The suffix alone does not tell, since a module may be called "solvers.c".
    paths = (folder / Path(source).expanduser() for folder in places.folders)
    if Path(source).suffix.lower() in _UNCOMPILED_SUFFIXES and any(map(Path.is_file, paths)):
        library = f"lib{Path(source).stem}.{'dll' if WINDOWS else 'so'}"
        raise InputError(
            f"{source} is source code. Compile it first, into a shared library, and enter that as "
            f'"{library}:{name}"; docs/programs.md shows how'
        )
    if not re.search(r"\.(so(\.\d+)*|dylib|dll)$", source, re.IGNORECASE):
        return find_python(entry, places, entry.input, entry.counts)
    if entry.input == "graph":
        raise InputError(f"{short_name(entry)}: a C function takes the dense or the sparse input")
    path = places.file(source).absolute()
    return LibraryFunction(path, name, entry.input, entry.counts, depends=places.depends(entry))


def find_python(entry: CodeEntry, places: Places, *calling: Any) -> PythonFunction:
    """`calling` gives the function's last fields."""
    location, folders = entry.use, tuple(folder.absolute() for folder in places.folders)
    if is_entry_point := ":" not in location:
        registered = {point.name: point for point in entry_points(group=ENTRY_POINT_GROUP)}
        if location not in registered:
            others = [*registered, "file.py:function", "library.so:function"]
            raise unknown_name("algorithm", location, [*METHODS, *others])
        location = registered[location].value
    module, _, name = location.rpartition(":")
    source = places.file(module).absolute() if module.endswith(".py") else module
    first = places.import_folders
    if isinstance(source, str) and not is_entry_point:
        first += folders
    return PythonFunction(source, name, first, folders, *calling, depends=places.depends(entry))


def find_program(entry: AlgorithmEntry, options: dict[str, Any], places: Places) -> Program:
    """It runs in the first of the folders. One that is missing fails its trials, and no more."""
    _check_placeholders(entry.command, options)
    texts = {name: str(v).lower() if type(v) is bool else v for name, v in options.items()}
    command = [filled(argument, texts) for argument in entry.command]
    folder, named = places.folders[0].absolute(), list[Path]()
    # One experiment file serves every system, so "./apsp" also names apsp.exe.
    if WINDOWS and any(_files_named(f"{command[0]}.exe", places)):
        command[0] += ".exe"
    on_path = None if Path(command[0]).name != command[0] else shutil.which(command[0])
    if on_path:
        # Windows looks in this process's own folders first, and for .exe files alone.
        command[0] = str(Path(on_path).absolute()) if WINDOWS else command[0]
        named.append(Path(on_path).absolute())
    for at, argument in enumerate(command):
        for prefix, path in () if at == 0 and on_path else _files_named(argument, places):
            named.append(path)
            if at == 0 or not (folder / argument.removeprefix(prefix)).is_file():
                command[at] = f"{prefix}{path}"
    named = [path for path in named if not _is_installed(path)]
    own = named[0] if named else folder / Path(command[0]).name
    python_path = os.environ.get("PYTHONPATH", "")
    depends = (*named, *places.depends(entry))
    is_raw = entry.answer == "float64"
    return Program(tuple(command), folder, own, is_raw, python_path, depends=depends)


def _check_placeholders(command: list[str], options: dict[str, Any]) -> None:
    used, known = set(PLACEHOLDER.findall(" ".join(command))), [*_PLACEHOLDERS, *options]
    for word in used.difference(known):
        if get_close_matches(word, known, cutoff=0.75):
            raise unknown_name("placeholder", word, known)
    for name in options:
        if name in _PLACEHOLDERS:
            raise InputError(f"{name!r} cannot name an option, since fwbench fills in {{{name}}}")
        if name not in used:
            raise InputError(
                f"the option {name!r} is not used", advice=f"put {{{name}}} in command"
            )


def _files_named(argument: str, places: Places) -> Iterator[tuple[str, Path]]:
    """The file that an argument names, if any, after what precedes it, such as "--table="."""
    flag, equals, _ = argument.partition("=")
    # A plain word may just happen to be the name of a file in the current directory.
    folders = places.folders if re.search(r"[./\\]", argument) else places.folders[:1]
    for prefix in ("", flag + equals):
        for folder in folders:
            path = folder.absolute() / os.path.expanduser(argument.removeprefix(prefix))  # noqa: PTH111
            # Unlike pathlib, this takes any text, however long.
            if os.path.isfile(path):  # noqa: PTH113
                yield prefix, path
                return


def _is_installed(program: Path) -> bool:
    """An interpreter is no part of the user's code."""
    homes = ["/bin", "/usr/bin", str(Path(sys.executable).parent), f"{sys.base_prefix}/bin"]
    if WINDOWS:
        homes += [sys.base_prefix, *(os.environ["SYSTEMROOT"] + end for end in ("", "/System32"))]
    return program.parent in map(Path, homes) or program.parent.name == "shims"
