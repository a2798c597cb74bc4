"""Find the header of a table, and set aside the titles, comments and totals around its rows."""

from flareseis.errors import InputError
from flareseis.events.reader.naming import Naming
from flareseis.reader.grid import HEADER_SEARCH_ROWS, Grid, Row, usual_width

MAX_EVENTS = 50_000
_SUMMARIES = {"total", "totals", "grand total", "sum", "mean", "average", "median"}


def find_sections(grid: Grid, naming: Naming, notes: list[str]) -> list[tuple[Row, list[Row]]]:
    """Each header with the rows under it. Tables pasted together have several."""
    if not grid.rows:
        raise InputError("the file is empty")
    start = 0 if grid.units is not None else _first_header(grid, naming)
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
        elif row.cells == title_row.cells or (grid.units is None and _is_header(row, naming)):
            sections.append((row, []))
        else:
            sections[-1][1].append(row)
    if sum(len(body) for _, body in sections) > MAX_EVENTS:
        raise InputError(f"the table is past the limit of {MAX_EVENTS:,} events; split it")
    return sections


def _first_header(grid: Grid, naming: Naming) -> int:
    top = grid.rows[:HEADER_SEARCH_ROWS]
    ranks = [naming.rank(row) for row in top]
    best = max(ranks)
    if not best.known_titles:
        return _unknown_header(top)
    return next(
        index
        for index, row in enumerate(top)
        if ranks[index] == best or (_is_header(row, naming) and top[index + 1].has_numbers)
    )


def _unknown_header(rows: list[Row]) -> int:
    """The row most likely to hold the titles when we know none, so that an error can list them."""
    width = usual_width(row for row in rows if row.has_numbers and not row.is_comment)
    fitting = (index for index, row in enumerate(rows) if len(row.cells) >= width)
    return next((index for index in fitting if sum(x != "" for x in rows[index].cells) > 1), 0)


def _is_header(row: Row, naming: Naming) -> bool:
    return not row.has_numbers and naming.rank(row).is_clear
