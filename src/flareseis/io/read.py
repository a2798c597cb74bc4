"""From a path, a stream or a table in memory to a grid. The format is told by the content."""

import fnmatch
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from flareseis.errors import InputError
from flareseis.io.astropy_tables import (
    FITS_SIGNATURE,
    declared_encoding,
    grid_in_memory,
    is_votable,
    read_fits,
    read_text_format,
    read_votable,
)
from flareseis.io.delimited import decode, read_delimited, split_lines
from flareseis.io.grid import MAX_FILE_BYTES, Grid, Ranker, best_rank
from flareseis.io.markup import is_latex, is_web_page, read_latex, read_web_page
from flareseis.text import terminal_text

_ZIP_SIGNATURE = b"PK\x03\x04"
_REFUSED_SIGNATURES = {
    b"\xd0\xcf\x11\xe0": "this is an xls or password-protected workbook; save it as xlsx or CSV",
    b"\x1f\x8b": "the file is compressed with gzip; unpack it first",
}
# In a CDS ReadMe: the files' names, then the columns between rules.
_DESCRIPTION = re.compile(
    r"^Byte-by-byte Description of file: *(.+)\n(?:(?:(?![-=]{6}).*\n)*+[-=]{6}.*\n?){3}",
    re.I | re.M,
)


def read_grids(
    source: Any, encoding: str | None, notes: list[str], rank: Ranker | None = None
) -> list[Grid]:
    """The file's tables or sheets. `rank` tells a header, by which text is split into cells."""
    if grid := grid_in_memory(source):
        return [grid]
    is_path = isinstance(source, str | os.PathLike)
    if not is_path and not hasattr(source, "read"):
        raise InputError(
            "expected a path, an open file, a DataFrame or an astropy table, "
            f"not {type(source).__name__}"
        )
    content = _read_file(source) if is_path else _read_stream(source)
    if content.startswith(_ZIP_SIGNATURE):
        from flareseis.io.excel import read_sheets

        return read_sheets(content)
    if content.startswith(FITS_SIGNATURE):
        return read_fits(content)
    for signature, refusal in _REFUSED_SIGNATURES.items():
        if content.startswith(signature):
            raise InputError(refusal)
    text = decode(content, encoding or declared_encoding(content), notes)
    if is_votable(text):
        return read_votable(text)
    if is_web_page(text):
        return read_web_page(text)
    lines = split_lines(text)
    if grid := read_text_format(lines, notes):
        return [grid]
    if is_latex(lines):
        return [read_latex(lines)]
    grid = read_delimited(lines, rank)
    lacks_header = grid.rows and grid.rows[0].has_numbers
    if is_path and lacks_header and not (rank and best_rank(grid, rank).known_titles):
        return [_described_by_readme(Path(source), lines, notes) or grid]
    return [grid]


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


def _read_stream(stream: Any) -> bytes:
    """Text, which is decoded already, comes back as UTF-8 with a mark that says so."""
    try:
        pieces, size = [], 0
        while size <= MAX_FILE_BYTES and (piece := stream.read(MAX_FILE_BYTES + 1 - size)):
            pieces.append(piece)
            size += len(piece.encode("utf-8", "replace") if isinstance(piece, str) else piece)
    except (OSError, ValueError) as error:  # closed, or opened with the wrong encoding
        raise InputError(f"cannot read the file: {error}") from None
    if size > MAX_FILE_BYTES:
        raise InputError(f"the file is past the limit of {MAX_FILE_BYTES / 1e6:g} MB; split it")
    if pieces and isinstance(pieces[0], str):
        return "".join(pieces).encode("utf-8-sig", "replace")
    return b"".join(pieces)


def _described_by_readme(path: Path, lines: list[str], notes: list[str]) -> Grid | None:
    """A CDS data file has no header: its columns are described in the ReadMe beside it."""
    readme = path.with_name("ReadMe")
    content = _read_file(readme) if readme.is_file() else b""
    text = "\n".join(split_lines(decode(content, None, [])))
    for description in _DESCRIPTION.finditer(text):
        if any(fnmatch.fnmatch(path.name, name) for name in re.split("[, ]+", description[1])):
            notes.append("the columns are taken from the ReadMe beside the file")
            return read_text_format([*description[0].splitlines(), *lines], notes)
    return None
