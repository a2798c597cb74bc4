"""Split text into rows of cells, at whichever delimiter reveals the header."""

import csv
import re
from collections.abc import Iterator

from flareseis.errors import InputError
from flareseis.events.reader.grid import Cell, Grid, Row, check_size, is_comment
from flareseis.events.reader.header import HEADER_SEARCH_ROWS, Rank, header_rank

_DELIMITERS = ",;\t|"
_LONGEST_LINE = 100_000
_MOST_LINES_IN_A_ROW = 50


def split_text(text: str) -> Grid:
    lines = re.split(r"\r{0,2}\n|\r", text.rstrip("\r\n"))
    check_size(len(lines), max(map(text.count, _DELIMITERS)))
    if max(map(len, lines)) > _LONGEST_LINE:
        raise InputError(f"a line is past the limit of {_LONGEST_LINE:,} characters")

    def best_header(delimiter: str) -> Rank:
        top = zip(range(HEADER_SEARCH_ROWS), _rows(lines, delimiter), strict=False)
        return max((header_rank(row) for _, row in top), default=Rank())

    delimiter = max(_DELIMITERS, key=best_header)
    # Split at spaces, the words of a title can pass for a header, so spaces are a last resort.
    if best_header(delimiter).known_titles < 2 <= best_header(" ").known_titles:
        delimiter = " "
    rows = list(_rows(lines, delimiter))
    check_size(len(rows), sum(len(row.cells) for row in rows))
    return Grid(rows, delimiter)


def _rows(lines: list[str], delimiter: str) -> Iterator[Row]:
    start = 0
    while start < len(lines):
        line = lines[start].strip() if delimiter == " " else lines[start]
        cells = _split(line, delimiter)
        comment, fault, used = is_comment(line), "", 1
        if not comment and _ends_inside_quotes(line, delimiter):
            try:
                cells, used = _split_lines(lines[start : start + _MOST_LINES_IN_A_ROW], delimiter)
            except csv.Error:
                fault = "a quotation mark is not closed"
        if any(cells):
            # A spreadsheet puts quotes round a comment that holds the delimiter.
            comment = comment or (is_comment(cells[0]) and not any(cells[1:]))
            yield Row(start + 1, cells, comment, fault)
        start += used


def _split(line: str, delimiter: str) -> list[Cell]:
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _ends_inside_quotes(line: str, delimiter: str) -> bool:
    reader = csv.reader([line, ""], delimiter=delimiter, skipinitialspace=True)
    next(reader)
    return reader.line_num > 1


def _split_lines(lines: list[str], delimiter: str) -> tuple[list[Cell], int]:
    """A row with line breaks in its cells. Strict, so that a stray quote swallows no events."""
    ended = (f"{line}\n" for line in lines)
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True, strict=True)
    return [cell.strip() for cell in next(reader)], reader.line_num
