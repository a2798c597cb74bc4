"""Find the header of a table, and set aside the titles, comments and totals around its rows."""

from flareseis.errors import InputError
from flareseis.events.quantities import QUANTITIES
from flareseis.events.reader.grid import Grid, Row
from flareseis.events.reader.header import HEADER_SEARCH_ROWS, Rank, header_rank

_SUMMARIES = {"total", "totals", "grand total", "sum", "mean", "average", "median"}


def best_rank(grid: Grid) -> Rank:
    """The rank of the row that looks most like a header."""
    return max(map(header_rank, grid.rows[:HEADER_SEARCH_ROWS]), default=Rank())


def find_sections(grid: Grid, notes: list[str]) -> list[tuple[Row, list[Row]]]:
    """Each header with the rows under it. Tables pasted together have several."""
    start = _first_header(grid)
    title_row = grid.rows[start]
    if any(not row.is_comment for row in grid.rows[:start]):
        notes.append(f"the header is in row {title_row.number}; the rows above it are ignored")
    sections: list[tuple[Row, list[Row]]] = [(title_row, [])]
    for row in grid.rows[start + 1 :]:
        if row.is_comment:
            if len(row.cells) == len(title_row.cells) and any(row.cells[1:]):
                notes.append(f"row {row.number} is skipped as a comment; put names in quotes")
        elif str(row.cells[0]).lower().rstrip(":") in _SUMMARIES:
            notes.append(f"row {row.number} ({row.cells[0]!r}) is skipped as a summary")
        elif row.cells == title_row.cells or _is_header(row):
            sections.append((row, []))
        else:
            sections[-1][1].append(row)
    return sections


def _first_header(grid: Grid) -> int:
    if not grid.rows:
        raise InputError("the file is empty")
    best = best_rank(grid)
    if not best.known_titles:
        raise InputError(
            "found no header; one row must name columns with their units, such as "
            f"'sausage_period_s' or 'length (Mm)', from among: {', '.join(QUANTITIES)}"
        )
    return next(
        index
        for index, row in enumerate(grid.rows)
        if header_rank(row) == best or (_is_header(row) and _has_numbers(grid.rows[index + 1]))
    )


def _is_header(row: Row) -> bool:
    return not _has_numbers(row) and header_rank(row).is_clear


def _has_numbers(row: Row) -> bool:
    return any(str(cell)[:1].isdigit() for cell in row.cells)
