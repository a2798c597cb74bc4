"""Rows of cells from the sheets of an xlsx workbook."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from itertools import islice
from typing import Any

from flareseis.errors import InputError
from flareseis.io.grid import (
    HEADER_SEARCH_ROWS,
    MAX_LINES,
    MAX_UNPACKED_BYTES,
    SHEET_ROWS,
    Cell,
    Grid,
    LabelledNumber,
    Row,
    check_size,
    is_comment,
    library_errors,
)

_EMPTY_CELLS = re.compile(
    rb"(?:<(?:\w+:)?c(?: [^<>]*)?(?:/>|></(?:\w+:)?c>))++(?P<row_end></(?:\w+:)?row>)?"
)
# In a number format: quoted text, an escaped letter, padding, and colours or conditions.
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')
# From a run's raised or lowered style to the start of its text, with or without a namespace.
_SCRIPT_RUN = re.compile(
    rb"<(?:\w+:)?vertAlign val=.(super|sub)script.\s*/>(?:\s*<[^<>]*/>){0,30}\s*"
    rb"</(?:\w+:)?rPr>\s*<(?:\w+:)?t(?: [^<>]*)?>(?=[^<]*[^<\s])"
)


def read_sheets(data: bytes) -> list[Grid]:
    """The visible sheets, in order. Only the one that is chosen is read to its end."""
    with library_errors(_unreadable):
        data = _prepared(data)
        with closing(_opened(data)) as workbook:
            titles = [x.title for x in workbook.worksheets if x.sheet_state == "visible"]
        return _grids(data, titles, HEADER_SEARCH_ROWS)


def _unreadable(error: Exception) -> str:
    return f"the file is not a readable xlsx workbook ({error!r}); save it as CSV or xlsx"


def _prepared(data: bytes) -> bytes:
    """The workbook with ^ and _ before raised and lowered text, and no empty cells at rows' ends.

    Otherwise a formatted 10^3 reads as 103. openpyxl's own rich text would serve, but its
    streaming reader, which keeps memory bounded, drops the styles of text stored in a sheet.
    Cells that only have a style may number millions, and openpyxl would visit each.
    """
    marks = {b"super": b"^", b"sub": b"_"}
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(copy, "w") as prepared:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                "the workbook unpacks to more than the limit of "
                f"{MAX_UNPACKED_BYTES / 1e6:g} MB; save the sheet as CSV or split it"
            )
        for name in dict.fromkeys(archive.namelist()):
            part = _SCRIPT_RUN.sub(lambda run: run[0] + marks[run[1]], archive.read(name))
            part = _EMPTY_CELLS.sub(lambda run: run["row_end"] or run[0], part)
            check_size(cells=part.count(b"<c ") + part.count(b"<c/") + part.count(b"<c>"))
            prepared.writestr(name, part)
    return copy.getvalue()


def _opened(data: bytes, *, formulas: bool = False) -> Any:
    from openpyxl import load_workbook

    return load_workbook(io.BytesIO(data), read_only=True, data_only=not formulas)


def _grids(data: bytes, titles: list[str], most_rows: int) -> list[Grid]:
    grids = []
    # Only the view with formulas tells an empty cell from a formula that was never calculated.
    with closing(_opened(data)) as values, closing(_opened(data, formulas=True)) as formulas:
        for title in titles:
            rows = list(islice(_rows(values[title], formulas[title]), most_rows))
            rest = partial(_whole_sheet, data, title) if len(rows) == most_rows else None
            grids.append(Grid(rows, sheet=title, read_whole=rest))
    return grids


def _whole_sheet(data: bytes, title: str) -> Grid:
    with library_errors(_unreadable):
        (grid,) = _grids(data, [title], MAX_LINES + 1)
    check_size(lines=len(grid.rows))
    return grid


def _rows(sheet: Any, source: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs record them wrongly
    source.reset_dimensions()
    cell_count = 0
    for number, (shown, typed) in enumerate(zip(sheet.rows, source.values, strict=True), 1):
        if number > SHEET_ROWS:
            raise InputError(f"a row is past a worksheet's limit of {SHEET_ROWS:,}")
        if not shown:
            continue
        cell_count += len(shown)
        check_size(cells=cell_count)
        cells = list(map(_cell, shown, typed))
        if filled := [cell for cell in cells if cell != ""]:
            yield Row(number, cells, is_comment(cells[0]) and len(filled) == 1)


def _cell(cell: Any, typed: object) -> Cell:
    value = cell.value
    if value is None:
        is_empty = typed is None or cell.data_type == "str"  # "str": a formula that gave ""
        return "" if is_empty else "=formula with no saved result"
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip()
    return _as_shown(value, cell.number_format)


def _as_shown(value: float, number_format: str) -> float:
    """The number with the text that its format shows after it. Only a bare % scales it."""
    if number_format == "General":
        return value
    codes = _LITERAL.sub(lambda literal: " " * len(literal[0]), number_format).split(";")[0]
    if "%" in codes:
        value, label = float(f"{100 * value:.14e}"), "%"
    else:
        digits = re.match(r"(?i).*(?:[0#?]|general)(,?)", codes)
        if digits is None or digits[1]:  # after a comma, the text labels thousands of the value
            return value
        suffix = number_format[digits.end() : len(codes)]
        label = _LITERAL.sub(lambda literal: literal[1] or literal[2] or "", suffix).strip(" )")
    if not label:
        return value
    number = LabelledNumber(value)
    number.label = label
    return number
