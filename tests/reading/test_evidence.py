"""Read, warn or refuse: the same table gets the same judgement as a file and as a DataFrame."""

import io

import numpy as np
import pandas as pd
import pytest

from fwbench import InputError, InputWarning, read_graph, solve
from fwbench.reading.convert import as_graph
from tests.reading.test_formats import arcs, read
from tests.support import labelled_edges

pytestmark = pytest.mark.filterwarnings("error::fwbench.errors.InputWarning")

LONG_FORM = "from,to,w\n" + "".join(
    f"{u},{v},{5 if v == u + 1 else 0}\n" for u in range(4) for v in range(4)
)


@pytest.fixture(params=["file", "frame"])
def table(request):
    def as_frame(content, **options):
        return as_graph(pd.read_csv(io.StringIO(content)), **options)

    return read if request.param == "file" else as_frame


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("weight,a,b\n5,x,y\n7,y,z\n", {}, "x>y:5 y>z:7"),
        ("t,a,b\n5,1,2\n7,2,3\n", {"weight": "t"}, "1>2:5 2>3:7"),
        ("Source,Target,Type\na,b,Undirected\nb,c,Directed\n", {}, "a-b b>c"),
        (
            "link_id,from_node_id,to_node_id,directed,length\n1,1,2,0,5\n2,2,3,1,7\n",
            {},
            "1-2:5 2>3:7",
        ),
        ("from,to,km,bidirectional\na,b,5,true\nb,c,7,false\n", {}, "a-b:5 b>c:7"),
        ("u,v,oneway,length\n1,2,False,5\n2,1,False,5\n2,3,True,7\n", {}, "1-2:5 2>3:7"),
        ("id,source,target,cost,reverse_cost\n1,1,2,5,6\n2,2,3,-1,7\n", {}, "1>2:5 2>1:6 3>2:7"),
        ("id,source,target,cost\n1,1,2,5\n2,2,3,-1\n", {"no_edge": -1}, "1>2:5"),
        ("from,to,w\na,b,5\nb,c,-1\n", {"no_edge": -1, "weight": "none"}, "a>b"),
        ("from,to,w\na,b,5\nb,c,NA\nc,a,\n", {"no_edge": np.nan}, "a>b:5"),
        ("from,to,SUID,edgeId\na,b,130,4\n", {}, "a>b"),
        ("from_id,from_name,to_name,to_id\n1,a,b,2\n2,b,c,3\n", {}, "1>2 2>3"),
        ("EndNodes_1,EndNodes_2,Weight\n1,2,5\n2,3,7\n", {}, "1>2:5 2>3:7"),
        ('"","V1","V2"\n"1","a","b"\n"2","b","c"\n', {}, "a>b b>c"),
        ("from,to,count\na,b,1\nb,c,2\nc,d,3\n", {}, "a>b b>c:2 c>d:3"),
        (",1,2\n1,0,5\n2,7,0\n", {}, "1>2:5 2>1:7"),
        ('"","V1","V2","V3"\n"1",0,5,Inf\n"2",Inf,0,7\n"3",Inf,Inf,0\n', {}, "1>2:5 2>3:7"),
        ('"V1","V2","V3"\n0,5,Inf\nInf,0,7\nInf,Inf,0\n', {}, "V1>V2:5 V2>V3:7"),
        ('"","X1","X2"\n"1",NA,5\n"2",NA,NA\n', {"no_edge": np.nan}, "1>2:5"),
        (",a,b\na,NA,5\nb,7,NA\n", {}, "a>b:5 b>a:7"),
        (",a,b\na,FALSE,TRUE\nb,FALSE,FALSE\n", {}, "a>b"),
        (",a,b\na,-,5\nb,X,-\n", {}, "a>b:5"),
        ("a,b\n0,5\n7,0\n", {"ends": ("a", "b")}, "0>5 7>0"),
        ("a,b\n0,5\n7,0\n", {"no_edge": 0}, "a>b:5 b>a:7"),
        (":START_ID(P),:END_ID(M)\n1,7\n2,7\n", {}, "1>7 2>7"),
        (":END_ID(P),who:START_ID(P),km\n1,2,5\n2,3,7\n", {}, "2>1:5 3>2:7"),
        ("from,to,w\na,b,5\nb,c,70000\nc,a,3\n", {}, "a>b:5 b>c:70000 c>a:3"),
    ],
)
def test_evidence_settles_it(table, content, options, expected):
    assert labelled_edges(table(content, **options)) == arcs(expected)


@pytest.mark.parametrize(
    ("content", "message", "remedy"),
    [
        ("from,to,timestamp\na,b,4\nb,c,9\n", "its name suggests", {"weight": "timestamp"}),
        ("from,to,t\na,b,1082040961\nb,c,1082155839\n", "timestamps", {"weight": "none"}),
        ("from,to,n\na,b,11\nb,c,12\nc,a,13\n", "counts up by one", {"weight": "n"}),
        ("from,to,name,lanes\na,b,x,2\n", "the only number", {"weight": "lanes"}),
        ("from,to,far\na,b,5 km\nb,c,7 km\n", "'far' may hold weights", {"weight": "none"}),
        ("from,to,oneway\na,b,no\nb,c,yes\n", "'oneway' may say which way", {"oneway": "oneway"}),
        ("from,to,Dir\na,b,0\nb,c,-1\n", "'Dir' may say which way", {"oneway": "Dir"}),
        ("id,source,target,cost\n1,1,2,5\n2,2,3,-1\n", "cost of -1", {"no_edge": -1}),
        (
            "n,a,b\n1,1,2\n2,2,1\n3,1,3\n4,3,2\n5,2,3\n",
            "counts the rows",
            {"ends": ("a", "b"), "weight": "none"},
        ),
        ("area,rank,kg\nx,one,5\ny,two,2\nx,two,9\n", "share no value", {"ends": ("area", "rank")}),
        ("x,y\n1.5,2.5\n3.5,0.5\n4.5,1.5\n", "fractions", {"ends": ("x", "y")}),
        (",a,b\na,0,5\nb,99999,0\n", "99999 is read as a weight", {"no_edge": 99999}),
        (",a,b,c\na,0,5,-1\nb,-1,0,7\nc,9,9,0\n", "-1 is read as a weight", {"no_edge": -1}),
        (",a,b,c\na,0,5,123456\nb,123456,0,7\nc,9,9,0\n", "123456 is read", {"no_edge": 123456}),
        ("from,to,w\na,b,5\nb,c,76543\nc,a,76543\n", "76543 is read", {"no_edge": 76543}),
        (LONG_FORM, "every pair has a row, and 0", {"no_edge": 0}),
        (
            "userId,movieId,rating\n1,1,4.5\n1,2,3\n2,3,5\n",
            "'userId' and 'movieId'.*different things",
            {"ends": ("userId", "movieId")},
        ),
    ],
)
def test_a_guess_warns_and_names_the_option_that_settles_it(table, content, message, remedy):
    with pytest.warns(InputWarning, match=f"{message}.*{next(iter(remedy))}=") as caught:
        table(content)
    assert caught[0].filename.endswith(("test_evidence.py", "test_formats.py"))
    table(content, **remedy)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("a,b\n0,5\n7,0\n", {}, "a matrix or an edge list"),
        ("n,a,b\n1,x,y\n2,y,z\n", {}, "cannot be the edges' ends.*'b' matches"),
        ("s,p,o\nx,knows,y\ny,knows,z\n", {}, "cannot be the edges' ends"),
        (",a,b,c\na,0,5,12\nb,9,0,7\n", {}, "not square, with 2 rows and 3 columns"),
        (",c,d,e\na,1,5,12\nb,9,4,7\n", {}, "not square"),
        (",7,8\n1,3,5\n2,9,4\n3,1,1\n", {}, "not square"),
        (",c,d\na,1,5\nb,9,4\n", {}, "'a' is not a column label"),
        (",1,2,4\n1,0,5,6\n2,9,0,3\n3,2,2,8\n", {}, "'3' is not a column label"),
        (",a,b,c\na,,5,0\nb,0,,7\nc,0,0,\n", {}, "no_edge"),
        (",a,b\na,0,5\nb,7,0\n", {"weight": "a"}, "--weight .* does not apply"),
        (",a,b\na,0,5\nb,7,0\n", {"ends": ("a", "b")}, "--ends .* does not apply"),
        (",a,b,c\na,0,5,-1\nb,9,0,7\nc,-1,9,0\n", {}, "cycle 'a' -> 'c' -> 'a'.*--no-edge"),
        ("from,to,w\na,b,1\n", {"weight": [1]}, "not the weights themselves"),
        ("from,to\na,b\n", {"no_edge": 0}, "the edges have no weights"),
        ("from,to,w\na,b,1\n", {"weight": "to"}, "both an end and the weight"),
        ("from,to,w\na,b,1\n", {"ends": ("to", "to")}, "both ends"),
        ("from,to,w\na,b,1\n", {"ends": "to"}, "ends must be two columns"),
        ("from,to,w\na,b,1\n", {"directed": "false"}, "must be True or False"),
    ],
)
def test_a_contradiction_is_refused(table, content, options, message):
    with pytest.raises(InputError, match=message):
        table(content, **options)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("3 2 1\n1 2 5\n2 3 7\n", "may be counts"),
        ("6 4 0\n1 3 37\n2 3 96\n3 2 19\n0 2 61\n0 3 33\n1 2 85\n", "may be counts"),
        ("4 2\n1 2\n2 3\n", "read as counts"),
        ("0,1,2\n1,2,5\n", "may be the columns' names"),
        ("boss,worker\na,b\nb,c\n", "the columns' names"),
        (",a,b,c\na,0,,\nb,1,0,\nc,2,3,0\n", "only one triangle"),
        (",5,7\n5,,2\n7,2,\n", "read as labels"),
        ("0,1,2,3\n1,0,5,6\n2,5,0,7\n3,6,7,0\n", "read as entries"),
        ("0 10 7\n19 0 26\n", "a part of a matrix"),
        ("1,2,5\n2,NA,7\n", "'NA' is read as a vertex"),
        ("# an undirected net\na b\n", "speaks of undirected"),
        ("#a,b,1\nb,c,2\n", "taken for a comment"),
        ("id,from,to,km\n1,1,2,5\n2,2,3,7\nTotal,3,5,12\n", "holds totals"),
        ("(1, 2)\n(1, 3)\n", "brackets"),
        ("1,1.2346e+05,5\n", "lost digits"),
        ("p edge 3 4\ne 1 2\ne 2 3\n", "half as many"),
        ("2\n0 0\n9999 0\n", "the paper's program takes them for no edge"),
        ("2\n0 5\n12345 0\n", "12345, which is above 9999"),
        ("4\n0 2 5000 5000\n7 0 3 5000\n1 1 0 1\n5 1 1 0\n", "5000 is read as a weight"),
        ("3 4\na b\nb c\nc a\n", "may be counts"),
    ],
)
def test_guesses_about_files_warn(content, message):
    with pytest.warns(InputWarning, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("3 2 1\n1 2 5\n2 3 7\n", {"header": True}, "1>2:5 2>3:7"),
        ("4 3\n1 2 5\n2 3 7\n3 1 4\n1 3 9\n", {}, "1>2:5 2>3:7 3>1:4 1>3:9"),
        ("3 3 2\n1 2 5\n2 3 7\n", {"header": True}, "1>2:5 2>3:7"),
        ("0,1,2\n1,2,5\n", {"header": True}, "1>2:5"),
        ("0,1,2\n1,2,5\n", {"header": False}, "0>1:2 1>2:5"),
        ("0,1\n1,2\n2,0\n", {}, "0>1 1>2 2>0"),
        (",5,7\n5,,2\n7,2,\n", {"header": False}, "0-1:5 0-2:7 1-2:2"),
        ("0,1,2\n1,0,5\n2,6,0\n", {"header": True}, "1>2:5 2>1:6"),
        ('"from" "to" "weight"\n"1" "a" "b" 5\n"2" "b" "c" 7\n', {}, "a>b:5 b>c:7"),
        ("from,to,weight\n1,100000,5\n1e+05,2,7\n", {}, "1>100000:5 100000>2:7"),
        ("1,2.0,5\n2,3.0,7\n", {}, "1>2:5 2>3:7"),
        ("C,B,A,\ninf,1.5,0,A\n2.25,0,inf,B\n0,inf,4,C\n", {}, "A>B:1.5 B>C:2.25 C>A:4"),
        ("0 5.5 nan\nnan 0 7\nnan nan 0\n", {"no_edge": np.nan}, "0>1:5.5 1>2:7"),
        ("a b {'weight': np.float64(5.0)}\nb c {'weight': inf}\n", {}, "a>b:5"),
        ("3,,\n0,5,inf\ninf,0,7\ninf,inf,0\n", {}, "0>1:5 1>2:7"),
        ("3,\n,5,,\n,,7,\n,,,\n,,,\n,,,\n", {}, "0>1:5 1>2:7"),
        ("4\n\t5\t\t1\n\t\t7\t\n1\t\t\t\n\t1\t\t\n", {}, "0>1:5 0>3 1>2:7 2>0 3>1"),
        ("3;3\n;a;b;c\na;;5;\nb;;;7\nc;;;\n", {}, "a>b:5 b>c:7"),
        ("3\na 0 5 X\nb X 0 7\nc X X 0\n", {}, "a>b:5 b>c:7"),
        ("c a comment\np tw 3 2\n1 2\nc another\n2 3\n", {}, "1-2 2-3"),
        ("% bip unweighted\n1 1\n2 1\n", {}, "L1-R1 L2-R1"),
        ("% asym positive\n1 2 3 1082040961\n", {}, "1>2:3"),
    ],
)
def test_what_other_programs_write(content, options, expected):
    assert labelled_edges(read(content, **options)) == arcs(expected)


@pytest.mark.parametrize(
    ("content", "sign"),
    [
        ("0 0 1 0.5\n1 1 2 0.25\n2 0 3 4.5\n", "only counts the rows"),
        ("1 1 2 0.5\n1 2 3 0.25\n1 3 1 4.5\n", "holds a single value"),
    ],
)
@pytest.mark.parametrize("options", [{"weight": 4}, {"weight": 4, "format": "edgelist"}])
def test_the_ends_are_checked_when_the_weight_is_given(content, sign, options):
    with pytest.warns(InputWarning, match=f"{sign}, and column '3'.*--ends"):
        read(content, **options)
    assert read(content, ends=(2, 3), **options).edge_count == 3


@pytest.mark.parametrize(
    "ends", [":START_ID(Person),:END_ID(Movie)", ":Start Id (Person),:End Id (Movie)"]
)
def test_neo4j_numbers_each_kind_of_thing_apart(table, ends):
    graph = table(f"{ends},:TYPE\n1,1,IN\n1,2,IN\n")
    assert set(labelled_edges(graph)) == {("Person:1", "Movie:1"), ("Person:1", "Movie:2")}


@pytest.mark.parametrize("rest", [" {'weight': 5}", " 5"])
def test_vertices_that_are_tuples(rest):
    assert labelled_edges(read(f"(0, 0) (0, 1){rest}\n")) == {("(0, 0)", "(0, 1)"): 5}


@pytest.mark.parametrize(
    "labels",
    [
        ["=1+1", "-x", "@home", "'quoted"],
        ["a,b", 'say "hi"', "c;d", "e|f"],
        ["007", "7.5", "1", "2"],
        ["NA", "#one", "% two", "two\nlines"],
        ["source", "target", "weight", "x"],
        ["0", "1", "2", "3"],
    ],
)
@pytest.mark.parametrize("suffix", [".csv", ".npy", ".txt"])
def test_saved_distances_read_back(cli, tmp_path, labels, suffix):
    names = "".join(
        f'node [ id {v} label "{name.replace(chr(34), "&quot;")}" ]\n'
        for v, name in enumerate(labels)
    )
    edges = "".join(f"edge [ source {v} target {v + 1} weight {v + 0.1} ]\n" for v in range(3))
    (tmp_path / "g.gml").write_text(f"graph [ directed 1 {names}{edges} ]")
    assert (
        cli("solve", "g.gml", "--method", "scipy-dijkstra", "--out", f"d{suffix}").returncode == 0
    )
    original = solve(read_graph("g.gml"), "scipy-dijkstra").distances
    graphs = [read_graph(f"d{suffix}")]
    if suffix == ".csv":
        graphs += [as_graph(pd.read_csv("d.csv", index_col=index)) for index in (0, None)]
    for graph in graphs:
        assert graph.to_dense() == pytest.approx(original, rel=1e-15)
        assert suffix != ".csv" or list(map(str, graph.labels)) == labels


def test_saved_distances_with_zeros_read_back():
    points = np.array([0, 0, 1, 3, 7])
    distances = np.abs(points[:, None] - points)
    with pytest.warns(InputWarning, match="looks like distances"):
        assert (read(pd.DataFrame(distances).to_csv()).to_dense() == distances).all()
