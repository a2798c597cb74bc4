"""Rows of cells, as read from any format and before any is given a meaning."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from flareseis.errors import InputError
from flareseis.events.cells import Cell

MAX_FILE_BYTES = 5_000_000
MAX_UNPACKED_BYTES = 20_000_000
MAX_ROWS = 50_000  # under the header
MAX_LINES = 200_000  # with titles, comments, rules and blank lines
MAX_CELLS = 2_000_000
HEADER_SEARCH_ROWS = 200

_STARTS_WITH_NUMBER = re.compile(r"[$<>~ ]*\d")


class Row(NamedTuple):
    """A row that is not blank. `number` counts from 1, as an editor or spreadsheet shows it."""

    number: int
    cells: list[Cell]
    is_comment: bool = False
    fault: str = ""

    def cell(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def has_numbers(self) -> bool:
        return any(_STARTS_WITH_NUMBER.match(str(cell)) for cell in self.cells)


class Grid(NamedTuple):
    """The rows of a worksheet, of a text file split at `delimiter`, or of a typed table.

    A typed table declares its columns: its first row is the header, and it has `units`.
    """

    rows: list[Row]
    delimiter: str = ""
    sheet: str = ""
    units: Sequence[str] | None = None
    prefers_point: bool = False  # with nothing else to go by, 4.000 is four


def is_comment(text: Cell) -> bool:
    return isinstance(text, str) and text.lstrip().startswith(("#", "%", "//", "```"))


def usual_width(rows: Iterable[Row]) -> int:
    """The most common number of cells; the least, if several are as common."""
    widths = Counter(len(row.cells) for row in rows)
    return max(sorted(widths), key=widths.__getitem__, default=0)


def check_size(*, rows: int = 0, lines: int = 0, cells: int = 0) -> None:
    limits = ((rows, MAX_ROWS, "rows"), (lines, MAX_LINES, "lines"), (cells, MAX_CELLS, "cells"))
    for count, limit, things in limits:
        if count > limit:
            raise InputError(f"the table is past the limit of {limit:,} {things}; split it")
