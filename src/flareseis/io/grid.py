"""Rows of cells, as read from any format and before any is given a meaning.

A cell is text or a number.
"""

import math
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from numbers import Integral, Real
from types import MappingProxyType
from typing import Any, NamedTuple

from flareseis.errors import InputError, quietly

Cell = str | float  # numbers that come as numbers stay so, and need no decimal mark


class LabelledNumber(float):
    """A worksheet's number that is shown with text after it, which may be its unit."""

    label: str = ""


def as_cell(given: Any) -> Cell:
    """A value from Python or from a typed table, as a cell: text, a number, or empty."""
    if type(given) is float:
        return "" if math.isnan(given) else given
    if is_blank(given):
        return ""
    if isinstance(given, bytes):
        return given.decode("utf-8", "replace").strip()
    if isinstance(given, bool) or not isinstance(given, Real):
        return str(given).strip().removesuffix(" 00:00:00")
    # By way of text, so that a 32-bit 6.1 is 6.1 and not 6.099999904632568.
    if isinstance(given, Integral):
        return int(given)
    return float(str(given)) if hasattr(given, "dtype") else float(given)


def is_blank(given: object) -> bool:
    """Whether a value is None, NaN, masked, or one of pandas' missing values."""
    if isinstance(given, str):
        return False
    pandas = sys.modules.get("pandas")
    if given is None or (pandas and (given is pandas.NA or given is pandas.NaT)):
        return True
    if getattr(given, "shape", None) == () and getattr(given, "mask", False):
        return True
    number = number_in(given)
    return number is not None and math.isnan(number)


def number_in(given: Any) -> float | None:
    """The number itself, or that of a quantity."""
    number = given.value if hasattr(given, "to_value") else given
    return float(number) if isinstance(number, Real) else None


# These leave room for two days of a time series with one row a second.
MAX_FILE_BYTES = 20_000_000
MAX_UNPACKED_BYTES = 50_000_000
MAX_ROWS = 200_000  # under the header
MAX_LINES = 250_000  # with titles, comments, rules and blank lines
MAX_CELLS = 4_000_000
HEADER_SEARCH_ROWS = 200
SHEET_ROWS = 1_048_576  # Excel allows no more

_STARTS_WITH_NUMBER = re.compile(r"[$<>~ ]*\d")
_NUMBER = re.compile(r"[+−-]?(?:\d++[.,]?\d*+|[.,]\d++)(?:[ed][+−-]?\d++)?", re.IGNORECASE)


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
    meta: Mapping[str, Any] = MappingProxyType({})  # a FITS header, or the like
    timestamps: Mapping[str, Any] = MappingProxyType({})  # astropy's Time columns, by title
    columns: Sequence[list[Cell]] = ()  # of a long series, in place of the rows under its header
    read_whole: "Callable[[], Grid] | None" = None  # if `rows` is only the top of a long sheet


class Rank(NamedTuple):
    """How much a row looks like the header. In this order, a comment wins only by default."""

    is_clear: bool = False
    firm_titles: int = 0  # all but the symbols and common words that have no unit
    known_titles: int = 0
    is_uncommented: bool = False


Ranker = Callable[[Row], Rank]


def best_rank(grid: Grid, rank: Ranker) -> Rank:
    """The rank of the row that looks most like a header."""
    return max(map(rank, grid.rows[:HEADER_SEARCH_ROWS]), default=Rank())


def is_number(text: str) -> bool:
    """Whether the text is one number and nothing else, with either decimal mark."""
    return _NUMBER.fullmatch(text) is not None


def is_comment(text: Cell) -> bool:
    return isinstance(text, str) and text.lstrip().startswith(("#", "%", "!", "//", "```"))


def usual_width(rows: Iterable[Row]) -> int:
    """The most common number of cells; the least, if several are as common."""
    widths = Counter(len(row.cells) for row in rows)
    return max(sorted(widths), key=widths.__getitem__, default=0)


def check_size(*, rows: int = 0, lines: int = 0, cells: int = 0) -> None:
    limits = ((rows, MAX_ROWS, "rows"), (lines, MAX_LINES, "lines"), (cells, MAX_CELLS, "cells"))
    for count, limit, things in limits:
        if count > limit:
            raise InputError(f"the table is past the limit of {limit:,} {things}; split it")


@contextmanager
def library_errors(message: Callable[[Exception], str]) -> Iterator[None]:
    """Silence a library that reads a file, and make an InputError of whatever it raises.

    Neither astropy nor openpyxl has one exception for a damaged file.
    """
    try:
        with quietly():
            yield
    except (InputError, ImportError):
        raise
    except Exception as error:
        raise InputError(message(error)) from error
