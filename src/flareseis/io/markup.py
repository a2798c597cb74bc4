"""Rows of cells from LaTeX and from the tables of a saved web page.

The LaTeX may be a tabular, a deluxetable, or rows pasted from either. astropy splits the rows into
cells. Its whole-table readers need one row a line and no commands between rows, which few papers
keep to, so the rows are found here.

For HTML, pandas and astropy need further packages, and would read a raised 10<sup>9</sup> as 109.
"""

import re
from collections.abc import Iterator
from html.parser import HTMLParser

from flareseis.errors import InputError
from flareseis.io.grid import Cell, Grid, Row, check_size
from flareseis.io.numbers import without_markup, without_ties

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\})*\}"  # nested four deep at most
_OPTION = r"(?:\[[^\]]*\])?"
_ENVIRONMENT = r"(?:tabular[x*]?|longtable\*?|(?:split)?deluxetable\*?)"
_BEGIN = re.compile(rf"\\begin\{{{_ENVIRONMENT}\}}{_OPTION}(?:\s*{_GROUP}){{1,2}}{_OPTION}")
_END = re.compile(rf"\\end\{{{_ENVIRONMENT}\}}|\\enddata")
_TABLE_HEAD = re.compile(rf"\\tablehead\s*({_GROUP})")
_ROW_END = re.compile(r"\\\\\*?(?:\[[^\]&]*(?:pt|ex|em|mm|cm|in)\])?|\\tabularnewline|\\cr\b")
_BETWEEN_ROWS = re.compile(
    r"\\(?:hline|tableline|(?:top|mid|bottom)rule|end(?:first)?head|end(?:last)?foot|"
    rf"addlinespace|startdata)\b{_OPTION}|\\(?:cline|cmidrule(?:\([lr]*\))?|noalign|caption|"
    rf"cutinhead|sidehead|rowcolor|label){_OPTION}{_GROUP}|\\rule{_OPTION}{_GROUP}{_GROUP}"
)
_SPAN = re.compile(rf"\\multi(column|row)\s*\{{(\d{{1,2}})\}}\s*{_GROUP}\s*({_GROUP})")
_COMMENT = re.compile(r"(?<!\\)%.*")
_COLUMN_NUMBER = re.compile(r"\(\d+\)")


def is_latex(lines: list[str]) -> bool:
    rows = sum("&" in line and _COMMENT.sub("", line).rstrip().endswith("\\\\") for line in lines)
    return (
        rows > 1
        or (any("&" in x for x in lines) and any(map(_is_opening, lines)))
        or (rows == 1 and all("&" in line or line.lstrip()[:1] in "\\%" for line in lines))
    )


def _is_opening(line: str) -> bool:
    return re.search(rf"\\begin\{{{_ENVIRONMENT}\}}", line) is not None


def read_latex(lines: list[str]) -> Grid:
    from astropy.io.ascii.latex import LatexSplitter

    split, rows = LatexSplitter(), []
    for number, text in _row_texts("\n".join(_COMMENT.sub("", line) for line in lines)):
        # \& is set aside, since astropy before version 8 would split there.
        text = _SPAN.sub(_spread, " ".join(text.split())).replace(r"\&", "\0")
        cells: list[Cell] = [_shown(cell) for cell in next(split([f"{text} \\\\"]))]
        if any(cells) and not all(_COLUMN_NUMBER.fullmatch(str(cell)) for cell in cells):
            rows.append(Row(number, cells))
    check_size(cells=sum(len(row.cells) for row in rows))
    return Grid(rows, "&", prefers_point=True)


def _shown(cell: str) -> str:
    cell = re.sub(r"10\^\{(\d[^{}]*\\pm[^{}]*)\}", r"10^(\1)", cell).replace("\0", "&")
    return " ".join(without_ties(without_markup(cell)).split())


def _spread(span: re.Match[str]) -> str:
    """A cell that spans columns, then the empty ones that it covers."""
    kind, count, text = span.groups()
    return text + (" &" * (int(count) - 1) if kind == "column" else "")


def _row_texts(text: str) -> Iterator[tuple[int, str]]:
    """Each row with its line number. What is not part of a row is blanked, to keep the numbers."""
    text = _BETWEEN_ROWS.sub(lambda command: _blank(command[0]), _table_bodies(text))
    line = 1
    for row in _ROW_END.split(text):
        if row.strip():
            yield line + row[: len(row) - len(row.lstrip())].count("\n"), row
        line += row.count("\n")


def _table_bodies(text: str) -> str:
    pieces, position = [], 0
    while begin := _BEGIN.search(text, position):
        end = _END.search(text, begin.end())
        stop = end.start() if end else len(text)
        preamble, start_data, data = text[begin.end() : stop].rpartition(r"\startdata")
        if start_data and (head := _TABLE_HEAD.search(preamble)):
            before, after = preamble[: head.start(1)], preamble[head.end(1) :]
            preamble = f"{_blank(before)}{head[1][1:-1]}\\\\{_blank(after)}"
        pieces += [_blank(text[position : begin.end()]), preamble, data, "\\\\"]
        position = stop
    return "".join(pieces) or _END.sub("", _TABLE_HEAD.sub(lambda x: f"{x[1][1:-1]}\\\\", text))


def _blank(text: str) -> str:
    return "\n" * text.count("\n")


_MARKS = {"sup": "^", "sub": "_", "br": " ", "p": " "}
_NOT_SHOWN = ("script", "style", "annotation")  # the last is a formula's source in MathML
_WIDEST_SPAN = 1000  # as in a browser


def is_web_page(text: str) -> bool:
    return text.lstrip().startswith("<") and re.search(r"<(table|html)\b", text, re.I) is not None


def read_web_page(text: str) -> list[Grid]:
    """The page's tables, under their numbers."""
    parser = _Parser()
    try:
        parser.feed(text)
        parser.close()
    except AssertionError as error:  # which is how Python's parser reports a damaged declaration
        raise InputError(f"the web page is damaged: {str(error)[:100]}") from None
    if not parser.tables:
        raise InputError("the web page holds no table; save the table itself, or paste it as text")
    return [table.grid(str(number)) for number, table in enumerate(parser.tables, 1)]


class _Table:
    """Each cell is a list of pieces of text, by its row and column."""

    def __init__(self) -> None:
        self.cells: dict[int, dict[int, list[str]]] = {}
        self.row, self.column = 0, 0
        self.open_cell: list[str] = []

    def start_row(self) -> None:
        self.row, self.column, self.open_cell = self.row + 1, 0, []

    def start_cell(self, rows: int, columns: int) -> None:
        """A cell that spans rows is repeated in each, and one that spans columns is not."""
        while self.column in self.cells.get(self.row, {}):
            self.column += 1
        self.open_cell = []
        for row in range(self.row, self.row + rows):
            covered = self.cells.setdefault(row, {})
            covered |= {self.column + offset: [] for offset in range(columns)}
            covered[self.column] = self.open_cell

    def grid(self, name: str) -> Grid:
        rows = []
        for number, found in sorted(self.cells.items()):
            texts = ("".join(found.get(column, [])) for column in range(max(found) + 1))
            cells: list[Cell] = [" ".join(text.split()) for text in texts]
            if any(cells) and number <= self.row:
                rows.append(Row(number, cells))
        return Grid(rows, sheet=name, prefers_point=True)


class _Parser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self._open: list[_Table] = []  # a page's layout may put one table inside another
        self._is_hidden = False
        self._cell_count = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.tables.append(_Table())
            self._open.append(self.tables[-1])
        elif tag in _NOT_SHOWN:
            self._is_hidden = True
        elif tag == "tr" and self._open:
            self._open[-1].start_row()
        elif tag in ("td", "th") and self._open:
            rows, columns = (_span(dict(attrs).get(name)) for name in ("rowspan", "colspan"))
            self._cell_count += rows * columns
            check_size(cells=self._cell_count)
            self._open[-1].start_cell(rows, columns)
        else:
            self.handle_data(_MARKS.get(tag, ""))

    def handle_endtag(self, tag: str) -> None:
        if tag in _NOT_SHOWN:
            self._is_hidden = False
        elif tag == "table" and self._open:
            self._open.pop()
        elif tag in ("td", "th") and self._open:
            self._open[-1].open_cell = []

    def handle_data(self, data: str) -> None:
        if self._open and not self._is_hidden:
            self._open[-1].open_cell.append(data)


def _span(text: str | None) -> int:
    digits = re.fullmatch(r"\s*([1-9]\d{0,5})\s*", text or "", re.ASCII)
    return min(int(digits[1]), _WIDEST_SPAN) if digits else 1
