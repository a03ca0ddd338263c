"""Excel's .xlsx: the sheet that holds the graph, as text for the readers of tables.

python-calamine is not used: it gives errors such as #REF!, and formulas that were never
calculated, as empty cells, which would pass for no edge.
"""

import csv
import io
import re
import warnings
import zipfile
from dataclasses import replace
from typing import Any, NamedTuple

from fwbench.errors import Doubt, InputError, clipped
from fwbench.reading.files.document import Document
from fwbench.reading.options import Options
from fwbench.reading.tables.columns import listed, named_ends
from fwbench.reading.tables.sample import trimmed
from fwbench.resources import require_memory

_BYTES_PER_CELL = 100
_CALCULATE = "open it in a spreadsheet and save it"

# Strict OOXML differs in its namespaces, and openpyxl knows only the usual ones.
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_USUAL = rb"http://schemas.openxmlformats.org/\1/2006/"


class _Sheet(NamedTuple):
    title: str
    hidden: bool
    rows: list[list[str]]
    # What its formulas came to when the workbook was saved; None for one never calculated.
    results: list[str | None]

    @property
    def has_ends(self) -> bool:
        return named_ends(next(filter(None, self.rows), [])) is not None


def as_csv(document: Document, options: Options) -> tuple[Document, list[str]]:
    """The sheet with the graph, and notes on the choice."""
    try:
        # openpyxl warns of styles and extensions that it does not know.
        with warnings.catch_warnings(action="ignore"):
            sheets = [sheet for sheet in _sheets(document.data) if sheet.rows or sheet.results]
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"the workbook cannot be read: {error}") from None
    if not sheets:
        raise InputError("the workbook is empty")
    shown = [one for one in sheets if not one.hidden and any(len(row) > 1 for row in one.rows)]
    chosen = max(shown or sheets, key=lambda sheet: sheet.has_ends)
    notes = [f"sheet: {clipped(chosen.title)}"]
    others = [sheet for sheet in sheets if sheet is not chosen]
    if others and (chosen.hidden or not chosen.has_ends or any(one.has_ends for one in others)):
        titles = listed([sheet.title for sheet in sheets])
        said = f"of the sheets {titles}, only {clipped(chosen.title)} is read; for another,"
        notes = [Doubt(f"{said} pass pandas.read_excel(path, sheet_name) to fwbench.solve")]
    if None in chosen.results:
        raise InputError("its formulas have no values", advice=_CALCULATE)
    if set(chosen.results) == {"0"}:
        said = "all its formulas have the value 0, as XlsxWriter leaves them uncalculated"
        notes.append(Doubt(f"{said}; {_CALCULATE}"))
    return replace(document, data=_csv(chosen.rows), delimiter=","), notes


def _sheets(data: bytes) -> list[_Sheet]:
    from openpyxl import load_workbook

    usual, has_formulas = io.BytesIO(), False
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(usual, "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, _STRICT.sub(_USUAL, part := archive.read(name)))
            has_formulas |= re.search(rb"</(\w+:)?f>", part) is not None
    # openpyxl gives either a formula or its value.
    values = load_workbook(usual, read_only=True, data_only=True).worksheets
    formulas = load_workbook(usual, read_only=True).worksheets if has_formulas else None
    return [_sheet(sheet, formulas and formulas[at]) for at, sheet in enumerate(values)]


def _sheet(values: Any, formulas: Any) -> _Sheet:
    sheet, width = _Sheet(values.title, values.sheet_state != "visible", [], []), 0
    # The size that a sheet declares may be wrong.
    values.reset_dimensions()
    for cells in values.rows:
        sheet.rows.append(row := trimmed([_text(cell) for cell in cells]))
        if row:
            # One cell in a far corner makes a small file a huge table.
            width = max(width, len(row))
            require_memory(_BYTES_PER_CELL * len(sheet.rows) * width, f"the sheet {sheet.title!r}")
    while sheet.rows and not sheet.rows[-1]:
        sheet.rows.pop()
    if formulas is not None:
        formulas.reset_dimensions()
        for cells, sources in zip(values.rows, formulas.rows, strict=True):
            for cell, source in zip(cells, sources, strict=True):
                # A formula that gives "" has no value either, but has the type of text.
                calculated = cell.value is not None or cell.data_type == "str"
                if source.data_type == "f":
                    sheet.results.append(_text(cell) if calculated else None)
    return sheet


def _text(cell: Any) -> str:
    if cell.data_type == "e":
        return "#ERROR"
    if isinstance(cell.value, float) and cell.value.is_integer():
        return str(int(cell.value))
    return "" if cell.value is None else str(cell.value)


def _csv(rows: list[list[str]]) -> bytes:
    """All rows get the same width, from the first column that is used."""
    start = min((row.index(next(filter(None, row))) for row in rows if row), default=0)
    width, text = max(map(len, rows), default=0), io.StringIO()
    padded = (row + [""] * (width - len(row)) for row in rows)
    csv.writer(text, lineterminator="\n").writerows(row[start:] for row in padded)
    return text.getvalue().encode()
