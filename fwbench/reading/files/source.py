"""From a file, a pipe or an archive to UTF-8 with plain line ends. The only place that decodes."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import sys
import zipfile
import zlib
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import IO, Any, NamedTuple

from fwbench.errors import Doubt, InputError
from fwbench.reading.files.document import MEMORY_PER_BYTE, check_unpacked, line_error
from fwbench.reading.files.formats import FORMATS
from fwbench.reading.files.unread import refuse_binary
from fwbench.reading.options import flag
from fwbench.reading.tables.columns import listed
from fwbench.resources import require_memory

_FIRST_READ = 2 * 2**20
_LATER_READS = 64 * 2**20

_ARCHIVES: tuple[tuple[bytes, Callable[[Any], Any]], ...] = (
    (rb"\x1f\x8b", gzip.open),
    (rb"BZh[1-9]1AY&SY", bz2.open),
    (rb"\xfd7zXZ\x00", lzma.open),
)
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_BESIDE_THE_DATA = re.compile(r"(?i)/$|^__MACOSX/|(^|/)(\.DS_Store|(readme|licen[sc]e)[^/]*)$")
_NOT_UTF8 = re.compile("[\\udc80-\\udcff]+")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def display_name(path: str | os.PathLike[str] | IO[Any]) -> str:
    if isinstance(path, str | os.PathLike):
        return "standard input" if path == "-" else os.fspath(path)
    return str(getattr(path, "name", "the open file"))


class Content(NamedTuple):
    # An archive's member goes by its own name.
    name: str
    # UTF-8 with plain line ends, unless there is a binary format.
    data: bytes
    binary_format: str | None
    notes: list[str]


def load(
    path: str | os.PathLike[str] | IO[Any],
    encoding: str | None,
    preview: Callable[[Content], None] | None,
) -> Content:
    """A long text file's first lines go to `preview` first."""
    name = display_name(path)
    with ExitStack() as stack:
        stream, compressed = _unpacked(_opened(path, stack, encoding))
        try:
            if stream.peek(4).startswith(_ZIP):
                packed = _read_all(stream, stream.read(_FIRST_READ), compressed)
                member = _only_member(archive := zipfile.ZipFile(io.BytesIO(packed)))
                if isinstance(member, str):
                    return Content(name, packed, member, [])
                name, stream, compressed = member.filename, archive.open(member), True
            start = stream.read(_FIRST_READ)
            refuse_binary(start)
            if start.startswith(_ZIP):
                raise InputError("the zip archive holds another, or a workbook; unpack it first")
            if not start.startswith(b"PK") and (format := _binary_format(start)):
                return Content(name, _read_all(stream, start, compressed, 2), format, [])
            if preview and len(start) == _FIRST_READ:
                with suppress(LookupError, UnicodeError):
                    text = start.decode(encoding or _unicode_form(start), "replace")
                    preview(Content(name, _tidy(text.encode()).rpartition(b"\n")[0], None, []))
            data = _read_all(stream, start, compressed)
        except (EOFError, OSError, lzma.LZMAError, zlib.error, zipfile.BadZipFile) as error:
            if not compressed and isinstance(error, OSError):
                raise
            raise InputError(f"the compressed data is damaged or truncated: {error}") from None
        except NotImplementedError as error:
            raise InputError(f"the zip archive cannot be unpacked here: {error}") from None
    if encoding is None and data.isascii() and _unicode_form(data) == "utf-8":
        return Content(name, _tidy(data), None, [])
    text, notes = _decode(data) if encoding is None else (_decode_as(data, encoding), [])
    return Content(name, _tidy(text.encode(errors="replace")), None, notes)


def _only_member(archive: zipfile.ZipFile) -> zipfile.ZipInfo | str:
    """The one file that a zip archive holds, or the format of which the archive is the wrapping."""
    members = [one for one in archive.infolist() if not _BESIDE_THE_DATA.search(one.filename)]
    names = [member.filename for member in members]
    check_unpacked(sum(member.file_size for member in members))
    if any(member.flag_bits & 1 for member in members):
        raise InputError("the zip archive needs a password; unpack it first")
    if format := _binary_format("\n".join(["PK", *names]).encode()):
        return format
    if len(members) != 1:
        raise InputError(
            f"the archive holds {len(names)} files, not one; unpack one of {listed(names)}"
        )
    return members[0]


def _binary_format(start: bytes) -> str | None:
    known = (name for name, one in FORMATS.items() if one.magic and re.match(one.magic, start))
    return next(known, None)


def _read_all(stream: Any, start: bytes, compressed: bool, factor: int = MEMORY_PER_BYTE) -> bytes:
    chunks = [start]
    if not compressed and stream.seekable():
        # One read spares a copy of the whole file.
        begin = stream.tell() - len(chunks[0])
        size = stream.seek(0, os.SEEK_END) - begin
        require_memory(factor * size, "reading it")
        stream.seek(begin)
        return bytes(stream.read(size))
    while chunk := stream.read(_LATER_READS):
        chunks.append(chunk)
        size = sum(map(len, chunks))
        if compressed:
            check_unpacked(size, factor)
        else:
            require_memory(factor * size, "reading it")
    return b"".join(chunks)


def _opened(path: str | os.PathLike[str] | IO[Any], stack: ExitStack, encoding: str | None) -> Any:
    if not isinstance(path, str | os.PathLike):
        content = path.read()
        if isinstance(content, str) and encoding is not None:
            raise InputError(f"{flag('encoding')} does not apply to a file that is open as text")
        binary = content.encode() if isinstance(content, str) else content
        return io.BufferedReader(io.BytesIO(binary))
    if path == "-":
        return _opened(sys.stdin, stack, encoding) if not _peekable(sys.stdin) else sys.stdin.buffer
    return stack.enter_context(Path(path).open("rb"))


def _peekable(stream: Any) -> bool:
    return hasattr(getattr(stream, "buffer", None), "peek")


def _unpacked(stream: Any) -> tuple[Any, bool]:
    """The stream of the content, and whether that was compressed."""
    start = stream.peek(16)
    for signature, unpack in _ARCHIVES:
        if re.match(signature, start):
            return unpack(stream), True
    return stream, False


def _unicode_form(data: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32, whichever the first bytes suggest."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each ASCII character.
    even, odd = (data[start:400:2].count(0) for start in (0, 1))
    if abs(even - odd) > len(data[:400]) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def _decode(data: bytes) -> tuple[str, list[str]]:
    encoding = _unicode_form(data)
    try:
        return data.decode(encoding), []
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        if encoding != "utf-8" or data.startswith(codecs.BOM_UTF8):
            raise line_error(line, f"the text is not valid {encoding.upper()}") from None
    if declared := re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)", data):
        with suppress(LookupError, ValueError):
            return data.decode(declared[1].decode()), []
    try:
        said = f"text that is not UTF-8, first on line {line}, is read as Windows-1252"
        note = Doubt(f"{said}; choose with {flag('encoding')}")
        # Byte by byte, since one edit in another program can leave a file with both.
        return _NOT_UTF8.sub(_as_windows, data.decode(errors="surrogateescape")), [note]
    except UnicodeDecodeError:
        raise line_error(
            line, f"this is neither UTF-8 nor Windows-1252 text; see {flag('encoding')}"
        ) from None


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise line_error(line, f"the text is not valid {encoding}") from None
    except (LookupError, TypeError, UnicodeError):
        raise InputError(f"unknown encoding {encoding!r}; try utf-8, cp1250 or cp932") from None


def _as_windows(run: re.Match[str]) -> str:
    return run[0].encode(errors="surrogateescape").decode("cp1252")


def _tidy(data: bytes) -> bytes:
    """With plain line ends, and without a byte-order mark."""
    # Old DOS programs end a file with Ctrl-Z.
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if (at := data.find(b"\0")) >= 0:
        line = data.count(b"\n", 0, at) + 1
        raise line_error(line, "a NUL byte; this is not text, nor a binary format that is read")
    return data
