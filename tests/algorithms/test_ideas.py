"""Each switch of the ablation study leaves the answer alone, and takes away what it names."""

import numpy as np
import pytest
from scipy.sparse.csgraph import dijkstra

from fwbench.algorithms.fast import solver
from fwbench.algorithms.fast.execution import executor
from fwbench.algorithms.fast.execution.neighbourhoods import SweepOrder
from fwbench.algorithms.fast.ideas import Ideas
from fwbench.algorithms.fast.planning import planner
from fwbench.algorithms.fast.planning.elimination import Elimination
from fwbench.graphs.generate import generate
from tests.algorithms.routes import Routes, core_size, favour, record_calls


class Watched:
    """One verified solve, and what went on inside it."""

    def __init__(self, graph, route, ideas):
        with pytest.MonkeyPatch.context() as patch:
            favour(patch, route)
            self.routes = Routes(patch)
            self.plans = record_calls(patch, solver, "plan_fast")
            self.eliminations = record_calls(patch, planner, "Elimination")
            self.groupings = record_calls(patch, executor, "neighbourhoods")
            self.sweep_orders = record_calls(patch, SweepOrder, "around")
            found = solver.solve_whole(graph, 2, ideas)
        np.testing.assert_allclose(found, dijkstra(graph.to_sparse()), rtol=1e-12)

    def full_elimination(self):
        """The solve's elimination, done again to the last vertex so that two can be compared."""
        elimination = Elimination(*self.eliminations[0].arguments)
        elimination.advance(np.inf, elimination.n)
        return elimination


def on_and_off(idea, cell, route):
    graph = generate(*cell, 0, 0)
    return Watched(graph, route, Ideas()), Watched(graph, route, Ideas(**{idea: False}))


def test_each_idea_has_a_test():
    for idea in Ideas._fields:
        assert any(name.startswith(f"test_{idea}_") for name in globals())


@pytest.mark.parametrize("cell", [("grid", 500, "4N", "integer"), ("dag", 500, "8N", "integer")])
def test_elimination_shrinks_the_core(cell):
    on, off = on_and_off("elimination", cell, "elimination")
    assert core_size(on.routes.last_plan) < 250
    assert core_size(off.routes.last_plan) == 500


def test_pivot_rule_saves_attempts():
    on, off = on_and_off("pivot_rule", ("planar", 500, "4N", "integer"), "elimination")
    assert 2 * on.full_elimination().attempts < off.full_elimination().attempts


def test_pruning_drops_edges_before_the_plan():
    on, off = on_and_off("pruning", ("random", 500, "100N", "float"), "sweeps")
    assert len(on.plans[0].arguments[0].ends) < 25_000
    assert len(off.plans[0].arguments[0].ends) == 50_000


def test_pruning_drops_a_pivots_edges():
    on, off = on_and_off("pruning", ("grid-3d", 512, "5N", "integer"), "elimination")
    assert len(on.plans[0].arguments[0].ends) == len(off.plans[0].arguments[0].ends)
    assert on.full_elimination().final_edges < off.full_elimination().final_edges


def test_narrow_types_replace_float64():
    on, off = on_and_off("narrow_types", ("grid", 500, "4N", "integer"), "elimination")
    assert on.routes.last_plan.number.dtype == np.uint16
    assert off.routes.last_plan.number.dtype == np.float64


def test_neighbourhoods_group_the_sources_and_order_the_sweeps():
    on, off = on_and_off("neighbourhoods", ("nearest", 1500, "12N", "euclidean"), "sweeps")
    assert on.groupings
    assert on.sweep_orders
    assert not off.groupings
    assert not off.sweep_orders


def test_bit_parallel_takes_unit_weights():
    on, off = on_and_off("bit_parallel", ("random", 500, "4N", "unit"), "bits")
    assert on.routes.taken() == {"bits"}
    assert off.routes.taken() == {"searches"}
