"""What holds for every format."""

import bz2
import gzip
import io
import lzma
import random
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fwbench import Graph, InputError, read_graph
from fwbench.reading.files import document
from tests.reading.writers import WRITERS
from tests.support import INF, edge_lists

# Which inputs warn is for test_evidence.py.
pytestmark = pytest.mark.filterwarnings("ignore::fwbench.errors.InputWarning")

every_format = pytest.mark.parametrize("name", WRITERS)
SAMPLE = Graph.from_edges(5, [(0, 1, 2), (1, 2, 0), (2, 4, 7.5), (0, 4, 12)], directed=False)


def read(content, name="", **options):
    stream = io.BytesIO(content.encode() if isinstance(content, str) else content)
    stream.name = name
    return read_graph(stream, **options)


def written(name, graph=SAMPLE):
    return WRITERS[name](graph.n, graph.stored_edges())


@every_format
@given(case=edge_lists(negative=True), scale=st.sampled_from([1, 1 / 3, 1e-12]))
def test_write_then_read(name, case, scale):
    n, edges = case
    edges = [(u, v, w * scale) for u, v, w in edges if u != v]
    graph = Graph.from_edges(n + 1, edges, directed=name != "g.graph")
    options = {"no_edge": INF} if name == "matrix.csv" else {}
    again = read(written(name, graph), name, **options)
    assert (again.n, again.stored_edges()) == (graph.n, graph.stored_edges())


SAVED_AS = {
    "no name": lambda text: text,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "no last line end": lambda text: text.rstrip("\n"),
    "blank lines around": lambda text: f"\n\n{text}\n \n\n",
    "trailing spaces": lambda text: text.replace("\n", "  \n"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}


@every_format
@pytest.mark.parametrize("how", SAVED_AS)
def test_however_it_is_saved_and_without_its_name(name, how):
    again = read(SAVED_AS[how](written(name)))
    assert (again.n, again.stored_edges()) == (SAMPLE.n, SAMPLE.stored_edges())


@every_format
@settings(max_examples=150)
@given(seed=st.integers(0, 10**6), named=st.booleans())
def test_damage_gives_a_graph_or_a_clean_error(name, seed, named):
    rng, data = random.Random(seed), bytearray(written(name).encode())
    junk = [
        b"",
        b"",
        b"\n",
        b" ",
        b",",
        b'"',
        b"-",
        b"9" * 12,
        b"9" * 30,
        b"nan",
        b"\xff",
        b"]",
        b"<",
        b"x",
        b"\t",
        b";",
        b"#",
    ]
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(data) + 1)
        data[at : at + rng.choice([0, 1, 1, 5, 10**6])] = rng.choice(junk)
    try:
        outcome = read(bytes(data), name if named else "input")
    except InputError as error:
        outcome = str(error)
    assert isinstance(outcome, Graph) or re.fullmatch(rf"({name}|input)[:,] .+", outcome)


@pytest.mark.parametrize("name", [name for name in WRITERS if name not in ("edges.csv", "g.net")])
def test_a_file_without_its_last_line_is_refused_with_a_line(name):
    with pytest.raises(InputError, match=rf"^{name}, line \d+: "):
        read(written(name).rstrip().rpartition("\n")[0], name)


@pytest.mark.parametrize(
    "content",
    [
        "p sp 3000000000 1\na 1 2 3\n",
        "%%MatrixMarket matrix coordinate real general\n3000000000 3000000000 1\n1 2 3\n",
        "<NUMBER OF NODES> 3000000000\n<NUMBER OF LINKS> 0\n",
        "*Vertices 3000000000\n*Arcs\n1 2\n",
        "3000000000 1\n1 2 3\n",
        "3000000000\n1\n1 2 3\n",
        "# Nodes: 3000000000 Edges: 1\n1 2\n",
    ],
)
def test_billions_of_vertices_are_refused_with_the_size(content):
    with pytest.raises(InputError, match=r"3,000,000,000 vertices.* 72 EB"):
        read(content)


def test_decompression_has_a_limit(monkeypatch):
    monkeypatch.setattr(document, "MAX_DECOMPRESSED", 3_000_000)
    with pytest.raises(InputError, match="unpacks to more than the limit of 3 MB"):
        read(gzip.compress(b"1 2 3\n" * 10**6))


def test_a_truncated_archive():
    with pytest.raises(InputError, match="compressed data is damaged or truncated"):
        read(gzip.compress(written("edges.csv").encode())[:-12])
