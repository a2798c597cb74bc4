"""Reading a two-column text file of radii and densities."""

import codecs
import re
import unicodedata
from os import PathLike
from pathlib import Path

import numpy as np

from flareseis.arrays import Real
from flareseis.errors import InputError

_MAX_BYTES = 50_000_000  # about a million points
_MISSING = {"", "-", "--", "na", "n/a", "nan", "none", "null"}
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([ed][+-]?\d+)?", re.ASCII)
_SHEET_ERROR = re.compile(r"#(div/0!|name\?|null!|num!|ref!|value!|n/a)")
_COMMENT = re.compile(r"^\s*\"?[#%!].*|\s#.*|^```.*")
_DENSITY_NAME = re.compile(r"dens|rho|ρ|^n_?e?\b")


def read_columns(path: str | PathLike[str]) -> tuple[Real, Real]:
    """Radius and density, with NaN for an empty cell. Lines of words may stand above them.

    Cells are parted by semicolons, tabs, commas or spaces; a decimal comma needs another divider.
    """
    rows: list[list[float]] = []
    header: list[str] = []
    for number, line in enumerate(_text(Path(path)).splitlines(), start=1):
        plain = unicodedata.normalize("NFKC", line).lower().replace("−", "-")
        cells = _cells(_COMMENT.sub("", _SHEET_ERROR.sub("nan", plain)))
        if not any(cells):
            continue
        is_value = [cell in _MISSING or bool(_NUMBER.fullmatch(cell)) for cell in cells]
        if not rows and not _looks_like_data(cells):
            header = cells if any(cell not in _MISSING for cell in cells) else header
        elif len(cells) == 2 and all(is_value):
            rows.append([_value(cell) for cell in cells])
        else:
            raise InputError(
                f"{path}, line {number}: expected two numbers, a radius and a density, "
                f"got {line.strip()[:60]!r}"
            )
    if not rows:
        raise InputError(f"{path} has no rows of two numbers, a radius and a density")
    first, second = np.array(rows).T
    named_density = [bool(_DENSITY_NAME.search(cell)) for cell in header]
    return (second, first) if named_density == [True, False] else (first, second)


def _looks_like_data(cells: list[str]) -> bool:
    """A first row with a spoilt radius must not pass for a heading, as "Loop 3" does."""
    if _NUMBER.fullmatch(cells[0]):
        return True
    spoilt = cells[0] in _MISSING or re.search(r"\d|^[+-]?inf(inity)?$", cells[0])
    return len(cells) == 2 and bool(spoilt and _NUMBER.fullmatch(cells[1]))


def _text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(_MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > _MAX_BYTES:
        raise InputError(f"{path} is larger than {_MAX_BYTES // 10**6} MB; use fewer points")
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    # Other code pages differ only in the words, which are not used.
    text = data.decode("utf-16" if is_wide else "utf-8-sig", "replace").rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError(f"{path} is not a text table; save it as CSV")
    return text


def _cells(line: str) -> list[str]:
    if ";" in line or "\t" in line.strip():
        cells = re.split(r";|\t+", line if ";" in line else line.strip())
    elif re.search(r"\"\s*,|,\s*\"", line):  # quotes may shield a decimal comma
        cells = re.split(r",(?=(?:[^\"]*\"[^\"]*\")*[^\"]*$)", line)
    elif "," in line and not re.fullmatch(r"\s*\S*\d\s+[+-]?\d\S*\s*", line):
        cells = line.split(",")
    else:
        cells = line.split() + [""] * (len(line.split()) == 1 and "\t" in line)
        if line.startswith("\t") and cells[-1:] == [""]:
            cells.reverse()
    cells = [cell.strip().strip("\"'").strip() for cell in cells]
    while len(cells) > 2 and not cells[-1]:  # a spreadsheet's empty columns
        cells.pop()
    return cells


def _value(cell: str) -> float:
    return np.nan if cell in _MISSING else float(cell.replace(",", ".").replace("d", "e"))
