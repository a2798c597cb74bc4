"""Measurements as flat fields, whose names are valid column titles and whose values suit JSON."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from flareseis.events.measurement import Form, Measurement
from flareseis.events.titles import ERROR_PARTS, Part
from flareseis.quantities import QUANTITIES, Observable, with_unit


class Field(NamedTuple):
    """One part of one quantity's measurement, such as `length_err` in `km`."""

    stem: str
    unit: str

    @property
    def key(self) -> str:
        return with_unit(self.stem, self.unit)


def _field(observable: Observable, part: Part, unit: str) -> Field:
    stem = "_".join(filter(None, (observable.name, part)))
    # The errors in dex need titles of their own in a table, where units are kept apart.
    return Field(f"{stem}_dex", "") if unit == "dex" else Field(stem, unit)


def _possible_fields(observable: Observable) -> Iterator[Field]:
    for part in (Part.VALUE, *ERROR_PARTS, Part.LOWER, Part.UPPER):
        yield _field(observable, part, observable.unit)
    if observable.log_unit is not None:
        yield from (_field(observable, part, "dex") for part in ERROR_PARTS)
    if observable.is_damping_time:
        yield _field(observable, Part.UNDAMPED_FLAG, "")


#: Every field that a record can have, by key and in the order of a table's columns.
FIELDS = {field.key: field for item in QUANTITIES.values() for field in _possible_fields(item)}


def record_of(measurements: Mapping[str, Measurement]) -> dict[str, float]:
    """Only a measured value stands under the quantity's own key; a range or a limit does not."""
    return {
        _field(QUANTITIES[name], part, unit).key: number
        for name, measurement in measurements.items()
        for part, number, unit in _parts(measurement)
    }


def _parts(measurement: Measurement) -> Iterator[tuple[Part, float, str]]:
    form, unit = measurement.form, measurement.unit
    if form is Form.UNDAMPED:
        yield Part.UNDAMPED_FLAG, True, ""
    if form in (Form.RANGE, Form.LOWER_LIMIT):
        yield Part.LOWER, measurement.low, unit
    if form in (Form.RANGE, Form.UPPER_LIMIT):
        yield Part.UPPER, measurement.high, unit
    if form is Form.RANGE or not measurement.has_value:
        return
    yield Part.VALUE, measurement.value, unit
    plus, minus = measurement.dex or (measurement.plus, measurement.minus)
    if plus is not None and minus is not None:
        errors = {Part.ERROR: plus} if plus == minus else {Part.PLUS: plus, Part.MINUS: minus}
        for part, error in errors.items():
            yield part, error, "dex" if measurement.dex else unit
