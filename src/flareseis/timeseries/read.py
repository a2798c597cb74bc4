"""From a file, a table or arrays to a clean series, with notes on all that was left out.

The first step is to find which columns are the time, the value and its error.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np

from flareseis.arrays import Real
from flareseis.errors import InputError
from flareseis.io.columns import Columns, DataColumn, read_columns
from flareseis.timeseries.series import FEWEST_POINTS, Series
from flareseis.timeseries.times import (
    DAY_COUNTS,
    TimeAxis,
    is_moment,
    read_moments,
    read_numbers,
    seconds_in,
)

_TIME = re.compile(
    rf"(?:t|time|date|date ?time|timestamp|time tag|utc?|seconds|{'|'.join(DAY_COUNTS)})\b.*"
)
_ERROR = re.compile(r"(?:.* )?(?:err|error|errors|sigma|unc|uncertainty)\b.*|e .+|dy")
# Best first. GOES' 1-8 Å channel leads, under the names of sunpy and of NOAA.
_VALUES = (
    r"xrsb(?: flux)?|b (?:flux|avg)",
    r"flux|pdcsap flux",
    r"value|y|rate|counts?|intensity|displacement|position|velocity",
)


def title_words(title: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", title.lower()))


def is_known(title: str) -> bool:
    text = title_words(title)
    return bool(_TIME.fullmatch(text) or any(re.match(rf"(?:{x})\b", text) for x in _VALUES))


def named(columns: Sequence[DataColumn], title: str | int) -> DataColumn:
    """By its title, with or without the unit, or by its number from 1."""
    wanted = str(title)
    for is_meant in (
        lambda x: wanted in (x.title, x.name),
        lambda x: title_words(x.name) == title_words(wanted),
    ):
        if found := next(filter(is_meant, columns), None):
            return found
    if wanted.isdecimal() and 1 <= int(wanted) <= len(columns):
        return columns[int(wanted) - 1]
    raise InputError(f"there is no column {wanted!r} among {_listed(columns)}")


def time_columns(columns: Sequence[DataColumn]) -> list[DataColumn]:
    """One, or a date and a time of day."""
    timestamps = [x for x in columns if any(map(is_moment, x.cells[:20]))]
    if [title_words(x.name).split()[:1] for x in timestamps] == [["date"], ["time"]]:
        return timestamps
    titled = [x for x in columns if _TIME.fullmatch(title_words(x.name)) and not _is_error(x)]
    plainly = [x for x in titled if title_words(x.name) == "time"]
    candidates = plainly or titled or timestamps
    if not candidates and len(_without_index(columns)) == 2:
        return _without_index(columns)[:1]
    return [_only(candidates, columns, "the times", "--time")]


def value_column(columns: Sequence[DataColumn], times: Sequence[DataColumn]) -> DataColumn:
    others = [x for x in _without_index(columns) if x not in times and not _is_error(x)]
    for pattern in _VALUES:
        if len(found := [x for x in others if re.fullmatch(pattern, title_words(x.name))]) == 1:
            return found[0]
    return _only(others, columns, "the values", "--value")


def error_column(columns: Sequence[DataColumn], value: DataColumn) -> DataColumn | None:
    """That of this value, or one that is titled as no other's."""
    stem = re.compile(rf"\b{re.escape(title_words(value.name))}\b")
    tests: list[Callable[[str], object]] = [
        lambda title: stem.search(title) and len(stem.sub("", title).split()) == 1,
        lambda title: len(title.split()) == 1,
    ]
    errors = [x for x in columns if _is_error(x) and x is not value]
    return next((x for test in tests for x in errors if test(title_words(x.name))), None)


def _is_error(column: DataColumn) -> bool:
    return _ERROR.fullmatch(title_words(column.name)) is not None


def _without_index(columns: Sequence[DataColumn]) -> list[DataColumn]:
    """pandas writes its index with no title, and reads it back as `Unnamed: 0`."""
    titled = [x for x in columns if x.title and not x.title.startswith("Unnamed: ")]
    return titled or list(columns)


def _only(
    found: Sequence[DataColumn], columns: Sequence[DataColumn], what: str, flag: str
) -> DataColumn:
    if len(found) != 1:
        raise InputError(
            f"cannot tell which of {_listed(columns)} holds {what}; name it, or give its number, "
            f"with {flag} (in Python, {flag[2:]}=)"
        )
    return found[0]


def _listed(columns: Sequence[DataColumn]) -> str:
    titles = [repr(column.title[:40]) for column in columns[:20] if column.title]
    return ", ".join(titles) or f"{len(columns)} untitled columns"


_GOES_CHANNELS = {"FLUX 1": "1–8 Å", "FLUX 2": "0.5–4 Å"}
_GOES_NO_DATA = -99999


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


def as_table(source: Any, values: Any, errors: Any) -> Any:
    """Something that the reader takes, from any of the forms that `fit` does."""
    from astropy.table import QTable
    from astropy.time import TimeDelta

    if values is None and hasattr(source, "to_dataframe"):  # sunpy
        return source.to_dataframe()
    if values is None and hasattr(source, "index") and getattr(source, "ndim", 0) == 1:  # pandas
        source, values = source.index, source
    if values is None:
        return source
    given = {"time": source, "value": values} | ({} if errors is None else {"error": errors})
    try:
        columns = {title: _as_array(column) for title, column in given.items()}
        if isinstance(columns["time"], TimeDelta):
            columns["time"] = columns["time"].to("s")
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
    array = np.asanyarray(column)
    return array / np.timedelta64(1, "s") * u.s if array.dtype.kind == "m" else array


def read_series(source: Any, reading: Reading) -> Observed:
    options = {"encoding": reading.encoding, "decimal": reading.decimal, "sheet": reading.sheet}
    table = read_columns(source, is_known, **options)
    columns, notes = table.columns, [f"{note[0].upper()}{note[1:]}." for note in table.notes]
    is_goes = str(table.meta.get("TELESCOP", "")).startswith("GOES") and any(
        column.title in _GOES_CHANNELS for column in columns
    )
    when = [named(columns, reading.time)] if reading.time else time_columns(columns)
    title = reading.value or (next(iter(_GOES_CHANNELS)) if is_goes else None)
    value = named(columns, title) if title else value_column(columns, when)
    if value in when:
        raise InputError(f"column {value.title!r} cannot hold both the times and the values")
    error = named(columns, reading.error) if reading.error else error_column(columns, value)

    times, clock = _times(when, table, reading.time_unit)
    values, label = value.numbers(), f"{value.name} ({value.unit})" if value.unit else value.name
    if is_goes and value.title in _GOES_CHANNELS:
        channel = _GOES_CHANNELS[value.title]
        values[values == _GOES_NO_DATA] = np.nan
        clock, label = clock._replace(zero=_goes_day(table.meta)), f"{channel} flux ({value.unit})"
        notes = [f"The GOES {channel} channel is fitted (column {value.title!r})."]
    elif sum(bool(column.title) for column in columns) > len(when) + 1:
        weights = f", weighted by {error.title!r}" if error else ""
        notes.append(f"Column {value.title or title!r} is fitted{weights}.")
    errors = error.numbers() if error else np.ones(len(values))
    is_inside = _inside(times, clock, reading)
    series = _cleaned(times[is_inside], values[is_inside], errors[is_inside], notes)
    return Observed(series, clock, label or "value", notes)


def _times(when: list[DataColumn], table: Columns, given_unit: Any) -> tuple[Real, TimeAxis]:
    column = when[-1]
    if (typed := table.timestamps.get(column.title)) is not None:
        return read_moments(np.ma.filled(type(typed)(typed, precision=6).isot, "").tolist())
    if len(when) == 2:
        pairs = zip(when[0].cells, column.cells, strict=True)
        return read_moments([f"{date} {time}" for date, time in pairs])
    if any(map(is_moment, column.cells[:20])):
        return read_moments(column.cells)
    stated = _stated_unit(column, table.meta)
    unit = str(given_unit or stated)
    if not unit:
        raise InputError(
            f"the times{f' in column {column.title!r}' if column.title else ''} have no unit; give "
            "one with --time-unit, such as s, min, d, jd or mjd (in Python, time_unit=)"
        )
    if stated and seconds_in(stated) != seconds_in(unit):
        raise InputError(f"column {column.title!r} is in {stated!r}, and not in {unit!r}")
    return read_numbers(column.numbers(), unit)


def _stated_unit(column: DataColumn, meta: Mapping[str, Any]) -> str:
    """Such as in `MJD`, `Time (s)` or `time_min`."""
    words = title_words(f"{column.name} {column.unit}").split()
    counts = [word for word in words if word in DAY_COUNTS]
    if counts:  # `BJD - 2454833` counts days, but from another zero
        return "d" if any(word.isdigit() for word in words) else counts[0]
    for unit in (column.unit, *words[-1:], str(meta.get("TIMEUNIT", ""))):
        try:
            if unit and seconds_in(unit):
                return unit
        except InputError:
            continue
    return ""


def _goes_day(meta: Mapping[str, Any]) -> float | None:
    for form in ("%d/%m/%Y", "%d/%m/%y"):
        try:
            day = datetime.strptime(str(meta.get("DATE-OBS")), form)
        except ValueError:
            continue
        return read_moments([day.isoformat()])[1].zero
    return None


def _inside(times: Real, clock: TimeAxis, reading: Reading) -> np.ndarray:
    """Rows without a time count as inside, so that they are noted."""
    known = times[np.isfinite(times)]
    if not known.size:
        raise InputError("no row has a time")
    ends = {"start": -np.inf, "end": np.inf}
    for name in ends:
        if (moment := getattr(reading, name)) is not None:
            try:
                ends[name] = clock.seconds(moment, known.min())
            except InputError as error:
                raise InputError(f"{name}: {error}") from None
    is_outside = (times < ends["start"]) | (times > ends["end"])
    if is_outside.sum() == known.size:
        first, last = clock.shown(known.min()), clock.shown(known.max())
        raise InputError(
            f"no point lies between start and end; the series runs from {first} to {last}"
        )
    return ~is_outside


def _cleaned(times: Real, values: Real, errors: Real, notes: list[str]) -> Series:
    has_error = np.isfinite(errors) & (errors > 0)
    if 2 * has_error.sum() < len(errors):
        notes.append("The errors are not used, since most are missing or not positive.")
        errors, has_error = np.ones(len(errors)), np.ones(len(errors), bool)
    is_whole = np.isfinite(times) & np.isfinite(values) & has_error
    if not is_whole.all():
        notes.append(
            f"Rows that lack a time, a value or an error are left out: {np.sum(~is_whole)}."
        )
    order = np.flatnonzero(is_whole)[np.argsort(times[is_whole], kind="stable")]
    if np.any(np.diff(order) < 0):
        notes.append("The rows are sorted by time.")
    if (count := len(np.unique(times[order]))) < FEWEST_POINTS:
        raise InputError(f"a fit needs {FEWEST_POINTS} points or more, and there are {count}")
    relative = errors[order] / np.median(errors[order])
    series = Series(times[order], values[order], relative, np.empty((len(order), 0)), np.nan)
    if count < len(series):
        notes.append(f"Rows that repeat a time are averaged: {len(series) - count}.")
        series = series.averaged(series.times)
    if (is_spike := series.spikes()).any():
        notes.append(f"Spikes of one or two points are left out: {is_spike.sum()}.")
    series = series[~is_spike]
    return replace(series, peak=float(series.times[np.argmax(series.values)]))
