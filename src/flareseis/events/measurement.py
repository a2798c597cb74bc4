"""A measurement in any of the forms in which observers publish one: a value, a range or a limit.

Measurements that no loop could have are refused. A ratio such as tau / P may stand in for another.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from enum import StrEnum
from numbers import Real
from typing import Any, NamedTuple, Self

from flareseis.errors import InputError
from flareseis.quantities import MEASURABLE, STAND_INS, QuantityInfo


class Form(StrEnum):
    """What a measurement says about its quantity."""

    VALUE = "value"  # no error is given
    EXACT = "exact"  # the error is given, as zero
    SYMMETRIC = "symmetric"
    ASYMMETRIC = "asymmetric"
    LOGARITHM = "logarithm"  # the error is in dex
    RANGE = "range"
    LOWER_LIMIT = "lower limit"
    UPPER_LIMIT = "upper limit"
    UNDAMPED = "undamped"


_WITHOUT_VALUE = frozenset({Form.LOWER_LIMIT, Form.UPPER_LIMIT, Form.UNDAMPED})


class _Pair(NamedTuple):
    value: float
    error: float | None = None


class Measurement(_Pair):
    """What is known of one quantity, in its canonical unit. It unpacks as `(value, error)`.

    A limit and `undamped` have no value: reading `value`, or unpacking, raises InputError.

    Attributes
    ----------
    form : Form
    value : float
        The central value: the middle of a range, and 10^x for a logarithm x.
    error : float or None
        One positive standard deviation, else None. It is the mean of `plus` and `minus`, or for
        a range that of a uniform distribution, (high - low) / sqrt(12).
    plus, minus : float or None
        The errors above and below the value: zero if exact, None if none is given.
    dex : (float, float) or None
        A logarithm's errors above and below it.
    low, high : float
        The ends of a range or a limit. An open end is 0 or inf; `undamped` has both at inf.
    unit : str
        The canonical unit, once the measurement belongs to an event.
    """

    form: Form = Form.VALUE
    plus: float | None = None
    minus: float | None = None
    dex: tuple[float, float] | None = None
    low: float = 0.0
    high: float = math.inf
    unit: str = ""

    def __new__(cls, value: float, error: float | None = None) -> Self:
        if error is None:
            return tuple.__new__(cls, (value, None))
        if error == 0:
            return cls._of(value, None, {"form": Form.EXACT, "plus": 0.0, "minus": 0.0})
        return cls._of(value, error, {"form": Form.SYMMETRIC, "plus": error, "minus": error})

    @classmethod
    def asymmetric(cls, value: float, plus: float, minus: float) -> Self:
        """A value with errors above and below it, both positive."""
        if plus == minus:
            return cls(value, plus)
        details = {"form": Form.ASYMMETRIC, "plus": plus, "minus": minus}
        return cls._of(value, (plus + minus) / 2, details)

    @classmethod
    def with_dex(cls, value: float, plus: float, minus: float | None = None) -> Self:
        """A value whose base-10 logarithm has these errors; one number stands for both."""
        minus = plus if minus is None else minus
        if plus == minus == 0:
            return cls(value, 0.0)
        above, below = value * (power_of_ten(plus) - 1), value * (1 - power_of_ten(-minus))
        details = {"form": Form.LOGARITHM, "plus": above, "minus": below, "dex": (plus, minus)}
        return cls._of(value, (above + below) / 2, details)

    @classmethod
    def between(cls, low: float, high: float) -> Self:
        """A range."""
        details = {"form": Form.RANGE, "low": low, "high": high}
        return cls._of((low + high) / 2, (high - low) / math.sqrt(12), details)

    @classmethod
    def at_least(cls, low: float) -> Self:
        """A lower limit."""
        return cls._of(math.nan, None, {"form": Form.LOWER_LIMIT, "low": low})

    @classmethod
    def at_most(cls, high: float) -> Self:
        """An upper limit."""
        return cls._of(math.nan, None, {"form": Form.UPPER_LIMIT, "high": high})

    @classmethod
    def undamped(cls) -> Self:
        """The damping time of an oscillation that was not seen to decay."""
        return cls._of(math.nan, None, {"form": Form.UNDAMPED, "low": math.inf})

    @property
    def has_value(self) -> bool:
        """False for a limit and for `undamped`."""
        return self.form not in _WITHOUT_VALUE

    @property
    def value(self) -> float:
        return self._pair()[0]

    def with_unit(self, unit: str) -> Self:
        """The same numbers, labelled with their unit."""
        return self._of(self._stored_value, self.error, {**vars(self), "unit": unit})

    def __str__(self) -> str:
        if self.form is Form.UNDAMPED:
            return "undamped"
        if self.dex:
            text = f"10^({_written(math.log10(self.value))} {_written_errors(*self.dex)})"
        elif self.plus is not None and self.minus is not None:
            text = f"{_written(self.value)} {_written_errors(self.plus, self.minus)}"
        elif self.form is Form.RANGE:
            text = f"{_written(self.low)}-{_written(self.high)}"
        elif self.form is Form.LOWER_LIMIT:
            text = f"> {_written(self.low)}"
        elif self.form is Form.UPPER_LIMIT:
            text = f"< {_written(self.high)}"
        else:
            text = _written(self.value)
        return f"{text} {self.unit}".rstrip()

    def __repr__(self) -> str:
        if self.form in (Form.VALUE, Form.SYMMETRIC):
            return super().__repr__()
        return f"<Measurement {self}>"

    # The rest keeps it a pair for code that takes it as one, but never shows a limit as a value.

    @property
    def _stored_value(self) -> Any:
        return tuple.__getitem__(self, 0)

    def _pair(self) -> tuple[float, float | None]:
        if self.form in _WITHOUT_VALUE:
            raise InputError(f"'{self}' is not a measured value, and one is needed here")
        return self._stored_value, self.error

    def __iter__(self) -> Iterator[Any]:
        return iter(self._pair())

    def __getitem__(self, index: Any) -> Any:
        return self._pair()[index]

    def _identity(self) -> tuple[object, ...]:
        value = self.value if self.has_value else None
        return self.form, value, self.plus, self.minus, self.low, self.high

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Measurement):
            return self._identity() == other._identity()
        return self._pair().__eq__(other) if self.has_value else False

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self._pair() if self.has_value else self._identity())

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a measurement cannot be changed")

    def __reduce__(self) -> tuple[Any, ...]:
        return self._of, (self._stored_value, self.error, vars(self))

    @classmethod
    def _make(cls, numbers: Iterable[Any]) -> Self:  # type: ignore[override]
        return cls(*numbers)

    @classmethod
    def _of(cls, value: float, error: float | None, details: dict[str, Any]) -> Self:
        measurement = tuple.__new__(cls, (value, error))
        vars(measurement).update(details)
        return measurement


def power_of_ten(exponent: float) -> float:
    """10^exponent, or inf where that overflows."""
    try:
        return math.pow(10, exponent)
    except OverflowError:
        return math.inf


def _written(number: float) -> str:
    mantissa, _, exponent = f"{number:g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def _written_errors(plus: float, minus: float) -> str:
    return f"± {_written(plus)}" if plus == minus else f"+{_written(plus)} -{_written(minus)}"


def checked(given: Measurement, quantity: QuantityInfo) -> Measurement:
    """The measurement in plain floats and with its unit, or an InputError."""
    if given.unit not in ("", quantity.unit):
        raise InputError(f"{given} cannot be converted to {quantity.unit or 'a pure number'}")
    return _rebuilt(given, quantity).with_unit(quantity.unit)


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


def _rebuilt(given: Measurement, quantity: QuantityInfo) -> Measurement:
    if given.form is Form.UNDAMPED:
        if not quantity.is_damping_time:
            raise InputError("the value must be finite; only a damping time can be undamped")
        return given
    if given.form is Form.LOWER_LIMIT:
        return Measurement.at_least(_value(given.low, quantity))
    if given.form is Form.UPPER_LIMIT:
        return Measurement.at_most(_value(given.high, quantity))
    if given.form is Form.RANGE:
        low, high = _value(given.low, quantity), _value(given.high, quantity)
        if low >= high:
            raise InputError(f"a range must rise, but this runs from {low:g} to {high:g}")
        return Measurement.between(low, high)
    value = _value(given.value, quantity)
    if given.form is Form.VALUE:
        return Measurement(value)
    if given.dex and quantity.log_unit is None:
        raise InputError("this quantity cannot have an error in dex")
    if given.dex:
        _error(given.plus, quantity.unit)
        return Measurement.with_dex(value, *(_error(side, "dex") for side in given.dex))
    plus, minus = _error(given.plus, quantity.unit), _error(given.minus, quantity.unit)
    return Measurement.asymmetric(value, plus, minus)


def _value(number: object, quantity: QuantityInfo) -> float:
    value, unit = plain_number(number), quantity.unit
    if not quantity.above < value < math.inf:
        demand = f"above {quantity.above:g}" if quantity.above else "positive"
        raise InputError(f"the value must be {demand} and finite, not {value:g} {unit}".rstrip())
    if not quantity.lowest <= value <= quantity.highest:
        unit = f" {unit}".rstrip()
        advice = "; check the unit" if unit else ""
        hint = " (Mm is megametres, mm millimetres)" if quantity.unit == "km" else ""
        raise InputError(
            f"{value:g}{unit} is outside the plausible range, {quantity.lowest:g} to "
            f"{quantity.highest:g}{unit}{advice}{hint}"
        )
    return value


def _error(number: object, unit: str) -> float:
    error = plain_number(number)
    if not 0 <= error < math.inf:
        raise InputError(f"the error must be positive and finite, not {error:g} {unit}".rstrip())
    return error


def with_stand_ins(found: Mapping[str, Measurement]) -> dict[str, Measurement]:
    """The measurements, with each one that is missing and follows from a ratio in `STAND_INS`."""
    complete = dict(found)
    for name, stand_in in STAND_INS.items():
        ratio, denominator = found.get(name), found.get(stand_in.denominator)
        if ratio and denominator and denominator.has_value and stand_in.numerator not in found:
            product = _product(ratio, denominator)
            complete[stand_in.numerator] = checked(product, MEASURABLE[stand_in.numerator])
    return complete


def _product(ratio: Measurement, factor: Measurement) -> Measurement:
    """It has the ratio's form. The errors of the two are taken as independent."""
    if ratio.form is Form.LOWER_LIMIT:
        return Measurement.at_least(ratio.low * factor.value)
    if ratio.form is Form.UPPER_LIMIT:
        return Measurement.at_most(ratio.high * factor.value)
    if ratio.form is Form.RANGE:
        return Measurement.between(ratio.low * factor.value, ratio.high * factor.value)
    product = ratio.value * factor.value
    if ratio.plus is None or ratio.minus is None:
        return Measurement(product)  # the factor's error alone would understate it
    from_factor = (factor.error or 0) * ratio.value
    plus, minus = (math.hypot(x * factor.value, from_factor) for x in (ratio.plus, ratio.minus))
    return Measurement.asymmetric(product, plus, minus)
