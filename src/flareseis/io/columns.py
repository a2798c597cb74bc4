"""Columns of numbers, with or without titles: what a profile or a time series is made of."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from flareseis.arrays import Real
from flareseis.errors import InputError
from flareseis.io.delimited import joined_titles
from flareseis.io.grid import (
    HEADER_SEARCH_ROWS,
    Cell,
    Grid,
    Row,
    check_size,
    is_number,
    usual_width,
)
from flareseis.io.numbers import (
    CellForm,
    check_decimal,
    decimal_marks,
    is_missing,
    number_of,
    read_notation,
    strip_markup,
)
from flareseis.io.read import READERS, Reader, choose_sheet, read_grids

Knows = Callable[[str], object]

_BRACKETED_END = re.compile(r"(.*?) ?[(\[]([^()\[\]]*)[)\]]")
_SHEET_ERROR = re.compile(r"#(?:div/0!|name\?|null!|num!|ref!|value!|n/a)", re.IGNORECASE)
# The start of a date, a time of day or a Julian day.
_MOMENT = re.compile(r"\d{1,4}[-/.]\w{1,3}[-/.]\d|\d{1,2}:\d\d|[A-Z]*JD ?\d")
_TIME_SCALES = ("UT", "UTC", "GMT", "TAI", "TT", "TDB")
_CLOCK = re.compile(r"\d{1,2}:\d\d")
_LONGEST_TITLE = 200


@dataclass(frozen=True, eq=False)
class DataColumn:
    """`title` is as written, and empty in a file without titles."""

    title: str
    stated_unit: str  # by a typed table, or in a row under the titles
    cells: Sequence[Cell]
    rows: Sequence[int]  # the number of each cell's row, for messages
    decimal: str | None = None

    @property
    def name(self) -> str:
        """The title without markup, and without a unit in brackets."""
        return split_title(self.title)[0]

    @property
    def unit(self) -> str:
        """As text, and empty if the file states none. `dex(K)` stands for logarithms of kelvins."""
        return self.stated_unit or split_title(self.title)[1]

    def numbers(self) -> Real:
        """With NaN for a missing value. A cell that is no number raises InputError."""
        numbers = np.empty(len(self.cells))
        for index, cell in enumerate(self.cells):
            try:
                numbers[index] = _number(cell, self.decimal)
            except InputError as error:
                where = f", column {self.title!r}" if self.title else ""
                raise InputError(f"row {self.rows[index]}{where}: {error}") from None
        return numbers


class Columns(NamedTuple):
    """A table's columns, what was assumed in reading them, and a FITS header or the like."""

    columns: list[DataColumn]
    notes: list[str]
    meta: Mapping[str, Any]
    timestamps: Mapping[str, Any]


def read_columns(
    source: Any,
    knows: Knows,
    readers: Mapping[str, Reader] = READERS,
    /,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> Columns:
    """Read a path, an open file, a DataFrame or an astropy table.

    `knows` tells whether a title is one that the caller looks for. It picks the sheet, and the
    header among the lines above the numbers.
    """
    check_decimal(decimal)
    notes: list[str] = []

    def known_titles(grid: Grid) -> tuple[int]:
        return (max((_known(row.cells, knows) for row in _top(grid)), default=0),)

    grids = read_grids(source, encoding, notes, readers=readers)
    grid = choose_sheet(grids, sheet, known_titles, notes)
    if grid.delimiter == " ":
        grid = grid._replace(rows=[_with_whole_moments(row) for row in grid.rows])
    start = 1 if grid.units is not None else _first_data_row(grid.rows, knows)
    body = [row for row in grid.rows[start:] if not row.is_comment or _is_sheet_error(row.cells[0])]
    if not body and not grid.columns:
        raise InputError("there are no rows of numbers")
    check_size(rows=len(body))
    titles: Sequence[Cell]
    if grid.units is not None:
        titles, units = grid.rows[0].cells, grid.units
    else:
        titles, units = _header(grid, grid.rows[:start], body, knows, notes)
    width = max(len(titles), usual_width(body))
    _check_widths(body, width, grid.delimiter)
    cells = list(grid.columns) or [[row.cell(at) for row in body] for at in range(width)]
    decimal = decimal or _decimal_mark(cells, grid)
    numbers = [row.number for row in body] or range(1, len(cells[0]) + 1)
    columns = [
        DataColumn(_text_at(titles, position), _text_at(units, position), column, numbers, decimal)
        for position, column in enumerate(cells)
    ]
    filled = [column for column in columns if column.title or any(x != "" for x in column.cells)]
    comments = [" ".join(map(str, row.cells)).strip() for row in grid.rows[:start]]
    return Columns(filled, notes, {"comments": comments, **grid.meta}, grid.timestamps)


def split_title(title: str) -> tuple[str, str]:
    """`Flux (W/m2)` is `Flux` in `W/m2`."""
    text = strip_markup(title[:_LONGEST_TITLE])
    bracketed = _BRACKETED_END.fullmatch(text)
    return (bracketed[1], bracketed[2].strip()) if bracketed else (text, "")


def _top(grid: Grid) -> list[Row]:
    return grid.rows[: HEADER_SEARCH_ROWS if grid.units is None else 1]


def _text_at(cells: Sequence[Cell], position: int) -> str:
    return str(cells[position]) if position < len(cells) else ""


def _known(cells: Sequence[Cell], knows: Knows) -> int:
    return sum(bool(knows(cell[:_LONGEST_TITLE])) for cell in cells if isinstance(cell, str))


def _is_sheet_error(cell: Cell) -> bool:
    return _SHEET_ERROR.fullmatch(str(cell)) is not None


def _first_data_row(rows: list[Row], knows: Knows) -> int:
    """A spoilt first row, such as `about 0,10`, must not pass for a heading, as `Loop 3` does."""
    width = usual_width(row for row in rows if not row.is_comment)
    for index, row in enumerate(rows):
        texts = [str(cell) for cell in row.cells if cell != ""]
        values = [is_number(text) or bool(_MOMENT.match(text)) for text in texts]
        if row.is_comment or not any(values):
            continue
        if all(values) and (len(texts) > 1 or len(row.cells) >= width):
            return index
        with_digits = sum(is_missing(text) or bool(re.search(r"\d|inf", text)) for text in texts)
        is_like_data = values[0] or 2 * with_digits > len(texts) or sum(values) > 1
        if len(row.cells) == width and is_like_data and not _known(texts, knows):
            return index
    return len(rows)


def _with_whole_moments(row: Row) -> Row:
    """Split at spaces, a date, its time of day and its scale have become several cells."""
    first, second = str(row.cell(0)), str(row.cell(1))
    if _CLOCK.match(second) and _MOMENT.match(first):
        end = 3 if row.cell(2) in _TIME_SCALES else 2
        return row._replace(cells=[" ".join(map(str, row.cells[:end])), *row.cells[end:]])
    return row


def _header(
    grid: Grid, above: list[Row], body: list[Row], knows: Knows, notes: list[str]
) -> tuple[Sequence[Cell], Sequence[str]]:
    """The titles and the units under them, from the rows that are as wide as the numbers."""
    above = above[-HEADER_SEARCH_ROWS:]
    width = max(_filled_width(row.cells) for row in body[:HEADER_SEARCH_ROWS])
    fitted = [(row, _titles(row, grid.delimiter, body[0], width)) for row in above]
    fitting = [
        (row, titles)
        for row, titles in fitted
        if _filled_width(titles) >= width
        and (len(titles) == width or grid.delimiter != " ")
        and not (row.is_comment and _is_prose(titles, knows))
    ]
    if not fitting:
        if above and not above[-1].is_comment:
            notes.append(f"row {above[-1].number} does not have one title for each column")
        return [], []

    def rank(index: int) -> tuple[int, bool, bool, int]:
        row, titles = fitting[index]
        has_names = any(split_title(str(title))[0].strip("-") for title in titles)
        return _known(titles, knows), has_names, not row.is_comment, index

    row, titles = fitting[max(range(len(fitting)), key=rank)]
    below = (cells for other, cells in fitted if other.number == row.number + 1)
    units = [strip_markup(str(cell)) for cell in next(below, [])]
    if row.is_comment != above[-1].is_comment or len(units) != len(titles):
        return titles, []
    return titles, ["" if is_missing(unit) else _without_brackets(unit) for unit in units]


def _without_brackets(unit: str) -> str:
    name, inside = split_title(unit)
    return unit if name else inside


def _filled_width(cells: Sequence[Cell]) -> int:
    return max((position + 1 for position, cell in enumerate(cells) if cell != ""), default=0)


def _titles(row: Row, delimiter: str, first: Row, width: int) -> list[Cell]:
    titles = joined_titles(row.cells) if delimiter == " " else list(row.cells)
    if titles and row.is_comment:
        titles[0] = str(titles[0]).lstrip("#%/! ")
    if len(titles) == width + 1 and " " in str(first.cell(0)) and delimiter == " ":
        return titles[1:]  # a date and a time, whose cells were joined
    lacks_index_title = len(titles) == width - 1 > 1 and str(first.cell(0)) in ("0", "1")
    return ["", *titles] if lacks_index_title and not row.is_comment else titles


def _is_prose(titles: Sequence[Cell], knows: Knows) -> bool:
    """Such as the comment `density profile` above two columns."""
    return _known(titles, knows) < 2 and all(str(x).replace(" ", "").isalpha() for x in titles)


def _check_widths(body: list[Row], width: int, delimiter: str) -> None:
    for row in body:
        is_short = delimiter == " " and len(row.cells) < width
        if row.fault or is_short or any(cell != "" for cell in row.cells[width:]):
            cause = row.fault or f"{len(row.cells)} cells in a table of {width} columns"
            raise InputError(f"row {row.number}: {cause}")


def _decimal_mark(columns: list[list[Cell]], grid: Grid) -> str | None:
    """That of the first number that can be read in one way only.

    Programs write these tables, and no program groups thousands with points, so 4.000 is four.
    """
    if grid.prefers_point:
        return "."
    texts = [cell for column in columns for cell in column if isinstance(cell, str)]
    if not any("," in text and is_number(text.replace(".", "")) for text in texts):
        return "."
    shown = (marks for text in texts for marks in decimal_marks(text) if len(marks) == 1)
    is_below_one = any(text.lstrip("+-").startswith("0,") for text in texts)
    return next((min(marks) for marks in shown), "," if is_below_one else None)


def _number(cell: Cell, decimal: str | None) -> float:
    if not isinstance(cell, str):
        return cell
    if "_" not in cell and (decimal == "." or "." not in cell):
        try:  # nearly every cell, at a twentieth of the cost of what follows
            return float(cell.replace(",", ".") if decimal == "," else cell)
        except ValueError:
            pass
    if is_missing(cell) or _is_sheet_error(cell):
        return math.nan
    try:
        shape, terms, is_log = read_notation(cell)
    except InputError:
        shape = None
    if shape is not CellForm.VALUE or is_log or terms[0].unit:
        raise InputError(f"{cell[:40]!r} is not a number")
    return number_of(terms[0], decimal)
