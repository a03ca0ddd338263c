"""Warnings of what a reading left unused, and could change the distances. None picks a reading."""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fwbench.errors import Doubt
from fwbench.reading.options import Options, flag
from fwbench.reading.tables.columns import (
    is_identifier,
    is_measure_name,
    is_unit,
    listed,
    plain_name,
    words_in,
)
from fwbench.reading.tables.direction import (
    BOTH,
    Ways,
    is_about_direction,
    is_way_back,
    marked_ways,
)
from fwbench.reading.tables.number_text import is_count
from fwbench.reading.tables.table import Ends, Table
from fwbench.reading.tables.weights import CHOOSE_WEIGHT, sign_against_measure

# 12, "5 km", "$3.50", "0:45" and "0 days 00:05:00".
_QUANTITY = re.compile(r"\W?\d[\d.,]*+\s*+[^\d\s]{0,8}|(\d+ days?,? )?\d+:\d\d[\d:.]*")


@dataclass
class Reading:
    """What was made of a table of edges."""

    table: Table
    names: Sequence[object]
    vertices: Ends
    options: Options
    # The weights' column, and their values. Without one they are all 1.
    weight: int | None
    weights: NDArray[np.float64] | None
    ways: Ways
    # Whether the format, a comment or a column gave the directions.
    declared: bool
    # An undirected graph of a library forgets which end of an edge came first.
    keeps_ends_in_order: bool = True

    @cached_property
    def has_way_back(self) -> NDArray[np.bool_]:
        n, tails, heads = len(self.vertices[0]), *(e.astype(np.int64) for e in self.vertices[1:])
        return np.isin(heads * n + tails, tails * n + heads)

    @property
    def lists_one_way_only(self) -> bool:
        """Whether it may be a list of streets, whose ways back a column is meant to give."""
        return (
            not self.declared and self.options.directed is None and self.has_way_back.mean() < 0.1
        )


def doubts_about(reading: Reading, unused: Sequence[int]) -> Iterator[Doubt]:
    names, options = reading.names, reading.options
    if measures := [names[at] for at in unused if _may_be_the_weight(reading, at)]:
        same = 1 if reading.weights is None else reading.weights[0]
        said = f"every edge has weight {same:g}, but {listed(measures)} may hold weights"
        yield Doubt(f"{said}; {CHOOSE_WEIGHT}")
    for option, is_left_out, may in (
        ("reverse_weight", _may_be_the_way_back, "give the way back"),
        ("oneway", _may_give_directions, "say which way edges run"),
    ):
        open_columns = unused if getattr(options, option) is None else ()
        if found := [names[at] for at in open_columns if is_left_out(reading, at)]:
            remedy = f"give its name to {flag(option)}, or 'none' to leave it out"
            if not reading.keeps_ends_in_order:
                remedy = f"build a directed graph and pass {option}=, or pass {option}='none'"
            elif options.directed is False:
                remedy = f"drop --undirected, and {remedy}"
            yield Doubt(f"{listed(found)} may {may}, but is not used; {remedy}")


def _may_be_the_weight(reading: Reading, column: int) -> bool:
    table, name, weights = reading.table, reading.names[column], reading.weights
    if reading.options.weight is not None or is_about_direction(name):
        return False
    if weights is not None and (not len(weights) or not (weights == weights[0]).all()):
        return False
    if is_identifier(name) and plain_name(name) != "label":
        return False
    cells = table.sample(column)
    if cells and (is_measure_name(name) or table.columns[column].dtype.kind == "m"):
        return True
    quantities = 4 * sum(bool(_QUANTITY.fullmatch(cell.strip())) for cell in cells) > len(cells)
    if not (quantities or table.mostly_numbers(column)):
        return False
    return weights is None or (
        len(set(cells)) > 1 and not sign_against_measure(table, name, column)
    )


def is_twin(name: object, weight: object) -> bool:
    """As TF_Minutes is of FT_Minutes, time_back of time, and cost_west of cost_east."""
    ours, theirs = set(words_in(weight)), set(words_in(name))
    alike = bool(ours & theirs) and len(theirs - ours) == 1 and len(ours - theirs) <= 1
    return _is_mirror(name, weight) or (alike and not any(map(is_unit, ours ^ theirs)))


def _is_mirror(name: object, weight: object) -> bool:
    same_letters = sorted(plain_name(name)) == sorted(plain_name(weight))
    return same_letters and plain_name(name) != plain_name(weight) and not is_count(str(name))


def _may_be_the_way_back(reading: Reading, column: int) -> bool:
    name = reading.names[column]
    weight = "" if reading.weight is None else reading.names[reading.weight]
    if not (is_way_back(name) or is_twin(name, weight)) or not reading.table.mostly_numbers(column):
        return False
    if not is_twin(name, weight):
        return reading.options.directed is None
    if is_way_back(name) or _is_mirror(name, weight):
        return not reading.options.unweighted
    return not is_identifier(name) and reading.lists_one_way_only


def _may_give_directions(reading: Reading, column: int) -> bool:
    table, name = reading.table, reading.names[column]
    if reading.options.directed is not None or not (cells := table.sample(column)):
        return False
    if is_way_back(name) and table.mostly_numbers(column):
        return False
    named = is_about_direction(name) or any("undirected" in cell.lower() for cell in cells)
    if (ways := marked_ways(table, column, name)) is None:
        return named and (is_about_direction(name) or "type" in plain_name(name))
    if not named:
        is_flag = (ways == BOTH).any() and (ways != BOTH).any()
        has_other_use = is_identifier(name) or is_measure_name(name)
        return bool(is_flag) and not has_other_use and reading.lists_one_way_only
    # A list of streets may hold both ways already, and then the column only describes them.
    return bool(((ways != reading.ways) & ~((ways == BOTH) & reading.has_way_back)).any())


def other_names(labels: Sequence[Hashable], nodes: Sequence[Mapping[str, str]]) -> Iterator[str]:
    """Of a second set of names. If they could be taken for the labels, that is a doubt."""
    used = list(map(str, labels))
    for attribute in ("name", "label", "Name", "Label"):
        names = [node.get(attribute, "").strip() for node in nodes]
        if names != used and all(names) and len(set(names)) == len(names):
            said = f"the vertices also have the attribute {attribute!r}, which is not used"
            said += f"; choose their names with {flag('labels')}, as {attribute!r} or 'id'"
            confusing = all(map(is_count, names)) or not set(used).isdisjoint(names)
            yield Doubt(said) if confusing else said
