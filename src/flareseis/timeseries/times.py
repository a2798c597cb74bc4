"""The times of a series as seconds, from numbers with a unit, dates or Julian days."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

import numpy as np

from flareseis.arrays import Real
from flareseis.errors import InputError
from flareseis.io.grid import Cell
from flareseis.io.numbers import is_missing
from flareseis.io.titles import unit_factor
from flareseis.quantities import MEASURABLE

DAY = 86_400.0

_START_OF_MJD = datetime(1858, 11, 17)
#: The modified Julian day on which each count of days is zero.
DAY_COUNTS = {
    "mjd": 0.0,
    **dict.fromkeys(("jd", "bjd", "hjd"), -2_400_000.5),
    "bkjd": 54_832.5,  # Kepler
    "btjd": 56_999.5,  # TESS
}
_YEARS_1858_TO_2400 = (0, 200_000)  # in MJD; a count outside them has had some days taken off
_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"
_NUMBER_AND_UNIT = re.compile(rf"([a-z]*jd)? ?({_NUMBER}) ?([a-z]*)", re.IGNORECASE)
_TIME_OF_DAY = re.compile(r"(?:\d+ days? ?)?\d{1,2}:\d\d(:\d\d(?:\.\d*)?)?|\d+ days?")
_WITH_MONTH_NAME = re.compile(r"\d{1,2}[- ][a-z]{3}[- ]\d{4}\b", re.IGNORECASE)
_YEAR_FIRST = re.compile(r"\d{4}[-/]\d\d[-/]\d\d")


class TimeAxis(NamedTuple):
    """How a series counts time. Its seconds run from the zero of its own numbers."""

    unit: float | None = None  # in seconds; None if the times were not numbers
    zero: float | None = None  # the modified Julian day of 0 s, if that is known

    def seconds(self, moment: Any, first: float) -> float:
        """Of a time that the user names. A time of day is on the day of `first`."""
        text = str(getattr(moment, "isot", moment)).strip()
        if written := _NUMBER_AND_UNIT.fullmatch(text):
            return self._of_number(float(written[2]), written[1] or written[3])
        (seconds,), other = read_moments([text])
        if np.isnan(seconds):
            raise InputError(f"{text!r} is not a time")
        if other.zero is not None:
            return seconds + self._offset(other.zero)
        midnight = 0.0 if self.zero is None else DAY * (self._day_of(first) - self.zero)
        return midnight + seconds

    def _date(self, seconds: float) -> str | None:
        if self.zero is None:
            return None
        moment = _START_OF_MJD + timedelta(seconds=round(DAY * self.zero + seconds, 3))
        return moment.isoformat(timespec="milliseconds").removesuffix(".000")

    def shown(self, seconds: float) -> str:
        """As the series itself would write it."""
        unit = self.unit or 1
        return self._date(seconds) or f"{seconds / unit:.10g}{' s' if unit == 1 else ''}"

    def _of_number(self, number: float, unit: str) -> float:
        if unit.lower() in DAY_COUNTS:
            return DAY * number + self._offset(DAY_COUNTS[unit.lower()])
        if not unit and self.unit is None:
            raise InputError(f"{number:g} has no unit, and the series' own times are not numbers")
        return number * (seconds_in(unit) if unit else self.unit or 1)

    def _offset(self, zero: float) -> float:
        if self.zero is None:
            raise InputError("the series has no dates, so give a number on its own time axis")
        return DAY * (zero - self.zero)

    def _day_of(self, seconds: float) -> int:
        """To within a minute, as a day's file may start just before midnight."""
        return int((self.zero or 0) + (seconds + 60) / DAY)


def seconds_in(unit: str) -> float:
    if unit.lower() in (*DAY_COUNTS, "d", "day", "days"):
        return DAY
    try:
        return unit_factor(unit, MEASURABLE["kink_period"])
    except InputError:
        raise InputError(f"{unit!r} is not a unit of time, such as s, min, d, jd or mjd") from None


def read_numbers(numbers: Real, unit: str) -> tuple[Real, TimeAxis]:
    zero, (earliest, latest) = DAY_COUNTS.get(unit.lower()), _YEARS_1858_TO_2400
    days = numbers[np.isfinite(numbers)] + (zero or 0)
    is_dated = np.all((earliest < days) & (days < latest))
    return numbers * seconds_in(unit), TimeAxis(seconds_in(unit), zero if is_dated else None)


def is_moment(cell: Cell) -> bool:
    """Whether it starts as a date or a time of day does."""
    forms = (_TIME_OF_DAY, _WITH_MONTH_NAME, _YEAR_FIRST)
    return isinstance(cell, str) and any(form.match(cell) for form in forms)


def read_moments(cells: Sequence[Cell]) -> tuple[Real, TimeAxis]:
    """Dates count from the first one's midnight in UTC, and times of day from theirs."""
    import pandas as pd

    texts = pd.Series([str(cell) for cell in cells])
    first = next(filter(is_moment, texts), "")
    if _TIME_OF_DAY.fullmatch(first):
        with_seconds = texts.str.replace(r"^(\d+:\d\d)$", r"\1:00", regex=True)
        elapsed = pd.to_timedelta(with_seconds.where(texts.map(is_moment)), errors="coerce")
        clock = TimeAxis()
    else:
        form = "mixed" if _WITH_MONTH_NAME.match(first) else "ISO8601"
        dates = pd.to_datetime(
            texts.where(texts.map(is_moment)), format=form, utc=True, errors="coerce"
        )
        midnight = dates.dropna().min().floor("D")
        elapsed = dates - midnight if dates.count() else pd.Series(pd.NaT, texts.index, "m8[ns]")
        clock = TimeAxis(
            zero=midnight.to_julian_date() + DAY_COUNTS["jd"] if dates.count() else None
        )
    if unread := [text for text in texts[elapsed.isna()] if not is_missing(text) and text != "NaT"]:
        raise InputError(
            f"{unread[0][:40]!r} is not a time like '120 s', '2013-05-12T20:17:01', '20:17:01' "
            "or 'MJD 56424.845'"
        )
    seconds = elapsed.dt.total_seconds().to_numpy(float, copy=True)
    if clock.zero is None and "day" not in first:  # times of day may run through midnight
        is_known = np.isfinite(seconds)
        seconds[is_known] = np.unwrap(seconds[is_known], period=DAY)
    return seconds, clock
