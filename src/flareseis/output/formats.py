"""Write results in each format. One event is rendered at a time, so a long table streams."""

import csv
import io
import json
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any

from flareseis.errors import InputError
from flareseis.events.text import spreadsheet_text
from flareseis.output.display import Display
from flareseis.output.documents import latex_table, write_xlsx
from flareseis.output.ecsv import write_ecsv
from flareseis.output.flat import Flat, Record, Row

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
    flat: Flat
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
