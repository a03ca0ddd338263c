"""Files in the forms that other programs write, with figures from a separate parse."""

import json
import warnings

import numpy as np
import pytest
from scipy.sparse.csgraph import floyd_warshall

from fwbench import InputError, InputWarning, read_graph
from tests.support import DATA

EXPECTED = json.loads((DATA / "inputs" / "expected.json").read_text())


@pytest.mark.parametrize("name", EXPECTED)
def test_the_outcome_is_one_that_is_allowed(name):
    case = EXPECTED[name]
    with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
        try:
            graph = read_graph(DATA / "inputs" / name, **case["options"])
        except InputError as error:
            graph, message = None, str(error)
    if graph is None:
        assert "refused" in case["want"]
        assert case.get("cause", "") in message
    elif not (caught and "warned" in case["want"]):
        distances = floyd_warshall(graph.to_sparse())
        finite = distances[np.isfinite(distances)]
        assert (graph.n, len(finite)) == (case["vertices"], case["finite_entries"])
        assert finite.sum() == pytest.approx(case["sum"])
