"""An observed event: a name and whichever quantities were measured.

Its record holds the measurements as flat fields, whose names are valid column titles and whose
values suit JSON. Records make a pandas or an astropy table that `read_events` reads back.
"""

import inspect
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, make_dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from flareseis.errors import InputError
from flareseis.events.measurement import Form, Measurement, check_together, with_stand_ins
from flareseis.events.parse import Given, read_arguments
from flareseis.io.display import html_table, text_table
from flareseis.io.grid import as_cell
from flareseis.io.titles import ERROR_PARTS, ColumnRole, angular_scale, read_title
from flareseis.io.write import Row, astropy_table, data_frame
from flareseis.quantities import MEASURABLE, QuantityInfo, with_unit
from flareseis.text import terminal_text

if TYPE_CHECKING:
    from astropy.table import Table
    from astropy.units import Quantity
    from pandas import DataFrame, Series


class Field(NamedTuple):
    """One part of one quantity's measurement, such as the error of the length."""

    quantity: QuantityInfo
    part: ColumnRole = ColumnRole.VALUE
    is_dex: bool = False

    @property
    def title(self) -> str:
        """Without the unit, as in `length_err`. An error in dex has a title of its own."""
        return "_".join(filter(None, (self.quantity.name, self.part, "dex" if self.is_dex else "")))

    @property
    def unit(self) -> str:
        return "" if self.is_dex or self.part is ColumnRole.UNDAMPED_FLAG else self.quantity.unit

    @property
    def key(self) -> str:
        """With the unit, as in `length_err_km`."""
        return with_unit(self.title, self.unit)


def _possible_fields(quantity: QuantityInfo) -> Iterator[Field]:
    for part in (ColumnRole.VALUE, *ERROR_PARTS, ColumnRole.LOWER, ColumnRole.UPPER):
        yield Field(quantity, part)
    if quantity.log_unit is not None:
        yield from (Field(quantity, part, is_dex=True) for part in ERROR_PARTS)
    if quantity.is_damping_time:
        yield Field(quantity, ColumnRole.UNDAMPED_FLAG)


#: Every field that a record can have, by key and in the order of a table's columns.
FIELDS = {field.key: field for item in MEASURABLE.values() for field in _possible_fields(item)}


def record_of(measurements: Mapping[str, Measurement]) -> dict[str, float]:
    """Only a measured value stands under the quantity's own key; a range or a limit does not."""
    return {
        Field(MEASURABLE[name], part, is_dex=part in ERROR_PARTS and bool(given.dex)).key: number
        for name, given in measurements.items()
        for part, number in _parts(given).items()
    }


def _parts(measurement: Measurement) -> dict[ColumnRole, float]:
    match measurement.form:
        case Form.UNDAMPED:
            return {ColumnRole.UNDAMPED_FLAG: True}
        case Form.RANGE:
            return {ColumnRole.LOWER: measurement.low, ColumnRole.UPPER: measurement.high}
        case Form.LOWER_LIMIT:
            return {ColumnRole.LOWER: measurement.low}
        case Form.UPPER_LIMIT:
            return {ColumnRole.UPPER: measurement.high}
    value = {ColumnRole.VALUE: measurement.value}
    plus, minus = measurement.dex or (measurement.plus, measurement.minus)
    if plus is None or minus is None:
        return value
    if plus == minus:
        return value | {ColumnRole.ERROR: plus}
    return value | {ColumnRole.PLUS: plus, ColumnRole.MINUS: minus}


def columns_and_rows(events: "Sequence[Event]") -> tuple[list[str], list[Row]]:
    """The events' records, and beside them the columns that only travel with the events."""
    rows = [event.to_record() for event in events]
    present = set().union(*rows)
    columns = ["name", *(key for key in FIELDS if key in present)]
    for title in dict.fromkeys(title for event in events for title in event.extra):
        # A column that was left unused must not come back as a measurement.
        key = f"unused {title}" if read_title(title) else title
        while key in columns:
            key = f"unused {key}"
        columns.append(key)
        for row, event in zip(rows, events, strict=True):
            row[key] = event.extra.get(title)
    return columns, rows


def title_and_unit(key: str) -> tuple[str, str]:
    """In an astropy table of events, the units belong to the columns and not to their titles."""
    return (FIELDS[key].title, FIELDS[key].unit) if key in FIELDS else (key, "")


# An event has a field for every quantity that can be measured.
_Fields: Any = make_dataclass(
    "_Fields",
    [("name", str), *((name, Measurement | None) for name in MEASURABLE)],
    frozen=True,
    init=False,
)


@dataclass(frozen=True, init=False, repr=False)
class Event(_Fields):
    """The measurements of one oscillating loop.

    Give each as text, an astropy quantity, or a `(value, error)` pair of quantities. Text may be
    `"15 +- 1.5 s"`, `"15 +2 -1 s"`, a range `"14-17 s"`, a limit `"> 90 s"`, a logarithm
    `"log 9.5 +- 0.2 cm-3"` or `"undamped"`. None and NaN mean that it was not measured.

    Each reads back as None, or as a measurement in s, km, cm^-3, g cm^-3 or MK that
    unpacks as `(value, error)`. Its `form` tells which kind it is. A limit has `low` and `high`,
    and no value.

    Parameters
    ----------
    name : str
    sausage_period, sausage_damping_time, kink_period, kink_damping_time : str or Quantity
        The times of the fundamental modes.
    sausage2_period, sausage2_damping_time, kink2_period, kink2_damping_time : str or Quantity
        Those of the second harmonics along the loop.
    sausage3_period, sausage3_damping_time, kink3_period, kink3_damping_time : str or Quantity
        Those of the third.
    kink_gaussian_time : str or Quantity
        tau_g of a kink that was fitted with the envelope exp(-t^2 / 2 tau_g^2).
    sausage_quality, kink_quality : str or float
        tau / P of a fundamental mode, which with its period stands in for the damping time.
    kink_cycles : str or float
        How many periods the fit of the kink's signal covered.
    length, radius : str or Quantity
        The loop's length, and its observed, outer radius.
    electron_density, mass_density : str or Quantity
        Inside the loop. Either gives the field strength.
    scale_height : str or Quantity
        That of the density, if the loop is stratified.
    contrast : str or float
        The ratio of the densities inside and outside the loop, above 1.
    steepness : str or float
        The steepness of the density profile: mu, l/R or p.
    temperature, external_temperature : str or Quantity
        Inside and outside the loop. A logarithm, such as `"log 7 +- 0.1"`, is of kelvins.
    extra : mapping or pandas Series, optional
        Text and numbers that only travel with the event, such as a date. They play no part in
        comparing events.
    scale, distance : str or Quantity, optional
        For angular sizes: a scale such as `"725 km/arcsec"`, or the observer's distance.
    **measurements : str or float
        Any of the above may also go by the title of a table's column, such as `length_Mm=40`.

    Raises
    ------
    InputError
        If a measurement cannot be read, lacks its unit, or is one that no loop could have.

    Examples
    --------
    >>> from flareseis import Event
    >>> event = Event("loop A", kink_period="4.5 +- 0.1 min", length_Mm=210, contrast=3)
    >>> print(event)
    loop A
      kink_period  270 ± 6 s
      length       210000 km
      contrast     3
    >>> event.kink_period.value
    270.0
    """

    extra: Mapping[str, str | float] = field(compare=False)

    def __init__(
        self,
        name: str = "event",
        *,
        extra: "Mapping[str, str | float] | Series | None" = None,
        scale: "str | Quantity | None" = None,
        distance: "str | Quantity | None" = None,
        **measurements: Given,
    ) -> None:
        self._fill(name, read_arguments(measurements, angular_scale(scale, distance)), extra)

    @classmethod
    def from_checked(
        cls, name: str, measurements: Mapping[str, Measurement], extra: Mapping[str, str | float]
    ) -> "Event":
        """For the reader, which has checked each measurement already, to name its column."""
        event = cls.__new__(cls)
        event._fill(name, measurements, extra)
        return event

    def _fill(
        self, name: str, found: Mapping[str, Measurement], extra: Mapping[str, str | float] | None
    ) -> None:
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"an event's name must be some text, not {name!r}")
        found = with_stand_ins(found)
        check_together(found)
        self.__dict__.update(dict.fromkeys(MEASURABLE), **found, name=name, extra=as_extra(extra))

    @property
    def measurements(self) -> dict[str, Measurement]:
        """The quantities that were measured, by name."""
        return {key: value for key in MEASURABLE if (value := getattr(self, key)) is not None}

    @property
    def timings(self) -> dict[str, Measurement]:
        """The periods and damping times among the measurements, with the fundamentals first."""
        return {key: value for key, value in self.measurements.items() if MEASURABLE[key].is_timing}

    def to_record(self) -> dict[str, Any]:
        """A flat dict whose keys carry the units; they are valid column names of a table."""
        return {"name": self.name, **record_of(self.measurements)}

    @classmethod
    def from_record(
        cls, record: Mapping[str, Any], extra: Mapping[str, str | float] | None = None
    ) -> "Event":
        """The inverse of `to_record`. None counts as absent; an unknown key is an error."""
        if unknown := [repr(key) for key in record if key != "name" and key not in FIELDS]:
            raise InputError(f"unknown keys in an event record: {', '.join(unknown)}")
        return cls(**record, extra=extra)

    def to_pandas(self) -> "DataFrame":
        """One row, with the units in the columns' titles."""
        return data_frame(*columns_and_rows([self]), keep_empty=True)

    def to_table(self) -> "Table":
        """An astropy table of one row, with units."""
        return astropy_table(*columns_and_rows([self]), title_and_unit, keep_empty=True)

    def __repr__(self) -> str:
        given = "".join(f", {key}={str(value)!r}" for key, value in self.measurements.items())
        return f"Event({self.name!r}{given}{f', extra={self.extra!r}' if self.extra else ''})"

    def __str__(self) -> str:
        return "\n  ".join([terminal_text(self.name), *text_table(self._shown(), str.ljust)])

    def _repr_html_(self) -> str:
        return html_table(self.name, (), self._shown())

    def _shown(self) -> list[tuple[str, str]]:
        return [(key, str(item)) for key, item in (*self.measurements.items(), *self.extra.items())]


def _signature() -> inspect.Signature:
    """Event's, with every quantity spelled out for `help` and for completion in a notebook."""
    _, name, *others = inspect.signature(Event.__init__).parameters.values()
    keyword = inspect.Parameter.KEYWORD_ONLY
    measured = [inspect.Parameter(key, keyword, default=None) for key in MEASURABLE]
    return inspect.Signature([name, *measured, *others])


Event.__signature__ = _signature()


def as_extra(extra: Mapping[str, object] | None) -> dict[str, str | float]:
    """A copy that holds only what strict JSON can: text and finite numbers."""
    cells = {
        str(title): item if isinstance(item, str) else as_cell(item)
        for title, item in (() if extra is None else extra.items())
    }
    return {title: str(x) if x in (math.inf, -math.inf) else x for title, x in cells.items()}
