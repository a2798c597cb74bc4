"""Write results as flat tables, in each format: CSV, JSON, ECSV, a workbook or LaTeX.

One event is rendered at a time, so a long table streams. Files are written under another name, and
renamed together once all of them are whole. The same rows make a DataFrame or an astropy table.
"""

import csv
import io
import json
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain, groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from flareseis.errors import InputError
from flareseis.io.display import Display
from flareseis.io.grid import SHEET_ROWS, Cell
from flareseis.quantities import REPORTED, unit_of
from flareseis.text import spreadsheet_text, terminal_text

if TYPE_CHECKING:
    from astropy.table import MaskedColumn, Table
    from pandas import DataFrame


Row = dict[str, Any]
Record = Mapping[str, Any]  # a result in the form of its JSON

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
        is_taken = title in (*self.own_columns, *self.last_columns) or title.startswith("input ")
        return f"input {title}" if is_taken else title


def number_or_text(key: str, cell: Any) -> Any:
    """A passed-on cell of a text file is text. A format with types gets it as the number it is."""
    if key == "name" or not isinstance(cell, str) or not _EXACT_NUMBER.fullmatch(cell):
        return cell
    return int(cell) if cell.lstrip("+-").isdigit() else float(cell)


def filled_columns(columns: Sequence[str], rows: Sequence[Row]) -> dict[str, list[Any]]:
    """The columns that hold anything, with None for an empty cell."""
    cells = {key: [None if row.get(key) == "" else row.get(key) for row in rows] for key in columns}
    return {key: column for key, column in cells.items() if any(x is not None for x in column)}


def data_frame(columns: Sequence[str], rows: Sequence[Row]) -> "DataFrame":
    from pandas import DataFrame

    return DataFrame(filled_columns(columns, rows))


def astropy_table(columns: Sequence[str], rows: Sequence[Row]) -> "Table":
    """A column has the unit that its key ends with. An empty cell is masked."""
    from astropy.table import Table

    filled = filled_columns(columns, rows)
    return Table({key: masked_column(cells, unit_of(key)) for key, cells in filled.items()})


class AtomicFiles:
    """Leaving the `with` block removes every draft that was not published."""

    def __init__(self) -> None:
        self._drafts: dict[Path, Path] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for draft in self._drafts.values():
            draft.unlink(missing_ok=True)

    def of(self, path: Path) -> Path:
        """Where to write in place of this path. A device or a pipe is written directly."""
        if path.exists() and not path.is_file():
            return path
        real = path.resolve()
        name = f".draft-{os.getpid()}-{len(self._drafts)}{path.suffix}"
        return self._drafts.setdefault(path, real.with_name(name))

    def publish(self, path: Path, instead: Path | None = None) -> None:
        """Give the draft, if one was written, the name of its path or another."""
        draft = self._drafts.get(path)
        if draft and draft.exists():
            real = (instead or path).resolve()
            if real.exists():
                shutil.copymode(real, draft)
            draft.replace(real)


def check_writable(path: Path, *others: Path | None) -> None:
    """Refuse, before any work is done, a file that cannot be written or is one of `others`."""
    if any(other and _is_same_file(path, other) for other in others):
        raise InputError(f"{path} is also an input or another output; choose another name")
    if path.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    is_device = path.exists() and not path.is_file()
    needed = [path] * path.exists() + [path.resolve().parent] * (not is_device)
    if not all(os.access(place, os.W_OK) for place in needed):
        raise InputError(f"cannot write {path}: permission denied")


def partial_name(path: Path) -> Path:
    """For the results of an interrupted run, which must not pass for complete ones."""
    return path.with_name(f"{path.stem}.partial{path.suffix}")


def _is_same_file(one: Path, other: Path) -> bool:
    if one.exists() and other.exists():
        return one.samefile(other)
    return os.path.realpath(one) == os.path.realpath(other)


_SHEET_ROWS = SHEET_ROWS - 1  # below the titles
_CELL_LENGTH = 32_767
_LATEX = {
    **{letter: f"\\{letter}" for letter in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "*": "{*}"},
}
_MESSAGE_KEYS = ("warnings", "notes")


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
    hidden = (*_MESSAGE_KEYS, "piece")
    cells = filled_columns([c for c in columns if c not in hidden and "error" not in c], kept)
    titles = [REPORTED[key].axis_label if key in REPORTED else latex_text(key) for key in cells]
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


def write_ecsv(columns: Sequence[str], rows: Iterable[Row], write: Callable[[str], object]) -> None:
    """The header needs each column's type, so the rows wait in a file until all are known."""
    kinds: dict[str, set[type]] = {}
    with tempfile.TemporaryFile("w+", encoding="ascii") as waiting:
        for row in rows:
            filled = {key: cell for key, cell in row.items() if cell not in (None, "")}
            for key, cell in filled.items():
                kinds.setdefault(key, set()).add(type(number_or_text(key, cell)))
            waiting.write(json.dumps(filled) + "\n")
        types = {key: _common_type(kinds[key]) for key in columns if key in kinds}
        write(_header(types))
        waiting.seek(0)
        for row in map(json.loads, waiting):
            write(_line(_cell(row.get(key), kind) for key, kind in types.items()))


def _common_type(kinds: set[type]) -> type:
    if any(issubclass(kind, str) for kind in kinds):
        return str
    return next(iter(kinds)) if kinds in ({bool}, {int}) else float


def _header(types: dict[str, type]) -> str:
    from astropy.table import Column, Table

    table, text = Table(), io.StringIO()
    for key, kind in types.items():
        unit = None if kind is str else unit_of(key) or None
        table[terminal_text(key)] = Column([], dtype=kind, unit=unit)
    table.write(text, format="ascii.ecsv")
    return text.getvalue()


def _cell(cell: Any, kind: type) -> Any:
    """Control characters are escaped, as a line break would split a row."""
    if cell is None:
        return ""
    return terminal_text(str(cell)) if kind is str else kind(cell)


def _line(cells: Iterable[Any]) -> str:
    """All text is in quotes, or a row that starts with # would be a comment."""
    text = io.StringIO()
    csv.writer(text, delimiter=" ", quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n").writerow(
        cells
    )
    return text.getvalue()


_DOCUMENTS = ("xlsx", "ecsv", "tex")
_BY_SUFFIX = {"": "table", "txt": "table", **{name: name for name in ("csv", "json", *_DOCUMENTS)}}


def chosen_format(given: str | None, path: Path | None) -> str:
    """The format that was asked for, or else the one that the file's suffix says."""
    suffix = path.suffix.lower()[1:] if path else ""
    if given is None and suffix not in _BY_SUFFIX:
        known = ", ".join(f".{name}" for name in _BY_SUFFIX if name)
        raise InputError(f"cannot tell the format of {path}: end it in {known}, or give --format")
    name = given or _BY_SUFFIX[suffix]
    if suffix != name and (suffix in _DOCUMENTS or suffix == "xls"):
        raise InputError(f"--format {name} does not suit {path}")
    if name == "xlsx" and path is None:
        raise InputError("--format xlsx needs a file: give --output")
    return name


@dataclass(frozen=True)
class Writer:
    """`render` may run in a worker process, and `write` joins what it gave."""

    format: str
    flat: TableSchema
    columns: Sequence[str]
    display: Callable[[Record], Display] | None = None  # for the format "table"

    def render(self, result: Record) -> str | list[Row]:
        if self.format == "table":
            assert self.display
            return self.display(result).text() + "\n"
        if self.format == "json":
            return _json(result)
        if self.format == "csv":
            return csv_lines(self.columns, self.flat.rows(result))
        return list(self.flat.rows(result))

    def write(self, pieces: Iterable[Any], path: Path | None) -> None:
        """To a file, or to standard output."""
        if self.format == "xlsx":
            assert path
            write_xlsx(self.columns, chain.from_iterable(pieces), path)
            return
        with text_output(path) as write:
            if self.format == "ecsv":
                write_ecsv(self.columns, chain.from_iterable(pieces), write)
                return
            if self.format == "tex":
                write(latex_table(self.columns, list(chain.from_iterable(pieces))))
                return
            start, between, end = {
                "table": ("", "\n", ""),
                "json": ("[\n", ",\n", "\n]\n"),
                "csv": (csv_header(self.columns), "", ""),
            }[self.format]
            for number, piece in enumerate(pieces):
                write((between if number else start) + piece)
            write(end)


def csv_header(columns: Sequence[str]) -> str:
    return csv_lines(columns, [dict(zip(columns, columns, strict=True))])


def csv_lines(columns: Sequence[str], rows: Iterable[Row]) -> str:
    """Text that a spreadsheet would take for a formula gets a leading apostrophe."""
    text = io.StringIO()
    places = {column: place for place, column in enumerate(columns)}
    writer, safe = csv.writer(text), {"": ""}
    for row in rows:
        cells = [""] * len(columns)
        for key, cell in row.items():
            if isinstance(cell, str):
                cell = safe[cell] if cell in safe else safe.setdefault(cell, spreadsheet_text(cell))
            cells[places[key]] = cell
        writer.writerow(cells)
    return text.getvalue()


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


@contextmanager
def text_output(path: Path | None) -> Iterator[Callable[[str], object]]:
    """A file in UTF-8, or standard output with escapes for what its encoding lacks."""
    if path is None:
        code = sys.stdout.encoding or "utf-8"
        yield lambda text: sys.stdout.write(
            text.replace("\r\n", "\n").encode(code, "backslashreplace").decode(code)
        )
        return
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        yield file.write


def _json(result: Record) -> str:
    """A line for each key, and for each item of a list."""
    encode = json.JSONEncoder(allow_nan=False).encode
    lines = []
    for key, value in result.items():
        if value and isinstance(value, list):
            items = ",\n      ".join(map(encode, value))
            lines.append(f"    {encode(key)}: [\n      {items}\n    ]")
        else:
            lines.append(f"    {encode(key)}: {encode(value)}")
    return "  {\n" + ",\n".join(lines) + "\n  }"


def masked_column(cells: Sequence[Cell | None], unit: str) -> "MaskedColumn":
    """None is masked. One cell of text makes all of them text, and then there is no unit."""
    from astropy.table import MaskedColumn

    mask = [cell is None for cell in cells]
    if all(mask) or any(isinstance(cell, str) for cell in cells):
        return MaskedColumn(["" if cell is None else str(cell) for cell in cells], mask=mask)
    if any(cell is True for cell in cells):  # FITS would write a masked flag as true
        mask = [False] * len(cells)
    filled = [False if cell is None else cell for cell in cells]
    return MaskedColumn(filled, mask=mask, unit=unit or None)
