"""A pytest plug-in for the originals' own tests: swaps our functions in, and notes who solved."""

import json
import math
import os
import sys
import traceback
from collections import Counter
from pathlib import Path

import scipy.sparse.csgraph

import fwbench.csgraph
from fwbench import first_call
from tests.drop_in.graphs import SOLVERS

reached = Counter()


def pytest_configure():
    account = first_call.account = first_call.Account(math.inf)
    trying = account.trying

    def noting(estimate):
        frames = [frame for frame, _ in traceback.walk_stack(sys._getframe())]
        ours = [f for f in frames if f.f_globals.get("__name__", "").startswith("fwbench.")]
        # A generator's frames do not name the function that made it, but its search does.
        searches = [f.f_locals["search"].func.__name__ for f in ours if "search" in f.f_locals]
        reached.update({f.f_code.co_name for f in ours})
        reached.update({name.replace("single_source", "all_pairs") for name in searches})
        return trying(estimate)

    account.trying = noting
    if os.environ["SWAP_SCIPY"]:
        fwbench.csgraph._seconds_to_save = lambda *_: 1.0
        for name in SOLVERS:
            setattr(scipy.sparse.csgraph, name, getattr(fwbench.csgraph, name))


def pytest_unconfigure():
    Path("reached.json").write_text(json.dumps(reached))
