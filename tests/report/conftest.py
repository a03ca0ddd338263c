import pytest

from fwbench.report.figures.chart import Chart


@pytest.fixture
def undrawn(monkeypatch):
    """Saving figures takes most of a report's time."""
    monkeypatch.setattr(Chart, "files", lambda chart, columns: {"png": b""})
