"""Draw the picture in paper.md from a trace of the worked example."""

from pathlib import Path

import networkx as nx
import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

import fwbench

ROOT = Path(__file__).parents[1]
SHADES = {"not tried": "white", "tried": "#cfe3f5", "shortened": "#f5c26b"}


def draw_graph(axes, graph):
    edges = nx.DiGraph()
    edges.add_nodes_from(graph.labels)
    edges.add_weighted_edges_from((u + 1, v + 1, int(w)) for u, v, w in graph.stored_edges())
    places, bend = nx.circular_layout(edges), {"connectionstyle": "arc3,rad=0.13", "ax": axes}
    nx.draw_networkx(edges, places, node_color="#dddddd", edge_color="#777777", **bend)
    weights = nx.get_edge_attributes(edges, "weight")
    box = {"facecolor": "white", "edgecolor": "none", "pad": 0.5}
    nx.draw_networkx_edge_labels(
        edges, places, weights, label_pos=0.35, font_size=9, rotate=False, bbox=box, **bend
    )
    axes.set_title("The graph")
    axes.set_axis_off()


def draw_step(axes, before, after, pivot):
    others = np.arange(len(before)) != pivot - 1
    reach_it, it_reaches = before[:, pivot - 1] < np.inf, before[pivot - 1] < np.inf
    tried = np.outer(reach_it & others, it_reaches & others)
    shades = np.where(after < before, 2, tried)
    axes.imshow(shades, cmap=ListedColormap(list(SHADES.values())), vmin=0, vmax=2)
    for (row, column), distance in np.ndenumerate(after):
        text = f"{distance:g}" if distance < np.inf else "\N{INFINITY}"
        axes.text(column, row, text, ha="center", va="center")
    ticks = range(len(after)), range(1, len(after) + 1)
    axes.set_xticks(*ticks)
    axes.set_yticks(*ticks)
    axes.tick_params(length=0)
    axes.set(title=f"After pivot {pivot}: {tried.sum()} tries", xlabel="to", ylabel="from")


def draw():
    graph = fwbench.read_graph(ROOT / "experiments" / "worked-example.txt")
    figure = Figure(figsize=(9, 6.4), layout="constrained")
    first, *panels = figure.subplots(2, 3).flat
    draw_graph(first, graph)
    before = graph.to_dense()
    for count, axes in enumerate(panels, 1):
        steps = fwbench.trace(graph, steps=count)
        draw_step(axes, before, steps.distances, steps.pivots[-1])
        before = steps.distances
    keys = [Patch(facecolor=shade, edgecolor="grey", label=name) for name, shade in SHADES.items()]
    figure.legend(handles=keys, loc="outside lower center", ncols=3, frameon=False)
    figure.savefig(ROOT / "docs" / "images" / "worked-example.png", dpi=110)


if __name__ == "__main__":
    draw()
