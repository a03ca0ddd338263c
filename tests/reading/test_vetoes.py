"""The mechanism that chooses among readings, and the page that lists them."""

import inspect

import pytest

from fwbench import InputError
from fwbench.errors import Doubt
from fwbench.reading.tables import readings
from fwbench.reading.tables.signs import first_row, kind, labels
from fwbench.reading.tables.vetoes import Question


def has(letter):
    return lambda evidence: letter in evidence


QUESTION = Question(
    "it is",
    "choose",
    ["S", "A", "B"],
    signatures=[(has("s"), "S")],
    vetoes=[(has("a"), ["A"]), (has("b"), ["B"])],
    objections=[(has("o"), ["A"])],
    refuses_a_tie=True,
)


@pytest.mark.parametrize(("signs", "reading"), [("a", "B"), ("b", "A"), ("ab", "B"), ("sa", "S")])
def test_one_survivor_is_read_without_a_warning(signs, reading):
    assert QUESTION.judge(signs) == (reading, [])


def test_an_objection_chooses_but_leaves_a_warning():
    reading, (doubt,) = QUESTION.judge("o")
    assert (reading, doubt) == ("B", "it is read as B, but may be A; choose")
    assert isinstance(doubt, Doubt)


def test_a_tie_is_refused():
    with pytest.raises(InputError, match="could be A or B; choose"):
        QUESTION.judge("")


def test_the_page_lists_every_sign():
    questions = [one for one in vars(readings).values() if isinstance(one, Question)]
    listed = {sign for q in questions for sign, _ in (*q.signatures, *q.vetoes, *q.objections)}
    defined = {
        sign
        for module in (first_row, kind, labels)
        for name, sign in inspect.getmembers(module, inspect.isfunction)
        if sign.__module__ == module.__name__ and not name.startswith("_")
    }
    assert listed == defined
