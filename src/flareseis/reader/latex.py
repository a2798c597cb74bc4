"""Rows of cells from LaTeX: a tabular, a deluxetable, or rows pasted from either.

astropy splits the rows into cells. Its whole-table readers need one row a line and no commands
between rows, which few papers keep to, so the rows are found here.
"""

import re
from collections.abc import Iterator

from flareseis.reader.cells import Cell
from flareseis.reader.grid import Grid, Row, check_size
from flareseis.reader.typography import without_markup, without_ties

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
