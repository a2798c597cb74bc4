"""From a file, a table or arrays to a clean series, with notes on all that was left out."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from flareseis.arrays import Real
from flareseis.errors import InputError
from flareseis.io.columns import read_columns
from flareseis.timeseries import choose, clean
from flareseis.timeseries.instruments import SERIES_READERS
from flareseis.timeseries.series import Series
from flareseis.timeseries.times import TWO_FIELDS, TimeAxis, read_dates, read_times, seconds_in

_DATE_ROUNDING = 1e-4  # in seconds; that of a Julian day in a float is 4e-5
_LONGEST_TIME = 1e15  # in seconds; Julian days reach 2e11
_SAFE_EXPONENT = 50  # of ten; the fit takes squares and products of the values


@dataclass(frozen=True)
class Reading:
    """What the user has said about a series; `fit` describes each."""

    time: str | int | None = None
    value: str | int | None = None
    error: str | int | None = None
    time_unit: Any = None
    start: Any = None
    end: Any = None
    encoding: str | None = None
    decimal: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        if self.time_unit is not None:
            seconds_in(str(self.time_unit))


class Observed(NamedTuple):
    series: Series
    clock: TimeAxis
    label: str  # of the values
    notes: list[str]
    warnings: list[str]


def as_table(source: Any, values: Any, errors: Any) -> Any:
    """Something that the reader takes, from any of the forms that `fit` does."""
    from astropy.table import QTable

    if values is None and hasattr(source, "to_dataframe"):  # sunpy
        return source.to_dataframe()
    if values is None and hasattr(source, "index") and getattr(source, "ndim", 0) == 1:  # pandas
        source, values = source.index, source
    if values is None:
        return source
    given = {"time": source, "value": values} | ({} if errors is None else {"error": errors})
    try:
        columns = {title: _as_array(column) for title, column in given.items()}
        shapes = {title: column.shape for title, column in columns.items()}
    except (TypeError, ValueError) as error:
        raise InputError(f"the times and values must be arrays: {error}") from None
    if len(set(shapes.values())) > 1 or len(shapes["time"]) != 1:
        raise InputError(f"the arrays must be flat and equally long, but their shapes are {shapes}")
    return QTable(columns)


def _as_array(column: Any) -> Any:
    import astropy.units as u

    if hasattr(column, "jd1") or isinstance(column, u.Quantity):
        return column
    if getattr(column, "unit", None) and hasattr(column, "quantity"):
        return column  # of an astropy table
    return np.asanyarray(column)


def read_series(source: Any, reading: Reading) -> Observed:
    options = {"encoding": reading.encoding, "decimal": reading.decimal, "sheet": reading.sheet}
    table = read_columns(source, choose.is_known, SERIES_READERS, **options)
    columns, notes = table.columns, [f"{note[0].upper()}{note[1:]}." for note in table.notes]
    warnings: list[str] = []
    when = [choose.named(columns, reading.time)] if reading.time else choose.time_columns(columns)
    bands = choose.row_bands(columns, when, reading.value)
    band, title = choose.chosen_band(bands, reading.value) if bands.size else ("", reading.value)
    value = choose.named(columns, title) if title else choose.value_column(columns, when)
    if value in when:
        raise InputError(f"column {value.title!r} cannot hold both the times and the values")
    error = choose.error_column(columns, value)
    if reading.error:
        error = choose.named(columns, reading.error)

    name, channel = f"{band} {value.name}".strip(), choose.goes_channel(band or value.name)
    if channel:
        name = f"{channel} flux"
        notes.append(f"The GOES {channel} channel is fitted (column {value.title!r}).")
    elif sum(bool(column.title) for column in columns) > len(when) + 1:
        rows = f" in the rows of {band!r}" if band else ""
        weights = f", weighted by {error.title!r}" if error else ""
        notes.append(f"Column {value.title or title!r} is fitted{rows}{weights}.")

    if (dates := table.timestamps.get(when[-1].title)) is not None:
        times, clock = read_dates(dates)
    else:
        times, clock = read_times(when, table.meta, str(reading.time_unit or ""), notes)
    is_used = _inside(times, clock, reading, notes) & (bands == band if band else True)
    values = value.numbers()
    errors = error.numbers() if error else np.ones(len(values))
    is_fill = clean.fills(values, is_used, table) | ((values == 0) & bool(channel))  # NOAA's gaps
    is_used = clean.without(is_fill, is_used, "Rows with a fill value", notes)
    is_measured = is_used & np.isfinite(times) & np.isfinite(values)
    is_flagged = clean.flagged(choose.flag_columns(columns, value), is_measured, warnings)
    is_used = clean.without(is_flagged, is_used, "Flagged rows", notes)

    unit, width = value.unit, choose.bin_width_column(columns, value)
    if width and len(set(width.cells) - {""}) > 1:
        widths = np.where((widths := width.numbers()) > 0, widths, np.nan)
        values, unit = values / widths, f"per {width.unit or width.name}"
        errors = errors / widths if error else errors
        notes.append(f"The bins differ in length, so the counts are divided by {width.title!r}.")
    times, values, errors = times[is_used], values[is_used], errors[is_used]
    largest = np.abs(values).max(initial=0, where=np.isfinite(values))
    if abs(exponent := int(np.log10(largest or 1))) > _SAFE_EXPONENT:
        values, unit = values / 10.0**exponent, f"1e{exponent} {unit}".strip()
    series = clean.as_series(times, values, errors, notes, warnings)
    return Observed(series, clock, f"{name} ({unit})" if unit else name or "value", notes, warnings)


def _inside(times: Real, clock: TimeAxis, reading: Reading, notes: list[str]) -> np.ndarray:
    """A row without a time goes with the row before it, so that it is noted if it is inside."""
    known = times[np.isfinite(times)]
    if not known.size:
        raise InputError("no row has a time")
    first, last = known.min(), known.max()
    if max(-first, last) > _LONGEST_TIME:
        raise InputError(f"the times run from {first:g} to {last:g} s, which no series can")
    ends = {"start": first, "end": last}
    for name in ends:
        if (moment := getattr(reading, name)) is not None:
            try:
                since = np.clip(ends["start"], first, last)
                ends[name] = clock.seconds(moment, since, last, is_end=name == "end")
            except InputError as error:
                raise InputError(f"{name}: {error}") from None
            if TWO_FIELDS.match(str(moment)) and clock.unit and clock.zero is None:
                notes.append(f"The {name}, {moment}, is read as hours and minutes.")
    slack = 0 if clock.zero is None else _DATE_ROUNDING
    is_outside = (times < ends["start"] - slack) | (times > ends["end"] + slack)
    if is_outside.sum() == known.size:
        raise InputError(
            "no point lies between start and end; the series runs from "
            f"{clock.shown(first)} to {clock.shown(last)}"
        )
    return ~is_outside[np.maximum.accumulate(np.where(np.isnan(times), 0, np.arange(len(times))))]
