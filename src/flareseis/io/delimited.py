"""CSV and other text: decode the bytes, and split at whichever delimiter reveals the header.

Tables split at spaces need more care than the rest, since there an empty cell leaves no trace.
"""

import codecs
import csv
import re
from collections.abc import Iterator
from itertools import islice, pairwise

from flareseis.errors import InputError
from flareseis.io.grid import (
    HEADER_SEARCH_ROWS,
    Cell,
    Grid,
    Rank,
    Ranker,
    Row,
    check_size,
    is_comment,
    is_number,
    usual_width,
)

_BYTE_ORDER_MARKS = {  # UTF-32 first: its little-endian mark begins with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_STRAY_BYTE = re.compile(r"[\udc80-\udcff]")
_CODE_PAGES = ("cp1252", "cp850", "gb18030", "cp932", "latin-1")


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """Decode by byte-order mark, else as `encoding`, else by a guess that goes into `notes`."""
    marked = (name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark))
    encoding = next(marked, None) or encoding or _unmarked_utf16(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}; try one like 'cp1252'") from None
    except UnicodeError as error:
        if encoding:
            raise InputError(f"the file is not valid {encoding}: {error}") from None
        encoding, text = _guess_code_page(data)
        notes.append(
            f"the file is not valid UTF-8 and was read as {encoding}; if names look wrong, "
            "state the encoding or save it as UTF-8"
        )
    text = text.rstrip("\x00\x1a")  # padding, and the end-of-file mark of DOS
    if "\x00" in text:
        raise InputError("the file is not a text table; save it as CSV or xlsx")
    return text.replace("\ufeff", "")  # joined files have marks in the middle too


def _unmarked_utf16(data: bytes) -> str | None:
    """Mostly-ASCII text in UTF-16 has a zero in every second byte."""
    even, odd = data[::2].count(0), data[1::2].count(0)
    if abs(even - odd) <= len(data) / 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _guess_code_page(data: bytes) -> tuple[str, str]:
    """Western Windows, unless another code page makes plus-minus signs appear between numbers."""
    escaped = data.decode("utf-8", "surrogateescape")
    strays = len(_STRAY_BYTE.findall(escaped))
    if 2 * strays < sum(not letter.isascii() for letter in escaped):
        return "UTF-8 with stray cp1252 characters", _STRAY_BYTE.sub(_as_cp1252, escaped)
    texts = {}
    for name in _CODE_PAGES:
        try:
            texts[name] = data.decode(name)
        except UnicodeDecodeError:
            continue
    with_errors = (name for name, text in texts.items() if re.search(r"\d\s?±\s?\d", text))
    best = next(with_errors, "cp1252" if "cp1252" in texts else "latin-1")
    return best, texts[best]


def _as_cp1252(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")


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
        if all(cell[0] < title[1] and title[0] < cell[1] for cell, title in pairs):
            aligned += 1
        gaps = [after[0] - before[1] for before, after in pairwise(cells)]
        is_early = (cell[1] <= title[0] for cell, title in pairs[1:])
        if max(gaps, default=0) > 1 and (1, True) in zip(gaps, is_early, strict=True):
            shifted.add(row.number)
    return shifted if aligned >= len(shifted) else set()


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
    sample = [line.strip() for line in filled[-HEADER_SEARCH_ROWS:]]

    def are_most(lines_that_fit: list[str]) -> bool:
        return 2 * len(lines_that_fit) > len(sample)

    for delimiter in ";|\t":
        if are_most([line for line in sample if delimiter in line]):
            return delimiter
    spaced = [line for line in sample if " " in line and all(map(is_number, line.split()))]
    with_comma = [line for line in sample if "," in line]
    return "," if are_most(with_comma) and not are_most(spaced) else " "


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
