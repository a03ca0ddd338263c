"""Numbers as people and spreadsheets write them."""

import math
import re
from collections.abc import Iterable

from fwbench.errors import InputError

# How R, pandas, numpy, MATLAB, SQL and spreadsheets write a missing value.
MISSING = frozenset(
    {"NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None", "\\N"}
)

_PLAIN = re.compile(r"[+-]?(([0-9]++\.?[0-9]*+|\.[0-9]++)(e[+-]?[0-9]++)?|inf|infinity)", re.I)
_FORTRAN_EXPONENT = re.compile(r"(?<=[0-9.])[dD](?=[+-][0-9])")
_SYMBOLS = str.maketrans({"\N{MINUS SIGN}": "-", "\N{INFINITY}": "inf"})

# By decimal mark: a whole part in groups of three, with any other mark between the groups.
_GROUPED = {
    decimal: re.compile(rf"[+-]?[1-9][0-9]{{0,2}}([{other}'’\s][0-9]{{3}})+(?=$|\{decimal})")  # noqa: RUF001
    for decimal, other in ((".", ","), (",", "."))
}


def parse_number(text: str, decimal: str = ".") -> float:
    """The value of `text`, or NaN if it is not a number with that decimal mark."""
    text = _FORTRAN_EXPONENT.sub("e", text.strip().translate(_SYMBOLS))
    if grouped := _GROUPED[decimal].match(text):
        text = re.sub(r"[^0-9+-]", "", grouped[0]) + text[grouped.end() :]
    if decimal == ",":
        text = "" if "." in text else text.replace(",", ".")
    return float(text) if _PLAIN.fullmatch(text) else math.nan


def is_number(text: str) -> bool:
    return not (math.isnan(parse_number(text)) and math.isnan(parse_number(text, ",")))


def is_count(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) <= 18


def is_whole(text: str) -> bool:
    """Whether it is a count in any spelling, such as 7.0 or 7e+00."""
    return (value := parse_number(text)) >= 0 and value.is_integer()


def decimal_mark(texts: Iterable[str], comma_expected: bool) -> str:
    """The decimal mark of a set of numbers: the one that the first unambiguous number needs."""
    doubtful = None
    for text in texts:
        if "," in text or "." in text:
            fits = [mark for mark in ".," if not math.isnan(parse_number(text, mark))]
            if len(fits) == 1:
                return fits[0]
            if fits and "," in text:
                doubtful = doubtful or text
    if doubtful and not comma_expected:
        raise InputError(
            f"the comma in {doubtful.strip()!r} may mark decimals or thousands; "
            "choose with --decimal , or --decimal . (decimal= in Python)"
        )
    return "," if doubtful else "."
