"""Noticing which files a user's code comes from, so that an edit reruns it and no other.

Files are noted as they load, which also finds those that only a large graph asks for.
"""

import ctypes
import os
import re
import sys
import sysconfig
import tempfile
from collections.abc import Callable
from contextlib import suppress
from importlib.machinery import ModuleSpec, SourceFileLoader
from pathlib import Path
from types import CodeType
from typing import Any, NamedTuple

from fwbench.files import file_digest
from fwbench.harness.system import mapped_libraries

_PACKAGE = Path(__file__).resolve().parents[2]
_SYSTEM = re.compile(r"/(usr/)?lib(32|64)?/|/System/|(?i:\w:/Windows/)|.*/(site|dist)-packages/")


class Loaded(NamedTuple):
    """A file that a user's code comes from, or depends on."""

    name: str
    digest: str
    path: Path
    # For a module: the entry of the search path that it was found in.
    import_folder: Path | None = None


class FreshLoader(SourceFileLoader):
    """Skips the bytecode cache, which misses a quick edit that keeps the file's size."""

    def get_code(self, fullname: str) -> CodeType:
        return self.source_to_code(self.get_data(self.path), self.path)


class UserCode:
    """The files of one contender: its own file or package, and whatever else is not installed."""

    def __init__(self, own: Path, on_load: Callable[[Loaded], None]) -> None:
        self._own, self._on_load = own.resolve(), on_load
        self._folder = self._own.parent
        python = [sysconfig.get_path("stdlib"), f"{sys.prefix}/lib", f"{sys.base_prefix}/lib"]
        python += [f"{sys.base_prefix}/{folder}" for folder in ("DLLs", "Library")]
        self._on_other_drives: dict[str, Path] = {}
        self._installed = [_PACKAGE, *(Path(folder).resolve() for folder in python)]
        self._seen = mapped_libraries()
        # These hooks stay for the rest of the process, which runs this code alone.
        sys.meta_path.insert(0, self)
        self._watch_ctypes()
        self._disable_numba_cache()
        if self._own.is_file():
            self.note(self._own)
            # A copy must also stand under the name of a link to it.
            self.note(own)

    def note(self, file: str | Path, import_folder: Path | None = None) -> None:
        """Report `file`, if it is the user's and has not been seen."""
        if (import_folder or str(file) not in self._seen) and self._is_users(Path(file)):
            self._on_load(
                self.describe(self.name(Path(file)))._replace(import_folder=import_folder)
            )
        self._seen.add(str(file))

    def note_again(self) -> None:
        """Report its own file as it is now."""
        if self._own.is_file():
            self._on_load(self.describe(self.name(self._own)))

    def note_libraries(self) -> None:
        """Libraries that came through cffi, or with another one, show only in the memory map."""
        for library in mapped_libraries():
            self.note(library)

    def name(self, path: Path) -> str:
        """A name that holds when the project moves, and does not give the user's name away."""
        path, home = path.parent.resolve() / path.name, Path.home().resolve()
        if path.is_relative_to(home) and not self._folder.is_relative_to(home):
            return f"~/{path.relative_to(home).as_posix()}"
        if path.drive.lower() != self._folder.drive.lower():
            # No relative path leads there.
            self._on_other_drives[name := f"(another drive)/{path.name}"] = path
            return name
        return Path(os.path.relpath(path, self._folder)).as_posix()

    def describe(self, name: str) -> Loaded:
        """The file of this name, as it is now."""
        path = self._on_other_drives.get(name, self._folder / Path(name).expanduser())
        path, digest = Path(os.path.normpath(path)), "absent"
        with suppress(OSError):
            digest = file_digest(path)
        return Loaded(name, digest, path)

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        """Python calls this for every import. The other finders do the finding."""
        others = (f for f in sys.meta_path if f is not self and hasattr(f, "find_spec"))
        spec = next(filter(None, (finder.find_spec(name, path, target) for finder in others)), None)
        if spec and spec.has_location and spec.origin and self._is_users(Path(spec.origin)):
            levels = name.count(".") + (spec.submodule_search_locations is not None)
            above = Path(spec.origin).absolute().parents
            self.note(spec.origin, above[min(levels, len(above) - 1)].resolve())
            if type(spec.loader) is SourceFileLoader:
                spec.loader = FreshLoader(name, spec.origin)
        return spec

    def _is_users(self, file: Path) -> bool:
        """Whether `file` is in the code's own package, or is not installed."""
        path = file.resolve()
        installed = _SYSTEM.match(path.as_posix()) or any(map(path.is_relative_to, self._installed))
        return path.is_relative_to(self._own) or not installed

    def _watch_ctypes(self) -> None:
        """A library is noted before it runs, since it may crash the process."""
        load = ctypes.CDLL.__init__

        def noting(library: ctypes.CDLL, name: Any, *arguments: Any, **keywords: Any) -> None:
            new = name is not None and os.fsdecode(name) not in self._seen
            if new and {os.sep, "/"} & set(os.fsdecode(name)):
                self.note(os.fsdecode(name))
            load(library, name, *arguments, **keywords)
            if new:
                self._seen.add(os.fsdecode(name))
                self.note_libraries()

        ctypes.CDLL.__init__ = noting  # type: ignore[assignment, method-assign]

    def _disable_numba_cache(self) -> None:
        """numba's cache misses edits to a function's callees, and would have old code timed."""
        import numba

        from fwbench.runtime.compiled import internals

        if internals is not None:
            internals.disable_cache(self._is_users)
        else:
            self._empty_cache = tempfile.TemporaryDirectory()
            numba.config.CACHE_DIR = self._empty_cache.name
