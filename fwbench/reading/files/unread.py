"""Formats that are known but not read: how each is recognised, and the way out."""

import re

from fwbench.errors import InputError

SAVE_AS_LIST = "save its edges as lines of 'source,target,weight'"
_COMMENTS = r"(\s*+(#.*|//.*|/\*(?s:.*?)\*/))*+\s*+"
# What may stand before the root element: declarations, instructions, comments and a doctype.
XML_PROLOG = r"(?s:<\?.*?\?>\s*+|<!--.*?-->\s*+|<!doctype[^\[>]*+(\[.*?\]\s*+)?>\s*+)*+"
_DOT = _COMMENTS + r'(strict\s+)?(di)?graph\b\s*+("[^"]*"|\w*)\s*\{'
_DOT_EDGE = r'(?s:.*)(->|--) *+("[^"]{0,99}"|[\w.:]++)\s*+\[[^\]]{0,200}'
_NETWORKX_HEADER = r"#.*\n# GMT .*\n#.*\n"
_JSON = "json.load(open(path, 'rb'))"

# What it is, its suffixes, how it starts, and arguments for `solve` that keep the weights.
_TEXT_FORMATS = (
    ("GeoJSON", "geojson", r'(?s)\{.{0,500}"features"\s*:',
     f"pandas.DataFrame(one['properties'] for one in {_JSON}['features'])"),
    ("Cytoscape's JSON", "cyjs", r'(?s)\{.{0,500}"elements"\s*:',
     f"networkx.cytoscape_graph({{'data': [], 'directed': True, 'multigraph': True}} | {_JSON})"),
    ("JSON in lines", "jsonl", r"\{.*\}\n\{", "pandas.read_json(path, lines=True)"),
    ("a list of records in JSON", "", r"\[\s*\{", "pandas.read_json(path)"),
    ("JSON without nodes and links", "", r'\{\s*["\']|\[\s*("|\[\s*["\[{\d-])', None),
    ("a TSPLIB file", "tsp atsp vrp sop hcp",
     r"((name|type|comment)\s*:.*\n\s*+)++(dimension|edge_weight_\w+|capacity)\s*:", None),
    ("a SteinLib (STP) file", "stp", r"33d32945|section\s+(graph|comment)\s*\n", None),
    *(("a Graphviz dot file", "", _DOT + _DOT_EDGE + rf'\b{name} ?= ?"?[-.\d]',
       f"networkx.nx_pydot.read_dot(path), weight={name!r}")
      for name in ("len", "weight", "label")),
    ("a Graphviz dot file", "dot gv", _DOT, "networkx.nx_pydot.read_dot(path)"),
    ("an LGL file", "lgl",
     r"(# \d+\n(\d+( [\d.e+-]+)?\n)*+){2}|(# \S+\n([^#\s\d]\S*( [\d.e+-]+)?\n)++){2}",
     "igraph.Graph.Read_Lgl(path, directed=False)"),
    ("an adjacency list", "multiline_adjlist", _NETWORKX_HEADER + r"(.* \d+\n)++.*\{",
     "networkx.read_multiline_adjlist(path, create_using=networkx.DiGraph)"),
    ("an adjacency list", "adjlist", _NETWORKX_HEADER,
     "networkx.read_adjlist(path, create_using=networkx.DiGraph)"),
    ("an adjacency list", "", r"\d+ ?:( +\d+,?)* *\n\d+ ?:", None),
    ("a file of Graphs.jl", "lg", r"\d+,\d+,[ud],\w*(,\d+,\w+,\w+.*)?\n",
     "pandas.read_csv(path, skiprows=1, header=None), ends=(0, 1), "
     "directed=',d,' in open(path).readline()"),
    ("a UCINET DL file", "dl", r"dl[\s,]+n\w?\s*+=?\s*+\d", "igraph.Graph.Read_DL(path)"),
    ("a LEDA file", "", _COMMENTS + r"leda\.graph\s+\w+\s+(int|float|double)",
     "networkx.read_leda(path), weight='label'"),
    ("a LEDA file", "leda lgr gw", _COMMENTS + r"leda\.graph", None),
    ("a GDF file", "gdf", r"nodedef>", None),
    ("a Tulip file", "tlp", r"\(tlp\s", None),
    ("a DGS file", "dgs", r"dgs00\d\s", None),
    ("a Trivial Graph Format file", "tgf", r"(\d+ .*\n)++#\n\d", None),
    ("a graph6 file", "g6", r">>graph6<<", "networkx.read_graph6(path)"),
    ("a sparse6 file", "s6", r">>sparse6<<", "networkx.read_sparse6(path)"),
    ("networkit's SNAP variant", "", r"p \d+ \d+ [ud] [uw] \d\s", None),
    ("a DIMACS flow problem", "", r"(c.*\n\s*+)*+p[ \t]+(max|min|asn)[ \t]+\d", None),
    ("a web page or a Git LFS pointer, not the data itself", "",
     r"<!doctype html|<html|version https://git-lfs", ""),
    ("a MATSim network", "", XML_PROLOG + r"<network(\s[^>]*)?>\s*<(!--|nodes|attributes)",
     "pandas.read_xml(path, xpath='.//link', parser='etree'), weight='length'"),
    ("a SUMO network", "", XML_PROLOG + r"<(net|edges)(\s[^>]*)?>\s*<(!--|location|type|edge)",
     None),
    ("an OpenStreetMap extract", "osm", XML_PROLOG + r"<osm\s", None),
    ("XML that is neither GraphML nor GEXF", "", r"<\?xml|<!--|<!doctype", None),
)  # fmt: skip
_BINARY_FORMATS = (
    ("a MATLAB file of version 7.3; save it with the option '-v7'", rb"MATLAB 7", ""),
    ("an HDF5 file", rb"\x89HDF", None),
    ("a Feather file", rb"ARROW1\0", "pandas.read_feather(path)"),
    ("an old Excel workbook (.xls); save it as .xlsx", rb"\xd0\xcf\x11\xe0", ""),
    (
        "a pickle (which can run code, so load it only if you trust it)",
        rb"\x80[\x02-\x05]",
        "pandas.read_pickle(path)",
    ),
    (
        "a networkit binary file",
        rb"nkbg00",
        "networkit.readGraph(path, networkit.Format.NetworkitBinary)",
    ),
    ("an R data file", rb"(RD[XA]\d\n)?X\n\0", None),
    (
        "a tar, 7z or zstd archive; unpack it first",
        rb"(?s).{257}ustar|7z\xbc\xaf|\x28\xb5\x2f\xfd",
        "",
    ),
)


def refusal(what: str, arguments: str | None = None) -> InputError:
    """With empty `arguments`, `what` says all that there is to say."""
    if arguments == "":
        return InputError(f"this is {what}")
    in_python = f", or in Python call fwbench.solve({arguments})" if arguments else ""
    return InputError(f"this is {what}, a format that is not read; {SAVE_AS_LIST}{in_python}")


def refuse_binary(start: bytes) -> None:
    for what, signature, arguments in _BINARY_FORMATS:
        if re.match(signature, start):
            raise refusal(what, arguments)


def refuse_text(start: str, suffix: str) -> None:
    """The content goes before the name."""
    known = [one for one in _TEXT_FORMATS if re.match(one[2], start, re.IGNORECASE)]
    for what, _, _, arguments in known or (f for f in _TEXT_FORMATS if suffix[1:] in f[1].split()):
        raise refusal(what, arguments)
