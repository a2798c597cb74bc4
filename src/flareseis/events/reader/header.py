"""Settle which of a header's columns are used, and in which units."""

import re
from typing import NamedTuple

from flareseis.errors import InputError
from flareseis.events.assembly import cell_reader
from flareseis.events.reader.naming import Titles
from flareseis.events.reader.other_meanings import other_meaning
from flareseis.events.reader.unit_rows import with_units
from flareseis.events.titles import (
    ERROR_PARTS,
    FLAG_PARTS,
    STARTS_WITH_NUMBER,
    Column,
    Part,
    Standing,
)
from flareseis.events.units import is_unit_of, unit_factor
from flareseis.reader.grid import Row
from flareseis.reader.typography import is_missing, plain

_VALUE_PARTS = (Part.VALUE, Part.LOWER, Part.UPPER)
_MODE_ADVICE = "say whose it is with --mode kink or --mode sausage"
_CELLS_TRIED = 50  # of a column whose title might mean something else


class Header(NamedTuple):
    """The columns in use, and why others that look like measurements are not."""

    titles: Titles
    units: list[str]  # those that stand apart from the titles
    columns: list[Column]
    reasons: dict[int, str]


def read_header(titles: Titles, units: list[str], body: list[Row], scale: str | None) -> Header:
    columns = with_units(titles.columns, units)
    reasons = {c.position: _MODE_ADVICE for c in columns if c.lacks_mode}
    reasons |= {c.position: why for c in columns if (why := other_meaning(c, titles.texts))}
    unclear = [column for column in columns if column.position in reasons]
    columns = [column for column in columns if column.position not in reasons]
    faults = {column: _unit_fault(column, columns, titles, scale) for column in columns}
    for column in columns:
        if column.standing is Standing.TENTATIVE:
            fault = (
                faults[column] or _missing_unit(column, body) or _no_reading(column, body, scale)
            )
            if fault:
                faults[column] = reasons[column.position] = fault
    used = _outranking([column for column in columns if not faults[column]])
    # The errors and flags of a column that is left unused go with it.
    dropped = {
        c.subject for c in unclear + columns if c.position in reasons and c.part in _VALUE_PARTS
    }
    dropped -= {column.subject for column in used if column.part in _VALUE_PARTS}
    used = [c for c in used if c.subject not in dropped or c.standing is not Standing.TENTATIVE]
    for column in columns:
        if column in used:
            fault = _missing_unit(column, body)
            if fault:
                raise InputError(f"column {column.title!r} has {fault}")
        elif faults[column] and column.position not in reasons and _is_lost(column, used, body):
            raise InputError(
                f"column {column.title!r}: {faults[column]}; correct the unit or rename the column"
            )
    return Header(titles, units, used, reasons)


def _outranking(columns: list[Column]) -> list[Column]:
    """Of two columns for one thing, the user's choice beats a full name, and that a symbol."""
    used: dict[tuple[str, Part, bool], Column] = {}
    with_values = {(c.subject, c.standing) for c in columns if c.part in _VALUE_PARTS}
    for column in sorted(columns, key=lambda column: column.standing, reverse=True):
        rivals = [standing for subject, standing in with_values if subject == column.subject]
        if column.standing in rivals and column.standing < max(rivals):
            continue
        first = used.setdefault((column.subject, column.part, column.unit == "dex"), column)
        # Catalogues often give both T and log T.
        is_restated = column.standing is Standing.TENTATIVE and first.is_log != column.is_log
        if first is not column and first.standing is column.standing and not is_restated:
            raise InputError(
                f"columns {first.position + 1} ({first.title!r}) and {column.position + 1} "
                f"({column.title!r}) give the same quantity; remove or rename one"
            )
    return sorted(used.values(), key=lambda column: column.position)


def _unit_fault(column: Column, columns: list[Column], titles: Titles, scale: str | None) -> str:
    if column.is_log and column.observable.log_unit is None:
        return "this quantity cannot be given as a logarithm"
    if not column.unit or (column.part in ERROR_PARTS and column.unit in ("%", "dex")):
        return ""
    if column.part in FLAG_PARTS:
        return "a flag has no unit"
    if column.unit.lower() == "min" and column.standing is not Standing.CHOSEN:
        twin = "max".join(column.title.lower().rsplit("min", 1))
        others = [text.lower() for text in titles.texts if text != column.title]
        others += [twin for c in columns if c.subject == column.subject and c.unit.lower() == "max"]
        if twin in others:
            return "beside a max column, min could mean minimum or minutes"
    if STARTS_WITH_NUMBER.match(column.unit):
        return f"{column.unit!r} is not a unit"
    if column.part in ERROR_PARTS and not column.is_log and _has_log_value(column, columns):
        return "the error of a logarithm must be in dex"
    try:
        unit_factor(column.unit, column.observable, scale)
    except InputError as error:
        return str(error)
    return ""


def _has_log_value(column: Column, columns: list[Column]) -> bool:
    values = [c for c in columns if c.subject == column.subject and c.part is Part.VALUE]
    return bool(values) and all(value.is_log for value in values)


def _numbers(column: Column, body: list[Row]) -> list[str]:
    cells = (plain(str(row.cell(column.position))) for row in body)
    return [cell for cell in cells if re.match(r"[~(±<>]? ?[.,]?\d", cell)]


def _missing_unit(column: Column, body: list[Row]) -> str:
    observable = column.observable
    needs_none = column.is_log and (observable.log_unit or column.part in ERROR_PARTS)
    if column.unit or not observable.unit or column.part in FLAG_PARTS or needs_none:
        return ""
    labels = {getattr(row.cell(column.position), "label", "") for row in body} - {""}
    if any(label == "%" or is_unit_of(label, observable) for label in labels):
        return ""
    numbers = _numbers(column, body)
    if not numbers or not all(re.fullmatch(r"[\d\s.,eE±+/<>^_-]+", cell) for cell in numbers):
        return ""
    log = "log_" if column.is_log else ""
    target = "_".join(filter(None, (log + column.subject, column.part, observable.unit)))
    return (
        f"no unit; give it in the header, as in '{column.title} ({observable.unit})', in every "
        f"cell, or with --column '{column.title}={target}'"
    )


def _no_reading(column: Column, body: list[Row], scale: str | None) -> str:
    """Why the column cannot hold its quantity, if none of its first cells reads as one."""
    if column.part is not Part.VALUE:
        return ""
    cells = (row.cell(column.position) for row in body)
    causes = []
    for cell in (cell for cell in cells if not is_missing(str(cell))):
        try:
            cell_reader(column, ".", scale).measurement(cell)
        except InputError as error:
            causes.append(str(error))
            if len(causes) == _CELLS_TRIED:
                break
        else:
            return ""
    return next(iter(causes), "")


def _is_lost(column: Column, used: list[Column], body: list[Row]) -> bool:
    """Whether the column has numbers for which no other column stands in."""
    is_error = column.part in ERROR_PARTS
    has_stand_in = any(
        other.subject == column.subject and (other.part in ERROR_PARTS) == is_error
        for other in used
    )
    return bool(_numbers(column, body)) and (column.standing is Standing.CHOSEN or not has_stand_in)
