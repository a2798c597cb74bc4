"""From the rows under a header to their names and measurements."""

import unicodedata
from typing import NamedTuple

from flareseis.errors import InputError
from flareseis.events.assembly import CellError, assemble, cell_reader
from flareseis.events.measurement import Measurement
from flareseis.events.quality import with_damping_times
from flareseis.events.reader.decimals import infer_decimal_marks
from flareseis.events.reader.header import read_header
from flareseis.events.reader.naming import Naming
from flareseis.events.reader.row_modes import RowModes
from flareseis.events.reader.shape import ShapeCheck
from flareseis.events.reader.unit_rows import split_off_units
from flareseis.events.reader.unused import UnusedColumns
from flareseis.reader.grid import Grid, Row
from flareseis.reader.typography import has_footnote


class Options(NamedTuple):
    """What the user has said about a table's contents."""

    naming: Naming
    decimal: str | None
    scale: str | None
    defaults: dict[str, Measurement]


class RowReader:
    """Reads the rows under one header, adding to `notes` whatever it had to assume."""

    def __init__(
        self, grid: Grid, title_row: Row, body: list[Row], options: Options, notes: list[str]
    ) -> None:
        titles = options.naming.titles(title_row)
        if grid.units is not None and any(grid.units):
            units, self.body = list(grid.units), body
        else:
            units, self.body = split_off_units(titles.columns, body)
        self.header = read_header(titles, units, self.body, options.scale)
        self.shape = ShapeCheck(self.header, self.body, grid.delimiter, notes)
        self.unused = UnusedColumns(self.header, self.body)
        self.modes = RowModes(self.header, self.body, notes)
        self.notes = notes
        notes.extend(self.unused.notes())
        columns = self.header.columns
        marks = (
            dict.fromkeys(columns, options.decimal)
            if options.decimal
            else infer_decimal_marks(columns, self.body, grid.prefers_point, notes)
        )
        self.readers = [(c, cell_reader(c, marks.get(c), options.scale)) for c in columns]

    def name(self, row: Row) -> str:
        position = self.header.titles.name_position
        cell = "" if position is None else row.cell(position)
        if not isinstance(cell, str):
            return f"{cell:.15g}" if isinstance(cell, float) else str(cell)
        return unicodedata.normalize("NFC", cell).replace("\N{NO-BREAK SPACE}", " ").strip()

    def measurements(self, row: Row) -> dict[str, Measurement]:
        """Raises InputError, whose message names the row and, if one is to blame, the column."""
        try:
            self.shape.check(row)
            entries = [
                (column, reader, row.cell(column.position)) for column, reader in self.readers
            ]
            found = self.modes.applied(row, with_damping_times(assemble(entries, self.notes)))
            if found:
                self.unused.check_for_limits(row)
            if any(has_footnote(str(cell)) for _, _, cell in entries):
                self.notes.append("footnote marks are ignored; see that none marks a limit")
        except CellError as error:
            raise InputError(f"row {row.number}, column {error.column.title!r}: {error}") from None
        except InputError as error:
            raise InputError(f"row {row.number}: {error}") from None
        return found
