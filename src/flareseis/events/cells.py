"""From a cell, such as `15 ± 1.5 s`, `14-17` or `>1500`, to a measurement in canonical units."""

import math
from typing import NamedTuple

from flareseis.errors import InputError
from flareseis.events.measurement import Measurement, power_of_ten
from flareseis.events.units import is_unit_of, to_canonical, without_rounding_noise
from flareseis.quantities import Observable
from flareseis.reader.cells import Cell, LabelledNumber
from flareseis.reader.notation import Shape, read_error, read_notation
from flareseis.reader.numerals import number_of


class Error(NamedTuple):
    """The size of an error, in the canonical unit or in dex."""

    size: float
    is_dex: bool = False


class CellReader(NamedTuple):
    """How the cells of one column are to be understood."""

    observable: Observable
    unit: str = ""  # for the cells that have none
    decimal: str | None = None
    scale: str | None = None  # for angular sizes, as `units.angular_scale` gives it
    is_log: bool = False
    divisor: int = 1  # 2 makes a radius of a diameter

    def measurement(self, cell: Cell) -> Measurement:
        if not isinstance(cell, str):
            if cell == math.inf and self.observable.is_damping_time:
                return Measurement.undamped()
            return Measurement(self._value(cell, self._unit_of(cell)))
        shape, terms, is_log = read_notation(cell)
        if shape is Shape.UNDAMPED:
            return Measurement.undamped()
        reader = self._replace(is_log=True) if is_log else self
        first, *rest = numbers = [number_of(term, self.decimal) for term in terms]
        shared = terms[-1].unit
        unit = terms[0].unit or (shared if shared not in ("%", "dex") else "") or self.unit
        value = reader._value(first, unit)
        if shape is Shape.LOWER_LIMIT:
            return Measurement.at_least(value)
        if shape is Shape.UPPER_LIMIT:
            return Measurement.at_most(value)
        if shape is Shape.RANGE:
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
        is_unit = label and (label in ("%", "dex") or is_unit_of(label, self.observable))
        return label if is_unit else self.unit

    def _value(self, number: float, unit: str) -> float:
        if not self.is_log:
            return self._converted(number, unit)
        if self.observable.log_unit is None:
            raise InputError("this quantity cannot be given as a logarithm")
        return self._converted(power_of_ten(number), unit or self.observable.log_unit)

    def _error(self, number: float, unit: str, value: float) -> Error:
        if unit == "%" and self.is_log:
            raise InputError("the error of a logarithm must be in dex, not per cent")
        if unit == "%":
            return Error(without_rounding_noise(value * self.divisor * number / 100) / self.divisor)
        if self.is_log or unit == "dex":
            return Error(float(number), is_dex=True)
        return Error(self._converted(number, unit))

    def _converted(self, number: float, unit: str) -> float:
        if not unit and self.observable.unit:
            raise InputError(f"{number:g} has no unit; write it like {self.observable.example!r}")
        return to_canonical(number, unit, self.observable, self.scale) / self.divisor


def with_errors(value: float, plus: Error, minus: Error) -> Measurement:
    if plus.is_dex != minus.is_dex:
        raise InputError("one error is in dex and the other is not")
    build = Measurement.with_dex if plus.is_dex else Measurement.asymmetric
    return build(value, plus.size, minus.size)
