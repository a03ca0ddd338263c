"""Archives, arrays, workbooks and encodings, and the formats that are refused by name."""

import io
import pickle
import re
import tarfile
import zipfile

import numpy as np
import openpyxl
import pytest
from scipy import sparse

from fwbench import InputError, InputWarning
from fwbench.reading.files import document
from tests.reading.test_formats import arcs
from tests.reading.test_reader_properties import read
from tests.support import labelled_edges

pytestmark = pytest.mark.filterwarnings("error::fwbench.errors.InputWarning")

EDGES = [("from", "to", "km"), ("a", "b", 5)]


def saved(save, *arguments, **options):
    stream = io.BytesIO()
    save(stream, *arguments, **options)
    return stream.getvalue()


def zipped(stream, files):
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)


def workbook(stream, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream)


def edited(book, *changes):
    """The workbook with pieces of its XML replaced, as other programs write them."""
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for old, new in changes:
        assert any(re.search(old, text) for text in parts.values())
        parts = {name: re.sub(old, new, text) for name, text in parts.items()}
    return saved(zipped, parts)


STRICT = (
    r"http://schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/",
    r"http://purl.oclc.org/ooxml/\1/",
)
HIDE_OLD = '(name="old"[^>]*state=")visible', r"\1hidden"
NO_VALUE = r"<v ?/>|<v></v>"
WITH_FORMULA = saved(workbook, m=[*EDGES, ("b", "c", "=1+1")])
GEXF = (
    '<gexf><graph defaultedgetype="directed"><attributes class="edge">'
    '<attribute id="w" title="Weight"><default>1</default></attribute></attributes>'
    '<node id="a"/><node id="b"/><edge source="a" target="b" weight="5">{}</edge></graph></gexf>'
)
PROLOG = '<?xml version="1.0"?>\n<?xml-stylesheet href="a.xsl"?><!-- > --><!DOCTYPE gexf [ ]>\n'


def tarred(stream):
    with tarfile.open(fileobj=stream, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("out.graph"))


def with_broken_indptr(stream):
    np.savez(stream, format="csr", shape=(2, 2), data=[1.0], indices=[1], indptr=[0, 10**6, 1])


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        (saved(zipped, {"d/": "", "d/g.sif": "a pp b c\n", "readme.html": "x"}), {}, "a>b a>c"),
        (saved(np.save, np.array([[0, 5], [65535, 0]], np.uint16)), {}, "0>1:5"),
        (saved(np.save, np.array([[7, 8, 5]])), {"format": "edgelist"}, "7>8:5"),
        (
            saved(np.save, np.array([(7, 8, 5.0)], [("u", int), ("v", int), ("w", float)])),
            {},
            "7>8:5",
        ),
        (saved(workbook, notes=[["see the other sheet"]], roads=EDGES), {}, "a>b:5"),
        (
            saved(
                workbook, m=[[], [None, None, "a", "b"], [None, "a", 0, 5], [None, "b", None, 0]]
            ),
            {},
            "a>b:5",
        ),
        (edited(saved(workbook, m=EDGES), STRICT), {}, "a>b:5"),
        (edited(saved(workbook, m=EDGES), ('ref="A1:C2"', 'ref="A1"')), {}, "a>b:5"),
        (edited(WITH_FORMULA, (NO_VALUE, "<v>2</v>")), {}, "a>b:5 b>c:2"),
        (
            edited(WITH_FORMULA, ('<c r="C3"', '<c r="C3" t="str"')),
            {"no_edge": np.nan},
            "a>b:5",
        ),
        (saved(workbook, sums=[["=1+1"]], roads=EDGES), {}, "a>b:5"),
        (PROLOG + GEXF.format(""), {}, "a>b:5"),
        (GEXF.format('<attvalue for="w" value="5.0"/>'), {}, "a>b:5"),
        ("東京,表参道,5\n".encode("cp932"), {"encoding": "cp932"}, "東京>表参道:5"),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_reads(content, options, expected):
    assert labelled_edges(read(content, **options)) == arcs(expected)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (saved(workbook, old=EDGES, new=EDGES), "only 'old' is read"),
        (edited(saved(workbook, old=EDGES, new=EDGES), HIDE_OLD), "only 'new' is read"),
        (edited(WITH_FORMULA, (NO_VALUE, "<v>0</v>")), "formulas have the value 0"),
        (GEXF.format('<attvalue for="w" value="7"/>'), "weight= and its attribute Weight differ"),
        (saved(np.save, np.array([[1.5, 2], [3, 4]])), "a part of a matrix"),
        ("Łódź,b\n".encode("cp1250"), "Windows-1252.*--encoding"),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_warns(content, message):
    with pytest.warns(InputWarning, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (saved(np.save, np.array([{}], object)), {}, "never unpickled"),
        (saved(np.savez, a=np.array([{}], object)), {}, "never unpickled"),
        (saved(np.savez, a=[1], b=[2]), {}, "several arrays, 'a', 'b'"),
        (saved(np.save, np.ones((2, 3))), {}, "must be square"),
        (saved(np.save, np.ones((9, 9)))[:-8], {}, "cannot be read"),
        (saved(np.save, np.eye(2)), {"encoding": "utf-8"}, "--encoding .* does not apply"),
        (saved(np.save, np.eye(2)), {"format": "gml"}, "in the .npy format"),
        (saved(with_broken_indptr), {}, "indptr"),
        (saved(sparse.save_npz, sparse.coo_array((10**9, 10**9))), {}, "over the limit"),
        (saved(zipped, {"a.csv": "", "b.csv": ""}), {}, "2 files, not one.*'a.csv', 'b.csv'"),
        (saved(zipped, {"a.csv": "a,b\n"})[:-9], {}, "damaged or truncated"),
        (saved(workbook, m=[[None, "a", "b"], ["a", 0, "#REF!"], ["b", 1, 0]]), {}, "#ERROR"),
        (WITH_FORMULA, {}, "formulas have no values"),
        (saved(workbook, m=[["=1+1"]]), {}, "formulas have no values"),
        (
            edited(
                saved(workbook, m=EDGES),
                ('r="([A-C]?)2"', r'r="\g<1>999999"'),
                ('r="C1"', 'r="XFD1"'),
            ),
            {},
            "the sheet 'm' needs",
        ),
        (saved(tarred), {}, "a tar.*unpack it"),
        (pickle.dumps([1]), {}, "a pickle.*only if you trust it"),
        ("NAME: t\nTYPE: ATSP\nDIMENSION: 2\n", {}, "TSPLIB"),
        ("33D32945 STP File\nSECTION Graph\n", {}, "SteinLib"),
        ("// roads\ndigraph G {\n a -> b;\n}\n", {}, "Graphviz"),
        ("# a\nb 5\n# b\nc 7\n", {}, "LGL.*igraph"),
        ("a b c\nb c\nc\n", {}, "adjacency list.*save its edges"),
        ("1 2 3 4\n2 1 3\n3 1 2\n4 1\n", {}, "adjacency list"),
        ("1: 2 3\n2: 3\n", {}, "adjacency list"),
        ("1\t2,5\t3,9\n2\t3,1\t4,8\n3\t4,2\t1,6\n4\t1,3\t2,7\n", {}, "adjacency list"),
        ("a b,5 c,9\nb c,1 a,8\nc a,2 b,6\nd a,1\n", {}, "adjacency list"),
        ("3 3 1\n2 4 3 9\n3 1\n\n", {"format": "metis"}, "line 2.*undirected graphs only"),
        ("3 2\n2\n1 3\n", {"format": "metis"}, "truncated"),
        ("p tw 3 2\n1 2\n", {}, "truncated"),
        (PROLOG + "<network>\n<nodes><node id='1'/></nodes></network>", {}, "MATSim"),
        ('<net version="1.9">\n<location/></net>', {}, "SUMO.*save its edges"),
        (PROLOG + "<gxl/>", {}, "neither GraphML nor GEXF.*save its edges"),
        ("[[0, 1], [1, 0]]", {}, "JSON"),
        ("<!DOCTYPE html>\n<html>", {}, "a web page"),
        ("a b\n", {"encoding": "klingon"}, "unknown encoding"),
        ("a é\n", {"encoding": "ascii"}, "line 1: the text is not valid ascii"),
        ("a b\n", {"labels": "name"}, "--labels .* does not apply to the edgelist format"),
        ("a b\n", {"labels": "none"}, "--labels .* does not apply"),
        ("p sp 1 0\n", {"header": True}, "--header .* does not apply to the dimacs format"),
        ("p sp 1 0\n", {"decimal": ","}, "--decimal .* does not apply"),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_refuses(content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


def test_a_zip_has_the_same_limit_as_other_archives(monkeypatch):
    monkeypatch.setattr(document, "MAX_DECOMPRESSED", 1000)
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read(saved(zipped, {"g.txt": "1 2\n" * 1000}))
