"""Edge lists and matrices as people save them."""

import io

import numpy as np
import pytest

from fwbench import InputError, read_graph
from tests.support import INF, labelled_edges

# Which inputs warn is for test_evidence.py.
pytestmark = pytest.mark.filterwarnings("ignore::fwbench.errors.InputWarning")

ABC = {("a", "b"): 1.5, ("b", "c"): 2}


def read(content, **options):
    return read_graph(
        io.BytesIO(content.encode() if isinstance(content, str) else content), **options
    )


@pytest.mark.parametrize(
    "content",
    [
        "a,b,1.5\nb,c,2\n",
        "a b 1.5\nb\tc   2 # a remark\n",
        "a\tb\t1.5\nb\tc\t2\n",
        "a|b|1.5\n\t\nb|c|2\n",
        "a;b;1,5\nb;c;2\n",
        "a b 1,5\nb c 2\n".replace(" ", "\t"),
        'a,b,"1,5"\nb,c,2\n',
        " Source , TARGET ,Weight \n a , b , 1.5 \n\nb,c,2\n",
        "weight,to,from\n1.5,b,a\n,,\n2,c,b\n",
        "Roads of the county\n\nfrom,to,km\na,b,1.5\nb,c,2\n",
        "Roads, 2024;;\nexported today;;\nfrom;to;km\na;b;1,5\nb;c;2\n",
        "My roads\nvon,nach,km\na,b,1.5\nb,c,2\n",
        "sep=;\nfrom;to;km\na;b;1,5\nb;c;2\n",
        "from,to,km,\na,b,1.5,\nb,c,2,\n",
        "from,to,km\na,b,1.5\nb,c,2,\n",
        ",from,to,km\n0,a,b,1.5\n1,b,c,2\n",
        'id,x,y,km,name\n7,a,b,1.5,High St\n8,b,c,2,"Low\nSt"\n',
        "from,to,weight,year\na,b,1.5,1999\nb,c,2,2001\n",
        "# from,to,km\na,b,1.5\n# a remark, with a comma\nb,c,2\n",
        '"from","to","km"\n"a","b","1.5"\n"b","c","2"\n',
        "a b {'weight': 1.5}\nb c {'weight': 2, 'name': 'x'}\n",
        "a,b,15e-1\nb,c,+2\nb,c,9\n",
    ],
)
def test_the_same_graph(content):
    assert labelled_edges(read(content)) == ABC


@pytest.mark.parametrize(
    "names",
    [
        ["NA", "007", "7"],
        ["null", "nan", "None"],
        ["1.0", "1", "1e0"],
        ["Zürich", "São Paulo", "€"],
        ["#one", "%two", "=three"],
        ["12345678", "123456789012345678901", "x" * 70],
        ["True", "False", "TRUE"],
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
def test_names_stay_as_spelt(names, encoding):
    a, b, c = names
    graph = read(f"from,to,w\n{a},{b},1\n{b},{c},2\n".encode(encoding))
    assert labelled_edges(graph) == {(a, b): 1, (b, c): 2}


def test_whole_number_names_are_sorted_and_others_are_not():
    assert read("10,9,1\n9,2,1\n").labels == ("2", "9", "10")
    assert read("z,b,1\nb,a,1\n").labels == ("z", "b", "a")


@pytest.mark.parametrize("late_name", ["7", "a name much longer than those before it"])
def test_a_long_file_whose_later_names_differ(late_name):
    tails, heads = np.random.default_rng(0).integers(700, size=(2, 400_000)).tolist()
    rows = [(str(u), str(v + 700), u + v / 8) for u, v in zip(tails, heads, strict=True)]
    rows[300_000] = (late_name, "007", 0.1)
    lines = [f"{u},{v},{weight}\n" for u, v, weight in rows]
    assert labelled_edges(read("".join(lines))) == {(u, v): weight for u, v, weight in rows}
    lines[350_000] = "1,2,3,4,5\n"
    with pytest.raises(InputError, match="line 350001: there are more than the 3 values"):
        read("".join(lines))


@pytest.mark.parametrize(
    ("content", "labels", "edges"),
    [
        ("4 2\n1 2 5\n2 3 6\n", [1, 2, 3, 4], 2),
        ("4 2\n0 1 5\n1 2 6\n", [0, 1, 2, 3], 2),
        ("4\n2\n1 2 5\n2 3 6\n", [0, 1, 2, 3], 2),
        ("4 2\n1 2\n2 3\n", [1, 2, 3, 4], 2),
        ("3\n0 1 5\n1 2 3\n2 0 1\n", [0, 1, 2], 3),
        ("4 3\n1 2\n2 3\n", ["1", "2", "3", "4"], 3),
        ("3 1\na b 5\n", ["a", "b", "(unnamed 1)"], 1),
        ("# Nodes: 3 Edges: 1\n0\t1\n", ["0", "1", "2"], 1),
    ],
)
def test_counts_above_the_edges(content, labels, edges):
    graph = read(content)
    assert (list(graph.labels), graph.edge_count) == (labels, edges)


def test_options_settle_ambiguities():
    two = "from,to,km,Travel Time\na,b,1,5\n"
    with pytest.raises(InputError, match="'km', 'Travel Time'; choose with --weight"):
        read(two)
    assert [read(two, weight=w).weights[0] for w in ("travel_time", 4, "KM", "none")] == [
        5,
        5,
        1,
        1,
    ]
    assert labelled_edges(read(two, weight=4, ends=("to", "from"))) == {("b", "a"): 5}
    assert read("4 2\n1 2\n2 3\n", header=False).edge_count == 3
    assert read("parent,child\na,b\n", header=True).labels == ("a", "b")
    assert "line 1 is read as an edge" in str(read("parent,child\na,b\n").notes)

    comma = 'a,b,"1,234"\n'
    with pytest.raises(InputError, match=r"decimals or thousands.*--decimal"):
        read(comma)
    assert [read(comma, decimal=mark).weights[0] for mark in ".,"] == [1234, 1.234]
    assert read("a;b;1.234\nb;c;2,5\n").weights.tolist() == [1234, 2.5]
    assert read("a;b;1.234\n", decimal=",").weights[0] == 1234


def test_what_may_have_been_meant_otherwise_is_said():
    assert "'Bern' and 'bern' look alike" in str(read("Bern,Chur\nChur,bern\n").notes)
    assert "the point in 1.425 is read as decimal" in str(read("a;b;1.425\nb;c;853\n").notes)
    mixed = read("é,a\n".encode() + "a,é\n".encode("cp1252"))
    assert mixed.labels == ("é", "a")
    assert "first on line 2, is read as Windows-1252" in str(mixed.notes)


@pytest.mark.parametrize("content", ["0, 1, 2.5\n1, 2, 3\n", "0 1 2,5\n1 2\t3\n"])
def test_numbers_with_commas_and_spaces(content):
    assert labelled_edges(read(content)) == {("0", "1"): 2.5, ("1", "2"): 3}


def test_direction():
    assert read("a b\n").directed
    assert not read("a b\n", directed=False).directed
    assert not read("# Undirected graph: x.txt\n1 2\n").directed
    assert read("# Undirected graph: x.txt\n1 2\n", directed=True).stored_edges() == [(0, 1, 1)]
    mixed = read("Source,Target,Type,Weight\na,b,Undirected,1\nb,c,Directed,2\n")
    assert labelled_edges(mixed) == {("a", "b"): 1, ("b", "a"): 1, ("b", "c"): 2}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("from,to,w\na,b,1\n\nb,c,far\n", "line 4: the weight 'far'"),
        ("from,to,km\na,b,1\nb,c\n", "line 3: the weight is missing"),
        ("a,b,oops\nb,c,1\nc,a,2\n", "line 1: the weight 'oops'"),
        ("a b\nb c 1\nc a 2\n", "line 1: the weight is missing"),
        ("from,to,w\na,b,NaN\n", "line 2: the weight"),
        ("from,to,w\na,b,-inf\n", "line 2: the weight"),
        ("from,to,w\na,,1\n", "line 2: the target vertex is missing"),
        ("from,to,w\na,b,1,5\n", "line 2: there are more than the 3 values"),
        ('from,to,w,name\na,b,1,"x\ny"\nb,c,?,z\n', "line 4: the weight"),
        ('from,to,w\na,b,1\n"b,c,2\n', "line 3: a quote is never closed"),
        ('from,to,w\n"a,b,1\nb",c,2\n', "line 2: the vertex .* has a line break"),
        ("3 2\n1 2 5\n", "ends after 1 edges, but line 1 declares 2"),
        ("3 2\n1 2 5\n2 9 5\n", "line 3: vertex 9 is not one of 1 to 3"),
        ("# Nodes: 3 Edges: 5\n1 2\n", "truncated"),
        ("from,to,w\n", "without a single edge"),
        ("", "empty"),
        ("a,b\0,1\n", "line 1: a NUL byte"),
        ('{"nodes": []}', "JSON"),
        ("0,1,5\n1,0,3\n1,2,0\n", "--format matrix or --format edgelist"),
        (",a,b\na,0,0\nb,1,0\n", "--no-edge 0 or --no-edge inf"),
        (",a,b,c\na,0,1,inf\nb,1,0\nc,1,1,0\n", "line 3: the row has 2 entries, not 3"),
        (",a,b,c\na,0,1,inf\nb,1,0,nan\nc,1,1,0\n", "line 3: the entry 'nan'"),
    ],
)
def test_errors_name_the_line_and_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        (",a,b,c\na,0,1.5,inf\nb,inf,0,2\nc,inf,inf,0\n", "abc"),
        ("city;a;b;c\nc;;;\na;;1,5;\nb;;;2\n", "abc"),
        ("Distances\nfrom/to,a,b,c\na,-,1.5,X\nb,X,-,2\nc,X,X,-\n", "abc"),
        ("a,b,c\n0,1.5,inf\ninf,0,2\ninf,inf,0\n", "abc"),
        ('"a" "b" "c"\n"a" 0 1.5 Inf\n"b" Inf 0 2\n"c" Inf Inf 0\n', "abc"),
        ("a,0,1.5,inf\nb,inf,0,2\nc,inf,inf,0\n", "abc"),
        (",A,B,C\na,0,1.5,inf\nb,inf,0,2\nc,inf,inf,0\n", "abc"),
        (",u,v,w\nu,0,1.5,inf\nv,inf,0,2\nw,inf,inf,0\n", "uvw"),
        (",1,2,3\n1,0,1.5,inf\n2,inf,0,2\n3,inf,inf,0\n", "123"),
        ("0,1.5,inf\ninf,0,2\ninf,inf,0\n", "012"),
        (",1.5,\n,,2\n,,\n", "012"),
        ("Improved FW APSP\n0 1.5 X \nX 0 2 \nX X 0 \n", "012"),
        ("3\n0 1.5 9999 9999 0\n2 X 9999 0\n", "123"),
    ],
)
def test_matrices(content, labels):
    a, b, c = labels
    assert labelled_edges(read(content)) == {(a, b): 1.5, (b, c): 2}


def test_zeros_in_matrices():
    ring = "0,1,0,0\n0,0,1,0\n0,0,0,1\n1,0,0,0\n"
    assert [read(ring, no_edge=value).edge_count for value in (0, INF)] == [4, 12]
    assert read("2\n0 0\n9999 0\n").stored_edges() == [(0, 1, 0)]
