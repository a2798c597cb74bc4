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
from flareseis.io.grid import Cell, as_cell
from flareseis.io.titles import ERROR_PARTS, ColumnRole, angular_scale, read_title
from flareseis.io.write import masked_column
from flareseis.quantities import MEASURABLE, QuantityInfo, with_unit
from flareseis.text import terminal_text

if TYPE_CHECKING:
    from astropy.table import Table
    from astropy.units import Quantity
    from pandas import DataFrame, Series


class Field(NamedTuple):
    """One part of one quantity's measurement, such as `length_err` in `km`."""

    stem: str
    unit: str

    @property
    def key(self) -> str:
        return with_unit(self.stem, self.unit)


def _field(observable: QuantityInfo, part: ColumnRole, unit: str) -> Field:
    stem = "_".join(filter(None, (observable.name, part)))
    # The errors in dex need titles of their own in a table, where units are kept apart.
    return Field(f"{stem}_dex", "") if unit == "dex" else Field(stem, unit)


def _possible_fields(observable: QuantityInfo) -> Iterator[Field]:
    for part in (ColumnRole.VALUE, *ERROR_PARTS, ColumnRole.LOWER, ColumnRole.UPPER):
        yield _field(observable, part, observable.unit)
    if observable.log_unit is not None:
        yield from (_field(observable, part, "dex") for part in ERROR_PARTS)
    if observable.is_damping_time:
        yield _field(observable, ColumnRole.UNDAMPED_FLAG, "")


#: Every field that a record can have, by key and in the order of a table's columns.
FIELDS = {field.key: field for item in MEASURABLE.values() for field in _possible_fields(item)}


def record_of(measurements: Mapping[str, Measurement]) -> dict[str, float]:
    """Only a measured value stands under the quantity's own key; a range or a limit does not."""
    return {
        _field(MEASURABLE[name], part, unit).key: number
        for name, measurement in measurements.items()
        for part, number, unit in _parts(measurement)
    }


def _parts(measurement: Measurement) -> Iterator[tuple[ColumnRole, float, str]]:
    form, unit = measurement.form, measurement.unit
    if form is Form.UNDAMPED:
        yield ColumnRole.UNDAMPED_FLAG, True, ""
    if form in (Form.RANGE, Form.LOWER_LIMIT):
        yield ColumnRole.LOWER, measurement.low, unit
    if form in (Form.RANGE, Form.UPPER_LIMIT):
        yield ColumnRole.UPPER, measurement.high, unit
    if form is Form.RANGE or not measurement.has_value:
        return
    yield ColumnRole.VALUE, measurement.value, unit
    plus, minus = measurement.dex or (measurement.plus, measurement.minus)
    if plus is not None and minus is not None:
        errors = (
            {ColumnRole.ERROR: plus}
            if plus == minus
            else {ColumnRole.PLUS: plus, ColumnRole.MINUS: minus}
        )
        for part, error in errors.items():
            yield part, error, "dex" if measurement.dex else unit


Cells = Mapping[str, Cell]


def data_frame(records: Sequence[Cells], extras: Sequence[Cells]) -> "DataFrame":
    """The titles are the records' keys, which carry the units. An empty cell is NaN."""
    from pandas import DataFrame

    return DataFrame(_columns(records, extras))


def astropy_table(records: Sequence[Cells], extras: Sequence[Cells]) -> "Table":
    """The units belong to the columns, not to their titles. An empty cell is masked."""
    from astropy.table import Table

    table = Table()
    for key, cells in _columns(records, extras).items():
        title, unit = FIELDS.get(key, (key, ""))
        table[title] = masked_column(cells, unit)
    return table


def _columns(records: Sequence[Cells], extras: Sequence[Cells]) -> dict[str, list[Cell | None]]:
    present = set().union(*records)
    keys = ["name", *(key for key in FIELDS if key in present)]
    columns = {key: [record.get(key) for record in records] for key in keys}
    for title in dict.fromkeys(title for extra in extras for title in extra):
        # A column that was left unused must not come back as a measurement.
        key = f"unused {title}" if read_title(title) else title
        while key in columns:
            key = f"unused {key}"
        columns[key] = [None if (cell := extra.get(title)) == "" else cell for extra in extras]
    return columns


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
        return data_frame([self.to_record()], [self.extra])

    def to_table(self) -> "Table":
        """An astropy table of one row, with units."""
        return astropy_table([self.to_record()], [self.extra])

    def __repr__(self) -> str:
        given = "".join(f", {key}={str(value)!r}" for key, value in self.measurements.items())
        return f"Event({self.name!r}{given}{f', extra={self.extra!r}' if self.extra else ''})"

    def __str__(self) -> str:
        return "\n  ".join([terminal_text(self.name), *text_table(self._shown())])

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
