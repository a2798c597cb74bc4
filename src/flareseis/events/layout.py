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
    has_time = any(column.lacks_mode or column.quantity.is_timing for column in known)
    if (
        not has_time
        or matcher.rank(titles).known_titles <= best_rank(grid, matcher.rank).known_titles
    ):
        return None
    if matcher.titles(titles).name_position is None and known[0].position > 0:
        titles.cells[0] = "name"  # the corner, which says `Quantity` or nothing
    return Grid([titles, *events], sheet=grid.sheet, prefers_point=grid.prefers_point)


def check_row_width(row: Row, width: int, usual: int, delimiter: str, notes: list[str]) -> None:
    """Refuse a row of text whose cells may be shifted. `width` is that of the header."""
    count = len(row.cells)
    if count == width:
        return
    counts = f"{count} cells under a header of {width}"
    if delimiter == " ":  # an empty cell leaves no trace, so it could be any of them
        raise InputError(f"{counts}; mark empty cells with -- and quote text that has spaces")
    if count < width:
        notes.append(f"row {row.number} has {counts}; the last ones are taken as empty")
    elif _overflows(row, width) or count > usual:  # unless the usual row ends in spare delimiters
        raise InputError(f"{counts}; put quotes round any cell that holds {delimiter!r}")


def check_every_column_has_a_title(header: Header, body: list[Row], delimiter: str) -> None:
    """Refuse a table of text whose rows begin with an index that the header leaves out.

    R writes such tables. `check_row_width` refuses each of their full rows, but a row that lacks
    its last value fits the header, and would be read with every cell under the wrong title.
    """
    width = len(header.titles.texts)
    if all(_overflows(row, width) for row in body):
        return  # no row fits, so none is misread
    if delimiter != " ":
        has_index = _has_index_between_delimiters(body, width)
    elif any(column.position == 0 for column in header.columns):
        has_index = _has_index_before_a_measurement(body, width)
    else:
        has_index = _has_index_before_a_name(body, width)
    if has_index:
        raise InputError(
            f"rows have more cells than the header's {width}, so that the columns cannot "
            "be told apart; give an index column a title, and put quotes round any cell that "
            f"holds {delimiter!r}"
        )


def _has_index_between_delimiters(body: list[Row], width: int) -> bool:
    """An empty last cell keeps its delimiter, and so looks like a harmless spare one.

    An index that counts   An index of labels     No index: spare commas
    P_kink (s),L (Mm)      P_kink (s),L (Mm)      P_kink (s),L (Mm)
    1,270,210              17,270,210             270,210,
    2,366,                 12,366,                366,330,
    3,402,                 15,402,190             402,190,
    """
    usual = usual_width(body)
    usual_rows = [row for row in body if len(row.cells) == usual]
    overflowing = [row for row in usual_rows if _overflows(row, width)]
    if not overflowing:
        return False
    some_end_empty = len(overflowing) < len(usual_rows)
    return _is_counting(body) or (some_end_empty and _half_overflow(body, width))


def _has_index_before_a_name(body: list[Row], width: int) -> bool:
    """Split at spaces, a name of two words also overflows, so the first cells must count too.

    An index               No index: only `loop A` is refused
    name P_kink_s L_Mm     name P_kink_s L_Mm
    1 A 270 210            loop A 270 210
    2 B 366                B 366 330
    """
    return _half_overflow(body, width) and _is_counting(body)


def _has_index_before_a_measurement(body: list[Row], width: int) -> bool:
    """Split at spaces, with no names. One long row may be a slip, and is then refused alone.

    Several overflow   One does, and they count   They count from 0   No index: a slip
    P_kink_s L_Mm      P_kink_s L_Mm              P_kink_s L_Mm       P_kink_s L_Mm
    17 270 210         1 270 210                  0 270               270 210 5
    12 366 330         2 366                      1 366               366 330
    15 402             3 402                      2 402               202 190
    """
    overflowing = [row for row in body if _overflows(row, width)]
    if len(overflowing) > 1 and _half_overflow(body, width):
        return True
    starts_at_zero = body[0].cells[0] == "0"  # which no measurement can be
    return _is_counting(body) and (bool(overflowing) or starts_at_zero)


def _overflows(row: Row, width: int) -> bool:
    """Whether the row has something beyond the header's last title."""
    return any(row.cells[width:])


def _half_overflow(rows: list[Row], width: int) -> bool:
    return 2 * sum(_overflows(row, width) for row in rows) >= len(rows)


def _is_counting(rows: list[Row]) -> bool:
    """Whether the first cells are whole numbers that rise, as an index's do."""
    firsts = [str(row.cells[0]) for row in rows]
    if len(rows) < 2 or not all(first.isdecimal() and len(first) < 10 for first in firsts):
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
