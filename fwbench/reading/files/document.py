"""A file's text, with what line-based readers share: lines, counts and blocks of rows."""

import io
import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from fwbench.errors import Doubt, InputError, TooLargeError, clipped
from fwbench.reading.files.cells import BLANKS, read_block
from fwbench.reading.tables.number_text import is_count, parse_number
from fwbench.reading.tables.table import Table
from fwbench.resources import format_bytes, require_memory

# How deep GML lists and XML elements may nest.
MAX_NESTING = 100
MAX_DECOMPRESSED = 10**9
# Parsing takes about this many bytes of memory for each byte of text.
MEMORY_PER_BYTE = 6


class Line(NamedTuple):
    number: int
    text: str
    # Where it starts in the document.
    offset: int

    def error(self, cause: str) -> InputError:
        return line_error(self.number, cause)

    def count_in(self, word: str, role: str) -> int:
        if not is_count(word):
            raise self.error(f"{role} must be a whole number, not {clipped(word)}")
        return int(word)

    def vertex_in(self, word: str, n: int) -> int:
        """The row of a vertex that is numbered from 1."""
        if not 1 <= self.count_in(word, "a vertex") <= n:
            raise self.error(f"vertex {word} is not one of 1 to {n}")
        return int(word) - 1

    def weight_in(self, word: str) -> float:
        if "," in word or not (weight := parse_number(word)) > -math.inf:
            raise self.error(f"the weight {clipped(word)} is not a usable number")
        return weight

    def following(self) -> "Line":
        """The start of the next line."""
        return Line(self.number + 1, "", self.offset + len(self.text.encode()) + 1)


def line_error(number: int, cause: str) -> InputError:
    return InputError(cause, place=f"line {number}")


def check_unpacked(size: int, factor: int = MEMORY_PER_BYTE) -> None:
    if size > MAX_DECOMPRESSED:
        raise TooLargeError(
            f"it unpacks to more than the limit of {format_bytes(MAX_DECOMPRESSED)}; "
            "if that is right, unpack or load it yourself first"
        )
    require_memory(factor * size, "reading it")


@dataclass(frozen=True, eq=False)
class Document:
    name: str
    # UTF-8, with plain line ends. pandas reads it without a copy.
    data: bytes
    # Raises if a graph of so many vertices is too large.
    check_size: Callable[[int], None]
    # A table's delimiter, where it is known beforehand.
    delimiter: str | None = None

    @cached_property
    def text(self) -> str:
        return self.data.decode()

    def holds(self, characters: str, start: Line) -> bool:
        """Whether any of `characters` occurs from `start` on: a cheap way to rule work out."""
        return any(self.data.find(mark.encode(), start.offset) >= 0 for mark in characters)

    def lines(self, comments: tuple[str, ...] = (), *, blank: bool = False) -> Iterator[Line]:
        """The lines that do not start with one of `comments`, without blank ones by default."""
        offset = 0
        for number, raw in enumerate(io.BytesIO(self.data), 1):
            text = raw.decode().removesuffix("\n")
            if (text.strip() or blank) and not text.lstrip().startswith(comments):
                yield Line(number, text, offset)
            offset += len(raw)

    def error_at_end(self, cause: str) -> InputError:
        return line_error(self.data.rstrip().count(b"\n") + 1, cause)

    def declared_vertices(self, line: Line, word: str) -> int:
        n = line.count_in(word, "the number of vertices")
        try:
            self.check_size(n)
        except TooLargeError as error:
            raise error.located(f"line {line.number}") from None
        return n

    def check_count(self, found: int, declared: int, things: str, declaration: Line) -> None:
        if found != declared:
            hint = "; is it truncated?" if found < declared else ""
            raise self.error_at_end(
                f"the file ends after {found:,} {things}, "
                f"but line {declaration.number} declares {declared:,}{hint}"
            )

    def check_edge_count(self, found: int, declared: int, declaration: Line) -> list[str]:
        """For formats whose writers differ on whether an undirected edge counts once or twice."""
        if found and declared == 2 * found:
            said = f"line {declaration.number} declares {declared:,} edges, and half as many follow"
            return [Doubt(f"{said}; each is taken to have been counted in both directions")]
        if found != 2 * declared:
            self.check_count(found, declared, "edges", declaration)
        return []

    def table(
        self,
        start: Line,
        width: int,
        *,
        delimiter: str = BLANKS,
        drop: tuple[str, str] | None = None,
        as_text: Sequence[int] = (),
    ) -> Table:
        """The rows from `start` on. See `read_block`.

        `drop` holds some characters and a pattern: if any of them occurs, all matches go.
        """
        data, offset = self.data, start.offset
        if drop and self.holds(drop[0], start):
            data, offset = re.sub(drop[1].encode(), b"", data[offset:], flags=re.MULTILINE), 0
        return read_block(data, offset, start.number, width, delimiter, as_text)
