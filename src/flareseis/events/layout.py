"""How a table is laid out: where its header and rows are, and how it writes its numbers.

Titles, comments and totals around the rows are set aside. A table may have a column for each event,
as papers print them when the events are few. A row's cells must stand under their own titles, since
in text one too many shifts the rest. Numbers like 4.000 and 40,000 are settled by the way that the
table writes its other numbers.
"""

import re
from itertools import pairwise

from flareseis.errors import InputError
from flareseis.events.header import ColumnMatcher, Header
from flareseis.io.grid import HEADER_SEARCH_ROWS, Grid, Row, best_rank, usual_width
from flareseis.io.numbers import decimal_marks
from flareseis.io.titles import TitleMatch

MAX_EVENTS = 50_000
_SUMMARIES = {"total", "totals", "grand total", "sum", "mean", "average", "median"}


def find_sections(
    grid: Grid, matcher: ColumnMatcher, notes: list[str]
) -> list[tuple[Row, list[Row]]]:
    """Each header with the rows under it. Tables pasted together have several."""
    if not grid.rows:
        raise InputError("the file is empty")
    start = 0 if grid.units is not None else _first_header(grid, matcher)
    title_row = grid.rows[start]
    if any(not row.is_comment for row in grid.rows[:start]):
        notes.append(f"the header is in row {title_row.number}; the rows above it are ignored")
    first = 1 if title_row.cells[0] == "" and grid.delimiter == "|" else 0  # Markdown's left edge
    sections: list[tuple[Row, list[Row]]] = [(title_row, [])]
    for row in grid.rows[start + 1 :]:
        if row.is_comment:
            if len(row.cells) == len(title_row.cells) and any(row.cells[1:]):
                notes.append(f"row {row.number} is skipped as a comment; put names in quotes")
        elif str(row.cell(first)).lower().strip("*").rstrip(":") in _SUMMARIES:
            notes.append(f"row {row.number} ({row.cell(first)!r}) is skipped as a summary")
        elif row.cells == title_row.cells or (grid.units is None and _is_header(row, matcher)):
            sections.append((row, []))
        else:
            sections[-1][1].append(row)
    if sum(len(body) for _, body in sections) > MAX_EVENTS:
        raise InputError(f"the table is past the limit of {MAX_EVENTS:,} events; split it")
    return sections


def _first_header(grid: Grid, matcher: ColumnMatcher) -> int:
    top = grid.rows[:HEADER_SEARCH_ROWS]
    ranks = [matcher.rank(row) for row in top]
    best = max(ranks)
    if not best.known_titles:
        return _unknown_header(top)
    return next(
        index
        for index, row in enumerate(top)
        if ranks[index] == best or (_is_header(row, matcher) and top[index + 1].has_numbers)
    )


def _unknown_header(rows: list[Row]) -> int:
    """The row most likely to hold the titles when we know none, so that an error can list them."""
    width = usual_width(row for row in rows if row.has_numbers and not row.is_comment)
    fitting = (index for index, row in enumerate(rows) if len(row.cells) >= width)
    return next((index for index in fitting if sum(x != "" for x in rows[index].cells) > 1), 0)


def _is_header(row: Row, matcher: ColumnMatcher) -> bool:
    return not row.has_numbers and matcher.rank(row).is_clear


_PART_OF_AN_EVENT = re.compile(
    r".*\b(?:err(?:or)?s?|uncertaint(?:y|ies)|sigma|std|min|max|lower|upper)\b.*|±|\+/?-", re.I
)


def sheet_merit(grid: Grid, matcher: ColumnMatcher) -> tuple[bool, ...]:
    """How likely a sheet is to be the one with the events, whichever way it lies."""
    return matcher.merit(_turned(grid, matcher) or grid)


def upright(grid: Grid, matcher: ColumnMatcher, notes: list[str]) -> Grid:
    """The grid with a row for each event."""
    turned = _turned(grid, matcher)
    if turned is None:
        return grid
    width = usual_width(grid.rows)
    for row in _table_rows(grid):
        if row.fault or (grid.delimiter and len(row.cells) != width):
            cause = row.fault or f"{len(row.cells)} cells in a table of {width} columns"
            raise InputError(f"the titles run down the first column, but row {row.number}: {cause}")
    for row in turned.rows[1:]:
        if _PART_OF_AN_EVENT.fullmatch(str(row.cell(0)).replace("_", " ")):
            raise InputError(
                f"the titles run down the first column, and {row.cell(0)!r} is not an event; "
                "write an error beside its value, like '15 +- 1.5', or in a row of its own"
            )
    notes.append("the table has a column for each event, so 'row' in a message means a column")
    return turned


def _table_rows(grid: Grid) -> list[Row]:
    """Without comments, and without a caption, which has one cell only."""
    rows = [row for row in grid.rows if not row.is_comment]
    return [row for row in rows if sum(cell != "" for cell in row.cells) > 1]


def _turned(grid: Grid, matcher: ColumnMatcher) -> Grid | None:
    """Rows and columns exchanged, if the first column has more titles than any row."""
    rows = _table_rows(grid) if len(grid.rows) < HEADER_SEARCH_ROWS else []
    if not rows or any(grid.units or ()):
        return None
    width = max(len(row.cells) for row in rows)
    columns = [Row(place + 1, [row.cell(place) for row in rows]) for place in range(width)]
    titles, *events = (column for column in columns if any(cell != "" for cell in column.cells))
    known = matcher.titles(titles).columns
    has_time = any(column.lacks_mode or column.observable.is_timing for column in known)
    if (
        not has_time
        or matcher.rank(titles).known_titles <= best_rank(grid, matcher.rank).known_titles
    ):
        return None
    if matcher.titles(titles).name_position is None and known[0].position > 0:
        titles.cells[0] = "name"  # the corner, which says `Quantity` or nothing
    return Grid([titles, *events], sheet=grid.sheet, prefers_point=grid.prefers_point)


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


def infer_decimal_marks(
    columns: list[TitleMatch], body: list[Row], prefers_point: bool, notes: list[str]
) -> dict[TitleMatch, str]:
    """The decimal mark of each column with such numbers, where the column or the table shows it."""
    shown: dict[TitleMatch, set[str]] = {column: set() for column in columns}
    doubtful: dict[TitleMatch, list[str]] = {}
    for column in columns:
        cells = (row.cell(column.position) for row in body)
        for text in (cell for cell in cells if isinstance(cell, str)):
            for marks in decimal_marks(text):
                if len(marks) == 1:
                    shown[column] |= marks
                elif marks:
                    doubtful.setdefault(column, []).append(text)

    shown_anywhere = set().union(*shown.values())
    if not shown_anywhere:
        texts = [text for group in doubtful.values() for text in group]
        if not prefers_point or not texts or any("," in text for text in texts):
            return {}
        notes.append(f"the point in numbers like {texts[0]!r} is read as a decimal point")
        return dict.fromkeys(doubtful, ".")

    inferred = {}
    for column, texts in doubtful.items():
        marks = shown[column] or shown_anywhere
        if len(marks) == 1:
            inferred[column] = mark = min(marks)
            separator = "." if mark == "," else ","
            if grouped := [text for text in texts if separator in text]:
                notes.append(
                    f"column {column.title!r}: {grouped[0]!r} is read with a thousands separator, "
                    f"since other numbers have {mark!r} as their decimal mark"
                )
    return inferred
