"""ECSV, CDS and MRT, IPAC and FITS, read by astropy.

astropy takes any single string for a file name or a URL, so it only ever gets lines or bytes.
"""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import dropwhile
from typing import Any

from flareseis.errors import InputError
from flareseis.quiet import quietly
from flareseis.reader.grid import HEADER_SEARCH_ROWS, Grid, check_size, is_number
from flareseis.reader.typed import table_grid

FITS_SIGNATURE = b"SIMPLE  ="

_BYTE_BY_BYTE = re.compile("Byte-by-byte Description", re.IGNORECASE)
_IPAC_TYPES = re.compile(r"\|(?:[ -]*(?:c|char|d|double|date|i|int|l|long|f|float|r|real)[ -]*\|)+")


@contextmanager
def reading(format_name: str) -> Iterator[None]:
    """Turn astropy's many kinds of exception into an InputError."""
    try:
        with quietly():
            yield
    except (InputError, ImportError):
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:300] or type(error).__name__
        raise InputError(f"the file is not a readable {format_name} table: {cause}") from error


def read_text_format(lines: list[str], notes: list[str]) -> Grid | None:
    """The table, if the lines are in one of astropy's text formats."""
    filled = [line for line in lines if line.strip()]
    if filled and re.match(r"\s*# ?%ECSV", filled[0]):
        _note_hidden_rows(filled, notes)
        return _read(filled, "ECSV")
    if any(map(_BYTE_BY_BYTE.match, filled)):
        return _read(filled, "CDS")
    start = _ipac_start(filled)
    return None if start is None else _read(filled[start:], "IPAC")


def _note_hidden_rows(lines: list[str], notes: list[str]) -> None:
    """astropy writes the name #1 without quotes, and then takes its row for a comment."""
    titles_and_rows = dropwhile(lambda line: line.lstrip().startswith("#"), lines)
    if hidden := [line.strip() for line in titles_and_rows if line.lstrip().startswith("#")]:
        notes.append(
            f"lines among the rows are skipped as comments: {len(hidden)}, the first being "
            f"{hidden[0][:40]!r}; put quotes round a name that starts with #"
        )


def _ipac_start(lines: list[str]) -> int | None:
    """IPAC has bars in its header only, which tells it from Markdown."""
    top = [line.rstrip() for line in lines[:HEADER_SEARCH_ROWS]]
    barred = [index for index, line in enumerate(top) if line.startswith("|")]
    if not barred or barred[-1] == len(top) - 1 or "|" in top[barred[-1] + 1]:
        return None
    is_ipac = len(barred) == 1 or _IPAC_TYPES.fullmatch(top[barred[1]].lower())
    return barred[0] if is_ipac else None


def _read(lines: list[str], format_name: str) -> Grid:
    from astropy.io import ascii

    classes = {"ECSV": ascii.Ecsv, "CDS": ascii.Cds, "IPAC": ascii.Ipac}
    with reading(format_name):
        reader = ascii.get_reader(reader_cls=classes[format_name], fill_values=[("", "0")])
        table = reader.read(lines)
        if format_name == "ECSV":
            return table_grid(table)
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
    table = Table.read(unit, unit_parse_strict="silent")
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
