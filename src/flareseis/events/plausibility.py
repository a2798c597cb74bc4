"""Refuse measurements that no loop could have."""

import math
from collections.abc import Mapping
from numbers import Real

from flareseis.errors import InputError
from flareseis.events.measurement import Form, Measurement
from flareseis.quantities import Observable


def checked(given: Measurement, observable: Observable) -> Measurement:
    """The measurement in plain floats and with its unit, or an InputError."""
    if given.unit not in ("", observable.unit):
        raise InputError(f"{given} cannot be converted to {observable.unit or 'a pure number'}")
    return _rebuilt(given, observable).with_unit(observable.unit)


def check_together(measurements: Mapping[str, Measurement]) -> None:
    radius, length = measurements.get("radius"), measurements.get("length")
    if radius and length:
        least_radius = radius.value if radius.has_value else radius.low
        if least_radius >= (length.value if length.has_value else length.high):
            raise InputError(
                f"radius ({radius}) must be below length ({length}); check their units"
            )


def plain_number(number: object) -> float:
    if type(number) is not float and (isinstance(number, bool) or not isinstance(number, Real)):
        raise InputError(f"{number!r} is not a plain number")
    return float(number)


def _rebuilt(given: Measurement, observable: Observable) -> Measurement:
    if given.form is Form.UNDAMPED:
        if not observable.is_damping_time:
            raise InputError("the value must be finite; only a damping time can be undamped")
        return given
    if given.form is Form.LOWER_LIMIT:
        return Measurement.at_least(_value(given.low, observable))
    if given.form is Form.UPPER_LIMIT:
        return Measurement.at_most(_value(given.high, observable))
    if given.form is Form.RANGE:
        low, high = _value(given.low, observable), _value(given.high, observable)
        if low >= high:
            raise InputError(f"a range must rise, but this runs from {low:g} to {high:g}")
        return Measurement.between(low, high)
    value = _value(given.value, observable)
    if given.form is Form.VALUE:
        return Measurement(value)
    if given.dex and observable.log_unit is None:
        raise InputError("this quantity cannot have an error in dex")
    if given.dex:
        _error(given.plus, observable.unit)
        return Measurement.with_dex(value, *(_error(side, "dex") for side in given.dex))
    plus, minus = _error(given.plus, observable.unit), _error(given.minus, observable.unit)
    return Measurement.asymmetric(value, plus, minus)


def _value(number: object, observable: Observable) -> float:
    value, unit = plain_number(number), observable.unit
    if not observable.above < value < math.inf:
        demand = f"above {observable.above:g}" if observable.above else "positive"
        raise InputError(f"the value must be {demand} and finite, not {value:g} {unit}".rstrip())
    if not observable.lowest <= value <= observable.highest:
        unit = f" {unit}".rstrip()
        advice = "; check the unit" if unit else ""
        hint = " (Mm is megametres, mm millimetres)" if observable.unit == "km" else ""
        raise InputError(
            f"{value:g}{unit} is outside the plausible range, {observable.lowest:g} to "
            f"{observable.highest:g}{unit}{advice}{hint}"
        )
    return value


def _error(number: object, unit: str) -> float:
    error = plain_number(number)
    if not 0 <= error < math.inf:
        raise InputError(f"the error must be positive and finite, not {error:g} {unit}".rstrip())
    return error
