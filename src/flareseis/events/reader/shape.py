"""Check that a row's cells stand under their own titles. In text, one too many shifts the rest."""

from itertools import pairwise

from flareseis.errors import InputError
from flareseis.events.reader.grid import Row, usual_width
from flareseis.events.reader.header import Header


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
        too_long = sum(any(row.cells[self.width :]) for row in body)
        if too_long == len(body):
            return False  # each row is refused by itself
        are_most = 2 * too_long >= len(body)
        if not any(column.position == 0 for column in header.columns):
            return are_most and _is_counting(body)
        if self.delimiter == " ":  # a row with an index and a blank is as long as the header
            is_suspect = too_long > 0 or body[0].cells[0] == "0"
        else:  # such a row only seems to end in a spare delimiter
            is_suspect = too_long > 0 and self.usual_width > self.width
        return are_most or (is_suspect and len(body) > 1 and _is_counting(body))


def _is_counting(rows: list[Row]) -> bool:
    """Whether the first cells are whole numbers that rise, as an index's do."""
    firsts = [str(row.cells[0]) for row in rows]
    if not all(first.isdecimal() and len(first) < 10 for first in firsts):
        return False
    return all(int(one) < int(other) for one, other in pairwise(firsts))
