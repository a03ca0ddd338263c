"""The cost model, in nanoseconds on one core. Only the ratios matter."""

import math
from dataclasses import dataclass
from functools import cached_property

from fwbench.algorithms.fast.dijkstra import VERTEX_STEPS
from fwbench.algorithms.fast.direct.bit_parallel import TARGETS_AT_ONCE
from fwbench.algorithms.fast.planning.probe import Probe
from fwbench.algorithms.fast.vectors.number_types import (
    FLOAT64,
    ROW_BYTES,
    VECTOR_BYTES,
    NumberType,
)
from fwbench.resources import available_memory

TILE_ROW = 1.5  # a row relaxed in registers, by blocked Floyd-Warshall
PASS_ROW = 2.4  # a row relaxed from the cache, by a sweep or a pass
SWEEP_VERTEX = 6.0  # a sweep visiting a vertex
LOAD_EDGE = 15.0  # loading an edge into the elimination, and out again
SORT_EDGE = 8.0  # sorting an edge into the hierarchy
PRUNE_EDGE = 2.5  # testing whether an edge can go
COMPONENT_EDGE = 1.5  # following an edge, to find the strongly connected components
SEARCH_STEP = 5.0  # a step of a long search; see dijkstra.py
SET_EDGE = 1.0  # following an edge with a set of targets
SET_VERTEX = 14.0  # a vertex, at each level of that search
TRANSPOSE_ENTRY = 0.3  # writing an entry from a strip, beyond filling it
RESTORE_ENTRY = 0.6  # undoing the reweighting, for an entry of the result
ROW_ENTRY = 0.2  # relaxing an entry of the result, in place
PLAN_VERTEX = 500.0  # planning, for each vertex
PLANNING = 250_000.0  # the Python around the kernels of a plan
PRUNING = 500_000.0  # finding the hubs, and the distances to and from them
BY_STRIPS = 700_000.0  # the Python around a hierarchy and its strips

# A row of a strip of this size takes twice as long, and up to five times in a larger one.
_CACHE_BYTES = 4 * 2**20

# Sweeps for sources that lie together, in order of distance from them.
_LOCAL_SWEEPS = 3.0

# The distances to a dense core may take this share of the result's memory, within these bounds, or
# more on dense graphs.
_CORE_MEMORY, _SMALL_MEMORY, _LARGE_MEMORY = 0.3, 48 * 2**20, 256 * 2**20
_CORE_BYTES_PER_EDGE = 100


def least_by_plan(n: int, m: int, sources: int, targets: int, threads: int) -> float:
    """About the least that any plan costs, before the graph has been probed."""
    each = targets * TRANSPOSE_ENTRY + m * PASS_ROW / FLOAT64.lanes
    return PLANNING + n * PLAN_VERTEX + m * LOAD_EDGE + sources * each / threads


def whole_by_blocks(n: int, number: NumberType, threads: int) -> float:
    """Blocked Floyd-Warshall on the graph as it is."""
    strips = math.ceil(n / number.lanes)
    return strips / min(threads, strips) * n**2 * TILE_ROW


def against_fixed_costs(kernels: float, number: NumberType) -> float:
    """With AVX2, rows of integers take half the model's time. Between kernels, that cancels out."""
    return kernels if number is FLOAT64 or VECTOR_BYTES == 64 else kernels / 2


def fits_a_small_core(n: int, number: NumberType) -> bool:
    """If so, there is no need to ask the system for its free memory, which takes a millisecond."""
    return n**2 * number.dtype.itemsize <= _SMALL_MEMORY / 2


def by_hierarchy(n: int, m: int) -> float:
    """What any hierarchy costs beyond its kernels, unlike one dense core."""
    return BY_STRIPS + n * PLAN_VERTEX + m * SORT_EDGE


def around_a_plan(n: int, m: int) -> float:
    """What a hierarchy and its strips cost for the whole matrix, beyond their passes."""
    return by_hierarchy(n, m) + n**2 * TRANSPOSE_ENTRY


def pruning(m: int) -> float:
    return PRUNING + m * PRUNE_EDGE


def search_step(steps: float) -> float:
    """One step of a search that takes `steps`. A short search keeps a small heap."""
    return min(SEARCH_STEP, 0.35 * math.log2(VERTEX_STEPS + steps))


def by_bits(n: int, m: int, targets: int, depth: int, threads: int) -> float:
    """The bit-parallel route, where a few searches were `depth` levels deep."""
    groups = math.ceil(targets / TARGETS_AT_ONCE)
    return groups / min(threads, groups) * 1.4 * depth * (m * SET_EDGE + n * SET_VERTEX)


@dataclass(frozen=True)
class Costs:
    """Estimates from a probe of the graph, for some number of sources and targets."""

    n: int
    m: int
    sources: int
    targets: int
    reach: Probe
    # See `Probe.spread`.
    spread: float
    number: NumberType
    threads: int

    @property
    def reached_share(self) -> float:
        """The share of the edges that a source reaches. Both routes skip most of the rest."""
        return max(self.reach.edges / max(self.m, 1), min(1, 2 * self.number.lanes / self.n))

    @property
    def local(self) -> bool:
        """Whether edges stay within neighbourhoods, as on a map, and unlike in a random graph."""
        return self.spread < 0.1

    @property
    def attempt(self) -> float:
        """An attempt of the elimination. Neighbours that share few others have longer lists."""
        return 6.0 if self.local else 20.0

    @property
    def elimination_budget(self) -> float:
        """The share of the sweeps' cost that may go on trying to reach a small dense core."""
        return 0.4 if self.local else 0.1

    @cached_property
    def largest_core(self) -> int:
        """The largest dense core whose distances from the sources are worth their memory."""
        result = 8 * self.sources * self.targets
        size = max(min(_CORE_MEMORY * result, _LARGE_MEMORY), _CORE_BYTES_PER_EDGE * self.m)
        if size > _SMALL_MEMORY:
            size = min(size, available_memory() - min(result, _LARGE_MEMORY))
        entries = max(size, _SMALL_MEMORY) / self.number.dtype.itemsize
        if self.sources >= self.n:
            return int(entries / self.n)
        # A row for each source, besides the core's own.
        return int(math.sqrt(entries + self.sources**2 / 4) - self.sources / 2)

    @property
    def all_fits_a_core(self) -> bool:
        return fits_a_small_core(self.n, self.number) or self.n <= self.largest_core

    def strips_per_thread(self, columns: int) -> float:
        """The strips that one thread handles, if there is a lane for each of `columns`."""
        strips = max(1, math.ceil(columns / self.number.lanes))
        return strips / min(self.threads, strips)

    def dense_core(self, core: int) -> float:
        """Blocked Floyd-Warshall on a core of this many vertices."""
        return self.strips_per_thread(core) * (core * self.reached_share) ** 2 * TILE_ROW

    def elimination(self, core: float) -> float:
        """Eliminating down to `core` vertices. Degrees grow faster in a less local graph."""
        growth = max(7, 1.5 + 60 * self.spread)
        attempts = (self.m / self.n) ** 2 * max(0, self.n - core) * growth
        return self.m * LOAD_EDGE + attempts * self.attempt

    def passes(self, edges: float) -> float:
        """Climbing and descending along this many edges."""
        return self.strips_per_thread(self.sources) * edges * PASS_ROW

    def sweeps(self, core: int, core_edges: int, together: bool) -> float:
        """Crossing a core by sweeps, where `together` is for strips of sources that lie close."""
        slowdown = min(5, 1 + core * ROW_BYTES / _CACHE_BYTES)
        each = self.reached_share * slowdown * (core_edges * PASS_ROW + core * SWEEP_VERTEX)
        count, ordering = self.reach.hops / 2 * math.sqrt(core / self.n), 0.0
        if together:
            count = _LOCAL_SWEEPS + count * math.sqrt(min(1, self.number.lanes / self.sources))
            ordering = self.reached_share * (self.m + VERTEX_STEPS * self.n) * SEARCH_STEP
        return self.strips_per_thread(self.sources) * ((1 + count) * each + ordering)

    def core_to_beat(self, cost: float) -> float:
        """The core size at which the dense route costs about half of `cost`."""
        return self.n * (cost / 2 / self.dense_core(self.n)) ** (1 / 3)
