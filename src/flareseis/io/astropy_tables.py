"""Rows of cells from tables whose columns have types.

These are astropy's and pandas' tables in memory, and the formats that astropy reads: ECSV, CDS and
MRT, IPAC, FITS and VOTable. astropy takes any single string for a file name or a URL, so it only
ever gets lines or bytes, and a VOTable only once it is clear that it refers to nothing outside
itself.
"""

import io
import math
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import dropwhile
from numbers import Real
from typing import Any
from xml.parsers import expat

from flareseis.errors import InputError, quietly
from flareseis.io.grid import (
    HEADER_SEARCH_ROWS,
    MAX_FILE_BYTES,
    Cell,
    Grid,
    Row,
    as_cell,
    check_size,
    is_number,
    library_errors,
)
from flareseis.io.numbers import is_missing


def grid_in_memory(source: object) -> Grid | None:
    """The grid of a DataFrame or an astropy table. Whoever has one has imported its package."""
    pandas, tables = sys.modules.get("pandas"), sys.modules.get("astropy.table")
    if pandas and isinstance(source, pandas.DataFrame):
        return _frame_grid(source)
    if tables and isinstance(source, tables.Table):
        with offline():
            return table_grid(source)
    return None


def table_grid(table: Any, sheet: str = "", *, in_columns: bool = False) -> Grid:
    from astropy.time import Time

    columns = {title: _in_seconds(x) for title, x in (_unfolded(table) or table.columns).items()}
    length = max(map(len, columns.values()), default=0)
    check_size(rows=length, cells=length * len(columns))
    units = [_unit_text(getattr(column, "unit", None)) for column in columns.values()]
    cells = [_cells(column) for column in columns.values()]
    grid = _grid(list(columns), [] if in_columns else cells, units)
    grid = grid._replace(columns=cells if in_columns and length else ())
    timestamps = {title: column for title, column in columns.items() if isinstance(column, Time)}
    meta = {key: x for column in table.itercols() for key, x in (column.info.meta or {}).items()}
    return grid._replace(sheet=sheet, meta=meta | table.meta, timestamps=timestamps)


def _in_seconds(column: Any) -> Any:
    """A column of durations as a quantity, and any other as it is."""
    import numpy as np
    from astropy.time import TimeDelta
    from astropy.units import Quantity

    if isinstance(column, np.ndarray) and column.dtype.kind == "m":
        return Quantity(np.asarray(column) / np.timedelta64(1, "s"), "s")
    return column.to("s") if isinstance(column, TimeDelta) else column


def _unfolded(table: Any) -> dict[str, Any]:
    """The columns of a table whose one row holds them as arrays, as IDL writes it.

    An array with two channels gives two columns, such as `FLUX 1` and `FLUX 2`.
    """
    shapes = [column.shape for column in table.itercols()]
    if len(table) != 1 or len({shape[1:2] for shape in shapes}) != 1 or len(shapes[0]) == 1:
        return {}
    check_size(rows=shapes[0][1], cells=sum(map(math.prod, shapes)))
    columns = {}
    for title, column in table.columns.items():
        channels = column.reshape(column.shape[1], -1)
        for index in range(channels.shape[1]):
            columns[f"{title} {index + 1}" if column.ndim > 2 else title] = channels[:, index]
    return columns


def _cells(column: Any) -> list[Cell]:
    import numpy as np
    from astropy.time import Time
    from astropy.units import Quantity

    values = column.value if isinstance(column, Quantity | Time) else column
    if not isinstance(values, np.ndarray):  # coordinates and the like
        return [" ".join(str(item).split()) for item in values]
    mask = np.broadcast_to(getattr(values, "mask", False), values.shape)
    is_hidden = np.asarray(mask.all(axis=tuple(range(1, mask.ndim))))
    items = np.asarray(getattr(values, "unmasked", values))
    if items.ndim == 1 and items.dtype.kind in "fiu":  # the same as as_cell, but all at once
        is_narrow = items.dtype.kind == "f" and items.itemsize < 8
        cells = (items.astype(str).astype(float) if is_narrow else items).astype(object)
        cells[is_hidden | np.isnan(items)] = ""
        return cells.tolist()
    return ["" if hidden else as_cell(x) for x, hidden in zip(items, is_hidden, strict=True)]


def _unit_text(unit: Any) -> str:
    """The unit as a header would have it: `1e9 cm-3`, or `dex(K)` for logarithms."""
    from astropy.units import DexUnit, UnitBase, UnrecognizedUnit

    if isinstance(unit, DexUnit):
        return f"dex({_unit_text(unit.physical_unit)})"
    if not isinstance(unit, UnitBase) or isinstance(unit, UnrecognizedUnit):
        return "" if unit is None else str(unit)
    powers = zip(unit.bases, unit.powers, strict=True)
    text = " ".join(f"{base}{'' if power == 1 else power}" for base, power in powers)
    if unit.scale == 1:
        return text
    mantissa, exponent = f"{unit.scale:.14e}".split("e")
    return f"{float(mantissa):.15g}e{int(exponent)} {text}"


def _frame_grid(frame: Any) -> Grid:
    check_size(rows=len(frame), cells=frame.size)
    titles = [" ".join(map(str, x)) if isinstance(x, tuple) else str(x) for x in frame.columns]
    columns = [frame.iloc[:, position] for position in range(len(titles))]
    for level, name in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        # An index counts as a column unless it only numbers the rows.
        if name not in titles and (name is not None or values.dtype.kind not in "iu"):
            titles.append("label" if name is None else str(name))
            columns.append(values)
    cells = ([as_cell(item) for item in column.array] for column in columns)
    return _grid(titles, cells, [""] * len(titles))._replace(meta=frame.attrs)


def _grid(titles: Sequence[str], columns: Iterable[list[Cell]], units: list[str]) -> Grid:
    """The rows of events count from 1."""
    rows = [Row(number, list(cells)) for number, cells in enumerate(zip(*columns, strict=True), 1)]
    header = [Row(0, [title.strip() for title in titles])] if titles else []
    return Grid([*header, *rows], units=units, prefers_point=True)


_BLANK_IS_MASKED = [("", "0")]
_BYTE_BY_BYTE = re.compile("Byte-by-byte Description", re.IGNORECASE)
_IPAC_TYPES = re.compile(r"\|(?:[ -]*(?:c|char|d|double|date|i|int|l|long|f|float|r|real)[ -]*\|)+")


@contextmanager
def offline() -> Iterator[None]:
    """astropy would download a list of leap seconds once its own is old, or warn that it is."""
    from astropy.utils import iers

    with quietly(), iers.conf.set_temp("auto_download", False):
        yield


@contextmanager
def reading(format_name: str, advice: str = "") -> Iterator[None]:
    def message(error: Exception) -> str:
        cause = " ".join(str(error).split())[:300] or type(error).__name__
        return f"the file is not a readable {format_name} table: {cause}{advice}"

    with library_errors(message), offline():
        yield


def _filled(lines: list[str]) -> list[str]:
    return [line for line in lines if line.strip()]


def is_ecsv(lines: list[str]) -> bool:
    first = next((line for line in lines if line.strip()), "")
    return re.match(r"\s*# ?%ECSV", first) is not None


def read_ecsv(lines: list[str], notes: list[str]) -> Grid:
    """astropy writes the name #1 without quotes, and then takes its row for a comment."""
    from astropy.io import ascii

    lines = _filled(lines)
    titles_and_rows = dropwhile(lambda line: line.lstrip().startswith("#"), lines)
    if hidden := [line.strip() for line in titles_and_rows if line.lstrip().startswith("#")]:
        notes.append(
            f"lines among the rows are skipped as comments: {len(hidden)}, the first being "
            f"{hidden[0][:40]!r}; put quotes round a name that starts with #"
        )
    with reading("ECSV"):
        return table_grid(ascii.get_reader(ascii.Ecsv, fill_values=_BLANK_IS_MASKED).read(lines))


def is_cds(lines: list[str]) -> bool:
    return any(map(_BYTE_BY_BYTE.match, lines))


def read_cds(lines: list[str]) -> Grid:
    from astropy.io import ascii

    with reading("CDS"):
        return _read_fixed_columns(_filled(lines), ascii.Cds)


def is_ipac(lines: list[str]) -> bool:
    return _ipac_start(_filled(lines)) is not None


def read_ipac(lines: list[str]) -> Grid:
    from astropy.io import ascii

    lines = _filled(lines)
    with reading("IPAC"):
        return _read_fixed_columns(lines[_ipac_start(lines) :], ascii.Ipac)


def _ipac_start(lines: list[str]) -> int | None:
    """IPAC has bars in its header only, which tells it from Markdown."""
    top = [line.rstrip() for line in lines[:HEADER_SEARCH_ROWS]]
    barred = [index for index, line in enumerate(top) if line.startswith("|")]
    if not barred or barred[-1] == len(top) - 1 or "|" in top[barred[-1] + 1]:
        return None
    is_header = len(barred) == 1 or _IPAC_TYPES.fullmatch(top[barred[1]].lower())
    return barred[0] if is_header else None


def _read_fixed_columns(lines: list[str], reader_class: Any) -> Grid:
    from astropy.io import ascii

    reader = ascii.get_reader(reader_class, fill_values=_BLANK_IS_MASKED)
    table = reader.read(lines)
    # astropy compares a declared null as text, so that 999. does not match 999.00.
    for column in reader.header.cols:
        null = getattr(column, "null", "")
        if is_number(null) and table[column.name].dtype.kind in "fi":
            _mask(table, column.name, table[column.name] == float(null))
    grid = table_grid(table)
    spans = [(column.start, column.end) for column in reader.header.cols]
    header, *rows = grid.rows
    rows = [
        row._replace(fault=_overflow(line, spans))
        for row, line in zip(rows, reader.data.data_lines, strict=True)
    ]
    return grid._replace(rows=[header, *rows])


def _mask(table: Any, title: str, is_null: Any) -> None:
    import numpy as np
    from astropy.table import MaskedColumn

    if np.any(is_null):
        is_hidden = np.ma.getmaskarray(table[title]) | np.ma.filled(is_null, False)
        table[title] = MaskedColumn(table[title], mask=is_hidden)


def _overflow(line: str, spans: list[tuple[int, int]]) -> str:
    """astropy cuts fixed columns out of a line, and would drop a digit that stands between them."""
    for start, end in spans:
        for outside in (start - 1, end):
            letter = line[outside : outside + 1] if outside >= 0 else ""
            if letter.strip(" |:") and not any(low <= outside < high for low, high in spans):
                return f"{letter!r} at character {outside + 1} lies outside the declared columns"
    return ""


def read_fits(data: bytes) -> list[Grid]:
    """The file's tables, each under the name of its extension or else its number."""
    from astropy.io import fits

    grids = []
    with reading("FITS"), fits.open(io.BytesIO(data)) as units:
        for number, unit in enumerate(units):
            if isinstance(unit, fits.BinTableHDU | fits.TableHDU):
                rows = unit.header["NAXIS2"]
                check_size(rows=rows, cells=rows * unit.header["TFIELDS"])
                grid = table_grid(_fits_table(unit), unit.name or str(number))
                grids.append(grid._replace(meta={**_cards(units[0]), **_cards(unit)}))
    if not grids:
        raise InputError("the FITS file holds no table, or is cut short")
    return grids


def _fits_table(unit: Any) -> Any:
    """TNULL is a stored value, but astropy compares it with the values that it has scaled."""
    import numpy as np
    from astropy.table import Table

    stored, nulls = unit.data.view(np.ndarray), {}
    for column in unit.columns:
        if column.null in (None, ""):
            continue
        cells = stored[column.name]
        if cells.dtype.kind == "S":  # in an ASCII table
            nulls[column.name] = np.char.strip(cells) == str(column.null).strip().encode()
        else:
            nulls[column.name] = cells == column.null
        unit.data.field(column.name)  # converts the column while its null is still known
        column.null = None
    # astropy writes a Time as pairs of numbers. Other times stay numbers, on the file's own axis.
    has_pairs = any(column.coord_type and column.format == "2D" for column in unit.columns)
    table = Table.read(unit, unit_parse_strict="silent", astropy_native=has_pairs)
    for title in nulls.keys() & set(table.colnames):
        _mask(table, title, nulls[title])
    return table


def _cards(unit: Any) -> dict[str, Any]:
    """The keywords of a header, but for those that astropy cannot parse."""
    from astropy.io.fits import VerifyError

    cards = {}
    for card in unit.header.cards:
        with suppress(VerifyError):
            cards[card.keyword] = card.value
    return cards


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
