"""Users' algorithms, good and bad. The bad ones behave on the 32-vertex warm-up graph."""

import ctypes
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np


def good(weights):
    print("chatter on standard output")
    for k in range(len(weights)):
        np.minimum(weights, weights[:, k, None] + weights[k], out=weights)
    return weights


def _misbehaving(fault):
    return lambda weights: good(weights) if len(weights) == 32 else fault(weights)


def _hang(weights):
    if marker := os.environ.get("HANG_MARKER"):
        subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
        Path(marker).touch()
    # In native code, and holding the GIL.
    ctypes.PyDLL("kernel32").Sleep(600_000) if os.name == "nt" else ctypes.PyDLL(None).sleep(600)


def _hog(weights):
    hoard = []
    while len(hoard) < 400:
        hoard.append(np.ones(2**20))
        time.sleep(0.001)


def _raise(weights):
    raise ValueError(f"=bad\ninput at {__file__}")


hang = _misbehaving(_hang)
segfault = _misbehaving(lambda _: np.lib.stride_tricks.as_strided(np.zeros(1), [2], [2**46]).sum())
leave = _misbehaving(lambda weights: os._exit(3))
hog = _misbehaving(_hog)
raises = _misbehaving(_raise)


def wrong(weights):
    answer = good(weights)
    answer[0, 0] = 1e-6
    return answer


def nothing(weights):
    return None


_calls = []


def wrong_when_repeated(weights):
    _calls.append(len(weights))
    return good(weights) + (len(_calls) > 3)


def vandal(graph):
    answer = good(graph.to_dense())
    graph.weights.flags.writeable = True
    graph.weights[:] = 0
    return answer


def slow(weights):
    time.sleep(0.1)
    return good(weights)


def from_sparse(matrix):
    from scipy.sparse.csgraph import dijkstra

    assert os.environ["OMP_NUM_THREADS"] == "1"
    return dijkstra(matrix)
