"""A colour, a marker and dashes for each line, so that no two look alike."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex, to_rgb


class Look(NamedTuple):
    color: str
    marker: str
    # A number for `dashes`.
    pattern: int = 0

    def keywords(self, **more: Any) -> dict[str, Any]:
        own = {"color": self.color, "marker": self.marker, "linestyle": dashes(self.pattern)}
        return own | more


# Mostly from the colour-blind-safe palettes of Okabe and Ito, and of Paul Tol.
_BUILT_IN = {
    "fw": Look("#000000", "s"),
    "improved-fw": Look("#D55E00", "o"),
    "improved-fw-unordered": Look("#E69F00", "h"),
    "dijkstra": Look("#0072B2", "^"),
    "johnson": Look("#009E73", "D"),
    "fw-skip": Look("#CC79A7", "P"),
    "dijkstra-lazy": Look("#56B4E9", "v"),
    "johnson-lazy": Look("#999933", "d"),
    "tree": Look("#66A61E", "<", 1),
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
    "igraph-dijkstra": Look("#DDAA33", "+"),
    "networkit-dijkstra": Look("#EE6677", "8"),
    "navis-dijkstra": Look("#A6761D", "4"),
}
_COLOURS = [
    *("#EE3377", "#33BBEE", "#CC3311", "#004488", "#555555"),
    *(look.color for look in _BUILT_IN.values() if look.color != "#000000"),
    *(to_hex(colormaps["Dark2"](at)) for at in range(8)),
]
_MARKERS = "osD^vPX<>pdh*"


def dashes(pattern: int) -> Any:
    """Solid, dashed, dash-dot, dotted, and then a dash with ever more dots."""
    named = ("-", "--", "-.", ":")
    return named[pattern] if pattern < len(named) else (0, (5, 1.5, *(1, 1.5) * (pattern - 2)))


def looks(names: Iterable[str]) -> dict[str, Look]:
    """A built-in method always looks the same. Any other gets what is farthest from the rest."""
    names = list(names)
    given = {name: _BUILT_IN[name] for name in names if name in _BUILT_IN}
    for at, name in enumerate(name for name in names if name not in _BUILT_IN):
        taken = list(given.values())
        colour = max(_COLOURS, key=lambda colour: _novelty(colour, taken))
        marker = min(
            _MARKERS,
            key=lambda marker: (
                sum(look[:2] == (colour, marker) for look in taken),
                sum(look.marker == marker for look in taken),
            ),
        )
        given[name] = Look(colour, marker, 1 + at % 3)
    return given


def _novelty(colour: str, taken: list[Look]) -> tuple[int, float]:
    others = np.array([to_rgb("white"), *(to_rgb(look.color) for look in taken)])
    # The eye tells greens apart best.
    distance = ((others - to_rgb(colour)) ** 2 @ (3, 4, 2)).min()
    return -sum(look.color == colour for look in taken), float(distance)
