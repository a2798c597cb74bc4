"""Join the cells of one row into measurements: values with their errors, limits and flags."""

import math
from collections.abc import Iterable, Mapping

from flareseis.errors import InputError
from flareseis.events.cells import CellReader, Error, with_errors
from flareseis.events.measurement import Form, Measurement
from flareseis.events.plausibility import checked
from flareseis.events.titles import ERROR_PARTS, Column, Part
from flareseis.reader.cells import Cell
from flareseis.reader.notation import LIMIT_SIGNS, Shape
from flareseis.reader.typography import is_missing, plain

_LIMIT_WORDS = LIMIT_SIGNS | {
    **dict.fromkeys(("lower", "lower limit"), Shape.LOWER_LIMIT),
    **dict.fromkeys(("upper", "upper limit"), Shape.UPPER_LIMIT),
}
_YES, _NO = {"true", "yes", "y", "1", "1.0", "undamped"}, {"false", "no", "n", "0", "0.0"}
_NO_LIMIT = _NO | {"=", "~", "≈"}

Entry = tuple[Column, CellReader, Cell]


class CellError(InputError):
    """A fault that one column is to blame for."""

    def __init__(self, column: Column, cause: str) -> None:
        super().__init__(cause)
        self.column = column


def cell_reader(column: Column, decimal: str | None, scale: str | None) -> CellReader:
    divisor = 2 if column.subject == "diameter" else 1
    return CellReader(column.observable, column.unit, decimal, scale, column.is_log, divisor)


def limit_shown(cell: Cell) -> Shape | None:
    """The limit that a flag such as `>` stands for."""
    return _LIMIT_WORDS.get(plain(cell).lower()) if isinstance(cell, str) else None


def assemble(entries: Iterable[Entry], notes: list[str]) -> dict[str, Measurement]:
    """The measurements in these cells, by quantity. Raises CellError."""
    by_subject: dict[str, dict[Part, Entry]] = {}
    for entry in entries:
        column, _, cell = entry
        if not (isinstance(cell, str) and is_missing(cell)):
            parts = by_subject.setdefault(column.subject, {})
            if parts.setdefault(column.part, entry) is not entry:
                raise CellError(column, f"{parts[column.part][0].title!r} gives the same quantity")
    found: dict[str, Measurement] = {}
    for parts in by_subject.values():
        if measurement := _measurement(parts, notes):
            column = next(iter(parts.values()))[0]
            other = found.setdefault(column.observable.name, measurement)
            if other is not measurement and not _agree(other, measurement):
                raise CellError(column, "the diameter is not twice the radius")
            if other.form is Form.VALUE:
                found[column.observable.name] = measurement
    return found


def _agree(one: Measurement, other: Measurement) -> bool:
    if one.has_value and other.has_value:
        return math.isclose(one.value, other.value)
    return math.isclose(one.low, other.low) and math.isclose(one.high, other.high)


def _measurement(parts: Mapping[Part, Entry], notes: list[str]) -> Measurement | None:
    """Each step adds some parts to what the earlier ones found."""
    measurement = None
    for step_parts, step in _STEPS:
        if blamed := [parts[part][0] for part in step_parts if part in parts]:
            try:
                measurement = step(measurement, parts, notes)
                measurement = measurement and checked(measurement, blamed[0].observable)
            except InputError as error:
                raise CellError(blamed[0], str(error)) from None
            if len(parts) == 1:
                break
    return measurement


def _value(_: Measurement | None, parts: Mapping[Part, Entry], notes: list[str]) -> Measurement:
    _column, reader, cell = parts[Part.VALUE]
    return reader.measurement(cell)


def _limits(
    so_far: Measurement | None, parts: Mapping[Part, Entry], notes: list[str]
) -> Measurement:
    ends = {}
    for part in parts.keys() & {Part.LOWER, Part.UPPER}:
        _, reader, cell = parts[part]
        end = reader.measurement(cell)
        if end.form is not Form.VALUE:
            raise InputError(f"{cell!r} should be a single number")
        ends[part] = end.value
    if len(ends) == 1 and so_far is None:
        [(part, number)] = ends.items()
        return (Measurement.at_least if part is Part.LOWER else Measurement.at_most)(number)
    if so_far is None:
        return Measurement.between(ends[Part.LOWER], ends[Part.UPPER])
    if len(ends) == 2 and so_far.has_value and ends[Part.LOWER] <= so_far.value <= ends[Part.UPPER]:
        notes.append(f"where {parts[Part.VALUE][0].title!r} has a value, its limits are not used")
        return so_far
    raise InputError("there is both a value and a limit; keep one")


def _limit_flag(
    so_far: Measurement | None, parts: Mapping[Part, Entry], notes: list[str]
) -> Measurement | None:
    cell = parts[Part.LIMIT_FLAG][2]
    if plain(str(cell)).lower() in _NO_LIMIT:
        return so_far
    shape = limit_shown(cell)
    if shape is None:
        raise InputError(f"{cell!r} does not say which limit it is; write < or >")
    if so_far is None or so_far.form is not Form.VALUE:
        raise InputError("a limit's flag needs a single number beside it")
    build = Measurement.at_least if shape is Shape.LOWER_LIMIT else Measurement.at_most
    return build(so_far.value)


def _undamped_flag(
    so_far: Measurement | None, parts: Mapping[Part, Entry], notes: list[str]
) -> Measurement | None:
    cell = parts[Part.UNDAMPED_FLAG][2]
    word = plain(str(cell)).lower()
    if word in _NO:
        return so_far
    if word not in _YES:
        raise InputError(f"{cell!r} should be true or false")
    if so_far is not None and so_far.form is not Form.UNDAMPED:
        raise InputError("the oscillation is undamped, yet has a damping time")
    return Measurement.undamped()


def _errors(
    so_far: Measurement | None, parts: Mapping[Part, Entry], notes: list[str]
) -> Measurement:
    """A side without an error of its own takes the symmetric one, as VizieR's `e_` and `E_` do."""
    given = {part: parts[part] for part in ERROR_PARTS if part in parts}
    if so_far is None:
        raise InputError("there is an error but no value")
    if so_far.form is Form.RANGE:
        raise InputError("a range cannot have an error too")
    if not so_far.has_value:
        title = next(iter(given.values()))[0].title
        notes.append(f"column {title!r} is not used beside a limit or an undamped oscillation")
        return so_far
    errors = {part: reader.error(cell, so_far.value) for part, (_, reader, cell) in given.items()}
    plus, minus = (errors.get(side, errors.get(Part.ERROR)) for side in (Part.PLUS, Part.MINUS))
    if plus is None or minus is None:
        raise InputError("there is an error on one side only")
    if len(errors) > 1:  # the lower error is often written with its sign
        minus = Error(abs(minus.size), minus.is_dex)
    measurement = with_errors(so_far.value, plus, minus)
    sides = zip((so_far.plus, so_far.minus), (measurement.plus, measurement.minus), strict=True)
    if so_far.error and not all(math.isclose(own or 0, other or 0) for own, other in sides):
        raise InputError("the value's own cell gives a different error")
    return measurement


_STEPS = (
    ((Part.VALUE,), _value),
    ((Part.LOWER, Part.UPPER), _limits),
    ((Part.LIMIT_FLAG,), _limit_flag),
    ((Part.UNDAMPED_FLAG,), _undamped_flag),
    (ERROR_PARTS, _errors),
)
