"""From cells and from Python values to measurements in canonical units.

A cell may read `15 ± 1.5 s`, `14-17` or `>1500`, and the cells of one row are joined: values with
their errors, limits and flags. A Python value may be text, an astropy quantity, a pair, or a number
under a column's name.
"""

import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from flareseis.errors import InputError
from flareseis.events.measurement import Form, Measurement, checked, plain_number, power_of_ten
from flareseis.io.grid import Cell, LabelledNumber, as_cell, is_blank, number_in
from flareseis.io.numbers import (
    LIMIT_SIGNS,
    CellForm,
    is_missing,
    number_of,
    read_error,
    read_notation,
    strip_markup,
)
from flareseis.io.titles import (
    ERROR_PARTS,
    ColumnRole,
    TitleMatch,
    is_unit_of,
    read_title,
    to_canonical,
    without_rounding_noise,
)
from flareseis.quantities import MEASURABLE, QuantityInfo

if TYPE_CHECKING:
    from astropy.units import Quantity


class Error(NamedTuple):
    """The size of an error, in the canonical unit or in dex."""

    size: float
    is_dex: bool = False


class CellReader(NamedTuple):
    """How the cells of one column are to be understood."""

    quantity: QuantityInfo
    unit: str = ""  # for the cells that have none
    decimal: str | None = None
    scale: str | None = None  # for angular sizes, as `angular_scale` gives it
    is_log: bool = False
    divisor: int = 1  # 2 makes a radius of a diameter

    def measurement(self, cell: Cell) -> Measurement:
        if not isinstance(cell, str):
            if cell == math.inf and self.quantity.is_damping_time:
                return Measurement.undamped()
            return Measurement(self._value(cell, self._unit_of(cell)))
        form, terms, is_log = read_notation(cell)
        if form is CellForm.UNDAMPED:
            return Measurement.undamped()
        reader = self._replace(is_log=True) if is_log else self
        first, *rest = numbers = [number_of(term, self.decimal) for term in terms]
        shared = terms[-1].unit
        unit = terms[0].unit or (shared if shared not in ("%", "dex") else "") or self.unit
        value = reader._value(first, unit)
        if form is CellForm.LOWER_LIMIT:
            return Measurement.at_least(value)
        if form is CellForm.UPPER_LIMIT:
            return Measurement.at_most(value)
        if form is CellForm.RANGE:
            return Measurement.between(value, reader._value(numbers[1], shared or unit))
        if not rest:
            return Measurement(value)
        errors = [
            reader._error(number, term.unit or shared or unit, value)
            for number, term in zip(rest, terms[1:], strict=True)
        ]
        return with_errors(value, errors[0], errors[-1])

    def error(self, cell: Cell, value: float) -> Error:
        """Read an error that stands alone; a percentage is taken of `value`."""
        if not isinstance(cell, str):
            return self._error(cell, self._unit_of(cell), value)
        term = read_error(cell)
        return self._error(number_of(term, self.decimal), term.unit or self.unit, value)

    def _unit_of(self, number: float) -> str:
        label = number.label if isinstance(number, LabelledNumber) else ""
        is_unit = label and (label in ("%", "dex") or is_unit_of(label, self.quantity))
        return label if is_unit else self.unit

    def _value(self, number: float, unit: str) -> float:
        if not self.is_log:
            return self._converted(number, unit)
        if self.quantity.log_unit is None:
            raise InputError("this quantity cannot be given as a logarithm")
        return self._converted(power_of_ten(number), unit or self.quantity.log_unit)

    def _error(self, number: float, unit: str, value: float) -> Error:
        if unit == "%" and self.is_log:
            raise InputError("the error of a logarithm must be in dex, not per cent")
        if unit == "%":
            return Error(without_rounding_noise(value * self.divisor * number / 100) / self.divisor)
        if self.is_log or unit == "dex":
            return Error(float(number), is_dex=True)
        return Error(self._converted(number, unit))

    def _converted(self, number: float, unit: str) -> float:
        if not unit and self.quantity.unit:
            raise InputError(f"{number:g} has no unit; write it like {self.quantity.example!r}")
        return to_canonical(number, unit, self.quantity, self.scale) / self.divisor


def with_errors(value: float, plus: Error, minus: Error) -> Measurement:
    if plus.is_dex != minus.is_dex:
        raise InputError("one error is in dex and the other is not")
    build = Measurement.with_dex if plus.is_dex else Measurement.asymmetric
    return build(value, plus.size, minus.size)


_LIMIT_WORDS = LIMIT_SIGNS | {
    **dict.fromkeys(("lower", "lower limit"), CellForm.LOWER_LIMIT),
    **dict.fromkeys(("upper", "upper limit"), CellForm.UPPER_LIMIT),
}
_YES, _NO = {"true", "yes", "y", "1", "1.0", "undamped"}, {"false", "no", "n", "0", "0.0"}
_NO_LIMIT = _NO | {"=", "~", "≈"}


class ColumnCell(NamedTuple):
    """A row's cell, with what its column holds and how to read it."""

    column: TitleMatch
    reader: CellReader
    cell: Cell


Parts = Mapping[ColumnRole, ColumnCell]  # the filled cells of one quantity


class CellError(InputError):
    """A fault that one column is to blame for."""

    def __init__(self, column: TitleMatch, cause: str) -> None:
        super().__init__(cause)
        self.column = column


def cell_reader(column: TitleMatch, decimal: str | None, scale: str | None) -> CellReader:
    divisor = 2 if column.subject == "diameter" else 1
    return CellReader(column.quantity, column.unit, decimal, scale, column.is_log, divisor)


def limit_shown(cell: Cell) -> CellForm | None:
    """The limit that a flag such as `>` stands for."""
    return _LIMIT_WORDS.get(strip_markup(cell).lower()) if isinstance(cell, str) else None


def assemble(entries: Iterable[ColumnCell], notes: list[str]) -> dict[str, Measurement]:
    """The measurements in these cells, by quantity. Raises CellError."""
    by_subject: dict[str, dict[ColumnRole, ColumnCell]] = {}
    for entry in entries:
        column, _, cell = entry
        if isinstance(cell, str) and is_missing(cell):
            continue
        parts = by_subject.setdefault(column.subject, {})
        if column.part in parts:
            raise CellError(column, f"{parts[column.part].column.title!r} gives the same quantity")
        parts[column.part] = entry
    found: dict[str, Measurement] = {}
    for parts in by_subject.values():
        if measurement := _measurement(parts, notes):
            # Only the radius can come twice, once as a diameter. The one with an error is kept.
            column = next(iter(parts.values())).column
            earlier = found.get(column.quantity.name)
            if earlier and not _agree(earlier, measurement):
                raise CellError(column, "the diameter is not twice the radius")
            if not earlier or earlier.form is Form.VALUE:
                found[column.quantity.name] = measurement
    return found


def _agree(one: Measurement, other: Measurement) -> bool:
    if one.has_value and other.has_value:
        return math.isclose(one.value, other.value)
    return math.isclose(one.low, other.low) and math.isclose(one.high, other.high)


def _measurement(parts: Parts, notes: list[str]) -> Measurement | None:
    """Each step adds some parts to what the earlier ones found."""
    measurement = None
    for step_parts, step in _STEPS:
        if blamed := [parts[part].column for part in step_parts if part in parts]:
            try:
                measurement = step(measurement, parts, notes)
                measurement = measurement and checked(measurement, blamed[0].quantity)
            except InputError as error:
                raise CellError(blamed[0], str(error)) from None
            if len(parts) == 1:
                break
    return measurement


def _value(_: Measurement | None, parts: Parts, notes: list[str]) -> Measurement:
    _column, reader, cell = parts[ColumnRole.VALUE]
    return reader.measurement(cell)


def _limits(so_far: Measurement | None, parts: Parts, notes: list[str]) -> Measurement:
    low, high = (_end(parts.get(part)) for part in (ColumnRole.LOWER, ColumnRole.UPPER))
    if so_far is not None:
        if low is None or high is None or not (so_far.has_value and low <= so_far.value <= high):
            raise InputError("there is both a value and a limit; keep one")
        title = parts[ColumnRole.VALUE].column.title
        notes.append(f"where {title!r} has a value, its limits are not used")
        return so_far
    if low is None:
        assert high is not None
        return Measurement.at_most(high)
    return Measurement.at_least(low) if high is None else Measurement.between(low, high)


def _end(given: ColumnCell | None) -> float | None:
    if given is None:
        return None
    end = given.reader.measurement(given.cell)
    if end.form is not Form.VALUE:
        raise InputError(f"{given.cell!r} should be a single number")
    return end.value


def _limit_flag(so_far: Measurement | None, parts: Parts, notes: list[str]) -> Measurement | None:
    cell = parts[ColumnRole.LIMIT_FLAG].cell
    if strip_markup(str(cell)).lower() in _NO_LIMIT:
        return so_far
    form = limit_shown(cell)
    if form is None:
        raise InputError(f"{cell!r} does not say which limit it is; write < or >")
    if so_far is None or so_far.form is not Form.VALUE:
        raise InputError("a limit's flag needs a single number beside it")
    build = Measurement.at_least if form is CellForm.LOWER_LIMIT else Measurement.at_most
    return build(so_far.value)


def _undamped_flag(
    so_far: Measurement | None, parts: Parts, notes: list[str]
) -> Measurement | None:
    cell = parts[ColumnRole.UNDAMPED_FLAG].cell
    word = strip_markup(str(cell)).lower()
    if word in _NO:
        return so_far
    if word not in _YES:
        raise InputError(f"{cell!r} should be true or false")
    if so_far is not None and so_far.form is not Form.UNDAMPED:
        raise InputError("the oscillation is undamped, yet has a damping time")
    return Measurement.undamped()


def _errors(so_far: Measurement | None, parts: Parts, notes: list[str]) -> Measurement:
    """A side without an error of its own takes the symmetric one, as VizieR's `e_` and `E_` do."""
    given = {part: parts[part] for part in ERROR_PARTS if part in parts}
    if so_far is None:
        raise InputError("there is an error but no value")
    if so_far.form is Form.RANGE:
        raise InputError("a range cannot have an error too")
    if not so_far.has_value:
        title = next(iter(given.values())).column.title
        notes.append(f"column {title!r} is not used beside a limit or an undamped oscillation")
        return so_far
    errors = {part: reader.error(cell, so_far.value) for part, (_, reader, cell) in given.items()}
    plus, minus = (
        errors.get(side, errors.get(ColumnRole.ERROR))
        for side in (ColumnRole.PLUS, ColumnRole.MINUS)
    )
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
    ((ColumnRole.VALUE,), _value),
    ((ColumnRole.LOWER, ColumnRole.UPPER), _limits),
    ((ColumnRole.LIMIT_FLAG,), _limit_flag),
    ((ColumnRole.UNDAMPED_FLAG,), _undamped_flag),
    (ERROR_PARTS, _errors),
)


Given: TypeAlias = (
    "str | float | Quantity | tuple[float | Quantity, float | Quantity | None] | Measurement | None"
)


def read_arguments(arguments: Mapping[str, object], scale: str | None) -> dict[str, Measurement]:
    """The measurements in keyword arguments, each named as a quantity or as a column."""
    given = {key: value for key, value in arguments.items() if value is not None}
    found, entries = {}, []
    by_column = {key: read_title(key) for key in arguments if key not in MEASURABLE}
    for key, column in by_column.items():
        if column is None or column.lacks_mode:
            raise TypeError(f"Event() got an unexpected keyword argument {key!r}")
    shared = {column.quantity.name for key, column in by_column.items() if column and key in given}
    for key, value in given.items():
        if is_absent(value):
            continue
        if key in by_column or key in shared:
            column, cell = by_column.get(key) or read_title(key), as_cell(value)
            assert column is not None
            reader = cell_reader(column, _decimal_mark(cell), scale)
            entries.append(ColumnCell(column, reader, cell))
            continue
        try:
            found[key] = as_measurement(value, MEASURABLE[key], scale)
        except InputError as error:
            raise InputError(f"{key}: {error}") from None
    try:
        return found | assemble(entries, [])
    except CellError as error:
        raise InputError(f"{error.column.title}: {error}") from None


def as_measurement(given: Any, quantity: QuantityInfo, scale: str | None = None) -> Measurement:
    if isinstance(given, Measurement):
        measurement = given
    elif isinstance(given, str):
        reader = CellReader(quantity, decimal=_decimal_mark(given), scale=scale)
        measurement = reader.measurement(given)
    else:
        value, error = given if _is_pair(given) else (given, None)
        if quantity.is_damping_time and number_in(value) == math.inf:
            return checked(Measurement.undamped(), quantity)
        measurement = Measurement(_canonical(value, quantity, scale))
        if error is not None and not is_absent(error):
            if hasattr(error, "unit") and error.unit == "dex":
                size = Error(plain_number(error.value), is_dex=True)
            else:
                size = Error(_canonical(error, quantity, scale))
            measurement = with_errors(measurement.value, size, size)
    return checked(measurement, quantity)


def is_absent(given: object) -> bool:
    """Whether a value, or each of a pair, is missing."""
    if isinstance(given, Measurement):
        return False
    if isinstance(given, tuple | list):
        return _is_pair(given) and all(map(is_absent, given))
    return is_blank(given)


def _decimal_mark(cell: Cell) -> str | None:
    return None if isinstance(cell, str) and "," in cell else "."


def _is_pair(given: object) -> bool:
    return isinstance(given, tuple | list) and len(given) == 2


def _canonical(given: Any, quantity: QuantityInfo, scale: str | None) -> float:
    if not hasattr(given, "to_value"):
        if not quantity.unit:
            return plain_number(given)
        raise InputError(
            f"{given!r} is not a number with a unit; write it like {quantity.example!r}, "
            "or pass an astropy quantity or a (value, error) pair of them"
        )
    if given.shape:
        raise InputError("expected one value, not an array")
    given = getattr(given, "unmasked", given)
    try:
        number = plain_number(given.to_value(quantity.unit))
    except (ValueError, TypeError):
        if is_unit_of(str(given.unit), quantity):
            return to_canonical(plain_number(given.value), str(given.unit), quantity, scale)
        target = quantity.unit or "a pure number"
        raise InputError(f"{given} cannot be converted to {target}") from None
    return number if given.unit == quantity.unit else without_rounding_noise(number)
