"""What the entry point does for every command."""

import io
import sys

import pytest

from fwbench.cli import main
from fwbench.errors import warn
from fwbench.stored import results


@pytest.mark.parametrize("command", [[], ["reproduce"], ["report"], ["solve"]])
def test_help_shows_no_value_after_a_flag(cli, command):
    outcome = cli(*command, "--help")
    assert outcome.returncode == 0
    assert "<bool>" not in outcome.stdout


def test_a_warning_is_one_line_and_said_once(cli, monkeypatch, tmp_path):
    def doubting(folder):
        for _ in range(2):
            warn("a guess")
        raise OSError("the end")

    (tmp_path / "run.json").touch()
    monkeypatch.setattr(results, "read_results", doubting)
    assert cli("report", ".").stderr == "warning: a guess\nerror: the end\n"


@pytest.mark.parametrize(
    ("encoding", "expected"), [("ascii", rb"\u0141\xf3d\u017a"), ("cp1252", b"\\u0141\xf3d\\u017a")]
)
def test_what_the_output_cannot_encode_is_escaped(monkeypatch, encoding, expected):
    monkeypatch.setenv("PYTHONIOENCODING", encoding)
    monkeypatch.setattr(sys, "stdout", output := io.TextIOWrapper(io.BytesIO(), encoding))
    monkeypatch.setattr(main, "app", lambda *_, **__: print("Łódź", end="", flush=True))
    with pytest.raises(SystemExit):
        main.main()
    assert output.buffer.getvalue() == expected
