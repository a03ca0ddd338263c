"""A user's algorithm as the subject of each table about one contender."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from fwbench import InputError, load_study
from tests.report.studies import cell, store, swept

MINE = "mine.py:f"
EDGES = np.array([1, 2, 4, 8, 16, 32])


@pytest.fixture
def folder(tmp_path):
    """Ours are in the study too. The user's takes a second for each N edges."""

    def outcome(cell, algorithm, graph):
        seconds = {"fw": 24, "improved-fw": 12, MINE: cell["edges"] / 100, "fast": 3}
        return {"seconds": seconds[algorithm], "peak_bytes": 160_000 if algorithm == MINE else 1}

    cells = [cell(f"{count}N") for count in EDGES]
    return store(tmp_path / "r", ["fw", "improved-fw", MINE, "fast"], cells, outcome)


def frame(folder, kind):
    return load_study(folder).table(kind, subject=MINE).to_frame()


def test_lead(folder):
    lead = frame(folder, "lead")
    assert list(lead["fastest peer"]) == [*["fast"] * 6, "geometric mean"]
    np.testing.assert_allclose(lead["speed-up"], [*(3 / EDGES), 3 / 8])


def test_crossovers(folder):
    turns = frame(folder, "crossovers")["that first turns at"].to_dict()
    assert turns == pytest.approx({"fw": 24, "improved-fw": 12, "fast": 3})


def test_gains(folder):
    steps = frame(folder, "gains").loc["4N"].to_dict()
    expected = {"improved-fw over fw": 2, f"{MINE} over improved-fw": 3, f"{MINE} over fw": 6}
    assert steps == pytest.approx(expected)


def test_memory(folder):
    assert set(frame(folder, "memory")["ratio"]) == {"2.00"}
    axes = load_study(folder).plot("memory", subject=MINE, ax=Figure().add_subplot())
    np.testing.assert_allclose(axes.lines[0].get_ydata(), 0.16)


def test_the_flag_puts_them_all_in_the_report(folder, cli, undrawn):
    assert cli("report", folder, "--subject", MINE).returncode == 0
    for kind in ("lead", "crossovers", "gains", "memory"):
        assert MINE in (folder / "tables" / f"{kind}.md").read_text().splitlines()[0]


def test_a_member_of_a_sweep_is_not_set_against_the_others(tmp_path):
    first, second = (swept(MINE, block=block) for block in (8, 16))
    seconds = {"fw": 8, first["name"]: 2, second["name"]: 1}
    folder = store(tmp_path / "r", ["fw", first, second], [cell()], lambda _, a, g: seconds[a])
    lead = load_study(folder).table("lead", subject=first["name"]).to_frame()
    assert lead.loc["2N", ["fastest peer", "speed-up"]].tolist() == ["fw", pytest.approx(4)]
    with pytest.raises(InputError, match="the subject must be one member of the sweep"):
        load_study(folder).table("lead", subject=MINE)
