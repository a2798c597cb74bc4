"""Tables with a column for each event, as papers print them when the events are few."""

import re

from flareseis.errors import InputError
from flareseis.events.reader.naming import Naming
from flareseis.reader.grid import HEADER_SEARCH_ROWS, Grid, Row, best_rank, usual_width

_PART_OF_AN_EVENT = re.compile(
    r".*\b(?:err(?:or)?s?|uncertaint(?:y|ies)|sigma|std|min|max|lower|upper)\b.*|±|\+/?-", re.I
)


def sheet_merit(grid: Grid, naming: Naming) -> tuple[bool, ...]:
    """How likely a sheet is to be the one with the events, whichever way it lies."""
    return naming.merit(_turned(grid, naming) or grid)


def upright(grid: Grid, naming: Naming, notes: list[str]) -> Grid:
    """The grid with a row for each event."""
    turned = _turned(grid, naming)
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


def _turned(grid: Grid, naming: Naming) -> Grid | None:
    """Rows and columns exchanged, if the first column has more titles than any row."""
    rows = _table_rows(grid) if len(grid.rows) < HEADER_SEARCH_ROWS else []
    if not rows or any(grid.units or ()):
        return None
    width = max(len(row.cells) for row in rows)
    columns = [Row(place + 1, [row.cell(place) for row in rows]) for place in range(width)]
    titles, *events = (column for column in columns if any(cell != "" for cell in column.cells))
    known = naming.titles(titles).columns
    has_time = any(column.lacks_mode or column.observable.is_timing for column in known)
    if (
        not has_time
        or naming.rank(titles).known_titles <= best_rank(grid, naming.rank).known_titles
    ):
        return None
    if naming.titles(titles).name_position is None and known[0].position > 0:
        titles.cells[0] = "name"  # the corner, which says `Quantity` or nothing
    return Grid([titles, *events], sheet=grid.sheet, prefers_point=grid.prefers_point)
