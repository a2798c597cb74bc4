"""Units that stand apart from the titles: in a row under the header, or in a typed table."""

import re

from flareseis.errors import InputError
from flareseis.events.titles import (
    ERROR_PARTS,
    FLAG_PARTS,
    LOGARITHM,
    STARTS_WITH_NUMBER,
    USUAL_UNIT,
    Column,
    Part,
    Standing,
    bare_unit,
)
from flareseis.events.units import is_same_unit, is_unit_of
from flareseis.reader.grid import Row
from flareseis.reader.typography import is_missing, plain

_LOGARITHMIC = re.compile(rf"[(\[]?(?:dex[ (]+|{LOGARITHM})(.+?)[)\]]*", re.IGNORECASE)
_DECIMAL_FACTOR = re.compile(r"(0\.0*1)(?=[a-zA-Z])")  # as in VizieR's 0.1s


def split_off_units(columns: list[Column], body: list[Row]) -> tuple[list[str], list[Row]]:
    """The units in the first row of `body`, if that is what it holds, and the rows of events."""
    if not body:
        return [], body
    units = ["" if is_missing(str(cell)) else plain(str(cell)) for cell in body[0].cells]
    under = [(c, unit) for c in columns if c.position < len(units) and (unit := units[c.position])]
    sure = [(column, unit) for column, unit in under if column.standing is not Standing.TENTATIVE]
    fitting = [_fits(column, unit) for column, unit in sure]
    if not sure:  # the titles that mean something else may have any unit, but no number
        fitting = [_fits(column, unit) for column, unit in under if unit[0].isdigit()]
        fitting.append(any(_fits(column, unit) for column, unit in under))
    if not fitting or not all(fitting):
        return [], body
    # 1e9 cm-3 is a unit above bare numbers, and otherwise a value.
    if all(unit[0].isdigit() for _, unit in under) and not _has_bare_numbers(under, body[1:]):
        return [], body
    return units, body[1:]


def _has_bare_numbers(under: list[tuple[Column, str]], rows: list[Row]) -> bool:
    cells = (str(row.cell(column.position)) for row in rows for column, _ in under)
    return any(re.fullmatch(r"[\d.,]+", cell) for cell in cells)


def with_units(columns: list[Column], units: list[str]) -> list[Column]:
    columns = [_with_unit(c, units[c.position] if c.position < len(units) else "") for c in columns]
    logarithms = {c.subject for c in columns if c.is_log and c.part is Part.VALUE}
    return [
        column._replace(is_log=True)
        if column.part in ERROR_PARTS and column.subject in logarithms and not column.unit
        else column
        for column in columns
    ]


def _unit_in(text: str) -> tuple[str, bool]:
    """The unit, and whether the column holds logarithms in it."""
    if logarithmic := _LOGARITHMIC.fullmatch(text):
        return bare_unit(logarithmic[1]), True
    return bare_unit(_DECIMAL_FACTOR.sub(r"\1e0 ", text)), False


def _fits(column: Column, text: str) -> bool:
    unit, _ = _unit_in(text)
    if not unit:
        return text in ("[-]", "(-)", "[]", "()")
    if STARTS_WITH_NUMBER.match(unit):
        return False
    if column.lacks_mode:
        return bool(USUAL_UNIT.fullmatch(unit))
    is_relative = column.part in ERROR_PARTS and unit == "%"
    return is_relative or unit == "dex" or is_unit_of(unit, column.observable)


def _with_unit(column: Column, text: str) -> Column:
    unit, is_log = _unit_in(text)
    if column.part in FLAG_PARTS:
        return column
    if in_title := _LOGARITHMIC.fullmatch(column.unit):
        column = column._replace(unit=in_title[1], is_log=True)
    column = column._replace(is_log=column.is_log or is_log)
    if not unit or (unit == "dex" and column.is_log):
        return column._replace(unit=column.unit or column.assumed_unit)
    if column.unit and not is_same_unit(column.unit, unit):
        raise InputError(
            f"column {column.title!r} is named in {column.unit!r}, but has another unit, {unit!r}"
        )
    return column._replace(unit=unit)
