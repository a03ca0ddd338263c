"""What a column's name says about it."""

import re
from collections.abc import Sequence

from fwbench.errors import InputError, clipped

_QUALIFIER = r"(node|vertex|station|stop|airport|city|zone)?(id|idx|index|name|code|label|no)?"
_STEMS = "node|vertex|id|endnodes|protein|gene|name|city|station"
_END_NAMES = [
    (re.compile(f"(node)?({tail}){_QUALIFIER}"), re.compile(f"(node)?({head}){_QUALIFIER}"))
    for tail, head in (
        ("source|src|from|origin|orig|tail|init", "target|tgt|dst|dest|destination|to|head|term"),
        ("start", "end"),
        ("u", "v"),
        ("i", "j"),
        (f"({_STEMS})[1a]|v1|var1|anode", f"({_STEMS})[2b]|v2|var2|bnode"),
        ("row", "col|column"),
        ("o(?=.)", "d(?=.)"),
    )
]
# Neo4j names an end, and the kind of thing that it numbers, as in :START_ID(Person).
_NEO4J_END = re.compile(r"(?i)^.{0,200}:((?:start|end).?id)\W*+(.*\w)?\W*+$")
_IDENTIFIER = re.compile(
    r"|(edge|link|row|osm|f|g|s?u|object|networkx)?(id|key)|index|label|unnamed\d+"
)
_LIKE_A_WEIGHT = re.compile(r"weights?|w|cost|length|dist|distance|duration|value")
_MEASURES = {"weight", "cost", "length", "len", "dist", "distance", "duration", "value", "latency"}
_UNITS = {"km", "m", "mi", "miles", "meters", "metres", "minutes", "mins", "seconds", "hours", "ms"}


def plain_name(name: object) -> str:
    """A column's name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", str(name).casefold())


def words_in(name: object) -> list[str]:
    """The words of edge_id, edgeId or "Edge ID", in lower case."""
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(name)).casefold())


def is_identifier(name: object) -> bool:
    return bool(_IDENTIFIER.fullmatch(plain_name(name))) or words_in(name)[-1:] in (["id"], ["idx"])


def is_weight_name(name: object) -> bool:
    return bool(_LIKE_A_WEIGHT.fullmatch(plain_name(name)))


def is_unit(word: str) -> bool:
    return word in _UNITS


def is_measure_name(name: object) -> bool:
    """Whether a name such as length_km or travelTime says that its numbers add up along a path."""
    known = is_weight_name(name) or plain_name(name) in ("traveltime", "freeflowtime")
    return known or not (_MEASURES | _UNITS).isdisjoint(words_in(name))


def is_numbering(names: Sequence[object]) -> bool:
    """Whether the names only count, as pandas's 0, 1, R's V1, V2 and MATLAB's Var1, Var2 do."""
    texts = list(map(str, names))
    first = re.fullmatch(r"(?i)(|v|x|var|column|col)([01])", texts[0]) if texts else None
    return first is not None and all(
        text == f"{first[1]}{number}" for number, text in enumerate(texts, int(first[2]))
    )


def named_ends(names: Sequence[object]) -> tuple[int, int] | None:
    """The source and target columns, if their names give them away."""
    plain = [plain_name(_NEO4J_END.sub(r"\1", str(name))) for name in names]
    for patterns in _END_NAMES:
        tails, heads = ([i for i, name in enumerate(plain) if p.fullmatch(name)] for p in patterns)
        if tails and heads:
            # Of from_id, from_name, to_name and to_id, a pair must be of one kind.
            tail = words_in(names[tails[0]])[1:]
            return tails[0], next((i for i in heads if words_in(names[i])[1:] == tail), heads[0])
    return None


def declared_ends(names: Sequence[object]) -> tuple[int, int] | None:
    """The named ends, unless the names only count: V1, V2 head a matrix as well as a list."""
    return None if is_numbering(names) else named_ends(names)


def id_space(name: object) -> str:
    """The kind of thing that a column of Neo4j's numbers, or "" for any other column."""
    return found[2] or "" if (found := _NEO4J_END.match(str(name))) else ""


def find_column(names: Sequence[object], wanted: str | int) -> int:
    """A column by its exact name, its plain name, or its number from 1."""
    for spell in (str, plain_name):
        found = [column for column, name in enumerate(names) if spell(name) == spell(wanted)]
        if len(found) > 1:
            numbers = " and ".join(str(column + 1) for column in found)
            raise InputError(f"columns {numbers} are all called {wanted!r}; give a number")
        if found:
            return found[0]
    if str(wanted) in map(str, range(1, len(names) + 1)):
        return int(wanted) - 1
    raise InputError(f"there is no column {wanted!r}; the columns are {listed(names) or 'none'}")


def listed(names: Sequence[object]) -> str:
    """The first names, quoted for a message."""
    shown = ", ".join(map(clipped, names[:30]))
    return f"{shown}, ..." if len(names) > 30 else shown
