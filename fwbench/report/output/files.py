"""Writing a page with its tables and figures, without overwriting what is someone else's."""

import re
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from fwbench.errors import InputError
from fwbench.files import atomic_write, spreadsheet_safe
from fwbench.report.figures.chart import Chart
from fwbench.report.output.page import PAGE_FILE, Page, Picture
from fwbench.report.provenance import REQUIREMENTS_FILE, REQUIREMENTS_OPENING
from fwbench.report.tables import latex
from fwbench.report.tables.table import Table
from fwbench.stored.results import RUN_FILE

Files = dict[str, bytes]

# A float wider than this many characters spans both columns of a page.
_ONE_COLUMN = 60


def csv_bytes(frame: pd.DataFrame) -> bytes:
    safe = frame.map(lambda cell: spreadsheet_safe(cell) if isinstance(cell, str) else cell)
    return safe.to_csv(index=False, float_format="%.5g", lineterminator="\n").encode()


def table_files(tables: Iterable[Table], folder: str) -> Files:
    files = {}
    for table in tables:
        columns = 1 + (sum(table.widths()) + 2 * len(table.header) > _ONE_COLUMN)
        stem = folder + table.name
        files[f"{stem}.md"] = table.to_markdown().encode()
        files[f"{stem}.tex"] = latex.file(table.to_latex(columns=columns)).encode()
    return files


def figure_files(charts: Iterable[Chart], page: Page) -> Files:
    """The charts' files. Each is also added to the page."""
    files: Files = {}
    for chart in charts:
        drawn = chart.files()
        files |= {f"figures/{name}": content for name, content in drawn.items()}
        narrow, wide = (content for name, content in drawn.items() if name.endswith(".png"))
        page.pictures.append(Picture(chart.caption, narrow, wide))
    return files


def write(folder: Path, page: Page, files: Files) -> None:
    """The page lists its files, so that the next one can remove those that it outdates."""
    earlier = _read(folder / PAGE_FILE)
    if not (folder / RUN_FILE).exists() and b" - fwbench</title>" not in earlier:
        for name in (PAGE_FILE, *files):
            if name != REQUIREMENTS_FILE and (folder / name).exists():
                raise InputError(
                    f"{folder / name} would be overwritten, and is not from an fwbench report; "
                    "choose another --out"
                )
    if not (_read(folder / REQUIREMENTS_FILE) or REQUIREMENTS_OPENING).startswith(
        REQUIREMENTS_OPENING
    ):
        files = {name: content for name, content in files.items() if name != REQUIREMENTS_FILE}
    page.files = sorted(name for name in files if "/" in name)
    # The page goes first: it marks the folder as ours, should the writing be cut short.
    for name, content in ({PAGE_FILE: page.html().encode()} | files).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        with atomic_write(folder / name) as file:
            file.write(content)
    listed = re.search(rb'<meta name="files" content="(.*?)"', earlier)
    for name in listed[1].decode().split() if listed else ():
        if name not in files and re.fullmatch(r"(tables|figures)/[\w-]+\.\w+", name):
            (folder / name).unlink(missing_ok=True)


def _read(path: Path) -> bytes:
    return path.read_bytes() if path.is_file() else b""
