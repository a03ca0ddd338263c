"""Parquet, node-link JSON and .mat, and the table and the options that all formats share."""

import inspect
import json
import random
import warnings
from dataclasses import fields

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import scipy.io
from pyarrow import parquet
from scipy import sparse

import fwbench
from fwbench import InputError
from fwbench.cli import compare, solve
from fwbench.harness.planning.experiment import FileEntry
from fwbench.reading.files import document
from fwbench.reading.files import read as reader
from fwbench.reading.files.formats import FORMATS
from fwbench.reading.options import Options
from tests.reading.test_containers import saved
from tests.reading.test_formats import arcs
from tests.reading.test_reader_properties import read
from tests.support import ROOT, labelled_edges

pytestmark = pytest.mark.filterwarnings("error::fwbench.errors.InputWarning")

CHAIN = sparse.csc_array(([5.0, 255], ([0, 1], [1, 2])), shape=(3, 3))
PARQUET = saved(pd.DataFrame({"u": ["a", "b"], "v": ["b", "c"], "km": [5, 7]}).to_parquet)
MAT = saved(scipy.io.savemat, {"A": CHAIN})


def node_link(nodes=({"id": 1}, {"id": 2}), **more):
    return json.dumps({"directed": True, "nodes": nodes} | more)


def mat(**variables):
    return saved(scipy.io.savemat, variables, do_compression=True)


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        (PARQUET, {"directed": False}, "a-b:5 b-c:7"),
        (PARQUET, {"format": "edgelist", "ends": ("v", "u")}, "b>a:5 c>b:7"),
        (mat(Problem={"name": "x", "id": 7, "A": CHAIN}), {}, "1>2:5 2>3:255"),
        (mat(A=CHAIN.toarray(), xy=np.ones((3, 2))), {"no_edge": 0}, "1>2:5 2>3:255"),
        (mat(A=CHAIN.toarray() > 0), {}, "1>2 2>3"),
        (mat(rows=[[7, 8, 5.5]]), {"format": "edgelist"}, "7.0>8.0:5.5"),
        (node_link(edges=[{"source": 1, "target": 2, "weight": w} for w in (5, 9)]), {}, "1>2:5"),
        (node_link(links=[{"source": 1, "target": 2, "data": {"weight": "5"}}]), {}, "1>2:5"),
        (node_link([{"name": "a"}, {"name": "b"}], links=[{"source": 1, "target": 0}]), {}, "b>a"),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_reads(content, options, expected):
    assert labelled_edges(read(content, **options)) == arcs(expected)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (PARQUET[:-9], "damaged or truncated"),
        (saved(pd.DataFrame({"u": [], "v": []}).to_parquet), "empty"),
        (MAT[:-9], "damaged or truncated"),
        # An unknown type of number, on which scipy's reader crashes.
        (MAT.replace(b"\x09\0\0\0\x10\0\0\0", b"\xf9\0\0\0\x10\0\0\0"), "damaged"),
        (mat(note="hello", n=3), "no matrix"),
        (b"MATLAB 7.3 MAT-file", "version 7.3.*-v7"),
        (node_link(links=[])[:-5], "line 1: the JSON is malformed"),
        ('{"nodes": ' + "[" * 100_000, "nests too deeply"),
        (node_link(links=[], edges=[]), "either 'links' or 'edges'"),
        (node_link([1, 2], links=[]), "a list of objects under 'nodes'"),
        (node_link([{"id": 1}, {"id": 1}], links=[]), "'1' is repeated"),
        (node_link(links=[{"source": 1, "target": 3}]), "edge 1: the edge's end '3'"),
        (node_link(links=[{"source": 1}]), "edge 1: .* no 'target'"),
        ("1," * 6000 + "1\n", "6,001 cells.*may have 5,000"),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else value[:30],
)
def test_refuses(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    "whole",
    [PARQUET, node_link(links=[{"source": 1, "target": 2}]).encode()],
    ids=["parquet", "json"],
)
def test_a_wrong_byte_is_read_or_refused(whole):
    draw, refused = random.Random(0), 0
    for _ in range(100):
        damaged = bytearray(whole)
        damaged[draw.randrange(len(whole))] = draw.randrange(256)
        try:
            with warnings.catch_warnings(action="ignore", category=fwbench.InputWarning):
                read(bytes(damaged))
        except InputError:
            refused += 1
    assert refused


def test_the_size_is_judged_before_unpacking(monkeypatch):
    zeros = pa.table(dict.fromkeys("uv", np.zeros(100_000, np.int8)))
    files = mat(A=np.zeros((400, 400))), saved(lambda stream: parquet.write_table(zeros, stream))
    monkeypatch.setattr(document, "MAX_DECOMPRESSED", 10**6)
    for content in files:
        assert len(content) < 10**4
        with pytest.raises(InputError, match="unpacks to more than the limit"):
            read(content)


def test_a_missing_library_is_named_with_its_extra(monkeypatch):
    monkeypatch.setattr(reader, "find_spec", lambda name: None)
    with pytest.raises(InputError, match="needs pyarrow, from the 'parquet' extra"):
        read(PARQUET)


@pytest.mark.parametrize("option", [option.name for option in fields(Options)])
def test_an_option_is_everywhere_a_file_is_read(option):
    for function in (fwbench.read_graph, solve.command, compare.command):
        assert option in inspect.signature(function).parameters
    assert option in FileEntry.model_fields
    assert f"    {option} :" in inspect.getdoc(fwbench.read_graph).replace("\n", "\n    ")


def test_a_misspelt_keyword_is_a_type_error():
    with pytest.raises(TypeError, match="'wieght'"):
        fwbench.solve(CHAIN, wieght="none")


@pytest.mark.parametrize("name", FORMATS)
def test_the_manual_lists_the_format(name):
    assert f"`{name}`" in (ROOT / "docs" / "formats.md").read_text(encoding="utf-8")
