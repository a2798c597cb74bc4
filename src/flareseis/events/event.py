"""An observed event: a name and whichever quantities were measured."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

from flareseis.errors import InputError
from flareseis.events.cells import parse_measurement
from flareseis.events.quantities import QUANTITIES, Measurement, Observable
from flareseis.events.units import without_rounding_noise

__all__ = ["QUANTITIES", "Event", "Measurement"]


@dataclass(frozen=True, init=False, repr=False)
class Event:
    """The measurements of one oscillating loop.

    Give each as an astropy quantity, a `(value, error)` pair of them, a string such as
    `"15 +- 1.5 s"`, or a `Measurement`. Each reads back as a `Measurement` in s, km or cm^-3, or
    as None. An error of zero is the same as no error. `radius` is the observed, outer radius.
    """

    name: str
    sausage_period: Measurement | None
    sausage_damping_time: Measurement | None
    kink_period: Measurement | None
    kink_damping_time: Measurement | None
    length: Measurement | None
    radius: Measurement | None
    electron_density: Measurement | None

    def __init__(
        self,
        name: str = "event",
        *,
        sausage_period: object = None,
        sausage_damping_time: object = None,
        kink_period: object = None,
        kink_damping_time: object = None,
        length: object = None,
        radius: object = None,
        electron_density: object = None,
    ) -> None:
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"an event's name must be some text, not {name!r}")
        object.__setattr__(self, "name", name)
        arguments = {
            "sausage_period": sausage_period,
            "sausage_damping_time": sausage_damping_time,
            "kink_period": kink_period,
            "kink_damping_time": kink_damping_time,
            "length": length,
            "radius": radius,
            "electron_density": electron_density,
        }
        for key, given in arguments.items():
            try:
                measurement = None if given is None else as_measurement(given, QUANTITIES[key])
            except InputError as error:
                raise InputError(f"{key}: {error}") from None
            object.__setattr__(self, key, measurement)
        if self.radius and self.length and self.radius.value >= self.length.value:
            raise InputError(
                f"radius ({self.radius.value:g} km) must be below length "
                f"({self.length.value:g} km); check their units"
            )

    def __repr__(self) -> str:
        given = "".join(f", {key}={value!r}" for key, value in self.measurements.items())
        return f"Event({self.name!r}{given})"

    @property
    def measurements(self) -> dict[str, Measurement]:
        """The quantities that were measured, by name."""
        return {key: value for key in QUANTITIES if (value := getattr(self, key)) is not None}

    def to_record(self) -> dict[str, Any]:
        """A flat dict whose keys carry the units; they are valid column names of a table."""
        record: dict[str, Any] = {"name": self.name}
        for key, (value, error) in self.measurements.items():
            record[QUANTITIES[key].key] = value
            if error is not None:
                record[QUANTITIES[key].error_key] = error
        return record

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> "Event":
        """The inverse of `to_record`. None counts as absent; an unknown key is an error."""
        rest = dict(record)
        name = rest.pop("name", "event")
        given = {}
        for key, observable in QUANTITIES.items():
            value, error = rest.pop(observable.key, None), rest.pop(observable.error_key, None)
            if value is not None:
                given[key] = Measurement(value, error)
            elif error is not None:
                raise InputError(f"{observable.error_key} is given without {observable.key}")
        if rest:
            raise InputError(f"unknown keys in an event record: {', '.join(map(repr, rest))}")
        return cls(name, **given)


def checked(measurement: Measurement, observable: Observable) -> Measurement:
    """The measurement in plain floats, or an InputError if no loop could have it."""
    value, unit = _real(measurement.value), observable.unit
    error = 0.0 if measurement.error is None else _real(measurement.error)
    if not 0 < value < math.inf:
        raise InputError(f"the value must be positive and finite, not {value:g} {unit}")
    if not 0 <= error < math.inf:
        raise InputError(f"the error must be positive and finite, not {error:g} {unit}")
    if not observable.lowest <= value <= observable.highest:
        hint = " (Mm is megametres, mm millimetres)" if unit == "km" else ""
        raise InputError(
            f"{value:g} {unit} is outside the plausible range, {observable.lowest:g} to "
            f"{observable.highest:g} {unit}; check the unit{hint}"
        )
    return Measurement(value, error or None)


def _real(number: object) -> float:
    if isinstance(number, bool) or not isinstance(number, Real):
        raise InputError(f"{number!r} is not a plain number")
    return float(number)


def as_measurement(given: object, observable: Observable) -> Measurement:
    if isinstance(given, Measurement):
        measurement = given
    elif isinstance(given, str):
        measurement = parse_measurement(given, observable, decimal=None if "," in given else ".")
    elif isinstance(given, tuple | list) and len(given) == 2:
        value, error = given
        measurement = Measurement(
            _from_quantity(value, observable),
            None if error is None else _from_quantity(error, observable),
        )
    else:
        measurement = Measurement(_from_quantity(given, observable))
    return checked(measurement, observable)


def _from_quantity(quantity: Any, observable: Observable) -> float:
    if not hasattr(quantity, "to_value"):
        raise InputError(
            f"{quantity!r} is not a number with a unit; write it like {observable.example!r}, "
            "or pass an astropy quantity or a (value, error) pair of them"
        )
    if quantity.shape:
        raise InputError("expected one value, not an array")
    try:
        number = quantity.to_value(observable.unit)
    except (ValueError, TypeError):
        raise InputError(f"{quantity} cannot be converted to {observable.unit}") from None
    number = _real(number)
    return number if quantity.unit == observable.unit else without_rounding_noise(number)
