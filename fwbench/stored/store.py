"""Writing a results folder: one run at a time, each trial on disk as soon as it ends."""

import csv
import io
import os
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager, ExitStack
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from fwbench.errors import InputError
from fwbench.files import atomic_write
from fwbench.stored.ownership import require_room_for_run
from fwbench.stored.results import RUN_FILE, TRIALS_FILE, complete_lines, read_records
from fwbench.stored.run import RunRecord
from fwbench.stored.sources import AS_RUN, copies_in, copy_along
from fwbench.stored.trial import COLUMNS, Trial, packed

SET_ASIDE = "set-aside"
_LOCK_FILE = ".lock"


class Store(AbstractContextManager["Store"]):
    """A locked results folder. The lock ends with the process, however that ends."""

    def __init__(self, folder: Path) -> None:
        self.folder, self._path = folder, folder / TRIALS_FILE
        require_room_for_run(folder)
        self._held = ExitStack()
        self._lock()

    def __exit__(self, *_: object) -> None:
        self._held.close()

    def begin(self, run: RunRecord, kept: list[Trial]) -> Path | None:
        """Record `run`, and leave only `kept` in trials.csv.

        If that takes any trial away, the folder's record is first copied; this returns where to.
        Each step is atomic and leaves a folder that opens, so a crash between two loses nothing.
        """
        content = complete_lines(self._path.read_bytes())
        earlier, stored = run, list[Trial]()
        if (self.folder / RUN_FILE).exists():
            earlier, stored = read_records(self.folder)
        copy = self._set_aside(earlier) if len(kept) < len(stored) else None
        if copy or (content and not content.startswith(_line(COLUMNS))):
            content = b"".join([_line(COLUMNS), *map(_row, kept)])
            with atomic_write(self._path) as file:
                file.write(content)
            _sync(self.folder)
        self.describe(run)
        for outdated in {*copies_in(self.folder, earlier)} - {*copies_in(self.folder, run)}:
            (self.folder / outdated).unlink()
        # Only now, since Windows cannot replace a file that is open.
        self._file = self._held.enter_context(self._path.open("ab", buffering=0))
        # A torn last line is cut off, so that its trial is run again.
        self._file.truncate(len(content))
        if not content:
            self._append(_line(COLUMNS))
        return copy

    def describe(self, run: RunRecord) -> None:
        """Write run.json."""
        with atomic_write(self.folder / RUN_FILE) as file:
            file.write(f"{run.model_dump_json(indent=1)}\n".encode())

    def keep(self, copies: Mapping[str, bytes], programs: list[str]) -> None:
        """Write these copies of the user's files, which run.json lists already."""
        for name, content in copies.items():
            path = self.folder / AS_RUN / name
            path.parent.mkdir(parents=True, exist_ok=True)
            with atomic_write(path) as file:
                file.write(content)
            if name in programs:
                path.chmod(0o755)

    def add(self, trial: Trial) -> None:
        self._append(_row(trial))

    def _lock(self) -> None:
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            self._path.open("ab").close()
            self._held.enter_context(FileLock(self.folder / _LOCK_FILE, timeout=0))
        except Timeout:
            raise InputError(
                f"another run is writing to {self.folder}",
                advice="wait for it, or choose another --out",
            ) from None
        except (OSError, NotImplementedError) as error:
            cause = getattr(error, "strerror", "its file system has no locks")
            advice = "close any program that has trials.csv open" if self._path.exists() else ""
            raise InputError(
                f"cannot write to the folder {self.folder}: {cause}", advice=advice
            ) from None

    def _set_aside(self, run: RunRecord) -> Path:
        """Copy the record to the next numbered folder, which appears only once it is complete."""
        copies = self.folder / SET_ASIDE
        partial = copies / ".partial"
        partial.mkdir(parents=True, exist_ok=True)
        for name in (TRIALS_FILE, RUN_FILE):
            with atomic_write(partial / name) as file:
                file.write((self.folder / name).read_bytes())
        copy_along(self.folder, run, partial)
        _sync(partial)
        numbers = [int(path.name) for path in copies.iterdir() if path.name.isdecimal()]
        copy = partial.rename(copies / str(max(numbers, default=0) + 1))
        _sync(copies)
        return copy

    def _append(self, left: bytes) -> None:
        try:
            while left:
                left = left[self._file.write(left) :]
            os.fsync(self._file.fileno())
        except OSError as error:
            raise InputError(
                f"cannot write {self._path}: {error.strerror}. Finished trials are kept",
                advice="make room, then run the same command again",
            ) from None


def _row(trial: Trial) -> bytes:
    return _line(_csv_value(value) for _, value in trial)


def _csv_value(value: Any) -> Any:
    if isinstance(value, dict):
        return packed(value)
    if isinstance(value, tuple):
        return " ".join(str(_csv_value(part)) for part in value)
    return f"{value:.6g}" if isinstance(value, float) else value


def _line(cells: Iterable[Any]) -> bytes:
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(cells)
    return line.getvalue().encode()


def _sync(folder: Path) -> None:
    """Wait until its list of files is on disk. Windows cannot open a folder to ask for that."""
    if os.name == "nt":
        return
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
