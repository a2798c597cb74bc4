"""Rows of cells, as read from a text file or a worksheet and before any is given a meaning."""

from typing import NamedTuple

from flareseis.errors import InputError

MAX_FILE_BYTES = 5_000_000
MAX_UNPACKED_BYTES = 20_000_000
MAX_ROWS = 50_000
MAX_CELLS = 2_000_000

Cell = str | float  # a worksheet's numbers stay numbers, so they need no decimal mark


class Row(NamedTuple):
    """A row that is not blank. `number` counts from 1, as an editor or spreadsheet shows it."""

    number: int
    cells: list[Cell]
    is_comment: bool = False
    fault: str = ""

    def cell(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""


class Grid(NamedTuple):
    """The rows of a worksheet, or of a text file split at `delimiter`."""

    rows: list[Row]
    delimiter: str = ""
    sheet: str = ""


def is_comment(text: Cell) -> bool:
    return isinstance(text, str) and text.lstrip().startswith(("#", "%", "//", "```"))


def check_size(rows: int, cells: int = 0) -> None:
    for count, limit, things in ((rows, MAX_ROWS, "rows"), (cells, MAX_CELLS, "cells")):
        if count > limit:
            raise InputError(f"the table is past the limit of {limit:,} {things}; split it")
