import math

import pytest

from fwbench import first_call
from fwbench.solver import answer


@pytest.fixture(autouse=True)
def _free_to_compile(monkeypatch):
    monkeypatch.setattr(first_call, "account", first_call.Account(math.inf))


@pytest.fixture
def solves(monkeypatch):
    """The queries that have reached the solver."""
    seen, planned = [], answer.planned
    monkeypatch.setattr(answer, "planned", lambda query: seen.append(query) or planned(query))
    return seen
