"""What only tables split at spaces need, since there an empty cell leaves no trace."""

import csv
import re
from itertools import pairwise

from flareseis.reader.cells import Cell
from flareseis.reader.grid import Row, usual_width

_WORD = re.compile(r'"[^"]*"|\S+')
_UNFINISHED = re.compile(r"^(?:log(?:_?10)?|lg|ln)$|[(\[][^)\]]*$", re.IGNORECASE)
_LONGEST_TITLE = 80
_SHIFTED = "a cell is not under its title; mark empty cells with -- and quote text that has spaces"

Span = tuple[int, int]


def line_up(rows: list[Row], header_index: int, lines: list[str]) -> list[Row]:
    """The rows, with a header that fits them and with faults on those whose cells are shifted."""
    above, header, below = rows[:header_index], rows[header_index], rows[header_index + 1 :]
    body = [row for row in below if not row.is_comment and row.has_numbers]
    header_line = lines[header.number - 1]
    if not body:
        return rows
    if header_line.startswith(" ") and (exact := _split_as_pandas([header, *below], lines)):
        return [*above, *exact]
    titles = _fitted_titles(header, body, lines)
    if titles == header.cells:
        shifted = _shifted(_spans(header_line), body, lines)
        below = [row._replace(fault=_SHIFTED) if row.number in shifted else row for row in below]
    return [*above, header._replace(cells=titles), *below]


def _split_as_pandas(rows: list[Row], lines: list[str]) -> list[Row] | None:
    """pandas writes one space between cells, even empty ones, and gives its index no title."""
    header, *body = exact = [
        row._replace(cells=list(next(csv.reader([lines[row.number - 1]], delimiter=" "))))
        for row in rows
    ]
    fits = all(len(row.cells) == len(header.cells) and row.cells[0] for row in body)
    # Aligned columns can fit by chance, but then every row has a gap.
    shows_index = any(all(row.cells) for row in body) or body[0].cells[0] in ("0", "1")
    return exact if fits and shows_index and all(header.cells[1:]) else None


def joined_titles(words: list[Cell]) -> list[Cell]:
    """numpy.savetxt puts `# ` before the titles, and people put spaces in `log n (g cm-3)`."""
    titles: list[str] = []
    for word in map(str, words[1:] if words[0] in ("#", "%", "//", "!") else words):
        last = titles[-1][-_LONGEST_TITLE:] if titles else ""
        if last and (word.startswith(("(", "[")) or _UNFINISHED.search(last)):
            titles[-1] += f" {word}"
        else:
            titles.append(word)
    return list(titles)


def _fitted_titles(header: Row, body: list[Row], lines: list[str]) -> list[Cell]:
    cells, width = header.cells, usual_width(body)
    if len(cells) > width:
        titles = joined_titles(cells)
        return titles if len(titles) >= width else cells
    # A printed DataFrame has its index to the left of all the titles.
    margin = _spans(lines[header.number - 1])[0][0]
    is_left = all(_spans(lines[row.number - 1])[0][1] <= margin for row in body)
    return ["", *cells] if is_left and any(len(row.cells) > len(cells) for row in body) else cells


def _spans(line: str) -> list[Span]:
    return [word.span() for word in _WORD.finditer(line.expandtabs())]


def _shifted(titles: list[Span], body: list[Row], lines: list[str]) -> set[int]:
    """In aligned columns, the rows in which a space within a cell makes up for an empty cell."""
    aligned, shifted = 0, set()
    for row in body:
        cells = _spans(lines[row.number - 1])
        if len(cells) != len(titles):
            continue
        pairs = list(zip(cells, titles, strict=True))
        aligned += all(cell[0] < title[1] and title[0] < cell[1] for cell, title in pairs)
        gaps = [after[0] - before[1] for before, after in pairwise(cells)]
        is_early = (cell[1] <= title[0] for cell, title in pairs[1:])
        if max(gaps, default=0) > 1 and (1, True) in zip(gaps, is_early, strict=True):
            shifted.add(row.number)
    return shifted if aligned >= len(shifted) else set()
