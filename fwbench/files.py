"""Files: reading, digesting, and writing without losing any or turning text into formulas."""

import hashlib
import os
import re
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from fwbench.errors import InputError

_LARGEST_TEXT = 2**26
_PLAIN_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


@contextmanager
def atomic_write(path: Path) -> Iterator[BinaryIO]:
    """Yield a binary file that replaces `path` only once it is complete and on disk."""
    partial = path.with_name(f".{path.name}.{secrets.token_hex(4)}.partial")
    try:
        with partial.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        _replace(partial, path)
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from None
    finally:
        with suppress(OSError):
            partial.unlink()


def _replace(partial: Path, path: Path) -> None:
    """Windows refuses while either file is open, as a virus scanner has them for a moment."""
    for _ in range(20 if os.name == "nt" else 0):
        with suppress(PermissionError):
            partial.replace(path)
            return
        time.sleep(0.05)
    partial.replace(path)


def spreadsheet_safe(text: str) -> str:
    """Prefix an apostrophe to text that a spreadsheet would run as a formula."""
    risky = text.startswith(("\t", "\r")) or text.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{text}" if risky and not _PLAIN_NUMBER.fullmatch(text) else text


def unguarded(text: str) -> str:
    """Text as it was before `spreadsheet_safe`."""
    return text[1:] if text.startswith("'") and spreadsheet_safe(text[1:]) == text else text


def decoded(content: bytes) -> str:
    """The text of a file that a person wrote, in UTF-8 or with a mark for UTF-16."""
    try:
        return content.decode(
            "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        )
    except UnicodeDecodeError:
        raise InputError("this is not UTF-8 text", advice="save it as that") from None


def digest_of(content: bytes) -> str:
    """Text has one digest, whichever system's line ends it has."""
    is_text = b"\0" not in content and len(content) <= _LARGEST_TEXT
    return hashlib.sha256(content.replace(b"\r\n", b"\n") if is_text else content).hexdigest()[:12]


def file_digest(path: Path) -> str:
    """`digest_of` its content, without holding a large file in memory."""
    with path.open("rb") as file:
        if os.fstat(file.fileno()).st_size <= _LARGEST_TEXT:
            return digest_of(file.read())
        return hashlib.file_digest(file, "sha256").hexdigest()[:12]


def file_stem(text: str) -> str:
    """Text as one part of a path, which can lead nowhere else."""
    return re.sub(r"[^\w-]", "_", text)
