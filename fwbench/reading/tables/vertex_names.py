"""The names of a table's vertices: when two spellings are one vertex, and one is two."""

import re
import unicodedata
from collections.abc import Hashable, Sequence
from decimal import Decimal

import numpy as np
import pandas as pd

from fwbench.errors import Doubt, clipped
from fwbench.reading.tables.number_text import MISSING, is_number
from fwbench.reading.tables.table import Ends, Table

MOST_COMPARED = 10_000
_SPELT_WHOLE = re.compile(r"(0|[1-9][0-9]*)(\.0+)?|[0-9](\.[0-9]+)?[eE]\+[0-9]{2}")


def in_one_spelling(table: Table, vertices: Ends) -> Ends:
    """R writes the id 100000 as 1e+05, and pandas writes 7 as 7.0 in a column of floats."""
    labels, tails, heads = vertices
    if not all(isinstance(label, str) for label in labels[:100]):
        return vertices
    if not _SPELT_WHOLE.fullmatch(str(labels[0]) if labels else ""):
        return vertices
    texts = list(map(str, labels))
    if (joined := "".join(texts)).isdigit() or not all(map(_SPELT_WHOLE.fullmatch, texts)):
        return vertices
    values = [Decimal(text) for text in texts]
    if any(value != int(value) for value in values):
        return vertices
    codes, numbers = pd.factorize(np.array([int(value) for value in values], object), sort=True)
    if len(numbers) == len(labels) and "+" not in joined:
        return vertices
    table.notes.append("vertices are whole numbers, however they are spelt")
    for text, value in zip(texts, values, strict=True):
        if len(value.as_tuple().digits) > 3 and int(value.as_tuple().exponent) > 0:
            table.notes.append(Doubt(f"the vertex {text} may have lost digits when it was written"))
            break
    return list(map(str, numbers)), codes[tails], codes[heads]


def name_doubts(labels: Sequence[Hashable]) -> list[str]:
    """Signs that names are not what they seem, such as Bern beside bern, or NA among numbers."""
    texts = list(map(str, labels[:MOST_COMPARED]))
    if (joined := "".join(texts)).isascii() and joined.isdigit() and len(set(texts)) == len(texts):
        return []
    if (gaps := MISSING.intersection(texts)) and sum(map(is_number, texts)) == len(texts) - 1 > 0:
        return [Doubt(f"{clipped(min(gaps))} is read as a vertex, not as a missing value")]
    seen: dict[str, Hashable] = {}
    for label, text in zip(labels, texts, strict=False):
        if text.startswith(("(", "[", "{")) and not re.search(r"[)\]}]", text):
            return [Doubt(f"{clipped(text)} is read as a vertex; remove brackets around rows")]
        plain = unicodedata.normalize("NFKC", text).casefold().strip().removesuffix(".0")
        if (other := seen.setdefault(plain.rstrip("."), label)) != label:
            return [
                Doubt(f"{other!r:.40} and {label!r:.40} look alike, but are different vertices")
            ]
    return []


def in_two_sets(table: Table, vertices: Ends, prefixes: Sequence[str]) -> Ends:
    """For sources and targets that are different things, and may have the same ids."""
    labels, tails, heads = vertices
    (left, tails), (right, heads) = (np.unique(end, return_inverse=True) for end in (tails, heads))
    first, second = prefixes
    table.notes.append(f"bipartite: sources are named {first}1 and so on, and targets {second}1")
    names = [f"{first}{labels[row]}" for row in left] + [f"{second}{labels[row]}" for row in right]
    return names, tails, heads + len(left)
