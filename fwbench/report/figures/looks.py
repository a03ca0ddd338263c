"""A colour, a marker and dashes for each line, so that no two look alike."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.colors import to_rgb


class Look(NamedTuple):
    color: str
    marker: str
    # A number for `dashes`.
    pattern: int = 0

    def keywords(self, **more: Any) -> dict[str, Any]:
        """For matplotlib's ``plot``."""
        usual = {"color": self.color, "marker": self.marker, "linestyle": dashes(self.pattern)}
        return usual | more


# There is no green, which many readers cannot tell from red or orange.
_COLOURS = (
    *("#0072B2", "#E69F00", "#56B4E9", "#D55E00", "#CC79A7", "#332288"),
    *("#EE3377", "#33BBEE", "#CC3311", "#004488", "#DDAA33", "#882255", "#999999"),
    *("#7B52D1", "#A6761D", "#AA4499", "#6699CC", "#661100", "#EE8866"),
)
_MARKERS = "osD^vPX<>pdh*"

# What readers with protanopia and with deuteranopia see of linear red, green and blue.
_COLOUR_BLINDNESS = (
    [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
)
_GAMMA = 2.2


def dashes(pattern: int) -> Any:
    """Solid, dashed, dash-dot, dotted, and then a dash with ever more dots."""
    named = ("-", "--", "-.", ":")
    return named[pattern] if pattern < len(named) else (0, (5, 1.5, *(1, 1.5) * (pattern - 2)))


def looks(names: Iterable[str], fixed: Mapping[str, Look]) -> dict[str, Look]:
    """A name without a fixed look gets the colour and marker that are farthest from the rest."""
    names = list(names)
    given = {name: fixed[name] for name in names if name in fixed}
    for at, name in enumerate(name for name in names if name not in fixed):
        colours = [look.color for look in given.values()]
        markers = [look.marker for look in given.values()]
        pairs = [look[:2] for look in given.values()]
        colour = min(_COLOURS, key=lambda c: (colours.count(c), -_distance(c, colours)))
        marker = min(_MARKERS, key=lambda m: (pairs.count((colour, m)), markers.count(m)))
        given[name] = Look(colour, marker, 1 + at % 3)
    return given


def _distance(colour: str, others: list[str]) -> float:
    """To the nearest of the others, or to the white of the page, for a colour-blind reader."""
    linear = np.array([to_rgb(each) for each in (colour, "white", *others)]) ** _GAMMA
    seen = np.clip(_COLOUR_BLINDNESS @ linear.T, 0, 1) ** (1 / _GAMMA)
    return float(np.linalg.norm(seen[..., 1:] - seen[..., :1], axis=1).min())
