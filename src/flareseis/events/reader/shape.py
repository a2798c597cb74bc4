"""Check that a row's cells stand under their own titles. In text, one too many shifts the rest."""

from itertools import pairwise

from flareseis.errors import InputError
from flareseis.events.reader.header import Header
from flareseis.reader.grid import Row, usual_width


class ShapeCheck:
    def __init__(self, header: Header, body: list[Row], delimiter: str, notes: list[str]) -> None:
        self.delimiter, self.notes = delimiter, notes
        self.width = len(header.titles.texts)
        self.usual_width = usual_width(body)
        if delimiter and self._has_untitled_column(header, body):
            raise InputError(
                f"rows have more cells than the header's {self.width}, so that the columns cannot "
                "be told apart; give an index column a title, and put quotes round any cell that "
                f"holds {delimiter!r}"
            )

    def check(self, row: Row) -> None:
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

    def _has_untitled_column(self, header: Header, body: list[Row]) -> bool:
        """Then a row that lacks a cell fits the header, and would be read shifted."""
        too_long = [row for row in body if any(row.cells[self.width :])]
        if len(too_long) == len(body):
            return False  # each row is refused by itself
        are_most = 2 * len(too_long) >= len(body)
        has_index = len(body) > 1 and _is_counting(body)
        if self.delimiter != " ":
            # Here a blank keeps its delimiter, and at the end of a row passes for a spare one.
            usual = [row for row in body if len(row.cells) == self.usual_width > self.width]
            filled = sum(any(row.cells[self.width :]) for row in usual)
            return filled > 0 and (has_index or (are_most and filled < len(usual)))
        if not any(column.position == 0 for column in header.columns):
            return are_most and has_index  # otherwise some names have spaces
        return (are_most and len(too_long) > 1) or (
            has_index and (bool(too_long) or body[0].cells[0] == "0")
        )


def _is_counting(rows: list[Row]) -> bool:
    """Whether the first cells are whole numbers that rise, as an index's do."""
    firsts = [str(row.cells[0]) for row in rows]
    if not all(first.isdecimal() and len(first) < 10 for first in firsts):
        return False
    return all(int(one) < int(other) for one, other in pairwise(firsts))
