"""From a path, a stream or a table in memory to a grid.

A file's format is told by its content, and never by its name. `READERS` lists the formats.
"""

import fnmatch
import gzip
import io
import json
import os
import re
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from flareseis.errors import InputError
from flareseis.io import astropy_tables, excel, markup
from flareseis.io.delimited import decode, read_delimited, split_lines
from flareseis.io.grid import MAX_FILE_BYTES, Grid, Ranker, Row, as_cell, best_rank, check_size
from flareseis.text import terminal_text

_GZIP = b"\x1f\x8b"
_PACKED = _GZIP + rb"|BZh\d1AY|\xfd7zXZ|\x1f\x9d"  # or bzip2, xz or compress
# In a CDS ReadMe: the files' names, then the columns between rules.
_DESCRIPTION = re.compile(
    r"^Byte-by-byte Description of file: *(.+)\n(?:(?:(?![-=]{6}).*\n)*+[-=]{6}.*\n?){3}",
    re.I | re.M,
)


@dataclass
class Source:
    """A file as a reader gets it. Asking for the `text` of a binary file raises InputError."""

    content: bytes
    path: Path | None  # None for a stream
    encoding: str | None  # as the user stated it
    notes: list[str]  # a reader adds whatever it had to assume
    rank: Ranker | None  # tells a header, if the caller knows its titles

    @cached_property
    def text(self) -> str:
        encoding = self.encoding or astropy_tables.declared_encoding(self.content)
        return decode(self.content, encoding, self.notes)

    @cached_property
    def lines(self) -> list[str]:
        return split_lines(self.text)


class Reader(NamedTuple):
    """How a format is told from the others, and how a file of it gives its tables or sheets."""

    recognises: Callable[[Source], bool]
    read: Callable[[Source], list[Grid]]


def _starts_with(signature: bytes) -> Callable[[Source], bool]:
    return lambda file: file.content.startswith(signature)


def _read_records(file: Source) -> list[Grid]:
    """A JSON list with an object for each row, as `fit --mode` and pandas write it."""
    try:
        records = [dict(record) for record in json.loads(file.text)]
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"this is not a JSON list with an object for each row: {error}") from None
    titles = list(dict.fromkeys(title for record in records for title in record))
    check_size(rows=len(records), cells=len(records) * len(titles))
    rows = [titles, *([record.get(title) for title in titles] for record in records)]
    numbered = [Row(number, list(map(as_cell, cells))) for number, cells in enumerate(rows)]
    return [Grid(numbered, units=[""] * len(titles), prefers_point=True)]


def _refusal(advice: str) -> Callable[[Source], list[Grid]]:
    def refuse(_: Source) -> list[Grid]:
        raise InputError(advice)

    return refuse


def _read_plain_text(file: Source) -> list[Grid]:
    grid = read_delimited(file.lines, file.rank)
    starts_with_numbers = grid.rows and grid.rows[0].has_numbers
    if file.path and starts_with_numbers:
        has_header = file.rank and best_rank(grid, file.rank).known_titles
        if not has_header and (columns := _description_in_readme(file.path)):
            file.notes.append("the columns are taken from the ReadMe beside the file")
            return [astropy_tables.read_cds([*columns, *file.lines])]
    return [grid]


#: The first that recognises a file reads it. Binary formats come first, and plain text last.
READERS = {
    "xlsx": Reader(_starts_with(b"PK\x03\x04"), lambda file: excel.read_sheets(file.content)),
    "FITS": Reader(_starts_with(b"SIMPLE  ="), lambda file: astropy_tables.read_fits(file.content)),
    "xls": Reader(
        _starts_with(b"\xd0\xcf\x11\xe0"),
        _refusal("this is an xls or password-protected workbook; save it as xlsx or CSV"),
    ),
    "netCDF": Reader(
        lambda file: file.content.startswith((b"\x89HDF", b"CDF\1", b"CDF\2", b"\xcd\xf3\0\1")),
        _refusal("of netCDF, HDF5 and CDF files, only GOES' netCDF-4 is read; save this as CSV"),
    ),
    "packed": Reader(
        lambda file: re.match(_PACKED, file.content) is not None,
        _refusal("the file is packed twice, or not by gzip; unpack it first"),
    ),
    "VOTable": Reader(
        lambda file: astropy_tables.is_votable(file.text),
        lambda file: astropy_tables.read_votable(file.text),
    ),
    "HTML": Reader(
        lambda file: markup.is_web_page(file.text), lambda file: markup.read_web_page(file.text)
    ),
    "JSON records": Reader(lambda file: bool(re.match(r"\s*\[\s*\{", file.text)), _read_records),
    "ECSV": Reader(
        lambda file: astropy_tables.is_ecsv(file.lines),
        lambda file: [astropy_tables.read_ecsv(file.lines, file.notes)],
    ),
    "CDS": Reader(
        lambda file: astropy_tables.is_cds(file.lines),
        lambda file: [astropy_tables.read_cds(file.lines)],
    ),
    "IPAC": Reader(
        lambda file: astropy_tables.is_ipac(file.lines),
        lambda file: [astropy_tables.read_ipac(file.lines)],
    ),
    "LaTeX": Reader(
        lambda file: markup.is_latex(file.lines), lambda file: [markup.read_latex(file.lines)]
    ),
    "plain text": Reader(lambda _: True, _read_plain_text),
}


def read_grids(
    source: Any,
    encoding: str | None,
    notes: list[str],
    rank: Ranker | None = None,
    readers: Mapping[str, Reader] = READERS,
) -> list[Grid]:
    """The file's tables or sheets. `rank` tells a header, by which text is split into cells."""
    if grid := astropy_tables.grid_in_memory(source):
        return [grid]
    if isinstance(source, str | os.PathLike):
        file = Source(_read_file(source), Path(source), encoding, notes, rank)
    elif hasattr(source, "read"):
        file = Source(_read_stream(source), None, encoding, notes, rank)
    else:
        raise InputError(
            "expected a path, an open file, a DataFrame or an astropy table, "
            f"not {type(source).__name__}"
        )
    if file.content.startswith(_GZIP):
        with gzip.open(io.BytesIO(file.content)) as unpacked:
            file.content = _read_stream(unpacked, "the unpacked file")
    reader = next(reader for reader in readers.values() if reader.recognises(file))
    return reader.read(file)


def choose_sheet(
    grids: list[Grid], name: str | None, merit: Callable[[Grid], tuple[int, ...]], notes: list[str]
) -> Grid:
    """The sheet of this name, or else the first of those with the most merit."""
    if name is not None and any(grid.sheet for grid in grids):
        chosen = next((grid for grid in grids if grid.sheet == name), None)
        if chosen is None:
            raise InputError(f"there is no sheet {name!r} among {[grid.sheet for grid in grids]}")
    elif len(grids) > 1 and (tables := [grid for grid in grids if any(merit(grid))]):
        chosen = max(tables, key=merit)
        if others := [repr(grid.sheet) for grid in tables if grid is not chosen]:
            notes.append(f"only sheet {chosen.sheet!r} is read, not {', '.join(others)}")
    else:
        chosen = next((grid for grid in grids if grid.rows), Grid([]))
    return chosen.read_whole() if chosen.read_whole else chosen


@contextmanager
def naming_the_file(source: object) -> Iterator[None]:
    """Put the path, if the source is one, before the message of an InputError."""
    try:
        yield
    except InputError as error:
        if not isinstance(source, str | os.PathLike):
            raise
        raise InputError(f"{terminal_text(os.fspath(source))}: {error}") from None


def _read_file(path: str | os.PathLike[str]) -> bytes:
    try:
        with Path(path).open("rb") as file:
            return _read_stream(file)
    except OSError as error:
        advice = "; only local files are read, so download it first" if "://" in str(path) else ""
        raise InputError(f"cannot read the file: {error.strerror}{advice}") from None


def _read_stream(stream: Any, what: str = "the file") -> bytes:
    """Text, which is decoded already, comes back as UTF-8 with a mark that says so."""
    try:
        pieces, size = [], 0
        while size <= MAX_FILE_BYTES and (piece := stream.read(MAX_FILE_BYTES + 1 - size)):
            pieces.append(piece)
            size += len(piece.encode("utf-8", "replace") if isinstance(piece, str) else piece)
    except (OSError, ValueError, EOFError, zlib.error) as error:  # closed, misencoded or damaged
        raise InputError(f"cannot read the file: {error}") from None
    if size > MAX_FILE_BYTES:
        raise InputError(f"{what} is past the limit of {MAX_FILE_BYTES / 1e6:g} MB; split it")
    if pieces and isinstance(pieces[0], str):
        return "".join(pieces).encode("utf-8-sig", "replace")
    return b"".join(pieces)


def _description_in_readme(path: Path) -> list[str]:
    """A CDS data file has no header: its columns are described in the ReadMe beside it."""
    readme = path.with_name("ReadMe")
    content = _read_file(readme) if readme.is_file() else b""
    text = "\n".join(split_lines(decode(content, None, [])))
    for description in _DESCRIPTION.finditer(text):
        if any(fnmatch.fnmatch(path.name, name) for name in re.split("[, ]+", description[1])):
            return description[0].splitlines()
    return []
