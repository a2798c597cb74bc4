"""Leave out the rows that are no measurements, and say how many there were."""

import re
from collections.abc import Sequence

import numpy as np

from flareseis.arrays import Real
from flareseis.errors import InputError
from flareseis.io.columns import Columns, DataColumn
from flareseis.timeseries.choose import energy_columns
from flareseis.timeseries.series import FEWEST_POINTS, Series

_NINES = (99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999)
_CUSTOMARY_FILLS = (*(-nines for nines in _NINES), -32768, 9999, 99999, 999999)
_WILD = 1e15  # times the typical value; a number beyond it is a fill value such as -1e31
_DECLARED_FILL = re.compile(  # such as `_FillValue: -1`, or the comment `Missing data = -1.0e+00`
    r"(?:fill(?:.?val\w*)?|(?:missing|null|no).?(?:data|val\w*))[=: ]+(-?\d+\.?\d*(?:e[+-]?\d+)?)$",
    re.IGNORECASE,
)
_BANDS_NEVER_ALL_ZERO = 5  # unless the detector is off, as RHESSI's is in the Atlantic anomaly
_NOT_FLAGGED = re.compile(r"[0.,-]*|f|false|no|ok|good|nan|none", re.IGNORECASE)
_NEARLY_ALL = 0.9
_MOST_VALUES_PER_TIME = 1.1  # on average; a few repeats are only files that overlap
_ERROR_RATIOS = (1e-6, 1e6)  # to the median error; beyond them, the weights would overflow


def without(is_bad: np.ndarray, is_used: np.ndarray, what: str, notes: list[str]) -> np.ndarray:
    if count := np.sum(is_bad & is_used):
        notes.append(f"{what} are left out: {count}.")
    return is_used & ~is_bad


def fills(values: Real, is_used: np.ndarray, table: Columns) -> np.ndarray:
    """Which values stand for no measurement, by the table's header or by custom.

    A customary one, such as -999, is a measurement if it lies among the other values.
    """
    distinct = np.unique(values[is_used & np.isfinite(values)])
    typical = np.quantile(np.abs(distinct), 0.5, method="lower") if distinct.size else 0
    is_suspect = np.abs(distinct) / _WILD > max(typical, 1)
    is_suspect |= np.isin(distinct, _CUSTOMARY_FILLS)
    low, high = (
        distinct[~is_suspect].min(initial=np.inf),
        distinct[~is_suspect].max(initial=-np.inf),
    )
    customary = distinct[is_suspect & ((distinct < low) | (distinct > high))]

    lines = [
        f"{key}: {item}"
        for key, entry in table.meta.items()
        for item in (entry if isinstance(entry, list) else [entry])
    ]
    declared = [float(found[1]) for found in map(_DECLARED_FILL.search, lines) if found]
    is_fill = np.isin(values, [*declared, *customary])
    if len(energies := energy_columns(table.columns)) >= _BANDS_NEVER_ALL_ZERO:
        is_fill |= np.all([column.numbers() == 0 for column in energies], axis=0)
    return is_fill


def flagged(flags: Sequence[DataColumn], is_used: np.ndarray, warnings: list[str]) -> np.ndarray:
    """None, if nearly all are: such a flag tells of the processing, and not of bad data."""
    is_flagged = np.zeros(len(is_used), bool)
    for column in flags:
        raised = {cell for cell in set(column.cells) if not _NOT_FLAGGED.fullmatch(str(cell))}
        is_raised = is_used & [cell in raised for cell in column.cells]
        if is_raised.sum() > _NEARLY_ALL * is_used.sum():
            warnings.append(
                f"Nearly all rows are flagged in {column.title!r} ({is_raised.sum()} of "
                f"{is_used.sum()}), so they are kept; look up what the flag means."
            )
        else:
            is_flagged |= is_raised
    return is_flagged


def as_series(
    times: Real, values: Real, errors: Real, notes: list[str], warnings: list[str]
) -> Series:
    """The whole rows in the order of their times, without repeats."""
    is_whole = np.isfinite(times) & np.isfinite(values)
    has_error = np.isfinite(errors) & (errors > 0)
    if 2 * has_error[is_whole].sum() < is_whole.sum():
        notes.append("The errors are not used, since most are missing or not positive.")
        errors = np.ones(len(errors))
    else:
        is_whole &= has_error
    if not is_whole.all():
        notes.append(
            f"Rows that lack a time, a value or an error are left out: {np.sum(~is_whole)}."
        )
    order = np.flatnonzero(is_whole)[np.argsort(times[is_whole], kind="stable")]
    if np.any(np.diff(order) < 0):
        notes.append("The rows are sorted by time.")
    times, values, errors = times[order], values[order], errors[order]
    count = len(np.unique(times))
    if len(set(zip(times, values, strict=True))) > _MOST_VALUES_PER_TIME * count:
        warnings.append(
            f"The times are too coarse to order the points: {len(times)} rows share {count} times. "
            "Write them with more digits, or keep one series to a table."
        )
    if count < FEWEST_POINTS:
        causes = [message for message in notes + warnings if re.search("left out|coarse", message)]
        refusal = f"a fit needs {FEWEST_POINTS} points or more, and there are {count}"
        raise InputError(". ".join([refusal, *(cause.rstrip(".") for cause in causes)]))
    relative = np.clip(errors / np.median(errors), *_ERROR_RATIOS)
    series = Series(times, values, relative, np.empty((len(order), 0)), np.nan)
    if count < len(series):
        notes.append(f"Rows that repeat a time are averaged: {len(series) - count}.")
        series = series.averaged(series.times)
    if series.values.min() == series.values.max():
        warnings.append("The values are constant, so there is nothing to find.")
    return series
