"""Measurements from Python values: text, astropy quantities, pairs, and numbers by column name."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from flareseis.errors import InputError
from flareseis.events.assembly import CellError, assemble, cell_reader
from flareseis.events.cells import CellReader, Error, with_errors
from flareseis.events.measurement import Measurement
from flareseis.events.plausibility import checked, plain_number
from flareseis.events.titles import read_title
from flareseis.events.units import is_unit_of, to_canonical, without_rounding_noise
from flareseis.quantities import QUANTITIES, Observable
from flareseis.reader.cells import Cell, as_cell, is_blank, number_in

if TYPE_CHECKING:
    from astropy.units import Quantity

Given: TypeAlias = (
    "str | float | Quantity | tuple[float | Quantity, float | Quantity | None] | Measurement | None"
)


def read_arguments(arguments: Mapping[str, object], scale: str | None) -> dict[str, Measurement]:
    """The measurements in keyword arguments, each named as a quantity or as a column."""
    given = {key: value for key, value in arguments.items() if value is not None}
    found, entries = {}, []
    by_column = {key: read_title(key) for key in arguments if key not in QUANTITIES}
    for key, column in by_column.items():
        if column is None or column.lacks_mode:
            raise TypeError(f"Event() got an unexpected keyword argument {key!r}")
    shared = {
        column.observable.name for key, column in by_column.items() if column and key in given
    }
    for key, value in given.items():
        if is_absent(value):
            continue
        if key in by_column or key in shared:
            column, cell = by_column.get(key) or read_title(key), as_cell(value)
            assert column is not None
            entries.append((column, cell_reader(column, _decimal_mark(cell), scale), cell))
            continue
        try:
            found[key] = as_measurement(value, QUANTITIES[key], scale)
        except InputError as error:
            raise InputError(f"{key}: {error}") from None
    try:
        return found | assemble(entries, []) if entries else found
    except CellError as error:
        raise InputError(f"{error.column.title}: {error}") from None


def as_measurement(given: Any, observable: Observable, scale: str | None = None) -> Measurement:
    if isinstance(given, Measurement):
        measurement = given
    elif isinstance(given, str):
        reader = CellReader(observable, decimal=_decimal_mark(given), scale=scale)
        measurement = reader.measurement(given)
    else:
        value, error = given if _is_pair(given) else (given, None)
        if observable.is_damping_time and number_in(value) == math.inf:
            return checked(Measurement.undamped(), observable)
        measurement = Measurement(_canonical(value, observable, scale))
        if error is not None and not is_absent(error):
            if hasattr(error, "unit") and error.unit == "dex":
                size = Error(plain_number(error.value), is_dex=True)
            else:
                size = Error(_canonical(error, observable, scale))
            measurement = with_errors(measurement.value, size, size)
    return checked(measurement, observable)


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


def _canonical(quantity: Any, observable: Observable, scale: str | None) -> float:
    if not hasattr(quantity, "to_value"):
        if not observable.unit:
            return plain_number(quantity)
        raise InputError(
            f"{quantity!r} is not a number with a unit; write it like {observable.example!r}, "
            "or pass an astropy quantity or a (value, error) pair of them"
        )
    if quantity.shape:
        raise InputError("expected one value, not an array")
    quantity = getattr(quantity, "unmasked", quantity)
    try:
        number = plain_number(quantity.to_value(observable.unit))
    except (ValueError, TypeError):
        if is_unit_of(str(quantity.unit), observable):
            return to_canonical(plain_number(quantity.value), str(quantity.unit), observable, scale)
        target = observable.unit or "a pure number"
        raise InputError(f"{quantity} cannot be converted to {target}") from None
    return number if quantity.unit == observable.unit else without_rounding_noise(number)
