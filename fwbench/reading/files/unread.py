"""Formats that are known but not read: how each is recognised, and the way out."""

import re

from fwbench.errors import InputError

SAVE_AS_LIST = "save its edges as lines of 'source,target,weight'"
ADJACENCY_LIST = "an adjacency list", "networkx.read_adjlist or read_multiline_adjlist"
_COMMENTS = r"(\s*+(#.*|//.*|/\*(?s:.*?)\*/))*+\s*+"
# What may stand before the root element: declarations, instructions, comments and a doctype.
XML_PROLOG = r"(?s:<\?.*?\?>\s*+|<!--.*?-->\s*+|<!doctype[^\[>]*+(\[.*?\]\s*+)?>\s*+)*+"

# What it is, what reads it into an object that `solve` takes, its suffixes, and how it starts.
_TEXT_FORMATS = (
    ("JSON", "networkx.node_link_graph or pandas.read_json", "json geojson cyjs jsonl",
     r'\{\s*["\']|\[\s*(["{]|\[\s*["\[{\d-])'),
    ("a TSPLIB file", "tsplib95.load(path).get_graph()", "tsp atsp vrp sop hcp",
     r"((name|type|comment)\s*:.*\n\s*+)++(dimension|edge_weight_\w+|capacity)\s*:"),
    ("a SteinLib (STP) file", None, "stp", r"33d32945|section\s+(graph|comment)\s*\n"),
    ("a Graphviz dot file", "networkx.nx_pydot.read_dot", "dot gv",
     _COMMENTS + r'(strict\s+)?(di)?graph\b\s*("[^"]*"|\w*)\s*\{'),
    ("an LGL file", "igraph.Graph.Read_Lgl", "lgl",
     r"(# \d+\n(\d+( [\d.e+-]+)?\n)*+){2}|(# \S+\n([^#\s\d]\S*( [\d.e+-]+)?\n)++){2}"),
    (*ADJACENCY_LIST, "adjlist multiline_adjlist",
     r"#.*\n# GMT .*\n#.*\n|\d+ ?:( +\d+,?)* *\n\d+ ?:"),
    ("a UCINET DL file", "igraph.Graph.Read_DL", "dl", r"dl[\s,]+n\w?\s*[=\s]\s*\d"),
    ("a LEDA file", "networkx.read_leda", "leda lgr gw", _COMMENTS + r"leda\.graph"),
    ("a GDF file", None, "gdf", r"nodedef>"),
    ("a Tulip file", None, "tlp", r"\(tlp\s"),
    ("a DGS file", None, "dgs", r"dgs00\d\s"),
    ("a Trivial Graph Format file", None, "tgf", r"(\d+ .*\n)++#\n\d"),
    ("a graph6 or sparse6 file", "networkx.read_graph6 or read_sparse6", "g6 s6",
     r">>(graph|sparse)6<<"),
    ("networkit's SNAP variant", "networkit.readGraph", "", r"p \d+ \d+ [ud] [uw] \d\s"),
    ("a DIMACS flow problem", None, "", r"(c.*\n\s*+)*+p[ \t]+(max|min|asn)[ \t]+\d"),
    ("a web page or a Git LFS pointer, not the data itself", "", "",
     r"<!doctype html|<html|version https://git-lfs"),
    ("a MATSim network", "matsim.read_network(path).links", "",
     XML_PROLOG + r"<network(\s[^>]*)?>\s*<(!--|nodes|attributes)"),
    ("a SUMO network", None, "",
     XML_PROLOG + r"<(net|edges)(\s[^>]*)?>\s*<(!--|location|type|edge)"),
    ("an OpenStreetMap extract", "osmnx.graph_from_xml", "osm", XML_PROLOG + r"<osm\s"),
    ("XML that is neither GraphML nor GEXF", None, "", r"<\?xml|<!--|<!doctype"),
)  # fmt: skip
_BINARY_FORMATS = (
    ("a MATLAB file", "scipy.io.loadmat", rb"MATLAB \d"),
    ("an HDF5 file", "h5py or pandas.read_hdf", rb"\x89HDF"),
    ("a Parquet file", "pandas.read_parquet", rb"PAR1[\x00-\x1f]"),
    ("a Feather file", "pandas.read_feather", rb"ARROW1\0"),
    ("an old Excel workbook (.xls)", "pandas.read_excel", rb"\xd0\xcf\x11\xe0"),
    ("a pickle, which can run code", "pickle.load, if you trust it,", rb"\x80[\x02-\x05]"),
    ("a networkit binary file", "networkit.readGraph", rb"nkbg00"),
    ("an R data file", None, rb"(RD[XA]\d\n)?X\n\0"),
    (
        "a tar, 7z or zstd archive; unpack it first",
        "",
        rb"(?s).{257}ustar|7z\xbc\xaf|\x28\xb5\x2f\xfd",
    ),
)


def refusal(what: str, reader: str | None) -> InputError:
    if reader == "":
        return InputError(f"this is {what}")
    in_python = f", or load it with {reader} and pass the result to fwbench.solve" if reader else ""
    return InputError(f"this is {what}, a format that is not read; {SAVE_AS_LIST}{in_python}")


def refuse_binary(start: bytes) -> None:
    for what, reader, signature in _BINARY_FORMATS:
        if re.match(signature, start):
            raise refusal(what, reader)


def refuse_text(start: str, suffix: str) -> None:
    for what, reader, suffixes, signature in _TEXT_FORMATS:
        if suffix[1:] in suffixes.split() or re.match(signature, start, re.IGNORECASE):
            raise refusal(what, reader)
