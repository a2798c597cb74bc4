"""Split text into rows of cells, at whichever delimiter reveals the header."""

import csv
import re
from collections.abc import Callable, Iterator
from itertools import islice

from flareseis.errors import InputError
from flareseis.reader.cells import Cell
from flareseis.reader.grid import (
    HEADER_SEARCH_ROWS,
    Grid,
    Rank,
    Ranker,
    Row,
    check_size,
    is_comment,
    is_number,
    usual_width,
)
from flareseis.reader.spaces import line_up

_DELIMITERS = ",;\t|"
_RULE = re.compile(r"(?=.*(?:---|===|:-|-:))[-=+:|,;\s]+")
_REMARK = re.compile(r"\s#(?:\s|[a-z]{2})")  # after the numbers; not a spreadsheet's #N/A
_LONGEST_LINE = 100_000
_MOST_LINES_IN_A_ROW = 50


def split_lines(text: str) -> list[str]:
    lines = re.split(r"\r{0,2}\n|\r", text.rstrip("\r\n"))
    check_size(lines=len(lines), cells=max(map(text.count, f"{_DELIMITERS}&")))
    if max(map(len, lines)) > _LONGEST_LINE:
        raise InputError(f"a line is past the limit of {_LONGEST_LINE:,} characters")
    return lines


def read_delimited(lines: list[str], rank: Ranker | None) -> Grid:
    """Without `rank`, the table is one of numbers, and it is they that reveal the delimiter."""
    rules = {index for index, line in enumerate(lines) if _RULE.fullmatch(line)}
    lines = ["" if index in rules else line for index, line in enumerate(lines)]
    if rank is None:
        lines = [_without_remark(line) for line in lines]
    delimiter = _delimiter(lines, rank) if rank else _delimiter_of_numbers(lines)
    rows = list(_rows(lines, delimiter))
    check_size(cells=sum(len(row.cells) for row in rows))
    if delimiter == " " and rows and rank:
        ranks = [rank(row) for row in rows[:HEADER_SEARCH_ROWS]]
        rows = line_up(rows, ranks.index(max(ranks)), lines)
    is_markdown = delimiter == "|" and bool(rules)
    is_vizier = any(line.startswith("#RESOURCE=") for line in lines[:HEADER_SEARCH_ROWS])
    return Grid(rows, delimiter, prefers_point=delimiter == "," or is_markdown or is_vizier)


def _without_remark(line: str) -> str:
    remark = _REMARK.search(line) if "#" in line and not is_comment(line) else None
    return line[: remark.start()] if remark else line


def _delimiter_of_numbers(lines: list[str]) -> str:
    """A comma may be a decimal mark, so it counts last, and not in rows like `0,5 10,2`."""
    filled = [line for line in lines if not is_comment(line) and re.search(r"\d", line)]
    sample = filled[-HEADER_SEARCH_ROWS:]

    def holds_for_most(test: Callable[[str], bool]) -> bool:
        return 2 * sum(map(test, sample)) > len(sample)

    for delimiter in ";|\t":
        if 2 * sum(delimiter in line.strip() for line in sample) > len(sample):
            return delimiter
    is_spaced = holds_for_most(lambda x: " " in x.strip() and all(map(is_number, x.split())))
    return "," if holds_for_most(lambda line: "," in line) and not is_spaced else " "


def _delimiter(lines: list[str], ranker: Ranker) -> str:
    tops = {each: list(islice(_rows(lines, each), HEADER_SEARCH_ROWS)) for each in _DELIMITERS}

    def best_header(rows: list[Row]) -> tuple[Rank, int]:
        """Its rank, and minus its line number, so that the first of equals is the best."""
        return max(((ranker(row), -row.number) for row in rows), default=(Rank(), 0))

    headers = {each: best_header(rows) for each, rows in tops.items()}
    delimiter = max(_DELIMITERS, key=lambda each: (headers[each][0], usual_width(tops[each])))
    rank, place = headers[delimiter]
    if rank.known_titles >= 2:
        return delimiter
    # Split at spaces, the words of a title can pass for a header, so spaces are a last resort.
    is_split = usual_width(tops[delimiter]) > 1
    space_rank, space_place = best_header(list(islice(_rows(lines, " "), HEADER_SEARCH_ROWS)))
    if not rank.known_titles:
        return " " if space_rank.known_titles >= 2 or not is_split else delimiter
    return " " if space_rank.known_titles >= 2 and space_place <= place else delimiter


def _rows(lines: list[str], delimiter: str) -> Iterator[Row]:
    start = 0
    while start < len(lines):
        line = lines[start].strip() if delimiter == " " else lines[start]
        cells = _split(line, delimiter)
        comment, fault, used = is_comment(line), "", 1
        if not comment and '"' in line and _ends_inside_quotes(line, delimiter):
            try:
                cells, used = _split_quoted_lines(
                    lines[start : start + _MOST_LINES_IN_A_ROW], delimiter
                )
            except csv.Error:
                fault = "a quotation mark is not closed"
        if any(cells):
            # A spreadsheet puts quotes round a comment that holds the delimiter.
            comment = comment or (is_comment(cells[0]) and not any(cells[1:]))
            yield Row(start + 1, cells, comment, fault)
        start += used


def _split(line: str, delimiter: str) -> list[Cell]:
    if '"' not in line and delimiter != " ":
        return [cell.strip() for cell in line.split(delimiter)]
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _ends_inside_quotes(line: str, delimiter: str) -> bool:
    reader = csv.reader([line, ""], delimiter=delimiter, skipinitialspace=True)
    next(reader)
    return reader.line_num > 1


def _split_quoted_lines(lines: list[str], delimiter: str) -> tuple[list[Cell], int]:
    """A row with line breaks in its cells. Strict, so that a stray quote swallows no events."""
    ended = (f"{line}\n" for line in lines)
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True, strict=True)
    return [cell.strip() for cell in next(reader)], reader.line_num
