"""Files in the forms that other programs write, with figures from a separate parse."""

import json
import warnings

import numpy as np
import pytest
from scipy.sparse.csgraph import floyd_warshall

from fwbench import InputError, InputWarning, read_graph
from tests.support import DATA

EXPECTED = json.loads((DATA / "inputs" / "expected.json").read_text())
# What the warning must speak of, where a file is misread and its entry does not say.
WARNS_OF = {
    "count_then_zeros.txt": "zeros are read as edges",
    "cytoscape_table.csv": "a single value",
    "edge_index.npy": "transpose",
    "edge_xml_weight.graphml": "no edgedefault",
    "id_u_v_w.cedge": "only counts the rows",
    "pmed.txt": "may be counts",
    "timestamp.csv": "'timestamp' is read as the weight",
    "xlsxwriter_formula.xlsx": "formulas have the value 0",
    "yed_label.gml": "'label' may hold weights",
    "yed_label.graphml": "'label' may hold weights",
}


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
        return
    distances = floyd_warshall(graph.to_sparse())
    finite, rows = distances[np.isfinite(distances)], list(map(str, graph.labels))
    figures = case["vertices"], case["finite_entries"], pytest.approx(case["sum"])
    right = (graph.n, len(finite), finite.sum()) == figures
    if right and "pair" in case:
        u, v, distance = case["pair"]
        right = {u, v} <= set(rows) and distances[rows.index(u), rows.index(v)] == distance
    if not right:
        assert "warned" in case["want"]
        said = [
            str(warning.message).removeprefix(str(DATA / "inputs" / name)) for warning in caught
        ]
        assert any(case.get("names", WARNS_OF.get(name)) in one for one in said)
