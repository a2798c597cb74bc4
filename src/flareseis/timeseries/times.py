"""The times of a series as seconds, from dates, times of day, Julian days or numbers with a unit.

pandas parses the text. astropy converts the time scales and counts the leap seconds.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from flareseis.arrays import Real
from flareseis.errors import InputError
from flareseis.io.astropy_tables import offline
from flareseis.io.columns import DataColumn
from flareseis.io.grid import Cell
from flareseis.io.numbers import is_missing
from flareseis.io.titles import unit_factor
from flareseis.quantities import MEASURABLE

HOUR, DAY = 3_600.0, 86_400.0
EARLY_START = 60.0  # in seconds; a day's file may begin this long before its midnight

#: The modified Julian day on which each count of days is zero.
DAY_COUNTS = {
    "mjd": 0.0,
    **dict.fromkeys(("jd", "bjd", "hjd"), -2_400_000.5),
    "bkjd": 54_832.5,  # Kepler
    "btjd": 56_999.5,  # TESS
}
_BARYCENTRIC = ("bjd", "bkjd", "btjd")  # these count in TDB
_YEARS_1900_TO_2400 = (15_020, 200_000)  # in MJD; a count outside them has had some days taken off
_REFERENCES = ("MJDREF", "JDREF", "BJDREF", "DATEREF")  # the keywords of a FITS table's zero
_NO_TIME = (-999, -9999, -99999)  # fill values, unless other times are negative too
_MJD_OF_1970 = 40_587

_SCALE = re.compile(r"(?<![a-z])(utc|tai|tt|tdb|tcg|tcb)\b", re.IGNORECASE)
_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"
_NUMBER_AND_UNIT = re.compile(rf"([a-z]*jd)? ?({_NUMBER}) ?([a-z]*)", re.IGNORECASE)
_DAY_COUNT = re.compile(rf"\b({'|'.join(DAY_COUNTS)})\b(?: [a-z]{{2,3}}\b)?(?:[ (−–-]+([\d.]+))?")
_SINCE = re.compile(r"\b(?:since|after|from)\b ?([^()\[\],]*)", re.IGNORECASE)
_TIME_OF_DAY = re.compile(r"(?:\d+ days?,? ?)?\d{1,3}:\d\d(?::\d\d)?(?:\.\d*)?|\d+ days?")
TWO_FIELDS = re.compile(r"^(\d+:\d\d(?:\.\d*)?)$")
_WITH_MONTH_NAME = re.compile(r"\d{1,2}[- ][a-z]{3}[- ](?:\d\d){1,2}\b", re.IGNORECASE)
_YEAR_FIRST = re.compile(r"\d{4}([-/.])\d\d\1\d\d")
_LEAP_SECOND = re.compile(r"(?<=\d:\d\d:)60")


@contextmanager
def _astropy_time() -> Iterator[Any]:
    from astropy.time import ScaleValueError, Time

    try:
        with offline():
            yield Time
    except (ValueError, ScaleValueError) as error:
        raise InputError(f"the dates cannot be converted to UTC: {error}") from None


class TimeAxis(NamedTuple):
    """How a series counts time. Its seconds run from the zero of its own numbers."""

    unit: float | None = None  # in seconds; None if the times were not numbers
    zero: float | None = None  # the modified Julian day of 0 s, if that is known
    scale: str = "utc"  # of `zero`. Each of its days has 86,400 s, so TAI counts leap seconds
    clock_cycle: float = DAY  # an hour, if 03:20 is minutes and seconds

    def seconds(self, moment: Any, first: float, last: float, is_end: bool = False) -> float:
        """Of a time that the user names, in a series that runs from `first` to `last`."""
        if hasattr(moment, "jd1"):  # astropy's TimeDelta, or its Time
            return moment.to_value("s") if hasattr(moment, "to") else self._of_date(moment)
        text = str(moment).strip()
        if written := _NUMBER_AND_UNIT.fullmatch(text):
            return self._of_number(float(written[2]), written[1] or written[3])
        (seconds,), other = read_moments([text], self.clock_cycle)
        if np.isnan(seconds):
            raise InputError(f"{text!r} is not a time")
        if other.zero is not None:
            return self._of_date(other.date(seconds))
        first += min(EARLY_START, (last - first) / 1000)  # but a short series may be all early
        is_duration = "day" in text or seconds >= other.clock_cycle
        if is_duration or (self.zero is None and self.unit):
            return seconds + (0.0 if self.zero is None else self._midnights(first, first)[0])
        # Of the days that the series touches, that on which this time is nearest to it.
        choices = self._midnights(first, last + is_end * other.clock_cycle) + seconds
        return choices[np.argmin(np.abs(choices - np.clip(choices, first, last)))]

    def date(self, seconds: Any) -> Any:
        with _astropy_time() as Time:
            return Time(self.zero, seconds / DAY, format="mjd", scale=self.scale).utc

    def shown(self, seconds: float) -> str:
        """As a date in UTC, or else as the series itself would write it."""
        if self.zero is not None:
            with offline():
                return self.date(seconds).isot.removesuffix(".000")
        unit = self.unit or 1
        return f"{seconds / unit:.10g}{' s' if unit == 1 else ''}"

    def _of_number(self, number: float, unit: str) -> float:
        if not unit and self.unit is None:
            raise InputError(f"{number:g} has no unit, and the series' own times are not numbers")
        count = unit.lower()
        is_own_count = count in ("bkjd", "btjd") and self.unit == DAY and self.zero is None
        if count not in DAY_COUNTS or is_own_count:  # lightkurve exports these as plain days
            return number * (seconds_in(unit) if unit else self.unit or 1)
        scale = self.scale if self.unit == DAY else "tdb" if count in _BARYCENTRIC else "utc"
        return self._of_date(TimeAxis(DAY, DAY_COUNTS[count], scale).date(DAY * number))

    def _of_date(self, date: Any) -> Any:
        if self.zero is None:
            raise InputError("the series has no dates, so give a number on its own time axis")
        with _astropy_time():
            own = getattr(date, self.scale)
            return DAY * (own.jd1 + DAY_COUNTS["jd"] - self.zero + own.jd2)

    def _midnights(self, first: float, last: float) -> Real:
        """Those that begin the days from `first` to `last`."""
        if self.zero is None:
            cycle = self.clock_cycle
            return cycle * np.arange(first // cycle, last // cycle + 1)
        days = np.arange(int(self.date(first).mjd), int(self.date(last).mjd) + 1)
        return self._of_date(TimeAxis(DAY, 0.0).date(DAY * days))


def seconds_in(unit: str) -> float:
    if unit.lower() in (*DAY_COUNTS, "d", "day", "days"):
        return DAY
    try:
        return unit_factor(unit, MEASURABLE["kink_period"])
    except InputError:
        raise InputError(f"{unit!r} is not a unit of time, such as s, min, d, jd or mjd") from None


def read_times(
    when: Sequence[DataColumn], header: Mapping[str, Any], given_unit: str, notes: list[str]
) -> tuple[Real, TimeAxis]:
    """Of one column, or of a date and a time of day. `header` is that of a FITS table."""
    column, cells = when[-1], when[-1].cells
    scale = _scale_in(f"{column.title} {column.unit} {header.get('TIMESYS')}".replace("_", " "))
    if len(when) == 2:
        cells = [f"{date} {time}" for date, time in zip(when[0].cells, cells, strict=True)]
    if not (first := str(next(filter(is_moment, cells[:20]), ""))):
        return _read_numbers(column, header, given_unit, scale)
    # The first field of 03:20 is in minutes under a title such as `mm:ss` or `Time (min)`.
    unit = given_unit or (column.unit if ":" in column.unit else _stated_unit(column))
    is_in_minutes = unit.lower().startswith("m") if ":" in unit else seconds_in(unit or "h") < HOUR
    times, axis = read_moments(cells, HOUR if is_in_minutes else DAY, scale or "utc")
    if TWO_FIELDS.match(first) and axis.clock_cycle == DAY and not unit:
        notes.append(
            f"Times such as {first} are read as hours and minutes; --time-unit min reads them as "
            "minutes and seconds."
        )
    return times, axis


def _read_numbers(
    column: DataColumn, header: Mapping[str, Any], given_unit: str, scale: str
) -> tuple[Real, TimeAxis]:
    stated = _stated_unit(column, str(header.get("TIMEUNIT", "")))
    written = _NUMBER_AND_UNIT.fullmatch(str(column.cells[0]))
    if written and (written[1] or written[3]):  # such as `BTJD 1330.1` or `12 s`
        stated = written[1] or written[3]
        column = replace(column, cells=[str(x).replace(stated, "").strip() for x in column.cells])
    reference = next((key for key in _REFERENCES if key in header or f"{key}I" in header), "")
    if not (unit := given_unit or stated or (reference and "s")):  # s is the default of FITS
        raise InputError(
            f"the times{f' in column {column.title!r}' if column.title else ''} have no unit; give "
            "one with --time-unit, such as s, min, d, jd or mjd (in Python, time_unit=)"
        )
    if stated and seconds_in(stated) != seconds_in(unit):
        raise InputError(f"column {column.title!r} is in {stated!r}, and not in {unit!r}")
    numbers, (earliest, latest) = column.numbers(), _YEARS_1900_TO_2400
    if np.isin(numbers[numbers < 0], _NO_TIME).all():
        numbers[numbers < 0] = np.nan
    times = numbers * seconds_in(unit)
    with suppress(ValueError, TypeError):  # a zero that cannot be read leaves the series undated
        axis = _titled_axis(f"{column.name} ({column.unit}) {unit}".replace("_", " "), scale)
        if axis := axis or (_header_axis(header, reference, unit) if reference else None):
            days = times[np.isfinite(times)] / DAY + (axis.zero or 0)
            if np.all((earliest < days) & (days < latest)):
                return times, axis._replace(unit=seconds_in(unit))
    return times, TimeAxis(seconds_in(unit))


def _scale_in(text: str) -> str:
    return found[1].lower() if (found := _SCALE.search(text)) else ""


def _stated_unit(column: DataColumn, in_header: str = "") -> str:
    """Such as in `Time (s)`, `time_min`, `s since MJD 56426` or `BJD - 2457000, days`."""
    title = f"{column.name} {column.unit}".lower().replace("_", " ")
    words, before_zero = (re.findall(r"\w+", text) for text in (title, _SINCE.split(title)[0]))
    # Beside a Julian day, which may be only the zero, a unit counts wherever it stands.
    likely = words if _DAY_COUNT.search(title) else before_zero[-1:] + words[-1:]
    units = [word for word in likely if word not in DAY_COUNTS]
    counts = [word for word in before_zero if word in DAY_COUNTS]
    for unit in (column.unit, *units, *counts, in_header):
        with suppress(InputError):
            if unit and seconds_in(unit):
                return unit
    return ""


def _titled_axis(title: str, scale: str) -> TimeAxis | None:
    """The zero that is named in `MJD`, `BJD - 2454833` or `s since 2013-05-12 20:00`."""
    if count := _DAY_COUNT.search(title.lower()):
        if not count[2] and re.search(r"\b\d", title):  # an offset in some other notation
            return None
        scale = scale or ("tdb" if count[1] in _BARYCENTRIC else "utc")
        return TimeAxis(zero=DAY_COUNTS[count[1]] + float(count[2] or 0), scale=scale)
    scale = scale or "utc"
    if (since := _SINCE.search(title)) and is_moment(since[1]):
        (seconds,), axis = read_moments([since[1].strip()], scale=scale)
        with _astropy_time():
            return TimeAxis(zero=getattr(axis.date(seconds), scale).mjd, scale=scale)
    return None


def _header_axis(header: Mapping[str, Any], reference: str, unit: str) -> TimeAxis:
    """By the FITS standard, or by OGIP's, which may split a number into two keywords."""

    def card(whole: str, stem: str) -> float:
        integer = header.get(f"{stem}I", header.get(whole, 0))
        return float(integer) + float(header.get(f"{stem}F", 0))

    scale = str(header.get("TIMESYS", "UTC")).lower()
    with _astropy_time() as Time:
        if reference == "DATEREF":
            epoch = Time(header[reference], scale=scale)
        else:
            count = DAY_COUNTS[reference.removesuffix("REF").lower()]
            epoch = Time(card(reference, reference) + count, format="mjd", scale=scale)
        if scale == "utc" and seconds_in(unit) < DAY:  # elapsed seconds include the leap seconds
            epoch = epoch.tai
    offset = card("TIMEZERO", "TIMEZER") + float(header.get("TIMEOFFS", 0))
    days = offset * seconds_in(header.get("TIMEUNIT", unit)) / DAY
    return TimeAxis(zero=epoch.mjd + days, scale=epoch.scale)


def is_moment(cell: Cell) -> bool:
    """Whether it starts as a date or a time of day does."""
    forms = (_YEAR_FIRST, _TIME_OF_DAY, _WITH_MONTH_NAME)
    return isinstance(cell, str) and any(form.match(cell) for form in forms)


def read_moments(
    cells: Sequence[Cell], clock_cycle: float = DAY, scale: str = "utc"
) -> tuple[Real, TimeAxis]:
    """Dates, in `scale` unless they name their own, or times of day."""
    import pandas as pd

    written = pd.Series([str(cell).replace("\xa0", " ") for cell in cells])
    scale = _scale_in(next(filter(is_moment, written), "")) or scale
    suffix = rf"(?i)[ _(]*(?:{'utc?|gmt' if scale == 'utc' else scale})\)?$"
    texts = written.str.replace(suffix, "", regex=True).str.replace("_", " ")
    texts = texts.str.replace(r"(?<=:\d\d),(?=\d)", ".", regex=True)
    first = next(filter(is_moment, texts), "")
    is_leap = texts.str.contains(_LEAP_SECOND).to_numpy(bool)
    texts = texts.str.replace(_LEAP_SECOND, "59", regex=True).where(written.map(is_moment))
    if _TIME_OF_DAY.fullmatch(first):
        is_in_minutes = TWO_FIELDS.match(first) and (clock_cycle == HOUR or "." in first)
        axis = TimeAxis(clock_cycle=HOUR if is_in_minutes else DAY)
        texts = texts.str.replace(TWO_FIELDS, r"0:\1" if is_in_minutes else r"\1:00", regex=True)
        seconds = pd.to_timedelta(texts, errors="coerce").dt.total_seconds().to_numpy(copy=True)
        is_known = np.isfinite(seconds)
        if "day" not in first and np.all(seconds[is_known] <= axis.clock_cycle):  # through midnight
            seconds[is_known] = np.unwrap(seconds[is_known], period=axis.clock_cycle)
        seconds += is_leap | (written.str.startswith("23:59:60").cumsum() > 0).to_numpy()
    else:
        form = "mixed" if _WITH_MONTH_NAME.match(first) else "ISO8601"
        stamps = pd.to_datetime(texts, format=form, utc=True, errors="coerce")
        seconds, axis = read_timestamps(stamps.dt.tz_localize(None).to_numpy(), scale)
        seconds += is_leap
    if unread := [x for x in written[np.isnan(seconds)] if not is_missing(x) and x != "NaT"]:
        raise InputError(
            f"{unread[0][:40]!r} is not a time like '120 s', '2013-05-12T20:17:01', '20:17:01' "
            "or 'MJD 56424.845'"
        )
    return seconds, axis


def read_timestamps(stamps: Any, scale: str = "utc", early: float = 0) -> tuple[Real, TimeAxis]:
    """Of NumPy's datetimes, which know no leap seconds."""
    days = stamps.astype("datetime64[D]")
    is_known = ~np.isnat(stamps)
    seconds = np.full(len(stamps), np.nan)
    if not is_known.any():
        return seconds, TimeAxis()
    with _astropy_time() as Time:
        from astropy.time import TimeDelta

        midnights = Time(days[is_known].astype(int) + _MJD_OF_1970, format="mjd", scale=scale)
        of_day = TimeDelta((stamps - days)[is_known] / np.timedelta64(1, "s"), format="sec")
        seconds[is_known], axis = read_dates(midnights + of_day, early)
    return seconds, axis


def read_dates(dates: Any, early: float = 0) -> tuple[Real, TimeAxis]:
    """Of astropy's Time. They count from the last UTC midnight before the first time + `early`."""
    with _astropy_time() as Time:
        day = np.floor(np.asarray(dates.min().utc.mjd) + early / DAY)
        midnight = Time(day, format="mjd", scale="utc").tai
        seconds = np.round(np.asarray((dates.tai - midnight).sec), 6)
    return np.where(dates.mask, np.nan, seconds), TimeAxis(None, float(midnight.mjd), "tai")
