"""Rows of cells from the sheets of an xlsx workbook."""

import datetime
import io
import warnings
import zipfile
from contextlib import closing
from typing import Any

from flareseis.errors import InputError
from flareseis.events.reader.grid import MAX_UNPACKED_BYTES, Cell, Grid, Row, check_size, is_comment


def read_sheets(data: bytes) -> list[Grid]:
    """The visible sheets, in order."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > MAX_UNPACKED_BYTES:
            raise InputError(
                f"the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB; "
                "save the sheet as CSV or split it"
            )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            return _grids(data)
    except (InputError, ImportError):
        raise
    except Exception as error:  # openpyxl has no one exception for a damaged file
        raise InputError(
            f"the file is not a readable xlsx workbook ({error!r}); save it as CSV or xlsx"
        ) from error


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
                check_size(number, cell_count)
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
    return f"{100 * value:.14e} %" if "%" in cell.number_format else float(value)
