"""How reports group and draw the built-in methods."""

from fwbench.algorithms.registry import METHODS
from fwbench.report.figures.looks import Look

# Ours, and not from the literature.
TUNED = ("blocked-fw", "fast")

# Other libraries.
PEERS = [name for name, method in METHODS.items() if method.location.startswith("peers.")]

# Mostly from the colour-blind-safe palettes of Okabe and Ito, and of Paul Tol.
LOOKS = {
    "fw": Look("#000000", "s"),
    "improved-fw": Look("#D55E00", "o"),
    "improved-fw-unordered": Look("#E69F00", "h"),
    "dijkstra": Look("#0072B2", "^"),
    "johnson": Look("#009E73", "D"),
    "fw-skip": Look("#CC79A7", "P"),
    "dijkstra-lazy": Look("#56B4E9", "v"),
    "johnson-lazy": Look("#999933", "d"),
    "tree": Look("#CCBB44", "<", 1),
    "tree-ordered": Look("#225555", ">", 1),
    "components": Look("#7B52D1", "X", 1),
    "blocked-fw": Look("#AA4499", "p"),
    "fast": Look("#332288", "*"),
    "scipy-fw": Look("#888888", "X"),
    "scipy-dijkstra": Look("#6699CC", "<"),
    "scipy-johnson": Look("#117733", ">"),
    "networkx-fw": Look("#661100", "1"),
    "networkx-dijkstra": Look("#997700", "2"),
    "rustworkx-fw": Look("#882255", "x"),
    "rustworkx-bfs": Look("#44AA99", "3"),
    "igraph-dijkstra": Look("#A6761D", "+"),
    "networkit-dijkstra": Look("#EE6677", "8"),
    "navis-dijkstra": Look("#DDAA33", "4"),
}
