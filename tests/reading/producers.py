"""Random graphs, and what other libraries make of them: files and objects, under common options.

A producer returns an object or writes to `path`. What it declares is what its output can hold.
"""

import json
import random
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import igraph
import networkit
import networkx as nx
import numpy as np
import pandas as pd
import polars
import pyarrow
import rustworkx
import scipy.io
from scipy import sparse

WORDS = ["Bern", "Chur", "Ulm", "Oslo", "Rome", "Lyon", "Graz", "Nice", "Riga", "Cork", "Linz"]


@dataclass
class Case:
    labels: list
    # By row, each pair once.
    edges: list
    directed: bool
    weighted: bool

    @classmethod
    def draw(cls, seed):
        rng = random.Random(seed)
        n, directed = rng.choice([2, 3, 3, 4, 4, 5, 7, 11]), rng.random() < 0.6
        labels = rng.choice([list(range(n)), list(range(1, n + 1)), rng.sample(range(900), n)])
        labels = WORDS[:n] if rng.random() < 0.3 else labels
        pairs = [(u, v) for u in range(n) for v in range(n) if u < v or (directed and u != v)]
        pairs = rng.sample(pairs, rng.choice([len(pairs), rng.randint(1, len(pairs))]))
        draw = rng.choice([lambda: rng.randint(1, 9), lambda: rng.randint(1, 800) / 8, None])
        edges = [(u, v, draw() if draw else 1) for u, v in rng.choice([pairs, sorted(pairs)])]
        return cls(labels, edges, directed, draw is not None)

    @property
    def arcs(self):
        return self.edges + [(v, u, w) for u, v, w in self.edges if not self.directed]

    def matrix(self, absent=np.inf):
        matrix = np.full((len(self.labels),) * 2, float(absent))
        np.fill_diagonal(matrix, 0)
        for u, v, weight in self.arcs:
            matrix[u, v] = weight
        return (
            matrix.astype(int)
            if (np.nan_to_num(matrix, nan=0.5, posinf=0.5) % 1 == 0).all()
            else matrix
        )

    def square(self, absent=np.inf):
        return pd.DataFrame(self.matrix(absent), self.labels, self.labels)

    def frame(self, names=("source", "target", "weight")):
        rows = [(self.labels[u], self.labels[v], w)[: 2 + self.weighted] for u, v, w in self.arcs]
        return pd.DataFrame(rows, columns=names and names[: 2 + self.weighted])

    def rows(self):
        return np.array(self.arcs)[:, : 2 + self.weighted]

    def sparse(self):
        return sparse.csr_array(self.matrix(0))

    def networkx(self):
        graph = nx.empty_graph(self.labels, nx.DiGraph if self.directed else nx.Graph)
        for u, v, weight in self.edges:
            graph.add_edge(
                self.labels[u], self.labels[v], **{"weight": weight} if self.weighted else {}
            )
        return graph

    def igraph(self):
        graph = igraph.Graph(len(self.labels), [edge[:2] for edge in self.edges], self.directed)
        graph.vs["name"] = list(map(str, self.labels))
        if self.weighted:
            graph.es["weight"] = [weight for _, _, weight in self.edges]
        return graph

    def networkit(self):
        graph = networkit.Graph(len(self.labels), self.weighted, self.directed)
        for edge in self.edges:
            graph.addEdge(*edge)
        return graph

    def rustworkx(self, payload):
        graph = rustworkx.PyDiGraph() if self.directed else rustworkx.PyGraph()
        graph.add_nodes_from(self.labels)
        graph.add_edges_from(
            [(u, v, payload(w) if self.weighted else None) for u, v, w in self.edges]
        )
        return graph


@dataclass
class Producer:
    make: Callable
    # Of the file; None for an object.
    suffix: str | None = None
    # What vertex 0 is called where the labels are lost.
    first: int | None = None
    keeps_direction: bool = True
    keeps_weights: bool = True
    # Whether the output always says what it is, so that there must be no warning or refusal.
    plain: bool = False
    options: dict = field(default_factory=dict)
    suits: Callable = lambda case: True


def _through_pandas(write, **options):
    def make(case, path):
        write(case, path)
        return pd.read_csv(path, **options)

    return make


def _csv(table, **options):
    return lambda case, path: table(case).to_csv(path, **options)


def _networkx(write, **options):
    return lambda case, path: write(case.networkx(), path, **options)


def _igraph(format):
    return lambda case, path: case.igraph().write(str(path), format)


def _networkit(format):
    return lambda case, path: networkit.writeGraph(
        case.networkit(), str(path), getattr(networkit.Format, format)
    )


def _savetxt(array, **options):
    return lambda case, path: np.savetxt(path, array(case), **options)


def _bare(case):
    return pd.DataFrame(case.matrix())


def _polars(case):
    return polars.DataFrame(case.frame().to_dict("list"))


def _write_node_link(graph, path):
    path.write_text(json.dumps(nx.node_link_data(graph, edges="edges")))


P = Producer
_LISTS = {"keeps_direction": False}
_unnamed, _oddly_named = (partial(Case.frame, names=names) for names in (None, ("a", "b", "km")))
_zeros, _gaps = (partial(Case.square, absent=absent) for absent in (0, np.nan))

PRODUCERS = {
    "edge frame": P(lambda c, _: c.frame(), plain=True),
    "edge frame, nullable": P(lambda c, _: c.frame().convert_dtypes(), plain=True),
    "edge frame, reordered": P(lambda c, _: c.frame().iloc[::-1, ::-1], plain=True),
    "edge frame, ends as index": P(
        lambda c, _: c.frame().set_index(["source", "target"]), plain=True
    ),
    "edge frame, source as index": P(lambda c, _: c.frame().set_index("source"), plain=True),
    "edge frame, unnamed": P(lambda c, _: _unnamed(c)),
    "edge frame, odd names": P(lambda c, _: _oddly_named(c)),
    "edge frame, read back": P(_through_pandas(_csv(Case.frame)), plain=True),
    "edge frame, unnamed, read back": P(_through_pandas(_csv(_unnamed))),
    "edge tuples": P(lambda c, _: c.arcs, first=0, options={"ends": (0, 1)}),
    "edges to_csv": P(_csv(Case.frame), ".csv", plain=True),
    "edges to_csv, no index": P(_csv(Case.frame, index=False), ".csv", plain=True),
    "edges to_csv, tabs": P(_csv(Case.frame, sep="\t"), ".tsv", plain=True),
    "edges to_csv, spaces": P(_csv(Case.frame, sep=" "), ".txt", plain=True),
    "edges to_csv, commas": P(_csv(Case.frame, sep=";", decimal=",", index=False), ".csv"),
    "edges to_csv, as R": P(_csv(Case.frame, sep=" ", quoting=2, index_label=False), ".txt"),
    "edges to_csv, zipped": P(_csv(Case.frame), ".csv.zip", plain=True),
    "edges to_csv, odd names": P(_csv(_oddly_named), ".csv"),
    "edges to_csv, bare": P(_csv(Case.frame, index=False, header=False), ".csv"),
    "edges to_csv, no header": P(
        _csv(Case.frame, header=False), ".csv", suits=lambda c: c.weighted
    ),
    "edges to_csv, unnamed": P(_csv(_unnamed), ".csv"),
    "edges to_csv, unnamed, no index": P(
        _csv(_unnamed, index=False), ".csv", suits=lambda c: c.weighted
    ),
    "edges to_excel": P(lambda c, path: c.frame().to_excel(path), ".xlsx", plain=True),
    "edges to_parquet": P(lambda c, path: c.frame().to_parquet(path), ".parquet", plain=True),
    "polars": P(lambda c, _: _polars(c), plain=True),
    "polars parquet": P(lambda c, path: _polars(c).write_parquet(path), ".parquet", plain=True),
    "polars csv": P(lambda c, path: _polars(c).write_csv(path), ".csv", plain=True),
    "arrow": P(lambda c, _: pyarrow.table(c.frame()), plain=True),
    "matrix to_parquet": P(lambda c, path: c.square().to_parquet(path), ".parquet", plain=True),
    "matrix frame": P(lambda c, _: c.square(), plain=True),
    "matrix frame, shuffled": P(lambda c, _: c.square().iloc[::-1], plain=True),
    "matrix frame, gaps": P(
        lambda c, _: _gaps(c).convert_dtypes(), plain=True, options={"no_edge": np.nan}
    ),
    "matrix frame, read back": P(_through_pandas(_csv(Case.square), index_col=0), plain=True),
    "matrix frame, labels in a column": P(_through_pandas(_csv(Case.square)), plain=True),
    "matrix frame, no index": P(_through_pandas(_csv(Case.square, index=False))),
    "matrix frame, columns only": P(lambda c, _: c.square().reset_index(drop=True)),
    "matrix frame, index only": P(lambda c, _: pd.DataFrame(c.matrix(), c.labels)),
    "matrix to_csv": P(_csv(Case.square), ".csv", plain=True),
    "matrix to_csv, gaps": P(_csv(_gaps), ".csv"),
    "matrix to_csv, zeros": P(_csv(_zeros), ".csv", plain=True, options={"no_edge": 0}),
    "matrix to_csv, zeros, unsaid": P(_csv(_zeros), ".csv"),
    "matrix to_csv, spaces": P(_csv(Case.square, sep=" "), ".txt"),
    "matrix to_csv, corner": P(_csv(Case.square, index_label="city"), ".csv", plain=True),
    "matrix to_csv, no index": P(_csv(Case.square, index=False), ".csv"),
    "matrix to_csv, no header": P(_csv(Case.square, header=False), ".csv"),
    "matrix to_csv, unlabelled": P(_csv(_bare), ".csv", first=0, plain=True),
    "matrix to_excel": P(lambda c, path: c.square().to_excel(path), ".xlsx", plain=True),
    "numpy array": P(lambda c, _: c.matrix(), first=0, plain=True),
    "numpy rows": P(lambda c, _: c.rows(), first=0),
    "numpy save": P(lambda c, path: np.save(path, c.matrix()), ".npy", first=0, plain=True),
    "numpy savez": P(lambda c, path: np.savez(path, c.matrix()), ".npz", first=0, plain=True),
    "numpy save, rows": P(lambda c, path: np.save(path, c.rows()), ".npy", first=0),
    "numpy savetxt": P(_savetxt(Case.matrix), ".txt", first=0, plain=True),
    "numpy savetxt, short": P(_savetxt(Case.matrix, fmt="%g", delimiter=","), ".csv", first=0),
    "numpy savetxt, rows": P(_savetxt(Case.rows), ".txt", first=0),
    "numpy savetxt, rows, header": P(
        _savetxt(Case.rows, fmt="%g", header="edges"), ".txt", first=0
    ),
    "scipy csr": P(lambda c, _: c.sparse(), first=0, plain=True),
    "scipy save_npz": P(
        lambda c, path: sparse.save_npz(path, c.sparse()), ".npz", first=0, plain=True
    ),
    "scipy mmwrite": P(
        lambda c, path: scipy.io.mmwrite(path, c.sparse()), ".mtx", first=1, plain=True
    ),
    "scipy mmwrite, dense": P(
        lambda c, path: scipy.io.mmwrite(path, c.matrix()), ".mtx", first=1, plain=True
    ),
    "networkx": P(lambda c, _: c.networkx(), plain=True),
    "networkx edge frame": P(
        lambda c, _: nx.to_pandas_edgelist(c.networkx()), plain=True, **_LISTS
    ),
    "networkx edgelist": P(_networkx(nx.write_edgelist), ".edgelist", plain=True, **_LISTS),
    "networkx edgelist, commas": P(
        _networkx(nx.write_edgelist, delimiter=","), ".csv", plain=True, **_LISTS
    ),
    "networkx weighted": P(_networkx(nx.write_weighted_edgelist), ".txt", **_LISTS),
    "networkx adjlist": P(_networkx(nx.write_adjlist), ".txt", keeps_weights=False, **_LISTS),
    "networkx multiline": P(_networkx(nx.write_multiline_adjlist), ".txt", **_LISTS),
    "networkx gml": P(_networkx(nx.write_gml), ".gml", plain=True),
    "networkx graphml": P(_networkx(nx.write_graphml), ".graphml", plain=True),
    "networkx gexf": P(_networkx(nx.write_gexf), ".gexf", plain=True),
    "networkx json": P(_networkx(_write_node_link), ".json", plain=True),
    "networkx pajek": P(_networkx(nx.write_pajek), ".net", plain=True),
    "igraph": P(lambda c, _: c.igraph(), plain=True),
    "igraph edge frame": P(
        lambda c, _: c.igraph().get_edge_dataframe(), first=0, plain=True, **_LISTS
    ),
    "igraph edgelist": P(_igraph("edgelist"), ".txt", first=0, keeps_weights=False, **_LISTS),
    "igraph ncol": P(_igraph("ncol"), ".ncol", **_LISTS),
    "igraph lgl": P(_igraph("lgl"), ".lgl", **_LISTS),
    "igraph gml": P(_igraph("gml"), ".gml", plain=True, options={"labels": "name"}),
    "igraph graphmlz": P(_igraph("graphmlz"), ".graphmlz", plain=True, options={"labels": "name"}),
    "igraph pajek": P(_igraph("pajek"), ".net", plain=True),
    "igraph dot": P(_igraph("dot"), ".txt"),
    "igraph leda": P(_igraph("leda"), ".txt"),
    "igraph adjacency": P(
        _igraph("adjacency"), ".txt", first=0, keeps_weights=False, options={"no_edge": 0}
    ),
    "rustworkx": P(lambda c, _: c.rustworkx(float), plain=True),
    "rustworkx, dicts": P(lambda c, _: c.rustworkx(lambda w: {"weight": w}), plain=True),
    "networkit": P(lambda c, _: c.networkit(), first=0, plain=True),
    "networkit metis": P(
        _networkit("METIS"), ".graph", first=1, plain=True, suits=lambda c: not c.directed
    ),
    "networkit tabs": P(_networkit("EdgeListTabOne"), ".txt", first=1, **_LISTS),
    "networkit commas": P(_networkit("EdgeListCommaOne"), ".txt", first=1, **_LISTS),
    "networkit snap": P(_networkit("SNAP"), ".txt", first=0, keeps_weights=False, **_LISTS),
    "networkit gml": P(_networkit("GML"), ".gml", first=0, keeps_weights=False, plain=True),
    "networkit graphml": P(_networkit("GraphML"), ".graphml", first=0, plain=True),
    "networkit gexf": P(_networkit("GEXF"), ".gexf", first=0, plain=True),
    "networkit dot": P(_networkit("GraphViz"), ".txt"),
}
