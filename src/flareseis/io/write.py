"""Results as flat tables: in memory, and in each of the file formats that `WRITERS` lists.

One event is rendered at a time, so a long table streams.
"""

import csv
import io
import json
import re
import tempfile
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain, groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from flareseis.errors import InputError
from flareseis.io.display import latex_tabular, latex_text
from flareseis.io.files import text_output, write_text
from flareseis.io.grid import SHEET_ROWS, Cell, is_comment
from flareseis.quantities import REPORTED, unit_of
from flareseis.text import spreadsheet_text, terminal_text

if TYPE_CHECKING:
    from astropy.table import MaskedColumn, Table
    from pandas import DataFrame


Row = dict[str, Any]
Record = Mapping[str, Any]  # a result in the form of its JSON

_PASSED_ON = "input "
_ROWS_IN_A_SHEET = SHEET_ROWS - 1  # below the titles
_LONGEST_XLSX_CELL = 32_767
# Without leading zeros, and short enough for a float, so that no identifier is altered.
_EXACT_NUMBER = re.compile(
    r"(?=.{1,15}$)[+-]?(?:0|[1-9]\d*)(?:\.\d+(?:[eE][+-]?\d\d?)?)?", re.ASCII
)


class TableSchema(NamedTuple):
    """How one kind of result is flattened. Programs count columns, so new ones go at the end."""

    own_columns: tuple[str, ...]
    own_rows: Callable[[Record], Iterable[Row]]
    last_columns: tuple[str, ...] = ()  # ours too, but added since the input's were first passed on

    def columns(self, extras: Iterable[Mapping[str, Any]]) -> list[str]:
        """Ours, and then the input's columns that only travel with the events."""
        titles = dict.fromkeys(title for extra in extras for title in extra)
        return [*self.own_columns, *map(self._title, titles), *self.last_columns]

    def rows(self, result: Record) -> Iterator[Row]:
        extra = {self._title(title): cell for title, cell in result.get("extra", {}).items()}
        return (row | extra for row in self.own_rows(result))

    def _title(self, title: str) -> str:
        return passed_on_title(title, self.own_columns + self.last_columns)


def passed_on_title(title: str, ours: Collection[str]) -> str:
    """The title of an input's column in a table of results, where it must differ from all ours."""
    return _PASSED_ON + title if title in ours or title.startswith(_PASSED_ON) else title


def _by_column(
    columns: Sequence[str], rows: Sequence[Row], keep_empty: bool = False
) -> dict[str, list[Any]]:
    """The cells of each column, with None for an empty one."""
    table = {key: [None if row.get(key) == "" else row.get(key) for row in rows] for key in columns}
    if keep_empty:
        return table
    return {key: cells for key, cells in table.items() if any(x is not None for x in cells)}


def data_frame(
    columns: Sequence[str], rows: Sequence[Row], *, keep_empty: bool = False
) -> "DataFrame":
    """An empty cell is NaN. A column with no other cells is left out, unless `keep_empty`."""
    from pandas import DataFrame

    return DataFrame(_by_column(columns, rows, keep_empty))


def astropy_table(
    columns: Sequence[str],
    rows: Sequence[Row],
    title_and_unit: Callable[[str], tuple[str, str]] = lambda key: (key, unit_of(key)),
    *,
    keep_empty: bool = False,
) -> "Table":
    """The same with units. An empty cell is masked."""
    from astropy.table import Table

    table = Table()
    for key, cells in _by_column(columns, rows, keep_empty).items():
        title, unit = title_and_unit(key)
        table[title] = _masked_column(cells, unit)
    return table


def _masked_column(cells: Sequence[Cell | None], unit: str) -> "MaskedColumn":
    """None is masked. One cell of text makes all of them text, and then there is no unit."""
    from astropy.table import MaskedColumn

    mask = [cell is None for cell in cells]
    if all(mask) or any(isinstance(cell, str) for cell in cells):
        return MaskedColumn(["" if cell is None else str(cell) for cell in cells], mask=mask)
    if any(cell is True for cell in cells):  # FITS would write a masked flag as true
        mask = [False] * len(cells)
    filled = [False if cell is None else cell for cell in cells]
    return MaskedColumn(filled, mask=mask, unit=unit or None)


def _number_or_text(key: str, cell: Any) -> Any:
    """A passed-on cell of a text file is text. A format with types gets it as the number it is."""
    if key == "name" or not isinstance(cell, str) or not _EXACT_NUMBER.fullmatch(cell):
        return cell
    return int(cell) if cell.lstrip("+-").isdigit() else float(cell)


def _render_csv(result: Record, schema: TableSchema, columns: Sequence[str]) -> list[str]:
    return [_csv_lines(columns, schema.rows(result))]


def _write_csv(columns: Sequence[str], texts: Iterable[str], path: Path | None) -> None:
    header = _csv_lines(columns, [{title: title for title in columns}])
    with text_output(path) as write:
        for number, text in enumerate(texts):
            write(text if number else header + text)


def _csv_lines(columns: Sequence[str], rows: Iterable[Row]) -> str:
    """Text that a spreadsheet would take for a formula gets a leading apostrophe."""
    text = io.StringIO()
    places = {column: place for place, column in enumerate(columns)}
    writer, quoting = csv.writer(text), csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    as_text = cache(spreadsheet_text)  # every row of a curve repeats the same few texts
    for row in rows:
        cells = [""] * len(columns)
        for key, cell in row.items():
            cells[places[key]] = as_text(cell) if isinstance(cell, str) else cell
        # Without quotes, a row that starts with # would be read as a comment.
        (quoting if is_comment(cells[0]) else writer).writerow(cells)
    return text.getvalue()


def _render_json(result: Record, *_: object) -> list[str]:
    """A line for each key, and for each item of a list."""
    encode = json.JSONEncoder(allow_nan=False).encode
    lines = []
    for key, value in result.items():
        if value and isinstance(value, list):
            items = ",\n      ".join(map(encode, value))
            lines.append(f"    {encode(key)}: [\n      {items}\n    ]")
        else:
            lines.append(f"    {encode(key)}: {encode(value)}")
    return ["  {\n" + ",\n".join(lines) + "\n  }"]


def _write_json(_: Sequence[str], texts: Iterable[str], path: Path | None) -> None:
    with text_output(path) as write:
        for number, text in enumerate(texts):
            write((",\n" if number else "[\n") + text)
        write("\n]\n")


def _write_xlsx(columns: Sequence[str], rows: Iterable[Row], path: Path | None) -> None:
    """Text is stored as text, never as a formula. A full sheet is continued on the next."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    workbook = Workbook(write_only=True)

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, terminal_text(value)[:_LONGEST_XLSX_CELL])
        text.data_type = "s"
        return text if value else None

    try:
        for number, row in enumerate(rows):
            if number % _ROWS_IN_A_SHEET == 0:
                sheet = workbook.create_sheet(f"results {number // _ROWS_IN_A_SHEET + 1}")
                sheet.append([cell(title) for title in columns])
            sheet.append([cell(_number_or_text(title, row.get(title))) for title in columns])
        workbook.save(path)
    finally:
        for sheet in workbook.worksheets:  # or an unfinished one complains at exit
            if not sheet.closed:
                sheet.close()


def _write_ecsv(columns: Sequence[str], rows: Iterable[Row], path: Path | None) -> None:
    """The header needs each column's type, so the rows wait in a file until all are known."""
    kinds: dict[str, set[type]] = {}
    with tempfile.TemporaryFile("w+", encoding="ascii") as waiting, text_output(path) as write:
        for row in rows:
            filled = {key: cell for key, cell in row.items() if cell not in (None, "")}
            for key, cell in filled.items():
                kinds.setdefault(key, set()).add(type(_number_or_text(key, cell)))
            waiting.write(json.dumps(filled) + "\n")
        types = {key: _common_type(kinds[key]) for key in columns if key in kinds}
        write(_ecsv_header(types))
        waiting.seek(0)
        for row in map(json.loads, waiting):
            write(_ecsv_line(row, types))


def _common_type(kinds: set[type]) -> type:
    if any(issubclass(kind, str) for kind in kinds):
        return str
    return next(iter(kinds)) if kinds in ({bool}, {int}) else float


def _ecsv_header(types: dict[str, type]) -> str:
    from astropy.table import Column, Table

    table, text = Table(), io.StringIO()
    for key, kind in types.items():
        unit = None if kind is str else unit_of(key) or None
        table[terminal_text(key)] = Column([], dtype=kind, unit=unit)
    table.write(text, format="ascii.ecsv")
    return text.getvalue()


def _ecsv_line(row: Row, types: dict[str, type]) -> str:
    """Text is quoted, or a row that starts with # would be a comment, and is kept to one line."""

    def cell(key: str, kind: type) -> Any:
        if key not in row:
            return ""
        return terminal_text(str(row[key])) if kind is str else kind(row[key])

    text = io.StringIO()
    writer = csv.writer(text, delimiter=" ", quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerow(cell(key, kind) for key, kind in types.items())
    return text.getvalue()


def _write_latex(columns: Sequence[str], rows: Iterable[Row], path: Path | None) -> None:
    """Four digits, and no curves where there are solutions.

    Warnings are printed under the table, and notes stand in comments.
    """
    rows = list(rows)
    kept = [row for row in rows if not (row.get("status") == "solved" and row["kind"] == "curve")]
    shown = [x for x in columns if x not in ("warnings", "notes", "piece") and "error" not in x]
    cells = _by_column(shown, kept)
    titles = [REPORTED[key].axis_label if key in REPORTED else latex_text(key) for key in cells]
    alignment = "".join("l" if any(isinstance(x, str) for x in c) else "r" for c in cells.values())
    body = [list(map(_latex_cell, row)) for row in zip(*cells.values(), strict=True)]
    text = latex_tabular(alignment, [titles], body, inline_rules=["head"])
    for name, (first, *_) in groupby(rows, lambda row: row.get("name")):
        if first.get("warnings"):
            text += "\n" + latex_text(f"Warning ({name}): {first['warnings']}") + "\n"
        if first.get("notes"):
            text += terminal_text(f"% {name}: {first['notes']}") + "\n"
    write_text(text, path)


def _latex_cell(cell: Cell | None) -> str:
    if cell is None:
        return "--"
    if isinstance(cell, str):
        return latex_text(cell)
    digits = f"{cell:.0f}" if 1e4 <= abs(cell) < 1e6 else f"{cell:.4g}"
    mantissa, _, exponent = digits.partition("e")
    return rf"${mantissa}\times10^{{{int(exponent)}}}$" if exponent else f"${mantissa}$"


def _render_rows(result: Record, schema: TableSchema, _: Sequence[str]) -> list[Row]:
    return list(schema.rows(result))


class Format(NamedTuple):
    """`write(columns, rows, path)` writes a table, to standard output if the path is None.

    A format with a `render` of its own gets what that gives in place of the rows. It makes one
    result's text in a worker process, which spares the main one the work.
    """

    write: Callable[[Sequence[str], Iterable[Any], Path | None], None]
    render: Callable[[Record, TableSchema, Sequence[str]], list[Any]] = _render_rows
    owns_suffix: bool = True  # a file with this suffix may hold no other format
    needs_file: bool = False


#: By the name that --format takes, which is also the suffix of a file.
WRITERS = {
    "csv": Format(_write_csv, _render_csv, owns_suffix=False),
    "json": Format(_write_json, _render_json, owns_suffix=False),
    "xlsx": Format(_write_xlsx, needs_file=True),
    "ecsv": Format(_write_ecsv),
    "tex": Format(_write_latex),
}
#: The default format. It is text for people, which each command lays out in its own way.
READABLE = "table"


def chosen_format(given: str | None, path: Path | None) -> str:
    """The format that was asked for, or else the one that the file's suffix says."""
    suffix = path.suffix.lower()[1:] if path else ""
    by_suffix = READABLE if suffix in ("", "txt") else suffix
    if given is None and suffix not in ("", "txt", *WRITERS):
        known = ", ".join(f".{name}" for name in ("txt", *WRITERS))
        raise InputError(f"cannot tell the format of {path}: end it in {known}, or give --format")
    name = given or by_suffix
    is_reserved = suffix == "xls" or (suffix in WRITERS and WRITERS[suffix].owns_suffix)
    if is_reserved and name != suffix:
        raise InputError(f"--format {name} does not suit {path}")
    if path is None and name in WRITERS and WRITERS[name].needs_file:
        raise InputError(f"--format {name} needs a file: give --output")
    return name


@dataclass(frozen=True)
class Writer:
    """`render` takes one result, and may run in a worker process. `write` joins what it gave."""

    format: str
    schema: TableSchema
    columns: Sequence[str]

    def render(self, result: Record) -> list[Any]:
        return WRITERS[self.format].render(result, self.schema, self.columns)

    def write(self, pieces: Iterable[list[Any]], path: Path | None) -> None:
        WRITERS[self.format].write(self.columns, chain.from_iterable(pieces), path)


def write_table(columns: Sequence[str], rows: Sequence[Row], form: str, path: Path | None) -> None:
    """Rows that are flat already."""
    if not rows:
        write_text("[]\n" if form == "json" else "", path)
        return
    writer = Writer(form, TableSchema(tuple(columns), lambda row: [dict(row)]), columns)
    writer.write((writer.render({key: row.get(key) for key in columns}) for row in rows), path)


def write_samples(samples: Mapping[str, Mapping[str, Any]], path: Path) -> None:
    """One CSV file for all events, told apart by `name`."""
    import pandas as pd

    columns = ["name", *dict.fromkeys(key for event in samples.values() for key in event)]
    with text_output(path) as write:
        for place, (name, event) in enumerate(samples.items()):
            table = pd.DataFrame({"name": spreadsheet_text(name), **event}, columns=columns)
            table["profile"] = table.profile.map(
                {x: spreadsheet_text(x) for x in table.profile.unique()}
            )
            write(table.to_csv(header=not place, index=False, float_format="%.8g"))
