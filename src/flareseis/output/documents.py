"""Flat tables as a workbook and as a LaTeX table."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from flareseis.events.text import terminal_text
from flareseis.output.flat import Row, filled_columns, number_or_text
from flareseis.quantities import WRITTEN
from flareseis.reader.workbook import SHEET_ROWS

_SHEET_ROWS = SHEET_ROWS - 1  # below the titles
_CELL_LENGTH = 32_767
_LATEX = {
    **{letter: f"\\{letter}" for letter in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "*": "{*}"},
}
_REMARKS = ("warnings", "notes")


def write_xlsx(columns: Sequence[str], rows: Iterable[Row], path: Path) -> None:
    """Text is stored as text, never as a formula. A full sheet is continued on the next."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    workbook = Workbook(write_only=True)

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, terminal_text(value)[:_CELL_LENGTH])
        text.data_type = "s"
        return text if value else None

    try:
        for number, row in enumerate(rows):
            if number % _SHEET_ROWS == 0:
                sheet = workbook.create_sheet(f"results {number // _SHEET_ROWS + 1}")
                sheet.append([cell(title) for title in columns])
            sheet.append([cell(number_or_text(title, row.get(title))) for title in columns])
        workbook.save(path)
    finally:
        for sheet in workbook.worksheets:  # or an unfinished one complains at exit
            if not sheet.closed:
                sheet.close()


def latex_table(columns: Sequence[str], rows: Sequence[Row]) -> str:
    """A table to paste into a paper: four digits, and no curves where there are solutions.

    Warnings are printed under the table, and notes stand in comments.
    """
    kept = [row for row in rows if not (row.get("status") == "solved" and row["kind"] == "curve")]
    hidden = (*_REMARKS, "piece")
    cells = filled_columns([c for c in columns if c not in hidden and "error" not in c], kept)
    titles = [WRITTEN[key].axis_label if key in WRITTEN else latex_text(key) for key in cells]
    align = "".join("l" if any(isinstance(x, str) for x in c) else "r" for c in cells.values())
    lines = [rf"\begin{{tabular}}{{{align}}}", r"\hline", " & ".join(titles) + r" \\ \hline"]
    lines += [
        " & ".join(map(latex_text, row)) + r" \\" for row in zip(*cells.values(), strict=True)
    ]
    lines += [r"\hline", r"\end{tabular}"]
    for name, (first, *_) in groupby(rows, lambda row: row.get("name")):
        if first.get("warnings"):
            lines += ["", latex_text(f"Warning ({name}): {first['warnings']}")]
        if first.get("notes"):
            lines.append(terminal_text(f"% {name}: {first['notes']}"))
    return "\n".join(lines) + "\n"


def latex_text(cell: str | float | None) -> str:
    if cell is None:
        return "--"
    if isinstance(cell, str):
        return "".join(_LATEX.get(letter, letter) for letter in terminal_text(cell))
    mantissa, _, exponent = (f"{cell:.0f}" if 1e4 <= abs(cell) < 1e6 else f"{cell:.4g}").partition(
        "e"
    )
    return rf"${mantissa}\times10^{{{int(exponent)}}}$" if exponent else f"${mantissa}$"
