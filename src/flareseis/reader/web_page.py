"""Rows of cells from the tables of a saved web page.

pandas and astropy need further packages for this, and would read a raised 10<sup>9</sup> as 109.
"""

import re
from html.parser import HTMLParser

from flareseis.errors import InputError
from flareseis.reader.cells import Cell
from flareseis.reader.grid import Grid, Row, check_size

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
