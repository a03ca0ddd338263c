"""Each rule of the guessing has an input that is judged rightly with it, and worse without it."""

import io
import warnings
from dataclasses import replace

import pandas as pd
import pytest

from fwbench import InputError, read_graph
from fwbench.reading.convert import as_graph
from fwbench.reading.tables import readings
from fwbench.reading.tables.vetoes import Question
from tests.reading.test_formats import arcs
from tests.support import labelled_edges

QUESTIONS = {name: one for name, one in vars(readings).items() if isinstance(one, Question)}
CHAIN, NUMBERED = "a>b:5 b>c:7", "1>2:5 2>3:7"
R_MATRIX = '"a" "b" "c"\n"a" 0 5 Inf\n"b" Inf 0 7\n"c" Inf Inf 0\n'
PANDAS_MATRIX = ",a,b,c\na,0,5,inf\nb,inf,0,7\nc,inf,inf,0\n"

# In the order of readings.py: the sign, an input, its options, and its edges or its refusal.
NEEDS = {
    "LABELS": [
        ("lacks_the_cells", ",,,\n92,,97,81\n,,,53\n24,96,,\n", {}, "1>0:92 1>2:97 1>3:81 2>3:53 3>0:24 3>1:96"),
        ("contradicts_the_header_option", ",5,7\n5,,2\n7,2,\n", {"header": False}, "0-1:5 0-2:7 1-2:2"),
        ("index_holds_them", pd.DataFrame([[0, 3, 1], [5.5, 0, 3], [2, 1, 0]], pd.Index(list("123"), name="city"), ["V1", "V2", "V3"]), {}, "1>2:3 1>3 2>1:5.5 2>3:3 3>1:2 3>2"),
        ("first_row_is_full", ",a,b,c\na,NA,5,NA\nb,NA,NA,7\nc,NA,NA,NA\n", {"no_edge": "nan"}, CHAIN),
        ("side_does_not_repeat_the_words_on_top", "% bip unweighted\n1 1\n2 1\n", {}, "L1-R1 L2-R1"),
        ("has_too_little_support", "0,,\n,0,2\n6,2,0\n", {}, "1-2:2 2>0:6"),
        ("first_row_is_short", "C,B,A,\ninf,1.5,0,A\n2.25,0,inf,B\n0,inf,4,C\n", {}, "A>B:1.5 B>C:2.25 C>A:4"),
        ("first_row_is_text", "\tA\tB\tC\nA\t\t8\t7\nB\t8\t\t1\nC\t3\t2\t\n", {}, "A-B:8 A>C:7 B>C C>A:3 C>B:2"),
        ("corner_is_a_weight", "0,5,9,4\n5,0,7,3\n9,7,0,2\n4,3,2,0\n", {}, "0-1:5 0-2:9 0-3:4 1-2:7 1-3:3 2-3:2"),
        ("corner_starts_the_diagonal", ",5,7\n5,,4\n2,,\n", {}, "0-1:5 0>2:7 1>2:4 2>0:2"),
        ("top_and_side_are_unlike", "a,b,c\n0,5,inf\ninf,0,7\ninf,inf,0\n", {}, CHAIN),
        ("numbers_do_not_fit_as_labels", ",4,\n,,6\n7,,\n", {}, "0>1:4 1>2:6 2>0:7"),
        ("first_cell_is_a_corner", ",0,1,2\n0,0,5,inf\n1,inf,0,7\n2,inf,inf,0\n", {}, "0>1:5 1>2:7"),
        ("first_row_is_short", R_MATRIX, {}, CHAIN),
        ("is_not_square", '"","V1","V2","V3"\n"1",0,5,Inf\n"2",Inf,0,7\n"3",Inf,Inf,0\n', {}, NUMBERED),
        ("corner_is_a_number", "0,1,2,3\n1,0,3,4\n2,3,0,5\n3,4,5,0\n", {}, "0-1 0-2:2 0-3:3 1-2:3 1-3:4 2-3:5"),
    ],
    "KIND": [
        ("has_n_and_then_n_by_n_numbers", "3\n0 5 9999\n9999 0 7\n9999 9999 0\n", {}, NUMBERED),
        ("rows_list_neighbours", "1\t2,5\t3,9\n2\t3,1\t4,8\n3\t4,2\t1,6\n4\t1,3\t2,7\n", {}, "refused: an adjacency list"),
        ("is_not_square", ",a,b,c\na,0,5,12\nb,9,0,7\n", {}, "refused: not square"),
        ("is_square", PANDAS_MATRIX, {}, CHAIN),
        ("has_words_among_the_entries", pd.DataFrame([("a", "b", 5), ("b", "c", 7)]), {}, CHAIN),
        ("starts_with_counts", "2\n1\n1 0 5\n", {}, "1>0:5"),
        ("top_and_side_name_the_same_vertices", ",u,v,w\nu,0,5,inf\nv,inf,0,7\nw,inf,inf,0\n", {}, "u>v:5 v>w:7"),
        ("ends_are_given_or_named", "u,v\n0,5\n7,0\n", {}, "0>5 7>0"),
        ("empty_diagonal_is_no_coincidence", pd.DataFrame({"a": [0, 7.5], "b": [5.5, 0]}), {}, "a>b:5.5 b>a:7.5"),
        ("weight_is_given", "0,1,5\n1,0,3\n1,2,0\n", {"weight": 3}, "0>1:5 1>0:3 1>2:0"),
        ("is_square_with_a_second_sign", "a,b\n0,5\n7,0\n", {"no_edge": 0}, "a>b:5 b>a:7"),
        ("top_holds_column_names", "id,a,b,km\ne1,1,2,5.5\ne2,2,3,7\n", {}, "1>2:5.5 2>3:7"),
        ("has_no_edge_marks_as_ends", "1,X,9\n9,1,7\nX,X,1\n", {}, "0>2:9 1>0:9 1>2:7"),
        ("is_wide_with_a_regular_diagonal", "4\n1,1,9,\n3,1,,\n,,1,\n,,8,1\n", {}, "0>1 0>2:9 1>0:3 3>2:8"),
        ("has_no_sign_of_a_matrix", "1 2 5\n2 3 7\n", {}, NUMBERED),
        ("is_unlike_a_list", ",c,d,e\na,1,5,12\nb,9,4,7\n", {}, "refused: not square"),
        ("rests_on_a_guess", "0 10 7\n19 0 26\n", {}, "0>10:7 19>0:26"),
    ],
    "FIRST_ROW": [
        ("header_is_promised", "boss,worker\na,b\nb,c\n", {"header": True}, "a>b b>c"),
        ("cannot_be_counts", "a,b,5\nb,c,7\n", {}, CHAIN),
        ("lacks_the_name_of_the_row_names", '"a" "b" "km"\n"1" "a" "b" 5\n"2" "b" "c" 7\n', {}, CHAIN),
        ("names_the_columns", "from,to,km\na,b,5\nb,c,7\n", {}, CHAIN),
        ("is_like_the_other_rows", "a,b,5\nb,c,7\n", {}, CHAIN),
        ("can_only_be_counts", "3 2\n1 2 5\n2 3 7\n", {}, NUMBERED),
        ("counts_are_far_off", "1 2 5\n2 3 7\n3 4 1\n", {}, f"{NUMBERED} 3>4"),
        ("counts_fit_exactly", "4 2\n1 2\n2 3\n", {}, "1>2 2>3"),
    ],
}  # fmt: skip


def rules_of(name):
    parts = "signatures", "vetoes", "objections"
    return [(part, rule) for part in parts for rule in getattr(QUESTIONS[name], part)]


def merit(data, options, expected):
    """0 for a wrong outcome, and otherwise the higher the fewer warnings it comes with."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            is_text = isinstance(data, str)
            graph = (
                read_graph(io.StringIO(data), **options) if is_text else as_graph(data, **options)
            )
        except InputError as error:
            return expected.startswith("refused") and expected.partition(": ")[2] in str(error)
    return not expected.startswith("refused") and (labelled_edges(graph) == arcs(expected)) / (
        1 + len(caught)
    )


@pytest.mark.parametrize("name", QUESTIONS)
def test_every_rule_has_an_input(name):
    assert [case[0] for case in NEEDS[name]] == [rule[0].__name__ for _, rule in rules_of(name)]


@pytest.mark.parametrize(
    ("name", "at"),
    [pytest.param(name, at, id=case[0]) for name in NEEDS for at, case in enumerate(NEEDS[name])],
)
def test_its_input_fares_worse_without_the_rule(name, at, monkeypatch):
    question, judge, (part, rule) = QUESTIONS[name], Question.judge, rules_of(name)[at]
    needed = merit(*NEEDS[name][at][1:])
    assert needed
    rest = [(lambda _: False, one[1]) if one is rule else one for one in getattr(question, part)]
    without = replace(question, **{part: rest})
    monkeypatch.setattr(
        Question, "judge", lambda q, seen: judge(without if q is question else q, seen)
    )
    try:
        assert merit(*NEEDS[name][at][1:]) < needed
    except (IndexError, ValueError):
        # Later rules count on these two, and cannot even be asked without them.
        assert rule[0].__name__ in ("lacks_the_cells", "cannot_be_counts")
