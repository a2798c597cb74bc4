"""VOTable, read by astropy once it is clear that the file refers to nothing outside itself."""

import io
import math
import re
from numbers import Real
from typing import Any
from xml.parsers import expat

from flareseis.errors import InputError
from flareseis.reader.astropy_formats import reading
from flareseis.reader.cells import Cell
from flareseis.reader.grid import MAX_FILE_BYTES, Grid, check_size
from flareseis.reader.typed import table_grid
from flareseis.reader.typography import is_missing

Written = list[list[str]]

_DECLARATION = re.compile(r"\s*<\?xml[^>]*>")
_MOST_ARRAY_ITEMS = 5 * MAX_FILE_BYTES  # astropy allocates whatever sizes a file declares
_ROWS_ALLOCATED = 512  # at the least, before astropy knows how many there are
_TEXT_TYPES = ("char", "unicodeChar")
_NUMBER_TYPES = ("unsignedByte", "short", "int", "long", "float", "double")
_SINGLE_PRECISION = 1e-6


def is_votable(text: str) -> bool:
    return text.lstrip().startswith("<") and re.search(r"<(\w+:)?VOTABLE\b", text) is not None


def declared_encoding(data: bytes) -> str | None:
    """The code page that an XML file names. UTF-8 and UTF-16 show by themselves."""
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"'](?!utf)([\w-]+)", data, re.IGNORECASE)
    return declared[1].decode() if declared else None


def read_votable(text: str) -> list[Grid]:
    from astropy.io import votable

    declaration = _DECLARATION.match(text)
    body = text[declaration.end() :] if declaration else text
    data = f'<?xml version="1.0" encoding="utf-8"?>{body}'.encode("utf-8", "replace")
    with reading("VOTable"):
        written = _screen(data)
        tables = votable.parse(io.BytesIO(data), verify="ignore").iter_tables()
        return [
            _checked_grid(table, table.name or str(number), rows)
            for number, (table, rows) in enumerate(zip(tables, written, strict=True), 1)
        ]


def _checked_grid(table: Any, name: str, written: Written) -> Grid:
    """astropy clips, cuts short or masks a cell that does not fit its column's declared type."""
    grid = table_grid(table.to_table(use_names_over_ids=True), name)
    if len(written) != len(grid.rows) - 1:  # the data are binary, or one row of arrays
        return grid
    header, *rows = grid.rows
    for index, texts in enumerate(written):
        cells, fault = rows[index].cells, ""
        for position, (field, text) in enumerate(zip(table.fields, texts, strict=False)):
            if text == str(field.values.null):
                continue
            if field.datatype in _TEXT_TYPES:
                cells[position] = text
            is_scalar = field.datatype in _NUMBER_TYPES and not field.arraysize
            if is_scalar and not _is_read_rightly(text, cells[position], field.values.null):
                fault = f"{text[:40]!r} in column {field.name!r} does not fit its type"
        if len(texts) != len(table.fields):
            fault = f"{len(texts)} cells in a table of {len(table.fields)} columns"
        rows[index] = rows[index]._replace(fault=fault)
    return grid._replace(rows=[header, *rows])


def _is_read_rightly(text: str, cell: Cell, null: object) -> bool:
    if is_missing(text):
        return cell == ""
    try:
        number = int(text, 16) if text.lower().startswith("0x") else float(text)
    except ValueError:
        return False
    if isinstance(cell, str):
        return isinstance(null, Real) and math.isclose(number, null, rel_tol=_SINGLE_PRECISION)
    return math.isclose(number, cell, rel_tol=_SINGLE_PRECISION)


def _screen(data: bytes) -> list[Written]:
    """Refuse entities, data that lie elsewhere, and sizes past the limits.

    Returns the cells of each table as they are written.
    """
    declared_rows = rows = row_items = 0
    tables: list[Written] = []
    pieces: list[str] = []  # of the text since the last opening tag

    def refuse_entity(*_: object) -> None:
        raise InputError("the VOTable declares XML entities, which are not read")

    def check_element(tag: str, attributes: dict[str, str]) -> None:
        nonlocal declared_rows, rows, row_items
        tag = tag.rpartition(":")[2]
        attributes = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        if "href" in attributes and tag != "LINK":
            raise InputError(
                "the VOTable's data lie in another file or at an address, and only the file "
                "itself is read; save it with its data inside"
            )
        pieces.clear()
        if tag == "TABLE":
            tables.append([])
            declared_rows, rows, row_items = int(attributes.get("nrows", 0)), 0, 0
        elif tag == "TR":
            rows += 1
            tables[-1].append([])
        elif tag in ("FIELD", "PARAM"):
            row_items += math.prod(map(int, re.findall(r"\d+", attributes.get("arraysize", ""))))
        check_size(rows=max(rows, declared_rows))
        if row_items * max(rows, declared_rows, _ROWS_ALLOCATED) > _MOST_ARRAY_ITEMS:
            raise InputError("the VOTable declares arrays past the limit of its size")

    def end_element(tag: str) -> None:
        if tag.rpartition(":")[2] == "TD":
            tables[-1][-1].append("".join(pieces).strip())

    parser = expat.ParserCreate()
    parser.CharacterDataHandler = pieces.append
    parser.EndElementHandler = end_element
    parser.EntityDeclHandler = refuse_entity
    parser.StartElementHandler = check_element
    parser.Parse(data, True)
    return tables
