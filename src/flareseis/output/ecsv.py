"""Flat tables as ECSV, which has units. astropy writes the header, and the rows are streamed."""

import csv
import io
import json
import tempfile
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from flareseis.events.text import terminal_text
from flareseis.output.flat import Row, number_or_text
from flareseis.quantities import unit_of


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
