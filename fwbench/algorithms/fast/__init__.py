"""The tuned solvers, `fast` and `blocked-fw`. docs/algorithms.md explains how they work.

Start reading at solver.py, which chooses a route and follows it. direct/ holds the routes that need
no plan. planning/ prunes, eliminates and restricts, execution/ crosses the core and substitutes
back, and vectors/ holds the number types and vector instructions that they use.

The cost model sees the part that is asked for, and what a few quick searches show: what a source
reaches, how far, in how many hops, and whether edges stay in neighbourhoods, as on a map.

- No plan: the graph has up to 200 vertices, and more than a few sources are wanted.
- Up to 2,048 vertices, a sparse graph is first tried by searches with a queue, which give up unless
  they are short, and then by components, if those are small. Both take negative weights.
- Up to 4,096 vertices, components are also tried if a weight is negative, if all weights are 1 and
  sources reach under half of the graph, or if a plan leaves a core and its probe missed a vertex.
- Where blocked Floyd-Warshall takes under 14 times as long as pruning, the probe comes first. It
  tells whether searches could be short, and whether pruning could pay.
- Plain searches: the sources are few, or a sample of them reaches little before the cutoff or the
  last target. With unit weights and all targets they are breadth first. Negative floats rule
  this route out.
- Bit sets: all weights are 1, all sources are wanted, and edges x levels costs less than a plan.
  If a path turns out to have over 253 edges, another route starts afresh.
- Backwards, from the targets: there are at most a quarter as many targets as sources.
- No shortcuts: the graph is acyclic, so in topological order no pivot has an edge in.
- A pivot is always taken while its in x out is at most 8, and further while it costs less than its
  share of the dense core. Elimination stops if a tenth of the sweeps' cost, or 0.4 on map-like
  graphs, cannot make the core small enough.
- Dense core or sweeps: the cheaper of core^3 and sources x core edges x sweeps. The distances to a
  dense core may take 0.3 of the result's memory, from 48 to 256 MB, or 100 bytes an edge.
- Neighbourhoods: on map-like graphs, a strip takes sources that lie together, and is swept in
  order of distance from them. Strips that lie side by side share that order.
- Components: if a source reaches under half the vertices, each component's vertices are numbered
  together, so that strips and tiles can skip the others.
- The first number type is the narrowest that holds 1.4 times the longest distance seen.
"""
