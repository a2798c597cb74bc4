"""From the rows under a header to events."""

import math
import unicodedata
from collections import Counter
from typing import NamedTuple

from flareseis.errors import InputError
from flareseis.events.cells import is_missing, parse_error, parse_measurement
from flareseis.events.event import Event, checked
from flareseis.events.quantities import Measurement
from flareseis.events.reader.decimals import infer_decimal_marks
from flareseis.events.reader.grid import Cell, Row
from flareseis.events.reader.header import Column, read_header


class BadRow(NamedTuple):
    """A row that gave no event. The message names the row, the column and the cause."""

    name: str
    message: str


class RowReader:
    """Reads the rows under one header, adding to `notes` whatever it had to assume."""

    def __init__(
        self, title_row: Row, body: list[Row], delimiter: str, decimal: str | None, notes: list[str]
    ) -> None:
        self.header, self.body = read_header(title_row, body, notes)
        self.delimiter = delimiter
        self.notes = notes
        self.width = len(title_row.cells)
        widths = Counter(len(row.cells) for row in self.body)
        self.usual_width = max(sorted(widths), key=widths.__getitem__, default=0)
        columns = [*self.header.values.values(), *self.header.errors.values()]
        self.decimals = (
            dict.fromkeys(columns, decimal)
            if decimal
            else infer_decimal_marks(columns, self.body, delimiter, notes)
        )

    def name(self, row: Row) -> str:
        position = self.header.name_position
        cell = "" if position is None else row.cell(position)
        if isinstance(cell, float):
            return f"{cell:.15g}"
        return unicodedata.normalize("NFC", cell).replace("\N{NO-BREAK SPACE}", " ")

    def read(self, row: Row, name: str) -> Event | BadRow:
        place = f"row {row.number}"
        try:
            self._check_shape(row)
            return Event(name, **self._measurements(row))
        except _CellError as error:
            return BadRow(name, f"{place}, column {error.column.title!r}: {error}")
        except InputError as error:
            return BadRow(name, f"{place}: {error}")

    def _check_shape(self, row: Row) -> None:
        """In a text file, one cell too many or too few shifts all that follow."""
        if row.fault:
            raise InputError(row.fault)
        count = len(row.cells)
        if not self.delimiter or count == self.width:
            return
        counts = f"{count} cells under a header of {self.width}"
        if self.delimiter == " ":
            raise InputError(f"{counts}; mark empty cells with -- and quote text that has spaces")
        if count < self.width:
            self.notes.append(f"row {row.number} has {counts}; the last ones are taken as empty")
        elif any(row.cells[self.width :]) or count > self.usual_width:
            raise InputError(f"{counts}; put quotes round any cell that holds {self.delimiter!r}")

    def _measurements(self, row: Row) -> dict[str, Measurement]:
        found: dict[str, Measurement] = {}
        for subject in self.header.values | self.header.errors:
            if measurement := self._measurement(row, subject):
                column = self.header.values[subject]
                other = found.setdefault(column.observable.name, measurement)
                if not math.isclose(other.value, measurement.value):
                    raise _CellError(column, "the diameter is not twice the radius")
                if other.error is None:
                    found[column.observable.name] = measurement
        if not found:
            raise InputError("there is no measurement; begin the row with # if it is a remark")
        return found

    def _measurement(self, row: Row, subject: str) -> Measurement | None:
        values, errors = self.header.values.get(subject), self.header.errors.get(subject)
        measurement = None
        for column in filter(None, (values, errors)):
            text = _text(row.cell(column.position))
            if is_missing(text):
                continue
            try:
                measurement = _read_cell(text, column, measurement, self.decimals.get(column))
            except InputError as error:
                raise _CellError(column, str(error)) from None
        return measurement


class _CellError(InputError):
    def __init__(self, column: Column, cause: str) -> None:
        super().__init__(cause)
        self.column = column


def _text(cell: Cell) -> str:
    """A worksheet's number gets an exponent, with which it can be read in one way only."""
    return cell if isinstance(cell, str) else f"{cell:.16e}"


def _read_cell(
    text: str, column: Column, so_far: Measurement | None, decimal: str | None
) -> Measurement:
    """Read a value cell, or add an error cell to the measurement `so_far`."""
    observable, size = column.observable, 2 if column.subject == "diameter" else 1
    if not column.is_error:
        value, error = parse_measurement(text, observable, unit=column.unit, decimal=decimal)
        return checked(Measurement(value / size, error and error / size), observable)
    if so_far is None:
        raise InputError("there is an error but no value")
    error = parse_error(text, so_far.value * size, observable, unit=column.unit, decimal=decimal)
    if so_far.error is not None and not math.isclose(so_far.error, error / size):
        raise InputError("the value's own cell gives a different error")
    return checked(Measurement(so_far.value, error / size), observable)
