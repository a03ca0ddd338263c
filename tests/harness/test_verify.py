import numpy as np
import pytest
from hypothesis import given

from fwbench import Graph
from fwbench.harness.verify import mismatch, reference_for
from tests.support import INF, edge_lists, oracle


@given(case=edge_lists(negative=True, most=20))
def test_the_reference_is_right(case):
    found = reference_for(Graph.from_edges(*case), threads=2).distances
    np.testing.assert_allclose(found, oracle(*case), rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    ("weight", "at", "value", "accepted"),
    [
        (10**12, (0, 1), 10**12 + 1, False),
        (0.3, (0, 1), 0.1 + 0.2, True),
        (0.3, (0, 1), np.float32(0.3), False),
        (1e-12, (0, 1), 0, False),
        (1, (0, 1), INF, False),
        (1, (0, 1), np.nan, False),
        (0.5, (1, 0), 1.8e307, False),
    ],
)
def test_what_counts_as_a_mismatch(weight, at, value, accepted):
    reference = reference_for(Graph.from_edges(2, [(0, 1, weight)]), threads=1)
    answer = reference.distances.copy()
    answer[at] = value
    assert (mismatch(answer, reference) is None) == accepted
