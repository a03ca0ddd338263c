"""Whoever follows the advice of a refusal or a warning gets the graph that was meant."""

import ast
import json
import pickle
import re
import warnings

import igraph
import networkit
import networkx
import numpy as np
import pandas
import pytest
import scipy.io

import fwbench
from fwbench import InputError, InputWarning
from fwbench.reading.files import unread
from tests.reading.test_containers import EDGES, saved, workbook, zipped
from tests.reading.test_formats import arcs
from tests.support import labelled_edges

pytestmark = pytest.mark.filterwarnings("error::fwbench.errors.InputWarning")

ROADS = [{"source": u, "target": v, "weight": w} for u, v, w in (("a", "b", 5), ("b", "c", 7))]
CHAIN = networkx.from_pandas_edgelist(
    pandas.DataFrame(ROADS), edge_attr=True, create_using=networkx.DiGraph
)
PLAIN, ONE_WAY = networkx.path_graph(3), "a>b:5 b>c:7"


def text(content):
    return lambda path: path.write_text(content)


def dot(attribute):
    return text(f'digraph {{\n a -> b [{attribute}=5];\n b -> c [color=red, {attribute}="7"];\n}}')


def networkit_binary(path):
    graph = networkit.Graph(3, weighted=True, directed=True)
    graph.addEdge(0, 1, 5)
    graph.addEdge(1, 2, 7)
    networkit.writeGraph(graph, str(path), networkit.Format.NetworkitBinary)


UNREAD = {
    "GeoJSON": (text(json.dumps({"type": "FeatureCollection", "features": [{"properties": one} for one in ROADS]})), ONE_WAY),
    "Cytoscape": (text(json.dumps(networkx.cytoscape_data(CHAIN))), ONE_WAY),
    "lines": (text("\n".join(map(json.dumps, ROADS))), ONE_WAY),
    "records": (text(json.dumps(ROADS)), ONE_WAY),
    "dot len": (dot("len"), ONE_WAY),
    "dot weight": (dot("weight"), ONE_WAY),
    "dot label": (dot("label"), ONE_WAY),
    "dot": (text("graph { a -- b; b -- c }"), "a-b b-c"),
    "LGL": (text("# a\nb 5\n# b\nc 7\n"), "a-b:5 b-c:7"),
    "multiline": (lambda path: networkx.write_multiline_adjlist(CHAIN, path), ONE_WAY),
    "adjlist": (lambda path: networkx.write_adjlist(CHAIN, path), "a>b b>c"),
    "Graphs.jl": (text("3,2,u,graph,2,Int64,simplegraph\n1,2\n2,3\n"), "1-2 2-3"),
    "Graphs.jl, weighted": (text("3,2,d,g,2,Int64,simpleweightedgraph\n1,2,5.0\n2,3,7.0\n"), "1>2:5 2>3:7"),
    "DL": (text("DL n=3\nformat = edgelist1\ndata:\n1 2 5\n2 3 7\n"), "0>1:5 1>2:7"),
    "LEDA": (text("LEDA.GRAPH\nstring\nint\n-1\n3\n|{a}|\n|{b}|\n|{c}|\n2\n1 2 0 |{5}|\n2 3 0 |{7}|\n"), ONE_WAY),
    "graph6": (lambda path: networkx.write_graph6(PLAIN, path), "0-1 1-2"),
    "sparse6": (lambda path: networkx.write_sparse6(PLAIN, path), "0-1 1-2"),
    "MATSim": (text('<network><nodes/><links><link id="1" from="a" to="b" length="5" freespeed="9"/><link id="2" from="b" to="c" length="7" freespeed="8"/></links></network>'), ONE_WAY),
    "Feather": (lambda path: pandas.DataFrame(ROADS).to_feather(path), ONE_WAY),
    "pickle": (lambda path: path.write_bytes(pickle.dumps(CHAIN)), ONE_WAY),
    "networkit": (networkit_binary, "0>1:5 1>2:7"),
}  # fmt: skip


def recipe_for(name, path):
    UNREAD[name][0](path)
    with pytest.raises(InputError, match="in Python call") as refused:
        fwbench.read_graph(path)
    return str(refused.value).partition("in Python call ")[2]


@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")
@pytest.mark.parametrize("name", UNREAD)
def test_the_recipe_for_an_unread_format_keeps_the_weights(name, tmp_path):
    path = tmp_path / "graph"
    known = {one.__name__: one for one in (fwbench, igraph, json, networkit, networkx, pandas)}
    result = eval(recipe_for(name, path), known | {"path": str(path)})
    assert labelled_edges(result.graph) == arcs(UNREAD[name][1])


def test_every_recipe_is_followed(tmp_path):
    offered = {row[-1] for row in (*unread._TEXT_FORMATS, *unread._BINARY_FORMATS) if row[-1]}
    followed = {recipe_for(name, tmp_path / str(at)) for at, name in enumerate(UNREAD)}
    assert followed == {f"fwbench.solve({arguments})" for arguments in offered}


def gml(edges, nodes=("", "", "")):
    listed = "".join(f"node [ id {v} {more} ] " for v, more in enumerate(nodes))
    return f"graph [ directed 1 {listed}{' '.join(f'edge [ {one} ]' for one in edges)} ]"


def long_form(weight):
    return "from,to,w\n" + "".join(f"{u},{v},{weight(u, v)}\n" for u in range(4) for v in range(4))


GRAPHML = (
    '<graphml><graph><node id="a"/><node id="b"/><edge source="a" target="b"/></graph></graphml>'
)
NODE_LINK = '{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": "a", "target": "b"}]}'
ONE_WAY_MARKS = "from,to,km,{}\na,b,5,{}\nb,c,7,{}\n".format
COLUMNS = np.array([[0, 1, 2, 3, 4], [1, 2, 3, 4, 0]])
RING = "0>1 1>2 2>3 3>4 4>0"

# The input, the options that it is first read with, and the advice. Then what following it comes
# to, as more options or as the file edited, and the graph.
ADVICE = [
    ("from,to,weight,km\na,b,1,5\nb,c,1,7\n", {}, "'km' may hold weights.*--weight", {"weight": "km"}, ONE_WAY),
    ("from,to,weight,km\na,b,1,5\nb,c,1,7\n", {}, "give 'none'", {"weight": "none"}, "a>b b>c"),
    (gml(["source 0 target 1 weight 1 t 5", "source 1 target 2 weight 1 t 9"]), {}, "'t' may hold", {"weight": "t"}, "0>1:5 1>2:9"),
    ("*vertices 3\n*edges\n1 2 1.0 length 5\n2 3 1.0 c Red length 7\n", {}, "'length' may hold", {"weight": "length"}, "1-2:5 2-3:7"),
    ("from,to,km,min\na,b,5,1\nb,c,7,2\n", {}, "several columns.*--weight", {"weight": "km"}, ONE_WAY),
    ("from,to,lanes,name\na,b,2,x\n", {}, "the only number.*'none'", {"weight": "none"}, "a>b"),
    ("u,v,FT_Min,TF_Min\na,b,5,6\nb,c,7,\n", {"weight": "FT_Min"}, "'TF_Min' may give the way back.*--reverse-weight", {"reverse_weight": "TF_Min"}, "a>b:5 b>a:6 b>c:7"),
    ("u,v,t_up,t_down\na,b,5,6\n", {"weight": "t_up"}, "'t_down'.*'none' to leave it out", {"reverse_weight": "none"}, "a>b:5"),
    ("u,v,ABTime,BATime\na,b,5,6\n", {"weight": 3, "directed": False}, "drop --undirected", {"directed": None, "reverse_weight": 4}, "a>b:5 b>a:6"),
    (ONE_WAY_MARKS("oneway", 0, 1), {}, "'oneway' may say.*--oneway", {"oneway": "oneway"}, "a-b:5 b>c:7"),
    (ONE_WAY_MARKS("oneway", 0, 1), {}, "'none' to leave it out", {"oneway": "none"}, ONE_WAY),
    (ONE_WAY_MARKS("oneway", "", "yes"), {}, "--oneway", {"oneway": "oneway"}, "a-b:5 b>c:7"),
    (ONE_WAY_MARKS("Einbahn", "no", "-1"), {"weight": "km"}, "'Einbahn' may say", {"oneway": "Einbahn"}, "a-b:5 c>b:7"),
    (ONE_WAY_MARKS("ONEWAY", "B", "TF"), {}, "--oneway", {"oneway": "ONEWAY"}, "a-b:5 c>b:7"),
    (ONE_WAY_MARKS("ONEWAY", "FT", "N"), {"oneway": 4}, "line 3: 'N'.*FT, TF and B", ("N\n", "B\n"), "a>b:5 b-c:7"),
    (gml(["source 0 target 1"], ['name "1"', 'name "2"']), {}, "'name'.*--labels", {"labels": "name"}, "1>2"),
    (gml(["source 0 target 1"], ['name "1"', 'name "2"']), {}, "or 'id'", {"labels": "id"}, "0>1"),
    (GRAPHML, {}, "no edgedefault.*--directed", {"directed": True}, "a>b"),
    (NODE_LINK, {}, "no key 'directed'.*--directed", {"directed": True}, "a>b"),
    (NODE_LINK, {}, "--undirected", {"directed": False}, "a-b"),
    ("# an undirected net\na b\n", {}, "--undirected", {"directed": False}, "a-b"),
    (",a,b,c\na,0,,\nb,1,0,\nc,2,3,0\n", {}, "one triangle.*--undirected", {"directed": False}, "a-b a-c:2 b-c:3"),
    ("O,D,DT\nC,D,5\nD,E,7\n", {}, "line 1.*--header", {"header": True}, "C>D:5 D>E:7"),
    ("boss,worker\na,b\nb,c\n", {}, "--header", {"header": True}, "a>b b>c"),
    ("4 2\n1 2\n2 3\n", {}, "--no-header", {"header": False}, "4>2 1>2 2>3"),
    ("n,a,b\n1,x,y\n2,y,z\n", {}, "--ends", {"ends": ("a", "b")}, "x>y y>z:2"),
    ("a,b\n0,5\n7,0\n", {}, "--format matrix", {"format": "matrix"}, "a>b:5 b>a:7"),
    ("a,b\n0,5\n7,0\n", {}, "--format edgelist", {"format": "edgelist"}, "0>5 7>0"),
    (",a,b,c\na,0,5,0\nb,0,0,7\nc,0,0,0\n", {}, "--no-edge 0", {"no_edge": 0}, ONE_WAY),
    (",a,b\na,0,5\nb,99999,0\n", {}, "99999.*--no-edge", {"no_edge": 99999}, "a>b:5"),
    ("id,source,target,cost\n1,a,b,5\n2,b,c,-1\n", {}, "-1.*--no-edge", {"no_edge": -1}, "a>b:5"),
    (long_form(lambda u, v: 5 * (v == u + 1)), {}, "0 is read.*--no-edge", {"no_edge": 0}, "0>1:5 1>2:5 2>3:5"),
    ("from,to,w\na,b,5\nb,c,NA\n", {}, "give nan", {"no_edge": np.nan}, "a>b:5"),
    (gml(["source 0 target 1 weight 5", "source 1 target 2"]), {}, "give nan", {"no_edge": np.nan}, "0>1:5"),
    ("2\n0 5\n0 0\n", {}, "--no-edge 0", {"no_edge": 0}, "1>2:5"),
    ("a\tb\t1,250\n", {}, "--decimal ,", {"decimal": ","}, "a>b:1.25"),
    ("a;b;1.250\n", {}, "--decimal", {"decimal": ","}, "a>b:1250"),
    ("Łódź,b\n".encode("cp1250"), {}, "--encoding", {"encoding": "cp1250"}, "Łódź>b"),
    (saved(np.save, np.array([[7, 8, 5], [8, 9, 2]])), {}, "--format edgelist", {"format": "edgelist"}, "7>8:5 8>9:2"),
    (saved(np.save, np.array([[1.5, 2], [3, 4]])), {}, "--format matrix", {"format": "matrix"}, "0>1:2 1>0:3"),
    (saved(np.save, COLUMNS), {}, "transpose it", saved(np.save, COLUMNS.T), {"ends": (1, 2)}, RING),
    (saved(np.save, COLUMNS), {"format": "edgelist"}, "transpose", saved(np.save, COLUMNS.T), RING),
    (saved(np.save, COLUMNS), {"format": "edgelist", "weight": "none"}, "transpose", saved(np.save, COLUMNS.T), RING),
    (saved(np.savez, a=[[0, 5], [7, 0]], b=[2]), {}, "save the graph alone", saved(np.save, [[0, 5], [7, 0]]), "0>1:5 1>0:7"),
    (saved(scipy.io.savemat, dict.fromkeys("AB", np.eye(2))), {}, "save the graph alone", saved(scipy.io.savemat, {"A": [[0, 5], [7, 0]]}), "1>2:5 2>1:7"),
    (saved(zipped, {"a.csv": "a,b\n", "b.csv": ""}), {}, "unpack one", b"a,b\n", "a>b"),
    (saved(workbook, m=[*EDGES, ("b", "c\nd", 7)]), {}, "line break in its name; remove it", saved(workbook, m=[*EDGES, ("b", "c", 7)]), ONE_WAY),
    ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2\n", {}, "write 'pattern'", ("real", "pattern"), "1>2"),
    ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2\n", {"no_edge": np.nan}, "write 'pattern'", ("real", "pattern"), {"no_edge": None}, "1>2"),
    ("id,name,a,b\na,A,0,5\nb,B,7,0\n", {}, "two columns of labels.*keep only", (",(name|A|B)", ""), "a>b:5 b>a:7"),
    ("? 5 1\n7 ? 1\n2 2 ?\n", {}, "'.' on its diagonal; write 0", ("[?]", "0"), {"format": "matrix"}, "0>1:5 0>2 1>0:7 1>2 2>0:2 2>1:2"),
    ("#a,b,1\nb,c,2\n", {}, "add quotes", ("#a", '"#a"'), "#a>b b>c:2"),
    ("(1, 2)\n(1, 3)\n", {}, "remove brackets", ("[()]", ""), "1>2 1>3"),
    ("id,from,to,km\n1,1,2,5\n2,2,3,7\nTotal,3,5,12\n", {}, "remove it", ("Total.*", ""), "1>2:5 2>3:7"),
    ("1\t2,5\t3,8\n2\t3,7\n3\t1,2\n", {}, "adjacency list.*'source,target,weight'", b"1,2,5\n1,3,8\n2,3,7\n3,1,2\n", "1>2:5 1>3:8 2>3:7 3>1:2"),
]  # fmt: skip


@pytest.mark.parametrize("case", ADVICE, ids=lambda case: case[2])
def test_advice_leads_to_the_right_graph(case, tmp_path):
    content, options, advice, *steps, expected = case
    path = tmp_path / "graph"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            fwbench.read_graph(path, **options)
            said = [str(warning.message) for warning in caught]
        except InputError as error:
            said = [str(error)]
    assert any(re.search(advice, message) for message in said), said
    for step in steps:
        if isinstance(step, dict):
            options = options | step
        else:
            path.write_bytes(step if isinstance(step, bytes) else re.sub(*step, content).encode())
    assert labelled_edges(fwbench.read_graph(path, **options)) == arcs(expected)


def attributed(kind, **attributes):
    rows = [
        dict(zip(attributes, row, strict=True)) for row in zip(*attributes.values(), strict=True)
    ]
    edges = [(*ends, row) for ends, row in zip(("ab", "bc"), rows, strict=True)]
    if kind == "frame":
        return pandas.DataFrame({"u": ["a", "b"], "v": ["b", "c"]} | attributes)
    graph = networkx.DiGraph(edges)
    return graph if kind == "networkx" else igraph.Graph.from_networkx(graph, "name")


@pytest.mark.parametrize("kind", ["frame", "networkx", "igraph"])
@pytest.mark.parametrize(
    ("attributes", "option", "expected"),
    [
        ({"weight": [1, 1], "km": [5, 7]}, "weight", ONE_WAY),
        ({"weight": [5, 7], "weight_back": [6, None]}, "reverse_weight", "a>b:5 b>a:6 b>c:7"),
        ({"weight": [5, 7], "one_way": [False, True]}, "oneway", "a-b:5 b>c:7"),
    ],
)
def test_objects_get_the_same_warnings_and_options(kind, attributes, option, expected):
    data, name = attributed(kind, **attributes), list(attributes)[1]
    with pytest.warns(InputWarning, match=f"'{name}' may.*{option}=") as caught:
        fwbench.solve(data)
    offered = ast.literal_eval(re.search(r"'\w+'", str(caught[0].message))[0])
    assert labelled_edges(fwbench.solve(data, **{option: offered}).graph) == arcs(expected)


def test_an_undirected_object_cannot_have_one_way_edges():
    graph = attributed("networkx", weight=[5, 7], oneway=[False, True]).to_undirected()
    with pytest.warns(InputWarning, match="build a directed graph.*oneway='none'"):
        fwbench.solve(graph)
    assert labelled_edges(fwbench.solve(graph, oneway="none").graph) == arcs("a-b:5 b-c:7")
    with pytest.raises(InputError, match="need a directed one"):
        fwbench.solve(graph, oneway="oneway")


def test_edges_in_columns():
    with pytest.raises(InputError, match=r"array.T, and give ends=\(0, 1\)"):
        fwbench.solve(COLUMNS)
    assert labelled_edges(fwbench.solve(COLUMNS.T, ends=(0, 1)).graph) == arcs(RING)


def test_the_graphs_of_an_ogb_folder_are_not_merged_in_silence(tmp_path):
    (tmp_path / "edge.csv").write_text("0,1\n1,2\n0,1\n")
    (tmp_path / "num-edge-list.csv").write_text("2\n1\n")
    with pytest.warns(InputWarning, match="holds 2 graphs.*a file of their own"):
        fwbench.read_graph(tmp_path / "edge.csv")
    (tmp_path / "first.csv").write_text("0,1\n1,2\n")
    assert labelled_edges(fwbench.read_graph(tmp_path / "first.csv")) == arcs("0>1 1>2")


def test_the_command_offers_only_what_it_would_take(cli, tmp_path):
    (tmp_path / "huge.gr").write_text("p sp 1000000000 0\n")
    refusal = cli("solve", "huge.gr").stderr
    assert "over the limit" in refusal
    assert "--sources" not in refusal
    (tmp_path / "g.csv").write_text(ONE_WAY_MARKS("oneway", 0, 1))
    assert "a file that names one on each line" in cli("solve", "g.csv", "--sources", "b").stderr
    assert (
        "length 5: b -> a" in cli("solve", "g.csv", "--oneway", "oneway", "--path", "b", "a").stdout
    )


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("from,to,weight,lanes\na,b,5,1\nb,c,7,2\n", {}),
        ("% asym positive\n1 2 1 1082040961\n2 3 1 1082040999\n", {}),
        ("from,to,weight,edge_id,year\na,b,1,8,1990\nb,c,1,3,2004\n", {}),
        ("u,v,km,bridge\na,b,5,yes\nb,a,5,yes\nb,c,7,\n", {}),
        ("u,v,length_km,length_mi\na,b,8,5\n", {"weight": "length_km"}),
        ("u,v,time_am,time_pm\na,b,5,6\nb,a,7,8\n", {"weight": "time_am"}),
        (gml(["source 0 target 1"], ['name "Bern"', 'name "Chur"']), {}),
    ],
)
def test_what_changes_no_distance_brings_no_warning(content, options, tmp_path):
    (tmp_path / "graph").write_text(content)
    assert fwbench.read_graph(tmp_path / "graph", **options).edge_count


@pytest.mark.parametrize("kind", ["frame", "networkx"])
def test_a_column_has_one_use(kind):
    with pytest.raises(InputError, match="'km' has another use"):
        fwbench.solve(attributed(kind, km=[5, 7]), weight="km", reverse_weight="km")


def test_an_object_without_weights_takes_a_mark_for_no_edge():
    graph = attributed("networkx", road=["A", "B"])
    assert labelled_edges(fwbench.solve(graph, no_edge=np.nan).graph) == arcs("a>b b>c")
