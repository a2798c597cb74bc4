"""Rows of cells from the sheets of an xlsx workbook."""

import datetime
import io
import re
import warnings
import zipfile
from contextlib import closing
from typing import Any

from flareseis.errors import InputError
from flareseis.reader.cells import Cell, LabelledNumber
from flareseis.reader.grid import MAX_UNPACKED_BYTES, Grid, Row, check_size, is_comment

# In a number format: quoted text, an escaped letter, padding, and colours or conditions.
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')
# From a run's raised or lowered style to the start of its text, with or without a namespace.
_SCRIPT_RUN = re.compile(
    rb"<(?:\w+:)?vertAlign val=.(super|sub)script.\s*/>(?:\s*<[^<>]*/>){0,30}\s*"
    rb"</(?:\w+:)?rPr>\s*<(?:\w+:)?t(?: [^<>]*)?>(?=[^<]*[^<\s])"
)


def read_sheets(data: bytes) -> list[Grid]:
    """The visible sheets, in order."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(
                    "the workbook unpacks to more than the limit of "
                    f"{MAX_UNPACKED_BYTES / 1e6:g} MB; save the sheet as CSV or split it"
                )
            data = _with_scripts_marked(archive) or data
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            return _grids(data)
    except (InputError, ImportError):
        raise
    except Exception as error:  # openpyxl has no one exception for a damaged file
        raise InputError(
            f"the file is not a readable xlsx workbook ({error!r}); save it as CSV or xlsx"
        ) from error


def _with_scripts_marked(archive: zipfile.ZipFile) -> bytes | None:
    """The workbook with ^ and _ before raised and lowered text, or None if it has no such text.

    Otherwise a formatted 10^3 reads as 103. openpyxl's own rich text would serve, but its
    streaming reader, which keeps memory bounded, drops the styles of text stored in a sheet.
    """
    parts = {name: archive.read(name) for name in archive.namelist()}
    if not any(_SCRIPT_RUN.search(part) for part in parts.values()):
        return None
    marks = {b"super": b"^", b"sub": b"_"}
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as marked:
        for name, part in parts.items():
            marked.writestr(name, _SCRIPT_RUN.sub(lambda run: run[0] + marks[run[1]], part))
    return copy.getvalue()


def _grids(data: bytes) -> list[Grid]:
    from openpyxl import load_workbook

    # Only the view with formulas tells an empty cell from a formula that was never calculated.
    with (
        closing(load_workbook(io.BytesIO(data), read_only=True, data_only=True)) as values,
        closing(load_workbook(io.BytesIO(data), read_only=True)) as formulas,
    ):
        grids, cell_count = [], 0
        for sheet, source in zip(values.worksheets, formulas.worksheets, strict=True):
            if sheet.sheet_state != "visible":
                continue
            sheet.reset_dimensions()  # some programs record them wrongly
            source.reset_dimensions()
            rows = []
            for number, (shown, typed) in enumerate(zip(sheet.rows, source.values, strict=True), 1):
                cell_count += len(shown)
                check_size(lines=number, cells=cell_count)
                cells = list(map(_cell, shown, typed))
                if filled := [cell for cell in cells if cell != ""]:
                    comment = is_comment(cells[0]) and len(filled) == 1
                    rows.append(Row(number, cells, comment))
            grids.append(Grid(rows, sheet=sheet.title))
        return grids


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
