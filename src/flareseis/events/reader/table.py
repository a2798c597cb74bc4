"""Read a table of events from a CSV, other delimited text or xlsx file."""

import os
from dataclasses import dataclass
from pathlib import Path

from flareseis.errors import InputError
from flareseis.events.event import Event
from flareseis.events.reader.decoding import decode
from flareseis.events.reader.delimited import split_text
from flareseis.events.reader.grid import MAX_FILE_BYTES, Grid
from flareseis.events.reader.rows import BadRow, RowReader
from flareseis.events.reader.sections import best_rank, find_sections
from flareseis.events.reader.workbook import read_sheets
from flareseis.events.text import terminal_text

__all__ = ["BadRow", "EventTable", "read_events"]

_ZIP_SIGNATURE = b"PK\x03\x04"
_OLD_EXCEL_SIGNATURE = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class EventTable:
    """A table's rows in file order, with distinct names, and what its user should be told."""

    rows: tuple[Event | BadRow, ...]
    notes: tuple[str, ...] = ()

    @property
    def events(self) -> list[Event]:
        return [row for row in self.rows if isinstance(row, Event)]

    @property
    def problems(self) -> list[BadRow]:
        return [row for row in self.rows if isinstance(row, BadRow)]


def read_events(
    path: str | os.PathLike[str],
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> EventTable:
    """Read an event table. A bad row becomes a `BadRow`; a bad file raises `InputError`.

    `encoding` names the code page of a text file that has no byte-order mark. `decimal` ("." or
    ",") settles numbers like 40,000. `sheet` picks a worksheet other than the first with a header.
    """
    if decimal not in (None, ".", ","):
        raise InputError(f"the decimal mark must be '.' or ',', not {decimal!r}")
    notes: list[str] = []
    try:
        data = _read_bytes(Path(path))
        if data.startswith(_ZIP_SIGNATURE):
            grid = _choose_sheet(read_sheets(data), sheet, notes)
        else:
            grid = split_text(decode(data, encoding, notes))
        rows = _read_rows(grid, decimal, notes)
    except InputError as error:
        raise InputError(f"{terminal_text(os.fspath(path))}: {error}") from None
    return EventTable(tuple(rows), tuple(dict.fromkeys(notes)))


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"the file is past the limit of {MAX_FILE_BYTES / 1e6:g} MB; split it")
    if data.startswith(_OLD_EXCEL_SIGNATURE):
        raise InputError("this is an xls or password-protected workbook; save it as xlsx or CSV")
    return data


def _choose_sheet(grids: list[Grid], name: str | None, notes: list[str]) -> Grid:
    if name is not None:
        for grid in grids:
            if grid.sheet == name:
                return grid
        raise InputError(f"there is no sheet {name!r} among {[grid.sheet for grid in grids]}")
    tables = [grid for grid in grids if best_rank(grid).known_titles]
    if not tables:
        return next((grid for grid in grids if grid.rows), Grid([]))
    chosen = max(tables, key=lambda grid: best_rank(grid).is_clear)
    if others := [repr(grid.sheet) for grid in tables if grid is not chosen]:
        notes.append(f"only sheet {chosen.sheet!r} is read, not {', '.join(others)}")
    return chosen


def _read_rows(grid: Grid, decimal: str | None, notes: list[str]) -> list[Event | BadRow]:
    rows: dict[str, Event | BadRow] = {}
    for title_row, body in find_sections(grid, notes):
        reader = RowReader(title_row, body, grid.delimiter, decimal, notes)
        for row in reader.body:
            name = reader.name(row) or f"row {row.number}"
            while name in rows:
                notes.append(f"row {row.number} repeats the name {name!r} and gets its row number")
                name = f"{name} (row {row.number})"
            rows[name] = reader.read(row, name)
    if not rows:
        raise InputError("there are no events under the header")
    return list(rows.values())
