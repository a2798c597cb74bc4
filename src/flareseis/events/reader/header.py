"""What the cells of a header row mean: which quantity, value or error, and in which unit."""

import difflib
import re
from typing import NamedTuple

from flareseis.errors import InputError
from flareseis.events.cells import is_missing, tidy
from flareseis.events.quantities import QUANTITIES, Observable
from flareseis.events.reader.grid import Cell, Row
from flareseis.events.units import unit_factor

HEADER_SEARCH_ROWS = 200

_LONGEST_TITLE = 80
_GAP = r"[ _.-]*"
_ERROR = r"(?:error|err|uncertainty|unc|sigma)"
_NAME_TITLES = ("name", "eventname", "event", "eventid", "id", "label")  # best first
_SPELLINGS = {name: name.replace("_", _GAP) for name in QUANTITIES} | {
    "length": f"(?:loop{_GAP})?length",
    "radius": f"(?:loop{_GAP}|minor{_GAP})?radius",
    "diameter": f"(?:loop{_GAP})?diameter",
    "electron_density": rf"electron{_GAP}(?:number{_GAP})?density|n_?e(?![a-z])",
}
_TITLE = re.compile(
    rf"(?P<before>{_ERROR}{_GAP}|e_)?"
    rf"(?:{'|'.join(f'(?P<{name}>{spelling})' for name, spelling in _SPELLINGS.items())})"
    rf"(?P<between>{_GAP}{_ERROR})?(?P<unit>.*?)(?P<after>[ _.-]+{_ERROR})?",
    re.IGNORECASE,
)
_SCALED_UNIT = re.compile(r"(?:[x×] ?)?(?:10\^|1e)(\d{1,2})[ _]*", re.IGNORECASE)


class Column(NamedTuple):
    """A column of values or errors. `subject` is the name of a quantity, or `diameter`."""

    position: int
    title: str
    subject: str
    is_error: bool
    unit: str

    @property
    def observable(self) -> Observable:
        return QUANTITIES["radius" if self.subject == "diameter" else self.subject]


class Header(NamedTuple):
    """The columns in use, by subject."""

    name_position: int | None
    values: dict[str, Column]
    errors: dict[str, Column]


class Rank(NamedTuple):
    """How much a row looks like the header. In this order, a comment wins only by default."""

    is_clear: bool = False
    known_titles: int = 0
    is_uncommented: bool = False


def header_rank(row: Row) -> Rank:
    titles = _titles(row)
    columns = _columns(titles)
    if not columns:
        return Rank()
    score = len(columns) + (_name_position(titles) is not None)
    return Rank(score > 1 and not row.is_comment, score, not row.is_comment)


def read_header(row: Row, body: list[Row], notes: list[str]) -> tuple[Header, list[Row]]:
    """The header, and the rows of `body` that hold events: all but a first row of units."""
    titles = _titles(row)
    columns = _columns(titles)
    if body and _holds_units(body[0], columns):
        columns = [_with_unit(column, str(body[0].cell(column.position))) for column in columns]
        body = body[1:]
    faults = {column: _unit_fault(column, columns) for column in columns}
    header = Header(_name_position(titles), {}, {})
    for column in columns:
        if not faults[column]:
            _add(header, column)
    for column in columns:
        _check_column(column, faults[column], header, body)
    used = {header.name_position, *(column.position for column in columns if not faults[column])}
    notes.extend(_notes_on_unused(titles, used, header, body))
    return header, body


def _titles(row: Row) -> list[str]:
    titles = [tidy(str(cell)[: _LONGEST_TITLE + 1]) for cell in row.cells]
    return [titles[0].lstrip("#%/ "), *titles[1:]]


def _columns(titles: list[str]) -> list[Column]:
    columns = []
    for position, title in enumerate(titles):
        if len(title) <= _LONGEST_TITLE and (match := _TITLE.fullmatch(title)):
            subject = next(name for name in _SPELLINGS if match[name])
            is_error = any(match.group("before", "between", "after"))
            columns.append(Column(position, title, subject, is_error, _bare_unit(match["unit"])))
    return columns


def _bare_unit(text: str) -> str:
    """The unit in `_km`, ` (km)`, ` [km]`, `, km`, ` / km` or ` in km`."""
    unit = re.sub(r"^in[ _]", "", text.strip(" _.,:/-()[]*"), flags=re.IGNORECASE)
    if unit.lower() in {"percent", "pct"}:
        return "%"
    scale = _SCALED_UNIT.match(unit)
    return f"1e{scale[1]} {unit[scale.end() :]}" if scale else unit


def _name_position(titles: list[str]) -> int | None:
    plain = [re.sub(r"[ _.:*-]", "", title).lower() for title in titles]
    return next((plain.index(name) for name in _NAME_TITLES if name in plain), None)


def _holds_units(row: Row, columns: list[Column]) -> bool:
    """Whether the row has a fitting unit, and nothing else, under the measured columns."""
    cells = {column: str(row.cell(column.position)) for column in columns}
    units = [c._replace(unit=_bare_unit(tidy(x))) for c, x in cells.items() if not is_missing(x)]
    return bool(units) and all(c.unit and not _unit_fault(c, columns) for c in units)


def _with_unit(column: Column, cell: str) -> Column:
    if is_missing(cell):
        return column
    unit = _bare_unit(tidy(cell))
    if column.unit and column.unit != unit:
        raise InputError(f"column {column.title!r} has another unit, {unit!r}, in the row below")
    return column._replace(unit=unit)


def _unit_fault(column: Column, columns: list[Column]) -> str:
    if not column.unit or (column.is_error and column.unit == "%"):
        return ""
    if column.unit.lower() == "min" and any(
        other.subject == column.subject and other.unit.lower() == "max" for other in columns
    ):
        return "beside a max column, min could mean minimum or minutes"
    # astropy would take the 2 of `length_2_km` for a factor.
    if re.match(r"[\d.+-](?!/|e\d+ \D)", column.unit):
        return f"{column.unit!r} is not a unit"
    try:
        unit_factor(column.unit, column.observable)
    except InputError as error:
        return str(error)
    return ""


def _add(header: Header, column: Column) -> None:
    group = header.errors if column.is_error else header.values
    first = group.setdefault(column.subject, column)
    if first is not column:
        raise InputError(
            f"columns {first.position + 1} ({first.title!r}) and {column.position + 1} "
            f"({column.title!r}) give the same quantity; remove or rename one"
        )


def _check_column(column: Column, fault: str, header: Header, body: list[Row]) -> None:
    """Refuse a column whose numbers could not be used in any row."""
    cells = [str(row.cell(column.position)) for row in body]
    numbers = [cell for cell in cells if re.match(r"[~(±]?[.,]?\d", cell)]
    group = header.errors if column.is_error else header.values
    if fault and numbers and column.subject not in group:
        raise InputError(f"column {column.title!r}: {fault}; correct the unit or rename the column")
    if not column.unit and numbers and all(map(_is_bare_number, numbers)):
        raise InputError(
            f"column {column.title!r} has no unit; give it in the header, as in "
            f"'{column.title} ({column.observable.unit})', or in every cell"
        )


def _is_bare_number(cell: Cell) -> bool:
    return re.fullmatch(r"[\d\s.,eE±+/-]+", str(cell)) is not None


def _notes_on_unused(
    titles: list[str], used: set[int | None], header: Header, body: list[Row]
) -> list[str]:
    filled = {position for row in body for position, cell in enumerate(row.cells) if cell != ""}
    absent = [name for name in QUANTITIES if name not in header.values]
    notes, ignored = [], []
    for position in sorted(filled - used):
        title = titles[position] if position < len(titles) else ""
        words = re.sub(r"\W+", "_", re.split(r"[(\[]", title)[0].lower()).strip("_")
        if close := difflib.get_close_matches(words, absent, n=1, cutoff=0.6):
            notes.append(f"column {title!r} is ignored; did you mean {close[0]!r}, with a unit?")
        else:
            ignored.append(repr(title) if title else f"{position + 1} (no title)")
    if ignored:
        notes.append(f"ignored columns: {', '.join(ignored)}")
    return notes
